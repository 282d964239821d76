package nested

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/blocklab-sbm/blocklab/engine/network"
)

func TestRatesSumToTheEdges(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 8))
	for _, c := range testCases(30, 3, 0.8, 0.3) {
		if c.config.Layers != nil {
			continue
		}
		net := *c.net
		net.Nodes-- // leaves out the isolated node
		c.net = &net
		target := c.target()
		p, total := NewState(target, randomHierarchy(target, random)).Predictor(), 0.0
		for i := range int32(target.Nodes) {
			for j := range int32(target.Nodes) {
				if target.Directed || i <= j {
					total += p.Rate(0, i, j)
				}
			}
		}
		if !(math.Abs(total-float64(target.edges)) < 1e-9) {
			t.Errorf("%s: the rates sum to %v, for %d edges", c.name, total, target.edges)
		}
	}
}

// Given the hierarchy, a layer is a network of its own.
func TestALayerIsPredictedAsIfAlone(t *testing.T) {
	random := rand.New(rand.NewPCG(9, 10))
	for _, c := range testCases(20, 3, 0.3, 0.2) {
		target := c.target()
		h := randomHierarchy(target, random)
		s, blocks := NewState(target, h), 0
		for layer, edges := range c.config.Layers {
			config := c.config
			config.Layers = nil
			alone := NewState(NewTarget(mustNetwork(c.net.Shape, slices.Collect(edges)), config), h)
			got, want := s.Predictor(), alone.Predictor()
			for pair := range int32(target.Nodes * target.Nodes) {
				i, j := pair/int32(target.Nodes), pair%int32(target.Nodes)
				if got, want := got.Rate(layer, i, j), want.Rate(0, i, j); got != want {
					t.Fatalf("%s, layer %d: from %d to %d the rate is %v, want %v", c.name, layer, i, j, got, want)
				}
			}
			for b := range alone.Blocks(0) {
				b.Layer = layer
				blocks++
				if !slices.Contains(slices.Collect(s.Blocks(0)), b) {
					t.Fatalf("%s: block %v is missing", c.name, b)
				}
			}
		}
		if got := len(slices.Collect(s.Blocks(0))); c.config.Layers != nil && got != blocks {
			t.Errorf("%s has %d blocks, want %d", c.name, got, blocks)
		}
	}
}

// Two triangles, with nodes 6 and 7 as leaves of the first and node 8 isolated.
func TestRatesByHand(t *testing.T) {
	var edges []network.Edge
	for _, pair := range [][2]int32{{0, 1}, {0, 2}, {1, 2}, {3, 4}, {3, 5}, {4, 5}, {0, 6}, {0, 7}} {
		edges = append(edges, network.Edge{From: pair[0], To: pair[1], Weight: 1})
	}
	target := NewTarget(mustNetwork(network.Shape{Nodes: 9}, edges), Config{Levels: 1, Fixed: Concentrations{1, 2, 1}})
	p := NewState(target, Hierarchy{Labels: []int32{0, 0, 0, 1, 1, 1, 0, 0, 2}}).Predictor()
	// The blocks' weights sum to 9 and their edges to 8; the clusters have 10 and 6 ends.
	for _, c := range []struct {
		i, j int32
		want float64
	}{
		{1, 6, 8 * (2 + 5.) / 17 * 2 * 2 / 10 * 1 / 10},
		{0, 0, 8 * (2 + 5.) / 17 * 4 / 10 * 4 / 10},
		{0, 3, 8 * 1. / 17 * 4 / 10 * 2 / 6},
		{8, 0, (11./16 + 1) / 2 * 4 / 10},
		{3, 8, 7. / 16 / 2 * 2 / 6},
	} {
		if got := p.Rate(0, c.i, c.j); !(math.Abs(got-c.want) < 1e-12) {
			t.Errorf("from %d to %d the rate is %v, want %v", c.i, c.j, got, c.want)
		}
	}
}
