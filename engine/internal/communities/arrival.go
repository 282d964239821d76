package communities

import (
	"math"

	"github.com/blocklab-sbm/blocklab/engine/internal/numeric"
)

// Compressed returns a further pair's weight as the graph would hold it. Where the
// network's own weights are all equal, every pair has the weight 1.
func (t *Target) Compressed(weight float64) float64 {
	if t.median == 0 {
		return 1
	}
	return compressed(weight, t.median)
}

// LogArrivalPriors returns what the partition prior gains, up to a constant, by one more
// node in each cluster, and last in a cluster of its own. The labels must have no gaps.
func (b *Blocks) LogArrivalPriors() []float64 {
	s, t := b.state, b.state.target
	gains := make([]float64, s.count+1)
	for label := range s.count {
		gains[label] = t.logGrowth(s.clusters[label].size, 1)
	}
	k := float64(s.count)
	gains[s.count] = numeric.Log(k * (k + 1) / (2 * (float64(t.nodes+1) - k))) // logBirth, with one node more
	if s.count == t.most && t.most < t.nodes {
		gains[s.count] = math.Inf(-1)
	}
	return gains
}

// ArrivalGain is what a layer's likelihood gains, at the mean mixing, by one more node in
// a cluster rather than in one of its own. The node has so much strength, and is tied to the
// cluster by so much of it.
func (b *Blocks) ArrivalGain(layer int, label int32, strength, tied float64) float64 {
	t, own := b.state.target, b.totalsIn(layer, label)
	l := t.likelihood(b.MeanMixing(), t.layers[layer].total+strength)
	return l.term(own.strength+tied+strength, own.inside+tied) - l.term(own.strength+tied, own.inside)
}

// StrayGain is what a layer's likelihood gains by ties of so much weight from a cluster to one
// more node outside it. With W held as it is, GrowthGain is the rest.
func (b *Blocks) StrayGain(layer int, label int32, tied float64) float64 {
	t, own := b.state.target, b.totalsIn(layer, label)
	l := t.likelihood(b.MeanMixing(), t.layers[layer].total)
	return t.unit*tied*math.Log(b.MeanMixing()) + l.term(own.strength+tied, own.inside) - l.term(own.strength, own.inside)
}

// GrowthGain is what a layer's likelihood gains, to first order, for each unit that W grows.
func (b *Blocks) GrowthGain(layer int) (gain float64) {
	t := b.state.target
	l := t.likelihood(b.MeanMixing(), t.layers[layer].total)
	for label := range int32(len(b.state.clusters)) {
		if own := b.totalsIn(layer, label); own.inside > 0 {
			gain += l.perStrength(own) * own.strength / t.layers[layer].total
		}
	}
	return gain
}
