package communities_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/blocklab-sbm/blocklab/engine/internal/communities"
	"github.com/blocklab-sbm/blocklab/engine/internal/enginetest"
	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/engine/network"
)

// checkInvariance tests a move, with a mixing drawn as the chain draws it.
func checkInvariance(t *testing.T, cases []enginetest.Case, apply func(*communities.Mover, []int32) []int32) {
	invariance := enginetest.Invariance{Draws: 8000}
	for n, test := range cases {
		m := test.Model(t)
		exact, mover := enginetest.Enumerate(m), communities.NewMover(m.CommunitiesTarget(), uint64(n))
		starts := distuv.NewCategorical(exact.Chances, rand.NewPCG(uint64(n), 1))
		invariance.Try(t, test.Name, exact, starts, func(labels []int32) []int32 { return apply(mover, labels) })
	}
	invariance.Conclude(t)
}

func TestEachMoveLeavesThePosteriorInvariant(t *testing.T) {
	for name, move := range communities.LoneMoves {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			checkInvariance(t, enginetest.CommunitiesCases(6), func(m *communities.Mover, labels []int32) []int32 { return m.Apply(move, labels) })
		})
	}
}

func TestEachMoveOfVisitsLeavesThePosteriorInvariant(t *testing.T) {
	for name, move := range communities.LoneDynamicMoves {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			checkInvariance(t, enginetest.TinyDynamicCases(), func(m *communities.Mover, labels []int32) []int32 { return m.ApplyDynamic(move, labels) })
		})
	}
}

// On six nodes the shortcut of gibbs seldom acts, so it is held against the full scores here.
func TestTheBoundOnStayingIsOne(t *testing.T) {
	acted, nodes := 0, 0
	weighted := enginetest.Kinds(60)[2].Draw(model.Poisson, 12, 0.7, 0.03, 1)
	for _, net := range []*network.Network{planted(600, 12, 4, 0.2).net, planted(60, 12, 3, 0.1).net, weighted} {
		target := enginetest.Must(model.New(net, model.Spec{Family: model.Communities})).CommunitiesTarget()
		for _, mixing := range []float64{0.01, 0.2, 0.9} {
			labels, rng := make([]int32, net.Nodes), rand.New(rand.NewPCG(1, 2))
			for node := range labels {
				if labels[node] = int32(node % 12); rng.IntN(8) == 0 {
					labels[node] = rng.Int32N(30)
				}
			}
			bounds, odds := communities.OddsToStay(target, labels, mixing)
			for node, bound := range bounds {
				if bound > odds[node] {
					t.Errorf("at the mixing %v, node %d has the log odds %v, below its bound of %v", mixing, node, odds[node], bound)
				}
				if nodes++; bound > 1 {
					acted++
				}
			}
		}
	}
	if acted < nodes/4 {
		t.Errorf("the bound would spare only %d of %d nodes their scores", acted, nodes)
	}
}

func TestCountingTiesAheadChangesNoState(t *testing.T) {
	for n, test := range enginetest.CommunitiesCases(60) {
		target := test.Model(t).CommunitiesTarget()
		fewest, _ := target.Clusters()
		start := make([]int32, test.Net.Nodes)
		for node := range start {
			start[node] = int32(node / 7 % max(fewest, 2))
		}
		want := communities.NewMover(target, uint64(n)).Apply(communities.Sweeps(3), start)
		if slices.Equal(want, start) {
			t.Errorf("%s: no node moved, so the test shows nothing", test.Name)
		}
		for _, batch := range []int{1, 7, 32, 100} {
			if got := communities.NewMover(target, uint64(n)).Apply(communities.SweepsAhead(3, batch), start); !slices.Equal(got, want) {
				t.Errorf("%s: batches of %d give other labels", test.Name, batch)
			}
		}
	}
}
