package figure

import (
	"slices"
	"strconv"

	"gonum.org/v1/plot/vg"
)

const (
	stripWidth vg.Length = 11
	stripGap   vg.Length = 2
	// smallestName is the least room in which a node's name is still written.
	smallestName vg.Length = 5.2
	// largestCell keeps the matrix of a tiny network from filling the page.
	largestCell vg.Length = 32
)

// span is the stretch of an axis that one cluster takes.
type span struct {
	cluster, from, to int
	// mark is what its strip says.
	mark string
}

// axis is one side of a matrix: its items, in spans by cluster.
type axis struct {
	title   string
	spans   []span
	colours Palette
	// names has one entry for each item, or none.
	names []string
}

func (a *axis) length() int { return a.spans[len(a.spans)-1].to }

// thinnestStrip is the least that can be seen.
const thinnestStrip = 1

// strips returns the spans, given the room of one item. Those too thin to see join their
// neighbours, or thousands of them would make up most of the file.
func (a *axis) strips(step vg.Length) (strips []span) {
	thin := func(s span) bool { return step*vg.Length(s.to-s.from) < thinnestStrip }
	for _, s := range a.spans {
		if last := len(strips) - 1; last >= 0 && thin(s) && thin(strips[last]) {
			strips[last].to = s.to
		} else {
			strips = append(strips, s)
		}
	}
	return strips
}

// clusterAxis has one item for each cluster.
func (v *View) clusterAxis(title string, clusters []int) axis {
	a := axis{title: v.reword(title), colours: v.Palette}
	for at, k := range clusters {
		a.spans = append(a.spans, span{k, at, at + 1, strconv.Itoa(v.Number(k))})
	}
	return a
}

// matrix is a grid with a strip of cluster colours along its top and left.
type matrix struct {
	rows, columns axis
	cells         grid
	legend        legend
	// height gives the grid's height for its width.
	height func(width vg.Length) vg.Length
	// decorate, if set, draws over each cell.
	decorate func(c canvas, row, column int, cell vg.Rectangle)
}

// proportional keeps cells square, as far as that leaves a usable shape.
func proportional(rows, columns axis) func(vg.Length) vg.Length {
	ratio := min(max(float64(rows.length())/float64(columns.length()), 0.4), 1.25)
	return func(width vg.Length) vg.Length { return width * vg.Length(ratio) }
}

// nameLabels are an axis's names, cut to fit, and the room that they take.
type nameLabels struct {
	texts       []string
	size, depth vg.Length
}

// labels fits the names along an axis of the given extent, or gives none.
func (a *axis) labels(extent, longest vg.Length) nameLabels {
	room := extent / vg.Length(a.length())
	if a.names == nil || room < smallestName {
		return nameLabels{}
	}
	l := nameLabels{size: min(tickSize, room*0.92)}
	for _, name := range a.names {
		name = shorten(name, l.size, longest)
		l.texts, l.depth = append(l.texts, name), max(l.depth, textWidth(l.size, name)+stripGap+1)
	}
	return l
}

func (m *matrix) layout(width vg.Length) panel {
	const frame = lineHeight + stripWidth + stripGap
	longest := vg.Length(0)
	for _, name := range slices.Concat(m.rows.names, m.columns.names) {
		longest = max(longest, textWidth(tickSize, shorten(name, tickSize, width/6)))
	}
	// The names' room is judged as if they were all of the greatest length, so both axes agree.
	narrowest := width - frame - longest
	left, top := m.rows.labels(m.height(narrowest), longest), m.columns.labels(narrowest, longest)
	across := min(width-frame-left.depth, max(230, largestCell*vg.Length(m.columns.length())))
	whole := across + frame + left.depth
	down := m.height(across)
	body := panel{frame + top.depth + down, func(c canvas) {
		area := box(c.Max.X-across, c.Min.Y, across, down)
		m.paintCells(c, area)
		m.paintRows(c, area, left)
		m.paintColumns(c, area, top)
		stroke(c, slate, 0.5, area.Path())
	}}
	key := m.legend.layout(across)
	under := panel{key.height, func(c canvas) { key.paint(c.crop(whole-across, 0, 0, 0)) }}
	return centred(whole, func(vg.Length) panel { return stack(8, body, under) })(width)
}

// bare is the matrix without names, titles or legend, as one of several.
func (m *matrix) bare(width vg.Length) panel {
	const frame = stripWidth + stripGap
	untitled := *m
	untitled.rows.title, untitled.columns.title = "", ""
	return panel{frame + m.height(width-frame), func(c canvas) {
		area := c.crop(frame, 0, 0, -frame).Rectangle
		m.paintCells(c, area)
		untitled.paintRows(c, area, nameLabels{})
		untitled.paintColumns(c, area, nameLabels{})
		stroke(c, slate, 0.5, area.Path())
	}}
}

func (m *matrix) paintCells(c canvas, area vg.Rectangle) {
	m.cells.paint(c, area)
	width, height := area.Size().X/vg.Length(len(m.cells[0])), area.Size().Y/vg.Length(len(m.cells))
	for row := 0; row < len(m.cells) && m.decorate != nil; row++ {
		for column := range m.cells[row] {
			m.decorate(c, row, column, box(area.Min.X+width*vg.Length(column), area.Max.Y-height*vg.Length(row+1), width, height))
		}
	}
	// Large cells are parted, so that they can be counted.
	if side := min(width, height); side >= smallestName {
		var gaps vg.Path
		for x := area.Min.X + width; x < area.Max.X-width/2; x += width {
			gaps = append(gaps, line(vg.Point{X: x, Y: area.Min.Y}, vg.Point{X: x, Y: area.Max.Y})...)
		}
		for y := area.Min.Y + height; y < area.Max.Y-height/2; y += height {
			gaps = append(gaps, line(vg.Point{X: area.Min.X, Y: y}, vg.Point{X: area.Max.X, Y: y})...)
		}
		if len(gaps) > 0 {
			stroke(c, white, min(side/14, 1), gaps)
		}
	}
}

func (m *matrix) paintRows(c canvas, area vg.Rectangle, names nameLabels) {
	step := area.Size().Y / vg.Length(m.rows.length())
	x := area.Min.X - stripGap - stripWidth
	for _, s := range m.rows.strips(step) {
		y, extent := area.Max.Y-step*vg.Length(s.to), step*vg.Length(s.to-s.from)
		paintStrip(c, s.mark, m.rows.colours.Of(s.cluster), box(x, y, stripWidth, extent))
		divide(c, extent, vg.Point{X: area.Min.X, Y: y}, vg.Point{X: area.Max.X, Y: y})
	}
	for i, name := range names.texts {
		write(c, style(names.size, ink, alignRight), x-stripGap, area.Max.Y-step*(vg.Length(i)+0.5), name)
	}
	write(c, upright(style(labelSize, ink, alignCentre)), c.Min.X+labelSize/2, middle(area).Y, m.rows.title)
}

func (m *matrix) paintColumns(c canvas, area vg.Rectangle, names nameLabels) {
	step := area.Size().X / vg.Length(m.columns.length())
	y := area.Max.Y + stripGap
	for _, s := range m.columns.strips(step) {
		x, extent := area.Min.X+step*vg.Length(s.to), step*vg.Length(s.to-s.from)
		paintStrip(c, s.mark, m.columns.colours.Of(s.cluster), box(x-extent, y, extent, stripWidth))
		divide(c, extent, vg.Point{X: x, Y: area.Min.Y}, vg.Point{X: x, Y: area.Max.Y})
	}
	for i, name := range names.texts {
		write(c, upright(style(names.size, ink, alignLeft)), area.Min.X+step*(vg.Length(i)+0.5), y+stripWidth+stripGap, name)
	}
	write(c, style(labelSize, ink, alignCentre), middle(area).X, c.Max.Y-labelSize/2, m.columns.title)
}

// divide rules off a cluster, more lightly the thinner it is, so that many small
// clusters do not vanish under their own borders.
func divide(c canvas, extent vg.Length, from, to vg.Point) {
	if extent >= 2*thinnestStrip {
		stroke(c, rule, min(0.7, extent/30), line(from, to))
	}
}

// paintStrip colours a cluster's stretch of an axis, and numbers it if there is room.
func paintStrip(c canvas, label string, colour Colour, area vg.Rectangle) {
	fill(c, colour, area)
	if size := min(tickSize, area.Size().Y*0.95, (area.Size().X-1)/textWidth(1, label)); size >= 4.5 {
		write(c, style(size, colour.Text(), alignCentre), middle(area).X, middle(area).Y, label)
	}
}
