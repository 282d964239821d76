package query

import (
	"errors"
	"fmt"

	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/engine/network"
)

// ErrNoLevel is returned for a level that the model does not have.
var ErrNoLevel = errors.New("no such level")

// Levels returns the most levels that a state may have: 1 under a flat model, and
// for groups.
func (p Posterior) Levels() int {
	if p.grouped != nil {
		return 1
	}
	return max(p.Model.Spec().Levels, 1)
}

// AtLevel returns the posterior of one level of the hierarchy, 0 being the
// lowest. The level applies to K, Partition, Membership, Blocks, Draws,
// PredictAttribute and the queries of co-clustering. A state with fewer levels has one cluster a side there.
func (p Posterior) AtLevel(level int) (Posterior, error) {
	if level < 0 || level >= p.Levels() {
		return p, fmt.Errorf("%w: the model has %d", ErrNoLevel, p.Levels())
	}
	p.level = level
	return p, nil
}

// LevelStates yields the States with the Labels of the posterior's level, and
// above the lowest without their Parents. Of groups it yields every stored state,
// where States may be a sample.
func (p Posterior) LevelStates() model.States {
	return func(yield func(*model.State, error) bool) {
		lifter := p.lifter()
		for s, err := range p.stored().States {
			if err == nil && p.grouped != nil {
				s = lifter.group(s)
			} else if err == nil {
				s = lifter.lift(s)
			}
			if !yield(s, err) {
				return
			}
		}
	}
}

// Counted is LevelStates for a caller who needs no Labels, and so spares the merging
// of every state into groups.
func (p Posterior) Counted() model.States {
	if p.grouped == nil {
		return p.LevelStates()
	}
	return func(yield func(*model.State, error) bool) {
		lifter := p.lifter()
		for s, err := range p.stored().States {
			if err == nil {
				s = lifter.relabel(s, nil, p.grouped.counts(lifter.sides.count(s)))
			}
			if !yield(s, err) {
				return
			}
		}
	}
}

// fromLevel returns the part of a hierarchy from the posterior's level upwards.
func (p Posterior) fromLevel(h model.Hierarchy) model.Hierarchy {
	if p.level > 0 {
		h.Labels, h.Parents = p.Model.LabelsAt(h, p.level), h.Parents[min(p.level, len(h.Parents)):]
	}
	return h
}

func (p Posterior) hierarchical() bool { return p.Model.Description().Hierarchical }

func (p Posterior) communities() bool { return p.Model.Description().Engine == model.CommunitiesEngine }

// holdsEveryBlock reports whether the blocks are few enough to list, edges or none.
func (p Posterior) holdsEveryBlock() bool { return p.Model.Description().Engine == model.FlatEngine }

// blockNetwork is the network as its blocks are counted. Where a cluster may hold both
// rows and columns, they are those of any undirected network.
func (p Posterior) blockNetwork() *network.Network {
	net := *p.Model.Network()
	net.Rows = p.Model.RowsApart()
	return &net
}

// lifter turns states into flat ones of a single level.
type lifter struct {
	Posterior
	state model.State
	sides *sideCounter
}

func (p Posterior) lifter() *lifter {
	return &lifter{Posterior: p, sides: newSideCounter(p.Model.RowsApart())}
}

// lift must see every state, in order. Its result is valid until the next.
func (l *lifter) lift(s *model.State) *model.State {
	if l.level == 0 {
		return s
	}
	l.sides.count(s)
	return l.relabel(s, l.Model.LabelsAt(s.Hierarchy(), l.level), l.sides.above(s, l.level))
}

// group is lift for the groups of a stored state.
func (l *lifter) group(s *model.State) *model.State {
	return l.relabel(s, l.grouped.labelsOf(s.Labels), l.grouped.counts(l.sides.count(s)))
}

// relabel returns a state with other labels, which make so many clusters on each side.
func (l *lifter) relabel(s *model.State, labels []int32, counts [2]int) *model.State {
	last, changed := l.state.Labels, l.state.Changed[:0]
	for node := 0; !s.Fresh && node < len(labels); node++ {
		if labels[node] != last[node] {
			changed = append(changed, int32(node))
		}
	}
	l.state = *s
	l.state.Labels, l.state.Changed, l.state.Parents, l.state.NonEmpty = labels, changed, nil, counts[0]+counts[1]
	if l.grouped != nil {
		l.state.K = 0
	}
	return &l.state
}
