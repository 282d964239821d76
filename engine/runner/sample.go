package runner

import (
	"cmp"
	"context"
	"math"
	"time"

	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/store"
)

const (
	// turnLength is long enough to hide the cost of handing over a thread, and
	// short enough that a signal is answered at once.
	turnLength = 15 * time.Millisecond
	// legLength bounds a leg, and with it how far apart the chains get.
	legLength = time.Second
	// legGrowth bounds a leg by the one before, on whose pace it relies.
	legGrowth = 8
)

// pace turns time into sweeps, so that no chain need read the clock.
type pace struct {
	// The last leg took every chain so many sweeps on, in so much time.
	sweeps int64
	took   time.Duration
}

// within returns how many sweeps every chain can make in a time, at least one.
func (p pace) within(d time.Duration) int64 {
	fit := float64(p.sweeps) * float64(d) / float64(max(p.took, 1))
	return max(1, int64(min(fit, float64(legGrowth*p.sweeps))))
}

// timeFor returns how long every chain takes over so many sweeps, or 0 before the
// first leg.
func (p pace) timeFor(sweeps float64) time.Duration {
	if p.sweeps == 0 {
		return 0
	}
	return time.Duration(min(sweeps*float64(p.took)/float64(p.sweeps), float64(maxTime)))
}

// sample sweeps until the run's goal is met, and says which that was.
func (j *job) sample(ctx context.Context) (store.Stop, error) {
	switch {
	case j.limit == 0:
		return stopped(store.StopSweeps, j.advance(ctx, math.MaxInt64, false))
	case !j.run.Settings.UntilConverged:
		j.horizon = j.limit
		return stopped(store.StopTime, j.advanceInTime(ctx, math.MaxInt64))
	}
	return j.sampleUntilConverged(ctx)
}

// sampleUntilConverged judges the run at each check, and when its patience or its time ends.
func (j *job) sampleUntilConverged(ctx context.Context) (store.Stop, error) {
	warm := j.elapsed()
	for from := j.furthest(); ; {
		j.horizon = j.limit
		if j.elapsed() < j.patience {
			j.horizon = j.patience
		}
		check := nextCheck(j.model.Network(), j.run.Settings, from)
		if err := j.advanceInTime(ctx, check); err != nil {
			return "", err
		}
		reached := j.slowest() >= check
		if reached {
			from = check + 1
		} else if j.horizon < j.limit {
			j.patience = min(j.patience, j.elapsed())
		}
		if j.horizon == j.limit && !reached || j.elapsed() >= j.limit {
			return j.endInTime(ctx, reached)
		}
		if err := j.judge(ctx, nil); err != nil {
			return "", err
		}
		if reached && j.diagnostics.Converged {
			return store.StopConverged, nil
		}
		if stop, err := j.stopEarly(ctx, j.elapsed()-warm); stop != "" || err != nil {
			return stop, err
		}
	}
}

// endInTime gives the last judgement on a run that has used its time, and may just
// have reached a check.
func (j *job) endInTime(ctx context.Context, atCheck bool) (store.Stop, error) {
	err := j.judge(ctx, j.model)
	if err == nil && atCheck && j.diagnostics.Converged {
		return store.StopConverged, nil
	}
	return stopped(store.StopMaxTime, err)
}

func stopped(stop store.Stop, err error) (store.Stop, error) {
	if err != nil {
		return "", err
	}
	return stop, nil
}

// judge saves the run and sets its diagnostics, which need the model for a verdict.
func (j *job) judge(ctx context.Context, m *model.Model) error {
	err := j.save(ctx, "")
	if err == nil {
		j.diagnostics, err = judge(j.project, j.claim.Run(), m)
	}
	return err
}

// advanceInTime takes the chains to a level of sweeps or, when time runs out, to
// one that all share and that leaves a state to query.
func (j *job) advanceInTime(ctx context.Context, level int64) error {
	if err := j.advance(ctx, level, true); err != nil {
		return err
	}
	return j.advance(ctx, max(commonLevel(&j.run), 1), false)
}

// advance takes the chains, in legs, to a level of sweeps or their own targets.
func (j *job) advance(ctx context.Context, level int64, timed bool) error {
	for j.slowest() < level {
		if err := j.saveIfDue(ctx); err != nil {
			return err
		}
		length := min(legLength, j.untilDue())
		if left := j.horizon - j.elapsed(); timed && (left <= 0 || j.pace.timeFor(1) > left+overtime/2) {
			break
		} else if timed {
			length = min(length, left/2) // so that a leg at half the pace still ends in time
		}
		if err := j.leg(ctx, min(level, j.slowest()+j.pace.within(length))); err != nil {
			return err
		}
	}
	return nil
}

// leg takes every chain up to a level, the one that lags most first.
func (j *job) leg(ctx context.Context, level int64) error {
	start, from := j.now(), j.slowest()
	last := func(c *chain) int64 { return min(level, cmp.Or(c.target, level)) }
	// A chain has a thread for only its share of a leg.
	turn := j.pace.within(turnLength * time.Duration(len(j.chains)) / time.Duration(min(j.threads, len(j.chains))))
	err := turns{
		wanted:   func(c *chain) bool { return c.progress.Sweeps < last(c) },
		served:   func(c *chain) float64 { return float64(c.progress.Sweeps) },
		take:     func(c *chain, threads int) error { return c.sample(min(last(c), c.progress.Sweeps+turn), threads) },
		after:    j.observe,
		deadline: j.deadline(),
	}.run(ctx, j.chains, j.threads)
	j.pace = pace{level - from, j.now.since(start)}
	return err
}

// slowest returns the fewest sweeps of any chain that is short of its target.
func (j *job) slowest() int64 {
	fewest := int64(math.MaxInt64)
	for _, c := range j.chains {
		if c.target == 0 || c.progress.Sweeps < c.target {
			fewest = min(fewest, c.progress.Sweeps)
		}
	}
	return fewest
}

// furthest returns the most sweeps that the project held of any chain.
func (j *job) furthest() (most int64) {
	for _, c := range j.chains {
		most = max(most, c.stored)
	}
	return most
}
