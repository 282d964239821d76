package model_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/blocklab-sbm/blocklab/engine"
	"github.com/blocklab-sbm/blocklab/engine/internal/enginetest"
	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/engine/network"
	"github.com/blocklab-sbm/blocklab/importers"
)

const (
	nestedOracle = "../../../shared/tools/nested.py"
	realNetworks = "../../../shared/networks/"
)

// weighed gives a network's edges weights from 1 to 7, unless they have their own.
func weighed(net *network.Network) *network.Network {
	if net.Weighted {
		return net
	}
	var edges []network.Edge
	for e := range net.Edges.All() {
		edges = append(edges, network.Edge{From: e.From, To: e.To, Weight: float64(1 + (e.From*e.To+e.To)%7)})
	}
	return enginetest.Must(network.New(net.Shape, edges))
}

// sampledHierarchy returns a state of a short chain, its concentrations unset.
func sampledHierarchy(t *testing.T, m *model.Model) model.Hierarchy {
	chain := enginetest.Must(engine.New(m, engine.Options{Seed: 1}, 1))
	for chain.WarmupSweeps() < 15 {
		chain.WarmUp(1)
	}
	chain.Sweep(1)
	s := chain.State()
	near(t, "the state's own log joint", s.LogJoint, m.TallyOf(s.Hierarchy(), 0).LogJoint(), 0)
	return model.Hierarchy{Labels: s.Labels, Parents: s.Parents}
}

func askForScore(t *testing.T, m *model.Model, h model.Hierarchy) float64 {
	var edges, groups strings.Builder
	for layer := range m.Network().LayerCount() {
		for e := range m.Network().EdgesIn(layer) {
			fmt.Fprintln(&edges, e.From, e.To, e.Weight, layer)
		}
	}
	// The oracle charges for a level of one group only where it is listed.
	var levels [][]int32
	for level := range min(h.Levels()+1, m.Spec().Levels) {
		levels = append(levels, m.LabelsAt(h, level))
	}
	for node := range h.Labels {
		fmt.Fprint(&groups, node)
		for _, labels := range levels {
			fmt.Fprint(&groups, " ", labels[node])
		}
		fmt.Fprintln(&groups)
	}
	return askOracle(t, m, nestedOracle, edges.String(), "--score", tempFile(t, groups.String())).LogJoint
}

func TestNestedLogJointMatchesTheOracle(t *testing.T) {
	needOracle(t, nestedOracle)
	fixed := []model.Spec{{}, {Levels: 2, Between: 0.3}, {Levels: 1, Within: 5, DegreeShape: 0.7}}
	deepest := 0
	for n, file := range []string{
		"gml/lesmis.gml",                        // undirected
		"netrepo/bio-yeast-protein-inter.edges", // loops
		"gml/celegansneural.gml",                // directed
		"gml/polblogs.zip",                      // directed, with loops and isolated nodes
		"konect/out.moreno_crime_crime",         // bipartite
	} {
		net := weighed(enginetest.Must(importers.Read(realNetworks+file, importers.Options{})).Networks[0].Network)
		for v, values := range model.AllValues() {
			if values == model.RankValues {
				continue // the oracle has no such factor
			}
			spec := fixed[(n+v)%len(fixed)]
			spec.Family, spec.Values = model.Nested, values
			m := enginetest.Must(model.New(net, spec))
			h := sampledHierarchy(t, m)
			want := askForScore(t, m, h)
			near(t, fmt.Sprint(file, " ", values), m.TallyOf(h, 0).LogJoint(), want, 1e-10*math.Abs(want))
			deepest = max(deepest, h.Levels())
		}
	}
	if deepest < 3 {
		t.Errorf("no hierarchy had more than %d levels, so the test shows little", deepest)
	}
}

func TestNestedLayersAndAttributesMatchTheOracle(t *testing.T) {
	needOracle(t, nestedOracle)
	for k, kind := range enginetest.Kinds(24)[:5] {
		spec := model.Spec{Family: model.Nested, Values: model.AllValues()[k]}.WithAttributes(model.Attribute{Name: "colour"})
		m := enginetest.Must(model.New(enginetest.WithAttributes(kind.DrawLayers(model.Poisson, 1)), spec))
		h := sampledHierarchy(t, m)
		near(t, kind.Name, m.TallyOf(h, 0).LogJoint(), askForScore(t, m, h), 1e-7)
	}
}
