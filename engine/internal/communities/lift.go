package communities

import (
	"math"

	"github.com/blocklab-sbm/blocklab/engine/internal/vector"
)

// newCluster stands for a cluster that does not exist yet, in place of a label.
const newCluster = -1

// lifted is a set of items of one cluster, with all that it takes to score and make a
// move of them together. Lifting changes nothing in the State.
type lifted struct {
	items []int32
	from  int32
	totals
	// home is the weight of their ties to the rest of their cluster, and ties has the
	// weight to each other cluster that they touch.
	home float64
	ties []tie
	// load is set only if the State has cells.
	load load

	counter tieCounter
	single  [1]int32
}

// tie is the weight between a lifted set and a cluster.
type tie struct {
	label  int32
	weight float64
}

// tieCounter sums weights by label, in time that does not depend on the number of labels.
type tieCounter struct {
	// weight is all zero between uses.
	weight []float64
	// met[:count] lists the labels that have a weight, in the order first met.
	met   []int32
	count int
}

func (c *tieCounter) makeRoom(labels int) {
	if len(c.weight) < labels {
		c.weight, c.met = make([]float64, labels+labels/4), make([]int32, labels+labels/4+1)
	}
}

// add counts a row of ties. It always writes the label, and then counts it only if it
// is new, because a branch there could not be predicted.
func (c *tieCounter) add(labels, to []int32, weights []float64) {
	sums, met, count := c.weight, c.met, c.count
	if weights == nil {
		for _, other := range to {
			label := labels[other]
			met[count] = label
			count += isZero(sums[label])
			sums[label]++
		}
	} else {
		for at, other := range to {
			label := labels[other]
			met[count] = label
			count += isZero(sums[label])
			sums[label] += weights[at]
		}
	}
	c.count = count
}

func isZero(x float64) int {
	if math.Float64bits(x) == 0 {
		return 1
	}
	return 0
}

// take returns one label's weight, which drain then leaves out.
func (c *tieCounter) take(label int32) float64 {
	weight := c.weight[label]
	c.weight[label] = 0
	return weight
}

// drain appends the labels' weights to a list, and empties the counter.
func (c *tieCounter) drain(list []tie) []tie {
	for _, label := range c.met[:c.count] {
		if weight := c.take(label); weight != 0 {
			list = append(list, tie{label, weight})
		}
	}
	c.count = 0
	return list
}

// liftItem lifts one item.
func (s *State) liftItem(l *lifted, item int32) {
	l.counter.makeRoom(len(s.clusters))
	to, weights := s.graph.Of(item)
	l.counter.add(s.labels, to, weights)
	l.home = l.counter.take(s.labels[item])
	l.ties = l.counter.drain(l.ties[:0])
	s.describeItem(l, item)
}

// describeItem is the rest of liftItem, for an item whose ties have been counted.
func (s *State) describeItem(l *lifted, item int32) {
	l.single[0] = item
	l.items, l.from, l.totals = l.single[:], s.labels[item], s.graph.totalsOf(item)
	if s.cells != nil {
		s.cells.lift(l, s.labels, newCluster)
	}
}

// liftSet lifts items that share a cluster.
func (s *State) liftSet(l *lifted, items []int32) {
	// For a moment they take a spare label, so that the ties among them count apart.
	spare := int32(len(s.clusters))
	l.counter.makeRoom(len(s.clusters) + 1)
	l.items, l.from, l.totals = items, s.labels[items[0]], totals{}
	s.relabel(items, spare)
	for at, item := range items {
		vector.LookAheadIn(&s.graph.Adjacency, s.labels, items[at:])
		to, weights := s.graph.Of(item)
		l.counter.add(s.labels, to, weights)
		l.totals = l.with(s.graph.totalsOf(item), 0)
	}
	l.inside += l.counter.take(spare) / 2
	l.home = l.counter.take(l.from)
	l.ties = l.counter.drain(l.ties[:0])
	if s.cells != nil {
		s.cells.lift(l, s.labels, spare)
	}
	s.relabel(items, l.from)
}

func (s *State) relabel(items []int32, label int32) {
	for _, item := range items {
		s.labels[item] = label
	}
}

// tieTo returns the weight between the set and a cluster other than its own.
func (l *lifted) tieTo(label int32) tie {
	for _, t := range l.ties {
		if t.label == label {
			return t
		}
	}
	return tie{label: label}
}

// alone reports whether the set is the whole of its cluster.
func (s *State) alone(l *lifted) bool { return s.clusters[l.from].size == l.size }

// The three scores are the log joint with the set in some place, less that of the
// partition of all other items. Only their differences mean anything.

// scoreHome scores the set where it is.
func (s *State) scoreHome(l *lifted) float64 {
	c := &s.clusters[l.from]
	if c.size == l.size {
		return s.scoreApart(l)
	}
	rest := c.without(l.totals, l.home)
	score := c.term() - s.pooled.term(rest.strength, rest.inside) + s.target.logGrowth(rest.size, l.size)
	if s.cells != nil {
		score -= s.cells.gain(&l.load, l.from, -1)
	}
	return score
}

// scoreJoining scores the set in another cluster.
func (s *State) scoreJoining(l *lifted, t tie) float64 {
	c := &s.clusters[t.label]
	score := s.pooled.term(c.strength+l.strength, c.inside+l.inside+t.weight) - c.term()
	if l.size == 1 {
		score += c.logGrowth
	} else {
		score += s.target.logGrowth(c.size, l.size)
	}
	if s.cells != nil {
		score += s.cells.gain(&l.load, t.label, +1)
	}
	return score
}

// scoreApart scores the set as a cluster of its own. It is −Inf if that would be one too
// many, and +Inf if the set is a cluster that cannot be spared.
func (s *State) scoreApart(l *lifted) float64 {
	others, birth := s.count, s.logBirth
	if s.alone(l) {
		others--
		birth = s.target.logBirth(max(others, 1))
	}
	switch {
	case others < s.fewest:
		return math.Inf(1)
	case others >= s.most:
		return math.Inf(-1)
	}
	score := s.pooled.term(l.strength, l.inside) + s.target.logSizePrior(l.size) + birth
	if s.cells != nil {
		score += s.cells.gain(&l.load, newCluster, +1)
	}
	return score
}

// put moves the set to another cluster, or to a newCluster, and returns its label. The
// set is then no longer lifted.
func (s *State) put(l *lifted, to tie) int32 {
	if to.label == newCluster {
		to.label = s.unusedLabel()
	}
	if s.clusters[to.label].size == 0 {
		s.setCount(s.count + 1)
	}
	rest := s.clusters[l.from].without(l.totals, l.home)
	if rest.size == 0 {
		s.setCount(s.count - 1)
		s.vacant = min(s.vacant, l.from)
	}
	s.setTotals(l.from, rest)
	s.setTotals(to.label, s.clusters[to.label].with(l.totals, to.weight))
	if s.cells != nil {
		s.cells.move(&l.load, l.from, to.label)
	}
	s.relabel(l.items, to.label)
	return to.label
}
