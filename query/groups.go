package query

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/query/internal/labeling"
)

// AutoGroups asks for the number of groups that [Posterior.GroupCounts] chooses.
const AutoGroups = 0

// Groups returns one partition into at most n groups, or n a side in a bipartite
// network. It is the Partition of [Posterior.InGroups].
func (p Posterior) Groups(n int) (*Partition, error) {
	grouped, err := p.InGroups(n)
	if err != nil {
		return nil, err
	}
	return grouped.Partition(VI)
}

// InGroups returns the posterior of at most n groups, or n a side. Each state's
// clusters are merged so as to keep most of what they say about who is tied to whom,
// so groups may be communities or roles. They take the place of the clusters wherever
// a level does, and in Summary, BlocksByLevel and PredictAttribute.
//
// Merging takes time, so the result's States are an evenly spaced sample unless they
// are few. LevelStates and Draws still give them all. If no state has more than n
// clusters, the result is the posterior of the clusters.
func (p Posterior) InGroups(n int) (Posterior, error) {
	if n < 0 {
		return p, errors.New("the number of groups cannot be negative")
	}
	b, err := p.stored().basis()
	if err != nil {
		return p, err
	}
	return b.inGroups(n)
}

// stored returns the posterior of the states as they were stored, at their lowest level.
func (p Posterior) stored() Posterior {
	if p.grouped != nil {
		p.States, p.Best = p.grouped.source.States, p.grouped.source.Best
	}
	p.level, p.grouped = 0, nil
	return p
}

// grouped is what a posterior of groups knows of the run behind it.
type grouped struct {
	source Posterior
	run    *census
	*merger
	count    GroupCount
	warnings []string
}

// inGroups is InGroups, from the basis of the stored states.
func (b *basis) inGroups(n int) (Posterior, error) {
	survey, err := b.surveyAllGroups()
	if err != nil {
		return b.Posterior, err
	}
	if n == AutoGroups {
		n = survey.Chosen.K
	}
	view := b.stored()
	if _, most := b.census.lowestRange(); n >= max(most[0], most[1]) {
		return view, nil
	}
	g := &grouped{source: view, run: b.census, merger: survey.merger, count: survey.countOf(n)}
	g.warnings = g.count.warnings(b.census.diagnostics)
	view.States, view.Best, view.grouped = g.statesOf(survey.wider(b.lowest)), nil, g
	return view, nil
}

// Merged reports whether the posterior is of groups that differ from the clusters.
func (p Posterior) Merged() bool { return p.OfVisits().grouped != nil }

// warnings hold for every answer about so many groups.
func (c GroupCount) warnings(d *Diagnostics) []string {
	switch {
	case d.Converged:
		return nil
	case c.Repeats && d.Standing == Stable:
		return nil
	case c.Repeats:
		return []string{"these groups repeat so far, but may yet change. " + d.Gist()}
	case d.Standing == Stable && d.Groups != nil:
		return []string{fmt.Sprintf("%d groups do not repeat well (agreement %.2f), so this answer is less sure than shown; %d groups do",
			c.K, math.Floor(100*min(c.Agreement, c.overTime))/100, d.Groups.K)}
	}
	return d.warnings()
}

// counts returns how many groups each side has, of a state with so many clusters.
func (g *grouped) counts(clusters [2]int) [2]int {
	return [2]int{min(clusters[0], g.count.K), min(clusters[1], g.count.K)}
}

// labelsOf returns each node's group, in a stored state with these labels.
func (g *grouped) labelsOf(labels []int32) []int32 {
	canonical, _ := labeling.Canonical(labels)
	return through(canonical, g.merge(canonical, g.count.K))
}

// through returns the groups of some nodes, from their clusters and the clusters' groups.
func through(labels, groupOf []int32) []int32 {
	groups := make([]int32, len(labels))
	for node, cluster := range labels {
		groups[node] = groupOf[cluster]
	}
	return groups
}

// statesOf returns the groups of a subsample's draws. Each is labelled like the one
// before it, so that few nodes change.
func (g *grouped) statesOf(d *subsample) model.States {
	groupOf := g.mergeAll(d.partitions, g.count.K)
	relabelled := make([][]int32, len(d.draws))
	var last []int32
	for at, draw := range d.draws {
		own := groupOf[draw.partition]
		switch {
		case at > 0 && draw.partition == d.draws[at-1].partition:
			own = relabelled[at-1]
		case at > 0:
			table := labeling.NewReference(last).Cross(through(d.partitions[draw.partition], own))
			own = through(own, alignedLabels(table.Hosts(), len(table.SizesB)))
		}
		relabelled[at], last = own, through(d.partitions[draw.partition], own)
	}
	return func(yield func(*model.State, error) bool) {
		lifter := Posterior{Model: g.source.Model, grouped: g}.lifter()
		for at, draw := range d.draws {
			s := model.State{Chain: draw.chain, Sweep: draw.sweep, LogJoint: draw.logJoint, Fresh: d.fresh(at)}
			groups := int(slices.Max(groupOf[draw.partition])) + 1
			if !yield(lifter.relabel(&s, through(d.partitions[draw.partition], relabelled[at]), [2]int{groups}), nil) {
				return
			}
		}
	}
}

// estimateGroups is estimate for groups. For VI it is their vote, which is what their
// agreement is measured on; for MAP, the groups of the best partition known.
func (b *basis) estimateGroups(loss Loss) *estimate {
	e := &estimate{loss: loss, logJoint: math.NaN(), complete: true, ofGroups: true}
	switch g := b.grouped; loss {
	case MAP:
		e.Labels, _ = labeling.Canonical(g.labelsOf(g.source.optimum(g.run).Labels))
	case Binder:
		problem := b.problem(loss, b.lowest.central(), b.lowest.partitions, b.lowest.weights)
		problem.MaxClusters, problem.Rough = g.count.K, b.Model.Network().Nodes > manyNodes
		e.Labels, e.complete = problem.Solve()
	case VI:
		e.alignment = b.lowest.vote()
		e.Labels, _ = labeling.Canonical(e.alignment.labels)
	}
	return e
}

// vote gives each node its most frequent group, once the partitions are aligned with
// a central one.
func (d *subsample) vote() *alignment { return d.reconcile(d.central(), unbounded) }

// The central partition is the one of centralCandidates that is most like
// centralJudges others.
const centralCandidates, centralJudges = 4, 8

// central returns a partition that is typical of the subsample.
func (d *subsample) central() (labels []int32) {
	spaced := func(count int) (partitions [][]int32) {
		due := evenly(count, len(d.draws))
		for _, draw := range d.draws {
			if due() {
				partitions = append(partitions, d.partitions[draw.partition])
			}
		}
		return partitions
	}
	if at := slices.Index(d.counts, slices.Max(d.counts)); 2*d.counts[at] > len(d.draws) {
		return d.partitions[at]
	}
	judges, best := spaced(centralJudges), math.Inf(-1)
	for _, candidate := range spaced(centralCandidates) {
		reference, likeness := labeling.NewReference(candidate), 0.0
		for _, judge := range judges {
			likeness += reference.Cross(judge).Compare().ARI
		}
		if likeness > best {
			labels, best = candidate, likeness
		}
	}
	return labels
}
