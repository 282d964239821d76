package communities

import (
	"math"
	"slices"

	"github.com/blocklab-sbm/blocklab/engine/internal/numeric"
	"github.com/blocklab-sbm/blocklab/engine/internal/vector"
)

// searcher climbs the log joint in the manner of the Leiden algorithm: Traag, Waltman and
// van Eck (2019), "From Louvain to Leiden: guaranteeing well-connected communities",
// doi:10.1038/s41598-019-41695-z. It works on pooled States.
type searcher struct {
	random *numeric.Rand
	// visited counts the ties looked at, and an item as itemWork of them.
	visited int

	lifted  lifted
	profile Profile
}

// refit gives a state its likeliest mixing, and returns its log joint. The mixing stays
// below 1, where the ties would say nothing of where to move.
func (q *searcher) refit(s *State) float64 {
	q.profile.Of(s)
	s.setMixing(min(q.profile.Best, highestSearchMixing))
	return q.profile.LogJoint
}

// iterate is one iteration of the algorithm.
func (q *searcher) iterate(s *State) {
	// Step 1: move single items to their best clusters.
	q.refit(s)
	q.moveItems(s)

	// Step 2: join the items of each cluster into small connected parts. Once no two can
	// be joined, the clusters themselves are the parts.
	partOf, parts := q.refine(s)
	if parts == s.graph.items() {
		partOf, parts = renumbered(s.labels, len(s.clusters))
	}

	// Step 3: do the same on the graph of the parts. A part that moves takes its nodes
	// along, and so clusters exchange pieces, split and merge.
	if parts < s.graph.items() {
		q.onParts(s, partOf, parts, q.iterate)
		q.moveItems(s)
	}
}

// onParts improves a state on the graph of some parts of its clusters. The clusters'
// totals are the same on either graph.
func (q *searcher) onParts(s *State, partOf []int32, parts int, improve func(*State)) {
	fine, labels := s.graph, s.labels
	s.graph, s.labels = q.coarsen(fine, partOf, parts), make([]int32, parts)
	for item, part := range partOf {
		s.labels[part] = labels[item]
	}
	improve(s)
	for item, part := range partOf {
		labels[item] = s.labels[part]
	}
	s.graph, s.labels = fine, labels
}

// recombine improves a state with the help of another partition. The sets of nodes that
// both keep together are likely to be right, and there are few, so it searches among those.
func (q *searcher) recombine(s *State, other []int32) {
	partOf, numbers := make([]int32, len(other)), map[[2]int32]int32{}
	for node, label := range s.labels {
		pair := [2]int32{label, other[node]}
		part, known := numbers[pair]
		if !known {
			part = int32(len(numbers))
			numbers[pair] = part
		}
		partOf[node] = part
	}
	q.onParts(s, partOf, len(numbers), func(s *State) {
		for range recombineIterations {
			q.iterate(s)
		}
	})
	q.moveItems(s)
}

// fresh returns the result of a short search from nothing.
func (q *searcher) fresh(t *Target) *State {
	s := newPooledState(t, t.graph, q.byModularity(t))
	q.iterate(s)
	if q.constrain(s) {
		q.iterate(s)
	}
	return s
}

// moveItems moves items to their best clusters, for as long as that gains.
func (q *searcher) moveItems(s *State) {
	l := &q.lifted
	q.untilStill(s.graph, s.labels, func(item int32) bool {
		s.liftItem(l, item)
		if len(l.ties) == 0 && l.size == 1 && l.home > 0 {
			return false
		}
		to, gain := s.bestPlace(l)
		if gain > leastGain {
			s.put(l, to)
		}
		return gain > leastGain
	})
}

// bestPlace returns where else a lifted set would score best, among the clusters that it
// touches and one of its own, and what it would gain there.
func (s *State) bestPlace(l *lifted) (best tie, gain float64) {
	best, top := tie{label: newCluster}, math.Inf(-1)
	if !s.alone(l) {
		top = s.scoreApart(l)
	}
	for _, t := range l.ties {
		if score := s.scoreJoining(l, t); score > top {
			best, top = t, score
		}
	}
	return best, top - s.scoreHome(l)
}

// untilStill offers each item a move, in a random order, and then again those with a
// neighbour that has moved to another cluster than theirs.
func (q *searcher) untilStill(g *graph, labels []int32, move func(item int32) bool) {
	order, resting := q.shuffled(g.items()), make([]bool, g.items())
	for pass, moved := 0, g.items(); pass < mostPasses && moved > g.items()/stillShare; pass++ {
		moved = 0
		for at, item := range order {
			if resting[item] {
				continue
			}
			if pass == 0 {
				vector.LookAheadIn(&g.Adjacency, labels, order[at:])
			}
			to, _ := g.Of(item)
			resting[item], q.visited = true, q.visited+itemWork+len(to)
			if !move(item) {
				continue
			}
			moved++
			for _, other := range to {
				if labels[other] != labels[item] {
					resting[other] = false
				}
			}
		}
	}
}

// shuffled returns so many items in a random order. Very many come in runs of
// consecutive ones, whose rows lie together in memory.
func (q *searcher) shuffled(items int) []int32 {
	length := 1 + items/mostRuns
	runs := make([]int32, (items+length-1)/length)
	for run := range runs {
		runs[run] = int32(run)
	}
	q.random.Shuffle(runs)
	order := make([]int32, 0, items)
	for _, run := range runs {
		for item := int(run) * length; item < min(int(run+1)*length, items); item++ {
			order = append(order, int32(item))
		}
	}
	return order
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
	gatherIsolated(t, labels)
	labels, _ = renumbered(labels, t.nodes)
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

func identity(n int) []int32 {
	list := make([]int32, n)
	for i := range list {
		list[i] = int32(i)
	}
	return list
}

// renumbered returns labels below a limit numbered from 0 as they first occur, and how
// many there are.
func renumbered(labels []int32, limit int) (numbers []int32, count int) {
	numbers, numberOf := make([]int32, len(labels)), make([]int32, limit)
	for item, label := range labels {
		if numberOf[label] == 0 {
			count++
			numberOf[label] = int32(count)
		}
		numbers[item] = numberOf[label] - 1
	}
	return numbers, count
}
