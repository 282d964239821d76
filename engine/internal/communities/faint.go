package communities

import (
	"math"
	"slices"

	"github.com/blocklab-sbm/blocklab/engine/internal/numeric"
)

// This file has the parts of the search for communities that are too faint for greedy moves.

// heat samples the nodes and the mixing for a few sweeps, and makes no new cluster. Where
// greedy moves freeze at once, that lets a rough division grow into the right one.
func (q *searcher) heat(s *State) {
	m, most := sampler{state: s, random: q.random}, s.most
	for range heatSweeps {
		q.refit(s)
		s.most = s.count
		m.sweepNodes(q.threads)
	}
	s.most = most
	q.visited += heatSweeps * s.target.sweepWork()
}

// divided returns a state in which the clusters of another are cut along their embedding,
// and then improved. It is nil if none shows any structure.
func (q *searcher) divided(s *State) *State {
	e := q.embed(s)
	if !slices.Contains(e.structured, true) {
		return nil
	}
	s = newPooledState(s.target, s.graph, e.divide(s.labels, 2*directions))
	q.heat(s)
	q.improve(s)
	return s
}

// faintCommunities looks for communities so faint that no one partition beats having none.
// Many partitions near each other may still do so together. It returns one of those and
// their estimated log probability, or nil and −Inf.
func (q *searcher) faintCommunities(t *Target) (labels []int32, logMass float64) {
	whole := newPooledState(t, t.graph, make([]int32, t.nodes))
	e, logMass := q.embed(whole), math.Inf(-1)
	for _, count := range faintCounts {
		if !e.structured[0] || count > t.most {
			break
		}
		s := newPooledState(t, t.graph, e.divide(whole.labels, count))
		q.heat(s)
		if mass := q.refit(s) + q.entropy(s); mass > logMass {
			labels, logMass = s.labels, mass
		}
	}
	return labels, logMass
}

// entropy sums that of each node's cluster, given all the others. In the mean that is no
// more than the entropy of the partitions, so with a typical log joint it errs on the low
// side of their mass.
func (q *searcher) entropy(s *State) (entropy float64) {
	l := &q.lifted
	for node := range int32(len(s.labels)) {
		s.liftItem(l, node)
		if s.alone(l) {
			continue
		}
		home, total, weighted := s.scoreHome(l), 1.0, 0.0
		for label := range int32(len(s.clusters)) {
			if label != l.from && s.clusters[label].size > 0 {
				const overflow = 600
				logOdds := min(s.scoreJoining(l, l.tieTo(label))-home, overflow)
				odds := numeric.Exp(logOdds)
				total, weighted = total+odds, weighted+odds*logOdds
			}
		}
		entropy += numeric.Log(total) - weighted/total
	}
	return entropy
}
