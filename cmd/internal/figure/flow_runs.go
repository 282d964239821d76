package figure

import (
	"cmp"
	"fmt"
	"strconv"

	"github.com/blocklab-sbm/blocklab/cmd/internal/arrange"
	"github.com/blocklab-sbm/blocklab/cmd/internal/render"
	"github.com/blocklab-sbm/blocklab/query"
)

// Stage is one run in a flow between several.
type Stage struct {
	Name string
	View *View
	// FromBefore crosses the stage before with this one.
	FromBefore query.Crossing
}

// BetweenRuns draws how the nodes flow from the clusters of each run to those of the next.
func BetweenRuns(stages []Stage) *Figure {
	var f Flow
	unshared, matched, noun := false, stages[0].View.Partition().Matched(), stages[0].View.Noun
	for at, stage := range stages {
		part := stage.View.Partition()
		column := FlowColumn{Name: stage.Name, Detail: render.Count(len(part.Labels), "node") + ", " + render.Count(len(part.Sizes), stage.View.Noun)}
		for k, size := range part.Sizes {
			column.Bars = append(column.Bars, FlowBar{stage.View.Label(k), float64(size), stage.View.Palette.Of(k)})
		}
		if at > 0 {
			var bands []arrange.Band
			for _, o := range stage.FromBefore.Overlaps {
				bands = append(bands, arrange.Band{From: o.From, To: o.To, Nodes: float64(o.Nodes)})
			}
			f.Bands = append(f.Bands, bands)
			unshared = unshared || stage.FromBefore.SharedNodes < max(len(part.Labels), len(stages[at-1].View.Partition().Labels))
			if matched {
				nameLike(column.Bars, stage.View, stages[0].View)
			} else {
				inheritColours(column.Bars, f.Columns[at-1].Bars, bands)
			}
		}
		f.Columns = append(f.Columns, column)
	}
	caption := fmt.Sprintf("Each bar is a %s, with its size in brackets, and a band is the nodes that two of them share.", noun)
	if !matched {
		caption += " A later " + noun + " has the colour of the one that gives it most nodes."
	}
	if unshared {
		caption += " Where no band meets a bar, its nodes are not in the other run."
	}
	if c := stages[len(stages)-1].FromBefore; len(stages) == 2 {
		caption += fmt.Sprintf(" On the %s shared, the adjusted Rand index is %.2f.", render.Count(c.SharedNodes, "node"), c.ARI)
	}
	return f.Figure("Flow between runs", caption)
}

// nameLike gives a view's bars the labels that their numbers have in the first.
func nameLike(bars []FlowBar, v, first *View) {
	labels := map[int]string{}
	for k := range first.Partition().Sizes {
		labels[first.Number(k)] = first.Label(k)
	}
	for k := range bars {
		bars[k].Label = cmp.Or(labels[v.Number(k)], strconv.Itoa(v.Number(k)))
	}
}

// inheritColours gives each bar the colour of the one from which its widest band comes. A bar
// without a band is grey.
func inheritColours(bars, before []FlowBar, bands []arrange.Band) {
	widest := make([]float64, len(bars))
	for k := range bars {
		bars[k].Colour = slate
	}
	for _, b := range bands {
		if b.Nodes > widest[b.To] {
			widest[b.To], bars[b.To].Colour = b.Nodes, before[b.From].Colour
		}
	}
}
