package query

import (
	"errors"
	"fmt"

	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/engine/network"
)

// ErrNoLevel is returned for a level that the model does not have.
var ErrNoLevel = errors.New("no such level")

// Levels returns the most levels that a state may have, 1 under a flat model.
func (p Posterior) Levels() int { return max(p.Model.Spec().Levels, 1) }

// AtLevel returns the posterior of one level of the hierarchy, 0 being the
// lowest. The level applies to K, Partition, Membership, Blocks, Draws and the
// queries of co-clustering. A state with fewer levels has one cluster a side there.
func (p Posterior) AtLevel(level int) (Posterior, error) {
	if level < 0 || level >= p.Levels() {
		return p, fmt.Errorf("%w: the model has %d", ErrNoLevel, p.Levels())
	}
	p.level = level
	return p, nil
}

// LevelStates yields the States with the Labels of the posterior's level, and
// above the lowest without their Parents.
func (p Posterior) LevelStates() model.States {
	return func(yield func(*model.State, error) bool) {
		lifter := p.lifter()
		for s, err := range p.States {
			if err == nil {
				s = lifter.lift(s)
			}
			if !yield(s, err) {
				return
			}
		}
	}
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
	last, changed := l.state.Labels, l.state.Changed[:0]
	labels := l.Model.LabelsAt(s.Hierarchy(), l.level)
	for node := 0; !s.Fresh && node < len(labels); node++ {
		if labels[node] != last[node] {
			changed = append(changed, int32(node))
		}
	}
	counts := l.sides.countAt(s, l.level)
	l.state = *s
	l.state.Labels, l.state.Changed, l.state.Parents, l.state.NonEmpty = labels, changed, nil, counts[0]+counts[1]
	return &l.state
}
