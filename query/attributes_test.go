package query_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/engine/network"
	"github.com/blocklab-sbm/blocklab/query"
)

// blocksOf makes clusters of some sizes, and joins all pairs in the blocks listed.
func blocksOf(t *testing.T, sizes []int, full ...[2]int32) (*network.Network, *query.Partition) {
	part := &query.Partition{Sizes: sizes, Sides: make([]query.Side, len(sizes))}
	for k, size := range sizes {
		part.Labels = append(part.Labels, slices.Repeat([]int32{int32(k)}, size)...)
	}
	var edges []network.Edge
	for j, l := range part.Labels {
		for i, k := range part.Labels[:j] {
			if slices.Contains(full, [2]int32{k, l}) {
				edges = append(edges, network.Edge{From: int32(i), To: int32(j), Weight: 1})
			}
		}
	}
	return answer(network.New(network.Shape{Nodes: len(part.Labels)}, edges))(t), part
}

func TestRolesOfTextbookClusters(t *testing.T) {
	net, part := blocksOf(t, []int{20, 8, 8, 4, 2, 1}, [2]int32{0, 3}, [2]int32{3, 3}, [2]int32{1, 1}, [2]int32{2, 2}, [2]int32{1, 5}, [2]int32{2, 5})
	var roles []query.Role
	for _, p := range part.Profiles(net, nil) {
		roles = append(roles, p.Role)
	}
	if got, want := fmt.Sprint(roles), "[periphery community community core isolated bridge]"; got != want {
		t.Errorf("the roles are %s, want %s", got, want)
	}
}

func TestCrosstabsCountRankAndDescribe(t *testing.T) {
	net, part := blocksOf(t, []int{8, 8, 2}, [2]int32{0, 0}, [2]int32{1, 1})
	column := func(name, values string) network.Attribute {
		return network.Attribute{Name: name, Values: strings.Split(values, " ")}
	}
	net.Attributes = []network.Attribute{
		column("id", "a b c d e f g h i j k l m n o p q r"),
		column("coin", "h t h t h t h t h t h t h t h t h t"),
		column("height", "1.5 2 3 4 5 6 7 8 11 12 13 14 15 16 17 18 NA NA"),
		column("camp", "x x x x x x x x y y y y y y y NA x y"),
		column("weight", "1.5 2 3 4 5 6 7 8 1.1 2.1 3.1 4.1 5.1 6.1 7.1 8.1 NA NA"),
	}
	p := query.Posterior{Model: answer(model.New(net, model.Spec{}.WithAttributes(model.Attribute{Name: "height"})))(t)}
	tables, skipped := p.Crosstabs(part)
	var names []string
	for _, table := range tables {
		names = append(names, fmt.Sprint(table.Name, "/", table.Fitted))
	}
	if got, want := fmt.Sprint(names[:2], slices.Contains(names, "weight/false"), skipped), "[camp/false height/true] true [id]"; got != want {
		t.Fatalf("got %s of %v, want %s", got, names, want)
	}
	camp, height := tables[0], tables[1]
	if got, want := fmt.Sprint(camp.Values, camp.Counts(0), camp.Counts(1), camp.Counts(2), camp.Isolated), "[x y] [8 0] [0 7] [1 1] 2"; got != want {
		t.Errorf("the camps are %s, want %s", got, want)
	}
	closeTo(t, "purity", camp.Purity, 16.0/17, 1e-12)
	closeTo(t, "purity without the isolated", camp.LinkedPurity, 1, 0)
	if got, want := fmt.Sprintf("%q %v %d", height.Values, height.Spreads[1], height.Spreads[2].Nodes),
		`["1.5 to 4" "5 to 8" "11 to 14" "15 to 18"] {8 14.5 11 12 14 16 18} 0`; got != want {
		t.Errorf("the heights are %s, want %s", got, want)
	}
	// The sums of squares are 38.71875 and 42 inside the clusters, and 395.015625 between them.
	closeTo(t, "variance explained", height.Explained, 1-(80.71875/14)/((80.71875+395.015625)/15), 1e-12)
	if got, want := fmt.Sprint(part.Profiles(net, tables)[1].Traits), "[camp = y: 100% (all: 47%) high height (fitted): median 14 (all: 8)]"; got != want {
		t.Errorf("the traits are %s, want %s", got, want)
	}
}

func TestASmallCliqueWhoseEdgesLeaveItIsNoCommunity(t *testing.T) {
	// The pair is joined, and each of the two has twelve more edges, into three cliques.
	net, part := blocksOf(t, []int{60, 4, 4, 4, 2}, [2]int32{0, 0}, [2]int32{1, 1}, [2]int32{2, 2}, [2]int32{3, 3}, [2]int32{1, 2}, [2]int32{1, 3}, [2]int32{2, 3},
		[2]int32{1, 4}, [2]int32{2, 4}, [2]int32{3, 4}, [2]int32{4, 4})
	if p := part.Profiles(net, nil)[4]; p.Role != query.RoleMixed || p.Inside > 0.1 {
		t.Errorf("with %.2f of its edges inside it is a %s", p.Inside, p.Role)
	}
}
