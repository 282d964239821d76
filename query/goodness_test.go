package query_test

import (
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/engine/network"
	"github.com/blocklab-sbm/blocklab/engine/simulate"
	"github.com/blocklab-sbm/blocklab/query"
	"github.com/blocklab-sbm/blocklab/query/internal/querytest"
)

// twoCamps draws a network whose odd and even nodes keep together.
func twoCamps(t *testing.T, shape network.Shape, seed uint64) (*network.Network, []int32) {
	t.Helper()
	d := simulate.Design{Shape: shape, Blocks: simulate.Densities([][]float64{{0.3, 0.04}, {0.04, 0.3}})}
	for node := range int32(shape.Nodes) {
		d.Clusters = append(d.Clusters, node%2)
	}
	return answer(d.Draw(rand.New(rand.NewPCG(seed, 1))))(t), d.Labels()
}

func goodnessAt(t *testing.T, net *network.Network, spec model.Spec, labels []int32) *query.Goodness {
	t.Helper()
	m := answer(model.New(net, spec))(t)
	return answer(stored(m, querytest.Chain{labels}).Goodness(query.GoodnessOptions{Draws: 60, Seed: 1}))(t)
}

func missedBy(g *query.Goodness) (names []string) {
	for _, s := range g.Statistics {
		if s.Missed {
			names = append(names, s.Name)
		}
	}
	return names
}

func TestGoodnessRarelyAccusesDataFromTheModel(t *testing.T) {
	checks, accused := 0, 0
	for _, shape := range []network.Shape{{Nodes: 60}, {Nodes: 60, Directed: true}, {Nodes: 60, Rows: 24}} {
		for _, spec := range []model.Spec{{Family: model.Bernoulli}, {Family: model.Poisson}, {Family: model.Nested}, {Family: model.Communities}} {
			for seed := range uint64(3) {
				net, labels := twoCamps(t, shape, seed)
				if spec.Family == model.Communities {
					for node := range labels {
						labels[node] = int32(node % 2)
					}
				}
				m := answer(model.New(net, spec))(t)
				net = answer(simulate.Replicate(m, m.Complete(labels), rand.New(rand.NewPCG(seed, 2))))(t)
				if checks++; missedBy(goodnessAt(t, net, spec, labels)) != nil {
					accused++
				}
			}
		}
	}
	// At a level of 5%, five or more of 36 have a chance of 3%.
	if accused > 4 {
		t.Errorf("%d of %d networks were accused", accused, checks)
	}
}

func TestGoodnessNamesWhatTheModelMisses(t *testing.T) {
	// Every tie is returned, and none joins the two teams, which cut across the camps.
	drawn, labels := twoCamps(t, network.Shape{Nodes: 80}, 1)
	var edges []network.Edge
	for e := range drawn.Edges.All() {
		if e.From/40 == e.To/40 {
			edges = append(edges, e, network.Edge{From: e.To, To: e.From, Weight: 1})
		}
	}
	net := answer(network.New(network.Shape{Nodes: 80, Directed: true}, edges))(t)
	net.Attributes = []network.Attribute{{Name: "team"}, {Name: "camp"}, {Name: "name"}}
	for node := range 80 {
		for at, value := range []int{node / 40, node % 2, node} {
			net.Attributes[at].Values = append(net.Attributes[at].Values, "v"+strconv.Itoa(value))
		}
	}
	g := goodnessAt(t, net, model.Spec{}, labels)
	missed := missedBy(g)
	if !slices.Contains(missed, "reciprocity") || !slices.Contains(missed, "same:team") || slices.Contains(missed, "same:camp") || slices.Contains(missed, "edges") {
		t.Errorf("missed: %q", missed)
	}
	words := strings.Join(append(g.AttributeSentences(), g.Sentence()), "\n")
	for _, want := range []string{"the reciprocity (1 observed", "100.0% of the ties are within the same team", "matters beyond the clusters", "account for it"} {
		if !strings.Contains(words, want) || strings.Contains(words, "same name") {
			t.Errorf("want %q, and nothing on names, in: %s", want, words)
		}
	}
}

func TestGoodnessDrawsNoEdgeWhereNothingWasObserved(t *testing.T) {
	drawn, labels := twoCamps(t, network.Shape{Nodes: 60, Directed: true}, 1)
	net := answer(network.New(drawn.Shape, slices.DeleteFunc(slices.Collect(drawn.Edges.All()), func(e network.Edge) bool { return e.From < 20 })))(t)
	for node := range int32(20) {
		net.Silent = append(net.Silent, node)
	}
	if missed := missedBy(goodnessAt(t, net, model.Spec{}, labels)); missed != nil {
		t.Errorf("missed: %q", missed)
	}
}
