package nested

// oneLayerEditor is the layerEditor of a network without layers. The levels' own counts
// are then the ones that the model scores, so all that it keeps is each cluster's degreeTerm.
type oneLayerEditor struct{ editor *editor }

func (oneLayerEditor) fitRows(int, rowFitter)      {}
func (oneLayerEditor) forget()                     {}
func (oneLayerEditor) lift(int, int32)             {}
func (oneLayerEditor) raise(int)                   {}
func (oneLayerEditor) moveEdges(int, int32, int32) {}

func (y oneLayerEditor) count(l int) {
	if l > 0 {
		return
	}
	groups := y.editor.state.levels[0].groups
	for g := range groups {
		groups[g].degreeTerm = y.degreeTerm(&groups[g])
	}
}

func (y oneLayerEditor) concentrationsChanged(former Concentrations) {
	if former.DegreeShape != y.editor.state.concentrations.DegreeShape {
		y.count(0)
	}
}

func (y oneLayerEditor) moved(from, to int32) {
	if y.editor.lifted.level == 0 {
		groups := y.editor.state.levels[0].groups
		groups[from].degreeTerm = y.degreeTerm(&groups[from])
		groups[to].degreeTerm = y.degreeTerm(&groups[to])
	}
}

// degreeTerm sums equation (13) over a cluster's directions.
func (y oneLayerEditor) degreeTerm(g *group) (term float64) {
	t, shape := y.editor.target, y.editor.state.concentrations.DegreeShape
	for dir := range t.directions {
		term += t.degreePrior.clusterTerm(degreeSet(int32(dir), int(g.side)), g.degrees(dir), shape)
	}
	return term
}

func (y oneLayerEditor) joinGain(l int, g, children int32) float64 {
	if l == 0 {
		return y.clusterGain(g)
	}
	return y.groupGain(l, g, children)
}

// clusterGain is joinGain at level 0, where a block is a child and no parent. Most of
// the time of a sweep is spent here.
func (y oneLayerEditor) clusterGain(g int32) (gain float64) {
	e := y.editor
	t, v, k, from := e.target, &e.state.levels[0], &e.links[0], e.lifted.from[0]

	// Step 1. Each link adds edges to the block between g and another cluster: equation (17).
	for dir := range t.directions {
		r := &v.rows[dir][g]
		for _, to := range k.to[dir] {
			if to.group == g {
				continue
			}
			// This is edgesWithout, written out to spare a call and a look-up.
			edges := r.count(to.group)
			if g == from {
				edges -= to.count
			} else if to.group == from {
				edges -= k.count(t.reverse(dir), g)
			}
			gain += e.childTerms.between.step(edges, to.count)
		}
		e.work += int64(len(k.to[dir])) + 2
	}

	// Step 2. The link to g itself and the edges among the items go to its own block.
	if added := k.within(g); added > 0 {
		gain += e.childTerms.within.step(e.insideWithout(0, g), added) + t.flipsTerm(added)
	}

	// Step 3. The same blocks get the edges' values.
	if v.hasValues {
		gain += y.valuesGain(g)
	}

	// Step 4. The cluster gets the nodes' degrees: equation (13). The stored term of their
	// origin is the one with them, and that of any other cluster the one without.
	own := &v.groups[g]
	if g == from {
		return gain + own.degreeTerm - y.degreeTerm(own)
	}
	joined, more := *own, &e.lifted.totals
	joined.size += more.size
	for dir := range t.directions {
		joined.stubs[dir] += more.stubs[dir]
		joined.active[dir] += more.active[dir]
	}
	return gain + y.degreeTerm(&joined) - own.degreeTerm
}

// valuesGain is what the factors of the edges' values add to clusterGain.
func (y oneLayerEditor) valuesGain(g int32) (gain float64) {
	e := y.editor
	t, v, k, from := e.target, &e.state.levels[0], &e.links[0], e.lifted.from[0]
	for dir := range t.directions {
		r := &v.rows[dir][g]
		for at, to := range k.to[dir] {
			if to.group == g {
				continue
			}
			block, more := r.entry(to.group), entry{count: to.count, sums: k.sums[dir][at]}
			if g == from {
				block = block.minus(more)
			} else if back := t.reverse(dir); to.group == from {
				block = block.minus(entry{count: k.count(back, g), sums: k.sumsOf(back, g)})
			}
			gain += t.Values.gain(block, more)
		}
		e.work += 4 * int64(len(k.to[dir]))
	}
	if added := k.within(g); added > 0 {
		block, more := v.block(g, g), entry{count: added, sums: k.withinSums(g, t.directions)}
		if g == from {
			block = block.minus(more)
		}
		gain += t.Values.gain(block, more)
	}
	return gain
}

// groupGain is joinGain above level 0, where a block is a parent, and a child too
// unless it is the root's.
func (y oneLayerEditor) groupGain(l int, g, children int32) (gain float64) {
	e := y.editor
	t, v, k, c := e.target, &e.state.levels[l], &e.links[l], e.state.concentrations
	size, isChild := v.groups[g].size, l < t.Levels

	// Step 1. The group gets its new children, which changes all its blocks: equation (18).
	if children > 0 && size > 0 {
		gain = y.growthGain(l, g, children)
	}
	grown := float64(size + children)

	// Step 2. Each link adds edges to the block between g and another group: equation (17).
	asParents := newParentGain()
	for dir := range t.directions {
		r := &v.rows[dir][g]
		for _, to := range k.to[dir] {
			if to.group == g {
				continue
			}
			edges := e.edgesWithout(l, dir, g, to.group, r.count(to.group))
			asParents = asParents.plus(c.weightBetween(grown, float64(v.groups[to.group].size)), edges, to.count)
			if isChild {
				gain += e.childTerms.between.step(edges, to.count)
			}
		}
		e.work += 2*int64(len(k.to[dir])) + 1
	}

	// Step 3. The other edges go to its own block.
	if added := k.within(g); added > 0 {
		edges := e.insideWithout(l, g)
		asParents = asParents.plus(c.weightInside(grown, t.directions), edges, added)
		if isChild {
			gain += e.childTerms.within.step(edges, added)
		}
	}
	return gain + asParents.total()
}

// growthGain is equation (18): what a group's blocks, without the lifted items, gain as
// parents when it has more children to share their edges among.
func (y oneLayerEditor) growthGain(l int, g, children int32) float64 {
	e := y.editor
	t, v, c := e.target, &e.state.levels[l], e.state.concentrations
	size, grown := float64(v.groups[g].size), float64(v.groups[g].size+children)
	inside := e.insideWithout(l, g)
	before := newParentGain().plus(c.weightInside(size, t.directions), 0, inside)
	after := newParentGain().plus(c.weightInside(grown, t.directions), 0, inside)
	for dir := range t.directions {
		r := &v.rows[dir][g]
		for _, block := range r.slots {
			if block.used() {
				edges, other := e.edgesWithout(l, dir, g, block.key(), block.count), float64(v.groups[block.key()].size)
				before = before.plus(c.weightBetween(other, size), 0, edges)
				after = after.plus(c.weightBetween(other, grown), 0, edges)
			}
		}
		e.work += 4 * int64(r.used)
	}
	return after.total() - before.total()
}
