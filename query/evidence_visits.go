package query

import (
	"fmt"
	"math"

	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/query/internal/labeling"
	"github.com/blocklab-sbm/blocklab/query/internal/mcmc"
)

// visitsEvidence uses log P(x) = log P(x, z) − log P(z | x) at the best
// partition z. Counting z on the states that chose it would overstate
// P(z | x), so each half of the chains chooses and the other half counts.
//
// The partition that will be visited most is the one with the highest log
// joint, so no table of visits is needed: only one partition for each half.
func (p Posterior) visitsEvidence(chainDraws []int) (*Evidence, error) {
	// 1. Find the best partition of the chains' first halves, and that of their second halves.
	var tracker labeling.Tracker
	var hash [2]uint64
	var labels [2][]int32
	logJoint := [2]float64{math.Inf(-1), math.Inf(-1)}
	every := [2]int{math.MaxInt, math.MaxInt}
	err := p.each(byHalf(chainDraws, every, func(s *model.State, _, half int) {
		tracker.Follow(s)
		if s.LogJoint > logJoint[half] {
			hash[half], logJoint[half] = tracker.Hash(), s.LogJoint
			labels[half] = append(labels[half][:0], s.Labels...)
		}
	}))
	if err != nil {
		return nil, err
	}

	// 2. Take the log probability of each with the network, whatever else a state holds summed out.
	for half, chosen := range labels {
		if chosen != nil {
			logJoint[half] = p.logMarginal(chosen, logJoint[half])
		}
	}

	// 3. Count each one's visits in the other half. A visit to z has the probability P(x, z) / P(x),
	// and is weighted by exp(best) / P(x, z), so every term has the mean exp(best) / P(x).
	best := max(logJoint[0], logJoint[1])
	terms, sum, visits, draws := make([][]float64, len(chainDraws)), 0.0, 0, 0
	err = p.each(byHalf(chainDraws, every, func(s *model.State, chain, half int) {
		term := 0.0
		tracker.Follow(s)
		if tracker.Hash() == hash[1-half] {
			term = math.Exp(best - logJoint[1-half])
			sum += term
			visits++
		}
		terms[chain] = append(terms[chain], term)
		draws++
	}))
	if visits == 0 || math.IsInf(sum, 0) {
		return &Evidence{
			Method: Visits, LogEvidence: best + math.Log(float64(draws)), StandardError: math.NaN(),
			Reason: "too few visits: the best partition does not recur, so the true value is probably higher",
		}, err
	}
	e := &Evidence{Method: Visits, LogEvidence: best - math.Log(sum/float64(draws)), StandardError: mcmc.LogMeanError(terms)}
	if e.StandardError > reliableError || logJoint[0] != logJoint[1] {
		e.Reason = fmt.Sprintf("too few visits to the best partition (%d in %d states) for a steady estimate", visits, draws)
	}
	return e, err
}
