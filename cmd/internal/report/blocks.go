package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/blocklab-sbm/blocklab/cmd/internal/render"
	"github.com/blocklab-sbm/blocklab/query"
)

// maxBlocksListed bounds the table of blocks; `query blocks` has them all.
const maxBlocksListed = 400

// blockRow is a line in the table of blocks.
type blockRow struct {
	From, To     chip
	Pairs, Edges float64
	Values       []string
}

// BlockRows lists the blocks, or those with the most edges.
func (l *levelPage) BlockRows() []blockRow {
	blocks := slices.DeleteFunc(slices.Clone(l.Blocks.Blocks), func(b query.Block) bool { return math.IsNaN(b.Values[0].Low) })
	if limit := maxBlocksListed / (1 + len(l.Blocks.Parameters)/10); len(l.Blocks.Blocks) > limit {
		slices.SortStableFunc(blocks, func(a, b query.Block) int { return cmp.Compare(b.Edges, a.Edges) })
		blocks = blocks[:min(limit, len(blocks))]
	}
	rows := make([]blockRow, len(blocks))
	for at, b := range blocks {
		rows[at] = blockRow{From: l.chip(b.From), To: l.chip(b.To), Pairs: b.Pairs, Edges: b.Edges}
		for _, v := range b.Values {
			rows[at].Values = append(rows[at].Values,
				fmt.Sprintf("%v (%v to %v)", render.Significant(v.Mean, 3), render.Significant(v.Low, 3), render.Significant(v.High, 3)))
		}
	}
	return rows
}
