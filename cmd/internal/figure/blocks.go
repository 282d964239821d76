package figure

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"

	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/engine/network"
	"github.com/blocklab-sbm/blocklab/query"
)

// blockView reduces each block to one number, for the matrix and the graph.
type blockView struct {
	*query.Blocks
	*View
	shape network.Shape
	// sources and targets are the clusters that edges run from and to.
	sources, targets []int
	scale            scale
}

// maxClusters is the most clusters of a side that the graph and the matrix show.
const maxClusters = 60

// Blocks draws how the clusters are linked, as a graph and as a matrix.
// The blocks must be those of the view's level.
func (v *View) Blocks(blocks *query.Blocks) *Figure {
	own := v.blockView(blocks, maxClusters)
	own.scale = newScale(own.strengthLabel(), own.strengths())
	return own.figure()
}

// blockView shows at most so many clusters of a side. Its scale is still to be set.
func (v *View) blockView(blocks *query.Blocks, most int) *blockView {
	own := &blockView{Blocks: blocks, View: v, shape: v.net.Shape}
	if !v.hasSides() {
		own.shape.Rows = 0
	}
	own.sources, own.targets = own.largest(query.Rows, most), own.largest(query.Columns, most)
	return own
}

func (v *blockView) figure() *Figure {
	g := v.graph()
	caption := "In the graph, a larger circle is a larger cluster, and a thicker line is a stronger link. "
	if g.enlarged {
		caption += "Links between clusters are far weaker than loops, and are enlarged. "
	}
	if g.omitted {
		caption += "Weak links are left out. "
	}
	if v.byCategory() {
		caption += "A line has the colour of its commonest value, and a cell of the matrix is filled with each value's share of the pairs."
	} else {
		caption += "The matrix is shaded by each block's posterior mean, with the number unless that is next to nothing."
	}
	if v.Layers != nil {
		caption += " The layers are pooled."
	}
	if shown := len(v.shown()); shown < len(v.Sizes) {
		caption += fmt.Sprintf(" Both show the %d largest of the %d clusters.", shown, len(v.Sizes))
	}
	// Many clusters need more room than half a page gives.
	clusters := vg.Length(len(v.shown()))
	least := max(chartWidth, 18*clusters)
	return &Figure{Title: "Blocks", Caption: v.reword(caption), layout: v.withNames(pair(least, g.layout, centred(max(360, 7*clusters), v.matrix().layout)))}
}

// largest lists the largest clusters of a side, or of a network without sides, in the view's order.
func (v *blockView) largest(side query.Side, most int) (clusters []int) {
	for k, own := range v.membership.Partition.Sides {
		if (own == side || own == "") && len(clusters) < most {
			clusters = append(clusters, k)
		}
	}
	return slices.DeleteFunc(slices.Clone(v.order), func(k int) bool { return !slices.Contains(clusters, k) })
}

// shown lists the clusters of both sides.
func (v *blockView) shown() []int {
	if v.shape.Bipartite() {
		return slices.Concat(v.sources, v.targets)
	}
	return v.sources
}

// observed returns a block, or nil if it has no pairs and so shows only the prior,
// or is left out for having no edge.
func (v *blockView) observed(from, to int) *query.Block {
	if b := v.At(from, to); b != nil && b.Pairs > 0 {
		return b
	}
	return nil
}

// strength is the number that stands for a block.
func (v *blockView) strength(b *query.Block) float64 {
	switch {
	case b == nil:
		return 0
	case v.model.HasWeightParameters():
		return b.Values[0].Mean * b.Values[1].Mean
	case v.model.Measure == model.Shares:
		total := 0.0
		for _, share := range b.Values {
			total += share.Mean
		}
		return total
	}
	return b.Values[0].Mean
}

// byCategory reports whether the blocks and their categories are few enough to draw each share.
func (v *blockView) byCategory() bool {
	return v.model.Measure == model.Shares && len(v.Parameters) <= len(seriesColours) &&
		len(v.Parameters)*len(v.sources)*len(v.targets) <= maxShapes
}

func (v *blockView) strengths() (strengths []float64) {
	for _, from := range v.sources {
		for _, to := range v.targets {
			strengths = append(strengths, v.strength(v.observed(from, to)))
		}
	}
	return strengths
}

func (v *blockView) strengthLabel() (label string) {
	factor := "Density"
	switch v.model.Measure {
	case model.Density, model.Shares:
		label = "Density: the chance that a pair is an edge"
	case model.Rate:
		label, factor = "Mean count per pair", "Rate"
	}
	if v.model.HasWeightParameters() {
		return factor + " × " + v.Parameters[1] + " weight"
	}
	return label
}

func (v *blockView) matrix() *matrix {
	down, across := "Cluster", "Cluster"
	switch {
	case v.shape.Bipartite():
		down, across = "Row cluster", "Column cluster"
	case v.shape.Directed:
		down, across = "From cluster", "To cluster"
	}
	m := &matrix{rows: v.clusterAxis(down, v.sources), columns: v.clusterAxis(across, v.targets)}
	m.height = proportional(m.rows, m.columns)
	m.cells = newGrid(len(v.sources), len(v.targets), func(row, column int) Colour {
		if b := v.observed(v.sources[row], v.targets[column]); b == nil && !v.Sparse {
			return unobserved
		} else if !v.byCategory() {
			return v.scale.colour(v.strength(b))
		}
		return white
	})
	if v.byCategory() {
		for at, name := range v.Parameters {
			m.legend.add(name, seriesColour(at))
		}
	} else {
		m.legend.scale = &v.scale
	}
	if slices.ContainsFunc(m.cells, func(row []Colour) bool { return slices.Contains(row, unobserved) }) {
		m.legend.add("no observed pairs", unobserved)
	}
	m.decorate = v.decorate
	return m
}

// negligible reports whether a block's number would only clutter a sparse matrix.
func (v *blockView) negligible(b *query.Block) bool {
	const least, leastWithoutEdges = 0.001, 0.01 // shares of the scale
	share := math.Abs(v.strength(b)) / max(v.scale.high, -v.scale.low)
	return share < least || b.Edges == 0 && share < leastWithoutEdges
}

// decorate writes a block's number in its cell, or fills the cell with its categories' shares.
func (v *blockView) decorate(c canvas, row, column int, cell vg.Rectangle) {
	b := v.observed(v.sources[row], v.targets[column])
	if b == nil {
		return
	}
	if v.byCategory() {
		y := cell.Min.Y
		for at, share := range b.Values {
			height := cell.Size().Y * vg.Length(share.Mean)
			fill(c, seriesColour(at), box(cell.Min.X, y, cell.Size().X, height))
			y += height
		}
		return
	}
	if room := min(cell.Size().X, 2*cell.Size().Y); room >= 18 && !v.negligible(b) {
		label := number(v.strength(b))
		size := min(tickSize, room/3.1, (room-4)/textWidth(1, label))
		write(c, style(size, v.scale.colour(v.strength(b)).Text(), alignCentre), middle(cell).X, middle(cell).Y, label)
	}
}
