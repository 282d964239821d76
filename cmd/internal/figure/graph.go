package figure

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/plot/vg"

	"github.com/blocklab-sbm/blocklab/cmd/internal/figure/device"
	"github.com/blocklab-sbm/blocklab/query"
)

const (
	// A link is drawn if it has this share of the strongest one's strength, and
	// is among so many times the number of clusters.
	weakest         = 0.08
	linksPerCluster = 3
)

// link is a block as the graph draws it; its weight is at most 1.
type link struct {
	from, to int
	weight   float64
	colour   Colour
}

// graph has a circle for each cluster, and a line for each strong block.
type graph struct {
	*blockView
	// links run from the weakest, so that the strongest are drawn on top.
	links   []link
	omitted bool
	// enlarged says that the links between clusters have a larger scale than the loops.
	enlarged bool
}

func (v *blockView) graph() *graph {
	g := &graph{blockView: v}
	strongest := map[bool]float64{} // of the loops, and of the other links
	for _, from := range v.sources {
		for _, to := range v.targets {
			if b := v.observed(from, to); b != nil && b.Edges > 0 && (from <= to || v.shape.Directed || v.shape.Bipartite()) {
				g.links = append(g.links, link{from, to, math.Abs(v.strength(b)), v.hue(b)})
				strongest[from == to] = max(strongest[from == to], math.Abs(v.strength(b)))
			}
		}
	}
	// Links that would hardly show beside the loops are enlarged, but stay the thinner.
	const leastLink = 0.35
	top := max(strongest[true], strongest[false])
	strongest[true], strongest[false] = top, min(top, strongest[false]/leastLink)
	g.enlarged = strongest[false] < top
	for at := range g.links {
		l := &g.links[at]
		l.weight /= cmp.Or(strongest[l.from == l.to], 1)
		l.weight = v.scale.warp(l.weight) // as the matrix is shaded
		l.colour = l.colour.towards(white, 0.65*(1-l.weight))
	}
	slices.SortStableFunc(g.links, func(a, b link) int { return cmp.Compare(a.weight, b.weight) })
	all := len(g.links)
	g.links = slices.DeleteFunc(g.links[max(0, all-linksPerCluster*len(v.shown())):], func(l link) bool { return l.weight < weakest })
	g.omitted = len(g.links) < all
	return g
}

// hue colours a link by its commonest category, or by its sign.
func (v *blockView) hue(b *query.Block) Colour {
	switch {
	case v.byCategory():
		shares := b.Values
		commonest := slices.MaxFunc(shares, func(a, b query.Interval) int { return cmp.Compare(a.Mean, b.Mean) })
		return seriesColour(slices.IndexFunc(shares, func(s query.Interval) bool { return s.Mean == commonest.Mean }))
	case v.strength(b) < 0:
		return negative[3]
	}
	return accent
}

// disc is a cluster's place; its loop points outward.
type disc struct {
	centre  vg.Point
	radius  vg.Length
	outward float64
}

func (g *graph) layout(width vg.Length) panel {
	height := min(width, max(300, 7*vg.Length(len(g.shown()))))
	return panel{height, func(c canvas) {
		discs, largest := g.placeOnRing(c.centre(), height/2)
		if g.shape.Bipartite() {
			discs, largest = g.placeOnSides(c)
		}
		sizes := g.membership.Partition.Sizes
		for _, k := range g.shown() {
			// The smallest still have room for their numbers.
			discs[k].radius = max(largest*vg.Length(math.Sqrt(float64(sizes[k])/float64(sizes[0]))), min(5.5, 0.7*largest))
		}
		for _, l := range g.links {
			g.paintLink(c, l, discs[l.from], discs[l.to], largest)
		}
		for _, k := range g.shown() {
			d := discs[k]
			fillPath(c, g.Palette[k], device.Circle(d.centre, d.radius))
			stroke(c, white, 0.8, device.Circle(d.centre, d.radius))
			if size := min(labelSize+1, 1.25*d.radius); size >= 4 {
				write(c, style(size, g.Palette[k].Text(), alignCentre), d.centre.X, d.centre.Y, strconv.Itoa(g.Number(k)))
			}
		}
	}}
}

// placeOnRing also returns the radius for the largest cluster.
func (g *graph) placeOnRing(centre vg.Point, reach vg.Length) ([]disc, vg.Length) {
	discs := make([]disc, len(g.Sizes))
	largest := reach * min(0.17, 2.3/vg.Length(len(g.sources)+4))
	ring := reach - 2.1*largest
	if len(g.sources) == 1 {
		ring = 0
	}
	for place, k := range g.sources {
		angle := math.Pi/2 - 2*math.Pi*(float64(place)-0.5)/float64(len(g.sources))
		discs[k] = disc{centre: centre.Add(polar(ring, angle)), outward: angle}
	}
	return discs, largest
}

// placeOnSides puts row clusters on the left and column clusters on the right, under headings.
func (g *graph) placeOnSides(c canvas) ([]disc, vg.Length) {
	discs := make([]disc, len(g.Sizes))
	top, height := c.Max.Y-lineHeight, c.Size().Y-lineHeight
	place := func(heading string, x vg.Length, clusters []int) {
		write(c, style(labelSize, ink, alignCentre), x, c.Max.Y-labelSize/2, heading)
		for at, k := range clusters {
			discs[k].centre = vg.Point{X: x, Y: top - height*(vg.Length(at)+0.5)/vg.Length(len(clusters))}
		}
	}
	place("Row clusters", c.Min.X+0.2*c.Size().X, g.sources)
	place("Column clusters", c.Min.X+0.8*c.Size().X, g.targets)
	return discs, height * min(0.09, 0.46/vg.Length(max(len(g.sources), len(g.targets))))
}

func (g *graph) paintLink(c canvas, l link, from, to disc, largest vg.Length) {
	width := max(0.5, vg.Length(l.weight)*min(6, largest*0.3))
	if g.shape.Directed {
		width = max(0.5, width*0.65) // there are twice as many lines, with heads
	}
	switch {
	case l.from == l.to:
		radius := largest * 0.55
		stroke(c, l.colour, width, device.Circle(from.centre.Add(polar(from.radius+0.6*radius, from.outward)), radius))
	case g.shape.Directed:
		paintArrow(c, l.colour, width, from, to)
	default:
		stroke(c, l.colour, width, line(from.centre, to.centre))
	}
}

// paintArrow bends to one side, which leaves the other for the arrow back.
func paintArrow(c canvas, colour Colour, width vg.Length, from, to disc) {
	chord := to.centre.Sub(from.centre)
	bend := between(from.centre, to.centre, 0.5).Add(vg.Point{X: -chord.Y, Y: chord.X}.Scale(0.16))
	back := math.Atan2(float64(bend.Y-to.centre.Y), float64(bend.X-to.centre.X))
	head := 3.5 + 1.6*width
	tip := to.centre.Add(polar(to.radius+1, back))
	neck := tip.Add(polar(head, back))

	var shaft vg.Path
	shaft.Move(from.centre)
	shaft.CubeTo(between(from.centre, bend, 2.0/3), between(neck, bend, 2.0/3), between(neck, tip, 0.1))
	stroke(c, colour, width, shaft)
	barb := polar(head*0.5, back+math.Pi/2)
	fillPath(c, colour, line(tip, neck.Add(barb), neck.Sub(barb), tip))
}
