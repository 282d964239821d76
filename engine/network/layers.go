package network

import (
	"cmp"
	"fmt"
	"iter"
	"math"
	"slices"
)

// MaxLayers is the most layers that a network may have. Answers list every
// block of every layer, and past this nobody could read or wait for them.
const MaxLayers = 10_000

// Layer is one kind of tie, or one stretch of time. Its lists are sorted by
// source and then target, with From ≤ To in an undirected network. They take
// no room for a node that the layer leaves out.
type Layer struct {
	// Name is unique among the layers.
	Name string
	// Step places a stretch of time: it starts so many widths after the first.
	Step int64
	// Edges holds the pairs with a non-zero weight, loops too.
	Edges []Edge
	// Missing holds the pairs that were not observed in this layer, besides
	// those that the network misses in all. Their weights are 1.
	Missing []Edge
}

// Weight returns the weight of a pair in the layer, 0 if it is no edge. The
// ends of an undirected pair must be in order.
func (l *Layer) Weight(from, to int32) float64 {
	at, found := slices.BinarySearchFunc(l.Edges, Edge{From: from, To: to}, comparePairs)
	if !found {
		return 0
	}
	return l.Edges[at].Weight
}

// Misses reports whether Missing lists a pair, given as to Weight.
func (l *Layer) Misses(from, to int32) bool {
	_, found := slices.BinarySearchFunc(l.Missing, Edge{From: from, To: to}, comparePairs)
	return found
}

func comparePairs(a, b Edge) int { return cmp.Or(cmp.Compare(a.From, b.From), cmp.Compare(a.To, b.To)) }

// Layered reports whether the network has layers.
func (n *Network) Layered() bool { return len(n.Layers) > 0 }

// WithLayers returns the network with these layers in place of its edges. It
// takes the layers over and sorts their lists, which may come in any order but
// hold a pair once. An edge of weight 0 is left out.
func (n *Network) WithLayers(layers []Layer, timed bool) (*Network, error) {
	if len(layers) == 0 || len(layers) > MaxLayers {
		return nil, fmt.Errorf("there are %d layers, and a network may have from 1 to %d", len(layers), MaxLayers)
	}
	named := make(map[string]bool, len(layers))
	for at := range layers {
		layer := &layers[at]
		if named[layer.Name] {
			return nil, fmt.Errorf("two layers are named %q", layer.Name)
		}
		named[layer.Name] = true
		if err := n.tidy(layer); err != nil {
			return nil, fmt.Errorf("layer %q: %w", layer.Name, err)
		}
	}
	layered := *n
	layered.Layers, layered.Timed = layers, timed
	layered.sumLayers()
	return &layered, nil
}

// tidy sorts and checks a layer's lists.
func (n *Network) tidy(layer *Layer) error {
	if layer.Step < 0 {
		return fmt.Errorf("its step is %d, but steps count from 0", layer.Step)
	}
	layer.Edges = slices.DeleteFunc(layer.Edges, func(e Edge) bool { return e.Weight == 0 })
	for at := range layer.Missing {
		layer.Missing[at].Weight = 1
	}
	for _, pairs := range [][]Edge{layer.Edges, layer.Missing} {
		if err := n.sortPairs(pairs); err != nil {
			return err
		}
	}
	layer.Missing = slices.DeleteFunc(layer.Missing, n.missesEverywhere)
	for _, e := range layer.Edges {
		if n.missesEverywhere(e) || layer.Misses(e.From, e.To) {
			return fmt.Errorf("pair %d-%d is both an edge and unobserved", e.From, e.To)
		}
	}
	return nil
}

func (n *Network) missesEverywhere(e Edge) bool {
	_, silent := slices.BinarySearch(n.Silent, e.From)
	return silent || n.Missing.Weight(e.From, e.To) != 0
}

func (s Shape) sortPairs(pairs []Edge) error {
	for at, e := range pairs {
		if err := s.admit(e); err != nil {
			return err
		}
		if !s.Directed && e.From > e.To {
			pairs[at].From, pairs[at].To = e.To, e.From
		}
	}
	slices.SortFunc(pairs, comparePairs)
	for at := 1; at < len(pairs); at++ {
		if e := pairs[at]; comparePairs(e, pairs[at-1]) == 0 {
			return fmt.Errorf("pair %d-%d is listed twice", e.From, e.To)
		}
	}
	return nil
}

// sumLayers sets Edges and Weighted from the layers. As without layers, weights
// that only count repeated lines are not the source's own.
func (n *Network) sumLayers() {
	signed, own := false, n.Categories == nil && (n.Weighted || !n.Summed)
	n.Weighted = false
	for e := range n.LayerEdges() {
		signed = signed || e.Weight < 0
		n.Weighted = n.Weighted || e.Weight != 1 && own
	}
	add := func(sum, w float64) float64 {
		switch {
		case n.Categories != nil:
			return cmp.Or(sum, w)
		case signed:
			return sum + 1
		}
		return min(sum+w, math.MaxFloat64)
	}
	var repeated List
	var loop []float64
	for e := range n.LayerEdges() {
		if e.From != e.To {
			repeated.Add(e.From, e.To, e.Weight)
			continue
		}
		if loop == nil {
			loop = make([]float64, n.Nodes)
		}
		loop[e.From] = add(loop[e.From], e.Weight)
	}
	rows := Compress(n.Nodes, []List{repeated})
	n.Edges = FromRows(n.Shape, rows.merged(add), loop)
}

// merged returns the rows with each neighbour once. Its weights are folded by
// add, from 0.
func (a *Adjacency) merged(add func(sum, w float64) float64) Adjacency {
	once := Adjacency{Start: make([]int, len(a.Start))}
	for i := range int32(len(a.Start) - 1) {
		to, weight := a.Of(i)
		for at, j := range to {
			if at == 0 || j != to[at-1] {
				once.To, once.Weight = append(once.To, j), append(once.Weight, 0)
			}
			sum := &once.Weight[len(once.Weight)-1]
			if weight == nil {
				*sum = add(*sum, 1)
			} else {
				*sum = add(*sum, weight[at])
			}
		}
		once.Start[i+1] = len(once.To)
	}
	if !slices.ContainsFunc(once.Weight, func(w float64) bool { return w != 1 }) {
		once.Weight = nil
	}
	return once
}

// WithoutLayers returns the summed network: the one whose edges are Edges.
func (n *Network) WithoutLayers() *Network {
	if !n.Layered() {
		return n
	}
	summed := *n
	summed.Layers, summed.Timed = nil, false
	summed.Summed = n.Summed || n.Categories == nil && n.LayerEdgeCount() > n.Edges.Count()+n.Edges.LoopCount()
	return &summed
}

// LayerEdges yields the edges of each layer in turn; without layers, Edges.
func (n *Network) LayerEdges() iter.Seq[Edge] {
	if !n.Layered() {
		return n.Edges.All()
	}
	return func(yield func(Edge) bool) {
		for at := range n.Layers {
			for _, e := range n.Layers[at].Edges {
				if !yield(e) {
					return
				}
			}
		}
	}
}

// LayerCount is the number of layers, or 1 if there are none.
func (n *Network) LayerCount() int { return max(len(n.Layers), 1) }

// LayerEdgeCount counts what LayerEdges yields.
func (n *Network) LayerEdgeCount() int {
	if !n.Layered() {
		return n.Edges.Count() + n.Edges.LoopCount()
	}
	count := 0
	for at := range n.Layers {
		count += len(n.Layers[at].Edges)
	}
	return count
}

// EdgeCount is LayerEdgeCount without the loops.
func (n *Network) EdgeCount() int {
	if !n.Layered() {
		return n.Edges.Count()
	}
	count := 0
	for e := range n.LayerEdges() {
		if e.From != e.To {
			count++
		}
	}
	return count
}

// Unobserved counts the pairs of which nothing is known, once in each layer.
func (n *Network) Unobserved() float64 {
	count := float64(n.Pairs()-n.ObservedPairs()) * float64(n.LayerCount())
	for at := range n.Layers {
		count += float64(len(n.Layers[at].Missing))
	}
	return count
}

// Observations counts the observed pairs, once in each layer.
func (n *Network) Observations() float64 {
	return float64(n.Pairs())*float64(n.LayerCount()) - n.Unobserved()
}

// EdgesIn yields the edges of a layer. A network without layers is layer 0.
func (n *Network) EdgesIn(layer int) iter.Seq[Edge] {
	if !n.Layered() {
		return n.Edges.All()
	}
	return slices.Values(n.Layers[layer].Edges)
}

// EdgeCountIn counts what EdgesIn yields.
func (n *Network) EdgeCountIn(layer int) int {
	if !n.Layered() {
		return n.LayerEdgeCount()
	}
	return len(n.Layers[layer].Edges)
}

// WeightIn returns the weight of the pair from i to j in a layer, as EdgesIn has them.
func (n *Network) WeightIn(layer int, i, j int32) float64 {
	switch {
	case !n.Layered():
		return n.Edges.Weight(i, j)
	case !n.Directed && i > j:
		return n.Layers[layer].Weight(j, i)
	}
	return n.Layers[layer].Weight(i, j)
}

// withPairs returns the layers with each pair replaced by what a function makes
// of it, or dropped. The functions must keep the pairs' order.
func withPairs(layers []Layer, edge, missing func(Edge) (Edge, bool)) []Layer {
	mapped := func(pairs []Edge, f func(Edge) (Edge, bool)) (kept []Edge) {
		for _, e := range pairs {
			if e, keep := f(e); keep {
				kept = append(kept, e)
			}
		}
		return kept
	}
	layers = slices.Clone(layers)
	for at := range layers {
		layers[at].Edges, layers[at].Missing = mapped(layers[at].Edges, edge), mapped(layers[at].Missing, missing)
	}
	return layers
}
