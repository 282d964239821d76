package nested

import (
	"cmp"
	"math"
	"slices"

	"github.com/blocklab-sbm/blocklab/engine/internal/numeric"
)

// optimizer has the search's simple moves: of one item, of one component, and merges.
// They are not reversible, and make no stored state.
type optimizer struct {
	editor *editor
	state  *State
	target *Target
	random *numeric.Rand
	tuning *tuning
	picker *picker
	// candidates lists the groups that choose picks among.
	candidates []int32
	// visits and merges are the storage of a pass over a level.
	visits []int32
	merges []merge
}

func newOptimizer(e *editor, random *numeric.Rand, tuning *tuning) *optimizer {
	return &optimizer{editor: e, state: e.state, target: e.target, random: random, tuning: tuning, picker: newPicker(e, random)}
}

// effort says how many groups to try for lifted items, by each of the ways to draw one.
type effort struct{ neighbours, twoSteps, uniform int }

// shortlist sets candidates to some groups, other than their own, that may suit
// the lifted items.
func (o *optimizer) shortlist(tries effort) {
	e := o.editor
	o.candidates = o.candidates[:0]
	if e.alone() {
		return
	}
	l := e.lifted.level
	k := &e.links[l]
	edges, linked := k.total(), len(k.to[0])+len(k.to[1])
	if l > 0 && linked > longRow && o.tuning.uses(longRowSkip) {
		tries = longRowEffort
	}
	switch {
	case edges == 0: // There is no edge to follow.
		tries = effort{uniform: tries.twoSteps}
	case o.target.Bipartite(): // The neighbours are on the other side.
		tries.twoSteps += tries.neighbours
	case linked <= tries.neighbours:
		for dir := range o.target.directions {
			for _, to := range k.to[dir] {
				o.consider(to.group)
			}
		}
	default:
		o.consider(k.strongest(e.lifted.origin()))
		for range tries.neighbours - 1 {
			_, g := k.randomLink(o.random, edges)
			o.consider(g)
		}
	}
	if !o.tuning.uses(twoStepCandidates) && !o.target.Bipartite() {
		tries.twoSteps = 0
	}
	for range tries.twoSteps {
		o.consider(e.twoSteps(o.random, edges))
	}
	for range tries.uniform {
		o.consider(e.randomGroup(l, o.random))
	}
}

// consider adds a group to the candidates, if it is a new choice.
func (o *optimizer) consider(g int32) {
	if g != none && g != o.editor.lifted.origin() && !slices.Contains(o.candidates, g) {
		o.candidates = append(o.candidates, g)
	}
}

// strongest returns the group, other than one, with the most edges of one direction.
func (k *links) strongest(except int32) int32 {
	best := link{group: none}
	for dir := range k.to {
		for _, to := range k.to[dir] {
			if to.count > best.count && to.group != except {
				best = to
			}
		}
	}
	return best.group
}

// choose picks among the candidates and staying, which is none. It is a heat bath, in
// which a choice has the weight exp(gain / temperature). At temperature 0 it takes the best.
func (o *optimizer) choose(temperature float64) (chosen int32, chosenGain float64) {
	chosen = none
	// It takes one pass: each candidate replaces the choice with its share of the weight
	// so far. Weights are measured from the highest gain so far, so that none overflows.
	total, highest := 1.0, 0.0
	stubs := &o.editor.lifted.totals.stubs
	slack := upperSlack + math.Sqrt(float64(stubs[0])+float64(stubs[1]))
	if !o.tuning.uses(upperLevelSkip) {
		slack = math.Inf(1)
	}
	for _, g := range o.candidates {
		gain := o.editor.gainAbove(g, highest-slack)
		switch {
		case temperature == 0:
			if gain > highest+leastGain {
				chosen, chosenGain, highest = g, gain, gain
			}
		case gain-highest > negligibleGain*temperature:
			weight := numeric.Exp(-math.Abs(gain-highest) / temperature)
			if gain > highest {
				total, highest, weight = total*weight, gain, 1
			}
			total += weight
			if o.random.Float64()*total < weight {
				chosen, chosenGain = g, gain
			}
		}
	}
	return chosen, chosenGain
}

// dropChosen drops the lifted items where choose says, and returns the gain.
func (o *optimizer) dropChosen(temperature float64) float64 {
	to, gain := o.choose(temperature)
	if to == none {
		o.editor.putBack()
	} else {
		o.editor.drop(to)
	}
	return gain
}

// sweep offers each item of a level some other groups, and returns the total gain.
func (o *optimizer) sweep(l int, temperature float64) (total float64) {
	tries := nodeEffort
	if l > 0 {
		tries = groupEffort
	}
	o.visits = o.state.allItems(l, o.visits[:0])
	for _, item := range o.visits {
		if l == 0 {
			o.target.lookAhead(o.state.levels[0].groupOf, item)
		}
		o.editor.liftItem(l, item)
		if l == 0 && o.tuning.uses(embeddedSkip) && o.embedded() && o.random.IntN(embeddedOdds) > 0 {
			o.editor.putBack()
			continue
		}
		o.shortlist(tries)
		total += o.dropChosen(temperature)
	}
	return total
}

// embedded reports whether the lifted node has far more edges to its own cluster than
// to any other, so that it will hardly move.
func (o *optimizer) embedded() bool {
	k, from := &o.editor.links[0], o.editor.lifted.from[0]
	own := k.edgesTo(from)
	if own < embeddedRatio {
		return false
	}
	rival := k.strongest(from)
	return rival == none || own/embeddedRatio >= k.edgesTo(rival)
}

// sweepComponents offers other clusters, and a new one, to so many sets of bonded nodes.
func (o *optimizer) sweepComponents(attempts int, temperature float64) {
	for range attempts {
		if _, lifted := o.picker.liftComponent(o.tuning.largestComponent); !lifted {
			continue
		}
		o.shortlist(nodeEffort)
		opened := o.editor.openBeside(0, o.editor.lifted.from[0])
		o.consider(opened)
		o.dropChosen(temperature)
		o.editor.release(0, opened)
	}
}

// merge is a possible merge of one group into another.
type merge struct {
	from, to int32
	gain     float64
}

// findMerges lists a good partner for each group of a level, the best first.
func (o *optimizer) findMerges(l int) {
	e := o.editor
	o.merges, o.visits = o.merges[:0], o.state.allGroups(l, o.visits[:0])
	for _, g := range o.visits {
		e.liftGroup(l, g)
		o.shortlist(groupEffort)
		if len(o.candidates) == 0 && !e.alone() { // The group may be a component by itself.
			o.consider(e.randomGroup(l, o.random))
		}
		best := merge{g, none, math.Inf(-1)}
		for _, to := range o.candidates {
			if gain := e.gain(to); gain > best.gain {
				best.to, best.gain = to, gain
			}
		}
		if best.to != none {
			o.merges = append(o.merges, best)
		}
		e.putBack()
	}
	slices.SortFunc(o.merges, func(a, b merge) int { return cmp.Or(cmp.Compare(b.gain, a.gain), cmp.Compare(a.from, b.from)) })
}

// mergeBest makes the best merges at a level, and counts them. Unless forced, it
// makes only those that gain.
func (o *optimizer) mergeBest(l int, forced bool) (made int) {
	o.findMerges(l)
	e, v := o.editor, &o.state.levels[l]
	most := max(int(mergeShare*float64(v.count())), 1)
	for _, m := range o.merges {
		if made == most || m.gain <= leastGain && !forced {
			break
		}
		if v.groups[m.from].size == 0 || v.groups[m.to].size == 0 {
			continue // An earlier merge has taken one of the two.
		}
		// Earlier merges may also have changed what this one gains.
		e.liftGroup(l, m.from)
		if !o.tuning.uses(staleMergeCheck) || e.gain(m.to) >= m.gain-staleShare*math.Abs(m.gain) {
			e.drop(m.to)
			made++
		} else {
			e.putBack()
		}
	}
	return made
}
