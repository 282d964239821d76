package figure

import (
	"fmt"
	"slices"
	"strconv"

	"gonum.org/v1/plot/vg"

	"github.com/blocklab-sbm/blocklab/query"
)

const (
	// maxAttributes is the most that one figure shows, and maxAttributeRows the most clusters.
	maxAttributes    = 6
	maxAttributeRows = 50
	// safeValues is the most colours that a reader matches with a legend at a glance.
	safeValues = 5
)

// Attributes draws what each cluster's nodes are, for the first few of some tables.
func (v *View) Attributes(tables []*query.Crosstab) *Figure {
	clusters := slices.DeleteFunc(slices.Clone(v.order), func(k int) bool { return k >= maxAttributeRows })
	caption := "Each row is a cluster, with its size."
	var panels []layout
	var categorical, numeric, fitted bool
	for _, t := range tables[:min(len(tables), maxAttributes)] {
		panels = append(panels, v.attributeRows(t, clusters))
		categorical, numeric, fitted = categorical || t.Numbers == nil, numeric || t.Numbers != nil, fitted || t.Fitted
	}
	if categorical {
		caption += " A bar shows the share of each value among the nodes that have one."
	}
	if numeric {
		caption += " A box spans the middle half of the values, with a mark at the median and a line out to the extremes."
	}
	if fitted {
		caption += " An attribute that was fitted helped to make the clusters, so agreement with it does not confirm them."
	}
	if len(clusters) < len(v.order) {
		caption += fmt.Sprintf(" These are the %d largest of the %d clusters.", len(clusters), len(v.order))
	}
	if len(tables) > maxAttributes {
		caption += fmt.Sprintf(" These are the %d most telling of the %d attributes.", maxAttributes, len(tables))
	}
	return &Figure{Title: "Attributes", Caption: v.reword(caption), layout: tiles(chartWidth, 2, panels)}
}

func attributeScores(t *query.Crosstab) string {
	scores := fmt.Sprintf("purity %.2f, AMI %.2f", t.Purity, t.AMI)
	if t.Numbers != nil {
		scores = fmt.Sprintf("%.0f%% of variance, AMI %.2f", 100*max(t.Explained, 0), t.AMI)
	}
	if t.Fitted {
		return "fitted; " + scores
	}
	return scores
}

// attributeRows has a row for each cluster, and a last one for all nodes.
func (v *View) attributeRows(t *query.Crosstab, clusters []int) layout {
	step := min(15, max(8, 330/vg.Length(len(clusters))))
	key, colours := valueKey(t)
	key.title = ""
	slack := spanOf(t.Overall.Min, t.Overall.Max) / 40
	axis := numberLine{Min: t.Overall.Min - slack, Max: t.Overall.Max + slack}
	return func(width vg.Length) panel {
		foot := key.layout(width)
		if t.Numbers != nil {
			foot = panel{lineHeight, func(canvas) {}}
		}
		rows := panel{lineHeight + step*vg.Length(len(clusters)+1) + 3, func(c canvas) {
			scores, size := attributeScores(t), min(tickSize, step*0.8)
			write(c, style(labelSize, ink, alignLeft), c.Min.X, c.Max.Y-labelSize/2, shorten(t.Name, labelSize, width-textWidth(tickSize, scores)-8))
			write(c, style(tickSize, slate, alignRight), c.Max.X, c.Max.Y-labelSize/2, scores)
			names, left := make([]string, len(clusters)), c.Min.X
			for at, k := range clusters {
				if names[at] = shorten(v.Name(k), size, width/3); names[at] != "" {
					left = max(left, c.Min.X+textWidth(size, names[at])+3)
				}
			}
			area := c.crop(left-c.Min.X+21, -textWidth(size, strconv.Itoa(v.net.Nodes))-4, 0, -lineHeight)
			paintRow := func(y vg.Length, nodes int, counts []query.ValueCount, spread func() query.Spread, colour Colour) {
				write(c, style(size, slate, alignRight), c.Max.X, y+step/2, strconv.Itoa(nodes))
				if bar := box(area.Min.X, y+step*0.08, area.Size().X, step*0.84); t.Numbers == nil {
					paintShares(c, bar, counts, t.Values, colours)
				} else if len(counts) > 0 {
					paintSpread(c, bar, axis, spread(), colour)
				}
			}
			for at, k := range clusters {
				y := area.Max.Y - step*vg.Length(at+1)
				paintStrip(c, strconv.Itoa(v.Number(k)), v.Palette[k], box(left, y+step*0.08, 17, step*0.84))
				write(c, style(size, ink, alignRight), left-3, y+step/2, names[at])
				paintRow(y, v.membership.Partition.Sizes[k], t.Rows[k], func() query.Spread { return t.Spreads[k] }, v.Palette[k])
			}
			var totals []query.ValueCount
			for value, count := range t.Totals {
				totals = append(totals, query.ValueCount{Value: value, Count: count})
			}
			write(c, style(size, ink, alignCentre), left+8.5, area.Min.Y+step/2, "all")
			paintRow(area.Min.Y, v.net.Nodes, totals, func() query.Spread { return t.Overall }, rule)
			if t.Numbers != nil {
				axis.paintAlong(c, area.Rectangle)
			}
		}}
		return stack(2, rows, foot)
	}
}

// paintShares keeps the values in the legend's order, and names them where they are too many to know by colour.
func paintShares(c canvas, bar vg.Rectangle, counts []query.ValueCount, names []string, colours Palette) {
	var parts []query.ValueCount
	rest, total := query.ValueCount{Value: len(colours)}, 0
	for _, count := range counts {
		if total += count.Count; colours[count.Value] == rule {
			rest.Count += count.Count
		} else {
			parts = append(parts, count)
		}
	}
	slices.SortFunc(parts, func(a, b query.ValueCount) int { return a.Value - b.Value })
	x, size := bar.Min.X, min(tickSize, 0.8*bar.Size().Y)
	for _, part := range append(parts, rest) {
		if part.Count > 0 {
			width, colour := bar.Size().X*vg.Length(part.Count)/vg.Length(total), colours.Of(part.Value)
			fill(c, colour, box(x, bar.Min.Y, width, bar.Size().Y))
			if len(colours) > safeValues && part != rest && textWidth(size, names[part.Value]) < width-3 {
				write(c, style(size, colour.Text(), alignCentre), x+width/2, middle(bar).Y, shorten(names[part.Value], size, width))
			}
			x += width
		}
	}
}

func paintSpread(c canvas, bar vg.Rectangle, axis numberLine, s query.Spread, colour Colour) {
	at := func(x float64, y vg.Length) vg.Point {
		return vg.Point{X: bar.Min.X + bar.Size().X*axis.share(x), Y: y}
	}
	stroke(c, slate, 0.6, line(at(s.Min, middle(bar).Y), at(s.Max, middle(bar).Y)))
	inset := bar.Size().Y * 0.14
	fill(c, colour, vg.Rectangle{Min: at(s.Lower, bar.Min.Y+inset), Max: at(s.Upper, bar.Max.Y-inset)})
	stroke(c, ink, 1.2, line(at(s.Median, bar.Min.Y), at(s.Median, bar.Max.Y)))
}
