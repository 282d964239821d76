package engine

import (
	"github.com/blocklab-sbm/blocklab/engine/internal/communities"
	"github.com/blocklab-sbm/blocklab/engine/internal/numeric"
	"github.com/blocklab-sbm/blocklab/engine/internal/wire"
	"github.com/blocklab-sbm/blocklab/engine/model"
)

// communitiesChain is a communities.Chain or a communities.DynamicChain.
type communitiesChain interface {
	WarmUp(threads int) int
	Settled() bool
	EndWarmup(threads int)
	Sweep(threads int)
	Partition() (labels []int32, clusters int)
	LogJoint() float64
	Moves() ([]string, []communities.MoveCount)
	Save(w *wire.Writer)
	Load(r *wire.Reader)
}

// communitiesSampler makes a sampler of the communities model's chain.
type communitiesSampler struct {
	chain  communitiesChain
	random numeric.Rand
}

func newCommunities(m *model.Model, o Options, random numeric.Rand) *communitiesSampler {
	s := &communitiesSampler{random: random}
	if m.Spec().Dynamic {
		s.chain = communities.NewDynamicChain(m.CommunitiesTarget(), &s.random, o.start(m))
	} else {
		s.chain = communities.NewChain(m.CommunitiesTarget(), &s.random, o.Init)
	}
	return s
}

func (s *communitiesSampler) warmUp(threads int) int { return s.chain.WarmUp(threads) }
func (s *communitiesSampler) settled(int64) bool     { return s.chain.Settled() }
func (s *communitiesSampler) endWarmup(threads int)  { s.chain.EndWarmup(threads) }
func (s *communitiesSampler) sweep(threads int)      { s.chain.Sweep(threads) }

func (s *communitiesSampler) report(out *model.State) {
	out.Labels, out.NonEmpty = s.chain.Partition()
	out.LogJoint = s.chain.LogJoint()
}

func (s *communitiesSampler) moveCounts() (counts []model.MoveCount) {
	names, own := s.chain.Moves()
	for move, count := range own {
		counts = append(counts, model.MoveCount{Name: names[move], Proposed: count.Proposed, Accepted: count.Accepted})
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
	labels, _ := s.chain.Partition()
	r.Require(!sampling || labels != nil)
}
