package degrees

import (
	"iter"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/blocklab-sbm/blocklab/engine/network"
)

const (
	// Nodes of one degree share their odds. Beyond mostClasses distinct degrees, so do
	// those of nearly the same degree, which bounds the work of the fit.
	mostClasses = 300
	// The fit ends when no degree is off by more than tolerance of its standard deviation.
	// A node that is tied to all others needs infinite odds, so it also ends after mostRounds.
	tolerance, mostRounds = 0.005, 60
)

// view is one layer of a network, or the sum of them all, with its null model. It takes an
// undirected edge for two directed ones, and a bipartite edge to lead from row to column.
type view struct {
	shape network.Shape
	edges iter.Seq[network.Edge]
	// roles has the nodes' classes as sources of edges, and then as targets.
	roles [2]classes
	// chances has that of an edge for each class of sources and each of targets.
	chances [][]float64
	// residuals is nil until the weights are needed.
	residuals *weightResiduals
}

// classes sorts nodes by their degree.
type classes struct {
	// of gives each node's class, or −1 if it has no edge.
	of []int32
	// nodes counts the nodes of each class, and degrees sums their degrees.
	nodes, degrees []float64
}

// viewOfSum is the view of a network's own edges, whose degrees need no counting.
func viewOfSum(net *network.Network) *view {
	out, in := make([]int32, net.Nodes), make([]int32, net.Nodes)
	for node := range int32(net.Nodes) {
		targets, _ := net.Edges.Out.Of(node)
		sources, _ := net.Edges.In.Of(node)
		switch {
		case net.Directed:
			out[node], in[node] = int32(len(targets)), int32(len(sources))
		case !net.Bipartite():
			out[node], in[node] = int32(len(targets)), int32(len(targets))
		case int(node) < net.Rows:
			out[node] = int32(len(targets))
		default:
			in[node] = int32(len(targets))
		}
	}
	return newView(net.Shape, net.Edges.All(), out, in)
}

func viewOfLayer(shape network.Shape, edges []network.Edge) *view {
	out := make([]int32, shape.Nodes)
	in := out
	if shape.Directed || shape.Bipartite() {
		in = make([]int32, shape.Nodes)
	}
	for e := range withoutLoops(slices.Values(edges)) {
		out[e.From]++
		in[e.To]++
	}
	return newView(shape, slices.Values(edges), out, in)
}

// newView fits the null model to some edges, given each node's degree as a source and as a target.
func newView(shape network.Shape, edges iter.Seq[network.Edge], out, in []int32) *view {
	v := &view{shape: shape, edges: withoutLoops(edges), roles: [2]classes{classify(out), classify(in)}}
	v.fit()
	return v
}

func withoutLoops(edges iter.Seq[network.Edge]) iter.Seq[network.Edge] {
	return func(yield func(network.Edge) bool) {
		for e := range edges {
			if e.From != e.To && !yield(e) {
				return
			}
		}
	}
}

func (v *view) symmetric() bool { return !v.shape.Directed && !v.shape.Bipartite() }

func classify(degrees []int32) classes {
	classOf := make([]int32, slices.Max(degrees)+1)
	for _, degree := range degrees {
		classOf[degree] = 1
	}
	var distinct []int
	for degree, present := range classOf {
		if degree > 0 && present == 1 {
			distinct = append(distinct, degree)
		}
	}
	count := math.MaxInt
	for width := 1e-3; count > mostClasses; width *= 1.3 {
		count = 0
		top := 0.0
		for _, degree := range distinct {
			if float64(degree) > top {
				count, top = count+1, float64(degree)*(1+width)
			}
			classOf[degree] = int32(count - 1)
		}
	}
	classOf[0] = -1
	c := classes{of: make([]int32, len(degrees)), nodes: make([]float64, count), degrees: make([]float64, count)}
	for node, degree := range degrees {
		if c.of[node] = classOf[degree]; degree > 0 {
			c.nodes[c.of[node]]++
			c.degrees[c.of[node]] += float64(degree)
		}
	}
	return c
}

// fit finds the odds under which every class expects its degrees, by Newton steps on the
// sources' and the targets' log odds in turn.
func (v *view) fit() {
	sources, targets := v.roles[0], v.roles[1]
	pairs := [2][][]float64{matrix(len(sources.nodes), len(targets.nodes)), matrix(len(targets.nodes), len(sources.nodes))}
	for c, m := range sources.nodes {
		for d, n := range targets.nodes {
			pairs[0][c][d], pairs[1][d][c] = m*n, m*n
		}
	}
	for node, c := range sources.of {
		if d := targets.of[node]; c >= 0 && d >= 0 {
			pairs[0][c][d]--
			pairs[1][d][c]--
		}
	}
	var odds [2][]float64
	for role, own := range v.roles {
		odds[role] = floats.DivTo(make([]float64, len(own.nodes)), own.degrees, own.nodes)
		floats.Scale(1/math.Sqrt(floats.Sum(own.degrees)), odds[role])
	}
	for round, worst := 0, math.Inf(1); round < mostRounds && worst > tolerance; round++ {
		worst = 0
		for role, own := range v.roles {
			for c, observed := range own.degrees {
				worst = max(worst, newtonStep(&odds[role][c], odds[1-role], pairs[role][c], observed))
			}
		}
	}
	v.chances = pairs[0]
	for c, x := range odds[0] {
		for d, y := range odds[1] {
			v.chances[c][d] = x * y / (1 + x*y)
		}
	}
}

// newtonStep moves the odds of a class towards its observed sum of degrees, given its pairs with
// each of the other classes. It returns how many standard deviations it was off.
func newtonStep(odds *float64, others, pairs []float64, observed float64) float64 {
	mean, variance := 0.0, 0.0
	for d, y := range others {
		gap := 1 / (1 + *odds*y)
		mean += pairs[d] * (1 - gap)
		variance += pairs[d] * (1 - gap) * gap
	}
	if variance < tolerance*tolerance && math.Abs(observed-mean) < tolerance {
		return 0
	}
	*odds *= math.Exp(min(max((observed-mean)/variance, -1), 1))
	return math.Abs(observed-mean) / math.Sqrt(variance)
}

func matrix(rows, columns int) [][]float64 {
	m := make([][]float64, rows)
	for r := range m {
		m[r] = make([]float64, columns)
	}
	return m
}

// expect sums, over the pairs of each block, their chances of an edge and the squares of those.
func (v *view) expect(p partition) (means, squares [][]float64) {
	var members [2][][]float64
	for role, own := range v.roles {
		members[role] = matrix(p.clusters, len(own.nodes))
		for node, class := range own.of {
			if class >= 0 {
				members[role][p.labels[node]][class]++
			}
		}
	}
	means, squares = matrix(p.clusters, p.clusters), matrix(p.clusters, p.clusters)
	for r, sources := range members[0] {
		toClass := matrix(2, len(v.roles[1].nodes))
		for c, count := range sources {
			for d := 0; count > 0 && d < len(toClass[0]); d++ {
				chance := v.chances[c][d]
				toClass[0][d] += count * chance
				toClass[1][d] += count * chance * chance
			}
		}
		for s, targets := range members[1] {
			means[r][s], squares[r][s] = floats.Dot(toClass[0], targets), floats.Dot(toClass[1], targets)
		}
	}
	for node, r := range p.labels {
		if c, d := v.roles[0].of[node], v.roles[1].of[node]; c >= 0 && d >= 0 {
			means[r][r] -= v.chances[c][d]
			squares[r][r] -= v.chances[c][d] * v.chances[c][d]
		}
	}
	return means, squares
}
