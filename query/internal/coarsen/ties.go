package coarsen

import (
	"math/bits"
	"slices"
	"sync"

	"github.com/blocklab-sbm/blocklab/engine/network"
)

// An edge's kind is its layer and the class of its weight. Classes are quantiles,
// so that neither the weights' unit nor their outliers matter.
const (
	// weightClasses tell strong ties from weak ones, and leave each enough edges.
	weightClasses = 4
	// mostKinds bounds the kinds. Of more layers, neighbouring ones are pooled, since
	// a block with an edge or two of each kind shows no pattern.
	mostKinds = 32
	// quantileSample is about how many weights the classes' bounds are taken from.
	quantileSample = 1 << 12
)

// Ties are a network's edges, by kind. Loops are left out. They are safe for
// concurrent use.
type Ties struct {
	rows int
	// directions lists each node's neighbours: in a directed network the targets, and
	// then the sources.
	directions []neighbours
	// kindBits is the width of a kind. In a directed network its lowest bit is the direction.
	kindBits uint
}

// neighbours is an adjacency list with a kind for each entry, or none if all are 0.
type neighbours struct {
	start []int
	to    []int32
	kind  []uint8
}

var tableOnce sync.Once

// NewTies prepares a network. Unless weighted, it ignores the weights. The nodes
// below rows, if any, are never grouped with the others.
func NewTies(net *network.Network, rows int, weighted bool) *Ties {
	tableOnce.Do(tabulate)
	t := &Ties{rows: rows}
	pools := min(net.LayerCount(), mostKinds)
	var bounds []float64
	if weighted {
		bounds = classBounds(net, max(mostKinds/pools, weightClasses))
		pools = min(pools, mostKinds/(len(bounds)+1))
	}
	classes := len(bounds) + 1
	kindOf := func(layer int, weight float64) uint8 {
		class, _ := slices.BinarySearch(bounds, weight)
		return uint8(layer*pools/net.LayerCount()*classes + class)
	}
	t.kindBits = uint(bits.Len(uint(pools*classes - 1)))
	t.directions = []neighbours{listNeighbours(net, 0, kindOf, t.kindBits > 0)}
	if net.Directed {
		t.directions = append(t.directions, listNeighbours(net, 1, kindOf, t.kindBits > 0))
		t.kindBits++
	}
	return t
}

// classBounds returns the greatest weight of each class but the last. Where there
// is room, each of a few distinct values is a class.
func classBounds(net *network.Network, room int) []float64 {
	var sample []float64
	seen, step := 0, net.LayerEdgeCount()/quantileSample+1
	for e := range net.LayerEdges() {
		if seen++; seen%step == 0 {
			sample = append(sample, e.Weight)
		}
	}
	if len(sample) == 0 {
		return nil
	}
	slices.Sort(sample)
	bounds := slices.Compact(slices.Clone(sample))
	if len(bounds) > room || len(bounds) > weightClasses && net.Categories == nil {
		bounds = quantiles(sample)
	}
	return bounds[:len(bounds)-1]
}

// quantiles cuts sorted weights into at most weightClasses, and returns the greatest
// of each. Weights piled at one value fill a class, and the rest share the others.
func quantiles(sorted []float64) (bounds []float64) {
	for left := weightClasses; len(sorted) > 0; left-- {
		bound := sorted[(len(sorted)-1)/left]
		if top := sorted[len(sorted)-1]; bound == top && sorted[0] < top && left > 1 {
			bound = sorted[slices.Index(sorted, top)-1]
		}
		bounds = append(bounds, bound)
		for len(sorted) > 0 && sorted[0] <= bound {
			sorted = sorted[1:]
		}
	}
	return bounds
}

// listNeighbours shares the network's own lists, unless it has layers.
func listNeighbours(net *network.Network, direction int, kindOf func(layer int, weight float64) uint8, kinds bool) neighbours {
	if !net.Layered() {
		own := []network.Adjacency{net.Edges.Out, net.Edges.In}[direction]
		list := neighbours{start: own.Start, to: own.To}
		for at := 0; kinds && at < len(own.Weight); at++ {
			list.kind = append(list.kind, kindOf(0, own.Weight[at]))
		}
		return list
	}
	eachEnd := func(visit func(from, to int32, kind uint8)) {
		for layer := range net.Layers {
			for _, e := range net.Layers[layer].Edges {
				if e.From != e.To && direction == 0 {
					visit(e.From, e.To, kindOf(layer, e.Weight))
				}
				if e.From != e.To && (direction == 1 || !net.Directed) {
					visit(e.To, e.From, kindOf(layer, e.Weight))
				}
			}
		}
	}
	list := neighbours{start: make([]int, net.Nodes+1)}
	eachEnd(func(from, _ int32, _ uint8) { list.start[from+1]++ })
	for node := range net.Nodes {
		list.start[node+1] += list.start[node]
	}
	next := slices.Clone(list.start)
	list.to, list.kind = make([]int32, next[net.Nodes]), make([]uint8, next[net.Nodes])
	eachEnd(func(from, to int32, kind uint8) {
		list.to[next[from]], list.kind[next[from]] = to, kind
		next[from]++
	})
	return list
}

// key names the ends of one kind that lead to a group. Masking the shifts spares the
// compiler a test of their range.
func (t *Ties) key(group, kind int32) int32 { return group<<(t.kindBits&31) | kind }

// split is the reverse of key.
func (t *Ties) split(key int32) (group, kind int32) {
	return key >> (t.kindBits & 31), key & (1<<(t.kindBits&31) - 1)
}

// reverse returns a kind as the edge's other end sees it.
func (t *Ties) reverse(kind int32) int32 { return kind ^ int32(len(t.directions)-1) }
