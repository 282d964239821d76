package search

import (
	"math"
	"slices"

	"github.com/blocklab-sbm/blocklab/engine/internal/block"
	"github.com/blocklab-sbm/blocklab/engine/internal/numeric"
	"github.com/blocklab-sbm/blocklab/engine/internal/vector"
	"github.com/blocklab-sbm/blocklab/engine/network"
)

// view is a way of describing a cluster's nodes, in order to cut it in two.
type view int

const (
	byCluster view = iota // by their edges to each cluster
	byNode                // by their edges to each node of their own cluster, or of the other side
)

// bisector cuts clusters along the leading singular vector of a sparse matrix
// with a row for each member, found by power iteration.
type bisector struct {
	s     *block.State
	links []*network.Adjacency
	// units makes each link's weights comparable with counts; 0 ignores it.
	units []float64
	// rank is each node's place among the members of all the clusters in turn.
	rank    []int32
	members [][]int32
}

// matrix is sparse, and stored by rows: those entries from start[i] up to start[i+1] are row i's.
type matrix struct {
	start   []int
	columns []int32
	values  []float32
	width   int
}

// linkUnits returns the factor Σ|w| / Σw² for each link's weights w. So scaled, their squares sum to
// as much as their sizes do, as is true of edges without weights. Unobserved pairs get 0.
func linkUnits(t *block.Target) []float64 {
	units := make([]float64, t.Slot())
	for place, link := range t.Links() {
		sum, squares := 0.0, 0.0
		for _, w := range link.Weight {
			sum, squares = sum+math.Abs(w), squares+w*w
		}
		switch {
		case t.Masked && (place+1)%len(t.Channels) == 0:
		case link.Weight == nil:
			units[place] = 1
		case squares > 0 && !math.IsInf(squares, 1):
			units[place] = sum / squares
		}
	}
	return units
}

func newBisector(s *block.State, units []float64) *bisector {
	b := &bisector{s, s.Links(), units, make([]int32, s.Nodes), make([][]int32, len(s.Clusters))}
	first := make([]int32, len(s.Clusters)+1)
	for k, c := range s.Clusters {
		b.members[k], first[k+1] = make([]int32, 0, int(c.Size)), first[k]+int32(c.Size)
	}
	for i, k := range s.Z {
		b.rank[i] = first[k] + int32(len(b.members[k]))
		b.members[k] = append(b.members[k], int32(i))
	}
	return b
}

func (m *matrix) add(column int, value float64) {
	m.columns, m.values = append(m.columns, int32(column)), append(m.values, float32(value))
}

func (b *bisector) describe(m *matrix, k int, v view) {
	m.start, m.columns, m.values = append(m.start[:0], 0), m.columns[:0], m.values[:0]
	slot := len(b.links)
	profile := make([]float64, (len(b.s.Clusters)+1)*slot)
	switch {
	case v == byCluster:
		m.width = len(profile)
	case b.s.Bipartite():
		m.width = b.s.Nodes * slot
	default:
		m.width = len(b.members[k]) * slot
	}
	sparse := newSparseColumns(b.s, m, v)
	for at, node := range b.members[k] {
		if v == byCluster {
			b.s.LookAhead(b.members[k][at:])
			b.s.Profile(node, profile)
			for column, sum := range profile {
				if sum != 0 {
					m.add(column, sum*b.units[column%slot])
				}
			}
		} else {
			b.addNeighbours(m, b.members[k][at:])
		}
		if sparse != nil {
			sparse.addRow(m, node)
		}
		m.start = append(m.start, len(m.columns))
	}
	if sparse != nil {
		sparse.dropLoneColumns(m)
	}
}

// addNeighbours describes the first of the members that are left.
func (b *bisector) addNeighbours(m *matrix, rest []int32) {
	members := b.members[b.s.Z[rest[0]]]
	first := b.rank[members[0]]
	for place, link := range b.links {
		vector.LookAheadIn(link, b.rank, rest)
		neighbours, weights := link.Of(rest[0])
		for at, j := range neighbours {
			if !b.s.Bipartite() {
				j = b.rank[j] - first
				if uint32(j) >= uint32(len(members)) {
					continue
				}
			}
			value := b.units[place]
			if weights != nil {
				value *= weights[at]
			}
			m.add(int(j)*len(b.links)+place, value)
		}
	}
}

// cut gives a new label to one part of cluster k.
func (b *bisector) cut(m *matrix, k int, v view, iterations int, key uint64, labels []int32, label int32) {
	members := b.members[k]
	if len(members) < 2 {
		return
	}
	b.describe(m, k, v)
	// Without degree correction, degree is itself a reason to split.
	position := m.leading(v == byNode || b.s.DegreeCorrected(), iterations, key)
	// The lowest always stays, whatever rounding does to the threshold.
	threshold := max(twoMeans(position), slices.Min(position))
	for at, node := range members {
		if position[at] > threshold {
			labels[node] = label
		}
	}
}

// leading returns each row's position along the leading direction other than the constant one.
// With M the matrix, it is power iteration on
//
//	x ← (R + r̄)⁻¹ M (C + c̄)⁻¹ Mᵀ x
//
// where R and C are diagonal and hold the absolute sums of the rows and columns, and r̄ and c̄ are
// typical such sums. Adding those keeps the sparsest rows and columns from taking over, as in
// the regularised spectral clustering of Qin and Rohe (2013), arXiv:1309.4111. Without
// scaleRows, R is the identity.
func (m *matrix) leading(scaleRows bool, iterations int, key uint64) []float64 {
	rows := len(m.start) - 1
	position, mass := make([]float64, rows), make([]float64, rows)
	across, columnMass := make([]float64, m.width), make([]float64, m.width)
	total := 1e-9
	for i := range rows {
		for at := m.start[i]; at < m.start[i+1]; at++ {
			size := math.Abs(float64(m.values[at]))
			mass[i], total = mass[i]+size, total+size
			columnMass[m.columns[at]] += size
		}
		if !scaleRows {
			mass[i] = 1
		}
		position[i] = numeric.Unit(numeric.Hash(key, uint64(i)))
	}
	typical := total / float64(max(rows, m.width))
	for range iterations {
		// 1. Remove the constant direction, which would otherwise win.
		standardise(position, mass)
		// 2. Go from the rows to the columns.
		clear(across)
		for i, x := range position {
			values := m.values[m.start[i]:m.start[i+1]]
			for at, column := range m.columns[m.start[i]:m.start[i+1]] {
				across[column] += x * float64(values[at])
			}
		}
		for column := range across {
			across[column] /= columnMass[column] + typical
		}
		// 3. Go back to the rows.
		for i := range position {
			x, values := 0.0, m.values[m.start[i]:m.start[i+1]]
			for at, column := range m.columns[m.start[i]:m.start[i+1]] {
				x += across[column] * float64(values[at])
			}
			position[i] = x / (mass[i] + total/float64(rows))
		}
	}
	return position
}

// standardise takes the weighted mean off x and scales it to at most 1.
func standardise(x, weights []float64) {
	sum, total := 0.0, 1e-9
	for i, w := range weights {
		sum, total = sum+w*x[i], total+w
	}
	spread := slices.Max(x) - slices.Min(x) + 1e-100
	for i := range x {
		x[i] = (x[i] - sum/total) / spread
	}
}

// twoMeans returns the threshold that Lloyd's algorithm reaches from the mean.
func twoMeans(x []float64) float64 {
	threshold := math.Inf(-1)
	for range lloydIterations {
		var sum, count [2]float64
		for _, v := range x {
			part := 0
			if v > threshold {
				part = 1
			}
			sum[part], count[part] = sum[part]+v, count[part]+1
		}
		if count[0] == 0 || count[1] == 0 {
			threshold = (sum[0] + sum[1]) / float64(len(x))
		} else {
			threshold = (sum[0]/count[0] + sum[1]/count[1]) / 2
		}
	}
	return threshold
}
