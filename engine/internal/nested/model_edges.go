package nested

import "math"

// This file is the prior of the number of edges, equation (3), and the matching of the
// stubs, equation (8). The matching's factorials of blocks cancel against equation (4),
// and those of degrees are in model_degrees.go, which leaves little here.

// flipsTerm is the term of the edges inside a cluster, each of which an undirected
// network can get by matching two stubs either way round.
func (t *Target) flipsTerm(inside int32) float64 { return float64(inside) * t.logFlips }

// edgeConstant is the part of equation (14) that comes from the edges, given the count
// of each node's loops in each layer.
func (t *Target) edgeConstant(loops []int32) (total float64) {
	// E! is what the sharing of the edges leaves at the root.
	for _, edges := range t.layerEdges {
		total += t.factorial.at(edges) - math.Log((float64(edges)+1)*(float64(edges)+2))
	}
	// Parallel edges give the same network in any order. An undirected pair is listed twice.
	var parallel float64
	for _, weight := range t.adjacency[0].Weight {
		parallel += t.factorial.at(int32(weight))
	}
	total -= parallel / float64(t.stubsInside())
	// A loop is also the same either way round.
	for _, count := range loops {
		total -= t.factorial.at(count) + t.flipsTerm(count)
	}
	return total
}
