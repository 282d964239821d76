package nested

import "github.com/blocklab-sbm/blocklab/engine/internal/vector"

// link counts the edges between some items and the rest of one group.
type link struct{ group, count int32 }

// links sorts the edges of some items by the group, at one level, of their other end.
// It is a sparse set, which costs only as much to clear as it holds.
type links struct {
	// to lists the links by direction, and sums has the Sums of each where the level keeps them.
	to   [2][]link
	sums [2][]Sums
	// place is one more than where each group is in to, or 0. It has room for one label
	// more than the level has, which gatherItems borrows.
	place [2][]int32
	// inside counts the edges with both ends among the items.
	inside     int32
	insideSums Sums
}

// reset clears the links, and makes room for a level with so many labels.
func (k *links) reset(labels, directions int) {
	k.clear()
	for dir := range directions {
		k.place[dir] = resized(k.place[dir], labels+1)
		clear(k.place[dir])
	}
}

// addLabel keeps room for a level that has grown by one, to so many labels.
func (k *links) addLabel(labels, directions int) {
	for dir := range directions {
		if len(k.place[dir]) <= labels {
			k.place[dir] = append(k.place[dir], 0)
		}
	}
}

func (k *links) clear() {
	for dir := range k.to {
		place := k.place[dir]
		for _, l := range k.to[dir] {
			place[l.group] = 0
		}
		k.to[dir], k.sums[dir] = k.to[dir][:0], k.sums[dir][:0]
	}
	k.inside, k.insideSums = 0, Sums{}
}

func (k *links) add(dir int, group, count int32) {
	if at := k.place[dir][group]; at > 0 {
		k.to[dir][at-1].count += count
		return
	}
	k.to[dir] = append(k.to[dir], link{group, count})
	k.place[dir][group] = int32(len(k.to[dir]))
}

// addSums follows add where the level keeps values.
func (k *links) addSums(dir int, group int32, sums Sums) {
	at := int(k.place[dir][group]) - 1
	if at == len(k.sums[dir]) {
		k.sums[dir] = append(k.sums[dir], Sums{})
	}
	k.sums[dir][at] = plus(k.sums[dir][at], sums)
}

// remove drops the link to a group, if there is one, and puts the last in its place.
func (k *links) remove(dir int, group int32) {
	at, last := int(k.place[dir][group])-1, len(k.to[dir])-1
	if at < 0 {
		return
	}
	k.to[dir][at] = k.to[dir][last]
	k.place[dir][k.to[dir][at].group] = int32(at + 1)
	k.place[dir][group] = 0
	k.to[dir] = k.to[dir][:last]
	if len(k.sums[dir]) > 0 {
		k.sums[dir][at] = k.sums[dir][last]
		k.sums[dir] = k.sums[dir][:last]
	}
}

func (k *links) count(dir int, group int32) int32 {
	if at := k.place[dir][group]; at > 0 {
		return k.to[dir][at-1].count
	}
	return 0
}

func (k *links) sumsOf(dir int, group int32) Sums {
	if at := k.place[dir][group]; at > 0 {
		return k.sums[dir][at-1]
	}
	return Sums{}
}

// sumsAt points to the sums of a link, and is nil where the level keeps no values.
func (k *links) sumsAt(dir, at int) *Sums {
	if len(k.sums[dir]) == 0 {
		return nil
	}
	return &k.sums[dir][at]
}

// total counts the edges between the items and all others, in both directions.
func (k *links) total() (edges int32) {
	for dir := range k.to {
		for _, l := range k.to[dir] {
			edges += l.count
		}
	}
	return edges
}

// edgesTo counts the edges, in both directions, between the items and the rest of a group.
func (k *links) edgesTo(group int32) int32 {
	if k.place[1] == nil {
		return k.count(0, group)
	}
	return k.count(0, group) + k.count(1, group)
}

// within counts the edges that the items would add to a group's own block by joining it.
func (k *links) within(group int32) int32 { return k.inside + k.edgesTo(group) }

// withinSums returns the Sums of the edges that within counts.
func (k *links) withinSums(group int32, directions int) Sums {
	sums := k.insideSums
	for dir := range directions {
		sums = plus(sums, k.sumsOf(dir, group))
	}
	return sums
}

// gatherItem adds the edges of one item of a level to some links.
func (e *editor) gatherItem(l int, item int32, k *links) {
	if l == 0 {
		e.gatherNode(item, k)
		return
	}
	// The item is a group of the level below, whose row has its edges.
	groupOf, below := e.state.levels[l].groupOf, &e.state.levels[l-1]
	k.inside += below.groups[item].inside
	for dir := range e.target.directions {
		for _, block := range below.rows[dir][item].slots {
			if block.used() {
				k.add(dir, groupOf[block.key()], block.count)
			}
		}
	}
}

func (e *editor) gatherNode(node int32, k *links) {
	t, v := e.target, &e.state.levels[0]
	cluster := v.groupOf
	for dir := range t.directions {
		a := &t.adjacency[dir]
		start, end := a.Start[node], a.Start[node+1]
		if a.Weight == nil {
			for _, other := range a.To[start:end] {
				k.add(dir, cluster[other], 1)
			}
		} else {
			for at := start; at < end; at++ {
				k.add(dir, cluster[a.To[at]], int32(a.Weight[at]))
			}
		}
		if v.hasValues {
			for at := start; at < end; at++ {
				k.addSums(dir, cluster[a.To[at]], t.edgeSums[dir][at])
			}
		}
	}
	k.inside += t.loopsOf(node)
	if t.loopSums != nil {
		k.insideSums = plus(k.insideSums, t.loopSums[node])
	}
}

// gatherItems collects the edges of several items of one group.
func (e *editor) gatherItems(l int, items []int32, k *links) {
	t, v := e.target, &e.state.levels[l]

	// Step 1. Gather them under a borrowed label, which sets their mutual edges apart.
	from, borrowed := v.groupOf[items[0]], int32(len(v.groups))
	for _, item := range items {
		v.groupOf[item] = borrowed
	}
	for at, item := range items {
		for dir := 0; l == 0 && dir < t.directions; dir++ {
			vector.LookAheadIn(&t.adjacency[dir], v.groupOf, items[at:])
		}
		e.gatherItem(l, item, k)
	}
	for _, item := range items {
		v.groupOf[item] = from
	}

	// Step 2. Count the mutual edges as inside. Each was met from both its ends: twice
	// in direction 0, or once in each direction.
	k.inside += k.count(0, borrowed) / t.stubsInside()
	if v.hasValues {
		share, sums := 1/float64(t.stubsInside()), k.sumsOf(0, borrowed)
		k.insideSums = plus(k.insideSums, Sums{share * sums[0], share * sums[1]})
	}
	for dir := range t.directions {
		k.remove(dir, borrowed)
	}
}

// gatherGroup collects the edges of all a group's items, from its own row.
func (e *editor) gatherGroup(l int, g int32, k *links) {
	v := &e.state.levels[l]
	k.inside = v.groups[g].inside
	if v.hasValues {
		k.insideSums = v.insideSums[g]
	}
	for dir := range e.target.directions {
		r := &v.rows[dir][g]
		for at, block := range r.slots {
			if !block.used() {
				continue
			}
			k.add(dir, block.key(), block.count)
			if v.hasValues {
				k.addSums(dir, block.key(), r.sumsAt(at))
			}
		}
	}
}
