package figure

import (
	"strings"

	"gonum.org/v1/plot/vg"

	"github.com/blocklab-sbm/blocklab/cmd/internal/figure/device"
)

// A web page has each figure at two widths. On a phone of 390 pixels the narrow one is
// enlarged by half, which gives its smallest text 8 pixels.
const (
	WideWidth   vg.Length = 620
	NarrowWidth vg.Length = 228
)

// WebPage turns the figures of one page into svg elements. They refer to each other for the
// large parts that they have in common, so the page must hold every one. The zero value is ready for use.
type WebPage struct{ shared device.Shared }

// Inline returns a figure's element. All text in it is escaped, and what is too small to read is left out.
func (p *WebPage) Inline(f *Figure, width vg.Length) (string, error) {
	var element strings.Builder
	err := f.draw(&element, width, func(size vg.Point) device.Device {
		return legible{device.NewInlineSVG(size, f.Title, &p.shared)}
	})
	return element.String(), err
}

type legible struct{ device.Device }

func (l legible) Write(t device.Text) {
	if t.Size >= smallestName {
		l.Device.Write(t)
	}
}

// onScreen reports whether a canvas is part of a web page.
func (c canvas) onScreen() bool {
	_, inline := c.Device.(legible)
	return inline
}

// Explorer draws the map once in each colouring, for a web page to choose from, and without
// their keys. Each is a group of the class "colouring". That holds two of the class "labels",
// one "wide" and one "narrow", as the same drawing serves both widths.
func (m *Map) Explorer(colourings ...*Colouring) *Figure {
	return &Figure{Title: "The network", Caption: m.Caption(), layout: func(width vg.Length) panel {
		return panel{m.size(width).Y, func(c canvas) {
			sheet := m.sheet(c.Rectangle)
			narrow := *sheet
			narrow.zoom = WideWidth / NarrowWidth
			sheet.paintLines(c, colourings[0])
			for _, colouring := range colourings {
				c.Group("colouring", func() {
					sheet.paintDiscs(c, colouring)
					c.Group("labels wide", func() { sheet.paintLabels(c, colouring) })
					c.Group("labels narrow", func() { narrow.paintLabels(c, colouring) })
				})
			}
		}}
	}}
}

// Key draws the colouring's legend alone. It is nil if there is none.
func (c *Colouring) Key() *Figure {
	if c.key.scale == nil && c.key.swatches == nil {
		return nil
	}
	return &Figure{Title: "Key to the colours", layout: c.key.layout}
}
