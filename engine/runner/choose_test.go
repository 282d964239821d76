package runner

import (
	"reflect"
	"testing"
	"time"

	"github.com/blocklab-sbm/blocklab/engine/internal/enginetest"
	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/engine/network"
	"github.com/blocklab-sbm/blocklab/store"
)

func TestAChosenModelRunsAsANamedOne(t *testing.T) {
	// The network is large enough for the first chain to take over the trial.
	f := fixtureOf(t, enginetest.Kinds(700)[0].Draw(model.Bernoulli, 4, 0.8, 0.3, 1))
	snapshots := func(run store.Run) map[int][]byte {
		all, err := f.project.Snapshots(run)
		must(t, err)
		return all
	}
	for _, s := range []store.Settings{{}, {Warmup: []int64{1}}, {FirstChain: 2}} {
		s.Seed, s.Chains, s.Sweeps = 3, 1, 2
		plan, err := ChoosePlan(f.net, s, 1)
		must(t, err)
		if plan.begun == nil {
			t.Fatal("there is no trial to take over, so the test shows little")
		}
		outcome, err := plan.Start(t.Context(), f.project, f.dataset, "", Options{})
		must(t, err)
		if !reflect.DeepEqual(snapshots(outcome.Run), snapshots(f.run(s, Options{}))) || len(outcome.Run.Settings.ModelChoice) != 2 {
			t.Errorf("%+v: the chain differs, or the choice is not stored", s)
		}
	}
}

// cliques returns so many cliques of five in a ring, which only a nested model resolves.
func cliques(t *testing.T, count int32) *network.Network {
	var edges []network.Edge
	for i := range 5 * count {
		for j := i - i%5; j < i; j++ {
			edges = append(edges, network.Edge{From: j, To: i, Weight: 1})
		}
		if i%5 == 0 {
			edges = append(edges, network.Edge{From: i, To: (i + 6) % (5 * count), Weight: 1})
		}
	}
	net, err := network.New(network.Shape{Nodes: int(5 * count)}, edges)
	must(t, err)
	return net
}

func TestASmallNestedNetworkGetsMoreChains(t *testing.T) {
	small := cliques(t, 60)
	for _, c := range []struct {
		name string
		net  *network.Network
		s    store.Settings
		want int
	}{
		{"plain", small, store.Settings{}, 16},
		{"with more time", small, store.Settings{MaxTime: time.Hour}, 16},
		{"with less time", small, store.Settings{MaxTime: 30 * time.Second}, 4},
		{"with a count of sweeps", small, store.Settings{Sweeps: 10}, 4},
		{"with a count of chains", small, store.Settings{Chains: 3}, 3},
		{"as one of several jobs", small, store.Settings{FirstChain: 1}, 4},
		{"with a warm-up for each", small, store.Settings{Warmup: []int64{1, 2, 3, 4}}, 4},
		{"small enough to converge", cliques(t, 30), store.Settings{}, 4},
		{"larger", cliques(t, 160), store.Settings{}, 8},
		{"flat", newFixture(t).net, store.Settings{}, 4},
	} {
		plan, err := ChoosePlan(c.net, c.s, 1)
		must(t, err)
		if s := plan.Settings(); s.Chains != c.want || (s.Spec.Family == model.Nested) == (c.name == "flat") {
			t.Errorf("%s: %d chains of %s, want %d", c.name, s.Chains, s.Spec.Family, c.want)
		}
	}
}
