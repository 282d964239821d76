package model

import (
	"iter"
	"math"
	"slices"

	"github.com/blocklab-sbm/blocklab/engine/internal/block"
)

// PartitionCount returns how many partitions Enumerate yields, or +Inf if that
// is beyond counting or the model is Nested.
func (m *Model) PartitionCount() float64 {
	if m.nested != nil {
		return math.Inf(1)
	}
	if k := m.spec.K; m.communities != nil && k > 1 && m.net.Nodes <= mostCounted { // none may be empty
		if count := countPartitions(m.net.Nodes, k); !math.IsInf(count, 1) {
			return count - countPartitions(m.net.Nodes, k-1)
		}
	}
	count := 1.0
	for side := range m.target.Sides() {
		from, to := m.target.Span(side)
		count *= countPartitions(to-from, m.MaxClusters())
	}
	return count
}

// mostCounted is the most nodes whose partitions are worth counting.
const mostCounted = 1000

// countPartitions sums the Stirling numbers S(nodes, t) for t up to most.
func countPartitions(nodes, most int) float64 {
	if most == 1 {
		return 1
	}
	if nodes > mostCounted {
		return math.Inf(1)
	}
	stirling := make([]float64, min(nodes, most)+1)
	stirling[1] = 1
	for range nodes - 1 {
		for t := len(stirling) - 1; t > 0; t-- {
			stirling[t] = float64(t)*stirling[t] + stirling[t-1]
		}
	}
	total := 0.0
	for _, s := range stirling {
		total += s
	}
	return total
}

// Enumerate yields every partition that the prior allows, with its LogMarginal.
// Labels are numbered in order of first appearance, and their slice is reused.
// Look at PartitionCount first. Under Nested it yields nothing.
func (m *Model) Enumerate() iter.Seq2[[]int32, float64] {
	return func(yield func([]int32, float64) bool) {
		if m.nested != nil {
			return
		}
		labels := make([]int32, m.net.Nodes)
		m.firstPartition(labels, 0, -1)
		if m.communities != nil {
			for more := true; more; more = m.nextPartition(labels) {
				if int(slices.Max(labels))+1 >= m.spec.K && !yield(labels, m.LogMarginal(labels)) {
					return
				}
			}
			return
		}
		state := block.NewState(&m.target, labels, 1)
		for yield(labels, state.CanonicalLogJoint()) && m.nextPartition(labels) {
			state.Reset(labels, 1)
		}
	}
}

// firstPartition gives the nodes from one on their lowest labels, where top is
// the highest label before them.
func (m *Model) firstPartition(labels []int32, from int, top int32) {
	for i := from; i < len(labels); i++ {
		switch {
		case m.target.SideOf(int32(i)) == 0:
			labels[i], top = 0, max(top, 0)
		case i == m.net.Rows:
			labels[i] = top + 1
		default:
			labels[i] = labels[m.net.Rows]
		}
	}
}

// nextPartition steps to the next labelling in dictionary order, if there is one.
func (m *Model) nextPartition(labels []int32) bool {
	last, top, topAtLast := -1, int32(-1), int32(0)
	for i, label := range labels {
		first, _ := m.target.Span(m.target.SideOf(int32(i)))
		if label <= top && int(label+1-labels[first]) < m.MaxClusters() {
			last, topAtLast = i, top
		}
		top = max(top, label)
	}
	if last < 0 {
		return false
	}
	labels[last]++
	m.firstPartition(labels, last+1, max(topAtLast, labels[last]))
	return true
}
