package coarsen

import (
	"cmp"
	"math"
	"slices"

	"github.com/blocklab-sbm/blocklab/query/internal/labeling"
)

const (
	// Up to allPairs groups, every two are tried for a merge.
	allPairs = 16
	// Of more, each tries the few that it is most tied to, which finds communities,
	// and those that these are most tied to, which finds roles.
	strongest = 4
	// Among hundreds of groups many may want one partner, which takes one a round. After
	// patientRounds at a size, those that it turns away are merged with each other.
	patientRounds = 3
)

// shortlist collects the distinct groups that are worth a try.
type shortlist struct {
	groups []int32
	listed []bool
}

func (l *shortlist) add(group int32) {
	if group != none && !l.listed[group] {
		l.listed[group], l.groups = true, append(l.groups, group)
	}
}

func (l *shortlist) clear() {
	for _, group := range l.groups {
		l.listed[group] = false
	}
	l.groups = l.groups[:0]
}

// leaders keeps the groups with the greatest values, best first.
type leaders struct {
	groups [strongest]int32
	values [strongest]float64
	count  int
}

func (l *leaders) offer(group int32, value float64) {
	if l.count == strongest && value <= l.values[strongest-1] || slices.Contains(l.groups[:l.count], group) {
		return
	}
	l.count = min(l.count+1, strongest)
	at := l.count - 1
	for ; at > 0 && l.values[at-1] < value; at-- {
		l.groups[at], l.values[at] = l.groups[at-1], l.values[at-1]
	}
	l.groups[at], l.values[at] = group, value
}

func (l *leaders) list() []int32 { return l.groups[:l.count] }

// mergeRound finds each group's best partner, and makes the best of those merges
// that share no group, as long as their side has more than size groups.
//
// It takes the gains that the round before returned, if any. Those of two groups that it
// left alone have hardly changed, and the others are NaN.
func (s *Search) mergeRound(size, round int, gains []float64) []float64 {
	if gains == nil {
		gains = slices.Repeat([]float64{math.NaN()}, len(s.groups.totals))
	}
	s.findPartners(size, gains)
	order := make([]int32, 0, len(gains))
	into := make([]int32, len(gains))
	for r := range int32(len(gains)) {
		if into[r] = r; s.partner[r] != none {
			order = append(order, r)
		}
	}
	slices.SortFunc(order, func(r, t int32) int { return cmp.Or(cmp.Compare(gains[t], gains[r]), cmp.Compare(r, t)) })
	left, merged := s.groups.onSide, make([]bool, len(gains))
	// A merge that is passed over leaves a worse one in its place, so each side looks
	// only at twice as many as it needs: every merge is listed by both its groups at most.
	looks := [2]int{2 * (left[0] - size), 2 * (left[1] - size)}
	turnedAway := slices.Repeat([]int32{none}, len(gains)) // by the partner that was taken
	for _, r := range order {
		side, t := s.groups.totals[r].side, s.partner[r]
		if looks[side]--; looks[side] < 0 || left[side] <= size || merged[r] {
			continue
		}
		if merged[t] && round >= patientRounds && size >= manyGroups {
			t, turnedAway[t] = turnedAway[t], r
		}
		if t != none && !merged[t] {
			into[r], merged[r], merged[t] = t, true, true
			left[side]--
		}
	}
	into, groups := labeling.Canonical(into)
	for cluster, group := range s.groupOf {
		s.groupOf[cluster], s.waiting[cluster] = into[group], s.waiting[cluster] || merged[group]
	}
	partners, kept := slices.Repeat([]int32{none}, groups), slices.Repeat([]float64{math.NaN()}, groups)
	for r, t := range s.partner {
		if t != none && into[t] != into[r] {
			partners[into[r]] = into[t]
		}
		if t != none && !merged[r] && !merged[t] {
			kept[into[r]] = gains[r]
		}
	}
	s.partner = partners
	s.spare.contract(&s.groups, into, s.kindBits, &s.row)
	s.groups, s.spare = s.spare, s.groups
	return kept
}

// findPartners sets the partner of each group on a side that has more than size,
// and what that merge would gain, where the gain is NaN.
func (s *Search) findPartners(size int, gains []float64) {
	g := &s.groups
	var tied []leaders
	var smallest [2]leaders
	if len(g.totals) > allPairs {
		tied, smallest = s.strongestTies()
	}
	for r := range int32(len(g.totals)) {
		side := g.totals[r].side
		if g.onSide[side] <= size {
			s.partner[r] = none
			continue
		}
		if !math.IsNaN(gains[r]) {
			continue
		}
		if tied == nil {
			for t := range int32(len(g.totals)) {
				s.picks.add(t)
			}
		} else {
			s.listPartners(r, tied, &smallest[side])
		}
		s.partner[r], gains[r] = s.bestPartner(r)
		s.picks.clear()
	}
}

// strongestTies lists for each group those that send it the largest share of their
// edges, and for each side the groups with the fewest edges.
func (s *Search) strongestTies() (tied []leaders, smallest [2]leaders) {
	g := &s.groups
	tied = make([]leaders, len(g.totals))
	degree := func(r int32) float64 { return float64(g.totals[r].totalDegree()) }
	for r := range int32(len(tied)) {
		smallest[g.totals[r].side].offer(r, -degree(r))
		for _, c := range g.row(r) {
			if t, _ := s.split(c.key); t != r {
				tied[r].offer(t, float64(c.count)*float64(c.count)/degree(t))
			}
		}
	}
	return tied, smallest
}

// listPartners shortlists a group's likely partners. The smallest groups are the
// cheapest to merge with for one that has no ties to others.
func (s *Search) listPartners(r int32, tied []leaders, smallest *leaders) {
	s.picks.add(s.partner[r])
	for rank, t := range tied[r].list() {
		s.picks.add(t)
		if rank < strongest/2 {
			for _, beyond := range tied[t].list() {
				s.picks.add(beyond)
			}
		}
	}
	for _, t := range smallest.list()[:min(2, smallest.count)] {
		s.picks.add(t)
	}
	// Many groups without ties would all choose the same few, and merge one a round.
	if next := r ^ 1; tied[r].count == 0 && int(next) < len(tied) {
		s.picks.add(next)
	}
}

// bestPartner returns the group of the shortlist whose merge with r gains most.
//
// The two rows add up, which gains f(a + b) − f(a) − f(b) wherever both have a
// cell, and as much again in the mirror cells, so the score's ½ cancels. The four
// blocks among the two groups become one, and are counted apart.
func (s *Search) bestPartner(r int32) (best int32, bestGain float64) {
	g, counts, kinds := &s.groups, s.row.counts, int32(1)<<s.kindBits
	for _, c := range g.row(r) {
		s.row.add(c.key, c.count)
	}
	best, bestGain = none, math.Inf(-1)
	own := g.totals[r]
	ownTerm := own.term()
	for _, t := range s.picks.groups {
		if t == r || g.totals[t].side != own.side {
			continue
		}
		gain := own.plus(g.totals[t], 1).term() - ownTerm - g.totals[t].term()
		var inside [2 * mostKinds]int32 // of t
		for _, c := range g.row(t) {
			switch other, kind := s.split(c.key); {
			case other == t:
				inside[kind] = c.count
			case other != r && counts[c.key] > 0:
				a, b := int64(counts[c.key]), int64(c.count)
				gain += xLogX(a+b) - xLogX(a) - xLogX(b)
			}
		}
		for kind := range kinds {
			rr, rt, tr, tt := int64(counts[s.key(r, kind)]), int64(counts[s.key(t, kind)]), int64(counts[s.key(t, s.reverse(kind))]), int64(inside[kind])
			gain += (xLogX(rr+rt+tr+tt) - xLogX(rr) - xLogX(rt) - xLogX(tr) - xLogX(tt)) / 2
		}
		if gain > bestGain {
			best, bestGain = t, gain
		}
	}
	s.row.clear()
	return best, bestGain
}
