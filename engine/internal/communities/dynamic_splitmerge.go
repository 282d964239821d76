package communities

import (
	"math"

	"github.com/blocklab-sbm/blocklab/engine/internal/numeric"
)

// The moves here change whole clusters over a span of layers, so that one can be born, split,
// merge or end. Each picks its visits and its span without looking at the labels, and so a
// move and its reverse are picked alike.

// span is the layers from first up to end.
type span struct{ first, end int32 }

// moveClusters tries so many moves of each of the two kinds.
func (m *dynamicSampler) moveClusters(tries int) {
	for range tries {
		m.splitOrMerge()
		m.exchange()
	}
}

// collect makes the move concern the visits of two clusters within a span.
func (m *dynamicSampler) collect(first, second int32, within span) {
	layers := m.state.target.visits.Layer
	m.visits, m.present = m.visits[:0], m.present[:0]
	for visit, label := range m.state.labels {
		if (label == first || label == second) && within.first <= layers[visit] && layers[visit] < within.end {
			m.visits, m.present = append(m.visits, int32(visit)), append(m.present, label)
		}
	}
}

// splitOrMerge follows Jain and Neal (2004). It picks two anchors and a span around them. If
// they share a cluster, it proposes to divide that within the span, and otherwise to give the
// second anchor's cluster, within the span, to the first.
func (m *dynamicSampler) splitOrMerge() {
	s, anchors := m.state, m.pickAnchors()
	if anchors[0] == anchors[1] {
		return
	}
	within := m.pickSpan(anchors)
	if s.labels[anchors[0]] == s.labels[anchors[1]] {
		m.counts[dynamicSplitMove].record(m.split(anchors, within))
	} else {
		m.counts[dynamicMergeMove].record(m.merge(anchors, within))
	}
}

// pickAnchors picks a random visit, and either one a short walk away or any other.
func (m *dynamicSampler) pickAnchors() [2]int32 {
	g := m.state.target.graph
	first := int32(m.random.IntN(g.items()))
	if m.random.Float64() < strangerShare {
		return [2]int32{first, int32(m.random.IntN(g.items()))}
	}
	second := first
	for range 1 + m.random.IntN(longestWalk) {
		to, _ := g.Of(second)
		second = to[m.random.IntN(len(to))]
	}
	return [2]int32{first, second}
}

func (m *dynamicSampler) pickSpan(anchors [2]int32) span {
	layers := m.state.target.visits.Layer
	early, late := min(layers[anchors[0]], layers[anchors[1]]), max(layers[anchors[0]], layers[anchors[1]])
	return span{early - m.margin(early), late + 1 + m.margin(int32(len(m.state.changes))-1-late)}
}

// margin takes none, all or some of so many layers.
func (m *dynamicSampler) margin(layers int32) int32 {
	return [3]int32{0, layers, int32(m.random.IntN(int(layers) + 1))}[m.random.IntN(3)]
}

// heirs returns the labels that the second half of a split may take: a new one, and those
// that its anchor's node has just before the span and just after. That is how a cluster
// comes back, begins earlier or ends later. A node without such a visit has newCluster there.
func (m *dynamicSampler) heirs(anchor int32, within span) [3]int32 {
	visits, heirs := m.state.target.visits, [3]int32{newCluster, newCluster, newCluster}
	for visit := anchor; visits.Follows(visit) && heirs[1] == newCluster; visit-- {
		if visits.Layer[visit-1] < within.first {
			heirs[1] = m.state.labels[visit-1]
		}
	}
	for visit := anchor + 1; visits.Follows(visit) && heirs[2] == newCluster; visit++ {
		if visits.Layer[visit] >= within.end {
			heirs[2] = m.state.labels[visit]
		}
	}
	return heirs
}

// logChanceOfHeir is that of a split to take one of the heirs.
func logChanceOfHeir(heirs [3]int32, heir int32) float64 {
	return math.Log(float64(occurrences(heirs[:], heir)) / float64(len(heirs)))
}

func (m *dynamicSampler) split(anchors [2]int32, within span) bool {
	s, heirs := m.state, m.heirs(anchors[1], within)
	heir := heirs[m.random.IntN(len(heirs))]
	pair := [2]int32{s.labels[anchors[0]], heir}
	if heir == pair[0] || heir == newCluster && s.count >= s.target.most {
		return false
	}
	if heir == newCluster {
		pair[1] = s.unusedLabel()
	}
	// A merge leaves nothing of the second cluster within the span.
	if m.collect(pair[0], pair[1], within); occurrences(m.present, pair[1]) > 0 {
		return false
	}
	logRatio := -s.logCountPrior() - logChanceOfHeir(heirs, heir) + m.launch(anchors, pair)
	gain, logChance := m.scan(anchors, pair, nil)
	return m.settle(logRatio + gain - logChance + s.logCountPrior())
}

func (m *dynamicSampler) merge(anchors [2]int32, within span) bool {
	s := m.state
	pair := [2]int32{s.labels[anchors[0]], s.labels[anchors[1]]}
	m.collect(pair[0], pair[1], within)
	heir := pair[1]
	if occurrences(m.present, heir) == s.clusters[heir].visits {
		heir = newCluster
	}
	logRatio := logChanceOfHeir(m.heirs(anchors[1], within), heir) - s.logCountPrior()
	if math.IsInf(logRatio, -1) {
		return false
	}
	logRatio += s.gather(m.visits, pair[0])
	// As the chance of the present halves is at most 1, most merges can be refused before it is worked out.
	needed := m.random.LogUniform() - logRatio - s.logCountPrior()
	if needed >= 0 {
		s.assign(m.visits, m.present)
		return false
	}
	m.launch(anchors, pair)
	if _, logChance := m.scan(anchors, pair, m.present); !(needed < logChance) {
		return false
	}
	s.gather(m.visits, pair[0])
	return true
}

// launch roughly divides the visits, which all have the first of a pair of labels. It returns
// the gain as dynamicState.move does.
func (m *dynamicSampler) launch(anchors, pair [2]int32) (gain float64) {
	s, node := m.state, m.state.target.visits.Node
	m.diffusion.run(s, m.visits, anchors)
	for _, visit := range m.visits {
		if visit == anchors[1] || visit != anchors[0] && m.diffusion.value[node[visit]] > 0 {
			gain += s.move(visit, pair[1])
		}
	}
	more, _ := m.scan(anchors, pair, nil)
	return gain + more
}

// scan redraws each stretch of the visits between a pair of labels, with the anchors held
// apart, or leads them to given labels. It returns the gain, and the log of the chance of that.
func (m *dynamicSampler) scan(anchors, pair [2]int32, given []int32) (gain, logChance float64) {
	s, p := m.state, &m.path
	pins := []pin{{anchors[0], 0}, {anchors[1], 1}}
	for first, end := 0, 1; first < len(m.visits); first, end = end, end+1 {
		for end < len(m.visits) && m.visits[end] == m.visits[end-1]+1 && s.target.visits.Follows(m.visits[end]) {
			end++
		}
		p.open(s, m.visits[first], m.visits[end-1]+1)
		p.offer(pair[0], 1)
		p.offer(pair[1], 1)
		p.weigh(s.count)
		p.filter(pins)
		if m.proposed = zeroed(m.proposed, end-first); given == nil {
			logChance += p.sample(m.random, m.proposed)
		} else {
			copy(m.proposed, given[first:end])
			logChance += p.sample(nil, m.proposed)
		}
		gain += s.assign(m.visits[first:end], m.proposed)
	}
	return gain, logChance
}

// diffusion spreads +1 from the second anchor's node and −1 from the first's, along the ties
// among some visits. The signs then approach those of a spectral bisection.
type diffusion struct {
	// value, flow and strength go by node.
	value, flow, strength []float64
	nodes                 []int32
}

func (d *diffusion) run(s *dynamicState, visits []int32, anchors [2]int32) {
	g, node := s.target.graph, s.target.visits.Node
	if nodes := s.target.visits.Source.Nodes; len(d.value) < nodes {
		d.value, d.flow, d.strength = make([]float64, nodes), make([]float64, nodes), make([]float64, nodes)
	}
	d.nodes = d.nodes[:0]
	for at, visit := range visits {
		if own := node[visit]; at == 0 || own != node[visits[at-1]] {
			d.nodes, d.value[own], d.strength[own] = append(d.nodes, own), 0, 0
		}
		d.strength[node[visit]] += g.strength[visit]
	}
	// Each anchor's share is divided by its strength, which makes the mean 0, and it stays so.
	d.value[node[anchors[0]]] -= 1 / d.strength[node[anchors[0]]]
	d.value[node[anchors[1]]] += 1 / d.strength[node[anchors[1]]]
	for range diffusionSteps {
		for _, visit := range visits {
			to, weights := g.Of(visit)
			for at, other := range to {
				if s.labels[other] == s.labels[visit] {
					d.flow[node[visit]] += weightAt(weights, at) * (d.value[node[other]] - d.value[node[visit]])
				}
			}
		}
		for _, own := range d.nodes {
			d.value[own], d.flow[own] = d.value[own]+diffusionRate*d.flow[own]/d.strength[own], 0
		}
	}
}

// exchange swaps two labels from a layer on. That changes no layer's partition, but only
// which clusters count as one over time. It picks a visit and an earlier one of its node. If
// their labels differ it proposes to swap those, which makes them equal. The reverse swaps
// their label with a new one or with that of a random visit, and is seldom worth a try.
func (m *dynamicSampler) exchange() {
	s, visits := m.state, m.state.target.visits
	later := int32(m.random.IntN(len(s.labels)))
	if !visits.Follows(later) {
		return
	}
	earlier := later - 1 - m.margin(later-1-visits.Start[visits.Node[later]])
	kept, other := s.labels[earlier], s.labels[later]
	logChanceOfOther := func() float64 {
		if s.clusters[other].visits == 0 {
			return numeric.Log(partingShare / 2)
		}
		return numeric.Log(partingShare / 2 * float64(s.clusters[other].visits) / float64(len(s.labels)))
	}
	logRatio, joining := -s.logCountPrior(), kept != other
	if !joining {
		switch choice := m.random.Float64(); {
		case choice < partingShare/2:
			other = s.unusedLabel()
		case choice < partingShare:
			other = s.labels[m.random.IntN(len(s.labels))]
		}
		if other == kept {
			return
		}
		logRatio -= logChanceOfOther()
	}
	m.collect(kept, other, span{visits.Layer[later], int32(len(s.changes))})
	for at, visit := range m.visits {
		logRatio += s.move(visit, kept+other-m.present[at])
	}
	if joining {
		logRatio += logChanceOfOther()
	}
	m.counts[exchangeMove].record(m.settle(logRatio + s.logCountPrior()))
}
