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

// length counts the cycle's rounds of cooling.
func (c *cycle) length() int { return 2 << min(c.doublings, mostDoublings) }

// restarted reports whether this is a cycle that starts afresh.
func (c *cycle) restarted() bool { return c.idle%2 == 1 }

// anneal makes one round of a cycle. With n rounds of cooling, those are:
//
//	0       Build the upper levels of a fresh start, or else split the clusters.
//	1 to n  Improve every level, at a temperature that falls evenly.
//	n + 1   Improve greedily.
//	n + 2   Add and remove levels.
//	n + 3   Improve greedily again.
func (x *search) anneal() {
	round, n := x.step-1, x.cycle.length()
	switch {
	case round == 0 && x.cycle.completed > 0 && !x.cycle.restarted():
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

// endCycle decides how long the next cycle is, and where it starts.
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
	if c.restarted() {
		x.enter(restarting)
		return
	}
	if x.editor.logJoint() < x.bestJoint {
		x.editor.reset(x.best)
	}
	x.enter(annealing)
}

// betweenCycles reports whether the last round ended a cycle.
func (x *search) betweenCycles() bool {
	return x.cycle.completed > 0 && x.step == 0 && (x.phase == restarting || !x.cycle.restarted())
}

// improve gives every level, and the one above them, a sweep and some larger moves.
func (x *search) improve(temperature float64) {
	o, c, uses := x.optimizer, x.compound, x.tuning.uses
	if !uses(cooling) {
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
			c.repeat(l, share*work, c.split)
		}
		if uses(redivideMoves) {
			c.repeat(l, redivideWork*work, c.redivide)
		}
		if temperature <= mergeTemperature && uses(greedyMerges) {
			o.mergeBest(l, false)
		}
	}
}

// restart makes one round of a new start from nodes with like neighbours, whom the
// first start, from communities, can miss.
func (x *search) restart() {
	if !x.tuning.uses(restarts) {
		x.editor.reset(x.best)
		x.enter(annealing)
		return
	}
	if x.step == 1 {
		c := Concentrations{restartConcentration, restartConcentration, x.state.concentrations.DegreeShape}
		x.editor.reset(Hierarchy{Labels: x.spectralPartition(restartBits[x.cycle.idle/2%len(restartBits)]), Concentrations: c})
	}
	x.optimizer.sweepWith(0, restartTemperature, restartEffort)
	if x.step == restartSweeps {
		x.enter(annealing)
	}
}

// spectralPartition puts together the nodes whose scores have the same signs in
// each of so many draws. Each draw gives one bit of their label.
func (x *search) spectralPartition(bits int) []int32 {
	t := x.target
	labels, nodes := make([]int32, t.Nodes), identity(t.Nodes)
	for side := range t.sides() {
		from, to := t.span(side)
		for node := from; node < to; node++ {
			labels[node] = int32(side << bits)
		}
		for bit := range bits {
			scores, work := x.spectrum.score(nodes[from:to], restartIterations, x.random)
			x.editor.work += work
			for at, score := range scores {
				if score > 0 {
					labels[from+at] += 1 << bit
				}
			}
		}
	}
	labels, _ = renumber(labels)
	return labels
}
