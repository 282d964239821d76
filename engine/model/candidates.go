package model

import (
	"iter"
	"math"
	"slices"

	"github.com/blocklab-sbm/blocklab/engine/network"
)

const (
	// Edge values are taken for categories if there are at most fewValues of them,
	// with edgesPerValue each on average. Categorical is told which values occur,
	// and with more of them that alone would win it the comparison.
	fewValues     = 12
	edgesPerValue = 5
	// mostUnobserved is the share of unobserved pairs up to which it matters little
	// that Nested counts them as absent.
	mostUnobserved = 0.01
	// leastSpread is the standard deviation, in units, from which a density at a
	// whole number is within about 1% of that number's probability.
	leastSpread = 2
)

// Candidate is a model that was tried on a network.
type Candidate struct {
	Family Family `json:"model"`
	Values Values `json:"values,omitempty"`
	// LogJoint is the highest that a brief search found: minus a description length.
	LogJoint float64 `json:"log_joint"`
	// Dropped means that it was too far behind to be worth its whole search.
	Dropped bool `json:"dropped,omitempty"`
}

// Name is that of the candidate's Description.
func (c Candidate) Name() string { return Spec{Family: c.Family, Values: c.Values}.Describe().Name }

// Candidates returns the models that suit a network, the most usual first. They
// take the Spec's priors, and its Values if it has any, and all see the same
// data wherever [Model.Comparable] holds. The error is why there is none.
func (s Spec) Candidates(net *network.Network) (models []*Model, err error) {
	for _, kind := range candidateKinds(s.Values, describeWeights(net)) {
		s.Family, s.Values = kind.Family, kind.Values
		unobserved := net.Unobserved() / float64(net.LayerCount())
		if s.Family == Nested && s.Values != CountValues && (len(net.Silent) > 0 || unobserved > mostUnobserved*float64(net.Pairs())) {
			continue
		}
		if m, refusal := New(net, s); refusal == nil {
			models = append(models, m)
		} else if err == nil {
			err = refusal
		}
	}
	if len(models) > 0 {
		return models, nil
	}
	return nil, err
}

// candidateKinds leaves out the models that put counts on parallel edges with
// degree correction. On counts that vary widely they win by giving almost every
// node a cluster of its own.
func candidateKinds(given Values, w weights) []Spec {
	both := func(values ...Values) (kinds []Spec) {
		for _, family := range []Family{Bernoulli, Nested} {
			for _, v := range values {
				kinds = append(kinds, Spec{Family: family, Values: v})
			}
		}
		return kinds
	}
	// Many thin layers have mostly empty blocks, which cost less under Poisson's prior.
	unweighted := both(NoValues)
	if w.net.Layered() {
		unweighted = slices.Insert(unweighted, 1, Spec{Family: Poisson, Values: NoValues})
	}
	if given == NoValues {
		return unweighted
	}
	if given != "" {
		return both(given)
	}
	distinct, _ := categories(w.net)
	few := len(distinct) <= fewValues && w.count >= edgesPerValue*len(distinct) && !w.net.Summed
	switch text := w.net.Categories != nil; {
	case w.allEqual(), text && !few, !text && !w.net.Weighted:
		return unweighted
	case few && w.areCounts():
		return []Spec{{Family: Poisson}, {Family: Bernoulli, Values: GeometricValues}, {Family: Categorical}, {Family: Nested, Values: GeometricValues}}
	case few:
		return []Spec{{Family: Categorical}}
	}
	values, shape := []Values{NormalValues, LognormalValues}, w.shape()
	switch {
	case shape.pile.share > 0: // a density rewards a block of equal weights without limit
		values = []Values{RankValues}
	case shape.heavyTail, shape.coarse && w.areCounts():
		values = append(values, RankValues)
	}
	if w.areCounts() {
		return append([]Spec{{Family: Poisson}}, both(slices.Insert(values, 0, GeometricValues)...)...)
	}
	return both(values...)
}

// Comparable reports whether, at a partition, the log joint may be held against
// the probability of each pair's whole value. That fails only for a density on
// counts, where some block's weights do not spread over several units.
func (m *Model) Comparable(labels []int32) bool {
	if m.data != RealWeights || !describeWeights(m.net).areCounts() {
		return true
	}
	tally := m.TallyOf(Hierarchy{Labels: labels}, 0)
	for layer := range m.net.LayerCount() {
		if !m.spreadOut(tally.Layer(layer), labels, m.net.EdgesIn(layer)) {
			return false
		}
	}
	return true
}

// spreadOut reports whether the weights spread over several units in the block of each edge.
func (m *Model) spreadOut(tally *Tally, labels []int32, edges iter.Seq[network.Edge]) bool {
	seen := map[[2]int32]bool{}
	parameters, logarithmic := make([]float64, len(m.parameters)), m.values.name == LognormalValues
	for e := range edges {
		block := [2]int32{labels[e.From], labels[e.To]}
		if seen[block] {
			continue
		}
		seen[block] = true
		tally.Mean(block[0], block[1], parameters)
		spread := parameters[2]
		if logarithmic { // a step of one standard deviation down from the median
			spread = -parameters[1] * math.Expm1(-spread)
		}
		if spread < leastSpread {
			return false
		}
	}
	return true
}
