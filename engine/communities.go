package engine

import (
	"github.com/blocklab-sbm/blocklab/engine/internal/communities"
	"github.com/blocklab-sbm/blocklab/engine/internal/numeric"
	"github.com/blocklab-sbm/blocklab/engine/internal/wire"
	"github.com/blocklab-sbm/blocklab/engine/model"
)

// communitiesSampler makes a sampler of the communities model's chain.
type communitiesSampler struct {
	chain  *communities.Chain
	random numeric.Rand
}

func newCommunities(m *model.Model, o Options, random numeric.Rand) *communitiesSampler {
	s := &communitiesSampler{random: random}
	s.chain = communities.NewChain(m.CommunitiesTarget(), &s.random, o.Init)
	return s
}

func (s *communitiesSampler) warmUp(threads int) int { return s.chain.WarmUp(threads) }
func (s *communitiesSampler) settled(int64) bool     { return s.chain.Settled() }
func (s *communitiesSampler) endWarmup(threads int)  { s.chain.EndWarmup(threads) }
func (s *communitiesSampler) sweep(threads int)      { s.chain.Sweep(threads) }

func (s *communitiesSampler) report(out *model.State) {
	state := s.chain.State()
	out.Labels, out.NonEmpty, out.LogJoint = state.Labels(), state.Count(), s.chain.LogJoint()
}

func (s *communitiesSampler) moveCounts() (counts []model.MoveCount) {
	for move, count := range s.chain.Moves() {
		counts = append(counts, model.MoveCount{Name: communities.MoveNames[move], Proposed: count.Proposed, Accepted: count.Accepted})
	}
	return counts
}

func (s *communitiesSampler) save(w *wire.Writer) {
	saveGenerator(w, &s.random)
	s.chain.Save(w)
}

func (s *communitiesSampler) load(r *wire.Reader, sampling bool) {
	loadGenerator(r, &s.random)
	s.chain.Load(r)
	r.Require(!sampling || s.chain.State() != nil)
}
