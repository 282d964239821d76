package engine

import (
	"fmt"

	"github.com/blocklab-sbm/blocklab/engine/internal/numeric"
	"github.com/blocklab-sbm/blocklab/engine/internal/wire"
	"github.com/blocklab-sbm/blocklab/engine/model"
)

// snapshotVersion starts every snapshot. Project files keep snapshots, so a new
// layout needs a new number and a reader for each older one.
const snapshotVersion = uncutVersion

// localSplitsVersion added the number of a fast chain's local splits.
const localSplitsVersion = 2

// uncutVersion added the snapshot from before a warm-up was cut. Any other chain keeps
// the version before, so that as many releases as possible can carry it on.
const uncutVersion = 3

// Snapshot returns all that Restore needs beyond the model and the options.
func (c *Chain) Snapshot() []byte {
	var w wire.Writer
	if c.uncut == nil {
		w.Int(localSplitsVersion)
	} else {
		w.Int(uncutVersion)
		w.Bytes(c.uncut)
	}
	w.Bool(c.sampling)
	w.Int(c.warmupSweeps)
	w.Int(c.sweeps)
	c.sampler.save(&w)
	return w
}

// Restore returns the chain that a snapshot was taken of. The other arguments
// are those that it was made with.
func Restore(m *model.Model, o Options, chain int, snapshot []byte) (*Chain, error) {
	c, err := New(m, o, chain)
	if err != nil {
		return nil, err
	}
	r := wire.NewReader(snapshot)
	if err := c.loadHeader(r); err != nil {
		return nil, fmt.Errorf("chain %d %w", chain, err)
	}
	c.sampler.load(r, c.sampling)
	if err := r.Close(); err != nil {
		return nil, fmt.Errorf("chain %d: %w", chain, err)
	}
	return c, nil
}

func (c *Chain) loadHeader(r *wire.Reader) error {
	if r.Version = r.Int(); r.Version > snapshotVersion {
		return wire.ErrNewer
	}
	if r.Version >= uncutVersion {
		c.uncut = r.Bytes()
	}
	c.sampling, c.warmupSweeps, c.sweeps = r.Bool(), r.Int(), r.Int()
	return nil
}

// Uncut takes the snapshot of a chain whose warm-up was ended by CutWarmup, and returns
// the one from just before, from which the warm-up goes on as if it had not been cut.
// For any other snapshot it returns nil.
func Uncut(snapshot []byte) []byte {
	var c Chain
	_ = c.loadHeader(wire.NewReader(snapshot)) // a later version's has none that could be used
	return c.uncut
}

// OptimumOf returns the best hierarchy that the search of a nested chain found,
// from its snapshot. It is nil under a flat model, and until the warm-up has ended.
func OptimumOf(m *model.Model, snapshot []byte) (*model.Optimum, error) {
	if snapshot == nil || m.Description().Engine != model.NestedEngine {
		return nil, nil
	}
	var c Chain
	r := wire.NewReader(snapshot)
	if err := c.loadHeader(r); err != nil {
		return nil, fmt.Errorf("the chain %w", err)
	}
	if !c.sampling {
		return nil, nil
	}
	return loadOptimum(m, r)
}

func saveGenerator(w *wire.Writer, random *numeric.Rand) {
	for _, word := range random {
		w.Uint64(word)
	}
}

func loadGenerator(r *wire.Reader, random *numeric.Rand) {
	for i := range random {
		random[i] = r.Uint64()
	}
}
