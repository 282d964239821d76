// Package affinity passes what is known of some nodes' clusters along the edges of others.
//
// It needs no model, only how a partition's clusters are tied: a degree-corrected block
// model at its estimates. So it serves communities and roles alike.
package affinity

import (
	"cmp"
	"maps"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/blocklab-sbm/blocklab/engine/network"
)

// Link is one end of an edge.
type Link struct {
	// Other is the node at the far end.
	Other int32
	// Way is 1 if a directed edge comes from there, and otherwise 0.
	Way int
}

// Affinity holds the lift of each two clusters: how many times likelier an edge from k is
// to end in l than any edge is,
//
//	lift(k, l) = (e_kl · T/D_l + s) / (D_k + s)
//
// Here e counts the edges, D a cluster's ends of them and T all ends. The s further ends of
// each cluster go anywhere, so that no lift is 0.
type Affinity struct {
	// floor is the lift without edges, by way and k.
	floor [2][]float64
	// tied lists the rest of the lift, by way and l, for each k that has some.
	tied   [2][][]lift
	factor []float64
}

type lift struct {
	cluster int32
	excess  float64
}

// strayEnds is s. It is small, since a cluster's own edges soon say where its others go.
const strayEnds = 2

// New counts the edges among the nodes whose label is not negative. A cluster that may have
// edges inside gets one more, which decides where next to nothing is known.
func New(net *network.Network, labels []int32, clusters int, sidesApart bool) *Affinity {
	counts, ways := map[[2]int32]float64{}, 1
	if net.Directed {
		ways = 2
	}
	for e := range net.Edges.All() {
		if k, l := labels[e.From], labels[e.To]; k >= 0 && l >= 0 && e.From != e.To {
			if counts[[2]int32{k, l}]++; !net.Directed {
				counts[[2]int32{l, k}]++
			}
		}
	}
	for k := int32(0); !sidesApart && int(k) < clusters; k++ {
		counts[[2]int32{k, k}]++
	}
	blocks := slices.SortedFunc(maps.Keys(counts), func(a, b [2]int32) int { return cmp.Or(cmp.Compare(a[0], b[0]), cmp.Compare(a[1], b[1])) })
	ends := [2][]float64{make([]float64, clusters), make([]float64, clusters)}
	for _, block := range blocks {
		ends[0][block[0]] += counts[block]
		ends[1][block[1]] += counts[block]
	}
	a, total := &Affinity{factor: make([]float64, clusters)}, floats.Sum(ends[0])
	if sidesApart { // an edge can end on one side only
		total /= 2
	}
	for way := range ways {
		a.floor[way], a.tied[way] = make([]float64, clusters), make([][]lift, clusters)
		for k, own := range ends[way] {
			a.floor[way][k] = strayEnds / (own + strayEnds)
		}
		for _, block := range blocks {
			k, l := block[way], block[1-way]
			a.tied[way][l] = append(a.tied[way][l], lift{k, counts[block] * total / ends[1-way][l] / (ends[way][k] + strayEnds)})
		}
	}
	return a
}

// Chance is a node's probability of one cluster.
type Chance struct {
	Cluster     int32
	Probability float64
}

// Update weighs a node's probabilities by one more edge, whose far end has some chances.
// What those leave of 1 favours no cluster. Any further probabilities, beyond those of the
// clusters, have a lift of 1. The result sums to 1.
func (a *Affinity) Update(probabilities []float64, way int, far []Chance) {
	known := 0.0
	for _, c := range far {
		known += c.Probability
	}
	for k, floor := range a.floor[way] {
		a.factor[k] = known*floor + max(1-known, 0)
	}
	for _, c := range far {
		for _, own := range a.tied[way][c.Cluster] {
			a.factor[own.cluster] += c.Probability * own.excess
		}
	}
	floats.Mul(probabilities[:len(a.factor)], a.factor)
	floats.Scale(1/floats.Sum(probabilities), probabilities)
}

// Waves sorts nodes by how many links lie between each and the nearest of the first wave.
// It returns them in that order with each one's wave, which is −1 for a node out of reach.
func Waves(links [][]Link, first func(node int32) bool) (order []int32, waves []int) {
	waves = slices.Repeat([]int{-1}, len(links))
	for node := range int32(len(links)) {
		if first(node) {
			order, waves[node] = append(order, node), 0
		}
	}
	for at := 0; at < len(order); at++ {
		for _, link := range links[order[at]] {
			if waves[link.Other] < 0 {
				order, waves[link.Other] = append(order, link.Other), waves[order[at]]+1
			}
		}
	}
	return order, waves
}

// Links lists each node's edges in the summed network, without its loop.
func Links(net *network.Network) [][]Link {
	links := make([][]Link, net.Nodes)
	for node := range links {
		for way, adjacency := range []*network.Adjacency{&net.Edges.Out, &net.Edges.In} {
			others, _ := adjacency.Of(int32(node))
			for _, other := range others {
				links[node] = append(links[node], Link{other, way})
			}
		}
	}
	return links
}
