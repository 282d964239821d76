package device

import (
	"math"
	"strings"
	"sync"

	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"golang.org/x/image/font"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"gonum.org/v1/plot/vg"
)

// em is the size at which the font is measured, in its own units.
const em fixed.Int26_6 = 2048

// typeface is the one font of all pictures. It is part of the program, so a glyph
// that fails to load is one that it lacks.
var typeface = sync.OnceValue(func() *sfnt.Font {
	face, err := sfnt.Parse(liberationsansregular.TTF)
	if err != nil {
		panic(err)
	}
	return face
})

// firstWide is where the scripts with square letters begin.
const firstWide = 0x2e80

// glyphOf returns a letter's glyph, 0 if the font has none, and its width in ems.
func glyphOf(buffer *sfnt.Buffer, r rune) (sfnt.GlyphIndex, vg.Length) {
	glyph, _ := typeface().GlyphIndex(buffer, r)
	if glyph == 0 && r >= firstWide {
		return 0, 1
	}
	advance, _ := typeface().GlyphAdvance(buffer, glyph, em, font.HintingNone)
	return glyph, vg.Length(advance) / vg.Length(em)
}

// TextWidth measures a line of text.
func TextWidth(size vg.Length, s string) (width vg.Length) {
	var buffer sfnt.Buffer
	for _, r := range s {
		_, advance := glyphOf(&buffer, r)
		width += advance * size
	}
	return width
}

// Printable reports whether the font, which PNG and PDF files are drawn with, has every letter of a text.
func Printable(s string) bool {
	var buffer sfnt.Buffer
	return !strings.ContainsFunc(s, func(r rune) bool {
		glyph, _ := glyphOf(&buffer, r)
		return glyph == 0
	})
}

// outline traces the letters.
func (t Text) outline() (path vg.Path) {
	var buffer sfnt.Buffer
	var along vg.Length
	sin, cos := math.Sincos(t.Angle)
	place := func(p fixed.Point26_6) vg.Point {
		x, y := along+vg.Length(p.X)/vg.Length(em), -vg.Length(p.Y)/vg.Length(em)
		return t.At.Add(vg.Point{X: x*vg.Length(cos) - y*vg.Length(sin), Y: x*vg.Length(sin) + y*vg.Length(cos)}.Scale(t.Size))
	}
	for _, r := range visual(t.String) {
		glyph, advance := glyphOf(&buffer, r)
		segments, _ := typeface().LoadGlyph(&buffer, glyph, em, nil)
		for _, s := range segments {
			a, b := place(s.Args[0]), place(s.Args[1])
			switch s.Op {
			case sfnt.SegmentOpMoveTo:
				path.Move(a)
			case sfnt.SegmentOpLineTo:
				path.Line(a)
			case sfnt.SegmentOpQuadTo:
				pen := path[len(path)-1].Pos
				path.CubeTo(pen.Add(a.Scale(2)).Scale(1.0/3), b.Add(a.Scale(2)).Scale(1.0/3), b)
			case sfnt.SegmentOpCubeTo:
				path.CubeTo(a, b, place(s.Args[2]))
			}
		}
		along += advance
	}
	return path
}
