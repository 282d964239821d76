package query

import (
	"fmt"
	"math"
	"slices"

	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/query/internal/mcmc"
)

// What a converged run must meet.
const (
	maxRHat = 1.01
	minESS  = 400
	// A constant trace has no effective size, so it is judged by its length.
	minDraws      = 100
	minChainDraws = 6
	// R-hat overreacts to a cluster count that almost never changes.
	rareExcursion = 0.02
	// A small mean distance can hide a few nodes that the chains place
	// differently throughout, so the share of disputed pairs is bounded too.
	maxDistance = 0.05
	maxDisputed = 0.01
)

// Chains are in different modes if they differ by modeContrast times as much
// as their own halves do, and by more than a trifle.
const (
	modeContrast    = 4
	modeLogJointGap = 2 // nats
	modeCountGap    = 0.5
	modeChainDraws  = 10
)

// Diagnostics says whether the chains can be trusted to describe the posterior.
type Diagnostics struct {
	// Converged holds when the log joint has a split R-hat under 1.01 and 400
	// effective draws, or is constant and equal in all chains, and the chains
	// agree on the number of clusters and on which nodes share one. A single
	// chain is judged by its halves.
	Converged bool
	// Stuck means that each chain has settled, but in different modes. A longer
	// warm-up is then likelier to help than more sweeps.
	Stuck bool
	// Reasons say in plain words why Converged is false.
	Reasons []string
	// Standing is Converged exactly when Converged holds. Obstacles say why it is
	// Unsettled, and not Stable.
	Standing  Standing
	Obstacles []string
	// Drifting means that the number of clusters or the log joint is still moving,
	// either way. CountDrift and JointDrift are the mean changes from the chains' first
	// halves to their second, and 0 for a figure that is not moving.
	Drifting               bool
	CountDrift, JointDrift float64
	// Groups is the grouping that the verdict on a run short of convergence goes by. It may
	// be nil where the traces alone decide the verdict, and is nil without a Model.
	Groups *GroupCount

	// Draws counts all states; ChainDraws, those of each of Chains.
	Draws      int
	Chains     []int
	ChainDraws []int

	LogJoint, NonEmpty Mixing
	// CommonestCount is the likeliest number of non-empty clusters, the smallest of equals.
	CommonestCount int
	// K counts empty clusters too. It is nil unless the sampler stores one.
	K *Mixing

	// CoclusteringDistance is the largest mean absolute difference between two
	// chains' probabilities that a node shares a cluster with another, from 0 to 1. The two are
	// drawn from one cluster of some state. DisputedPairs is the largest share of such
	// pairs on which two chains differ by more than a half.
	CoclusteringDistance, DisputedPairs float64
	// KeptPairs takes the pairs that all chains but one put together with a
	// probability over 0.95, and is their mean probability in that one, on average
	// over the chains. It is NaN if there are none.
	KeptPairs float64
}

// Mixing describes one quantity's trace as R's posterior package does, with
// each chain cut to the length of the shortest. An undefined figure is NaN, as
// all are for a constant trace; RHat is +Inf for constant chains that differ.
type Mixing struct {
	// RHat is the rank-normalised split R-hat.
	RHat             float64
	BulkESS, TailESS float64
	// Tau is the integrated autocorrelation time, in stored states.
	Tau float64
	// ChainMeans are over whole chains.
	ChainMeans []float64
	// Constant means that all draws of all chains are equal.
	Constant bool
}

// Diagnostics judges the chains. It reads the states twice, and keeps a few numbers
// for each. Short of convergence it goes on to their groups; without a Model it
// judges the clusters in their place.
func (p Posterior) Diagnostics() (*Diagnostics, error) {
	p = p.stored()
	if p.Model != nil {
		c, err := p.census()
		if err != nil {
			return nil, err
		}
		return c.diagnostics, nil
	}
	var j judge
	if err := p.each(j.see); err != nil {
		return nil, err
	}
	if err := p.each(j.review()); err != nil {
		return nil, err
	}
	d := j.conclude()
	if d.Standing == Stable {
		d.object(j.pairCensus.disagreement())
	}
	return d, nil
}

// judge makes the diagnostics from two readings of the states, which other work
// can share.
type judge struct {
	Diagnostics
	logJoint, nonEmpty, k mcmc.Trace
	picker                pairPicker
	pairCensus            *pairCensus
}

// see must see every state of the first reading.
func (j *judge) see(s *model.State) {
	if s.Fresh {
		j.Chains, j.ChainDraws = append(j.Chains, s.Chain), append(j.ChainDraws, 0)
	}
	j.Draws++
	j.ChainDraws[len(j.Chains)-1]++
	j.logJoint.Add(s.LogJoint, s.Fresh)
	j.nonEmpty.Add(float64(s.NonEmpty), s.Fresh)
	if s.K > 0 {
		j.k.Add(float64(s.K), s.Fresh)
	}
	j.picker.see(s)
}

// review returns the visitor of the second reading.
func (j *judge) review() func(*model.State) {
	j.pairCensus = newPairCensus(j.picker.pairs(), len(j.Chains))
	limit := pairDraws * len(j.Chains)
	return byHalf(j.ChainDraws, [2]int{limit, limit}, j.pairCensus.count)
}

// conclude gives all but the last step of the verdict: whether what a Stable run
// shows does repeat.
func (j *judge) conclude() *Diagnostics {
	d, gaps := new(j.Diagnostics), j.pairCensus.gaps()
	d.CoclusteringDistance, d.DisputedPairs = gaps.between.distance, gaps.between.disputed
	d.LogJoint, d.NonEmpty = measureMixing(&j.logJoint), measureMixing(&j.nonEmpty)
	if stored := measureMixing(&j.k); stored.ChainMeans != nil {
		d.K = &stored
	}
	d.CommonestCount = int(j.nonEmpty.Mode())
	d.Reasons = d.objections(j.nonEmpty.Excursions() <= rareExcursion)
	d.Converged = len(d.Reasons) == 0
	d.Stuck = !d.Converged && len(d.Chains) > 1 && slices.Min(d.ChainDraws) >= modeChainDraws &&
		(settledApart(&j.logJoint, modeLogJointGap) || settledApart(&j.nonEmpty, modeCountGap) || gaps.settledApart())
	d.Standing, d.KeptPairs = Converged, j.pairCensus.kept()
	if !d.Converged {
		d.measureDrift(&j.nonEmpty, &j.logJoint)
		d.Standing = Stable
		d.object(d.obstacles(&j.logJoint)...)
	}
	return d
}

func measureMixing(trace *mcmc.Trace) Mixing {
	s := trace.Summarize()
	means, _ := trace.Means()
	return Mixing{RHat: s.RHat, BulkESS: s.BulkESS, TailESS: s.TailESS, Tau: s.Tau, ChainMeans: means, Constant: trace.Constant()}
}

// tooShort says why the chains are too short to judge, if they are.
func (d *Diagnostics) tooShort() string {
	shortest := slices.Min(d.ChainDraws)
	if needed := drawsToJudge(len(d.Chains)); shortest < needed {
		return fmt.Sprintf("there are too few draws to judge: a chain has %d and needs at least %d", shortest, needed)
	}
	return ""
}

// LengthNeeded returns how many times as long the chains would have to be to converge,
// if they went on mixing as they have. It is 1 once they have converged.
func (d *Diagnostics) LengthNeeded() float64 {
	if d.Converged {
		return 1
	}
	needed := float64(minDraws) / float64(d.Draws)
	// The excess of R-hat falls as the length, and a distance between chains as its root.
	for _, ratio := range []float64{
		minESS / d.LogJoint.BulkESS, (d.LogJoint.RHat - 1) / (maxRHat - 1), d.DisputedPairs / maxDisputed,
		d.CoclusteringDistance * d.CoclusteringDistance / (maxDistance * maxDistance), (d.NonEmpty.RHat - 1) / (maxRHat - 1),
	} {
		if ratio > needed { // an undefined figure asks for nothing
			needed = ratio
		}
	}
	return needed
}

// DrawsForCertainty returns how many states each of so many chains needs, for a verdict
// and to show how certain the clusters are.
func DrawsForCertainty(chains int) int { return max(drawsToJudge(chains), certainDraws) }

func drawsToJudge(chains int) int { return max(minChainDraws, (minDraws+chains-1)/chains) }

// sides names what the diagnostics hold against each other.
func (d *Diagnostics) sides() string {
	if len(d.Chains) == 1 {
		return "the chain's two halves"
	}
	return "the chains"
}

// objections lists the criteria that fail. An undefined figure belongs to a
// constant trace or to a short one, and fails none.
func (d *Diagnostics) objections(steadyCount bool) []string {
	var reasons []string
	if short := d.tooShort(); short != "" {
		reasons = append(reasons, short)
	}
	if slices.Min(d.ChainDraws) < minChainDraws {
		return reasons
	}
	if d.LogJoint.RHat >= maxRHat {
		reasons = append(reasons, fmt.Sprintf("%s differ in how well they fit (log joint %s)", d.sides(), d.LogJoint.rHatText()))
	}
	if d.LogJoint.BulkESS < minESS {
		reasons = append(reasons, fmt.Sprintf("the draws are worth only %d independent ones, of the %d needed", int(d.LogJoint.BulkESS), minESS))
	}
	if d.NonEmpty.RHat >= maxRHat && !steadyCount {
		reasons = append(reasons, fmt.Sprintf("%s differ on the number of clusters (%s)", d.sides(), d.NonEmpty.rHatText()))
	}
	switch {
	case d.CoclusteringDistance > maxDistance:
		reasons = append(reasons, fmt.Sprintf("%s differ on which nodes belong together (distance %.3f, above %v)",
			d.sides(), d.CoclusteringDistance, maxDistance))
	case d.DisputedPairs > maxDisputed:
		reasons = append(reasons, fmt.Sprintf("%s put some nodes in different clusters (%.1f%% of pairs disputed, above %v%%)",
			d.sides(), 100*d.DisputedPairs, 100*maxDisputed))
	}
	return reasons
}

func (m Mixing) rHatText() string {
	if math.IsInf(m.RHat, 1) {
		return "constant in each, but not equal"
	}
	return fmt.Sprintf("R-hat %.3f, not under %v", m.RHat, maxRHat)
}

// settledApart reports whether the chains' means differ by more than least,
// and by far more than the means of a chain's own halves.
func settledApart(trace *mcmc.Trace, least float64) bool {
	means, halves := trace.Means()
	drift := 0.0
	for _, h := range halves {
		drift += (h[0] - h[1]) * (h[0] - h[1]) / float64(len(halves))
	}
	return slices.Max(means)-slices.Min(means) > max(least, modeContrast*math.Sqrt(drift))
}
