package model_test

import (
	"iter"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/blocklab-sbm/blocklab/engine/internal/enginetest"
	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/engine/network"
)

// arrival is a network without its last node and with it, and that node as a newcomer.
type arrival struct {
	before, after *network.Network
	newcomer      model.Newcomer
	layers        []int
}

// newArrival observes all pairs of the last node but its loop, which only a model without
// degree correction can leave unobserved.
func newArrival(net *network.Network, hideLoop bool) (a arrival) {
	last := int32(net.Nodes - 1)
	old := func(all iter.Seq[network.Edge]) []network.Edge {
		return slices.DeleteFunc(slices.Collect(all), func(e network.Edge) bool { return e.From == last || e.To == last })
	}
	var before, after []network.Layer
	for layer := range net.LayerCount() {
		own := network.Layer{Edges: old(net.EdgesIn(layer))}
		if net.Layered() {
			own.Name, own.Missing = net.Layers[layer].Name, old(slices.Values(net.Layers[layer].Missing))
		}
		before, own.Edges, a.layers = append(before, own), slices.Clone(own.Edges), append(a.layers, layer)
		for e := range net.EdgesIn(layer) {
			if (e.From == last) != (e.To == last) {
				own.Edges = append(own.Edges, e)
				a.newcomer.Ties = append(a.newcomer.Ties, model.Tie{Node: min(e.From, e.To), Layer: layer, Inward: net.Directed && e.To == last, Weight: e.Weight})
			}
		}
		after = append(after, own)
	}
	build := func(nodes int, layers []network.Layer, missing []network.Edge) *network.Network {
		shape := net.Shape
		shape.Nodes = nodes
		built := enginetest.Must(network.New(shape, layers[0].Edges))
		built.Missing, built.Silent, built.Categories = enginetest.Must(network.NewPairSet(shape, missing)), net.Silent, net.Categories
		if net.Layered() {
			return enginetest.Must(built.WithLayers(layers, false))
		}
		return built
	}
	missing := old(net.Missing.All())
	a.before, a.newcomer.Side = build(net.Nodes-1, before, missing), min(net.Rows, 1)
	if hideLoop && net.SelfLoops {
		missing = append(missing, network.Edge{From: last, To: last, Weight: 1})
	}
	a.after = build(net.Nodes, after, missing)
	return a
}

// chances returns the newcomer's in the first so many clusters of two states, by the Placer and
// by the ratios of the log joints. The second state has two nodes exchanged. Both models have the
// priors that the network without the newcomer gets.
func (a arrival) chances(spec model.Spec, h model.Hierarchy, clusters int) (got, want []float64) {
	before := enginetest.Must(model.New(a.before, spec))
	after := enginetest.Must(model.New(a.after, before.Spec()))
	other, neighbour := h.Clone(), a.newcomer.Ties[0].Node
	other.Labels[neighbour], other.Labels[neighbour^1] = h.Labels[neighbour^1], h.Labels[neighbour]
	for _, state := range []model.Hierarchy{h, other} {
		scores := make([]float64, slices.Max(h.Labels)+2)
		before.NewPlacer(state, model.Observation{Layers: a.layers}).LogChances(a.newcomer, scores)
		got = append(got, scores[:clusters]...)
		for k := range int32(clusters) {
			with, ratio := state, math.Inf(-1)
			if with.Labels = append(slices.Clone(state.Labels), k); after.CheckLabels(with.Labels) == nil {
				ratio = after.TallyOf(with, 0).LogJoint() - before.TallyOf(state, 0).LogJoint()
			}
			want = append(want, ratio)
		}
	}
	for _, logs := range [][]float64{got, want} {
		floats.AddConst(-floats.LogSumExp(logs), logs)
	}
	return got, want
}

// alternating has so many clusters on each side, whose nodes take turns.
func alternating(net *network.Network, clusters int) []int32 {
	labels := make([]int32, net.Nodes)
	for node := range labels {
		if labels[node] = int32(node % clusters); net.Bipartite() && node >= net.Rows {
			labels[node] += int32(clusters)
		}
	}
	return labels
}

func TestFlatPlacerGivesTheRatiosOfTheLogJoints(t *testing.T) {
	for _, c := range enginetest.Cases(13) {
		a := newArrival(c.Net, c.Spec.Family != model.DegreeCorrected)
		labels := alternating(a.before, 3)
		got, want := a.chances(c.Spec.WithAttributes(), model.Hierarchy{Labels: labels}, int(slices.Max(labels))+2)
		if !floats.EqualApprox(got, want, 1e-8) {
			t.Errorf("%s: the log chances are %v, want %v", c.Name, got, want)
		}
	}
}

// The shares above a block are held at their means, which leaves an error of about the
// newcomer's degree squared over a block's edges.
func TestNestedPlacerIsNearTheRatiosOfTheLogJoints(t *testing.T) {
	fixed := model.Concentrations{Between: 0.5, Within: 2, DegreeShape: 3}
	for _, kind := range enginetest.Kinds(160)[:5] {
		for at, values := range []model.Values{model.NoValues, model.GeometricValues, model.CountValues} {
			net := kind.Draw(model.Poisson, 2, 0.12, 0.06, uint64(at))
			a, h := newArrival(net, false), model.Hierarchy{Parents: [][]int32{{0, 1, 0, 1}}, Concentrations: fixed}
			if h.Labels = alternating(a.before, 4); kind.Bipartite() {
				h.Parents[0] = append(h.Parents[0], 2, 3, 2, 3)
			}
			got, want := a.chances(model.Spec{Family: model.Nested, Values: values}, h, len(h.Parents[0]))
			if !floats.EqualApprox(got, want, 0.2) {
				t.Errorf("%s, %s: the log chances are %.2f, want %.2f", kind.Name, values, got, want)
			}
		}
	}
}

// The newcomer also moves the weights' dispersion and their median a little.
func TestCommunitiesPlacerIsNearTheRatiosOfTheLogJoints(t *testing.T) {
	for at, kind := range enginetest.Kinds(160)[:5] {
		for _, net := range []*network.Network{kind.Draw(model.Gaussian, 4, 0.1, 0.04, uint64(at)), kind.DrawLayers(model.Bernoulli, uint64(at))} {
			a := newArrival(net, false)
			labels := make([]int32, a.before.Nodes)
			for node := range labels {
				labels[node] = int32(node % 4)
			}
			got, want := a.chances(model.Spec{Family: model.Communities, Mixing: 0.75}, model.Hierarchy{Labels: labels}, 5)
			if !floats.EqualApprox(got, want, 0.03) {
				t.Errorf("%s, %d layers: the log chances are %.3f, want %.3f", kind.Name, len(net.Layers), got, want)
			}
		}
	}
}
