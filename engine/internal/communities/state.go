package communities

import (
	"math"
	"slices"

	"github.com/blocklab-sbm/blocklab/engine/internal/machine"
	"github.com/blocklab-sbm/blocklab/engine/internal/numeric"
	"github.com/blocklab-sbm/blocklab/engine/internal/vector"
)

// State is a partition of a graph's items, the totals of its clusters, and a mixing.
// A cluster keeps its label for as long as it lives, so that successive states differ
// in few places.
type State struct {
	target *Target
	graph  *graph
	labels []int32
	// clusters is indexed by label. An unused label has the size 0.
	clusters []cluster
	count    int
	// logBirth is the target's, for that count.
	logBirth float64
	// vacant is a label below which all are in use.
	vacant int32

	mixing float64
	// pooled scores the clusters' totals. Its unit is 0 where the cells score each
	// layer apart instead.
	pooled likelihood
	// cells is nil without layers and attributes.
	cells *cells
	// fewest and most bound count. The search lifts the bounds for a time.
	fewest, most int
}

// NewState counts a partition of the nodes, with labels in [0, nodes). It keeps a copy.
func NewState(t *Target, labels []int32) *State {
	s := newPooledState(t, t.graph, cloned(labels))
	s.fewest, s.most = t.fewest, t.most
	if t.layerOf != nil || t.attributes != nil {
		s.cells = newCells(t, s.labels, len(s.clusters))
	}
	return s
}

// cloned copies labels, which passes over the ties will read all over.
func cloned(labels []int32) []int32 { return append(machine.Large[int32](len(labels))[:0], labels...) }

// newPooledState counts a partition of any graph, as if the network had one layer and
// no attributes, and any number of clusters were allowed. It takes the labels over.
func newPooledState(t *Target, g *graph, labels []int32) *State {
	s := &State{target: t, graph: g, labels: labels, clusters: make([]cluster, slices.Max(labels)+1), fewest: 1, most: t.nodes}
	for item, label := range labels {
		vector.LookAhead(&g.Adjacency, labels, int32(item))
		to, weights := g.Of(int32(item))
		c := &s.clusters[label]
		if c.size == 0 {
			s.count++
		}
		// Each tie inside a cluster is met from both its ends.
		c.totals = c.with(g.totalsOf(int32(item)), weightWith(labels, label, to, weights)/2)
	}
	s.setCount(s.count)
	return s
}

func (s *State) setCount(count int) {
	s.count, s.logBirth = count, math.Inf(-1)
	if count < s.target.nodes {
		s.logBirth = s.target.logBirth(count)
	}
}

// weightWith sums the weights of the ties in a row that lead to one label.
func weightWith(labels []int32, label int32, to []int32, weights []float64) (sum float64) {
	if weights == nil {
		count := 0
		for _, other := range to {
			if labels[other] == label {
				count++
			}
		}
		return float64(count)
	}
	for at, other := range to {
		if labels[other] == label {
			sum += weights[at]
		}
	}
	return sum
}

func (s *State) of() *Target { return s.target }

// setMixing must come before any move.
func (s *State) setMixing(mixing float64) {
	if mixing == s.mixing {
		return
	}
	s.mixing, s.pooled = mixing, s.target.likelihood(mixing, s.target.total)
	if s.cells != nil && s.cells.setMixing(mixing) {
		s.pooled.unit = 0
	}
	for label := range s.clusters {
		s.setTotals(int32(label), s.clusters[label].totals)
	}
}

func (s *State) setTotals(label int32, t totals) {
	s.clusters[label] = s.pooled.cluster(t)
}

// unusedLabel returns the lowest label that no cluster has.
func (s *State) unusedLabel() int32 {
	for int(s.vacant) < len(s.clusters) && s.clusters[s.vacant].size > 0 {
		s.vacant++
	}
	s.makeRoom(s.vacant)
	return s.vacant
}

func (s *State) makeRoom(label int32) {
	if more := int(label) + 1 - len(s.clusters); more > 0 {
		s.clusters = append(s.clusters, make([]cluster, more)...)
	}
}

// logPrior is the log joint but for the likelihood of the ties.
func (s *State) logPrior() float64 {
	var sum numeric.Sum
	for label, c := range s.clusters {
		if c.size > 0 {
			sum.Add(s.target.logSizePrior(c.size))
			s.cells.addAttributes(&sum, int32(label))
		}
	}
	return sum.Total() + s.target.logCountPrior(s.target.nodes, s.count) + s.target.logMixingPrior() + s.target.constant
}

// cohesions lists the clusters that have weight inside, once for each layer.
func (s *State) cohesions(list []cohesion) []cohesion {
	for label, c := range s.clusters {
		switch {
		case c.inside <= 0:
		case s.cells != nil && s.cells.layers > 0:
			list = s.cells.appendCohesions(list, int32(label))
		default:
			list = append(list, cohesion{c.inside, 2 * s.target.total / c.strength})
		}
	}
	return list
}
