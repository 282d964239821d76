package model

import (
	"cmp"
	"fmt"

	"github.com/blocklab-sbm/blocklab/engine/internal/block"
	"github.com/blocklab-sbm/blocklab/engine/internal/numeric"
	"github.com/blocklab-sbm/blocklab/engine/network"
)

var bernoulliDefinition = definition{
	name: Bernoulli, title: "Bernoulli", measure: Density,
	own: NoValues, others: distributions(),
	flags: flatFlags("beta1", "beta2"), build: buildBernoulli,
	methods: func(s Spec) string {
		return fmt.Sprintf("Each pair of nodes was an edge with its block's density, which had a Beta(%.4g, %.4g) prior.", s.Beta1, s.Beta2)
	},
}

// bernoulli gives each block a density with a Beta(β1, β2) prior. With y edges
// among p pairs, its factor is B(β1+y, β2+p−y) / B(β1, β2).
type bernoulli struct {
	edges, gaps, pairs *numeric.Rising // from β1, β2 and β1+β2
	offset             float64         // log Γ(β1+β2) − log Γ(β2)
}

func buildBernoulli(m *Model, given Spec, w weights) (family, error) {
	return withValues(m, newBernoulli(m, given, w), given, w)
}

func newBernoulli(m *Model, given Spec, w weights) *bernoulli {
	a, b := cmp.Or(given.Beta1, 1), cmp.Or(given.Beta2, 1)
	m.spec.Beta1, m.spec.Beta2 = a, b
	most := float64(m.net.Pairs())
	f := &bernoulli{gaps: numeric.NewRising(b, most), pairs: numeric.NewRising(a+b, most), offset: numeric.LogRising(b, a)}
	f.edges = f.gaps
	if a != b {
		f.edges = numeric.NewRising(a, float64(w.count))
	}
	return f
}

func (f *bernoulli) LogFactor(l block.Line) float64 {
	total, edges, gaps, pairs := 0.0, f.edges.Table, f.gaps.Table, f.pairs.Table
	for b, p := range l.Pairs {
		y := l.Stats[b*l.Width]
		if n, k := int(p), int(y); n < len(pairs) {
			total += edges[k] + gaps[n-k] - pairs[n]
		} else {
			total += f.edges.At(y) + f.offset - numeric.LogRising(f.gaps.Base+p-y, f.edges.Base+y)
		}
	}
	return total
}

func (*bernoulli) width() int { return 1 }

func (*bernoulli) statistics(_ float64, out []float64) { out[0] = 1 }

func (*bernoulli) channels(w weights) []network.PairSet {
	return []network.PairSet{presence(w.net.Edges)}
}

func (f *bernoulli) LogValues(_ int32, stats []float64) (logFactor, count float64) {
	return f.edges.At(stats[0]), stats[0]
}

func (f *bernoulli) LogExposure(pairs float64, bins []block.Bin) (total float64) {
	gaps, all := f.gaps.Table, f.pairs.Table
	for _, bin := range bins {
		p, y := pairs-bin.Unobserved, bin.Count
		if n := int(p); n < len(all) {
			total += bin.Keys * (gaps[n-int(y)] - all[n])
		} else {
			total += bin.Keys * (f.offset - numeric.LogRising(f.gaps.Base+p-y, f.edges.Base+y))
		}
	}
	return total
}

func (f *bernoulli) Natural(r *numeric.Rand, l block.Line, perPair, perStat []float64) {
	for b, p := range l.Pairs {
		y := l.Stats[b*l.Width]
		edge, gap := r.LogBeta(f.edges.Base+y, f.gaps.Base+p-y)
		perPair[b], perStat[b*l.Width] = gap, edge-gap
	}
}

func (f *bernoulli) parameters() []parameter {
	return []parameter{{"density", "Density: the chance of a tie"}}
}

func (f *bernoulli) estimate(r *numeric.Rand, pairs float64, stats, out []float64) {
	if r == nil {
		out[0] = f.edgeProbability(pairs, stats, 1)
		return
	}
	edge, _ := r.LogBeta(f.edges.Base+stats[0], f.gaps.Base+pairs-stats[0])
	out[0] = min(numeric.Exp(edge), 1)
}

func (f *bernoulli) edgeProbability(pairs float64, stats []float64, _ float64) float64 {
	return (f.edges.Base + stats[0]) / (f.pairs.Base + pairs)
}
