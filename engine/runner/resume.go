package runner

import (
	"cmp"
	"context"
	"errors"

	"github.com/blocklab-sbm/blocklab/store"
)

// ErrFinished is returned by Resume for a run that has no work left.
var ErrFinished = errors.New("the run is finished")

// Resume takes an interrupted run on to the goal that it had. If another
// process is at work on it, the error is a [store.ErrBusy] that names the owner.
func Resume(ctx context.Context, project *store.Project, run store.Run, o Options) (Outcome, error) {
	if run.Status == store.Finished {
		return Outcome{Run: run}, ErrFinished
	}
	plan, err := planOf(project, run)
	if err != nil {
		return Outcome{}, err
	}
	return plan.takeUp(ctx, project, run, o, func(claim *store.Claim) error {
		if claim.Run().Stop != "" { // by another process, just now
			return ErrFinished
		}
		return nil
	})
}

// Extend takes a run further, to a new goal. The goal is stored first, so that
// Resume finishes an extension that is interrupted.
//
// Where a time limit cut the warm-up, and the states show that it had not done its
// work, a goal of enough time takes the warm-up up again. The states so far then stay
// in the project as a run of their own, which the Outcome names.
func Extend(ctx context.Context, project *store.Project, run store.Run, goal Goal, o Options) (Outcome, error) {
	if err := goal.Validate(); err != nil {
		return Outcome{}, err
	}
	plan, err := planOf(project, run)
	if err != nil {
		return Outcome{}, err
	}
	run, setAside, err := plan.reopenWarmup(project, run, goal)
	if err != nil {
		return Outcome{}, err
	}
	outcome, err := plan.takeUp(ctx, project, run, o, func(claim *store.Claim) error {
		claim.Amend(goal.extend)
		return claim.Commit(claim.Run().Elapsed, "")
	})
	outcome.SetAside = setAside
	return outcome, err
}

// takeUp claims a stored run, lets prepare look it over, and samples it.
func (p *Plan) takeUp(ctx context.Context, project *store.Project, run store.Run, o Options, prepare func(*store.Claim) error) (Outcome, error) {
	claim, err := project.Claim(run)
	if err != nil {
		return Outcome{}, err
	}
	defer claim.Release()
	claim.Amend(func(r *store.Run) { r.Settings.Checkpoint = cmp.Or(max(o.Checkpoint, 0), r.Settings.Checkpoint) })
	if err := prepare(claim); err != nil {
		return Outcome{Run: claim.Run()}, err
	}
	return newJob(project, claim, p.model, o).drive(ctx)
}
