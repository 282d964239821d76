package query_test

import (
	"errors"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/engine/network"
	"github.com/blocklab-sbm/blocklab/query"
	"github.com/blocklab-sbm/blocklab/query/internal/labeling"
	"github.com/blocklab-sbm/blocklab/query/internal/querytest"
)

// storedHierarchies is stored for one chain of a nested model.
func storedHierarchies(m *model.Model, hierarchies ...model.Hierarchy) query.Posterior {
	var lowest querytest.Chain
	for _, h := range hierarchies {
		lowest = append(lowest, h.Labels)
	}
	flat := querytest.States(equalFit, lowest)
	return query.Posterior{Model: m, States: func(yield func(*model.State, error) bool) {
		for s, err := range flat {
			own, h := *s, hierarchies[s.Sweep-1]
			h.Concentrations = model.Concentrations{Between: 1, Within: 1, DegreeShape: 1}
			own.Parents, own.Concentrations, own.LogJoint = h.Parents, h.Concentrations, m.TallyOf(h, 0).LogJoint()
			if !yield(&own, err) {
				return
			}
		}
	}}
}

func nestedModel(t *testing.T, shape network.Shape) *model.Model {
	return modelOf(t, shape, planted(shape, 1), model.Spec{Family: model.Nested, Values: model.NoValues, Levels: 3})
}

// Four pairs of nodes, grouped two and two in three states of four.
var (
	pairedUp = model.Hierarchy{Labels: []int32{0, 0, 1, 1, 2, 2, 3, 3}, Parents: [][]int32{{0, 0, 1, 1}}}
	// renamed is the same under other labels, with gaps.
	renamed   = model.Hierarchy{Labels: []int32{5, 5, 0, 0, 2, 2, 3, 3}, Parents: [][]int32{{4, -1, 1, 1, -1, 4}}}
	ungrouped = model.Hierarchy{Labels: pairedUp.Labels}
)

func TestQueriesAtALevel(t *testing.T) {
	p := storedHierarchies(nestedModel(t, network.Shape{Nodes: 8}), pairedUp, renamed, ungrouped, pairedUp)
	above := answer(p.AtLevel(1))(t)
	if got := answer(above.K())(t); !slices.Equal(got.NonEmpty, query.Distribution{0, 0.25, 0.75}) || !slices.Equal(got.K, got.NonEmpty) {
		t.Errorf("the counts are %+v", got)
	}
	if got := answer(above.Coclustering(nil))(t).Matrix[0]; !slices.Equal(got, []float64{1, 1, 1, 1, 0.25, 0.25, 0.25, 0.25}) {
		t.Errorf("node 0 has the companions %v", got)
	}
	blocks := answer(above.Blocks())(t)
	m := blocks.Membership
	if !slices.Equal(m.Partition.Labels, inGroups(8, 4, 0)) || m.Partition.Visits != 3 || m.Certainty[0]+m.Certainty[7] != 1.75 {
		t.Errorf("the partition is %+v, with certainties %v", m.Partition, m.Certainty)
	}
	expected := 0.0
	for _, block := range blocks.Blocks {
		expected += block.Pairs * block.Values[0].Mean
	}
	closeTo(t, "the expected edges", expected, float64(p.Model.Network().Edges.Count()), 1e-9)
	if got := answer(answer(p.AtLevel(2))(t).Partition(query.VI))(t); len(got.Sizes) != 1 || got.Visits != 4 {
		t.Errorf("above every state's top: %+v", got)
	}
	if _, err := p.AtLevel(3); !errors.Is(err, query.ErrNoLevel) {
		t.Errorf("beyond the model's levels: %v", err)
	}
}

// Eight pairs make two camps in every state, but the states reach them at different levels.
func TestACampIsCertainAtWhicheverLevelAStateHasIt(t *testing.T) {
	shape, pairs := network.Shape{Nodes: 16}, inGroups(16, 2, 0)
	early := model.Hierarchy{Labels: pairs, Parents: [][]int32{{0, 0, 0, 0, 1, 1, 1, 1}}}
	usual := model.Hierarchy{Labels: pairs, Parents: [][]int32{{0, 0, 1, 1, 2, 2, 3, 3}, {0, 0, 1, 1}}}
	late := model.Hierarchy{Labels: pairs, Parents: [][]int32{{0, 1, 2, 2, 3, 3, 4, 4}, {0, 0, 1, 2, 3}, {0, 0, 1, 1}}}
	// Here one pair really is in the other camp.
	defected := model.Hierarchy{Labels: pairs, Parents: [][]int32{{0, 0, 0, 1, 1, 1, 1, 1}}}
	m := modelOf(t, shape, planted(shape, 1), model.Spec{Family: model.Nested, Values: model.NoValues, Levels: 5})
	p := storedHierarchies(m, usual, early, usual, late, usual, usual, defected, usual, usual, usual)
	top := answer(p.AtLevel(2))(t)
	got, want := answer(top.Membership())(t), slices.Repeat([]float64{1}, 16)
	want[6], want[7] = 0.9, 0.9
	if !slices.Equal(got.Partition.Labels, inGroups(16, 8, 0)) || !slices.Equal(got.Certainty, want) || len(got.MeanSizes) != 2 {
		t.Errorf("the camps %v have the certainties %v", got.Partition.Labels, got.Certainty)
	}

	for level, details := range answer(p.DetailsByLevel(100))(t) {
		own := answer(p.AtLevel(level))(t)
		if !slices.Equal(details.Counts.NonEmpty, answer(own.K())(t).NonEmpty) ||
			!reflect.DeepEqual(details.Blocks.Blocks, answer(own.Blocks())(t).Blocks) ||
			!reflect.DeepEqual(answer(details.Coclustering([]int32{9, 0, 6, 3}))(t), answer(own.Coclustering([]int32{9, 0, 6, 3}))(t)) {
			t.Errorf("the details of level %d differ from the queries' answers", level)
		}
	}
}

func TestAHierarchyNestsThoughItsLevelsAloneWouldNot(t *testing.T) {
	// Node 2 is mostly with 0 and 1 below, and mostly in the other group above.
	const a, b, c = 0, 1, 2
	with := model.Hierarchy{Labels: []int32{a, a, a, b, b, b, c, c}, Parents: [][]int32{{0, 1, 1}}}
	strayed := model.Hierarchy{Labels: []int32{a, a, b, b, b, b, c, c}, Parents: [][]int32{{0, 1, 1}}}
	crossed := model.Hierarchy{Labels: with.Labels, Parents: [][]int32{{0, 0, 1}}}
	p := storedHierarchies(nestedModel(t, network.Shape{Nodes: 8}), with, with, crossed, strayed, strayed)
	for _, loss := range []query.Loss{query.VI, query.Binder, query.MAP} {
		h := answer(p.Hierarchy(loss))(t)
		var parents [][]int32
		for at, level := range h.Levels {
			if own := answer(answer(p.AtLevel(at))(t).Partition(loss))(t); !slices.Equal(own.Labels, level.Labels) || own.LogJoint != h.LogJoint {
				t.Errorf("%s: level %d is %v, and the partition there %v", loss, at, level.Labels, own.Labels)
			}
			if at > 0 {
				table := labeling.NewReference(h.Levels[at-1].Labels).Cross(level.Labels)
				parents = append(parents, table.Hosts())
				if len(table.Cells) != len(table.SizesA) {
					t.Errorf("%s: level %d cuts through the one below: %v", loss, at, h.Levels)
				}
			}
		}
		whole := model.Hierarchy{Labels: h.Levels[0].Labels, Parents: parents, Concentrations: h.Concentrations}
		closeTo(t, "the log joint", h.LogJoint, p.Model.TallyOf(whole, 0).LogJoint(), 1e-9)
		if len(h.Levels) != 3 || len(h.Levels[2].Sizes) != 1 {
			t.Errorf("%s: the levels are %v", loss, h.Levels)
		}
	}
}

func TestTheSearchesOptimumIsTheMAPAndNoDraw(t *testing.T) {
	p := storedHierarchies(nestedModel(t, network.Shape{Nodes: 8}), ungrouped, ungrouped)
	p.Best = &model.Optimum{Hierarchy: renamed, LogJoint: -1}
	if h := answer(p.Hierarchy(query.MAP))(t); h.LogJoint != -1 || len(h.Levels) != 3 {
		t.Errorf("got %+v", h)
	}
	if h := answer(p.Hierarchy(query.VI))(t); len(h.Levels) != 2 {
		t.Errorf("the optimum entered the consensus: %+v", h)
	}
	if e := answer(p.Evidence(query.Auto))(t); !e.Bound || e.Reliable || e.DescriptionLength != 1 || e.LogEvidence != -1 {
		t.Errorf("the evidence is %+v", e)
	}
	p.Best.LogJoint = math.Inf(-1)
	if h := answer(p.Hierarchy(query.MAP))(t); len(h.Levels) != 2 {
		t.Errorf("a better stored state was passed over: %+v", h)
	}
}

func TestABipartiteHierarchyKeepsItsSidesApart(t *testing.T) {
	// Four clusters of rows and one of columns, whose label comes first.
	grouped := model.Hierarchy{Labels: []int32{1, 2, 3, 4, 0, 0}, Parents: [][]int32{{2, 0, 0, 1, 1}}}
	p := storedHierarchies(nestedModel(t, network.Shape{Nodes: 6, Rows: 4}), grouped, grouped, grouped, model.Hierarchy{Labels: grouped.Labels})
	counts := answer(answer(p.AtLevel(1))(t).K())(t)
	if counts.Rows.NonEmpty.At(2) != 0.75 || counts.Columns.NonEmpty.At(1) != 1 {
		t.Errorf("rows %v, columns %v", counts.Rows, counts.Columns)
	}
	h := answer(p.Hierarchy(query.VI))(t)
	if len(h.Levels) != 3 || !slices.Equal(h.Levels[1].Labels, inGroups(6, 2, 0)) || !slices.Equal(h.Levels[2].Sides, []query.Side{query.Rows, query.Columns}) {
		t.Errorf("got %+v", h.Levels)
	}
}

func TestNestedAnswersIgnoreTheStoredLabels(t *testing.T) {
	m := nestedModel(t, network.Shape{Nodes: 8, Directed: true})
	for level := range 2 {
		want, errs := askAll(answer(storedHierarchies(m, pairedUp, ungrouped, pairedUp).AtLevel(level))(t), pairedUp.Labels)
		got, _ := askAll(answer(storedHierarchies(m, renamed, ungrouped, renamed).AtLevel(level))(t), pairedUp.Labels)
		if err := errors.Join(errs...); err != nil {
			t.Fatal(err)
		}
		if diff := cmp.Diff(want, got, cmpopts.EquateNaNs(), cmp.Exporter(func(reflect.Type) bool { return true })); diff != "" {
			t.Error(diff)
		}
	}
}

func TestAWidePosteriorHasSparseBlocksAndAnOverview(t *testing.T) {
	p, truth := widePosterior(t, 300, 10)
	s := answer(p.Summary())(t)
	if got := query.Agree(s.Levels[0].Labels, truth).ARI; got < 0.95 || s.OverviewLevel != 1 || len(s.Overview.Sizes) != 15 || s.Overview.Sparse {
		t.Errorf("ARI %v; the overview has %d clusters at level %d", got, len(s.Overview.Sizes), s.OverviewLevel)
	}
	blocks, edges := answer(p.Blocks())(t), 0.0
	for _, block := range blocks.Blocks {
		edges += block.Edges
		if block.Edges == 0 && block.From != block.To || !(block.Values[0].Low < block.Values[0].High) {
			t.Fatalf("it lists %+v", block)
		}
	}
	if !blocks.Sparse || int(edges) != p.Model.Network().Edges.Count() || len(s.Blocks.Blocks)+s.Blocks.Omitted != len(blocks.Blocks) {
		t.Errorf("%d blocks hold %v edges; the summary has %d and omits %d", len(blocks.Blocks), edges, len(s.Blocks.Blocks), s.Blocks.Omitted)
	}
	for _, pair := range answer(p.PredictTop(20))(t).Pairs {
		if truth[pair.From] != truth[pair.To] {
			t.Errorf("a likeliest edge joins two clusters: %+v", pair)
		}
	}
}

func TestPairsOfMatesEqualThoseOfTheBands(t *testing.T) {
	m, truth := cliques(t, 20, 5)
	above := func(states, cells int) (pairs []query.Pair, sampled bool) {
		stream := answer(query.PairsAboveInBands(stored(m, jitter(truth, states, 20, 1)), 0.1, cells))(t)
		for pair, err := range stream.Pairs {
			pairs = append(pairs, answer(pair, err)(t))
		}
		return pairs, strings.Contains(strings.Join(stream.Warnings, ""), "--pairs and --node use them all")
	}
	want, _ := above(10, 1<<20)
	if got, sampled := above(10, 1); sampled || !slices.Equal(got, want) || len(want) < 200 {
		t.Errorf("got %d pairs, want %d", len(got), len(want))
	}
}
