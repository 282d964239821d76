package nested

import (
	"math"

	"github.com/blocklab-sbm/blocklab/engine/internal/numeric"
	"github.com/blocklab-sbm/blocklab/engine/internal/wire"
)

// The sampler's moves, by their place in the counts.
const (
	moveNode = iota
	moveComponent
	moveSplit
	moveMerge
	moveGroup
	moveGroupSplit
	moveGroupMerge
	moveConcentration
)

// MoveNames names the moves of Chain.Moves.
var MoveNames = [...]string{"node", "swendsen-wang", "split", "merge", "group", "group-split", "group-merge", "concentration"}

// MoveCount says how often a move was tried, and how often it changed the state.
type MoveCount struct{ Proposed, Accepted int64 }

// sampler leaves the posterior exactly invariant.
type sampler struct {
	splitter
	// The rates are mean numbers of attempts in a sweep: of Swendsen–Wang moves, and
	// by level of split–merge.
	componentRate float64
	splitRates    []float64
	costs         []levelCosts
	counts        [len(MoveNames)]MoveCount
	logJoint      float64
	order         []int32
}

func newSampler(s *State, random *numeric.Rand) *sampler {
	return &sampler{
		splitter:   splitter{State: s, random: random, fullItems: fullAttemptItems},
		splitRates: make([]float64, s.Levels), costs: make([]levelCosts, s.Levels),
	}
}

const (
	// At full rate, Swendsen–Wang is tried for componentsPerNode of the nodes, which
	// costs about as much as the single moves. Half or twice as many mix no better.
	componentsPerNode = 0.25
	// A move that is accepted less often than usefulAcceptance is tried less, down to
	// leastRate of the full rate, or to what cheapItems items would get.
	usefulAcceptance = 1e-3
	leastRate        = 1. / 8
	cheapItems       = 256
)

const (
	// At full rate, split–merge gets splitShare of the work of a level's single moves.
	splitShare = 1.5
	// One attempt in byItemsOdds picks its anchors among the items, which finds the
	// large groups and those that touch. The others pick among the groups, and are
	// accepted ten times as often.
	byItemsOdds = 12
)

// levelCosts sums the work of a level's moves in warm-up, and how many there were.
type levelCosts struct{ singleWork, singles, splitWork, splits float64 }

func (c *levelCosts) all() [4]*float64 {
	return [4]*float64{&c.singleWork, &c.singles, &c.splitWork, &c.splits}
}

// tune shares a sweep's work out among the moves. It runs only in warm-up: a
// schedule that followed the state would bias the chain.
func (m *sampler) tune() {
	m.componentRate = componentsPerNode * m.deserving(float64(m.Nodes), moveComponent)
	for l, c := range m.costs {
		var items, squares float64
		for _, g := range m.levels[l].groups {
			items, squares = items+float64(g.size), squares+float64(g.size)*float64(g.size)
		}
		move := moveSplit
		if l > 0 {
			move = moveGroupSplit
		}
		// Until there are measurements, an attempt is taken to cost a move for each
		// item of a random item's group, up to fullAttemptItems.
		single := (c.singleWork + 1) / (c.singles + 1)
		attempt := (c.splitWork + single*min(squares/items, fullAttemptItems)) / (c.splits + 1)
		m.splitRates[l] = min(splitShare*m.deserving(items, move)*single/attempt, items)
	}
}

// deserving scales a number of items by how much a move has shown that it pays.
func (m *sampler) deserving(items float64, move int) float64 {
	c := m.counts[move]
	share := (float64(c.Accepted) + leastRate) / (usefulAcceptance*float64(c.Proposed) + 1)
	return min(max(share*items, leastRate*items, cheapItems), items)
}

func (m *sampler) count(move int, accepted bool) {
	m.counts[move].Proposed++
	if accepted {
		m.counts[move].Accepted++
	}
}

// attempts rounds a rate at random.
func (m *sampler) attempts(rate float64) int { return int(rate + m.random.Float64()) }

// sweep updates each level from the bottom up, and then the concentrations.
func (m *sampler) sweep() {
	m.moveComponents()
	// A level with one item has one state. Whether it has depends on the levels below.
	for l := 0; l < m.Levels && (l == 0 || m.levels[l-1].count() > m.sides()); l++ {
		c, start := &m.costs[l], m.work
		m.reassignAll(l)
		c.singleWork += float64(m.work - start)
		c.singles += float64(m.itemCount(l, 0) + m.itemCount(l, m.sides()-1)*(m.sides()-1))
		start = m.work
		c.splits += float64(m.splitAndMerge(l))
		c.splitWork += float64(m.work - start)
	}
	m.updateConcentrations()
	m.normalize()
}

func (m *sampler) moveComponents() {
	if m.Bipartite() { // no edge lies inside a cluster
		return
	}
	for range m.attempts(m.componentRate) {
		logCut, lifted := m.liftComponent()
		m.count(moveComponent, lifted && m.relocate(m.random, logCut))
	}
}

func (m *sampler) reassignAll(l int) {
	if l == 0 {
		for node := range int32(m.Nodes) {
			m.lookAhead(m.levels[0].of, node)
			m.count(moveNode, m.reassign(0, node, m.random))
		}
		return
	}
	// The order of groups' labels tells of their past, so it must not steer the chain.
	m.order = m.allItems(l, m.order[:0])
	m.random.Shuffle(m.order)
	for _, item := range m.order {
		m.count(moveGroup, m.reassign(l, item, m.random))
	}
}

func (m *sampler) splitAndMerge(l int) (attempts int) {
	attempts = m.attempts(m.splitRates[l])
	for range attempts {
		try := m.splitOrMergeGroups
		if m.random.IntN(byItemsOdds) == 0 {
			try = m.splitOrMerge
		}
		move, accepted := try(l)
		switch {
		case move == none:
		case l == 0:
			m.count(move, accepted)
		default:
			m.count(move+moveGroupSplit-moveSplit, accepted)
		}
	}
	return attempts
}

func (m *sampler) updateConcentrations() {
	t := m.summarize()
	count := m.sampleConcentrations(t, m.random)
	m.counts[moveConcentration].Proposed += count.Proposed
	m.counts[moveConcentration].Accepted += count.Accepted
	m.logJoint = m.logJointOf(t)
}

func (m *sampler) save(w *wire.Writer) {
	w.Float(m.logJoint)
	w.Float(m.componentRate)
	for l, rate := range m.splitRates {
		w.Float(rate)
		for _, x := range m.costs[l].all() {
			w.Float(*x)
		}
	}
	for _, count := range m.counts {
		w.Int(count.Proposed)
		w.Int(count.Accepted)
	}
}

func (m *sampler) load(r *wire.Reader) {
	rate := func() float64 {
		x := r.Float()
		r.Require(x >= 0 && x <= float64(m.Nodes))
		return x
	}
	m.logJoint, m.componentRate = r.Float(), rate()
	for l := range m.splitRates {
		m.splitRates[l] = rate()
		for _, x := range m.costs[l].all() {
			*x = r.Float()
			r.Require(*x >= 0 && *x <= math.MaxInt64)
		}
	}
	for move := range m.counts {
		m.counts[move] = MoveCount{r.Int(), r.Int()}
	}
}
