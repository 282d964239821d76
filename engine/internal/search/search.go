// Package search is the fast sampler's warm-up. It need not be reversible, and
// it chooses its effort by counts alone, so that a seed fixes it. Its stages:
//
//  1. An ascent splits and merges clusters until the log joint stops rising. That
//     is enough where the clusters are clear-cut (ascend.go).
//  2. Otherwise restarts show whether the posterior has several modes (restart.go).
//  3. If so, a genetic algorithm with local search runs for an epoch (evolve.go).
//  4. The modes near the best are estimated, for the chain to jump between (modes.go).
//  5. Last comes a test for clusters too weak for any one partition to show (weak.go).
//
// tuning.go holds every number that could have been chosen otherwise.
package search

import (
	"slices"

	"github.com/blocklab-sbm/blocklab/engine/internal/block"
	"github.com/blocklab-sbm/blocklab/engine/internal/modes"
	"github.com/blocklab-sbm/blocklab/engine/internal/numeric"
	"github.com/blocklab-sbm/blocklab/engine/internal/sweep"
	"github.com/blocklab-sbm/blocklab/engine/parallel"
)

// Snapshots hold a stage by its number.
type stage int

const (
	starting stage = iota
	splittingByCluster
	splittingByNode
	forcingSplits
	restarting
	evolving
	findingModes
	testingWeak
	settled // a further round begins another epoch of evolution
)

// Heuristics names parts of the search that can be switched off.
type Heuristics struct{ Evolution, Crossover, FurtherModes bool }

// Search is a warm-up in progress.
type Search struct {
	// Without is zero, except in the benchmark that measures what each heuristic gains.
	Without Heuristics

	target *block.Target
	stage  stage
	// members holds the best partitions so far, the best first.
	members []member
	modes   modes.Set
	// weak, if set, has clusters that only a chain can tell apart, and takes the
	// place of the best member.
	weak []int32
	// During a test for such clusters, latest is where its chain is, and midway where it was
	// after the first half of its sweeps.
	latest, midway []int32
	// lastMoved counts the nodes that a stochastic sweep moved, at the ascent's end.
	lastMoved int
	// progress runs from 0 to 1 over an epoch of evolution, and the niche radius
	// narrows with it.
	progress, radius float64
	// Within a stage, spent counts the sweeps, offspring the partitions made, and
	// lastGain their number when one last brought a new mode. The test for weak
	// clusters counts the sweeps of its trial in offspring.
	spent, offspring, lastGain int64

	climbers []*climber
	units    []float64
}

// member is a local optimum, its clusters numbered without gaps.
type member struct {
	labels []int32
	score  float64
}

func (m member) clusters() int { return int(slices.Max(m.labels) + 1) }

// New returns a search that has not begun.
func New(t *block.Target) *Search { return &Search{target: t} }

// Begun reports whether there has been a round.
func (s *Search) Begun() bool { return s.stage != starting }

// Settled reports whether more rounds are unlikely to pay.
func (s *Search) Settled() bool { return s.stage == settled }

// Best returns the partition of the highest log joint so far. There must have
// been a round.
func (s *Search) Best() (labels []int32, logJoint float64) {
	return s.members[0].labels, s.members[0].score
}

// Ascended reports whether the first ascent has ended.
func (s *Search) Ascended() bool { return s.stage > forcingSplits }

// ClearCut reports, just after a round, whether the best partition's clusters hold
// their nodes firmly and are far from merging, so that little can hide in them.
func (s *Search) ClearCut() bool {
	if s.Ascended() {
		return s.Settled()
	}
	return !s.doubtful(s.climbers[0])
}

// Round does the next piece of work and returns its cost in sweeps.
func (s *Search) Round(r *numeric.Rand, threads int) (sweeps int) {
	was := s.stage
	switch s.stage {
	case starting:
		sweeps = s.start(s.climber(0, r.Uint64(), threads))
	case splittingByCluster, splittingByNode, forcingSplits:
		sweeps = s.ascend(s.climber(0, r.Uint64(), threads))
	case restarting:
		sweeps = s.compareRestarts(r, threads)
	case findingModes:
		sweeps = s.findModes(r, threads)
	case testingWeak:
		sweeps = s.testWeak(s.climber(0, r.Uint64(), threads))
	case evolving:
		sweeps = s.evolve(r, threads)
	case settled:
		s.stage = evolving
	}
	s.spent += int64(sweeps)
	if s.stage != was {
		s.spent, s.offspring, s.lastGain = 0, 0, 0
	}
	return sweeps
}

// work returns the cost of a sweep near the best partition.
func (s *Search) work() float64 { return sweep.Work(s.target, s.members[0].clusters()) }

// SweepWork is the cost of a sweep, in about nanoseconds. There must have been a round.
func (s *Search) SweepWork() float64 { return s.work() }

// climber readies a worker's climber for a task with its own random numbers.
func (s *Search) climber(worker int, seed uint64, threads int) *climber {
	s.addClimbers(worker + 1)
	c := s.climbers[worker]
	c.random, c.threads, c.sweeps, c.lastMoved = numeric.NewRand(seed, 0), threads, 0, 0
	return c
}

func (s *Search) addClimbers(workers int) {
	if s.units == nil {
		s.units = linkUnits(s.target)
	}
	for len(s.climbers) < workers {
		state := block.Blank(s.target)
		s.climbers = append(s.climbers, &climber{State: state, sweeper: sweep.New(state), units: s.units})
	}
}

// runTasks runs a task on each of so many climbers and returns where they ended,
// and their sweeps. Which thread ran which task makes no difference.
func (s *Search) runTasks(r *numeric.Rand, threads, size int, task func(c *climber, n int)) (offspring []member, sweeps int) {
	offspring, costs, key := make([]member, size), make([]int, size), r.Uint64()
	workers := min(threads, size)
	s.addClimbers(workers)
	parallel.For(workers, size, func(worker, n int) {
		c := s.climber(worker, numeric.Hash(key, uint64(n)), threads/workers)
		task(c, n)
		offspring[n], costs[n] = c.result(), c.sweeps
	})
	for _, cost := range costs {
		sweeps += cost
	}
	return offspring, sweeps
}

// offspringPerRound keeps a round short, so that it can be interrupted.
func (s *Search) offspringPerRound() int {
	return int(max(min(offspringWork/s.work(), maxOffspring), 1))
}

// Finish returns the partition to start from, and the modes to jump between.
func (s *Search) Finish(r *numeric.Rand, threads int) ([]int32, modes.Set) {
	if len(s.members) == 0 {
		return RandomLabels(s.target, r, min(2, s.target.MaxClusters)), nil
	}
	multimodal := len(s.modes) > 0 || len(s.members) > 1 && s.headsNewMode(s.members[1])
	if s.weak == nil && multimodal {
		s.addMembersModes(r, threads, finishWork)
		return s.modes[0].Centre(), s.modes
	}
	return s.current(), nil
}

// RandomLabels returns labels that put each side's nodes into so many clusters at
// random.
func RandomLabels(t *block.Target, r *numeric.Rand, clusters int) []int32 {
	labels := make([]int32, t.Nodes)
	first := 0
	for side := range t.Sides() {
		from, to := t.Span(side)
		count := min(clusters, to-from)
		for i := from; i < to; i++ {
			labels[i] = int32(first + r.IntN(count))
		}
		first += count
	}
	return labels
}
