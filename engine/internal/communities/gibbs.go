package communities

import (
	"math"

	"github.com/blocklab-sbm/blocklab/engine/internal/numeric"
)

// sampler makes the exact moves on a State.
type sampler struct {
	state  *State
	random *numeric.Rand
	counts [len(MoveNames)]MoveCount

	// The rest is scratch space.
	lifted  lifted
	scores  []float64
	batch   batch
	pieces  pieces
	members members
	halves  bisection
}

// MoveCount says how often a kind of move was tried, and how often it changed the state.
type MoveCount struct{ Proposed, Accepted int64 }

// The kinds of move.
const (
	nodeMove = iota
	pieceMove
	splitMove
	mergeMove
	reallocateMove
)

// MoveNames names the kinds of move, in the order of Chain.Moves.
var MoveNames = [...]string{"gibbs", "piece", "split", "merge", "reallocate"}

func (c *MoveCount) record(accepted bool) bool {
	c.Proposed++
	if accepted {
		c.Accepted++
	}
	return accepted
}

// resample draws a new place for the lifted set, and reports whether it moved. The
// target is the posterior times exp(−discount · the set's weight to its cluster).
func (m *sampler) resample(discount float64) bool {
	l := &m.lifted
	wandered := len(l.ties) == 0 && l.home == 0 && m.wander()
	return m.gibbs(discount) || wandered
}

// gibbs is a Gibbs step that need not score every cluster. It scores the near places: the
// clusters that the set touches, and a cluster of its own. All the others are stood for
// by one auxiliary cluster u, as in algorithm 8 of Neal (2000), "Markov chain sampling
// methods for Dirichlet process mixture models". If the set is in a far cluster, that is
// u. Otherwise u is the cluster of a random node, so q(u) = n_u/N, and it drops out if it
// is near. A Gibbs step among the near places and u, with the weight of u divided by
// q(u), leaves the target invariant.
func (m *sampler) gibbs(discount float64) bool {
	s, l := m.state, &m.lifted
	alone := s.alone(l)

	// Step 1: score the near places, and home if that is the auxiliary cluster.
	home, apart := s.scoreHome(l)-discount*l.home, math.Inf(-1)
	if math.IsInf(home, 1) {
		return false
	}
	far := l.home == 0 && !alone
	if far {
		home -= m.logChanceOf(s.clusters[l.from].size - l.size)
	}
	if !alone {
		apart = s.scoreApart(l)
	}
	top, scores := max(home, apart), m.scores[:0]
	for _, t := range l.ties {
		score := s.scoreJoining(l, t) - discount*t.weight
		if scores = append(scores, score); score > top {
			top = score
		}
	}
	m.scores = scores
	stay, leave := weightBelow(home, top), weightBelow(apart, top)
	for at, score := range scores {
		scores[at] = weightBelow(score, top)
		leave += scores[at]
	}

	// Step 2: decide between the auxiliary cluster and all of those.
	if !far && m.jump(stay+leave, top) {
		return true
	}

	// Step 3: choose among those.
	left := m.random.Float64()*(stay+leave) - stay
	if left < 0 {
		return false
	}
	for at, weight := range scores {
		if left -= weight; left < 0 {
			s.put(l, l.ties[at])
			return true
		}
	}
	if weightBelow(apart, top) == 0 { // by rounding
		return false
	}
	s.put(l, tie{label: newCluster})
	return true
}

// weightBelow returns exp(score − top), and spares the work in the two commonest cases.
func weightBelow(score, top float64) float64 {
	switch {
	case score == top:
		return 1
	case score < top+negligible:
		return 0
	}
	return numeric.Exp(score - top)
}

// logChanceOf is the log of the chance that a random node is one of so many.
func (m *sampler) logChanceOf(nodes int) float64 {
	return numeric.Log(float64(nodes) / float64(m.state.target.nodes))
}

// randomCluster draws a cluster in proportion to its size.
func (m *sampler) randomCluster() int32 {
	return m.state.labels[m.random.IntN(len(m.state.labels))]
}

// jump draws the auxiliary cluster, and moves the set there with its share of the
// weight. The near places together weigh near · exp(top).
func (m *sampler) jump(near, top float64) bool {
	s, l := m.state, &m.lifted
	uniform := m.random.Float64()
	needed := near * uniform / (1 - uniform)
	// A node adds only strength to a far cluster, which lowers the likelihood. So without
	// attributes that weighs at most (n+1)/q ≤ 2N, and mostly there is no need to draw it.
	if l.size == 1 && s.target.attributes == nil && 2*float64(s.target.nodes)*numeric.Exp(-top) < needed {
		return false
	}
	u := l.tieTo(m.randomCluster())
	if u.label == l.from || u.weight > 0 {
		return false
	}
	if numeric.Exp(s.scoreJoining(l, u)-m.logChanceOf(s.clusters[u.label].size)-top) <= needed {
		return false
	}
	s.put(l, u)
	return true
}

// wander is a Metropolis–Hastings step for a set that touches no cluster, and so could
// otherwise pass from one to another only by way of a cluster of its own. It proposes the
// cluster of a random node. Having no ties, the set stays lifted wherever it goes.
func (m *sampler) wander() bool {
	s, l := m.state, &m.lifted
	u := tie{label: m.randomCluster()}
	if u.label == l.from || s.alone(l) {
		return false
	}
	there := s.scoreJoining(l, u) - m.logChanceOf(s.clusters[u.label].size)
	here := s.scoreHome(l) - m.logChanceOf(s.clusters[l.from].size-l.size)
	if m.random.LogUniform() >= there-here {
		return false
	}
	l.from = s.put(l, u)
	return true
}
