package communities

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/blocklab-sbm/blocklab/engine/network"
)

func TestOfRankAgreesWithSorting(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	values := []float64{math.SmallestNonzeroFloat64, math.MaxFloat64, 1, 1, math.Nextafter(1, 2)}
	for range 60 {
		values = append(values, math.Exp(20*rng.NormFloat64()), float64(1+rng.IntN(3)))
	}
	for rank, want := range slices.Sorted(slices.Values(values)) {
		if got := ofRank(values, rank); got != want {
			t.Errorf("place %d has %v, want %v", rank, got, want)
		}
	}
}

func TestRowsOfBothDirectionsSumEachPair(t *testing.T) {
	const nodes = 12
	rng, list := rand.New(rand.NewPCG(1, 2)), network.List{}
	var want [nodes][nodes]float64
	for from := range int32(nodes - 1) { // the last node has no edge
		for to := range int32(nodes - 1) {
			if weight := float64(rng.IntN(8) - 4); from != to && weight > 0 {
				list.Add(from, to, weight)
				want[from][to], want[to][from] = want[from][to]+weight, want[to][from]+weight
			}
		}
	}
	out := network.Compress(nodes, []network.List{list})
	net := &network.Network{Shape: network.Shape{Nodes: nodes, Directed: true}, Edges: network.PairSet{Out: out, In: out.Transpose()}}
	rows := rowsOfBothDirections(net, false)
	var got [nodes][nodes]float64
	for node := range int32(nodes) {
		to, weights := rows.Of(node)
		for at, other := range to {
			got[node][other] = weights[at]
		}
	}
	if got != want || slices.Contains(rows.Weight, 0) {
		t.Errorf("the weights are %v, want %v", got, want)
	}
}
