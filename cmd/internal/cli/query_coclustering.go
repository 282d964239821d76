package cli

import (
	"cmp"
	"errors"
	"io"
	"iter"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/blocklab-sbm/blocklab/cmd/internal/render"
	"github.com/blocklab-sbm/blocklab/importers"
	"github.com/blocklab-sbm/blocklab/query"
)

type coclusteringOptions struct {
	selection selection
	output    output
	node      string
	pairs     string
	top       int
	least     float64
}

func coclusteringCommand() *command {
	var o coclusteringOptions
	return &command{
		name:    "coclustering",
		args:    "RUN",
		summary: "The probability that two nodes share a cluster",
		details: "With no flag, the whole matrix, for up to " + render.Count(query.MaxMatrixNodes, "node") + ". " +
			"--node, --pairs and --min give a list of pairs instead, on a network of any size. --min also narrows the other two.",
		examples: []string{
			"blocklab query coclustering friends -o matrix.csv",
			"blocklab query coclustering friends --node Ada --top 10",
			"blocklab query coclustering friends --min 0.9",
		},
		flags: slices.Concat([]cli.Flag{
			&cli.StringFlag{Name: "node", Destination: &o.node, Usage: "list the nodes that ever share a cluster with `NAME`, the likeliest first"},
			&cli.IntFlag{Name: "top", Destination: &o.top, Action: atLeast("top", 1), Usage: "with --node, list only the first `N`"},
			&cli.StringFlag{Name: "pairs", Destination: &o.pairs, TakesFile: true, Usage: "list the pairs in `FILE`, two names a line"},
			&cli.Float64Flag{Name: "min", Destination: &o.least, Usage: "list the pairs with a probability of at least `P`"},
		}, o.selection.layerFlags(), o.selection.viewFlags(), o.selection.flags(), o.output.flags()),
		run: o.run,
	}
}

func (o *coclusteringOptions) run(e *env, args []string) error {
	switch {
	case o.least < 0 || o.least > 1:
		return usagef("--min is a probability, from 0 to 1, not %v", o.least)
	case e.isSet("node") && e.isSet("pairs"):
		return usagef("--node and --pairs both choose the pairs; give one")
	case e.isSet("top") && !e.isSet("node"):
		return usagef("--top counts the companions of one node; add --node NAME, or use --min P for the whole network")
	}
	r, err := o.selection.open(e, args[0])
	if err != nil {
		return err
	}
	var list *query.PairList
	switch {
	case e.isSet("node"):
		list, err = o.companions(r)
	case e.isSet("pairs"):
		list, err = o.givenPairs(e, r)
	case e.isSet("min"):
		return o.printPairsAbove(e, r)
	default:
		return o.printMatrix(e, r)
	}
	if err != nil {
		return err
	}
	e.warnAll(list.Warnings)
	pairs := slices.DeleteFunc(list.Pairs, func(pair query.Pair) bool { return pair.Probability < o.least })
	return o.output.print(e, pairsResult(r.Network.Names, slices.Values(pairs), list.Warnings))
}

func (o *coclusteringOptions) companions(r *openedRun) (*query.PairList, error) {
	node := slices.Index(r.Network.Names, o.node)
	if node < 0 {
		return nil, usagef("there is no node %q; %s", o.node, suggest(o.node, r.Network.Names))
	}
	list, err := r.Posterior.Companions(int32(node))
	if err == nil && o.top > 0 {
		list.Pairs = list.Pairs[:min(o.top, len(list.Pairs))]
	}
	return list, err
}

func (o *coclusteringOptions) givenPairs(e *env, r *openedRun) (*query.PairList, error) {
	edges, notes, err := importers.ReadPairs(o.pairs, r.Network)
	if err != nil {
		return nil, badInput(err)
	}
	e.noteAll(notes)
	pairs := make([]query.Pair, len(edges))
	for at, edge := range edges {
		pairs[at] = query.Pair{A: edge.From, B: edge.To}
	}
	return r.Posterior.Together(pairs)
}

// printPairsAbove writes the pairs as they are found. An error among them fails
// the write, so that -o leaves no partial file.
func (o *coclusteringOptions) printPairsAbove(e *env, r *openedRun) error {
	stream, err := r.Posterior.PairsAbove(o.least)
	if err != nil {
		return err
	}
	e.warnAll(stream.Warnings)
	var failure error
	pairs := func(yield func(query.Pair) bool) {
		for pair, err := range stream.Pairs {
			failure = err
			if err != nil || !yield(pair) {
				return
			}
		}
	}
	return e.writeTo(o.output.path, func(w io.Writer) error {
		err := o.output.write(e, w, pairsResult(r.Network.Names, pairs, stream.Warnings))
		return cmp.Or(failure, err)
	})
}

type togetherJSON struct {
	Source      string  `json:"source"`
	Target      string  `json:"target"`
	Probability float64 `json:"probability"`
}

func pairsResult(names []string, pairs iter.Seq[query.Pair], warnings []string) render.Result {
	table := render.NewTable("source", "target", "probability")
	table.Stream = func(yield func([]render.Cell) bool) {
		row := make([]render.Cell, 3)
		for pair := range pairs {
			row[0], row[1], row[2] = render.Text(names[pair.A]), render.Text(names[pair.B]), render.Float(pair.Probability, 3)
			if !yield(row) {
				return
			}
		}
	}
	return render.Result{Table: table, JSON: struct {
		Pairs    render.List[togetherJSON] `json:"pairs"`
		Warnings []string                  `json:"warnings"`
	}{func(yield func(togetherJSON) bool) {
		for pair := range pairs {
			if !yield(togetherJSON{names[pair.A], names[pair.B], pair.Probability}) {
				return
			}
		}
	}, warnings}}
}

func (o *coclusteringOptions) printMatrix(e *env, r *openedRun) error {
	c, err := r.Posterior.Coclustering(nil)
	if errors.Is(err, query.ErrMatrixTooLarge) {
		return usagef("%w; ask for a part of it with --node NAME --top N, --pairs FILE or --min P", err)
	} else if err != nil {
		return err
	}
	e.warnAll(c.Warnings)
	names := r.Network.Names
	table := nodeTable(names, names, func(row []render.Cell, node int) []render.Cell {
		for _, probability := range c.Matrix[node] {
			row = append(row, render.Float(probability, 2))
		}
		return row
	})
	return o.output.print(e, render.Result{Table: table, JSON: struct {
		Nodes    []string    `json:"nodes"`
		Matrix   [][]float64 `json:"matrix"`
		Warnings []string    `json:"warnings"`
	}{names, c.Matrix, c.Warnings}})
}
