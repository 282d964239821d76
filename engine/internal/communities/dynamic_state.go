package communities

import (
	"slices"

	"github.com/blocklab-sbm/blocklab/engine/internal/numeric"
)

// dynamicState is a partition of the visits, with the totals that (2) and (4) need, and a
// mixing. Like a State, it depends on its labels alone and not on its history.
type dynamicState struct {
	target *Target
	labels []int32
	// clusters is indexed by label. An unused label has no visits.
	clusters []dynamicCluster
	// count is t, spells is M, and changes has each layer's S.
	count, spells int
	changes       []int
	// vacant is a label below which all are in use.
	vacant int32

	mixing      float64
	likelihoods []likelihood // by layer
}

// dynamicCluster has a cluster's totals in each layer. They come in pages, of which it has
// only those that it has been in, as it may live for a few layers out of thousands.
type dynamicCluster struct {
	visits, spells int
	pages          []*[pageLayers]layerTotals
}

const pageLayers = 16

// layerTotals is a cluster's D and y in one layer.
type layerTotals struct{ strength, inside float64 }

func (c *dynamicCluster) in(layer int32) layerTotals {
	if page := int(layer / pageLayers); page < len(c.pages) && c.pages[page] != nil {
		return c.pages[page][layer%pageLayers]
	}
	return layerTotals{}
}

// add adds to the totals in a layer, and returns them as they were and as they are.
func (c *dynamicCluster) add(layer int32, strength, inside float64) (before, after layerTotals) {
	page := int(layer / pageLayers)
	for len(c.pages) <= page {
		c.pages = append(c.pages, nil)
	}
	if c.pages[page] == nil {
		c.pages[page] = new([pageLayers]layerTotals)
	}
	own := &c.pages[page][layer%pageLayers]
	before = *own
	*own = layerTotals{before.strength + strength, before.inside + inside}
	return before, *own
}

// newDynamicState counts a partition of the visits, with labels in [0, visits). It keeps a copy.
func newDynamicState(t *Target, labels []int32) *dynamicState {
	s := &dynamicState{
		target: t, labels: cloned(labels), clusters: make([]dynamicCluster, slices.Max(labels)+1),
		changes: make([]int, len(t.layers)), likelihoods: make([]likelihood, len(t.layers)),
	}
	for visit := range int32(len(labels)) {
		c, layer := &s.clusters[labels[visit]], t.visits.Layer[visit]
		to, weights := t.graph.Of(visit)
		c.add(layer, t.graph.strength[visit], weightWith(labels, labels[visit], to, weights)/2)
		if c.visits++; c.visits == 1 {
			s.count++
		}
		if s.beginsSpell(visit) {
			c.spells++
			s.spells++
			if t.visits.Follows(visit) {
				s.changes[layer]++
			}
		}
	}
	return s
}

func (s *dynamicState) beginsSpell(visit int32) bool {
	return !s.target.visits.Follows(visit) || s.labels[visit-1] != s.labels[visit]
}

// setMixing must come before any move.
func (s *dynamicState) setMixing(mixing float64) {
	s.mixing = mixing
	for l, layer := range s.target.layers {
		s.likelihoods[l] = s.target.likelihood(mixing, layer.total)
	}
}

// unusedLabel returns the lowest label that no cluster has.
func (s *dynamicState) unusedLabel() int32 {
	for int(s.vacant) < len(s.clusters) && s.clusters[s.vacant].visits > 0 {
		s.vacant++
	}
	if int(s.vacant) == len(s.clusters) {
		s.clusters = append(s.clusters, dynamicCluster{})
	}
	return s.vacant
}

// move gives a visit another label. It returns the gain in log joint, but for that in
// logCountPrior, which may be −Inf on the way from one allowed state to another.
func (s *dynamicState) move(visit, label int32) (gain float64) {
	t, from := s.target, s.labels[visit]
	if from == label {
		return 0
	}
	gain = s.shift(visit, from, -1) + s.shift(visit, label, +1)
	// The steps to this visit and to the next may become changes, or cease to be.
	for _, step := range [2][2]int32{{visit, visit - 1}, {visit + 1, visit + 1}} {
		if later, other := step[0], step[1]; t.visits.Follows(later) {
			layer := t.visits.Layer[later]
			before := s.changes[layer]
			s.changes[layer] += oneIf(s.labels[other] == from) - oneIf(s.labels[other] == label)
			gain += t.logChangesPrior(layer, s.changes[layer]) - t.logChangesPrior(layer, before)
		}
	}
	s.labels[visit] = label
	return gain
}

// shift adds a visit to a cluster (sign +1) or takes it out (−1), and returns the gain in
// that cluster's own terms.
func (s *dynamicState) shift(visit, label int32, sign int) float64 {
	t, c := s.target, &s.clusters[label]
	layer := t.visits.Layer[visit]
	to, weights := t.graph.Of(visit)
	before, after := c.add(layer, float64(sign)*t.graph.strength[visit], float64(sign)*weightWith(s.labels, label, to, weights))
	gain := s.likelihoods[layer].term(after.strength, after.inside) - s.likelihoods[layer].term(before.strength, before.inside)

	// The visit is a spell of its own, less one for each neighbour in time that it joins.
	spells := 1 - oneIf(t.visits.Follows(visit) && s.labels[visit-1] == label) - oneIf(t.visits.Follows(visit+1) && s.labels[visit+1] == label)
	gain += t.logSizePrior(c.spells+sign*spells) - t.logSizePrior(c.spells)
	c.spells, s.spells = c.spells+sign*spells, s.spells+sign*spells
	s.count += oneIf(c.visits == 0) - oneIf(c.visits+sign == 0)
	if c.visits += sign; c.visits == 0 {
		c.pages, s.vacant = c.pages[:0], min(s.vacant, label)
	}
	return gain
}

func oneIf(condition bool) int {
	if condition {
		return 1
	}
	return 0
}

// assign gives some visits the labels that run beside them, and returns the gain as move does.
func (s *dynamicState) assign(visits, labels []int32) (gain float64) {
	for at, visit := range visits {
		gain += s.move(visit, labels[at])
	}
	return gain
}

// gather is assign with one label for all.
func (s *dynamicState) gather(visits []int32, label int32) (gain float64) {
	for _, visit := range visits {
		gain += s.move(visit, label)
	}
	return gain
}

func (s *dynamicState) logCountPrior() float64 { return s.target.logCountPrior(s.spells, s.count) }

func (s *dynamicState) of() *Target { return s.target }

func (s *dynamicState) logPrior() float64 {
	var sum numeric.Sum
	for _, c := range s.clusters {
		sum.Add(s.target.logSizePrior(c.spells))
	}
	for layer, changes := range s.changes {
		sum.Add(s.target.logChangesPrior(int32(layer), changes))
	}
	return sum.Total() + s.logCountPrior() + s.target.logMixingPrior()
}

func (s *dynamicState) cohesions(list []cohesion) []cohesion {
	for _, c := range s.clusters {
		for number, page := range c.pages {
			for at := 0; page != nil && at < pageLayers; at++ {
				if own := page[at]; own.inside > 0 {
					list = append(list, cohesion{own.inside, 2 * s.target.layers[number*pageLayers+at].total / own.strength})
				}
			}
		}
	}
	return list
}
