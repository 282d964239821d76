package query

import (
	"cmp"
	"slices"

	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/query/internal/labeling"
)

// Hierarchy is one hierarchy that stands for the posterior.
type Hierarchy struct {
	Loss Loss
	// Levels begins with the lowest, and ends with the first that has one group a
	// side, or with the last that the model allows. A flat model has one.
	Levels []Level
	// LogJoint is that of all levels and the Concentrations, which are zero under
	// a flat model.
	LogJoint       float64
	Concentrations model.Concentrations
	Warnings       []string
}

// Level is one partition of a Hierarchy, numbered as by Partition at that level.
// Each of its clusters lies inside one of the next level.
type Level struct {
	Labels []int32
	Sizes  []int
	Sides  []Side
	Numbering
}

// Hierarchy returns the partitions of all levels. For MAP it is the best
// hierarchy known: Best, or a stored state if that is better. Otherwise the lowest
// level has the least expected loss, and each further one the least among the
// groupings of the level below; the concentrations are the best for them.
func (p Posterior) Hierarchy(loss Loss) (*Hierarchy, error) {
	if err := loss.check(); err != nil {
		return nil, err
	}
	p.level = 0
	b, err := p.basis()
	if err != nil {
		return nil, err
	}
	e := b.estimate(loss)
	lowest, err := b.numbered(e)
	if err != nil {
		return nil, err
	}
	return &Hierarchy{loss, b.levels(e, lowest), e.logJoint, e.Concentrations, lowest.Warnings}, nil
}

func (b *basis) levels(e *estimate, lowest *Partition) []Level {
	levels := []Level{{lowest.Labels, lowest.Sizes, lowest.Sides, lowest.Numbering}}
	for level := 1; level < b.Levels() && len(levels[level-1].Sizes) > b.sideCount(); level++ {
		labels, sizes := labeling.Ranked(b.Model.LabelsAt(e.Hierarchy, level))
		levels = append(levels, Level{labels, sizes, b.sides(labels, len(sizes)), b.numbering(labels, level)})
	}
	return levels
}

// sideCount is 2 for a bipartite network, and otherwise 1.
func (p Posterior) sideCount() int { return 1 + min(p.Model.RowsApart(), 1) }

// upperLevels groups the clusters of a canonical partition, level by level. In
// each draw a cluster goes with its host, the one that holds most of its nodes,
// and a group with most of its clusters' nodes. So the search moves clusters, not
// nodes, and its result nests.
//
// Where the posterior is wide, the chains' upper levels differ so much that VI
// would lump most groups together. Each level is then the best draw's, with each
// group moved to where most states have it.
func (b *basis) upperLevels(loss Loss, labels []int32) (parents [][]int32) {
	d, sizes := b.lowest, labeling.Sizes(labels)
	rows := 0 // canonical labels number the rows' clusters first
	if net := b.Model.Network(); net.Bipartite() {
		rows = int(labels[net.Rows])
	}
	sides := slices.Concat(make([]int32, rows), slices.Repeat([]int32{1}, len(sizes)-rows))
	groups := grouping{of: nodeRange(0, len(sizes)), sizes: sizes}
	reference, hosts := labeling.NewReference(labels), make([][]int32, len(d.partitions))
	vote := func(draw subsampleDraw, level int) []int32 {
		if level >= draw.hierarchy.Levels() {
			return groups.vote(sides)
		}
		if hosts[draw.partition] == nil {
			hosts[draw.partition] = reference.Cross(d.partitions[draw.partition]).Hosts()
		}
		draw.hierarchy.Labels = hosts[draw.partition]
		return groups.vote(b.Model.LabelsAt(draw.hierarchy, level))
	}
	best := slices.MaxFunc(d.draws, func(x, y subsampleDraw) int { return cmp.Compare(x.logJoint, y.logJoint) })
	for level := 1; level < b.Levels(); level++ {
		above := vote(best, level)
		if loss != VI || !b.wide() {
			votes := d.mapped(func(at int) []int32 { return vote(d.draws[at], level) })
			problem := b.problem(loss, above, votes.partitions, votes.weights)
			problem.Sizes, problem.Rough, problem.Rows = groups.nodes(), b.wide(), int(groups.of[rows])
			above, _ = problem.Solve()
		} else if int(slices.Max(above)) >= b.sideCount() {
			lower := b.Model.LabelsAt(model.Hierarchy{Labels: labels, Parents: parents}, level-1)
			above = reconcileGroups(d.atLevel(b.Model, level), lower, above)
		}
		if int(slices.Max(above)) < b.sideCount() {
			break
		}
		parents = append(parents, above)
		for k, group := range groups.of {
			groups.of[k] = above[group]
		}
	}
	return parents
}

// grouping gathers clusters of the given sizes into canonical groups.
type grouping struct {
	of    []int32
	sizes []int
}

// nodes counts the nodes of each group.
func (g grouping) nodes() []int {
	nodes := make([]int, slices.Max(g.of)+1)
	for k, group := range g.of {
		nodes[group] += g.sizes[k]
	}
	return nodes
}

// vote gives each group the label that most of its nodes have, from a label for
// each cluster. The result is canonical.
func (g grouping) vote(labels []int32) []int32 {
	winner := make([]int32, slices.Max(g.of)+1)
	most := make([]int, len(winner))
	votes := make([]int, slices.Max(labels)+1)
	for group, members := range labeling.NewReference(g.of).Clusters() {
		for _, k := range members {
			votes[labels[k]] += g.sizes[k]
			if votes[labels[k]] > most[group] {
				winner[group], most[group] = labels[k], votes[labels[k]]
			}
		}
		for _, k := range members {
			votes[labels[k]] = 0
		}
	}
	winner, _ = labeling.Canonical(winner)
	return winner
}
