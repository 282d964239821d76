package query

import (
	"math"
	"slices"

	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/query/internal/labeling"
)

// Under the communities model a node without an edge drifts among the clusters, by their
// sizes alone. It is part of every state, and so of the log joint, the number of clusters
// and co-clustering. But no answer about members counts it as one.

// unplacedNodes lists those that a model cannot place, unless it can place none at all.
func unplacedNodes(m *model.Model) (nodes []int32) {
	if m.Description().Engine != model.CommunitiesEngine {
		return nil
	}
	for node := range int32(m.Network().Nodes) {
		if m.Unplaced(node) {
			nodes = append(nodes, node)
		}
	}
	if len(nodes) == m.Network().Nodes {
		return nil
	}
	return nodes
}

// gatherUnplaced gives the unplaced nodes of an estimate the label of its largest cluster.
// That is their likeliest place, and leaves the clusters in the order of their true sizes.
func (b *basis) gatherUnplaced(e *estimate) *estimate {
	unplaced := unplacedNodes(b.Model)
	if unplaced == nil {
		return e
	}
	sizes := sizesWithout(e.Labels, unplaced)
	largest, host := int32(slices.Index(sizes, slices.Max(sizes))), int32(0)
	for e.Labels[host] != largest || b.Model.Unplaced(host) {
		host++
	}
	labels := slices.Clone(e.Labels)
	for _, node := range unplaced {
		labels[node] = largest
		if e.alignment != nil {
			e.alignment.labels[node] = e.alignment.labels[host]
		}
	}
	e.Labels, _ = labeling.Canonical(labels)
	// Where K is fixed, they may have been needed to make up the number.
	if logJoint := b.Model.LogJoint(e.Labels); !math.IsInf(logJoint, -1) {
		e.logJoint = logJoint
	}
	return e
}

// sizesWithout counts the nodes of each label, but for some.
func sizesWithout(labels, leftOut []int32) []int {
	sizes := labeling.Sizes(labels)
	for _, node := range leftOut {
		sizes[labels[node]]--
	}
	return sizes
}

// Placed reports whether a node is a member of its cluster, and not among the Unplaced.
func (p *Partition) Placed(node int32) bool {
	_, unplaced := slices.BinarySearch(p.Unplaced, node)
	return !unplaced
}

// PlacedLabels returns the Labels, with −1 for each of the Unplaced.
func (p *Partition) PlacedLabels() []int32 {
	labels := slices.Clone(p.Labels)
	for _, node := range p.Unplaced {
		labels[node] = none
	}
	return labels
}
