// Package engine runs one Markov chain over the partitions of a network. It
// does no I/O and reads no clock.
//
// A Chain warms up in rounds, for as long as its caller likes, and then sweeps.
// The model, the Options, the chain's number and the count of warm-up sweeps fix
// every state that follows, whatever the number of threads. A Snapshot taken
// between any two calls continues the chain bit for bit, on any processor of
// the same architecture.
//
// The Fast sampler moves on unlabelled partitions, with K summed out, and warms
// up by search. The Classic sampler is the allocation sampler of McDaid et al.
// (2012). Both leave the same posterior exactly invariant. The nested model has a
// sampler of its own, which counts as Fast and runs on one thread. The communities
// model has another, which counts as Fast too.
package engine

import (
	"github.com/blocklab-sbm/blocklab/engine/internal/block"
	"github.com/blocklab-sbm/blocklab/engine/internal/numeric"
	"github.com/blocklab-sbm/blocklab/engine/internal/wire"
	"github.com/blocklab-sbm/blocklab/engine/model"
)

// Chain is one Markov chain. It is not safe for concurrent use.
type Chain struct {
	sampler      sampler
	sampling     bool
	warmupSweeps int64
	sweeps       int64
	state        model.State
	// uncut is the snapshot from before CutWarmup, or nil.
	uncut []byte
}

// sampler is what differs between the chains: Fast and Classic on a flat model,
// and those of the nested and the communities model.
type sampler interface {
	// warmUp does one round and returns its cost in sweeps.
	warmUp(threads int) int
	settled(sweeps int64) bool
	// endWarmup also sets the counts of moves to zero.
	endWarmup(threads int)
	sweep(threads int)
	// report sets all of a state but its Chain and Sweep, and reuses its storage.
	report(s *model.State)
	moveCounts() []model.MoveCount
	save(w *wire.Writer)
	load(r *wire.Reader, sampling bool)
}

// hasty is a sampler that can end its warm-up well, short of being settled.
type hasty interface {
	// ready reports whether to end it now, given so many sweeps and a budget of work.
	ready(sweeps int64, work float64) bool
}

// New returns a chain before its warm-up. Chains are numbered from 1, and those
// of one seed are independent.
func New(m *model.Model, o Options, chain int) (*Chain, error) {
	if err := o.Validate(m); err != nil {
		return nil, err
	}
	return newChain(m, o, chain), nil
}

func newChain(m *model.Model, o Options, chain int) *Chain {
	return &Chain{sampler: newSampler(m, o, numeric.NewRand(o.Seed, uint64(chain))), state: model.State{Chain: chain}}
}

func newSampler(m *model.Model, o Options, random numeric.Rand) sampler {
	switch m.Description().Engine {
	case model.NestedEngine:
		return newNested(m, o, random)
	case model.CommunitiesEngine:
		return newCommunities(m, o, random)
	case model.FlatEngine:
	}
	w := &walker{State: block.Blank(m.Target()), random: random}
	if o.Sampler == Classic {
		return newClassic(w, m.Spec().K, o)
	}
	return newFast(w, o.Init)
}

// WarmUp does one round of warm-up, which counts as one or more sweeps.
func (c *Chain) WarmUp(threads int) {
	if !c.sampling {
		c.warmupSweeps += int64(max(c.sampler.warmUp(max(threads, 1)), 1))
	}
}

// WarmupSweeps returns the work of the warm-up so far.
func (c *Chain) WarmupSweeps() int64 { return c.warmupSweeps }

// Settled reports whether the warm-up sees no reason to go on.
func (c *Chain) Settled() bool { return c.sampling || c.sampler.settled(c.warmupSweeps) }

// Ready is Settled for a caller with little time, who can spare the warm-up so much
// work, in units of about a nanosecond. The chain then has a sound start, though a
// longer search might find a better one.
func (c *Chain) Ready(work float64) bool {
	s, can := c.sampler.(hasty)
	return c.Settled() || can && s.ready(c.warmupSweeps, work)
}

// CutWarmup is EndWarmup for a warm-up that may be taken up again: see [Uncut].
func (c *Chain) CutWarmup(threads int) {
	if !c.sampling {
		c.uncut = c.Snapshot()
	}
	c.EndWarmup(threads)
}

// EndWarmup fixes the starting point and the tuning, settled or not.
func (c *Chain) EndWarmup(threads int) {
	if c.sampling {
		return
	}
	c.sampler.endWarmup(max(threads, 1))
	c.sampling = true
}

// Sampling reports whether the warm-up has ended.
func (c *Chain) Sampling() bool { return c.sampling }

// Sweep updates each node and tries the larger moves. It ends the warm-up if
// that is still to do.
func (c *Chain) Sweep(threads int) {
	c.EndWarmup(threads)
	c.sampler.sweep(max(threads, 1))
	c.sweeps++
}

// Sweeps returns the number of sweeps since the warm-up.
func (c *Chain) Sweeps() int64 { return c.sweeps }

// State returns where the chain is, or nil before its warm-up has ended. The
// result is valid until the next call, and its Changed and Fresh are not set.
func (c *Chain) State() *model.State {
	if !c.sampling {
		return nil
	}
	c.state.Sweep = c.sweeps
	c.sampler.report(&c.state)
	return &c.state
}

// Moves returns how often each kind of move was tried and accepted since the
// warm-up. A Gibbs update counts as accepted if it moves its node.
func (c *Chain) Moves() []model.MoveCount { return c.sampler.moveCounts() }
