package query

import (
	"cmp"
	"math"
	"slices"

	"github.com/blocklab-sbm/blocklab/query/internal/assign"
)

// Membership gives each node's probability of lying in each cluster.
//
// Its first clusters are those of Partition. Any further ones exist in some
// states only, and follow in order of their mean size.
type Membership struct {
	// Partition has the least expected VI.
	Partition *Partition
	// MeanSizes and Sides describe each cluster.
	MeanSizes []float64
	Sides     []Side
	// Certainty is each node's probability of its cluster in Partition. It is NaN for one
	// of the Unplaced, whose probabilities are all 0.
	Certainty []float64
	Warnings  []string

	draws  int             // counted
	counts [][]columnCount // by node
	sizes  []Distribution  // by cluster
	// cover is set where a node's counts are summed over its visits.
	cover cover
}

// share turns one of a node's counts into a probability.
func (m *Membership) share(node int, c columnCount) float64 {
	if m.cover != nil {
		return float64(c.count) / float64(m.draws) / float64(m.cover[node][1]-m.cover[node][0])
	}
	return float64(c.count) / float64(m.draws)
}

// Probability returns the probability that a node lies in a cluster.
func (m *Membership) Probability(node, cluster int) float64 {
	for _, c := range m.counts[node] {
		if int(c.column) == cluster {
			return m.share(node, c)
		}
	}
	return 0
}

// Row returns a node's probabilities, which sum to 1 if it is placed, in a new slice.
func (m *Membership) Row(node int) []float64 {
	row := make([]float64, len(m.MeanSizes))
	for _, c := range m.counts[node] {
		row[c.column] = m.share(node, c)
	}
	return row
}

// Chance is a node's probability of one cluster.
type Chance struct {
	Cluster     int
	Probability float64
}

// Chances returns the probabilities of a node's Row that are not zero, the
// greatest first.
func (m *Membership) Chances(node int) []Chance {
	chances := make([]Chance, len(m.counts[node]))
	for at, c := range m.counts[node] {
		chances[at] = Chance{int(c.column), m.share(node, c)}
	}
	slices.SortFunc(chances, func(a, b Chance) int { return cmp.Or(cmp.Compare(b.Probability, a.Probability), a.Cluster-b.Cluster) })
	return chances
}

// Doubt sets a node's cluster in the partition beside its best alternative.
type Doubt struct {
	Node        int
	Cluster     int
	Probability float64
	// Other is the likeliest of the other clusters, or -1 if the node is never
	// in one.
	Other            int
	OtherProbability float64
}

// Doubt says where else a node may lie.
func (m *Membership) Doubt(node int) Doubt {
	d := Doubt{Node: node, Cluster: int(m.Partition.Labels[node]), Probability: m.Certainty[node], Other: -1}
	for _, c := range m.counts[node] {
		k, probability := int(c.column), m.share(node, c)
		if k != d.Cluster && cmp.Or(cmp.Compare(probability, d.OtherProbability), cmp.Compare(d.Other, k)) > 0 {
			d.Other, d.OtherProbability = k, probability
		}
	}
	return d
}

// Strays counts the nodes that are likelier in another cluster than in their own.
// The partition is the nearest to the states as a whole, so it may keep a node with
// those that it mostly goes with; above the lowest level, it keeps a cluster whole.
func (m *Membership) Strays() (count int) {
	for node, probability := range m.Certainty {
		if probability < 0.5 && m.Doubt(node).OtherProbability > probability {
			count++
		}
	}
	return count
}

// Membership relabels every state to agree with the others, and counts how
// often each node lies in each cluster. Where the posterior is wide, and above
// the lowest level, it relabels an evenly spaced sample to agree with the
// partition instead. Above the lowest level each state is read at the one of its upper
// levels that is most like the partition, and a part of a cluster counts for the whole.
func (p Posterior) Membership() (*Membership, error) {
	if p.nodes != nil {
		return p.nodes.answerMembership()
	}
	b, err := p.basis()
	if err != nil {
		return nil, err
	}
	return b.membership(b.estimate(VI))
}

func (b *basis) membership(e *estimate) (*Membership, error) {
	part, err := b.counted(e)
	if err != nil {
		return nil, err
	}
	return b.membershipIn(e, part)
}

// membershipIn matches the relabelled states to an estimate's partition, and gives
// that partition's clusters their final numbers.
func (b *basis) membershipIn(e *estimate, part *Partition) (*Membership, error) {
	m := &Membership{Partition: part, Warnings: part.Warnings, Sides: slices.Clone(part.Sides), sizes: make([]Distribution, len(part.Sizes))}
	switch {
	case b.level == 0 && e.alignment != nil:
		m.adoptAligned(e.alignment)
	case b.level > 0 || b.wide() || part.Unplaced != nil || !b.census.unswitchable():
		m.adoptAligned(newAlignment(b.counterparts(part.Labels), part.Labels))
	default:
		if err := b.unswitchInto(m); err != nil {
			return nil, err
		}
	}
	for k := range m.sizes {
		m.sizes[k] = sizeDistribution(m.sizes[k], m.draws)
	}
	// A Hierarchy numbers its upper levels without relabelling any state.
	m.orderClusters(b.level == 0)
	part.Numbering = b.numbering(part.PlacedLabels(), b.level)
	m.Certainty = make([]float64, len(part.Labels))
	for node, k := range part.Labels {
		m.Certainty[node] = m.Probability(node, int(k))
	}
	for _, node := range part.Unplaced {
		m.Certainty[node] = math.NaN()
	}
	return m, nil
}

func (b *basis) unswitchInto(m *Membership) error {
	bounds := []int32{0, int32(b.Model.Network().Nodes)}
	if rows := b.Model.RowsApart(); rows > 0 {
		bounds = slices.Insert(bounds, 1, int32(rows))
	}
	m.draws = b.census.draws
	for side := range len(bounds) - 1 {
		u, err := b.unswitch(side, bounds[side], bounds[side+1])
		if err != nil {
			return err
		}
		m.adopt(u)
	}
	return nil
}

// adoptAligned takes in an alignment whose labels are the partition's, under
// other names. The other columns in use become further clusters.
func (m *Membership) adoptAligned(a *alignment) {
	labels, sizes := m.Partition.Labels, a.sizes(m.Partition.Unplaced)
	clusterOf := slices.Repeat([]int32{-1}, a.columns())
	for node, column := range a.labels {
		clusterOf[column], m.sizes[labels[node]] = labels[node], sizes[column]
	}
	m.draws, m.counts = len(a.subsample.draws), make([][]columnCount, len(labels))
	var room []columnCount // shared, to spare an allocation for each node
	a.eachNode(func(node int, counts []columnCount) {
		if !m.Partition.Placed(int32(node)) {
			return
		}
		if len(room) < len(counts) {
			room = make([]columnCount, len(labels)+len(counts))
		}
		m.counts[node], room = room[:copy(room, counts):len(counts)], room[len(counts):]
		for _, c := range counts {
			if clusterOf[c.column] < 0 {
				clusterOf[c.column] = int32(len(m.sizes))
				m.sizes, m.Sides = append(m.sizes, sizes[c.column]), append(m.Sides, m.Sides[labels[node]])
			}
		}
	})
	renumber(m.counts, clusterOf)
}

// adopt takes in one side's counts. Each of the partition's clusters on that
// side gets the column that suits it in an optimal assignment, and the columns
// left over become further clusters.
func (m *Membership) adopt(u *unswitcher) {
	labels := m.Partition.Labels[u.first:][:len(u.counts)]
	side := m.Sides[labels[0]]
	var clusters []int32
	rowOf := make([]int, len(m.Partition.Sizes))
	for k, s := range m.Partition.Sides {
		if s == side {
			rowOf[k], clusters = len(clusters), append(clusters, int32(k))
		}
	}
	columns := max(u.columns, len(clusters))
	gain := make([][]int64, len(clusters))
	for row := range gain {
		gain[row] = make([]int64, columns)
	}
	for node, counts := range u.counts {
		for _, c := range counts {
			gain[rowOf[labels[node]]][c.column] += c.count
		}
	}
	var solver assign.Solver
	matched := solver.Maximize(gain, columns)
	clusterOf := make([]int32, u.columns)
	for column, sizes := range u.sizes {
		if row := slices.Index(matched, column); row >= 0 {
			clusterOf[column], m.sizes[clusters[row]] = clusters[row], sizes
		} else {
			clusterOf[column] = int32(len(m.sizes))
			m.sizes, m.Sides = append(m.sizes, sizes), append(m.Sides, side)
		}
	}
	renumber(u.counts, clusterOf)
	m.counts = append(m.counts, u.counts...)
}

// orderClusters puts the further clusters in order of mean size, and if asked the
// equal ones of the partition too. Rounding keeps noise from ordering those that
// are alike.
func (m *Membership) orderClusters(equalOnes bool) {
	part, means := m.Partition, make([]float64, len(m.sizes))
	for k, sizes := range m.sizes {
		means[k] = sizes.Mean()
	}
	order := indices(len(m.sizes))
	if equalOnes {
		slices.SortStableFunc(order[:len(part.Sizes)], func(k, l int) int {
			return cmp.Or(cmp.Compare(part.Sizes[l], part.Sizes[k]), cmp.Compare(math.Round(10*means[l]), math.Round(10*means[k])))
		})
	}
	slices.SortStableFunc(order[len(part.Sizes):], func(k, l int) int { return cmp.Compare(means[l], means[k]) })
	sizes, sides, rank := slices.Clone(m.sizes), slices.Clone(m.Sides), make([]int32, len(order))
	for r, k := range order {
		m.sizes[r], m.Sides[r], rank[k] = sizes[k], sides[k], int32(r)
		m.MeanSizes = append(m.MeanSizes, means[k])
	}
	renumber(m.counts, rank)
	copy(part.Sides, m.Sides)
	for k, found := range slices.Clone(part.EveryChain) {
		part.EveryChain[rank[k]] = found
	}
	for node, k := range part.Labels {
		part.Labels[node] = rank[k]
	}
}

func renumber(counts [][]columnCount, number []int32) {
	for _, ofNode := range counts {
		for at := range ofNode {
			ofNode[at].column = number[ofNode[at].column]
		}
	}
}

// sizeDistribution turns counts of states by size into probabilities. In the
// states not counted the cluster was empty.
func sizeDistribution(counts Distribution, draws int) Distribution {
	absent := float64(draws)
	for _, count := range counts {
		absent -= count
	}
	counts.add(0, absent)
	for size := range counts {
		counts[size] /= float64(draws)
	}
	return counts
}
