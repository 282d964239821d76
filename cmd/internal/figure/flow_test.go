package figure

import (
	"math"
	"slices"
	"testing"

	"github.com/blocklab-sbm/blocklab/cmd/internal/arrange"
)

// splitAndMerge has three columns, numbered so that their own order would cross every band.
func splitAndMerge() Flow {
	return Flow{
		Columns: []FlowColumn{
			{Name: "<May>", Bars: []FlowBar{{"a", 30, accent}, {"b", 10, slate}}},
			{Name: "June", Bars: []FlowBar{{"c", 20, accent}, {"d", 10, slate}, {"gone", 0, slate}, {"e", 10, accent}}},
			{Name: "July", Bars: []FlowBar{{"f", 15, slate}, {"g", 30, accent}}},
		},
		Bands: [][]arrange.Band{
			{{From: 0, To: 0, Nodes: 20}, {From: 1, To: 1, Nodes: 10}, {From: 0, To: 3, Nodes: 10}},
			{{From: 0, To: 1, Nodes: 20}, {From: 1, To: 0, Nodes: 10}, {From: 3, To: 1, Nodes: 10}},
		},
	}
}

func TestFlowNamesItsColumnsAndClusters(t *testing.T) {
	texts := svgTexts(t, written(t, splitAndMerge().Figure("Flow", ""), SVG))
	for _, want := range []string{"<May>", "June", "July", "a (30)", "b (10)", "c", "d", "e", "f (15)", "g (30)"} {
		if !slices.Contains(texts, want) {
			t.Errorf("%q is not among %q", want, texts)
		}
	}
	if slices.Contains(texts, "gone") {
		t.Error("a cluster without nodes has a label")
	}
}

func TestFlowBandsFillTheirBarsAndDoNotCross(t *testing.T) {
	f := splitAndMerge()
	s := newFlowSheet(f, arrange.FlowOrder([]int{2, 4, 2}, f.Bands, false), 400)
	for column, bands := range f.Bands {
		starts := s.bandDepths(bands, column, column+1, func(b arrange.Band) (int, int) { return b.From, b.To })
		ends := s.bandDepths(bands, column+1, column, func(b arrange.Band) (int, int) { return b.To, b.From })
		for at, b := range bands {
			offset := float64((starts[at] - s.depths[column][b.From]) / s.perNode)
			if offset < 0 || offset+b.Nodes > f.Columns[column].Bars[b.From].Nodes+1e-9 {
				t.Errorf("band %v of column %d begins %v nodes into its bar", b, column, offset)
			}
			for other := range at {
				if apart := float64(starts[at] - starts[other]); math.Abs(apart) < 10*float64(s.perNode)-1e-9 || apart*float64(ends[at]-ends[other]) < 0 {
					t.Errorf("bands %v and %v of column %d overlap or cross", b, bands[other], column)
				}
			}
		}
	}
}
