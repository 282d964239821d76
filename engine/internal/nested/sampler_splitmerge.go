package nested

import "github.com/blocklab-sbm/blocklab/engine/internal/numeric"

// splitMerge is the move of Jain and Neal (2004), doi:10.1198/1061860043001, among the
// children of one parent. It picks two items as anchors. If they share a group it
// proposes to split that between them, and otherwise to merge their groups.
//
// A split is proposed by a Gibbs scan that is restricted to the two groups, from a launch
// state that depends only on their union and the anchors. A merge makes such a launch
// state too, to find the chance of the split that would undo it. Equation (23) decides.
type splitMerge struct {
	editor *editor
	state  *State
	picker *picker
	random *numeric.Rand
	tuning *tuning
	// bonus is so many nats for each cluster of level 0. It is 0 except at the start of
	// a burn-in, where the states need not be the posterior's.
	bonus float64

	division division
	// former has the group that each of the division's items had before a merge was tried.
	former []int32
}

// attempt makes one attempt at a level. It reports which move it tried, or none, and
// whether that was accepted.
//
// It picks any group and any child of its parent, and then an anchor in each. Small groups
// come and go most readily and cost least, and in this way they get as many turns as large ones.
func (m *splitMerge) attempt(l int) (move int, accepted bool) {
	v := &m.state.levels[l]
	g := v.randomGroup(m.picker.randomSide(), m.random)
	sibling := m.state.levels[l+1].randomMember(m.state.parent(l, g), m.random)
	first, second := v.randomMember(g, m.random), v.randomMember(sibling, m.random)
	m.editor.work += anchorWork
	d := &m.division
	d.level, d.anchors, d.groups = l, [2]int32{first, second}, [2]int32{g, sibling}
	switch {
	case first == second:
		return none, false
	case g == sibling:
		return moveSplit, m.split()
	}
	return moveMerge, m.merge()
}

// split divides the anchors' one group, if equation (23) accepts that.
func (m *splitMerge) split() bool {
	d := &m.division
	if !m.goesAhead(m.size(0)) {
		return false
	}

	// Step 1. Give the second anchor a group of its own, and make the launch state.
	d.groups[1] = m.editor.openBeside(d.level, d.groups[0])
	m.editor.moveItem(d.level, d.anchors[1], d.groups[1])
	m.picker.collect(d)
	m.launch()

	// Step 2. One more scan is the proposal.
	logProposal := m.scan(nil)
	logProposal -= m.anchorOdds()

	// Step 3. The split gains what a merge would lose.
	if m.random.LogUniform() < m.levelBonus()-m.mergeGain()-logProposal {
		return true
	}
	m.join()
	return false
}

// merge joins the anchors' two groups, if the reciprocal of equation (23) accepts that.
func (m *splitMerge) merge() bool {
	d := &m.division
	if !m.goesAhead(m.size(0) + m.size(1)) {
		return false
	}

	// Step 1. Find the log chance that the reverse split must have. None is above 0, so
	// most merges end here, at the cost of one row.
	needed := m.random.LogUniform() + m.levelBonus() - m.mergeGain() + m.anchorOdds()
	if needed > 0 {
		return false
	}

	// Step 2. Note where the items are, and make the launch state.
	m.picker.collect(d)
	m.former = m.former[:0]
	for _, item := range d.items {
		m.former = append(m.former, m.state.levels[d.level].groupOf[item])
	}
	m.launch()

	// Step 3. A scan that is made to put the items back gives that chance, and restores the state.
	if m.scan(m.former) < needed {
		return false
	}
	m.join()
	return true
}

// size counts the items in the group of one of the anchors.
func (m *splitMerge) size(anchor int) int32 {
	return m.state.levels[m.division.level].groups[m.division.groups[anchor]].size
}

// goesAhead thins the attempts on many items. A split and the merge that undoes it have
// equally many, so the balance between them is kept.
func (m *splitMerge) goesAhead(items int32) bool {
	full := m.tuning.fullAttemptItems
	return items <= full || int32(m.random.IntN(int(items))) < full
}

func (m *splitMerge) levelBonus() float64 {
	if m.division.level > 0 {
		return 0
	}
	return m.bonus
}

// anchorOdds is the log of equation (24): how much likelier attempt is to pick
// the anchors in their two groups than in the union of those. The state must be the split one.
func (m *splitMerge) anchorOdds() float64 {
	s, l, g := m.state, m.division.level, m.division.groups[0]
	a, b := float64(m.size(0)), float64(m.size(1))
	groups := float64(len(s.levels[l].occupied[s.levels[l].groups[g].side]))
	siblings := float64(s.levels[l+1].groups[s.parent(l, g)].size)
	return numeric.Log((groups - 1) * (siblings - 1) * (a + b) * (a + b) / (groups * siblings * a * b))
}

// launch divides the items in a plausible way that does not depend on where they are.
func (m *splitMerge) launch() {
	d := &m.division
	m.picker.divideByDistance(d, func(item, to int32) { m.editor.moveItem(d.level, item, to) })
	if !m.tuning.uses(restrictedLaunch) {
		return
	}
	for range launchScans {
		m.scan(nil)
	}
}

// scan is a Gibbs scan that is restricted to the two groups. It returns the log
// chance of its outcome, which it draws unless that is given.
func (m *splitMerge) scan(outcome []int32) (logChance float64) {
	e, d := m.editor, &m.division
	for at, item := range d.items {
		e.liftItem(d.level, item)
		from := e.lifted.origin()
		gain := e.gain(d.other(from))
		// This is log [1 / (1 + exp(gain))], in a form that cannot overflow.
		logStay := -max(gain, 0) - numeric.Log(1+numeric.Exp(-max(gain, -gain)))
		var stays bool
		if outcome != nil {
			stays = outcome[at] == from
		} else {
			stays = m.random.LogUniform() < logStay
		}
		logChance += logStay
		if stays {
			e.putBack()
		} else {
			logChance += gain // Moving is exp(gain) times as likely as staying.
			e.place(d.other(from))
		}
	}
	return logChance
}

// liftSmaller lifts the one of the two groups that has fewer items, and returns the other.
func (m *splitMerge) liftSmaller() (larger int32) {
	d := &m.division
	smaller := d.groups[1]
	if m.size(1) > m.size(0) {
		smaller = d.groups[0]
	}
	m.editor.liftGroup(d.level, smaller)
	return d.other(smaller)
}

// mergeGain returns what join would add to the log joint.
func (m *splitMerge) mergeGain() float64 {
	gain := m.editor.gain(m.liftSmaller())
	m.editor.putBack()
	return gain
}

func (m *splitMerge) join() { m.editor.drop(m.liftSmaller()) }
