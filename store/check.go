package store

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/store/internal/codec"
)

// Problem is one piece of damage.
type Problem struct {
	// Affects is `dataset "NAME"`, `run "NAME"`, or "the whole file".
	Affects string `json:"affects"`
	Cause   string `json:"cause"`
}

const wholeFile = "the whole file"

// Report counts what is sound in a project, and lists what is not.
type Report struct {
	Datasets int       `json:"datasets"`
	Runs     int       `json:"runs"`
	States   int64     `json:"states"`
	Problems []Problem `json:"problems"`
}

// note files damage under what it affects, and returns any other error. What
// another process has just removed is no concern of a check.
func (r *Report) note(affects string, err error) error {
	var d *damage
	switch {
	case errors.As(err, &d):
		r.Problems = append(r.Problems, Problem{affects, d.cause})
	case !errors.Is(err, ErrNotFound):
		return err
	}
	return nil
}

// Check verifies every page and decodes every record. Damage is not an error:
// it is in the report. Runs can go on while a project is checked.
func (p *Project) Check() (Report, error) {
	var report Report
	err := p.read(func(v view) error { return v.pageError(v.pages.Verify()) })
	if errors.Is(err, ErrNotFound) {
		return report, err
	}
	if err := report.note(wholeFile, err); err != nil {
		return report, err
	}
	var names index
	err = p.read(func(v view) (err error) {
		names, err = v.index()
		return err
	})
	if errors.Is(err, ErrDamaged) {
		return p.checkByCarving(err)
	}
	for i := 0; err == nil && i < len(names); i++ {
		if e := names[i]; e.Dataset == 0 {
			err = report.note(describe(e), p.checkDataset(e, &report))
		} else {
			err = report.note(describe(e), p.checkRun(e, &report))
		}
	}
	return report, err
}

// checkByCarving reports on a file whose index is out of reach, by what a salvage
// would find in it.
func (p *Project) checkByCarving(cause error) (Report, error) {
	report, err := p.salvage(func(key, []byte) error { return nil })
	var first Report
	_ = first.note(wholeFile, cause)
	report.Problems = append(first.Problems, report.Problems...)
	return report, err
}

func (p *Project) checkDataset(e codec.Entry, report *Report) error {
	d, err := p.DatasetOf(Run{DatasetID: e.ID})
	if err == nil {
		_, err = p.Network(d)
	}
	if err == nil {
		report.Datasets++
	}
	return err
}

func (p *Project) checkRun(e codec.Entry, report *Report) error {
	before := len(report.Problems)
	r, err := p.checkRecords(e, report)
	if err != nil {
		return err
	}
	d, err := p.DatasetOf(r)
	if err != nil {
		return err
	}
	reader := stateReader{project: p, walk: p.eachSegment, run: r.ID, nodes: cmp.Or(r.Settings.Visits, d.Nodes), thin: r.Settings.Thin}
	reader.yield = func(*model.State, error) bool { report.States++; return true }
	for _, chain := range r.Chains {
		if err := report.note(describe(e), reader.chain(chain, Filter{})); err != nil {
			return err
		}
	}
	if len(report.Problems) == before {
		report.Runs++
	}
	return nil
}

// checkRecords reads a run and its snapshots at once, since a live run replaces them.
func (p *Project) checkRecords(e codec.Entry, report *Report) (r Run, err error) {
	err = p.read(func(v view) error {
		if r, err = v.run(e.ID); err != nil {
			return err
		}
		err := report.note(describe(e), v.loadInit(&r))
		for i := 0; err == nil && i < len(r.Chains); i++ {
			_, err = v.snapshot(r.ID, r.Chains[i])
			err = report.note(describe(e), err)
		}
		return err
	})
	return r, err
}

func (r *Report) problemf(e codec.Entry, format string, args ...any) {
	r.Problems = append(r.Problems, Problem{describe(e), fmt.Sprintf(format, args...)})
}
