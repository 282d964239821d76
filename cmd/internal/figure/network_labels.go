package figure

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/plot/vg"
)

// crowd holds the rectangles that are taken on a page.
type crowd []vg.Rectangle

func (taken crowd) clear(r vg.Rectangle) bool {
	return !slices.ContainsFunc(taken, func(t vg.Rectangle) bool {
		return r.Min.X < t.Max.X && t.Min.X < r.Max.X && r.Min.Y < t.Max.Y && t.Min.Y < r.Max.Y
	})
}

func around(centre vg.Point, width, height vg.Length) vg.Rectangle {
	return box(centre.X-width/2, centre.Y-height/2, width, height)
}

// paintLabels writes the clusters' numbers and then the nodes' names, where they fit.
func (s *sheet) paintLabels(c canvas, colouring *Colouring) {
	var taken crowd
	for _, b := range colouring.badges {
		taken = s.paintBadge(c, b, taken)
	}
	c.Group("names", func() {
		switch {
		case s.ofClusters:
		case s.net.Nodes <= fewNodes:
			s.nameAll(c, colouring, taken)
		default:
			s.nameHubs(c, taken)
		}
	})
}

// paintBadge sets a number or a name on its cluster, or under one that it would hide. Of such
// small clusters only the largest are numbered.
func (s *sheet) paintBadge(c canvas, b badge, taken crowd) crowd {
	size, mostBadges := 6.5*s.zoom, int(60/s.zoom)
	var centre vg.Point
	area, bottom := vg.Length(0), s.area.Max.Y
	for _, d := range b.discs {
		centre, area = centre.Add(s.centres[d].Scale(1/vg.Length(len(b.discs)))), area+s.radii[d]*s.radii[d]
		bottom = min(bottom, s.centres[d].Y-s.radii[d])
	}
	radius := max(size*0.75, textWidth(size, b.number)/2+1.2)
	hides := area < 2.5*radius*radius && !b.amid
	if s.ofClusters {
		hides = area < radius*radius
	}
	if hides {
		centre.Y = max(bottom-size/2-0.5, s.area.Min.Y+size/2)
	}
	// A name stretches the circle sideways, if there is room for it.
	label, stretch := b.number, vg.Length(0)
	if name := shorten(b.name, size, longestName*size); name != "" {
		half := textWidth(size, name)/2 + radius/2
		moved := vg.Point{X: min(max(centre.X, s.area.Min.X+half), s.area.Max.X-half), Y: centre.Y}
		if taken.clear(around(moved, 2*half, 2*radius)) {
			label, stretch, centre = name, max(half-radius, 0), moved
		}
	}
	place := around(centre, 2*(radius+stretch), 1.6*radius)
	switch {
	case b.name == "" && (hides && b.cluster >= int(2*maxKeyEntries/s.zoom) || len(taken) >= mostBadges && !s.ofClusters), !taken.clear(place):
		return taken
	case hides:
		write(c, haloed(style(size, b.colour.towards(ink, 0.6), alignCentre)), centre.X, centre.Y, label)
	case s.ofClusters && stretch == 0:
		write(c, style(size, b.colour.Text(), alignCentre), centre.X, centre.Y, label)
	default:
		fillPath(c, white.translucent(0.92), capsule(centre, radius, stretch))
		stroke(c, b.colour, 0.8*s.zoom, capsule(centre, radius, stretch))
		write(c, style(size, ink, alignCentre), centre.X, centre.Y, label)
	}
	return append(taken, place)
}

// capsule is a circle whose halves are moved apart, each by a stretch.
func capsule(centre vg.Point, radius, stretch vg.Length) vg.Path {
	left, right := centre.Sub(vg.Point{X: stretch}), centre.Add(vg.Point{X: stretch})
	path := arc(line(right.Sub(vg.Point{Y: radius})), right, radius, -math.Pi/2, math.Pi/2)
	path.Line(left.Add(vg.Point{Y: radius}))
	path = arc(path, left, radius, math.Pi/2, 3*math.Pi/2)
	path.Close()
	return path
}

// bySize lists the discs that are drawn, the largest first.
func (s *sheet) bySize() []int {
	var order []int
	for d := range s.discs {
		if s.drawn(int32(d)) {
			order = append(order, d)
		}
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(s.discs[b].Radius, s.discs[a].Radius) })
	return order
}

// nameAll writes the names inside the nodes if all fit there, and otherwise beside them.
func (s *sheet) nameAll(c canvas, colouring *Colouring, taken crowd) {
	inside, smallest := make([]vg.Length, len(s.discs)), tickSize*s.zoom
	for _, d := range s.bySize() {
		inside[d] = min(tickSize*s.zoom, 1.5*s.radii[d]/max(textWidth(1, s.name(d, 1)), 1))
		smallest = min(smallest, inside[d])
		taken = append(taken, around(s.centres[d], 1.7*s.radii[d], 1.7*s.radii[d]))
	}
	size := min(tickSize*s.zoom, max(smallestName*s.zoom, vg.Length(0.13*math.Sqrt(float64(s.area.Size().X*s.area.Size().Y)/float64(len(s.discs))))))
	for _, d := range s.bySize() {
		if smallest >= smallestName*s.zoom {
			write(c, style(inside[d], colouring.pies[d][0].colour.Text(), alignCentre), s.centres[d].X, s.centres[d].Y, s.name(d, 1))
		} else {
			taken = s.nameBeside(c, d, size, taken)
		}
	}
}

// nameHubs names the best connected node of some clusters, over its neighbours. A
// name that is only a number is not worth what it hides.
func (s *sheet) nameHubs(c canvas, taken crowd) {
	size, pointsPerName := 6.5*s.zoom, 9000*s.zoom*s.zoom
	limit, named := len(taken)+int(s.area.Size().X*s.area.Size().Y/pointsPerName), map[int32]int{}
	perCluster := 1 + limit/len(s.tree.Levels[0].Sizes)
	for _, d := range s.bySize() {
		k := s.tree.Levels[0].Labels[d]
		if !isNumber(s.net.Names[d]) && named[k] < perCluster && len(taken) < limit {
			named[k]++
			taken = s.nameBeside(c, d, size, taken)
		}
	}
}

// isNumber reports whether a name is digits, but for what an import adds in brackets to tell nodes apart.
func isNumber(name string) bool {
	name, _, _ = strings.Cut(name, " (")
	return strings.Trim(name, "0123456789") == ""
}

// longestName is in ems.
const longestName = 13

func (s *sheet) name(d int, size vg.Length) string {
	return shorten(s.net.Names[d], size, longestName*size)
}

// nameBeside tries eight places round a node, the outer ones first.
func (s *sheet) nameBeside(c canvas, d int, size vg.Length, taken crowd) crowd {
	name, centre := s.name(d, size), s.centres[d]
	width, height := textWidth(size, name)+1, size
	outward := vg.Length(math.Copysign(1, float64(centre.X-middle(s.area).X)))
	for _, side := range []vg.Point{{X: 1}, {Y: -1}, {Y: 1}, {X: -1}, {X: 1, Y: 1}, {X: 1, Y: -1}, {X: -1, Y: 1}, {X: -1, Y: -1}} {
		reach := s.radii[d] + 0.8
		if side.X != 0 && side.Y != 0 {
			reach = 0.86 * s.radii[d]
		}
		at := centre.Add(vg.Point{X: outward * side.X * (reach + width/2), Y: side.Y * (reach + height/2)})
		if place := around(at, width, height); place.Min.X >= s.area.Min.X && place.Max.X <= s.area.Max.X &&
			place.Min.Y >= s.area.Min.Y-margin && place.Max.Y <= s.area.Max.Y+margin && taken.clear(place) {
			write(c, haloed(style(size, ink, alignCentre)), at.X, at.Y, name)
			return append(taken, place)
		}
	}
	return taken
}
