package model

import (
	"cmp"
	"iter"
	"math"
	"sync/atomic"

	"github.com/blocklab-sbm/blocklab/engine/internal/numeric"
)

// partitionPrior is the part of the prior that depends on the number t of
// non-empty clusters, after Miller and Harrison (2018), doi:10.1080/01621459.2016.1255636:
//
//	V(t) = Σ_{K ≥ t} v(K, t),  v(K, t) = P(K) · K!/(K−t)! · Γ(αK)/Γ(N+αK).
type partitionPrior struct {
	spec      Spec
	nodes     float64
	low, high int // the range of K
	logTotal  float64
	cache     []atomic.Uint64 // the complement of the bits of log V(t); 0 until needed
}

// negligible is the log of a share too small to change a float64.
const negligible = -40

func newPartitionPrior(spec Spec, nodes int) *partitionPrior {
	p := &partitionPrior{spec: spec, nodes: float64(nodes), low: cmp.Or(spec.K, 1), high: cmp.Or(spec.K, spec.MaxK, math.MaxInt32)}
	total := math.Inf(-1)
	for k := p.low; k <= p.high && (!p.halving(k) || p.logK(k) > total+negligible); k++ {
		total = numeric.LogAdd(total, p.logK(k))
	}
	p.logTotal = total
	p.cache = make([]atomic.Uint64, min(nodes, p.high)+1)
	return p
}

// logK returns log P(K) for a K in range.
func (p *partitionPrior) logK(k int) float64 {
	switch p.spec.KPrior {
	case PoissonK:
		return float64(k)*math.Log(p.spec.KRate) - numeric.LogGamma(float64(k+1)) - p.logTotal
	case GeometricK:
		return -float64(k)*math.Ln2 - p.logTotal
	case UniformK:
	}
	return -p.logTotal
}

// halving reports whether P(K) at least halves with each step from k on.
func (p *partitionPrior) halving(k int) bool {
	return p.spec.KPrior == GeometricK || p.spec.KPrior == PoissonK && float64(k) >= 2*p.spec.KRate
}

// logLabelled returns log(P(K) · Γ(αK)/Γ(N+αK)), the share of K in the prior of
// one labelled partition.
func (p *partitionPrior) logLabelled(k int) float64 {
	if k < p.low || k > p.high {
		return math.Inf(-1)
	}
	return p.logK(k) - numeric.LogRising(p.spec.Alpha*float64(k), p.nodes)
}

// terms yields K and log v(K, t) until a bound on the rest is negligible. The
// terms can have two peaks, so a small one alone would prove nothing.
func (p *partitionPrior) terms(t int) iter.Seq2[int, float64] {
	return func(yield func(int, float64) bool) {
		top, alpha, filled := math.Inf(-1), p.spec.Alpha, float64(t)
		for k := max(t, p.low); k <= p.high; k++ {
			rest := -filled*math.Log(alpha) - numeric.LogRising(alpha*float64(k)+filled, p.nodes-filled)
			if p.halving(k) {
				rest += p.logK(k) + math.Ln2
			}
			term := p.logLabelled(k) + numeric.LogRising(float64(k-t+1), filled)
			if rest < top+negligible || !yield(k, term) {
				return
			}
			top = max(top, term)
		}
	}
}

func (p *partitionPrior) logV(t int) float64 {
	if t >= len(p.cache) {
		return math.Inf(-1)
	}
	if bits := p.cache[t].Load(); bits != 0 {
		return math.Float64frombits(^bits)
	}
	total := p.sum(t)
	p.cache[t].Store(^math.Float64bits(total))
	return total
}

func (p *partitionPrior) sum(t int) float64 {
	total := math.Inf(-1)
	for _, term := range p.terms(t) {
		total = numeric.LogAdd(total, term)
	}
	return total
}

func (p *partitionPrior) kGiven(t int) []float64 {
	if t < 1 || t >= len(p.cache) {
		return nil
	}
	var chances []float64
	for k, term := range p.terms(t) {
		chances = append(chances, make([]float64, k+1-len(chances))...)
		chances[k] = numeric.Exp(term - p.logV(t))
	}
	for chances[len(chances)-1] < 1e-17 {
		chances = chances[:len(chances)-1]
	}
	return chances
}
