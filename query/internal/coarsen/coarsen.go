// Package coarsen merges the clusters of one state into fewer groups.
//
// A grouping is scored by the profile log-likelihood of the degree-corrected
// block model (Karrer and Newman 2011, doi:10.1103/PhysRevE.83.016107). With
// f(x) = x log x, e_rsc the ends of edges of kind c that lead from group r to
// group s, D_r all the ends in group r and n_r its nodes, the score is
//
//	½ Σ_rsc f(e_rsc) − Σ_r f(D_r) + λ Σ_r D_r log(D_r / n_r).
//
// A directed network has the last two sums once for each direction. The score
// rewards any pattern of ties, so groups may be communities or roles. Its last
// term, which is the whole difference from the model without degree correction
// at λ = 1, tells a core from its periphery where nothing else does.
//
// The search is agglomerative (Peixoto 2014, doi:10.1103/PhysRevE.89.012804).
// It steps down a fixed ladder of sizes, and at each:
//
//  1. merges the pairs of groups that lose least, until few enough are left;
//  2. moves the merged groups' clusters to their best group, and then the neighbours
//     of any that moved, which mends earlier merges.
//
// It draws no random numbers, so equal states get equal groups.
package coarsen

import (
	"math"
	"slices"
)

// degreeWeight is λ. It is small, or groups would be bands of degree; from 0 to 0.2
// it makes no difference to how well known groups are found.
const degreeWeight = 0.02

// The ladder has every size up to everySize, which is as many as a person picks
// among. It then grows by a seventh at a time, and from manyGroups on by half.
const (
	everySize  = 20
	manyGroups = 100
)

// Sizes returns the ladder's sizes below a limit, from 1 upwards.
func Sizes(limit int) (sizes []int) {
	for size := 1; size < limit; {
		sizes = append(sizes, size)
		switch {
		case size < everySize:
			size++
		case size < manyGroups:
			size += size / 7
		default:
			size += size / 2
		}
	}
	return sizes
}

// Search holds one state's clusters, and the groups that they are in so far.
type Search struct {
	*Ties
	clusters blockGraph
	// groups is the graph of the groups, and groupOf gives each cluster's.
	groups  blockGraph
	groupOf []int32
	// partner is the group that each would best be merged with, as last seen, or none.
	partner []int32
	// waiting marks the clusters that are worth another look when the groups are refined.
	waiting []bool
	// undivided is the score of one group a side.
	undivided float64

	spare  blockGraph
	row    rowSum
	blocks []int32 // by group and key; see refine
	picks  shortlist
}

const none = -1

// Begin counts the blocks of a partition, in time proportional to the edges. Its
// labels must be canonical.
func (t *Ties) Begin(labels []int32) *Search {
	s := &Search{Ties: t}
	count := int(slices.Max(labels)) + 1
	s.row.reserve(count << t.kindBits)
	s.clusters.count(t, labels, count, &s.row)
	s.groupOf, s.partner = make([]int32, count), slices.Repeat([]int32{none}, count)
	for cluster := range s.groupOf {
		s.groupOf[cluster] = int32(cluster)
	}
	s.groups.contract(&s.clusters, s.groupOf, t.kindBits, &s.row)
	s.picks.listed, s.waiting = make([]bool, count), make([]bool, count)
	sideOf := make([]int32, count)
	for cluster, own := range s.clusters.totals {
		sideOf[cluster] = int32(own.side)
	}
	s.spare.contract(&s.clusters, sideOf, t.kindBits, &s.row)
	s.undivided = s.spare.score()
	return s
}

// Clone returns a search that goes its own way from here. The two share their
// scratch space, so only one may be at work at a time.
func (s *Search) Clone() *Search {
	other := *s
	other.groupOf, other.partner, other.waiting = slices.Clone(s.groupOf), slices.Clone(s.partner), slices.Clone(s.waiting)
	other.groups, other.spare = blockGraph{}, blockGraph{}
	other.groups.contract(&s.clusters, s.groupOf, s.kindBits, &other.row)
	return &other
}

// Reduce merges until a side has at most so many groups, and returns each
// cluster's group in a new slice. It stops at every size of the ladder on its way,
// so the result is the same whichever of those were asked for before.
func (s *Search) Reduce(size int) []int32 {
	for _, step := range slices.Backward(Sizes(s.groups.mostOnSide())) {
		if step > size {
			s.step(step)
		}
	}
	s.step(size)
	return slices.Clone(s.groupOf)
}

func (s *Search) step(size int) {
	if s.groups.mostOnSide() <= size {
		return
	}
	var gains []float64
	for round := 0; s.groups.mostOnSide() > size; round++ {
		gains = s.mergeRound(size, round, gains)
	}
	s.refine()
}

// Fit is what the present groups say of the edges, in nats for each edge.
type Fit struct {
	// Information is by how much the score exceeds that of one group a side.
	Information float64
	// Entropy is that of the group at an end of a random edge, given its side.
	Entropy float64
}

// Fit measures the present groups.
func (s *Search) Fit() Fit {
	var sides [2]totals
	var entropy float64
	for _, t := range s.groups.totals {
		sides[t.side] = sides[t.side].plus(t, 1)
		entropy -= xLogX(t.totalDegree())
	}
	degree := float64(sides[0].totalDegree() + sides[1].totalDegree())
	if degree == 0 {
		return Fit{}
	}
	entropy += xLogX(sides[0].totalDegree()) + xLogX(sides[1].totalDegree())
	return Fit{max(s.groups.score()-s.undivided, 0) / (degree / 2), entropy / degree}
}

func (g *blockGraph) score() (score float64) {
	for _, c := range g.cells {
		score += xLogX(int64(c.count)) / 2
	}
	for _, t := range g.totals {
		score += t.term()
	}
	return score
}

// totals describe the nodes of a cluster or a group.
type totals struct {
	nodes int64
	// degree sums their degrees. In a directed network it has the out-degrees, and then the in-degrees.
	degree [2]int64
	side   uint8
}

func (t totals) plus(other totals, sign int64) totals {
	return totals{t.nodes + sign*other.nodes, [2]int64{t.degree[0] + sign*other.degree[0], t.degree[1] + sign*other.degree[1]}, other.side}
}

func (t totals) totalDegree() int64 { return t.degree[0] + t.degree[1] }

// term is a group's part of the score's last two sums.
func (t totals) term() float64 {
	if t.nodes == 0 {
		return 0
	}
	return (degreeWeight-1)*(xLogX(t.degree[0])+xLogX(t.degree[1])) - degreeWeight*float64(t.totalDegree())*logOf(t.nodes)
}

// tabulated counts have their log x and x log x in tables, which cover nearly every block.
const tabulated = 1 << 15

var logTable, xLogXTable []float64

func tabulate() {
	logTable, xLogXTable = make([]float64, tabulated), make([]float64, tabulated)
	for x := 2; x < tabulated; x++ {
		logTable[x] = math.Log(float64(x))
		xLogXTable[x] = float64(x) * logTable[x]
	}
}

func logOf(x int64) float64 {
	if uint64(x) < uint64(len(logTable)) {
		return logTable[x]
	}
	return math.Log(float64(x))
}

func xLogX(x int64) float64 {
	if uint64(x) < uint64(len(xLogXTable)) {
		return xLogXTable[x]
	}
	return float64(x) * math.Log(float64(x))
}
