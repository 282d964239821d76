package nested

import (
	"math"

	"github.com/blocklab-sbm/blocklab/engine/internal/wire"
)

// burnIn decides when a chain has got from the optimum to typical states. That can
// take long: those of a sparse network may have half as many clusters again.
//
// Splits add those clusters slowly, each against long odds. So the first sweeps pay a
// bonus for every cluster, which overshoots, and merges then take away the excess.
// Chains so come to their number of clusters from both sides, and several times sooner.
//
// It compares windows of sweeps that double in length, and is complete when neither
// the number of clusters nor the log joint has drifted from one to the next.
type burnIn struct {
	// sweeps and work are those of the burn-in so far.
	sweeps, work int64
	complete     bool
	// The present window and the one before have the moments of the number of clusters,
	// and then those of the log joint.
	window, previous [2]moments
}

// moments follows a mean and a sum of squares about it, by Welford's method.
type moments struct{ count, mean, squares float64 }

func (m *moments) add(x float64) {
	step := x - m.mean
	m.count++
	m.mean += step / m.count
	m.squares += step * (x - m.mean)
}

func (m *moments) driftedFrom(earlier moments) bool {
	return math.Abs(m.mean-earlier.mean) > mostDrift*math.Sqrt(m.squares/m.count)+leastGain
}

// progress is the share that has been made of the longest burn-in, on so many edges.
func (b *burnIn) progress(edges int) float64 {
	mostWork := min(leastBurnInWork+burnInWorkPerEdge*float64(edges), mostBurnInWork)
	return max(float64(b.sweeps)/mostBurnIn, float64(b.work)/mostWork)
}

// bonus is that of the next sweep. The first has none, since it shows what a sweep
// costs, and whether there will be enough of them to undo an overshoot.
func (b *burnIn) bonus(edges, clusters, atOptimum int) float64 {
	if b.sweeps == 0 || float64(clusters) >= mostOvershoot*float64(atOptimum) {
		return 0
	}
	return firstBonus * max(1-b.progress(edges)/bonusShare, 0)
}

// add takes note of a sweep.
func (b *burnIn) add(edges, clusters int, logJoint float64, work int64) {
	b.sweeps, b.work = b.sweeps+1, b.work+work
	b.window[0].add(float64(clusters))
	b.window[1].add(logJoint)
	if b.progress(edges) >= 1 {
		b.complete = true
	}
	if b.sweeps&(b.sweeps-1) != 0 {
		return // A window ends only at a power of 2.
	}
	steady := !b.window[0].driftedFrom(b.previous[0]) && !b.window[1].driftedFrom(b.previous[1])
	if steady && b.sweeps >= leastBurnIn && b.progress(edges) > bonusShare {
		b.complete = true
	}
	b.window, b.previous = [2]moments{}, b.window
}

func (b *burnIn) numbers() (all []*float64) {
	for _, m := range []*moments{&b.window[0], &b.window[1], &b.previous[0], &b.previous[1]} {
		all = append(all, &m.count, &m.mean, &m.squares)
	}
	return all
}

func (b *burnIn) save(w *wire.Writer) {
	w.Int(b.sweeps)
	w.Int(b.work)
	w.Bool(b.complete)
	for _, x := range b.numbers() {
		w.Float(*x)
	}
}

func (b *burnIn) load(r *wire.Reader) {
	b.sweeps, b.work, b.complete = r.Int(), r.Int(), r.Bool()
	for _, x := range b.numbers() {
		*x = r.Float()
	}
}
