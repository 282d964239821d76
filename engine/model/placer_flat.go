package model

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/blocklab-sbm/blocklab/engine/internal/block"
)

// flatPlacer scores a newcomer in cluster k as if it had no edge, which is the same for
// all on a side, and then corrects that for each block in which it has some:
//
//	log prior(k) + Σ_l [f(p_kl + n_l, y_kl) − f(p_kl, y_kl)]
//	             + Σ_{l with ties} [f(p_kl + n_l, y_kl + ties) − f(p_kl + n_l, y_kl)]
//
// Here f is a block's log factor. The cluster beyond the last has no nodes.
type flatPlacer struct {
	model *Model
	tally *flatTally
	// factor is the family's, or that of its edges alone where the weights are unknown.
	factor block.Factor
	layers []int
	bundler
	cache gainCache
	// untied is by side, and nil until needed.
	untied [2][]float64
	sum    []float64
	bin    [1]block.Bin
}

func (m *Model) newFlatPlacer(labels []int32, seen Observation) *flatPlacer {
	own := m.family
	if withValues, ok := own.(*valued); ok && seen.Unweighted {
		own = withValues.bernoulli
	}
	statistics := own.statistics
	if !m.UsesWeights() {
		weight := 1.0
		if categories, ok := own.(*categorical); ok {
			weight = categories.values[0]
		}
		statistics = func(_ float64, out []float64) { own.statistics(weight, out) }
	}
	return &flatPlacer{
		model: m, tally: m.newFlatTally(labels), factor: own, layers: seen.Layers,
		bundler: bundler{labels: labels, width: own.width(), statistics: statistics}, sum: make([]float64, own.width()),
	}
}

func (p *flatPlacer) LogChances(n Newcomer, out []float64) {
	s := p.tally.state
	if p.untied[n.Side] == nil {
		p.untied[n.Side] = p.logUntied(n.Side)
	}
	copy(out, p.untied[n.Side])
	bundles := p.bundle(n.Ties)
	for at, b := range bundles {
		gain := func(k int) float64 { return p.tiesGain(b, k) }
		if p.width == 1 {
			p.cache.add(out, gainKey{b.layer, b.way, b.cluster, b.stats[0]}, gain)
		} else {
			for k := range out {
				out[k] += gain(k)
			}
		}
		// A cluster's own block holds the ties both ways, which do not simply add.
		if before := bundles[max(at-1, 0)]; before.layer == b.layer && before.cluster == b.cluster && before.way != b.way {
			k, both := int(b.cluster), b
			both.stats = slices.Clone(b.stats)
			for c, x := range before.stats {
				both.stats[c] += x
			}
			out[k] += p.tiesGain(both, k) - p.tiesGain(b, k) - p.tiesGain(before, k)
		}
	}
	if s.DegreeCorrected() {
		p.cache.addDegrees(out, bundles, s.Ways(), p.degreeGain)
		raised := 0.0
		for _, b := range bundles {
			size, sum := p.degreesOf(b.layer, s.Ways()-1-b.way, int(b.cluster))
			raised += s.LogDegrees(size, sum+b.stats[0]) - s.LogDegrees(size, sum)
		}
		floats.AddConst(raised, out)
	}
}

// logUntied scores a newcomer without edges.
func (p *flatPlacer) logUntied(side int) []float64 {
	s, alpha := p.tally.state, p.model.spec.Alpha
	from, to := s.Span(side)
	prior, clusters := newPartitionPrior(p.model.spec, to-from+1), 0
	scores := make([]float64, len(s.Clusters)+1)
	for k := range scores {
		switch {
		case k == len(s.Clusters):
			scores[k] = math.Log(alpha) + prior.logV(clusters+1) - prior.logV(clusters)
		case s.Clusters[k].Side != side:
			scores[k] = math.Inf(-1)
			continue
		default:
			scores[k], clusters = math.Log(s.Clusters[k].Size+alpha), clusters+1
		}
		for _, layer := range p.layers {
			scores[k] += p.absenceGain(layer, side, k)
		}
	}
	floats.AddConst(prior.logV(clusters)-s.LogV(side, clusters), scores)
	return scores
}

// absenceGain is what one layer gains by a newcomer without edges in cluster k.
func (p *flatPlacer) absenceGain(layer, side, k int) (gain float64) {
	s := p.tally.state
	for way := range s.Ways() {
		for l := range s.Clusters {
			if s.Bipartite() && s.Clusters[l].Side == side || l == k && way == 1 {
				continue
			}
			pairs, more, stats := p.blockOf(layer, way, k, l)
			gain += p.logFactor(pairs+more, stats) - p.logFactor(pairs, stats)
		}
		if s.DegreeCorrected() {
			gain += p.degreeGain(layer, way, k, 0, 0)
		}
	}
	if k == len(s.Clusters) && s.DegreeCorrected() { // that model always has the pair of a node with itself
		gain += p.logFactor(s.Self, p.tally.none)
	}
	return gain
}

// blockOf returns the block from cluster k to l, or with way 1 back, and the pairs that a
// newcomer in k adds to it.
func (p *flatPlacer) blockOf(layer, way, k, l int) (pairs, more float64, stats []float64) {
	s := p.tally.state
	other := &s.Clusters[l]
	switch more = other.Respondents; {
	case k == l && s.Directed:
		more += other.Size
	case way == 0 && s.Directed:
		more = other.Size
	}
	if k == l && s.DegreeCorrected() {
		more += s.Self
	}
	if k == len(s.Clusters) {
		return 0, more, p.tally.none
	}
	if way == 1 {
		k, l = l, k
	}
	pairs, stats = p.tally.between(layer, k, l)
	return pairs, more, stats
}

func (p *flatPlacer) tiesGain(b bundle, k int) float64 {
	s := p.tally.state
	if s.Bipartite() && k < len(s.Clusters) && s.Clusters[k].Side == s.Clusters[b.cluster].Side {
		return 0
	}
	pairs, more, stats := p.blockOf(b.layer, b.way, k, int(b.cluster))
	for c, x := range b.stats {
		p.sum[c] = stats[c] + x
	}
	return p.logFactor(pairs+more, p.sum) - p.logFactor(pairs+more, stats)
}

func (p *flatPlacer) logFactor(pairs float64, stats []float64) float64 {
	values, count := p.factor.LogValues(0, stats)
	p.bin[0] = block.Bin{Count: count, Keys: 1}
	return values + p.factor.LogExposure(pairs, p.bin[:])
}

func (p *flatPlacer) degreeGain(layer, way, k int, degree, raised float64) float64 {
	size, sum := p.degreesOf(layer, way, k)
	return p.tally.state.LogDegrees(size+1, sum+raised+degree) - p.tally.state.LogDegrees(size, sum+raised)
}

// degreesOf returns a cluster's size, and the sum of its degrees in a layer and a direction.
func (p *flatPlacer) degreesOf(layer, way, k int) (size, sum float64) {
	s := p.tally.state
	switch {
	case k == len(s.Clusters):
		return 0, 0
	case s.Layers == nil:
		sum = s.Clusters[k].Degree[way]
	default:
		if stats := s.LayerDegreesOf(k).Find(int32(layer*s.Ways()+way), 1); stats != nil {
			sum = stats[0]
		}
	}
	return s.Clusters[k].Size, sum
}
