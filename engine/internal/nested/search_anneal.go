package nested

// cycle is where the annealing has got to.
type cycle struct {
	// completed counts the cycles, and idle the latest of them that gained little.
	completed, idle int
	// doublings sets the length.
	doublings int
	// before is the best log joint as this cycle began to cool, and gain what the
	// last one added, as a share of it.
	before, gain float64
}

// length counts the rounds in the middle of the cycle.
func (c *cycle) length() int { return 2 << min(c.doublings, mostDoublings) }

// cools reports whether the cycle begins hot. Every other one is greedy throughout, since
// cooling finds better optima of sparse networks and worse ones of dense networks. The
// first one cools, or the brief search that chooses a model may undervalue this one.
func (c *cycle) cools() bool { return c.completed%2 == 0 }

// anneal makes one round of a cycle. With the length n, those are:
//
//	0       In the first cycle build the upper levels, and in the others split the clusters.
//	1 to n  Improve every level, at a temperature that falls evenly if the cycle cools.
//	n + 1   Improve greedily.
//	n + 2   Add and remove levels.
//	n + 3   Improve greedily again.
func (x *search) anneal() {
	round, n := x.step-1, x.cycle.length()
	switch {
	case round == 0 && x.cycle.completed > 0:
		x.compound.refine()
	case round == 0, round == n+2:
		x.optimizer.restructure()
	case round <= n:
		x.improve(hottest + (coolest-hottest)*float64(round)/float64(n))
		if round%restructureEvery == 0 && round < n {
			x.optimizer.restructure()
		}
	default:
		x.improve(0)
	}
	x.record()
	switch round {
	case 0:
		x.cycle.before = x.bestJoint
	case n + 3:
		x.endCycle()
	}
}

// endCycle decides how long the next cycle is, and starts it from the best hierarchy.
func (x *search) endCycle() {
	c := &x.cycle
	gain := x.bestJoint - c.before
	c.completed, c.before, c.gain = c.completed+1, x.bestJoint, gain/(1-x.bestJoint)
	c.idle++
	if gain > idleGain && c.gain > idleShare || c.completed == 1 {
		c.idle = 0
	}
	if c.idle == 0 || c.doublings < leastDoublings {
		c.doublings++
	}
	if x.editor.logJoint() < x.bestJoint {
		x.editor.reset(x.best)
	}
	x.enter(annealing)
}

// betweenCycles reports whether the last round ended a cycle.
func (x *search) betweenCycles() bool { return x.cycle.completed > 0 && x.step == 0 }

// improve gives every level, and the one above them, a sweep and some larger moves.
func (x *search) improve(temperature float64) {
	o, c, uses := x.optimizer, x.compound, x.tuning.uses
	if !x.cycle.cools() || !uses(cooling) {
		temperature = 0
	}
	for l := 0; x.state.hasChoices(l); l++ {
		// The sweep's work sets the budget of the compound moves.
		start := x.editor.work
		o.sweep(l, temperature)
		work := float64(x.editor.work - start)
		if l == 0 && !x.target.Bipartite() && uses(componentSweeps) {
			o.sweepComponents(int(componentShare*float64(x.target.Nodes)), temperature)
		}
		if uses(splitMoves) {
			share := splitWork
			if x.target.Bipartite() {
				share = bipartiteSplitWork
			}
			c.trySplits(l, share*work)
		}
		if temperature <= mergeTemperature && uses(greedyMerges) {
			o.mergeBest(l, false)
		}
	}
}
