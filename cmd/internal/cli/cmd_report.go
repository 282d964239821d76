package cli

import (
	"cmp"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/blocklab-sbm/blocklab/cmd/internal/report"
	"github.com/blocklab-sbm/blocklab/query"
	"github.com/blocklab-sbm/blocklab/store"
)

const defaultReport = "report.html"

type reportOptions struct {
	path      string
	all       bool
	selection selection
}

func reportCommand() *command {
	var o reportOptions
	return &command{
		name:    "report",
		args:    "[RUN]",
		summary: "Write a run's results as one web page",
		details: "The page holds the answer, the verdict on convergence, the network to explore, every picture, a searchable table of the nodes and a methods paragraph. " +
			"It needs no other file and no network, so it can be sent by mail.\nWith --all, or without a RUN, the page is an overview of the whole project.",
		examples: []string{"blocklab report friends -o friends.html", "blocklab report --all -o overview.html"},
		flags: slices.Concat([]cli.Flag{
			outputFlag(&o.path, "write the page to `FILE` (default: "+defaultReport+")"),
			&cli.BoolFlag{Name: "all", Usage: "write one page for the whole project", Destination: &o.all},
		}, o.selection.viewFlags(), o.selection.flags()),
		run: o.run,
	}
}

func (o *reportOptions) run(e *env, args []string) error {
	if o.all && len(args) > 0 {
		return usagef("--all is for the whole project, but %q names one run; leave out one of the two", args[0])
	}
	o.path = cmp.Or(o.path, defaultReport)
	if !slices.Contains([]string{"", ".html", ".htm"}, strings.ToLower(filepath.Ext(o.path))) {
		return usagef("cannot write %s: a report is a web page; name a file in .html, or use \"blocklab plot\" for a picture", o.path)
	}
	project, err := store.Open(e.project)
	if err != nil {
		return err
	}
	if len(args) == 0 {
		err = o.writeProject(e, project)
	} else {
		err = o.writeRun(e, project, args[0])
	}
	if err == nil && o.path != "-" {
		e.console.Say("Wrote %s.", o.path)
	}
	return err
}

func (o *reportOptions) writeProject(e *env, project *store.Project) error {
	if err := o.selection.checkUnused(e); err != nil {
		return err
	}
	return e.writeTo(o.path, func(w io.Writer) error {
		defer e.console.EndProgress()
		return report.WriteProject(w, project, version(), func(done float64) { e.console.Progress(done, "reading the runs") })
	})
}

func (o *reportOptions) writeRun(e *env, project *store.Project, name string) error {
	// The page has every level, whichever it opens with.
	r, err := o.selection.openStored(e, name)
	if err != nil {
		return err
	}
	view := *r
	if err := cmp.Or(o.selection.checkStates(e, r.Run), o.selection.checkView(), o.selection.chooseView(e, &view)); err != nil {
		return err
	}
	if !view.Posterior.Merged() { // the view's numbers are then those of the page's levels
		r.Posterior, _ = view.Posterior.AtLevel(0)
	}
	page := report.Run{Opened: r, Version: version(), Level: max(o.selection.level-1, 0)}
	if page.Dataset, err = project.DatasetOf(r.Run); err != nil {
		return err
	}
	if page.Summary, err = r.Posterior.Summary(); err != nil {
		return err
	}
	if !o.selection.hasView() && page.Grouped != nil {
		if view.Posterior, err = r.Posterior.InGroups(query.AutoGroups); err != nil {
			return err
		}
	}
	if view.Posterior.Merged() {
		page.Merged = &view.Posterior
	}
	// The reader of the page has the data, but not this project file.
	elsewhere, origin := &env{}, page.Dataset.Origin
	page.Repeat = []string{
		elsewhere.commandLine(slices.Concat([]string{"import", origin.Source, "--name", page.Dataset.Name}, origin.Flags)...),
		repeatCommand(elsewhere, r.Run),
	}
	if page.Diagnostics.Standing == query.Unsettled {
		page.Advice = convergenceAdvice(e, r, page.Diagnostics)
	}
	if page.Degrees.SuggestCorrection {
		page.Correction = strings.Join(correctionWords(r.Posterior.Model), " ")
	}
	e.warnAll(page.Warnings)
	return e.writeTo(o.path, page.Write)
}
