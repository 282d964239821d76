package cli

import (
	"strconv"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/blocklab-sbm/blocklab/cmd/internal/render"
	"github.com/blocklab-sbm/blocklab/query"
)

type membershipOptions struct {
	sparse bool
}

func membershipCommand() *command {
	var o membershipOptions
	c := &command{
		name:    "membership",
		summary: "Each node's probability of lying in each cluster",
		details: "The states are first relabelled to agree with each other. Clusters are numbered as by `query partition`; " +
			"any further ones exist in some states only. A node's certainty is the probability of its cluster in that partition.",
		examples: []string{"blocklab query membership friends", "blocklab query membership friends -o membership.csv"},
		flags:    []cli.Flag{&cli.BoolFlag{Name: "sparse", Destination: &o.sparse, Usage: "list only the probabilities that are not zero, one a row"}},
	}
	return c.answeringByLayer(o.result)
}

type membershipJSON struct {
	Nodes []string `json:"nodes"`
	// One of these two is set.
	Probabilities render.List[[]float64]  `json:"probabilities,omitzero"`
	Memberships   render.List[chanceJSON] `json:"memberships,omitzero"`
	Clusters      render.Object[*int32]   `json:"clusters"`
	Certainty     []float64               `json:"certainty"`
	MeanSizes     []float64               `json:"mean_sizes"`
	Sides         []query.Side            `json:"sides,omitempty"`
	Strays        int                     `json:"outside_likeliest"`
	Warnings      []string                `json:"warnings"`
}

type chanceJSON struct {
	Node        string  `json:"node"`
	Cluster     int     `json:"cluster"`
	Probability float64 `json:"probability"`
}

const (
	// screenClusters is the most clusters that the screen gives a column each.
	screenClusters = 12
	// manyProbabilities is a table that is worth a word on --sparse.
	manyProbabilities = 10_000_000
)

func (o *membershipOptions) result(e *env, r *openedRun) (render.Result, error) {
	m, err := r.Posterior.Membership()
	if err != nil {
		return render.Result{}, err
	}
	e.warnAll(m.Warnings)
	noteUnplaced(e, m.Partition)
	names, numbering := r.Network.Names, m.Partition.Numbering
	document := membershipJSON{
		Nodes: names, Clusters: clusterNumbers(names, m.Partition.PlacedLabels(), numbering), Certainty: m.Certainty,
		MeanSizes: byNumber(numbering, m.MeanSizes), Sides: byNumber(numbering, sidesIfAny(m.Sides)), Strays: m.Strays(), Warnings: m.Warnings,
	}
	if document.Strays > 0 {
		e.console.Note("%s", strayText(document.Strays))
	}
	if o.sparse {
		document.Memberships = chances(names, m)
		return render.Result{Table: chanceTable(document.Memberships), JSON: document}, nil
	}
	if len(names)*len(m.MeanSizes) > manyProbabilities {
		e.console.Note("CSV and JSON have %s for each node; --sparse leaves out the zeros", render.Count(len(m.MeanSizes), "number"))
	}
	document.Probabilities = func(yield func([]float64) bool) {
		for node := range names {
			if !yield(byNumber(numbering, m.Row(node))) {
				return
			}
		}
	}
	table := membershipTable(names, m)
	screen := []render.Block{runnerUpTable(names, m), render.Paragraph("--format csv or json gives every cluster's probability.")}
	if len(m.MeanSizes) <= screenClusters {
		screen = []render.Block{table, render.Paragraph("Mean sizes: " + meanSizesText(m) + ".")}
	}
	if clusters := len(m.Partition.Sizes); clusters < len(m.MeanSizes) {
		screen = append(screen, render.Paragraphf("Clusters above %d exist in only some of the states.", numbering.Number(clusters)-1))
	}
	return render.Result{Table: table, Screen: screen, JSON: document}, nil
}

// strayText says why some nodes are listed outside their likeliest cluster.
func strayText(strays int) string {
	return "another cluster is likelier for " + render.Count(strays, "node") + ", as the grouping is chosen as a whole, not node by node"
}

func chances(names []string, m *query.Membership) render.List[chanceJSON] {
	return func(yield func(chanceJSON) bool) {
		for node, name := range names {
			for _, c := range m.Chances(node) {
				if !yield(chanceJSON{name, m.Partition.Number(c.Cluster), c.Probability}) {
					return
				}
			}
		}
	}
}

func chanceTable(chances render.List[chanceJSON]) *render.Table {
	table := render.NewTable("node", "cluster", "probability")
	table.Stream = func(yield func([]render.Cell) bool) {
		for c := range chances {
			if !yield([]render.Cell{render.Text(c.Node), render.Int(c.Cluster), render.Float(c.Probability, 3)}) {
				return
			}
		}
	}
	return table
}

func sidesIfAny(sides []query.Side) []query.Side {
	if sides[0] == "" {
		return nil
	}
	return sides
}

func meanSizesText(m *query.Membership) string {
	var text []string
	for _, k := range inNumberOrder(m.Partition.Numbering, len(m.MeanSizes)) {
		text = append(text, render.Float(m.MeanSizes[k], 1).String())
	}
	return strings.Join(text, ", ")
}

// nodeTable has a row for each node: its name, then the cells that fill appends.
func nodeTable(names, columns []string, fill func(row []render.Cell, node int) []render.Cell) *render.Table {
	table := render.NewTable(append([]string{"node"}, columns...)...)
	table.Stream = func(yield func([]render.Cell) bool) {
		row := make([]render.Cell, 1, len(table.Columns))
		for node, name := range names {
			row[0] = render.Text(name)
			if !yield(fill(row, node)) {
				return
			}
		}
	}
	return table
}

func membershipTable(names []string, m *query.Membership) *render.Table {
	columns, order := []string{"cluster"}, inNumberOrder(m.Partition.Numbering, len(m.MeanSizes))
	for _, k := range order {
		columns = append(columns, "p_"+strconv.Itoa(m.Partition.Number(k)))
	}
	return nodeTable(names, columns, func(row []render.Cell, node int) []render.Cell {
		row = append(row, clusterCell(m.Partition, node))
		probabilities := m.Row(node)
		for _, k := range order {
			row = append(row, render.Float(probabilities[k], 3))
		}
		return row
	})
}

func runnerUpTable(names []string, m *query.Membership) *render.Table {
	return nodeTable(names, doubtColumns, func(row []render.Cell, node int) []render.Cell {
		cells := doubtCells(m.Doubt(node), m.Partition.Numbering)
		cells[0] = clusterCell(m.Partition, node)
		return append(row, cells...)
	})
}

var doubtColumns = []string{"cluster", "probability", "otherwise", "probability"}

func doubtCells(d query.Doubt, n query.Numbering) []render.Cell {
	cells := []render.Cell{render.Int(n.Number(d.Cluster)), render.Float(d.Probability, 3), {}, {}}
	if d.OtherProbability > 0 {
		cells[2], cells[3] = render.Int(n.Number(d.Other)), render.Float(d.OtherProbability, 3)
	}
	return cells
}
