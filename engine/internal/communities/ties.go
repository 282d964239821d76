package communities

import (
	"iter"
	"math"
	"slices"

	"github.com/blocklab-sbm/blocklab/engine/internal/machine"
	"github.com/blocklab-sbm/blocklab/engine/network"
)

// ties yields the pairs of one layer that have a weight, each once.
type ties = iter.Seq[network.Edge]

// setTies turns a network's edges into the model's data, in which neither the unit of
// the weights nor their outliers matter:
//
//	u = log(1 + w / median of w),   x = u/φ
//
// The graph holds u/log 2, which is 1 if all weights are equal, and t.unit does the rest.
func (t *Target) setTies(net *network.Network, ignoreWeights bool) {
	layers := make([]ties, net.LayerCount())
	t.layers = make([]layer, len(layers))
	for at := range layers {
		layers[at] = undirected(net, at, ignoreWeights)
	}
	if !net.Layered() && !net.Directed && net.Edges.Out.Start != nil && (ignoreWeights || net.Edges.Out.Weight == nil) {
		// The network's own rows serve, which on a large one saves most of the memory.
		t.graph = &graph{Adjacency: network.Adjacency{Start: net.Edges.Out.Start, To: net.Edges.Out.To}}
		t.layers[0].edges = float64(net.Edges.Count())
	} else {
		t.countEdges(net)
		t.median = compress(layers)
		t.listTies(layers, t.median > 0, net.Layered())
	}
	t.graph.strength = machine.Large[float64](t.nodes)
	for node := range int32(t.nodes) {
		to, weights := t.graph.Of(node)
		if weights == nil {
			t.graph.strength[node] = float64(len(to))
		}
		for _, w := range weights {
			t.graph.strength[node] += w
		}
	}
	t.scale(layers)
}

func (t *Target) countEdges(net *network.Network) {
	for at := range t.layers {
		for e := range net.EdgesIn(at) {
			if e.From != e.To {
				t.layers[at].edges++
			}
		}
	}
}

// undirected drops a layer's loops, and sums the two directions of each pair.
func undirected(net *network.Network, layer int, ignoreWeights bool) ties {
	weightOf := net.Edges.Weight
	if net.Layered() {
		weightOf = net.Layers[layer].Weight
	}
	return func(yield func(network.Edge) bool) {
		for e := range net.EdgesIn(layer) {
			back := 0.0
			if net.Directed {
				back = weightOf(e.To, e.From)
			}
			if e.From == e.To || e.From > e.To && back != 0 {
				continue
			}
			if ignoreWeights {
				e.Weight = 1
				if back != 0 {
					back = 1
				}
			}
			e.Weight = min(e.Weight+back, math.MaxFloat64)
			if !yield(e) {
				return
			}
		}
	}
}

// compress replaces each layer by one with the weights u/log 2, and returns the median of
// the weights, or 0 if they are all equal.
func compress(layers []ties) (median float64) {
	lists := make([][]network.Edge, len(layers))
	var weights []float64
	for at, layer := range layers {
		lists[at] = slices.Collect(layer)
		layers[at] = slices.Values(lists[at])
		for _, e := range lists[at] {
			weights = append(weights, e.Weight)
		}
	}
	if len(weights) == 0 {
		return 0
	}
	slices.Sort(weights)
	low, high := weights[(len(weights)-1)/2], weights[len(weights)/2]
	median = low + (high-low)/2

	// On a grid of this step, a float64 holds any sum of strengths exactly.
	_, exponent := math.Frexp(2 * float64(len(weights)) * compressed(weights[len(weights)-1], median))
	step := math.Ldexp(1, exponent-51)
	weighted := weights[0] != weights[len(weights)-1]
	for _, list := range lists {
		for at := range list {
			if e := &list[at]; weighted {
				e.Weight = max(math.Round(compressed(e.Weight, median)/step), 1) * step
			} else {
				e.Weight = 1
			}
		}
	}
	if !weighted {
		return 0
	}
	return median
}

func compressed(weight, median float64) float64 {
	return math.Log1p(min(weight/median, math.MaxFloat64)) / math.Ln2
}

// listTies builds the graph's rows by a counting sort.
func (t *Target) listTies(layers []ties, weighted, layered bool) {
	rows := network.Adjacency{Start: make([]int, t.nodes+1)}
	for _, layer := range layers {
		for e := range layer {
			rows.Start[e.From+1]++
			rows.Start[e.To+1]++
		}
	}
	for node := range t.nodes {
		rows.Start[node+1] += rows.Start[node]
	}
	rows.To = make([]int32, rows.Start[t.nodes])
	if weighted {
		rows.Weight = make([]float64, len(rows.To))
	}
	if layered {
		t.layerOf = make([]int32, len(rows.To))
	}
	next := slices.Clone(rows.Start)
	for l, layer := range layers {
		for e := range layer {
			for _, ends := range [2][2]int32{{e.From, e.To}, {e.To, e.From}} {
				at := next[ends[0]]
				next[ends[0]]++
				rows.To[at] = ends[1]
				if weighted {
					rows.Weight[at] = e.Weight
				}
				if layered {
					t.layerOf[at] = int32(l)
				}
			}
		}
	}
	t.graph = &graph{Adjacency: rows}
}

// scale sets the totals, and the unit 1/φ. Here φ is the quasi-Poisson dispersion of
// the weights about the means μ_ij that the strengths alone give:
//
//	φ = max(Σ (u_ij − μ_ij)², Σ u_ij²/N) / Σ u_ij
//
// The sums run over all pairs and layers. Expanding the square leaves sums over the ties
// and over the nodes.
func (t *Target) scale(layers []ties) {
	var residual, squares float64
	strength := t.graph.strength
	if len(layers) > 1 {
		strength = make([]float64, t.nodes)
	}
	for at, layer := range layers {
		var total, own, cross, rows, rest float64
		if len(layers) > 1 {
			total, own, cross, rows, rest = layerSums(layer, strength, t.shape.Rows)
		} else {
			total, own, cross = t.graph.sums()
			rows, rest = sumOfSquares(strength[:t.shape.Rows]), sumOfSquares(strength[t.shape.Rows:])
		}
		if total == 0 {
			continue
		}
		rows, rest = rows/total, rest/total
		if t.shape.Bipartite() { // μ_ij = k_i k_j/W, for rows by columns
			residual += own - 2*cross/total + rows*rest
		} else { // μ_ij = k_i k_j/2W, for half of the whole matrix
			residual += own - cross/total + rest*rest/8
		}
		t.layers[at].total, t.total, squares = total, t.total+total, squares+own
	}
	nodes := t.nodes
	if t.visits != nil {
		nodes = t.visits.Source.Nodes
	}
	if t.total > 0 {
		t.unit = t.total / max(residual, squares/float64(nodes))
	}
}

// layerSums returns Σ u, Σ u² and Σ u k_i k_j over a layer's ties, and Σ k² over its rows and
// over its other nodes. It looks at no node that the layer lacks, and leaves the strengths zero.
func layerSums(layer ties, strength []float64, rowCount int) (total, own, cross, rows, rest float64) {
	for e := range layer {
		strength[e.From] += e.Weight
		strength[e.To] += e.Weight
	}
	for e := range layer {
		total, own, cross = total+e.Weight, own+e.Weight*e.Weight, cross+e.Weight*strength[e.From]*strength[e.To]
	}
	for e := range layer {
		for _, node := range [2]int32{e.From, e.To} {
			if square := strength[node] * strength[node]; int(node) < rowCount {
				rows += square
			} else {
				rest += square
			}
			strength[node] = 0
		}
	}
	return total, own, cross, rows, rest
}

// sums is the first three of layerSums for a graph's rows, and on a large one many times as quick.
func (g *graph) sums() (total, own, cross float64) {
	for node, strength := range g.strength {
		to, weights := g.Of(int32(node))
		beyond := 0.0
		for at, other := range to {
			w := weightAt(weights, at)
			own, beyond = own+w*w, beyond+w*g.strength[other]
		}
		total, cross = total+strength, cross+strength*beyond
	}
	return total / 2, own / 2, cross / 2 // each tie is in two rows
}

func sumOfSquares(values []float64) (sum float64) {
	for _, x := range values {
		sum += x * x
	}
	return sum
}
