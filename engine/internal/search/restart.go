package search

import (
	"slices"

	"github.com/blocklab-sbm/blocklab/engine/internal/numeric"
)

// restart makes an ascent of its own, from a random start. It ends once both kinds
// of split have failed in a row.
func (c *climber) restart() {
	c.load(RandomLabels(c.Target, &c.random, 2+c.random.IntN(randomClusters-1)))
	c.optimize(restartSweeps)
	for failures := 0; failures < 2; {
		before := c.result()
		if failures == 0 {
			c.split(c.all(), byCluster, byClusterIterations, true)
			c.optimize(restartByClusterSweeps)
		} else {
			c.split(c.all(), byNode, restartIterations, true)
			c.optimize(restartByNodeSweeps)
		}
		gain := c.LogJoint() - before.score
		if gain < 0 {
			c.load(before.labels)
		}
		if gain > 1 && len(c.Clusters) > before.clusters() {
			failures = 0
		} else {
			failures++
		}
	}
}

// compareRestarts asks whether the posterior has several modes. It is taken to have
// one if the best of the ascents lies as near to another as sampling keeps to its start.
func (s *Search) compareRestarts(r *numeric.Rand, threads int) int {
	s.stage = evolving
	if s.target.Nodes <= alwaysEvolve {
		return 0
	}
	// 1. Make the restarts. One more task samples from the first ascent's optimum and climbs again,
	// which shows how far apart two optima of a single mode lie.
	first := s.members[0]
	optima, sweeps := s.runTasks(r, threads, restarts+1, func(c *climber, n int) {
		if n < restarts {
			c.restart()
			return
		}
		c.load(first.labels)
		c.optimize(driftSweeps)
	})
	drift := s.distance(first, optima[restarts])
	// 2. Keep the best of the ascents.
	optima[restarts] = first
	slices.SortStableFunc(optima, byScore)
	s.members = optima[:1]
	// 3. Skip evolution if another ascent found the same mode, or if none found a serious rival.
	agrees := func(other member) bool {
		return other.clusters() == optima[0].clusters() && s.distance(optima[0], other) <= driftFactor*drift+driftSlack
	}
	// Near the limit of detection most ascents miss the signal. They are no rivals.
	rivals := func(other member) bool { return rivalShare*other.clusters() > optima[0].clusters() }
	if slices.ContainsFunc(optima[1:], agrees) || !slices.ContainsFunc(optima[1:], rivals) {
		s.stage = testingWeak
	}
	return sweeps
}
