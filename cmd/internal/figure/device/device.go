// Package device writes shapes and text as an SVG, PNG or PDF file.
//
// It stands in for the canvases of gonum/plot, which parse a dozen fonts and a
// table of LaTeX symbols whenever the program starts. Nothing here runs until
// something is drawn.
package device

import (
	"image"
	"image/color"
	"io"
	"math"
	"strconv"

	"gonum.org/v1/plot/vg"
)

// Device is a page whose origin is at the bottom left. Paths may hold moves,
// lines and cubic curves.
type Device interface {
	Fill(colour color.NRGBA, path vg.Path)
	Stroke(colour color.NRGBA, width vg.Length, path vg.Path)
	Discs(colour color.NRGBA, radius vg.Length, centres []vg.Point)
	Write(text Text)
	// Image stretches an opaque image over an area, without blurring its pixels.
	Image(area vg.Rectangle, picture *image.NRGBA)
	// Group draws a part that a web page can find by its class.
	Group(class string, draw func())
	// Repeat draws a part that a web page may show many times, and holds only once. Parts with
	// the same key must be the same picture, stretched over their areas. They have no text.
	Repeat(key string, area vg.Rectangle, draw func())
	// Finish writes the file.
	Finish(w io.Writer) error
}

// Text is one line, which starts on its baseline At a point.
type Text struct {
	String string
	At     vg.Point
	Size   vg.Length
	// Angle is anticlockwise, in radians.
	Angle  float64
	Colour color.NRGBA
	// Halo surrounds the letters with white, to be read over a busy picture.
	Halo bool
}

// haloWidth is the width of the stroke that makes a halo, in ems.
const haloWidth = 0.28

var haloColour = color.NRGBA{R: 0xff, G: 0xff, B: 0xff, A: 0xe0}

// Circle is made of four curves.
func Circle(centre vg.Point, radius vg.Length) vg.Path {
	const handle = 0.5523
	from := vg.Point{X: radius}
	path := make(vg.Path, 0, 6)
	path.Move(centre.Add(from))
	for range 4 {
		to := vg.Point{X: -from.Y, Y: from.X}
		path.CubeTo(centre.Add(from).Add(to.Scale(handle)), centre.Add(to).Add(from.Scale(handle)), centre.Add(to))
		from = to
	}
	path.Close()
	return path
}

// Places are rounded to so many steps a point: finely where shapes must meet, and
// coarsely, though still below what a printer resolves, for lines and discs, which are many.
const fine, coarse = 100, 10

func appendLength(b []byte, x vg.Length, steps float64) []byte {
	return strconv.AppendFloat(b, math.Round(float64(x)*steps)/steps, 'f', -1, 64)
}
