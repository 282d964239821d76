package cli

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/blocklab-sbm/blocklab/cmd/internal/figure"
	"github.com/blocklab-sbm/blocklab/cmd/internal/render"
	"github.com/blocklab-sbm/blocklab/query"
)

type changesOptions struct {
	least float64
	node  string
}

func changesCommand() *command {
	var o changesOptions
	c := &command{
		name:    "changes",
		summary: "Who moved to another community, when, and how surely",
		details: "This is for a run of --model communities --dynamic. It lists each change of cluster in the answer of `query partition`. " +
			"The probability is that the node changed its cluster in exactly that layer. The nearby probability also counts its layer before and " +
			"its layer after, so it is high where a move is sure and only its time is not.",
		examples: []string{"blocklab query changes contacts", "blocklab query changes contacts --min 0.9 -o moves.csv"},
		flags: []cli.Flag{
			&cli.Float64Flag{Name: "min", Destination: &o.least, Usage: "list only the moves with a probability of at least `P`"},
			&cli.StringFlag{Name: "node", Destination: &o.node, Usage: "list only the moves of the node `NAME`"},
		},
	}
	return c.answeringAtLevel(o.result)
}

type changesJSON struct {
	Changes  []changeJSON       `json:"changes"`
	Layers   []layerChangesJSON `json:"layers"`
	Warnings []string           `json:"warnings"`
}

type changeJSON struct {
	Node        string  `json:"node"`
	Layer       string  `json:"layer"`
	From        int     `json:"from"`
	To          int     `json:"to"`
	Probability float64 `json:"probability"`
	Nearby      float64 `json:"probability_nearby"`
}

type layerChangesJSON struct {
	Layer     string  `json:"layer"`
	Nodes     int     `json:"nodes"`
	Returning int     `json:"returning"`
	NonEmpty  int     `json:"k_nonempty"`
	Moved     float64 `json:"moved"`
	Began     []int   `json:"began"`
	Ended     []int   `json:"ended"`
}

func newLayerChangesJSON(c *query.Changes) (layers []layerChangesJSON) {
	for _, l := range c.Layers {
		layers = append(layers, layerChangesJSON{l.Name, l.Nodes, l.Returning, len(l.Clusters), l.Moved, numbersOf(c, l.Began), numbersOf(c, l.Ended)})
	}
	return layers
}

func numbersOf(c *query.Changes, clusters []int) (numbers []int) {
	for _, k := range clusters {
		numbers = append(numbers, c.Partition.Number(k))
	}
	return numbers
}

// changesOf refuses a run that is not dynamic.
func changesOf(e *env, r *openedRun) (*query.Changes, error) {
	if !isDynamic(r) {
		remedy := "import the network with --layer, and run with --model communities --dynamic"
		if r.Network.Layered() {
			remedy = "to let them: " + e.commandLine("run", r.Run.Dataset, "--model", "communities", "--dynamic")
		}
		return nil, usagef("in run %q nodes cannot change their cluster; %s", r.Run.Name, remedy)
	}
	c, err := r.Posterior.Changes()
	if err == nil {
		e.warnAll(c.Warnings)
	}
	return c, err
}

// The screen lists so many layers and moves.
const screenLayers, screenMoves = 40, 20

func (o *changesOptions) result(e *env, r *openedRun) (render.Result, error) {
	names := r.Network.Names
	switch {
	case !(o.least >= 0 && o.least <= 1):
		return render.Result{}, usagef("--min is a probability, from 0 to 1, not %v", o.least)
	case e.isSet("node") && !slices.Contains(names, o.node):
		return render.Result{}, usagef("there is no node %q; %s", o.node, suggest(o.node, names))
	}
	c, err := changesOf(e, r)
	if err != nil {
		return render.Result{}, err
	}
	document := changesJSON{Layers: newLayerChangesJSON(c), Warnings: c.Warnings}
	for _, m := range c.Moves {
		if m.Probability >= o.least && (!e.isSet("node") || names[m.Node] == o.node) {
			document.Changes = append(document.Changes,
				changeJSON{names[m.Node], c.Layers[m.Layer].Name, c.Partition.Number(m.From), c.Partition.Number(m.To), m.Probability, m.Nearby})
		}
	}
	screen, shown := []render.Block{wrapped(c.Sentence()), layerChangesTable(c, screenLayers)}, movesTable(document.Changes)
	if len(document.Changes) > screenMoves && !e.isSet("node") {
		surest := slices.SortedStableFunc(slices.Values(document.Changes), func(a, b changeJSON) int { return int(1e6 * (b.Probability - a.Probability)) })
		shown = movesTable(surest[:screenMoves])
		shown.Title = fmt.Sprintf("The %d surest of %s; --format csv or json gives them all", screenMoves, render.Count(len(surest), "move"))
	}
	if len(document.Changes) > 0 {
		screen = append(screen, shown)
	}
	return render.Result{JSON: document, Table: movesTable(document.Changes), Screen: screen}, nil
}

func movesTable(moves []changeJSON) *render.Table {
	table := render.NewTable("node", "layer", "from", "to", "probability", "probability_nearby")
	for _, m := range moves {
		table.Add(render.Text(m.Node), render.Text(m.Layer), render.Int(m.From), render.Int(m.To), render.Float(m.Probability, 3), render.Float(m.Nearby, 3))
	}
	return table
}

// layerChangesTable shows the layers in their order or, of more than so many, those in which most move.
func layerChangesTable(c *query.Changes, most int) *render.Table {
	table, layers := render.NewTable("layer", "nodes", "clusters", "moved", "first layer of", "last layer of"), c.Layers
	if busiest := c.Busiest(); len(layers) > most && len(busiest) > 0 {
		layers = nil
		for _, at := range slices.Sorted(slices.Values(busiest[:min(most, len(busiest))])) {
			layers = append(layers, c.Layers[at])
		}
		table.Title = fmt.Sprintf("The %d of the %d layers in which most nodes move", len(layers), len(c.Layers))
	}
	list := func(clusters []int) render.Cell {
		const listed = 3
		var words []string
		for _, number := range numbersOf(c, clusters[:min(len(clusters), listed)]) {
			words = append(words, strconv.Itoa(number))
		}
		if len(clusters) > listed {
			return render.Text(strings.Join(words, ", ") + andMore(len(clusters)-listed))
		}
		return render.Text(strings.Join(words, ", "))
	}
	for _, l := range layers[:min(most, len(layers))] {
		table.Add(render.Text(l.Name), render.Int(l.Nodes), render.Int(len(l.Clusters)), render.Float(l.Moved, 1), list(l.Began), list(l.Ended))
	}
	return table
}

// clustersByLayer maps each layer's name to its nodes' clusters, in a partition of the visits.
func clustersByLayer(r *openedRun, ofVisits *query.Partition) render.Object[render.Object[int]] {
	v := r.Posterior.OfVisits().Model.Visits()
	byLayer := make([][]int, len(v.Source.Layers))
	for visit, layer := range v.Layer {
		byLayer[layer] = append(byLayer[layer], visit)
	}
	return func(yield func(string, render.Object[int]) bool) {
		for at, visits := range byLayer {
			if !yield(v.Source.Layers[at].Name, func(yield func(string, int) bool) {
				for _, visit := range visits {
					if !yield(v.Source.Names[v.Node[visit]], ofVisits.Number(int(ofVisits.Labels[visit]))) {
						return
					}
				}
			}) {
				return
			}
		}
	}
}

func drawChanges(e *env, r *openedRun, asked *plotOptions) (*figure.Figure, error) {
	c, err := changesOf(e, r)
	if err != nil {
		return nil, err
	}
	noun := "cluster"
	if r.Posterior.Merged() {
		noun = "group"
	}
	return figure.Changes(c, noun, asked.customs.names), nil
}
