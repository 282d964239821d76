package model

import (
	"cmp"
	"fmt"
	"math"

	"github.com/blocklab-sbm/blocklab/engine/internal/numeric"
	"github.com/blocklab-sbm/blocklab/engine/option"
)

var (
	normalFlags = []string{"mean", "kappa", "variance-shape", "variance-scale"}

	normalDefinition = valuesDefinition{
		name: NormalValues, data: RealWeights, flags: normalFlags, build: buildNormal,
		parameters: []parameter{meanWeight, {"sd", "The standard deviation of the weight of a tie"}},
		methods:    func(s Spec) string { return "Edge weights" + normalWords(s) },
	}
	lognormalDefinition = valuesDefinition{
		name: LognormalValues, data: RealWeights, flags: normalFlags, build: buildLognormal,
		parameters: []parameter{medianWeight, {"log_sd", "The standard deviation of the log weight of a tie"}},
		methods:    func(s Spec) string { return "The logarithms of the edge weights" + normalWords(s) },
	}

	meanWeight   = parameter{"mean", "The mean weight of a tie"}
	medianWeight = parameter{"median", "The median weight of a tie"}
)

func normalWords(s Spec) string {
	return fmt.Sprintf(" were Gaussian in each block, with a Normal–inverse-Gamma prior (mean %.4g, κ = %.4g, shape %.4g, scale %.4g).",
		*s.Mean, s.Kappa, s.VarianceShape, s.VarianceScale)
}

// normal gives a block's weights a normal distribution with a
// Normal–inverse-Gamma(m, κ, a, b) prior. The statistics are y, Σw and Σw², and
// the factor is Γ(a')/Γ(a) · b^a/b'^a' · √(κ/κ') · (2π)^(−y/2).
type normal struct {
	prior normalGamma
	// centre is taken off every weight, or Σw² would lose its digits.
	centre         float64
	linear, square func(weight float64) float64
	offset         float64
	// byCount holds the terms that depend on y alone.
	byCount []float64
}

type normalGamma struct{ mean, kappa, shape, scale float64 }

func buildNormal(resolved *Spec, given Spec, w weights) (valueFactor, error) {
	if err := w.requireNumbers("a normal distribution of weights"); err != nil {
		return nil, err
	}
	return newNormal(resolved, given, w, w.sum, func(weight float64) float64 { return weight })
}

// newNormal models a transform of the weights, under which they have the given sum.
func newNormal(resolved *Spec, given Spec, w weights, sum float64, transform func(float64) float64) (*normal, error) {
	centre, squares := spread(w, sum, transform)
	variance := squares / float64(w.count)
	if squares == 0 {
		variance = 1
	}
	if math.IsNaN(variance) || variance > 1e200 || variance < 1e-200 || math.Abs(centre) > 1e100 {
		return nil, option.Errorf("a normal distribution needs weights whose size and spread lie between 1e-100 and 1e100; rescale them, or use {Spec.Values} lognormal")
	}
	mean := *cmp.Or(given.Mean, &centre)
	prior := normalGamma{mean - centre, cmp.Or(given.Kappa, 1), cmp.Or(given.VarianceShape, 1), cmp.Or(given.VarianceScale, variance)}
	resolved.Mean, resolved.Kappa, resolved.VarianceShape, resolved.VarianceScale = &mean, prior.kappa, prior.shape, prior.scale

	linear, square := exactGrid(math.Sqrt(squares*float64(w.count))), exactGrid(squares)
	f := &normal{
		prior: prior, centre: centre, offset: -float64(w.count) / 2 * math.Log(2*math.Pi),
		linear: func(w float64) float64 { return linear(transform(w) - centre) },
		square: func(w float64) float64 { x := transform(w) - centre; return square(x * x) },
	}
	f.tabulate(w.count)
	return f, nil
}

// tabulate fills byCount for a network of so many edges.
func (f *normal) tabulate(edges int) {
	f.byCount = make([]float64, min(edges, 1<<14)+1)
	for y := range f.byCount {
		f.byCount[y] = f.countTerm(float64(y))
	}
}

// spread returns the transformed weights' mean and their sum of squares about
// it, which is exactly 0 if they are all equal.
func spread(w weights, sum float64, transform func(float64) float64) (mean, squares float64) {
	switch {
	case w.count == 0:
		return 0, 0
	case w.allEqual():
		return transform(w.low), 0
	}
	mean = sum / float64(w.count)
	for e := range w.all {
		x := transform(e.Weight) - mean
		squares += x * x
	}
	return mean, max(squares, math.SmallestNonzeroFloat64)
}

// exactGrid returns a rounding under which sums of up to twice the bound are
// exact. It moves a value by no more than one such addition would.
func exactGrid(bound float64) func(float64) float64 {
	_, exponent := math.Frexp(bound)
	step := math.Ldexp(1, exponent-51)
	return func(x float64) float64 { return math.Round(x/step) * step }
}

func (f *normal) countTerm(y float64) float64 {
	p := f.prior
	return numeric.LogRising(p.shape, y/2) + p.shape*numeric.Log(p.scale) - math.Log1p(y/p.kappa)/2
}

func (f *normal) posterior(y, sum, squares float64) normalGamma {
	p := f.prior
	// Measured from the prior mean, the update has no term that grows with κ.
	shift := sum - y*p.mean
	step := shift / (p.kappa + y)
	if rest := squares - p.mean*(sum+shift) - shift*step; rest > 0 {
		p.scale += rest / 2
	}
	return normalGamma{p.mean + step, p.kappa + y, p.shape + y/2, p.scale}
}

func (f *normal) terms() []func(float64) float64 { return []func(float64) float64{f.linear, f.square} }

func (f *normal) constant() float64 { return f.offset }

func (f *normal) addLogFactor(total, y float64, sums [2]float64) float64 {
	if int(y) < len(f.byCount) {
		total += f.byCount[int(y)]
	} else {
		total += f.countTerm(y)
	}
	p := f.posterior(y, sums[0], sums[1])
	return total - p.shape*numeric.Log(p.scale)
}

// draw returns a block's precision τ, its logarithm, and its mean times √τ,
// which stays finite however vague the prior is.
func (p normalGamma) draw(r *numeric.Rand) (precision, logPrecision, scaledMean float64) {
	x, logX := r.Gamma(p.shape)
	precision = x / p.scale
	return precision, logX - numeric.Log(p.scale), p.mean*math.Sqrt(precision) + r.Normal()/math.Sqrt(p.kappa)
}

func (f *normal) natural(r *numeric.Rand, stats, out []float64) {
	precision, logPrecision, scaled := f.posterior(stats[0], stats[1], stats[2]).draw(r)
	out[0] += (logPrecision - scaled*scaled) / 2
	out[1], out[2] = scaled*math.Sqrt(precision), -precision/2
}

func (f *normal) estimate(r *numeric.Rand, stats, out []float64) {
	p := f.posterior(stats[0], stats[1], stats[2])
	if r != nil {
		_, logPrecision, scaled := p.draw(r)
		out[1] = numeric.Exp(-logPrecision / 2)
		out[0] = f.centre + scaled*out[1]
		return
	}
	out[0], out[1] = f.centre+p.mean, math.Inf(1)
	if p.shape > 0.5 {
		out[1] = math.Sqrt(p.scale) * numeric.Exp(-numeric.LogRising(p.shape-0.5, 0.5))
	}
}

// lognormal is normal on the logarithms of the weights, times ∏ 1/w.
type lognormal struct{ *normal }

func buildLognormal(resolved *Spec, given Spec, w weights) (valueFactor, error) {
	if err := w.requirePositive("{Spec.Values} lognormal"); err != nil {
		return nil, err
	}
	sum := 0.0
	for e := range w.all {
		sum += logWeight(e.Weight)
	}
	f, err := newNormal(resolved, given, w, sum, logWeight)
	if err != nil {
		return nil, err
	}
	f.offset -= sum
	return lognormal{f}, nil
}

// estimate gives the median weight e^μ. Without a draw it puts in μ's posterior
// mean, as e^μ has none.
func (f lognormal) estimate(r *numeric.Rand, stats, out []float64) {
	f.normal.estimate(r, stats, out)
	out[0] = min(math.Exp(out[0]), math.MaxFloat64)
}

// logWeight rounds alike on every processor, and takes subnormal numbers too.
func logWeight(w float64) float64 {
	fraction, exponent := math.Frexp(w)
	return numeric.Log(fraction) + float64(float64(exponent)*math.Ln2)
}
