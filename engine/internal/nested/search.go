package nested

import (
	"math"
	"slices"

	"github.com/blocklab-sbm/blocklab/engine/internal/numeric"
	"github.com/blocklab-sbm/blocklab/engine/internal/wire"
)

// The phases of a search. Snapshots hold these numbers.
const (
	seeding = iota
	agglomerating
	annealing
	// Only a snapshot of release 0.2.0 is in this phase, whose state is then given up.
	restarting
	phases
)

// search looks for the best hierarchy, in rounds that cost a few sweeps at most.
// It has a whole answer after every round.
//
// It finds many small clusters and agglomerates them, after Peixoto (2014),
// doi:10.1103/PhysRevE.89.012804. It then anneals, in cycles that double in length
// while they gain.
type search struct {
	editor    *editor
	state     *State
	target    *Target
	random    *numeric.Rand
	tuning    *tuning
	optimizer *optimizer
	compound  *compound

	// step counts the rounds of the phase.
	phase, step int
	// seeder is nil outside the first phase.
	seeder *seeder
	stage  stage
	cycle  cycle

	best      Hierarchy
	bestJoint float64
}

func newSearch(e *editor, random *numeric.Rand, tuning *tuning) *search {
	o := newOptimizer(e, random, tuning)
	x := &search{
		editor: e, state: e.state, target: e.target, random: random, tuning: tuning,
		optimizer: o, compound: newCompound(o), bestJoint: math.Inf(-1),
	}
	x.record()
	return x
}

// record refits the concentrations, and keeps the state if it is the best yet.
func (x *search) record() (improved bool) {
	x.editor.normalize()
	logJoint := x.editor.refit()
	if logJoint <= x.bestJoint {
		return false
	}
	x.bestJoint = logJoint
	x.state.CopyTo(&x.best)
	return true
}

// returnToBest moves to the best hierarchy, and gives that its best concentrations
// on the whole grid, where refit has only climbed.
func (x *search) returnToBest() {
	x.editor.reset(Hierarchy{Labels: x.best.Labels, Parents: x.best.Parents})
	x.best.Concentrations, x.bestJoint = x.state.concentrations, x.editor.logJoint()
}

// labelsAtBest counts the labels up to the best hierarchy's highest, in use or not.
func (x *search) labelsAtBest() int { return int(slices.Max(x.best.Labels)) + 1 }

// foundClusters reports whether the best hierarchy divides a side.
func (x *search) foundClusters() bool {
	for side := range x.target.sides() {
		if from, to := x.target.span(side); slices.Min(x.best.Labels[from:to]) != slices.Max(x.best.Labels[from:to]) {
			return true
		}
	}
	return false
}

func (x *search) round() {
	x.step++
	switch x.phase {
	case seeding:
		x.seed()
	case agglomerating:
		x.agglomerate()
	case annealing:
		x.anneal()
	case restarting:
		x.editor.reset(x.best)
		x.enter(annealing)
	}
	x.editor.normalize() // A snapshot may follow.
}

func (x *search) enter(phase int) { x.phase, x.step = phase, 0 }

// seed makes one pass of the seeder, and takes its clusters once few nodes move.
func (x *search) seed() {
	nodes := x.target.Nodes
	if x.seeder == nil {
		x.seeder = newSeeder(x.target, identity(nodes))
	}
	if x.tuning.uses(modularityStart) {
		if moved := x.seeder.pass(x.random); x.step < seedPasses && float64(moved) > seedCalm*float64(nodes) {
			return
		}
	}
	x.editor.reset(Hierarchy{Labels: x.seeder.partition(), Concentrations: initialConcentrations})
	x.seeder = nil
	x.enter(agglomerating)
}

// stage is where the agglomeration has got to. Each stage merges and then sweeps.
type stage struct {
	// sweeps counts those made in this stage, the first of which gained firstGain.
	sweeps    int
	firstGain float64
	// forced is set once the merges that gain have run out. Going on past that
	// peak lets weak clusters emerge, where small ones have only fitted noise.
	forced bool
	// falls counts the stages since the best.
	falls int
}

// agglomerate makes one round of a stage, which has one sweep.
func (x *search) agglomerate() {
	// Step 1. A stage begins with merges.
	s := &x.stage
	if s.sweeps == 0 {
		x.halve()
	}

	// Step 2. Move single nodes. After forced merges, go on while that gains much.
	gain := x.optimizer.sweep(0, 0)
	if s.sweeps == 0 {
		s.firstGain = gain
	}
	s.sweeps++
	if s.forced && s.sweeps < stageSweeps && gain > stageCalm*s.firstGain {
		return
	}

	// Step 3. End the stage, and the phase too if it is past its peak. While one
	// cluster is still the best, any later stage might beat that.
	s.sweeps = 0
	s.falls++
	if x.record() {
		s.falls = 0
	}
	pastPeak := s.falls >= fallsToStop && (x.foundClusters() || !x.tuning.uses(forcedMerges))
	if x.state.Groups(0) == x.target.sides() || pastPeak {
		x.editor.reset(x.best)
		x.enter(annealing)
	}
}

// halve merges clusters until half are left, or until the merges that gain run out.
func (x *search) halve() {
	v := &x.state.levels[0]
	for goal := max(v.count()/2, x.target.sides()); v.count() > goal; {
		if refitSize*v.count() < x.target.Nodes || !x.tuning.uses(lateRefit) {
			x.editor.refit()
		}
		made := x.optimizer.mergeBest(0, x.stage.forced && x.tuning.uses(forcedMerges))
		if made == 0 || !x.stage.forced && float64(made) < fewMerges*float64(v.count()) {
			x.stage.forced = true
			return
		}
	}
}

func (x *search) save(w *wire.Writer) {
	for _, n := range x.counters() {
		w.Int(int64(*n))
	}
	w.Bool(x.stage.forced)
	w.Float(x.stage.firstGain)
	w.Float(x.cycle.before)
	w.Float(x.cycle.gain)
	w.Bool(x.seeder != nil)
	if x.seeder != nil {
		w.Labels(x.seeder.labels)
	}
}

func (x *search) load(r *wire.Reader) {
	for _, n := range x.counters() {
		*n = r.Below(math.MaxInt32)
	}
	r.Require(x.phase < phases)
	x.stage.forced, x.stage.firstGain = r.Bool(), r.Float()
	x.cycle.before, x.cycle.gain = r.Float(), r.Float()
	if r.Bool() {
		x.seeder = newSeeder(x.target, r.Labels(x.target.Nodes, x.target.Nodes))
	}
}

func (x *search) counters() []*int {
	return []*int{&x.phase, &x.step, &x.stage.sweeps, &x.stage.falls, &x.cycle.completed, &x.cycle.idle, &x.cycle.doublings}
}
