package communities

import (
	"math"

	"github.com/blocklab-sbm/blocklab/engine/internal/numeric"
)

// Mover applies one kind of move to a partition, at a mixing drawn for it.
type Mover struct {
	target  *Target
	sampler sampler
	dynamic dynamicSampler
	profile Profile
}

func NewMover(t *Target, seed uint64) *Mover {
	return &Mover{target: t, sampler: sampler{random: new(numeric.NewRand(seed, 0))}}
}

// Apply returns the labels after a move.
func (m *Mover) Apply(move func(*sampler), labels []int32) []int32 {
	s := NewState(m.target, labels)
	m.profile.Of(s)
	s.setMixing(m.profile.Draw(m.sampler.random))
	m.sampler.state = s
	move(&m.sampler)
	return s.labels
}

func repeated(how proposal, moves ...func(*sampler, proposal) bool) func(*sampler) {
	return func(m *sampler) {
		m.members.list(m.state)
		for range 6 {
			moves[m.random.IntN(len(moves))](m, how)
		}
	}
}

// LoneMoves has each move that must leave the posterior invariant by itself.
var LoneMoves = map[string]func(*sampler){
	"nodes":                  func(m *sampler) { m.sweepNodes(1) },
	"pieces":                 func(m *sampler) { m.sweepPieces(); m.sweepPieces(); m.sweepPieces() },
	"grown split-merge":      repeated(grown, (*sampler).split, (*sampler).merge),
	"sequential split-merge": repeated(sequential, (*sampler).split, (*sampler).merge),
	"grown reallocate":       repeated(grown, (*sampler).reallocate),
	"sequential reallocate":  repeated(sequential, (*sampler).reallocate),
}

// SweepsAhead makes so many sweeps of the nodes in batches, on three threads.
func SweepsAhead(sweeps, batch int) func(*sampler) {
	return func(m *sampler) {
		for range sweeps {
			m.sweepAhead(3, batch)
		}
	}
}

// Sweeps makes so many sweeps of the nodes on one thread.
func Sweeps(sweeps int) func(*sampler) {
	return func(m *sampler) {
		for range sweeps {
			m.sweepNodes(1)
		}
	}
}

// OddsToStay returns, for each node of a partition, the bound on which gibbs leaves it in
// place, and its true log odds to stay beside the worst auxiliary cluster.
func OddsToStay(t *Target, labels []int32, mixing float64) (bounds, odds []float64) {
	m := sampler{state: NewState(t, labels)}
	s, l := m.state, &m.lifted
	s.setMixing(mixing)
	for node := range int32(t.nodes) {
		s.liftItem(l, node)
		near, far := s.scoreApart(l), math.Inf(-1)
		for label, c := range s.clusters {
			if to := l.tieTo(int32(label)); to.weight > 0 {
				near = numeric.LogAdd(near, s.scoreJoining(l, to))
			} else if c.size > 0 && to.label != l.from {
				far = max(far, s.scoreJoining(l, to)-m.logChanceOf(c.size))
			}
		}
		bounds, odds = append(bounds, s.logOddsToStay(l)), append(odds, s.scoreHome(l)-numeric.LogAdd(near, far))
	}
	return bounds, odds
}

// ApplyDynamic is Apply for a Target of visits.
func (m *Mover) ApplyDynamic(move func(*dynamicSampler), labels []int32) []int32 {
	s := newDynamicState(m.target, labels)
	m.profile.Of(s)
	s.setMixing(m.profile.Draw(m.sampler.random))
	m.dynamic.state, m.dynamic.random = s, m.sampler.random
	move(&m.dynamic)
	return s.labels
}

func times(count int, move func(*dynamicSampler)) func(*dynamicSampler) {
	return func(m *dynamicSampler) {
		for range count {
			move(m)
		}
	}
}

// LoneDynamicMoves is LoneMoves for visits.
var LoneDynamicMoves = map[string]func(*dynamicSampler){
	"single visits":   func(m *dynamicSampler) { m.sweepStretches(1) },
	"short stretches": func(m *dynamicSampler) { m.sweepStretches(2) },
	"whole nodes":     func(m *dynamicSampler) { m.sweepStretches(longestStretch) },
	"split-merge":     times(10, (*dynamicSampler).splitOrMerge),
	"exchange":        times(60, (*dynamicSampler).exchange),
}
