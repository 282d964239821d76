package figure

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"

	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/engine/network"
)

// adjacency is the work of colouring the pairs between two lists of nodes.
type adjacency struct {
	*View
	matrix
	sources, targets []int32
	caption          string
}

// Adjacency draws the network as a matrix ordered by cluster, with its edges as
// the model sees them.
func (v *View) Adjacency() *Figure {
	a := v.adjacency()
	return &Figure{
		Title:   "Adjacency matrix",
		Caption: v.reword(a.caption + " Nodes of one cluster link to the other clusters alike, so a good clustering shows as even blocks."),
		layout:  v.withNames(a.layout),
	}
}

// closeUpNodes is few enough for small clusters to show, with a cell for each pair.
const closeUpNodes = 200

// CloseUp draws the part of the adjacency matrix's diagonal with the most edges
// between clusters. It is nil for a bipartite network, and for one that Adjacency
// shows pair by pair.
func (v *View) CloseUp() *Figure {
	if v.net.Bipartite() || len(v.nodes) <= maxBins {
		return nil
	}
	stretchOf, edges := make([]int, v.net.Nodes), make([]int, len(v.nodes)/closeUpNodes+1)
	for at, node := range v.nodes {
		stretchOf[node] = at / closeUpNodes
	}
	for e := range v.net.Edges.All() {
		if stretchOf[e.From] == stretchOf[e.To] && v.cluster(e.From) != v.cluster(e.To) {
			edges[stretchOf[e.From]]++
		}
	}
	first := min(closeUpNodes*slices.Index(edges, slices.Max(edges)), len(v.nodes)-closeUpNodes)
	part := *v
	part.nodes = v.nodes[first:][:closeUpNodes]
	a := part.adjacency()
	caption := fmt.Sprintf("A close-up of %d of the %d nodes, where neighbouring clusters are most linked. ", closeUpNodes, len(v.nodes))
	return &Figure{Title: "Close-up of the adjacency matrix", Caption: caption + a.caption, layout: v.withNames(a.layout)}
}

func (v *View) adjacency() *adjacency {
	a := &adjacency{View: v, sources: v.nodes, targets: v.nodes}
	down, across := "Node, by cluster", "Node, by cluster"
	switch {
	case v.net.Bipartite():
		a.sources, a.targets = v.nodes[:v.rowCount], v.nodes[v.rowCount:]
		down, across = "Row node, by cluster", "Column node, by cluster"
	case v.net.Directed:
		down, across = "From node, by cluster", "To node, by cluster"
	}
	a.rows, a.columns = v.axis(down, a.sources), v.axis(across, a.targets)
	a.height = proportional(a.rows, a.columns)
	a.caption = "Each cell is a pair of nodes, coloured where they share an edge."
	if v.net.Layered() {
		a.caption = "Each cell is a pair of nodes, coloured where they share an edge in any layer."
	}
	switch categories := categoriesOf(v.net, v.model); {
	case max(len(a.sources), len(a.targets)) > maxBins:
		a.byBin()
	case v.net.Layered() && !v.weighted(): // a sum of categories means nothing
		a.byCluster()
	case categories != nil:
		a.byCategory(categories)
	case v.model.Values != model.NoValues && (v.net.Edges.Out.Weight != nil || slices.ContainsFunc(v.net.Edges.Loop, notBinary)):
		a.byWeight()
	default:
		a.byCluster()
	}
	return a
}

func notBinary(weight float64) bool { return weight != 0 && weight != 1 }

// colourPairs gives each pair a cell, and each edge the colour asked for.
func (a *adjacency) colourPairs(edge func(i, j int32, weight float64) Colour) {
	hidden := false
	a.cells = newGrid(len(a.sources), len(a.targets), func(row, column int) Colour {
		i, j := a.sources[row], a.targets[column]
		if weight := a.net.Edges.Weight(i, j); weight != 0 {
			return edge(i, j, weight)
		}
		if _, silent := slices.BinarySearch(a.net.Silent, i); silent || a.net.Missing.Weight(i, j) != 0 {
			hidden = true
			return unobserved
		}
		return white
	})
	if hidden {
		a.legend.add("unobserved", unobserved)
	}
}

func (a *adjacency) byCluster() {
	if a.hasSides() {
		a.legend.add("edge", slate)
	} else {
		a.legend.add(a.reword("edge inside a cluster"), a.Palette[:min(3, len(a.order))]...)
		a.legend.add(a.reword("edge between clusters"), slate)
	}
	a.colourPairs(func(i, j int32, _ float64) Colour {
		if a.cluster(i) == a.cluster(j) {
			return a.Palette[a.cluster(i)]
		}
		return slate
	})
}

func (a *adjacency) byWeight() {
	var weights []float64
	for e := range a.net.Edges.All() {
		weights = append(weights, e.Weight)
	}
	s := newScale("Weight of the edge", weights)
	a.legend.scale = &s
	// However light an edge is beside the heaviest, it must show.
	least := scale{high: max(s.high, -s.low), root: s.root}.valueAt(0.08)
	a.colourPairs(func(_, _ int32, weight float64) Colour {
		return s.colour(math.Copysign(max(math.Abs(weight), least), weight))
	})
}

func (a *adjacency) byCategory(weights []float64) {
	for at, weight := range weights {
		name := strconv.FormatFloat(weight, 'g', -1, 64)
		if a.net.Categories != nil {
			name = a.net.Categories[at]
		}
		a.legend.add(name, seriesColour(at))
	}
	a.colourPairs(func(_, _ int32, weight float64) Colour { return seriesColour(slices.Index(weights, weight)) })
}

// categoriesOf lists the weights that a categorical model tells apart, in
// increasing order; nil for other models, or if there are too many to colour.
func categoriesOf(net *network.Network, described model.Description) []float64 {
	if described.Measure != model.Shares {
		return nil
	}
	seen := map[float64]bool{}
	for at := range net.Categories {
		seen[float64(at+1)] = true
	}
	for e := range net.Edges.All() {
		seen[e.Weight] = true
	}
	if len(seen) > len(seriesColours) {
		return nil
	}
	return slices.Sorted(maps.Keys(seen))
}

// byBin shades each cell by the share of its pairs that are edges.
func (a *adjacency) byBin() {
	down, across := a.bin(a.sources), a.bin(a.targets)
	width := len(across.sizes)
	density := make([]float64, len(down.sizes)*width)
	count := func(i, j int32) {
		row, column := int(down.of[i]), int(across.of[j])
		density[row*width+column] += 1 / (down.sizes[row] * across.sizes[column])
	}
	for _, i := range a.sources {
		to, _ := a.net.Edges.Out.Of(i)
		for _, j := range to {
			count(i, j)
		}
		if a.net.Edges.Weight(i, i) != 0 {
			count(i, i)
		}
	}
	s := newScale("Share of the cell's pairs that are edges", density)
	a.legend.scale = &s
	a.cells = newGrid(len(down.sizes), width, func(row, column int) Colour { return s.colour(density[row*width+column]) })
	a.caption = fmt.Sprintf("Each cell gathers up to %.0f by %.0f nodes, and is darker the more edges run between them.",
		slices.Max(down.sizes), slices.Max(across.sizes))
}
