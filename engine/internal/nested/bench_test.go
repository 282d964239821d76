package nested

import (
	"testing"

	"github.com/blocklab-sbm/blocklab/engine/internal/numeric"
	"github.com/blocklab-sbm/blocklab/engine/network"
)

// benchmarkCases have 30 clusters of 20 nodes, in 5 groups. One has no weights, one
// has values on directed edges, and one has two layers.
func benchmarkCases() []testCase {
	planted := func(shape network.Shape, inside float64) *network.Network {
		return drawn(shape, func(i, j int32) float64 {
			return either(i/20 == j/20, inside, either(i/120 == j/120, 0.02, 0.002))
		})
	}
	undirected, sparser := planted(network.Shape{Nodes: 600}, 0.4), planted(network.Shape{Nodes: 600}, 0.2)
	layered := Config{Levels: 8}
	layered.Layers = append(layered.Layers, undirected.Edges.All(), sparser.Edges.All())
	return []testCase{
		{"undirected", undirected, Config{Levels: 8}},
		{"values", planted(network.Shape{Nodes: 600, Directed: true}, 0.3), Config{Levels: 8, Values: geometric}},
		{"layers", undirected, layered},
	}
}

// warmed returns a chain after the first rounds of its search.
func warmed(target *Target) *Chain {
	random := numeric.NewRand(1, 1)
	c := NewChain(target, &random, nil)
	for range 24 {
		c.WarmUp()
	}
	return c
}

func BenchmarkSearch(b *testing.B) {
	for _, c := range benchmarkCases() {
		b.Run(c.name, func(b *testing.B) {
			target := c.target()
			for b.Loop() {
				warmed(target)
			}
		})
	}
}

func BenchmarkSweep(b *testing.B) {
	for _, c := range benchmarkCases() {
		b.Run(c.name, func(b *testing.B) {
			chain := warmed(c.target())
			chain.EndWarmup()
			for b.Loop() {
				chain.Sweep()
			}
		})
	}
}
