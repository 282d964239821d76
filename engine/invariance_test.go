package engine

import (
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/blocklab-sbm/blocklab/engine/internal/enginetest"
	"github.com/blocklab-sbm/blocklab/engine/internal/modes"
	"github.com/blocklab-sbm/blocklab/engine/internal/sweep"
	"github.com/blocklab-sbm/blocklab/engine/model"
)

type loneMove struct {
	name    string
	sampler Sampler
	apply   func(c *Chain)
}

func repeat(times int, move func(f *fast)) func(*Chain) {
	return func(c *Chain) {
		for range times {
			move(c.sampler.(*fast))
		}
	}
}

func classicOnly(move int) func(*Chain) {
	return func(c *Chain) {
		c.sampler.(*classic).moves = []int{move}
		c.sampler.sweep(1)
	}
}

var loneMoves = []loneMove{
	{"sweep", Fast, repeat(2, func(f *fast) { f.sweeper.Sweep(&f.random, sweep.Exact, 1) })},
	{"gibbs", Fast, repeat(6, func(f *fast) { f.gibbs(int32(f.random.IntN(f.Nodes))) })},
	{"split-merge", Fast, repeat(8, (*fast).splitOrMerge)},
	{"local split-merge", Fast, repeat(34, func(f *fast) {
		f.centres = []int32{0, 1, 2, 3, 4}[:min(5, f.Nodes)] // none would qualify in so small a network
		f.splitOrMergeLocally()
	})},
	{"jump", Fast, repeat(30, func(f *fast) { f.jumper.Jump(f.State, &f.random) })},
	{"gs", Classic, classicOnly(moveGS)},
	{"m3", Classic, classicOnly(moveM3)},
	{"ae", Classic, classicOnly(moveAE)},
}

func walkerOf(c *Chain) *walker {
	if s, ok := c.sampler.(*classic); ok {
		return s.walker
	}
	return c.sampler.(*fast).walker
}

// place puts a chain at a partition, and draws the classic sampler's K to suit.
func place(c *Chain, m *model.Model, labels []int32, source rand.Source) {
	walkerOf(c).Reset(labels, 1)
	if s, ok := c.sampler.(*classic); ok {
		for side := range s.Sides() {
			s.total[side] = int(distuv.NewCategorical(m.KGiven(side, s.Count(side)), source).Rand())
		}
	}
}

// estimateRandomModes gives a fast chain modes that blur a few random partitions. A
// jump must be exact however poor they are.
func estimateRandomModes(c *Chain, exact *enginetest.Posterior, pick distuv.Categorical) {
	f, ok := c.sampler.(*fast)
	if !ok {
		return
	}
	f.modes = nil
	for range 12 {
		f.Reset(exact.Partitions[int(pick.Rand())], 1)
		f.modes = append(f.modes, modes.Estimate(f.Z, len(f.Clusters), 4, func() float64 {
			return float64(f.sweeper.Sweep(&f.random, sweep.Exact, 1))
		}))
	}
	f.jumper = f.modes.Jumper()
}

// withEveryDistribution adds a case for each distribution of weights that has none, so that a new
// one is tested without being listed anywhere.
func withEveryDistribution(cases []enginetest.Case) []enginetest.Case {
	for _, values := range model.AllValues() {
		if len(values.Parameters()) > 0 && !slices.ContainsFunc(cases, func(c enginetest.Case) bool { return c.Spec.Values == values }) {
			net := enginetest.Kinds(5)[2].Draw(model.Poisson, 2, 0.8, 0.25, 1)
			cases = append(cases, enginetest.Case{Name: string(values), Net: net, Spec: model.Spec{Family: model.Bernoulli, Values: values}})
		}
	}
	return cases
}

func TestEachMoveLeavesThePosteriorInvariant(t *testing.T) {
	for _, move := range loneMoves {
		t.Run(move.name, func(t *testing.T) {
			t.Parallel()
			invariance := enginetest.Invariance{Draws: 6000}
			if move.sampler == Classic { // its moves cost most, and each is also run as a chain of its own
				invariance.Draws = 3000
			}
			for n, test := range withEveryDistribution(enginetest.Cases(5)) {
				m := test.Model(t)
				exact, source := enginetest.Enumerate(m), rand.NewPCG(uint64(n), 1)
				c := enginetest.Must(New(m, Options{Sampler: move.sampler, Seed: uint64(n)}, 1))
				c.EndWarmup(1)
				starts := distuv.NewCategorical(exact.Chances, source)
				estimateRandomModes(c, exact, starts)
				invariance.Try(t, test.Name, exact, starts, func(labels []int32) []int32 {
					place(c, m, labels, source)
					move.apply(c)
					return walkerOf(c).Z
				})
			}
			invariance.Conclude(t)
		})
	}
}
