package query

import (
	"cmp"
	"iter"
	"maps"
	"math"
	"slices"

	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/engine/network"
	"github.com/blocklab-sbm/blocklab/query/internal/labeling"
)

// AllLayers is the Layer of a Block that pools those of a layered network.
const AllLayers = -1

// Layer says how one layer of a network bears out the clusters.
type Layer struct {
	Name  string
	Edges int
	// Gain is how many nats better the clusters describe the layer than one cluster
	// does, the price of their blocks included. Under a nested model it is that of
	// the whole hierarchy.
	Gain float64
	// Inside is the share of the layer's edges that lie inside clusters, and Chance
	// that of the pairs. They are NaN in a bipartite network, or without edges.
	Inside, Chance float64
	// Blocks has the layer's own. It is nil in a Summary.
	Blocks *Blocks
}

// CarriesStructure reports whether the layer by itself favours the clusters over none.
func (l *Layer) CarriesStructure() bool { return l.Gain > decisiveGain }

// decisiveGain, in nats, is odds of 20 to 1.
const decisiveGain = 3

// layers describes each layer, under the partition of an estimate at some level.
func (b *basis) layers(e *estimate, part *Partition) []Layer {
	net, h := b.Model.Network(), e.Hierarchy
	h.Concentrations = b.census.best.Concentrations
	together := 0.0
	for _, size := range part.Sizes {
		together += float64(network.Shape{Nodes: size, Directed: net.Directed, SelfLoops: net.SelfLoops}.Pairs())
	}
	var layers []Layer
	for at, gain := range b.Model.LayerGains(h) {
		edges, inside := net.Layers[at].Edges, 0.0
		for _, edge := range edges {
			if part.Labels[edge.From] == part.Labels[edge.To] {
				inside++
			}
		}
		layer := Layer{Name: net.Layers[at].Name, Edges: len(edges), Gain: gain, Inside: math.NaN(), Chance: math.NaN()}
		if !net.Bipartite() && len(edges) > 0 {
			layer.Inside, layer.Chance = inside/float64(len(edges)), together/float64(net.Pairs())
		}
		layers = append(layers, layer)
	}
	return layers
}

// manyLayerBlocks is the most that the layers together list whether they have edges or not.
const manyLayerBlocks = 1 << 16

// addLayerBlocks gives each of the Layers its Blocks, without their intervals. It
// returns them all in one list.
func (b *basis) addLayerBlocks(pooled *Blocks, walk blockWalk, pairs func(layer int, from, to int32) float64) (all []Block) {
	net, part := b.blockNetwork(), pooled.Membership.Partition
	sparse := pooled.Sparse || len(pooled.Blocks)*len(net.Layers) > manyLayerBlocks
	layerEnds := make([]int, len(net.Layers))
	for layer := range net.Layers {
		counts := countEdges(net, net.EdgesIn(layer), part.Labels)
		if !sparse {
			for _, block := range pooled.Blocks {
				counts[[2]int32{int32(block.From), int32(block.To)}] += 0
			}
		}
		all = appendBlocks(all, layer, sortedCounts(counts), pairs, len(pooled.Parameters))
		layerEnds[layer] = len(all)
	}
	start := 0
	for layer, end := range layerEnds {
		own := *pooled
		own.Blocks, own.Layers, own.Sparse = all[start:end:end], nil, sparse
		pooled.Layers[layer].Blocks, start = &own, end
	}
	walk.thinned(layerWalkWork/max(len(all), 1)).setMeans(all, len(pooled.Parameters))
	return all
}

// layerWalkWork bounds the states of a walk times the blocks of the layers.
const layerWalkWork = 1 << 23

// countEdges counts some edges by their block, which it names as Blocks does.
func countEdges(net *network.Network, edges iter.Seq[network.Edge], labels []int32) map[[2]int32]int32 {
	counts := map[[2]int32]int32{}
	for e := range labeling.BetweenClusters(edges, labels) {
		from, to := e.From, e.To
		if !net.Directed && !net.Bipartite() && from > to {
			from, to = to, from
		}
		counts[[2]int32{from, to}]++
	}
	return counts
}

func sortedCounts(counts map[[2]int32]int32) (blocks []blockCount) {
	for _, block := range slices.SortedFunc(maps.Keys(counts), func(a, b [2]int32) int { return cmp.Or(cmp.Compare(a[0], b[0]), cmp.Compare(a[1], b[1])) }) {
		blocks = append(blocks, blockCount{block[0], block[1], counts[block]})
	}
	return blocks
}

// sameLayers reports whether two networks have the same edges in the same layers, and
// whether those miss the same pairs.
func sameLayers(a, b *network.Network) (edges, missing bool) {
	edges = slices.EqualFunc(a.Layers, b.Layers, func(x, y network.Layer) bool { return slices.Equal(x.Edges, y.Edges) })
	missing = slices.EqualFunc(a.Layers, b.Layers, func(x, y network.Layer) bool { return slices.Equal(x.Missing, y.Missing) })
	return edges, missing
}

// sameAttributes reports whether two models explain the same values of the nodes.
func sameAttributes(a, b *model.Model) bool {
	fitted := a.Spec().FittedAttributes()
	differs := func(attribute model.Attribute) bool {
		if !b.Spec().Fits(attribute.Name) {
			return true
		}
		x, _ := a.Attribute(attribute.Name) // a fitted attribute gives no error
		y, _ := b.Attribute(attribute.Name)
		return x.Kind != y.Kind || slices.Compare(x.Values, y.Values) != 0
	}
	return len(fitted) == len(b.Spec().FittedAttributes()) && !slices.ContainsFunc(fitted, differs)
}
