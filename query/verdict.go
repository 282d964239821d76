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

// Standing is the verdict on a run in one word.
type Standing string

// The standings.
const (
	// Converged chains describe the posterior in detail.
	Converged Standing = "converged"
	// Stable chains have stopped improving, fit about equally well and agree on
	// the structure, though not on every detail.
	Stable Standing = "stable"
	// Unsettled chains are neither.
	Unsettled Standing = "unsettled"
)

// What a stable run must meet.
const (
	// The log joint may rise from the chains' first halves to their second, and
	// differ between two chains, by so many of its standard deviations within a
	// half, or by such a share of its size.
	maxRiseDeviations = 1
	maxRiseShare      = 0.001
	maxGapDeviations  = 6
	maxGapShare       = 0.01
	// maxStableDistance bounds the CoclusteringDistance.
	maxStableDistance = 0.4
	// Two groups of chains are camps, with rival explanations and no cloud of details,
	// if maxCampDistance parts them and two chains are modeContrast times nearer.
	maxCampDistance = 0.3
	// leastKept bounds the KeptPairs.
	leastKept = 0.9
	// The bounds on the largest gap and distance are for usualChains.
	usualChains = 4
)

// rangeGrowth is how much wider the range of so many normal draws is than that of
// usualChains, by Blom's approximation. More chains must not make a verdict worse
// by their number alone.
func rangeGrowth(chains int) float64 {
	largest := func(n int) float64 { return distuv.UnitNormal.Quantile((float64(n) - 0.375) / (float64(n) + 0.25)) }
	return largest(max(chains, usualChains)) / largest(usualChains)
}

// obstacles lists what keeps chains that have not converged from being stable.
func (d *Diagnostics) obstacles(logJoint *mcmc.Trace, gaps mateGaps) []string {
	if short := d.tooShort(); short != "" {
		return []string{short}
	}
	if len(d.Chains) == 1 {
		return []string{"one chain cannot show that others would agree with it"}
	}
	var obstacles []string
	means, halves := logJoint.Means()
	rise, size, deviation := 0.0, math.Abs(slices.Max(means)), logJoint.Deviation()
	for _, h := range halves {
		rise += (h[1] - h[0]) / float64(len(halves))
	}
	if rise > max(maxRiseDeviations*deviation, maxRiseShare*size) {
		obstacles = append(obstacles, fmt.Sprintf("the fit is still improving (by %.0f nats from the first half of the run to the second)", rise))
	}
	growth := rangeGrowth(len(d.Chains))
	if gap := slices.Max(means) - slices.Min(means); gap > max(growth*maxGapDeviations*deviation, maxGapShare*size) {
		obstacles = append(obstacles, fmt.Sprintf("the chains differ in how well they fit (by %.0f nats)", gap))
	}
	distances := slices.Concat(gaps.distances...)
	mean := stat.Mean(distances, nil)
	switch {
	case mean+(d.CoclusteringDistance-mean)/growth > maxStableDistance,
		gaps.widestLink() > max(maxCampDistance, modeContrast*slices.Min(distances)):
		obstacles = append(obstacles, fmt.Sprintf("the chains agree to only %d%% on which nodes belong together", d.agreement()))
	case d.KeptPairs < leastKept:
		obstacles = append(obstacles, fmt.Sprintf("a chain parts %.0f%% of the pairs that all the others keep together", 100*(1-d.KeptPairs)))
	}
	return obstacles
}

// agreement is the percentage of co-clustering on which any two chains agree.
func (d *Diagnostics) agreement() int { return int(100 * (1 - d.CoclusteringDistance)) }

// Verdict puts the diagnostics into a sentence or two, with the Reasons.
func (d *Diagnostics) Verdict() string {
	reasons := strings.Join(d.Reasons, "; ")
	switch {
	case d.Standing == Stable:
		return "Stable, but not converged: " + reasons + "."
	case d.Stuck:
		return "Not converged: " + reasons + ". The chains sit in different modes: use a longer --warmup."
	case !d.Converged:
		return "Not converged: " + reasons + ". The run needs more sweeps."
	case d.LogJoint.Constant:
		return fmt.Sprintf("Converged: %s agree, and all %d draws fit equally well.", d.sides(), d.Draws)
	case math.IsNaN(d.LogJoint.BulkESS):
		return fmt.Sprintf("Converged: %s agree, and nearly all %d draws fit equally well.", d.sides(), d.Draws)
	}
	return fmt.Sprintf("Converged: %s agree (R-hat %.3f, %d effective draws).", d.sides(), d.LogJoint.RHat, int(d.LogJoint.BulkESS))
}

// Gist words the Standing for a reader who need not know R-hat. It gives no advice.
func (d *Diagnostics) Gist() string {
	switch d.Standing {
	case Stable:
		return fmt.Sprintf("Stable, but not converged: the chains have stopped improving, fit about equally well and agree to %d%% "+
			"on which nodes belong together. Trust the broad structure, not every detail.", d.agreement())
	case Unsettled:
		return "Not converged, and unsettled: " + strings.Join(d.Obstacles, "; ") + "."
	case Converged:
	}
	return d.Verdict()
}

// warnings hold for every answer from the states.
func (d *Diagnostics) warnings() []string {
	switch d.Standing {
	case Stable:
		return []string{"the details of this answer may be off. " + d.Gist()}
	case Unsettled:
		return []string{"this answer may be off. " + d.Gist()}
	case Converged:
	}
	return nil
}
