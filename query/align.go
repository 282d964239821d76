package query

import (
	"math"
	"slices"

	"github.com/blocklab-sbm/blocklab/query/internal/labeling"
)

// alignment undoes label switching against one fixed partition: each of a
// subsample's is matched to it by the optimal assignment. Unlike an unswitcher's,
// its cost does not depend on how many clusters there are or how many nodes move.
//
// Column k is the partition's cluster k. A cluster of a state that finds no
// partner is a splinter of the cluster k that gives it most nodes, and those of
// k share the column clusters + k. Groups are not counted so finely: a splinter of
// one goes into its column.
type alignment struct {
	subsample *subsample
	labels    []int32
	clusters  int
	columnOf  [][]int32 // by partition of the subsample, and by its label
}

func newAlignment(d *subsample, labels []int32) *alignment {
	a := &alignment{subsample: d, labels: labels, clusters: int(slices.Max(labels)) + 1}
	splinters := int32(a.clusters)
	if d.ofGroups {
		splinters = 0
	}
	reference := labeling.NewReference(labels)
	var matcher labeling.Matcher
	for _, partition := range d.partitions {
		// Take each cluster of the state for a splinter of the one that gives it most nodes.
		table := reference.Cross(partition)
		columnOf, most := make([]int32, len(table.SizesB)), make([]int, len(table.SizesB))
		for _, cell := range table.Cells {
			if cell.Count > most[cell.B] {
				most[cell.B], columnOf[cell.B] = cell.Count, splinters+cell.A
			}
		}
		// Those that the optimal assignment matches get their partner's own column instead.
		partner, _ := matcher.Match(table)
		for k, label := range partner {
			if label >= 0 {
				columnOf[label] = int32(k)
			}
		}
		a.columnOf = append(a.columnOf, columnOf)
	}
	return a
}

func (a *alignment) columns() int { return 2 * a.clusters }

// eachNode visits every node with its counts by column, which are valid until
// the next.
func (a *alignment) eachNode(visit func(node int, counts []columnCount)) {
	var counts []columnCount
	place := make([]int32, a.columns()) // in counts, from 1
	for node := range a.labels {
		counts = counts[:0]
		for at, partition := range a.subsample.partitions {
			column := a.columnOf[at][partition[node]]
			if place[column] == 0 {
				counts = append(counts, columnCount{column: column})
				place[column] = int32(len(counts))
			}
			counts[place[column]-1].count += int64(a.subsample.counts[at])
		}
		for _, c := range counts {
			place[c.column] = 0
		}
		visit(node, counts)
	}
}

// sizes counts the states by column and by its size in them, if not 0. Some nodes
// may be left out.
func (a *alignment) sizes(leftOut []int32) []Distribution {
	sizes, own := make([]Distribution, a.columns()), make([]int, a.columns())
	for at, partition := range a.subsample.partitions {
		for label, size := range sizesWithout(partition, leftOut) {
			own[a.columnOf[at][label]] += size
		}
		for _, column := range a.columnOf[at] {
			if own[column] > 0 {
				sizes[column].add(own[column], float64(a.subsample.counts[at]))
				own[column] = 0
			}
		}
	}
	return sizes
}

// reconcile ends once a round moves no more than one node in settledNodes. A
// handful of states gets a single round.
const (
	reconcileRounds = 3
	settledNodes    = 50
)

// countBounds keeps a partition's number of clusters on each side within a range. The
// nodes below rows are the first side; without any, all nodes are.
type countBounds struct {
	rows         int
	fewest, most [2]int
}

var unbounded = countBounds{most: [2]int{math.MaxInt, math.MaxInt}}

func (b countBounds) sideOf(node int) int {
	if b.rows > 0 && node >= b.rows {
		return 1
	}
	return 0
}

// reconcile moves each node of a partition to its likeliest cluster, and aligns
// anew while that moves many. It ends on a move, so that the result's labels,
// which are columns, agree with its counts.
func (d *subsample) reconcile(labels []int32, bounds countBounds) *alignment {
	for round := 1; ; round++ {
		a := newAlignment(d, labels)
		moved := a.move(bounds)
		if round == reconcileRounds || len(d.draws) < leastSample || moved*settledNodes <= len(labels) {
			return a
		}
		labels, _ = labeling.Canonical(a.labels)
	}
}

// move gives each node the likeliest of the columns that keep the number of clusters
// within bounds, and returns how many nodes it moved. A node that would have to stay
// where it never is leaves all the same.
func (a *alignment) move(bounds countBounds) (moved int) {
	labels, sizes := slices.Clone(a.labels), make([]int, a.columns())
	var clusters [2]int
	for node, k := range labels {
		if sizes[k]++; sizes[k] == 1 {
			clusters[bounds.sideOf(node)]++
		}
	}
	a.eachNode(func(node int, counts []columnCount) {
		own, side := labels[node], bounds.sideOf(node)
		others := clusters[side] // those that there would be without the node
		if sizes[own] == 1 {
			others--
		}
		// after counts the side's clusters with the node in a column, which may be an empty one.
		after := func(column int32) int { return others + 1 - min(sizes[column], 1) }
		best := likeliestColumn(counts, own, func(column int32) bool {
			return after(column) >= bounds.fewest[side] && after(column) <= bounds.most[side]
		})
		// No state puts the node in any such column. It may then take the count below the fewest.
		if best == none {
			best = likeliestColumn(counts, own, func(column int32) bool { return after(column) <= bounds.most[side] })
		}
		if best != own && best != none {
			clusters[side] = after(best)
			labels[node] = best
			sizes[own]--
			sizes[best]++
			moved++
		}
	})
	a.labels = labels
	return moved
}

// reconcileGroups is one round of reconcile for a level above the lowest. It takes
// each node's group below and each group's parent, and moves whole groups. It goes
// only by majorities, or one chain with a huge group would draw all others in.
func reconcileGroups(d *subsample, groups, parents []int32) []int32 {
	labels := make([]int32, len(groups))
	for node, group := range groups {
		labels[node] = parents[group]
	}
	a := newAlignment(d, labels)
	sums := make([][]columnCount, len(parents))
	a.eachNode(func(node int, counts []columnCount) {
		for _, c := range counts {
			c.column %= int32(a.clusters) // a splinter counts for its cluster
			sums[groups[node]] = addCount(sums[groups[node]], c)
		}
	})
	moved := slices.Clone(parents)
	for group, size := range labeling.Sizes(groups) {
		for _, c := range sums[group] {
			if 2*int(c.count) > size*len(d.draws) {
				moved[group] = c.column
			}
		}
	}
	moved, _ = labeling.Canonical(moved)
	return moved
}

const none = -1

// likeliestColumn returns the column with the greatest count among the own and those
// allowed; of equals, the own. It is none if they have no count.
func likeliestColumn(counts []columnCount, own int32, allowed func(column int32) bool) int32 {
	best := columnCount{column: none}
	for _, c := range counts {
		if c.column == own && c.count >= best.count || c.count > best.count && allowed(c.column) {
			best = c
		}
	}
	return best.column
}
