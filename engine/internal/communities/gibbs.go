package communities

import (
	"math"
	"math/bits"

	"github.com/blocklab-sbm/blocklab/engine/internal/numeric"
)

// sampler makes the exact moves on a State.
type sampler struct {
	state  *State
	random *numeric.Rand
	counts [len(moveNames)]MoveCount

	// The rest is scratch space.
	lifted  lifted
	places  []tie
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

// moveNames names them.
var moveNames = [...]string{"gibbs", "piece", "split", "merge", "reallocate"}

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

	// Step 1: draw the uniform number U that decides. The set leaves if U is below its
	// chance to do so, and for most nodes a rough bound shows that it is not.
	random := m.random.Uint64()
	if l.size == 1 && float64(bits.LeadingZeros64(random>>12)-11)*math.Ln2 < s.logOddsToStay(l) {
		return false
	}

	// Step 2: score home, and list the other places with their scores.
	home := s.scoreHome(l) - discount*l.home
	if math.IsInf(home, 1) {
		return false
	}
	places, scores := m.places[:0], m.scores[:0]
	for _, t := range l.ties {
		places, scores = append(places, t), append(scores, s.scoreJoining(l, t)-discount*t.weight)
	}
	alone := s.alone(l)
	if !alone {
		places, scores = append(places, tie{label: newCluster}), append(scores, s.scoreApart(l))
	}
	if l.home == 0 && !alone {
		home -= m.logChanceOf(s.clusters[l.from].size - l.size)
	} else if u := l.tieTo(m.randomCluster()); u.label != l.from && u.weight == 0 {
		places, scores = append(places, u), append(scores, s.scoreJoining(l, u)-m.logChanceOf(s.clusters[u.label].size))
	}
	m.places, m.scores = places, scores

	// Step 3: choose.
	top := home
	for _, score := range scores {
		top = max(top, score)
	}
	total := weightBelow(home, top)
	for at, score := range scores {
		scores[at] = weightBelow(score, top)
		total += scores[at]
	}
	left := numeric.Unit(random) * total
	for at, weight := range scores {
		if left -= weight; left < 0 {
			s.put(l, places[at])
			return true
		}
	}
	return false
}

// logOddsToStay is a lower bound, which takes no logarithm, on the log odds that gibbs
// leaves a single node where it is.
func (s *State) logOddsToStay(l *lifted) float64 {
	own := &s.clusters[l.from]
	if s.cells != nil || l.home == 0 {
		return math.Inf(-1)
	}
	// A far cluster gains no likelihood, so with its q it weighs at most (n+1)·N/n ≤ 2N.
	rival := max(s.target.logNodes+math.Ln2, s.logBirth)
	for _, t := range l.ties {
		if bound := s.clusters[t.label].mostForJoining(t.weight); bound > rival {
			rival = bound
		}
	}
	// There are at most two rivals more than ties, and their count is at most 2 to this power.
	doublings := bits.Len(uint(len(l.ties) + 1))
	return s.pooled.leastForStaying(own, l.strength, l.home) - rival - float64(doublings)*math.Ln2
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
	return numeric.Log(float64(nodes)) - m.state.target.logNodes
}

// randomCluster draws a cluster in proportion to its size.
func (m *sampler) randomCluster() int32 {
	return m.state.labels[m.random.IntN(len(m.state.labels))]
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
