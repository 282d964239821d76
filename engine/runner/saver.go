package runner

import (
	"context"
	"errors"
	"time"

	"github.com/blocklab-sbm/blocklab/engine/parallel"
	"github.com/blocklab-sbm/blocklab/store"
)

// What may wait in memory, in bytes of compressed states.
const (
	// commitAbove brings a commit forward, however long the checkpoint interval.
	commitAbove = 8 << 20
	// stallAbove stops the chains until a commit has succeeded.
	stallAbove = 64 << 20
)

// How many commits may fail in a row. A busy project is worth waiting for, and
// each try waits 20 s; a full disk only puts more work at risk.
const (
	busyTries  = 30
	faultTries = 3
)

// saver commits a run's checkpoints, in the background where it can, so that
// neither the disk nor another process holds the chains up.
type saver struct {
	commit func(elapsed time.Duration, stop store.Stop) error
	// failed hears of the first failure of a series that is worth another try.
	failed func(error)

	// pending gives the result of the commit under way; it is nil if there is none.
	pending      chan error
	busy, faults int
}

// start begins a commit in the background. None may be under way.
func (s *saver) start(elapsed time.Duration) {
	done := make(chan error, 1)
	s.pending = done
	go func() { done <- parallel.Guard(func() error { return s.commit(elapsed, "") }) }()
}

// poll reports whether no commit is under way. It fails if it is time to give up.
func (s *saver) poll() (idle bool, err error) {
	if s.pending != nil && len(s.pending) == 0 {
		return false, nil
	}
	return true, s.wait()
}

// wait waits for the commit under way, if any.
func (s *saver) wait() error {
	if s.pending == nil {
		return nil
	}
	err := <-s.pending
	s.pending = nil
	return s.judge(err)
}

// judge takes a commit's result, and returns it only if it is time to give up.
func (s *saver) judge(err error) error {
	switch {
	case err == nil:
		s.busy, s.faults = 0, 0
		return nil
	case errors.Is(err, store.ErrDamaged), errors.Is(err, store.ErrNewer), errors.Is(err, store.ErrNotFound):
		return err
	case errors.Is(err, store.ErrBusy):
		s.busy++
	default:
		s.faults++
	}
	if s.busy >= busyTries || s.faults >= faultTries {
		return err
	}
	if s.busy+s.faults == 1 {
		s.failed(err)
	}
	return nil
}

// save commits and waits. It tries again while the project is busy, unless ctx has ended.
func (s *saver) save(ctx context.Context, elapsed time.Duration, stop store.Stop) error {
	_ = s.wait() // the next commit holds all that this one did
	for {
		err := s.commit(elapsed, stop)
		if err != nil && (!errors.Is(err, store.ErrBusy) || ctx.Err() != nil) {
			return err
		}
		if fatal := s.judge(err); fatal != nil || err == nil {
			return fatal
		}
	}
}
