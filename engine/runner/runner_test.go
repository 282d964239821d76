package runner

import (
	"context"
	"errors"
	"math/rand/v2"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/blocklab-sbm/blocklab/store"
)

func TestInterruptionsChangeNoState(t *testing.T) {
	for name, s := range map[string]store.Settings{
		"fast":      {Sweeps: 500, Chains: 3},
		"classic":   {Sweeps: 300, Sampler: "classic", Thin: 7, Warmup: []int64{200}},
		"holdout":   {Sweeps: 300, Holdout: 0.1, HoldoutSeed: 5, FirstChain: 3, Chains: 2},
		"converged": {Thin: 20, MaxTime: time.Hour, Chains: 2},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			if s.Sweeps == 0 && testing.Short() {
				t.Skip("long")
			}
			f := newFixture(t)
			whole := f.run(s, Options{Threads: 1})
			s.Checkpoint = 200 * time.Microsecond
			broken, pieces := f.runInPieces(s, rand.New(rand.NewPCG(3, 4)))
			if pieces < 3 || broken.Stop != whole.Stop || broken.Status != store.Finished {
				t.Errorf("after %d pieces the run is %s by %q; the whole stopped by %q", pieces, broken.Status, broken.Stop, whole.Stop)
			}
			f.sameStates(broken, whole)
		})
	}
}

func TestAnExtendedRunEqualsALongOne(t *testing.T) {
	f := newFixture(t)
	s := store.Settings{Sweeps: 3, Thin: 20, Chains: 2}
	run := f.extend(f.run(s, Options{}), Goal{Sweeps: 97})
	s.Sweeps = 100
	f.sameStates(run, f.run(s, Options{}))

	if testing.Short() {
		return
	}
	s.Sweeps = 0
	converged := f.run(s, Options{})
	f.sameStates(f.extend(run, Goal{}), converged)
	f.sameStates(f.extend(converged, Goal{}), converged)
}

func TestSweepsAreAddedToWhatAnInterruptedRunOwed(t *testing.T) {
	f := newFixture(t)
	outcome, err := f.plan(store.Settings{Sweeps: 200}).Start(&countdown{t.Context(), 8}, f.project, f.dataset, "", ticking(1))
	if !errors.Is(err, context.Canceled) {
		t.Fatalf("got %v, want an interruption", err)
	}
	if run := f.extend(outcome.Run, Goal{Sweeps: 50}); run.States() != 4*250 {
		t.Errorf("%d states, want %d", run.States(), 4*250)
	}
}

func TestTheStoredCountsRepeatATimedRun(t *testing.T) {
	for name, c := range map[string]struct {
		settings store.Settings
		stop     store.Stop
		cut      bool
	}{
		"time":     {store.Settings{Time: 20 * time.Millisecond, Warmup: []int64{0}}, store.StopTime, false},
		"cut":      {store.Settings{Time: 40 * time.Millisecond, Warmup: []int64{1e12}}, store.StopTime, true},
		"max-time": {store.Settings{MaxTime: time.Nanosecond}, store.StopMaxTime, true},
	} {
		t.Run(name, func(t *testing.T) {
			f := newFixture(t)
			c.settings.Chains = 3
			timed, _ := f.runInPieces(c.settings, rand.New(rand.NewPCG(5, 6)))
			again := store.Settings{Chains: 3, Sweeps: timed.Chains[0].Sweeps}
			for _, chain := range timed.Chains {
				again.Warmup = append(again.Warmup, chain.WarmupSweeps)
				if timed.Stop != c.stop || chain.WarmupCut != c.cut {
					t.Errorf("stopped by %q, with the warm-up cut: %v", timed.Stop, chain.WarmupCut)
				}
			}
			f.sameStates(f.run(again, Options{}), timed)
		})
	}
}

func TestOnlyAnUnclaimedUnfinishedRunResumes(t *testing.T) {
	f := newFixture(t)
	run := f.run(store.Settings{Sweeps: 5}, Options{})
	stale := run
	stale.Status = store.Interrupted
	for _, r := range []store.Run{run, stale} {
		if _, err := Resume(t.Context(), f.project, r, Options{}); !errors.Is(err, ErrFinished) {
			t.Errorf("resuming a finished run: %v", err)
		}
	}
	claim, err := f.project.Claim(run)
	must(t, err)
	defer claim.Release()
	if _, err := Extend(t.Context(), f.project, run, Goal{Sweeps: 1}, Options{}); !errors.Is(err, store.ErrBusy) {
		t.Errorf("extending a claimed run: %v", err)
	}
}

func TestAStuckListenerDelaysNoChain(t *testing.T) {
	f := newFixture(t)
	// It returns only once the run has ended without it, so a run that waits hangs the test.
	calls := 0
	f.run(store.Settings{Sweeps: 200}, Options{Progress: func(s Status) {
		calls++
		for run := (store.Run{}); run.Status != store.Finished; runtime.Gosched() {
			run, _ = f.project.Run(s.Run)
		}
	}})
	if calls < 1 || calls > 2 {
		t.Errorf("%d calls, want the one that stuck and at most the latest status", calls)
	}
}

func TestBadSettingsNameTheirField(t *testing.T) {
	net := newFixture(t).net
	for field, s := range map[string]store.Settings{
		"Settings.Chains":     {Chains: 1e6},
		"Settings.FirstChain": {FirstChain: -1},
		"Settings.Thin":       {Thin: -1},
		"Goal.Sweeps":         {Sweeps: 1 << 62},
		"Goal.Time":           {Sweeps: 1, Time: time.Second},
		"Goal.MaxTime":        {Sweeps: 1, MaxTime: time.Second},
		"Settings.Warmup":     {Warmup: []int64{1, 2}},
		"Settings.Checkpoint": {Checkpoint: -1},
		"Settings.Holdout":    {Holdout: 2},
		"Options.Sampler":     {Sampler: "slow"},
	} {
		if _, err := NewPlan(net, s); err == nil || !strings.Contains(err.Error(), field) {
			t.Errorf("%s: got %v", field, err)
		}
	}
}

func TestChecksFallOnOneScheduleWhereverARunResumes(t *testing.T) {
	net := newFixture(t).net
	for _, thin := range []int64{1, 7, 1e6} {
		previous := int64(0)
		for range 20 {
			s := store.Settings{Thin: thin}
			check := nextCheck(net, s, previous+1)
			if check%thin != 0 || check < previous*4/3 || nextCheck(net, s, check) != check || nextCheck(net, s, (previous+check)/2) != check {
				t.Fatalf("thin %d: the check after %d is %d", thin, previous, check)
			}
			previous = check
		}
	}
}
