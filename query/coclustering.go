package query

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/query/internal/labeling"
)

// MaxMatrixNodes is the most nodes that Coclustering makes a matrix of.
const MaxMatrixNodes = 5000

// ErrMatrixTooLarge is returned, before any state is read, for a matrix of
// more than MaxMatrixNodes.
var ErrMatrixTooLarge = errors.New("the co-clustering matrix is too large")

// Coclustering gives, for each two of some nodes, the probability that they
// share a cluster.
type Coclustering struct {
	Nodes    []int32
	Matrix   [][]float64
	Warnings []string
}

// Pair is two nodes and the probability that they share a cluster.
type Pair struct {
	A, B        int32
	Probability float64
}

// PairList is part of the co-clustering matrix.
type PairList struct {
	Pairs    []Pair
	Warnings []string
}

// Coclustering returns the matrix for the given distinct nodes, or for all if
// nodes is nil.
func (p Posterior) Coclustering(nodes []int32) (*Coclustering, error) {
	if nodes == nil {
		nodes = nodeRange(0, p.Model.Network().Nodes)
	}
	if len(nodes) > MaxMatrixNodes {
		return nil, fmt.Errorf("%w: %d nodes, and the limit is %d", ErrMatrixTooLarge, len(nodes), MaxMatrixNodes)
	}
	c, err := p.census()
	if err != nil {
		return nil, err
	}
	counts := make([]uint32, len(nodes)*len(nodes))
	if err := p.countTogether(nodes, nodes, counts); err != nil {
		return nil, err
	}
	result := &Coclustering{Nodes: nodes, Matrix: make([][]float64, len(nodes)), Warnings: c.warnings}
	for i := range nodes {
		result.Matrix[i] = make([]float64, len(nodes))
		for j, count := range counts[i*len(nodes):][:len(nodes)] {
			result.Matrix[i][j] = float64(count) / float64(c.draws)
		}
	}
	return result, nil
}

// Companions pairs a node with every other that ever shares its cluster, the
// likeliest first.
func (p Posterior) Companions(node int32) (*PairList, error) {
	c, err := p.census()
	if err != nil {
		return nil, err
	}
	counts := make([]uint32, p.Model.Network().Nodes)
	if err := p.countTogether([]int32{node}, nodeRange(0, len(counts)), counts); err != nil {
		return nil, err
	}
	list := &PairList{Warnings: c.warnings}
	for other, count := range counts {
		if count > 0 && int32(other) != node {
			list.Pairs = append(list.Pairs, Pair{node, int32(other), float64(count) / float64(c.draws)})
		}
	}
	slices.SortStableFunc(list.Pairs, func(a, b Pair) int { return cmp.Compare(b.Probability, a.Probability) })
	return list, nil
}

// Together returns the given pairs, in order, with their probabilities set.
func (p Posterior) Together(pairs []Pair) (*PairList, error) {
	c, err := p.census()
	if err != nil {
		return nil, err
	}
	touching := map[int32][]int{}
	for at, pair := range pairs {
		touching[pair.A] = append(touching[pair.A], at)
		touching[pair.B] = append(touching[pair.B], at)
	}
	counts, together, now := make([]int, len(pairs)), make([]bool, len(pairs)), 0
	// As in a panel, a pair's count is offset by the time when it came together.
	update := func(at int, shared bool) {
		if shared && !together[at] {
			counts[at] -= now
		} else if !shared && together[at] {
			counts[at] += now
		}
		together[at] = shared
	}
	err = p.eachChange(func(labels, changed []int32) {
		for _, node := range changed {
			for _, at := range touching[node] {
				update(at, labels[pairs[at].A] == labels[pairs[at].B])
			}
		}
		now++
	})
	if err != nil {
		return nil, err
	}
	list := &PairList{Pairs: slices.Clone(pairs), Warnings: c.warnings}
	for at := range pairs {
		update(at, false)
		list.Pairs[at].Probability = float64(counts[at]) / float64(c.draws)
	}
	return list, nil
}

func nodeRange(first, end int) []int32 {
	nodes := make([]int32, end-first)
	for i := range nodes {
		nodes[i] = int32(first + i)
	}
	return nodes
}

// eachChange visits every state at the posterior's level, with the nodes that may
// have changed since the last: all of them, at the start of a chain.
func (p Posterior) eachChange(visit func(labels, changed []int32)) error {
	all, lifter := nodeRange(0, p.Model.Network().Nodes), p.lifter()
	return p.each(func(s *model.State) {
		s = lifter.lift(s)
		if s.Fresh {
			visit(s.Labels, all)
		} else {
			visit(s.Labels, s.Changed)
		}
	})
}

// countTogether sets counts, a matrix of rows by columns, to the number of
// states in which the two nodes share a cluster.
//
// A pair's count has the time taken off when the two come together, and added
// when they part. So a state costs only the clusters of the nodes that moved.
func (p Posterior) countTogether(rows, columns []int32, counts []uint32) error {
	clear(counts)
	nodes := p.Model.Network().Nodes
	down, across := newPanel(rows, nodes, len(columns)), newPanel(columns, nodes, 1)
	now := uint32(0)
	err := p.eachChange(func(labels, changed []int32) {
		if now == 0 {
			down.start(labels)
			across.start(labels)
			changed = nil
		}
		for _, node := range changed {
			down.move(node, labels[node], across, counts, now)
			across.move(node, labels[node], down, counts, now)
		}
		now++
	})
	if err != nil {
		return err
	}
	for row := range int32(len(rows)) {
		down.add(row, across, counts, now)
	}
	return nil
}

// panel is the nodes along one edge of a matrix of counts.
type panel struct {
	nodes  []int32
	place  []int32 // by node: its index in nodes, or -1
	stride int     // between the counts of neighbouring places
	groups *labeling.Groups
}

func newPanel(nodes []int32, all, stride int) *panel {
	p := &panel{nodes: nodes, place: slices.Repeat([]int32{-1}, all), stride: stride}
	for at, node := range nodes {
		p.place[node] = int32(at)
	}
	return p
}

func (p *panel) start(labels []int32) {
	own := make([]int32, len(p.nodes))
	for at, node := range p.nodes {
		own[at] = labels[node]
	}
	p.groups = labeling.NewGroups(own, len(labels))
}

func (p *panel) move(node, label int32, other *panel, counts []uint32, now uint32) {
	if at := p.place[node]; at >= 0 && p.groups.Label(at) != label {
		p.add(at, other, counts, now)
		p.groups.Move(at, label)
		p.add(at, other, counts, -now)
	}
}

// add adds to the counts of one place with all of the other panel in its cluster.
func (p *panel) add(at int32, other *panel, counts []uint32, amount uint32) {
	line := counts[int(at)*p.stride:]
	for _, member := range other.groups.Members(p.groups.Label(at)) {
		line[int(member)*other.stride] += amount
	}
}
