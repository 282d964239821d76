package model

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/blocklab-sbm/blocklab/engine/internal/nested"
	"github.com/blocklab-sbm/blocklab/engine/internal/numeric"
)

// nestedPlacer scores a newcomer in cluster k by the terms of the log joint that it changes:
//
//   - The partition prior gains n_k + 1.
//   - Its y edges with cluster l gain (λ/c)^y · Γ(c + y)/Γ(c). Here c is the block's edges plus its
//     concentration, and λ is the edges that the block may expect from the root down. That
//     is exact but for the shares above the block, which are held at their means.
//   - The degrees and the matching of the stubs gain exactly what they do in the model.
//
// A new cluster would also need a place in the hierarchy. It is scored as one with no
// preference instead: its ties and degrees are like those of its whole side, and its
// weights follow the prior.
type nestedPlacer struct {
	model *Model
	state *nested.State
	// values is nil where the weights have no factor, or are unknown.
	values valueFactor
	shape  float64
	layers []int
	// clusters ends with one for each side as a whole. degrees runs beside it, for each
	// layer and way.
	clusters []nestedGroup
	degrees  map[[2]int][]clusterDegrees
	bundler
	cache gainCache
	// filled lists the blocks that have edges, for each layer, way and far cluster.
	filled map[gainKey][]filledBlock
	untied [2][]float64
}

// clusterDegrees counts a cluster's ends of edges, and its nodes that have any.
type clusterDegrees struct{ ends, active float64 }

func (c clusterDegrees) raisedBy(ends float64) clusterDegrees {
	return clusterDegrees{c.ends + ends, max(c.active, min(ends, 1))}
}

// of describes so many nodes that have these degrees.
func (c clusterDegrees) of(nodes int) nested.NodeSet {
	return nested.NodeSet{Nodes: float64(nodes), Active: c.active, Stubs: c.ends}
}

type filledBlock struct {
	cluster          int
	edges, logFactor float64
	sums             nested.Sums
}

func (m *Model) newNestedPlacer(h Hierarchy, seen Observation) *nestedPlacer {
	t := m.newNestedTally(h, 0)
	p := &nestedPlacer{
		model: m, state: t.state, shape: t.concentrations().DegreeShape, layers: seen.Layers, clusters: t.groups,
		degrees: map[[2]int][]clusterDegrees{}, filled: map[gainKey][]filledBlock{},
	}
	for side := range m.target.Sides() {
		from, to := m.target.Span(side)
		p.clusters = append(p.clusters, nestedGroup{to - from, side})
	}
	var terms []func(float64) float64
	if m.factor != nil && !seen.Unweighted {
		p.values, terms = m.factor, m.factor.terms()
	}
	p.bundler = bundler{labels: h.Labels, width: 3, statistics: func(weight float64, out []float64) {
		out[0] = p.edgesOf(weight)
		for at, term := range terms {
			out[1+at] = term(weight)
		}
	}}
	for _, layer := range seen.Layers {
		p.countDegrees(layer)
	}
	return p
}

// edgesOf says how many edges a weight stands for.
func (p *nestedPlacer) edgesOf(weight float64) float64 {
	if p.model.spec.Values == CountValues {
		return weight
	}
	return 1
}

// whole is the place in clusters of a side as a whole.
func (p *nestedPlacer) whole(side int) int { return len(p.clusters) - p.model.target.Sides() + side }

func (p *nestedPlacer) countDegrees(layer int) {
	ways := p.model.target.Ways()
	for way := range ways {
		totals, active := make([]clusterDegrees, len(p.clusters)), make([]bool, len(p.labels))
		count := func(node int32, edges float64) {
			k := int(p.labels[node])
			for _, own := range [2]*clusterDegrees{&totals[k], &totals[p.whole(p.clusters[k].side)]} {
				if own.ends += edges; !active[node] {
					own.active++
				}
			}
			active[node] = true
		}
		for e := range p.model.net.EdgesIn(layer) {
			if way == 0 {
				count(e.From, p.edgesOf(e.Weight))
			}
			if way == ways-1 {
				count(e.To, p.edgesOf(e.Weight))
			}
		}
		p.degrees[[2]int{layer, way}] = totals
	}
}

func (p *nestedPlacer) LogChances(n Newcomer, out []float64) {
	if p.untied[n.Side] == nil {
		p.untied[n.Side] = p.logUntied(n.Side)
	}
	copy(out, p.untied[n.Side])
	bundles, fresh := p.bundle(n.Ties), len(out)-1
	anywhere := 0.0 // what the ties gain in every cluster
	for _, b := range bundles {
		p.cache.add(out, gainKey{b.layer, b.way, b.cluster, b.stats[0]}, func(k int) float64 { return p.edgesGain(b, k) })
		if p.values != nil {
			anywhere += p.addValues(out, b)
		}
		far, nodes := p.degrees[[2]int{b.layer, p.model.target.Ways() - 1 - b.way}][b.cluster], p.clusters[b.cluster].nodes
		anywhere += nested.StubGain(far.of(nodes), far.raisedBy(b.stats[0]).of(nodes), p.shape)
	}
	floats.AddConst(anywhere, out)
	// The cache serves both sides, so the new cluster's degrees are added apart.
	p.cache.addDegrees(out[:fresh], bundles, p.model.target.Ways(), p.degreeGain)
	degrees := map[[2]int]float64{}
	for _, b := range bundles {
		key := [2]int{b.layer, b.way}
		out[fresh] -= p.degreeGain(b.layer, b.way, p.whole(n.Side), degrees[key], 0)
		degrees[key] += b.stats[0]
		out[fresh] += p.degreeGain(b.layer, b.way, p.whole(n.Side), degrees[key], 0)
	}
}

// logUntied scores a newcomer without edges.
func (p *nestedPlacer) logUntied(side int) []float64 {
	scores, count := make([]float64, p.whole(0)+1), 0.0
	for k := range scores {
		own := k
		switch {
		case k == p.whole(0):
			own = p.whole(side)
			scores[k] = math.Log(count * (count + 1) / (2 * (float64(p.clusters[own].nodes) + 1 - count)))
		case p.clusters[k].side != side:
			scores[k] = math.Inf(-1)
		default:
			scores[k], count = math.Log(float64(p.clusters[k].nodes+1)), count+1
		}
		for _, layer := range p.layers {
			for way := range p.model.target.Ways() {
				scores[k] += p.degreeGain(layer, way, own, 0, 0)
			}
		}
	}
	return scores
}

// ends returns the clusters of a bundle's block, from source to target, if the newcomer is in k.
func (b bundle) ends(k int) (from, to int32) {
	if b.way == 1 {
		return b.cluster, int32(k)
	}
	return int32(k), b.cluster
}

func (p *nestedPlacer) edgesGain(b bundle, k int) float64 {
	shape, edges := p.model.target, b.stats[0]
	if k == p.whole(0) {
		// One end more keeps this finite for a cluster that has had no edge.
		return edges * math.Log(p.degrees[[2]int{b.layer, shape.Ways() - 1 - b.way}][b.cluster].ends+1)
	}
	if shape.Bipartite() && p.clusters[k].side == p.clusters[b.cluster].side {
		return 0
	}
	from, to := b.ends(k)
	layer := p.state.Layer(b.layer)
	own, _ := layer.Share(0, from, to)
	expected := layer.Expected(0, from, to)
	if from == to && !shape.Directed { // an edge inside can be matched in two ways
		expected *= 2
	}
	return edges*math.Log(expected/own) + numeric.LogRising(own, edges)
}

// addValues adds the gain of a bundle's weights, over what they gain in a block without
// edges. It returns the latter.
func (p *nestedPlacer) addValues(out []float64, b bundle) (alone float64) {
	key := gainKey{layer: b.layer, way: b.way, cluster: b.cluster}
	blocks, known := p.filled[key]
	for k := 0; !known && k < p.whole(0); k++ {
		from, to := b.ends(k)
		if edges, sums := p.state.Layer(b.layer).Block(0, from, to); edges > 0 {
			blocks = append(blocks, filledBlock{k, float64(edges), p.values.addLogFactor(0, float64(edges), sums), sums})
		}
	}
	p.filled[key] = slices.Clip(blocks)
	alone = p.values.addLogFactor(0, b.stats[0], nested.Sums{b.stats[1], b.stats[2]})
	for _, block := range blocks {
		sums := nested.Sums{block.sums[0] + b.stats[1], block.sums[1] + b.stats[2]}
		out[block.cluster] += p.values.addLogFactor(0, block.edges+b.stats[0], sums) - block.logFactor - alone
	}
	return alone
}

func (p *nestedPlacer) degreeGain(layer, way, k int, degree, raised float64) float64 {
	totals, whole := p.degrees[[2]int{layer, way}], p.whole(p.clusters[k].side)
	own := totals[k]
	if degree > 0 {
		own = own.raisedBy(raised)
	}
	return nested.ArrivalGain(own.of(p.clusters[k].nodes), totals[whole].of(p.clusters[whole].nodes), degree, p.shape)
}
