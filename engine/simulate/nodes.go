package simulate

import (
	"fmt"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat/distuv"
)

// Sized puts exactly sizes[k] nodes in cluster k. They come in random order, so
// that a node's number says nothing about its cluster.
func Sized(sizes []int, rng *rand.Rand) []int32 {
	var clusters []int32
	for k, size := range sizes {
		for range size {
			clusters = append(clusters, int32(k))
		}
	}
	rng.Shuffle(len(clusters), func(i, j int) { clusters[i], clusters[j] = clusters[j], clusters[i] })
	return clusters
}

// Weighted lets each node draw its cluster, with chances in proportion to the
// weights. A cluster may stay empty.
func Weighted(nodes int, weights []float64, rng *rand.Rand) ([]int32, error) {
	if err := checkWeights("the clusters' weights", weights); err != nil {
		return nil, err
	}
	choice := distuv.NewCategorical(weights, rng)
	clusters := make([]int32, nodes)
	for i := range clusters {
		clusters[i] = int32(choice.Rand())
	}
	return clusters, nil
}

// PowerLaw draws degree propensities with a density that falls as θ^−exponent,
// for [Design.Out] and [Design.In]. They have mean 1 inside each cluster, so
// blocks keep their mean counts. Real networks have exponents of 2 to 3.
func (d *Design) PowerLaw(exponent float64, rng *rand.Rand) ([]float64, error) {
	if !(exponent > 1) {
		return nil, fmt.Errorf("the exponent of a power law must be above 1, not %v", exponent)
	}
	return d.propensities(func(int32) float64 { return rng.ExpFloat64() / (exponent - 1) }), nil
}

// propensities scales draws, given as logarithms, to mean 1 inside each cluster.
func (d *Design) propensities(logDraw func(node int32) float64) []float64 {
	labels := d.Labels()
	theta := make([]float64, len(labels))
	type cluster struct{ size, top, sum float64 }
	var clusters []cluster
	for i, k := range labels {
		theta[i] = logDraw(int32(i))
		if int(k) == len(clusters) {
			clusters = append(clusters, cluster{top: theta[i]})
		}
		clusters[k].size++
		clusters[k].top = max(clusters[k].top, theta[i])
	}
	for i, k := range labels {
		theta[i] = math.Exp(theta[i] - clusters[k].top)
		clusters[k].sum += theta[i]
	}
	for i, k := range labels {
		theta[i] *= clusters[k].size / clusters[k].sum
	}
	return theta
}

// drawLogGamma draws the logarithm of a Gamma(shape, 1) variable, which for a small
// shape would itself underflow.
func drawLogGamma(shape float64, rng *rand.Rand) float64 {
	return math.Log(distuv.Gamma{Alpha: shape + 1, Beta: 1, Src: rng}.Rand()) - rng.ExpFloat64()/shape
}
