package model

import (
	"github.com/blocklab-sbm/blocklab/engine/network"
	"github.com/blocklab-sbm/blocklab/engine/option"
)

// For returns the Spec with its Family and Values as a new run on the network
// takes them. Beyond what New fills in, weights that are all equal are ignored
// under every family; New keeps to them under Poisson, DegreeCorrected and
// Gaussian, as stored runs need.
func (s Spec) For(net *network.Network) Spec {
	w := describeWeights(net)
	if s.Family == "" {
		s.Family = defaultFamily(s.Values, w)
	}
	if s.Values == "" && s.Family != Bernoulli && s.Family != Nested {
		s = s.ignoreEqualWeights(w)
	}
	return s
}

func defaultFamily(values Values, w weights) Family {
	switch {
	case values == CountValues:
		return Nested
	case values == "" && w.net.Weighted && !w.allOne() && w.areCounts():
		return Poisson
	}
	return Bernoulli
}

// resolveKind settles the Family and the Values. Values that are the family's
// own are left empty, so that one model has one Spec; under Nested, empty ones
// would follow the data again.
func (s Spec) resolveKind(w weights) (Spec, error) {
	if s.Family == "" {
		s.Family = defaultFamily(s.Values, w)
	}
	if s.Values == "" && s.Family == Nested {
		s.Values = defaultNestedValues(w)
	}
	if s.Values == "" {
		return s, nil
	}
	if !s.Family.Takes(s.Values) {
		owners := "bernoulli or nested"
		if !Bernoulli.Takes(s.Values) {
			owners = "nested"
		}
		return s, option.Errorf("{Spec.Values} %s does not go with {Spec.Family} %s; leave it out, or use {Spec.Family} %s", s.Values, s.Family, owners)
	}
	s = s.ignoreEqualWeights(w)
	if s.Values == define(s.Family).own && s.Family != Nested {
		s.Values = ""
	}
	return s, nil
}

func defaultNestedValues(w weights) Values {
	switch {
	case w.net.Categories != nil || w.allEqual():
		return NoValues
	case w.areCounts():
		return GeometricValues
	case w.shape().pile.share > 0:
		return RankValues
	}
	return NormalValues
}

// Counterpart returns a Spec of a family that sees the network as the model
// does, so that their evidences compare, if there is one. It keeps the model's
// prior over partitions where the family has it.
func (m *Model) Counterpart(family Family) (Spec, bool) {
	own := m.spec
	spec := Spec{Family: family, Attributes: own.Attributes}
	if spec.Describe().Engine == FlatEngine {
		spec.K, spec.MaxK, spec.KPrior, spec.KRate, spec.Alpha = own.K, own.MaxK, own.KPrior, own.KRate, own.Alpha
	}
	for _, spec.Values = range []Values{"", m.Description().Values, NoValues, GeometricValues, NormalValues} {
		if other, err := New(m.net, spec.For(m.net)); err == nil && other.data == m.data {
			return spec, true
		}
	}
	return Spec{}, false
}
