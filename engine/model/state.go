package model

import "iter"

// State is one draw of one chain.
type State struct {
	// Chain is numbered from 1.
	Chain int
	// Sweep counts the chain's sweeps after warm-up, from 1.
	Sweep int64
	// Labels gives each node's cluster. A label lies in [0, nodes) and means
	// nothing beyond which nodes share it; there may be gaps. In a bipartite
	// network no row shares a label with a column, except under Communities.
	Labels []int32
	// Changed lists, in increasing order, the nodes whose label differs from
	// that in the state yielded before. It is unset where Fresh is true.
	Changed []int32
	// Fresh marks the first state yielded of each chain.
	Fresh bool
	// NonEmpty counts the distinct labels.
	NonEmpty int
	// K counts the empty clusters too, on both sides of a bipartite network.
	// Only the classic sampler has one; the fast sampler leaves it 0.
	K int
	// LogJoint is log P(network, partition), or under Nested log P(network,
	// hierarchy, concentrations). Under Communities it is that of Model.LogJoint.
	// Equal states have equal values to the last bit, however they are labelled.
	LogJoint float64

	// Parents and Concentrations are those of a Hierarchy, whose lowest level
	// the fields above describe. Only Nested sets them.
	Parents        [][]int32
	Concentrations Concentrations
}

// Hierarchy returns the state's hierarchy, which shares its slices.
func (s *State) Hierarchy() Hierarchy {
	return Hierarchy{Labels: s.Labels, Parents: s.Parents, Concentrations: s.Concentrations}
}

// States yields the states of a run, chain by chain and in order of sweep. It
// can be ranged over many times, at once too, and yields the same states each
// time. A yielded state is valid until the next and must not be changed. An
// error ends the sequence.
type States = iter.Seq2[*State, error]

// MoveCount says how often a chain tried one kind of move after warm-up.
type MoveCount struct {
	Name     string `json:"name"`
	Proposed int64  `json:"proposed"`
	Accepted int64  `json:"accepted"`
}
