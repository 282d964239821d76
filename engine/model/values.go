package model

import (
	"fmt"
	"slices"

	"github.com/blocklab-sbm/blocklab/engine/internal/block"
	"github.com/blocklab-sbm/blocklab/engine/internal/numeric"
	"github.com/blocklab-sbm/blocklab/engine/network"
)

// valuesDefinition is all that is known of a kind of Values before it meets a
// network.
type valuesDefinition struct {
	name  Values
	data  Data
	flags []string
	// parameters are those of a block's weights: a typical weight, and then any spread.
	parameters []parameter
	// methods words the model of the weights for a paper.
	methods func(Spec) string
	// build checks that the weights suit, and sets the resolved hyperparameters. It
	// is nil if blocks get no factor for their weights.
	build func(resolved *Spec, given Spec, w weights) (valueFactor, error)
}

var valuesDefinitions = []*valuesDefinition{
	&geometricDefinition, &normalDefinition, &lognormalDefinition,
	{name: NoValues, data: Presence, methods: func(Spec) string { return "Edge weights were ignored." }},
	{name: CountValues, data: WholeValues, methods: func(Spec) string { return "A weight counted as so many parallel edges." }},
	&ranksDefinition,
}

// AllValues lists the distributions of weights.
func AllValues() []Values {
	names := make([]Values, len(valuesDefinitions))
	for i, d := range valuesDefinitions {
		names[i] = d.name
	}
	return names
}

// distributions lists the Values that give a block a factor for its weights. A family that takes
// one takes them all.
func distributions() []Values {
	return slices.DeleteFunc(AllValues(), func(name Values) bool { return defineValues(name).build == nil })
}

// Parameters names what a block has for its weights, as they end [Model.Parameters]. It is empty for
// NoValues and CountValues.
func (v Values) Parameters() (names []string) {
	if d := defineValues(v); d != nil {
		for _, p := range d.parameters {
			names = append(names, p.name)
		}
	}
	return names
}

// defineValues returns nil for a name that no kind of Values has.
func defineValues(name Values) *valuesDefinition {
	for _, d := range valuesDefinitions {
		if d.name == name {
			return d
		}
	}
	return nil
}

// valueFactor is a block's factor for the weights of its edges. The statistics
// of a block are its number of edges, and then the sums of its edges' terms.
type valueFactor interface {
	// terms returns, for each sum, what an edge of some weight adds. The sums are exact.
	terms() []func(weight float64) float64
	// constant is the part of the log factors that no partition changes.
	constant() float64
	// addLogFactor returns total plus the log factor of a block with edges.
	addLogFactor(total, edges float64, sums [2]float64) float64
	// natural draws a block's natural parameters. It adds that of the number of
	// edges to out[0], and sets those of the sums.
	natural(r *numeric.Rand, stats, out []float64)
	// estimate draws the parameters, or gives their posterior means if r is nil.
	estimate(r *numeric.Rand, stats, out []float64)
}

// buildValues resolves the Values of m.spec. Its factor is nil if there is none.
func (m *Model) buildValues(given Spec, w weights) (valueFactor, error) {
	if build := m.values.build; build != nil {
		return build(&m.spec, given, w)
	}
	return nil, nil
}

// ignoreEqualWeights drops a model of weights that are all equal. Each would
// favour one block, or take the weight for as many separate ties.
func (s Spec) ignoreEqualWeights(w weights) Spec {
	d := s.Describe()
	counted := d.Values == "" || d.Values == CountValues
	if w.allEqual() && w.net.Categories == nil && s.Family.Takes(NoValues) && (!counted || !w.allOne()) {
		s.Values = NoValues
	}
	return s
}

// noteUnusedWeights says why the model sees only which pairs have an edge.
func (m *Model) noteUnusedWeights(asked Spec, w weights) {
	switch {
	case !m.data.binary() || m.spec.Describe().Measure == Shares:
	case w.allOne():
		if asked.Describe().HasWeightParameters() || m.spec.Family == Gaussian {
			m.notes = append(m.notes, "the edges have no weights but 1, so the model sees only whether a pair has an edge")
		}
	case w.allEqual() && w.count > 1:
		m.notes = append(m.notes, fmt.Sprintf("every weight is %v, which says nothing about clusters, so the model sees only whether a pair has an edge", w.low))
	default:
		remedy := w.suited()
		if m.spec.Family == Communities {
			return // the weights were set aside by choice, and no other model answers its question
		}
		if values := defaultNestedValues(w); m.spec.Family == Nested && values != NoValues {
			remedy = Spec{Family: Nested, Values: values}
		}
		m.notes = append(m.notes, fmt.Sprintf("the %s model sees only whether a pair has an edge; %s would use the edges' values", m.spec.Family, remedy.asChoice("--model", "--values")))
	}
}

// valued is the Bernoulli family for which edges exist, times a factor for their weights.
type valued struct {
	*bernoulli
	values valueFactor
	terms  []func(weight float64) float64
	// last is the position of the last sum among a block's statistics.
	last int
	// ofWeights are the parameters that follow the density.
	ofWeights []parameter
}

// withValues adds the factor of m.spec's Values, if it has one, to a family.
func withValues(m *Model, edges *bernoulli, given Spec, w weights) (family, error) {
	values, err := m.buildValues(given, w)
	if values == nil || err != nil {
		return edges, err
	}
	m.factor, m.target.Constant = values, values.constant()
	return &valued{edges, values, values.terms(), len(values.terms()), m.values.parameters}, nil
}

func (f *valued) LogFactor(l block.Line) float64 {
	total := f.bernoulli.LogFactor(l)
	for b := range l.Pairs {
		if stats := l.Stats[b*l.Width:]; stats[0] != 0 {
			total = f.values.addLogFactor(total, stats[0], [2]float64{stats[1], stats[f.last]})
		}
	}
	return total
}

func (f *valued) width() int { return 1 + len(f.terms) }

func (f *valued) statistics(weight float64, out []float64) {
	out[0] = 1
	for at, term := range f.terms {
		out[1+at] = term(weight)
	}
}

func (f *valued) channels(w weights) []network.PairSet {
	sets := f.bernoulli.channels(w)
	for _, term := range f.terms {
		sets = append(sets, reweigh(w.edges(), term))
	}
	return sets
}

func (f *valued) LogValues(layer int32, stats []float64) (logFactor, count float64) {
	logFactor, count = f.bernoulli.LogValues(layer, stats)
	if count != 0 {
		logFactor = f.values.addLogFactor(logFactor, count, [2]float64{stats[1], stats[f.last]})
	}
	return logFactor, count
}

func (f *valued) Natural(r *numeric.Rand, l block.Line, perPair, perStat []float64) {
	f.bernoulli.Natural(r, l, perPair, perStat)
	for b := range l.Pairs {
		f.values.natural(r, l.Stats[b*l.Width:], perStat[b*l.Width:])
	}
}

func (f *valued) parameters() []parameter {
	return slices.Concat(f.bernoulli.parameters(), f.ofWeights)
}

func (f *valued) estimate(r *numeric.Rand, pairs float64, stats, out []float64) {
	f.bernoulli.estimate(r, pairs, stats, out)
	f.values.estimate(r, stats, out[1:])
}
