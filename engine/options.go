package engine

import (
	"slices"
	"strings"

	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/engine/option"
)

// Sampler names a set of moves and its warm-up.
type Sampler string

// The samplers. The zero value means Fast.
const (
	Fast    Sampler = "fast"
	Classic Sampler = "classic"
)

// Options are the settings that all the chains of a run share.
type Options struct {
	Sampler Sampler
	// Moves limits Classic to some of "mk", "gs", "m3" and "ae", in any order
	// and letter case. Nil means all.
	Moves []string
	Seed  uint64
	// Init is a partition to start from, in place of a search or of random
	// clusters. The nested model searches for the levels above it, unless
	// InitParents gives them, as in a model.Hierarchy. Under a dynamic model it has a label
	// for each node, which all its visits start with.
	Init        []int32
	InitParents [][]int32
}

// Validate says why chains cannot run with these options. Its errors are the
// user's to mend, and name the field concerned.
func (o Options) Validate(m *model.Model) error {
	if v := m.Visits(); v != nil && o.Init != nil && len(o.Init) != v.Source.Nodes {
		return option.Errorf("{Options.Init} has %d nodes and the network %d; give every node one cluster", len(o.Init), v.Source.Nodes)
	}
	if o.Init != nil {
		if err := m.CheckHierarchy(model.Hierarchy{Labels: o.start(m), Parents: o.InitParents}); err != nil {
			return option.Errorf("{Options.Init}: %w", err)
		}
	}
	if m.Description().Engine != model.FlatEngine && (o.Sampler == Classic || len(o.Moves) > 0) {
		return option.Errorf("{Spec.Family} %s has a sampler of its own; leave out {Options.Sampler} and {Options.Moves}, or use {Spec.Family} degree-corrected",
			m.Spec().Family)
	}
	switch o.Sampler {
	case Classic:
		return o.validateMoves(m.Spec().K > 0 || m.Spec().MaxK == 1)
	case Fast, "":
		if len(o.Moves) > 0 {
			return option.Errorf("{Options.Moves} chooses among the moves of the classic sampler; add {Options.Sampler} classic")
		}
		return nil
	}
	return option.Errorf("unknown {Options.Sampler} %q; choose fast or classic", o.Sampler)
}

// start returns Init as the model's states have their labels.
func (o Options) start(m *model.Model) []int32 {
	v := m.Visits()
	if v == nil || o.Init == nil {
		return o.Init
	}
	labels, numbers := make([]int32, len(v.Node)), map[int32]int32{}
	for visit, node := range v.Node {
		if _, known := numbers[o.Init[node]]; !known {
			numbers[o.Init[node]] = int32(len(numbers))
		}
		labels[visit] = numbers[o.Init[node]]
	}
	return labels
}

// validateMoves refuses moves that cannot reach every state, since their
// answer would look like the posterior and not be it.
func (o Options) validateMoves(fixedK bool) error {
	for _, name := range o.Moves {
		if !slices.Contains(classicMoves[:], strings.ToLower(name)) {
			return option.Errorf("unknown move %q in {Options.Moves}; choose among mk, gs, m3 and ae", name)
		}
	}
	movesNodes := o.uses(moveGS) || o.uses(moveM3) || o.uses(moveAE) && !fixedK
	switch {
	case !movesNodes:
		return option.Errorf("none of these {Options.Moves} can move a node to another cluster; add gs or m3")
	case !fixedK && !o.uses(moveMK) && !o.uses(moveAE):
		return option.Errorf("none of these {Options.Moves} can change K; add mk or ae, or fix K with {Spec.K}")
	}
	return nil
}

func (o Options) uses(move int) bool {
	return len(o.Moves) == 0 || slices.ContainsFunc(o.Moves, func(name string) bool { return strings.EqualFold(name, classicMoves[move]) })
}
