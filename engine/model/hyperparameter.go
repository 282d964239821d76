package model

import (
	"strings"

	"github.com/blocklab-sbm/blocklab/engine/option"
)

// Hyperparameter is a positive number among the priors of a Spec.
type Hyperparameter struct {
	// Flag is its name on the command line, and Usage that flag's help.
	Flag, Usage string
	// Value points into the Spec, where zero stands for the default.
	Value *float64
	// Default is 0 where it depends on the data, or the value is learnt.
	Default float64
	// Outside this range float64 no longer holds the log joint's digits.
	low, high float64
}

// field names it in an error. Each field is named as its flag is.
func (h Hyperparameter) field() option.Phrase {
	name := ""
	for word := range strings.SplitSeq(h.Flag, "-") {
		name += strings.ToUpper(word[:1]) + word[1:]
	}
	return option.Phrase("{Spec." + name + "}")
}

// Hyperparameters lists those of every family. Description.Flags says which apply.
func (s *Spec) Hyperparameters() []Hyperparameter {
	return []Hyperparameter{
		{"k-rate", "rate `X` of the poisson prior on K (default: 1)", &s.KRate, 1, 1e-9, maxK / 10},
		{"alpha", "Dirichlet prior `X` of the cluster weights (default: 1)", &s.Alpha, 1, 1e-6, 1e6},
		{"beta1", "Beta prior of a block's density: `X` edges (default: 1)", &s.Beta1, 1, 1e-6, 1e9},
		{"beta2", "Beta prior of a block's density: `X` non-edges (default: 1)", &s.Beta2, 1, 1e-6, 1e9},
		{"shape", "shape `X` of the Gamma prior of a block's rate (default: 1)", &s.Shape, 1, 1e-6, 1e6},
		{"scale", "scale `X` of that prior (default: the mean count per pair over the shape)", &s.Scale, 0, 1e-30, 1e18},
		{"concentration", "Dirichlet prior `X` of a block's categories (default: 1)", &s.Concentration, 1, 1e-6, 1e9},
		{"kappa", "the prior mean of a block's weights counts as `X` edges (default: 1)", &s.Kappa, 1, 1e-9, 1e9},
		{"variance-shape", "shape `X` of the prior of their variance (default: 1)", &s.VarianceShape, 1, 1e-6, 1e6},
		{"variance-scale", "scale `X` of that prior (default: the variance of all weights)", &s.VarianceScale, 0, 1e-200, 1e200},
		{"excess", "geometric weights are expected to exceed 1 by about `X` (default: as all weights do)", &s.Excess, 0, 1e-12, 1e16},
		{"between", "nested: fix the concentration of blocks between groups at `X` (default: learnt)", &s.Between, 0, 1e-6, 1e6},
		{"within", "nested: fix the concentration of a group's own block at `X` (default: learnt)", &s.Within, 0, 1e-6, 1e6},
		{"degree-shape", "nested: fix the concentration of a cluster's degrees at `X` (default: learnt)", &s.DegreeShape, 0, 1e-6, 1e6},
		{"mixing", "communities: fix the share of a node's ties that go anywhere at `X` (default: learnt)", &s.Mixing, 0, 1e-6, 1},
	}
}

// flatFlags returns a family's own flags after those of the prior over flat partitions.
func flatFlags(own ...string) []string {
	return append([]string{"k", "max-k", "k-prior", "k-rate", "alpha"}, own...)
}
