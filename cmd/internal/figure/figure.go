// Package figure draws a run's results. The plot command and the report
// share it, so a cluster has the same number and colour in both.
//
// A figure is laid out for the width it is asked for, with text of a fixed
// size: a narrow one drops node names and stacks its panels.
package figure

import (
	"fmt"
	"image"
	"image/color"
	"io"
	"slices"

	"gonum.org/v1/plot/vg"

	"github.com/blocklab-sbm/blocklab/cmd/internal/figure/device"
)

// Format is a kind of picture file, spelled as its extension.
type Format string

// The formats.
const (
	SVG Format = "svg"
	PNG Format = "png"
	PDF Format = "pdf"
)

// The widths at which figures stay legible.
const (
	MinWidth = 3 * vg.Inch
	MaxWidth = 20 * vg.Inch
)

// margin keeps strokes and letters off the edge of the page.
const margin vg.Length = 4

// Figure is a picture that can be drawn at any width.
type Figure struct {
	Title string
	// Caption says how to read the picture, and how a large network was reduced.
	Caption string
	layout  layout
}

// A layout arranges something for a width.
type layout func(width vg.Length) panel

// A panel paints itself on a canvas of the width asked for and this height.
type panel struct {
	height vg.Length
	paint  func(canvas)
}

// stack puts panels one below another.
func stack(gap vg.Length, panels ...panel) panel {
	height := -gap
	for _, p := range panels {
		height += p.height + gap
	}
	return panel{height, func(c canvas) {
		for _, p := range panels {
			c.Min.Y = c.Max.Y - p.height
			p.paint(c)
			c.Max.Y = c.Min.Y - gap
		}
	}}
}

// centred keeps something from growing beyond a width.
func centred(widest vg.Length, l layout) layout {
	return func(width vg.Length) panel {
		p, side := l(min(width, widest)), max(width-widest, 0)/2
		return panel{p.height, func(c canvas) { p.paint(c.crop(side, -side, 0, 0)) }}
	}
}

// chartWidth is the least width of a chart that shares a line with another.
const chartWidth = 210

// pair puts two panels side by side if each then has the least width, and otherwise stacks them.
func pair(least vg.Length, left, right layout) layout { return tiles(least, 2, []layout{left, right}) }

// tiles sets panels in rows of at most so many, as far as each then has the least width.
func tiles(least vg.Length, most int, all []layout) layout {
	const gap = 18
	return func(width vg.Length) panel {
		columns := max(1, min(most, len(all), int((width+gap)/(least+gap))))
		each := (width+gap)/vg.Length(columns) - gap
		var rows []panel
		for row := range slices.Chunk(all, columns) {
			var panels []panel
			var height vg.Length
			for _, l := range row {
				panels = append(panels, l(each))
				height = max(height, panels[len(panels)-1].height)
			}
			rows = append(rows, panel{height, func(c canvas) {
				for at, p := range panels {
					left := (each + gap) * vg.Length(at)
					p.paint(c.crop(left, left+each-width, c.Size().Y-p.height, 0))
				}
			}})
		}
		return stack(gap, rows...)
	}
}

// Write draws the figure as a file. Only PNG uses dpi.
func (f *Figure) Write(w io.Writer, format Format, width vg.Length, dpi int) error {
	switch format {
	case SVG:
		return f.draw(w, width, func(size vg.Point) device.Device { return device.NewSVG(size, f.Title) })
	case PNG:
		return f.draw(w, width, func(size vg.Point) device.Device { return device.NewPNG(size, dpi) })
	case PDF:
		return f.draw(w, width, device.NewPDF)
	}
	return fmt.Errorf("there is no picture format %q", format)
}

// Unprintable lists the texts of the figure at a width that have letters which only SVG can show.
func (f *Figure) Unprintable(width vg.Length) []string {
	var p proofreader
	_ = f.draw(nil, width, func(vg.Point) device.Device { return &p }) // it writes nothing
	return p.unprintable
}

func (f *Figure) draw(w io.Writer, width vg.Length, open func(size vg.Point) device.Device) error {
	p := f.layout(width - 2*margin)
	size := vg.Point{X: width, Y: p.height + 2*margin}
	page := canvas{open(size), vg.Rectangle{Max: size}}
	fill(page, white, page.Rectangle)
	p.paint(page.crop(margin, -margin, margin, -margin))
	return page.Finish(w)
}

// proofreader is a device that only reads the text.
type proofreader struct{ unprintable []string }

func (p *proofreader) Write(t device.Text) {
	if !device.Printable(t.String) && !slices.Contains(p.unprintable, t.String) {
		p.unprintable = append(p.unprintable, t.String)
	}
}

func (*proofreader) Group(_ string, draw func())              { draw() }
func (*proofreader) Repeat(string, vg.Rectangle, func())      {}
func (*proofreader) Fill(color.NRGBA, vg.Path)                {}
func (*proofreader) Stroke(color.NRGBA, vg.Length, vg.Path)   {}
func (*proofreader) Discs(color.NRGBA, vg.Length, []vg.Point) {}
func (*proofreader) Image(vg.Rectangle, *image.NRGBA)         {}
func (*proofreader) Finish(io.Writer) error                   { return nil }
