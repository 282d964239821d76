package nested

import (
	"cmp"
	"math"
	"slices"
)

// Concentrations are the Dirichlet weights a, d and γ: of a block between two groups, of
// a group's own block, and of a node's degree. Within is 0 in a bipartite network.
type Concentrations struct{ Between, Within, DegreeShape float64 }

// The kinds of concentration, by their place in all.
const (
	betweenKind = iota
	withinKind
	degreeKind
)

func (c *Concentrations) all() [3]*float64 { return [3]*float64{&c.Between, &c.Within, &c.DegreeShape} }

// grid holds the values that a learnt concentration may take, which by equation (9)
// are equally likely: 2^(j/2) for j from −28 to 20.
var grid = func() (values [49]float64) {
	for at := range values {
		values[at] = math.Ldexp([2]float64{1, math.Sqrt2}[at%2], at/2-14)
	}
	return values
}()

// concentrationConstant is the log prior of the learnt concentrations.
func (t *Target) concentrationConstant() float64 {
	return -float64(len(t.learnt())) * math.Log(float64(len(grid)))
}

// gridPlace returns the place of the grid's value nearest to x.
func gridPlace(x float64) int {
	return min(max(int(math.Round(2*math.Log2(x/grid[0]))), 0), len(grid)-1)
}

// stepped returns c with one kind so many places along the grid, if the grid reaches.
func (c Concentrations) stepped(kind, places int) (Concentrations, bool) {
	value := c.all()[kind]
	place := gridPlace(*value) + places
	if place < 0 || place >= len(grid) {
		return c, false
	}
	*value = grid[place]
	return c, true
}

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
// that has none, from initialConcentrations.
func (t *Target) resolve(c Concentrations) Concentrations {
	resolved := t.Fixed
	for _, kind := range t.learnt() {
		*resolved.all()[kind] = grid[gridPlace(cmp.Or(*c.all()[kind], *initialConcentrations.all()[kind]))]
	}
	return resolved
}

func (t *Target) admitsConcentrations(c Concentrations) bool {
	return !slices.ContainsFunc(t.learnt(), func(kind int) bool {
		x := *c.all()[kind]
		return !(x >= 0 && x <= math.MaxFloat64)
	})
}
