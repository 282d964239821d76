package nested

// lifted describes the items, all of one group, that have been taken out of it to be
// put elsewhere. A lift must be followed by putBack, drop or place before the next.
//
// Most items go back where they were, so lifting changes as little as it can. While
// items are lifted, these things hold:
//
//  1. Their group's size, stubs and active nodes do not count them.
//  2. A group that this leaves empty is not among the occupied ones, and does not count
//     in its parent's size; and so on upwards. It keeps its label and its parent.
//  3. All else is as before. In particular groupOf, the rows, the own blocks and the
//     stubs of the levels above still count the items. Whoever reads a block subtracts
//     their edges, by edgesWithout or insideWithout.
type lifted struct {
	level int
	// items lists them. It is empty if they are a whole group, until they move.
	items []int32
	// totals has their number, their side and their degrees.
	totals group
	// from is the group that held them at each level. Like the editor's links, it is set
	// from their own level up to the level gathered, and linksAt extends both.
	from     []int32
	gathered int
	// stayGain is the joinGain of from, at the levels from their own to below scored.
	stayGain []float64
	scored   int
}

// origin is the group of their own level that the items came from.
func (b *lifted) origin() int32 { return b.from[b.level] }

// liftItem lifts one item of a level.
func (e *editor) liftItem(l int, item int32) {
	b, k := &e.lifted, &e.links[l]
	b.items = append(b.items[:0], item)
	b.totals.size = 1
	b.totals.stubs, b.totals.active = e.state.degreesOf(l, b.items)
	k.clear()
	e.gatherItem(l, item, k)
	e.detach(l, e.state.levels[l].groupOf[item])
}

// liftItems lifts some of one group's items.
func (e *editor) liftItems(l int, items []int32) {
	b, k := &e.lifted, &e.links[l]
	b.items = append(b.items[:0], items...)
	b.totals.size = int32(len(items))
	b.totals.stubs, b.totals.active = e.state.degreesOf(l, items)
	k.clear()
	e.gatherItems(l, items, k)
	e.detach(l, e.state.levels[l].groupOf[items[0]])
}

// liftGroup lifts all of a group's items, at the cost of its row alone. To drop them
// in another group is to merge the two.
func (e *editor) liftGroup(l int, g int32) {
	b, k := &e.lifted, &e.links[l]
	b.items, b.totals = b.items[:0], e.state.levels[l].groups[g]
	k.clear()
	e.gatherGroup(l, g, k)
	e.detach(l, g)
}

// detach completes a lift from a group, once the items' totals and links are known.
func (e *editor) detach(l int, g int32) {
	s, b := e.state, &e.lifted
	own := &s.levels[l].groups[g]

	// Step 1. Note where the items are from. Nothing is known yet of the levels above.
	b.level, b.from[l], b.gathered, b.scored, b.totals.side = l, g, l, l, own.side
	e.layers.lift(l, g)
	if l == 0 && e.attributes != nil {
		e.attributes.gather(b.items, g)
	}

	// Step 2. Take them out of their group's totals, which is invariant 1.
	for dir := range e.target.directions {
		own.stubs[dir] -= b.totals.stubs[dir]
		own.active[dir] -= b.totals.active[dir]
	}
	own.size -= b.totals.size

	// Step 3. Take each emptied group out of its parent, which is invariant 2.
	for own.size == 0 {
		s.levels[l].markEmpty(g)
		if l == e.target.Levels {
			break
		}
		l, g = l+1, s.parent(l, g)
		own = &s.levels[l].groups[g]
		own.size--
	}
	e.work++
}

// attach undoes steps 2 and 3 of detach, for any group of the lifted items' level.
func (e *editor) attach(g int32) {
	s, b := e.state, &e.lifted
	l, added := b.level, b.totals.size
	own := &s.levels[l].groups[g]
	for dir := range e.target.directions {
		own.stubs[dir] += b.totals.stubs[dir]
		own.active[dir] += b.totals.active[dir]
	}
	// A group that was empty is one more child for its parent.
	for own.size == 0 {
		own.size = added
		s.levels[l].markOccupied(g)
		if l == e.target.Levels {
			return
		}
		l, g, added = l+1, s.parent(l, g), 1
		own = &s.levels[l].groups[g]
	}
	own.size += added
}

// alone reports whether the lifted items are all that their side has.
func (e *editor) alone() bool {
	return len(e.state.levels[e.lifted.level].occupied[e.lifted.totals.side]) == 0
}

// linksAt returns the lifted items' links at a level. Most moves are turned down at
// their own level, so those above are derived only when they are first needed.
func (e *editor) linksAt(l int) *links {
	if e.lifted.gathered < l {
		e.raiseLinks(l)
	}
	return &e.links[l]
}

// raiseLinks derives the links up to a level, each from those below: a link to a group
// becomes one to its parent.
func (e *editor) raiseLinks(l int) {
	for b := &e.lifted; b.gathered < l; b.gathered++ {
		below, k := &e.links[b.gathered], &e.links[b.gathered+1]
		parent := e.state.levels[b.gathered+1].groupOf
		k.clear()
		k.inside = below.inside
		for dir := range e.target.directions {
			for _, to := range below.to[dir] {
				k.add(dir, parent[to.group], to.count)
			}
		}
		b.from[b.gathered+1] = parent[b.from[b.gathered]]
		e.layers.raise(b.gathered)
	}
}

// edgesWithout returns the edges of a block between group g and another, less those of
// the lifted items. Stored is what g's row of that direction has for the block.
func (e *editor) edgesWithout(l, dir int, g, other, stored int32) int32 {
	switch e.lifted.from[l] {
	case g:
		return stored - e.links[l].count(dir, other)
	case other:
		return stored - e.links[l].count(e.target.reverse(dir), g)
	}
	return stored
}

// insideWithout is edgesWithout for a group's own block.
func (e *editor) insideWithout(l int, g int32) int32 {
	inside := e.state.levels[l].groups[g].inside
	if g == e.lifted.from[l] {
		inside -= e.links[l].within(g)
	}
	return inside
}

// putBack returns the lifted items to where they were.
func (e *editor) putBack() { e.attach(e.lifted.origin()) }

// drop puts the lifted items in a group of their level, and frees their old one
// if it is left empty.
func (e *editor) drop(to int32) {
	e.place(to)
	e.release(e.lifted.level, e.lifted.origin())
}

// place is drop, but keeps an emptied group in the hierarchy, to be filled again
// or released.
func (e *editor) place(to int32) {
	b := &e.lifted
	v, from := &e.state.levels[b.level], b.origin()

	// Step 1. Count the items in the new group's totals.
	e.attach(to)
	if to == from {
		return
	}

	// Step 2. Move all that invariant 3 left behind: edges, membership, attributes.
	e.moveEdges(to)
	if len(b.items) == 0 {
		b.items = v.members(from, b.items)
	}
	for _, item := range b.items {
		v.unlink(item)
		v.link(item, to)
	}
	if b.level == 0 && e.attributes != nil {
		e.attributes.move(from, to)
	}
	e.layers.moved(from, to)
}

// moveItem puts an item in a group, if it is not there.
func (e *editor) moveItem(l int, item, to int32) {
	if e.state.levels[l].groupOf[item] != to {
		e.liftItem(l, item)
		e.place(to)
	}
}

// moveEdges brings the blocks up to date, at each level below the one where the old
// group and the new have the same ancestor.
func (e *editor) moveEdges(to int32) {
	s, b := e.state, &e.lifted
	for l := b.level; ; l++ {
		from := b.from[l]
		e.addEdges(l, from, -1)
		e.addEdges(l, to, 1)
		e.layers.moveEdges(l, from, to)
		to = s.parent(l, to)
		if to == s.parent(l, from) {
			return
		}
		// At the items' own level, detach and attach have moved the stubs.
		e.linksAt(l + 1)
		groups := s.levels[l+1].groups
		for dir := range e.target.directions {
			groups[b.from[l+1]].stubs[dir] -= b.totals.stubs[dir]
			groups[to].stubs[dir] += b.totals.stubs[dir]
		}
	}
}

// addEdges adds the lifted items' edges to a group's blocks or, with a sign of −1,
// takes them out.
func (e *editor) addEdges(l int, g, sign int32) {
	t, v, k := e.target, &e.state.levels[l], &e.links[l]
	v.groups[g].inside += sign * k.within(g)
	var sums Sums
	var sumsIfKept *Sums
	if v.hasValues {
		sumsIfKept = &sums
		v.insideSums[g] = plus(v.insideSums[g], times(sign, k.withinSums(g, t.directions)))
	}
	for dir := range t.directions {
		own, others := &v.rows[dir][g], v.rows[t.reverse(dir)]
		for at, to := range k.to[dir] {
			if to.group == g {
				continue // These edges are in the own block.
			}
			if v.hasValues {
				sums = times(sign, k.sums[dir][at])
			}
			own.add(to.group, sign*to.count, sumsIfKept)
			others[to.group].add(g, sign*to.count, sumsIfKept)
		}
		e.work += 2 * int64(len(k.to[dir]))
	}
}

// open returns a new, empty group of level l below an ancestor of level above, with a
// new group at each level between them. Drop items in it, or release it. If above is l,
// it returns the ancestor itself.
func (e *editor) open(l, above int, ancestor int32) int32 {
	levels := e.state.levels
	side := levels[above].groups[ancestor].side
	for ; above > l; above-- {
		v := &levels[above-1]
		if len(v.free) == 0 {
			e.addLabel(above - 1)
		}
		g := v.free[len(v.free)-1]
		v.free = v.free[:len(v.free)-1]
		v.groups[g] = group{first: none, side: side}
		levels[above].link(g, ancestor)
		ancestor = g
	}
	return ancestor
}

// openBeside opens a group with the same parent as a group of level l.
func (e *editor) openBeside(l int, g int32) int32 { return e.open(l, l+1, e.state.parent(l, g)) }

// addLabel gives a level one more free label.
func (e *editor) addLabel(l int) {
	v := &e.state.levels[l]
	v.free = append(v.free, int32(len(v.groups)))
	v.addGroup(e.target.directions)
	e.fitRows(l, withLength)
	e.state.levels[l+1].addItem()
	e.links[l].addLabel(len(v.groups), e.target.directions)
}

// release frees the label of a group if it holds nothing, and so on upwards.
func (e *editor) release(l int, g int32) {
	s := e.state
	for ; s.levels[l].groups[g].first == none && s.parent(l, g) != none; l++ {
		parent := s.parent(l, g)
		s.levels[l+1].unlink(g)
		s.levels[l].free = append(s.levels[l].free, g)
		g = parent
	}
}
