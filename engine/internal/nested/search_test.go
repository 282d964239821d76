package nested

import (
	"iter"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/blocklab-sbm/blocklab/engine/internal/numeric"
	"github.com/blocklab-sbm/blocklab/engine/network"
)

// searched returns the best state of a whole search.
func searched(target *Target) *State {
	random := numeric.NewRand(1, 1)
	c := NewChain(target, &random, nil)
	for !c.searched() {
		c.WarmUp()
	}
	best, _ := c.Best()
	return NewState(target, best)
}

// drawn makes a network in which each pair has an edge by a given chance.
func drawn(shape network.Shape, chance func(i, j int32) float64) *network.Network {
	random := rand.New(rand.NewPCG(1, 2))
	var edges []network.Edge
	for i := range int32(shape.Nodes) {
		for j := range int32(shape.Nodes) {
			possible := i < j || i > j && shape.Directed
			if shape.Bipartite() {
				possible = int(i) < shape.Rows && int(j) >= shape.Rows
			}
			if possible && random.Float64() < chance(i, j) {
				edges = append(edges, network.Edge{From: i, To: j, Weight: 1})
			}
		}
	}
	return mustNetwork(shape, edges)
}

func either(first bool, a, b float64) float64 {
	if first {
		return a
	}
	return b
}

// inRuns labels so many nodes in runs of one length.
func inRuns(nodes int, length int32) []int32 {
	labels := identity(nodes)
	for node := range labels {
		labels[node] /= length
	}
	return labels
}

func TestSearchFindsPlantedClusters(t *testing.T) {
	for _, c := range []struct {
		name   string
		shape  network.Shape
		size   int32
		chance func(i, j int32) float64
	}{
		{"a ring of 30 cliques", network.Shape{Nodes: 150}, 5, func(i, j int32) float64 {
			return either(i/5 == j/5 || j == i+1 || j == i+149, 1, 0)
		}},
		{"a random network", network.Shape{Nodes: 500}, 500, func(_, _ int32) float64 { return 0.012 }},
		{"no edges", network.Shape{Nodes: 20}, 20, func(_, _ int32) float64 { return 0 }},
		{"one node", network.Shape{Nodes: 1}, 1, nil},
		{"clusters that avoid themselves", network.Shape{Nodes: 240}, 60, func(i, j int32) float64 {
			return either(i/60 == j/60, 0, 0.3)
		}},
		{"a directed cycle", network.Shape{Nodes: 240, Directed: true}, 40, func(i, j int32) float64 {
			return either((i/40+1)%6 == j/40, 0.3, 0.005)
		}},
		{"bipartite", network.Shape{Nodes: 300, Rows: 150}, 30, func(i, j int32) float64 {
			return either(i/30 == j/30-5, 0.5, 0.01)
		}},
	} {
		s := searched(NewTarget(drawn(c.shape, c.chance), Config{Levels: 8}))
		if !slices.Equal(byNode(s)[0], inRuns(c.shape.Nodes, c.size)) {
			t.Errorf("%s: found %d clusters: %v", c.name, s.Groups(0), byNode(s)[0])
		}
	}
}

// twoLevels has 24 clusters of 20 nodes, in 4 groups.
func twoLevels() *Target {
	return NewTarget(drawn(network.Shape{Nodes: 480}, func(i, j int32) float64 {
		return either(i/20 == j/20, 0.7, either(i/120 == j/120, 0.04, 0.001))
	}), Config{Levels: 8})
}

func TestSearchFindsAPlantedHierarchy(t *testing.T) {
	levels := byNode(searched(twoLevels()))
	if !slices.Equal(levels[0], inRuns(480, 20)) || !slices.ContainsFunc(levels, func(l []int32) bool { return slices.Equal(l, inRuns(480, 120)) }) {
		t.Errorf("found %v", levels)
	}
}

func TestCompleteKeepsTheLabelsAndFindsTheLevelAbove(t *testing.T) {
	target, labels := twoLevels(), inRuns(480, 20)
	canonical := NewState(target, target.Complete(labels))
	for node := range labels {
		labels[node] = 400 - 7*labels[node]
	}
	h := target.Complete(labels)
	if !target.Admits(h) || !slices.Equal(h.Labels, labels) {
		t.Fatalf("the labels became %v", h.Labels)
	}
	if s := NewState(target, h); s.LogJoint() != canonical.LogJoint() || !slices.Equal(byNode(s)[1], inRuns(480, 120)) {
		t.Errorf("the log joint is %v, against %v with other labels; level 1 is %v", s.LogJoint(), canonical.LogJoint(), byNode(s)[1])
	}
}

func TestSearchFindsTheOptimumOfTinyNetworks(t *testing.T) {
	for _, c := range testCases(6, 2, 0.9, 0.2) {
		c.config.Fixed = Concentrations{Between: 0.05, Within: 4, DegreeShape: 8}
		target, top := c.target(), math.Inf(-1)
		for _, h := range allHierarchies(target) {
			top = max(top, NewState(target, h).LogJoint())
		}
		if got := searched(target).LogJoint(); got != top {
			t.Errorf("%s: the search ends at %v, and the optimum is %v", c.name, got, top)
		}
	}
}

// Only the weights tell these clusters apart.
func TestSearchUsesTheValues(t *testing.T) {
	net := drawn(network.Shape{Nodes: 90}, func(_, _ int32) float64 { return 0.3 })
	edges := slices.Collect(net.Edges.All())
	for at, e := range edges {
		edges[at].Weight = either(e.From/30 == e.To/30, float64(20+at%30), 1)
	}
	s := searched(NewTarget(mustNetwork(net.Shape, edges), Config{Levels: 8, Values: geometric}))
	if !slices.Equal(byNode(s)[0], inRuns(90, 30)) {
		t.Errorf("found %v", byNode(s)[0])
	}
}

// One layer has edges where the other has few, so their sum is a random network.
func TestSearchFindsClustersThatCancelInTheSum(t *testing.T) {
	shape, random := network.Shape{Nodes: 300}, rand.New(rand.NewPCG(3, 4))
	var layers [2][]network.Edge
	for e := range drawn(shape, func(_, _ int32) float64 { return 0.12 }).Edges.All() {
		layer := 0
		if e.From/75 == e.To/75 == (random.Float64() < 0.95) {
			layer = 1
		}
		layers[layer] = append(layers[layer], e)
	}
	config := Config{Levels: 8, Layers: []iter.Seq[network.Edge]{slices.Values(layers[0]), slices.Values(layers[1])}}
	if found := byNode(searched(NewTarget(mustNetwork(shape, nil), config)))[0]; !slices.Equal(found, inRuns(300, 75)) {
		t.Errorf("found %v", found)
	}
}
