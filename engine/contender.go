package engine

import (
	"context"
	"math"
	"slices"

	"github.com/blocklab-sbm/blocklab/engine/internal/nested"
	"github.com/blocklab-sbm/blocklab/engine/internal/search"
	"github.com/blocklab-sbm/blocklab/engine/internal/sweep"
	"github.com/blocklab-sbm/blocklab/engine/model"
)

const (
	// contenderWork is what any candidate may spend without showing promise, in the
	// units of sweep.Work: a tenth of a second or two.
	contenderWork = 4e7
	// nestedRoundWork is the cost of a round of the nested search, for each node and edge.
	nestedRoundWork = 200
	// nestedRounds bounds that search after its first answer. It is judged after
	// every nestedCheckEvery of them.
	nestedRounds, nestedCheckEvery = 48, 8
)

// contender is one of the models that Choose compares, with the state of its brief search.
type contender struct {
	model *model.Model
	// chain is nil until the candidate has searched for itself.
	chain *Chain
	// labels has the highest logJoint seen, which may be another candidate's partition.
	labels   []int32
	logJoint float64
	work     float64
	// clearCut is what Search.ClearCut said after a flat search's last round.
	clearCut bool
	// dropped means that the model was too far behind to be worth the rest of its search.
	dropped bool
}

func newContender(m *model.Model) *contender { return &contender{model: m, logJoint: math.Inf(-1)} }

func (t *contender) record(labels []int32, logJoint float64) {
	if logJoint > t.logJoint {
		t.labels, t.logJoint = slices.Clone(labels), logJoint
	}
}

// score tries a partition that another candidate found.
func (t *contender) score(labels []int32) {
	if !slices.Equal(labels, t.labels) && t.model.CheckLabels(labels) == nil {
		t.record(labels, t.model.TallyOf(model.Hierarchy{Labels: labels}, 0).LogJoint())
	}
}

func (t *contender) begin(seed uint64) { t.chain = newChain(t.model, Options{Seed: seed}, 1) }

func (t *contender) search() *search.Search { return t.chain.sampler.(*fast).search }

// flatRound does a round of a flat candidate's search.
func (t *contender) flatRound(threads int) {
	before := t.chain.WarmupSweeps()
	t.chain.WarmUp(threads)
	labels, logJoint := t.search().Best()
	t.work += float64(t.chain.WarmupSweeps()-before) * sweep.Work(t.model.Target(), int(slices.Max(labels))+1)
	t.record(labels, logJoint)
	t.clearCut = t.search().ClearCut()
}

// ascending reports whether a flat candidate's first ascent is worth another round.
func (t *contender) ascending() bool {
	return !t.search().Ascended() && (t.work < contenderWork || !t.clearCut)
}

// searchNested searches under a nested candidate. Once its work is spent, it goes
// on only while it is short of a goal and gaining fast enough to reach it.
func (t *contender) searchNested(ctx context.Context, goal float64) {
	chain, net := t.chain.sampler.(*nestedSampler).chain, t.model.Network()
	roundWork := nestedRoundWork * float64(net.Nodes+net.EdgeCount())
	for !chain.Answered() {
		t.chain.WarmUp(1)
		t.work += roundWork
		if ctx.Err() != nil {
			break
		}
	}
	reached := t.recordBest(chain)
	for done := 0; done < nestedRounds && ctx.Err() == nil && (t.work < contenderWork || t.logJoint < goal); done += nestedCheckEvery {
		for round := 0; round < nestedCheckEvery && ctx.Err() == nil; round++ {
			t.chain.WarmUp(1)
		}
		t.work += nestedCheckEvery * roundWork
		before := reached
		reached = t.recordBest(chain)
		if t.work >= contenderWork && reached-before < (goal-reached)/2 {
			return
		}
	}
}

func (t *contender) recordBest(chain *nested.Chain) float64 {
	h, logJoint := chain.Best()
	t.record(h.Labels, logJoint)
	return logJoint
}
