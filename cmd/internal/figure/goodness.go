package figure

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"

	"github.com/blocklab-sbm/blocklab/engine/network"
	"github.com/blocklab-sbm/blocklab/query"
)

const (
	// mostChecks bounds the histograms, and mostLayerChecks those of single layers among them.
	mostChecks, mostLayerChecks = 24, 9
	checkBins                   = 20
)

var (
	drawnColour  = accent.towards(white, 0.6)
	missedColour = seriesColour(0)
)

// Goodness draws the distribution of the degrees and a histogram of each statistic, over the
// networks drawn from the model, with the observed one on top. Of the layers' own statistics
// it has only some that are missed.
func Goodness(g *query.Goodness, net *network.Network) *Figure {
	var checks []layout
	ofLayers := 0
	for _, s := range g.Statistics {
		switch {
		case s.Layer == query.AllLayers:
			checks = append(checks, checkPanel(s, s.Name))
		case s.Missed && ofLayers < mostLayerChecks:
			checks = append(checks, checkPanel(s, s.Name+" in "+net.Layers[s.Layer].Name))
			ofLayers++
		}
	}
	var key legend
	key.add(fmt.Sprintf("%d drawn networks", g.Draws), drawnColour)
	key.add("observed", ink)
	key.add("observed, and missed by the model", missedColour)
	grid, degrees := tiles(100, 3, checks[:min(len(checks), mostChecks)]), degreeBand(g)
	return &Figure{
		Title:   "Goodness of fit",
		Caption: "Where the model fits, the observed line lies among the drawn networks; the band of the degrees holds 95% of them.",
		layout: withLegend(func(width vg.Length) panel {
			return stack(14, panel{min(width*0.5, 150), degrees.paint}, grid(width))
		}, &key),
	}
}

// degreeBand draws the share of the nodes with at least each degree, on logarithmic axes.
func degreeBand(g *query.Goodness) *chart {
	c, last := newChart("Degree", "Nodes with at least that degree"), len(g.Degrees)-1
	decades := math.Ceil(-math.Log10(min(max(g.AtLeast[last].Observed, 1e-9), 0.1)) + 0.01)
	c.X.Max, c.X.named = math.Log(float64(max(g.Degrees[last], 2))), logTicks(max(g.Degrees[last], 2))
	c.Y.Min = -decades
	for power := range int(decades) + 1 {
		c.Y.named = append(c.Y.named, tick{-float64(power), number(100*math.Pow10(-power)) + "%"})
	}
	height := func(share float64) float64 { return max(math.Log10(share), c.Y.Min) }
	var x, observed []float64
	for at, degree := range g.Degrees {
		x, observed = append(x, math.Log(float64(degree))), append(observed, height(g.AtLeast[at].Observed))
	}
	c.add(func(area canvas, at projection) {
		var upper, lower []vg.Point
		for i, s := range g.AtLeast {
			upper, lower = append(upper, at(x[i], height(s.High))), append(lower, at(x[i], height(s.Low)))
		}
		slices.Reverse(lower)
		fillPath(area, drawnColour, line(append(upper, lower...)...))
	})
	c.add(curve(x, observed, ink, 1.4))
	return c
}

// checkPanel draws a histogram of one statistic, and a line at its observed value.
func checkPanel(s query.Statistic, title string) layout {
	const height = 42
	// The outermost draws of a heavy tail would squeeze all others into one bar.
	reach := s.High - s.Low
	first, last := max(s.Drawn[0], s.Low-reach), min(s.Drawn[len(s.Drawn)-1], s.High+reach)
	low, high := min(first, s.Observed), max(last, s.Observed)
	slack := (high - low) / 12
	if slack <= 1e-6*math.Abs(high) {
		slack = max(math.Abs(high)/20, 0.01)
	}
	step := max((last-first)/checkBins, slack/5)
	if !slices.ContainsFunc(s.Drawn, func(x float64) bool { return x != math.Trunc(x) }) {
		step, slack = math.Ceil(step), max(slack, 1)
		first -= 0.5
	}
	counts := make([]float64, int((last-first)/step)+1)
	for _, x := range s.Drawn {
		if x >= first && x <= last {
			counts[int((x-first)/step)]++
		}
	}
	colour := ink
	if s.Missed {
		colour = missedColour
	}
	return func(width vg.Length) panel {
		axis := numberLine{title: shorten(title, labelSize, width), Min: low - slack, Max: high + slack, ticks: roundTicks{most: 4}}
		return panel{height + axisDepth, func(c canvas) {
			area := c.crop(0, 0, axisDepth, 0).Rectangle
			at := func(x float64) vg.Length { return area.Min.X + width*min(axis.share(x), 1) }
			for bin, count := range counts {
				left, right := at(first+float64(bin)*step), at(first+float64(bin+1)*step)
				fill(c, drawnColour, box(left, area.Min.Y, right-left, height*0.9*vg.Length(count/slices.Max(counts))))
			}
			stroke(c, colour, 1.6, line(vg.Point{X: at(s.Observed), Y: area.Min.Y}, vg.Point{X: at(s.Observed), Y: area.Max.Y}))
			axis.paintAlong(c, area)
		}}
	}
}
