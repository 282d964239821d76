package nested

import (
	"math"

	"github.com/blocklab-sbm/blocklab/engine/internal/numeric"
)

// climb returns a local maximum of the log joint over the learnt concentrations, by
// coordinate ascent from c.
func (s *summary) climb(c Concentrations) Concentrations {
	for moved := true; moved; {
		former := c
		for _, kind := range s.target.learnt() {
			c = s.climbOne(kind, c)
		}
		// The best Between depends on Within, which came after it. The shape stands alone.
		moved = c.Within != former.Within
	}
	return c
}

// climbOne walks one concentration up the grid while that gains, or else down.
func (s *summary) climbOne(kind int, c Concentrations) Concentrations {
	best := s.termsWith(kind, c)
	for _, step := range [2]int{1, -1} {
		start := c
		for next, ok := c.stepped(kind, step); ok; next, ok = c.stepped(kind, step) {
			terms := s.termsWith(kind, next)
			if terms <= best+leastGain {
				break
			}
			best, c = terms, next
		}
		if c != start {
			break
		}
	}
	return c
}

// maximize returns the best of all combinations of some choices for each kind of concentration.
func (s *summary) maximize(choices [3][]float64) Concentrations {
	c, best := s.maximizeBlocks(choices[betweenKind], choices[withinKind]), math.Inf(-1)
	for _, shape := range choices[degreeKind] {
		if terms := s.degrees.shapeTerms(shape); terms > best {
			best, c.DegreeShape = terms, shape
		}
	}
	return c
}

// maximizeBlocks returns the pair with the highest blockTerms. Of those, only the own
// blocks' terms as parents depend on both, so only they are computed for every pair.
func (s *summary) maximizeBlocks(betweens, withins []float64) (chosen Concentrations) {
	asChildren := make([]numeric.Sum, len(withins))
	for at, within := range withins {
		s.within.addChildTerms(&asChildren[at], within)
	}
	// Layers give many equal blocks. A Sum does not depend on the order of the map.
	repeats := map[parentBlock]float64{}
	for _, block := range s.ownParents {
		repeats[block]++
	}
	distinct, times := make([]parentBlock, 0, len(repeats)), make([]float64, 0, len(repeats))
	for block, count := range repeats {
		distinct, times = append(distinct, block), append(times, count)
	}
	best := math.Inf(-1)
	for _, between := range betweens {
		shared := s.betweenTerms(Concentrations{Between: between})
		for at, within := range withins {
			sum, pair := asChildren[at], Concentrations{Between: between, Within: within}
			for n, block := range distinct {
				sum.Add(times[n] * s.ownParentTerm(block, pair))
			}
			if terms := shared + sum.Total(); terms > best {
				best, chosen = terms, pair
			}
		}
	}
	return chosen
}
