package communities

import (
	"slices"
	"sort"

	"github.com/blocklab-sbm/blocklab/engine/internal/numeric"
)

// negligible is the log of a share too small to change a float64.
const negligible = -37

// Profile is the log joint of one partition as a function of the mixing. The zero value
// is ready for Of.
type Profile struct {
	// Best is the likeliest mixing, and LogJoint the log joint there. Equal partitions
	// have equal values to the last bit.
	Best, LogJoint float64
	// Mixings lists the values that are not negligible, in increasing order, and
	// Chances their probabilities given the partition.
	Mixings, Chances []float64
	// LogMarginal is the log joint with the mixing summed out.
	LogMarginal float64

	clusters []cohesion
}

// scored is a State or a dynamicState.
type scored interface {
	of() *Target
	cohesions(list []cohesion) []cohesion
	logPrior() float64
}

// ProfileOf returns the profile of a partition, with labels in [0, nodes).
func (t *Target) ProfileOf(labels []int32) *Profile {
	var p Profile
	if t.visits != nil {
		p.Of(newDynamicState(t, labels))
	} else {
		p.Of(NewState(t, labels))
	}
	return &p
}

// Of makes the profile that of a state's partition, and reuses its storage.
func (p *Profile) Of(s scored) {
	t := s.of()
	p.clusters = s.cohesions(p.clusters[:0])
	if t.fixedMixing > 0 {
		p.Best, p.LogJoint = t.fixedMixing, t.logLikelihood(p.clusters, t.total, t.fixedMixing)+s.logPrior()
		p.Mixings, p.Chances, p.LogMarginal = append(p.Mixings[:0], p.Best), append(p.Chances[:0], 1), p.LogJoint
		return
	}
	var values [mixingSteps + 1]float64
	var known [mixingSteps + 1]bool
	at := func(step int) float64 {
		if !known[step] {
			values[step], known[step] = t.logLikelihood(p.clusters, t.total, float64(step)/mixingSteps), true
		}
		return values[step]
	}
	// The log likelihood is concave, so bisection finds its peak, and it falls ever
	// faster on either side. Where it is flat, the peak is taken to be no communities.
	peak := 1 + sort.Search(mixingSteps-1, func(i int) bool { return at(i+1) > at(i+2) })
	low, high := peak, peak
	for low > 1 && at(low-1) > at(peak)+negligible {
		low--
	}
	for high < mixingSteps && at(high+1) > at(peak)+negligible {
		high++
	}
	p.Mixings, p.Chances = p.Mixings[:0], p.Chances[:0]
	sum := 0.0
	for step := low; step <= high; step++ {
		share := numeric.Exp(at(step) - at(peak))
		p.Mixings, p.Chances, sum = append(p.Mixings, float64(step)/mixingSteps), append(p.Chances, share), sum+share
	}
	for i := range p.Chances {
		p.Chances[i] /= sum
	}
	p.Best, p.LogJoint = float64(peak)/mixingSteps, at(peak)+s.logPrior()
	p.LogMarginal = p.LogJoint + numeric.Log(sum)
}

// Mean returns the mean of the mixing, given the partition.
func (p *Profile) Mean() (mean float64) {
	for i, mixing := range p.Mixings {
		mean += p.Chances[i] * mixing
	}
	return mean
}

// Draw draws a mixing, given the partition.
func (p *Profile) Draw(r *numeric.Rand) float64 {
	left := r.Float64()
	at := slices.IndexFunc(p.Chances, func(chance float64) bool {
		left -= chance
		return left < 0
	})
	if at < 0 { // by rounding
		return p.Best
	}
	return p.Mixings[at]
}
