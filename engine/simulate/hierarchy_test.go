package simulate

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/blocklab-sbm/blocklab/engine/internal/enginetest"
	"github.com/blocklab-sbm/blocklab/engine/model"
)

func TestNestedDrawsHaveThePosteriorMeanBlocks(t *testing.T) {
	const draws = 1500
	h := model.Hierarchy{Labels: []int32{0, 3, 0, 3, 0, 3, 5, 7, 5, 7, 5, 7}, Parents: [][]int32{{2, -1, -1, 2, -1, 1, -1, 1}}}
	rng, rate := rand.New(rand.NewPCG(1, 2)), make([]float64, 1)
	for _, kind := range enginetest.Kinds(12)[:5] {
		// Weights as large as the counts let the prior show.
		spec := model.Spec{Family: model.Nested, Values: model.CountValues, Between: 3, Within: 9}
		m := enginetest.Must(model.New(kind.Draw(model.Poisson, 2, 0.7, 0.1, 1), spec))
		counts := map[pair][]float64{}
		for draw := range draws {
			net, _, err := FromHierarchy(m, h, rng)
			if err != nil {
				t.Fatal(err)
			}
			for e := range net.Edges.All() {
				block := (&descent{shape: net.Shape}).ordered(pair{h.Labels[e.From], h.Labels[e.To]})
				if counts[block] == nil {
					counts[block] = make([]float64, draws)
				}
				counts[block][draw] += e.Weight
			}
		}
		tally := m.TallyOf(h, 0)
		for block, sample := range counts {
			mean, sd := stat.MeanStdDev(sample, nil)
			tally.Mean(block[0], block[1], rate)
			if want := rate[0] * tally.Pairs(block[0], block[1]); math.Abs(mean-want) > 4.5*sd/math.Sqrt(draws) {
				t.Errorf("%s: block %v has %.3f edges on average, want %.3f", kind.Name, block, mean, want)
			}
		}
	}
}

func TestDrawnWeightsFollowTheirBlock(t *testing.T) {
	const draws = 20_000
	b := &Block{Mean: 4, SD: 0.5}
	for values, want := range map[model.Values]float64{
		model.GeometricValues: 4, model.NormalValues: 4, model.LognormalValues: 4 * math.Exp(0.125),
	} {
		rng, sample := rand.New(rand.NewPCG(3, 4)), make([]float64, draws)
		for i := range sample {
			sample[i] = drawValue(values, b, nil, rng)
		}
		if mean, sd := stat.MeanStdDev(sample, nil); math.Abs(mean-want) > 4.5*sd/math.Sqrt(draws) {
			t.Errorf("%s weights have the mean %.3f, want %.3f", values, mean, want)
		}
	}
}
