package model_test

import (
	"math"
	"strings"
	"testing"

	"github.com/blocklab-sbm/blocklab/engine/internal/enginetest"
	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/engine/network"
)

// path has an edge of each weight, from node i to node i+1.
func path(weights ...float64) *network.Network {
	var edges []network.Edge
	for i, w := range weights {
		edges = append(edges, network.Edge{From: int32(i), To: int32(i + 1), Weight: w})
	}
	return enginetest.Must(network.New(network.Shape{Nodes: len(weights) + 1}, edges))
}

// logRanks returns the factor of the weights alone.
func logRanks(net *network.Network, family model.Family, labels []int32) float64 {
	joint := func(values model.Values) float64 {
		return enginetest.Must(model.New(net, model.Spec{Family: family, Values: values})).TallyOf(model.Hierarchy{Labels: labels}, 0).LogJoint()
	}
	return joint(model.RankValues) - joint(model.NoValues)
}

func TestRanksOfTwoValuesHaveAClosedForm(t *testing.T) {
	// Each value is half of a normal distribution, with z = ±√(2/π) and z² = 1 on average.
	block := func(y, sum float64) float64 {
		logGamma, _ := math.Lgamma(1 + y/2)
		return logGamma - (1+y/2)*math.Log(1+(y-sum*sum/(1+y))/2) - math.Log(1+y)/2 + y/2
	}
	half := math.Sqrt(2 / math.Pi)
	want := block(2, -2*half) + block(1, half) + block(1, half)
	for _, family := range []model.Family{model.Bernoulli, model.Nested} {
		near(t, string(family), logRanks(path(-3, -3, 0.5, 0.5), family, []int32{0, 0, 0, 1, 1}), want, 1e-4)
		near(t, "another scale", logRanks(path(-1e9, -1e9, -2, -2), family, []int32{0, 0, 0, 1, 1}), want, 1e-4)
	}
}

func TestRanksGiveWholeNumbersNoMoreThanAProbability(t *testing.T) {
	total := 0.0
	for code := range 7 * 7 * 7 {
		a, b, c := float64(1+code%7), float64(1+code/7%7), float64(1+code/49)
		if a != b || b != c {
			total += math.Exp(logRanks(path(a, b, c), model.Bernoulli, []int32{0, 0, 1, 1}))
		}
	}
	if total > 1 || total < 0.005 { // stating the octaves takes most of the rest
		t.Errorf("the chances of three weights up to 7 sum to %v", total)
	}
}

func TestADensityOnPiledWeightsDrawsACaution(t *testing.T) {
	var capped, rounded []float64
	for i := range 200 {
		capped, rounded = append(capped, min(0.01+float64(i)/100, 1)), append(rounded, 0.05+float64(i%20)/10)
	}
	caution := func(weights []float64, spec model.Spec) string {
		return enginetest.Must(model.New(path(weights...), spec)).Caution(make([]int32, 201))
	}
	if got := caution(capped, model.Spec{Family: model.Gaussian}); !strings.Contains(got, "of the weights are 1,") || !strings.Contains(got, "--values ranks") {
		t.Errorf("capped weights: %q", got)
	}
	if got := caution(rounded, model.Spec{Family: model.Gaussian}) + caution(capped, model.Spec{Family: model.Nested}); got != "" {
		t.Errorf("rounded weights, or the nested default: %q", got)
	}
}
