package communities

import (
	"slices"

	"github.com/blocklab-sbm/blocklab/engine/internal/numeric"
)

// dynamicSampler makes the exact moves on a dynamicState.
type dynamicSampler struct {
	state  *dynamicState
	random *numeric.Rand
	counts [len(dynamicMoveNames)]MoveCount

	// The rest is scratch space. A move concerns some visits, in increasing order, and
	// present has the labels that they had.
	visits, present, proposed []int32
	path                      path
	diffusion                 diffusion
}

// The kinds of move on visits.
const (
	stretchMove = iota
	dynamicSplitMove
	dynamicMergeMove
	exchangeMove
)

// dynamicMoveNames names them.
var dynamicMoveNames = [...]string{"stretch", "split", "merge", "exchange"}

// sweepStretches resamples every visit. It cuts each node's visits into stretches of at most
// some length, at a random offset.
func (m *dynamicSampler) sweepStretches(length int32) {
	start := m.state.target.visits.Start
	for node := range len(start) - 1 {
		first, end := start[node], start[node+1]
		cut := end
		if end-first > length {
			cut = first + 1 + int32(m.random.IntN(int(length)))
		}
		for ; first < end; first, cut = cut, min(cut+length, end) {
			m.counts[stretchMove].record(m.resampleStretch(first, cut))
		}
	}
}

// resampleStretch proposes new labels for a stretch of a node's visits, and reports whether
// it took them. As in gibbs, the options are the near clusters, a new one, and one auxiliary
// cluster u that stands for all the others. A stretch that has two new or two far labels
// could not return to them, and is left for shorter stretches to move.
func (m *dynamicSampler) resampleStretch(first, end int32) bool {
	s, p := m.state, &m.path
	present := s.labels[first:end]

	// Step 1: offer the clusters that the stretch touches, by a tie or in time.
	p.open(s, first, end)
	g := s.target.graph
	for _, other := range g.To[g.Start[first]:g.Start[end]] {
		p.offer(s.labels[other], 1)
	}
	if s.target.visits.Follows(first) {
		p.offer(s.labels[first-1], 1)
	}
	if s.target.visits.Follows(end) {
		p.offer(s.labels[end], 1)
	}

	// Step 2: offer a new cluster, and u with its weight divided by q(u).
	own, far, possible := m.ownAndFar(present)
	if !possible {
		return false
	}
	clusters := s.count - oneIf(own != newCluster)
	if clusters < s.target.most {
		if own == newCluster {
			own = s.unusedLabel()
		}
		p.offer(own, birthFactor(max(p.spellsElsewhere(), clusters)+1, clusters))
	}
	if far == newCluster {
		visit := int32(m.random.IntN(len(s.labels) - len(present)))
		if visit >= first {
			visit += end - first
		}
		far = s.labels[visit]
	}
	chanceOfFar := float64(s.clusters[far].visits-occurrences(present, far)) / float64(len(s.labels)-len(present))
	if !p.offer(far, 1/chanceOfFar) {
		chanceOfFar = 1 // it is near, and so drops out
	}

	// Step 3: draw the labels. Most often they are the present ones.
	p.weigh(clusters)
	p.filter(nil)
	m.proposed = zeroed(m.proposed, len(present))
	logRatio := -p.sample(m.random, m.proposed)
	if slices.Equal(m.proposed, present) {
		return false
	}

	// Step 4: make the change, which scores it, and keep it or undo it.
	logRatio += p.sample(nil, present) - s.logCountPrior()
	logRatio += float64(oneIf(slices.Contains(present, far))-oneIf(slices.Contains(m.proposed, far))) * numeric.Log(chanceOfFar)
	m.visits, m.present = m.visits[:0], append(m.present[:0], present...)
	for visit := first; visit < end; visit++ {
		m.visits = append(m.visits, visit)
	}
	logRatio += s.assign(m.visits, m.proposed)
	return m.settle(logRatio + s.logCountPrior())
}

// ownAndFar finds, among a stretch's labels that are not yet options, the one that no other
// visit has and the one that some have. Each is newCluster if there is none, and neither
// is possible if there are two.
func (m *dynamicSampler) ownAndFar(present []int32) (own, far int32, possible bool) {
	own, far = newCluster, newCluster
	for _, label := range present {
		if m.path.place(label) >= 0 || label == own || label == far {
			continue
		}
		kind := &far
		if m.state.clusters[label].visits == occurrences(present, label) {
			kind = &own
		}
		if *kind != newCluster {
			return own, far, false
		}
		*kind = label
	}
	return own, far, true
}

func occurrences(labels []int32, label int32) (count int) {
	for _, other := range labels {
		count += oneIf(other == label)
	}
	return count
}

// settle keeps a change that has been made, with the chance exp(logRatio), or else gives
// the visits their present labels back.
func (m *dynamicSampler) settle(logRatio float64) (kept bool) {
	if kept = m.random.LogUniform() < logRatio; !kept {
		m.state.assign(m.visits, m.present)
	}
	return kept
}
