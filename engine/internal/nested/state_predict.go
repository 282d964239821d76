package nested

// Layer is a state's view of one layer.
type Layer struct {
	state *State
	layer int32
}

// Layer returns a view of a layer. A network without layers is layer 0.
func (s *State) Layer(layer int) Layer { return Layer{s, int32(layer)} }

// Block returns the layer's edges from one group of a level to another, or to itself.
func (y Layer) Block(level int, from, to int32) (edges int, sums Sums) {
	block := y.state.layers.block(level, y.layer, from, to)
	return int(block.count), block.sums
}

// Share returns the two weights of the Beta posterior of a block's share of the edges
// of the block above it, in equation (25): its own, and that of the rest.
func (y Layer) Share(level int, from, to int32) (own, rest float64) {
	s, c := y.state, y.state.concentrations
	weight, edges := c.Between, s.layers.block(level, y.layer, from, to).count
	if from == to {
		weight = c.Within
	}
	from, to = s.parent(level, from), s.parent(level, to)
	groups := s.levels[level+1].groups
	m, n := float64(groups[from].size), float64(groups[to].size)
	parentWeight := c.weightBetween(m*n, 1)
	if from == to {
		parentWeight = c.weightInside(m, s.target.directions)
	}
	return posteriorShare(weight, edges, parentWeight, s.layers.block(level+1, y.layer, from, to).count)
}

// Expected returns a block's posterior mean count of edges in a network drawn afresh.
// By equation (25), that is all the layer's edges, times its shares from the root down.
func (y Layer) Expected(level int, from, to int32) float64 {
	s, t := y.state, y.state.target
	if groups := s.levels[level].groups; t.Bipartite() && groups[from].side == groups[to].side {
		return 0
	}
	expected := float64(t.layerEdges[y.layer])
	for l := level; l < t.Levels && s.levels[l].count() > t.sides(); l++ {
		own, rest := y.Share(l, from, to)
		expected *= own / (own + rest)
		from, to = s.parent(l, from), s.parent(l, to)
	}
	return expected
}

// Predictor gives the expected counts of edges between nodes, in a network drawn
// afresh. Its state must not change meanwhile.
//
// The model gives no share of a layer's edges to a node that has none there, although
// a missed edge is often such a node's only one. So, after Good and Turing, the
// isolated nodes are expected to get as many edges as the leaves have, which are the
// nodes of degree 1, and to get them from where the leaves do.
type Predictor struct {
	state  *State
	target *Target
	// These count nodes by degreeSet. A leaf is in the set of its one stub, and an
	// isolated node in those of every direction.
	leaves, isolated []float64
	// leavesOn counts by set, for each cluster, the leaves whose edge ends there.
	leavesOn []row
}

// Predictor costs a look at every node or, with layers, at every edge.
func (s *State) Predictor() *Predictor {
	t, sets := s.target, 2*len(s.target.layerEdges)
	p := &Predictor{s, t, make([]float64, sets), make([]float64, sets), withLength(nil, len(s.levels[0].groups))}
	// Every node is isolated in a layer until one of its degrees there turns up.
	for set := range sets {
		from, to := t.span(set % t.sides())
		p.isolated[set] = float64(to - from)
	}
	for node := range int32(t.Nodes) {
		latest, mayBeLeaf := int32(none), false
		t.eachDegree(node, func(key, degree int32) {
			mayBeLeaf = mayBeLeaf || degree == 1
			if layer := key / 2; layer != latest {
				latest = layer
				for dir := range t.directions {
					p.isolated[p.setOf(layer, node, dir)]--
				}
			}
		})
		if mayBeLeaf {
			p.countLeaves(node)
		}
	}
	return p
}

// countLeaves counts a node in each layer where it is a leaf.
func (p *Predictor) countLeaves(node int32) {
	t := p.target
	for dir := range t.directions {
		a := &t.adjacency[dir]
		for at := a.Start[node]; at < a.Start[node+1]; at++ {
			if layer := t.layerAt(dir, at); p.stubsIn(layer, node) == 1 {
				set := p.setOf(layer, node, dir)
				p.leaves[set]++
				p.leavesOn[p.state.levels[0].groupOf[a.To[at]]].add(int32(set), 1, nil)
			}
		}
	}
}

func (p *Predictor) setOf(layer, node int32, dir int) int {
	return degreeSet(degreeKey(layer, dir), p.target.sideOf(node))
}

func (p *Predictor) stubsIn(layer, node int32) (stubs int32) {
	for dir := range p.target.directions {
		stubs += p.target.degreeIn(layer, dir, node)
	}
	return stubs
}

// Rate returns the expected count of edges from node i to node j in a layer.
func (p *Predictor) Rate(layer int, i, j int32) float64 {
	t, y := p.target, int32(layer)
	in := t.reverse(0)
	switch from, to := p.stubsIn(y, i) > 0, p.stubsIn(y, j) > 0; {
	case t.Bipartite() && t.sideOf(i) == t.sideOf(j), t.layerEdges[y] == 0:
		return 0
	case !from && !to:
		return p.isolatedEdges(y, i, 0) * p.isolatedEdges(y, j, in) / p.partnerStubs(y)
	case !from:
		return p.isolatedRate(y, i, 0, j)
	case !to:
		return p.isolatedRate(y, j, in, i)
	}
	// Both nodes have edges, so equation (26) applies.
	cluster := p.state.levels[0].groupOf
	rate := p.state.Layer(layer).Expected(0, cluster[i], cluster[j]) * p.nodeShare(y, i, 0) * p.nodeShare(y, j, in)
	if cluster[i] == cluster[j] && i != j {
		rate *= float64(t.stubsInside())
	}
	return rate
}

// nodeShare returns a node's posterior mean share of its cluster's stubs of one direction.
func (p *Predictor) nodeShare(layer, node int32, dir int) float64 {
	s, t := p.state, p.target
	totals := s.layers.degrees(layer, dir, s.levels[0].groupOf[node])
	return t.degreePrior.nodeShare(p.setOf(layer, node, dir), totals, t.degreeIn(layer, dir, node), s.concentrations.DegreeShape)
}

// isolatedEdges returns the edges, of one direction, that an isolated node may expect:
// its part of the leaves', but no more than a leaf has.
func (p *Predictor) isolatedEdges(layer, node int32, dir int) float64 {
	set := p.setOf(layer, node, dir)
	return min((p.leaves[set]+1)/(p.isolated[set]+1), 1)
}

// isolatedRate is Rate for an isolated node and one that has edges. Half of the
// first's edges go by the leaves', and the rest by the clusters' degrees.
func (p *Predictor) isolatedRate(layer, isolated int32, dir int, other int32) float64 {
	set, back := p.setOf(layer, isolated, dir), p.target.reverse(dir)
	cluster := p.state.levels[0].groupOf[other]
	share := (float64(p.state.layers.degrees(layer, back, cluster).Stubs) + 1) / p.partnerStubs(layer)
	if p.leaves[set] > 0 {
		share = (share + float64(p.leavesOn[cluster].count(int32(set)))/p.leaves[set]) / 2
	}
	return p.isolatedEdges(layer, isolated, dir) * share * p.nodeShare(layer, other, back)
}

// partnerStubs counts the stubs of a layer that one stub may be matched with.
func (p *Predictor) partnerStubs(layer int32) float64 {
	t := p.target
	if t.Bipartite() {
		return float64(t.layerEdges[layer])
	}
	return float64(t.layerEdges[layer]) * float64(t.stubsInside())
}
