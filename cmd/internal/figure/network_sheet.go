package figure

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"

	"github.com/blocklab-sbm/blocklab/cmd/internal/figure/device"
)

// sheet is a Map on the page.
type sheet struct {
	*Map
	area    vg.Rectangle
	centres []vg.Point
	radii   []vg.Length
	// zoom enlarges the labels, for a sheet that will be shown smaller.
	zoom vg.Length
}

const (
	// fewNodes is the most among which a reader follows single nodes and edges.
	fewNodes = 150
	// nodeFill is the share of its room's radius that a node's disc takes.
	nodeFill = 0.7
	// mostScale, in points for a unit of the layout, keeps the nodes of a tiny network from being huge.
	mostScale = 26
	// mapMargin is the share of the width, on each side, that is left for the names of the outermost nodes.
	mapMargin = 0.03
	// smallestPie is the least radius at which slices can be seen.
	smallestPie = 2.2
)

// bounds is the rectangle that the discs cover, in the layout's units.
func (m *Map) bounds() vg.Rectangle {
	inf := vg.Length(math.Inf(1))
	b := vg.Rectangle{Min: vg.Point{X: inf, Y: inf}, Max: vg.Point{X: -inf, Y: -inf}}
	for _, d := range m.discs {
		if d.Radius == 0 {
			continue
		}
		x, y, r := vg.Length(real(d.Centre)), vg.Length(imag(d.Centre)), vg.Length(d.Radius)
		b.Min, b.Max = vg.Point{X: min(b.Min.X, x-r), Y: min(b.Min.Y, y-r)}, vg.Point{X: max(b.Max.X, x+r), Y: max(b.Max.Y, y+r)}
	}
	return b
}

// size is that of the map at a width. It is never higher than wide.
func (m *Map) size(width vg.Length) vg.Point {
	extent := m.bounds().Size()
	return vg.Point{X: width, Y: min(width, extent.Y*min(width*(1-2*mapMargin)/extent.X, mostScale)+2*mapMargin*width)}
}

func (m *Map) sheet(area vg.Rectangle) *sheet {
	s, bounds := &sheet{Map: m, area: area, zoom: 1}, m.bounds()
	scale := (area.Size().Y - 2*mapMargin*area.Size().X) / bounds.Size().Y
	for _, d := range m.discs {
		at := vg.Point{X: vg.Length(real(d.Centre)), Y: vg.Length(imag(d.Centre))}
		radius := nodeFill * scale * vg.Length(d.Radius)
		switch {
		case m.ofClusters:
			radius = 0.9 * scale * vg.Length(d.Radius)
		case radius > 4: // large nodes would hide the edges
			radius = 4 * vg.Length(math.Pow(float64(radius/4), 0.62))
		case radius < 1.5: // small ones would vanish among them
			radius = min(1.5, 1.2*radius)
		}
		// Few sizes make a small file.
		const sizesPerOctave = 8
		radius = vg.Length(math.Exp2(math.Round(sizesPerOctave*math.Log2(float64(radius))) / sizesPerOctave))
		s.centres, s.radii = append(s.centres, middle(area).Add(at.Sub(middle(bounds)).Scale(scale))), append(s.radii, radius)
	}
	return s
}

// pen is how something is drawn; size is a width or a radius.
type pen struct {
	colour Colour
	size   vg.Length
}

func comparePens(a, b pen) int {
	return cmp.Or(cmp.Compare(a.size, b.size), cmp.Compare(a.colour, b.colour))
}

// strokes gathers lines by their pen, as a path for each would make a large file.
// The paths are kept short, since only separate ones darken where they cross.
type strokes struct {
	canvas
	paths map[pen]vg.Path
}

func newStrokes(c canvas) *strokes { return &strokes{c, map[pen]vg.Path{}} }

func (s *strokes) add(p pen, path vg.Path) {
	const longestPath = 24
	s.paths[p] = append(s.paths[p], path...)
	if len(s.paths[p]) >= longestPath {
		stroke(s.canvas, p.colour, p.size, s.paths[p])
		delete(s.paths, p)
	}
}

func (s *strokes) flush() {
	for _, p := range slices.SortedFunc(maps.Keys(s.paths), comparePens) {
		stroke(s.canvas, p.colour, p.size, s.paths[p])
	}
}

func distance(a, b vg.Point) vg.Length {
	return vg.Length(math.Hypot(float64(a.X-b.X), float64(a.Y-b.Y)))
}

// paintLines makes them the thinner and fainter the more of the page they would cover.
func (s *sheet) paintLines(c canvas, colouring *Colouring) {
	var length vg.Length
	for _, l := range s.lines {
		length += distance(s.centres[l.from], s.centres[l.to]) * vg.Length(0.4+1.2*l.weight)
	}
	// room is the width at which the lines, side by side, would fill the page.
	room := float64(s.area.Size().X * s.area.Size().Y / length)
	width := min(max(0.22*math.Sqrt(room), 0.2), 0.9)
	opacity := min(max(0.3*math.Pow(room/width, 0.7), 0.05), 0.55)
	if s.ofClusters {
		width *= 2
	}
	batch := newStrokes(c)
	for _, l := range s.lines {
		from, to := colouring.pies[l.from][0].colour, colouring.pies[l.to][0].colour
		opacity := opacity
		if len(s.discs) > fewNodes && !s.ofClusters {
			// A long line is fainter, in a few steps, or a handful of them would draw the eye from the rest.
			excess := float64(distance(s.centres[l.from], s.centres[l.to])/length) * float64(len(s.lines))
			opacity /= math.Pow(1.25, min(max(math.Round(math.Log2(excess)+1), 0), 3))
		}
		p := pen{from.towards(slate, 0.3).translucent(opacity), vg.Length(width * (0.4 + math.Round(8*l.weight*l.weight+4*l.weight)*0.15))}
		switch {
		case l.negative:
			p.colour = negative[3].translucent(opacity)
		case from != to && len(s.discs) <= fewNodes:
			p.colour = slate.translucent(0.75 * opacity)
		}
		if s.net.Directed && !s.ofClusters && len(s.lines) <= maxArrows && s.area.Size().X >= MinWidth-2*margin {
			s.paintArrow(c, p, l)
		} else {
			batch.add(p, line(s.centres[l.from], s.centres[l.to]))
		}
	}
	batch.flush()
}

func (s *sheet) paintArrow(c canvas, p pen, l mapLine) {
	from, to := disc{centre: s.centres[l.from], radius: s.radii[l.from]}, disc{centre: s.centres[l.to], radius: s.radii[l.to]}
	paintArrow(c, p.colour, p.size, from, to)
}

// square reports whether a disc is a column of a bipartite network.
func (s *sheet) square(d int) bool { return !s.ofClusters && s.net.Bipartite() && d >= s.net.Rows }

// squareSide is half the side of a square with the area of a unit disc.
const squareSide = 0.886

func squareAt(centre vg.Point, radius vg.Length) vg.Path {
	half := squareSide * radius
	return box(centre.X-half, centre.Y-half, 2*half, 2*half).Path()
}

// paintDiscs draws white rims, then each disc in its own colour, then the other slices.
func (s *sheet) paintDiscs(c canvas, colouring *Colouring) {
	rims, discs, shapes, wedges := map[pen][]vg.Point{}, map[pen][]vg.Point{}, map[Colour]vg.Path{}, map[Colour]vg.Path{}
	for d, pie := range colouring.pies {
		centre, radius, colour := s.centres[d], s.radii[d], pie[0].colour
		if radius == 0 {
			continue
		}
		if radius < smallestPie {
			colour, pie = faded(pie), nil
		} else if rim := (pen{white, radius + min(0.7, radius/6)}); s.square(d) {
			fillPath(c, white, squareAt(centre, rim.size))
		} else {
			rims[rim] = append(rims[rim], centre)
		}
		if s.square(d) {
			shapes[colour] = append(shapes[colour], squareAt(centre, radius)...)
		} else {
			discs[pen{colour, radius}] = append(discs[pen{colour, radius}], centre)
		}
		for at, done := 1, 0.0; at < len(pie); at++ {
			wedges[pie[at].colour] = append(wedges[pie[at].colour], s.slice(d, done, done+pie[at].share)...)
			done += pie[at].share
		}
	}
	for _, set := range []map[pen][]vg.Point{rims, discs} {
		for _, p := range slices.SortedFunc(maps.Keys(set), comparePens) {
			c.Discs(p.colour.nrgba(), p.size, set[p])
		}
	}
	fillAll(c, shapes)
	fillAll(c, wedges)
}

// slice is the part of a disc between two shares: a wedge, or a band of a square.
func (s *sheet) slice(d int, from, to float64) vg.Path {
	centre, radius := s.centres[d], s.radii[d]
	if half := squareSide * radius; s.square(d) {
		return box(centre.X-half, centre.Y-half+2*half*vg.Length(from), 2*half, 2*half*vg.Length(to-from)).Path()
	}
	if to-from > 0.999 {
		return device.Circle(centre, radius)
	}
	start, end := math.Pi/2-2*math.Pi*from, math.Pi/2-2*math.Pi*to
	wedge := arc(line(centre, centre.Add(polar(radius, start))), centre, radius, start, end)
	wedge.Close()
	return wedge
}
