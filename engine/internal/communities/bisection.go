package communities

import (
	"math"
	"slices"

	"github.com/blocklab-sbm/blocklab/engine/internal/numeric"
	"github.com/blocklab-sbm/blocklab/engine/internal/vector"
	"github.com/blocklab-sbm/blocklab/engine/network"
)

// proposal is a way to divide a set of nodes in two.
type proposal int

const (
	// grown finds halves that the ties support. It follows Jain and Neal (2004), "A
	// split-merge Markov chain Monte Carlo procedure for the Dirichlet process mixture
	// model": from a launch that is nearly right, one more Gibbs scan is the proposal.
	grown proposal = iota
	// sequential deals out the nodes one by one, as in Dahl and Newcomb (2022),
	// "Sequentially allocated merge-split samplers for conjugate Bayesian nonparametric
	// models". It suits halves that only the prior or the attributes support.
	sequential
)

// bisection proposes to divide the nodes of one or two clusters in two halves. It works on
// a copy of the ties among them, with the layers pooled: it need only come close to the
// posterior, as the move is then scored on the State.
//
// A launch must not depend on how the nodes are divided at present, for a move and its
// reverse must have the same launches.
type bisection struct {
	target     *Target
	likelihood likelihood
	// nodes is in increasing order. The other lists, and the rows, go by places in it.
	nodes   []int32
	placeOf []int32 // by node
	rows    network.Adjacency
	// strength counts all of a node's ties, and within those in the rows.
	strength, within []float64

	// side is 0 or 1, and toSecond is the weight of each node's ties to side 1.
	side     []uint8
	toSecond []float64
	halves   [2]totals
	// attributes is nil unless the model has some. Its labels are the sides.
	attributes *cells

	// present is the sides that the State has, and launched those of a grown launch.
	present, launched []uint8
	// order is that of a sequential launch, or in which a grown one took the nodes.
	order    []int32
	frontier frontier
	toFirst  []float64
	chosen   [2][]int32
}

// open takes in the nodes of two clusters, or of one that is named twice. They all start
// on side 0.
func (b *bisection) open(s *State, m *members, first, second int32) {
	t := s.target
	b.target, b.likelihood = t, t.likelihood(s.mixing, t.total)
	if first == second {
		b.nodes = append(b.nodes[:0], m.of[first]...)
	} else {
		b.nodes = m.union(b.nodes[:0], first, second)
	}
	if b.placeOf == nil {
		b.placeOf = make([]int32, t.nodes)
	}
	n := len(b.nodes)
	b.side, b.present, b.toSecond = zeroed(b.side, n), zeroed(b.present, n), zeroed(b.toSecond, n)
	b.strength, b.within, b.halves = zeroed(b.strength, n), zeroed(b.within, n), [2]totals{}
	for place, node := range b.nodes {
		b.placeOf[node] = int32(place)
		if s.labels[node] != first {
			b.present[place] = 1
		}
	}
	b.copyTies(s, first, second)
	if t.attributes != nil {
		b.clearAttributes()
		for _, node := range b.nodes {
			b.attributes.addNode(node, 0, +1)
		}
	}
}

func zeroed[T uint8 | int32 | float64 | bool](list []T, length int) []T {
	list = slices.Grow(list[:0], length)[:length]
	clear(list)
	return list
}

func (b *bisection) copyTies(s *State, first, second int32) {
	rows := network.Adjacency{Start: append(b.rows.Start[:0], 0), To: b.rows.To[:0], Weight: b.rows.Weight[:0]}
	for place, node := range b.nodes {
		vector.LookAheadIn(&s.graph.Adjacency, s.labels, b.nodes[place:])
		to, weights := s.graph.Of(node)
		within := 0.0
		for at, other := range to {
			if label := s.labels[other]; label == first || label == second {
				rows.To = append(rows.To, b.placeOf[other])
				within += weightAt(weights, at)
				if weights != nil {
					rows.Weight = append(rows.Weight, weights[at])
				}
			}
		}
		rows.Start = append(rows.Start, len(rows.To))
		b.strength[place], b.within[place] = s.graph.strength[node], within
		b.halves[0] = b.halves[0].with(b.totalsOf(int32(place)), within/2)
	}
	b.rows = rows
}

func (b *bisection) clearAttributes() {
	if b.attributes == nil {
		b.attributes = &cells{target: b.target, keys: b.target.attributes.Keys}
	}
	clear(b.attributes.row(0))
	clear(b.attributes.row(1))
}

func (b *bisection) totalsOf(place int32) totals { return totals{size: 1, strength: b.strength[place]} }

// flipped returns the totals of the halves, were a node on the other side.
func (b *bisection) flipped(place int32) (halves [2]totals) {
	from, own := b.side[place]&1, b.totalsOf(place)
	ties := [2]float64{b.within[place] - b.toSecond[place], b.toSecond[place]}
	halves[from], halves[1-from] = b.halves[from].without(own, ties[from]), b.halves[1-from].with(own, ties[1-from])
	return halves
}

// flip puts a node on the other side.
func (b *bisection) flip(place int32) {
	from := b.side[place]
	b.halves, b.side[place] = b.flipped(place), 1-from
	b.spread(place, b.toSecond, 1-2*float64(from))
	if b.attributes != nil {
		b.attributes.addNode(b.nodes[place], int32(from), -1)
		b.attributes.addNode(b.nodes[place], int32(1-from), +1)
	}
}

// spread adds a node's ties, times a sign, to its neighbours' sums.
func (b *bisection) spread(place int32, sums []float64, sign float64) {
	to, weights := b.rows.Of(place)
	for at, other := range to {
		sums[other] += sign * weightAt(weights, at)
	}
}

func (b *bisection) setSides(sides []uint8) {
	for place, side := range sides {
		if b.side[place] != side {
			b.flip(int32(place))
		}
	}
}

func (b *bisection) terms(halves [2]totals) float64 {
	return b.likelihood.term(halves[0].strength, halves[0].inside) + b.likelihood.term(halves[1].strength, halves[1].inside)
}

// launch does all of a proposal that comes before its last, counted, random choices.
func (b *bisection) launch(how proposal, r *numeric.Rand) {
	if how == sequential {
		b.order = b.order[:0]
		for place := range int32(len(b.nodes)) {
			b.order = append(b.order, place)
		}
		r.Shuffle(b.order)
		return
	}
	b.grow(r)
	for range launchScans {
		b.scan(r, nil)
	}
	b.launched = append(b.launched[:0], b.side...)
}

// draw proposes two halves, and returns the log of their chance. That is −Inf if they are
// no proposal: one is empty, or they are not oriented.
func (b *bisection) draw(how proposal, r *numeric.Rand) float64 {
	var logChance float64
	if how == sequential {
		logChance = b.deal(r, nil)
	} else {
		b.setSides(b.launched)
		logChance = b.scan(r, nil)
	}
	if !b.oriented(how, b.side) || !slices.Contains(b.side, 1-b.side[0]) {
		return math.Inf(-1)
	}
	return logChance
}

// logChanceOfPresent returns the log of the chance that draw gives the State's halves.
func (b *bisection) logChanceOfPresent(how proposal) float64 {
	if !b.oriented(how, b.present) {
		for place := range b.present {
			b.present[place] ^= 1
		}
	}
	if how == sequential {
		return b.deal(nil, b.present)
	}
	return b.scan(nil, b.present)
}

// oriented holds for just one of the two ways to number a pair of halves, so that each
// division has one way to be proposed. It is the likelier way.
func (b *bisection) oriented(how proposal, sides []uint8) bool {
	if how == sequential {
		return sides[b.order[0]] == 0
	}
	differing := 0
	for place, side := range sides {
		differing += int(side ^ b.launched[place])
	}
	return 2*differing < len(sides) || 2*differing == len(sides) && sides[0] == b.launched[0]
}

// longestOdds, in nats, bounds the odds of each choice of a proposal. Most choices are so
// clear as to reach it, and then cost no exponential.
const longestOdds = 14

var leastChance = 1 / (1 + numeric.Exp(longestOdds))

// choices multiplies the chances of a proposal's choices.
type choices struct {
	// random is nil if the choices are given.
	random *numeric.Rand
	// The product so far is recent · exp(logEarlier).
	recent, logEarlier float64
}

// make decides for or against an option with some log odds, or takes the decision given.
func (c *choices) make(logOdds float64, given bool) bool {
	chance := leastChance
	if logOdds > -longestOdds {
		chance = 1 / (1 + numeric.Exp(-min(logOdds, longestOdds)))
	}
	if c.random != nil {
		given = c.random.Float64() < chance
	}
	if !given {
		chance = 1 - chance
	}
	c.times(chance)
	return given
}

// times takes in the chance of one more choice, which may be as small as 1e-100.
func (c *choices) times(chance float64) {
	const nearUnderflow = 1e-200
	if c.recent *= chance; c.recent < nearUnderflow {
		c.recent, c.logEarlier = 1, c.logChance()
	}
}

func (c *choices) logChance() float64 { return c.logEarlier + numeric.Log(c.recent) }

// scan resamples each node's side, or leads it to a given one, and returns the log of the
// chance of that.
func (b *bisection) scan(r *numeric.Rand, given []uint8) float64 {
	made, slopes := choices{random: r, recent: 1}, b.slopes()
	for place := range int32(len(b.nodes)) {
		from := b.side[place] & 1
		var logOdds float64
		if b.strength[place] < slopes.serveBelow {
			second := slopes.logOdds(b.strength[place], b.within[place]-b.toSecond[place], b.toSecond[place])
			logOdds = second * (1 - 2*float64(from))
		} else {
			after := b.flipped(place)
			logOdds = b.terms(after) - b.terms(b.halves) + b.target.logGrowth(b.halves[1-from].size, 1) - b.target.logGrowth(after[from].size, 1)
		}
		if b.attributes != nil {
			logOdds += b.attributes.nodeGain(b.nodes[place], int32(from), -1) + b.attributes.nodeGain(b.nodes[place], int32(1-from), +1)
		}
		if made.make(logOdds, given != nil && given[place] != from) {
			b.flip(place)
			slopes = b.slopes()
		}
	}
	return made.logChance()
}

// slopes is the log joint of two halves to first order, which serves for a node that is a
// small part of either and takes no logarithm.
type slopes struct {
	serveBelow float64 // a strength
	halves     [2]cluster
	// perStrength is that of side 1 less that of side 0.
	perStrength float64
}

func (b *bisection) slopes() slopes {
	first, second := b.halves[0], b.halves[1]
	if min(first.strength, second.strength) <= 0 {
		return slopes{}
	}
	return slopes{
		serveBelow:  min(first.strength, second.strength) * smallPart,
		halves:      [2]cluster{b.likelihood.cluster(first), b.likelihood.cluster(second)},
		perStrength: b.likelihood.perStrength(second) - b.likelihood.perStrength(first),
	}
}

// logOdds is that of side 1, for a node with some weight to each side.
func (s *slopes) logOdds(strength, toFirst, toSecond float64) float64 {
	return s.halves[1].mostForJoining(toSecond) - s.halves[0].mostForJoining(toFirst) - strength*s.perStrength
}

// deal gives the nodes their sides in order, or given ones, and returns the log of the
// chance of that. A half is taken to end with the share of the strength that it has of the
// nodes so far. It sets only the sides, and not the totals.
func (b *bisection) deal(r *numeric.Rand, given []uint8) float64 {
	made := choices{random: r, recent: 1}
	b.toFirst, b.toSecond = zeroed(b.toFirst, len(b.nodes)), zeroed(b.toSecond, len(b.nodes))
	if b.attributes != nil {
		b.clearAttributes()
	}
	ties, sizes := [2][]float64{b.toFirst, b.toSecond}, [2]int{}
	strength := b.halves[0].strength + b.halves[1].strength
	for dealt, place := range b.order {
		var scores [2]float64
		for side, size := range sizes {
			scores[side] = b.target.logGrowth(size, 1) + b.likelihood.term(strength*float64(size+1)/float64(dealt+2), ties[side][place])
			if b.attributes != nil {
				scores[side] += b.attributes.nodeGain(b.nodes[place], int32(side), +1)
			}
		}
		side := uint8(0)
		if dealt > 0 && made.make(scores[1]-scores[0], given != nil && given[place] == 1) {
			side = 1
		}
		b.side[place] = side
		sizes[side]++
		b.spread(place, ties[side], +1)
		if b.attributes != nil {
			b.attributes.addNode(b.nodes[place], int32(side), +1)
		}
	}
	return made.logChance()
}

// smallerHalf returns the nodes of the side with fewer.
func (b *bisection) smallerHalf() []int32 {
	b.chosen = [2][]int32{b.chosen[0][:0], b.chosen[1][:0]}
	for place, side := range b.side {
		b.chosen[side] = append(b.chosen[side], b.nodes[place])
	}
	if len(b.chosen[0]) < len(b.chosen[1]) {
		return b.chosen[0]
	}
	return b.chosen[1]
}

// leavers returns the nodes that must leave each of a pair of clusters, for them to be
// the two sides.
func (b *bisection) leavers(labels []int32, pair [2]int32) [2][]int32 {
	b.chosen = [2][]int32{b.chosen[0][:0], b.chosen[1][:0]}
	for place, node := range b.nodes {
		if b.side[place] != b.present[place] {
			from := slices.Index(pair[:], labels[node])
			b.chosen[from] = append(b.chosen[from], node)
		}
	}
	return b.chosen
}
