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

// sampler makes sweeps of moves, each of which leaves the posterior exactly invariant.
// How often it tries each is fixed before the first stored sweep.
type sampler struct {
	editor     *editor
	state      *State
	target     *Target
	random     *numeric.Rand
	tuning     *tuning
	picker     *picker
	relocator  relocator
	splitMerge splitMerge

	// The rates are mean numbers of attempts in a sweep: of Swendsen–Wang moves, and
	// by level of split–merge.
	componentRate float64
	splitRates    []float64
	costs         []levelCosts
	counts        [len(MoveNames)]MoveCount
	// logJoint is that of the state after the last sweep.
	logJoint float64
	// order is the storage of relocateAll.
	order []int32
}

func newSampler(e *editor, random *numeric.Rand, tuning *tuning) *sampler {
	p := newPicker(e, random)
	return &sampler{
		editor: e, state: e.state, target: e.target, random: random, tuning: tuning, picker: p,
		relocator:  relocator{editor: e, random: random, tuning: tuning},
		splitMerge: splitMerge{editor: e, state: e.state, picker: p, random: random, tuning: tuning},
		splitRates: make([]float64, e.target.Levels), costs: make([]levelCosts, e.target.Levels),
	}
}

// levelCosts sums the work of a level's moves, and how many there were: of those
// of single items, and of split–merge.
type levelCosts struct{ singleWork, singles, splitWork, splits float64 }

func (c *levelCosts) all() [4]*float64 {
	return [4]*float64{&c.singleWork, &c.singles, &c.splitWork, &c.splits}
}

// tune shares a sweep's work out among the moves. It runs only in warm-up: a
// schedule that followed the state would bias the chain.
func (m *sampler) tune() {
	m.componentRate = componentsPerNode * m.scaledByAcceptance(float64(m.target.Nodes), moveComponent)
	for l, c := range m.costs {
		var items, squares float64
		for _, g := range m.state.levels[l].groups {
			items, squares = items+float64(g.size), squares+float64(g.size)*float64(g.size)
		}
		// Each mean cost starts from one made-up measurement. In that, an attempt costs
		// a single move for each item in a random item's group, up to fullAttemptItems.
		single := (c.singleWork + 1) / (c.singles + 1)
		attempt := (c.splitWork + single*min(squares/items, fullAttemptItems)) / (c.splits + 1)
		m.splitRates[l] = min(splitShare*m.scaledByAcceptance(items, atLevel(l, moveSplit))*single/attempt, items)
	}
}

// scaledByAcceptance lowers a number of items if a move is seldom accepted.
func (m *sampler) scaledByAcceptance(items float64, move int) float64 {
	if !m.tuning.uses(adaptiveRates) {
		return items
	}
	c := m.counts[move]
	share := (float64(c.Accepted) + leastRate) / (usefulAcceptance*float64(c.Proposed) + 1)
	return min(max(share*items, leastRate*items, cheapItems), items)
}

// atLevel returns the count that a split or a merge goes in.
func atLevel(l, move int) int {
	if l > 0 {
		return move + moveGroupSplit - moveSplit
	}
	return move
}

func (m *sampler) count(move int, accepted bool) {
	m.counts[move].Proposed++
	if accepted {
		m.counts[move].Accepted++
	}
}

// attempts rounds a rate up or down at random.
func (m *sampler) attempts(rate float64) int { return int(rate + m.random.Float64()) }

// sweep updates each level from the bottom up, and then the concentrations.
func (m *sampler) sweep() {
	e := m.editor
	m.moveComponents()
	for l := 0; m.state.hasChoices(l); l++ {
		c, start := &m.costs[l], e.work
		c.singles += float64(m.relocateAll(l))
		c.singleWork += float64(e.work - start)
		start = e.work
		c.splits += float64(m.splitAndMerge(l))
		c.splitWork += float64(e.work - start)
	}
	m.updateConcentrations()
	e.normalize()
}

// moveComponents makes the Swendsen–Wang moves of a sweep.
func (m *sampler) moveComponents() {
	// In a bipartite network no edge lies inside a cluster, so there are no bonds.
	if m.target.Bipartite() || !m.tuning.uses(swendsenWang) {
		return
	}
	for range m.attempts(m.componentRate) {
		logCut, lifted := m.picker.liftComponent(m.tuning.largestComponent)
		m.count(moveComponent, lifted && m.relocator.relocate(logCut))
	}
}

// relocateAll updates the position of each of a level's items, and counts them.
func (m *sampler) relocateAll(l int) (items int) {
	if l == 0 {
		for node := range int32(m.target.Nodes) {
			m.target.lookAhead(m.state.levels[0].groupOf, node)
			m.editor.liftItem(0, node)
			m.count(moveNode, m.relocator.relocate(0))
		}
		return m.target.Nodes
	}
	// The order of groups' labels tells of their past, so it must not steer the chain.
	m.order = m.state.allItems(l, m.order[:0])
	m.random.Shuffle(m.order)
	for _, item := range m.order {
		m.editor.liftItem(l, item)
		m.count(moveGroup, m.relocator.relocate(0))
	}
	return len(m.order)
}

// splitAndMerge makes a level's attempts of a sweep, and counts them.
func (m *sampler) splitAndMerge(l int) (attempts int) {
	attempts = m.attempts(m.splitRates[l])
	for range attempts {
		if move, accepted := m.splitMerge.attempt(l); move != none {
			m.count(atLevel(l, move), accepted)
		}
	}
	return attempts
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
		r.Require(x >= 0 && x <= float64(m.target.Nodes))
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
