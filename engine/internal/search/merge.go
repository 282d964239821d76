package search

import (
	"cmp"
	"slices"
)

// merger is a pair of clusters and what joining them would add to the log
// joint, LogV aside.
type merger struct {
	a, b int
	gain float64
}

// mergers lists pairs of a side's clusters, the most promising first. Among many
// clusters it tries only those that look alike, since all pairs cost too much.
func (c *climber) mergers(side int) []merger {
	t := len(c.Clusters)
	scores, tried := make([]float64, t), make([]bool, t*t)
	for k := range scores {
		scores[k] = c.Score(k)
	}
	var pairs []merger
	try := func(k, l int) {
		a, b := min(k, l), max(k, l)
		if c.Clusters[a].Side == side && c.Clusters[b].Side == side && !tried[a*t+b] {
			tried[a*t+b] = true
			pairs = append(pairs, merger{a, b, c.Merged(a, b) - scores[a] - scores[b] + c.Shared(a, b)})
		}
	}
	if c.Count(side) > allPairsClusters {
		c.sweeper.Alike(alikeClusters, try)
	} else {
		for k := range t {
			for l := range k {
				try(k, l)
			}
		}
	}
	slices.SortFunc(pairs, func(x, y merger) int {
		if x.gain != y.gain {
			return cmp.Compare(y.gain, x.gain)
		}
		return cmp.Or(x.b-y.b, x.a-y.a)
	})
	return pairs
}

// mergeWhileRising joins clusters for as long as that raises the log joint, or
// there are more than the prior allows. It reports whether it joined any.
func (c *climber) mergeWhileRising() bool {
	before := len(c.Clusters)
	for side := range c.Sides() {
		for c.mergeOnce(side) {
			c.Prune()
		}
	}
	return len(c.Clusters) < before
}

// mergeOnce goes down the list of pairs. Each merger changes the gains of the
// later ones, so it checks them again, and follows clusters that have gone.
func (c *climber) mergeOnce(side int) bool {
	t, into := c.Count(side), make([]int, len(c.Clusters))
	for k := range into {
		into[k] = k
	}
	forced := (t - c.MaxClusters + excessShare - 1) / excessShare
	for _, m := range c.mergers(side) {
		threshold := 0.0 // the prior has no value above its bound
		if t <= c.MaxClusters {
			threshold = c.OpenGain(side, t-1)
		}
		if t == 1 || m.gain <= threshold && forced <= 0 {
			break
		}
		a, b := root(into, m.a), root(into, m.b)
		if a == b {
			continue
		}
		// A pair that has lost half of its gain to earlier mergers waits for a new list. One that the
		// prior's bound requires need not gain, but must be as it was listed. The first pair is
		// always joined, so that each call makes progress.
		gain := c.MergeGain(a, b)
		pays, required, first := gain > threshold && gain >= m.gain/2, forced > 0 && a == m.a && b == m.b, t == c.Count(side)
		if pays || required || first {
			c.Merge(b, a)
			into[b] = a
			t, forced = t-1, forced-1
		}
	}
	return t < c.Count(side)
}

func root(into []int, k int) int {
	for into[k] != k {
		k = into[k]
	}
	return k
}
