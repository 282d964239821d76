package runner

import (
	"context"
	"errors"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/engine/network"
	"github.com/blocklab-sbm/blocklab/store"
)

func TestALongTurnIsLeftBehind(t *testing.T) {
	for _, want := range []error{context.Canceled, errOvertime} {
		synctest.Test(t, func(t *testing.T) {
			ctx, cancel := context.WithCancel(t.Context())
			defer cancel()
			start, chains := time.Now(), idleChains(2)
			work := turns{
				wanted: func(*chain) bool { return true },
				take: func(c *chain, _ int) error {
					time.Sleep([]time.Duration{time.Hour, turnLength}[c.index])
					return nil
				},
			}
			if errors.Is(want, errOvertime) {
				work.deadline = deadline{start.Add(time.Second), time.Now}
			} else {
				time.AfterFunc(time.Second, cancel)
			}
			err := work.run(ctx, chains, 2)
			if took := time.Since(start); !errors.Is(err, want) || took != time.Second+turnGrace || !chains[0].busy || chains[1].busy {
				t.Errorf("got %v after %v, with the chains busy: %v and %v", err, took, chains[0].busy, chains[1].busy)
			}
			time.Sleep(time.Hour)
		})
	}
}

func TestARunOutOfOvertimeIsSavedAndResumes(t *testing.T) {
	f := newFixture(t)
	late := func(f *fixture) Outcome {
		plan := f.plan(store.Settings{Time: time.Millisecond})
		claim, err := f.project.NewRun(f.dataset, "", plan.settings)
		must(t, err)
		j := newJob(f.project, claim, plan.model, Options{})
		j.started = j.started.Add(-time.Minute)
		outcome, err := j.drive(t.Context())
		must(t, err)
		return outcome
	}
	if run := late(f).Run; run.Status != store.Finished || run.States() != DefaultChains {
		t.Fatalf("with quick sweeps, the run is %s with %d states", run.Status, run.States())
	}
	large, err := network.New(network.Shape{Nodes: 15_000}, []network.Edge{{From: 0, To: 1, Weight: 1}})
	must(t, err)
	f = fixtureOf(t, large)
	outcome := late(f)
	if outcome.Run.Status != store.Interrupted || outcome.Run.States() != 0 {
		t.Fatalf("the run is %s with %d states", outcome.Run.Status, outcome.Run.States())
	}
	outcome, err = Resume(t.Context(), f.project, outcome.Run, Options{})
	must(t, err)
	if outcome.Run.Status != store.Finished || outcome.Run.States() != DefaultChains {
		t.Errorf("resumed, the run is %s with %d states", outcome.Run.Status, outcome.Run.States())
	}
}

func TestChainsMustFitInMemoryTogether(t *testing.T) {
	net, err := network.New(network.Shape{Nodes: 20_000}, []network.Edge{{From: 0, To: 1, Weight: 1}})
	must(t, err)
	s := store.Settings{Sampler: "classic", Spec: model.Spec{Family: model.Bernoulli, K: 1000}}
	_, err = NewPlan(net, s)
	must(t, err)
	// Five terabytes.
	s.Spec.K, s.Chains = 20_000, maxChains
	_, err = NewPlan(net, s)
	if err == nil || !strings.Contains(err.Error(), "Settings.Chains 1024") || !strings.Contains(err.Error(), "Spec.K") {
		t.Errorf("got %v", err)
	}
}

func TestAChainsWorkOutlivesATurnThatIsLeftBehind(t *testing.T) {
	f := newFixture(t)
	plan := f.plan(store.Settings{Sweeps: 5, Chains: 1, Checkpoint: time.Hour})
	claim, err := f.project.NewRun(f.dataset, "", plan.settings)
	must(t, err)
	defer claim.Release()
	j := newJob(f.project, claim, plan.model, Options{})
	c := j.chains[0]
	must(t, c.load(claim, &j.run, j.model))
	must(t, c.sample(3, 1))
	c.endTurn(turnGrace)
	c.busy = true
	must(t, j.save(t.Context(), ""))
	if states := claim.Run().Chains[0].States; states != 3 {
		t.Errorf("%d of 3 states were saved", states)
	}
}

func TestOvertimeFinishesARunWhoseChainsAllHaveStates(t *testing.T) {
	f := newFixture(t)
	run := f.run(store.Settings{Sweeps: 3}, Options{})
	claim, err := f.project.Claim(run)
	must(t, err)
	claim.Amend(Goal{Time: time.Millisecond}.extend)
	plan, err := planOf(f.project, run)
	must(t, err)
	j := newJob(f.project, claim, plan.model, Options{})
	j.started = j.started.Add(-time.Minute)
	outcome, err := j.drive(t.Context())
	must(t, err)
	if outcome.Run.Stop != store.StopTime || outcome.Run.States() != run.States() {
		t.Errorf("the run stopped on %q with %d states", outcome.Run.Stop, outcome.Run.States())
	}
}
