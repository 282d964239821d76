package cli

import (
	"context"
	"slices"

	"github.com/blocklab-sbm/blocklab/engine/runner"
	"github.com/blocklab-sbm/blocklab/query"
	"github.com/blocklab-sbm/blocklab/store"
)

type extendOptions struct {
	goal   goalOptions
	work   workOptions
	output output
}

func extendCommand() *command {
	var o extendOptions
	return &command{
		name:    "extend",
		args:    "RUN",
		summary: "Take a run further",
		details: "Each chain makes --sweeps more sweeps, or the run goes on for --time more. With neither it goes on until it has " +
			"converged, for at most --max-time more. The states are those of a run that was that long from the start.\n" +
			"If a time limit cut the warm-up short and the run is unsettled, more time first goes to the warm-up. " +
			"The states so far are then kept as the run NAME-cut.",
		examples: []string{"blocklab extend friends-1", "blocklab extend friends-1 --sweeps 10000", "blocklab extend friends-1 --time 5m"},
		flags:    slices.Concat(o.goal.flags("make `N` more sweeps a chain", "go on for `D` more, such as 90s or 2h"), o.work.flags(), o.output.flags()),
		run:      o.run,
	}
}

func (o *extendOptions) run(e *env, args []string) error {
	goal, err := o.goal.resolve(e)
	if err != nil {
		return err
	}
	project, run, err := e.findRun(args[0])
	if err != nil {
		return err
	}
	if run.Status == store.Interrupted && goal.Sweeps > 0 && run.Settings.Sweeps > 0 {
		e.console.Note("run %q was interrupted, so it first makes the rest of its %d sweeps", run.Name, run.Settings.Sweeps)
	}
	outcome, err := o.work.sample(e, func(ctx context.Context, options runner.Options) (runner.Outcome, error) {
		return runner.Extend(ctx, project, run, goal, options)
	})
	if outcome.SetAside != "" {
		e.console.Note("the time limit had cut the warm-up short, so it was taken up again; the states from before are kept as run %q", outcome.SetAside)
	} else if err == nil && warmupWasCut(run) && outcome.Run.CurrentFinding() != nil && outcome.Run.Finding.Verdict == string(query.Unsettled) {
		e.console.Warn("the warm-up was cut short and this extension went on from there, so the early states may be no samples; "+
			"drop them with --burn-in, or finish the warm-up: %s", extendCommandLine(e, outcome.Run))
	}
	if err != nil {
		return err
	}
	if outcome.Run.Stop == store.StopConverged && outcome.Run.States() == run.States() {
		e.console.Note("it had already converged; --sweeps or --time adds states all the same")
	}
	return o.output.printOutcomes(e, []runner.Outcome{outcome})
}
