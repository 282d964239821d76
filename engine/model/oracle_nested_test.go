package model_test

import (
	"fmt"
	"math"
	"os"
	"strings"
	"testing"

	"github.com/blocklab-sbm/blocklab/engine"
	"github.com/blocklab-sbm/blocklab/engine/internal/enginetest"
	"github.com/blocklab-sbm/blocklab/engine/internal/oracle"
	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/engine/network"
	"github.com/blocklab-sbm/blocklab/importers"
)

const realNetworks = "../../../shared/networks/"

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

// scoreQuestion asks for the log joint of a hierarchy.
func scoreQuestion(m *model.Model, h model.Hierarchy) oracle.Question {
	var groups strings.Builder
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
	q := question(m, oracle.Nested, edgeLines(m.Network()))
	q.Groups = groups.String()
	return q
}

func TestNestedLogJointOfRealNetworksMatchesTheOracle(t *testing.T) {
	if _, err := os.Stat(realNetworks); err != nil {
		t.Skip("the public network files are absent:", err)
	}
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
			var want exactScore
			scoreQuestion(m, h).Ask(t, &want)
			near(t, fmt.Sprint(file, " ", values), m.TallyOf(h, 0).LogJoint(), want.LogJoint, 1e-10*math.Abs(want.LogJoint))
			deepest = max(deepest, h.Levels())
		}
	}
	if deepest < 3 {
		t.Errorf("no hierarchy had more than %d levels, so the test shows little", deepest)
	}
}

// halvingHierarchy has 8, 4 and 2 groups a side, as far as the model has levels. It comes from no
// sampler, so the oracle's figures outlast any change to one.
func halvingHierarchy(m *model.Model) (h model.Hierarchy) {
	net, sides := m.Network(), int32(1)
	for node := range net.Nodes {
		label := int32(node % 8)
		if net.Bipartite() && node >= net.Rows {
			label, sides = label+8, 2
		}
		h.Labels = append(h.Labels, label)
	}
	for groups := int32(8); groups > 2 && h.Levels() < m.Spec().Levels; groups /= 2 {
		var parents []int32
		for group := range sides * groups {
			parents = append(parents, group/groups*(groups/2)+group%(groups/2))
		}
		h.Parents = append(h.Parents, parents)
	}
	return h
}

func TestNestedLogJointMatchesTheOracle(t *testing.T) {
	fixture := oracle.Open(t)
	check := func(name string, net *network.Network, spec model.Spec) {
		m := enginetest.Must(model.New(net, spec))
		h := halvingHierarchy(m)
		var want exactScore
		fixture.Answer(t, name, scoreQuestion(m, h), &want)
		near(t, name, m.TallyOf(h, 0).LogJoint(), want.LogJoint, 1e-8)
	}
	settings := []model.Spec{{}, {Levels: 2, Between: 0.3}, {Levels: 1, Within: 5, DegreeShape: 0.7}}
	known := []model.Values{model.NoValues, model.CountValues, model.GeometricValues, model.LognormalValues, model.NormalValues}
	for k, kind := range enginetest.Kinds(36)[:5] { // the others have unobserved pairs
		for v, values := range known {
			spec := settings[(k+v)%len(settings)]
			spec.Family, spec.Values = model.Nested, values
			check(fmt.Sprint(kind.Name, "/", values), kind.Draw(model.Poisson, 4, 0.5, 0.08, uint64(v)), spec)
		}
		spec := model.Spec{Family: model.Nested, Values: known[k]}.WithAttributes(model.Attribute{Name: "colour"})
		check(kind.Name+"/layers and an attribute", enginetest.WithAttributes(kind.DrawLayers(model.Poisson, 1)), spec)
	}
}
