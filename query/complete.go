package query

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/blocklab-sbm/blocklab/engine/network"
	"github.com/blocklab-sbm/blocklab/query/internal/affinity"
)

// CompleteLabels gives each node with a negative label the cluster that its edges suit best,
// so that a partial partition can start a run. It works outwards from the nodes that have
// a cluster, of which there must be one. A node that no path joins to them gets the largest.
//
// The first so many rows stay apart from the rest. A side with no cluster gets one. If the
// clusters may grow in number, nodes that keep to themselves get a new one, as in Assign.
func CompleteLabels(net *network.Network, labels []int32, rows int, mayGrow bool) {
	given := slices.Clone(labels)
	sideOf := func(node int) int { return countBounds{rows: rows}.sideOf(node) }
	clusters := int(slices.Max(labels)) + 1
	for _, side := range [][]int32{labels[:rows], labels[rows:]} {
		if len(side) > 0 && slices.Max(side) < 0 {
			side[0] = int32(clusters)
			clusters++
		}
	}
	sizes := [2][]float64{make([]float64, clusters), make([]float64, clusters)}
	for node, k := range labels {
		if k >= 0 {
			sizes[sideOf(node)][k]++
		}
	}
	ties, links := affinity.New(net, labels, clusters, rows > 0), affinity.Links(net)
	order, _ := affinity.Waves(links, func(node int32) bool { return labels[node] >= 0 })
	chances := make([]float64, clusters)
	for _, node := range append(order, nodeRange(0, net.Nodes)...) {
		if labels[node] >= 0 {
			continue
		}
		copy(chances, sizes[sideOf(int(node))])
		for _, link := range links[node] {
			if k := labels[link.Other]; k >= 0 {
				ties.Update(chances, link.Way, []affinity.Chance{{Cluster: k, Probability: 1}})
			}
		}
		labels[node] = int32(floats.MaxIdx(chances))
	}
	if mayGrow && rows == 0 {
		setApart(net, links, given, labels, clusters)
	}
}

// setApart gives a further label to each close-knit set of the nodes that were given none, if it
// is likelier a community of its own. A chain would be slow to split it off.
func setApart(net *network.Network, links [][]affinity.Link, given, labels []int32, clusters int) {
	var nodes, fresh []int32
	known := nodeRange(0, net.Nodes)
	for node, k := range given {
		if k < 0 {
			nodes, fresh, known[node] = append(nodes, int32(node)), append(fresh, labels[node]), none
		}
	}
	sorted := sortLinks(links, nodes, known)
	totals := sorted.countCommunities(net, given, fresh, clusters)
	for _, set := range sorted.closeKnit() {
		if totals.logOddsApart(set) > 0 {
			for _, at := range set {
				labels[nodes[at]] = int32(clusters)
			}
			clusters++
		}
	}
}
