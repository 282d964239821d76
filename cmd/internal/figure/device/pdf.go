package device

import (
	"bytes"
	"compress/zlib"
	"fmt"
	"image"
	"image/color"
	"io"
	"math"
	"slices"
	"strings"
	"unicode/utf16"

	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"golang.org/x/image/font/sfnt"
	"gonum.org/v1/plot/vg"
)

// pdf is one page (ISO 32000-1), with its font embedded and its text searchable.
type pdf struct {
	size    vg.Point
	content bytes.Buffer
	// objects are numbered from 1.
	objects []string
	// letters holds those in use; the content gives a letter as its place here, plus 1.
	letters []rune
	// images are objects, and opacities are out of 255.
	images    []int
	opacities []uint8
}

// NewPDF starts a PDF file.
func NewPDF(size vg.Point) Device {
	p := &pdf{size: size}
	p.content.WriteString("1 j\n")
	return p
}

func (p *pdf) object(format string, args ...any) int {
	p.objects = append(p.objects, fmt.Sprintf(format, args...))
	return len(p.objects)
}

func (p *pdf) stream(entries string, data []byte) int {
	var packed bytes.Buffer
	compressor := zlib.NewWriter(&packed)
	_, _ = compressor.Write(data) // a buffer takes everything
	_ = compressor.Close()
	return p.object("<<%s/Filter/FlateDecode/Length %d>>\nstream\n%s\nendstream", entries, packed.Len(), packed.Bytes())
}

// setColour takes the operator for fills, rg, or that for strokes, RG.
func (p *pdf) setColour(operator string, c color.NRGBA) {
	if !slices.Contains(p.opacities, c.A) {
		p.opacities = append(p.opacities, c.A)
	}
	fmt.Fprintf(&p.content, "/A%d gs %.3f %.3f %.3f %s\n", c.A, float64(c.R)/0xff, float64(c.G)/0xff, float64(c.B)/0xff, operator)
}

func (p *pdf) operate(operator string, points ...vg.Point) {
	b := p.content.AvailableBuffer()
	for _, point := range points {
		b = append(appendLength(b, point.X, fine), ' ')
		b = append(appendLength(b, point.Y, fine), ' ')
	}
	p.content.Write(append(append(b, operator...), '\n'))
}

func (p *pdf) trace(path vg.Path) {
	for _, part := range path {
		switch part.Type {
		case vg.MoveComp:
			p.operate("m", part.Pos)
		case vg.LineComp:
			p.operate("l", part.Pos)
		case vg.CurveComp:
			p.operate("c", part.Control[0], part.Control[1], part.Pos)
		case vg.CloseComp:
			p.operate("h")
		}
	}
}

func (p *pdf) Fill(colour color.NRGBA, path vg.Path) {
	p.setColour("rg", colour)
	p.trace(path)
	p.operate("f")
}

func (p *pdf) Stroke(colour color.NRGBA, width vg.Length, path vg.Path) {
	p.setColour("RG", colour)
	fmt.Fprintf(&p.content, "%.3f w\n", width)
	p.trace(path)
	p.operate("S")
}

func (p *pdf) Discs(colour color.NRGBA, radius vg.Length, centres []vg.Point) {
	p.setColour("rg", colour)
	for _, centre := range centres {
		p.trace(Circle(centre, radius))
	}
	p.operate("f")
}

func (p *pdf) Write(t Text) {
	if outline := t.outline(); t.Halo && len(outline) > 0 {
		p.Stroke(haloColour, haloWidth*t.Size, outline)
	}
	p.setColour("rg", t.Colour)
	sin, cos := math.Sincos(t.Angle)
	fmt.Fprintf(&p.content, "BT /F %.2f Tf %.4f %.4f %.4f %.4f %.2f %.2f Tm <", t.Size, cos, sin, -sin, cos, t.At.X, t.At.Y)
	for _, r := range visual(t.String) {
		if !slices.Contains(p.letters, r) {
			p.letters = append(p.letters, r)
		}
		fmt.Fprintf(&p.content, "%04x", slices.Index(p.letters, r)+1)
	}
	p.operate("> Tj ET")
}

func (p *pdf) Image(area vg.Rectangle, picture *image.NRGBA) {
	var rgb []byte
	for pixel := range slices.Chunk(picture.Pix, 4) {
		rgb = append(rgb, pixel[:3]...)
	}
	id := p.stream(fmt.Sprintf("/Subtype/Image/Width %d/Height %d/ColorSpace/DeviceRGB/BitsPerComponent 8", picture.Rect.Dx(), picture.Rect.Dy()), rgb)
	p.images = append(p.images, id)
	p.setColour("rg", color.NRGBA{A: 0xff})
	fmt.Fprintf(&p.content, "q %.2f 0 0 %.2f %.2f %.2f cm /I%d Do Q\n", area.Size().X, area.Size().Y, area.Min.X, area.Min.Y, id)
}

func (p *pdf) Group(_ string, draw func()) { draw() }

func (p *pdf) Repeat(_ string, _ vg.Rectangle, draw func()) { draw() }

// font embeds the typeface, with each letter's glyph, width and meaning.
func (p *pdf) font() int {
	var buffer sfnt.Buffer
	var widths, meanings strings.Builder
	glyphs := []byte{0, 0}
	for at, r := range p.letters {
		glyph, width := glyphOf(&buffer, r)
		glyphs = append(glyphs, byte(glyph>>8), byte(glyph))
		fmt.Fprintf(&widths, "%.0f ", 1000*width)
		fmt.Fprintf(&meanings, "1 beginbfchar <%04x> <", at+1)
		for _, unit := range utf16.AppendRune(nil, r) {
			fmt.Fprintf(&meanings, "%04x", unit)
		}
		meanings.WriteString("> endbfchar\n")
	}
	file := p.stream(fmt.Sprint("/Length1 ", len(liberationsansregular.TTF)), liberationsansregular.TTF)
	descriptor := p.object("<</Type/FontDescriptor/FontName/LiberationSans/Flags 32/FontBBox[-544 -303 1302 980]"+
		"/ItalicAngle 0/Ascent 905/Descent -212/CapHeight 688/StemV 80/FontFile2 %d 0 R>>", file)
	glyphMap := p.stream("", glyphs)
	face := p.object("<</Type/Font/Subtype/CIDFontType2/BaseFont/LiberationSans/CIDSystemInfo<</Registry(Adobe)/Ordering(Identity)/Supplement 0>>"+
		"/FontDescriptor %d 0 R/CIDToGIDMap %d 0 R/W[1[%s]]>>", descriptor, glyphMap, widths.String())
	toUnicode := p.stream("", []byte("/CIDInit /ProcSet findresource begin 12 dict begin begincmap\n"+
		"/CIDSystemInfo <</Registry (Adobe) /Ordering (UCS) /Supplement 0>> def /CMapName /Adobe-Identity-UCS def /CMapType 2 def\n"+
		"1 begincodespacerange <0000> <ffff> endcodespacerange\n"+meanings.String()+
		"endcmap CMapName currentdict /CMap defineresource pop end end"))
	return p.object("<</Type/Font/Subtype/Type0/BaseFont/LiberationSans/Encoding/Identity-H/DescendantFonts[%d 0 R]/ToUnicode %d 0 R>>", face, toUnicode)
}

func (p *pdf) Finish(w io.Writer) error {
	var states, images strings.Builder
	for _, opacity := range p.opacities {
		fmt.Fprintf(&states, "/A%d<</ca %.3[2]f/CA %.3[2]f>>", opacity, float64(opacity)/0xff)
	}
	for _, id := range p.images {
		fmt.Fprintf(&images, "/I%d %[1]d 0 R", id)
	}
	font, content := p.font(), p.stream("", p.content.Bytes())
	page := p.object("<</Type/Page/Parent %d 0 R/MediaBox[0 0 %.2f %.2f]/Contents %d 0 R/Resources<</Font<</F %d 0 R>>/ExtGState<<%s>>/XObject<<%s>>>>>>",
		len(p.objects)+2, p.size.X, p.size.Y, content, font, states.String(), images.String())
	pages := p.object("<</Type/Pages/Kids[%d 0 R]/Count 1>>", page)
	catalog := p.object("<</Type/Catalog/Pages %d 0 R>>", pages)

	file := bytes.NewBufferString("%PDF-1.4\n%\xe2\xe3\xcf\xd3\n")
	var offsets strings.Builder
	for at, object := range p.objects {
		fmt.Fprintf(&offsets, "%010d 00000 n \n", file.Len())
		fmt.Fprintf(file, "%d 0 obj\n%s\nendobj\n", at+1, object)
	}
	fmt.Fprintf(file, "xref\n0 %d\n0000000000 65535 f \n%strailer\n<</Size %[1]d/Root %[3]d 0 R>>\nstartxref\n%d\n%%%%EOF\n",
		len(p.objects)+1, offsets.String(), catalog, file.Len())
	_, err := file.WriteTo(w)
	return err
}
