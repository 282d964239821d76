package dynamic

import (
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/blocklab-sbm/blocklab/engine/network"
	"github.com/blocklab-sbm/blocklab/engine/simulate"
)

// Every planted network begins with so many even communities. Each layer is a fresh draw.
const communities, layers, mixing = 5, 12, 0.3

// A community splits at splitLayer, and two others merge at mergeLayer, counted from 0.
const splitLayer, mergeLayer = 4, 8

// history is a way for planted communities to change.
type history struct {
	name string
	// degree is the mean within a layer.
	degree float64
	// step changes the nodes' communities on the way into a layer.
	step func(layer int, clusters []int32, rng *rand.Rand)
}

var histories = []history{
	{"No node moves", 8, drifting(0)},
	{"5% move at each step", 8, drifting(0.05)},
	{"10% move at each step", 8, drifting(0.1)},
	{"5% move, in thin layers", 4, drifting(0.05)},
	{fmt.Sprintf("A split at layer %d, a merge at %d", splitLayer, mergeLayer), 8, splitAndMerge},
}

// drifting moves each node to another community with some chance.
func drifting(chance float64) func(int, []int32, *rand.Rand) {
	return func(_ int, clusters []int32, rng *rand.Rand) {
		for node, k := range clusters {
			if rng.Float64() < chance {
				clusters[node] = (k + 1 + rng.Int32N(communities-1)) % communities
			}
		}
	}
}

func splitAndMerge(layer int, clusters []int32, rng *rand.Rand) {
	for node, k := range clusters {
		if layer == splitLayer && k == 0 && rng.IntN(2) == 0 {
			clusters[node] = communities
		} else if layer == mergeLayer && k == 2 {
			clusters[node] = 1
		}
	}
}

// draw returns the lines "node node layer" of a network, and each layer's communities.
func (h history) draw(nodes int, seed uint64) (lines []byte, truth [][]int32, err error) {
	rng := rand.New(rand.NewPCG(seed, 1))
	c := simulate.Communities{Shape: network.Shape{Nodes: nodes}, Degrees: slices.Repeat([]float64{h.degree}, nodes), Mixing: mixing}
	for node := range int32(nodes) {
		c.Clusters = append(c.Clusters, node%communities)
	}
	for layer := range layers {
		if layer > 0 {
			h.step(layer, c.Clusters, rng)
		}
		net, err := c.Draw(rng)
		if err != nil {
			return nil, nil, err
		}
		for e := range net.Edges.All() {
			lines = fmt.Appendln(lines, e.From, e.To, layer)
		}
		truth = append(truth, slices.Clone(c.Clusters))
	}
	return lines, truth, nil
}
