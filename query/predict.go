package query

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/integrate"
	"gonum.org/v1/gonum/stat"

	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/engine/network"
	"github.com/blocklab-sbm/blocklab/engine/option"
)

const (
	// maxPredictions bounds the pairs that a prediction lists by itself.
	maxPredictions = 5_000_000
	// predictWork bounds pairs times states: beyond it, states are thinned, but
	// not below predictLeastStates.
	predictWork        = 100_000_000
	predictLeastStates = 32
	// nestedCost is how much more a pair costs under a nested model, where an edge
	// costs as much again in every state.
	nestedCost = 8
)

// ErrBadPairs is returned for pairs that cannot be predicted: they are not
// pairs of the model, or are too many to list.
var ErrBadPairs = errors.New("cannot predict these pairs")

// Prediction is the posterior probability that a pair is an edge. For an
// observed pair it is that of an edge if the pair were observed afresh.
type Prediction struct {
	From, To    int32
	Probability float64
	// Layer is 0 in a network without layers.
	Layer int
}

// Predictions are means over evenly spaced states: all of them, unless pairs
// and states are both many.
type Predictions struct {
	Pairs []Prediction
	// Draws counts the states used.
	Draws int
	// Approximate is set under degree correction, which puts in the posterior
	// means of its parameters instead of integrating over them.
	Approximate bool
	// Screened is set where PredictTop ranked a shortlist, not every absent pair.
	Screened bool
	Warnings []string
}

// Predict gives the probability of an edge for each pair, in their order, and of a
// layered network for each layer in turn. Their weights are ignored.
func (p Posterior) Predict(pairs []network.Edge) (*Predictions, error) {
	layers := p.layersAsked()
	if len(layers) > 1 && len(pairs)*len(layers) > maxPredictions {
		return nil, option.Errorf("%w: %d pairs in %d layers are more than the %d that can be listed; give fewer, or choose one with {Posterior.InLayer}",
			ErrBadPairs, len(pairs), len(layers), maxPredictions)
	}
	inLayers := make([]network.LayerEdge, 0, len(pairs)*len(layers))
	for _, layer := range layers {
		for _, pair := range pairs {
			inLayers = append(inLayers, network.LayerEdge{Layer: layer, Edge: pair})
		}
	}
	return p.predictInLayers(inLayers)
}

func (p Posterior) predictInLayers(pairs []network.LayerEdge) (*Predictions, error) {
	predictions := make([]Prediction, len(pairs))
	for at, pair := range pairs {
		if err := p.checkPair(pair.From, pair.To); err != nil {
			return nil, err
		}
		if layers := p.Model.Network().LayerCount(); pair.Layer < 0 || pair.Layer >= layers {
			return nil, fmt.Errorf("%w: there is no layer %d among %d", ErrBadPairs, pair.Layer, layers)
		}
		predictions[at] = Prediction{From: pair.From, To: pair.To, Layer: pair.Layer}
	}
	return p.predict(predictions, nil)
}

// InLayer returns the posterior whose predictions of edges keep to one layer. It panics
// if the network has no such layer.
func (p Posterior) InLayer(layer int) Posterior {
	p.layers = p.allLayers()[layer : layer+1 : layer+1]
	return p
}

func (p Posterior) allLayers() []int {
	layers := make([]int, p.Model.Network().LayerCount())
	for layer := range layers {
		layers[layer] = layer
	}
	return layers
}

func (p Posterior) layersAsked() []int {
	if p.layers == nil {
		return p.allLayers()
	}
	return p.layers
}

func (p Posterior) checkPair(i, j int32) error {
	net := p.Model.Network()
	switch {
	case min(i, j) < 0 || int(max(i, j)) >= net.Nodes:
		return fmt.Errorf("%w: %d and %d are not both among the %d nodes", ErrBadPairs, i, j, net.Nodes)
	case net.Bipartite() && (int(i) < net.Rows) == (int(j) < net.Rows):
		return fmt.Errorf("%w: %q and %q are on the same side of a bipartite network; pair a row with a column",
			ErrBadPairs, net.Names[i], net.Names[j])
	case i == j && !net.SelfLoops && !p.Model.Description().DegreeCorrected:
		return option.Errorf("%w: %q is paired with itself, but loops are not modelled; leave it out, or import with {Options.SelfLoops}",
			ErrBadPairs, net.Names[i])
	}
	return nil
}

// PredictUnobserved predicts every unobserved pair, those of silent nodes too,
// in order of layer, source and target.
func (p Posterior) PredictUnobserved() (*Predictions, error) {
	net, count := p.Model.Network(), 0.0
	ownMissing := func(layer int) []network.Edge {
		if !net.Layered() {
			return nil
		}
		return net.Layers[layer].Missing
	}
	everywhere := float64(net.Pairs() - net.ObservedPairs())
	for _, layer := range p.layersAsked() {
		count += everywhere + float64(len(ownMissing(layer)))
	}
	if count > maxPredictions {
		return nil, option.Errorf("%w: %.0f are unobserved, and at most %d can be listed; choose some with {Posterior.Predict} or {Posterior.PredictTop}",
			ErrBadPairs, count, maxPredictions)
	}
	inAll := slices.Collect(net.Missing.All())
	for _, i := range net.Silent {
		for j := range targetsOf(net, i) {
			inAll = append(inAll, network.Edge{From: i, To: j})
		}
	}
	predictions := make([]Prediction, 0, int(count))
	for _, layer := range p.layersAsked() {
		for _, pair := range slices.Concat(inAll, ownMissing(layer)) {
			predictions = append(predictions, Prediction{From: pair.From, To: pair.To, Layer: layer})
		}
	}
	slices.SortFunc(predictions, byNodes)
	return p.predict(predictions, nil)
}

// predict fills in the probabilities. It takes the census, if there is one.
func (p Posterior) predict(pairs []Prediction, c *census) (result *Predictions, err error) {
	if p = p.stored(); c == nil {
		if c, err = p.census(); err != nil {
			return nil, err
		}
	}
	result = &Predictions{Pairs: pairs, Approximate: p.Model.Description().DegreeCorrected, Warnings: c.warnings}
	due := evenly(max(predictLeastStates, p.affordableStates(len(pairs)+p.Model.Network().Nodes)), c.draws)
	var follower tallyFollower
	err = p.each(func(s *model.State) {
		if len(pairs) == 0 || !due() {
			return
		}
		result.Draws++
		view := viewer(follower.moveTo(p, s))
		for at := range pairs {
			pairs[at].Probability += view(pairs[at].Layer).EdgeProbability(pairs[at].From, pairs[at].To)
		}
	})
	for at := range pairs {
		pairs[at].Probability /= float64(result.Draws)
	}
	return result, err
}

// affordableStates returns on how many states predictWork allows so many pairs.
func (p Posterior) affordableStates(pairs int) int {
	if p.hierarchical() {
		pairs = nestedCost * (pairs + p.Model.Network().EdgeCount())
	}
	return max(1, predictWork/pairs)
}

// tallyFollower keeps one tally up to date over states that need not be
// consecutive.
type tallyFollower struct {
	tally           *model.Tally
	labels, changed []int32
}

func (f *tallyFollower) moveTo(p Posterior, s *model.State) *model.Tally {
	if p.hierarchical() {
		return p.Model.TallyOf(s.Hierarchy(), 0)
	}
	labels := s.Labels
	f.changed = f.changed[:0]
	for i, label := range f.labels {
		if label != labels[i] {
			f.changed = append(f.changed, int32(i))
		}
	}
	f.labels = append(f.labels[:0], labels...)
	if f.tally == nil {
		f.tally = p.Model.NewTally(labels)
	} else {
		f.tally.Update(labels, f.changed)
	}
	return f.tally
}

// HoldoutScore says how well hidden pairs were predicted.
type HoldoutScore struct {
	Edges, NonEdges int
	// AUC is the chance that a hidden edge has a higher probability than a
	// hidden non-edge, ties counting half.
	AUC float64
	// LogLoss is the mean of −log P(the truth), in nats. A holdout is half
	// edges, so this is not the log loss of a random pair.
	LogLoss float64
}

// ScoreHoldout predicts the pairs that [network.Network.Holdout] hid, and
// scores the predictions against their true weights.
func (p Posterior) ScoreHoldout(hidden []network.Edge) (*HoldoutScore, error) {
	if p.Model.Network().Layered() {
		return nil, fmt.Errorf("%w: the network has layers; use ScoreHoldoutInLayers", ErrBadPairs)
	}
	inLayer := make([]network.LayerEdge, len(hidden))
	for at, pair := range hidden {
		inLayer[at].Edge = pair
	}
	return p.ScoreHoldoutInLayers(inLayer)
}

// ScoreHoldoutInLayers is ScoreHoldout for [network.Network.HoldoutInLayers].
func (p Posterior) ScoreHoldoutInLayers(hidden []network.LayerEdge) (*HoldoutScore, error) {
	predicted, err := p.predictInLayers(hidden)
	if err != nil {
		return nil, err
	}
	score := &HoldoutScore{AUC: math.NaN()}
	probabilities, isEdge := make([]float64, len(hidden)), make([]bool, len(hidden))
	for at, pair := range predicted.Pairs {
		probabilities[at], isEdge[at] = pair.Probability, hidden[at].Weight != 0
		if isEdge[at] {
			score.Edges++
			score.LogLoss -= math.Log(pair.Probability)
		} else {
			score.NonEdges++
			score.LogLoss -= math.Log1p(-pair.Probability)
		}
	}
	score.LogLoss /= float64(len(hidden))
	if score.Edges > 0 && score.NonEdges > 0 {
		stat.SortWeightedLabeled(probabilities, isEdge, nil)
		truePositives, falsePositives, _ := stat.ROC(nil, probabilities, isEdge, nil)
		score.AUC = integrate.Trapezoidal(falsePositives, truePositives)
	}
	return score, nil
}
