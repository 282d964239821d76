package draft

import (
	"math"
	"slices"

	"github.com/blocklab-sbm/blocklab/importers/internal/text"
)

// cellCounts counts the listed cells of a matrix that lie off its diagonal.
type cellCounts struct {
	// above and below count the edges on each side of the diagonal.
	above, below, unobserved int
	fractions                bool
}

func (d *Draft) countCells() (c cellCounts) {
	for p := range d.Pairs() {
		switch {
		case p.From == p.To || p.Weight == 0:
			continue
		case math.IsNaN(p.Weight):
			c.unobserved++
			continue
		case p.From < p.To:
			c.above++
		default:
			c.below++
		}
		c.fractions = c.fractions || p.Weight != math.Trunc(p.Weight)
	}
	return c
}

// SettleMatrices applies the rules for matrices to a file's networks, before
// anything changes the order of their nodes. The direction is the user's choice.
// If the drafts are to be layers, a triangle beside a directed matrix is directed.
func SettleMatrices(drafts []*Draft, direction Direction, layers bool) {
	var triangles []*Draft
	for _, d := range drafts {
		if !d.Matrix {
			continue
		}
		c := d.countCells()
		d.settleGaps(c)
		// fewestEdges is more than would lie in one triangle by chance.
		const fewestEdges = 3
		switch {
		case direction == Directed || d.Direction != Unstated || d.nodes().Column != nil || d.Crosstab:
		case min(c.above, c.below) == 0 && c.above+c.below >= fewestEdges:
			triangles = append(triangles, d)
		case layers:
			if d.settleDirection(); d.Direction == Directed {
				direction = Directed
			}
		}
	}
	if direction == Directed {
		return
	}
	for _, d := range triangles {
		d.keepTriangle(d.countCells().above > 0)
		if direction == Unstated {
			d.Notef("if the edges have a direction, and the nodes are sorted so that all run one way, use --directed")
		}
	}
}

// settleGaps reads NA as no edge in a matrix that has no other way to say so, as
// after a pivot. Among measurements, such as correlations, a few gaps are unobserved.
func (d *Draft) settleGaps(c cellCounts) {
	// fewGaps is the largest share of cells that a matrix of measurements lacks.
	const fewGaps = 0.2
	edges := c.above + c.below
	cells := edges + c.unobserved
	if c.unobserved == 0 || edges == 0 || cells < d.pairCells() || c.fractions && float64(c.unobserved) <= fewGaps*float64(cells) {
		return
	}
	d.dropUnobserved(func(Pair) bool { return true })
	d.Notef("the matrix has no 0, so its %s without a value (NA) gave no edge; list any pairs that were not observed with --missing", text.Count(c.unobserved, "cell"))
}

// pairCells counts the cells that a matrix has off its diagonal.
func (d *Draft) pairCells() int {
	nodes := d.nodes()
	switch size := len(nodes.IDs); {
	case d.Crosstab:
		return d.CrosstabCells
	case nodes.Column != nil:
		columns := len(slices.DeleteFunc(slices.Clone(nodes.Column), func(column bool) bool { return !column }))
		return (size - columns) * columns
	case d.Triangle:
		return size * (size - 1) / 2
	default:
		return size * (size - 1)
	}
}

// keepTriangle makes a matrix undirected whose other triangle is only padding.
func (d *Draft) keepTriangle(upper bool) {
	d.dropUnobserved(func(p Pair) bool { return p.From < p.To != upper })
	d.Triangle = true
	d.Declare(Undirected, "only one triangle of the matrix has edges")
}

// dropUnobserved makes absent edges of the unobserved pairs that a test picks.
func (d *Draft) dropUnobserved(picks func(Pair) bool) {
	for _, batch := range d.batches {
		for at, weight := range batch.Weight {
			if math.IsNaN(weight) && picks(batch.pair(at)) {
				batch.Weight[at] = 0
			}
		}
	}
}
