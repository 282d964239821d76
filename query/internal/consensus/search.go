package consensus

import (
	"cmp"
	"math"
	"slices"

	"github.com/blocklab-sbm/blocklab/query/internal/labeling"
)

// atom is a group of nodes that every partition of the sample keeps together.
type atom struct {
	size  int32
	first int32 // its first node
	side  int
	rows  []int32 // its cluster in each partition, as an index into search.table
}

// cell counts the nodes that a sampled cluster shares with a candidate cluster.
type cell struct{ cluster, count int32 }

type cluster struct {
	size int32
	side int
}

// search holds a candidate partition of the atoms and its contingency tables
// against the whole sample.
type search struct {
	f            []float64 // the loss's term, by size
	weights      []float64
	fewest, most [2]int  // clusters, by side
	tolerance    float64 // a smaller gain is rounding
	atomOf       []int32
	atoms        []atom
	bySize       []int32 // atoms, largest first

	cluster  []int32 // by atom
	clusters []cluster
	empty    []int32 // clusters free for reuse
	inUse    [2]int  // non-empty clusters, by side
	table    [][]cell
	loss     float64 // up to a constant
	work     int

	affinity []float64 // by cluster; scratch of bestCluster
	touched  []int32
}

func newSearch(p Problem) *search {
	atomOf, count := labeling.Atoms(p.Partitions)
	s := &search{
		weights: p.Weights, atomOf: atomOf, atoms: make([]atom, count), bySize: make([]int32, count), cluster: make([]int32, count),
	}
	s.fewest, s.most = p.bounds()
	nodes := 0
	for i, a := range slices.Backward(atomOf) {
		size := 1
		if p.Sizes != nil {
			size = p.Sizes[i]
		}
		nodes += size
		s.atoms[a].size += int32(size)
		s.atoms[a].first = int32(i)
	}
	s.f = make([]float64, nodes+1)
	for size := range s.f {
		s.f[size] = p.Term(float64(size))
	}
	s.tolerance = 1e-13*s.f[nodes] + 1e-10
	rows := make([]int32, count*len(p.Partitions))
	for a := range s.atoms {
		s.bySize[a] = int32(a)
		s.atoms[a].rows = rows[a*len(p.Partitions):][:len(p.Partitions)]
		if int(s.atoms[a].first) < p.Rows {
			s.atoms[a].side = 1
		}
	}
	offset := int32(0)
	for at, labels := range p.Partitions {
		for _, a := range s.atoms {
			a.rows[at] = offset + labels[a.first]
		}
		offset += slices.Max(labels) + 1
	}
	s.table = make([][]cell, offset)
	slices.SortStableFunc(s.bySize, func(a, b int32) int { return cmp.Compare(s.atoms[b].size, s.atoms[a].size) })
	return s
}

// begin makes labels the candidate.
func (s *search) begin(labels []int32) {
	for row := range s.table {
		s.table[row] = s.table[row][:0]
	}
	s.clusters = make([]cluster, slices.Max(labels)+1)
	s.affinity = make([]float64, len(s.clusters))
	s.empty, s.inUse, s.loss = nil, [2]int{}, 0
	for _, a := range s.bySize {
		s.place(a, labels[s.atoms[a].first])
	}
}

// improve descends to a partition that no move of an atom improves, nor, while
// effort remains, any reallocation of a cluster.
func (s *search) improve() {
	for {
		before := s.loss
		s.sweep()
		if s.loss < before-s.tolerance {
			continue
		}
		for k := 0; k < len(s.clusters) && s.work < usualWork; k++ {
			s.reallocate(int32(k))
		}
		if s.loss >= before-s.tolerance {
			return
		}
	}
}

// sweep moves each atom in turn to its best cluster.
func (s *search) sweep() {
	for _, a := range s.bySize {
		if s.work >= utmostWork {
			return
		}
		s.remove(a)
		s.place(a, s.bestCluster(a))
	}
}

// reallocate dissolves a cluster and places its atoms one by one, which can
// merge or split it. It keeps the result only if the loss fell.
func (s *search) reallocate(k int32) {
	var members []int32
	for _, a := range s.bySize {
		if s.cluster[a] == k {
			members = append(members, a)
		}
	}
	s.work += len(s.bySize)
	if len(members) < 2 {
		return
	}
	before := s.loss
	for _, a := range members {
		s.remove(a)
	}
	for _, a := range members {
		s.place(a, s.bestCluster(a))
	}
	if s.loss < before-s.tolerance {
		return
	}
	for _, a := range members {
		s.remove(a)
	}
	k = s.emptyCluster()
	for _, a := range members {
		s.place(a, k)
	}
}

// bestCluster returns where an atom that is in no cluster adds least to the loss. With
// Δ(n, m) = f(n+m) − f(n) − f(m), an atom of m nodes costs in cluster k
//
//	Δ(n_k, m) − 2·Σ_s weight_s·Δ(n_ks, m)
//
// more than it would alone. Here n_ks counts the nodes of k that the sample's partition s puts
// with the atom. The sum is k's affinity.
func (s *search) bestCluster(a int32) int32 {
	at := &s.atoms[a]
	if s.inUse[at.side] < s.fewest[at.side] {
		return s.emptyCluster()
	}
	s.gatherAffinities(at)
	best, least := int32(-1), math.Inf(1)
	if s.inUse[at.side] < s.most[at.side] {
		// A cluster of its own beats any that it never shares in the sample.
		best, least = s.emptyCluster(), 0
	}
	consider := func(k int32) {
		if cost := s.joining(s.clusters[k].size, at.size) - 2*s.affinity[k]; cost < least-s.tolerance {
			best, least = k, cost
		}
	}
	for _, k := range s.touched {
		consider(k)
	}
	if least > 0 { // only then can a cluster that it never shares be better
		for k, c := range s.clusters {
			if c.size > 0 && c.side == at.side && s.affinity[k] == 0 {
				consider(int32(k))
			}
		}
	}
	for _, k := range s.touched {
		s.affinity[k] = 0
	}
	return best
}

// gatherAffinities finds, for each cluster that an atom meets in the sample,
// the expected rise of the contingency term if it joined.
func (s *search) gatherAffinities(a *atom) {
	s.touched = s.touched[:0]
	for at, row := range a.rows {
		weight := s.weights[at]
		if weight == 0 {
			continue
		}
		s.work += len(s.table[row])
		for _, c := range s.table[row] {
			if s.affinity[c.cluster] == 0 {
				s.touched = append(s.touched, c.cluster)
			}
			s.affinity[c.cluster] += weight * s.joining(c.count, a.size)
		}
	}
}

// joining is the rise of the term when two groups become one.
func (s *search) joining(n, m int32) float64 { return s.f[n+m] - s.f[n] - s.f[m] }

// emptyCluster returns a cluster with no atoms.
func (s *search) emptyCluster() int32 {
	for len(s.empty) > 0 && s.clusters[s.empty[len(s.empty)-1]].size > 0 {
		s.empty = s.empty[:len(s.empty)-1]
	}
	if len(s.empty) == 0 {
		s.empty = append(s.empty, int32(len(s.clusters)))
		s.clusters, s.affinity = append(s.clusters, cluster{}), append(s.affinity, 0)
	}
	return s.empty[len(s.empty)-1]
}

func (s *search) place(a, k int32) {
	at := &s.atoms[a]
	if s.clusters[k].size == 0 {
		s.clusters[k].side = at.side
		s.inUse[at.side]++
	}
	s.cluster[a] = k
	s.shift(at, k, at.size)
}

func (s *search) remove(a int32) {
	at, k := &s.atoms[a], s.cluster[a]
	s.shift(at, k, -at.size)
	if s.clusters[k].size == 0 {
		s.inUse[at.side]--
		s.empty = append(s.empty, k)
	}
}

// shift adds an atom's nodes to cluster k in every table, or takes them away.
func (s *search) shift(a *atom, k, nodes int32) {
	size := s.clusters[k].size
	s.clusters[k].size += nodes
	change := s.f[size+nodes] - s.f[size]
	for at, row := range a.rows {
		cells := s.table[row]
		i := 0
		for i < len(cells) && cells[i].cluster != k {
			i++
		}
		if i == len(cells) {
			cells = append(cells, cell{cluster: k})
		}
		count := cells[i].count
		change -= 2 * s.weights[at] * (s.f[count+nodes] - s.f[count])
		cells[i].count += nodes
		if cells[i].count == 0 {
			cells[i] = cells[len(cells)-1]
			cells = cells[:len(cells)-1]
		}
		s.table[row] = cells
		s.work += i + 1
	}
	s.loss += change
}
