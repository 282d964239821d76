package nested

import (
	"slices"

	"github.com/blocklab-sbm/blocklab/engine/internal/numeric"
)

// splitter divides the items of one or two groups between two anchors.
type splitter struct {
	*State
	random *numeric.Rand
	level  int
	// pair holds the anchors' groups.
	pair [2]int32
	// items leaves the anchors out, and former runs beside it.
	items, former []int32
	// marks is by item, and is 0 between uses.
	marks           []uint8
	queue, adjacent []int32
	// bonus is so many nats for each cluster of the lowest level. It is 0 except at
	// the start of a burn-in, where the states need not be the posterior's.
	bonus float64
	// fullItems is fullAttemptItems, unless a test has lowered it.
	fullItems int32
}

// launchScans are the restricted Gibbs scans that make a split plausible before
// the one that proposes it.
const launchScans = 2

// An attempt costs as much as it has items, and among hundreds it is hardly ever
// accepted. So of those with n items, more than fullAttemptItems, only that share
// of n goes ahead. A split and the merge that undoes it have the same n, which keeps
// the balance between them.
const fullAttemptItems = 32

// goesAhead says whether to make an attempt on so many items.
func (p *splitter) goesAhead(items int32) bool {
	return items <= p.fullItems || int32(p.random.IntN(int(items))) < p.fullItems
}

// levelBonus is the bonus at the level in hand.
func (p *splitter) levelBonus() float64 {
	if p.level > 0 {
		return 0
	}
	return p.bonus
}

// partnerWork is about what it costs to pick two anchors.
const partnerWork = 8

// neighbours appends the items of a level that share an edge with one.
func (s *State) neighbours(l int, item int32, items []int32) []int32 {
	for way := range s.ways {
		if l == 0 {
			to, _ := s.adjacency[way].Of(item)
			items = append(items, to...)
			continue
		}
		for _, c := range s.levels[l-1].rows[way][item].cells {
			if c.key != 0 {
				items = append(items, c.group())
			}
		}
	}
	return items
}

// partner returns another item of a side for an item: one or two steps away, or
// any. The choice depends on the levels below alone. It may be none.
func (p *splitter) partner(item int32) int32 {
	l, side := p.level, p.itemSide(p.level, item)
	other, steps := item, p.random.IntN(3)
	if p.Bipartite() && steps == 1 {
		steps = 2
	}
	for range steps {
		p.adjacent = p.neighbours(l, other, p.adjacent[:0])
		if len(p.adjacent) == 0 {
			break
		}
		other = p.adjacent[p.random.IntN(len(p.adjacent))]
	}
	if other == item {
		other = p.randomItem(side)
	}
	if other == item {
		return none
	}
	return other
}

func (p *splitter) randomItem(side int) int32 {
	at := p.random.IntN(p.itemCount(p.level, side))
	if p.level > 0 {
		return p.levels[p.level-1].live[side][at]
	}
	from, _ := p.span(side)
	return int32(from + at)
}

// splitOrMerge is the move of Jain and Neal (2004) among the children of one
// parent. It reports which it tried, if either, and whether that was accepted.
func (p *splitter) splitOrMerge(l int) (move int, accepted bool) {
	p.level = l
	of := p.levels[l].of
	first := p.randomItem(p.random.IntN(p.sides()))
	second := p.partner(first)
	p.work += partnerWork
	switch {
	case second == none:
		return none, false
	case of[first] == of[second]:
		return moveSplit, p.split(first, second, false)
	case p.parent(l, of[first]) == p.parent(l, of[second]):
		return moveMerge, p.merge(first, second, false)
	}
	return none, false
}

// splitOrMergeGroups is splitOrMerge, but picks any group and any child of its
// parent, and then their anchors. Small groups, which come and go most readily and
// cost least, so get as many turns as large ones.
func (p *splitter) splitOrMergeGroups(l int) (move int, accepted bool) {
	p.level = l
	v := &p.levels[l]
	live := v.live[p.random.IntN(p.sides())]
	g := live[p.random.IntN(len(live))]
	other := p.levels[l+1].randomMember(p.parent(l, g), p.random)
	first, second := v.randomMember(g, p.random), v.randomMember(other, p.random)
	p.work += partnerWork
	switch {
	case first == second:
		return none, false
	case g == other:
		return moveSplit, p.split(first, second, true)
	}
	return moveMerge, p.merge(first, second, true)
}

// anchorOdds is, for splitOrMergeGroups, the log chance of picking two anchors in
// the pair of groups, less that of picking them in its union.
func (p *splitter) anchorOdds() float64 {
	v := &p.levels[p.level]
	m, n := float64(v.groups[p.pair[0]].size), float64(v.groups[p.pair[1]].size)
	groups := float64(len(v.live[v.groups[p.pair[0]].side]))
	children := float64(p.levels[p.level+1].groups[p.parent(p.level, p.pair[0])].size)
	return numeric.Log((groups - 1) * (children - 1) * (m + n) * (m + n) / (groups * children * m * n))
}

func (p *splitter) split(first, second int32, byGroups bool) bool {
	if v := &p.levels[p.level]; !p.goesAhead(v.groups[v.of[first]].size) {
		return false
	}
	p.separate(first, second)
	p.launch(first, second)
	logProposal := p.scan(nil)
	if byGroups {
		logProposal -= p.anchorOdds()
	}
	if p.random.LogUniform() < p.levelBonus()-p.mergeGain()-logProposal {
		return true
	}
	p.join()
	return false
}

func (p *splitter) merge(first, second int32, byGroups bool) bool {
	v := &p.levels[p.level]
	p.pair = [2]int32{v.of[first], v.of[second]}
	if !p.goesAhead(v.groups[p.pair[0]].size + v.groups[p.pair[1]].size) {
		return false
	}
	threshold := p.random.LogUniform() + p.levelBonus() - p.mergeGain()
	if byGroups {
		threshold += p.anchorOdds()
	}
	if threshold > 0 { // not even a certain split would make up for the loss
		return false
	}
	p.collect(first, second)
	p.launch(first, second)
	if p.scan(p.former) < threshold {
		return false
	}
	p.join()
	return true
}

// separate gives the second anchor a group of its own, beside the first's.
func (p *splitter) separate(first, second int32) {
	l := p.level
	g := p.levels[l].of[first]
	p.pair = [2]int32{g, p.open(l, l+1, p.parent(l, g))}
	p.moveItem(l, second, p.pair[1])
	p.collect(first, second)
}

// collect lists, in random order, the items that are to be divided.
func (p *splitter) collect(first, second int32) {
	v := &p.levels[p.level]
	p.items = v.members(p.pair[1], v.members(p.pair[0], p.items[:0]))
	p.items = slices.DeleteFunc(p.items, func(item int32) bool { return item == first || item == second })
	p.random.Shuffle(p.items)
	p.former = p.former[:0]
	for _, item := range p.items {
		p.former = append(p.former, v.of[item])
	}
}

// launch divides the items in a way that does not depend on where they are.
func (p *splitter) launch(first, second int32) {
	p.divideByDistance(first, second, func(item, to int32) { p.moveItem(p.level, item, to) })
	for range launchScans {
		p.scan(nil)
	}
}

// divideByDistance gives each item to the anchor that is fewer steps away, and those that
// neither reaches to either.
func (p *splitter) divideByDistance(first, second int32, move func(item, to int32)) {
	const waiting, taken = 1, 2 // the second anchor's items are taken+1
	l := p.level
	p.reserveMarks(l)
	for _, item := range p.items {
		p.marks[item] = waiting
	}
	p.marks[first], p.marks[second] = taken, taken+1
	p.queue = append(p.queue[:0], first, second)
	for at := 0; at < len(p.queue); at++ {
		item := p.queue[at]
		p.adjacent = p.neighbours(l, item, p.adjacent[:0])
		for _, other := range p.adjacent {
			if p.marks[other] == waiting {
				p.marks[other], p.queue = p.marks[item], append(p.queue, other)
			}
		}
	}
	for _, item := range p.items {
		if p.marks[item] == waiting {
			p.marks[item] = taken + uint8(p.random.IntN(2))
		}
		move(item, p.pair[p.marks[item]-taken])
		p.marks[item] = 0
	}
	p.marks[first], p.marks[second] = 0, 0
}

// moveItem puts an item in a group, if it is not there.
func (s *State) moveItem(l int, item, to int32) {
	if s.levels[l].of[item] != to {
		s.liftItem(l, item)
		s.place(to)
	}
}

// scan is a Gibbs scan that is restricted to the two groups. It returns the log
// chance of its outcome, which it draws unless that is given.
func (p *splitter) scan(outcome []int32) (logChance float64) {
	for at, item := range p.items {
		from := p.levels[p.level].of[item]
		other := p.pair[0] + p.pair[1] - from
		p.liftItem(p.level, item)
		gain := p.gain(other)
		logStay := -max(gain, 0) - numeric.Log(1+numeric.Exp(-max(gain, -gain)))
		var stays bool
		if outcome != nil {
			stays = outcome[at] == from
		} else {
			stays = p.random.LogUniform() < logStay
		}
		logChance += logStay
		if stays {
			p.putBack()
		} else {
			logChance += gain
			p.place(other)
		}
	}
	return logChance
}

// liftSmaller lifts the one of the two groups that has fewer items, and returns the other.
func (p *splitter) liftSmaller() (larger int32) {
	smaller, larger := p.pair[1], p.pair[0]
	if groups := p.levels[p.level].groups; groups[smaller].size > groups[larger].size {
		smaller, larger = larger, smaller
	}
	p.liftGroup(p.level, smaller)
	return larger
}

func (p *splitter) mergeGain() float64 {
	gain := p.gain(p.liftSmaller())
	p.putBack()
	return gain
}

func (p *splitter) join() { p.drop(p.liftSmaller()) }

func (p *splitter) reserveMarks(l int) {
	if missing := len(p.levels[l].of) - len(p.marks); missing > 0 {
		p.marks = append(p.marks, make([]uint8, missing)...)
	}
}
