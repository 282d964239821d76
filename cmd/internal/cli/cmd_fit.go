package cli

import (
	"cmp"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/blocklab-sbm/blocklab/cmd/internal/overview"
	"github.com/blocklab-sbm/blocklab/cmd/internal/render"
	"github.com/blocklab-sbm/blocklab/engine/runner"
	"github.com/blocklab-sbm/blocklab/importers"
	"github.com/blocklab-sbm/blocklab/query"
	"github.com/blocklab-sbm/blocklab/store"
)

type fitOptions struct {
	source    importOptions
	dryRun    bool
	locate    bool
	newRun    newRunOptions
	selection selection
	output    output
}

func fitCommand() *command {
	o := fitOptions{newRun: newRunOptions{choose: true}}
	dryRun := &cli.BoolFlag{Name: "dry-run", Usage: "read the file and check the flags, and store nothing", Destination: &o.dryRun}
	locate := &cli.BoolFlag{Name: "locate-nodes", Usage: "only tell the Python or R package which cells of its data frame are the nodes", Hidden: true, Destination: &o.locate}
	// Here --thin is the run's.
	selectionFlags := slices.DeleteFunc(o.selection.flags(), func(f cli.Flag) bool { return f.Names()[0] == "thin" })
	return &command{
		name:    "fit",
		args:    "FILE...",
		summary: "Find the clusters of a network: import, run and query summary in one go",
		details: "The network and the run stay in the project, for further queries. The same file again reuses its dataset. " +
			"Unless told, it chooses the model from the data. With several models, fit runs each and compares them. " +
			"With --groups or --level, the CSV has a row for each node.\n" +
			"Of several files, small ones are fitted side by side. The screen then has a few lines on each, and the table of \"query overview\". " +
			"Their JSON is an array of summaries, and their CSV gains the column dataset.",
		examples: []string{
			"blocklab fit friends.csv",
			"blocklab fit friends.csv --groups 10 -o groups.csv",
			"blocklab fit friends.csv --model bernoulli,degree-corrected",
			"blocklab fit trade.gml --directed --k 3 --time 2m",
		},
		flags: slices.Concat(o.newRun.flags("run-name"), o.source.flags(), []cli.Flag{dryRun, locate}, o.selection.viewFlags(), selectionFlags, o.output.flags()),
		run:   o.run,
	}
}

func (o *fitOptions) run(e *env, paths []string) error {
	o.newRun.work.summaryFollows = true
	if len(paths) > 1 && o.newRun.name != "" {
		return usagef("--run-name can name only one file's run, and there are %d files; leave it out, or give them one by one", len(paths))
	}
	if err := cmp.Or(o.source.check(paths), o.newRun.check(e), o.selection.checkView()); err != nil {
		return err
	}
	if s := o.newRun.settings; s.Sweeps > 0 && s.Sweeps/s.Thin <= o.selection.filter.BurnIn/s.Thin {
		return usagef("--thin and --burn-in leave no state of --sweeps %d to summarize; lower them", s.Sweeps)
	}
	if o.locate {
		return badInput(importers.LocateFrameNodes(e.stdout, paths[0], o.source.reading))
	}
	if len(paths) > 1 {
		return o.fitSeveral(e, paths)
	}
	return o.fit(e, paths[0], func(f fitted) error { return o.output.print(e, f.result) })
}

// fitted is what came of one file.
type fitted struct {
	dataset store.Dataset
	result  render.Result
	// headline is the gist of the result's screen. It and the row are unset where several models were compared.
	headline render.Lines
	row      *overview.Row
}

// fit takes one file to its result, unless this is a dry run.
func (o *fitOptions) fit(e *env, path string, done func(fitted) error) error {
	source, err := o.source.readOne(e, path)
	if err != nil {
		return err
	}
	if o.newRun.name == source.name {
		return usagef("--run-name %q is the dataset's name; choose another", source.name)
	}
	planned, err := o.newRun.plan(e, source.network)
	if err != nil {
		return err
	}
	for _, one := range planned {
		if err := cmp.Or(o.checkChain(one.plan.Settings()), o.selection.checkLevel(one.plan.Model(), "the run")); err != nil {
			return err
		}
	}
	if len(planned) > 1 && o.selection.hasView() {
		return usagef("--groups and --level are for one model's summary, and several are to be compared; leave them out, and then give them to \"query summary\"")
	}
	if err := o.selection.readMatch(e, source.network); err != nil {
		return err
	}
	if o.dryRun {
		e.console.Say("nothing was stored, as --dry-run asks")
		return nil
	}
	e.turn.wait()
	dataset, err := source.store(e)
	if err != nil {
		return err
	}
	project, err := store.Open(e.project)
	if err != nil {
		return err
	}
	outcomes, err := o.newRun.start(e, project, dataset, planned)
	if err != nil {
		return err
	}
	e.console.Busy("reading the states")
	defer e.console.EndProgress()
	runs := make([]*openedRun, len(outcomes))
	for i, outcome := range outcomes {
		if runs[i], err = o.open(e, project, planned[i].plan, outcome.Run); err != nil {
			return err
		}
	}
	f := fitted{dataset: dataset}
	if len(runs) == 1 {
		d := outcomes[0].Diagnostics // nil unless the run was to stop on convergence
		err = o.summarize(e, project, runs[0], d != nil && !d.Converged, &f)
	} else {
		f.result, err = comparison(e, runs)
	}
	if err != nil {
		return err
	}
	return done(f)
}

// checkChain refuses, before the work, a summary of a chain that will not run.
func (o *fitOptions) checkChain(s store.Settings) error {
	first, chains, chain := max(s.FirstChain, 1), s.Chains, o.selection.filter.Chain
	if chain != 0 && (chain < first || chain >= first+chains) {
		return usagef("--chain is %d, and the run's chains are %d to %d", chain, first, first+chains-1)
	}
	return nil
}

func (o *fitOptions) open(e *env, project *store.Project, plan *runner.Plan, run store.Run) (*openedRun, error) {
	if err := o.selection.checkStates(e, run); err != nil {
		return nil, err
	}
	r, err := plan.Open(project, run, o.selection.filter)
	if err != nil {
		return nil, err
	}
	return r, o.selection.chooseView(e, r)
}

// summarize is for one run. For a run that has just fallen short of convergence, the
// warning says how to go on. Whoever asks for groups wants each node's, so the table has that.
func (o *fitOptions) summarize(e *env, project *store.Project, r *openedRun, fellShort bool, f *fitted) error {
	s, err := summarize(e, r, &o.selection)
	if err != nil {
		return err
	}
	if fellShort && !s.Diagnostics.Converged {
		warnNotConverged(e, s.Diagnostics, convergenceAdvice(e, r, s.Diagnostics))
	}
	if !fellShort || s.Diagnostics.Converged || r.Posterior.Merged() && !s.Groups.Repeats && s.Diagnostics.Standing == query.Stable {
		e.warnAll(s.Warnings)
	} else if s.Caution != "" {
		e.console.Warn("%s", s.Caution)
	}
	result, m := s.result(), s.Blocks.Membership
	if o.selection.hasView() {
		result.Table = nodeTable(r.Network.Names, []string{"cluster", "certainty"}, func(row []render.Cell, node int) []render.Cell {
			return append(row, clusterCell(m.Partition, node), render.Float(m.Certainty[node], 3))
		})
	}
	f.result, f.headline = result, newSummaryScreen(s).headline()
	f.row = &overview.Row{Dataset: f.dataset, Run: r.Run, Finding: overview.FindingOf(s.Summary)}
	if !o.selection.hasView() {
		// The figures only spare an overview its work, so the answer stands without them.
		_ = overview.Keep(project, r.Run, f.row.Finding)
	}
	return nil
}

// comparison is the result of several models' runs.
func comparison(e *env, runs []*openedRun) (render.Result, error) {
	result, err := compareResult(e, runs, query.Auto, false)
	next := render.Lines{"See each model's clusters:"}
	for _, r := range runs {
		next = append(next, "  "+e.commandLine("query", "summary", r.Run.Name))
	}
	result.Screen = append(result.Screen, next)
	return result, err
}
