package arrange

import (
	"cmp"
	"slices"
)

// Band is the nodes that a cluster of one column shares with a cluster of the next.
type Band struct {
	From, To int
	Nodes    float64
}

// FlowOrder orders the clusters in each column of an alluvial diagram, from the top, so
// that few bands cross. It takes each column's number of clusters, and the bands that
// leave each column but the last. With shared, a cluster has one index in all columns,
// and all get one order, so that nodes which stay put never cross.
func FlowOrder(clusters []int, bands [][]Band, shared bool) [][]int {
	first := make([]int, len(clusters)) // the item of each column's cluster 0
	items := slices.Max(clusters)
	for column := 1; !shared && column < len(clusters); column++ {
		first[column] = first[column-1] + clusters[column-1]
		items = first[column] + clusters[column]
	}
	var ties []Tie
	for column, step := range bands {
		for _, b := range step {
			ties = append(ties, Tie{int32(first[column] + b.From), int32(first[column+1] + b.To), b.Nodes})
		}
	}
	themselves := make([]int32, items)
	for item := range themselves {
		themselves[item] = int32(item)
	}
	all, _ := seriate(slices.Repeat([]int{1}, items), gather(ties, themselves))
	orders := make([][]int, len(clusters))
	for column, count := range clusters {
		for _, item := range all {
			if k := item - first[column]; k >= 0 && k < count {
				orders[column] = append(orders[column], k)
			}
		}
	}
	if !shared {
		untangle(orders, bands)
	}
	return orders
}

// untangleRounds is enough for the orders to settle, as they start from a dendrogram's.
const untangleRounds = 4

// untangle sorts each column by the mean place of its clusters' partners in the one
// before, and then in the one after: the barycentre method of Sugiyama, Tagawa and
// Toda (1981).
func untangle(orders [][]int, bands [][]Band) {
	for range untangleRounds {
		for column, step := range bands {
			follow(orders[column+1], orders[column], step, func(b Band) (int, int) { return b.To, b.From })
		}
		for column, step := range slices.Backward(bands) {
			follow(orders[column], orders[column+1], step, func(b Band) (int, int) { return b.From, b.To })
		}
	}
}

// follow sorts one column by a fixed one. A band weighs by its square, so that a few stray
// nodes cannot draw a cluster from its main partner. Clusters without a band go last.
func follow(order, fixed []int, bands []Band, ends func(Band) (own, other int)) {
	place := make([]float64, len(fixed))
	for at, k := range fixed {
		place[k] = float64(at)
	}
	sums, weights := make([]float64, len(order)), make([]float64, len(order))
	for _, b := range bands {
		own, other := ends(b)
		sums[own] += b.Nodes * b.Nodes * place[other]
		weights[own] += b.Nodes * b.Nodes
	}
	centre := func(k int) float64 {
		if weights[k] == 0 {
			return float64(len(fixed))
		}
		return sums[k] / weights[k]
	}
	slices.SortStableFunc(order, func(k, l int) int { return cmp.Compare(centre(k), centre(l)) })
}
