package nested

import "slices"

// updateConcentrations gives each learnt concentration a Metropolis step, and then
// Between and Within one together, since the data often fix only their ratio.
func (m *sampler) updateConcentrations() {
	sum, c, learnt := m.editor.summarize(), m.state.concentrations, m.target.learnt()
	for _, kind := range learnt {
		c = m.stepConcentrations(sum, c, kind)
	}
	if slices.Contains(learnt, betweenKind) && slices.Contains(learnt, withinKind) && m.tuning.uses(jointConcentrationStep) {
		c = m.stepConcentrations(sum, c, betweenKind, withinKind)
	}
	m.editor.setConcentrations(c)
	m.logJoint = sum.logJoint(c)
}

// stepConcentrations proposes to move some kinds equally far along the grid. The
// termsWith the first kind must include those of the others.
func (m *sampler) stepConcentrations(sum *summary, c Concentrations, kinds ...int) Concentrations {
	// The step is as likely up as down, and the prior is flat, so only the terms count.
	places := 1
	if m.random.IntN(longStepOdds) == 0 && m.tuning.uses(longConcentrationSteps) {
		places += m.random.IntN(longStep)
	}
	places *= 2*m.random.IntN(2) - 1
	next, onGrid := c, true
	for at := 0; at < len(kinds) && onGrid; at++ {
		next, onGrid = next.stepped(kinds[at], places)
	}
	accepted := onGrid && m.random.LogUniform() < sum.termsWith(kinds[0], next)-sum.termsWith(kinds[0], c)
	m.count(moveConcentration, accepted)
	if accepted {
		return next
	}
	return c
}
