package query

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/query/internal/consensus"
	"github.com/blocklab-sbm/blocklab/query/internal/labeling"
)

// basis is what the queries about clusters share.
type basis struct {
	Posterior
	census *census
	// subsample is of the posterior's level, and lowest of the lowest.
	subsample, lowest *subsample
}

func (p Posterior) basis() (*basis, error) {
	if p.nodes != nil {
		return nil, ErrDynamic
	}
	d := &subsample{ofGroups: p.grouped != nil}
	c, err := p.censusWith(d)
	if err != nil {
		return nil, err
	}
	return (&basis{Posterior: p, census: c, lowest: d}).at(p.level), nil
}

// at returns the basis of a level, from the same readings.
func (b basis) at(level int) *basis {
	b.level, b.subsample = level, b.lowest.atLevel(b.Model, level)
	return &b
}

// The sizes from which a posterior may be wide.
const (
	manyClusters = 256
	manyNodes    = 200
)

// wide reports whether the states differ in too many ways for the exact methods, and is the
// manual's word for that. The search for the partition of least loss would be slow, and more
// precise than the states deserve, and no running relabelling would fit them all. So a wide
// posterior gets a brief search, and its states are aligned with that search's result.
//
// A posterior is wide if it is one of groups, or has over manyClusters clusters. It is also wide
// above manyNodes nodes, if its chains have not converged or its model is that of communities, in
// which nodes with few ties never cease to move.
func (b *basis) wide() bool {
	restless := !b.census.diagnostics.Converged || b.communities()
	return b.grouped != nil || slices.Max(b.census.best.Labels) >= manyClusters || restless && b.Model.Network().Nodes > manyNodes
}

// estimate is the hierarchy that stands for the posterior under a loss.
type estimate struct {
	loss Loss
	// Hierarchy is canonical. Under a nested model the logJoint is NaN, and the
	// concentrations are unset, until score has been called.
	model.Hierarchy
	logJoint float64
	// complete is false if a search stopped short of a local optimum.
	complete bool
	// alignment, if set, is the one that the lowest level was made to agree with.
	alignment *alignment
	ofGroups  bool
}

func (b *basis) estimate(loss Loss) *estimate {
	if b.grouped != nil {
		return b.gatherUnplaced(b.estimateGroups(loss))
	}
	return b.gatherUnplaced(b.estimateClusters(loss))
}

func (b *basis) estimateClusters(loss Loss) *estimate {
	if loss == MAP {
		best := b.optimum(b.census)
		return &estimate{loss: loss, Hierarchy: best.Hierarchy, logJoint: best.LogJoint, complete: true}
	}
	best := b.census.best
	e := &estimate{loss: loss, Hierarchy: model.Hierarchy{Labels: best.Labels}, logJoint: best.LogJoint, complete: true}
	reconciled := loss == VI && b.wide()
	// Among a handful of states a vote finds as much as a search, and so it does of many communities.
	if !reconciled || b.census.draws >= leastSample && (!b.communities() || slices.Max(best.Labels) < manyClusters) {
		e.Labels, e.complete = b.consensus(loss, best.Labels, b.lowest.weights)
	}
	if reconciled {
		bounds := countBounds{rows: b.Model.RowsApart()}
		bounds.fewest, bounds.most = b.census.lowestRange()
		e.alignment = b.lowest.reconcile(e.Labels, bounds)
		e.Labels, _ = labeling.Canonical(e.alignment.labels)
	}
	switch {
	case b.hierarchical():
		e.Parents, e.logJoint = b.upperLevels(loss, e.Labels), math.NaN()
	case !slices.Equal(e.Labels, best.Labels):
		e.logJoint = b.Model.LogJoint(e.Labels)
	}
	return e
}

// optimum returns the best hierarchy known, in canonical labels. A stored state
// has drawn its concentrations, and gets the best ones here.
func (p Posterior) optimum(c *census) model.Optimum {
	best := c.best
	switch {
	case p.Best != nil && p.Best.LogJoint >= best.LogJoint:
		return model.Optimum{Hierarchy: labeling.CanonicalHierarchy(p.Best.Hierarchy), LogJoint: p.Best.LogJoint}
	case p.hierarchical():
		tally := p.Model.TallyOf(model.Hierarchy{Labels: best.Labels, Parents: best.Parents}, 0)
		best.LogJoint, best.Concentrations = tally.LogJoint(), tally.Concentrations()
	}
	return best
}

// score finds the best concentrations for a hierarchy, and its log joint.
func (e *estimate) score(m *model.Model) {
	if math.IsNaN(e.logJoint) {
		h := e.Hierarchy
		if e.ofGroups {
			h = m.Complete(e.Labels) // as a user's own partition is scored
		}
		tally := m.TallyOf(h, 0)
		e.logJoint, e.Concentrations = tally.LogJoint(), tally.Concentrations()
	}
}

// extraClusters bounds how many more clusters than the start has a consensus
// may have on a side. Binder's loss gives every doubtful node its own, and a flat
// model's log joint needs the square of their number.
const extraClusters = 1000

// A rough search looks at about roughLabels labels, and at leastSample states.
const roughLabels = 1 << 18

// consensus searches for the partition of least loss against the lowest level's
// subsample, weighted as given, beginning at a start.
func (b *basis) consensus(loss Loss, start []int32, weights []float64) (labels []int32, complete bool) {
	problem := b.problem(loss, start, b.lowest.partitions, weights)
	problem.Rough = b.wide()
	if problem.Rough {
		kept := min(len(problem.Weights), 1+max(leastSample, roughLabels/len(start)))
		problem.Partitions, problem.Weights = problem.Partitions[:kept], problem.Weights[:kept]
		floats.Scale(1/floats.Sum(problem.Weights), problem.Weights)
	}
	return problem.Solve()
}

func (b *basis) problem(loss Loss, start []int32, partitions [][]int32, weights []float64) consensus.Problem {
	problem := consensus.Problem{
		Term: consensus.VI, Partitions: [][]int32{start}, Weights: []float64{0}, Rows: b.Model.RowsApart(),
		MaxClusters: min(b.Model.MaxClusters(), int(slices.Max(start))+extraClusters),
	}
	// The default partition is read as the answer, so it must not have a number of
	// clusters that the posterior rules out.
	problem.Plausible = loss == VI
	if loss == Binder {
		problem.Term = consensus.Binder
	}
	// Further starts come from the front: the commonest partitions, and among
	// equals a scrambled order, so that every chain has its turn.
	order := indices(len(weights))
	slices.SortFunc(order, func(i, j int) int {
		return cmp.Or(cmp.Compare(weights[j], weights[i]), cmp.Compare(labeling.NodeKey(int32(i)), labeling.NodeKey(int32(j))))
	})
	for _, at := range order {
		if weights[at] > 0 {
			problem.Partitions = append(problem.Partitions, partitions[at])
			problem.Weights = append(problem.Weights, weights[at])
		}
	}
	return problem
}

func indices(n int) []int {
	all := make([]int, n)
	for i := range all {
		all[i] = i
	}
	return all
}
