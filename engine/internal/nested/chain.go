package nested

import (
	"github.com/blocklab-sbm/blocklab/engine/internal/numeric"
	"github.com/blocklab-sbm/blocklab/engine/internal/wire"
)

// Chain is one Markov chain over hierarchies, with its warm-up: a search for the
// best hierarchy, and then a burn-in from there. A long search pauses for a first
// burn-in, after which a run that is short of time can begin to sample. It is not
// safe for concurrent use.
type Chain struct {
	// The search and the sampler take turns with the one editor, and its state.
	editor  *editor
	tuning  *tuning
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
	c := &Chain{tuning: defaultTuning(), given: start != nil}
	if start == nil {
		start = &Hierarchy{Concentrations: initialConcentrations}
	}
	c.editor = newEditor(t, *start)
	c.search, c.sampler = newSearch(c.editor, random, c.tuning), newSampler(c.editor, random, c.tuning)
	return c
}

// searched reports whether it is time to go from the search to the burn-in.
func (c *Chain) searched() bool {
	last := &c.search.cycle
	return c.search.betweenCycles() && (last.idle >= idleCycles || c.searchWork > ampleWork && last.gain < ampleGain)
}

// searchedBriefly reports whether it is time for the first burn-in.
func (c *Chain) searchedBriefly() bool {
	last, hasBurntIn := &c.search.cycle, c.sampler.counts[moveNode].Proposed > 0
	if hasBurntIn || !c.search.betweenCycles() || !c.tuning.uses(briefSearch) {
		return false
	}
	return c.searchWork > briefWork && last.gain < briefGain && c.search.foundClusters()
}

// WarmUp does one round of warm-up, and returns its cost in sweeps. Once settled,
// it goes on with a cycle of the search and a burn-in by turns.
func (c *Chain) WarmUp() int {
	switch begun := c.burnIn.sweeps > 0; {
	case c.given, begun && !c.Ready(), !begun && (c.searched() || c.searchedBriefly()):
		c.burn(!c.given && c.tuning.uses(burnInBonus))
		return 1
	case begun: // A burn-in is complete, and the search goes on from where it paused.
		c.editor.reset(c.search.best)
		c.burnIn = burnIn{}
	}
	start := c.editor.work
	c.search.round()
	c.searchWork += c.editor.work - start
	return 1
}

// burn makes one sweep that is not stored. The first starts from the optimum.
func (c *Chain) burn(withBonus bool) {
	e, m := c.editor, c.sampler
	if c.burnIn.sweeps == 0 {
		c.search.returnToBest()
	}
	m.tune()
	// A pair with parallel edges costs a sweep no more than one with a single edge.
	edges, start := len(e.target.adjacency[0].To)*e.target.directions/2, e.work
	if withBonus {
		m.splitMerge.bonus = c.burnIn.bonus(edges, e.state.Groups(0), c.search.labelsAtBest())
	}
	m.sweep()
	m.splitMerge.bonus = 0
	c.burnIn.add(edges, e.state.Groups(0), m.logJoint, e.work-start)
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

// EndWarmup fixes the starting point and the tuning, settled or not.
func (c *Chain) EndWarmup() {
	// A warm-up that is cut short still burns in a little. There is no time to undo a bonus.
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

// State returns where the chain is. It changes as the chain goes on.
func (c *Chain) State() *State { return c.editor.state }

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
	c.State().Hierarchy().save(w)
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
	t := c.editor.target
	c.search.best, c.search.bestJoint = t.LoadBest(r)
	current := t.loadHierarchy(r)
	if !r.Require(true) {
		return
	}
	c.editor.reset(current)
	c.searchWork = r.Int()
	c.search.load(r)
	c.burnIn.load(r)
	c.sampler.load(r)
}
