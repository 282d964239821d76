package figure

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"github.com/blocklab-sbm/blocklab/engine/network"
	"github.com/blocklab-sbm/blocklab/query"
)

// maxBins is the most cells along one side of a matrix.
const maxBins = 400

// View is one level of a Scene. It lines the nodes up for the matrices, so that
// all three can be read against each other.
type View struct {
	*Scene
	Palette Palette

	level      int
	membership *query.Membership
	// order lists the clusters, with related ones together.
	order []int
	// nodes are ordered by side, by cluster of the lowest level, by certainty there to a tenth, then by degree.
	// Those in no cluster are left out. The first so many are rows.
	nodes    []int32
	rowCount int
}

// At returns the view of a level, counted from 0. Past the top, it is of the top.
func (s *Scene) At(level int) *View {
	level = min(level, len(s.levels)-1)
	v := &View{Scene: s, level: level, membership: s.levels[level].Membership, nodes: make([]int32, s.net.Nodes)}
	if level < s.Levels() {
		v.order, v.Palette = s.tree.Levels[level].Order, s.colours[level]
	} else {
		sides := len(v.membership.Partition.Sizes)
		v.order, v.Palette = []int{0, 1}[:sides], safeColours[:sides]
	}
	degrees := make([]int, s.net.Nodes)
	for i := range v.nodes {
		v.nodes[i], degrees[i] = int32(i), Degree(s.net, int32(i))
	}
	lowest, certainty := s.tree.Levels[0], s.levels[0].Membership.Certainty
	before := func(i, j int32) int {
		return cmp.Or(
			cmp.Compare(lowest.Rank[lowest.Labels[i]], lowest.Rank[lowest.Labels[j]]),
			cmp.Compare(math.Round(10*certainty[j]), math.Round(10*certainty[i])),
			cmp.Compare(degrees[j], degrees[i]),
			cmp.Compare(i, j))
	}
	v.nodes = slices.DeleteFunc(v.nodes, func(node int32) bool { return !v.Partition().Placed(node) })
	v.rowCount, _ = slices.BinarySearch(v.nodes, int32(s.net.Rows))
	slices.SortFunc(v.nodes[:v.rowCount], before)
	slices.SortFunc(v.nodes[v.rowCount:], before)
	return v
}

// Degree counts a node's edges, in either direction, without its loop.
func Degree(net *network.Network, node int32) int {
	out, _ := net.Edges.Out.Of(node)
	in, _ := net.Edges.In.Of(node)
	return len(out) + len(in)
}

// ByDegree returns the nodes with the best connected first, by whom a reader is
// likeliest to know their cluster.
func ByDegree(net *network.Network, nodes []int32) []int32 {
	return slices.SortedStableFunc(slices.Values(nodes), func(i, j int32) int { return cmp.Compare(Degree(net, j), Degree(net, i)) })
}

// Partition returns the clusters of the view's level.
func (v *View) Partition() *query.Partition { return v.membership.Partition }

// hasSides reports whether each cluster holds only rows or only columns.
func (v *View) hasSides() bool { return v.Partition().Sides[0] != "" }

// byCluster returns the nodes with each cluster's together, which they are not yet where
// it holds both rows and columns.
func (v *View) byCluster() []int32 {
	if v.hasSides() || v.rowCount == 0 {
		return v.nodes
	}
	lowest := v.tree.Levels[0]
	return slices.SortedStableFunc(slices.Values(v.nodes), func(i, j int32) int {
		return cmp.Compare(lowest.Rank[lowest.Labels[i]], lowest.Rank[lowest.Labels[j]])
	})
}

func (v *View) cluster(node int32) int { return int(v.membership.Partition.Labels[node]) }

// axis lays out some of the ordered nodes.
func (v *View) axis(title string, nodes []int32) axis {
	a := axis{title: v.reword(title), colours: v.Palette}
	for at, node := range nodes {
		if k := v.cluster(node); at == 0 || k != a.spans[len(a.spans)-1].cluster {
			a.spans = append(a.spans, span{cluster: k, mark: strconv.Itoa(v.Number(k)), from: at})
		}
		a.spans[len(a.spans)-1].to = at + 1
		if len(nodes) <= maxBins {
			a.names = append(a.names, v.net.Names[node])
		}
	}
	return a
}

// binning gathers neighbouring nodes of an ordering into at most maxBins bins.
type binning struct {
	// of gives each node's bin, and sizes each bin's count of nodes.
	of    []int32
	sizes []float64
}

func (v *View) bin(nodes []int32) binning {
	b := binning{make([]int32, v.net.Nodes), make([]float64, min(len(nodes), maxBins))}
	for at, node := range nodes {
		b.of[node] = int32(at * len(b.sizes) / len(nodes))
		b.sizes[b.of[node]]++
	}
	return b
}
