package device

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"image"
	"image/color"
	"image/png"
	"io"
	"math"
	"slices"

	"git.sr.ht/~sbinet/gg"
	"golang.org/x/image/draw"
	"gonum.org/v1/plot/vg"
)

type raster struct {
	pixels *image.RGBA
	pen    *gg.Context
	// scale is in pixels a point.
	scale float64
}

// NewPNG starts a PNG file with so many pixels an inch.
func NewPNG(size vg.Point, dpi int) Device {
	scale := float64(dpi) / float64(vg.Inch)
	pixels := image.NewRGBA(image.Rect(0, 0, int(math.Round(scale*float64(size.X))), int(math.Round(scale*float64(size.Y)))))
	draw.Draw(pixels, pixels.Rect, image.White, image.Point{}, draw.Src)
	pen := gg.NewContextForRGBA(pixels)
	pen.SetLineCapButt()
	return &raster{pixels, pen, scale}
}

func (r *raster) pixel(p vg.Point) (x, y float64) {
	return r.scale * float64(p.X), float64(r.pixels.Rect.Dy()) - r.scale*float64(p.Y)
}

func (r *raster) trace(colour color.NRGBA, path vg.Path) {
	r.pen.SetColor(colour)
	for _, part := range path {
		x, y := r.pixel(part.Pos)
		switch part.Type {
		case vg.MoveComp:
			r.pen.MoveTo(x, y)
		case vg.LineComp:
			r.pen.LineTo(x, y)
		case vg.CurveComp:
			r.curve(part)
		case vg.CloseComp:
			r.pen.ClosePath()
		}
	}
}

// curve draws straight pieces that stray by under a tenth of a pixel. Left to gg
// there would be a piece for each pixel, which is slow and makes thin lines ragged.
func (r *raster) curve(part vg.PathComp) {
	const tolerance = 0.1
	a, _ := r.pen.GetCurrentPoint()
	var b, c, d gg.Point
	b.X, b.Y = r.pixel(part.Control[0])
	c.X, c.Y = r.pixel(part.Control[1])
	d.X, d.Y = r.pixel(part.Pos)
	bend := max(math.Hypot(a.X-2*b.X+c.X, a.Y-2*b.Y+c.Y), math.Hypot(b.X-2*c.X+d.X, b.Y-2*c.Y+d.Y))
	pieces := 1 + int(math.Sqrt(0.75*bend/tolerance))
	for piece := 1; piece <= pieces; piece++ {
		t := float64(piece) / float64(pieces)
		middle := b.Interpolate(c, t)
		p := a.Interpolate(b, t).Interpolate(middle, t).Interpolate(middle.Interpolate(c.Interpolate(d, t), t), t)
		r.pen.LineTo(p.X, p.Y)
	}
}

func (r *raster) Fill(colour color.NRGBA, path vg.Path) {
	r.trace(colour, path)
	r.pen.Fill()
}

func (r *raster) Stroke(colour color.NRGBA, width vg.Length, path vg.Path) {
	r.trace(colour, path)
	r.pen.SetLineWidth(r.scale * float64(width))
	r.pen.Stroke()
}

func (r *raster) Discs(colour color.NRGBA, radius vg.Length, centres []vg.Point) {
	for _, centre := range centres {
		r.trace(colour, Circle(centre, radius))
	}
	r.pen.Fill()
}

func (r *raster) Write(t Text) {
	outline := t.outline()
	if t.Halo {
		r.Stroke(haloColour, haloWidth*t.Size, outline)
	}
	r.Fill(t.Colour, outline)
}

// Image enlarges by whole pixels and then shrinks smoothly, so that all cells come out equally wide.
func (r *raster) Image(area vg.Rectangle, picture *image.NRGBA) {
	left, bottom := r.pixel(area.Min)
	right, top := r.pixel(area.Max)
	target := image.Rect(int(math.Round(left)), int(math.Round(top)), int(math.Round(right)), int(math.Round(bottom)))
	cells := picture.Rect.Size()
	large := image.NewRGBA(image.Rect(0, 0, cells.X*(target.Dx()/cells.X+1), cells.Y*(target.Dy()/cells.Y+1)))
	draw.NearestNeighbor.Scale(large, large.Rect, picture, picture.Rect, draw.Src, nil)
	draw.BiLinear.Scale(r.pixels, target, large, large.Rect, draw.Src, nil)
}

func (r *raster) Group(_ string, draw func()) { draw() }

func (r *raster) Repeat(_ string, _ vg.Rectangle, draw func()) { draw() }

// Finish adds the pHYs chunk, which image/png does not write. From it a word processor
// learns how large the picture is meant to be.
func (r *raster) Finish(w io.Writer) error {
	// The header is the signature and the IHDR chunk, which must come first.
	const header, metre, inchesPerMetre = 8 + 25, 1, 1 / 0.0254
	var file bytes.Buffer
	if err := png.Encode(&file, r.pixels); err != nil {
		return err
	}
	perMetre := binary.BigEndian.AppendUint32(nil, uint32(math.Round(r.scale*float64(vg.Inch)*inchesPerMetre)))
	data := slices.Concat(perMetre, perMetre, []byte{metre})
	chunk := append([]byte("pHYs"), data...)
	_, err := w.Write(slices.Concat(file.Next(header),
		binary.BigEndian.AppendUint32(nil, uint32(len(data))), binary.BigEndian.AppendUint32(chunk, crc32.ChecksumIEEE(chunk)), file.Bytes()))
	return err
}
