package model

import (
	"slices"

	"github.com/blocklab-sbm/blocklab/engine/internal/block"
	"github.com/blocklab-sbm/blocklab/engine/internal/numeric"
	"github.com/blocklab-sbm/blocklab/engine/network"
)

// family is what the sampler needs of a block family, and what queries add.
// The methods here concern one block.
type family interface {
	block.Family
	// Factor is LogFactor in the two parts that layers need.
	block.Factor
	// width counts the statistics of a block, and statistics sets those that one
	// edge adds; the others are 0 already.
	width() int
	statistics(weight float64, out []float64)
	// channels is statistics for all the edges of a network without layers.
	channels(w weights) []network.PairSet
	parameters() []parameter
	// estimate draws the parameters, or gives their posterior means if r is nil.
	estimate(r *numeric.Rand, pairs float64, stats, out []float64)
	// edgeProbability is the chance that one more pair holds an edge. The
	// propensity is the product of its nodes' θ, and 1 without degree correction.
	edgeProbability(pairs float64, stats []float64, propensity float64) float64
}

// parameter is one of a block's, with a caption for a table of its values.
type parameter struct{ name, caption string }

// A builder checks that its family suits the network, copies its resolved
// hyperparameters from given to m.spec, and adds its constant to m.target.
type builder func(m *Model, given Spec, w weights) (family, error)

// definition is all that is known of a Family before it meets a network. Each
// stands in its family's own file.
type definition struct {
	name Family
	// title is the name in running text.
	title                         string
	measure                       Measure
	degreeCorrected, hierarchical bool
	engine                        Engine
	// own is the family's treatment of weights where Spec.Values is empty, and
	// others lists what Spec.Values may choose instead.
	own    Values
	others []Values
	// flags names its priors, without those of its Values.
	flags []string
	// methods words the model of the edges for a paper.
	methods func(Spec) string
	// caveat, if set, is to be read beside a comparison of evidences.
	caveat func(*network.Network) string
	// build is nil unless the engine is FlatEngine.
	build builder
}

var definitions = []*definition{
	&bernoulliDefinition, &poissonDefinition, &degreeCorrectedDefinition, &categoricalDefinition, &gaussianDefinition, &nestedDefinition,
	&communitiesDefinition,
}

// AllFamilies lists every family.
func AllFamilies() []Family {
	names := make([]Family, len(definitions))
	for i, d := range definitions {
		names[i] = d.name
	}
	return names
}

// Families lists the families of FlatEngine: all but Nested and Communities.
func Families() []Family {
	return slices.DeleteFunc(AllFamilies(), func(name Family) bool { return define(name).engine != FlatEngine })
}

// define returns nil for a name that no family has.
func define(name Family) *definition {
	for _, d := range definitions {
		if d.name == name {
			return d
		}
	}
	return nil
}
