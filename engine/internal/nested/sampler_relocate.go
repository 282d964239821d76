package nested

import (
	"math"

	"github.com/blocklab-sbm/blocklab/engine/internal/numeric"
)

// relocator draws a new position for lifted items. It can open and close groups at every
// level above theirs, and so make levels appear and vanish.
type relocator struct {
	editor *editor
	random *numeric.Rand
	tuning *tuning
	// edges is the total of the lifted items' links, and logCut is that of relocate.
	edges  int32
	logCut float64
}

// position is a place in the hierarchy without the lifted items. It is a group of their
// own level, which they would join, or one of a higher level, below which they would
// get a new group at each level down to their own. Each state that differs from the
// present one only in where the items are has exactly one position.
type position struct {
	level int
	group int32
}

// candidate is a position that has been scored. Both scores are logs, and have the same
// unknown constant for all positions of one lift.
type candidate struct {
	position position
	// score is s in equation (21): the gain of the position, plus the log chance that
	// the items' edges to its group are all cut.
	score float64
	// rough is s̃ in equation (20): the same, with the gain of only the items' own level.
	rough float64
}

// relocate drops the lifted items, and reports whether they moved. The items may be a
// Swendsen–Wang component, in which case logCut is the log chance that an edge is no
// bond. Otherwise it is 0.
//
// It runs a short Metropolis–Hastings chain over positions, whose stationary distribution
// is proportional to exp(score). The state without the items does not change meanwhile,
// so the proposal of equation (19) is an independence proposal. Each step has two stages
// (delayed acceptance; Christen and Fox 2005, doi:10.1198/106186005X76983), so that most
// proposals are turned down without a look at the levels above.
func (r *relocator) relocate(logCut float64) (moved bool) {
	e := r.editor
	if e.alone() {
		e.putBack()
		return false
	}
	l := e.lifted.level
	r.edges, r.logCut = e.links[l].total(), logCut
	origin := r.withCutEdges(r.origin()) // Its gain is 0.
	current := origin
	for step := range proposalsPerLift {
		if step > 0 && !r.tuning.uses(secondProposal) {
			break
		}
		// Step 1. Draw a position by equation (19).
		p := r.propose()
		if p == current.position || p.group == none {
			continue
		}

		// Step 2. Score it at the items' own level. A new group must be opened for that.
		next, g, ownGain := origin, int32(none), 0.0
		if p != origin.position {
			next, g = r.withCutEdges(p), e.open(l, p.level, p.group)
			ownGain = e.ownLevelGain(g)
			next.rough += ownGain
		}

		// Step 3. Screen it by equation (20), and only if it passes score the levels above.
		screen := r.screenRatio(current, next)
		passed := screen >= 0 || r.random.LogUniform() < screen
		if g != none {
			if passed {
				next.score += e.addUpperGains(g, ownGain, math.Inf(-1))
			}
			e.release(l, g) // This closes the group again if it is new.
		}

		// Step 4. Accept it by equation (21), which takes the screen's ratio back out.
		if passed && r.accepts(next.score-current.score-screen, current.position, p) {
			current = next
		}
	}

	// Step 5. Only the last position changes the state.
	if current.position == origin.position {
		e.putBack()
		return false
	}
	e.drop(e.open(l, current.position.level, current.position.group))
	return true
}

// origin returns the position that the lifted items came from: the lowest of their
// ancestors that holds anything else.
func (r *relocator) origin() position {
	s, b := r.editor.state, &r.editor.lifted
	p := position{b.level, b.origin()}
	for s.levels[p.level].groups[p.group].size == 0 {
		p = position{p.level + 1, s.parent(p.level, p.group)}
	}
	return p
}

// withCutEdges starts a candidate's scores with the factor of equation (22). For the same
// component to be drawn there, none of its edges to the rest of the group may be a bond.
func (r *relocator) withCutEdges(p position) candidate {
	c := candidate{position: p}
	if l := r.editor.lifted.level; r.logCut != 0 && p.level == l {
		c.score = r.logCut * float64(r.editor.links[l].edgesTo(p.group))
		c.rough = c.score
	}
	return c
}

// screenRatio is ρ in equation (20), the log ratio of the first stage. The chain is exact
// for any function that changes sign when its arguments are swapped.
//
// This one holds a move back only by what it loses beyond the slack, which the levels
// above might make up. A group's cost lies at the levels above, so a move that closes
// one is never held back.
func (r *relocator) screenRatio(from, to candidate) (ratio float64) {
	l, change, slack := r.editor.lifted.level, to.rough-from.rough, r.tuning.screenSlack
	if from.position.level == l {
		ratio += min(change+slack, 0)
	}
	if to.position.level == l { // This is the mirror image, for the reverse move.
		ratio += max(change-slack, 0)
	}
	return ratio
}

// accepts is the test of equation (21), given its log ratio without the proposal's chances.
func (r *relocator) accepts(logRatio float64, from, to position) bool {
	u := r.random.Float64()
	// Most moves fail even if the way back is certain and the way there as unlikely as it can be.
	if logRatio < numeric.Log(u*r.proposalChance(to, false)) {
		return false
	}
	return logRatio > numeric.Log(u*r.proposalChance(to, true)/r.proposalChance(from, true))
}

// mixture gives the chances of the three ways to draw a group in equation (19).
type mixture struct{ neighbour, twoSteps, uniform float64 }

// mixtureAt returns how a group of a level is drawn.
func (r *relocator) mixtureAt(l int) mixture {
	own, bipartite := l == r.editor.lifted.level, r.editor.target.Bipartite()
	switch {
	case r.edges == 0, bipartite && !own:
		return mixture{uniform: 1}
	case bipartite:
		return bipartiteMixture
	case own && r.tuning.uses(twoStepProposals):
		return ownLevelMixture
	}
	return upperLevelMixture
}

// propose draws a position by equation (19). Its group is none if it draws nothing.
func (r *relocator) propose() position {
	e := r.editor
	l := e.lifted.level
	if r.random.Float64() < newGroupChance {
		l++
		for r.random.Uint64()&1 == 0 {
			l++
		}
	}
	if l > e.target.Levels {
		return position{l, none}
	}
	mix, u := r.mixtureAt(l), r.random.Float64()
	switch {
	case u < mix.neighbour:
		_, g := e.linksAt(l).randomLink(r.random, r.edges)
		return position{l, g}
	case u < mix.neighbour+mix.twoSteps:
		return position{l, e.twoSteps(r.random, r.edges)}
	}
	return position{l, e.randomGroup(l, r.random)}
}

// proposalChance is q in equation (19), the chance that propose draws a position. Unless
// exact, it leaves out the costly chance of two steps, and is a lower bound.
func (r *relocator) proposalChance(p position, exact bool) float64 {
	e, mix := r.editor, r.mixtureAt(p.level)
	chance := mix.uniform / float64(len(e.state.levels[p.level].occupied[e.lifted.totals.side]))
	if mix.neighbour > 0 {
		chance += mix.neighbour * float64(e.linksAt(p.level).edgesTo(p.group)) / float64(r.edges)
	}
	if mix.twoSteps > 0 && exact {
		chance += mix.twoSteps * e.twoStepsChance(p.group, r.edges)
	}
	if height := p.level - e.lifted.level; height > 0 {
		return chance * newGroupChance / float64(uint64(1)<<height)
	}
	return chance * (1 - newGroupChance)
}
