package runner

import (
	"slices"
	"testing"
	"time"

	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/store"
)

func TestMoreTimeFinishesACutWarmup(t *testing.T) {
	f := fixtureOf(t, cliques(t, 30))
	s := store.Settings{Spec: model.Spec{Family: model.Nested}, Seed: 1, Chains: 2, Time: time.Nanosecond}
	cut := f.run(s, Options{})
	before := f.states(cut)
	if !cut.Chains[0].WarmupCut {
		t.Fatal("the warm-up was not cut")
	}
	outcome, err := Extend(t.Context(), f.project, cut, Goal{MaxTime: time.Hour}, Options{})
	must(t, err)
	run := outcome.Run
	kept, err := f.project.Run(outcome.SetAside)
	must(t, err)
	if run.Name != cut.Name || run.Chains[0].WarmupCut || kept.Name != cut.Name+"-cut" || !slices.Equal(f.states(kept), before) {
		t.Fatalf("run %q has %+v, and %q is set aside", run.Name, run.Chains[0], outcome.SetAside)
	}
	s.Time, s.Sweeps = 0, run.Chains[0].Sweeps
	f.sameStates(run, f.run(s, Options{}))

	if further := f.extend(kept, Goal{Sweeps: 3}); further.ID != kept.ID || further.States() != kept.States()+2*3 {
		t.Errorf("a count of sweeps gave run %q with %d states", further.Name, further.States())
	}
}

func TestTheAdvisedTimeSufficesForAVerdict(t *testing.T) {
	chain := store.Chain{States: 5, Progress: store.Progress{Sweeps: 5, WarmupSeconds: 40, SamplingSeconds: 10}}
	run := store.Run{Settings: store.Settings{Thin: 1}, Chains: []store.Chain{chain, chain}, Elapsed: 50 * time.Second}
	// Two chains side by side need 50 states each, at two seconds a state.
	if got := TimeToJudge(run); got < 45*2*time.Second || got > 4*45*time.Second {
		t.Errorf("got %v", got)
	}
	run.Chains[0].WarmupCut = true
	if sampling := time.Duration((1 - warmupShare) * float64(run.Elapsed+TimeToJudge(run))); sampling < 50*2*time.Second {
		t.Errorf("after a cut warm-up, only %v would go to sampling", sampling)
	}
}
