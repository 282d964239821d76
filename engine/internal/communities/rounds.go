package communities

// progress is where a search stands between two of its rounds. The zero value is before
// the first.
type progress struct {
	best     []int32
	logJoint float64
	// rounds counts them all, and idle the latest in a row that gained little.
	rounds, idle int64
	// work is as a searcher counts it.
	work int64
	// undivided means that embedding the best clusters promises nothing more.
	undivided bool
}

// round does the next one. The first gives a whole answer, and the next few improve it.
// From then on each makes a rival from nothing, and combines the two.
func (p *progress) round(q *searcher, t *Target) {
	before, first := p.logJoint, p.best == nil
	if first {
		p.offer(q, q.fresh(t))
	} else {
		s := p.state(t)
		if p.rounds >= plainRounds {
			rival := q.fresh(t)
			if q.iterate(rival); q.refit(rival) > p.logJoint {
				s, rival = rival, s
			}
			q.recombine(s, rival.labels)
		}
		q.iterate(s)
		p.offer(q, s)
	}
	if faint := q.profile.Best >= faintMixing || !p.beatsNone(t); faint && !p.undivided {
		p.divide(q, t)
	} else {
		p.undivided = true
	}
	p.rounds, p.idle, p.work = p.rounds+1, p.idle+1, p.work+int64(q.visited)
	if first || p.logJoint > before+worthwhileGain {
		p.idle = 0
	}
}

func (p *progress) state(t *Target) *State {
	s := newPooledState(t, t.graph, cloned(p.best))
	s.fewest, s.most = t.fewest, t.most
	return s
}

// offer keeps a state's partition if it is the best so far.
func (p *progress) offer(q *searcher, s *State) {
	if logJoint := q.refit(s); p.best == nil || logJoint > p.logJoint {
		p.best, _ = renumbered(s.labels, len(s.clusters))
		p.logJoint = logJoint
	}
}

// beatsNone reports whether the best partition has found more than stray components.
func (p *progress) beatsNone(t *Target) bool { return p.logJoint > strayGain*float64(t.nodes) }

// divide looks for communities inside the best clusters or, if those are worth nothing,
// in the whole network.
func (p *progress) divide(q *searcher, t *Target) {
	before, s := p.logJoint, p.state(t)
	if !p.beatsNone(t) {
		s = newPooledState(t, t.graph, make([]int32, t.nodes))
	}
	if s = q.divided(s); s != nil {
		p.offer(q, s)
	}
	p.undivided = p.logJoint < before+worthwhileGain
}

// over reports whether the search has done enough.
func (p *progress) over() bool {
	climbing := p.idle == 0 && (p.rounds < plainRounds || !p.undivided && p.rounds < mostDivisions)
	return p.idle >= patience || p.work >= searchWork && !climbing
}

// result returns the state for the sampler to start from: the best partition, unless no
// communities or faint ones have more mass.
func (p *progress) result(q *searcher, t *Target) *State {
	best := NewState(t, p.best)
	if p.beatsNone(t) && best.cells == nil || t.fewest > 1 {
		return best
	}
	q.profile.Of(best)
	logMass, none := q.profile.LogMarginal, NewState(t, make([]int32, t.nodes))
	if q.profile.Of(none); q.profile.LogMarginal > logMass {
		best, logMass = none, q.profile.LogMarginal
	}
	// The faint ones are found without the attributes, and so are judged against none.
	if lead := logMass - q.profile.LogMarginal; !p.beatsNone(t) {
		if labels, mass := q.faintCommunities(t); mass > lead {
			return NewState(t, labels)
		}
	}
	return best
}
