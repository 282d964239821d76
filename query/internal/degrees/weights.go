package degrees

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/blocklab-sbm/blocklab/engine/network"
)

const (
	// weightMeasures counts the residual of the normal score of a weight's rank, and its size.
	// The size shows blocks that differ in their spread, or in the middle one of three categories.
	weightMeasures = 2
	// backfittingRounds is enough for the nodes' effects to explain nearly all that they can.
	backfittingRounds = 8
	// highestPower lets the scale bend at both ends, as it does where small counts are all 1.
	highestPower = 3
)

// effectVariances are the equally likely variances of a block's effect, as shares of the residuals'.
var effectVariances = []float64{4, 1, 1.0 / 4, 1.0 / 16, 1.0 / 64}

// weightResiduals are what is left of each measure of each edge's weight, once its two
// nodes have had their effects: the weighted counterpart of their degrees.
type weightResiduals struct {
	edges    []network.Edge
	measures [weightMeasures][]float64
	// freedom counts the edges, less the effects.
	freedom float64
}

func (v *view) fitWeights() *weightResiduals {
	w := &weightResiduals{edges: slices.Collect(v.edges)}
	// The edges at each node, and then those into each node if the network has directions.
	incident := make([][]int32, 2*v.shape.Nodes)
	for at, e := range w.edges {
		if v.shape.Directed {
			e.To += int32(v.shape.Nodes)
		}
		incident[e.From], incident[e.To] = append(incident[e.From], int32(at)), append(incident[e.To], int32(at))
	}
	incident = slices.DeleteFunc(incident, func(edges []int32) bool { return edges == nil })
	w.freedom = float64(len(w.edges) - len(incident))
	scores := normalScores(w.edges)
	fitted := slices.Clone(scores)
	backfit(scores, incident)
	floats.Sub(fitted, scores)

	// The nodes' effects may add up on another scale than that of the scores. As in Tukey's
	// test of additivity, powers of their sum take up the difference.
	var bends [][]float64
	for power := 2.0; power <= highestPower; power++ {
		bend := make([]float64, len(fitted))
		for at, x := range fitted {
			bend[at] = math.Pow(x, power)
		}
		backfit(bend, incident)
		project(bend, bends)
		bends = append(bends, bend)
	}
	project(scores, bends)
	sizes := make([]float64, len(scores))
	for at, x := range scores {
		sizes[at] = math.Abs(x)
	}
	backfit(sizes, incident)
	project(sizes, bends)
	w.measures = [weightMeasures][]float64{scores, sizes}
	return w
}

// backfit takes the nodes' effects off the values of the edges, given those at each node.
func backfit(values []float64, incident [][]int32) {
	floats.AddConst(-floats.Sum(values)/float64(len(values)), values)
	for range backfittingRounds {
		for _, edges := range incident {
			centre(values, edges)
		}
	}
}

// project takes off some values what each of some orthogonal vectors explains of them.
func project(values []float64, vectors [][]float64) {
	for _, vector := range vectors {
		if squares := floats.Dot(vector, vector); squares > leastVariance {
			floats.AddScaled(values, -floats.Dot(values, vector)/squares, vector)
		}
	}
}

// centre takes their mean off some of the values.
func centre(values []float64, some []int32) {
	mean := 0.0
	for _, at := range some {
		mean += values[at] / float64(len(some))
	}
	for _, at := range some {
		values[at] -= mean
	}
}

// normalScores returns the normal quantile at the middle rank of each edge's weight.
func normalScores(edges []network.Edge) []float64 {
	sorted, scores := make([]float64, len(edges)), make([]float64, len(edges))
	for at, e := range edges {
		sorted[at] = e.Weight
	}
	slices.Sort(sorted)
	for at, e := range edges {
		below, _ := slices.BinarySearch(sorted, e.Weight)
		through, _ := slices.BinarySearch(sorted, math.Nextafter(e.Weight, math.Inf(1)))
		scores[at] = distuv.UnitNormal.Quantile(float64(below+through) / float64(2*len(edges)))
	}
	return scores
}

// weightGain gives each block a normal effect on one measure of its weights, and returns the
// log of how much likelier that makes the residuals, whose variance is unknown.
func (v *view) weightGain(p partition, measure int) float64 {
	if v.residuals == nil {
		v.residuals = v.fitWeights()
	}
	values, freedom := v.residuals.measures[measure], v.residuals.freedom
	squares := floats.Dot(values, values)
	if freedom < 1 || squares < leastVariance {
		return 0
	}
	sums, counts := make([]float64, p.clusters*p.clusters), make([]float64, p.clusters*p.clusters)
	for at, e := range v.residuals.edges {
		r, s := v.blockOf(p.labels[e.From], p.labels[e.To])
		block := int(r)*p.clusters + int(s)
		sums[block], counts[block] = sums[block]+values[at], counts[block]+1
	}
	gains := make([]float64, len(effectVariances))
	for at, variance := range effectVariances {
		explained := 0.0
		for block, count := range counts {
			explained += sums[block] * sums[block] / (count + 1/variance)
			gains[at] -= math.Log1p(count*variance) / 2
		}
		gains[at] -= freedom / 2 * math.Log1p(-explained/squares)
	}
	return logMean(gains...)
}
