package cli

import (
	"errors"
	"fmt"
	"math"

	"github.com/blocklab-sbm/blocklab/cmd/internal/render"
	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/engine/option"
	"github.com/blocklab-sbm/blocklab/query"
)

type attributePredictionsJSON struct {
	Attribute  string                               `json:"attribute"`
	Kind       model.AttributeKind                  `json:"kind"`
	Fitted     bool                                 `json:"fitted"`
	Borrowed   bool                                 `json:"borrowed"`
	Validation *validationJSON                      `json:"cross_validation"`
	Draws      int                                  `json:"draws"`
	Nodes      render.List[attributePredictionJSON] `json:"nodes"`
	Warnings   []string                             `json:"warnings"`
}

type validationJSON struct {
	Nodes    int     `json:"nodes"`
	Accuracy float64 `json:"accuracy"`
	Baseline float64 `json:"baseline"`
}

// unknownValue stands for the likeliest value where there is none to speak of.
const unknownValue = "unknown"

// attributePredictionJSON has a value and probabilities, or of a number a mean and an interval.
type attributePredictionJSON struct {
	Node          string                 `json:"node"`
	Value         string                 `json:"value,omitempty"`
	Unknown       bool                   `json:"unknown,omitempty"`
	Probabilities render.Object[float64] `json:"probabilities,omitzero"`
	*intervalJSON
}

func attributeResult(e *env, r *openedRun, name string) (render.Result, error) {
	p, err := r.Posterior.PredictAttribute(name)
	if _, bad := errors.AsType[*option.Error](err); bad {
		return render.Result{}, badInput(err)
	} else if err != nil {
		return render.Result{}, err
	}
	e.warnAll(p.Warnings)
	switch {
	case len(p.Nodes) == 0:
		e.console.Note("every node has a value of %q, so there is none to predict", name)
	case !p.Fitted:
		e.console.Note("%q did not inform the clusters of this run; to let it: %s", name, e.commandLine("run", r.Run.Dataset,
			"--model", string(r.Run.Settings.Spec.Family), "--attribute", name))
	}
	document := attributePredictionsJSON{p.Name, p.Kind, p.Fitted, p.Borrowed, nil, p.Draws, attributeList(p, r.Network.Names), p.Warnings}
	if p.Kind == model.NumericAttribute {
		table := numberTable(p, r.Network.Names)
		return render.Result{JSON: document, Table: table, Screen: []render.Block{table}}, nil
	}
	if p.Validation.Nodes > 0 {
		document.Validation = (*validationJSON)(&p.Validation)
	}
	e.noteAll(categoryNotes(p))
	return render.Result{JSON: document, Table: valueChanceTable(p, r.Network.Names), Screen: []render.Block{likeliestTable(p, r.Network.Names)}}, nil
}

// categoryNotes say how the categories were predicted, and how far to trust that.
func categoryNotes(p *query.AttributePredictions) (notes []string) {
	if p.FromNeighbours > 0 {
		notes = append(notes, "each node also draws on the known values in coarser groups and among its neighbours, which predicts the known ones better")
	} else if p.Borrowed {
		notes = append(notes, "each cluster also draws on the known values in coarser groups, which predicts the known ones better")
	}
	if v := p.Validation; v.Nodes > 0 {
		note := fmt.Sprintf("in cross-validation, %.0f%% of %s are predicted rightly, where always the commonest would get %.0f%%",
			100*v.Accuracy, render.Count(v.Nodes, "known value"), 100*v.Baseline)
		if p.Fitted {
			note += "; that is too hopeful, since the hidden values helped to make the clusters"
		}
		notes = append(notes, note)
	}
	unknown := 0
	for _, node := range p.Nodes {
		if node.Unknown {
			unknown++
		}
	}
	if p.Distant > unknown {
		notes = append(notes, fmt.Sprintf("no value is known in the clusters of %s, so expect less accuracy there", render.Count(p.Distant, "node")))
	}
	if unknown > 0 {
		notes = append(notes, fmt.Sprintf("the known values do not point to one for %s, so the answer there is %q", render.Count(unknown, "node"), unknownValue))
	}
	return notes
}

func attributeList(p *query.AttributePredictions, names []string) render.List[attributePredictionJSON] {
	return func(yield func(attributePredictionJSON) bool) {
		for _, node := range p.Nodes {
			entry := attributePredictionJSON{Node: names[node.Node]}
			if p.Kind == model.NumericAttribute {
				entry.intervalJSON = new(intervalJSON(node.Value))
			} else {
				entry.Value, entry.Probabilities = p.Categories[node.Likeliest()], byValue(p.Categories, node.Probabilities)
			}
			if entry.Unknown = node.Unknown; node.Unknown {
				entry.Value = unknownValue
			}
			if !yield(entry) {
				return
			}
		}
	}
}

func byValue(values []string, probabilities []float64) render.Object[float64] {
	return func(yield func(string, float64) bool) {
		for at, value := range values {
			if !yield(value, probabilities[at]) {
				return
			}
		}
	}
}

func numberTable(p *query.AttributePredictions, names []string) *render.Table {
	table := render.NewTable("node", "mean", "lower", "upper")
	table.Title = "Unknown values of " + p.Name + ", with 95% intervals"
	for _, node := range p.Nodes {
		table.Add(render.Text(names[node.Node]), parameterCell(node.Value.Mean), parameterCell(node.Value.Low), parameterCell(node.Value.High))
	}
	return table
}

// valueChanceTable has a row for each node and value.
func valueChanceTable(p *query.AttributePredictions, names []string) *render.Table {
	table := render.NewTable("node", "value", "probability")
	table.Stream = func(yield func([]render.Cell) bool) {
		for _, node := range p.Nodes {
			for at, value := range p.Categories {
				if !yield([]render.Cell{render.Text(names[node.Node]), render.Text(value), render.Significant(node.Probabilities[at], 3)}) {
					return
				}
			}
		}
	}
	return table
}

// likeliestTable has each node's two likeliest values.
func likeliestTable(p *query.AttributePredictions, names []string) *render.Table {
	table := render.NewTable("node", "likeliest", "probability", "next", "probability")
	table.Title = "Unknown values of " + p.Name
	for _, node := range p.Nodes {
		if node.Unknown {
			table.Add(render.Text(names[node.Node]), render.Text(unknownValue), render.Cell{}, render.Text(""), render.Cell{})
			continue
		}
		first, next, chance := node.Likeliest(), "", math.NaN()
		for at, other := range node.Probabilities {
			if at != first && (next == "" || other > chance) {
				next, chance = p.Categories[at], other
			}
		}
		table.Add(render.Text(names[node.Node]), render.Text(p.Categories[first]), render.Float(node.Probabilities[first], 2), render.Text(next), render.Float(chance, 2))
	}
	return table
}
