package sweep

import (
	"math"
	"slices"
	"testing"

	"github.com/blocklab-sbm/blocklab/engine/internal/block"
	"github.com/blocklab-sbm/blocklab/engine/internal/enginetest"
	"github.com/blocklab-sbm/blocklab/engine/internal/numeric"
	"github.com/blocklab-sbm/blocklab/engine/internal/vector"
	"github.com/blocklab-sbm/blocklab/engine/model"
)

func striped(target *block.Target, clusters int) *block.State {
	labels := make([]int32, target.Nodes)
	for i := range labels {
		labels[i] = int32(i%clusters + clusters*target.SideOf(int32(i)))
	}
	return block.NewState(target, labels, 1)
}

// The clusters are weak, so that many nodes are close to moving.
func TestThreadsGiveTheOneByOneResult(t *testing.T) {
	kinds := enginetest.Kinds(2200)
	for family, kind := range map[model.Family]enginetest.Kind{model.DegreeCorrected: kinds[3], model.Bernoulli: kinds[7], model.Gaussian: kinds[8]} {
		target := enginetest.Case{Net: kind.Draw(model.Bernoulli, 3, 0.135, 0.1, 1), Spec: model.Spec{Family: family}}.Model(t).Target()
		if target.Entries() < large {
			t.Fatalf("%s: the network is too small to be shared out", family)
		}
		for _, kind := range []Kind{Exact, Stochastic} {
			one, many := striped(target, 3), striped(target, 3)
			moved := 0
			for sweep := range uint64(6) {
				a, b := numeric.NewRand(sweep, 0), numeric.NewRand(sweep, 0)
				moved += New(one).Sweep(&a, kind, 1)
				New(many).Sweep(&b, kind, 4)
			}
			if recount := block.NewState(target, one.Z, 1); !slices.Equal(one.Z, many.Z) || many.LogJoint() != recount.LogJoint() || moved < 10 {
				t.Errorf("%s, kind %d: the sweeps differ, or too few nodes moved (%d)", family, kind, moved)
			}
		}
	}
}

func TestThreadsGiveTheOneByOneResultWithLayersAndAttributes(t *testing.T) {
	spec := model.Spec{}.WithAttributes(model.Attribute{Name: "colour"})
	target := enginetest.Case{Net: enginetest.WithAttributes(enginetest.Kinds(520)[7].DrawLayers(model.Bernoulli, 1)), Spec: spec}.Model(t).Target()
	one, many := striped(target, 3), striped(target, 3)
	a, b := numeric.NewRand(1, 0), numeric.NewRand(1, 0)
	moved := New(one).Sweep(&a, Exact, 1)
	New(many).Sweep(&b, Exact, 4)
	if !slices.Equal(one.Z, many.Z) || moved < 10 || target.Entries() < large {
		t.Errorf("the sweeps differ, or too few nodes moved (%d) among %d entries", moved, target.Entries())
	}
}

// Enumeration reaches only the short rows of tiny networks, so the ways of scoring
// that count neighbours first are held to the way that it checks.
func TestCountingFirstGivesTheSameScores(t *testing.T) {
	var tests []enginetest.Case
	for _, kind := range enginetest.Kinds(400)[2:4] {
		tests = append(tests,
			enginetest.Case{Name: kind.Name + ", dense", Net: kind.Draw(model.Gaussian, 36, 0.9, 0.5, 1), Spec: model.Spec{Family: model.Gaussian}},
			enginetest.Case{Name: kind.Name + ", sparse", Net: kind.Draw(model.Bernoulli, 36, 0.9, 0.02, 1), Spec: model.Spec{Family: model.Bernoulli}})
	}
	for _, test := range tests {
		s, random := striped(test.Model(t).Target(), 36), numeric.NewRand(1, 1)
		w := New(s)
		w.begin(&random, Exact, 1)
		worker, want := w.workers[0], make([]float64, w.lanes)
		worker.addEdges(0, int(s.Z[0]))
		for place, link := range w.links {
			neighbours, weights := link.Of(0)
			vector.Gather(want, w.perStat[place*w.lanes:], len(w.links)*w.lanes, s.Z, neighbours, weights)
		}
		if !slices.EqualFunc(worker.scores, want, func(a, b float64) bool { return math.Abs(a-b) < 1e-9*(1+math.Abs(b)) }) {
			t.Errorf("%s: got %v, want %v", test.Name, worker.scores, want)
		}
	}
}

func TestKeptProfilesGiveTheSameSweeps(t *testing.T) {
	for _, kind := range enginetest.Kinds(400) {
		target := enginetest.Case{Net: kind.Draw(model.Bernoulli, 3, 0.55, 0.45, 1)}.Model(t).Target()
		kept, plain, moved := New(striped(target, 3)), New(striped(target, 3)), 0
		a, b := numeric.NewRand(1, 0), numeric.NewRand(1, 0)
		for range 5 {
			moved += kept.Sweep(&a, Exact, 1)
			plain.begin(&b, Exact, 1)
			for node := range int32(target.Nodes) {
				plain.update(node)
			}
			plain.end(1)
		}
		if !kept.profiled || plain.profiled || moved < 10 || !slices.Equal(kept.s.Z, plain.s.Z) {
			t.Errorf("%s: the sweeps differ, or use no profiles, or too few nodes moved (%d)", kind.Name, moved)
		}
	}
}
