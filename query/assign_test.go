package query_test

import (
	"errors"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/engine/network"
	"github.com/blocklab-sbm/blocklab/query"
	"github.com/blocklab-sbm/blocklab/query/internal/querytest"
)

// joined returns edges from a node to each of some others.
func joined(node int32, others ...int32) (edges []network.Edge) {
	for _, other := range others {
		edges = append(edges, network.Edge{From: other, To: node, Weight: 1})
	}
	return edges
}

// cliqueEdges ties all the nodes from first up to end.
func cliqueEdges(first, end int32) (edges []network.Edge) {
	for i := first; i < end; i++ {
		for j := first; j < i; j++ {
			edges = append(edges, joined(i, j)...)
		}
	}
	return edges
}

// assignEdges places the nodes of some edges that come after a posterior's own.
func assignEdges(t *testing.T, p query.Posterior, nodes int, edges ...[]network.Edge) (*query.Assignment, error) {
	known := slices.Repeat([]int32{-1}, nodes)
	for node := range p.Model.Network().Nodes {
		known[node] = int32(node)
	}
	return p.Assign(answer(network.New(network.Shape{Nodes: nodes}, slices.Concat(edges...)))(t), known)
}

// Node 12 is torn between two cliques, and so is a newcomer with an edge to it and one to each.
// A further edge says where both are, which only weighing the states can tell.
func TestAssignWeighsStatesAsTheJointDoes(t *testing.T) {
	old := slices.Concat(cliqueEdges(0, 6), cliqueEdges(6, 12), joined(12, 0, 1, 2, 6, 7, 8))
	ties := joined(13, 12, 0, 1, 6)
	before := answer(model.New(answer(network.New(network.Shape{Nodes: 13}, old))(t), model.Spec{}))(t)
	after := answer(model.New(answer(network.New(network.Shape{Nodes: 14}, slices.Concat(old, ties)))(t), model.Spec{}))(t)
	cliques := slices.Concat(make([]int32, 6), slices.Repeat([]int32{1}, 6))
	states, want := querytest.Chain{append(slices.Clone(cliques), 0), append(slices.Clone(cliques), 1)}, make([]float64, 3)
	for _, labels := range states { // they are equally likely
		for k := range want {
			want[k] += math.Exp(after.LogJoint(append(slices.Clone(labels), int32(k))))
		}
	}
	floats.Scale(1/floats.Sum(want), want)
	a := answer(assignEdges(t, stored(before, querytest.Relabel(1, slices.Repeat(states, 20))...), 14, ties))(t)
	row := a.Row(0)
	if got := []float64{row[a.Partition.Labels[0]], row[a.Partition.Labels[6]], row[2]}; !floats.EqualApprox(got, want, 1e-6) {
		t.Errorf("the probabilities are %v, want %v", got, want)
	}
}

func threeCliques(t *testing.T, family model.Family) query.Posterior {
	edges := slices.Concat(cliqueEdges(0, 12), cliqueEdges(12, 22), cliqueEdges(22, 30), joined(12, 0), joined(22, 1), joined(23, 13))
	m := answer(model.New(answer(network.New(network.Shape{Nodes: 30}, edges))(t), model.Spec{Family: family}))(t)
	labels := slices.Concat(make([]int32, 12), slices.Repeat([]int32{1}, 10), slices.Repeat([]int32{2}, 8))
	return stored(m, querytest.Chain{labels, labels})
}

func TestNewNodesPassOnTheirClustersOrMakeTheirOwn(t *testing.T) {
	for _, family := range []model.Family{model.Nested, model.Communities} {
		// Node 31 hangs on 30, and 32 has no edge. Nodes 33 to 42 are a clique with one edge to the run.
		a := answer(assignEdges(t, threeCliques(t, family), 43, joined(30, 12, 13, 14, 15, 16, 17, 18, 19), joined(31, 30), cliqueEdges(33, 43), joined(33, 2)))(t)
		if a.Row(0)[1] < 0.95 || a.Row(1)[1] < 2*(a.Row(1)[0]+a.Row(1)[2]) {
			t.Errorf("%s: node 30 has %.3f, and its neighbour %.3f", family, a.Row(0), a.Row(1))
		}
		if want := slices.Concat([]bool{false, false, true}, make([]bool, 10)); !slices.Equal(a.Untied, want) {
			t.Errorf("%s: the untied are %v", family, a.Untied)
		}
		for at := 3; at < len(a.Nodes); at++ {
			if a.Row(at)[3] < 0.99 {
				t.Errorf("%s: node %d of the new clique has %.3f", family, a.Nodes[at], a.Row(at))
			}
		}
	}
}

func TestAssignInGroupsSumsTheirClusters(t *testing.T) {
	p, ties := threeCliques(t, model.DegreeCorrected), joined(30, 2, 3, 14, 15, 24, 25)
	clusters, groups := answer(assignEdges(t, p, 31, ties))(t), answer(assignEdges(t, answer(p.InGroups(2))(t), 31, ties))(t)
	want := []float64{0, 0, clusters.Row(0)[3]}
	for k, member := range []int{0, 12, 22} {
		want[groups.Partition.Labels[member]] += clusters.Row(0)[k]
	}
	if !floats.EqualApprox(groups.Row(0), want, 1e-6) {
		t.Errorf("the groups have %v, want %v", groups.Row(0), want)
	}
}

func TestAssignRefusesEdgesOfAnotherShape(t *testing.T) {
	directed := answer(network.New(network.Shape{Nodes: 2, Directed: true}, joined(1, 0)))(t)
	if _, err := threeCliques(t, model.Bernoulli).Assign(directed, []int32{0, -1}); !errors.Is(err, query.ErrBadEdges) {
		t.Errorf("got %v", err)
	}
}

// Here no edge lies inside a cluster, so a vote of the neighbours would get every node wrong.
func TestCompleteLabelsFollowsRoles(t *testing.T) {
	var edges []network.Edge
	for node := range int32(5) {
		edges = append(edges, joined(5+node, 0, 1, 2, 3, 4)...)
	}
	net := answer(network.New(network.Shape{Nodes: 12}, append(edges, joined(10, 4)...)))(t)
	labels := []int32{0, 0, 0, 0, -1, 1, 1, 1, -1, -1, -1, -1}
	if query.CompleteLabels(net, labels, 0, true); !slices.Equal(labels, []int32{0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 0}) {
		t.Errorf("got %v", labels)
	}
}

func TestCompleteLabelsStartsANewCommunityApart(t *testing.T) {
	edges := slices.Concat(cliqueEdges(0, 10), cliqueEdges(10, 20), cliqueEdges(20, 30), joined(10, 0), joined(20, 1))
	for mayGrow, last := range map[bool]int32{true: 2, false: 0} {
		labels := slices.Concat(make([]int32, 10), slices.Repeat([]int32{1}, 7), slices.Repeat([]int32{-1}, 13))
		query.CompleteLabels(answer(network.New(network.Shape{Nodes: 30}, edges))(t), labels, 0, mayGrow)
		if !slices.Equal(labels[10:], slices.Concat(slices.Repeat([]int32{1}, 10), slices.Repeat([]int32{last}, 10))) {
			t.Errorf("if the clusters may grow is %v, got %v", mayGrow, labels)
		}
	}
}
