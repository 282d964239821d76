package nested

import "math"

// gain returns the change in the log joint from dropping the lifted items in a group of
// their level, which may be a new one, rather than putting them back. It changes nothing.
//
// It is equation (16). Both outcomes are measured from the state without the items, one
// level at a time:
//
//	gain = Σ_l [ J_l(the ancestor of to) − J_l(the ancestor of their origin) ]
//
// J_l is joinGain. The sum starts at the items' own level, and ends where the two
// ancestors are one group that gets as many children either way.
func (e *editor) gain(to int32) float64 { return e.gainAbove(to, math.Inf(-1)) }

// gainAbove is gain, but leaves out the higher levels once the sum so far is below a
// floor. They seldom make up for that, which is good enough for a search.
func (e *editor) gainAbove(to int32, floor float64) float64 {
	if to == e.lifted.origin() {
		return 0
	}
	return e.addUpperGains(to, e.ownLevelGain(to), floor)
}

// ownLevelGain is the first term of gain, that of the lifted items' own level.
func (e *editor) ownLevelGain(to int32) float64 {
	b := &e.lifted
	return e.levelGain(b.level, to, b.totals.size, b.totals.size)
}

// addUpperGains adds the other terms of gain to the first.
func (e *editor) addUpperGains(to int32, gain, floor float64) float64 {
	s, from := e.state, e.lifted.origin()
	for l := e.lifted.level; l < e.target.Levels; l++ {
		// Step 1. A group that is empty without the items is a new child for its parent.
		groups := s.levels[l].groups
		arriving, returning := 1-min(groups[to].size, 1), 1-min(groups[from].size, 1)
		to, from = s.parent(l, to), s.parent(l, from)

		// Step 2. Stop if this level, and so every higher one, ends up the same either way.
		if to == from && arriving == returning {
			break
		}
		// The reward for emptying a group comes at its parent's level, so the floor must wait.
		if gain < floor && returning == 0 {
			break
		}

		// Step 3. Add the parents' level.
		gain += e.levelGain(l+1, to, arriving, returning)
	}
	return gain
}

// levelGain is one term of gain. The items bring so many children to the group to, and
// would return so many to the group that they came from.
func (e *editor) levelGain(l int, to, arriving, returning int32) float64 {
	b := &e.lifted
	e.linksAt(l)
	// Staying is scored once for a lift. Levels are always asked for from the bottom up.
	if b.scored == l {
		b.stayGain[l] = e.joinGain(l, b.from[l], returning)
		b.scored++
	}
	return e.joinGain(l, to, arriving) - b.stayGain[l]
}

// joinGain is J_l(g) in equation (16): what the terms of level l gain when its group g
// takes in the lifted items' edges and so many more children. It may leave out anything
// that is the same for all groups of the level.
func (e *editor) joinGain(l int, g, children int32) float64 {
	gain := e.layers.joinGain(l, g, children)
	if l == 0 && e.attributes != nil {
		gain += e.attributeGain(g)
	}
	if children > 0 && l < e.target.Levels {
		gain += e.partitionGain(l, g, children)
	}
	return gain
}

// partitionGain is the part of joinGain that comes from the level's prior, equation (11).
func (e *editor) partitionGain(l int, g, children int32) float64 {
	t, v := e.target, &e.state.levels[l]
	own := &v.groups[g]
	gain := t.sizeGain(own.size, children)
	if l == e.lifted.level && own.size > 0 {
		return gain // The level has as many items and groups as it is counted with.
	}
	items, groups := e.state.itemCount(l, int(own.side)), len(v.occupied[own.side])
	if l == e.lifted.level { // The lifted items still count as items, and open a group.
		return gain + t.countsTerm(items, groups+1) - t.countsTerm(items, groups)
	}
	// A new group of the level below is one more item here, and may open a group too.
	return gain + t.countsTerm(items+1, groups+int(1-min(own.size, 1))) - t.countsTerm(items, groups)
}

// attributeGain is the part of joinGain that comes from a cluster's attributes.
func (e *editor) attributeGain(g int32) (gain float64) {
	factor, lifted := e.target.Attributes, e.attributes.lifted.entries
	for _, more := range lifted {
		total := e.attributes.without(g, e.lifted.from[0], more)
		gain += factor.term(total.plus(more))
		gain -= factor.term(total)
	}
	e.work += 4 * int64(len(lifted))
	return gain
}
