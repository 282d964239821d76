package communities

import (
	"cmp"
	"slices"
)

// change is a merge or a split that the search may be forced to make.
type change struct {
	// A merge puts an item into the cluster that is its partner.
	item, partner int32
	// half is the nodes that a split takes out.
	half []int32
	gain float64
}

// constrain brings a state's number of clusters within the target's bounds, at the least
// loss that it can find, and keeps it there from then on. It reports whether it had to.
func (q *searcher) constrain(s *State) (changed bool) {
	t := s.target
	changed = s.count < t.fewest || s.count > t.most
	if s.count > t.most {
		partOf, parts := renumbered(s.labels, len(s.clusters))
		q.onParts(s, partOf, parts, q.mergeDown)
	}
	for s.count < t.fewest {
		q.splitUp(s)
	}
	s.fewest, s.most = t.fewest, t.most
	return changed
}

// bestChanges sorts changes, the best first, and says how many to make at once when so many
// are needed. The later ones are better chosen once those have been made.
func bestChanges(changes []change, needed int) int {
	slices.SortStableFunc(changes, func(a, b change) int { return cmp.Compare(b.gain, a.gain) })
	return 1 + (needed-1)/forcedShare
}

// mergeDown merges clusters until there are few enough. Each is a single item.
func (q *searcher) mergeDown(s *State) {
	q.refit(s)
	l, items := &q.lifted, s.graph.items()
	changes := make([]change, items)
	for item := range int32(items) {
		s.liftItem(l, item)
		// A cluster that touches no other needs a partner too.
		best := l.tieTo(s.labels[(int(item)+1+q.random.IntN(items-1))%items])
		gain := s.scoreJoining(l, best) - s.scoreHome(l)
		if touched, more := s.bestPlace(l); more > gain {
			best, gain = touched, more
		}
		changes[item] = change{item: item, partner: best.label, gain: gain}
	}
	left, merged := bestChanges(changes, s.count-s.target.most), make([]bool, len(s.clusters))
	for _, c := range changes {
		if own := s.labels[c.item]; left > 0 && !merged[own] && !merged[c.partner] {
			s.liftItem(l, c.item)
			s.put(l, l.tieTo(c.partner))
			left, merged[own], merged[c.partner] = left-1, true, true
		}
	}
	if s.count > s.target.most {
		partOf, parts := renumbered(s.labels, len(s.clusters))
		q.onParts(s, partOf, parts, q.mergeDown)
	}
}

// splitUp makes some of the splits that a state needs.
func (q *searcher) splitUp(s *State) {
	q.refit(s)
	var m members
	var b bisection
	var changes []change
	l := &q.lifted
	m.list(s)
	for _, label := range m.live {
		if s.clusters[label].size < 2 {
			continue
		}
		var best change
		for range forcedSplitTries {
			b.open(s, &m, label, label)
			b.grow(q.random)
			s.liftSet(l, b.smallerHalf())
			if gain := s.scoreApart(l) - s.scoreHome(l); best.half == nil || gain > best.gain {
				best = change{half: slices.Clone(l.items), gain: gain}
			}
		}
		changes = append(changes, best)
	}
	q.visited += forcedSplitTries * s.target.sweepWork()
	for _, c := range changes[:min(bestChanges(changes, s.target.fewest-s.count), len(changes))] {
		s.liftSet(l, c.half)
		s.put(l, tie{label: newCluster})
	}
}
