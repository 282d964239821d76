package figure

import (
	"cmp"
	"fmt"
	"iter"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/plot/vg"

	"github.com/blocklab-sbm/blocklab/cmd/internal/arrange"
	"github.com/blocklab-sbm/blocklab/cmd/internal/render"
	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/engine/network"
	"github.com/blocklab-sbm/blocklab/query"
)

const (
	// maxDrawnNodes is the most that still show one by one; beyond it a disc is a cluster.
	maxDrawnNodes = 20_000
	// maxDrawnEdges bounds the size of the file; more would add only grey.
	maxDrawnEdges = 30_000
	// maxArrows is the most edges that leave room for arrowheads.
	maxArrows = 400
)

// Map is the network laid out: a disc for each node, or for each cluster of the
// lowest level where the nodes are too many to see.
type Map struct {
	*Scene
	discs []arrange.Disc
	// ofClusters says that the discs are clusters.
	ofClusters bool
	// placement words where the nodes lie.
	placement string
	// lines are in random order, so that no part lies on top.
	lines []mapLine
	// sampled says that they are only some of the edges.
	sampled bool
}

// mapLine joins two discs. Its weight is from 0 to 1, and ½ where edges have none.
type mapLine struct {
	from, to int32
	weight   float64
	negative bool
}

// Map lays out the network.
func (s *Scene) Map() *Map { return s.mapBy(s.tree) }

// MapWith lays out the network so that, inside each of the scene's clusters, those of a
// finer view of the same network also lie together.
func (s *Scene) MapWith(finer *View) *Map {
	own := s.tree.Levels[0].Level
	parts, places := query.Level{Labels: make([]int32, len(own.Labels))}, map[[2]int32]int32{}
	for node, k := range own.Labels {
		both := [2]int32{k, finer.Partition().Labels[node]}
		if _, known := places[both]; !known {
			places[both], parts.Sizes, parts.Sides = int32(len(places)), append(parts.Sizes, 0), append(parts.Sides, own.Sides[k])
		}
		parts.Labels[node] = places[both]
		parts.Sizes[places[both]]++
	}
	return s.mapBy(arrange.NewTree(s.net, s.model, []query.Level{parts, own}))
}

// mapBy places the nodes by a tree, unless they have positions or are too many.
func (s *Scene) mapBy(tree *arrange.Tree) *Map {
	m := &Map{Scene: s}
	switch {
	case s.positions != nil:
		m.placeAsGiven()
	case s.net.Nodes > maxDrawnNodes:
		m.discs, m.ofClusters = s.tree.PlaceClusters(0), true
		m.joinClusters()
		return m
	default:
		m.discs, m.placement = tree.PlaceNodes(), s.reword("Nodes lie with their cluster, and are larger the more edges they have.")
	}
	m.join(s.net.Edges.All(), maxDrawnEdges)
	return m
}

// sampleEdges returns at most so many of the edges that join two groups of nodes, in
// a seeded random order, and how many there are.
func sampleEdges(all iter.Seq[network.Edge], most int, groupOf func(node int32) int32) (edges []network.Edge, seen int) {
	random := rand.New(rand.NewPCG(1, 1))
	for e := range all {
		if groupOf(e.From) == groupOf(e.To) {
			continue
		}
		seen++
		if len(edges) < most {
			edges = append(edges, e)
		} else if at := random.IntN(seen); at < most {
			edges[at] = e
		}
	}
	random.Shuffle(len(edges), func(i, j int) { edges[i], edges[j] = edges[j], edges[i] })
	return edges, seen
}

// weighted reports whether the model sees amounts on the edges.
func (s *Scene) weighted() bool {
	return (s.net.Weighted || s.net.Edges.Out.Weight != nil && !s.net.Layered()) && s.model.Values != model.NoValues && s.model.Measure != model.Shares
}

// OfLayer returns the map with the edges of one layer.
func (m *Map) OfLayer(layer int) *Map { return m.ofLayer(layer, maxDrawnEdges) }

func (m *Map) ofLayer(layer, mostEdges int) *Map {
	own := *m
	own.join(slices.Values(m.net.Layers[layer].Edges), mostEdges)
	return &own
}

// join gives the map a line for each of some edges, or for a sample.
func (m *Map) join(all iter.Seq[network.Edge], most int) {
	amongDrawn := func(yield func(network.Edge) bool) {
		for e := range all {
			if m.drawn(m.discOf(e.From)) && m.drawn(m.discOf(e.To)) && !yield(e) {
				return
			}
		}
	}
	edges, count := sampleEdges(amongDrawn, most, m.discOf)
	m.lines, m.sampled = nil, len(edges) < count
	heaviest := 0.0
	for _, e := range edges {
		heaviest = max(heaviest, math.Abs(e.Weight))
	}
	for _, e := range edges {
		l := mapLine{from: m.discOf(e.From), to: m.discOf(e.To), weight: 0.5}
		if m.weighted() {
			l.weight, l.negative = math.Sqrt(math.Abs(e.Weight)/heaviest), e.Weight < 0
		}
		m.lines = append(m.lines, l)
	}
}

// joinClusters keeps the strongest ties, a few for each cluster.
func (m *Map) joinClusters() {
	const tiesPerCluster = 6
	ties := slices.DeleteFunc(slices.Clone(m.tree.Levels[0].Ties), func(t arrange.Tie) bool { return t.A == t.B })
	slices.SortStableFunc(ties, func(a, b arrange.Tie) int { return cmp.Compare(b.Strength, a.Strength) })
	kept := ties[:min(len(ties), tiesPerCluster*len(m.discs), maxDrawnEdges)]
	m.sampled = len(kept) < len(ties)
	for _, tie := range kept {
		m.lines = append(m.lines, mapLine{from: tie.A, to: tie.B, weight: math.Sqrt(tie.Strength / ties[0].Strength)})
	}
}

// discOf is the disc that shows a node.
func (m *Map) discOf(node int32) int32 {
	if m.ofClusters {
		return m.tree.Levels[0].Labels[node]
	}
	return node
}

// Network draws the map in a colouring.
func (m *Map) Network(colouring *Colouring) *Figure {
	body := func(width vg.Length) panel {
		return panel{m.size(width).Y, func(c canvas) {
			sheet := m.sheet(c.Rectangle)
			sheet.paintLines(c, colouring)
			sheet.paintDiscs(c, colouring)
			sheet.paintLabels(c, colouring)
		}}
	}
	return &Figure{Title: "The network", Caption: m.Caption() + " " + colouring.Caption, layout: withLegend(body, &colouring.key)}
}

// Caption explains the picture, but for its colours.
func (m *Map) Caption() string {
	if m.ofClusters {
		caption := fmt.Sprintf("The nodes are too many to see, so each disc is one of the %d clusters, larger the more nodes and edges it has. "+
			"A thicker line is more edges.", len(m.discs))
		if m.sampled {
			caption += " Weak links are left out."
		}
		return m.reword(caption)
	}
	caption := m.placement
	if m.net.Bipartite() {
		caption += " Rows are round and columns square."
	}
	if m.weighted() {
		caption += " Heavier edges are thicker."
	}
	if slices.ContainsFunc(m.lines, func(l mapLine) bool { return l.negative }) {
		caption += " Negative ones are red."
	}
	if m.sampled {
		caption += " A random sample of " + render.Count(len(m.lines), "edge") + " is drawn."
	}
	return caption
}

// Spot is where a node is drawn in a figure's SVG, in the units of its view box. A node that
// is left out has no Radius.
type Spot struct{ X, Y, Radius float64 }

// Spots gives each node's in the Network or Explorer figure of a width; in a picture of clusters, its cluster's.
func (m *Map) Spots(width vg.Length) []Spot {
	size := m.size(width - 2*margin)
	sheet, spots := m.sheet(vg.Rectangle{Max: size}), make([]Spot, m.net.Nodes)
	for node := range spots {
		d := m.discOf(int32(node))
		spots[node] = Spot{float64(margin + sheet.centres[d].X), float64(margin + size.Y - sheet.centres[d].Y), float64(sheet.radii[d])}
	}
	return spots
}
