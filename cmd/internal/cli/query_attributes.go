package cli

import (
	"fmt"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/blocklab-sbm/blocklab/cmd/internal/render"
	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/engine/network"
	"github.com/blocklab-sbm/blocklab/importers"
	"github.com/blocklab-sbm/blocklab/query"
)

const howToGiveAttributes = "import a node table with --nodes, or give each node's value with --truth FILE"

// attributesOptions chooses what to set the clusters against.
type attributesOptions struct {
	name, truth string
}

func attributesCommand() *command {
	var o attributesOptions
	c := &command{
		name:    "attributes",
		summary: "What the clusters mean: their roles, and their nodes' attributes",
		details: "Each attribute is set against the clusters of `query partition`, the most telling first. " +
			"Purity is the share of the nodes that have their cluster's commonest value. " +
			"AMI, the adjusted mutual information, is 0 by chance and 1 where clusters and values coincide. " +
			"For a numeric attribute both are of its quartiles.",
		examples: []string{"blocklab query attributes friends", "blocklab query attributes friends --truth classes.csv -o table.csv"},
		flags:    o.flags(),
	}
	return c.answeringAtLevel(o.result)
}

func (o *attributesOptions) flags() []cli.Flag {
	return []cli.Flag{
		&cli.StringFlag{Name: "attribute", Destination: &o.name, Usage: "use only the node attribute `NAME`"},
		&cli.StringFlag{Name: "truth", TakesFile: true, Destination: &o.truth, Usage: "use the categories in `FILE`, a node and its value a line"},
	}
}

// read checks the flags before any state is read, and returns the function that makes the tables.
func (o *attributesOptions) read(e *env, r *openedRun) (func(*query.Partition) []*query.Crosstab, error) {
	switch {
	case o.name != "" && o.truth != "":
		return nil, usagef("--attribute and --truth both give the attribute; choose one")
	case o.name != "":
		a, err := findAttribute(r.Network, o.name)
		return func(p *query.Partition) []*query.Crosstab { return []*query.Crosstab{r.Posterior.Crosstab(p, a)} }, err
	case o.truth != "":
		a, notes, err := importers.ReadAttribute(o.truth, r.Network)
		if err != nil {
			return nil, badInput(err)
		}
		e.noteAll(notes)
		return func(p *query.Partition) []*query.Crosstab { return []*query.Crosstab{r.Posterior.Categories(p, a)} }, nil
	}
	return func(p *query.Partition) []*query.Crosstab {
		tables, skipped := r.Posterior.Crosstabs(p)
		if len(skipped) > 0 {
			e.console.Note("left out for having one value, or nearly one for each node: %s", strings.Join(skipped, ", "))
		}
		return tables
	}, nil
}

// findAttribute returns the node attribute of a name, if some node has a value of it.
func findAttribute(net *network.Network, name string) (network.Attribute, error) {
	var known []string
	for _, a := range net.Attributes {
		if a.Name != name {
			known = append(known, a.Name)
			continue
		}
		for node := range a.Values {
			if a.Known(node) {
				return a, nil
			}
		}
		return a, usagef("no node has a value of the attribute %q; choose another", name)
	}
	if known == nil {
		return network.Attribute{}, usagef("the nodes have no attribute %q, nor any other; import a node table with --nodes", name)
	}
	return network.Attribute{}, usagef("the nodes have no attribute %q; %s", name, suggest(name, known))
}

type attributesJSON struct {
	Attributes []crosstabJSON `json:"attributes"`
	Clusters   []profileJSON  `json:"clusters"`
	Warnings   []string       `json:"warnings"`
}

type crosstabJSON struct {
	Name         string              `json:"name"`
	Kind         model.AttributeKind `json:"kind"`
	Fitted       bool                `json:"fitted"`
	Nodes        int                 `json:"nodes_compared"`
	Purity       float64             `json:"purity"`
	LinkedPurity float64             `json:"purity_without_isolated"`
	AMI          float64             `json:"ami"`
	Explained    *float64            `json:"variance_explained,omitempty"`
	Values       []string            `json:"values"`
	Counts       render.List[[]int]  `json:"counts"`
	Spreads      []spreadJSON        `json:"spreads,omitempty"`
}

type spreadJSON struct {
	Nodes  int     `json:"nodes"`
	Mean   float64 `json:"mean"`
	Min    float64 `json:"min"`
	Lower  float64 `json:"lower_quartile"`
	Median float64 `json:"median"`
	Upper  float64 `json:"upper_quartile"`
	Max    float64 `json:"max"`
}

type profileJSON struct {
	Cluster    int        `json:"cluster"`
	Size       int        `json:"size"`
	Role       query.Role `json:"role"`
	MeanDegree float64    `json:"mean_degree"`
	Inside     float64    `json:"inside"`
	Partners   []int      `json:"partners"`
	Traits     []string   `json:"traits"`
}

func newCrosstabJSON(t *query.Crosstab) crosstabJSON {
	j := crosstabJSON{
		Name: t.Name, Kind: model.CategoricalAttribute, Fitted: t.Fitted, Nodes: t.Known,
		Purity: t.Purity, LinkedPurity: t.LinkedPurity, AMI: t.AMI, Values: t.Values,
	}
	j.Counts = func(yield func([]int) bool) {
		for _, row := range byNumber(t.Numbering, t.Rows) {
			counts := make([]int, len(t.Values))
			for _, c := range row {
				counts[c.Value] = c.Count
			}
			if !yield(counts) {
				return
			}
		}
	}
	if t.Numbers != nil {
		j.Kind, j.Explained = model.NumericAttribute, &t.Explained
	}
	for _, s := range byNumber(t.Numbering, t.Spreads) {
		j.Spreads = append(j.Spreads, spreadJSON(s))
	}
	return j
}

func (o *attributesOptions) result(e *env, r *openedRun) (render.Result, error) {
	tabulate, err := o.read(e, r)
	if err != nil {
		return render.Result{}, err
	}
	part, err := r.Posterior.Partition(query.VI)
	if err != nil {
		return render.Result{}, err
	}
	e.warnAll(part.Warnings)
	tables := tabulate(part)
	document := attributesJSON{Warnings: part.Warnings}
	for _, t := range tables {
		document.Attributes = append(document.Attributes, newCrosstabJSON(t))
		if t.Fitted {
			e.console.Note("%s", fittedText(t.Name))
		}
	}
	for k, p := range part.Profiles(r.Posterior.Model.Network(), tables) {
		j := profileJSON{Cluster: part.Number(k), Size: part.Sizes[k], Role: p.Role, MeanDegree: p.MeanDegree, Inside: p.Inside}
		for _, l := range p.Partners {
			j.Partners = append(j.Partners, part.Number(l))
		}
		for _, trait := range p.Traits {
			j.Traits = append(j.Traits, trait.String())
		}
		document.Clusters = append(document.Clusters, j)
	}
	return render.Result{JSON: document, Table: countTable(tables), Screen: attributesScreen(tables, document.Clusters)}, nil
}

func fittedText(name string) string {
	return fmt.Sprintf("the attribute %q was fitted, so the clusters' agreement with it is no check of them; for that, run without --attribute", name)
}

// countTable has a row for each count that is not zero.
func countTable(tables []*query.Crosstab) *render.Table {
	table := render.NewTable("attribute", "cluster", "value", "nodes", "share", "fitted")
	for _, t := range tables {
		for k, row := range t.Rows {
			known := float64(t.KnownIn(k))
			for _, c := range row {
				table.Add(render.Text(t.Name), render.Int(t.Number(k)), render.Text(t.Values[c.Value]), render.Int(c.Count),
					render.Float(float64(c.Count)/known, 3), render.Bool(t.Fitted))
			}
		}
	}
	return table
}
