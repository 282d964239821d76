// Package consensus finds the partition closest on average to a weighted
// sample of partitions.
//
// Both losses have the form Σ f(n_k) + Σ f(m_l) − 2 Σ f(n_kl), over the two
// partitions' cluster sizes and their contingency table. The search moves
// nodes to their best cluster and dissolves and reallocates whole clusters,
// from several starts, after Dahl, Johnson and Müller (2022),
// doi:10.1080/10618600.2022.2069779. Nodes that the
// whole sample keeps together move as one atom, which loses nothing because
// either loss is concave in the share of them that moves.
package consensus

import (
	"math"
	"slices"

	"github.com/blocklab-sbm/blocklab/query/internal/labeling"
)

// Term is the function f of a loss.
type Term func(size float64) float64

// VI is the term of the variation of information, times the number of nodes.
func VI(size float64) float64 { return size * math.Log(max(size, 1)) }

// Binder is the term of Binder's loss, a count of pairs.
func Binder(size float64) float64 { return size * (size - 1) / 2 }

// Problem is a sample of partitions and a loss.
type Problem struct {
	Term Term
	// Partitions have canonical labels. The first ones serve as starts.
	Partitions [][]int32
	// Weights sum to 1. A partition of weight 0 is only a start.
	Weights []float64
	// Rows is the number of nodes on the first side of a bipartite network, or 0.
	Rows int
	// MaxClusters bounds the clusters on a side. No partition given exceeds it.
	MaxClusters int
	// Plausible keeps each side's number of clusters within the partitions' range.
	Plausible bool
	// Sizes, if set, makes each item of the partitions stand for so many nodes.
	Sizes []int
	// Rough settles for a few sweeps from the first start.
	Rough bool
}

// bounds returns the fewest and the most clusters allowed, with the rows second.
func (p Problem) bounds() (fewest, most [2]int) {
	if !p.Plausible {
		return fewest, [2]int{p.MaxClusters, p.MaxClusters}
	}
	for at, labels := range p.Partitions {
		counts := [2]int{int(slices.Max(labels)) + 1, 0}
		if p.Rows > 0 { // canonical labels number the rows first
			counts[1] = int(slices.Max(labels[:p.Rows])) + 1
			counts[0] -= counts[1]
		}
		for side, count := range counts {
			most[side] = max(most[side], count)
			if at == 0 || count < fewest[side] {
				fewest[side] = count
			}
		}
	}
	return fewest, most
}

// Effort is counted in visits to cells of contingency tables, so that the
// answer does not depend on the machine.
const (
	maxStarts   = 24
	roughSweeps = 2
	usualWork   = 1 << 23 // no further start or reallocation begins after this
	utmostWork  = 1 << 30 // even the first descent stops here
)

// Solve returns the best partition found, in canonical labels. It is at least
// as good as the first one given. complete is false if the search was stopped
// before it reached a local optimum.
func (p Problem) Solve() (labels []int32, complete bool) {
	s := newSearch(p)
	if p.Rough {
		s.begin(p.Partitions[0])
		for range roughSweeps {
			s.sweep()
		}
		return s.labels(s.cluster), true
	}
	var best []int32
	least := math.Inf(1)
	for at, start := range p.starts(max(s.fewest[0], s.fewest[1]) <= 1) {
		if at > 1 && s.work > usualWork {
			break
		}
		s.begin(start)
		s.improve()
		if s.loss < least-s.tolerance {
			best, least = slices.Clone(s.cluster), s.loss
		}
	}
	return s.labels(best), s.work < utmostWork
}

// labels turns a partition of the atoms into a canonical one of the items.
func (s *search) labels(ofAtom []int32) []int32 {
	labels := make([]int32, len(s.atomOf))
	for i, atom := range s.atomOf {
		labels[i] = ofAtom[atom]
	}
	labels, _ = labeling.Canonical(labels)
	return labels
}

// starts lists the first partition, the coarsest one if asked, and the rest in
// order. VI often prefers the coarsest when the posterior is diffuse.
func (p Problem) starts(withCoarsest bool) [][]int32 {
	starts := slices.Clone(p.Partitions[:min(len(p.Partitions), maxStarts)])
	if !withCoarsest {
		return starts
	}
	coarsest := make([]int32, len(p.Partitions[0]))
	for i := range p.Rows {
		coarsest[i] = 1
	}
	return slices.Insert(starts, 1, coarsest)
}
