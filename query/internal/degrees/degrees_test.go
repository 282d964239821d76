package degrees

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/blocklab-sbm/blocklab/engine/network"
)

var shapes = map[string]network.Shape{"undirected": {Nodes: 80}, "directed": {Nodes: 80, Directed: true}, "bipartite": {Nodes: 80, Rows: 30}}

// activity makes the densities run from 0.02 to 0.98, where a Poisson model is far off.
func activity(node int32) float64 { return float64(node%10)/2.25 - 2 }

// draw adds an effect inside the odd and the even nodes, to the log odds and to the log weight.
func draw(t *testing.T, shape network.Shape, onEdges, onWeights float64) *network.Network {
	t.Helper()
	rng := rand.New(rand.NewPCG(1, 2))
	var edges []network.Edge
	for i := range int32(shape.Nodes) {
		for j := range int32(shape.Nodes) {
			if i == j || i > j && !shape.Directed || shape.Bipartite() && (int(i) >= shape.Rows || int(j) < shape.Rows) {
				continue
			}
			nodes, same := activity(i)+activity(j), float64(1-(i+j)%2)
			if rng.Float64() < 1/(1+math.Exp(-nodes-onEdges*(same-0.5))) {
				edges = append(edges, network.Edge{From: i, To: j, Weight: math.Exp(nodes/2 + onWeights*same + rng.NormFloat64())})
			}
		}
	}
	net, err := network.New(shape, edges)
	if err != nil {
		t.Fatal(err)
	}
	return net
}

// labelled gives each side so many clusters, by a rule that meets them in order.
func labelled(shape network.Shape, clusters int32, of func(node int32) int32) []int32 {
	labels := make([]int32, shape.Nodes)
	for node := range int32(shape.Nodes) {
		if labels[node] = of(node); shape.Bipartite() && int(node) >= shape.Rows {
			labels[node] += clusters
		}
	}
	return labels
}

func TestTheNullModelExpectsEveryDegree(t *testing.T) {
	for name, shape := range shapes {
		net := draw(t, shape, 2, 0)
		means, _ := viewOfSum(net).expect(partition{labelled(shape, 0, func(node int32) int32 { return node }), shape.Nodes})
		for node := range int32(shape.Nodes) {
			if to, _ := net.Edges.Out.Of(node); (!shape.Bipartite() || int(node) < shape.Rows) && math.Abs(floats.Sum(means[node])-float64(len(to))) > 0.5 {
				t.Errorf("%s: node %d expects %.2f edges, and has %d", name, node, floats.Sum(means[node]), len(to))
			}
		}
	}
}

func TestBandsOfDegreeGainNothingAndGroupsDo(t *testing.T) {
	for name, shape := range shapes {
		bands, parity := labelled(shape, 3, func(node int32) int32 { return node % 10 / 4 }), labelled(shape, 2, func(node int32) int32 { return node % 2 })
		for _, c := range []struct {
			what               string
			onEdges, onWeights float64
			labels             []int32
			weighted, want     bool
		}{
			{"bands", 0, 0, bands, false, false},
			{"bands with weights", 0, 0, bands, true, false},
			{"groups that are not there", 0, 0, parity, true, false},
			{"groups in the edges", 2, 0, parity, false, true},
			{"groups in the weights", 0, 1.5, parity, true, true},
			{"groups in weights that are ignored", 0, 1.5, parity, false, false},
		} {
			f := New(draw(t, shape, c.onEdges, c.onWeights), c.weighted).Factor(c.labels, math.Inf(1))
			if (f.Margin() > 0) != c.want || !c.want && f.Gain > 3 {
				t.Errorf("%s, %s: %+v", name, c.what, f)
			}
		}
	}
}

func TestCountsThatFollowTheStrengthsGainNothing(t *testing.T) {
	shape, rng := shapes["bipartite"], rand.New(rand.NewPCG(1, 2))
	var edges []network.Edge
	for i := range int32(shape.Rows) {
		for j := int32(shape.Rows); int(j) < shape.Nodes; j++ {
			edges = append(edges, network.Edge{From: i, To: j, Weight: distuv.Poisson{Lambda: math.Exp(activity(i) + activity(j)), Src: rng}.Rand()})
		}
	}
	net, err := network.New(shape, edges)
	if err != nil {
		t.Fatal(err)
	}
	for _, width := range []int32{2, 4} {
		if f := New(net, true).Factor(labelled(shape, 9/width+1, func(node int32) int32 { return node % 10 / width }), math.Inf(1)); f.Margin() > 0 {
			t.Errorf("bands of %d: %+v", width, f)
		} else {
			t.Log(f)
		}
	}
}

func TestThePriorOnPartitionsSumsToAtMostOne(t *testing.T) {
	net, err := network.New(network.Shape{Nodes: 6}, []network.Edge{{From: 0, To: 1, Weight: 1}, {From: 0, To: 2, Weight: 1}, {From: 0, To: 3, Weight: 1}, {From: 1, To: 2, Weight: 1}})
	if err != nil {
		t.Fatal(err)
	}
	prior, labels := newPartitionPrior(net), make([]int32, 6)
	var sum func(node, clusters int) float64
	sum = func(node, clusters int) (total float64) {
		if node == len(labels) {
			return math.Exp(-prior.cost(partition{labels, clusters}))
		}
		for label := range clusters + 1 {
			labels[node] = int32(label)
			total += sum(node+1, max(clusters, label+1))
		}
		return total
	}
	if total := sum(0, 0); total > 1 || total < 0.6 {
		t.Errorf("the prior sums to %v", total)
	}
}

func TestLayersThatCancelInTheSumAreSeen(t *testing.T) {
	shape := shapes["undirected"]
	layers := []network.Layer{{Name: "inside"}, {Name: "between"}}
	sum := draw(t, shape, 0, 0)
	for e := range sum.Edges.All() {
		layers[(e.From+e.To)%2].Edges = append(layers[(e.From+e.To)%2].Edges, e)
	}
	net, err := sum.WithLayers(layers, false)
	if err != nil {
		t.Fatal(err)
	}
	if f := New(net, false).Factor(labelled(shape, 2, func(node int32) int32 { return node % 2 }), math.Inf(1)); f.Margin() < 100 {
		t.Errorf("got %+v", f)
	}
}
