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
	// Stable chains have stopped drifting and fit about equally well, and their groups
	// repeat from chain to chain and from one half of the run to the other. Their
	// clusters need not.
	Stable Standing = "stable"
	// Unsettled chains are neither.
	Unsettled Standing = "unsettled"
)

// What a stable run must meet.
const (
	// The log joint may differ between two chains by so many of its standard
	// deviations within half a chain, or by such a share of its size.
	maxGapDeviations = 6
	maxGapShare      = 0.01
	// maxStableDistance bounds the CoclusteringDistance.
	maxStableDistance = 0.4
	// The chains hold rival explanations, and do not merely differ in details, if they fall into two
	// sets that are over maxSplitDistance apart, and modeContrast times as far as the nearest two chains.
	maxSplitDistance = 0.3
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

// object makes a Stable run Unsettled, if any of the obstacles is not empty.
func (d *Diagnostics) object(obstacles ...string) {
	for _, obstacle := range obstacles {
		if obstacle != "" {
			d.Standing, d.Obstacles = Unsettled, append(d.Obstacles, obstacle)
		}
	}
}

// obstacles lists what, in their traces, keeps chains that have not converged from
// being stable.
func (d *Diagnostics) obstacles(logJoint *mcmc.Trace) []string {
	obstacles := []string{d.tooShort(), d.driftText()}
	switch {
	case d.tooShort() != "":
		return obstacles
	case len(d.Chains) == 1:
		return append(obstacles, "one chain cannot show that others would agree with it")
	}
	means, _ := logJoint.Means()
	bound := max(rangeGrowth(len(d.Chains))*maxGapDeviations*logJoint.Deviation(), maxGapShare*math.Abs(slices.Max(means)))
	if gap := slices.Max(means) - slices.Min(means); gap > bound {
		obstacles = append(obstacles, fmt.Sprintf("the chains differ in how well they fit (by %.0f nats)", gap))
	}
	return obstacles
}

// disagreement says how several chains differ on which nodes belong together, if they
// differ by more than a stable run's may.
func (m *pairCensus) disagreement() string {
	gaps := m.gaps()
	distances := slices.Concat(gaps.distances...)
	mean := stat.Mean(distances, nil)
	if mean+(gaps.between.distance-mean)/rangeGrowth(len(m.halves)) > maxStableDistance ||
		gaps.widestSplit() > max(maxSplitDistance, modeContrast*slices.Min(distances)) {
		return fmt.Sprintf("the chains agree to only %d%% on which nodes belong together", int(100*(1-gaps.between.distance)))
	}
	if kept := m.kept(); kept < leastKept {
		return fmt.Sprintf("a chain parts %.0f%% of the pairs that all the others keep together", 100*(1-kept))
	}
	return ""
}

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
		return "Stable, but not converged: " + d.stableText() + "."
	case Unsettled:
		return "Not converged, and unsettled: " + strings.Join(d.Obstacles, "; ") + "."
	case Converged:
	}
	return d.Verdict()
}

func (d *Diagnostics) stableText() string {
	if d.Groups == nil {
		return "the chains have stopped drifting, and agree on whom most nodes are with. Trust the clusters that every chain finds; the others are less sure than shown"
	}
	return "the chains have stopped drifting, and their groups repeat. Trust the groups; the fine clusters are less sure than shown"
}

// warnings hold for every answer about the clusters.
func (d *Diagnostics) warnings() []string {
	switch d.Standing {
	case Stable:
		return []string{"the details of this answer may be off. " + d.Gist()}
	case Unsettled:
		return []string{"this answer may be off, and is less sure than shown. " + d.Gist()}
	case Converged:
	}
	return nil
}

// TooFewForCertainty reports whether the chains are too short to show any doubt. A
// chain's first states are nearly one and the same, however many chains there are.
func (d *Diagnostics) TooFewForCertainty() bool { return slices.Min(d.ChainDraws) < certainDraws }
