package search

import (
	"slices"

	"github.com/blocklab-sbm/blocklab/engine/internal/block"
	"github.com/blocklab-sbm/blocklab/engine/internal/numeric"
	"github.com/blocklab-sbm/blocklab/engine/internal/sweep"
	"github.com/blocklab-sbm/blocklab/engine/parallel"
)

// climber improves one partition at a time. Nothing in it outlasts a task.
type climber struct {
	*block.State
	sweeper   *sweep.Sweeper
	random    numeric.Rand
	threads   int
	units     []float64
	runnersUp []sweep.RunnerUp
	// sweeps counts the work done, and lastMoved the nodes that the last stochastic
	// sweep moved.
	sweeps, lastMoved int
}

func (c *climber) load(labels []int32) {
	c.sweeps++
	if len(c.Clusters) != int(slices.Max(labels))+1 || !slices.Equal(c.Z, labels) {
		c.Reset(labels, c.threads)
		return
	}
	for k := range c.IDs { // all else is as Reset would leave it
		c.IDs[k] = int32(k)
	}
}

func (c *climber) result() member { return member{slices.Clone(c.Z), c.LogJoint()} }

// quiet reports that so few nodes moved that another sweep is not worth its cost.
func (c *climber) quiet(moved int) bool {
	return moved <= c.Nodes/quietNodes && sweep.Work(c.Target, len(c.Clusters)) > cheapSweep
}

// sweepStochastically makes up to n stochastic sweeps.
func (c *climber) sweepStochastically(n int) {
	for range n {
		c.sweeps++
		c.lastMoved = c.sweeper.Sweep(&c.random, sweep.Stochastic, c.threads)
		if c.quiet(c.lastMoved) {
			return
		}
	}
}

// sweepGreedily moves nodes to their best clusters.
func (c *climber) sweepGreedily() {
	for range greedySweeps {
		c.sweeps++
		moved := c.sweeper.Sweep(&c.random, sweep.Greedy, c.threads)
		if moved == 0 || c.quiet(moved) {
			return
		}
	}
}

// optimize makes stochastic sweeps, and then climbs to a local optimum. Greedy sweeps
// come before merging, since a split among uncertain nodes looks worse than it is
// while they are placed at random.
func (c *climber) optimize(sweeps int) {
	c.sweepStochastically(sweeps)
	c.sweepGreedily()
	merged := c.mergeWhileRising()
	if merged {
		c.sweepStochastically(sweepsAfterMerge)
		c.sweepGreedily()
	}
	if sweep.Work(c.Target, len(c.Clusters)) > costlySweep {
		return
	}
	moved := c.refine()
	if moved > 1 {
		c.refine()
	}
}

// refine makes the moves that a greedy sweep misses. Such a sweep uses parameters that were
// estimated from each cluster's own members, and so flatters a node where it is, by about the
// number of its blocks over the cluster's size. Where its cluster leads the runner-up by less
// than that, refine compares the two by their exact, collapsed scores.
func (c *climber) refine() (moved int) {
	c.sweeps += 2
	c.runnersUp = c.sweeper.RunnersUp(c.runnersUp[:0])
	for _, r := range c.runnersUp {
		own, second := int(c.Z[r.Node]), int(r.Cluster)
		blocks := float64(min(len(c.Clusters)*c.Ways()*c.LayerCount(), 2*c.Reach(r.Node)))
		if c.Clusters[own].Size == 1 || r.Lead > blocks*(1/c.Clusters[own].Size+1/c.Clusters[second].Size) {
			continue
		}
		c.Hold(r.Node)
		if c.Gain(second) > c.Gain(own) {
			own = second
			moved++
		}
		c.Attach(own)
	}
	return moved
}

// split cuts the given clusters in two. Without force, it keeps only the cuts that
// raise the log joint as they stand. It reports whether it kept any.
func (c *climber) split(clusters []int, v view, iterations int, force bool) bool {
	b, labels, key := newBisector(c.State, c.units), slices.Clone(c.Z), c.random.Uint64()
	t, matrices := len(c.Clusters), make([]matrix, c.threads)
	parallel.For(c.threads, len(clusters), func(worker, task int) {
		k := clusters[task]
		b.cut(&matrices[worker], k, v, iterations, numeric.Hash(key, uint64(k)), labels, int32(t+k))
	})
	c.sweeps += iterations * len(clusters) / t / 2
	c.load(labels)
	// The new part of cluster k has the label t+k, which its ID remembers.
	for part := len(c.Clusters) - 1; !force && part >= t; part-- {
		whole, side := int(c.IDs[part])-t, c.Clusters[part].Side
		if c.MergeGain(whole, part) > c.OpenGain(side, min(c.Count(side), c.MaxClusters)-1) {
			c.Merge(part, whole)
		}
	}
	c.Prune()
	return len(c.Clusters) > t
}

func (c *climber) all() []int {
	clusters := make([]int, len(c.Clusters))
	for k := range clusters {
		clusters[k] = k
	}
	return clusters
}
