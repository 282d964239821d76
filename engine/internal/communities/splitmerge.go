package communities

import (
	"math"
	"slices"

	"github.com/blocklab-sbm/blocklab/engine/internal/numeric"
)

// The moves here are Metropolis–Hastings steps on whole clusters. A split picks one of the
// t clusters and divides it; a merge picks a pair, and is the reverse. With q the chance
// that a bisection proposes the two halves, a split is accepted with the chance
//
//	posterior after / posterior before · chance to pick the pair / (q · 1/t)
//
// A reallocation picks a pair and divides their union afresh. It is the only one of the
// three that is left when the number of clusters is fixed.

// moveClusters tries so many moves of whole clusters.
func (m *sampler) moveClusters(tries int) {
	if tries == 0 {
		return
	}
	m.members.list(m.state)
	fixed := m.state.fewest == m.state.most
	for range tries {
		how := grown
		if m.random.Float64() < sequentialShare {
			how = sequential
		}
		switch choice := m.random.Float64(); {
		case choice < reallocateShare || fixed && choice < 0.5:
			m.counts[reallocateMove].record(m.reallocate(how))
		case fixed: // a reallocation costs as much as two of the others
		case choice < (1+reallocateShare)/2:
			m.counts[splitMove].record(m.split(how))
		default:
			m.counts[mergeMove].record(m.merge(how))
		}
	}
}

func (m *sampler) pickCluster() int32 { return m.members.live[m.random.IntN(len(m.members.live))] }

// pickPair lifts a random cluster, and picks a partner for it: by the weight between them
// or, with the chance strangerShare, any other.
func (m *sampler) pickPair() tie {
	l := &m.lifted
	m.state.liftSet(l, m.members.of[m.pickCluster()])
	if len(l.ties) == 0 || m.random.Float64() < strangerShare {
		for {
			if partner := m.pickCluster(); partner != l.from {
				return l.tieTo(partner)
			}
		}
	}
	left := m.random.Float64() * l.outside()
	for _, t := range l.ties {
		if left -= t.weight; left < 0 {
			return t
		}
	}
	return l.ties[0] // by rounding
}

// outside is the weight of the ties that leave a set.
func (a totals) outside() float64 { return a.strength - 2*a.inside }

// logPairChance is the log of the chance that pickPair takes two of so many clusters, in
// either order.
func logPairChance(a, b totals, between float64, clusters int) float64 {
	chance, stranger := 0.0, 1/float64(clusters-1)
	for _, outside := range [2]float64{a.outside(), b.outside()} {
		if outside == 0 {
			chance += stranger
		} else {
			chance += strangerShare*stranger + (1-strangerShare)*between/outside
		}
	}
	return numeric.Log(chance / float64(clusters))
}

func (m *sampler) split(how proposal) bool {
	s, l, b := m.state, &m.lifted, &m.halves
	label := m.pickCluster()
	if s.count >= s.most || s.clusters[label].size < 2 {
		return false
	}
	b.open(s, &m.members, label, label)
	b.launch(how, m.random)
	logQ := b.draw(how, m.random)
	if math.IsInf(logQ, -1) {
		return false
	}
	s.liftSet(l, b.smallerHalf())
	logPair := logPairChance(l.totals, s.clusters[label].without(l.totals, l.home), l.home, s.count+1)
	if m.random.LogUniform() >= s.scoreApart(l)-s.scoreHome(l)+logPair+numeric.Log(float64(s.count))-logQ {
		return false
	}
	m.members.update(s, b.nodes, label, s.put(l, tie{label: newCluster}))
	return true
}

func (m *sampler) merge(how proposal) bool {
	s, l, b := m.state, &m.lifted, &m.halves
	if s.count <= s.fewest {
		return false
	}
	partner := m.pickPair()
	logPair := logPairChance(l.totals, s.clusters[partner.label].totals, partner.weight, s.count)
	// As q is at most 1, most merges can be refused before it is worked out.
	needed := m.random.LogUniform() - (s.scoreJoining(l, partner) - s.scoreHome(l) - logPair - numeric.Log(float64(s.count-1)))
	if needed >= 0 {
		return false
	}
	b.open(s, &m.members, l.from, partner.label)
	b.launch(how, m.random)
	if needed >= b.logChanceOfPresent(how) {
		return false
	}
	// The larger cluster keeps its label, so that the stored states change less.
	if l.size > s.clusters[partner.label].size {
		kept := l.from
		s.liftSet(l, m.members.of[partner.label])
		partner.label = kept
	}
	m.members.update(s, b.nodes, l.from, s.put(l, partner))
	return true
}

func (m *sampler) reallocate(how proposal) bool {
	s, b := m.state, &m.halves
	if s.count < 2 {
		return false
	}
	partner := m.pickPair()
	pair := [2]int32{m.lifted.from, partner.label}
	logRatio := -logPairChance(s.clusters[pair[0]].totals, s.clusters[pair[1]].totals, partner.weight, s.count)
	inside := s.clusters[pair[0]].inside + s.clusters[pair[1]].inside + partner.weight

	// Step 1: from one launch, find the chance of the present halves, and draw new ones.
	b.open(s, &m.members, pair[0], pair[1])
	b.launch(how, m.random)
	logBack := b.logChanceOfPresent(how)
	logQ := b.draw(how, m.random)
	if math.IsInf(logQ, -1) || slices.Equal(b.side, b.present) {
		return false
	}

	// Step 2: make the change, which scores it. A cluster that loses all its nodes must
	// take in its new ones first.
	leaving := b.leavers(s.labels, pair)
	if len(leaving[0]) == s.clusters[pair[0]].size {
		pair, leaving = [2]int32{pair[1], pair[0]}, [2][]int32{leaving[1], leaving[0]}
	}
	logRatio += m.transfer(leaving[0], pair[1]) + m.transfer(leaving[1], pair[0])
	first, second := s.clusters[pair[0]].totals, s.clusters[pair[1]].totals
	logRatio += logPairChance(first, second, inside-first.inside-second.inside, s.count) + logBack - logQ

	// Step 3: keep it or undo it.
	if m.random.LogUniform() >= logRatio {
		m.transfer(leaving[1], pair[1])
		m.transfer(leaving[0], pair[0])
		return false
	}
	m.members.update(s, b.nodes, pair[0], pair[1])
	return true
}

// transfer moves some nodes of one cluster to another, and returns the gain in log joint.
func (m *sampler) transfer(nodes []int32, label int32) float64 {
	if len(nodes) == 0 {
		return 0
	}
	s, l := m.state, &m.lifted
	s.liftSet(l, nodes)
	to := l.tieTo(label)
	gain := s.scoreJoining(l, to) - s.scoreHome(l)
	s.put(l, to)
	return gain
}
