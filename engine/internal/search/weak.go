package search

import (
	"slices"

	"github.com/blocklab-sbm/blocklab/engine/internal/numeric"
)

// Near the limit of detection, no single partition with the true number of
// clusters has a higher joint than one with fewer, yet there are so many of them
// that together they hold the posterior. No climb finds them. They show in the
// chain itself: a real split persists from sweep to sweep, and a false one fades.
//
// So large clusters are split, the chain sweeps for a while to forget how, and
// then as long again to see which splits last.
//
// For the limit of detection, see Decelle, Krzakala, Moore and Zdeborová (2011),
// doi:10.1103/PhysRevE.84.066106.

// testWeak does a part of one such trial, which on a large network takes several rounds.
func (s *Search) testWeak(c *climber) int {
	if s.offspring == 0 {
		split := s.beginWeakTrial(c)
		if !split {
			s.stage = settled
			return c.sweeps
		}
	} else {
		c.load(s.latest)
	}
	steps := min(max(int64(roundWork/s.work()), 1), weakSweeps-s.offspring%weakSweeps)
	c.sweepStochastically(int(steps))
	s.latest = slices.Clone(c.Z)
	s.offspring += steps
	switch s.offspring {
	case weakSweeps:
		s.midway = s.latest
	case 2 * weakSweeps:
		s.endWeakTrial(c)
	}
	return c.sweeps
}

// beginWeakTrial splits the large clusters, and reports whether there were any.
func (s *Search) beginWeakTrial(c *climber) bool {
	c.load(s.current())
	if s.spent == 0 && s.weak != nil && !s.outweighsModes(c) { // a later epoch has found a heavier mode
		s.weak = nil
		c.load(s.current())
	}
	large := slices.DeleteFunc(c.all(), func(k int) bool { return c.Clusters[k].Size < weakSize })
	if len(large) == 0 || len(c.Clusters) >= c.MaxClusters*c.Sides() {
		return false
	}
	return c.split(large, byNode, weakSweeps, true)
}

// endWeakTrial keeps the splits that lasted. If any did, another trial follows.
func (s *Search) endWeakTrial(c *climber) {
	before := int(slices.Max(s.current()) + 1)
	c.mergeTransient(s.midway)
	s.latest, s.midway, s.offspring = nil, nil, 0
	if len(c.Clusters) > before && s.outweighsModes(c) {
		s.weak = slices.Clone(c.Z)
	} else {
		s.stage = settled
	}
}

// outweighsModes guards a multimodal posterior, where a poor split can persist just
// because it is a local optimum, and would cost the chain its jumps.
func (s *Search) outweighsModes(c *climber) bool {
	return len(s.modes) == 0 || c.estimateMode().Mass > s.modes[0].Mass+modeMargin
}

// reviewWeak gives up the weak clusters for a partition that plainly beats the
// one they were cut from. The epoch ends by testing for them again.
func (s *Search) reviewWeak(child member) {
	if s.weak == nil || child.score <= s.members[0].score {
		return
	}
	if child.score > s.members[0].score+modeMargin || child.clusters() >= (member{labels: s.weak}).clusters() {
		s.weak = nil
	}
}

// current returns the partition that a chain would start from.
func (s *Search) current() []int32 {
	if s.weak != nil {
		return s.weak
	}
	return s.members[0].labels
}

// mergeTransient joins the clusters that the joint would join, except those whose
// nodes have kept their sides since an earlier state.
func (c *climber) mergeTransient(earlier []int32) {
	t := len(c.Clusters)
	flow := make([][]float64, t) // by the cluster then, and the cluster now
	for k := range flow {
		flow[k] = make([]float64, t)
	}
	for i, k := range earlier {
		flow[k][c.Z[i]]++
	}
	for side := range c.Sides() {
		for left := c.Count(side); left > 1; left-- {
			a, b, worth := c.weakestPair(flow, side)
			if worth > 0 && left <= c.MaxClusters {
				break
			}
			c.Merge(b, a)
			for k := range flow {
				flow[k][a] += flow[k][b]
			}
			for k := range flow {
				flow[a][k] += flow[b][k]
			}
		}
	}
	c.Prune()
}

// weakestPair returns the two clusters that are least worth keeping apart.
func (c *climber) weakestPair(flow [][]float64, side int) (a, b int, worth float64) {
	a = -1
	for k := range c.Clusters {
		for l := range k {
			if min(c.Clusters[k].Size, c.Clusters[l].Size) == 0 || c.Clusters[k].Side != side || c.Clusters[l].Side != side {
				continue
			}
			// The split persists with the correlation q: the share of k's earlier nodes that are in k
			// now, less the share of l's. Its worth is the evidence n·q³/evidenceDivisor, less half
			// of log n for each block that it adds, as in the Bayesian information criterion.
			n := 2 * min(c.Clusters[k].Size, c.Clusters[l].Size)
			q := flow[k][k]/(flow[k][k]+flow[k][l]+1) - flow[l][k]/(flow[l][k]+flow[l][l]+1)
			w := n*q*q*q/evidenceDivisor - float64(len(c.Clusters)*c.Ways()*c.LayerCount())*numeric.Log(n)/2
			// A split that does not persist is still worth what the log joint would lose without it.
			if w <= 0 && (a < 0 || w < worth) {
				w = max(w, -c.MergeGain(l, k))
			}
			if a < 0 || w < worth {
				a, b, worth = l, k, w
			}
		}
	}
	return a, b, worth
}
