package runner

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/blocklab-sbm/blocklab/engine"
	"github.com/blocklab-sbm/blocklab/query"
	"github.com/blocklab-sbm/blocklab/store"
)

// To sample on after a cut warm-up would store the rest of the climb as if it were
// the posterior. So the warm-up goes on from where it was cut, in a new run under the
// old name: a chain's states follow from its warm-up, and cannot be kept in the same one.

// rewarmShare is how much of the run's time so far an extension must add, for a longer
// warm-up to be worth a new start.
const rewarmShare = 0.5

// reopenWarmup returns the run to extend. If that is a new one, it also returns the name
// that the old one now has.
func (p *Plan) reopenWarmup(project *store.Project, run store.Run, goal Goal) (_ store.Run, setAside string, err error) {
	more := cmp.Or(goal.Time, goal.MaxTime, DefaultMaxTime)
	if goal.Sweeps > 0 || float64(more) < rewarmShare*float64(run.Elapsed) || len(run.Merged) > 0 ||
		!slices.ContainsFunc(run.Chains, func(c store.Chain) bool { return c.WarmupCut }) {
		return run, "", nil
	}
	old, err := project.Claim(run)
	if err != nil {
		return run, "", err
	}
	defer old.Release()
	run = old.Run()
	snapshots, err := uncutSnapshots(old)
	if snapshots == nil {
		return run, "", err
	}
	if d, err := judge(project, run, p.model); err != nil || d != nil && d.Standing != query.Unsettled {
		return run, "", err
	}
	old.Release()
	dataset, err := project.DatasetOf(run)
	if err != nil {
		return run, "", err
	}
	if setAside, err = renameAside(project, run.Name); err != nil {
		return run, "", err
	}
	renewed, err := renew(project, dataset, run, snapshots)
	if err != nil {
		return run, "", fmt.Errorf("%w; run %q is now named %q", err, run.Name, setAside)
	}
	return renewed, setAside, nil
}

// uncutSnapshots returns each chain's snapshot from before the cut, which is nil for a
// chain that was not cut. The result is nil if a release that kept none made the cut.
func uncutSnapshots(claim *store.Claim) (snapshots [][]byte, err error) {
	for i, c := range claim.Run().Chains {
		snapshot, err := claim.Snapshot(i)
		if err != nil {
			return nil, err
		}
		snapshots = append(snapshots, engine.Uncut(snapshot))
		if c.WarmupCut && snapshots[i] == nil {
			return nil, nil
		}
	}
	return snapshots, nil
}

// renameAside gives a run the first free name of NAME-cut, NAME-cut-2, …
func renameAside(project *store.Project, name string) (string, error) {
	aside := name + "-cut"
	for n := 2; ; n++ {
		if err := project.Rename(name, aside); !errors.Is(err, store.ErrExists) {
			return aside, err
		}
		aside = fmt.Sprintf("%s-cut-%d", name, n)
	}
}

// renew adds a run like the old one, with the same time spent, whose chains stand at
// the snapshots. A chain without one makes its warm-up again.
func renew(project *store.Project, dataset store.Dataset, old store.Run, snapshots [][]byte) (store.Run, error) {
	claim, err := project.NewRun(dataset, old.Name, old.Settings)
	if err != nil {
		return old, err
	}
	defer claim.Release()
	for i, c := range old.Chains {
		if snapshots[i] != nil {
			claim.Recorder(i).Checkpoint(store.Progress{WarmupSweeps: c.WarmupSweeps, WarmupSeconds: c.WarmupSeconds}, snapshots[i])
		}
	}
	err = claim.Commit(old.Elapsed, "")
	return claim.Run(), err
}

// judgingMargin allows for sweeps that slow down as the clusters grow in number.
const judgingMargin = 1.5

// TimeToJudge estimates the extension that gives every chain of a run enough states
// for a verdict. It is 0 if they have them, or have made no sweep to go by.
func TimeToJudge(run store.Run) time.Duration {
	var sampling, busy float64
	var sweeps int64
	fewest, cut := run.Chains[0].States, false
	for _, c := range run.Chains {
		sampling, busy, sweeps = sampling+c.SamplingSeconds, busy+c.SamplingSeconds+c.WarmupSeconds, sweeps+c.Sweeps
		fewest, cut = min(fewest, c.States), cut || c.WarmupCut
	}
	needed := int64(query.DrawsForCertainty(len(run.Chains)))
	if fewest >= needed || sweeps == 0 {
		return 0
	}
	// The chains share the clock as they have so far.
	perState := sampling / float64(sweeps) * float64(run.Settings.Thin*int64(len(run.Chains))) * min(float64(run.Elapsed)/busy, float64(time.Second))
	if cut { // the warm-up takes its share of the whole time, and the states begin anew
		return time.Duration(judgingMargin*float64(needed)*perState/(1-warmupShare)) - run.Elapsed
	}
	return time.Duration(judgingMargin * float64(needed-fewest) * perState)
}
