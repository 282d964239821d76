// Package bridge estimates the normalising constant of a posterior over
// partitions by bridge sampling (Meng and Wong 1996, https://www.jstor.org/stable/24306045),
// against a proposal that is fitted to some of the posterior's draws.
//
// Let p = joint/Z be the posterior, q the proposal, and m = s·p + (1−s)·q their mixture, where s is
// the posterior's share of the effective draws. At the true Z, both sides of
//
//	mean over q of p/m = mean over p of q/m
//
// are the overlap Σ p·q/m. The estimate is the Z at which the two sample means are equal.
package bridge

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/blocklab-sbm/blocklab/query/internal/mcmc"
)

// leastShared is how many draws' worth of overlap the standard error needs.
const leastShared = 10

// Result is an estimate of a log normalising constant.
type Result struct {
	Log, StandardError float64
	// Overlap is 1 where proposal and posterior are equal, 0 where disjoint.
	Overlap float64
	// Sparse means that too few draws lay where both have mass. StandardError
	// then also covers the gap between the estimates from each side alone.
	Sparse bool
}

// Estimate solves the optimal bridge's equation. It takes the log of joint over
// proposal probability for each chain's draws, and for independent draws of the
// proposal, where it may be -Inf.
func Estimate(chains [][]float64, proposed []float64) Result {
	posterior := slices.Concat(chains...)
	effective := float64(len(posterior)) / mcmc.Tau(chains)
	b := bridge{share: effective / (effective + float64(len(proposed)))}

	// 1. Bisect on log Z. As it rises the left side falls and the right side rises, so there is one
	// root, and it lies within a margin of the ratios seen.
	possible := slices.DeleteFunc(slices.Concat(posterior, proposed), func(l float64) bool { return math.IsInf(l, -1) })
	margin := math.Log(float64(len(posterior)+len(proposed))) + 1
	low, high := slices.Min(possible)-margin, slices.Max(possible)+margin
	for range 48 {
		b.log = (low + high) / 2
		if logMean(proposed, b.fromProposal) > logMean(posterior, b.fromPosterior) {
			low = b.log
		} else {
			high = b.log
		}
	}

	r := Result{Log: b.log, Overlap: min(1, math.Exp(logMean(posterior, b.fromPosterior)))}
	// 2. The two means are independent, so their relative errors add in squares.
	r.StandardError = math.Hypot(relativeError(chains, b.fromPosterior), relativeError([][]float64{proposed}, b.fromProposal))
	// 3. With hardly any overlap that error means little. Importance sampling from the proposal
	// tends to fall short of Z, and the harmonic mean to exceed it, so half their gap stands in.
	r.Sparse = r.Overlap*float64(min(len(posterior), len(proposed))) < leastShared
	if r.Sparse {
		below := logMean(proposed, func(l float64) float64 { return l })
		above := -logMean(posterior, func(l float64) float64 { return -l })
		r.StandardError = max(r.StandardError, math.Abs(above-below)/2)
	}
	return r
}

// bridge is the mixture of the proposal and, with weight share, the posterior
// as normalised by exp(log). Its methods return log densities relative to it.
type bridge struct{ share, log float64 }

// fromProposal is the posterior's density, to be averaged over the proposal.
func (b *bridge) fromProposal(ratio float64) float64 { return -logMix(1-b.share, b.log-ratio) }

// fromPosterior is the proposal's density, to be averaged over the posterior.
func (b *bridge) fromPosterior(ratio float64) float64 { return -logMix(b.share, ratio-b.log) }

// logMix returns log(w·exp(x) + 1 − w).
func logMix(w, x float64) float64 {
	if x > 0 {
		return x + math.Log(w+(1-w)*math.Exp(-x))
	}
	return math.Log(w*math.Exp(x) + 1 - w)
}

func mapped(values []float64, f func(float64) float64) []float64 {
	out := make([]float64, len(values))
	for i, v := range values {
		out[i] = f(v)
	}
	return out
}

// logMean returns the log of the mean of exp(term(ratio)).
func logMean(ratios []float64, term func(float64) float64) float64 {
	return floats.LogSumExp(mapped(ratios, term)) - math.Log(float64(len(ratios)))
}

// relativeError is that of the mean of exp(term(ratio)).
func relativeError(chains [][]float64, term func(float64) float64) float64 {
	scale := logMean(slices.Concat(chains...), term)
	terms := make([][]float64, len(chains))
	for c, chain := range chains {
		terms[c] = mapped(chain, func(ratio float64) float64 { return math.Exp(term(ratio) - scale) })
	}
	return mcmc.LogMeanError(terms)
}
