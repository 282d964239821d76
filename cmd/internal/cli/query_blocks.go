package cli

import (
	"iter"
	"math"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/blocklab-sbm/blocklab/cmd/internal/render"
	"github.com/blocklab-sbm/blocklab/query"
)

func blocksCommand() *command {
	var layer layerChoice
	c := &command{
		flags:   []cli.Flag{layer.flag()},
		name:    "blocks",
		summary: "Cluster sizes and block parameters, with credible intervals",
		details: "A block is the pairs of nodes from one cluster to another. Its pairs and edges are counted under the partition of " +
			"`query partition`. Means and 95% intervals are over the stored states, so they include the uncertainty of the partition. " +
			"In CSV a cluster's size is the parameter \"size\", with no \"to\".\n" +
			"Each layer has its own blocks. Its gain is how many nats better the clusters describe it than one cluster does.",
		examples: []string{"blocklab query blocks friends", "blocklab query blocks friends -o blocks.csv"},
	}
	return c.answeringAtLevel(func(e *env, r *openedRun) (render.Result, error) { return blocksResult(e, r, layer) })
}

type intervalJSON struct {
	Mean float64 `json:"mean"`
	Low  float64 `json:"lower"`
	High float64 `json:"upper"`
}

type clusterSizeJSON struct {
	Cluster int        `json:"cluster"`
	Side    query.Side `json:"side,omitempty"`
	Size    int        `json:"size"`
	intervalJSON
}

type blockJSON[V any] struct {
	Layer      *string          `json:"layer,omitzero"`
	From       int              `json:"from"`
	To         int              `json:"to"`
	Pairs      int64            `json:"pairs"`
	Edges      int64            `json:"edges"`
	Parameters render.Object[V] `json:"parameters"`
}

// listedBlocks is some blocks to list, which are those of a layer if it has a name.
type listedBlocks struct {
	layer *string
	*query.Blocks
}

// eachListed yields every block of some lists, with its list.
func eachListed(lists []listedBlocks) iter.Seq2[listedBlocks, query.Block] {
	return func(yield func(listedBlocks, query.Block) bool) {
		for _, list := range lists {
			for _, block := range list.Blocks.Blocks {
				if !yield(list, block) {
					return
				}
			}
		}
	}
}

// blockList gives each block's parameters in the form that value makes of them.
func blockList[V any](lists []listedBlocks, value func(query.Interval) V) render.List[blockJSON[V]] {
	return func(yield func(blockJSON[V]) bool) {
		for b, block := range eachListed(lists) {
			parameters := func(yield func(string, V) bool) {
				for v, name := range b.Parameters {
					if !yield(name, value(block.Values[v])) {
						return
					}
				}
			}
			part := b.Membership.Partition
			if !yield(blockJSON[V]{b.layer, part.Number(block.From), part.Number(block.To), int64(block.Pairs), int64(block.Edges), parameters}) {
				return
			}
		}
	}
}

type blocksJSON struct {
	Level      float64                              `json:"level"`
	Clusters   []clusterSizeJSON                    `json:"clusters"`
	Parameters []string                             `json:"parameters"`
	Blocks     render.List[blockJSON[intervalJSON]] `json:"blocks"`
	Layers     []layerJSON                          `json:"layers,omitempty"`
	Sparse     bool                                 `json:"sparse"`
	Warnings   []string                             `json:"warnings"`
}

func blocksResult(e *env, r *openedRun, choice layerChoice) (render.Result, error) {
	chosen, err := choice.find(r)
	if err != nil {
		return render.Result{}, err
	}
	b, err := r.Posterior.Blocks()
	if err != nil {
		return render.Result{}, err
	}
	e.warnAll(b.Warnings)
	lists := listBlocks(b, chosen)
	if lists[0].Sparse {
		e.console.Note("of the blocks between %s, only those with an edge are listed", render.Count(len(b.Sizes), "cluster"))
	}
	document := blocksJSON{
		Level: credibleLevel, Parameters: b.Parameters, Sparse: lists[0].Sparse, Warnings: b.Warnings, Layers: newLayersJSON(b.Layers),
		Blocks: blockList(lists, func(i query.Interval) intervalJSON { return intervalJSON(i) }),
	}
	part := b.Membership.Partition
	sizes := render.NewTable("cluster", "size", "of", "mean", "lower", "upper")
	parameters := render.NewTable("from", "to", "pairs", "edges", "parameter", "mean", "lower", "upper")
	var lead []render.Cell // of a cluster's row in CSV
	screen := []render.Block{sizes, parameters}
	if b.Layers != nil {
		parameters.Columns, lead = slices.Insert(parameters.Columns, 0, "layer"), []render.Cell{{}}
		screen = []render.Block{sizes, layerTable(b.Layers, len(b.Layers)), parameters}
	}
	both := render.NewTable(parameters.Columns...)
	for k, size := range b.Sizes {
		document.Clusters = append(document.Clusters, clusterSizeJSON{part.Number(k), part.Sides[k], part.Sizes[k], intervalJSON(size)})
		interval := []render.Cell{render.Float(size.Mean, 1), render.Float(size.Low, 0), render.Float(size.High, 0)}
		sizes.Add(append([]render.Cell{render.Int(part.Number(k)), render.Int(part.Sizes[k]), render.Text(nodeNoun(part.Sides[k]) + "s")}, interval...)...)
		both.Add(slices.Concat(lead, []render.Cell{render.Int(part.Number(k)), {}, {}, {}, render.Text("size")}, interval)...)
	}
	parameters.Stream = parameterRows(lists, nil)
	both.Stream = parameterRows(lists, both.Rows)
	sizes.Title, parameters.Title = "Clusters, with 95% intervals of their sizes", "Blocks, with 95% intervals of their parameters"
	return render.Result{JSON: document, Table: both, Screen: screen}, nil
}

// listBlocks returns the blocks of a network without layers, of the chosen layer, or of each.
func listBlocks(b *query.Blocks, chosen int) (lists []listedBlocks) {
	if b.Layers == nil {
		return []listedBlocks{{nil, b}}
	}
	for at, layer := range b.Layers {
		if chosen == query.AllLayers || chosen == at {
			lists = append(lists, listedBlocks{&layer.Name, layer.Blocks})
		}
	}
	return lists
}

// parameterRows has a row for each parameter of each block, and then some more.
func parameterRows(lists []listedBlocks, more [][]render.Cell) iter.Seq[[]render.Cell] {
	return func(yield func([]render.Cell) bool) {
		var row []render.Cell
		for b, block := range eachListed(lists) {
			part := b.Membership.Partition
			for v, value := range block.Values {
				row = row[:0]
				if b.layer != nil {
					row = append(row, render.Text(*b.layer))
				}
				row = append(row, render.Int(part.Number(block.From)), render.Int(part.Number(block.To)), render.Int(int64(block.Pairs)), render.Int(int64(block.Edges)),
					render.Text(b.Parameters[v]), parameterCell(value.Mean), parameterCell(value.Low), parameterCell(value.High))
				if !yield(row) {
					return
				}
			}
		}
		slices.Values(more)(yield)
	}
}

// parameterCell shows three decimals, or three digits of a value far from 1.
func parameterCell(x float64) render.Cell {
	if size := math.Abs(x); size < 0.01 || size >= 1e6 {
		return render.Significant(x, 3)
	}
	return render.Float(x, 3)
}
