package query_test

import (
	"slices"
	"testing"

	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/engine/network"
	"github.com/blocklab-sbm/blocklab/query"
	"github.com/blocklab-sbm/blocklab/query/internal/querytest"
)

// predictValues predicts the blank ones of some values, from one flat partition.
func predictValues(t *testing.T, edges []network.Edge, labels []int32, value func(node int) string) *query.AttributePredictions {
	net, values := answer(network.New(network.Shape{Nodes: len(labels)}, edges))(t), make([]string, len(labels))
	for node := range values {
		values[node] = value(node)
	}
	net.Attributes = []network.Attribute{{Name: "x", Values: values}}
	return answer(stored(answer(model.New(net, model.Spec{Family: model.Communities}))(t), querytest.Chain{labels}).PredictAttribute("x"))(t)
}

// cliqueLabels has so many cliques of six, of which each four in a row are tied in a town.
func cliqueLabels(cliques int32) (edges []network.Edge, labels []int32) {
	for k := range cliques {
		edges, labels = append(edges, cliqueEdges(6*k, 6*k+6)...), append(labels, slices.Repeat([]int32{k}, 6)...)
		for other := k / 4 * 4; other < k; other++ {
			edges = append(edges, joined(6*k, 6*other+1, 6*other+2)...)
		}
	}
	return edges, labels
}

func TestClustersWithoutAValueBorrowFromMergedGroups(t *testing.T) {
	edges, labels := cliqueLabels(16)
	towns := []string{"north", "east", "south", "west"}
	got := predictValues(t, edges, labels, func(node int) string { return []string{towns[node/24], ""}[node/6%2] })
	for _, node := range got.Nodes {
		if node.Unknown || got.Categories[node.Likeliest()] != towns[node.Node/24] {
			t.Fatalf("got %+v", node)
		}
	}
	if want := (query.Validation{Nodes: 48, Accuracy: 1, Baseline: 0.25}); got.Validation != want || got.Distant != 48 {
		t.Errorf("got %+v and %d distant nodes", got.Validation, got.Distant)
	}
}

// The second town has no known value and no edge to the first, and the two never share a group.
func TestAValueIsUnknownWhereNothingPointsToOne(t *testing.T) {
	edges, labels := cliqueLabels(8)
	got := predictValues(t, edges, labels, func(node int) string {
		if node >= 24 || node == 5 {
			return ""
		}
		return []string{"a", "a", "a", "b"}[node/6]
	})
	for _, node := range got.Nodes {
		if node.Unknown != (node.Node >= 24) {
			t.Errorf("got %+v", node)
		}
	}
}

// One cluster holds a whole ring, whose two halves only the neighbours can tell apart.
func TestNeighboursCountWhereTheyPredictBetter(t *testing.T) {
	const nodes = 120
	var edges []network.Edge
	for node := range int32(nodes) {
		edges = append(edges, joined(node, (node+1)%nodes, (node+2)%nodes)...)
	}
	halves := []string{"first", "second"}
	got := predictValues(t, edges, make([]int32, nodes), func(node int) string { return []string{halves[2*node/nodes], "", halves[2*node/nodes]}[node%3] })
	for _, node := range got.Nodes {
		if got.Categories[node.Likeliest()] != halves[2*node.Node/nodes] {
			t.Errorf("got %+v", node)
		}
	}
	unrelated := predictValues(t, edges, make([]int32, nodes), func(node int) string { return []string{"x", "", "y", "y", "x", "x", "y"}[node*node%127%7] })
	if got.FromNeighbours == 0 || unrelated.Borrowed || unrelated.Validation.Accuracy > 0.65 {
		t.Errorf("the halves take %v from neighbours, and unrelated values give %+v", got.FromNeighbours, unrelated.Validation)
	}
}
