package figure

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/plot/vg"
)

// sector is the angle that a cluster takes on the wheel, clockwise from the top.
type sector struct{ from, to float64 }

func (s sector) middle() float64 { return (s.from + s.to) / 2 }

// wheel is the hierarchy as rings, with the lowest level outermost, round the
// edges, which are bundled along the tree (Holten 2006).
type wheel struct {
	*Scene
	// lowest is the outermost level.
	lowest  int
	sectors [][]sector // by level and cluster
	angles  []float64  // by node
	// hubs has each outermost cluster's name or, if the user gave none, that of its best connected node.
	hubs []string
}

// Hierarchy draws the view's level and all above it, with the edges between their clusters.
func (v *View) Hierarchy() *Figure {
	w := &wheel{Scene: v.Scene, lowest: min(v.level, v.Levels()-1)}
	w.divide()
	caption := "Each arc is a cluster, longer the more nodes it has (by their square root). "
	if w.lowest < w.Levels()-1 {
		caption = fmt.Sprintf("The outer ring is level %d, and each ring further in groups the clusters of the one outside it. ", w.lowest+1) +
			"An outer arc is longer the more nodes it has (by their square root). "
	}
	if len(w.names[w.lowest]) == 0 && w.named() {
		caption += "Beside its number stands its best connected node. "
	}
	caption += "The lines are the edges between clusters, bundled by the groups that they join; of many, a random sample."
	if w.net.Directed {
		caption += " An edge has the colour of its source."
	} else {
		caption += " An edge has the colour of the smaller cluster."
	}
	body := layout(func(width vg.Length) panel { return panel{width, w.paint} })
	for level := w.lowest; level < w.Levels(); level++ {
		if len(w.names[level]) > 0 { // the rim has only the outermost names, and cuts long ones
			body = w.At(level).withNames(body)
		}
	}
	return &Figure{Title: "Hierarchy", Caption: caption, layout: body}
}

// divide shares out the circle. A gap is wider the higher the level at which the two sides part.
func (w *wheel) divide() {
	leaves := w.tree.Levels[w.lowest]
	gaps, sizes := make([]float64, len(leaves.Order)), make([]float64, len(leaves.Order))
	var allGaps, allSizes float64
	for place, k := range leaves.Order {
		sizes[place] = math.Sqrt(float64(leaves.Sizes[k]))
		if place > 0 {
			gaps[place] = math.Pow(2.2, float64(w.parting(k, leaves.Order[place-1])-w.lowest-1))
		}
		allGaps, allSizes = allGaps+gaps[place], allSizes+sizes[place]
	}
	// The opening at the top has the levels' names.
	const opening, mostGaps, widestGap = 0.13, 0.55, 0.05
	gapUnit := min(mostGaps/max(allGaps, 1), widestGap/max(slices.Max(gaps), 1))
	sizeUnit := (2*math.Pi - opening - gapUnit*allGaps) / allSizes
	w.sectors = make([][]sector, w.Levels())
	for level := w.lowest; level < w.Levels(); level++ {
		w.sectors[level] = make([]sector, len(w.tree.Levels[level].Order))
	}
	at := opening / 2
	for place, k := range leaves.Order {
		from := at + gapUnit*gaps[place]
		at = from + sizeUnit*sizes[place]
		for up, group := range w.ancestors(k) {
			own := &w.sectors[w.lowest+up][group]
			own.from, own.to = cmp.Or(own.from, from), at
		}
	}
	w.angles = make([]float64, w.net.Nodes)
	for k, members := range w.levels[w.lowest].Membership.Partition.Members() {
		own := w.sectors[w.lowest][k]
		for place, node := range members {
			w.angles[node] = own.from + (own.to-own.from)*(float64(place)+0.5)/float64(len(members))
		}
		if names := w.names[w.lowest]; len(names) > 0 {
			w.hubs = append(w.hubs, names[w.number(w.lowest, k)])
		} else {
			w.hubs = append(w.hubs, w.net.Names[ByDegree(w.net, members)[0]])
		}
	}
}

// ancestors lists an outermost cluster and its group at each level.
func (w *wheel) ancestors(k int) []int {
	chain := []int{k}
	for _, level := range w.tree.Levels[w.lowest : w.Levels()-1] {
		chain = append(chain, int(level.Parents[chain[len(chain)-1]]))
	}
	return chain
}

// parting is the lowest level at which two outermost clusters are together.
func (w *wheel) parting(k, l int) int {
	level := w.lowest
	for ; k != l && level < w.Levels()-1; level++ {
		parents := w.tree.Levels[level].Parents
		k, l = int(parents[k]), int(parents[l])
	}
	if k != l {
		level++
	}
	return level
}

// onWheel turns an angle of the wheel into one of the page.
func onWheel(angle float64) float64 { return math.Pi/2 - angle }

func (w *wheel) paint(c canvas) {
	centre, reach := c.centre(), c.Size().X/2
	labels, depth := w.rimLabels(reach)
	rings := vg.Length(w.Levels() - w.lowest)
	thickness := min(reach/17, reach*0.26/rings)
	outer := reach - depth
	inner := outer - rings*thickness - 1
	c.Repeat(fmt.Sprintf("wheel %p %d", w.Scene, w.lowest), around(centre, 2*inner, 2*inner), func() { w.paintEdges(c, inner) })
	for level := w.lowest; level < w.Levels(); level++ {
		radius := outer - (vg.Length(level-w.lowest)+0.5)*thickness
		for k, own := range w.sectors[level] {
			colour, from, to := w.colours[level][k], onWheel(own.from), onWheel(own.to)
			stroke(c, colour, 0.88*thickness, arc(line(centre.Add(polar(radius, from))), centre, radius, from, to))
			label, size := strconv.Itoa(w.number(level, k)), min(tickSize, 0.72*thickness)
			if level > w.lowest && size >= 4 && radius*vg.Length(own.to-own.from) >= textWidth(size, label)+1 {
				writeAlong(c, style(size, colour.Text(), alignCentre), radius, own.middle(), label)
			}
		}
		if size := min(tickSize, 0.8*thickness, radius/30); size >= 4 && w.Levels() > 1 {
			write(c, style(size, slate, alignCentre), centre.X, centre.Y+radius, fmt.Sprint("level ", level+1))
		}
	}
	for _, l := range labels {
		sty, at := style(l.size, ink, alignLeft), centre.Add(polar(outer+2, onWheel(l.angle)))
		sty.angle = onWheel(l.angle)
		if l.angle > math.Pi {
			sty.align, sty.angle = alignRight, sty.angle+math.Pi
		}
		write(c, sty, at.X, at.Y, l.text)
	}
}

// writeAlong follows a ring, and is never upside down.
func writeAlong(c canvas, sty textStyle, radius vg.Length, angle float64, s string) {
	sty.angle = -angle
	if math.Cos(angle) < 0 {
		sty.angle += math.Pi
	}
	at := c.centre().Add(polar(radius, onWheel(angle)))
	write(c, sty, at.X, at.Y, s)
}

type rimLabel struct {
	text  string
	size  vg.Length
	angle float64
}

func (w *wheel) named() bool {
	return len(w.names[w.lowest]) > 0 || slices.ContainsFunc(w.hubs, func(name string) bool { return !isNumber(name) })
}

// rimLabels numbers the outermost clusters, the largest first, as far as they fit.
// Beside a number stands the name of the best connected node, unless names are numbers too.
func (w *wheel) rimLabels(reach vg.Length) (labels []rimLabel, depth vg.Length) {
	sectors := w.sectors[w.lowest]
	named := reach > 130 && w.named()
	radius := reach * 0.92
	if named {
		radius = reach * 0.74
	}
	size := min(tickSize, max(smallestName, 1.6*radius/vg.Length(len(sectors))))
	for k, own := range sectors {
		if slices.ContainsFunc(labels, func(l rimLabel) bool { return radius*vg.Length(math.Abs(l.angle-own.middle())) < size }) {
			continue
		}
		text := strconv.Itoa(w.number(w.lowest, k))
		if name := shorten(w.hubs[k], size, reach*0.22); named && name != "" && own.middle() > math.Pi {
			text = name + " · " + text
		} else if named && name != "" {
			text += " · " + name
		}
		labels, depth = append(labels, rimLabel{text, size, own.middle()}), max(depth, textWidth(size, text)+2)
	}
	return labels, depth
}

const (
	// maxBundled is the most edges on a wheel.
	maxBundled = 3000
	// bundling is how closely an edge follows the tree, from 0 to 1.
	bundling = 0.86
)

func (w *wheel) paintEdges(c canvas, radius vg.Length) {
	// A small wheel has room for fewer.
	labels := w.tree.Levels[w.lowest].Labels
	edges, _ := sampleEdges(w.net.Edges.All(), min(maxBundled, int(radius*radius/10)), func(node int32) int32 { return labels[node] })
	crowding := float64(len(edges)) / float64(radius)
	width, opacity := vg.Length(min(max(0.7/math.Sqrt(crowding), 0.3), 0.9)), min(max(0.7/math.Sqrt(crowding), 0.26), 0.65)
	batch := newStrokes(c)
	for _, e := range edges {
		coloured := labels[e.From]
		if !w.net.Directed {
			coloured = max(coloured, labels[e.To])
		}
		batch.add(pen{w.colours[w.lowest][coloured].translucent(opacity), width}, spline(w.route(e.From, e.To, c.centre(), radius)))
	}
	batch.flush()
}

// route leads from one node up the tree and down to another.
func (w *wheel) route(from, to int32, centre vg.Point, radius vg.Length) []vg.Point {
	labels := w.tree.Levels[w.lowest].Labels
	k, l := int(labels[from]), int(labels[to])
	place := func(angle float64, share vg.Length) vg.Point { return centre.Add(polar(radius*share, onWheel(angle))) }
	a, b := w.angles[from], w.angles[to]
	climb := w.parting(k, l) - w.lowest
	// Of many levels a few guide the edge as well as all would, in a smaller file.
	const mostBends = 3
	bends := min(climb, mostBends)
	route := make([]vg.Point, 2*bends+2)
	route[0], route[len(route)-1] = place(a, 1), place(b, 1)
	left, right := w.ancestors(k), w.ancestors(l)
	for bend := range bends {
		up := bend * (climb - 1) / max(bends-1, 1)
		// The further apart the two ends, the nearer the middle they pass.
		span := vg.Length(math.Abs(math.Sin((a - b) / 2)))
		share := 1 - (0.2+0.62*span)*vg.Length(bend+1)/vg.Length(bends)
		route[1+bend] = place(w.sectors[w.lowest+up][left[up]].middle(), share)
		route[len(route)-2-bend] = place(w.sectors[w.lowest+up][right[up]].middle(), share)
	}
	for at, p := range route[1 : len(route)-1] {
		route[at+1] = between(between(route[0], route[len(route)-1], vg.Length(at+1)/vg.Length(len(route)-1)), p, bundling)
	}
	return route
}

// spline is the cubic B-spline that starts and ends on the first and the last of some points.
func spline(points []vg.Point) vg.Path {
	path := line(points[0])
	for at := 1; at < len(points); at++ {
		b, c, end := between(points[at-1], points[at], 1.0/3), between(points[at-1], points[at], 2.0/3), points[at]
		if at+1 < len(points) {
			end = between(c, between(points[at], points[at+1], 1.0/3), 0.5)
		}
		path.CubeTo(b, c, end)
	}
	return path
}
