// Package overview gives the main answers of many runs, a row for each. A row holds what
// the run's summary says. It is kept with the run when a summary of all its states was made
// anyway, so that a table of hundreds need not read any state.
package overview

import (
	"errors"
	"fmt"
	"math"
	"runtime"
	"strconv"
	"sync/atomic"

	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/engine/parallel"
	"github.com/blocklab-sbm/blocklab/engine/runner"
	"github.com/blocklab-sbm/blocklab/query"
	"github.com/blocklab-sbm/blocklab/store"
)

// Row is one run.
type Row struct {
	Dataset store.Dataset
	Run     store.Run
	// Finding has its Summary. It is nil if the run has no state, or Err says why it could not be read.
	*store.Finding
	Err error
}

// Model names the run's, with its values.
func (r Row) Model() string { return r.Run.Settings.Spec.Describe().Name }

// Gain is by how many nats the evidence exceeds that of one cluster. It is NaN if unknown.
func (r Row) Gain() float64 {
	if r.Finding == nil {
		return math.NaN()
	}
	return r.Summary.LogEvidence - r.Summary.OneCluster
}

// BeyondDegrees is "yes", "no" or "unknown".
func (r Row) BeyondDegrees() string {
	switch {
	case r.Finding == nil || r.Summary.BeyondDegrees == nil:
		return "unknown"
	case *r.Summary.BeyondDegrees:
		return "yes"
	}
	return "no"
}

// Clusters words the likeliest number of clusters as a summary does: for each side, if the
// model keeps those of a bipartite network apart.
func Clusters(run store.Run, dataset store.Dataset, f *store.Finding) string {
	switch {
	case f.Rows > 0:
		return fmt.Sprintf("%d and %d", f.Rows, f.Columns)
	case dataset.Rows > 0 && run.Settings.Spec.Describe().Engine != model.CommunitiesEngine: // an earlier release noted only their sum
		return fmt.Sprintf("%d in all", f.NonEmpty)
	}
	return strconv.Itoa(f.NonEmpty)
}

// Newest returns the newest run of each dataset that has one, in the datasets' order.
func Newest(catalog store.Catalog) (runs []store.Run) {
	newest := map[uint64]store.Run{}
	for _, run := range catalog.Runs {
		newest[run.DatasetID] = run
	}
	for _, dataset := range catalog.Datasets {
		if run, has := newest[dataset.ID]; has {
			runs = append(runs, run)
		}
	}
	return runs
}

// Read returns a row for each of some runs of a catalog, from the states that pass a filter.
// It tells progress, perhaps from several goroutines, what share of the runs it has read.
func Read(project *store.Project, catalog store.Catalog, runs []store.Run, filter store.Filter, progress func(done float64)) []Row {
	datasets := map[uint64]store.Dataset{}
	for _, dataset := range catalog.Datasets {
		datasets[dataset.ID] = dataset
	}
	rows := make([]Row, len(runs))
	var small, large []*Row
	for at, run := range runs {
		row := &rows[at]
		row.Dataset, row.Run = datasets[run.DatasetID], run
		switch kept := run.CurrentFinding(); {
		case kept != nil && kept.Summary != nil && filter == (store.Filter{}):
			row.Finding = kept
		case Small(row.Dataset):
			small = append(small, row)
		default:
			large = append(large, row)
		}
	}
	var done atomic.Int64
	read := func(row *Row) {
		row.Finding, row.Err = summarize(project, row.Run, filter)
		progress(float64(done.Add(1)) / float64(len(small)+len(large)))
	}
	parallel.For(runtime.GOMAXPROCS(0), len(small), func(_, at int) { read(small[at]) })
	for _, row := range large {
		read(row)
	}
	return rows
}

// smallSize is the count of nodes and edges up to which a dataset cannot keep several cores
// busy by itself, and takes so little memory that many can be at work together.
const smallSize = 5000

// Small reports whether a dataset is best worked on beside others, on a core of its own.
func Small(d store.Dataset) bool { return d.Nodes+max(d.Edges, d.LayerEdges) <= smallSize }

func summarize(project *store.Project, run store.Run, filter store.Filter) (*store.Finding, error) {
	opened, err := runner.Open(project, run, filter)
	if err != nil {
		return nil, err
	}
	s, err := opened.Posterior.Summary()
	if errors.Is(err, query.ErrNoStates) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	return FindingOf(s), nil
}

// FindingOf returns the figures of a summary. They are those of the stored clusters, except that
// the summary of a given number of groups has that number.
func FindingOf(s *query.Summary) *store.Finding {
	f := &store.Finding{States: int64(s.Stored.Draws), NonEmpty: s.Stored.NonEmpty.Mode(), Verdict: string(s.Diagnostics.Standing)}
	if s.Stored.Rows != nil {
		f.Rows, f.Columns = s.Stored.Rows.NonEmpty.Mode(), s.Stored.Columns.NonEmpty.Mode()
	}
	f.Summary = &store.Summary{
		Groups: s.Groups.K, LogEvidence: s.Evidence.LogEvidence, OneCluster: s.Evidence.Baselines.OneCluster,
		Reliable: s.Evidence.Reliable, Bound: s.Evidence.Bound, BeyondDegrees: s.BeyondDegrees.Beyond, Caution: s.Caution,
	}
	return f
}

// Keep stores a finding of all the states of a run that has finished. It passes over any
// other, and one that a project file cannot hold.
func Keep(project *store.Project, run store.Run, f *store.Finding) error {
	if f == nil || run.Stop == "" || f.States != run.States() {
		return nil
	}
	if sum := f.Summary.LogEvidence + f.Summary.OneCluster; math.IsNaN(sum) || math.IsInf(sum, 0) {
		return nil
	}
	return project.SetFinding(run, *f)
}

// Prepare summarizes a run, and keeps the figures for its row.
func Prepare(project *store.Project, run store.Run) error {
	f, err := summarize(project, run, store.Filter{})
	if err != nil {
		return err
	}
	return Keep(project, run, f)
}
