package engine

import (
	"github.com/blocklab-sbm/blocklab/engine/internal/nested"
	"github.com/blocklab-sbm/blocklab/engine/internal/numeric"
	"github.com/blocklab-sbm/blocklab/engine/internal/wire"
	"github.com/blocklab-sbm/blocklab/engine/model"
)

// nestedSampler makes a sampler of the nested model's chain.
type nestedSampler struct {
	chain  *nested.Chain
	random numeric.Rand
	// reported is the storage of the last state reported.
	reported nested.Hierarchy
}

func newNested(m *model.Model, o Options, random numeric.Rand) *nestedSampler {
	s, target := &nestedSampler{random: random}, m.NestedTarget()
	var start *nested.Hierarchy
	switch {
	case len(o.InitParents) > 0:
		start = &nested.Hierarchy{Labels: o.Init, Parents: o.InitParents}
	case o.Init != nil:
		start = new(target.Complete(o.Init))
	}
	s.chain = nested.NewChain(target, &s.random, start)
	return s
}

func (s *nestedSampler) warmUp(int) int     { return s.chain.WarmUp() }
func (s *nestedSampler) settled(int64) bool { return s.chain.Settled() }
func (s *nestedSampler) endWarmup(int)      { s.chain.EndWarmup() }
func (s *nestedSampler) sweep(int)          { s.chain.Sweep() }

// ready leaves the work aside, since the first burn-in comes when the network's size says.
func (s *nestedSampler) ready(int64, float64) bool { return s.chain.Ready() }

func (s *nestedSampler) report(out *model.State) {
	state, h := s.chain.State(), &s.reported
	state.CopyTo(h)
	out.Labels, out.Parents, out.Concentrations = h.Labels, h.Parents, model.Concentrations(h.Concentrations)
	out.NonEmpty, out.LogJoint = state.Groups(0), s.chain.LogJoint()
}

func (s *nestedSampler) moveCounts() (counts []model.MoveCount) {
	for move, count := range s.chain.Moves() {
		counts = append(counts, model.MoveCount{Name: nested.MoveNames[move], Proposed: count.Proposed, Accepted: count.Accepted})
	}
	return counts
}

func (s *nestedSampler) save(w *wire.Writer) {
	saveGenerator(w, &s.random)
	s.chain.Save(w)
}

func (s *nestedSampler) load(r *wire.Reader, _ bool) {
	loadGenerator(r, &s.random)
	s.chain.Load(r)
}

// loadOptimum reads what save wrote, without the cost of counting the blocks.
func loadOptimum(m *model.Model, r *wire.Reader) (*model.Optimum, error) {
	loadGenerator(r, new(numeric.Rand))
	h, logJoint := m.NestedTarget().LoadBest(r)
	if !r.OK() {
		return nil, wire.ErrMalformed
	}
	best := model.Hierarchy{Labels: h.Labels, Parents: h.Parents, Concentrations: model.Concentrations(h.Concentrations)}
	return &model.Optimum{Hierarchy: best, LogJoint: logJoint}, nil
}
