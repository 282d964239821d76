package query

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/query/internal/bridge"
	"github.com/blocklab-sbm/blocklab/query/internal/labeling"
)

// The bridge's effort is bounded by counts, so that its answer repeats.
const (
	bridgeFitDraws   = 2400
	bridgeDraws      = 3000 // of the posterior, and as many of the proposal
	bridgeLeastDraws = 16
	bridgeComponents = 16
	// bridgeWork is in units of about the time to place one node.
	bridgeWork = 50_000_000
	// A bridge that cannot be reliable gets one part in idleBridgeShare of that.
	idleBridgeShare = 16
	// communityWork is that of scoring one community at every mixing that matters.
	communityWork = 16
)

// bridgeEffort returns how many draws to take on each side of the bridge, and
// how many components the proposal may have.
func (p Posterior) bridgeEffort(d *Diagnostics) (draws, components int) {
	draws = max(bridgeLeastDraws, min(bridgeDraws, d.Draws, bridgeWork/p.logJointWork(d)))
	return draws, max(1, min(bridgeComponents, bridgeWork/(draws*p.Model.Network().Nodes)))
}

func (p Posterior) logJointWork(d *Diagnostics) int {
	net, clusters := p.Model.Network(), int(slices.Max(d.NonEmpty.ChainMeans))
	if p.communities() {
		return net.Nodes + net.EdgeCount()/2 + communityWork*clusters
	}
	return net.Nodes + net.EdgeCount()/4 + 4*clusters*clusters
}

// bridgeSplit says which states a proposal is fitted to, and how many to take from
// each half of the chains to have so many of those, or of the others.
type bridgeSplit struct{ byChain bool }

// splitFor parts the chains' first halves from their second. In a short run those
// resemble each other, which makes the estimate low; so where its chains agree,
// it parts every other chain from the rest.
func splitFor(d *Diagnostics) bridgeSplit {
	return bridgeSplit{!d.Converged && len(d.Chains) > 1 && d.tooShort() == "" && d.disagreement() == ""}
}

func (b bridgeSplit) fits(chain, half int) bool {
	if b.byChain {
		return chain%2 == 0
	}
	return half == 0
}

func (b bridgeSplit) limits(half, states int) (limits [2]int) {
	limits[half] = states
	if b.byChain {
		limits[1-half] = states
	}
	return limits
}

// bridgeEvidence fits a proposal to half of the states and bridges with the rest.
func (p Posterior) bridgeEvidence(d *Diagnostics) (*Evidence, error) {
	net := p.Model.Network()
	draws, components := p.bridgeEffort(d)
	split := splitFor(d)
	var fitted [][]int32
	best := math.Inf(-1)
	err := p.each(byHalf(d.ChainDraws, split.limits(0, sampleSize(bridgeFitDraws, net.Nodes)), func(s *model.State, chain, half int) {
		best = max(best, s.LogJoint)
		if split.fits(chain, half) {
			labels, _ := labeling.Canonical(s.Labels)
			fitted = append(fitted, labels)
		}
	}))
	if err != nil || len(fitted) == 0 {
		return &Evidence{Method: Bridge, LogEvidence: best, StandardError: math.NaN(), Reason: "no states are left to fit a proposal to"}, err
	}
	proposal := bridge.Fit(fitted, p.Model.RowsApart(), components)

	posterior := make([][]float64, len(d.Chains))
	err = p.each(byHalf(d.ChainDraws, split.limits(1, draws), func(s *model.State, chain, half int) {
		if !split.fits(chain, half) {
			posterior[chain] = append(posterior[chain], p.logMarginal(s.Labels, s.LogJoint)-proposal.LogProbability(s.Labels))
		}
	}))
	if err != nil {
		return nil, err
	}
	posterior = slices.DeleteFunc(posterior, func(ratios []float64) bool { return ratios == nil })
	r := bridge.Estimate(posterior, p.proposalRatios(proposal, draws, d))

	// The evidence is a sum that includes every partition seen.
	e := &Evidence{Method: Bridge, LogEvidence: max(r.Log, best), StandardError: math.Hypot(r.StandardError, d.shortfall())}
	if r.Sparse || r.StandardError > reliableError {
		e.Reason = fmt.Sprintf("the overlap between the proposal and the stored states is poor (%.2g of 1)", r.Overlap)
	}
	return e, nil
}

// missedDraws is how many effective draws' worth of the posterior a short run may
// have missed. It was set against the known evidences of four small real networks.
const missedDraws = 12

// shortfall is the error, in nats, from what the chains have yet to visit. No
// bridge sees that. It falls to nothing as they near convergence.
func (d *Diagnostics) shortfall() float64 {
	if !(d.LogJoint.BulkESS < minESS) {
		return 0
	}
	return missedDraws * (1/d.LogJoint.BulkESS - 1.0/minESS)
}

// proposalRatios returns the log of joint over proposal probability for draws
// from the proposal. The run sets the seed, so that different runs' errors are
// independent.
func (p Posterior) proposalRatios(proposal *bridge.Proposal, draws int, d *Diagnostics) []float64 {
	rng := rand.New(rand.NewPCG(math.Float64bits(d.LogJoint.ChainMeans[0]), uint64(d.Draws)))
	labels, ratios := make([]int32, p.Model.Network().Nodes), make([]float64, draws)
	for at := range ratios {
		proposal.Draw(rng, labels)
		ratios[at] = p.Model.LogMarginal(labels) - proposal.LogProbability(labels)
	}
	return ratios
}
