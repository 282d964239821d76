package search

import (
	"math"

	"github.com/blocklab-sbm/blocklab/engine/internal/modes"
	"github.com/blocklab-sbm/blocklab/engine/internal/numeric"
	"github.com/blocklab-sbm/blocklab/engine/internal/sweep"
)

// headsNewMode reports whether an optimum is new, and high enough that a wide
// mode around it could matter.
func (s *Search) headsNewMode(m member) bool {
	// The more nodes move in a sweep, the more modes can differ in width.
	margin := modeMargin + math.Sqrt(float64(s.lastMoved))
	return s.work() <= costlySweep && m.score > s.members[0].score-margin && !s.modes.Covers(m.labels)
}

// estimateMode samples the mode that the climber is in, and returns to where it was.
func (c *climber) estimateMode() *modes.Mode {
	defer c.load(c.result().labels)
	c.sweepStochastically(modeBurnIn)
	c.sweeps += modeSweeps
	return modes.Estimate(c.Z, len(c.Clusters), modeSweeps, func() float64 {
		c.sweeper.Sweep(&c.random, sweep.Exact, c.threads)
		return c.LogJoint()
	})
}

// addMembersModes estimates the new modes of the population, best first, until it has
// done so much work.
func (s *Search) addMembersModes(r *numeric.Rand, threads int, work float64) int {
	c := s.climber(0, r.Uint64(), threads)
	for _, m := range s.members {
		if float64(c.sweeps)*s.work() < work && s.headsNewMode(m) {
			c.load(m.labels)
			s.modes.Add(c.estimateMode())
		}
	}
	return c.sweeps
}

// findModes looks for the modes next to those known. They are too close for the
// population to keep apart, yet too far for the chain's small moves.
func (s *Search) findModes(r *numeric.Rand, threads int) int {
	parents := s.members[:1]
	if len(s.modes) > 0 {
		parents = nil
		for _, mode := range s.modes {
			parents = append(parents, member{labels: mode.Centre()})
		}
	}
	found := make([]*modes.Mode, s.offspringPerRound())
	offspring, sweeps := s.runTasks(r, threads, len(found), func(c *climber, n int) {
		s.reproduce(c, parents, modesCrossoverRate)
		c.optimize(2 * offspringSweeps)
		if s.headsNewMode(c.result()) {
			found[n] = c.estimateMode()
		}
	})
	for n, child := range offspring {
		s.offspring++
		if found[n] != nil {
			added := s.modes.Add(found[n])
			if added {
				s.lastGain = s.offspring
			}
		}
		s.admit(child)
	}
	t := int64(s.members[0].clusters())
	stalled := s.offspring-s.lastGain > t*max(t, leastPatience)
	exhausted := s.offspring > modeTriesPerBlock*t*t+modeTries || float64(s.spent)*s.work() > modesBudget
	if stalled || exhausted {
		s.stage = testingWeak
	}
	return sweeps
}
