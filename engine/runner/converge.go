package runner

import (
	"errors"
	"time"

	"github.com/blocklab-sbm/blocklab/engine/network"
	"github.com/blocklab-sbm/blocklab/query"
	"github.com/blocklab-sbm/blocklab/store"
)

// The schedule of checks. Passing one leaves probabilities good to only about
// ±0.025, so the first comes as late as a few tenths of a second allow. The work
// of a sweep is counted in edges, with a node as nodeWork of them. Chains beyond
// DefaultChains add to it.
const (
	firstCheckWork   = 8e6
	nodeWork         = 20
	firstCheckSweeps = 10_000
	firstCheckStates = 32
)

func sweepWork(net *network.Network) int64 { return int64(nodeWork*net.Nodes + net.EdgeCount() + 1) }

// screenStates bounds the states that a check reads, and so its time and memory.
const screenStates = 1 << 19

// nextCheck returns the first count of sweeps, from so many on, at which a run
// is judged. Each is half as much again as the one before, so that all checks
// together cost three times the last.
func nextCheck(net *network.Network, s store.Settings, from int64) int64 {
	thin, work := s.Thin, sweepWork(net)*int64(max(s.Chains, DefaultChains))/DefaultChains
	sweeps := min(firstCheckWork/work, firstCheckSweeps)
	states := max(sweeps/thin, firstCheckStates)
	for states*thin < from {
		states += states / 2
	}
	return states * thin
}

// hopelessESS is half of the effective draws that convergence needs.
const hopelessESS = 200

// patience says how soon a stable run may be given up on.
type patience struct {
	// share of the time for sampling must be used. Earlier, the few draws say nothing of the pace.
	share float64
	// kept bounds the KeptPairs. Below it, more sampling still corrects what the run is sure of.
	kept float64
}

// More than DefaultChains each have less of the time. They are run on small networks,
// whose few sure pairs make KeptPairs noisy.
var usualPatience, manyChainsPatience = patience{0.25, 0.95}, patience{0.5, 0.97}

// hopeless reports whether a run is stable, and at its pace would end with under
// hopelessESS in the time that it has for sampling, of which it has used some.
func hopeless(d *query.Diagnostics, used, available time.Duration) bool {
	p := usualPatience
	if len(d.Chains) > DefaultChains {
		p = manyChainsPatience
	}
	if d.Standing != query.Stable || d.KeptPairs < p.kept {
		return false
	}
	share := used.Seconds() / available.Seconds()
	return share >= p.share && d.LogJoint.BulkESS < hopelessESS*share
}

// judge returns the diagnostics of a run's committed states, or nil if it has
// none. A long run is first judged by an even sample of them.
func judge(project *store.Project, run store.Run) (*query.Diagnostics, error) {
	step := run.States()/screenStates + 1
	d, err := diagnose(project, run, step)
	if step > 1 && d != nil && d.Converged {
		return diagnose(project, run, 1)
	}
	return d, err
}

func diagnose(project *store.Project, run store.Run, step int64) (*query.Diagnostics, error) {
	states, err := project.States(run, store.Filter{Thin: step})
	if err != nil {
		return nil, err
	}
	d, err := query.Posterior{States: states}.Diagnostics()
	if errors.Is(err, query.ErrNoStates) {
		return nil, nil
	}
	return d, err
}
