package nested

import "github.com/blocklab-sbm/blocklab/engine/internal/numeric"

// joinGain takes the same steps as the clusterGain and groupGain of oneLayerEditor, in
// each layer where the lifted items have edges.
func (y *manyLayersEditor) joinGain(l int, g, children int32) (gain float64) {
	e, t, c := y.editor, y.target, y.state.concentrations
	v, rows, links := &y.state.levels[l], &y.counts.rows[l], &y.links[l]

	// Step 1. The group gets its new children: equation (15) or (18).
	size := v.groups[g].size
	switch {
	case l == 0:
		gain = y.degreeGain(g)
	case children > 0 && size > 0:
		gain = y.growthGain(l, g, children)
	}
	grown := float64(size + children)

	// Step 2. Each link adds edges to a block between g and another group: equation (17).
	asParents := newParentGain()
	addTo := func(list int, more entry, asChild *risingTable, childWeights float64) {
		block := y.without(l, list, g, rows[list][g].entry(more.key))
		if l < t.Levels {
			gain += asChild.step(block.count, more.count)
		}
		if l > 0 {
			asParents = asParents.plus(childWeights, block.count, more.count)
		} else if t.Values != nil {
			gain += t.Values.gain(block, more)
		}
	}
	for dir := range t.directions {
		for _, more := range links[dir].entries {
			if other, _ := y.keys.split(more.key); other != g {
				addTo(dir, more, &e.childTerms.between, c.weightBetween(grown, float64(v.groups[other].size)))
			}
		}
		e.work += 2 * int64(len(links[dir].entries))
	}

	// Step 3. The other edges go to its own blocks.
	for _, more := range y.edgesWithin(l, g) {
		addTo(ownList, more, &e.childTerms.within, c.weightInside(grown, t.directions))
	}
	if l == 0 {
		return gain + t.flipsTerm(e.links[0].within(g))
	}
	return gain + asParents.total()
}

// degreeGain is what equation (15) gains when a cluster takes in the lifted nodes.
func (y *manyLayersEditor) degreeGain(g int32) float64 {
	own, b := &y.state.levels[0].groups[g], &y.editor.lifted
	gain := y.target.degreePrior.newGain(own.size, b.totals.size)
	gain.sum = y.enlargementGain(g)
	for _, more := range y.degrees.lifted.entries {
		was := y.degrees.without(g, b.from[0], more).degrees(own.size)
		set := degreeSet(more.key, int(own.side))
		gain.activate(set, was, more.degrees(b.totals.size), y.state.concentrations.DegreeShape, g == b.from[0])
	}
	y.editor.work += 6 * int64(len(y.degrees.lifted.entries))
	return gain.total()
}

// knownEnlargement is a cluster's enlargementGain for a single node, which arrives from
// elsewhere or returns to it. Either is 0 until it is known.
type knownEnlargement struct{ arriving, returning float64 }

// enlargementGain is the first stage of a degreeGain, in which a cluster takes in as
// many inactive nodes as are lifted. It reads the cluster's totals as they are stored,
// so it does not depend on which nodes those are.
func (y *manyLayersEditor) enlargementGain(g int32) float64 {
	own, b := &y.state.levels[0].groups[g], &y.editor.lifted
	known := &y.enlargement[g].arriving
	if g == b.from[0] {
		known = &y.enlargement[g].returning
	}
	remembered := b.totals.size == 1 && own.size > 0
	if remembered && *known != 0 {
		return *known
	}
	gain, totals := y.target.degreePrior.newGain(own.size, b.totals.size), &y.counts.degreeRows[g]
	for total := range totals.entries() {
		gain.enlarge(degreeSet(total.key, int(own.side)), total.degrees(own.size).Active)
	}
	y.editor.work += int64(totals.used) * int64(min(b.totals.size, numeric.ShortProduct))
	total := gain.enlargedTotal(int(own.side))
	if remembered {
		*known = total
	}
	return total
}

// knownGrowth is what a group's blocks, as they are stored, gain from one more child.
// It holds for one epoch.
type knownGrowth struct {
	epoch int64
	gain  float64
}

// growthGain is equation (18), summed over the layers. Every node that tries a new
// cluster asks for it, so it is remembered for the blocks as they are stored, and then
// corrected in the few that hold lifted edges.
func (y *manyLayersEditor) growthGain(l int, g, children int32) float64 {
	b, rows, links := &y.editor.lifted, &y.counts.rows[l], &y.links[l]
	size := y.state.levels[l].groups[g].size
	sum := growthSum{y, l, float64(size), float64(size + children), newParentGain(), newParentGain()}

	// Step 1. If the lift has changed a size above level 0, nothing remembered applies.
	if b.level > 0 || y.state.levels[0].groups[b.from[0]].size == 0 {
		return sum.overRows(g, true)
	}

	// Step 2. Recall the gain of the stored blocks.
	known := &y.growth[l][g]
	if known.epoch != y.epoch {
		stored := sum
		*known = knownGrowth{y.epoch, stored.overRows(g, false)}
	}

	// Step 3. Take the lifted edges out of the blocks that hold them.
	takeOut := func(list int, key, edges int32) {
		stored := rows[list][g].count(key)
		sum.change(list, key, stored, stored-edges)
	}
	from := b.from[l]
	for dir := range y.target.directions {
		for _, e := range links[dir].entries {
			switch other, layer := y.keys.split(e.key); {
			case g == from && other != g:
				takeOut(dir, e.key, e.count)
			case g != from && other == g:
				takeOut(y.target.reverse(dir), y.keys.join(from, layer), e.count)
			}
		}
		y.editor.work += 4 * int64(len(links[dir].entries))
	}
	if g == from {
		for _, e := range y.edgesWithin(l, g) {
			takeOut(ownList, e.key, e.count)
		}
	}
	return known.gain + sum.total()
}

// growthSum adds up equation (18) for a group of level l, which grows from one size to another.
type growthSum struct {
	layers      *manyLayersEditor
	l           int
	size, grown float64
	// The sum is that of added, less that of removed.
	added, removed parentGain
}

// change enters a block as having so many edges, where it was entered with a former number.
func (s *growthSum) change(list int, key, former, edges int32) {
	y, c := s.layers, s.layers.state.concentrations
	var before, after float64
	if list == ownList {
		before, after = c.weightInside(s.size, y.target.directions), c.weightInside(s.grown, y.target.directions)
	} else {
		other, _ := y.keys.split(key)
		size := float64(y.state.levels[s.l].groups[other].size)
		before, after = c.weightBetween(size, s.size), c.weightBetween(size, s.grown)
	}
	if edges > former {
		s.added, s.removed = s.added.plus(after, former, edges-former), s.removed.plus(before, former, edges-former)
	} else {
		s.added, s.removed = s.added.plus(before, edges, former-edges), s.removed.plus(after, edges, former-edges)
	}
}

func (s *growthSum) total() float64 { return s.added.total() - s.removed.total() }

// overRows enters all of a group's blocks, as stored or without the lifted items, and
// returns the total.
func (s *growthSum) overRows(g int32, without bool) float64 {
	y := s.layers
	for list, rows := range y.counts.rows[s.l] {
		for block := range rows[g].entries() {
			if without {
				block = y.without(s.l, list, g, block)
			}
			s.change(list, block.key, 0, block.count)
		}
		y.editor.work += 4 * int64(rows[g].used)
	}
	return s.total()
}
