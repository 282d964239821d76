package model_test

import (
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"

	"github.com/blocklab-sbm/blocklab/engine/internal/enginetest"
	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/engine/network"
)

// chanceOfWeight is the probability, or density, of a third edge's weight, given
// two others and that the edge exists.
func chanceOfWeight(spec model.Spec, weight float64) float64 {
	known := []network.Edge{{From: 0, To: 1, Weight: 2}, {From: 1, To: 0, Weight: 5}}
	gain := func(spec model.Spec) float64 {
		shape, one := network.Shape{Nodes: 3, Directed: true}, model.Hierarchy{Labels: make([]int32, 3)}
		more := append([]network.Edge{{From: 1, To: 2, Weight: weight}}, known...)
		return build(shape, spec, more...).TallyOf(one, 0).LogJoint() - build(shape, spec, known...).TallyOf(one, 0).LogJoint()
	}
	return math.Exp(gain(spec) - gain(model.Spec{Family: spec.Family, Values: model.NoValues}))
}

func TestChancesOfAWeightSumToOne(t *testing.T) {
	for _, family := range []model.Family{model.Bernoulli, model.Nested} {
		// The chance of exceeding w falls as w^−3, to 2e-6 here.
		total := 0.0
		for w := range 600 {
			total += chanceOfWeight(model.Spec{Family: family, Values: model.GeometricValues, Excess: 1.5}, float64(w+1))
		}
		near(t, string(family)+" geometric", total, 1, 3e-6)

		spec := model.Spec{Family: family, Values: model.LognormalValues, Mean: new(1.0), VarianceShape: 6, VarianceScale: 2}
		total = quad.Fixed(func(x float64) float64 { return chanceOfWeight(spec, math.Exp(x)) * math.Exp(x) }, -12, 14, 100, nil, 0)
		near(t, string(family)+" lognormal", total, 1, 1e-6)
	}
}

func TestGeometricKeepsItsDigitsAtHugeWeights(t *testing.T) {
	const scale = 1e13
	edges := []network.Edge{{From: 0, To: 1, Weight: scale}, {From: 1, To: 2, Weight: 3 * scale}}
	joint := func(values model.Values) float64 {
		return build(network.Shape{Nodes: 3}, model.Spec{Family: model.Bernoulli, Values: values}, edges...).LogJoint(make([]int32, 3))
	}
	// In the limit the factor is y!·s / (s + Σw)^(y+1), with s the mean weight.
	near(t, "factor", joint(model.GeometricValues)-joint(model.NoValues), math.Log(2*2*scale)-3*math.Log(6*scale), 1e-9)
}

func TestEqualWeightsAreNoEvidence(t *testing.T) {
	kind, labels := enginetest.Kinds(8)[1], []int32{0, 1, 0, 1, 0, 1, 0, 1}
	plain := kind.Draw(model.Bernoulli, 2, 0.8, 0.2, 1)
	var edges []network.Edge
	for e := range plain.Edges.All() {
		edges = append(edges, network.Edge{From: e.From, To: e.To, Weight: 100})
	}
	heavy := enginetest.Must(network.New(kind.Shape, edges))
	for _, family := range model.AllFamilies() {
		for _, values := range append(model.AllValues(), "") {
			if values != "" && !family.Takes(values) {
				continue
			}
			spec := model.Spec{Family: family, Values: values}
			m, bare := enginetest.Must(model.New(heavy, spec.For(heavy))), enginetest.Must(model.New(plain, spec.For(plain)))
			near(t, m.Description().Name, m.LogJoint(labels), bare.LogJoint(labels), 0)
			binary := m.Data() == model.Presence || m.Data() == model.TiesGivenDegrees
			if said := strings.Contains(strings.Join(m.Notes(), ""), "every weight is 100"); !binary || said == (family == model.Categorical) {
				t.Errorf("%+v explains %s, and notes %q", spec, m.Data(), m.Notes())
			}
		}
	}
	// Runs stored before this rule must keep their model.
	if m := enginetest.Must(model.New(heavy, model.Spec{Family: model.Poisson})); m.Data() != model.WholeValues {
		t.Errorf("New ignores the weights of a stored run")
	}
}

func TestAResolvedSpecGivesTheSameModel(t *testing.T) {
	net := enginetest.Kinds(8)[0].Draw(model.Poisson, 2, 0.8, 0.3, 1)
	labels := []int32{0, 1, 0, 1, 0, 1, 0, 1}
	for _, family := range model.AllFamilies() {
		for _, values := range append(model.AllValues(), "") {
			m, err := model.New(net, model.Spec{Family: family, Values: values})
			if takes := values == "" || family.Takes(values); (err == nil) != takes {
				t.Errorf("%s with %q: %v", family, values, err)
			}
			if err != nil {
				continue
			}
			near(t, m.Description().Name, enginetest.Must(model.New(net, m.Spec())).LogJoint(labels), m.LogJoint(labels), 0)
			if words := m.Spec().Methods(); strings.Contains(words, "density") != (m.Description().Measure == model.Density) {
				t.Errorf("%s is worded as: %s", m.Description().Name, words)
			}
		}
	}
}

func TestCounterpartsSeeTheSameData(t *testing.T) {
	counts := enginetest.Kinds(8)[0].Draw(model.Poisson, 2, 0.8, 0.3, 1)
	for _, c := range []struct {
		of     model.Spec
		family model.Family
		want   model.Values
		exists bool
	}{
		{model.Spec{Family: model.Bernoulli, K: 2}, model.DegreeCorrected, model.NoValues, true},
		{model.Spec{Family: model.Poisson}, model.DegreeCorrected, "", true},
		{model.Spec{Family: model.Poisson}, model.Bernoulli, model.GeometricValues, true},
		{model.Spec{Family: model.Gaussian}, model.Nested, model.NormalValues, true},
		{model.Spec{Family: model.Gaussian}, model.Poisson, "", false},
	} {
		got, exists := enginetest.Must(model.New(counts, c.of)).Counterpart(c.family)
		if exists != c.exists || got.Values != c.want || exists && got.K != c.of.K {
			t.Errorf("%s for %+v: %+v, %v", c.family, c.of, got, exists)
		}
	}
}
