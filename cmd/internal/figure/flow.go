package figure

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/plot/vg"

	"github.com/blocklab-sbm/blocklab/cmd/internal/arrange"
)

// Flow is an alluvial diagram: a column for each of several partitions, with a bar for
// each cluster, and between neighbouring columns a band for the nodes that two clusters
// share. The part of a bar that no band meets is the nodes that the neighbour lacks.
type Flow struct {
	Columns []FlowColumn
	// Bands has those that leave each column but the last.
	Bands [][]arrange.Band
	// Shared says that a cluster has the same index in every column, as over time. The
	// clusters then keep one order, and bands that change cluster are drawn more strongly.
	Shared bool
}

// FlowColumn is one partition. Its Detail is a quieter line under its Name, and may be empty.
type FlowColumn struct {
	Name, Detail string
	Bars         []FlowBar
}

// FlowBar is one cluster. It is left out of a column where it has no nodes.
type FlowBar struct {
	Label  string
	Nodes  float64
	Colour Colour
}

const (
	// widestBar and widestGap are those of a diagram with room to spare. That gap leaves room
	// for a label beside even the thinnest bar.
	widestBar, widestGap vg.Length = 14, tickSize + 0.5
	// rowHeight is what a diagram grows by for each bar of its fullest column, up to a limit.
	rowHeight vg.Length = 22
	// gapShare is the most of a column's height that the gaps between its bars may take.
	gapShare = 0.4
	// thinnestBand keeps the move of a single node visible in print.
	thinnestBand vg.Length = 0.25
	// maxBands bounds the size of the file. Those left out are the thinnest.
	maxBands = 20_000
	// A band is translucent, so that crossing ones can be followed.
	bandOpacity, stayOpacity, moveOpacity = 0.45, 0.28, 0.7
)

// Figure draws the diagram. It needs at least one column.
func (f Flow) Figure(title, caption string) *Figure {
	counts := make([]int, len(f.Columns))
	for at, column := range f.Columns {
		counts[at] = len(column.Bars)
	}
	orders := arrange.FlowOrder(counts, f.Bands, f.Shared)
	for at, column := range f.Columns {
		orders[at] = slices.DeleteFunc(orders[at], func(k int) bool { return column.Bars[k].Nodes <= 0 })
	}
	if f.dropThinnest() {
		caption += " The thinnest bands are left out."
	}
	return &Figure{Title: title, Caption: caption, layout: func(width vg.Length) panel {
		s := newFlowSheet(f, orders, width)
		return stack(3, s.headings(), panel{s.height, s.paint})
	}}
}

// dropThinnest keeps maxBands, and reports whether there were more.
func (f *Flow) dropThinnest() (dropped bool) {
	most := max(1, maxBands/max(len(f.Bands), 1))
	f.Bands = slices.Clone(f.Bands)
	for at, step := range f.Bands {
		step = slices.SortedStableFunc(slices.Values(step), func(a, b arrange.Band) int { return cmp.Compare(b.Nodes, a.Nodes) })
		f.Bands[at], dropped = step[:min(len(step), most)], dropped || len(step) > most
	}
	return dropped
}

// flowSheet is a Flow laid out for one width. Depths are measured down from the top.
type flowSheet struct {
	Flow
	orders [][]int
	// The first bar begins at left, and each further one a step on.
	width, left, step, bar vg.Length
	height, perNode        vg.Length
	// depths gives that of each bar's top, by column and cluster.
	depths [][]vg.Length
}

func newFlowSheet(f Flow, orders [][]int, width vg.Length) *flowSheet {
	s := &flowSheet{Flow: f, orders: orders, width: width, left: labelMargin(f.Columns[0], width)}
	steps := vg.Length(max(len(f.Columns)-1, 1))
	room := width - s.left - labelMargin(f.Columns[len(f.Columns)-1], width)
	s.bar = min(widestBar, room/steps/4)
	s.step = (room - s.bar) / steps

	most := len(slices.MaxFunc(orders, func(a, b []int) int { return len(a) - len(b) }))
	s.height = min(max(0.55*width, 170, rowHeight*vg.Length(most)), max(1.1*width, 340))
	gap := min(widestGap, gapShare*s.height/vg.Length(max(most, 1)))
	nodes := make([]vg.Length, len(f.Columns))
	s.perNode = s.height
	for at, column := range f.Columns {
		for _, k := range orders[at] {
			nodes[at] += vg.Length(column.Bars[k].Nodes)
		}
		if nodes[at] > 0 {
			s.perNode = min(s.perNode, (s.height-gap*vg.Length(len(orders[at])-1))/nodes[at])
		}
	}
	for at, column := range f.Columns {
		// A column with room to spare spreads out a little, and is centred.
		spare, gaps := s.height-s.perNode*nodes[at], vg.Length(max(len(orders[at])-1, 0))
		own := min(spare/max(gaps, 1), 2*widestGap)
		depths, depth := make([]vg.Length, len(column.Bars)), (spare-own*gaps)/2
		for _, k := range orders[at] {
			depths[k] = depth
			depth += s.perNode*vg.Length(column.Bars[k].Nodes) + own
		}
		s.depths = append(s.depths, depths)
	}
	return s
}

// labelGap lies between a bar and the label beside it.
const labelGap = 4

// labelMargin is the room that the labels of an outer column take.
func labelMargin(column FlowColumn, width vg.Length) (margin vg.Length) {
	for _, bar := range column.Bars {
		if bar.Nodes > 0 {
			margin = max(margin, textWidth(tickSize, shorten(bar.outerLabel(), tickSize, width/4))+labelGap)
		}
	}
	return margin
}

// innerLabel keeps only the number of a label that does not fit.
func (b FlowBar) innerLabel(size, room vg.Length) string {
	if label := shorten(b.Label, size, room); label == b.Label {
		return label
	}
	number, _, _ := strings.Cut(b.Label, " ")
	return shorten(number, size, room)
}

func (b FlowBar) outerLabel() string { return b.Label + " (" + nodeCount(b.Nodes) + ")" }

func nodeCount(nodes float64) string { return strconv.FormatFloat(nodes, 'f', 0, 64) }

func (s *flowSheet) x(column int) vg.Length { return s.left + s.step*vg.Length(column) }

// headings names the columns. Where the names do not fit side by side they stand upright,
// and where they are too many even so, only some are given.
func (s *flowSheet) headings() panel {
	var widest vg.Length
	lines := vg.Length(1)
	for _, column := range s.Columns {
		widest = max(widest, textWidth(labelSize, shorten(column.Name, labelSize, s.width)))
		if column.Detail != "" {
			lines = 2
		}
	}
	if len(s.Columns) <= 2 || widest+labelGap <= s.step {
		return panel{lines * (labelSize + 2), s.paintLevelHeadings}
	}
	longest := min(widest*tickSize/labelSize+1, s.width/4)
	every := int(math.Ceil(float64((tickSize + 2) / s.step)))
	return panel{longest, func(c canvas) {
		for at := 0; at < len(s.Columns); at += every {
			write(c, upright(style(tickSize, ink, alignLeft)), c.Min.X+s.x(at)+s.bar/2, c.Min.Y, shorten(s.Columns[at].Name, tickSize, longest))
		}
	}}
}

func (s *flowSheet) paintLevelHeadings(c canvas) {
	room := min(s.step, s.width/2) - labelGap
	for at, column := range s.Columns {
		centred := func(size vg.Length, colour Colour, y vg.Length, text string) {
			text = shorten(text, size, room)
			half := textWidth(size, text) / 2
			write(c, style(size, colour, alignCentre), c.Min.X+min(max(s.x(at)+s.bar/2, half), s.width-half), y, text)
		}
		centred(labelSize, ink, c.Max.Y-labelSize/2, column.Name)
		centred(tickSize-1, slate, c.Min.Y+tickSize/2, column.Detail)
	}
}

func (s *flowSheet) paint(c canvas) {
	for column := range s.Bands {
		s.paintBands(c, column)
	}
	for at, column := range s.Columns {
		for _, k := range s.orders[at] {
			bar := column.Bars[k]
			height := max(s.perNode*vg.Length(bar.Nodes), thinnestBand)
			area := box(c.Min.X+s.x(at), c.Max.Y-s.depths[at][k]-height, s.bar, height)
			fill(c, bar.Colour, area)
			if size := tickSize - 1; at > 0 && at < len(s.Columns)-1 && s.begins(at, k) && height >= size {
				write(c, haloed(style(size, ink, alignCentre)), middle(area).X, middle(area).Y, bar.innerLabel(size, max(s.step, 3*size)))
			}
		}
	}
	s.paintLabels(c, 0, c.Min.X+s.left-labelGap, alignRight)
	if last := len(s.Columns) - 1; last > 0 {
		s.paintLabels(c, last, c.Min.X+s.x(last)+s.bar+labelGap, alignLeft)
	}
}

// begins reports whether the column before lacks a cluster, which so needs a label.
func (s *flowSheet) begins(column, k int) bool {
	before := s.Columns[column-1].Bars
	return !s.Shared || k >= len(before) || before[k].Nodes <= 0
}

// paintLabels labels the bars of an outer column, the largest first, where there is room.
func (s *flowSheet) paintLabels(c canvas, column int, x vg.Length, align alignment) {
	bars := s.Columns[column].Bars
	var taken []vg.Length
	for _, k := range slices.SortedStableFunc(slices.Values(s.orders[column]), func(k, l int) int { return cmp.Compare(bars[l].Nodes, bars[k].Nodes) }) {
		depth := s.depths[column][k] + s.perNode*vg.Length(bars[k].Nodes)/2
		if !slices.ContainsFunc(taken, func(other vg.Length) bool { return max(depth-other, other-depth) < tickSize }) {
			taken = append(taken, depth)
			write(c, style(tickSize, ink, align), x, c.Max.Y-depth, shorten(bars[k].outerLabel(), tickSize, s.width/4))
		}
	}
}

// bandDepths returns where each of some bands meets its bar in a column. A bar's bands lie
// in the order of their far ends, so that they do not cross each other.
func (s *flowSheet) bandDepths(bands []arrange.Band, column, far int, ends func(arrange.Band) (own, other int)) []vg.Length {
	order := make([]int, len(bands))
	for at := range order {
		order[at] = at
	}
	farDepth := func(at int) vg.Length {
		_, other := ends(bands[at])
		return s.depths[far][other]
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(farDepth(a), farDepth(b)) })
	depths, next := make([]vg.Length, len(bands)), slices.Clone(s.depths[column])
	for _, at := range order {
		own, _ := ends(bands[at])
		depths[at] = next[own]
		next[own] += s.perNode * vg.Length(bands[at].Nodes)
	}
	return depths
}

// paintBands draws those that leave a column, the thin ones over the thick.
func (s *flowSheet) paintBands(c canvas, column int) {
	bands := s.Bands[column]
	starts := s.bandDepths(bands, column, column+1, func(b arrange.Band) (int, int) { return b.From, b.To })
	ends := s.bandDepths(bands, column+1, column, func(b arrange.Band) (int, int) { return b.To, b.From })
	for at, b := range bands {
		opacity := bandOpacity
		if s.Shared && b.From == b.To {
			opacity = stayOpacity
		} else if s.Shared {
			opacity = moveOpacity
		}
		thickness := s.perNode * vg.Length(b.Nodes)
		if thickness < thinnestBand { // it is drawn too wide, and so paler
			opacity, thickness = opacity*math.Sqrt(float64(thickness/thinnestBand)), thinnestBand
		}
		from := vg.Point{X: c.Min.X + s.x(column) + s.bar, Y: c.Max.Y - starts[at]}
		to := vg.Point{X: c.Min.X + s.x(column+1), Y: c.Max.Y - ends[at]}
		fillPath(c, s.Columns[column].Bars[b.From].Colour.translucent(opacity), ribbon(from, to, thickness))
	}
}

// ribbon is an S-shaped band that hangs below the curve between two points.
func ribbon(from, to vg.Point, thickness vg.Length) (path vg.Path) {
	half, down := vg.Point{X: (to.X - from.X) / 2}, vg.Point{Y: -thickness}
	path.Move(from)
	path.CubeTo(from.Add(half), to.Sub(half), to)
	path.Line(to.Add(down))
	path.CubeTo(to.Add(down).Sub(half), from.Add(down).Add(half), from.Add(down))
	path.Close()
	return path
}
