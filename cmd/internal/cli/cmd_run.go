package cli

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/blocklab-sbm/blocklab/cmd/internal/overview"
	"github.com/blocklab-sbm/blocklab/engine/runner"
	"github.com/blocklab-sbm/blocklab/store"
)

type runOptions struct {
	all    bool
	newRun newRunOptions
	output output
}

func runCommand() *command {
	var o runOptions
	return &command{
		name:    "run",
		args:    "[DATASET...]",
		summary: "Sample the posterior of imported networks",
		details: "A run warms up, then stores a state for each sweep of each chain. Without --sweeps or --time it goes on until " +
			"it has converged, or until --max-time.\nThe work is saved every few seconds and on Ctrl-C; resume finishes it. " +
			"Small datasets run side by side, and \"query overview\" then sets them in one table.",
		examples: []string{
			"blocklab run friends",
			"blocklab run friends --model degree-corrected --sweeps 10000 --seed 1",
			"blocklab run --all --time 10m",
		},
		flags: slices.Concat([]cli.Flag{&cli.BoolFlag{Name: "all", Usage: "start a run on every dataset", Destination: &o.all}},
			o.newRun.flags("name"), o.output.flags()),
		run: o.run,
	}
}

func (o *runOptions) run(e *env, names []string) error {
	if o.all == (len(names) > 0) {
		return usagef("name the datasets to run, or give --all; %s shows them", e.commandLine("list"))
	}
	if err := o.newRun.check(e); err != nil {
		return err
	}
	project, err := store.Open(e.project)
	if err != nil {
		return err
	}
	if o.all {
		if names, err = datasetNames(project); err != nil {
			return err
		}
	}
	if len(names) > 1 && o.newRun.name != "" {
		return usagef("--name can name only one run, and there are %d datasets; leave it out, or run them one by one", len(names))
	}
	outcomes, small := make([][]runner.Outcome, len(names)), make([]bool, len(names))
	for at, name := range names {
		dataset, err := project.Dataset(name) // any error comes again in its turn
		small[at] = err == nil && overview.Small(dataset)
	}
	begun := batch{len(names), o.newRun.work.threads, func(at int) bool { return small[at] }, func(e *env, at, threads int) (err error) {
		own := *o
		own.newRun.work.threads = threads
		if outcomes[at], err = own.runDataset(e, project, names[at]); err != nil || len(names) == 1 || !small[at] {
			return err
		}
		// Whoever runs many datasets will want their overview, which takes each one's newest run.
		return overview.Prepare(project, outcomes[at][len(outcomes[at])-1].Run)
	}}.run(e)
	if rest := names[begun:]; len(rest) > 0 {
		e.console.Note("no run was started on: %s", strings.Join(rest, ", "))
	}
	return o.output.printOutcomes(e, slices.Concat(outcomes...))
}

func datasetNames(project *store.Project) ([]string, error) {
	catalog, err := project.Catalog()
	if err == nil && len(catalog.Datasets) == 0 {
		err = usagef("project %s has no dataset to run; add one with blocklab import", project.Path())
	}
	var names []string
	for _, d := range catalog.Datasets {
		names = append(names, d.Name)
	}
	return names, err
}

func (o *runOptions) runDataset(e *env, project *store.Project, name string) ([]runner.Outcome, error) {
	dataset, err := project.Dataset(name)
	if err != nil {
		return nil, err
	}
	net, err := project.Network(dataset)
	if err != nil {
		return nil, fmt.Errorf("dataset %q: %w", name, err)
	}
	runs, err := o.newRun.plan(e, net)
	if err != nil {
		return nil, fmt.Errorf("dataset %q: %w", name, err)
	}
	return o.newRun.start(e, project, dataset, runs)
}

// start samples planned runs one after another, until one fails.
func (o *newRunOptions) start(e *env, project *store.Project, dataset store.Dataset, runs []plannedRun) ([]runner.Outcome, error) {
	var outcomes []runner.Outcome
	for _, r := range runs {
		e.noteAll(r.plan.Model().Notes())
		outcome, err := o.work.sample(e, func(ctx context.Context, options runner.Options) (runner.Outcome, error) {
			return r.plan.Start(ctx, project, dataset, r.name, options)
		})
		if err != nil {
			return outcomes, err
		}
		outcomes = append(outcomes, outcome)
		if err := warnOfMisfit(e, project, r.plan, outcome.Run, o.work.summaryFollows && len(runs) == 1); err != nil {
			return outcomes, err
		}
	}
	return outcomes, nil
}
