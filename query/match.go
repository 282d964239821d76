package query

import (
	"slices"

	"github.com/blocklab-sbm/blocklab/query/internal/labeling"
)

// Numbering gives the numbers under which people see a partition's clusters. The zero
// value counts them from 1, in their order.
type Numbering struct {
	numbers []int
	// next is the number of the first cluster beyond those.
	next int
}

// Number returns a cluster's number. It also serves the further clusters of a Membership.
func (n Numbering) Number(cluster int) int {
	switch {
	case n.numbers == nil || cluster < 0:
		return cluster + 1
	case cluster < len(n.numbers):
		return n.numbers[cluster]
	}
	return n.next + cluster - len(n.numbers)
}

// Matched reports whether the numbers come from an earlier partition, or from one of visits. They are then
// in no order, and may have gaps.
func (n Numbering) Matched() bool { return n.numbers != nil }

// Earlier is a partition whose numbers are to be kept.
type Earlier struct {
	// Numbers gives the number, from 1, that each node's cluster had. It is 0 for a node
	// that had none.
	Numbers []int32
	// Highest is the greatest number that was in use, on nodes that have since gone too.
	Highest int
}

// Matching returns the posterior with its clusters numbered so that as many nodes as
// possible keep the number that they had earlier. A cluster without a counterpart gets
// a number that was not in use. Only the Numbering of a result changes, not its order.
//
// This applies to the posterior's level or groups. An answer may hold others, which are
// numbered so if most of their nodes then keep their number. Of several earlier partitions,
// such as the levels of a hierarchy, each answer takes the one that it is most like. Under a
// dynamic model they number the nodes, and every visit counts.
func (p Posterior) Matching(earlier ...Earlier) Posterior {
	if v := p.Model.Visits(); v != nil {
		earlier = slices.Clone(earlier)
		for at := range earlier {
			earlier[at].Numbers = through(v.Node, earlier[at].Numbers)
		}
	}
	p.matching = &matching{earlier, p.level, p.Merged()}
	return p
}

// matching holds the earlier partitions, and which view was asked to agree with them.
type matching struct {
	earlier []Earlier
	level   int
	merged  bool
}

// numbering numbers a partition of one level of the posterior. Negative labels are left out.
func (p Posterior) numbering(labels []int32, level int) (best Numbering) {
	if p.matching == nil {
		return best
	}
	asked, most := level == p.matching.level && p.Merged() == p.matching.merged, -1
	for _, earlier := range p.matching.earlier {
		if numbering, kept, shared := earlier.match(labels); kept > most && (asked || 2*kept > shared) {
			best, most = numbering, kept
		}
	}
	return best
}

// match pairs clusters with numbers by the optimal assignment. It counts the nodes that
// keep their number, and those that had one.
func (e Earlier) match(labels []int32) (n Numbering, kept, shared int) {
	var now, before []int32
	for node, number := range e.Numbers {
		if number > 0 && labels[node] >= 0 {
			now, before = append(now, labels[node]), append(before, number)
		}
	}
	partner, moved := labeling.Match(now, before)
	n = Numbering{make([]int, slices.Max(labels)+1), max(e.Highest, int(slices.Max(e.Numbers))) + 1}
	for k := range n.numbers {
		if k < len(partner) && partner[k] > 0 {
			n.numbers[k] = int(partner[k])
		} else {
			n.numbers[k] = n.next
			n.next++
		}
	}
	return n, len(now) - moved, len(now)
}
