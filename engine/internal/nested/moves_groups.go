package nested

import "github.com/blocklab-sbm/blocklab/engine/internal/numeric"

// This file has the ways to draw a group for the lifted items, the three parts of
// equation (19). Each looks only at the state without the items, so its chances are the
// same wherever they came from. Edges is always the total of their links.

// randomLink returns the direction of a random one of the edges, and the group that it leads to.
func (k *links) randomLink(random *numeric.Rand, edges int32) (dir int, group int32) {
	left := int32(random.IntN(int(edges)))
	for ; ; dir++ {
		for _, to := range k.to[dir] {
			left -= to.count
			if left < 0 {
				return dir, to.group
			}
		}
	}
}

// twoSteps finds a group whose neighbours are like those of the lifted items (Peixoto
// 2014, doi:10.1103/PhysRevE.89.012804). It may return none.
func (e *editor) twoSteps(random *numeric.Rand, edges int32) int32 {
	l := e.lifted.level
	v := &e.state.levels[l]

	// Step 1. Follow a random edge to a neighbouring group.
	dir, via := e.links[l].randomLink(random, edges)

	// Step 2. Pick any of that group's stubs that could lead back, and find its block.
	back := e.target.reverse(dir)
	left := int32(random.IntN(int(v.groups[via].stubs[back])))
	left -= e.insideWithout(l, via) * e.target.stubsInside()
	if left < 0 {
		return via
	}
	r, from := &v.rows[back][via], e.lifted.from[l]
	e.work += int64(r.used) / 8
	for _, block := range r.slots {
		if block.key() == from || via == from && block.used() {
			block.count = e.edgesWithout(l, back, via, block.key(), block.count)
		}
		left -= block.count
		if left < 0 {
			return block.key()
		}
	}
	return none // The stub is matched with one of the lifted items' own.
}

// twoStepsChance is the chance that twoSteps returns a group.
func (e *editor) twoStepsChance(g, edges int32) (chance float64) {
	t, l := e.target, e.lifted.level
	v := &e.state.levels[l]
	for dir := range t.directions {
		r := &v.rows[dir][g]
		for _, via := range e.links[l].to[dir] {
			var toGroup int32 // It counts the stubs of via that lead to g.
			if via.group == g {
				toGroup = e.insideWithout(l, g) * t.stubsInside()
			} else {
				toGroup = e.edgesWithout(l, dir, g, via.group, r.count(via.group))
			}
			chance += float64(via.count) * float64(toGroup) / float64(v.groups[via.group].stubs[t.reverse(dir)])
		}
	}
	return chance / float64(edges)
}

// randomGroup returns any group of a level on the lifted items' side.
func (e *editor) randomGroup(l int, random *numeric.Rand) int32 {
	return e.state.levels[l].randomGroup(int(e.lifted.totals.side), random)
}
