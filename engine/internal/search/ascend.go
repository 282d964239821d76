package search

import (
	"math"
	"slices"

	"github.com/blocklab-sbm/blocklab/engine/internal/block"
)

// start makes the first partition: by label propagation on a large sparse
// network, where random clusters would see no signal, and otherwise at random.
func (s *Search) start(c *climber) int {
	t := s.target
	if t.Bipartite() || t.Nodes < propagationNodes || t.Entries()/t.Nodes > propagationDegree {
		c.load(RandomLabels(t, &c.random, randomClusters))
		c.optimize(randomStartSweeps)
	} else {
		most := min(int(math.Sqrt(float64(t.Entries()/t.LayerCount()))/entriesPerSide)+2, maxPropagated)
		labels, passes := propagate(t, &c.random, most, c.threads)
		c.sweeps += passes
		c.load(labels)
		c.mergeWhileRising()
		c.optimize(goodStartSweeps)
	}
	s.members, s.lastMoved, s.stage = []member{c.result()}, c.lastMoved, splittingByCluster
	return c.sweeps
}

// ascend tries to split every cluster, by ever costlier means, and goes back to
// the cheapest after each success.
func (s *Search) ascend(c *climber) int {
	best := s.members[0]
	c.load(best.labels)
	var cut bool
	sweeps := goodStartSweeps
	switch s.stage { //nolint:exhaustive // Round comes here in the three stages of splitting only
	case splittingByCluster:
		cut = c.split(c.all(), byCluster, byClusterIterations, false)
	case splittingByNode:
		cut = c.split(c.all(), byNode, byNodeIterations, false)
	case forcingSplits:
		sweeps = int(max(min(forcedWork/s.work(), mostForcedSweeps), leastForcedSweeps))
		cut = c.split(c.all(), byNode, 2*sweeps, true)
	}
	s.stage++
	if cut {
		c.optimize(sweeps)
		if found := c.result(); found.score > best.score {
			s.members[0], s.lastMoved = found, c.lastMoved
			if found.clusters() != best.clusters() || found.score > best.score+float64(c.Nodes)/nodesPerNat {
				s.stage = splittingByCluster
			}
		}
	}
	switch {
	case s.stage == forcingSplits && !s.doubtful(c):
		s.stage = settled
	case s.stage == restarting && s.work() > costlySweep:
		s.stage = testingWeak
	}
	return c.sweeps
}

// doubtful reports whether the best partition, at or near which the climber
// stands, is anything but clear-cut. Clear-cut clusters hold their nodes firmly and are
// far from merging, and none is tiny or outsize.
func (s *Search) doubtful(c *climber) bool {
	if s.lastMoved > c.Nodes/uncertainNodes || s.work() < cheapSweep {
		return true
	}
	// With layers, a small cluster has more parameters than nodes, and so holds them firmly whatever they are.
	if c.Layers != nil && c.Nodes <= alwaysEvolve {
		return true
	}
	for side := range c.Sides() {
		if pairs := c.mergers(side); len(pairs) == 0 || pairs[0].gain > closeMerger {
			return true
		}
	}
	return slices.ContainsFunc(c.Clusters, func(k block.Cluster) bool {
		from, to := c.Span(k.Side)
		return k.Size <= tinyCluster || k.Size > float64(to-from)*min(outsizeShare, outsizeFactor/float64(c.Count(k.Side)))
	})
}
