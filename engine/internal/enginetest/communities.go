package enginetest

import (
	"fmt"
	"slices"

	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/engine/network"
)

// CommunitiesCases has the communities model on every kind of network, with and without
// weights, layers and attributes, and with each of its settings.
func CommunitiesCases(nodes int) (cases []Case) {
	colour, both := []model.Attribute{{Name: "colour"}}, []model.Attribute{{Name: "height"}, {Name: "colour"}}
	for n, c := range []struct {
		kind     int
		like     model.Family
		spec     model.Spec
		layered  bool
		isolated int32 // so many nodes lose their edges
	}{
		{kind: 0, like: model.Bernoulli},
		{kind: 0, like: model.Bernoulli, spec: model.Spec{Mixing: 0.3}, isolated: 2},
		{kind: 1, like: model.Gaussian, spec: model.Spec{MaxK: 3}},
		{kind: 2, like: model.Bernoulli, spec: model.Spec{K: 3}},
		{kind: 3, like: model.Poisson, spec: model.Spec{Values: model.NoValues, Mixing: 0.1}},
		{kind: 4, like: model.Poisson},
		{kind: 7, like: model.Poisson, spec: model.Spec{K: 2}},
		{kind: 0, like: model.Bernoulli, layered: true},
		{kind: 3, like: model.Poisson, spec: model.Spec{Mixing: 0.25}, layered: true},
		{kind: 4, like: model.Gaussian, spec: model.Spec{MaxK: 4}, layered: true},
		{kind: 0, like: model.Bernoulli, spec: model.Spec{}.WithAttributes(colour...), isolated: 1},
		{kind: 2, like: model.Poisson, spec: model.Spec{}.WithAttributes(both...), layered: true},
	} {
		kind, seed := Kinds(nodes)[c.kind], uint64(300+n)
		net := kind.Draw(c.like, 2, 0.8, 0.2, seed)
		if c.layered {
			net = kind.DrawLayers(c.like, seed)
		}
		if c.isolated > 0 {
			lost := func(e network.Edge) bool { return min(e.From, e.To) < c.isolated }
			net = Must(network.New(net.Shape, slices.DeleteFunc(slices.Collect(net.Edges.All()), lost)))
		}
		c.spec.Family = model.Communities
		name := fmt.Sprintf("communities-%d/%s/%d-layers/%d-attributes", n, kind.Name, len(net.Layers), len(c.spec.FittedAttributes()))
		cases = append(cases, Case{name, WithAttributes(net), c.spec})
	}
	return cases
}

// DynamicCases has the dynamic model on the layered networks of CommunitiesCases.
func DynamicCases(nodes int) (cases []Case) {
	for _, c := range CommunitiesCases(nodes) {
		if c.Net.Layered() && c.Spec.Attributes == nil {
			c.Name, c.Spec.Dynamic = "dynamic-"+c.Name, true
			cases = append(cases, c)
		}
	}
	return cases
}

// TinyDynamicCases have seven or eight visits, which can be enumerated. Their nodes stay,
// leave, arrive late and skip a layer.
func TinyDynamicCases() (cases []Case) {
	type edges = [][3]int32 // with the weight last
	for n, c := range []struct {
		shape  network.Shape
		spec   model.Spec
		layers []edges
	}{
		{network.Shape{Nodes: 4}, model.Spec{}, []edges{{{0, 1, 1}}, {{0, 1, 1}, {1, 2, 1}}, {{0, 2, 1}}}},
		{network.Shape{Nodes: 4}, model.Spec{Mixing: 0.1}, []edges{{{0, 1, 3}, {2, 3, 1}}, {{0, 2, 1}, {1, 3, 8}}}},
		{network.Shape{Nodes: 3, Directed: true}, model.Spec{MaxK: 3}, []edges{{{0, 1, 1}, {1, 0, 2}}, {{2, 0, 1}}, {{1, 2, 5}}, {{0, 1, 1}}}},
		{network.Shape{Nodes: 4, Rows: 2}, model.Spec{K: 2, Mixing: 0.3}, []edges{{{0, 2, 1}, {1, 3, 1}}, {{0, 2, 1}}, {{0, 3, 1}}}},
	} {
		layers := make([]network.Layer, len(c.layers))
		for at, own := range c.layers {
			layers[at].Name = fmt.Sprint(at)
			for _, e := range own {
				layers[at].Edges = append(layers[at].Edges, network.Edge{From: e[0], To: e[1], Weight: float64(e[2])})
			}
		}
		c.spec.Family, c.spec.Dynamic = model.Communities, true
		cases = append(cases, Case{fmt.Sprint("dynamic-", n), Must(Must(network.New(c.shape, nil)).WithLayers(layers, true)), c.spec})
	}
	return cases
}
