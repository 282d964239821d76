package nested

import (
	"math"
	"slices"

	"github.com/blocklab-sbm/blocklab/engine/internal/numeric"
)

// compound makes compound moves. Each moves several items of one level, and is kept or
// undone as a whole, so it crosses barriers that moves of single items cannot.
//
// Between begin and end no group is released, so every step can be undone.
type compound struct {
	editor   *editor
	state    *State
	random   *numeric.Rand
	tuning   *tuning
	picker   *picker
	spectrum *spectrum

	level int
	// total is the move's gain so far. The move is kept if that ends above threshold.
	total, threshold float64
	// opened is the group that the move has added, or none.
	opened int32
	// journal lists the move's steps.
	journal []journalEntry

	division division
}

// journalEntry is a step that can be undone.
type journalEntry struct{ item, from int32 }

func newCompound(o *optimizer) *compound {
	return &compound{editor: o.editor, state: o.state, random: o.random, tuning: o.tuning, picker: o.picker, spectrum: &spectrum{target: o.target}}
}

// trySplits goes on until it has done so much work. Each split is kept if it gains.
func (c *compound) trySplits(l int, work float64) {
	e := c.editor
	for end := e.work + int64(work); e.work < end; e.work++ {
		c.begin(l, leastGain)
		c.split()
		c.end()
	}
}

func (c *compound) begin(l int, threshold float64) {
	c.level, c.total, c.threshold, c.opened, c.journal = l, 0, threshold, none, c.journal[:0]
}

// end keeps the move or undoes it, and frees the groups that are left empty.
func (c *compound) end() {
	if c.total <= c.threshold {
		for _, step := range slices.Backward(c.journal) {
			c.editor.moveItem(c.level, step.item, step.from)
		}
	}
	for _, step := range c.journal {
		c.editor.release(c.level, step.from)
	}
	if c.opened != none {
		c.editor.release(c.level, c.opened)
	}
}

func (c *compound) groupOf(item int32) int32 { return c.state.levels[c.level].groupOf[item] }

// place is one step of the move, which puts the lifted item in a group.
func (c *compound) place(to int32, gain float64) {
	b := &c.editor.lifted
	c.journal = append(c.journal, journalEntry{b.items[0], b.origin()})
	c.total += gain
	c.editor.place(to)
}

// force moves an item, whatever that gains.
func (c *compound) force(item, to int32) {
	if c.groupOf(item) != to {
		c.editor.liftItem(c.level, item)
		c.place(to, c.editor.gain(to))
	}
}

// split tries dividing a group: any, or half the time that of any item.
func (c *compound) split() {
	d, v, side := &c.division, &c.state.levels[c.level], c.picker.randomSide()
	g := v.randomGroup(side, c.random)
	if c.random.IntN(2) == 0 {
		g = v.groupOf[c.picker.randomItem(c.level, side)]
	}
	d.items = v.members(g, d.items[:0])
	if len(d.items) < 2 {
		return
	}
	first, second := c.random.Pair(len(d.items))
	c.opened = c.editor.openBeside(c.level, g)
	d.level, d.anchors, d.groups = c.level, [2]int32{d.items[first], d.items[second]}, [2]int32{g, c.opened}
	c.bisect()
}

// bisect divides the items of the division's groups, and improves that greedily.
func (c *compound) bisect() {
	// Step 1. Make a first division. After it the anchors are items like any other.
	d := &c.division
	c.picker.collect(d)
	if c.level == 0 && c.tuning.uses(spectralBisection) && len(d.items) > spectralItems && c.random.IntN(2) == 0 {
		d.items = append(d.items, d.anchors[:]...)
		c.divideSpectrally()
	} else {
		c.force(d.anchors[1], d.groups[1])
		c.picker.divideByDistance(d, c.force)
		d.items = append(d.items, d.anchors[:]...)
	}

	// Step 2. Scan until nothing moves, or until the move has no hope of being kept.
	for scan := range bisectScans {
		before := c.total
		c.scanGreedily()
		gained := c.total - before
		if gained == 0 || scan > 0 && c.tuning.uses(earlyAbandon) && c.total+bisectHope*gained < c.threshold {
			return
		}
	}
}

// scanGreedily sends each of the division's items to the other group, if that gains.
func (c *compound) scanGreedily() {
	for _, item := range c.division.items {
		other := c.division.other(c.groupOf(item))
		c.editor.liftItem(c.level, item)
		if gain := c.editor.gain(other); gain > leastGain {
			c.place(other, gain)
		} else {
			c.editor.putBack()
		}
	}
}

// divideSpectrally sends the division's items, which are nodes, to its two groups by
// the sign of their scores.
func (c *compound) divideSpectrally() {
	d := &c.division
	scores, work := c.spectrum.score(d.items, c.random)
	c.editor.work += work
	// Of the two ways round, take that which moves fewer nodes.
	agreeing := 0
	for at, item := range d.items {
		if (scores[at] > 0) == (c.groupOf(item) == d.groups[0]) {
			agreeing++
		}
	}
	for at, item := range d.items {
		if (scores[at] > 0) == (2*agreeing >= len(d.items)) {
			c.force(item, d.groups[0])
		} else {
			c.force(item, d.groups[1])
		}
	}
}

// refine splits every cluster that is not small, gain or no gain. Some splits pay
// only together, or with other levels above them; the cooling merges the rest.
func (c *compound) refine() {
	if !c.tuning.uses(refinement) {
		return
	}
	d := &c.division
	for _, g := range c.state.allGroups(0, nil) {
		d.items = c.state.levels[0].members(g, d.items[:0])
		if len(d.items) < spectralItems {
			continue
		}
		c.begin(0, math.Inf(-1))
		c.opened = c.editor.openBeside(0, g)
		d.level, d.groups = 0, [2]int32{g, c.opened}
		c.divideSpectrally()
		for range refineScans {
			c.scanGreedily()
		}
		c.end()
	}
}
