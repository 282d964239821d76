package report

import (
	"io"
	"math"

	"github.com/blocklab-sbm/blocklab/cmd/internal/figure"
	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/engine/runner"
	"github.com/blocklab-sbm/blocklab/query"
	"github.com/blocklab-sbm/blocklab/store"
)

// Run is what the report of a run is made from.
type Run struct {
	*runner.Opened
	*query.Summary
	Dataset store.Dataset
	// Repeat holds the commands that repeat the run.
	Repeat []string
	// These are the commands for the next step: if the run has not settled, if its model does not fit the
	// degrees, if it finds no communities, and if the groups that were asked for do not repeat.
	Advice, Correction, OtherModel, ChosenGroups string
	// Merged, if set, is the posterior of the groups that the page opens with. Otherwise it
	// opens with the Level, counted from 0.
	Merged *query.Posterior
	Level  int
	// Customise gives the user's names and positions to the view that the page opens with.
	Customise func(*figure.View) error
	// Names are the user's own for a dynamic run's clusters, by number.
	Names map[int]string
	// Index, if set, is the address of the project's page.
	Index string
	// Version is that of the program which writes the report.
	Version string
}

// runPage is what the template shows of a run.
type runPage struct {
	Run
	// LevelPages are those that the reader chooses from: the GroupPage, if there is one, and then
	// the levels. HierarchyPages also has the levels that only repeat the one below.
	LevelPages, HierarchyPages []*levelPage
	// Shown is the one that the page opens with.
	Shown, GroupPage *levelPage
	// GroupCount is that of the GroupPage.
	GroupCount query.GroupCount
	Explorer   *explorer
	Nodes      *nodeTable
	// Hierarchy is the view of the lowest level, and nil for a flat model.
	Hierarchy *figure.View

	Trace, Rank, Autocorrelation picture
}

// Write writes the report.
func (r Run) Write(w io.Writer) error {
	if r.Changes != nil {
		return r.writeDynamic(w)
	}
	p := &runPage{Run: r}
	err := p.addLevels()
	if err == nil && r.Merged != nil {
		err = p.addGroups()
	}
	if err == nil {
		err = r.Customise(p.Shown.view)
	}
	if err != nil {
		return err
	}
	m := p.newMap()
	for _, l := range p.LevelPages {
		if err := p.fill(l, m); err != nil {
			return err
		}
	}
	p.Explorer = p.newExplorer(m)
	if p.Nodes, err = newNodeTable(p.Network, p.LevelPages, p.Shown, m.Spots(figure.WideWidth)); err != nil {
		return err
	}
	traces, err := figure.ReadTraces(p.Posterior.States)
	if err != nil {
		return err
	}
	p.Trace, p.Rank, p.Autocorrelation = picture{traces.Trace()}, picture{traces.Rank()}, picture{traces.Autocorrelation()}
	return writePage(w, "run.html", p)
}

// newMap lays out the network once, for all levels.
func (p *runPage) newMap() *figure.Map {
	if p.GroupPage != nil {
		return p.GroupPage.view.MapWith(p.HierarchyPages[0].view)
	}
	return p.Shown.view.Map()
}

// About describes the network in a line.
func (p *runPage) About() string { return about(p.Dataset) }

// Model names the model.
func (p *runPage) Model() string { return p.Posterior.Model.Description().Title }

// Answers gives the number of clusters, for each side of a bipartite network.
func (p *runPage) Answers() []answer { return answers(p.Counts) }

// Partition returns the clustering that the page shows.
func (p *runPage) Partition() *query.Partition { return p.Blocks.Membership.Partition }

// EvidenceError is the standard error, which is never rounded down to nothing.
func (p *runPage) EvidenceError() string { return fixed(2, max(p.Evidence.StandardError, 0.01)) }

// baseline is a line in the table of evidences.
type baseline struct {
	Name string
	Nats float64
	// Gap is how far the run's evidence lies above it.
	Gap float64
}

// Bits gives the baseline in the paper's unit.
func (b baseline) Bits() float64 { return b.Nats / math.Ln2 }

// Baselines lists the run's evidence, then those that it can be compared with.
func (p *runPage) Baselines() []baseline {
	e := p.Evidence
	list := []baseline{{Name: "This model", Nats: e.LogEvidence}}
	if e.Bound {
		list[0].Name = "This model, by its best hierarchy alone"
	}
	if d := p.Posterior.Model.Description(); d.Measure == model.Density && d.Values == model.NoValues {
		list = append(list,
			baseline{Name: "One density for all pairs (Erdős–Rényi)", Nats: e.Baselines.ErdosRenyi},
			baseline{Name: "All networks equally likely", Nats: e.Baselines.Uniform})
	} else if p.Communities != nil {
		list = append(list, baseline{Name: "No communities", Nats: e.Baselines.OneCluster})
	} else {
		list = append(list, baseline{Name: "The same model with one cluster", Nats: e.Baselines.OneCluster})
	}
	for at := range list {
		list[at].Gap = e.LogEvidence - list[at].Nats
	}
	return list
}
