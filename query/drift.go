package query

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/blocklab-sbm/blocklab/query/internal/mcmc"
)

// A figure drifts if the chains change alike from their first halves to their second.
// Changes are measured in standard deviations within a half. A steady trend gives 3.5
// of them, and a random walk gives about 2 either way, which averages out over chains.
const (
	// A mean change under leastDrift is too small to matter, and one over plainDrift
	// needs no test. Between them, Student's test over the chains decides, at driftLevel.
	leastDrift, plainDrift, driftLevel = 0.5, 2, 0.05
	// Chains that all change by over trendDrift are moving, even if in opposite directions.
	trendDrift = 3
	// Where a figure hardly varies, a change must still be half a cluster or a nat, and
	// these shares of the figure's size.
	leastCountDrift, countDriftShare = 0.5, 0.005
	leastJointDrift, jointDriftShare = 1, 1e-4
	// A drift cannot be told from noise in under driftDraws, or driftChainDraws a chain.
	driftDraws, driftChainDraws = 16, 4
)

// measureDrift sets Drifting and the sizes of the drifts.
func (d *Diagnostics) measureDrift(nonEmpty, logJoint *mcmc.Trace) {
	if d.Draws < driftDraws || slices.Min(d.ChainDraws) < driftChainDraws {
		return
	}
	d.CountDrift, d.JointDrift = drift(nonEmpty, leastCountDrift, countDriftShare), drift(logJoint, leastJointDrift, jointDriftShare)
	d.Drifting = d.CountDrift != 0 || d.JointDrift != 0
}

// drift returns by how much a trace drifts, or 0 if it does not.
func drift(trace *mcmc.Trace, least, share float64) float64 {
	means, halves := trace.Means()
	least = max(least, share*math.Abs(stat.Mean(means, nil)))
	changes, sizes := make([]float64, len(halves)), make([]float64, len(halves))
	for chain, h := range halves {
		changes[chain], sizes[chain] = h[1]-h[0], math.Abs(h[1]-h[0])
	}
	deviation, mean := trace.Deviation(), stat.Mean(changes, nil)
	bound := plainDrift * deviation
	if chains := float64(len(changes)); chains > 1 {
		critical := distuv.StudentsT{Sigma: 1, Nu: chains - 1}.Quantile(1 - driftLevel/2)
		bound = min(bound, critical*stat.StdDev(changes, nil)/math.Sqrt(chains))
	}
	if math.Abs(mean) > max(bound, leastDrift*deviation, least) {
		return mean
	}
	if size := stat.Mean(sizes, nil); size > max(trendDrift*deviation, least) && slices.Min(sizes) > deviation {
		return math.Copysign(size, mean)
	}
	return 0
}

// driftText says what is drifting, if anything is.
func (d *Diagnostics) driftText() string {
	word := func(change float64, up, down string) string {
		if change > 0 {
			return up
		}
		return down
	}
	var moving []string
	if change := d.CountDrift; change != 0 {
		moving = append(moving, fmt.Sprintf("the number of clusters is still %s (by %.0f)", word(change, "rising", "falling"), math.Ceil(math.Abs(change))))
	}
	if change := d.JointDrift; change != 0 {
		moving = append(moving, fmt.Sprintf("the log joint is still %s (by %.0f nats)", word(change, "rising", "falling"), math.Abs(change)))
	}
	if moving == nil {
		return ""
	}
	return "from the first half of the run to the second, " + strings.Join(moving, " and ")
}
