package model

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/blocklab-sbm/blocklab/engine/internal/communities"
)

// communitiesPlacer hands a newcomer's ties to the engine layer by layer, with the two
// directions of each pair summed.
type communitiesPlacer struct {
	model  *Model
	blocks *communities.Blocks
	seen   Observation
	untied []float64
	// growth is by layer.
	growth  []float64
	bundler bundler
	cache   gainCache
}

func (m *Model) newCommunitiesPlacer(labels []int32, seen Observation) *communitiesPlacer {
	blocks := communities.NewBlocks(m.communities, labels)
	growth := make([]float64, m.net.LayerCount())
	for _, layer := range seen.Layers {
		growth[layer] = blocks.GrowthGain(layer)
	}
	return &communitiesPlacer{
		growth: growth, model: m, blocks: blocks, seen: seen, untied: blocks.LogArrivalPriors(),
		bundler: bundler{labels: labels, width: 1, statistics: func(weight float64, out []float64) { out[0] = weight }},
	}
}

func (p *communitiesPlacer) LogChances(n Newcomer, out []float64) {
	copy(out, p.untied)
	gain := func(layer, _, k int, strength, tied float64) float64 {
		return p.blocks.ArrivalGain(layer, int32(k), strength, tied)
	}
	bundles, alone := p.bundler.bundle(p.compressed(n.Ties)), 0.0
	p.cache.addDegrees(out[:len(out)-1], bundles, 1, gain)
	for _, b := range bundles {
		alone += p.blocks.StrayGain(b.layer, b.cluster, b.stats[0]) + p.growth[b.layer]*b.stats[0]
	}
	floats.AddConst(alone, out)
}

// compressed returns ties as the model sees them.
func (p *communitiesPlacer) compressed(ties []Tie) (pairs []Tie) {
	unweighted := p.seen.Unweighted || !p.model.UsesWeights()
	for _, t := range slices.SortedFunc(slices.Values(ties), func(s, t Tie) int { return cmp.Or(s.Layer-t.Layer, int(s.Node-t.Node)) }) {
		if t.Inward = false; unweighted {
			t.Weight = 1
		}
		if last := len(pairs) - 1; last >= 0 && pairs[last].Layer == t.Layer && pairs[last].Node == t.Node {
			pairs[last].Weight += t.Weight
		} else {
			pairs = append(pairs, t)
		}
	}
	for at := range pairs {
		if weight := &pairs[at].Weight; p.seen.Unweighted && p.model.UsesWeights() {
			*weight = 1 // that of the median edge
		} else {
			*weight = p.model.communities.Compressed(*weight)
		}
	}
	return pairs
}
