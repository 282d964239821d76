package communities

import (
	"math"

	"github.com/blocklab-sbm/blocklab/engine/internal/machine"
	"github.com/blocklab-sbm/blocklab/engine/internal/numeric"
	"github.com/blocklab-sbm/blocklab/engine/internal/vector"
)

// searcher climbs the log joint in the manner of the Leiden algorithm: Traag, Waltman and
// van Eck (2019), "From Louvain to Leiden: guaranteeing well-connected communities",
// doi:10.1038/s41598-019-41695-z. It works on pooled States.
type searcher struct {
	random  *numeric.Rand
	threads int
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
	// be joined, the clusters themselves are the parts. So they are from the first where
	// the graph of small parts would be as large as a large network.
	var partOf []int32
	parts := s.graph.items()
	if t := s.target; s.graph != t.graph || !t.treeLike && len(t.graph.To) <= mostRefinedTies {
		partOf, parts = q.refine(s)
	}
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
		partOf[node] = numberOf(numbers, [2]int32{label, other[node]})
	}
	q.onParts(s, partOf, len(numbers), func(s *State) {
		for range recombineIterations {
			q.iterate(s)
		}
	})
	q.moveItems(s)
}

// numberOf numbers pairs from 0, as they first occur.
func numberOf(numbers map[[2]int32]int32, pair [2]int32) int32 {
	number, known := numbers[pair]
	if !known {
		number = int32(len(numbers))
		numbers[pair] = number
	}
	return number
}

// fresh returns the result of a short search from nothing.
func (q *searcher) fresh(t *Target) *State {
	s := newPooledState(t, t.graph, q.start(t))
	q.improve(s)
	return s
}

// improve iterates on a state that may have any number of clusters, and leaves it with a
// number that the target allows.
func (q *searcher) improve(s *State) {
	q.iterate(s)
	if q.constrain(s) {
		q.iterate(s)
	}
}

// moveItems moves items to their best clusters, for as long as that gains.
func (q *searcher) moveItems(s *State) {
	l := &q.lifted
	q.untilStill(s.graph, s.labels, func(item int32) bool {
		s.liftItem(l, item)
		if l.size == 1 && s.logOddsToStay(l) > 0 {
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
	// Under the prior, every node on its own is a peak too, though a low one. The search
	// must not set out for it.
	if !s.alone(l) && l.size > 1 {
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
	numbers, known := machine.Large[int32](len(labels)), make([]int32, limit)
	for item, label := range labels {
		if known[label] == 0 {
			count++
			known[label] = int32(count)
		}
		numbers[item] = known[label] - 1
	}
	return numbers, count
}
