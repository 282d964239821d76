package communities

import (
	"math"

	"github.com/blocklab-sbm/blocklab/engine/internal/numeric"
	"github.com/blocklab-sbm/blocklab/engine/internal/wire"
)

// Chain is one Markov chain. Its warm-up searches for the best partition, and then burns in
// from there. What it does depends only on its generator and on what Save writes.
type Chain struct {
	target *Target
	random *numeric.Rand

	// search is blank before its first round and after its last.
	search progress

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

// effort is the share of the larger moves that a sweep makes.
func (t *Target) effort() float64 {
	if t.sweepWork() > uncachedWork {
		return uncachedEffort
	}
	return min(max(fullEffortWork/float64(t.sweepWork()), leastEffort), 1)
}

// WarmUp does one round of the warm-up, and returns its cost in sweeps.
func (c *Chain) WarmUp(threads int) int {
	if c.sampler.state != nil {
		c.Sweep(threads)
		c.burnt++
		c.tune()
		return 1
	}
	q := &searcher{random: c.random, threads: threads}
	if c.search.round(q, c.target); c.search.over() {
		c.endSearch(q)
	}
	return q.visited / c.target.sweepWork()
}

func (c *Chain) endSearch(q *searcher) {
	c.begin(c.search.result(q, c.target))
	c.search = progress{}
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
	c.tries = triesPerCluster * c.target.effort() * float64(c.sampler.state.count)
}

// Settled reports whether the warm-up is complete.
func (c *Chain) Settled() bool {
	return c.sampler.state != nil && c.burnt >= int64(min(max(burnInWork/c.target.sweepWork(), leastBurnIn), mostBurnIn))
}

// EndWarmup fixes the starting point and the tuning, and sets the counts of moves to zero.
func (c *Chain) EndWarmup(threads int) {
	if c.sampler.state == nil {
		q := &searcher{random: c.random, threads: threads}
		if c.search.best == nil {
			c.search.round(q, c.target)
		}
		c.endSearch(q)
	}
	clear(c.sampler.counts[:])
}

// Sweep resamples every node, makes its share of the larger moves, and draws the mixing.
func (c *Chain) Sweep(threads int) {
	m := &c.sampler
	m.sweepNodes(threads)
	if c.random.Float64() < c.target.effort() {
		m.sweepPieces()
	}
	m.moveClusters(int(math.Floor(c.tries + c.random.Float64())))
	c.profile.Of(m.state)
	c.stale = false
	m.state.setMixing(c.profile.Draw(c.random))
}

// Partition returns the labels and the number of clusters, or nil before the search has ended.
func (c *Chain) Partition() (labels []int32, clusters int) {
	if s := c.sampler.state; s != nil {
		return s.labels, s.count
	}
	return nil, 0
}

// LogJoint returns that of the Partition, at its likeliest mixing.
func (c *Chain) LogJoint() float64 {
	if c.stale {
		c.profile.Of(c.sampler.state)
		c.stale = false
	}
	return c.profile.LogJoint
}

// Moves returns the names of the kinds of move, and their counts.
func (c *Chain) Moves() ([]string, []MoveCount) { return moveNames[:], c.sampler.counts[:] }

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
		saveCounts(w, c.sampler.counts[:])
	case c.search.best != nil:
		w.Int(searching)
		w.Labels(c.search.best)
		w.Float(c.search.logJoint)
		w.Int(c.search.rounds)
		w.Int(c.search.idle)
		w.Int(c.search.work)
		w.Bool(c.search.undivided)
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
	labels := t.loadLabels(r)
	if stage == searching {
		c.search = progress{labels, r.Float(), r.Int(), r.Int(), r.Int(), r.Bool()}
		return
	}
	mixing := r.Float()
	c.tries, c.burnt = r.Float(), r.Int()
	loadCounts(r, c.sampler.counts[:])
	if r.Require(mixing > 0 && mixing <= 1 && c.tries >= 0 && c.tries <= float64(t.nodes)) {
		c.sampler.state, c.stale = NewState(t, labels), true
		c.sampler.state.setMixing(mixing)
	}
}

func (t *Target) loadLabels(r *wire.Reader) []int32 {
	labels := r.Labels(t.nodes, t.nodes)
	_, clusters := renumbered(labels, t.nodes)
	r.Require(t.fewest <= clusters && clusters <= t.most)
	return labels
}

func saveCounts(w *wire.Writer, counts []MoveCount) {
	for _, count := range counts {
		w.Int(count.Proposed)
		w.Int(count.Accepted)
	}
}

func loadCounts(r *wire.Reader, counts []MoveCount) {
	for move := range counts {
		counts[move] = MoveCount{r.Int(), r.Int()}
	}
}
