// Package netstat measures a network, for comparison with networks drawn from a model.
// Loops never count. A statistic that is undefined, such as the transitivity of a
// network without any path of two edges, is NaN.
package netstat

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/blocklab-sbm/blocklab/engine/network"
)

// Graph is some edges between distinct nodes, each pair once.
type Graph struct {
	Edges []network.Edge
	// Out and In count each node's edges as a source and as a target, and Degrees all of them.
	Out, In, Degrees []float64

	directed bool
}

// New takes over the edges, which must be sorted by source and then target.
func New(shape network.Shape, edges []network.Edge) *Graph {
	n := shape.Nodes
	g := &Graph{Edges: edges, Out: make([]float64, n), In: make([]float64, n), Degrees: make([]float64, n), directed: shape.Directed}
	for _, e := range edges {
		g.Out[e.From]++
		g.In[e.To]++
		g.Degrees[e.From]++
		g.Degrees[e.To]++
	}
	return g
}

// SD is the standard deviation of some numbers, as of a whole population.
func SD(x []float64) float64 {
	if len(x) == 1 {
		return 0
	}
	return stat.PopStdDev(x, nil)
}

// Isolated counts the nodes without an edge.
func (g *Graph) Isolated() (count float64) {
	for _, degree := range g.Degrees {
		if degree == 0 {
			count++
		}
	}
	return count
}

func (g *Graph) returned(e network.Edge) bool {
	_, found := slices.BinarySearchFunc(g.Edges, e, func(other, e network.Edge) int {
		if other.From != e.To {
			return int(other.From - e.To)
		}
		return int(other.To - e.From)
	})
	return found
}

// Reciprocity is the share of the edges of a directed network that have one back.
func (g *Graph) Reciprocity() float64 {
	count := 0.0
	for _, e := range g.Edges {
		if e.From < e.To && g.returned(e) {
			count += 2
		}
	}
	return count / float64(len(g.Edges))
}

// Transitivity is the share of the paths of two edges whose ends are tied too, with directions
// ignored. Each edge is listed at its end of lower degree, so that no list is longer than
// about √edges, and each triangle is met once (Latapy 2008, doi:10.1016/j.tcs.2008.07.017).
func (g *Graph) Transitivity() float64 {
	higher, neighbours := make([][]int32, len(g.Degrees)), make([]float64, len(g.Degrees))
	room := make([]int32, 2*len(g.Edges))
	for node, degree := range g.Degrees {
		higher[node], room = room[:0:int(degree)], room[int(degree):]
	}
	for _, e := range g.Edges {
		if g.directed && e.From > e.To && g.returned(e) {
			continue
		}
		low, high := min(e.From, e.To), max(e.From, e.To)
		if g.Degrees[low] > g.Degrees[high] {
			low, high = high, low
		}
		higher[low] = append(higher[low], high)
		neighbours[low]++
		neighbours[high]++
	}
	triangles, paths, marks := 0, 0.0, make([]uint8, len(higher))
	for node, own := range higher {
		paths += neighbours[node] * (neighbours[node] - 1) / 2
		for _, other := range own {
			marks[other] = 1
		}
		for _, other := range own {
			for _, third := range higher[other] {
				triangles += int(marks[third])
			}
		}
		for _, other := range own {
			marks[other] = 0
		}
	}
	return 3 * float64(triangles) / paths
}

// Assortativity is the correlation between the degrees at the two ends of an edge (Newman
// 2003, doi:10.1103/PhysRevE.67.026126): with directions, the source's out-degree and the
// target's in-degree.
func (g *Graph) Assortativity() float64 {
	x, y := make([]float64, 0, 2*len(g.Edges)), make([]float64, 0, 2*len(g.Edges))
	for _, e := range g.Edges {
		if g.directed {
			x, y = append(x, g.Out[e.From]), append(y, g.In[e.To])
		} else {
			x, y = append(x, g.Degrees[e.From], g.Degrees[e.To]), append(y, g.Degrees[e.To], g.Degrees[e.From])
		}
	}
	if len(x) == 0 {
		return math.NaN()
	}
	return stat.Correlation(x, y, nil)
}

// Same is the share of the edges whose ends have one value, among those where neither is NaN.
func (g *Graph) Same(values []float64) float64 {
	same, known := 0.0, 0.0
	for _, e := range g.Edges {
		if from, to := values[e.From], values[e.To]; !math.IsNaN(from) && !math.IsNaN(to) {
			known++
			if from == to {
				same++
			}
		}
	}
	return same / known
}

// AtLeast returns the share of the nodes that have at least each of some degrees.
func (g *Graph) AtLeast(degrees []int) []float64 {
	sorted, shares := slices.Sorted(slices.Values(g.Degrees)), make([]float64, len(degrees))
	for at, degree := range degrees {
		below, _ := slices.BinarySearch(sorted, float64(degree))
		shares[at] = 1 - float64(below)/float64(len(sorted))
	}
	return shares
}

// WeightSpread returns the standard deviation of some weights, and the distance between
// their quartiles, which no outlier moves. It sorts them.
func WeightSpread(weights []float64) (sd, interquartile float64) {
	if len(weights) == 0 {
		return math.NaN(), math.NaN()
	}
	slices.Sort(weights)
	return SD(weights), stat.Quantile(0.75, stat.Empirical, weights, nil) - stat.Quantile(0.25, stat.Empirical, weights, nil)
}
