package nested

import (
	"math"

	"github.com/blocklab-sbm/blocklab/engine/internal/wire"
)

// burnIn decides when a chain has got from the optimum to typical states. That can
// take long: those of a sparse network may have half as many clusters again.
//
// It compares windows of sweeps that double in length, and is complete when neither
// the number of clusters nor the log joint has drifted from one to the next.
type burnIn struct {
	sweeps, work int64
	complete     bool
	// The windows hold the number of clusters and the log joint.
	window, previous [2]moments
}

const (
	// leastBurnIn sweeps come before the first comparison.
	leastBurnIn = 64
	// A steady drift moves the mean by 2.6 of the later window's standard deviations.
	// One of more than mostDrift is taken for that.
	mostDrift = 0.75
	// After mostBurnIn sweeps a change is a slow random walk, which is better stored.
	// mostBurnInWork is about ten seconds' worth, after which the diagnostics must judge.
	mostBurnIn, mostBurnInWork = 1024, 3e8
)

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

// add takes note of a sweep.
func (b *burnIn) add(clusters int, logJoint float64, work int64) {
	b.sweeps, b.work = b.sweeps+1, b.work+work
	b.window[0].add(float64(clusters))
	b.window[1].add(logJoint)
	if b.sweeps >= mostBurnIn || b.work > mostBurnInWork {
		b.complete = true
	}
	if b.sweeps&(b.sweeps-1) != 0 {
		return
	}
	if b.sweeps >= leastBurnIn && !b.window[0].driftedFrom(b.previous[0]) && !b.window[1].driftedFrom(b.previous[1]) {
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
