package cli

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/mattn/go-runewidth"

	"github.com/blocklab-sbm/blocklab/cmd/internal/render"
	"github.com/blocklab-sbm/blocklab/query"
)

// shownCrosstabs is the most attributes whose tables the screen has.
const shownCrosstabs = 2

func attributesScreen(tables []*query.Crosstab, profiles []profileJSON) []render.Block {
	if len(tables) == 0 {
		return []render.Block{profileTable(profiles, false), render.Paragraph("The nodes have no attribute to set the clusters against; " + howToGiveAttributes + ".")}
	}
	scores := render.NewTable("attribute", "values", "purity", "AMI", "")
	for _, t := range tables {
		values, remark := render.Int(len(t.Values)), ""
		if t.Numbers != nil {
			values = render.Text("numbers")
		}
		if t.Fitted {
			remark = "fitted, so no check"
		} else if t.Isolated > 0 {
			remark = "purity " + linkedPurityText(t)
		}
		scores.Add(render.Text(t.Name), values, render.Float(t.Purity, 3), render.Float(t.AMI, 3), render.Text(remark))
	}
	blocks := []render.Block{scores, profileTable(profiles, true)}
	for _, t := range tables[:min(len(tables), shownCrosstabs)] {
		blocks = append(blocks, crosstabScreen(t))
	}
	if len(tables) > shownCrosstabs {
		blocks = append(blocks, render.Paragraph("--attribute NAME shows another attribute's table, and --format csv or json all of them."))
	} else if len(profiles) > overviewRows {
		blocks = append(blocks, render.Paragraph("--format csv or json gives every cluster."))
	}
	return blocks
}

func linkedPurityText(t *query.Crosstab) string {
	return fmt.Sprintf("%.3f without %s", t.LinkedPurity, render.Count(t.Isolated, "isolated node"))
}

// largestText is for the title of a table that lists only some clusters.
func largestText(clusters int) string {
	if clusters <= overviewRows {
		return ""
	}
	return fmt.Sprintf(" (the %d largest of %d)", overviewRows, clusters)
}

func profileTable(profiles []profileJSON, withTraits bool) *render.Table {
	table := render.NewTable("cluster", "size", "role", "degree", "inside", "most edges with")
	if withTraits {
		table.Columns[5] = "set apart by"
	}
	table.Title = "Clusters" + largestText(len(profiles)) + ", mean degree and share of edges inside"
	// The other columns take this much of the screen.
	const used = 42
	for _, p := range profiles[:min(len(profiles), overviewRows)] {
		var last []string
		for _, l := range p.Partners {
			last = append(last, strconv.Itoa(l))
		}
		if withTraits {
			last = p.Traits[:min(len(p.Traits), 1)]
		}
		table.Add(render.Int(p.Cluster), render.Int(p.Size), render.Text(p.Role), render.Float(p.MeanDegree, 1), render.Float(p.Inside, 2),
			render.Text(clipped(strings.Join(last, ", "), screenColumns-used)))
	}
	return table
}

func clipped(text string, width int) string {
	return runewidth.Truncate(render.Escape(text), width, "...")
}

// crosstabScreen has a column for each value where they fit, and otherwise lists each cluster's commonest.
func crosstabScreen(t *query.Crosstab) *render.Table {
	table := &render.Table{Title: "Nodes by " + render.Escape(t.Name) + " and cluster" + largestText(len(t.Rows)), Columns: []string{"cluster"}}
	width := len("cluster")
	for at, value := range t.Values {
		width += len("  ") + max(runewidth.StringWidth(render.Escape(value)), len(strconv.Itoa(t.Totals[at])))
	}
	var cells func(k int) []render.Cell
	switch {
	case t.Numbers != nil:
		table.Title = fmt.Sprintf("%s by cluster%s, which explains %.0f%% of its variance", render.Escape(t.Name), largestText(len(t.Rows)), 100*max(t.Explained, 0))
		table.Columns = append(table.Columns, "known", "least", "quartile", "median", "quartile", "greatest")
		cells = func(k int) []render.Cell { return spreadCells(t.Spreads[k]) }
	case width <= screenColumns:
		table.Columns = append(table.Columns, t.Values...)
		cells = func(k int) (cells []render.Cell) {
			for _, count := range t.Counts(k) {
				cells = append(cells, render.Int(count))
			}
			return cells
		}
	default:
		table.Columns = append(table.Columns, "values (nodes)")
		cells = func(k int) []render.Cell {
			var counts []string
			for _, c := range t.Rows[k] {
				counts = append(counts, fmt.Sprintf("%s (%d)", t.Values[c.Value], c.Count))
			}
			return []render.Cell{render.Text(nameLines(counts, screenColumns-len("cluster  "), 1)[0])}
		}
	}
	for k := range min(len(t.Rows), overviewRows) {
		table.Add(append([]render.Cell{render.Int(t.Number(k))}, cells(k)...)...)
	}
	return table
}

func spreadCells(s query.Spread) []render.Cell {
	cells := []render.Cell{render.Int(s.Nodes)}
	for _, x := range []float64{s.Min, s.Lower, s.Median, s.Upper, s.Max} {
		if x == math.Trunc(x) && math.Abs(x) < 1e9 {
			cells = append(cells, render.Float(x, 0))
		} else {
			cells = append(cells, render.Significant(x, 4))
		}
	}
	return cells
}
