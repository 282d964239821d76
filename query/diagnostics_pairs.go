package query

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/graph/path"
	"gonum.org/v1/gonum/graph/simple"

	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/query/internal/labeling"
)

// Chains' co-clusterings are compared on a sample of pairs, each a random node
// and a random member of its cluster. Uniform pairs would nearly all be apart
// in every chain when clusters are many, and hide any disagreement.
const (
	pairSources    = 4    // states of each chain that supply pairs
	pairsPerSource = 512  // pairs from each of them
	pairDraws      = 2048 // states of each half chain on which the pairs are counted
)

// sampledPair is a pair of nodes and how often it was drawn.
type sampledPair struct {
	i, j   int32
	weight float64
}

// pairPicker draws pairs from a chain's 1st, 2nd, 4th, 8th state and so on, and keeps those of
// the last pairSources such states. So it need not know the chain's length in advance, and
// yet takes pairs from both of its halves.
type pairPicker struct {
	chains   [][pairSources][]sampledPair
	position int
	picked   int
}

func (m *pairPicker) see(s *model.State) {
	if s.Fresh {
		m.chains, m.position, m.picked = append(m.chains, [pairSources][]sampledPair{}), 0, 0
	}
	m.position++
	if m.position == 1<<m.picked {
		rng := rand.New(rand.NewPCG(uint64(s.Chain), uint64(m.position)))
		m.chains[len(m.chains)-1][m.picked%pairSources] = drawPairs(s.Labels, rng)
		m.picked++
	}
}

func drawPairs(labels []int32, rng *rand.Rand) []sampledPair {
	if len(labels) == 0 {
		return nil
	}
	members := labeling.Members(labels)
	var pairs []sampledPair
	for range pairsPerSource {
		i := int32(rng.IntN(len(labels)))
		if cluster := members[labels[i]]; len(cluster) > 1 {
			j := cluster[rng.IntN(len(cluster)-1)]
			if j == i {
				j = cluster[len(cluster)-1]
			}
			pairs = append(pairs, sampledPair{min(i, j), max(i, j), 1})
		}
	}
	return pairs
}

// pairs returns the distinct pairs in order, with weights that sum to 1.
func (m *pairPicker) pairs() []sampledPair {
	var all, distinct []sampledPair
	// Each pair is counted in every chain, so many chains supply no more than usualChains.
	most := (pairsPerSource*usualChains + len(m.chains) - 1) / len(m.chains)
	for _, chain := range m.chains {
		for _, drawn := range chain {
			all = append(all, drawn[:min(len(drawn), most)]...)
		}
	}
	slices.SortFunc(all, func(a, b sampledPair) int { return cmp.Or(cmp.Compare(a.i, b.i), cmp.Compare(a.j, b.j)) })
	for at, pair := range all {
		if at == 0 || pair != all[at-1] {
			distinct = append(distinct, sampledPair{i: pair.i, j: pair.j})
		}
		distinct[len(distinct)-1].weight += 1 / float64(len(all))
	}
	return distinct
}

// togetherCounts says in how many of some states each pair shared a cluster.
type togetherCounts struct {
	states   int
	together []int32
}

func (c *togetherCounts) add(pairs []sampledPair, labels []int32) {
	c.states++
	for at, pair := range pairs {
		var same int32 // spares a branch that cannot be predicted
		if labels[pair.i] == labels[pair.j] {
			same = 1
		}
		c.together[at] += same
	}
}

func (c *togetherCounts) plus(other togetherCounts) togetherCounts {
	sum := togetherCounts{c.states + other.states, slices.Clone(c.together)}
	for at, count := range other.together {
		sum.together[at] += count
	}
	return sum
}

// coclusteringGap is the mean difference between two sets of states' co-clustering
// probabilities, and the share of pairs on which it is above a half.
type coclusteringGap struct{ distance, disputed float64 }

func measureGap(pairs []sampledPair, a, b togetherCounts) coclusteringGap {
	if a.states == 0 || b.states == 0 {
		return coclusteringGap{math.NaN(), math.NaN()}
	}
	var gap coclusteringGap
	for at, pair := range pairs {
		difference := math.Abs(float64(a.together[at])/float64(a.states) - float64(b.together[at])/float64(b.states))
		gap.distance += pair.weight * difference
		if difference > 0.5 {
			gap.disputed += pair.weight
		}
	}
	return gap
}

// coclusteringGaps holds the largest gap between two chains, or between the halves of
// a single one, and the mean gap between a chain's halves.
type coclusteringGaps struct {
	between, within coclusteringGap
	// distances[a][b], for b < a, is that between two chains.
	distances [][]float64
}

// widestSplit divides the chains in two so that the nearest chains of different halves are as far
// apart as possible, and returns that distance. It is the longest edge of their minimum spanning tree.
func (g coclusteringGaps) widestSplit() (widest float64) {
	absent := math.Inf(1)
	chains, tree := simple.NewUndirectedMatrix(len(g.distances), absent, 0, absent), simple.NewWeightedUndirectedGraph(0, absent)
	for a, row := range g.distances {
		for b, distance := range row {
			chains.SetWeightedEdge(simple.WeightedEdge{F: simple.Node(a), T: simple.Node(b), W: distance})
		}
	}
	path.Prim(tree, chains)
	for edges := tree.WeightedEdges(); edges.Next(); {
		widest = max(widest, edges.WeightedEdge().Weight())
	}
	return widest
}

// settledApart reports whether the chains differ from each other by much, and by far more than
// each differs from itself over time.
func (g coclusteringGaps) settledApart() bool {
	return g.between.distance > max(maxDistance, modeContrast*g.within.distance) ||
		g.between.disputed > max(maxDisputed, modeContrast*g.within.disputed) && g.within.distance < maxDistance
}

// pairCensus counts some pairs in each half of each chain.
type pairCensus struct {
	pairs  []sampledPair
	halves [][2]togetherCounts
}

func newPairCensus(pairs []sampledPair, chains int) *pairCensus {
	m := &pairCensus{pairs, make([][2]togetherCounts, chains)}
	for c := range m.halves {
		m.halves[c][0].together, m.halves[c][1].together = make([]int32, len(pairs)), make([]int32, len(pairs))
	}
	return m
}

func (m *pairCensus) count(s *model.State, chain, half int) {
	m.halves[chain][half].add(m.pairs, s.Labels)
}

func (m *pairCensus) gaps() coclusteringGaps {
	pairs, halves := m.pairs, m.halves
	gaps := coclusteringGaps{distances: make([][]float64, len(halves))}
	var wholes []togetherCounts
	for c, h := range halves {
		own, whole := measureGap(pairs, h[0], h[1]), h[0].plus(h[1])
		gaps.within.distance += own.distance / float64(len(halves))
		gaps.within.disputed += own.disputed / float64(len(halves))
		for _, other := range wholes {
			gap := measureGap(pairs, whole, other)
			gaps.distances[c] = append(gaps.distances[c], gap.distance)
			gaps.between = coclusteringGap{max(gaps.between.distance, gap.distance), max(gaps.between.disputed, gap.disputed)}
		}
		wholes = append(wholes, whole)
	}
	if len(halves) == 1 {
		gaps.between = gaps.within
	}
	return gaps
}

// kept is a cross-validation. It leaves out each chain in turn, or each half of a single one, and
// finds the pairs that the remaining states are certain to put together. It returns the share of
// those that the states left out put together too.
func (m *pairCensus) kept() float64 {
	parts := m.halves[0][:]
	if len(m.halves) > 1 {
		parts = nil
		for _, h := range m.halves {
			parts = append(parts, h[0].plus(h[1]))
		}
	}
	all := parts[0]
	for _, part := range parts[1:] {
		all = all.plus(part)
	}
	var kept, sure float64
	for _, part := range parts {
		for at, pair := range m.pairs {
			if float64(all.together[at]-part.together[at]) > certain*float64(all.states-part.states) {
				kept += pair.weight * float64(part.together[at]) / float64(part.states)
				sure += pair.weight
			}
		}
	}
	return kept / sure
}

// byHalf returns a visitor that passes on evenly spaced states of the chains'
// first halves (half 0) and second halves (half 1): about limit[half] in all,
// shared equally between the chains, which are counted from 0. An odd state goes
// to the second half.
func byHalf(chainDraws []int, limit [2]int, visit func(s *model.State, chain, half int)) func(*model.State) {
	chain, position := -1, 0
	var due [2]func() bool
	return func(s *model.State) {
		if s.Fresh {
			chain, position = chain+1, 0
			for half := range due {
				due[half] = evenly(max(1, limit[half]/len(chainDraws)), (chainDraws[chain]+half)/2)
			}
		}
		half := 0
		position++
		if position > chainDraws[chain]/2 {
			half = 1
		}
		if due[half]() {
			visit(s, chain, half)
		}
	}
}
