package device

import (
	"bytes"
	"encoding/base64"
	"fmt"
	"html"
	"image"
	"image/color"
	"image/png"
	"io"
	"math"

	"gonum.org/v1/plot/vg"
)

type svg struct {
	file   bytes.Buffer
	height vg.Length
	err    error
	// shared is nil for a file.
	shared *Shared
}

// Shared holds the repeated parts that a web page has so far. The zero value has none.
type Shared struct{ parts map[string]sharedPart }

// sharedPart is where one was first drawn, in the coordinates of SVG.
type sharedPart struct {
	id           int
	corner, size vg.Point
}

// NewSVG starts an SVG file.
func NewSVG(size vg.Point, title string) Device {
	return newSVG(`<?xml version="1.0" encoding="UTF-8"?>`+"\n"+
		`<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink"`, size, title)
}

// NewInlineSVG starts an svg element for an HTML page.
func NewInlineSVG(size vg.Point, title string, shared *Shared) Device {
	s := newSVG("<svg", size, title)
	s.shared = shared
	if shared.parts == nil {
		shared.parts = map[string]sharedPart{}
	}
	return s
}

func newSVG(start string, size vg.Point, title string) *svg {
	s := &svg{height: size.Y}
	fmt.Fprintf(&s.file, `%s width="%.1[2]fpt" height="%.1[3]fpt" viewBox="0 0 %.1[2]f %.1[3]f" role="img" aria-label="%s"`+
		` font-family="Liberation Sans, Arial, Helvetica, sans-serif" fill="none" stroke-linejoin="round">`+"\n",
		start, size.X, size.Y, html.EscapeString(title))
	return s
}

// paint spells the attributes of a fill or a stroke.
func paint(property string, c color.NRGBA) string {
	attributes := fmt.Sprintf(`%s="#%02x%02x%02x"`, property, c.R, c.G, c.B)
	if c.A < 0xff {
		attributes += fmt.Sprintf(` %s-opacity="%.2f"`, property, float64(c.A)/0xff)
	}
	return attributes
}

func (s *svg) point(lead byte, p vg.Point, steps float64) {
	b := appendLength(append(s.file.AvailableBuffer(), lead), p.X, steps)
	s.file.Write(appendLength(append(b, ' '), s.height-p.Y, steps))
}

func (s *svg) path(attributes string, path vg.Path, steps float64) {
	s.file.WriteString(`<path ` + attributes + ` d="`)
	for _, part := range path {
		switch part.Type {
		case vg.MoveComp:
			s.point('M', part.Pos, steps)
		case vg.LineComp:
			s.point('L', part.Pos, steps)
		case vg.CurveComp:
			s.point('C', part.Control[0], steps)
			s.point(' ', part.Control[1], steps)
			s.point(' ', part.Pos, steps)
		case vg.CloseComp:
			s.file.WriteByte('Z')
		}
	}
	s.file.WriteString("\"/>\n")
}

func (s *svg) Fill(colour color.NRGBA, path vg.Path) { s.path(paint("fill", colour), path, fine) }

func (s *svg) Stroke(colour color.NRGBA, width vg.Length, path vg.Path) {
	s.path(fmt.Sprintf(`%s stroke-width="%.3g"`, paint("stroke", colour), width), path, coarse)
}

// Discs are the round ends of very short lines, which take a third of the room of circles.
func (s *svg) Discs(colour color.NRGBA, radius vg.Length, centres []vg.Point) {
	fmt.Fprintf(&s.file, `<path %s stroke-width="%.3g" stroke-linecap="round" d="`, paint("stroke", colour), 2*radius)
	for _, centre := range centres {
		s.point('M', centre, coarse)
		s.file.WriteString("h.01")
	}
	s.file.WriteString("\"/>\n")
}

// Write holds the text to its measured width, whichever font stands in.
func (s *svg) Write(t Text) {
	x, y := t.At.X, s.height-t.At.Y
	place := fmt.Sprintf(`x="%.1f" y="%.1f" font-size="%.3g" textLength="%.1f" lengthAdjust="spacingAndGlyphs"`, x, y, t.Size, TextWidth(t.Size, t.String))
	if startsAtRight(t.String) { // its end is then at the left
		place += ` direction="rtl" text-anchor="end"`
	}
	if t.Angle != 0 {
		place += fmt.Sprintf(` transform="rotate(%.1f %.1f %.1f)"`, -t.Angle*180/math.Pi, x, y)
	}
	if t.Halo {
		place += fmt.Sprintf(` %s stroke-width="%.2g" paint-order="stroke"`, paint("stroke", haloColour), haloWidth*t.Size)
	}
	fmt.Fprintf(&s.file, "<text %s %s>%s</text>\n", place, paint("fill", t.Colour), html.EscapeString(t.String))
}

func (s *svg) Image(area vg.Rectangle, picture *image.NRGBA) {
	var encoded bytes.Buffer
	if err := png.Encode(&encoded, indexed(picture)); err != nil {
		s.err = err
	}
	fmt.Fprintf(&s.file, `<image x="%.2f" y="%.2f" width="%.2f" height="%.2f" preserveAspectRatio="none" style="image-rendering:pixelated"`+
		` xlink:href="data:image/png;base64,%s"/>`+"\n",
		area.Min.X, s.height-area.Max.Y, area.Size().X, area.Size().Y, base64.StdEncoding.EncodeToString(encoded.Bytes()))
}

// indexed gives a picture of few colours a palette, which makes its PNG a third the size.
func indexed(picture *image.NRGBA) image.Image {
	small, places := image.NewPaletted(picture.Rect, nil), map[color.NRGBA]int{}
	for at := range small.Pix {
		colour := picture.NRGBAAt(at%small.Stride, at/small.Stride)
		place, known := places[colour]
		if !known {
			if place = len(places); place > math.MaxUint8 {
				return picture
			}
			places[colour], small.Palette = place, append(small.Palette, colour)
		}
		small.Pix[at] = uint8(place)
	}
	return small
}

func (s *svg) Group(class string, draw func()) {
	fmt.Fprintf(&s.file, "<g class=\"%s\">\n", html.EscapeString(class))
	draw()
	s.file.WriteString("</g>\n")
}

func (s *svg) Repeat(key string, area vg.Rectangle, draw func()) {
	if s.shared == nil {
		draw()
		return
	}
	here := sharedPart{len(s.shared.parts), vg.Point{X: area.Min.X, Y: s.height - area.Max.Y}, area.Size()}
	if first, drawn := s.shared.parts[key]; drawn {
		x, y := here.size.X/first.size.X, here.size.Y/first.size.Y
		fmt.Fprintf(&s.file, `<use href="#part-%d" transform="matrix(%.5f 0 0 %.5f %.2f %.2f)"/>`+"\n",
			first.id, x, y, here.corner.X-x*first.corner.X, here.corner.Y-y*first.corner.Y)
		return
	}
	s.shared.parts[key] = here
	fmt.Fprintf(&s.file, "<g id=\"part-%d\">\n", here.id)
	draw()
	s.file.WriteString("</g>\n")
}

func (s *svg) Finish(w io.Writer) error {
	if s.err != nil {
		return s.err
	}
	s.file.WriteString("</svg>\n")
	_, err := s.file.WriteTo(w)
	return err
}
