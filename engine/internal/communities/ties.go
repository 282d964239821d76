package communities

import (
	"iter"
	"math"
	"runtime"
	"slices"

	"github.com/blocklab-sbm/blocklab/engine/internal/machine"
	"github.com/blocklab-sbm/blocklab/engine/network"
	"github.com/blocklab-sbm/blocklab/engine/parallel"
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
	// Step 1: list each node's ties, with the weights w.
	t.layers = make([]layer, net.LayerCount())
	var layers []ties
	var rows network.Adjacency
	shared := false
	switch {
	case net.Layered():
		for at, layer := range net.Layers {
			layers = append(layers, undirected(layer, net.Directed, ignoreWeights))
			for _, e := range layer.Edges {
				t.layers[at].edges += float64(oneIf(e.From != e.To))
			}
		}
		rows, t.layerOf = rowsOfLayers(t.nodes, layers)
	case net.Directed || net.Edges.Out.Start == nil:
		rows, t.layers[0].edges = rowsOfBothDirections(net, ignoreWeights), float64(net.Edges.Count())
	default: // The network's own rows serve, which on a large one saves most of the memory.
		rows, t.layers[0].edges, shared = net.Edges.Out, float64(net.Edges.Count()), true
		if ignoreWeights {
			rows.Weight = nil
		}
	}

	// Step 2: replace w by u/log 2.
	c := newCompression(rows.Weight)
	rows.Weight, t.median = c.applyToAll(rows.Weight, !shared), c.median
	for at := range layers {
		layers[at] = c.applyTo(layers[at])
	}

	// Step 3: sum the strengths, and find φ.
	t.graph = &graph{Adjacency: rows, strength: machine.Large[float64](t.nodes)}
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

// pairWeight is that of a pair with these weights in its two directions, of which one may be 0.
func pairWeight(forth, back float64, ignoreWeights bool) float64 {
	if ignoreWeights {
		return float64(oneIf(forth != 0) + oneIf(back != 0))
	}
	return min(forth+back, math.MaxFloat64)
}

// undirected drops a layer's loops, and sums the two directions of each pair.
func undirected(layer network.Layer, directed, ignoreWeights bool) ties {
	return func(yield func(network.Edge) bool) {
		for _, e := range layer.Edges {
			back := 0.0
			if directed {
				back = layer.Weight(e.To, e.From)
			}
			if e.From == e.To || e.From > e.To && back != 0 {
				continue
			}
			if e.Weight = pairWeight(e.Weight, back, ignoreWeights); !yield(e) {
				return
			}
		}
	}
}

// rowsOfLayers lists the ties of all layers by a counting sort, and beside each its layer.
func rowsOfLayers(nodes int, layers []ties) (rows network.Adjacency, layerOf []int32) {
	rows.Start = make([]int, nodes+1)
	for _, layer := range layers {
		for e := range layer {
			rows.Start[e.From+1]++
			rows.Start[e.To+1]++
		}
	}
	accumulate(rows.Start)
	entries := rows.Start[nodes]
	rows.To, rows.Weight, layerOf = machine.Large[int32](entries), machine.Large[float64](entries), machine.Large[int32](entries)
	next := slices.Clone(rows.Start)
	for l, layer := range layers {
		for e := range layer {
			for _, pair := range [2][2]int32{{e.From, e.To}, {e.To, e.From}} {
				at := next[pair[0]]
				next[pair[0]]++
				rows.To[at], rows.Weight[at], layerOf[at] = pair[1], e.Weight, int32(l)
			}
		}
	}
	return rows, layerOf
}

// accumulate turns counts into their running totals.
func accumulate(counts []int) {
	for at := 1; at < len(counts); at++ {
		counts[at] += counts[at-1]
	}
}

// rowsOfBothDirections merges each node's rows of targets and of sources. Both are sorted, so
// this reads and writes memory in order.
func rowsOfBothDirections(net *network.Network, ignoreWeights bool) network.Adjacency {
	merge := func(node int32, visit func(other int32, weight float64)) {
		targets, outWeights := net.Edges.Out.Of(node)
		sources, inWeights := net.Edges.In.Of(node)
		for out, in := 0, 0; out < len(targets) || in < len(sources); {
			other, forth, back := min(nodeAt(targets, out), nodeAt(sources, in)), 0.0, 0.0
			if nodeAt(targets, out) == other {
				forth, out = weightAt(outWeights, out), out+1
			}
			if nodeAt(sources, in) == other {
				back, in = weightAt(inWeights, in), in+1
			}
			visit(other, pairWeight(forth, back, ignoreWeights))
		}
	}
	rows := network.Adjacency{Start: make([]int, net.Nodes+1)}
	inRanges(net.Nodes, func(first, end int) {
		for node := first; node < end; node++ {
			merge(int32(node), func(int32, float64) { rows.Start[node+1]++ })
		}
	})
	accumulate(rows.Start)
	rows.To, rows.Weight = machine.Large[int32](rows.Start[net.Nodes]), machine.Large[float64](rows.Start[net.Nodes])
	inRanges(net.Nodes, func(first, end int) {
		at := rows.Start[first]
		for node := first; node < end; node++ {
			merge(int32(node), func(other int32, weight float64) { rows.To[at], rows.Weight[at], at = other, weight, at+1 })
		}
	})
	return rows
}

// nodeAt returns one of a sorted row's nodes. Past the end it is above every node.
func nodeAt(row []int32, at int) int32 {
	if at < len(row) {
		return row[at]
	}
	return math.MaxInt32
}

// inRanges shares out the numbers below a length among the cores.
func inRanges(length int, do func(first, end int)) {
	const rangeLength = 1 << 16 // long enough to be worth handing over
	parallel.For(runtime.GOMAXPROCS(0), (length+rangeLength-1)/rangeLength, func(_, at int) {
		do(at*rangeLength, min((at+1)*rangeLength, length))
	})
}
