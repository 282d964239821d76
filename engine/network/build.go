package network

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/blocklab-sbm/blocklab/engine/internal/machine"
	"github.com/blocklab-sbm/blocklab/engine/parallel"
)

// New builds a network whose nodes are named by their numbers. Each pair may
// be listed once; an edge of weight 0 is left out.
func New(shape Shape, edges []Edge) (*Network, error) {
	set, err := NewPairSet(shape, edges)
	if err != nil {
		return nil, err
	}
	n := &Network{Shape: shape, Names: make([]string, shape.Nodes), Edges: set}
	for i := range n.Names {
		n.Names[i] = strconv.Itoa(i)
	}
	n.Weighted = slices.ContainsFunc(edges, func(e Edge) bool { return e.Weight != 0 && e.Weight != 1 })
	return n, nil
}

// NewPairSet compresses a list of distinct pairs; one of weight 0 is left out.
func NewPairSet(shape Shape, pairs []Edge) (PairSet, error) {
	var loop []float64
	list := List{From: make([]int32, 0, len(pairs)), To: make([]int32, 0, len(pairs))}
	for _, e := range pairs {
		if err := shape.admit(e); err != nil {
			return PairSet{}, err
		}
		switch {
		case e.Weight == 0:
		case e.From == e.To:
			if loop == nil {
				loop = make([]float64, shape.Nodes)
			}
			if loop[e.From] != 0 {
				return PairSet{}, fmt.Errorf("pair %d-%d is listed twice", e.From, e.To)
			}
			loop[e.From] = e.Weight
		case shape.Directed || e.From < e.To:
			list.Add(e.From, e.To, e.Weight)
		default:
			list.Add(e.To, e.From, e.Weight)
		}
	}
	rows := Compress(shape.Nodes, []List{list})
	for i := range int32(shape.Nodes) {
		to, _ := rows.Of(i)
		for at := 1; at < len(to); at++ {
			if to[at] == to[at-1] {
				return PairSet{}, fmt.Errorf("pair %d-%d is listed twice", i, to[at])
			}
		}
	}
	return FromRows(shape, rows, loop), nil
}

// FromRows completes a set from rows that list each pair once: by its source,
// or in an undirected network by its lower end. It checks nothing, and the set
// may share the storage of rows and loop.
func FromRows(shape Shape, rows Adjacency, loop []float64) PairSet {
	if rows.Start == nil {
		return PairSet{Loop: loop}
	}
	back := rows.Transpose()
	if shape.Directed {
		return PairSet{Out: rows, In: back, Loop: loop}
	}
	both := Adjacency{Start: make([]int, len(rows.Start)), To: machine.Large[int32](2 * len(rows.To))}
	if rows.Weight != nil {
		both.Weight = make([]float64, len(both.To))
	}
	both.Start[shape.Nodes] = len(both.To)
	cuts := rows.cuts(workersFor(len(rows.To), shape.Nodes))
	parallel.For(len(cuts)-1, len(cuts)-1, func(_, w int) {
		for i := cuts[w]; i < cuts[w+1]; i++ {
			at := rows.Start[i] + back.Start[i]
			both.Start[i] = at
			at = both.copyRow(at, &back, i)
			both.copyRow(at, &rows, i)
		}
	})
	return PairSet{Out: both, Loop: loop}
}

// copyRow writes row i of src at position at, and returns where it ends.
func (a *Adjacency) copyRow(at int, src *Adjacency, i int32) int {
	to, weight := src.Of(i)
	if weight != nil {
		copy(a.Weight[at:], weight)
	}
	return at + copy(a.To[at:], to)
}

func (s Shape) admit(e Edge) error {
	switch {
	case min(e.From, e.To) < 0 || int(max(e.From, e.To)) >= s.Nodes:
		return fmt.Errorf("pair %d-%d is outside the %d nodes", e.From, e.To, s.Nodes)
	case math.IsNaN(e.Weight) || math.IsInf(e.Weight, 0):
		return fmt.Errorf("pair %d-%d has the weight %v", e.From, e.To, e.Weight)
	case s.Bipartite() && (int(e.From) < s.Rows) == (int(e.To) < s.Rows):
		return fmt.Errorf("pair %d-%d lies on one side of a bipartite network", e.From, e.To)
	case e.From == e.To && !s.SelfLoops:
		return fmt.Errorf("node %d has a loop in a network without self-loops", e.From)
	}
	return nil
}
