package query

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/query/internal/labeling"
)

// AttributePredictions fills in the unknown values of a node attribute.
type AttributePredictions struct {
	Name string
	Kind model.AttributeKind
	// Fitted is false if the attribute did not inform the clusters. They then come from
	// the edges alone, and the known values only say what each cluster holds.
	Fitted bool
	// Borrowed means that each cluster started from the shares in its coarser groups, and not
	// from even ones as in the model's own prediction. That is done where it predicts the known
	// categories decisively better. Each node then also takes the share FromNeighbours of its
	// prediction from its neighbours.
	Borrowed       bool
	FromNeighbours float64
	// Validation is of a categorical attribute, if a value is to be predicted. Distant counts the
	// Nodes whose own cluster hardly ever holds a known value.
	Validation Validation
	Distant    int
	// Categories names the Probabilities. It is nil for a numeric attribute.
	Categories []string
	Nodes      []AttributePrediction
	// Draws counts the states used.
	Draws    int
	Warnings []string
}

// AttributePrediction is the posterior predictive distribution of one node's value.
type AttributePrediction struct {
	Node int32
	// Probabilities is set for a categorical attribute, and Value for a numeric one.
	Probabilities []float64
	Value         Interval
	// Unknown means that the known categories say next to nothing of this node, or favour no one
	// value. Its Likeliest is then no answer.
	Unknown bool
}

// Likeliest returns the place in Categories of the most probable value.
func (p *AttributePrediction) Likeliest() int { return floats.MaxIdx(p.Probabilities) }

// The interval of a numeric value comes from seeded draws: valueDraws for all nodes
// together, and for each between leastDraws and mostDraws.
const valueDraws = 1 << 23

// PredictAttribute predicts an attribute for each node that lacks it, from the values
// known in its cluster, averaged over evenly spaced states. Categories may also be borrowed
// from coarser groups and from neighbours, by as much as cross-validation supports.
func (p Posterior) PredictAttribute(name string) (*AttributePredictions, error) {
	a, err := p.Model.Attribute(name)
	if err != nil {
		return nil, err
	}
	c, err := p.census()
	if err != nil {
		return nil, err
	}
	result := &AttributePredictions{Name: name, Kind: a.Kind, Fitted: p.Model.Spec().Fits(name), Categories: a.Categories, Warnings: c.warnings}
	for node, value := range a.Values {
		if math.IsNaN(value) {
			result.Nodes = append(result.Nodes, AttributePrediction{Node: int32(node), Probabilities: make([]float64, len(a.Categories))})
		}
	}
	switch {
	case len(result.Nodes) == 0:
	case a.Kind == model.NumericAttribute:
		err = p.predictNumbers(a, result, c.draws)
	default:
		err = p.predictCategories(a, result, c)
	}
	return result, err
}

func (p Posterior) predictNumbers(a *model.AttributeModel, result *AttributePredictions, total int) error {
	draws := min(max(valueDraws/len(result.Nodes), leastDraws), mostDraws)
	states, err := p.sample(draws, total)
	if err != nil {
		return err
	}
	result.Draws = len(states)
	// drawn has, for each state, so many values for each of its clusters.
	each, drawn, source := (draws+len(states)-1)/len(states), make([][]float64, len(states)), rand.NewPCG(1, 2)
	for at := range states {
		h := labeling.CanonicalHierarchy(p.fromLevel(states[at]))
		states[at] = h
		distributions := a.Distributions(h.Labels)
		for _, d := range distributions {
			d.Src = source
			for range each {
				drawn[at] = append(drawn[at], d.Rand())
			}
		}
		for n := range result.Nodes {
			node := &result.Nodes[n]
			node.Value.Mean += distributions[h.Labels[node.Node]].Mu / float64(len(states))
		}
	}
	var values []float64
	for n := range result.Nodes {
		node := &result.Nodes[n]
		values = values[:0]
		for at, h := range states {
			values = append(values, drawn[at][int(h.Labels[node.Node])*each:][:each]...)
		}
		slices.Sort(values)
		node.Probabilities = nil
		node.Value.Low, node.Value.High = stat.Quantile(tail, stat.Empirical, values, nil), stat.Quantile(1-tail, stat.Empirical, values, nil)
	}
	return nil
}
