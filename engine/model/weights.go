package model

import (
	"fmt"
	"iter"
	"math"

	"github.com/blocklab-sbm/blocklab/engine/network"
	"github.com/blocklab-sbm/blocklab/engine/option"
)

// weights describes the values on a network's edges.
type weights struct {
	net *network.Network
	// all yields the edges of every layer. Where the weights are ignored, which bare
	// says, each has the weight 1.
	all            iter.Seq[network.Edge]
	bare           bool
	count          int
	sum, low, high float64
	signsOnly      bool
	// odd is an edge whose weight is no count; nil if there is none.
	odd *network.Edge
}

func describeWeights(net *network.Network) weights {
	if net.Layered() || net.Edges.Out.Weight != nil {
		return weightsAmong(net, net.LayerEdges())
	}
	loops := network.PairSet{Loop: net.Edges.Loop} // only these need a look
	w := weightsAmong(net, loops.All())
	if ones := net.Edges.Count(); ones > 0 {
		w.count, w.sum, w.low, w.high = w.count+ones, w.sum+float64(ones), min(w.low, 1), max(w.high, 1)
	}
	w.all = net.Edges.All()
	return w
}

func weightsAmong(net *network.Network, all iter.Seq[network.Edge]) weights {
	w := weights{net: net, all: all, low: math.Inf(1), high: math.Inf(-1), signsOnly: true}
	for e := range all {
		w.count++
		w.sum += e.Weight
		w.low, w.high = min(w.low, e.Weight), max(w.high, e.Weight)
		w.signsOnly = w.signsOnly && math.Abs(e.Weight) == 1
		if w.odd == nil && (e.Weight < 0 || e.Weight != math.Trunc(e.Weight)) {
			w.odd = new(e)
		}
	}
	if w.count == 0 {
		w.low, w.high = 1, 1
	}
	return w
}

// ignored describes the same edges, each with the weight 1.
func (w weights) ignored() weights {
	net := *w.net
	net.Categories = nil
	ones := func(yield func(network.Edge) bool) {
		for e := range w.all {
			if !yield(network.Edge{From: e.From, To: e.To, Weight: 1}) {
				return
			}
		}
	}
	return weights{net: &net, all: ones, bare: true, count: w.count, sum: float64(w.count), low: 1, high: 1, signsOnly: true}
}

// seen returns what the model sees of an edge's weight.
func (w weights) seen(weight float64) float64 {
	if w.bare {
		return 1
	}
	return weight
}

// edges returns those of a network without layers, as the model sees them.
func (w weights) edges() network.PairSet {
	if w.bare {
		return presence(w.net.Edges)
	}
	return w.net.Edges
}

func (w weights) allEqual() bool { return w.low == w.high }
func (w weights) allOne() bool   { return w.low == 1 && w.high == 1 }

// maxCount keeps sums of counts exact in a float64.
const maxCount = 1 << 50

func (w weights) areCounts() bool { return w.net.Categories == nil && w.odd == nil && w.sum < maxCount }

// suited returns a model that would use the weights as they are.
func (w weights) suited() Spec {
	switch {
	case w.areCounts():
		return Spec{Family: Bernoulli, Values: GeometricValues}
	case w.net.Categories != nil, w.signsOnly:
		return Spec{Family: Categorical}
	case w.shape().pile.share > 0:
		return Spec{Family: Bernoulli, Values: RankValues}
	}
	return Spec{Family: Gaussian}
}

// asChoice words the Family and any Values, given the names of those two settings.
func (s Spec) asChoice(family, values string) string {
	choice := family + " " + string(s.Family)
	if s.Values != "" {
		choice += " " + values + " " + string(s.Values)
	}
	return choice
}

// requireNumbers refuses text values on behalf of a setting.
func (w weights) requireNumbers(setting option.Phrase) error {
	if w.net.Categories != nil {
		return option.Errorf("%s needs numbers on the edges, but they hold text such as %q; use {Spec.Family} categorical", setting, w.net.Categories[0])
	}
	return nil
}

// requireCounts refuses weights that are not whole and positive.
func (w weights) requireCounts(setting option.Phrase) error {
	if err := w.requireNumbers(setting); err != nil || w.areCounts() {
		return err
	}
	if w.odd == nil {
		return option.Errorf("%s needs counts that sum to less than 2^50, but these sum to %g; use {Spec.Family} gaussian", setting, w.sum)
	}
	return option.Errorf("%s needs counts, but %s; use %s, or {Spec.Values} none to ignore the weights", setting, w.describeEdge(*w.odd),
		option.Phrase(w.suited().asChoice("{Spec.Family}", "{Spec.Values}")))
}

// requirePositive refuses weights that have no logarithm.
func (w weights) requirePositive(setting option.Phrase) error {
	if err := w.requireNumbers(setting); err != nil || w.low > 0 {
		return err
	}
	var first network.Edge
	for first = range w.all {
		if first.Weight < 0 {
			break
		}
	}
	return option.Errorf("%s needs weights above 0, but %s; use {Spec.Values} normal", setting, w.describeEdge(first))
}

func (w weights) describeEdge(e network.Edge) string {
	return fmt.Sprintf("the edge from %q to %q has the weight %v", w.net.Names[e.From], w.net.Names[e.To], e.Weight)
}

// presence returns the same pairs, each with weight 1.
func presence(set network.PairSet) network.PairSet {
	set.Out.Weight, set.In.Weight = nil, nil
	set.Loop = mapLoops(set.Loop, func(float64) float64 { return 1 })
	return set
}

// reweigh returns the same pairs, with f of each weight.
func reweigh(set network.PairSet, f func(float64) float64) network.PairSet {
	for _, a := range []*network.Adjacency{&set.Out, &set.In} {
		mapped := make([]float64, len(a.To))
		for at := range mapped {
			w := 1.0
			if a.Weight != nil {
				w = a.Weight[at]
			}
			mapped[at] = f(w)
		}
		a.Weight = mapped
	}
	set.Loop = mapLoops(set.Loop, f)
	return set
}

func mapLoops(loops []float64, f func(float64) float64) []float64 {
	if loops == nil {
		return nil
	}
	mapped := make([]float64, len(loops))
	for i, w := range loops {
		if w != 0 {
			mapped[i] = f(w)
		}
	}
	return mapped
}
