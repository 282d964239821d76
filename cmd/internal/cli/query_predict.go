package cli

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/blocklab-sbm/blocklab/cmd/internal/render"
	"github.com/blocklab-sbm/blocklab/engine/network"
	"github.com/blocklab-sbm/blocklab/importers"
	"github.com/blocklab-sbm/blocklab/query"
)

type predictOptions struct {
	pairs     string
	top       int
	attribute string
	layer     layerChoice
	selection selection
	output    output
}

func predictCommand() *command {
	var o predictOptions
	return &command{
		name: "predict", args: "RUN",
		summary: "The probability of an edge for unobserved, given or likely pairs, or of an unknown attribute",
		details: "Without a flag it lists the unobserved pairs, held-out ones among them. " +
			"A run with --holdout also gets its AUC and log loss on the pairs that it hid.\n" +
			"A pair's status is what the run saw: edge, no edge, unobserved, hidden edge or hidden non-edge. With layers, a pair is predicted in each.",
		examples: []string{"blocklab query predict friends --top 20", "blocklab query predict friends --pairs pairs.csv",
			"blocklab query predict friends --attribute club"},
		flags: slices.Concat([]cli.Flag{
			&cli.StringFlag{Name: "pairs", Usage: "predict the pairs in `FILE`, two node names a line", TakesFile: true, Destination: &o.pairs},
			&cli.IntFlag{Name: "top", Usage: "list the `N` likeliest pairs that have no edge", Destination: &o.top, Action: atLeast("top", 1)},
			&cli.StringFlag{Name: "attribute", Usage: "predict the node attribute `NAME` where it is unknown", Destination: &o.attribute},
			o.layer.flag(),
		}, o.selection.viewFlags(), o.selection.flags(), o.output.flags()),
		run: o.run,
	}
}

type predictJSON struct {
	Draws       int  `json:"draws"`
	Approximate bool `json:"approximate"`
	// The scores are null unless the run hid pairs.
	AUC      float64          `json:"auc"`
	LogLoss  float64          `json:"log_loss"`
	Holdout  *holdoutJSON     `json:"holdout"`
	Pairs    []predictionJSON `json:"pairs"`
	Warnings []string         `json:"warnings"`
}

type holdoutJSON struct {
	Edges    int    `json:"edges"`
	NonEdges int    `json:"non_edges"`
	Note     string `json:"note"`
}

type predictionJSON struct {
	Layer       *string `json:"layer,omitzero"`
	Source      string  `json:"source"`
	Target      string  `json:"target"`
	Probability float64 `json:"probability"`
	Status      string  `json:"status"`
}

const balancedNote = "The hidden set is balanced, half edges and half non-edges, so its log loss is not that of a random pair."

func (o *predictOptions) run(e *env, args []string) error {
	if o.selection.hasView() && !e.isSet("attribute") {
		return usagef("--groups and --level go with --attribute; edges are predicted from the clusters themselves, so leave them out")
	}
	if e.isSet("pairs") && e.isSet("top") {
		return usagef("--pairs and --top each choose the pairs; give one of them")
	}
	if e.isSet("attribute") && (e.isSet("pairs") || e.isSet("top") || e.isSet("layer")) {
		return usagef("--attribute predicts nodes' values, and --pairs, --top and --layer edges; ask for one at a time")
	}
	r, err := o.selection.open(e, args[0])
	if err != nil {
		return err
	}
	if !e.isSet("attribute") {
		return o.printEdges(e, r)
	}
	result, err := attributeResult(e, r, o.attribute)
	if err != nil {
		return err
	}
	return o.output.print(e, result)
}

func (o *predictOptions) printEdges(e *env, r *openedRun) error {
	layer, err := o.layer.find(r)
	if err != nil {
		return err
	}
	hidden := r.HiddenInLayers
	if layer != query.AllLayers {
		r.Posterior = r.Posterior.InLayer(layer)
		hidden = slices.DeleteFunc(slices.Clone(hidden), func(pair network.LayerEdge) bool { return pair.Layer != layer })
	}
	predicted, err := o.predict(e, r)
	if errors.Is(err, query.ErrBadPairs) {
		return badInput(err)
	} else if err != nil {
		return err
	}
	explainPredictions(e, predicted)
	result := predictJSON{Draws: predicted.Draws, Approximate: predicted.Approximate, AUC: math.NaN(), LogLoss: math.NaN(), Warnings: predicted.Warnings}
	result.Pairs = make([]predictionJSON, len(predicted.Pairs))
	for at, p := range predicted.Pairs {
		result.Pairs[at] = predictionJSON{nil, r.Network.Names[p.From], r.Network.Names[p.To], p.Probability, pairStatus(r, p)}
		if r.Network.Layered() {
			result.Pairs[at].Layer = &r.Network.Layers[p.Layer].Name
		}
	}
	table := result.table(r.Network.Layered())
	screen := []render.Block{table}
	if len(hidden) > 0 {
		score, err := r.Posterior.ScoreHoldoutInLayers(hidden)
		if err != nil {
			return err
		}
		result.AUC, result.LogLoss, result.Holdout = score.AUC, score.LogLoss, &holdoutJSON{score.Edges, score.NonEdges, balancedNote}
		text := render.Paragraphf("On %s and %s: AUC %.3f, log loss %.3f nats. %s",
			render.Count(score.Edges, "hidden edge"), render.Count(score.NonEdges, "hidden non-edge"), score.AUC, score.LogLoss, balancedNote)
		screen = append(screen, text)
		if o.output.chosenFormat() == render.FormatCSV {
			e.console.Say("%s", text)
		}
	}
	return o.output.print(e, render.Result{JSON: result, Table: table, Screen: screen})
}

func (o *predictOptions) predict(e *env, r *openedRun) (*query.Predictions, error) {
	switch seen := r.Posterior.Model.Network(); {
	case e.isSet("top"):
		return r.Posterior.PredictTop(o.top)
	case e.isSet("pairs"):
		pairs, notes, err := importers.ReadPairs(o.pairs, r.Network)
		if err != nil {
			return nil, badInput(err)
		}
		e.noteAll(notes)
		predicted, err := r.Posterior.Predict(pairs)
		if errors.Is(err, query.ErrBadPairs) {
			err = fmt.Errorf("%s: %w", o.pairs, err)
		}
		return predicted, err
	case seen.Unobserved() == 0:
		e.console.Note("every pair was observed; for the likeliest absent edges: %s", e.commandLine("query", "predict", r.Run.Name, "--top", "20"))
	}
	return r.Posterior.PredictUnobserved()
}

func explainPredictions(e *env, p *query.Predictions) {
	e.warnAll(p.Warnings)
	if p.Approximate {
		e.console.Note("degree-corrected predictions are an approximation, at the posterior means of the rates and degree propensities")
	}
	if p.Screened {
		e.console.Note("the pairs were shortlisted on a sample of the states, so one nearly as likely as the last may be missing")
	}
}

func pairStatus(r *openedRun, p query.Prediction) string {
	i, j := p.From, p.To
	if !r.Network.Directed {
		i, j = min(i, j), max(i, j)
	}
	listed := func(n *network.Network) bool {
		return n.Missing.Weight(i, j) != 0 || n.Layered() && n.Layers[p.Layer].Misses(i, j)
	}
	_, silent := slices.BinarySearch(r.Network.Silent, i)
	edge, hidden := r.Network.WeightIn(p.Layer, i, j) != 0, listed(r.Posterior.Model.Network())
	switch {
	case silent || listed(r.Network):
		return "unobserved"
	case hidden && edge:
		return "hidden edge"
	case hidden:
		return "hidden non-edge"
	case edge:
		return "edge"
	}
	return "no edge"
}

func (p *predictJSON) table(layered bool) *render.Table {
	table := render.NewTable("source", "target", "probability", "status")
	if layered {
		table.Columns = slices.Insert(table.Columns, 0, "layer")
	}
	table.Stream = func(yield func([]render.Cell) bool) {
		for _, pair := range p.Pairs {
			row := []render.Cell{render.Text(pair.Source), render.Text(pair.Target), render.Significant(pair.Probability, 3), render.Text(pair.Status)}
			if layered {
				row = slices.Insert(row, 0, render.Text(*pair.Layer))
			}
			if !yield(row) {
				return
			}
		}
	}
	return table
}
