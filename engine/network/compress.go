package network

import (
	"runtime"
	"slices"

	"github.com/blocklab-sbm/blocklab/engine/internal/machine"
	"github.com/blocklab-sbm/blocklab/engine/parallel"
)

// List holds pairs column by column, in any order.
type List struct {
	From, To []int32
	// Weight runs beside them. It is nil when every weight is 1.
	Weight []float64
}

// Add appends a pair.
func (l *List) Add(from, to int32, weight float64) {
	if l.Weight == nil && weight != 1 {
		l.Weight = make([]float64, len(l.From), cap(l.From)+1)
		for at := range l.Weight {
			l.Weight[at] = 1
		}
	}
	l.From, l.To = append(l.From, from), append(l.To, to)
	if l.Weight != nil {
		l.Weight = append(l.Weight, weight)
	}
}

// Compress sorts fewer than 2³² pairs into rows by source, with two stable
// counting sorts on every core. It keeps what it is given: a repeated pair
// stays repeated, in the order of the lists, however many cores there are.
func Compress(nodes int, lists []List) Adjacency {
	pairs, weighted := 0, false
	for _, l := range lists {
		pairs += len(l.From)
		weighted = weighted || l.Weight != nil
	}
	workers := max(1, min(workersFor(pairs, nodes), len(lists)))
	share := func(w int) []List { return lists[len(lists)*w/workers : len(lists)*(w+1)/workers] }
	byTarget, next := layOut(nodes, workers, weighted, func(w int, count []uint32) {
		for _, l := range share(w) {
			tally(count, l.To)
		}
	})
	parallel.For(workers, workers, func(_, w int) {
		for _, l := range share(w) {
			byTarget.scatter(next[w], l)
		}
	})
	return byTarget.Transpose()
}

func (a *Adjacency) scatter(next []uint32, l List) {
	to, from := a.To, l.From[:len(l.To)]
	for at, j := range l.To {
		slot := next[j]
		next[j]++
		to[slot] = from[at]
		if l.Weight != nil {
			a.Weight[slot] = l.Weight[at]
		} else if a.Weight != nil {
			a.Weight[slot] = 1
		}
	}
}

// Transpose lists the same pairs by their other end, in sorted rows.
func (a *Adjacency) Transpose() Adjacency {
	if a.Start == nil {
		return Adjacency{}
	}
	nodes := len(a.Start) - 1
	workers := workersFor(len(a.To), nodes)
	cuts := a.cuts(workers)
	back, next := layOut(nodes, workers, a.Weight != nil, func(w int, count []uint32) {
		tally(count, a.To[a.Start[cuts[w]]:a.Start[cuts[w+1]]])
	})
	parallel.For(workers, workers, func(_, w int) {
		next, from := next[w], back.To
		for i := cuts[w]; i < cuts[w+1]; i++ {
			to, weight := a.Of(i)
			for at, j := range to {
				slot := next[j]
				next[j]++
				from[slot] = i
				if weight != nil {
					back.Weight[slot] = weight[at]
				}
			}
		}
	})
	return back
}

// layOut is the first half of a counting sort. Each worker counts its entries
// by row; it gets back the slot of its first entry in each row of the result.
func layOut(nodes, workers int, weighted bool, count func(w int, count []uint32)) (Adjacency, [][]uint32) {
	next := make([][]uint32, workers)
	parallel.For(workers, workers, func(_, w int) {
		next[w] = machine.Large[uint32](nodes)
		count(w, next[w])
	})
	a := Adjacency{Start: make([]int, nodes+1)}
	total := 0
	for i := range nodes {
		for _, slots := range next {
			slots[i], total = uint32(total), total+int(slots[i])
		}
		a.Start[i+1] = total
	}
	a.To = machine.Large[int32](total)
	if weighted {
		a.Weight = machine.Large[float64](total)
	}
	return a, next
}

func tally(count []uint32, rows []int32) {
	for _, i := range rows {
		count[i]++
	}
}

// cuts divides the rows into ranges of about equal length.
func (a *Adjacency) cuts(parts int) []int32 {
	cuts := make([]int32, parts+1)
	for p := 1; p < parts; p++ {
		row, _ := slices.BinarySearch(a.Start, len(a.To)*p/parts)
		cuts[p] = int32(row)
	}
	cuts[parts] = int32(len(a.Start) - 1)
	return cuts
}

// workersFor limits the workers, each of which has a counter for every node,
// so that their counters take no more memory than the pairs do.
func workersFor(pairs, nodes int) int {
	const worthAWorker = 1 << 15
	return max(1, min(runtime.GOMAXPROCS(0), pairs/max(nodes, worthAWorker)))
}
