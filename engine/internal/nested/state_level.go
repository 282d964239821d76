package nested

import (
	"slices"

	"github.com/blocklab-sbm/blocklab/engine/internal/numeric"
)

// none stands for no group and no item.
const none = -1

// group is what a level knows of one of its groups.
type group struct {
	// size counts its items, and inside the edges among them.
	size, inside int32
	// stubs counts its stubs by direction, and active its nodes that have one. The
	// second is kept at level 0 only.
	stubs, active [2]int32
	// degreeTerm is the sum over directions of the degree prior's clusterTerm. It is kept
	// at level 0 of a network without layers, beside the counts that a gain reads with it.
	degreeTerm float64
	// first heads the list of its items, and place is its index in occupied.
	first, place int32
	side         uint8
}

func (g *group) degrees(dir int) DegreeTotals {
	return DegreeTotals{Nodes: g.size, Active: g.active[dir], Stubs: g.stubs[dir]}
}

// level is one partition of a hierarchy, with its blocks. A group's label is its index
// in groups, and also its number as an item of the level above.
type level struct {
	// groupOf gives each item's group, or none for a label below that is not in use.
	groupOf []int32
	// next and previous link each group's items in a list.
	next, previous []int32

	groups []group
	// rows has each group's blocks with the other groups, by direction. Every such block
	// is in two rows: a directed one in its source's of direction 0, and its target's of 1.
	rows [2][]row
	// hasValues says that the blocks keep the Sums of their edges. Those of the groups'
	// own blocks are then in insideSums.
	hasValues  bool
	insideSums []Sums
	// occupied lists each side's groups that have items, and free the unused labels.
	occupied [2][]int32
	free     []int32
}

// block returns the edges from one group to another, or to itself, under the key 0.
func (v *level) block(from, to int32) entry {
	if from != to {
		block := v.rows[0][from].entry(to)
		block.key = 0
		return block
	}
	block := entry{count: v.groups[from].inside}
	if v.hasValues {
		block.sums = v.insideSums[from]
	}
	return block
}

// reserve makes room for so many more groups.
func (v *level) reserve(groups, directions int) {
	v.groups = slices.Grow(v.groups, groups)
	for dir := range directions {
		v.rows[dir] = slices.Grow(v.rows[dir], groups)
	}
}

// addGroup appends an empty group.
func (v *level) addGroup(directions int) {
	v.groups = append(v.groups, group{first: none})
	for dir := range directions {
		v.rows[dir] = append(v.rows[dir], emptyRow())
	}
	if v.hasValues {
		v.insideSums = append(v.insideSums, Sums{})
	}
}

// addItem appends an item that is in no group.
func (v *level) addItem() {
	v.groupOf, v.next, v.previous = append(v.groupOf, none), append(v.next, none), append(v.previous, none)
}

// link puts an item on a group's list.
func (v *level) link(item, g int32) {
	first := v.groups[g].first
	v.groupOf[item], v.next[item], v.previous[item] = g, first, none
	if first != none {
		v.previous[first] = item
	}
	v.groups[g].first = item
}

// unlink takes an item off its group's list.
func (v *level) unlink(item int32) {
	next, previous := v.next[item], v.previous[item]
	if next != none {
		v.previous[next] = previous
	}
	if previous != none {
		v.next[previous] = next
	} else {
		v.groups[v.groupOf[item]].first = next
	}
	v.groupOf[item] = none
}

// members appends a group's items.
func (v *level) members(g int32, items []int32) []int32 {
	for item := v.groups[g].first; item != none; item = v.next[item] {
		items = append(items, item)
	}
	return items
}

// randomMember returns any of a group's items.
func (v *level) randomMember(g int32, random *numeric.Rand) int32 {
	item := v.groups[g].first
	for range random.IntN(int(v.groups[g].size)) {
		item = v.next[item]
	}
	return item
}

// randomGroup returns any of a side's groups.
func (v *level) randomGroup(side int, random *numeric.Rand) int32 {
	return v.occupied[side][random.IntN(len(v.occupied[side]))]
}

// markOccupied enters a group among those that have items.
func (v *level) markOccupied(g int32) {
	side := v.groups[g].side
	v.groups[g].place = int32(len(v.occupied[side]))
	v.occupied[side] = append(v.occupied[side], g)
}

// markEmpty is the reverse of markOccupied.
func (v *level) markEmpty(g int32) {
	side, place := v.groups[g].side, v.groups[g].place
	occupied := v.occupied[side]
	last := occupied[len(occupied)-1]
	occupied[place], v.groups[last].place = last, place
	v.occupied[side] = occupied[:len(occupied)-1]
}

// count returns the number of groups, on both sides together.
func (v *level) count() int { return len(v.occupied[0]) + len(v.occupied[1]) }

// index derives all the lists from groupOf and the sizes, so that their order does not
// depend on how the state was reached.
func (v *level) index() {
	v.occupied[0], v.occupied[1], v.free = v.occupied[0][:0], v.occupied[1][:0], v.free[:0]
	for g := range v.groups {
		v.groups[g].first = none
		if v.groups[g].size > 0 {
			v.markOccupied(int32(g))
		} else {
			v.free = append(v.free, int32(g))
		}
	}
	slices.Reverse(v.free) // The lowest label is the next to be used.
	for item, g := range slices.Backward(v.groupOf) {
		if g != none {
			v.link(int32(item), g)
		}
	}
}
