package engine

import (
	"github.com/blocklab-sbm/blocklab/engine/internal/modes"
	"github.com/blocklab-sbm/blocklab/engine/internal/search"
	"github.com/blocklab-sbm/blocklab/engine/internal/sweep"
	"github.com/blocklab-sbm/blocklab/engine/internal/wire"
	"github.com/blocklab-sbm/blocklab/engine/model"
)

// The fast sampler's moves, by their place in the counts.
const (
	moveSweep = iota
	moveGibbs
	moveSplit
	moveMerge
	moveJump
)

var fastMoves = [...]string{"sweep", "gibbs", "split", "merge", "jump"}

// fast samples unlabelled partitions. Each sweep updates every node given drawn
// block parameters, and then tries the moves that change the number of clusters.
type fast struct {
	*walker
	sweeper *sweep.Sweeper
	// search is nil once the chain has a partition of its own.
	search *search.Search
	modes  modes.Set
	jumper *modes.Jumper
	// centres are the nodes around which local splits are tried.
	centres []int32
	// These say how many of each move a sweep tries.
	gibbsSteps, splitMerges, localSplits, jumps int
}

func newFast(w *walker, start []int32) *fast {
	f := &fast{walker: w, sweeper: sweep.New(w.State)}
	for _, name := range fastMoves {
		w.counts = append(w.counts, model.MoveCount{Name: name})
	}
	if start == nil {
		f.search = search.New(w.Target)
	} else {
		f.startFrom(start, 1)
	}
	return f
}

func (f *fast) startFrom(labels []int32, threads int) {
	f.Reset(labels, threads)
	f.search = nil
	f.tune()
}

// tune shares a sweep's work out among the moves. It runs only in warm-up: a
// schedule that followed the state would bias the chain.
func (f *fast) tune() {
	t := len(f.Clusters) + 1
	steps := gibbsBlocksPerNode * min(f.Nodes, gibbsNodes) / (t * t * f.Ways())
	if f.Layers != nil {
		steps = max(steps, 1) * layeredGibbs
	}
	f.gibbsSteps = min(max(steps, 1), f.Nodes, maxGibbsSteps)
	f.splitMerges = min(max(splitMergeNodes/f.Nodes, 1), maxSplitMerges)
	f.jumper = f.modes.Jumper()
	f.jumps = min(f.jumper.Couplings(), maxJumps)
}

// affordable returns how many sweeps a budget pays for.
func (f *fast) affordable(b budget) int {
	return max(min(int(b.work/sweep.Work(f.Target, len(f.Clusters))), b.most), b.least)
}

func (f *fast) sweep(threads int) {
	f.counts[moveSweep].Proposed += int64(f.Nodes)
	f.counts[moveSweep].Accepted += int64(f.sweeper.Sweep(&f.random, sweep.Exact, threads))
	for range f.gibbsSteps {
		f.count(moveGibbs, f.gibbs(int32(f.random.IntN(f.Nodes))))
	}
	for range f.splitMerges {
		f.splitOrMerge()
	}
	f.tryLocally(f.localSplits)
	for range f.jumps {
		tried, jumped := f.jumper.Jump(f.State, &f.random)
		if tried {
			f.count(moveJump, jumped)
		}
	}
}

// gibbs lets a node choose among the clusters and a new one.
func (f *fast) gibbs(node int32) bool {
	side := f.SideOf(node)
	others := f.Count(side)
	if f.Clusters[f.Z[node]].Size == 1 {
		others--
	}
	return others > 0 && f.reassign(node, f.OpenGain(side, others))
}

func (f *fast) warmUp(threads int) int {
	if f.search != nil {
		return f.search.Round(&f.random, threads)
	}
	f.sweep(threads)
	return 1
}

func (f *fast) settled(sweeps int64) bool {
	if f.search != nil {
		return f.search.Settled()
	}
	return sweeps >= int64(f.affordable(givenBurnIn))
}

func (f *fast) ready(sweeps int64, work float64) bool {
	return f.search != nil && f.search.Ascended() && float64(sweeps)*f.search.SweepWork() >= work
}

func (f *fast) endWarmup(threads int) {
	defer f.resetCounts()
	if f.search == nil {
		f.tune()
		return
	}
	begun := f.search.Begun()
	var start []int32
	start, f.modes = f.search.Finish(&f.random, threads)
	f.startFrom(start, threads)
	if begun {
		f.burnIn(threads)
		f.retune()
		f.tuneLocalSplits(threads)
	}
}

// burnIn takes the chain from an optimum to a typical state.
func (f *fast) burnIn(threads int) {
	sweeps := f.affordable(firmBurnIn)
	if f.jumps > 0 {
		sweeps = f.affordable(multimodalBurnIn)
	}
	f.sweep(threads)
	if f.counts[moveSweep].Accepted > int64(f.Nodes/uncertainNodes) {
		sweeps = max(sweeps, f.affordable(uncertainBurnIn))
	}
	for range sweeps - 1 {
		f.sweep(threads)
	}
}

// retune shifts work to splits and merges where the burn-in accepted many.
func (f *fast) retune() {
	splits, jumps := f.counts[moveSplit], f.counts[moveJump]
	if splits.Proposed < leastSplits || splitsPerSuccess*splits.Accepted <= splits.Proposed {
		return
	}
	f.splitMerges *= 2
	if jumps.Accepted < jumpsPerSplit*splits.Accepted {
		f.jumps = (f.jumps + jumpThinning - 1) / jumpThinning
	}
}

// tuneLocalSplits gives the sweeps local splits if a trial accepts enough of them.
func (f *fast) tuneLocalSplits(threads int) {
	f.centres = f.localCentres()
	splits := min(len(f.centres)/centresPerSplit, maxLocalSplits, splitMergeNodes/f.Nodes)
	if splits == 0 {
		return
	}
	sweeps, accepted := f.affordable(localTrial), 0
	for range sweeps {
		f.sweep(threads)
		f.resetCounts()
		f.tryLocally(localTrialSplits)
		accepted += int(f.counts[moveSplit].Accepted)
	}
	if localSplitsPerSuccess*accepted > sweeps*localTrialSplits {
		f.localSplits = splits
	}
}

func (f *fast) save(w *wire.Writer) {
	f.saveProgress(w)
	w.Bool(f.search != nil)
	if f.search != nil {
		f.search.Save(w)
		return
	}
	f.savePartition(w)
	w.Int(int64(f.gibbsSteps))
	w.Int(int64(f.splitMerges))
	w.Int(int64(f.jumps))
	f.modes.Save(w)
	w.Int(int64(f.localSplits))
}

func (f *fast) load(r *wire.Reader, sampling bool) {
	f.loadProgress(r)
	f.search = nil
	if r.Bool() {
		r.Require(!sampling)
		f.search = search.Load(f.Target, r)
		return
	}
	f.loadPartition(r)
	const implausible = 1 << 10 // far more moves than any tuning gives a sweep
	f.gibbsSteps, f.splitMerges, f.jumps = r.Below(f.Nodes+1), r.Below(implausible), r.Below(implausible)
	f.modes = modes.Load(r, f.Nodes)
	f.jumper = f.modes.Jumper()
	f.jumps = min(f.jumps, f.jumper.Couplings())
	if r.Version >= localSplitsVersion {
		f.localSplits = r.Below(implausible)
	}
	if f.localSplits > 0 {
		f.centres = f.localCentres()
		f.localSplits = min(f.localSplits, len(f.centres))
	}
}
