package model

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// Measure says how a block's first parameters describe its pairs.
type Measure string

// The measures.
const (
	// Density is one parameter: the chance that a pair is an edge.
	Density Measure = "density"
	// Rate is one parameter: the mean count of a pair.
	Rate Measure = "rate"
	// Shares is a parameter for each value of an edge: the chance that a pair has it.
	Shares Measure = "shares"
)

// Data is what a model's probabilities are of. Two evidences of one network
// compare only if they are of the same Data.
type Data string

// The ways to see a network.
const (
	Presence    Data = "only which pairs have an edge"
	WholeValues Data = "each pair's whole value"
	RealWeights Data = "real weights, as a density"
	// RankedWeights is for RankValues on real weights that have no histogram: piled or negative ones.
	RankedWeights Data = "the edges, and the order of their weights"
	// Communities explains these two, and only as a ratio to having no communities.
	TiesGivenDegrees    Data = "the edges, given the degrees"
	WeightsGivenDegrees Data = "the weights, given the strengths"
)

// binary reports whether the data are only which pairs have an edge.
func (d Data) binary() bool { return d == Presence || d == TiesGivenDegrees }

// Engine names the code that holds a model's states, scores them and samples them.
type Engine int

// The engines.
const (
	// FlatEngine keeps the statistics of every block. Only its models have empty
	// clusters, a choice of priors on K, and a choice of samplers.
	FlatEngine Engine = iota
	// NestedEngine keeps the blocks that have edges, at every level.
	NestedEngine
	// CommunitiesEngine keeps a few totals for each cluster, and no blocks.
	CommunitiesEngine
)

// Description is what a model assumes. Code outside this package asks it, and
// not for the Family, and so serves a new family unchanged.
type Description struct {
	// Name is the family's, with the Values if those are not its own, as in
	// "bernoulli (geometric values)". Title is the same for running text.
	Name, Title string
	Measure     Measure
	// Values is how the weights are treated. It is empty where the Measure itself
	// explains them: under Poisson, DegreeCorrected, Categorical and Communities.
	Values Values
	// DegreeCorrected means that a node's degree scales the rates of its pairs.
	// Such a model always has self-loops, and its predictions are approximate.
	DegreeCorrected bool
	// Hierarchical means that states are hierarchies.
	Hierarchical bool
	// Engine is the one that serves the model. Under any but FlatEngine no cluster is
	// empty, and blocks are too many to list: answers hold only those with edges.
	Engine Engine
	// Flags names the command-line flags of the priors that apply.
	Flags []string
}

// Describe describes the model of a Spec whose Family is set.
func (s Spec) Describe() Description {
	def := define(s.Family)
	if def == nil { // from a project of a later version
		return Description{Name: string(s.Family), Title: string(s.Family)}
	}
	d := Description{
		Name: string(def.name), Title: def.title, Measure: def.measure, Values: cmp.Or(s.Values, def.own),
		DegreeCorrected: def.degreeCorrected, Hierarchical: def.hierarchical, Engine: def.engine, Flags: slices.Clone(def.flags),
	}
	if s.Dynamic {
		d.Name, d.Title = "dynamic "+d.Name, "dynamic "+d.Title
	}
	if values := defineValues(d.Values); values != nil {
		d.Flags = append(d.Flags, values.flags...)
	}
	if d.Values != def.own {
		suffix := " (" + string(d.Values) + " values)"
		if d.Values == NoValues {
			suffix = " (no weights)"
		}
		d.Name, d.Title = d.Name+suffix, d.Title+suffix
	}
	return d
}

// HasWeightParameters reports whether a block's second parameter is the typical
// weight of its edges. Any third is their spread.
func (d Description) HasWeightParameters() bool {
	values := defineValues(d.Values)
	return values != nil && values.build != nil
}

// Takes reports whether Spec.Values may be set to values under the family.
func (f Family) Takes(values Values) bool {
	def := define(f)
	return def != nil && (values == def.own || slices.Contains(def.others, values))
}

// Methods words the model and the priors of a resolved Spec for a paper.
func (s Spec) Methods() string {
	def := define(s.Family)
	sentences := []string{def.methods(s)}
	if d := s.Describe(); d.HasWeightParameters() || d.Values != def.own {
		sentences = append(sentences, defineValues(d.Values).methods(s))
	}
	if def.engine == FlatEngine {
		sentences = append(sentences,
			fmt.Sprintf("The number of clusters K %s, and the cluster weights had a symmetric Dirichlet(%.4g) prior.", s.kPriorWords(), s.Alpha))
	}
	for _, a := range s.FittedAttributes() {
		sentences = append(sentences, a.methods())
	}
	return strings.Join(sentences, " ")
}

func (a Attribute) methods() string {
	if a.Mean == nil {
		return fmt.Sprintf("The node attribute %q informed the clusters: each had its own shares of the C values, with a Dirichlet(1/C) prior.", a.Name)
	}
	return fmt.Sprintf("The node attribute %q informed the clusters: it was Gaussian in each, with a Normal–inverse-Gamma prior "+
		"(mean %.4g, κ = 1, shape 1, scale %.4g).", a.Name, *a.Mean, a.Variance)
}

func (s Spec) kPriorWords() string {
	prior := fmt.Sprintf("had a %s prior", s.KPrior)
	switch {
	case s.K > 0:
		return fmt.Sprintf("was fixed at %d", s.K)
	case s.KPrior == PoissonK:
		prior = fmt.Sprintf("had a Poisson(%.4g) prior", s.KRate)
	}
	if s.MaxK > 0 {
		return fmt.Sprintf("%s on 1 to %d", prior, s.MaxK)
	}
	return prior + " on K ≥ 1"
}

// Description describes the model.
func (m *Model) Description() Description { return m.spec.Describe() }

// Data says what the model's probabilities are of.
func (m *Model) Data() Data { return m.data }

// dataOf finds the Data of a described model. Where every weight is 1, a pair's
// whole value is whether it has an edge.
func dataOf(d Description, w weights) Data {
	if d.Engine == CommunitiesEngine {
		if d.Values == NoValues || w.allEqual() {
			return TiesGivenDegrees
		}
		return WeightsGivenDegrees
	}
	data := WholeValues
	if values := defineValues(d.Values); values != nil {
		data = values.data
	}
	if data == RankedWeights {
		data = rankedData(w)
	}
	if data == WholeValues && (w.allOne() || w.allEqual() && d.Measure == Shares) {
		return Presence
	}
	return data
}

// Caveat is to be read beside a comparison of the model's evidence with
// another's. It may be empty.
func (m *Model) Caveat() string {
	if caveat := define(m.spec.Family).caveat; caveat != nil {
		return caveat(m.net)
	}
	return ""
}

// Parameters names the parameters of a block, in the order of Tally.Mean.
func (m *Model) Parameters() []string {
	names := make([]string, len(m.parameters))
	for i, p := range m.parameters {
		names[i] = p.name
	}
	return names
}

// Caption says what the parameter at a position of Parameters is, in words that
// "between two nodes" can follow.
func (m *Model) Caption(position int) string { return m.parameters[position].caption }
