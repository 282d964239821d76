package report

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/blocklab-sbm/blocklab/cmd/internal/figure"
	"github.com/blocklab-sbm/blocklab/cmd/internal/render"
	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/engine/runner"
	"github.com/blocklab-sbm/blocklab/query"
	"github.com/blocklab-sbm/blocklab/store"
)

// These bound the lists on the page; the queries give them in full.
const (
	maxClustersListed = 100
	maxMemberText     = 240 // bytes of names for one cluster
	maxBlocksListed   = 400
)

// Run is what the report of a run is made from.
type Run struct {
	*runner.Opened
	*query.Summary
	Dataset store.Dataset
	// Repeat holds the commands that repeat the run; Advice, the one to type if it has not converged.
	Repeat []string
	Advice string
	// Correction holds the flags of the degree-corrected model that compares with the run's.
	Correction string
	// Merged, if set, is the posterior of the groups that the page opens with. Otherwise it
	// opens with the Level, counted from 0.
	Merged *query.Posterior
	Level  int
	// Version is that of the program which writes the report.
	Version string
}

// runPage is what the template shows of a run.
type runPage struct {
	Run
	// LevelPages begins with the lowest, and ends with the GroupPage if there is one.
	// Shown is the one that the page opens with.
	LevelPages       []*levelPage
	Shown, GroupPage *levelPage
	// GroupCount is that of the GroupPage.
	GroupCount query.GroupCount
	// Intervals has the credible intervals of the shown level's blocks.
	Intervals *query.Blocks
	Explorer  *explorer
	Nodes     *nodeTable
	// Layers is nil for a network without them.
	Layers *layersPage

	Adjacency, Membership, Coclustering, K, Trace, Rank, Autocorrelation picture
	// Hierarchy is nil for a flat model. CloseUp shows some of the lowest level,
	// where the other matrices do not.
	// Groups is nil without a GroupPage.
	Hierarchy, CloseUp, Groups *picture
}

// Write writes the report.
func (r Run) Write(w io.Writer) error {
	p := &runPage{Run: r}
	levels, err := r.Posterior.BlocksByLevel()
	if err != nil {
		return err
	}
	scene := figure.NewScene(r.Posterior.Model.Network(), r.Posterior.Model.Description(), levels)
	for at, blocks := range levels[:scene.Levels()] {
		p.LevelPages = append(p.LevelPages, p.newLevel(scene, at, blocks))
	}
	p.Shown = p.LevelPages[min(r.Level, len(p.LevelPages)-1)]
	if r.Merged != nil {
		if err := p.addGroups(); err != nil {
			return err
		}
	}
	m := p.Shown.view.Map()
	if p.Explorer, err = p.newExplorer(m); err != nil {
		return err
	}
	if p.Nodes, err = newNodeTable(p.Network, p.LevelPages, p.Explorer.spots); err != nil {
		return err
	}
	if err := p.addPictures(); err != nil {
		return err
	}
	if r.Network.Layered() {
		p.Layers = p.newLayers(m)
	}
	return writePage(w, "run.html", p)
}

// addPictures adds those that do not change with the level.
func (p *runPage) addPictures() error {
	overview, err := p.Posterior.AtLevel(p.Shown.level)
	if err != nil {
		return err
	}
	if p.Merged != nil {
		overview = *p.Merged
	}
	if p.Intervals, err = overview.Blocks(); err != nil {
		return err
	}
	shown, lowest := p.Shown.view, p.LevelPages[0].view
	if p.Coclustering.Figure, err = shown.Coclustering(overview); err != nil {
		return err
	}
	traces, err := figure.ReadTraces(p.Posterior.States)
	if err != nil {
		return err
	}
	p.Adjacency, p.Membership, p.K = picture{shown.Adjacency()}, picture{shown.Membership()}, picture{figure.K(p.Counts)}
	p.Trace, p.Rank, p.Autocorrelation = picture{traces.Trace()}, picture{traces.Rank()}, picture{traces.Autocorrelation()}
	if p.Posterior.Model.Description().Hierarchical {
		p.Hierarchy = &picture{lowest.Hierarchy()}
	}
	if p.Shown == p.LevelPages[0] {
		return nil
	}
	if closeUp := lowest.CloseUp(); closeUp != nil {
		p.CloseUp = &picture{closeUp}
	}
	return nil
}

// About describes the network in a line.
func (p *runPage) About() string { return about(p.Dataset) }

// Model names the model.
func (p *runPage) Model() string { return p.Posterior.Model.Description().Title }

// Answers gives the number of clusters, for each side of a bipartite network.
func (p *runPage) Answers() []answer { return answers(p.Counts) }

// Cautions lists what the reader must know beyond the verdict on convergence.
func (p *runPage) Cautions() []string {
	warnings := p.Posterior.Model.Notes()
	if status := p.Run.Run.Status; status != store.Finished {
		warnings = append(warnings, fmt.Sprintf("the run is %s, and this page shows its states so far", status))
	}
	if slices.ContainsFunc(p.Run.Run.Chains, func(c store.Chain) bool { return c.WarmupCut }) {
		cut := "a time limit cut the warm-up short, but the chains have stopped drifting since, so believe the verdict"
		if p.Diagnostics.Standing == query.Unsettled {
			cut = "a time limit cut the warm-up short, so better clusterings may have been missed"
		}
		warnings = append(warnings, cut)
	}
	if p.Degrees.SuggestCorrection {
		warnings = append(warnings, "degrees vary inside the clusters far more than this model allows, so the clusters may only sort the nodes by degree; "+
			"compare a run with "+p.Correction)
	}
	for _, warning := range p.Warnings {
		if !strings.Contains(warning, p.Diagnostics.Gist()) {
			warnings = append(warnings, warning)
		}
	}
	return warnings
}

// Partition returns the clustering that the page shows.
func (p *runPage) Partition() *query.Partition { return p.Blocks.Membership.Partition }

// blockRow is a line in the table of blocks.
type blockRow struct {
	From, To     chip
	Pairs, Edges float64
	Values       []string
}

// BlockRows lists the blocks, or those with the most edges.
func (p *runPage) BlockRows() []blockRow {
	blocks := slices.Clone(p.Intervals.Blocks)
	if limit := maxBlocksListed / (1 + len(p.Intervals.Parameters)/10); len(blocks) > limit {
		slices.SortStableFunc(blocks, func(a, b query.Block) int { return cmp.Compare(b.Edges, a.Edges) })
		blocks = blocks[:limit]
	}
	rows := make([]blockRow, len(blocks))
	for at, b := range blocks {
		rows[at] = blockRow{From: p.Shown.chip(b.From), To: p.Shown.chip(b.To), Pairs: b.Pairs, Edges: b.Edges}
		for _, v := range b.Values {
			rows[at].Values = append(rows[at].Values,
				fmt.Sprintf("%v (%v to %v)", render.Significant(v.Mean, 3), render.Significant(v.Low, 3), render.Significant(v.High, 3)))
		}
	}
	return rows
}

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
