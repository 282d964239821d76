package query

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/engine/network"
	"github.com/blocklab-sbm/blocklab/query/internal/labeling"
)

// The states of a dynamic model label visits, and so do the answers from them. This file
// turns those into answers about nodes.

// ErrDynamic is returned by a query that the posterior of a dynamic model's nodes cannot serve.
var ErrDynamic = errors.New("the nodes of a dynamic run have no one partition to answer from")

// OfNodes returns the posterior of a dynamic model's nodes: those of one layer, or with
// AllLayers all of them. Its Model's network has those nodes and their edges.
//
// It serves Partition, Membership and, without the blocks, BlocksByLevel. Those are worked
// out on all visits, so a cluster has one Number in every layer. Over all layers a node is
// in its most frequent cluster, and its probabilities are the means over its visits. One
// layer also serves ConnectedPartition and the queries of co-clustering.
func (p Posterior) OfNodes(layer int) (Posterior, error) {
	v := p.Model.Visits()
	if v == nil || layer != AllLayers && (layer < 0 || layer >= len(v.Source.Layers)) {
		return p, errors.New("the model is not dynamic, or has no such layer")
	}
	view := &nodeView{ofVisits: p, cover: coverOf(v, layer)}
	net, states := v.Source, model.States(func(yield func(*model.State, error) bool) { yield(nil, ErrDynamic) })
	if layer != AllLayers {
		var err error
		if net, err = view.layerNetwork(layer); err != nil {
			return p, err
		}
		states = view.states
	}
	m, err := model.New(net, model.Spec{Family: model.Communities, Values: p.Model.Spec().Values})
	return Posterior{Model: m, States: states, nodes: view}, err
}

// OfVisits reverses OfNodes. It returns any other posterior as it is.
func (p Posterior) OfVisits() Posterior {
	if p.nodes != nil {
		return p.nodes.ofVisits
	}
	return p
}

// nodeView is what a posterior of nodes knows of the run behind it.
type nodeView struct {
	ofVisits Posterior
	cover
}

// cover has, for each node of a view, the first of its visits and one more than the last.
type cover [][2]int32

func coverOf(v *network.Visits, layer int) (c cover) {
	if layer == AllLayers {
		for node := range v.Source.Nodes {
			c = append(c, [2]int32{v.Start[node], v.Start[node+1]})
		}
		return c
	}
	for visit := range int32(len(v.Layer)) {
		if int(v.Layer[visit]) == layer {
			c = append(c, [2]int32{visit, visit + 1})
		}
	}
	return c
}

// layerNetwork returns a layer's edges, among the nodes that have one.
func (view *nodeView) layerNetwork(layer int) (*network.Network, error) {
	v, unfolded := view.ofVisits.Model.Visits(), view.ofVisits.Model.Network()
	place := func(visit int32) int32 {
		at, _ := slices.BinarySearchFunc(view.cover, visit, func(own [2]int32, visit int32) int { return cmp.Compare(own[0], visit) })
		return int32(at)
	}
	edges := slices.Clone(unfolded.Layers[layer].Edges)
	for at, e := range edges {
		edges[at].From, edges[at].To = place(e.From), place(e.To)
	}
	net, err := network.New(network.Shape{Nodes: len(view.cover), Rows: int(place(int32(unfolded.Rows))), Directed: unfolded.Directed}, edges)
	if err != nil {
		return nil, err
	}
	ofNodes := func(values []string) (own []string) {
		for _, visits := range view.cover {
			own = append(own, values[v.Node[visits[0]]])
		}
		return own
	}
	net.Names, net.Categories, net.Weighted = ofNodes(v.Source.Names), unfolded.Categories, unfolded.Weighted
	for _, a := range v.Source.Attributes {
		net.Attributes = append(net.Attributes, network.Attribute{Name: a.Name, Values: ofNodes(a.Values)})
	}
	return net, nil
}

// states yields those of one layer. The log joints stay those of all visits.
func (view *nodeView) states(yield func(*model.State, error) bool) {
	var lifter lifter
	// A label may be as high as the number of visits, but must be below that of the nodes.
	labels, numbers := make([]int32, len(view.cover)), map[int32]int32{}
	for s, err := range view.ofVisits.States {
		if err != nil {
			yield(nil, err)
			return
		}
		if len(numbers) > len(labels)/2 {
			clear(numbers)
		}
		for !view.renumber(s.Labels, numbers, labels) {
			clear(numbers)
		}
		_, count := labeling.Canonical(labels)
		if !yield(lifter.relabel(s, slices.Clone(labels), [2]int{count}), nil) {
			return
		}
	}
}

// renumber gives the nodes the numbers of their visits' labels, and new labels the next
// numbers. It reports whether those stay below the number of nodes.
func (c cover) renumber(ofVisits []int32, numbers map[int32]int32, labels []int32) bool {
	for node, visits := range c {
		number, known := numbers[ofVisits[visits[0]]]
		if !known {
			number = int32(len(numbers))
			numbers[ofVisits[visits[0]]] = number
		}
		labels[node] = number
	}
	return len(numbers) <= len(labels)
}

// partition returns the nodes' clusters in a partition of the visits. It also gives, for each
// of its clusters, the one of the visits that it is.
func (c cover) partition(ofVisits *Partition) (*Partition, []int32) {
	part := *ofVisits
	part.OfVisits, part.Labels = ofVisits, make([]int32, len(c))
	counts, sizes := make([]int, len(ofVisits.Sizes)), make([]int, len(ofVisits.Sizes))
	for node, visits := range c {
		own := ofVisits.Labels[visits[0]:visits[1]]
		if len(own) == 0 {
			part.Unplaced = append(part.Unplaced, int32(node))
			continue
		}
		commonest := own[0] // of equals, the one that got there last
		for _, k := range own {
			if counts[k]++; counts[k] >= counts[commonest] {
				commonest = k
			}
		}
		for _, k := range own {
			counts[k] = 0
		}
		part.Labels[node] = commonest
		sizes[commonest]++
	}
	var kept []int32
	placeOf := make([]int32, len(sizes))
	part.Sizes, part.Sides, part.EveryChain = nil, nil, nil
	for k, size := range sizes {
		if size > 0 {
			placeOf[k], kept = int32(len(kept)), append(kept, int32(k))
			part.Sizes, part.Sides, part.EveryChain = append(part.Sizes, size), append(part.Sides, ""), append(part.EveryChain, ofVisits.EveryChain[k])
		}
	}
	part.Labels, part.Numbering = through(part.Labels, placeOf), ofVisits.restricted(kept, len(sizes))
	return &part, kept
}

// restricted returns the numbering of some among so many clusters, which keep their numbers.
func (n Numbering) restricted(clusters []int32, among int) Numbering {
	own := Numbering{next: n.Number(among)}
	for _, k := range clusters {
		own.numbers = append(own.numbers, n.Number(int(k)))
	}
	return own
}

// membership averages that of the visits over each node's.
func (c cover) membership(ofVisits *Membership) *Membership {
	part, kept := c.partition(ofVisits.Partition)
	m := &Membership{
		Partition: part, Warnings: ofVisits.Warnings, Certainty: make([]float64, len(c)), MeanSizes: make([]float64, len(kept)),
		draws: ofVisits.draws, counts: make([][]columnCount, len(c)), cover: c,
	}
	columnOf := slices.Repeat([]int32{none}, len(ofVisits.MeanSizes))
	for column, k := range kept {
		columnOf[k] = int32(column)
	}
	for node, visits := range c {
		for _, own := range slices.Concat(ofVisits.counts[visits[0]:visits[1]]...) {
			if columnOf[own.column] == none {
				columnOf[own.column], kept, m.MeanSizes = int32(len(kept)), append(kept, own.column), append(m.MeanSizes, 0)
			}
			own.column = columnOf[own.column]
			m.counts[node] = addCount(m.counts[node], own)
			m.MeanSizes[own.column] += m.share(node, own)
		}
		if m.Certainty[node] = math.NaN(); visits[0] < visits[1] {
			m.Certainty[node] = m.Probability(node, int(part.Labels[node]))
		}
	}
	m.Sides, part.Numbering = make([]Side, len(kept)), ofVisits.Partition.restricted(kept, len(columnOf))
	return m
}

// blocksOf returns a Membership of nodes as Blocks, with the mean sizes and no block.
func blocksOf(m *Membership) *Blocks {
	blocks := &Blocks{Membership: m, Sparse: true, Warnings: m.Warnings}
	for _, size := range m.MeanSizes[:len(m.Partition.Sizes)] {
		blocks.Sizes = append(blocks.Sizes, Interval{Mean: size, Low: math.NaN(), High: math.NaN()})
	}
	return blocks
}

func (view *nodeView) answerPartition(loss Loss) (*Partition, error) {
	ofVisits, err := view.ofVisits.Partition(loss)
	if err != nil {
		return nil, err
	}
	part, _ := view.partition(ofVisits)
	return part, nil
}

func (view *nodeView) answerMembership() (*Membership, error) {
	ofVisits, err := view.ofVisits.Membership()
	if err != nil {
		return nil, err
	}
	return view.membership(ofVisits), nil
}

// connectedNodes is ConnectedPartition for a posterior of one layer's nodes. The first part
// of each cluster, by size, keeps its number, and the others get numbers that no layer has.
func (p Posterior) connectedNodes(loss Loss) (*Partition, error) {
	if p.Model.Network().Layered() {
		return nil, ErrDynamic
	}
	whole, err := p.Partition(loss)
	if err != nil || p.Disconnected(whole.Labels) == 0 {
		return whole, err
	}
	part := *whole
	part.Labels, part.Sizes = labeling.Ranked(p.Model.Network().PartsWithin(whole.Labels))
	part.LogJoint, part.Visits, part.numbers = math.NaN(), 0, nil
	part.Sides, part.EveryChain = make([]Side, len(part.Sizes)), make([]bool, len(part.Sizes))
	numbered := make([]bool, len(whole.Sizes))
	for own, members := range part.Members() {
		if k := whole.Labels[members[0]]; numbered[k] {
			part.numbers = append(part.numbers, part.next)
			part.next++
		} else {
			part.numbers, part.EveryChain[own], numbered[k] = append(part.numbers, whole.Number(int(k))), whole.EveryChain[k], true
		}
	}
	return &part, nil
}

// source returns the network that a model was made for, which a dynamic one unfolds.
func source(m *model.Model) *network.Network {
	if v := m.Visits(); v != nil {
		return v.Source
	}
	return m.Network()
}
