package nested

// This file is the sharing of the edges down the hierarchy, equation (4). Blocks form a
// tree, in which each divides its edges among its children by a Dirichlet-multinomial.
// By equation (12), a block of e edges is left with two terms:
//
//	as a child,   + R(w, e)   unless it is the root's
//	as a parent,  − R(W, e)   unless it is at level 0
//
// R is logRising. The block's weight w is Within for a group's own block and Between for
// any other, and W is the sum of its children's weights. An empty block has no term.

// weightBetween is W in equation (5), for the block between groups of m and n children.
func (c Concentrations) weightBetween(m, n float64) float64 { return c.Between * m * n }

// weightInside is W in equation (5), for the own block of a group of so many children.
func (c Concentrations) weightInside(children float64, directions int) float64 {
	return children*c.Within + children*(children-1)*float64(directions)/2*c.Between
}

// ChildWeights divides the weight of a block's children between those that are a
// group's own and the rest. Its groups have m and n children, and own says that
// they are one group.
func (c Concentrations) ChildWeights(m, n int, own, directed bool) (within, between float64) {
	if !own {
		return 0, c.weightBetween(float64(m*n), 1)
	}
	directions := 1
	if directed {
		directions = 2
	}
	onlyWithin, onlyBetween := Concentrations{Within: c.Within}, Concentrations{Between: c.Between}
	return onlyWithin.weightInside(float64(m), directions), onlyBetween.weightInside(float64(m), directions)
}

// childTerm is the term of a block as a child.
func childTerm(weight float64, edges int32) float64 { return logRising(weight, edges) }

// parentTerm is the term of a block as a parent, whose children have so much weight.
func parentTerm(weight float64, edges int32) float64 { return -logRising(weight, edges) }

// childTerms tabulates childTerm at the present concentrations. The step of a table is
// what that term gains from more edges: the first half of equation (17).
type childTerms struct{ between, within risingTable }

func (t *Target) childTerms(c Concentrations) childTerms {
	return childTerms{t.tables.from(c.Between), t.tables.from(c.Within)}
}

// parentGain adds up what parentTerm gains in several blocks, at the price of one
// logarithm for all.
type parentGain struct{ product risingProduct }

func newParentGain() parentGain { return parentGain{newRisingProduct()} }

// plus enters a block that gets more edges: the second half of equation (17).
func (g parentGain) plus(weight float64, edges, more int32) parentGain {
	return parentGain{g.product.times(weight+float64(edges), more)}
}

func (g parentGain) total() float64 { return -g.product.log() }

// posteriorShare returns the Beta posterior of a block's share of its parent's edges, in
// equation (25), as its own weight and that of the rest.
func posteriorShare(weight float64, edges int32, parentWeight float64, parentEdges int32) (own, rest float64) {
	own = weight + float64(edges)
	return own, max(parentWeight+float64(parentEdges)-own, 0)
}
