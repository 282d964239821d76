package nested

import (
	"maps"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/blocklab-sbm/blocklab/engine/internal/numeric"
)

// This file is all that the program knows of the prior of the degrees: its terms in the
// log joint, their changes, its predictions and its draws. Another prior would replace
// it and nothing else, as long as its term for a cluster depends only on DegreeTotals
// and on one concentration, the shape γ.
//
// The prior first says which nodes are active, by equation (6). It gives each of them
// one stub, and shares out the rest by equation (7). The terms here include the factor
// ∏ k! / ∏ D! of the matching, equation (8), since most of that cancels.

// DegreeTotals describes the degrees of a cluster, for one layer and direction. The
// fields are n, m and D in equation (13).
type DegreeTotals struct{ Nodes, Active, Stubs int32 }

// spare counts the stubs beyond the first of each active node.
func (c DegreeTotals) spare() int32 { return c.Stubs - c.Active }

// degreeSet numbers the sets of degrees that have a prior each: there is one for each
// layer, and for each direction or side. No network has both of those.
func degreeSet(key int32, side int) int { return int(key) + side }

// degreePrior is the prior of the degrees of one network.
type degreePrior struct {
	factorial *risingTable
	sides     int
	// odds is ε in equation (6), by degreeSet. It is 0 where that factor is left out.
	odds []float64
	// activity tabulates the factor for the sets of a network that has one layer.
	activity [2]activityPrior
	// allInactive tabulates inactiveTerm, by side and size.
	allInactive [2][]float64
	// degrees says how many active nodes have each degree, in all sets together.
	degrees []repeatedDegree
	// constant is the prior's part in equation (14).
	constant float64
}

// activityPrior is equation (6) at one value of ε, which it has if that is not 0.
type activityPrior struct{ inactive, all risingTable }

func newActivityPrior(odds float64, tabulated int) activityPrior {
	return activityPrior{newRisingTable(odds, tabulated), newRisingTable(1+odds, tabulated)}
}

type repeatedDegree struct {
	degree int32
	times  float64
}

func newDegreePrior(t *Target) degreePrior {
	p := degreePrior{factorial: &t.factorial, sides: t.sides(), odds: make([]float64, 2*len(t.layerEdges))}
	times, active := map[int32]float64{}, make([]int, len(p.odds))
	for node := range int32(t.Nodes) {
		t.eachDegree(node, func(key, degree int32) {
			active[degreeSet(key, t.sideOf(node))]++
			times[degree]++
		})
	}
	// The number of inactive nodes is uniform in each set, and fixes its odds.
	for first := range t.sides() * t.directions {
		from, to := t.span(first % t.sides())
		for set := first; set < len(active); set += 2 {
			p.constant -= math.Log(float64(to - from + 1))
			if active[set] > 0 {
				p.odds[set] = float64(to-from-active[set]) / float64(active[set])
			}
		}
		if len(t.layerEdges) == 1 && p.odds[first] > 0 {
			p.activity[first] = newActivityPrior(p.odds[first], min(to-from, tableEntries))
		}
	}
	// The k! of the matching and the (k − 1)! of equation (7) leave k.
	for _, degree := range slices.Sorted(maps.Keys(times)) {
		p.degrees = append(p.degrees, repeatedDegree{degree, times[degree]})
		p.constant += times[degree] * numeric.Log(float64(degree))
	}
	for side := range t.sides() {
		table := make([]float64, min(t.Nodes+1, tabulatedSizes))
		for size := range table {
			table[size] = p.inactiveTerm(side, int32(size))
		}
		p.allInactive[side] = table
	}
	return p
}

// The terms.

// clusterTerm is G in equation (13), for a set of a network that has one layer.
func (p *degreePrior) clusterTerm(set int, c DegreeTotals, shape float64) float64 {
	return p.fixedTerm(&p.activity[set], c) + shapeTerm(c, shape)
}

// fixedTerm is the part of G that does not depend on the shape:
//
//	log [(D − m)! / D!] + log m! + R(ε, n − m) − R(1 + ε, n)
func (p *degreePrior) fixedTerm(a *activityPrior, c DegreeTotals) float64 {
	term := -p.factorial.step(c.spare(), c.Active)
	if a.inactive.base > 0 {
		term += p.factorial.at(c.Active) + a.inactive.at(c.Nodes-c.Active) - a.all.at(c.Nodes)
	}
	return term
}

// shapeTerm is the rest of G, which is −R(mγ, D − m).
func shapeTerm(c DegreeTotals, shape float64) float64 {
	return -logRising(float64(c.Active)*shape, c.spare())
}

// degreeSummary holds the prior's terms for some clusters, so that they can be had at any shape.
type degreeSummary struct {
	prior    *degreePrior
	clusters []DegreeTotals
}

// add enters a cluster in a network that has one layer. What does not depend on the
// shape goes to a sum.
func (s *degreeSummary) add(fixed *numeric.Sum, set int, c DegreeTotals) {
	fixed.Add(s.prior.fixedTerm(&s.prior.activity[set], c))
	s.clusters = append(s.clusters, c)
}

// shapeTerms returns all that depends on the shape: the terms of the clusters that were
// entered, and the R(γ, k − 1) of all active nodes in equation (10).
func (s *degreeSummary) shapeTerms(shape float64) float64 {
	var sum numeric.Sum
	for _, d := range s.prior.degrees {
		sum.Add(d.times * logRising(shape, d.degree-1))
	}
	return s.clusterShapeTerms(sum, shape)
}

// clusterShapeTerms returns a sum plus the clusters' part of shapeTerms.
func (s *degreeSummary) clusterShapeTerms(sum numeric.Sum, shape float64) float64 {
	for _, c := range s.clusters {
		sum.Add(shapeTerm(c, shape))
	}
	return sum.Total()
}

// The terms, rearranged for many layers.
//
// A cluster has no edge in most of many layers, and nothing may cost a look at those.
// Equation (15) takes out of G the value that it has there, which depends on the
// cluster's size alone. What is left is 0 unless the cluster has an active node.

// inactiveChance is the chance that none of so many nodes is active in a set.
func (p *degreePrior) inactiveChance(set int, size int32) float64 {
	if p.odds[set] == 0 {
		return 1
	}
	return p.odds[set] / (p.odds[set] + float64(size))
}

// inactiveTerm is the log of inactiveChance, summed over all the sets of a side.
func (p *degreePrior) inactiveTerm(side int, size int32) float64 {
	if table := p.allInactive[side]; int(size) < len(table) {
		return table[size]
	}
	product := newRisingProduct()
	for set := side; set < len(p.odds); set += p.sides {
		if p.odds[set] > 0 {
			product = product.times(p.inactiveChance(set, size), 1)
		}
	}
	return product.log()
}

// addActive is add for one of many layers. It leaves out the inactiveChance.
func (s *degreeSummary) addActive(fixed *numeric.Sum, set int, c DegreeTotals) {
	p := s.prior
	fixed.Add(-p.factorial.step(c.spare(), c.Active))
	if odds := p.odds[set]; odds > 0 {
		fixed.Add(p.factorial.at(c.Active) - logRising(odds+float64(c.Nodes-c.Active), c.Active))
	}
	s.clusters = append(s.clusters, c)
}

// degreeGain adds up what equation (15) gains in several sets when a cluster takes in
// more nodes. It does so in two stages: the nodes arrive inactive in every set, and then
// get their stubs in the sets where they have any. The first stage visits all the
// cluster's sets, but is the same for all nodes and can be remembered.
type degreeGain struct {
	prior *degreePrior
	// The cluster has size nodes, and takes in added ones.
	size, added int32
	// The gain is sum + log(above / below).
	sum          float64
	above, below risingProduct
}

func (p *degreePrior) newGain(size, added int32) degreeGain {
	return degreeGain{p, size, added, 0, newRisingProduct(), newRisingProduct()}
}

func (g *degreeGain) total() float64 { return g.sum + g.above.log() - g.below.log() }

// enlarge is the first stage, for a set in which the cluster has active nodes.
func (g *degreeGain) enlarge(set int, active int32) {
	if odds := g.prior.odds[set]; odds > 0 {
		g.above = g.above.times(odds+float64(g.inactive(active)), g.added)
		g.below = g.below.times(odds+float64(g.size), g.added)
	}
}

// enlargedTotal ends the first stage, with the change in inactiveTerm.
func (g *degreeGain) enlargedTotal(side int) float64 {
	return g.total() + g.prior.inactiveTerm(side, g.size+g.added) - g.prior.inactiveTerm(side, g.size)
}

// inactive counts the cluster's other nodes. The first stage may be told of more active
// nodes than there are, which activate then corrects, so any count will do for that case.
func (g *degreeGain) inactive(active int32) int32 {
	if active > g.size {
		return g.size
	}
	return g.size - active
}

// activate is the second stage, for a set in which the added nodes have stubs. If they
// are returning to their cluster, the first stage counted them among its active nodes.
func (g *degreeGain) activate(set int, was, more DegreeTotals, shape float64, returning bool) {
	f := g.prior.factorial
	is := DegreeTotals{g.size + g.added, was.Active + more.Active, was.Stubs + more.Stubs}
	g.sum += f.step(was.spare(), was.Active) - f.step(is.spare(), is.Active)
	g.above = g.above.times(float64(was.Active)*shape, was.spare())
	g.below = g.below.times(float64(is.Active)*shape, is.spare())
	odds := g.prior.odds[set]
	if odds == 0 {
		return
	}
	if returning { // This swaps the first stage's factor for the right one.
		g.above = g.above.times(odds+float64(g.size-was.Active), g.added)
		g.below = g.below.times(odds+float64(g.inactive(is.Active)), g.added)
	}
	g.sum += f.step(was.Active, more.Active)
	g.below = g.below.times(odds+float64(is.Nodes-is.Active), more.Active)
}

// Predictions and draws.

// nodeShare is θ in equation (26): the posterior mean share of a cluster's stubs that
// goes to a node of some degree.
func (p *degreePrior) nodeShare(set int, c DegreeTotals, degree int32, shape float64) float64 {
	size, active := float64(c.Nodes), float64(c.Active)
	if c.Active == 0 {
		return 1 / size
	}
	weight := shape + float64(degree-1)
	if degree == 0 {
		// The model gives such a node nothing. Here it weighs as a node of degree 1, times
		// the chance that one more node of its cluster would be active.
		weight = shape * (1 + active) / (1 + p.odds[set] + size)
	}
	return weight / (active*shape + float64(c.Stubs) - active)
}

// NodeSet is DegreeTotals in real numbers. It describes nodes that may be joined by ones
// from outside the network, whose stubs no limit of a Target bounds.
type NodeSet struct{ Nodes, Active, Stubs float64 }

// ArrivalGain is what G of equation (13) gains when a cluster takes in a node of some
// degree that the network does not have. Side is all the nodes of the cluster's side.
func ArrivalGain(cluster, side NodeSet, degree, shape float64) float64 {
	// The model leaves the odds out where every node is active, but the new one may not be.
	odds := max(side.Nodes-side.Active, 1) / max(side.Active, 1)
	if degree == 0 {
		return math.Log((odds + cluster.Nodes - cluster.Active) / (1 + odds + cluster.Nodes))
	}
	joined := NodeSet{Active: cluster.Active + 1, Stubs: cluster.Stubs + degree}
	return math.Log((1+cluster.Active)/(1+odds+cluster.Nodes)) + joined.stubTerms(shape) - cluster.stubTerms(shape)
}

// StubGain is what the terms of G with D in them gain when a cluster gets more stubs.
func StubGain(before, after NodeSet, shape float64) float64 {
	return after.stubTerms(shape) - before.stubTerms(shape)
}

// stubTerms is the part of G that depends on the stubs.
func (c NodeSet) stubTerms(shape float64) float64 {
	if c.Active == 0 {
		return 0
	}
	spare := c.Stubs - c.Active
	return -numeric.LogRising(spare+1, c.Active) - numeric.LogRising(c.Active*shape, spare)
}

// DrawStubs gives a cluster's new stubs to its nodes, by the posterior predictive
// distribution of equation (7). It writes a node to each. The observed stubs are
// listed by their nodes, and it sorts them.
func DrawStubs(stubs []*int32, observed []int32, shape float64, rng *rand.Rand) {
	// Step 1. Each node's first stub shows that it is active. The others go in a Pólya urn.
	var active, urn []int32
	slices.Sort(observed)
	for at, node := range observed {
		if at > 0 && node == observed[at-1] {
			urn = append(urn, node)
		} else {
			active = append(active, node)
		}
	}
	rng.Shuffle(len(active), func(i, j int) { active[i], active[j] = active[j], active[i] })
	prior := shape * float64(len(active))
	for given, at := range rng.Perm(len(stubs)) {
		// Step 2. Each active node gets one stub, as far as they go.
		if given < len(active) {
			*stubs[at] = active[given]
			continue
		}
		// Step 3. A further stub copies one in the urn, or goes to any active node.
		among := urn
		if rng.Float64()*(prior+float64(len(urn))) < prior {
			among = active
		}
		*stubs[at] = among[rng.IntN(len(among))]
		urn = append(urn, *stubs[at])
	}
}
