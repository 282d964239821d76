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
	customs   customs
}

func reportCommand() *command {
	var o reportOptions
	return &command{
		name:    "report",
		args:    "[RUN]",
		summary: "Write a run's results as one web page",
		details: "The page holds the answer, the verdict on convergence, the network to explore, every picture, a searchable table of the nodes and a methods paragraph. " +
			"It needs no other file and no network, so it can be sent by mail.\nWith --all, or without a RUN, the page is an overview of the whole project. " +
			"If -o then names a folder, that gets the overview as " + report.IndexFile + ", and the report of every run, linked.",
		examples:    []string{"blocklab report friends -o friends.html", "blocklab report --all -o reports/"},
		fillsFolder: true,
		flags: slices.Concat([]cli.Flag{
			outputFlag(&o.path, "write the page to `FILE`, or with --all the pages into a FOLDER/ (default: "+defaultReport+")"),
			&cli.BoolFlag{Name: "all", Usage: "report on the whole project", Destination: &o.all},
			o.customs.namesFlag(), o.customs.positionsFlag(),
		}, o.selection.viewFlags(), o.selection.flags()),
		run: o.run,
	}
}

func (o *reportOptions) run(e *env, args []string) error {
	if o.all && len(args) > 0 {
		return usagef("--all is for the whole project, but %q names one run; leave out one of the two", args[0])
	}
	o.path = cmp.Or(o.path, defaultReport)
	folder := o.path != "-" && namesFolder(o.path)
	switch {
	case folder && len(args) > 0:
		return usagef("cannot write %s: it is a folder; name a file, or use --all for a folder of every run's report", o.path)
	case !folder && !slices.Contains([]string{"", ".html", ".htm"}, strings.ToLower(filepath.Ext(o.path))):
		return usagef("cannot write %s: a report is a web page; name a file in .html, or use \"blocklab plot\" for a picture", o.path)
	case len(args) == 0 && o.customs.namesFile+o.customs.positionsFile != "":
		return usagef("--cluster-names and --positions are for the report of one run; name the run")
	case len(args) == 0:
		if err := o.selection.checkUnused(e); err != nil {
			return err
		}
	}
	project, err := store.Open(e.project)
	if err != nil {
		return err
	}
	more := ""
	switch {
	case folder:
		return o.writeFolder(e, project)
	case len(args) == 0:
		more = " For every run's own report as well: " + e.commandLine("report", "--all", "-o", "reports/")
		err = e.writeTo(o.path, func(w io.Writer) error { return writeOverview(e, w, project, nil) })
	default:
		err = o.writeRun(e, project, args[0])
	}
	if err == nil && o.path != "-" {
		e.console.Say("Wrote %s.%s", o.path, more)
	}
	return err
}

// writeOverview links each run to its file, if it has one.
func writeOverview(e *env, w io.Writer, project *store.Project, files map[uint64]string) error {
	defer e.console.EndProgress()
	return report.WriteProject(w, project, files, version(), func(done float64) { e.console.Progress(done, "reading the runs") })
}

func (o *reportOptions) writeRun(e *env, project *store.Project, name string) error {
	// The page has every level, whichever it opens with.
	r, err := o.selection.openStored(e, name)
	if err != nil {
		return err
	}
	if err := o.customs.read(e, r); err != nil {
		return err
	}
	page, err := o.page(e, project, r)
	if err != nil {
		return err
	}
	e.warnAll(page.Warnings)
	return e.writeTo(o.path, page.Write)
}

func (o *reportOptions) page(e *env, project *store.Project, r *openedRun) (page report.Run, err error) {
	view := *r
	if err := cmp.Or(o.selection.checkStates(e, r.Run), o.selection.checkView(), o.selection.chooseView(e, &view)); err != nil {
		return page, err
	}
	if isDynamic(r) {
		r = &view
	} else if !view.Posterior.Merged() { // the view's numbers are then those of the page's levels
		r.Posterior, _ = view.Posterior.AtLevel(0)
	}
	page = report.Run{Opened: r, Version: version(), Level: max(o.selection.level-1, 0), Customise: o.customs.apply, Names: o.customs.names}
	if page.Dataset, err = project.DatasetOf(r.Run); err != nil {
		return page, err
	}
	if page.Summary, err = r.Posterior.Summary(); err != nil {
		return page, err
	}
	switch {
	case o.selection.hasView() || page.Grouped == nil:
	case o.customs.names != nil: // the same file must name the same clusters here as in a plot
		e.console.Note("the names go to the clusters, so the page opens with those; if they are meant for the groups, add --groups %s", autoGroups)
	default:
		if view.Posterior, err = r.Posterior.InGroups(query.AutoGroups); err != nil {
			return page, err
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
	page.Advice = convergenceAdvice(e, r, page.Diagnostics)
	page.Correction = e.commandLine(append([]string{"run", r.Run.Dataset}, correctionWords(r.Posterior.Model)...)...)
	page.OtherModel = e.commandLine("run", r.Run.Dataset, "--model", "auto")
	page.ChosenGroups = e.commandLine("report", r.Run.Name, "--groups", autoGroups)
	return page, nil
}
