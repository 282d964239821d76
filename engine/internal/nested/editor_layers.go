package nested

// manyLayersEditor is the layerEditor of a network with layers. It does for each layer
// what the editor does for their sum, under the same invariants.
type manyLayersEditor struct {
	editor *editor
	target *Target
	state  *State
	counts *manyLayers
	keys   blockKeys
	// links is by level. It sorts the lifted items' edges into the lists of counts.rows,
	// under the same keys; ownList has the edges among the items.
	links   [][3]tally
	degrees totalsEditor
	// joined is the storage of edgesWithin.
	joined tally

	// Two gains cost a look at all of a group's layers, and are remembered. The growth
	// of each group, by level, holds while the epoch does. That is raised by any change
	// above level 0, or of the concentrations.
	growth [][]knownGrowth
	epoch  int64
	// enlargement is by cluster, and holds until the cluster changes.
	enlargement []knownEnlargement
}

func newManyLayersEditor(e *editor, counts *manyLayers) *manyLayersEditor {
	t := e.target
	return &manyLayersEditor{
		editor: e, target: t, state: e.state, counts: counts, keys: counts.keys,
		links: make([][3]tally, t.Levels+1), growth: make([][]knownGrowth, t.Levels+1),
		degrees: totalsEditor{nodes: &t.layers.degrees, rows: &counts.degreeRows},
	}
}

func (y *manyLayersEditor) hasValues(l int) bool { return l == 0 && y.target.Values != nil }

func (y *manyLayersEditor) count(l int) {
	v, rows := &y.state.levels[l], &y.counts.rows[l]
	for list := range rows {
		rows[list] = withLength(rows[list][:0], len(v.groups))
	}
	y.growth[l] = append(y.growth[l][:0], make([]knownGrowth, len(v.groups))...)
	y.epoch++
	// A group's rows are the links of all its items.
	var items []int32
	for _, g := range y.state.allGroups(l, nil) {
		items = v.members(g, items[:0])
		y.gatherEdges(l, items, g)
		for list := range rows {
			rows[list][g] = y.links[l][list].row(y.hasValues(l))
		}
	}
	if l == 0 {
		y.degrees.count(v)
		y.forget()
	}
}

func (y *manyLayersEditor) fitRows(l int, fit rowFitter) {
	labels, rows := len(y.state.levels[l].groups), &y.counts.rows[l]
	for list := range rows {
		rows[list] = fit(rows[list], labels)
	}
	// Labels are added one at a time, so one more entry is always enough.
	y.growth[l] = append(y.growth[l], knownGrowth{})[:labels]
	if l == 0 {
		y.counts.degreeRows = fit(y.counts.degreeRows, labels)
		y.enlargement = append(y.enlargement, knownEnlargement{})[:labels]
	}
}

func (y *manyLayersEditor) forget() {
	y.enlargement = append(y.enlargement[:0], make([]knownEnlargement, len(y.counts.degreeRows))...)
	y.epoch++
}

func (y *manyLayersEditor) concentrationsChanged(Concentrations) { y.epoch++ }

func (y *manyLayersEditor) lift(l int, g int32) {
	items := y.editor.lifted.items
	y.gatherEdges(l, items, g)
	if l == 0 {
		y.degrees.gather(items, g)
	}
}

// gatherEdges sets the links of some of a group's items or, if none is given, of all.
func (y *manyLayersEditor) gatherEdges(l int, items []int32, g int32) {
	v, links := &y.state.levels[l], &y.links[l]
	for list := range links {
		links[list].clear()
		if len(items) == 0 {
			links[list].addRow(&y.counts.rows[l][list][g])
		}
	}
	// For a moment the items are in no group, which marks the edges among them.
	for _, item := range items {
		v.groupOf[item] = none
	}
	for _, item := range items {
		if l == 0 {
			y.gatherNode(item)
		} else {
			y.gatherGroup(l, item)
		}
	}
	for _, item := range items {
		v.groupOf[item] = g
	}
	y.editor.work += int64(len(links[0].entries) + len(links[1].entries))
}

func (y *manyLayersEditor) gatherNode(node int32) {
	t := y.target
	for dir := range t.directions {
		a := &t.adjacency[dir]
		for at := a.Start[node]; at < a.Start[node+1]; at++ {
			edge := entry{key: t.layers.layerOf[dir][at], count: int32(weightAt(a, at))}
			if t.Values != nil {
				edge.sums = t.edgeSums[dir][at]
			}
			y.gatherEdge(0, dir, node, a.To[at], edge)
		}
	}
	for _, loop := range t.layers.loops.of(node) {
		y.links[0][ownList].add(loop)
	}
}

// gatherGroup is gatherNode for an item above level 0, whose rows have its edges.
func (y *manyLayersEditor) gatherGroup(l int, item int32) {
	below := &y.counts.rows[l-1]
	for dir := range y.target.directions {
		for block := range below[dir][item].entries() {
			other, layer := y.keys.split(block.key)
			y.gatherEdge(l, dir, item, other, entry{key: layer, count: block.count})
		}
	}
	y.links[l][ownList].addRow(&below[ownList][item])
}

// gatherEdge takes the edges, keyed by their layer, between a gathered item and another item.
func (y *manyLayersEditor) gatherEdge(l, dir int, item, other int32, edges entry) {
	links := &y.links[l]
	switch g := y.state.levels[l].groupOf[other]; {
	case g != none:
		edges.key = y.keys.join(g, edges.key)
		links[dir].add(edges)
	case dir == 0 && (y.target.Directed || item < other): // They are met from both ends, and count once.
		links[ownList].add(edges)
	}
}

func (y *manyLayersEditor) raise(l int) {
	below, above, parent := &y.links[l], &y.links[l+1], y.state.levels[l+1].groupOf
	for list := range above {
		above[list].clear()
		for _, e := range below[list].entries {
			if list != ownList {
				g, layer := y.keys.split(e.key)
				e.key = y.keys.join(parent[g], layer)
			}
			above[list].add(e)
		}
	}
}

// edgesWithin returns, by layer, the edges that the lifted items would add to a group's
// own blocks by joining it. The result is valid until the next call.
func (y *manyLayersEditor) edgesWithin(l int, g int32) []entry {
	links := &y.links[l]
	if y.editor.links[l].edgesTo(g) == 0 {
		return links[ownList].entries
	}
	y.joined.clear()
	for _, e := range links[ownList].entries {
		y.joined.add(e)
	}
	for dir := range y.target.directions {
		for _, e := range links[dir].entries {
			if other, layer := y.keys.split(e.key); other == g {
				y.joined.add(entry{layer, e.count, e.sums})
			}
		}
	}
	return y.joined.entries
}

// without returns a block from one of a group's rows, less the lifted items' edges.
func (y *manyLayersEditor) without(l, list int, g int32, block entry) entry {
	from, links := y.editor.lifted.from[l], &y.links[l]
	other, layer := y.keys.split(block.key)
	switch {
	case g == from:
		block = block.minus(links[list].entry(block.key))
		if list == ownList { // That also holds their edges to the rest of the group.
			key := y.keys.join(g, layer)
			block = block.minus(links[0].entry(key)).minus(links[1].entry(key))
		}
	case list != ownList && other == from:
		block = block.minus(links[y.target.reverse(list)].entry(y.keys.join(g, layer)))
	}
	return block
}

func (y *manyLayersEditor) moveEdges(l int, from, to int32) {
	y.addEdges(l, from, -1)
	y.addEdges(l, to, 1)
}

// addEdges adds the lifted items' edges to a group's blocks or, with a sign of −1,
// takes them out.
func (y *manyLayersEditor) addEdges(l int, g, sign int32) {
	rows, links, hasValues := &y.counts.rows[l], &y.links[l], y.hasValues(l)
	for _, e := range y.edgesWithin(l, g) {
		rows[ownList][g].addEntry(e, sign, hasValues)
	}
	for dir := range y.target.directions {
		for _, e := range links[dir].entries {
			if other, layer := y.keys.split(e.key); other != g {
				rows[dir][g].addEntry(e, sign, hasValues)
				e.key = y.keys.join(g, layer)
				rows[y.target.reverse(dir)][other].addEntry(e, sign, hasValues)
			}
		}
		y.editor.work += 2 * int64(len(links[dir].entries))
	}
}

func (y *manyLayersEditor) moved(from, to int32) {
	s, b := y.state, &y.editor.lifted
	if b.level > 0 {
		y.epoch++
		return
	}
	y.degrees.move(from, to)
	y.enlargement[from], y.enlargement[to] = knownEnlargement{}, knownEnlargement{}
	// Level 1 sees a move of nodes only if it changes parent, or closes or opens a cluster.
	clusters := s.levels[0].groups
	if s.parent(0, from) != s.parent(0, to) || clusters[from].size == 0 || clusters[to].size == b.totals.size {
		y.epoch++
	}
}
