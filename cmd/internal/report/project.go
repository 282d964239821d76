package report

import (
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"regexp"
	"strings"
	"time"

	"github.com/blocklab-sbm/blocklab/cmd/internal/render"
	"github.com/blocklab-sbm/blocklab/engine/runner"
	"github.com/blocklab-sbm/blocklab/query"
	"github.com/blocklab-sbm/blocklab/store"
)

// projectPage is the overview of a project.
type projectPage struct {
	Name, Version string
	Datasets      []datasetEntry
	Runs          int
	Converged     int
	// Linked says that the runs have reports of their own.
	Linked bool
}

type datasetEntry struct {
	store.Dataset
	About string
	Runs  []runEntry
}

type runEntry struct {
	store.Run
	Model, Effort string
	// File is the run's own report, if it has one.
	File string
	// These are unset while the run has no state.
	Answers     []answer
	Diagnostics *query.Diagnostics
}

// IndexFile is the overview's name in a folder of reports.
const IndexFile = "index.html"

// FileNames gives each run that has states, by its ID, a name for its report. The names are
// safe in a link, and distinct on any file system.
func FileNames(runs []store.Run) map[uint64]string {
	const longest = 60
	// Windows keeps some names for devices.
	unsafe, reserved := regexp.MustCompile(`[^a-z0-9_]+`), regexp.MustCompile(`^(|con|prn|aux|nul|com\d|lpt\d)$`)
	files, taken := map[uint64]string{}, map[string]bool{IndexFile: true}
	for _, run := range runs {
		if run.States() == 0 {
			continue
		}
		stem := unsafe.ReplaceAllString(strings.ToLower(run.Name), "-")
		if stem = strings.Trim(stem[:min(len(stem), longest)], "-"); reserved.MatchString(stem) {
			stem = "run"
		}
		file := stem + ".html"
		for number := 2; taken[file]; number++ {
			file = fmt.Sprintf("%s_%d.html", stem, number)
		}
		files[run.ID], taken[file] = file, true
	}
	return files
}

// WriteProject writes an overview of every dataset and run, with links to the files of those
// that have one. It tells progress what share of the runs it has read.
func WriteProject(w io.Writer, project *store.Project, files map[uint64]string, version string, progress func(done float64)) error {
	catalog, err := project.Catalog()
	if err != nil {
		return err
	}
	page := &projectPage{Name: filepath.Base(project.Path()), Version: version, Runs: len(catalog.Runs), Linked: files != nil}
	runs := map[uint64][]runEntry{}
	for at, run := range catalog.Runs {
		progress(float64(at) / float64(len(catalog.Runs)))
		entry, err := newRunEntry(project, run)
		if err != nil {
			return err
		}
		entry.File = files[run.ID]
		if entry.Diagnostics != nil && entry.Diagnostics.Converged {
			page.Converged++
		}
		runs[run.DatasetID] = append(runs[run.DatasetID], entry)
	}
	for _, d := range catalog.Datasets {
		page.Datasets = append(page.Datasets, datasetEntry{d, about(d), runs[d.ID]})
	}
	return writePage(w, "project.html", page)
}

func newRunEntry(project *store.Project, run store.Run) (runEntry, error) {
	entry := runEntry{
		Run:    run,
		Model:  run.Settings.Spec.Describe().Title,
		Effort: render.Count(run.States(), "state") + " in " + render.Count(len(run.Chains), "chain") + ", " + run.Elapsed.Round(10*time.Millisecond).String(),
	}
	opened, err := runner.Open(project, run, store.Filter{})
	if err != nil {
		return entry, err
	}
	counts, err := opened.Posterior.K()
	if errors.Is(err, query.ErrNoStates) {
		return entry, nil
	} else if err != nil {
		return entry, err
	}
	entry.Answers = answers(counts)
	entry.Diagnostics, err = opened.Posterior.Diagnostics()
	return entry, err
}

// bar is one count in the small chart of an answer, in the units of its SVG.
type bar struct {
	Count  int
	X, Y   float64
	Height float64
}

// Bars charts the seven counts around the likeliest.
func (a answer) Bars() []bar {
	const step, base = 18, 30
	bars := make([]bar, 7)
	for at := range bars {
		count := max(1, a.Count-len(bars)/2) + at
		height := max(0.5, base*a.distribution.At(count))
		bars[at] = bar{Count: count, X: step * float64(at), Y: base - height, Height: height}
	}
	return bars
}
