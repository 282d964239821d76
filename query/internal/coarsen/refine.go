package coarsen

import "slices"

const (
	// mostBlocks bounds the dense table of the groups' blocks. With more groups than it
	// allows, nearly each is a cluster or two, and there is little to mend.
	mostBlocks = 1 << 18
	// mostPasses over the clusters are made at each size. The next size carries on.
	mostPasses = 4
	// Up to fewGroups, a cluster tries them all.
	fewGroups = 8
	// leastGain keeps rounding from moving a cluster to and fro.
	leastGain = 1e-7
)

// refine moves the waiting clusters to their best group, until none moves. It empties no group.
func (s *Search) refine() {
	g := &s.groups
	groups := len(g.totals)
	width := groups << s.kindBits
	if groups*width > mostBlocks || g.mostOnSide() == 1 {
		return
	}
	s.blocks = slices.Grow(s.blocks[:0], groups*width)[:groups*width]
	clear(s.blocks)
	for r := range int32(groups) {
		for _, c := range g.row(r) {
			s.blocks[int(r)*width+int(c.key)] = c.count
		}
	}
	changed := false
	for range mostPasses {
		moved := false
		for cluster := range int32(len(s.groupOf)) {
			if s.waiting[cluster] {
				s.waiting[cluster] = false
				moved = s.moveCluster(cluster) || moved
			}
		}
		if !moved {
			break
		}
		changed = true
	}
	if changed {
		g.contract(&s.clusters, s.groupOf, s.kindBits, &s.row)
	}
}

// blocksOf returns a group's row of the dense table.
func (s *Search) blocksOf(group int32) []int32 {
	width := len(s.groups.totals) << s.kindBits
	return s.blocks[int(group)*width:][:width]
}

// detached is a cluster that has been taken out of its group. Its ties to the groups
// are in the Search's row, and those within itself are here.
type detached struct {
	totals
	inside [2 * mostKinds]int32
}

// moveCluster takes a cluster out of its group, and puts it where it gains most.
func (s *Search) moveCluster(cluster int32) (moved bool) {
	from, l := s.groupOf[cluster], detached{totals: s.clusters.totals[cluster]}
	if s.groups.totals[from].nodes == l.nodes {
		return false
	}
	// 1. Sum the cluster's edges by the group at their other end, and take it out of its own.
	for _, c := range s.clusters.row(cluster) {
		if other, kind := s.split(c.key); other == cluster {
			l.inside[kind] = c.count
		} else {
			s.row.add(s.key(s.groupOf[other], kind), c.count)
		}
	}
	s.shift(&l, from, -1)
	// 2. Put it into the best group of a shortlist. It returns to its own unless another gains more.
	s.listTargets(from)
	best, bestGain := from, s.joinGain(&l, from)+leastGain
	for _, to := range s.picks.groups {
		if to == from || s.groups.totals[to].side != l.side {
			continue
		}
		if gain := s.joinGain(&l, to); gain > bestGain {
			best, bestGain = to, gain
		}
	}
	s.picks.clear()
	s.shift(&l, best, 1)
	s.row.clear()
	if best == from {
		return false
	}
	// 3. Its neighbours outside that group may now want to follow, so they wait for another visit.
	s.groupOf[cluster] = best
	for _, c := range s.clusters.row(cluster) {
		if other, _ := s.split(c.key); s.groupOf[other] != best {
			s.waiting[other] = true
		}
	}
	return true
}

// listTargets shortlists the groups for a detached cluster: those that it is most
// tied to, and the one that is most like its own.
func (s *Search) listTargets(from int32) {
	g := &s.groups
	if g.mostOnSide() <= fewGroups {
		for to := range int32(len(g.totals)) {
			s.picks.add(to)
		}
		return
	}
	var tied leaders
	for _, key := range s.row.keys {
		to, _ := s.split(key)
		tied.offer(to, float64(s.row.counts[key]))
	}
	for _, to := range tied.list() {
		s.picks.add(to)
	}
	s.picks.add(s.partner[from])
}

// shift adds the detached cluster to a group, or with the sign −1 takes it out.
func (s *Search) shift(l *detached, group, sign int32) {
	own := s.blocksOf(group)
	for _, key := range s.row.keys {
		other, kind := s.split(key)
		own[key] += sign * s.row.counts[key]
		s.blocksOf(other)[s.key(group, s.reverse(kind))] += sign * s.row.counts[key]
	}
	for kind := range int32(1) << s.kindBits {
		own[s.key(group, kind)] += sign * l.inside[kind]
	}
	s.groups.totals[group] = s.groups.totals[group].plus(l.totals, int64(sign))
}

// joinGain is what the score gains if the detached cluster joins a group.
func (s *Search) joinGain(l *detached, group int32) float64 {
	own, counts, sum := s.blocksOf(group), s.row.counts, s.groups.totals[group]
	gain := sum.plus(l.totals, 1).term() - sum.term()
	// A block with another group is in two rows, each of which counts for a half, so it counts whole here.
	for _, key := range s.row.keys {
		if key>>s.kindBits != group {
			gain += xLogX(int64(own[key]+counts[key])) - xLogX(int64(own[key]))
		}
	}
	// The block inside is in one row only. It gains both ends of the cluster's edges to the group.
	for kind := range int32(1) << s.kindBits {
		key := s.key(group, kind)
		more := counts[key] + counts[s.key(group, s.reverse(kind))] + l.inside[kind]
		gain += (xLogX(int64(own[key])+int64(more)) - xLogX(int64(own[key]))) / 2
	}
	return gain
}
