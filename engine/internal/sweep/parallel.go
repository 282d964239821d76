package sweep

import (
	"math"

	"github.com/blocklab-sbm/blocklab/engine/internal/vector"
	"github.com/blocklab-sbm/blocklab/engine/parallel"
)

// batch is a range of nodes that the workers score together.
type batch struct {
	from, to int32
	guesses  []guess
	// before holds base and slope as they were when the batch was scored, and
	// the drifts how far any lane has moved since.
	before                []float64
	baseDrift, slopeDrift float64
}

// guess is what a worker found out about a node.
type guess struct {
	choice      int32
	stale       bool // a neighbour has moved since
	others, fix float64
}

// eachBatch has the workers visit the nodes of each batch, and then commits it.
func (w *Sweeper) eachBatch(batches, threads int, visit func(*worker, int32) guess, commit func()) {
	const tasks = 32
	b := &w.batch
	for n := range batches {
		b.from, b.to = int32(w.s.Nodes*n/batches), int32(w.s.Nodes*(n+1)/batches)
		size := int(b.to - b.from)
		if cap(b.guesses) < size {
			b.guesses = make([]guess, size, size+1)
		}
		b.guesses = b.guesses[:size]
		parallel.For(threads, tasks, func(worker, task int) {
			for at := size * task / tasks; at < size*(task+1)/tasks; at++ {
				b.guesses[at] = visit(w.workers[worker], b.from+int32(at))
			}
		})
		commit()
	}
}

// inBatches moves a sixteenth of the nodes at a time, each blind to the others.
func (w *Sweeper) inBatches(threads int) {
	w.eachBatch(16, threads, func(worker *worker, node int32) guess {
		return guess{choice: int32(worker.choose(node))}
	}, func() {
		for at, g := range w.batch.guesses {
			w.move(w.batch.from+int32(at), int(g.choice))
		}
	})
}

// speculate gives exactly the result of updating the nodes one by one, though on several threads.
// For each batch:
//
//  1. The workers score all its nodes against the state at its start.
//  2. One thread goes through them in order. It skips each node that is sure to stay in spite of
//     the moves before it, and updates the others as usual.
//
// A node's uniform number depends only on the sweep and the node, so skipping changes no other's.
func (w *Sweeper) speculate(threads int) {
	b, rows := &w.batch, w.s.Entries()
	if w.profiled {
		rows = w.s.Nodes * len(w.clusters) * len(w.links)
	}
	w.eachBatch(min(max(2*rows/large, 1), 64), threads, func(worker *worker, node int32) guess {
		own := int(w.s.Z[node])
		if w.clusters[own].Size == 1 {
			return guess{stale: true}
		}
		score := worker.score(node, own)
		return guess{others: vector.Exp(worker.weights, worker.scores, score), fix: w.ownFix(w.s, node, own)}
	}, func() {
		b.before, b.baseDrift, b.slopeDrift = b.before[:0], 0, 0
		for _, row := range w.drifting() {
			b.before = append(b.before, row...)
		}
		for node := b.from; node < b.to; node++ {
			if w.sureToStay(node) {
				continue
			}
			moved := w.update(node)
			if moved {
				w.disturb(node)
			}
		}
	})
}

// drifting lists the rows that change when a node moves: the slopes first.
func (w *Sweeper) drifting() [5][]float64 {
	return [5][]float64{w.slope[0], w.slope[1], w.base[0][0], w.base[0][1], w.base[1][1]}
}

// sureToStay reports whether choose would leave a node where it is, without scoring it again. If no
// neighbour has moved, its scores have changed only through base, slope and ownFix. So the lead of any
// other cluster over its own has grown by at most drift, and the weight of the others by e^drift.
func (w *Sweeper) sureToStay(node int32) bool {
	b, own := &w.batch, int(w.s.Z[node])
	g := &b.guesses[node-b.from]
	if g.stale || w.clusters[own].Size == 1 {
		return false
	}
	drift := 2*b.baseDrift + g.fix - w.ownFix(w.s, node, own)
	for _, degrees := range w.s.Degrees {
		drift += 2 * degrees[node] * b.slopeDrift
	}
	// Up to a drift of 1, e^drift ≤ 1+2·drift. The slack covers rounding, and
	// lanes that were just below the floor.
	const slack = 1e-6
	return drift <= 1 && w.uniform(node)*(1+g.others*(1+2*math.Abs(drift)+slack)+slack) < 1
}

// disturb notes what a node's move means for the guesses after it.
func (w *Sweeper) disturb(node int32) {
	b := &w.batch
	for _, link := range w.links {
		neighbours, _ := link.Of(node)
		b.outdate(neighbours, node)
	}
	if layers := w.s.Layers; layers != nil && layers.Masked { // the links lack a layer's unobserved pairs
		for way := range layers.Ties {
			neighbours, _, _ := layers.Ties[way].Of(node)
			b.outdate(neighbours, node)
		}
	}
	before := b.before
	for n, row := range w.drifting() {
		drift := &b.baseDrift
		if n < len(w.slope) {
			drift = &b.slopeDrift
		}
		for k, now := range row {
			if moved := math.Abs(now - before[k]); moved > *drift {
				*drift = moved
			}
		}
		before = before[len(row):]
	}
}

// outdate marks the guesses of the neighbours that come after a node.
func (b *batch) outdate(neighbours []int32, node int32) {
	for _, j := range neighbours {
		if j > node && j < b.to {
			b.guesses[j-b.from].stale = true
		}
	}
}
