package communities

import (
	"math"
	"slices"

	"github.com/blocklab-sbm/blocklab/engine/internal/numeric"
)

// path proposes labels for a stretch of one node's visits, all at once. Given the other
// nodes, those labels are nearly a hidden Markov chain: each visit's ties lie in a layer of
// their own, and each step pays for staying or for changing. So they are drawn by forward
// filtering and backward sampling, as in Chib (1996), "Calculating posterior distributions
// and modal estimates in Markov mixture models". Only the prior on spells couples the steps
// further, and a Metropolis–Hastings step corrects for that.
//
// Nothing in a proposal depends on the labels that the stretch has at present.
type path struct {
	state *dynamicState
	// The stretch is the visits from first up to end.
	first, end int32
	// options are the labels that it may take, and placeOf is one more than a label's place
	// among them, or 0.
	options []pathOption
	placeOf []int32

	// filtered has a row for each visit: the chance of each option, given the visits so far.
	filtered []float64
	// steps has the one into each visit, and the one out of the last.
	steps  []pathStep
	scores []float64
}

type pathOption struct {
	label int32
	// entry is the weight of beginning a spell with the label.
	entry float64
}

// pathStep has the weights of keeping a label, and of changing it.
type pathStep struct{ stay, change float64 }

// pin holds a visit to one option.
type pin struct {
	visit int32
	place int
}

// open begins on a stretch, with no options.
func (p *path) open(s *dynamicState, first, end int32) {
	for _, o := range p.options {
		p.placeOf[o.label] = 0
	}
	p.state, p.first, p.end, p.options = s, first, end, p.options[:0]
	if len(p.placeOf) <= len(s.clusters) {
		p.placeOf = make([]int32, 2*len(s.clusters)+1)
	}
}

// offer makes a label an option unless it is one, and reports whether it was new. Its
// entry is multiplied by a factor.
func (p *path) offer(label int32, factor float64) bool {
	if p.placeOf[label] != 0 {
		return false
	}
	p.options = append(p.options, pathOption{label, factor})
	p.placeOf[label] = int32(len(p.options))
	return true
}

// place returns a label's place among the options, or −1.
func (p *path) place(label int32) int { return int(p.placeOf[label]) - 1 }

// reach is one more than the last visit whose step the stretch decides.
func (p *path) reach() int32 { return p.end + int32(oneIf(p.state.target.visits.Follows(p.end))) }

// spellsElsewhere counts the spells that begin out of the stretch's reach.
func (p *path) spellsElsewhere() int {
	spells := p.state.spells
	for visit := p.first; visit < p.reach(); visit++ {
		spells -= oneIf(p.state.beginsSpell(visit))
	}
	return spells
}

// weigh sets the entries and the steps, given a number of clusters that does not depend on
// the stretch's labels.
func (p *path) weigh(clusters int) {
	s, visits := p.state, p.state.target.visits
	p.scores, p.steps = zeroed(p.scores, len(p.options)), p.steps[:0]
	own := p.scores // the spells that begin within reach, by option
	for visit, reach := p.first, p.reach(); visit < reach; visit++ {
		begins, step := s.beginsSpell(visit), pathStep{change: 1}
		if at := p.place(s.labels[visit]); begins && at >= 0 {
			own[at]++
		}
		if layer := visits.Layer[visit]; visits.Follows(visit) {
			step.stay, step.change = s.target.stepOdds(layer, s.changes[layer]-oneIf(begins))
		}
		p.steps = append(p.steps, step)
	}
	perSpell := spellFactor(max(p.spellsElsewhere(), clusters, 1), clusters)
	for at := range p.options {
		o := &p.options[at]
		o.entry *= (float64(s.clusters[o.label].spells) - own[at] + 1) * perSpell
	}
}

// row returns that of a visit in filtered.
func (p *path) row(visit int32) []float64 {
	return p.filtered[int(visit-p.first)*len(p.options):][:len(p.options)]
}

// filter is the forward pass.
func (p *path) filter(pins []pin) {
	s := p.state
	p.filtered = zeroed(p.filtered, int(p.end-p.first)*len(p.options))
	for visit := p.first; visit < p.end; visit++ {
		row, step, total := p.row(visit), p.steps[visit-p.first], 0.0
		p.setLikelihoods(visit, row)
		for _, pinned := range pins {
			if pinned.visit == visit {
				clear(row)
				row[pinned.place] = 1
			}
		}
		for at, o := range p.options {
			same := 0.0
			if visit > p.first {
				same = p.row(visit - 1)[at]
			} else if s.target.visits.Follows(visit) && s.labels[visit-1] == o.label {
				same = 1
			}
			row[at] *= same*step.stay + (1-same)*step.change*o.entry
			total += row[at]
		}
		for at := range row {
			row[at] /= total
		}
	}
}

// setLikelihoods fills an empty row with the likelihood of a visit's ties under each option,
// over the greatest. For a cluster that it does not touch, the first order is near enough.
func (p *path) setLikelihoods(visit int32, row []float64) {
	s, g := p.state, p.state.target.graph
	layer, strength := s.target.visits.Layer[visit], g.strength[visit]
	to, weights := g.Of(visit)
	for at, other := range to {
		if place := p.place(s.labels[other]); place >= 0 {
			row[place] += weightAt(weights, at)
		}
	}
	l, top := s.likelihoods[layer], math.Inf(-1)
	for at, o := range p.options {
		weight, rest := row[at], s.clusters[o.label].in(layer)
		if o.label == s.labels[visit] {
			rest = layerTotals{rest.strength - strength, rest.inside - weight}
		}
		if weight > 0 {
			row[at] = l.term(rest.strength+strength, rest.inside+weight) - l.term(rest.strength, rest.inside)
		} else if rest.inside > 0 {
			row[at] = -strength * l.perStrength(totals{strength: rest.strength + strength/2, inside: rest.inside})
		}
		top = max(top, row[at])
	}
	for at, score := range row {
		row[at] = max(weightBelow(score, top), leastLikelihood)
	}
}

// sample is the backward pass. It draws the stretch's labels into a list, or without a
// generator takes them from it, and returns the log of their chance.
func (p *path) sample(r *numeric.Rand, labels []int32) float64 {
	made, weights := choices{recent: 1}, p.scores
	next, entry := int32(newCluster), 1.0
	if p.reach() > p.end {
		next = p.state.labels[p.end]
		if at := p.place(next); at >= 0 {
			entry = p.options[at].entry
		}
	}
	for visit := p.end - 1; visit >= p.first; visit-- {
		step, total := pathStep{change: 1}, 0.0
		if next != newCluster {
			step = p.steps[visit+1-p.first]
		}
		for at, chance := range p.row(visit) {
			if weights[at] = chance * step.change * entry; p.options[at].label == next {
				weights[at] = chance * step.stay
			}
			total += weights[at]
		}
		if r != nil {
			labels[visit-p.first] = p.options[drawn(weights, r.Float64()*total)].label
		}
		next = labels[visit-p.first]
		entry = p.options[p.place(next)].entry
		made.times(weights[p.place(next)] / total)
	}
	return made.logChance()
}

// drawn returns the place of the weight in which a point lies, when they are laid end to end.
func drawn(weights []float64, point float64) int {
	for at, weight := range weights {
		if point -= weight; point < 0 {
			return at
		}
	}
	return slices.Index(weights, slices.Max(weights)) // by rounding
}
