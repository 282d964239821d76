package runner

import (
	"errors"

	"github.com/blocklab-sbm/blocklab/engine/model"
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

// judge returns the diagnostics of a run's committed states, or nil if it has
// none. A long run is first judged by an even sample of them. Without a model the
// groups are left out, which is quicker and says as well whether it has converged.
func judge(project *store.Project, run store.Run, m *model.Model) (*query.Diagnostics, error) {
	step := run.States()/screenStates + 1
	d, err := diagnose(project, run, m, step)
	if step > 1 && d != nil && d.Converged {
		return diagnose(project, run, m, 1)
	}
	return d, err
}

func diagnose(project *store.Project, run store.Run, m *model.Model, step int64) (*query.Diagnostics, error) {
	states, err := project.States(run, store.Filter{Thin: step})
	if err != nil {
		return nil, err
	}
	d, err := query.Posterior{Model: m, States: states}.Diagnostics()
	if errors.Is(err, query.ErrNoStates) {
		return nil, nil
	}
	return d, err
}
