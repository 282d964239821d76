package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/blocklab-sbm/blocklab/cmd/internal/render"
	"github.com/blocklab-sbm/blocklab/engine/runner"
	"github.com/blocklab-sbm/blocklab/query"
	"github.com/blocklab-sbm/blocklab/store"
)

// workOptions holds the flags of every command that samples. None changes a chain.
type workOptions struct {
	threads    int
	checkpoint time.Duration
	// summaryFollows leaves it to the summary to warn and to name the next step.
	summaryFollows bool
}

func (o *workOptions) flags() []cli.Flag {
	return []cli.Flag{
		&cli.IntFlag{Name: "threads", Usage: "share `N` threads among the chains", DefaultText: "all cores", Destination: &o.threads, Action: atLeast("threads", 1)},
		durationFlag("checkpoint", "save the work every `D`", runner.DefaultCheckpoint.String()+" for a new run", &o.checkpoint),
	}
}

// samplingJob is one of the runner's ways to work on a run.
type samplingJob func(context.Context, runner.Options) (runner.Outcome, error)

// sample does a job, showing its progress, and says how it ended.
func (o *workOptions) sample(e *env, job samplingJob) (outcome runner.Outcome, err error) {
	err = e.interruptible(func(ctx context.Context) error {
		e.turn.wait()
		show := progressOn(e.console)
		outcome, err = job(ctx, runner.Options{Threads: o.threads, Checkpoint: o.checkpoint, Progress: func(s runner.Status) {
			e.turn.pass()
			show(s)
		}})
		return err
	})
	e.console.EndProgress()
	run := outcome.Run
	switch {
	case err == nil && run.Status == store.Interrupted:
		short := fmt.Errorf("the time limit was too short for a sweep of every chain; run %q is saved; to go on: %s", run.Name, extendCommandLine(e, run))
		if o.summaryFollows && run.States() == 0 {
			return outcome, short
		}
		e.console.Warn("%v", short)
	case err == nil:
		o.reportEnd(e, outcome)
	case run.Status != store.Interrupted:
	case errors.Is(err, context.Canceled):
		err = interruptionError("interrupted; " + howToResume(e, run))
	case exitCodeOf(err) == exitFailed || exitCodeOf(err) == exitBusy:
		err = fmt.Errorf("%w; %s", err, howToResume(e, run))
	}
	return outcome, err
}

func howToResume(e *env, run store.Run) string {
	saved := "with " + render.Count(run.States(), "state")
	if run.States() == 0 {
		saved = "in its warm-up"
	}
	return fmt.Sprintf("run %q is saved %s; to go on: %s", run.Name, saved, e.commandLine("resume", run.Name))
}

func progressOn(console *render.Console) func(runner.Status) {
	var told error
	return func(s runner.Status) {
		if s.Trouble != nil && !errors.Is(s.Trouble, told) {
			console.Warn("run %q could not be saved, and will try again: %s", s.Run, explain(s.Trouble))
			told = s.Trouble
		}
		console.Progress(s.Done, progressText(s))
	}
}

// progressText puts what matters most first, as a narrow terminal cuts the line.
func progressText(s runner.Status) string {
	var parts []string
	if s.Left > 0 {
		parts = append(parts, max(s.Left.Round(time.Second), time.Second).String()+" left")
	}
	if s.Clusters > 0 {
		parts = append(parts, fmt.Sprintf("K %d", s.Clusters))
	}
	if s.RHat > 0 {
		parts = append(parts, fmt.Sprintf("R-hat %.2f", s.RHat))
	}
	phase := "sampling"
	if s.Warming {
		phase = "warming up"
	}
	return s.Run + ": " + strings.Join(append(parts, phase, render.Count(s.Sweeps, "sweep")+" a chain"), ", ")
}

// reportEnd says why a run stopped, and what to do if that is not the end of it.
func (o *workOptions) reportEnd(e *env, outcome runner.Outcome) {
	run, d := outcome.Run, outcome.Diagnostics
	why := "finished"
	switch {
	case run.Stop == store.StopConverged:
		why = "converged"
	case run.Stop == store.StopStable:
		why = "stopped early, as it is stable and would not converge in its time"
	case run.Stop == store.StopOffCourse:
		why = "stopped early, as it would not converge in its time"
	case run.Stop == store.StopMaxTime && d != nil && d.Converged:
		why = "converged as it reached --max-time"
	case run.Stop == store.StopMaxTime:
		why = "stopped at --max-time"
	}
	e.console.Say("Run %q %s: %s of %s in %v.", run.Name, why,
		render.Count(len(run.Chains), "chain"), render.Count(fewestSweeps(run), "sweep"), rounded(run.Elapsed))

	switch {
	case !warmupWasCut(run):
	case d == nil:
		e.console.Warn("the time limit cut the warm-up short; believe a verdict of converged or stable, but otherwise better clusters may exist")
	case d.Standing == query.Unsettled:
		e.console.Warn("the time limit cut the warm-up short, so the chains may not have found the best clusters")
	default:
		e.console.Note("the time limit cut the warm-up short, but the chains have stopped drifting since, so believe the verdict: %s", d.Standing)
	}
	switch {
	case run.States() == 0:
		e.console.Warn("no state is stored, as the run stopped short of --thin %d; to go on: %s", run.Settings.Thin, extendCommandLine(e, run))
	case d != nil && !d.Converged && !o.summaryFollows:
		warnNotConverged(e, d, convergenceAdvice(e, &openedRun{Run: run}, d))
	}
}

func warnNotConverged(e *env, d *query.Diagnostics, next string) {
	if d.Standing == query.Stable {
		e.console.Warn("not converged, but stable: trust the groups; the fine clusters are less sure than shown; to go on: %s", next)
	} else {
		e.console.Warn("not converged, and unsettled: %s; the fine clusters are less sure than shown; to go on: %s", strings.Join(d.Obstacles, "; "), next)
	}
}

func fewestSweeps(run store.Run) int64 {
	fewest := run.Chains[0].Sweeps
	for _, c := range run.Chains {
		fewest = min(fewest, c.Sweeps)
	}
	return fewest
}

func rounded(d time.Duration) time.Duration {
	if d < time.Second {
		return max(d.Round(time.Millisecond), time.Millisecond)
	}
	return d.Round(100 * time.Millisecond)
}

// sampledRun is what run, resume and extend print of a run.
type sampledRun struct {
	Run     string  `json:"run"`
	Dataset string  `json:"dataset"`
	Model   string  `json:"model"`
	Seed    uint64  `json:"seed"`
	Chains  int     `json:"chains"`
	Sweeps  int64   `json:"sweeps"`
	States  int64   `json:"states"`
	Seconds float64 `json:"seconds"`
	Stop    string  `json:"stop"`
	// Converged and Verdict are null for a run that was not judged.
	Converged *bool           `json:"converged"`
	Verdict   *query.Standing `json:"verdict"`
	WarmupCut bool            `json:"warmup_cut"`
}

// printOutcomes prints a row for each run that ended. Where all failed it prints nothing.
func (o *output) printOutcomes(e *env, outcomes []runner.Outcome) error {
	if len(outcomes) == 0 && e.exitCode != exitDone {
		return nil
	}
	var rows []sampledRun
	table := render.NewTable("run", "dataset", "model", "chains", "sweeps", "states", "seconds", "stop")
	for _, outcome := range outcomes {
		run := outcome.Run
		row := sampledRun{
			Run: run.Name, Dataset: run.Dataset, Model: string(run.Settings.Spec.Family), Seed: run.Settings.Seed,
			Chains: len(run.Chains), Sweeps: fewestSweeps(run), States: run.States(), Seconds: run.Elapsed.Seconds(),
			Stop: cmp.Or(string(run.Stop), string(run.Status)), WarmupCut: warmupWasCut(run),
		}
		if outcome.Diagnostics != nil {
			row.Converged, row.Verdict = &outcome.Diagnostics.Converged, &outcome.Diagnostics.Standing
		}
		rows = append(rows, row)
		table.Add(render.Text(row.Run), render.Text(row.Dataset), render.Text(row.Model), render.Int(row.Chains),
			render.Int(row.Sweeps), render.Int(row.States), render.Float(row.Seconds, 2), render.Text(row.Stop))
	}
	return o.print(e, render.Result{JSON: rows, Table: table})
}

func warmupWasCut(run store.Run) bool {
	return slices.ContainsFunc(run.Chains, func(c store.Chain) bool { return c.WarmupCut })
}
