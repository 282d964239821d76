package runner

import (
	"cmp"
	"time"

	"github.com/blocklab-sbm/blocklab/engine/option"
	"github.com/blocklab-sbm/blocklab/store"
)

// Goal says how much further a run is to go. At most one field is set; the zero
// Goal is to go on until converged, for at most DefaultMaxTime. A new run with
// that limit stops sooner if it is not on course to converge within it.
type Goal struct {
	// Sweeps is so many more sweeps for each chain.
	Sweeps int64
	// Time is so much more time.
	Time time.Duration
	// MaxTime is until converged, for at most so much more time.
	MaxTime time.Duration
}

// Validate says why the goal has no meaning, if it has none.
func (g Goal) Validate() error {
	switch {
	case g.Sweeps < 0 || g.Sweeps > maxSweeps:
		return option.Errorf("{Goal.Sweeps} is %d; give a number from 1 to %g", g.Sweeps, maxSweeps)
	case min(g.Time, g.MaxTime) < 0 || max(g.Time, g.MaxTime) > maxTime:
		return option.Errorf("{Goal.Time} and {Goal.MaxTime} must be above 0 and under ten years")
	case g.Sweeps > 0 && g.Time > 0:
		return option.Errorf("{Goal.Sweeps} and {Goal.Time} each say when to stop; give one of them")
	case g.MaxTime > 0 && (g.Sweeps > 0 || g.Time > 0):
		return option.Errorf("{Goal.MaxTime} bounds a run that stops when converged; give it without {Goal.Sweeps} and {Goal.Time}")
	}
	return nil
}

// set makes the goal that of a run which has already taken so long.
func (g Goal) set(s *store.Settings, elapsed time.Duration) {
	s.Sweeps, s.Time, s.UntilConverged, s.MaxTime = 0, 0, false, 0
	switch {
	case g.Sweeps > 0:
		s.Sweeps = g.Sweeps
	case g.Time > 0:
		s.Time = elapsed + g.Time
	default:
		s.UntilConverged, s.MaxTime = true, elapsed+cmp.Or(g.MaxTime, DefaultMaxTime)
	}
}

// extend adds the goal to a run. Sweeps count from where the run was to end, so
// that the result does not depend on where an interruption fell.
func (g Goal) extend(r *store.Run) {
	g.set(&r.Settings, r.Elapsed)
	level := commonLevel(r)
	for i := range r.Chains {
		c := &r.Chains[i]
		if g.Sweeps == 0 {
			c.Target = 0
			continue
		}
		c.Target = max(c.Target, reached(r, *c), level) + g.Sweeps
		r.Settings.Sweeps = max(r.Settings.Sweeps, c.Target)
	}
}

// reached returns the sweeps that a chain has made. A salvaged chain has states
// ahead of its snapshot, which it makes again.
func reached(r *store.Run, c store.Chain) int64 { return max(c.Sweeps, c.States*r.Settings.Thin) }

// commonLevel returns the sweeps that every chain owes, because another has
// made them. Chains from separate jobs owe each other nothing.
func commonLevel(r *store.Run) (level int64) {
	if len(r.Merged) > 0 {
		return 0
	}
	for _, c := range r.Chains {
		level = max(level, reached(r, c))
	}
	return level
}
