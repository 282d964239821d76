package runner

import (
	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/query"
	"github.com/blocklab-sbm/blocklab/store"
)

// Conclude judges a finished run and keeps its [store.Finding], unless it has one
// that is current. A run that stops does this by itself; one that is merged does not.
func Conclude(project *store.Project, run store.Run) error {
	if run.Stop == "" || run.CurrentFinding() != nil {
		return nil
	}
	plan, err := planOf(project, run)
	if err != nil {
		return err
	}
	return conclude(project, &run, plan.model, nil)
}

// conclude takes the diagnostics of all the run's states, if they are at hand.
func conclude(project *store.Project, run *store.Run, m *model.Model, d *query.Diagnostics) (err error) {
	if run.Stop == "" || run.CurrentFinding() != nil {
		return nil
	}
	if d == nil {
		d, err = judge(project, *run, m)
	}
	if d == nil {
		return err
	}
	run.Finding = &store.Finding{States: run.States(), NonEmpty: d.CommonestCount, Verdict: string(d.Standing)}
	if m.RowsApart() > 0 {
		states, err := project.States(*run, store.Filter{})
		if err != nil {
			return err
		}
		if run.Finding.Rows, run.Finding.Columns, err = (query.Posterior{Model: m, States: states}).CommonestSides(); err != nil {
			return err
		}
	}
	return project.SetFinding(*run, *run.Finding)
}
