package communities

import (
	"github.com/blocklab-sbm/blocklab/engine/internal/numeric"
	"github.com/blocklab-sbm/blocklab/engine/internal/wire"
)

// DynamicChain is a Chain for a Target of visits. Each round of its search starts afresh
// from narrower windows, and the best result is burnt in. It samples on one thread.
type DynamicChain struct {
	target  *Target
	sampler dynamicSampler
	// best is the search's result so far, and nil once the sampler has it.
	best     []int32
	logJoint float64
	// width is that of the next round's windows, and idle counts the latest rounds that lost.
	width, idle int64
	burnt       int64
	// mergesSpent means that the burn-in's greedy merges have ceased to gain.
	mergesSpent bool
	// tries is how many moves of whole clusters a sweep makes, of each kind.
	tries int64

	// profile is that of the sampler's state, unless stale.
	profile Profile
	stale   bool
}

// NewDynamicChain returns a chain before its warm-up. Given a start, it makes no search.
func NewDynamicChain(t *Target, random *numeric.Rand, start []int32) *DynamicChain {
	c := &DynamicChain{target: t, sampler: dynamicSampler{random: random}, width: int64(len(t.layers))}
	if start != nil {
		c.begin(start)
	}
	return c
}

func (c *DynamicChain) begin(labels []int32) {
	s := newDynamicState(c.target, labels)
	c.sampler.state = s
	c.profile.Of(s)
	s.setMixing(c.profile.Best)
	c.tune()
}

// tune fits the effort to the number of clusters, as only the warm-up may.
func (c *DynamicChain) tune() { c.tries = int64(min(c.sampler.state.count, mostDynamicTries)) }

// WarmUp does one round of the warm-up, and returns its cost in sweeps.
func (c *DynamicChain) WarmUp(threads int) int {
	if c.sampler.state != nil {
		if !c.mergesSpent && c.burnt%greedyEvery == 0 && c.burnt+greedyEvery <= c.burnIn() {
			c.mergesSpent = !c.sampler.state.mergeGreedily()
		}
		c.Sweep(threads)
		c.burnt++
		c.tune()
		return 1
	}
	q := &searcher{random: c.sampler.random, threads: threads}
	c.begin(q.byWindows(c.target, int(c.width)))
	for sweep := range trialSweeps {
		if sweep == trialSweeps/2 {
			c.sampler.state.mergeGreedily()
		}
		c.Sweep(threads)
	}
	if c.idle++; c.best == nil || c.profile.LogJoint > c.logJoint {
		c.best, _ = renumbered(c.sampler.state.labels, c.target.nodes)
		c.logJoint, c.idle = c.profile.LogJoint, 0
	}
	c.sampler.state = nil
	clear(c.sampler.counts[:])
	if c.width == 1 || c.idle >= windowPatience {
		c.endSearch()
	}
	c.width = (c.width + narrowing - 1) / narrowing
	return trialSweeps + q.visited/(dynamicCost*c.target.sweepWork())
}

func (c *DynamicChain) endSearch() {
	c.begin(c.best)
	c.best = nil
}

// Settled reports whether the warm-up is complete.
func (c *DynamicChain) Settled() bool { return c.sampler.state != nil && c.burnt >= c.burnIn() }

func (c *DynamicChain) burnIn() int64 {
	return int64(min(max(burnInWork/c.target.sweepWork(), leastDynamicBurnIn), mostBurnIn))
}

// EndWarmup fixes the starting point and the tuning, and sets the counts of moves to zero.
func (c *DynamicChain) EndWarmup(threads int) {
	if c.sampler.state == nil && c.best == nil {
		c.WarmUp(threads)
	}
	if c.sampler.state == nil {
		c.endSearch()
	}
	clear(c.sampler.counts[:])
}

// Sweep resamples every visit, tries the moves of whole clusters, and draws the mixing.
func (c *DynamicChain) Sweep(int) {
	m, length := &c.sampler, int32(longestStretch)
	if m.random.Float64() < singleVisitShare {
		length = 1
	}
	m.sweepStretches(length)
	m.moveClusters(int(c.tries))
	c.profile.Of(m.state)
	c.stale = false
	m.state.setMixing(c.profile.Draw(m.random))
}

// Partition returns the labels and the number of clusters, or nil before the search has ended.
func (c *DynamicChain) Partition() (labels []int32, clusters int) {
	if s := c.sampler.state; s != nil {
		return s.labels, s.count
	}
	return nil, 0
}

// LogJoint returns that of the Partition, at its likeliest mixing.
func (c *DynamicChain) LogJoint() float64 {
	if c.stale {
		c.profile.Of(c.sampler.state)
		c.stale = false
	}
	return c.profile.LogJoint
}

// Moves returns the names of the kinds of move, and their counts.
func (c *DynamicChain) Moves() ([]string, []MoveCount) {
	return dynamicMoveNames[:], c.sampler.counts[:]
}

// Save writes all that Load needs.
func (c *DynamicChain) Save(w *wire.Writer) {
	switch s := c.sampler.state; {
	case s != nil:
		w.Int(sampling)
		w.Labels(s.labels)
		w.Float(s.mixing)
		w.Int(c.tries)
		w.Int(c.burnt)
		w.Bool(c.mergesSpent)
		saveCounts(w, c.sampler.counts[:])
	case c.best != nil:
		w.Int(searching)
		w.Labels(c.best)
		w.Float(c.logJoint)
		w.Int(c.width)
		w.Int(c.idle)
	default:
		w.Int(unstarted)
	}
}

// Load makes a new chain the one that was saved. The reader notes any fault.
func (c *DynamicChain) Load(r *wire.Reader) {
	t := c.target
	c.sampler.state = nil
	stage := r.Below(stages)
	if stage == unstarted {
		return
	}
	labels := t.loadLabels(r)
	if stage == searching {
		c.best, c.logJoint, c.width, c.idle = labels, r.Float(), r.Int(), r.Int()
		r.Require(c.width >= 1 && c.width <= int64(len(t.layers)))
		return
	}
	mixing := r.Float()
	c.tries, c.burnt, c.mergesSpent = r.Int(), r.Int(), r.Bool()
	loadCounts(r, c.sampler.counts[:])
	if r.Require(mixing > 0 && mixing <= 1 && c.tries <= int64(t.nodes)) {
		c.sampler.state, c.stale = newDynamicState(t, labels), true
		c.sampler.state.setMixing(mixing)
	}
}
