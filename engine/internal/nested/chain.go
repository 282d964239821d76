package nested

import (
	"slices"

	"github.com/blocklab-sbm/blocklab/engine/internal/numeric"
	"github.com/blocklab-sbm/blocklab/engine/internal/wire"
)

// Chain is one Markov chain over hierarchies, with its warm-up: a search for the
// best hierarchy, and then a burn-in from there. A long search pauses for a first
// burn-in, after which a run that is short of time can begin to sample. It is not
// safe for concurrent use.
type Chain struct {
	// The two share one State.
	search  *search
	sampler *sampler
	burnIn  burnIn
	// given says that the chain was told where to start, and does not search.
	given bool
	// searchWork is that of all the search's rounds.
	searchWork int64
}

// NewChain returns a chain before its warm-up. A start, which the target must
// admit, takes the place of the search. The caller saves the generator.
func NewChain(t *Target, random *numeric.Rand, start *Hierarchy) *Chain {
	c := &Chain{given: start != nil}
	if start == nil {
		start = &Hierarchy{Concentrations: initial}
	}
	s := NewState(t, *start)
	c.search, c.sampler = newSearch(s, random), newSampler(s, random)
	return c
}

const (
	// ampleWork is a few seconds' worth. Beyond it a search goes on only while a
	// cycle gains more than ampleGain of the log joint.
	ampleWork = 1e8
	ampleGain = 2e-3
	// idleCycles end a search sooner. They give each kind of restart a turn.
	idleCycles = 2 * len(restartBits)
	// From briefWork on, once a cycle gains less than briefGain, the rest of the search
	// gains less than the log joint falls on the way to a typical state.
	briefWork = 1.2e7
	briefGain = 1e-2
)

// searched reports whether it is time to go from the search to the burn-in.
func (c *Chain) searched() bool {
	last := &c.search.cycle
	return c.search.betweenCycles() && (last.idle >= idleCycles || c.searchWork > ampleWork && last.gain < ampleGain)
}

// searchedBriefly reports whether it is time for the first burn-in. A search that
// has stalled, or has found nothing, has its restart first.
func (c *Chain) searchedBriefly() bool {
	last, burnt := &c.search.cycle, c.sampler.counts[moveNode].Proposed > 0
	return !burnt && c.search.betweenCycles() && c.searchWork > briefWork && last.gain < briefGain &&
		last.idle != 1 && c.clustersAtBest() > c.sampler.sides()
}

func (c *Chain) clustersAtBest() int { return int(slices.Max(c.search.best.Labels)) + 1 }

// WarmUp does one round of warm-up, and returns its cost in sweeps. Once settled,
// it goes on with a cycle of the search and a burn-in by turns.
func (c *Chain) WarmUp() int {
	switch begun := c.burnIn.sweeps > 0; {
	case c.given, begun && !c.Ready(), !begun && (c.searched() || c.searchedBriefly()):
		c.burn(!c.given)
		return 1
	case begun:
		c.search.Reset(c.search.best)
		c.burnIn = burnIn{}
	}
	start := c.search.work
	c.search.round()
	c.searchWork += c.search.work - start
	return 1
}

// burn makes one sweep that is not stored. The first starts from the optimum.
func (c *Chain) burn(withBonus bool) {
	m := c.sampler
	if c.burnIn.sweeps == 0 {
		c.search.returnToBest()
	}
	m.tune()
	edges, start := len(m.adjacency[0].To)*m.ways/2, m.work
	if withBonus {
		m.bonus = c.burnIn.bonus(edges, m.levels[0].count(), c.clustersAtBest())
	}
	m.sweep()
	m.bonus = 0
	c.burnIn.add(edges, m.levels[0].count(), m.logJoint, m.work-start)
}

// Answered reports whether the search has its first answer with upper levels.
func (c *Chain) Answered() bool {
	x := c.search
	return c.given || x.cycle.completed > 0 || x.phase == annealing && x.step > 0
}

// Ready reports whether the chain has just completed a burn-in.
func (c *Chain) Ready() bool { return c.burnIn.complete }

// Settled reports whether the warm-up sees no reason to go on.
func (c *Chain) Settled() bool { return c.Ready() && (c.given || c.searched()) }

// A warm-up that is cut short still burns in, for cutShare of the search's work but
// no more than cutWork, since the time is running out.
const (
	cutShare = 0.1
	cutWork  = 1e7
)

// EndWarmup fixes the starting point and the tuning, settled or not.
func (c *Chain) EndWarmup() {
	for !c.Ready() && float64(c.burnIn.work) < min(cutShare*float64(c.searchWork), cutWork) {
		c.burn(false)
	}
	if c.burnIn.sweeps == 0 {
		c.search.returnToBest()
		c.sampler.logJoint = c.search.bestJoint
	}
	c.sampler.tune()
	clear(c.sampler.counts[:])
}

// Sweep updates every level and the concentrations. The warm-up must have ended.
func (c *Chain) Sweep() { c.sampler.sweep() }

// State returns where the chain is. It must not be changed.
func (c *Chain) State() *State { return c.sampler.State }

// LogJoint is that of the State, once the warm-up has ended.
func (c *Chain) LogJoint() float64 { return c.sampler.logJoint }

// Best returns the best hierarchy that the warm-up has found, with its log joint.
// It must not be changed, and is valid until the next round.
func (c *Chain) Best() (Hierarchy, float64) { return c.search.best, c.search.bestJoint }

// Moves counts the moves, in the order of MoveNames, since the warm-up.
func (c *Chain) Moves() [len(MoveNames)]MoveCount { return c.sampler.counts }

// Save writes all that Load needs, except the generator.
func (c *Chain) Save(w *wire.Writer) {
	c.search.best.save(w)
	w.Float(c.search.bestJoint)
	c.sampler.Hierarchy().save(w)
	w.Int(c.searchWork)
	c.search.save(w)
	c.burnIn.save(w)
	c.sampler.save(w)
}

// LoadBest reads what Save wrote only as far as the chain's Best.
func (t *Target) LoadBest(r *wire.Reader) (best Hierarchy, logJoint float64) {
	return t.loadHierarchy(r), r.Float()
}

// Load takes a new chain to where a saved one was, which had the same target and
// start. After a fault, which r records, the chain is of no use.
func (c *Chain) Load(r *wire.Reader) {
	t := c.sampler.Target
	c.search.best, c.search.bestJoint = t.LoadBest(r)
	current := t.loadHierarchy(r)
	if !r.Require(true) {
		return
	}
	c.sampler.Reset(current)
	c.searchWork = r.Int()
	c.search.load(r)
	c.burnIn.load(r)
	c.sampler.load(r)
}
