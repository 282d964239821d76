package degrees

import (
	"math"

	"gonum.org/v1/gonum/mathext"

	"github.com/blocklab-sbm/blocklab/query/internal/labeling"
)

// concentrations are the equally likely shapes of the prior on a block's density. With κ,
// the density differs from the null model's by about one part in √κ.
var concentrations = []float64{0.5, 1, 2, 4, 8, 16, 64, 256}

// leastVariance is that below which a block's count is as good as fixed by the degrees.
const leastVariance = 1e-3

// binomial stands in for the edges of one block under the null model, with the same mean and variance.
type binomial struct {
	from, to              int
	edges, trials, chance float64
}

// blockOf names the block from one cluster to another. Without a direction, the lower comes first.
func (v *view) blockOf(from, to int32) (r, s int32) {
	if v.symmetric() {
		return min(from, to), max(from, to)
	}
	return from, to
}

func (v *view) binomials(p partition) (blocks []binomial) {
	edges := matrix(p.clusters, p.clusters)
	for e := range labeling.BetweenClusters(v.edges, p.labels) {
		r, s := v.blockOf(e.From, e.To)
		edges[r][s]++
	}
	means, squares := v.expect(p)
	for r := range p.clusters {
		for s, mean := range means[r] {
			if v.symmetric() && s < r || mean-squares[r][s] < leastVariance {
				continue
			}
			chance := squares[r][s] / mean
			if v.symmetric() && r == s {
				mean /= 2
			}
			blocks = append(blocks, binomial{r, s, min(edges[r][s], mean/chance), mean / chance, chance})
		}
	}
	return blocks
}

// edgeGain gives each block's density a Beta prior around the null model's, and returns
// the log of how much likelier that makes the blocks' counts.
//
// The degrees fix each cluster's total, but this prior lets it vary, and pays for that. The
// gain is of the counts given those totals, so it gets back the log of how much wider the
// prior makes each total's distribution.
func (v *view) edgeGain(p partition) float64 {
	blocks := v.binomials(p)
	gains := make([]float64, len(concentrations))
	for at, concentration := range concentrations {
		null, widened := make([]float64, 2*p.clusters), make([]float64, 2*p.clusters)
		for _, b := range blocks {
			size := concentration / min(b.chance, 1-b.chance)
			alpha, beta, gaps := size*b.chance, size*(1-b.chance), b.trials-b.edges
			gains[at] += mathext.Lbeta(alpha+b.edges, beta+gaps) - mathext.Lbeta(alpha, beta) - b.edges*math.Log(b.chance) - gaps*math.Log1p(-b.chance)
			variance, totals := b.trials*b.chance*(1-b.chance), [2]int{b.from, p.clusters + b.to}
			if v.symmetric() {
				totals[1] = b.to
			}
			for _, total := range totals {
				null[total] += variance
				widened[total] += variance * (size + b.trials) / (size + 1)
			}
		}
		gains[at] += v.refund(null, widened)
	}
	return logMean(gains...)
}

// refund sums the logs of how much wider some totals' distributions have become, given
// their variances. Where sources and targets have totals apart, one follows from the rest.
func (v *view) refund(null, widened []float64) (sum float64) {
	largest := 0.0
	for total, variance := range null {
		if variance > 0 {
			own := math.Log(widened[total]/variance) / 2
			sum, largest = sum+own, max(largest, own)
		}
	}
	if v.symmetric() {
		return sum
	}
	return sum - largest
}
