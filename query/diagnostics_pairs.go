package query

import (
	"cmp"
	"maps"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/query/internal/labeling"
)

// Chains' co-clusterings are compared on a sample of pairs, each a random node
// and a random member of its cluster. Uniform pairs would nearly all be apart
// in every chain when clusters are many, and hide any disagreement.
const (
	mateStates    = 4    // states of each chain that supply pairs
	matesPerState = 512  // pairs from each of them
	mateDraws     = 2048 // states of each half chain on which the pairs are counted
)

// matePair is a pair of nodes and how often it was drawn.
type matePair struct {
	i, j   int32
	weight float64
}

// matePicker draws pairs from the states of each chain whose positions are the
// last few powers of two. Whatever the chain's length, both halves have one.
type matePicker struct {
	chains   [][mateStates][]matePair
	position int
	picked   int
}

func (m *matePicker) see(s *model.State) {
	if s.Fresh {
		m.chains, m.position, m.picked = append(m.chains, [mateStates][]matePair{}), 0, 0
	}
	m.position++
	if m.position == 1<<m.picked {
		rng := rand.New(rand.NewPCG(uint64(s.Chain), uint64(m.position)))
		m.chains[len(m.chains)-1][m.picked%mateStates] = drawMates(s.Labels, rng)
		m.picked++
	}
}

func drawMates(labels []int32, rng *rand.Rand) []matePair {
	if len(labels) == 0 {
		return nil
	}
	members := labeling.Members(labels)
	var pairs []matePair
	for range matesPerState {
		i := int32(rng.IntN(len(labels)))
		if mates := members[labels[i]]; len(mates) > 1 {
			j := mates[rng.IntN(len(mates)-1)]
			if j == i {
				j = mates[len(mates)-1]
			}
			pairs = append(pairs, matePair{min(i, j), max(i, j), 1})
		}
	}
	return pairs
}

// pairs returns the distinct pairs in order, with weights that sum to 1.
func (m *matePicker) pairs() []matePair {
	var all, distinct []matePair
	// Each pair is counted in every chain, so many chains supply no more than usualChains.
	most := (matesPerState*usualChains + len(m.chains) - 1) / len(m.chains)
	for _, chain := range m.chains {
		for _, drawn := range chain {
			all = append(all, drawn[:min(len(drawn), most)]...)
		}
	}
	slices.SortFunc(all, func(a, b matePair) int { return cmp.Or(cmp.Compare(a.i, b.i), cmp.Compare(a.j, b.j)) })
	for at, pair := range all {
		if at == 0 || pair != all[at-1] {
			distinct = append(distinct, matePair{i: pair.i, j: pair.j})
		}
		distinct[len(distinct)-1].weight += 1 / float64(len(all))
	}
	return distinct
}

// mateCounts says in how many of some states each pair shared a cluster.
type mateCounts struct {
	states   int
	together []int32
}

func (c *mateCounts) add(pairs []matePair, labels []int32) {
	c.states++
	for at, pair := range pairs {
		var same int32 // spares a branch that cannot be predicted
		if labels[pair.i] == labels[pair.j] {
			same = 1
		}
		c.together[at] += same
	}
}

func (c *mateCounts) plus(other mateCounts) mateCounts {
	sum := mateCounts{c.states + other.states, slices.Clone(c.together)}
	for at, count := range other.together {
		sum.together[at] += count
	}
	return sum
}

// mateGap is the mean difference between two sets of states' co-clustering
// probabilities, and the share of pairs on which it is above a half.
type mateGap struct{ distance, disputed float64 }

func measureGap(pairs []matePair, a, b mateCounts) mateGap {
	if a.states == 0 || b.states == 0 {
		return mateGap{math.NaN(), math.NaN()}
	}
	var gap mateGap
	for at, pair := range pairs {
		difference := math.Abs(float64(a.together[at])/float64(a.states) - float64(b.together[at])/float64(b.states))
		gap.distance += pair.weight * difference
		if difference > 0.5 {
			gap.disputed += pair.weight
		}
	}
	return gap
}

// mateGaps holds the largest gap between two chains, or between the halves of
// a single one, and the mean gap between a chain's halves.
type mateGaps struct {
	between, within mateGap
	// distances[a][b], for b < a, is that between two chains.
	distances [][]float64
}

// widestLink returns the longest edge of the chains' minimum spanning tree: they
// can be put in two groups that lie so far apart, and in none that lie further.
func (g mateGaps) widestLink() (widest float64) {
	reach := map[int]float64{} // from the tree to each chain outside it
	for c := 1; c < len(g.distances); c++ {
		reach[c] = g.distances[c][0]
	}
	for len(reach) > 0 {
		next := slices.MinFunc(slices.Collect(maps.Keys(reach)), func(a, b int) int { return cmp.Compare(reach[a], reach[b]) })
		widest = max(widest, reach[next])
		delete(reach, next)
		for c := range reach {
			reach[c] = min(reach[c], g.distances[max(c, next)][min(c, next)])
		}
	}
	return widest
}

func (g mateGaps) settledApart() bool {
	return g.between.distance > max(maxDistance, modeContrast*g.within.distance) ||
		g.between.disputed > max(maxDisputed, modeContrast*g.within.disputed) && g.within.distance < maxDistance
}

// mateCensus counts some pairs in each half of each chain.
type mateCensus struct {
	pairs  []matePair
	halves [][2]mateCounts
}

func newMateCensus(pairs []matePair, chains int) *mateCensus {
	m := &mateCensus{pairs, make([][2]mateCounts, chains)}
	for c := range m.halves {
		m.halves[c][0].together, m.halves[c][1].together = make([]int32, len(pairs)), make([]int32, len(pairs))
	}
	return m
}

func (m *mateCensus) count(s *model.State, chain, half int) {
	m.halves[chain][half].add(m.pairs, s.Labels)
}

func (m *mateCensus) gaps() mateGaps {
	pairs, halves := m.pairs, m.halves
	gaps := mateGaps{distances: make([][]float64, len(halves))}
	var wholes []mateCounts
	for c, h := range halves {
		own, whole := measureGap(pairs, h[0], h[1]), h[0].plus(h[1])
		gaps.within.distance += own.distance / float64(len(halves))
		gaps.within.disputed += own.disputed / float64(len(halves))
		for _, other := range wholes {
			gap := measureGap(pairs, whole, other)
			gaps.distances[c] = append(gaps.distances[c], gap.distance)
			gaps.between = mateGap{max(gaps.between.distance, gap.distance), max(gaps.between.disputed, gap.disputed)}
		}
		wholes = append(wholes, whole)
	}
	if len(halves) == 1 {
		gaps.between = gaps.within
	}
	return gaps
}

// kept leaves out each chain in turn, or each half of a single one, and returns
// how often it keeps together the pairs that the rest are certain of.
func (m *mateCensus) kept() float64 {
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
