package engine

import (
	"slices"

	"github.com/blocklab-sbm/blocklab/engine/internal/block"
	"github.com/blocklab-sbm/blocklab/engine/internal/numeric"
	"github.com/blocklab-sbm/blocklab/engine/internal/wire"
	"github.com/blocklab-sbm/blocklab/engine/model"
)

// walker is what the moves of the flat samplers share: the partition, the generator, the counts of
// their attempts, and scratch space.
type walker struct {
	*block.State
	random numeric.Rand
	counts []model.MoveCount

	nodes, former []int32
	scores        []float64
}

// count notes an attempt at the move in a given place of counts.
func (w *walker) count(move int, accepted bool) {
	w.counts[move].Proposed++
	if accepted {
		w.counts[move].Accepted++
	}
}

func (w *walker) resetCounts() {
	for i := range w.counts {
		w.counts[i].Proposed, w.counts[i].Accepted = 0, 0
	}
}

func (w *walker) moveCounts() []model.MoveCount { return slices.Clone(w.counts) }

func (w *walker) report(s *model.State) {
	if s.Labels == nil {
		s.Labels = make([]int32, len(w.Z))
	}
	labels, ids := s.Labels[:len(w.Z)], w.IDs
	for i, k := range w.Z {
		labels[i] = ids[k]
	}
	s.NonEmpty, s.LogJoint = len(ids), w.CanonicalLogJoint()
}

// saveProgress writes the generator and the counts.
func (w *walker) saveProgress(out *wire.Writer) {
	saveGenerator(out, &w.random)
	for _, count := range w.counts {
		out.Int(count.Proposed)
		out.Int(count.Accepted)
	}
}

func (w *walker) loadProgress(r *wire.Reader) {
	loadGenerator(r, &w.random)
	for i := range w.counts {
		w.counts[i].Proposed, w.counts[i].Accepted = r.Int(), r.Int()
	}
}

// savePartition keeps the clusters' order too, since the moves pick by it.
func (w *walker) savePartition(out *wire.Writer) {
	out.Labels(w.Z)
	out.Labels(w.IDs)
}

func (w *walker) loadPartition(r *wire.Reader) {
	labels := r.Labels(w.Nodes, w.Nodes)
	if !r.Require(w.Admits(labels)) {
		return
	}
	w.Reset(labels, 1)
	ids := r.Labels(len(w.IDs), w.Nodes)
	copy(w.IDs, ids)
	slices.Sort(ids)
	r.Require(len(slices.Compact(ids)) == len(w.IDs))
}
