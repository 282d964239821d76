package nested

import "slices"

// editor changes a State, and holds the scratch space that this takes. It is not safe
// for concurrent use.
//
// This file changes whole levels and the concentrations. editor_lift.go moves items,
// and editor_gain.go says what such a move would gain.
type editor struct {
	target *Target
	state  *State
	lifted lifted
	// links has the lifted items' edges at each level.
	links []links
	// layers keeps the state's layerCounts in step, and computes their gains.
	layers layerEditor
	// attributes is nil where there are none.
	attributes *totalsEditor
	childTerms childTerms
	// work measures effort, so that no decision needs a clock. Its unit is about one
	// look at a block, and costlier steps count as a few. A second is some 4e7 units.
	work int64
}

// layerEditor is the part of an editor that depends on the form of the layerCounts.
// The editor first updates the levels' own counts, and then calls it.
type layerEditor interface {
	// count starts level l afresh.
	count(l int)
	// fitRows follows a change in the number of labels of level l.
	fitRows(l int, fit rowFitter)
	// forget drops all that is remembered of earlier gains.
	forget()
	// concentrationsChanged follows a change from the former concentrations.
	concentrationsChanged(former Concentrations)

	// lift follows the lifting of items from a group of level l.
	lift(l int, g int32)
	// raise derives the lifted items' edges at level l+1 from those at level l.
	raise(l int)
	// joinGain is the part of editor.joinGain that comes from blocks and degrees.
	joinGain(l int, g, children int32) float64
	// moveEdges moves the lifted items' edges from one group of level l to another.
	moveEdges(l int, from, to int32)
	// moved follows the move of the lifted items to another group of their level.
	moved(from, to int32)
}

// newEditor returns an editor with a new state, as NewState describes it.
func newEditor(t *Target, h Hierarchy) *editor {
	s := &State{target: t, levels: make([]level, t.Levels+1)}
	e := &editor{target: t, state: s, links: make([]links, t.Levels+1)}
	e.lifted.from, e.lifted.stayGain = make([]int32, t.Levels+1), make([]float64, t.Levels+1)
	if t.layers == nil {
		s.layers, e.layers = oneLayer{s.levels}, oneLayerEditor{e}
	} else {
		counts := &manyLayers{levels: s.levels, keys: t.layers.keys, rows: make([][3][]row, t.Levels+1)}
		s.layers, e.layers = counts, newManyLayersEditor(e, counts)
	}
	if t.attributes != nil {
		e.attributes = &totalsEditor{nodes: t.attributes, rows: &s.attributes}
	}
	e.reset(h)
	return e
}

// reset moves to another hierarchy, as NewState would.
func (e *editor) reset(h Hierarchy) {
	e.setConcentrations(e.target.resolve(h.Concentrations))
	e.build(0, h.partitions())
	e.maximizeUnset(h.Concentrations)
}

// summarize is that of the state, with its work counted.
func (e *editor) summarize() *summary {
	sum := e.state.summarize()
	e.work += sum.work
	return sum
}

func (e *editor) logJoint() float64 { return e.summarize().logJoint(e.state.concentrations) }

func (e *editor) setConcentrations(c Concentrations) {
	former := e.state.concentrations
	e.state.concentrations, e.childTerms = c, e.target.childTerms(c)
	e.layers.concentrationsChanged(former)
}

// refit climbs to a local maximum over the concentrations, and returns the log joint.
func (e *editor) refit() float64 {
	sum := e.summarize()
	c := sum.climb(e.state.concentrations)
	e.setConcentrations(c)
	return sum.logJoint(c)
}

// maximizeUnset gives the learnt concentrations that are zero in given their best
// values on the whole grid.
func (e *editor) maximizeUnset(given Concentrations) {
	c, unset := e.state.concentrations, false
	choices := [3][]float64{{c.Between}, {c.Within}, {c.DegreeShape}}
	for _, kind := range e.target.learnt() {
		if *given.all()[kind] == 0 {
			choices[kind], unset = grid[:], true
		}
	}
	if unset {
		e.setConcentrations(e.summarize().maximize(choices))
	}
}

// build replaces the levels from l up by the given partitions. Those beyond the
// last have one group a side.
func (e *editor) build(l int, partitions [][]int32) {
	for at := 0; l+at <= e.target.Levels; at++ {
		var labels []int32
		if at < len(partitions) && l+at < e.target.Levels {
			labels = partitions[at]
		}
		e.assign(l+at, labels)
		e.countBlocks(l + at)
		e.layers.count(l + at)
	}
	if l == 0 && e.attributes != nil {
		e.attributes.count(&e.state.levels[0])
	}
}

// assign starts a level afresh with its items' groups and the groups' sizes. Without
// labels, each side is one group.
func (e *editor) assign(l int, labels []int32) {
	s, t := e.state, e.target
	v, items := &s.levels[l], t.Nodes
	if l > 0 {
		items = len(s.levels[l-1].groups)
	}
	// The old storage is used again. With layers, the values are kept layer by layer.
	*v = level{
		groupOf: resized(v.groupOf, items), next: resized(v.next, items), previous: resized(v.previous, items),
		groups: v.groups[:0], rows: [2][]row{v.rows[0][:0], v.rows[1][:0]}, occupied: v.occupied, free: v.free,
		hasValues: l == 0 && t.Values != nil && t.layers == nil,
	}
	if labels != nil {
		v.reserve(int(slices.Max(labels))+1, t.directions)
	}
	for item := range int32(items) {
		if l > 0 && s.levels[l-1].groups[item].size == 0 {
			v.groupOf[item] = none
			continue
		}
		side := s.itemSide(l, item)
		g := int32(side)
		if labels != nil {
			g = labels[item]
		}
		for int(g) >= len(v.groups) {
			v.addGroup(t.directions)
		}
		v.groupOf[item], v.groups[g].side = g, uint8(side)
		v.groups[g].size++
	}
	v.index()
	e.links[l].reset(len(v.groups), t.directions)
}

func resized(labels []int32, n int) []int32 { return slices.Grow(labels[:0], n)[:n] }

// countBlocks fills in the rows and degrees of a level that has been assigned. A group's
// row is the links of all its items.
func (e *editor) countBlocks(l int) {
	v, k := &e.state.levels[l], &e.links[l]
	var items []int32
	for g := range v.groups {
		own := &v.groups[g]
		if own.size == 0 {
			continue
		}
		items = v.members(int32(g), items[:0])
		k.clear()
		e.gatherItems(l, items, k)
		own.inside = k.inside
		own.stubs, own.active = e.state.degreesOf(l, items)
		if v.hasValues {
			v.insideSums[g] = k.insideSums
		}
		for dir := range e.target.directions {
			r := &v.rows[dir][g]
			r.used = int32(len(k.to[dir]))
			r.resize(v.hasValues)
			for at, to := range k.to[dir] {
				r.insert(slot{to.group + 1, to.count}, k.sumsAt(dir, at))
			}
		}
	}
	k.clear()
}

// normalize leaves the state as NewState would make it of its hierarchy, with no trace
// of how it got there. All that follows then depends on the labels alone, so a snapshot
// needs nothing else.
func (e *editor) normalize() {
	s, t := e.state, e.target
	for l := range s.levels {
		v := &s.levels[l]
		used := len(v.groups)
		for v.groups[used-1].size == 0 {
			used--
		}
		// A move can need one label more than there are nodes, which a Hierarchy cannot hold.
		if used > t.Nodes {
			e.build(0, compact(s.Hierarchy().partitions()))
			return
		}
		e.truncate(l, used)
		for dir := range t.directions {
			v.rows[dir] = shrunkToLength(v.rows[dir], used)
		}
		e.fitRows(l, shrunkToLength)
		v.index()
	}
	e.layers.forget()
	// A Hierarchy leaves out the undivided levels, so their labels must be the default.
	depth := s.depth()
	if slices.ContainsFunc(s.levels[depth:], func(v level) bool { return len(v.groups) > t.sides() || v.groups[0].side > 0 }) {
		e.build(depth, nil)
	}
}

// fitRows gives the layers and the attributes a row for each label of a level.
func (e *editor) fitRows(l int, fit rowFitter) {
	e.layers.fitRows(l, fit)
	if s := e.state; l == 0 && e.attributes != nil {
		s.attributes = fit(s.attributes, len(s.levels[0].groups))
	}
}

// truncate forgets a level's labels from one on, none of which is in use.
func (e *editor) truncate(l, used int) {
	v := &e.state.levels[l]
	v.groups = v.groups[:used]
	if v.hasValues {
		v.insideSums = v.insideSums[:used]
	}
	if l < e.target.Levels {
		above := &e.state.levels[l+1]
		above.groupOf, above.next, above.previous = above.groupOf[:used], above.next[:used], above.previous[:used]
	}
}
