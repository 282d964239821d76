package runner

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/blocklab-sbm/blocklab/store"
)

const (
	// overtime is how long after its limit a run may still begin turns, to bring
	// the chains level and leave a state to query.
	overtime = 750 * time.Millisecond
	// turnGrace is how long a turn may go on once the run is to stop. On a million
	// nodes, or with thousands of clusters, one sweep takes many times as long.
	turnGrace = 750 * time.Millisecond
	// Up to quickSweepWork, all chains together make a sweep in a tenth of a second or less.
	quickSweepWork = 1e6
)

// errOvertime ends the turns of a run that is past its limit and its overtime.
var errOvertime = errors.New("out of time")

// strictLimit returns the time limit that the user set, or 0. The default one is
// not strict, so that a run with no flags always has an answer.
func strictLimit(s store.Settings) time.Duration {
	if s.UntilConverged && s.MaxTime == DefaultMaxTime {
		return 0
	}
	return max(s.Time, s.MaxTime)
}

// deadline is when a job's overtime ends. The zero value never comes.
type deadline struct {
	at  time.Time
	now clock
}

// deadline gives none to an extension by the default time, nor to a resumed run
// that has used its time up, since that wants its last sweep made. Nor does it give up
// on a first state that cannot be far off.
func (j *job) deadline() deadline {
	left := strictLimit(j.run.Settings) - j.run.Elapsed
	if j.limit == 0 || left <= 0 || j.run.Settings.UntilConverged && left == DefaultMaxTime {
		return deadline{}
	}
	lacksState := slices.ContainsFunc(j.seen, func(p store.Progress) bool { return p.Sweeps == 0 })
	if lacksState && sweepWork(j.model.Network())*int64(len(j.chains)) <= quickSweepWork {
		return deadline{}
	}
	return deadline{j.started.Add(left + overtime), j.now}
}

func (d deadline) never() bool { return d.now == nil }

func (d deadline) err() error {
	if !d.never() && d.now().After(d.at) {
		return errOvertime
	}
	return nil
}

// watch waits for turns to end, and gives up on them some time after a signal or
// a deadline.
type watch struct {
	signal         <-chan struct{}
	deadline, over <-chan time.Time
}

func newWatch(ctx context.Context, d deadline) *watch {
	w := &watch{signal: ctx.Done()}
	if !d.never() {
		w.deadline = time.After(d.at.Sub(d.now()))
	}
	return w
}

func (w *watch) await(ended <-chan endedTurn) (turn endedTurn, ok bool) {
	for {
		select {
		case turn := <-ended:
			return turn, true
		case <-w.over:
			return turn, false
		case <-w.signal:
		case <-w.deadline:
		}
		*w = watch{over: time.After(turnGrace)}
	}
}

// endInOvertime saves a run whose chains could not all finish their sweep. It is
// finished if each has a state, and is otherwise left to be taken further.
func (j *job) endInOvertime(ctx context.Context) error {
	if err := j.save(ctx, ""); err != nil {
		return err
	}
	for _, c := range j.claim.Run().Chains {
		if c.Sweeps == 0 {
			return nil
		}
	}
	if !j.run.Settings.UntilConverged {
		return j.save(ctx, store.StopTime)
	}
	if err := j.judge(ctx, j.model); err != nil {
		return err
	}
	return j.save(ctx, store.StopMaxTime)
}
