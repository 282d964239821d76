package communities

import (
	"github.com/blocklab-sbm/blocklab/engine/internal/vector"
	"github.com/blocklab-sbm/blocklab/engine/parallel"
)

// sweepNodes resamples each node in turn. The result does not depend on the threads.
func (m *sampler) sweepNodes(threads int) {
	s := m.state
	if threads > 1 && len(s.labels) >= 4*batchNodes {
		m.sweepAhead(threads, batchNodes)
		return
	}
	for node := range int32(len(s.labels)) {
		vector.LookAhead(&s.graph.Adjacency, s.labels, node)
		s.liftItem(&m.lifted, node)
		m.counts[nodeMove].record(m.resample(0))
	}
}

// batch is the scratch space of sweepAhead.
type batch struct {
	// frozen is the labels as they were before the batch that is being resampled.
	frozen []int32
	// stale marks the nodes with a neighbour that has moved since their ties were counted.
	stale []bool
	// counted has the parts of two batches, which take turns.
	counted  [2][batchParts]countedTies
	counters []paddedCounter // by worker
}

// paddedCounter keeps each worker's counter off the others' cache lines.
type paddedCounter struct {
	tieCounter
	_ [64]byte
}

// countedTies holds the ties of a run of nodes, from first on. Each node has its weight
// to its own cluster first, and then the rest, up to its place in ends.
type countedTies struct {
	first int32
	ties  []tie
	ends  []int
}

// sweepAhead is sweepNodes on several threads. Moves must be made one after another, as
// each changes the totals that the next is scored by. But most of the time goes into
// counting ties. So while one thread resamples a batch of nodes, the others count the
// ties of the next batch, and only a node whose neighbour moves meanwhile is counted again.
func (m *sampler) sweepAhead(threads, size int) {
	s, b := m.state, &m.batch
	nodes := len(s.labels)
	b.frozen = append(b.frozen[:0], s.labels...)
	if len(b.stale) < nodes || len(b.counters) < threads {
		b.stale, b.counters = make([]bool, nodes), make([]paddedCounter, threads)
	}
	for turn, start := 0, -size; start < nodes; turn, start = 1-turn, start+size {
		next, end := min(start+size, nodes), min(start+2*size, nodes)
		labels := len(s.clusters)
		parallel.For(threads, 1+batchParts, func(worker, task int) {
			if part := task - 1; part >= 0 {
				b.counters[worker].makeRoom(labels)
				from, to := next+(end-next)*part/batchParts, next+(end-next)*(part+1)/batchParts
				b.counted[turn][part].count(s.graph, b.frozen, &b.counters[worker].tieCounter, int32(from), int32(to))
			} else if start >= 0 {
				for part := range batchParts {
					m.resampleCounted(&b.counted[1-turn][part], int32(end))
				}
			}
		})
		copy(b.frozen[max(start, 0):next], s.labels[max(start, 0):next])
	}
}

func (c *countedTies) count(g *graph, labels []int32, counter *tieCounter, from, to int32) {
	ties, ends := c.ties[:0], c.ends[:0]
	for node := from; node < to; node++ {
		vector.LookAhead(&g.Adjacency, labels, node)
		others, weights := g.Of(node)
		counter.add(labels, others, weights)
		ties = counter.drain(append(ties, tie{labels[node], counter.take(labels[node])}))
		ends = append(ends, len(ties))
	}
	c.first, c.ties, c.ends = from, ties, ends
}

// resampleCounted resamples a run of nodes. Ties have been or are being counted for the
// nodes below the horizon.
func (m *sampler) resampleCounted(c *countedTies, horizon int32) {
	s, l, stale, start := m.state, &m.lifted, m.batch.stale, 0
	for at, end := range c.ends {
		node := c.first + int32(at)
		if stale[node] {
			stale[node] = false
			s.liftItem(l, node)
		} else {
			l.home, l.ties = c.ties[start].weight, append(l.ties[:0], c.ties[start+1:end]...)
			s.describeItem(l, node)
		}
		start = end
		if m.counts[nodeMove].record(m.resample(0)) {
			others, _ := s.graph.Of(node)
			for _, other := range others {
				if other > node && other < horizon {
					stale[other] = true
				}
			}
		}
	}
}
