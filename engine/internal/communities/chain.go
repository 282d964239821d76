package communities

import (
	"math"
	"slices"

	"github.com/blocklab-sbm/blocklab/engine/internal/numeric"
	"github.com/blocklab-sbm/blocklab/engine/internal/wire"
)

// Chain is one Markov chain. Its warm-up searches for the best partition, and then burns in
// from there. What it does depends only on its generator and on what Save writes.
type Chain struct {
	target *Target
	random *numeric.Rand

	// best is the search's partition. It is nil before the first round and after the last.
	best         []int32
	bestLogJoint float64
	// rounds counts those of the search, and idle the latest in a row that gained little.
	rounds, idle int64
	// searched is the search's work so far, as a searcher counts it.
	searched int64

	// sampler has a state once the search has ended.
	sampler sampler
	burnt   int64
	// tries is how many moves of whole clusters a sweep makes, on average.
	tries float64

	// profile is that of the sampler's state, unless stale.
	profile Profile
	stale   bool
}

// NewChain returns a chain before its warm-up. Given a start, it makes no search.
func NewChain(t *Target, random *numeric.Rand, start []int32) *Chain {
	c := &Chain{target: t, random: random, sampler: sampler{random: random}}
	if start != nil {
		c.begin(NewState(t, start))
	}
	return c
}

// sweepWork is the work of visiting every node and tie once.
func (t *Target) sweepWork() int { return itemWork*t.nodes + len(t.graph.To) }

// WarmUp does one round of the warm-up, and returns its cost in sweeps.
func (c *Chain) WarmUp(threads int) int {
	if c.sampler.state != nil {
		c.Sweep(threads)
		c.burnt++
		c.tune()
		return 1
	}
	before := c.searched
	c.search(threads)
	if c.searchIsOver() {
		c.endSearch()
	}
	return int(c.searched-before) / c.target.sweepWork()
}

// search does a round of the search. The first gives a whole answer, and the next few
// improve it. From then on each makes a rival from nothing, and combines the two.
func (c *Chain) search(int) {
	t, q := c.target, searcher{random: c.random}
	var s *State
	if c.best == nil {
		s = q.fresh(t)
	} else {
		s = newPooledState(t, t.graph, slices.Clone(c.best))
		s.fewest, s.most = t.fewest, t.most
		if c.rounds >= plainRounds {
			rival := q.fresh(t)
			q.iterate(rival)
			if q.refit(rival) > c.bestLogJoint {
				s, rival = rival, s
			}
			q.recombine(s, rival.labels)
		}
		q.iterate(s)
	}
	logJoint := q.refit(s)
	c.rounds, c.idle, c.searched = c.rounds+1, c.idle+1, c.searched+int64(q.visited)
	if c.best == nil || logJoint > c.bestLogJoint+worthwhileGain {
		c.idle = 0
	}
	if c.best == nil || logJoint > c.bestLogJoint {
		c.best, _ = renumbered(s.labels, len(s.clusters))
		c.bestLogJoint = logJoint
	}
}

func (c *Chain) searchIsOver() bool {
	return c.rounds >= plainRounds && (c.idle >= patience || c.searched >= searchWork)
}

// endSearch starts the sampler from the search's partition, or from no communities at all
// if that is better.
func (c *Chain) endSearch() {
	t, s := c.target, NewState(c.target, c.best)
	c.best, c.bestLogJoint = nil, 0
	if c.profile.Of(s); t.fewest == 1 && c.profile.LogMarginal < t.logWithoutCommunities() {
		s = NewState(t, make([]int32, t.nodes))
	}
	c.begin(s)
}

// logWithoutCommunities is the log joint of a single cluster, with the mixing summed out.
func (t *Target) logWithoutCommunities() float64 {
	if t.attributes == nil {
		return t.logCountPrior(1) + t.logSizePrior(t.nodes)
	}
	var p Profile
	p.Of(NewState(t, make([]int32, t.nodes)))
	return p.LogMarginal
}

func (c *Chain) begin(s *State) {
	c.sampler.state = s
	c.profile.Of(s)
	s.setMixing(c.profile.Best)
	c.tune()
}

// tune fits the effort to the number of clusters. Only the warm-up may do that: an effort
// that followed the state would bias the chain.
func (c *Chain) tune() {
	c.tries = triesPerCluster * float64(c.sampler.state.count)
}

// Settled reports whether the warm-up is complete.
func (c *Chain) Settled() bool {
	return c.sampler.state != nil && c.burnt >= int64(min(max(burnInWork/c.target.sweepWork(), leastBurnIn), mostBurnIn))
}

// EndWarmup fixes the starting point and the tuning, and sets the counts of moves to zero.
func (c *Chain) EndWarmup(threads int) {
	if c.sampler.state == nil {
		if c.best == nil {
			c.search(threads)
		}
		c.endSearch()
	}
	clear(c.sampler.counts[:])
}

// Sweep resamples every node, makes its share of the larger moves, and draws the mixing.
func (c *Chain) Sweep(threads int) {
	m := &c.sampler
	m.sweepNodes(threads)
	m.sweepPieces()
	m.moveClusters(int(math.Floor(c.tries + c.random.Float64())))
	c.profile.Of(m.state)
	c.stale = false
	m.state.setMixing(c.profile.Draw(c.random))
}

// State returns where the chain is, once its warm-up has ended.
func (c *Chain) State() *State { return c.sampler.state }

// LogJoint returns that of the State's partition, at its likeliest mixing.
func (c *Chain) LogJoint() float64 {
	if c.stale {
		c.profile.Of(c.sampler.state)
		c.stale = false
	}
	return c.profile.LogJoint
}

// Moves returns the counts of each kind of move, in the order of MoveNames.
func (c *Chain) Moves() [len(MoveNames)]MoveCount { return c.sampler.counts }

// The stages of a chain, as a snapshot numbers them.
const (
	unstarted = iota
	searching
	sampling
	stages
)

// Save writes all that Load needs.
func (c *Chain) Save(w *wire.Writer) {
	switch s := c.sampler.state; {
	case s != nil:
		w.Int(sampling)
		w.Labels(s.labels)
		w.Float(s.mixing)
		w.Float(c.tries)
		w.Int(c.burnt)
		for _, count := range c.sampler.counts {
			w.Int(count.Proposed)
			w.Int(count.Accepted)
		}
	case c.best != nil:
		w.Int(searching)
		w.Labels(c.best)
		w.Float(c.bestLogJoint)
		w.Int(c.rounds)
		w.Int(c.idle)
		w.Int(c.searched)
	default:
		w.Int(unstarted)
	}
}

// Load makes a new chain the one that was saved. The reader notes any fault.
func (c *Chain) Load(r *wire.Reader) {
	t := c.target
	c.sampler.state = nil
	stage := r.Below(stages)
	if stage == unstarted {
		return
	}
	labels := r.Labels(t.nodes, t.nodes)
	_, clusters := renumbered(labels, t.nodes)
	r.Require(t.fewest <= clusters && clusters <= t.most)
	if stage == searching {
		c.best, c.bestLogJoint, c.rounds, c.idle, c.searched = labels, r.Float(), r.Int(), r.Int(), r.Int()
		return
	}
	mixing := r.Float()
	c.tries, c.burnt = r.Float(), r.Int()
	for move := range c.sampler.counts {
		c.sampler.counts[move] = MoveCount{r.Int(), r.Int()}
	}
	if r.Require(mixing > 0 && mixing <= 1 && c.tries >= 0 && c.tries <= float64(t.nodes)) {
		c.sampler.state, c.stale = NewState(t, labels), true
		c.sampler.state.setMixing(mixing)
	}
}
