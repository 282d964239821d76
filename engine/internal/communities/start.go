package communities

import (
	"math"
	"slices"

	"github.com/blocklab-sbm/blocklab/engine/internal/vector"
)

// start returns clusters for the search to begin with.
func (q *searcher) start(t *Target) (labels []int32) {
	if t.treeLike {
		labels = q.byPropagation(t)
	} else {
		labels = q.byModularity(t)
	}
	gatherIsolated(t, labels)
	labels, _ = renumbered(labels, t.nodes)
	return labels
}

// isTreeLike reports whether the network is large, and few of its ties lie in triangles.
// Small sets of nodes then hardly stand out, and joining them does not shrink the graph.
func (t *Target) isTreeLike() bool {
	g := t.graph
	if t.nodes < largeNodes || len(g.To) == 0 {
		return false
	}
	closed, adjacent := 0, make([]bool, t.nodes)
	mark := func(nodes []int32, value bool) {
		for _, node := range nodes {
			adjacent[node] = value
		}
	}
	for sample := range triangleSamples {
		at := len(g.To) * sample / triangleSamples
		node, _ := slices.BinarySearch(g.Start, at+1)
		ours, _ := g.Of(int32(node - 1))
		theirs, _ := g.Of(g.To[at])
		mark(ours, true)
		if slices.ContainsFunc(theirs, func(other int32) bool { return adjacent[other] }) {
			closed++
		}
		mark(ours, false)
	}
	return closed < triangleSamples*fewTriangles
}

// byModularity returns small clusters to start from. The model's own moves are a poor
// guide among single nodes, which say nothing of the mixing. So these are the local moves
// of Blondel et al. (2008), which gain w − k·D/2W by a weight w to a cluster.
func (q *searcher) byModularity(t *Target) []int32 {
	g, l := t.graph, &q.lifted
	labels, strengths := identity(t.nodes), slices.Clone(g.strength)
	l.counter.makeRoom(t.nodes)
	q.untilStill(g, labels, func(node int32) bool {
		from, strength := labels[node], g.strength[node]
		to, weights := g.Of(node)
		l.counter.add(labels, to, weights)
		strengths[from] -= strength
		share := strength / (2 * t.total)
		best, top := from, l.counter.take(from)-share*strengths[from]
		for _, label := range l.counter.met[:l.counter.count] {
			if gain := l.counter.take(label) - share*strengths[label]; gain > top {
				best, top = label, gain
			}
		}
		l.counter.count = 0
		labels[node], strengths[best] = best, strengths[best]+strength
		return best != from
	})
	return labels
}

// byPropagation returns clusters of a tree-like network, where byModularity would stop at
// pairs. It is the label propagation of Raghavan, Albert and Kumara (2007): each node takes
// the label with the most weight among its neighbours, and chance settles near draws. Two
// things are added. Labels spread from scattered seeds, so that they are soon large enough
// for two of a node's neighbours to share one. And each pays modularity's k·D/2W, without
// which the first to fill its community would flood the others.
func (q *searcher) byPropagation(t *Target) []int32 {
	g, counter := t.graph, &q.lifted.counter
	degree := len(g.To) / t.nodes
	blank := int32(t.nodes / min(max(degree*degree, 2), widestSpacing))
	labels, strengths := cloned(slices.Repeat([]int32{blank}, t.nodes)), make([]float64, blank+1)
	for label := range blank {
		labels[q.random.IntN(t.nodes)] = label
	}
	for node, label := range labels {
		strengths[label] += g.strength[node]
	}
	counter.makeRoom(len(strengths))
	// The noise is a hash of the label, and up to half of a mean weight.
	perHash := t.total / float64(len(g.To)) / (1 << 32)
	for pass, moved := 0, t.nodes; pass < mostPropagations && (pass < leastPropagations || moved > t.nodes/propagatedShare); pass++ {
		moved = 0
		for node := range int32(t.nodes) {
			vector.LookAhead(&g.Adjacency, labels, node)
			from, strength := labels[node], g.strength[node]
			to, weights := g.Of(node)
			if from != blank && 2*weightWith(labels, from, to, weights) > strength {
				continue
			}
			counter.add(labels, to, weights)
			counter.take(blank)
			strengths[from] -= strength
			best, top, share, salt := from, math.Inf(-1), strength/(2*t.total), uint32(q.random.Uint64())|1
			for _, label := range counter.met[:counter.count] {
				if gain := counter.take(label) - share*strengths[label] + perHash*float64(uint32(label+1)*salt); gain > top && label != blank {
					best, top = label, gain
				}
			}
			counter.count = 0
			labels[node], strengths[best] = best, strengths[best]+strength
			if best != from {
				moved++
			}
		}
		q.visited += t.sweepWork() / 2
	}
	return labels
}

// gatherIsolated gives the nodes without a tie the label of one that has some, if any has.
// No move of the search would take them out of clusters of their own.
func gatherIsolated(t *Target, labels []int32) {
	host := labels[max(slices.IndexFunc(t.graph.strength, func(strength float64) bool { return strength > 0 }), 0)]
	for node := range int32(t.nodes) {
		if t.Isolated(node) {
			labels[node] = host
		}
	}
}
