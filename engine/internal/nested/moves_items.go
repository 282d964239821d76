package nested

import (
	"slices"

	"github.com/blocklab-sbm/blocklab/engine/internal/numeric"
)

// picker draws items and sets of items for a move, by walking along edges. It holds
// the scratch space of those walks.
type picker struct {
	editor *editor
	state  *State
	target *Target
	random *numeric.Rand
	// marks is by item, and is 0 between uses.
	marks           []uint8
	queue, adjacent []int32
}

func newPicker(e *editor, random *numeric.Rand) *picker {
	return &picker{editor: e, state: e.state, target: e.target, random: random}
}

// reserveMarks makes room to mark all of a level's items.
func (p *picker) reserveMarks(l int) {
	if missing := len(p.state.levels[l].groupOf) - len(p.marks); missing > 0 {
		p.marks = append(p.marks, make([]uint8, missing)...)
	}
}

// neighbours lists the items that share an edge with one. The list is valid until the next.
func (p *picker) neighbours(l int, item int32) []int32 {
	p.adjacent = p.state.neighbours(l, item, p.adjacent[:0])
	return p.adjacent
}

func (p *picker) randomSide() int { return p.random.IntN(p.target.sides()) }

// randomItem returns any item of a level on one side.
func (p *picker) randomItem(l, side int) int32 {
	at := p.random.IntN(p.state.itemCount(l, side))
	if l > 0 {
		return p.state.levels[l-1].occupied[side][at]
	}
	from, _ := p.target.span(side)
	return int32(from + at)
}

// liftComponent lifts a set of nodes that can move as one, such as a clique or a branch
// of a tree. Each edge inside a cluster is a bond by chance, and the set is all that is
// bonded to a random node (Swendsen and Wang 1987; Barbu and Zhu 2005,
// doi:10.1109/TPAMI.2005.161).
//
// It returns log p of equation (22), the log chance that an edge is no bond. It lifts
// nothing if the set is a single node, or has more than so many.
func (p *picker) liftComponent(most int) (logCut float64, lifted bool) {
	t, cluster := p.target, p.state.levels[0].groupOf

	// Step 1. Draw the strength of the bonds, and the first node. Neither depends on the state.
	logCut = -weakestBond * numeric.Exp(p.random.Float64()*numeric.Log(strongestBond/weakestBond))
	cutChance := numeric.Exp(logCut)
	seed := int32(p.random.IntN(t.Nodes))

	// Step 2. Search breadth first, and decide each edge's bond when it is met.
	p.reserveMarks(0)
	p.queue, p.marks[seed] = append(p.queue[:0], seed), 1
	for next := 0; next < len(p.queue) && len(p.queue) <= most; next++ {
		node := p.queue[next]
		for dir := range t.directions {
			to, counts := t.adjacency[dir].Of(node)
			for at, other := range to {
				if cluster[other] != cluster[seed] || p.marks[other] != 0 {
					continue
				}
				if counts != nil { // Every one of the parallel edges must be cut.
					cutChance = numeric.Exp(logCut * counts[at])
				}
				if p.random.Float64() > cutChance {
					p.queue, p.marks[other] = append(p.queue, other), 1
				}
			}
			p.editor.work += int64(len(to)) / 4
		}
	}
	for _, node := range p.queue {
		p.marks[node] = 0
	}

	// Step 3. A move and its reverse lift the same set, so a rule on its size treats them alike.
	if len(p.queue) == 1 || len(p.queue) > most {
		return 0, false
	}
	p.editor.liftItems(0, p.queue)
	return logCut, true
}

// division is two groups of one level, whose items are to be divided between them afresh.
type division struct {
	level int
	// anchors are two items that stay apart, and groups are their groups.
	anchors, groups [2]int32
	// items lists the other items of the two groups.
	items []int32
}

// other returns the one of the two groups that is not g.
func (d *division) other(g int32) int32 { return d.groups[0] + d.groups[1] - g }

// collect lists a division's items, in random order.
func (p *picker) collect(d *division) {
	v := &p.state.levels[d.level]
	d.items = v.members(d.groups[1], v.members(d.groups[0], d.items[:0]))
	d.items = slices.DeleteFunc(d.items, func(item int32) bool { return item == d.anchors[0] || item == d.anchors[1] })
	p.random.Shuffle(d.items)
}

// divideByDistance sends each of a division's items to the group of the anchor that is
// fewer steps away, and those that neither reaches to either. The outcome does not
// depend on where the items are now.
func (p *picker) divideByDistance(d *division, move func(item, to int32)) {
	const (
		unreached = 1
		reached   = 2 // An item's mark is this plus the number of its anchor.
	)
	p.reserveMarks(d.level)
	for _, item := range d.items {
		p.marks[item] = unreached
	}
	first, second := d.anchors[0], d.anchors[1]
	p.marks[first], p.marks[second] = reached, reached+1
	p.queue = append(p.queue[:0], first, second)
	for at := 0; at < len(p.queue); at++ {
		item := p.queue[at]
		for _, other := range p.neighbours(d.level, item) {
			if p.marks[other] == unreached {
				p.marks[other], p.queue = p.marks[item], append(p.queue, other)
			}
		}
	}
	for _, item := range d.items {
		if p.marks[item] == unreached {
			p.marks[item] = reached + uint8(p.random.IntN(2))
		}
		move(item, d.groups[p.marks[item]-reached])
		p.marks[item] = 0
	}
	p.marks[first], p.marks[second] = 0, 0
}
