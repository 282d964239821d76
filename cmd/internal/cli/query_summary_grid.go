package cli

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"github.com/dustin/go-humanize"

	"github.com/blocklab-sbm/blocklab/cmd/internal/arrange"
	"github.com/blocklab-sbm/blocklab/cmd/internal/render"
	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/query"
)

// shownGrids is the most parameters that get a grid.
const shownGrids = 3

// shownParameters chooses the parameters that get a grid.
func (s *summaryScreen) shownParameters() []int {
	net := s.run.Posterior.Model.Network()
	switch d := s.described(); {
	case d.Measure == model.Shares:
		return s.commonestCategories()
	case !d.HasWeightParameters():
		return []int{0}
	case float64(net.LayerEdgeCount()) == net.Observations():
		return []int{1} // every density is 1
	}
	return []int{0, 1}
}

func (s *summaryScreen) commonestCategories() []int {
	expected, order := make([]float64, len(s.shownBlocks.Parameters)), make([]int, len(s.shownBlocks.Parameters))
	for v := range order {
		order[v] = v
		for _, block := range s.shownBlocks.Blocks {
			expected[v] += block.Pairs * block.Values[v].Mean
		}
	}
	slices.SortStableFunc(order, func(v, w int) int { return cmp.Compare(expected[w], expected[v]) })
	return slices.Sorted(slices.Values(order[:min(len(order), shownGrids)]))
}

func (s *summaryScreen) gridTitle(v int) string {
	title := s.run.Posterior.Model.Caption(v)
	switch net := s.run.Network; {
	case net.Bipartite():
		return title + " between a row and a column"
	case net.Directed:
		return title + " from left to top"
	default:
		return title + " between two nodes"
	}
}

func (s *summaryScreen) isMeanWeight(v int) bool {
	return s.described().HasWeightParameters() && v == 1
}

// grid lays out one parameter's means by cluster, as many as fit, with related ones together.
func (s *summaryScreen) grid(v int) *render.Table {
	down, across := s.shown(query.Rows), s.shown(query.Columns)
	table := &render.Table{Title: s.gridTitle(v), Columns: []string{s.noun}}
	if s.run.Network.Layered() {
		table.Title += ", over all layers"
	}
	scale := s.gridScale(down, across, v)
	if scale.factor > 1 {
		table.Title += ", times " + humanize.Comma(int64(scale.factor))
	}
	cell := func(k, l int) render.Cell { return scale.cell(s.blockMean(k, l, v)) }
	width := len(s.noun)
	for at, l := range across {
		widest := len(strconv.Itoa(s.partition.Number(l)))
		for _, k := range down {
			widest = max(widest, len(cell(k, l).String()))
		}
		width += len("  ") + widest
		if width > screenColumns {
			across = across[:at]
			break
		}
	}
	if !s.run.Network.Bipartite() {
		down = across
	}
	rank := arrange.Rank(s.shownBlocks)
	for _, clusters := range [][]int{down, across} {
		slices.SortFunc(clusters, func(k, l int) int { return rank[k] - rank[l] })
	}
	for _, l := range across {
		table.Columns = append(table.Columns, strconv.Itoa(s.partition.Number(l)))
	}
	for _, k := range down {
		cells := []render.Cell{render.Int(s.partition.Number(k))}
		for _, l := range across {
			cells = append(cells, cell(k, l))
		}
		table.Add(cells...)
	}
	return table
}

// blockMean is NaN for a block with no data on the parameter, which would show
// the prior alone.
func (s *summaryScreen) blockMean(from, to, v int) float64 {
	block := s.shownBlocks.At(from, to)
	switch empty := block == nil || block.Edges == 0; {
	case empty && s.isMeanWeight(v), block != nil && block.Pairs == 0:
		return math.NaN()
	case block == nil:
		return 0
	}
	return block.Values[v].Mean
}

// gridScale says how a grid's values are written.
type gridScale struct {
	factor, largest float64
	// significant gives each value its own decimals, where they span several powers of ten.
	significant bool
}

// A grid of densities or rates is scaled by leastFactor or more where a quarter of
// its cells lie under unreadableCell, and would read 0.00. The factor makes them show,
// as far as that keeps the largest under widestCell.
const (
	unreadableCell = 0.005
	leastFactor    = 1000
	widestCell     = 100_000
)

// weightSpan is how far below the largest a weight still shows with its decimals.
const weightSpan = 50

func (s *summaryScreen) gridScale(down, across []int, v int) gridScale {
	scale := gridScale{factor: 1}
	var all, tied []float64
	for _, k := range down {
		for _, l := range across {
			if mean := math.Abs(s.blockMean(k, l, v)); !math.IsNaN(mean) {
				all, scale.largest = append(all, mean), max(scale.largest, mean)
				if block := s.shownBlocks.At(k, l); block != nil && block.Edges > 0 {
					tied = append(tied, mean)
				}
			}
		}
	}
	lowerQuartile := func(values []float64) float64 { return slices.Sorted(slices.Values(values))[len(values)/4] }
	if s.isMeanWeight(v) && len(all) > 0 {
		scale.significant = lowerQuartile(all) < scale.largest/weightSpan
		return scale
	}
	if len(tied) == 0 || lowerQuartile(all) >= unreadableCell || leastFactor*scale.largest >= widestCell {
		return scale
	}
	for scale.factor = leastFactor; scale.factor*lowerQuartile(tied) < 0.1 && 10*scale.factor*scale.largest < widestCell; {
		scale.factor *= 10
	}
	return scale
}

func (g gridScale) cell(x float64) render.Cell {
	switch scaled := g.factor * x; {
	case g.significant && math.Abs(x) < 10:
		return render.Significant(x, 2)
	case g.significant:
		return render.Float(x, 0)
	case g.factor == 1:
		return gridCell(x, g.largest)
	case scaled < 0.05 || scaled >= 10:
		return render.Float(scaled, 0)
	default:
		return render.Float(scaled, 1)
	}
}

// gridCell gives the largest value of a grid two or three digits, and the others
// as many decimals.
func gridCell(x, largest float64) render.Cell {
	switch {
	case largest < 1e-5 || largest >= 1e7:
		return render.Significant(x, 2)
	case largest < 1:
		return render.Float(x, 1-int(math.Floor(math.Log10(largest))))
	}
	return render.Float(x, max(0, 2-int(math.Log10(largest))))
}
