package report

import (
	"fmt"
	"io"
	"path/filepath"
	"regexp"
	"strings"
	"time"

	"github.com/blocklab-sbm/blocklab/cmd/internal/figure"
	"github.com/blocklab-sbm/blocklab/cmd/internal/overview"
	"github.com/blocklab-sbm/blocklab/cmd/internal/render"
	"github.com/blocklab-sbm/blocklab/query"
	"github.com/blocklab-sbm/blocklab/store"
)

// projectPage is the overview of a project.
type projectPage struct {
	Name, Version   string
	Datasets        []datasetEntry
	Runs, Converged int
	// Linked says that the runs have reports of their own.
	Linked bool
	// Picture is nil unless there are runs to compare.
	Picture *picture
}

type datasetEntry struct {
	store.Dataset
	About string
	Runs  []runEntry
}

type runEntry struct {
	overview.Row
	// File is the run's own report, if it has one.
	File string
}

// Clusters words their number as no surer than it is.
func (r runEntry) Clusters() string {
	count := overview.Clusters(r.Run, r.Dataset, r.Finding)
	switch {
	case r.Run.Settings.Spec.K > 0:
		return count + " (fixed)"
	case r.Verdict != string(query.Converged):
		return "about " + count
	}
	return count
}

// Effort says how much was sampled.
func (r runEntry) Effort() string {
	return render.Count(r.Run.States(), "state") + " in " + render.Count(len(r.Run.Chains), "chain") + ", " + r.Run.Elapsed.Round(10*time.Millisecond).String()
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
// that have one. It tells progress, perhaps from several goroutines, what share of the runs it has read.
func WriteProject(w io.Writer, project *store.Project, files map[uint64]string, version string, progress func(done float64)) error {
	catalog, err := project.Catalog()
	if err != nil {
		return err
	}
	page := &projectPage{Name: filepath.Base(project.Path()), Version: version, Runs: len(catalog.Runs), Linked: files != nil}
	runs, answered := map[uint64][]runEntry{}, 0
	rows := overview.Read(project, catalog, catalog.Runs, store.Filter{}, progress)
	for _, row := range rows {
		if row.Err != nil {
			return fmt.Errorf("run %q: %w", row.Run.Name, row.Err)
		}
		if row.Finding != nil {
			if answered++; row.Verdict == string(query.Converged) {
				page.Converged++
			}
		}
		runs[row.Dataset.ID] = append(runs[row.Dataset.ID], runEntry{row, files[row.Run.ID]})
	}
	if answered > 1 {
		page.Picture = &picture{figure.Overview(rows)}
	}
	for _, d := range catalog.Datasets {
		page.Datasets = append(page.Datasets, datasetEntry{d, about(d), runs[d.ID]})
	}
	return writePage(w, "project.html", page)
}
