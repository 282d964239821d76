package communities

import (
	"math"
	"slices"

	"github.com/blocklab-sbm/blocklab/engine/internal/vector"
	"github.com/blocklab-sbm/blocklab/engine/network"
)

// refine divides each cluster into small connected parts. An item that is still on its own
// joins the part of its cluster to which it has the most weight beyond the k·D/D_r that
// their strengths would give.
func (q *searcher) refine(s *State) (partOf []int32, parts int) {
	g, counter := s.graph, &q.lifted.counter
	partOf = identity(g.items())
	strengths, joined := slices.Clone(g.strength), make([]bool, g.items())
	counter.makeRoom(g.items())
	order := q.shuffled(g.items())
	for at, item := range order {
		if joined[item] {
			continue
		}
		vector.LookAheadIn(&g.Adjacency, partOf, order[at:])
		to, weights := g.Of(item)
		counter.add(partOf, to, weights)
		q.visited += itemWork + len(to)
		label := s.labels[item]
		best, top, share := item, math.Inf(-1), g.strength[item]/s.clusters[label].strength
		for _, part := range counter.met[:counter.count] {
			// A part bears the number of the item that it began with.
			if weight := counter.take(part); s.labels[part] == label && weight-share*strengths[part] > top {
				best, top = part, weight-share*strengths[part]
			}
		}
		counter.count = 0
		if best != item {
			partOf[item], strengths[best], joined[best] = best, strengths[best]+g.strength[item], true
		}
	}
	return renumbered(partOf, g.items())
}

// coarsen returns the graph whose items are parts of another's.
func (q *searcher) coarsen(fine *graph, partOf []int32, parts int) *graph {
	// Step 1: list the items by part, with a counting sort.
	start, sorted := make([]int32, parts+2), make([]int32, len(partOf))
	for _, part := range partOf {
		start[part+2]++
	}
	for part := range parts {
		start[part+2] += start[part+1]
	}
	for item, part := range partOf {
		sorted[start[part+1]] = int32(item)
		start[part+1]++
	}

	// Step 2: sum each part's ties by the part at their other end.
	room := min(len(fine.To), parts*(parts-1))
	coarse := &graph{
		Adjacency: network.Adjacency{Start: make([]int, parts+1), To: make([]int32, 0, room), Weight: make([]float64, 0, room)},
		strength:  make([]float64, parts), size: make([]int32, parts), inside: make([]float64, parts),
	}
	counter := &q.lifted.counter
	counter.makeRoom(parts)
	for part := range int32(parts) {
		var sum totals
		for at := start[part]; at < start[part+1]; at++ {
			vector.LookAheadIn(&fine.Adjacency, partOf, sorted[at:])
			to, weights := fine.Of(sorted[at])
			counter.add(partOf, to, weights)
			sum = sum.with(fine.totalsOf(sorted[at]), 0)
		}
		coarse.size[part], coarse.strength[part], coarse.inside[part] = int32(sum.size), sum.strength, sum.inside+counter.take(part)/2
		for _, other := range counter.met[:counter.count] {
			if other != part {
				coarse.To, coarse.Weight = append(coarse.To, other), append(coarse.Weight, counter.take(other))
			}
		}
		counter.count, coarse.Start[part+1] = 0, len(coarse.To)
	}
	q.visited += itemWork*fine.items() + len(fine.To)
	return coarse
}
