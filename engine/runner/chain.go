package runner

import (
	"errors"
	"fmt"
	"time"

	"github.com/blocklab-sbm/blocklab/engine"
	"github.com/blocklab-sbm/blocklab/engine/internal/wire"
	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/store"
)

// chain joins one of the engine's chains to its place in the run. It belongs to
// the goroutine that has its turn.
type chain struct {
	index    int
	sampler  *engine.Chain
	recorder *store.Recorder
	progress store.Progress
	now      clock

	thin int64
	// warmup is the sweeps of warm-up asked for, or store.AutoWarmup.
	warmup int64
	// haste, unless 0, is the work after which a warm-up that chooses its own length may end.
	haste float64
	// target is the sweep at which to stop; 0 leaves that to the run.
	target int64
	// stored is how many sweeps the project held of it at the start.
	stored int64
	// changed means that it has moved since its last checkpoint, and unsaved is
	// how long that took.
	changed bool
	unsaved time.Duration
	// latest is the figures of the state that it stored last.
	latest model.State
	// busy is set during a turn. It alone belongs to the goroutine that gives them out.
	busy bool
}

func newChain(claim *store.Claim, run *store.Run, i int, now clock) *chain {
	record := run.Chains[i]
	return &chain{
		index: i, recorder: claim.Recorder(i), progress: record.Progress, now: now,
		thin: run.Settings.Thin, warmup: run.Settings.WarmupOf(i), target: record.Target, stored: reached(run, record),
	}
}

// load starts the chain from its snapshot, or from its beginning.
func (c *chain) load(claim *store.Claim, run *store.Run, m *model.Model) error {
	record, options := run.Chains[c.index], engineOptions(run.Settings)
	var err error
	if record.SnapshotSum == 0 {
		c.sampler, err = engine.New(m, options, record.Number)
		return err
	}
	snapshot, err := claim.Snapshot(c.index)
	if err != nil {
		return err
	}
	if c.sampler, err = engine.Restore(m, options, record.Number, snapshot); err != nil {
		return unreadableSnapshot(run, record, err)
	}
	return nil
}

func unreadableSnapshot(run *store.Run, c store.Chain, cause error) error {
	if errors.Is(cause, wire.ErrNewer) {
		return fmt.Errorf("chain %d of run %q is %w of Blocklab; upgrade to use it", c.Number, run.Name, store.ErrNewer)
	}
	return fmt.Errorf("the snapshot of chain %d of run %q is %w: %w", c.Number, run.Name, store.ErrDamaged, cause)
}

// takeOver adopts a chain that has begun the same warm-up, unless it has gone too far.
func (c *chain) takeOver(begun *engine.Chain) {
	if begun != nil && (c.warmup == store.AutoWarmup || c.warmup >= begun.WarmupSweeps()) {
		c.sampler = begun
	}
}

func (c *chain) warming() bool { return !c.sampler.Sampling() }

func (c *chain) warm() bool {
	switch {
	case c.warmup != store.AutoWarmup:
		return c.sampler.WarmupSweeps() >= c.warmup
	case c.haste > 0:
		return c.sampler.Ready(c.haste)
	}
	return c.sampler.Settled()
}

// warmUp does a turn's worth of rounds, at least one, and ends the warm-up once
// it is complete. With cut it ends it at once, unless states that followed the
// whole of it are already stored.
func (c *chain) warmUp(length time.Duration, cut bool, threads int) {
	start := c.now()
	cut = cut && c.stored == 0
	// A round can take microseconds or a second, so only the clock can bound a turn.
	for more := !cut; more && !c.warm(); more = c.now.since(start) < length {
		c.sampler.WarmUp(threads)
	}
	if c.warm() {
		c.progress.WarmupCut = false
		c.sampler.EndWarmup(threads)
	} else if cut {
		c.progress.WarmupCut = true
		c.sampler.CutWarmup(threads)
	}
	c.progress.WarmupSweeps = c.sampler.WarmupSweeps()
	took := c.now.since(start)
	c.progress.WarmupSeconds += took.Seconds()
	c.endTurn(took)
}

// sample sweeps up to the sweep of that number, and records the states.
func (c *chain) sample(last int64, threads int) error {
	start := c.now()
	next := (c.progress.Sweeps/c.thin + 1) * c.thin
	for sweep := c.progress.Sweeps + 1; sweep <= last; sweep++ {
		c.sampler.Sweep(threads)
		if sweep < next {
			continue
		}
		s := c.sampler.State()
		if err := c.recorder.Add(s); err != nil {
			return err
		}
		c.latest = model.State{NonEmpty: s.NonEmpty, LogJoint: s.LogJoint}
		next += c.thin
	}
	c.progress.Sweeps = c.sampler.Sweeps()
	took := c.now.since(start)
	c.progress.SamplingSeconds += took.Seconds()
	c.endTurn(took)
	return nil
}

// endTurn keeps small what would be lost if the run gave up on the next turn,
// however seldom the run itself saves.
func (c *chain) endTurn(took time.Duration) {
	c.changed, c.unsaved = true, c.unsaved+took
	if took > turnGrace/2 || c.unsaved > DefaultCheckpoint {
		c.checkpoint()
	}
}

// checkpoint readies the chain's states and snapshot for the next commit.
func (c *chain) checkpoint() {
	c.progress.Moves = c.sampler.Moves()
	c.recorder.Checkpoint(c.progress, c.sampler.Snapshot())
	c.changed, c.unsaved = false, 0
}
