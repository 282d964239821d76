package model

import (
	"cmp"
	"math"

	"github.com/blocklab-sbm/blocklab/engine/internal/nested"
	"github.com/blocklab-sbm/blocklab/engine/option"
)

// maxK bounds the sums over K.
const maxK = 100_000

// validate checks what can be checked without the network.
func (s Spec) validate() error {
	if s.Family != "" && define(s.Family) == nil {
		return option.Errorf("unknown {Spec.Family} %q; choose one of %q", s.Family, AllFamilies())
	}
	if s.Values != "" && defineValues(s.Values) == nil {
		return option.Errorf("unknown {Spec.Values} %q; choose one of %q", s.Values, AllValues())
	}
	if s.Dynamic && s.Family != Communities {
		return option.Errorf("{Spec.Dynamic} lets nodes change their community, and no other model has it; add {Spec.Family} communities")
	}
	counts := []Hyperparameter{
		{Flag: "k", Value: new(float64(s.K)), low: 1, high: maxK},
		{Flag: "max-k", Value: new(float64(s.MaxK)), low: 1, high: maxK},
		{Flag: "levels", Value: new(float64(s.Levels)), low: 1, high: nested.MaxLevels},
	}
	for _, h := range append(counts, s.Hyperparameters()...) {
		if x := *h.Value; x != 0 && (math.IsNaN(x) || x < h.low || x > h.high) {
			return option.Errorf("%s is %v; give a number from %v to %v", h.field(), x, h.low, h.high)
		}
	}
	if s.Mean != nil && (math.IsNaN(*s.Mean) || math.Abs(*s.Mean) > 1e100) {
		return option.Errorf("{Spec.Mean} is %v; give a number from -1e100 to 1e100", *s.Mean)
	}
	return s.validatePrior()
}

func (s Spec) validatePrior() error {
	switch s.KPrior {
	case "", PoissonK, GeometricK:
	case UniformK:
		if s.MaxK == 0 && s.K == 0 {
			return option.Errorf("{Spec.KPrior} uniform has no upper end; add {Spec.MaxK}")
		}
	default:
		return option.Errorf("unknown {Spec.KPrior} %q; choose poisson, geometric or uniform", s.KPrior)
	}
	if s.MaxK > 0 && s.K > s.MaxK {
		return option.Errorf("{Spec.K} %d is above {Spec.MaxK} %d; give one of them", s.K, s.MaxK)
	}
	return nil
}

// partitionPart returns the family and the resolved prior over partitions. The
// family adds its own hyperparameters.
func (s Spec) partitionPart() Spec {
	part := Spec{Family: s.Family, Values: s.Values, KPrior: cmp.Or(s.KPrior, PoissonK), K: s.K, MaxK: s.MaxK, Alpha: cmp.Or(s.Alpha, 1)}
	if part.KPrior == PoissonK {
		part.KRate = cmp.Or(s.KRate, 1)
	}
	return part
}
