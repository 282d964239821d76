package figure

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"

	"github.com/blocklab-sbm/blocklab/cmd/internal/overview"
	"github.com/blocklab-sbm/blocklab/query"
)

const (
	// Up to mostNamedRuns, each run has a line with its name. More are a cloud of points.
	mostNamedRuns = 60
	runDotRadius  = 2.8
)

// degreeAnswers are those of overview.Row.BeyondDegrees, with their look.
var degreeAnswers = []struct {
	answer, label string
	colour        Colour
}{
	{"yes", "more than the degrees", seriesColour(1)},
	{"no", "no more than the degrees", seriesColour(2)},
	{"unknown", "cannot be told", seriesColour(7)},
}

// Overview draws each run's number of clusters and its gain for each edge, coloured by whether
// the clusters explain more than the degrees do. Runs without states are left out.
func Overview(rows []overview.Row) *Figure {
	rows = slices.DeleteFunc(slices.Clone(rows), func(r overview.Row) bool { return r.Finding == nil || math.IsNaN(r.Gain()) || math.IsInf(r.Gain(), 0) })
	slices.SortStableFunc(rows, func(a, b overview.Row) int { return cmp.Compare(gainPerEdge(b), gainPerEdge(a)) })
	gains, clusters := numberLine{title: "Gain, in nats an edge"}, numberLine{title: "Clusters"}
	most, low, high := 2, 0.0, 0.1
	for _, r := range rows {
		most, low, high = max(most, clustersOf(r)), min(low, gainPerEdge(r)), max(high, gainPerEdge(r))
	}
	gains.Min, gains.Max = low-(high-low)/20, high+(high-low)/20
	clusters.Min, clusters.Max, clusters.named = -0.15, math.Log(float64(most))+0.15, logTicks(most)
	key := legend{title: "The clusters explain"}
	for _, a := range degreeAnswers {
		if slices.ContainsFunc(rows, func(r overview.Row) bool { return r.BeyondDegrees() == a.answer }) {
			key.add(a.label, a.colour)
		}
	}
	body := runLines(rows, gains, clusters)
	if len(rows) > mostNamedRuns {
		c := &chart{X: gains, Y: clusters}
		c.add(func(area canvas, at projection) {
			for _, r := range rows {
				runDot(area, r, at(gainPerEdge(r), math.Log(float64(clustersOf(r)))), 0.6)
			}
		})
		body = func(width vg.Length) panel { return panel{min(width*0.7, 280), c.paint} }
	}
	return &Figure{
		Title: "Overview",
		Caption: fmt.Sprintf("Each of the %d runs has its gain, the log evidence less that of one cluster, and its likeliest number of clusters, "+
			"those of rows and columns together. A hollow dot is a run whose verdict is unsettled.", len(rows)),
		layout: withLegend(body, &key),
	}
}

func gainPerEdge(r overview.Row) float64 {
	return r.Gain() / float64(max(r.Dataset.Edges+r.Dataset.Loops, r.Dataset.LayerEdges, 1))
}

// clustersOf adds up the sides' numbers, where a summary gives those.
func clustersOf(r overview.Row) int { return cmp.Or(r.Rows+r.Columns, r.NonEmpty) }

func runDot(c canvas, r overview.Row, at vg.Point, opacity float64) {
	disc := func(radius vg.Length) vg.Path {
		return arc(line(at.Add(vg.Point{X: radius})), at, radius, 0, 2*math.Pi)
	}
	for _, a := range degreeAnswers {
		if a.answer == r.BeyondDegrees() {
			fillPath(c, a.colour.translucent(opacity), disc(runDotRadius))
		}
	}
	if r.Verdict == string(query.Unsettled) {
		fillPath(c, white, disc(runDotRadius*0.6))
	}
}

// runLines gives each run a line: its name, and a dot on each of two axes.
func runLines(rows []overview.Row, gains, clusters numberLine) layout {
	const step, gap vg.Length = 11, 14
	return func(width vg.Length) panel {
		var names vg.Length
		for _, r := range rows {
			names = max(names, textWidth(tickSize, shorten(r.Run.Name, tickSize, width/3)))
		}
		rest := width - names - 2*gap
		return panel{step*vg.Length(len(rows)) + axisDepth, func(c canvas) {
			bottom := c.Min.Y + axisDepth
			left, right := box(c.Min.X+names+gap, bottom, rest*0.6, c.Max.Y-bottom), box(c.Max.X-rest*0.4, bottom, rest*0.4, c.Max.Y-bottom)
			along := func(area vg.Rectangle, axis numberLine, x float64) vg.Length {
				return area.Min.X + area.Size().X*axis.share(x)
			}
			zero := along(left, gains, 0)
			stroke(c, slate, 0.5, line(vg.Point{X: zero, Y: bottom}, vg.Point{X: zero, Y: c.Max.Y}))
			for at, r := range rows {
				y := c.Max.Y - step*(vg.Length(at)+0.5)
				write(c, style(tickSize, ink, alignRight), c.Min.X+names, y, shorten(r.Run.Name, tickSize, width/3))
				for _, area := range []vg.Rectangle{left, right} {
					stroke(c, faint, 0.5, line(vg.Point{X: area.Min.X, Y: y}, vg.Point{X: area.Max.X, Y: y}))
				}
				runDot(c, r, vg.Point{X: along(left, gains, gainPerEdge(r)), Y: y}, 1)
				runDot(c, r, vg.Point{X: along(right, clusters, math.Log(float64(clustersOf(r)))), Y: y}, 1)
			}
			gains.paintAlong(c, left)
			clusters.paintAlong(c, right)
		}}
	}
}
