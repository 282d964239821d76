package nested

import (
	"cmp"
	"math"
	"slices"

	"github.com/blocklab-sbm/blocklab/engine/internal/numeric"
)

// Concentrations are the Dirichlet weights of a block between two groups, of a
// group's own block, and of a node's degree. Within is 0 in a bipartite network.
type Concentrations struct{ Between, Within, DegreeShape float64 }

// The concentrations, by their place in all.
const (
	betweenKind = iota
	withinKind
	degreeKind
)

func (c *Concentrations) all() [3]*float64 { return [3]*float64{&c.Between, &c.Within, &c.DegreeShape} }

// grid holds the values that a learnt concentration may take, all equally likely:
// 2^(j/2) for j from −28 to 20.
var grid = func() (values [49]float64) {
	for at := range values {
		values[at] = math.Ldexp([2]float64{1, math.Sqrt2}[at%2], at/2-14)
	}
	return values
}()

// gridPlace returns the place of the grid's value nearest to x.
func gridPlace(x float64) int {
	return min(max(int(math.Round(2*math.Log2(x/grid[0]))), 0), len(grid)-1)
}

// initial suits a sparse network with communities. A search soon refits it.
var initial = Concentrations{Between: 1. / 16, Within: 2, DegreeShape: 1}

// learnt lists the kinds of concentration that are part of the state.
func (t *Target) learnt() (kinds []int) {
	for kind, fixed := range t.Fixed.all() {
		if *fixed == 0 && (kind != withinKind || !t.Bipartite()) {
			kinds = append(kinds, kind)
		}
	}
	return kinds
}

// resolve returns the fixed concentrations, with the learnt ones from c or, where
// that has none, from initial.
func (t *Target) resolve(c Concentrations) Concentrations {
	resolved := t.Fixed
	for _, kind := range t.learnt() {
		*resolved.all()[kind] = grid[gridPlace(cmp.Or(*c.all()[kind], *initial.all()[kind]))]
	}
	return resolved
}

func (t *Target) admitsConcentrations(c Concentrations) bool {
	return !slices.ContainsFunc(t.learnt(), func(kind int) bool {
		x := *c.all()[kind]
		return !(x >= 0 && x <= math.MaxFloat64)
	})
}

func (s *State) setConcentrations(c Concentrations) {
	reshaped := c.DegreeShape != s.concentrations.DegreeShape
	s.concentrations, s.between, s.within = c, s.table(c.Between), s.table(c.Within)
	if s.layered != nil {
		s.layered.epoch++
	}
	if reshaped {
		for g := range s.levels[0].groups {
			own := &s.levels[0].groups[g]
			own.degreeTerm = s.degreeTerm(own)
		}
	}
}

// term is the part of the log joint that depends on one kind of concentration.
func (t *summary) term(kind int, c Concentrations) float64 {
	switch kind {
	case betweenKind:
		return t.blockTerm(c)
	case withinKind:
		return t.withinTerm(c)
	default:
		return t.degreeTerm(c.DegreeShape)
	}
}

// stepped returns c with one kind so many places along the grid, if it reaches.
func (c Concentrations) stepped(kind, places int) (Concentrations, bool) {
	value := c.all()[kind]
	place := gridPlace(*value) + places
	if place < 0 || place >= len(grid) {
		return c, false
	}
	*value = grid[place]
	return c, true
}

// refit climbs to a local maximum over the concentrations, and returns the log joint.
func (s *State) refit() float64 {
	t, c := s.summarize(), s.concentrations
	for moved := true; moved; {
		former := c
		for _, kind := range s.learnt() {
			c = t.climb(kind, c)
		}
		moved = c.Within != former.Within // on which the best Between depends
	}
	s.setConcentrations(c)
	return s.logJointOf(t)
}

func (t *summary) climb(kind int, c Concentrations) Concentrations {
	best := t.term(kind, c)
	for _, direction := range [2]int{1, -1} {
		start := c
		for next, ok := c.stepped(kind, direction); ok; next, ok = c.stepped(kind, direction) {
			term := t.term(kind, next)
			if term <= best+leastGain {
				break
			}
			best, c = term, next
		}
		if c != start {
			break
		}
	}
	return c
}

// leastGain is what an improvement must exceed, lest rounding be taken for one.
const leastGain = 1e-7

// maximizeUnset gives the learnt concentrations that are zero in given their best
// values on the whole grid.
func (s *State) maximizeUnset(given Concentrations) {
	c, unset := s.concentrations, false
	choices := [3][]float64{{c.Between}, {c.Within}, {c.DegreeShape}}
	for _, kind := range s.learnt() {
		if *given.all()[kind] == 0 {
			choices[kind], unset = grid[:], true
		}
	}
	if unset {
		s.maximize(choices)
	}
}

// maximize sets the best of some choices for each concentration.
func (s *State) maximize(choices [3][]float64) {
	t, c, best := s.summarize(), s.concentrations, math.Inf(-1)
	cells := make([]numeric.Sum, len(choices[withinKind]))
	for at, within := range choices[withinKind] {
		t.within.addRising(&cells[at], within)
	}
	repeats := map[total]float64{} // layers give many equal ones
	for _, block := range t.insideTotals {
		repeats[block]++
	}
	distinct, times := make([]total, 0, len(repeats)), make([]float64, 0, len(repeats))
	for block, count := range repeats { // a Sum does not depend on the order
		distinct, times = append(distinct, block), append(times, count)
	}
	for _, between := range choices[betweenKind] {
		shared := t.betweenTerm(between)
		for at, within := range choices[withinKind] {
			sum, pair := cells[at], Concentrations{Between: between, Within: within}
			for n, block := range distinct {
				sum.Add(-times[n] * logRising(t.insideWeight(int32(block.weight), pair), block.count))
			}
			if term := shared + sum.Total(); term > best {
				best, c.Between, c.Within = term, between, within
			}
		}
	}
	best = math.Inf(-1)
	for _, shape := range choices[degreeKind] {
		if term := t.degreeTerm(shape); term > best {
			best, c.DegreeShape = term, shape
		}
	}
	s.setConcentrations(c)
}

// longStep is how far along the grid a proposal may go, one time in longStepOdds.
// Where the data say little of a concentration, single steps would wander slowly.
const (
	longStep     = 16
	longStepOdds = 2
)

// drawStep returns a number of places along the grid, as likely up as down.
func drawStep(random *numeric.Rand) int {
	places := 1
	if random.IntN(longStepOdds) == 0 {
		places += random.IntN(longStep)
	}
	return places * (2*random.IntN(2) - 1)
}

// sampleConcentrations gives each learnt concentration a Metropolis step, and then
// Between and Within one together, since the data often fix only their ratio.
func (s *State) sampleConcentrations(t *summary, random *numeric.Rand) (count MoveCount) {
	c, learnt := s.concentrations, s.learnt()
	try := func(term int, kinds ...int) {
		count.Proposed++
		next, places := c, drawStep(random)
		for _, kind := range kinds {
			var ok bool
			if next, ok = next.stepped(kind, places); !ok {
				return
			}
		}
		if random.LogUniform() < t.term(term, next)-t.term(term, c) {
			c = next
			count.Accepted++
		}
	}
	for _, kind := range learnt {
		try(kind, kind)
	}
	if slices.Contains(learnt, betweenKind) && slices.Contains(learnt, withinKind) {
		try(betweenKind, betweenKind, withinKind)
	}
	s.setConcentrations(c)
	return count
}
