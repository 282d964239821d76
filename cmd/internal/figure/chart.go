package figure

import (
	"math"
	"strconv"

	"gonum.org/v1/plot/vg"
)

// chart is a plot with numeric axes.
type chart struct {
	X, Y   numberLine
	layers []layer
}

// numberLine is an axis of a chart.
type numberLine struct {
	title    string
	Min, Max float64
	ticks    roundTicks
	// named, if set, stands in for the round ticks.
	named []tick
}

func (n numberLine) marks() []tick {
	if n.named != nil {
		return n.named
	}
	return n.ticks.between(n.Min, n.Max)
}

// share is how far along the line a number lies.
func (n numberLine) share(x float64) vg.Length { return vg.Length((x - n.Min) / (n.Max - n.Min)) }

// tickLength is how far a tick reaches out from its axis.
const tickLength = 3

// paintAlong draws the line under an area, with its ticks and its title.
func (n numberLine) paintAlong(c canvas, area vg.Rectangle) {
	stroke(c, slate, 0.5, line(area.Min, vg.Point{X: area.Max.X, Y: area.Min.Y}))
	free := c.Min.X - margin
	for _, t := range n.marks() {
		x, half := area.Min.X+area.Size().X*n.share(t.value), textWidth(tickSize, t.label)/2
		if x-half >= free && x+half <= c.Max.X+margin {
			stroke(c, slate, 0.5, line(vg.Point{X: x, Y: area.Min.Y}, vg.Point{X: x, Y: area.Min.Y - tickLength}))
			write(c, style(tickSize, slate, alignCentre), x, area.Min.Y-tickLength-tickSize*0.7, t.label)
			free = x + half + 6
		}
	}
	write(c, style(labelSize, ink, alignCentre), middle(area).X, area.Min.Y-axisDepth+labelSize*0.6, n.title)
}

// axisDepth is the room that paintAlong takes.
const axisDepth = 2 * lineHeight

func newChart(x, y string) *chart { return &chart{X: numberLine{title: x}, Y: numberLine{title: y}} }

// A projection takes data to their place on the canvas.
type projection func(x, y float64) vg.Point

// A layer draws some of a chart's data.
type layer func(canvas, projection)

func (c *chart) add(l layer) { c.layers = append(c.layers, l) }

// layout gives the chart a height that suits its width, up to a limit, and that holds its title.
func (c *chart) layout(width vg.Length) panel {
	return panel{max(min(width*0.6, 190), textWidth(labelSize, c.Y.title)+axisDepth+tickSize), c.paint}
}

func (c *chart) paint(page canvas) {
	marks, widest := c.Y.marks(), vg.Length(0)
	for _, t := range marks {
		widest = max(widest, textWidth(tickSize, t.label))
	}
	below := axisDepth
	if c.X.title == "" {
		below = lineHeight
	}
	area := page.crop(lineHeight+widest+tickLength+2, -4, below, -tickSize/2)
	at := func(x, y float64) vg.Point {
		return area.Min.Add(vg.Point{X: area.Size().X * c.X.share(x), Y: area.Size().Y * c.Y.share(y)})
	}
	for _, t := range marks {
		start := at(c.X.Min, t.value)
		stroke(page, faint, 0.5, line(start.Sub(vg.Point{X: tickLength}), at(c.X.Max, t.value)))
		write(page, style(tickSize, slate, alignRight), start.X-tickLength-2, start.Y, t.label)
	}
	write(page, upright(style(labelSize, ink, alignCentre)), page.Min.X+labelSize/2, area.centre().Y, c.Y.title)
	for _, l := range c.layers {
		l(area, at)
	}
	c.X.paintAlong(page, area.Rectangle)
}

// withLegend puts a legend below something.
func withLegend(body layout, key *legend) layout {
	return func(width vg.Length) panel { return stack(4, body(width), key.layout(width)) }
}

// roundTicks marks multiples of 1, 2 or 5 times a power of ten.
type roundTicks struct {
	// most bounds the number of steps; 0 means 5.
	most int
	// whole keeps the ticks on whole numbers.
	whole bool
}

type tick struct {
	value float64
	label string
}

func (r roundTicks) between(low, high float64) []tick {
	if r.most == 0 {
		r.most = 5
	}
	rough := (high - low) / float64(r.most)
	power := math.Pow(10, math.Floor(math.Log10(rough)))
	step := 10 * power
	for _, multiple := range []float64{5, 2, 1} {
		if multiple*power >= rough*(1-1e-9) {
			step = multiple * power
		}
	}
	if r.whole {
		step = max(step, 1)
	}
	decimals := max(0, int(math.Ceil(-math.Log10(step)-1e-9)))
	var ticks []tick
	for n := int64(math.Ceil(low / step)); float64(n)*step <= high; n++ {
		ticks = append(ticks, tick{float64(n) * step, strconv.FormatFloat(float64(n)*step, 'f', decimals, 64)})
	}
	return ticks
}
