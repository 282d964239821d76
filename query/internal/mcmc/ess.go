package mcmc

import (
	"math"
	"math/bits"
	"slices"

	"gonum.org/v1/gonum/dsp/fourier"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// directLags is about where one dot product a lag has cost as much as a
// Fourier transform, which gives all lags. Chains that mix need far fewer.
const directLags = 256

// LogMeanError returns the standard error of the log of the mean of draws that
// are not negative, allowing for autocorrelation and for differences between
// chains. Draws that seldom vary understate their variance, so it adds what two
// effective draws of something yet unseen would change.
func LogMeanError(chains [][]float64) float64 {
	all := slices.Concat(chains...)
	mean, variance := stat.MeanVariance(all, nil)
	effective := float64(len(all)) / Tau(chains)
	return math.Hypot(math.Sqrt(max(variance/effective, batchVariance(chains, mean)))/mean, 2/effective)
}

// batchVariance estimates the variance of the mean from a few long batches. It
// is noisy, but sees a slow, faint drift that autocorrelations lose in their
// noise.
func batchVariance(chains [][]float64, mean float64) float64 {
	const wanted = 8
	draws, batches, squares := 0, 0, 0.0
	for _, chain := range chains {
		pieces := (wanted + len(chains) - 1) / len(chains)
		for batch := range slices.Chunk(chain, max(1, (len(chain)+pieces-1)/pieces)) {
			gap := stat.Mean(batch, nil) - mean
			draws, batches, squares = draws+len(batch), batches+1, squares+float64(len(batch))*gap*gap
		}
	}
	return squares / float64(draws*(batches-1))
}

// Tau returns the integrated autocorrelation time of the chains; 1 if it is
// less or undefined.
func Tau(chains [][]float64) float64 {
	// A chain that was cut short must not set the length of the others.
	longest := 0
	for _, chain := range chains {
		longest = max(longest, len(chain))
	}
	var long [][]float64
	for _, chain := range chains {
		if 2*len(chain) >= longest {
			long = append(long, slices.Clone(chain))
		}
	}
	if longest >= 4 {
		if tau := centre(split(evenLengths(long))).tau(); tau > 1 {
			return tau
		}
	}
	return 1
}

// centred is two or more chains of one length, each less its mean.
type centred struct {
	chains  [][]float64
	length  float64
	within  float64   // mean of the chains' variances
	between float64   // variance of the chains' means
	allLags []float64 // autocovariances, once a lag beyond directLags is needed
}

// centre overwrites the chains.
func centre(chains [][]float64) *centred {
	c := &centred{chains: chains, length: float64(len(chains[0]))}
	origin := chains[0][0]
	means := make([]float64, len(chains))
	for i, chain := range chains {
		// Going by the first draw leaves a constant chain at exactly zero.
		first := chain[0]
		floats.AddConst(-first, chain)
		mean := floats.Sum(chain) / c.length
		floats.AddConst(-mean, chain)
		means[i] = first - origin + mean
	}
	c.within = c.autocovariance(0) * c.length / (c.length - 1)
	c.between = stat.Variance(means, nil)
	return c
}

// pooled estimates the variance of the target from all chains.
func (c *centred) pooled() float64 { return c.within*(c.length-1)/c.length + c.between }

// rHat is +Inf for chains that are constant and different.
func (c *centred) rHat() float64 { return math.Sqrt(c.pooled() / c.within) }

func (c *centred) draws() float64 { return c.length * float64(len(c.chains)) }

func (c *centred) ess() float64 { return c.draws() / c.tau() }

// tau returns the integrated autocorrelation time, −1 + 2·Σ ρ_t over the lags t from 0. The
// autocorrelation ρ_t = 1 − (within − autocovariance_t) / pooled also counts what separates the
// chains, as in Vehtari and others (2021), doi:10.1214/20-BA1221.
//
// Far lags are only noise. So it sums them in pairs for as long as the pairs stay positive, and
// lets none exceed the one before: the initial monotone sequence of Geyer (1992),
// doi:10.1214/ss/1177011137.
func (c *centred) tau() float64 {
	if c.length < 3 || c.pooled() == 0 {
		return math.NaN()
	}
	rho := func(lag int) float64 { return 1 - (c.within-c.autocovariance(lag))/c.pooled() }
	even, odd := 1.0, rho(1)
	sum, ceiling, lag := 0.0, math.Inf(1), 0
	for lag < int(c.length)-5 && even+odd > 0 {
		ceiling = min(ceiling, even+odd)
		sum += ceiling
		lag += 2
		even, odd = rho(lag), rho(lag+1)
	}
	if lag == 0 {
		sum = 1 // too short for a pair: lag 0 stands alone
	}
	// The even lag after the last pair counts once, which steadies the estimate for chains that
	// alternate. The floor keeps those from claiming more than draws·log₁₀(draws) effective draws.
	if even+odd < 0 {
		even = max(even, 0)
	}
	return max(2*sum-1+even, 1/math.Log10(c.draws()))
}

// autocovariance is the mean over the chains at one lag.
func (c *centred) autocovariance(lag int) float64 {
	if lag >= directLags {
		if c.allLags == nil {
			c.allLags = c.transform()
		}
		return c.allLags[lag]
	}
	sum := 0.0
	for _, chain := range c.chains {
		sum += floats.Dot(chain[:len(chain)-lag], chain[lag:])
	}
	return sum / c.draws()
}

// transform returns the autocovariance at every lag, from the chains' summed
// power spectra.
func (c *centred) transform() []float64 {
	size := 2 << bits.Len(uint(c.length)-1)
	fft := fourier.NewFFT(size)
	padded := make([]float64, size)
	spectrum, power := make([]complex128, size/2+1), make([]complex128, size/2+1)
	for _, chain := range c.chains {
		copy(padded, chain)
		for i, z := range fft.Coefficients(spectrum, padded) {
			power[i] += complex(real(z)*real(z)+imag(z)*imag(z), 0)
		}
	}
	lags := fft.Sequence(padded, power)[:int(c.length)]
	floats.Scale(1/(float64(size)*c.draws()), lags)
	return lags
}
