package communities

import (
	"math"

	"github.com/blocklab-sbm/blocklab/engine/internal/numeric"
)

// This file is the whole of the model. Nothing else in the package knows a formula.
//
// A node i has the strength k_i, and the weights sum to W. A cluster r has n_r nodes,
// whose strengths sum to D_r, and the weight y_r inside it. A share ξ of each node's
// ties, the mixing, goes anywhere, and the rest stays in its cluster:
//
//	x_ij ~ Poisson(k_i k_j · (ξ/2W + (1−ξ)/D_r if both are in r))          (1)
//
// This is the likelihood of Prokhorenkova and Tikhonov (2019), "Community detection
// through likelihood optimization: in search of a sound model". The rates sum to W
// under every partition, so against ξ = 1, no communities, its logarithm is
//
//	W log ξ + Σ_r y_r · log(1 + (1−ξ)/ξ · 2W/D_r)                          (2)
//
// Layers have their own k, D, y and W, and add their (2). A partition of N nodes into
// t clusters has the prior
//
//	2^−t/Z · t!/(N! · C(N−1, t−1)) · ∏_r n_r!                              (3)
//
// where Z sums 2^−t over the t allowed. Unless it is fixed, ξ is uniform on a grid.
//
// In the dynamic model a node has a label in each layer where it has a tie: each of its
// visits. A spell is a run of its visits with one label. (3) applies to the M spells in
// place of the N nodes. If T of a layer's nodes have made an earlier visit, and S of those
// now change their label, a uniform prior on the layer's rate of change adds the factor
//
//	B(1 + S, 1 + T − S)                                                    (4)

// mixingSteps is the size of the grid: ξ is j/mixingSteps, for j from 1.
const mixingSteps = 128

// totals is all that the model needs to know of a set of nodes in one layer.
type totals struct {
	size int
	// strength is D, and inside is y.
	strength, inside float64
}

// with returns the totals of two sets together, which have so much weight between them.
func (a totals) with(b totals, between float64) totals {
	return totals{a.size + b.size, a.strength + b.strength, a.inside + b.inside + between}
}

// without reverses with.
func (a totals) without(b totals, between float64) totals {
	return totals{a.size - b.size, a.strength - b.strength, a.inside - b.inside - between}
}

// likelihood is the sum in (2), for one layer and one mixing.
type likelihood struct {
	// unit turns the weights as they are held into x.
	unit float64
	// reach is (1−ξ)/ξ · 2W.
	reach float64
}

func (t *Target) likelihood(mixing, total float64) likelihood {
	return likelihood{t.unit, (1 - mixing) / mixing * 2 * total}
}

// perWeight is what a unit of weight adds by lying inside a cluster of some strength.
func (l likelihood) perWeight(strength float64) float64 {
	return l.unit * numeric.Log(1+l.reach/strength)
}

// term is a cluster's term of the sum.
func (l likelihood) term(strength, inside float64) float64 {
	if inside <= 0 {
		return 0
	}
	return inside * l.perWeight(strength)
}

// cluster keeps beside its totals the two logarithms that most scores need.
type cluster struct {
	totals
	// perWeight is the likelihood's, and logGrowth is the prior's for one more node.
	perWeight, logGrowth float64
}

func (l likelihood) cluster(t totals) cluster {
	if t.strength <= 0 {
		return cluster{totals: t, logGrowth: numeric.Log(float64(t.size + 1))}
	}
	return cluster{t, l.perWeight(t.strength), numeric.Log(float64(t.size + 1))}
}

func (c *cluster) term() float64 { return c.inside * c.perWeight }

// mostForJoining bounds from above what the log joint gains by a node that joins with so
// much weight. It leaves out that the node's strength lowers perWeight.
func (c *cluster) mostForJoining(weight float64) float64 { return weight*c.perWeight + c.logGrowth }

// leastForStaying bounds from below what the log joint would lose by a node that left a
// cluster of several. Taking out its strength k raises perWeight by at most
// unit · log(D/(D−k)) ≤ unit · k/(D−k), and log n ≥ log(n+1) − log 2.
func (l likelihood) leastForStaying(c *cluster, strength, weight float64) float64 {
	return c.mostForJoining(weight) - (c.inside-weight)*l.unit*strength/(c.strength-strength) - math.Ln2
}

// perStrength is what a cluster's term loses by one more unit of strength, to first order.
func (l likelihood) perStrength(t totals) float64 {
	return l.unit * t.inside * l.reach / (t.strength * (t.strength + l.reach))
}

// cohesion is one cluster in one layer, in the form that serves every mixing.
type cohesion struct {
	// inside is y, and concentration is 2W/D.
	inside, concentration float64
}

// logLikelihood is (2) for layers with so much weight in all, rearranged so that no
// digits cancel:
//
//	(W − Σ y_r) log ξ + Σ_r y_r · log(ξ + (1−ξ) · 2W/D_r)
//
// Each term is concave in ξ. The order of the clusters does not change a bit of it.
func (t *Target) logLikelihood(clusters []cohesion, total, mixing float64) float64 {
	var sum numeric.Sum
	between := total
	for _, c := range clusters {
		between -= c.inside
		if c.concentration != 1 { // a cluster that holds a whole layer adds exactly nothing
			sum.Add(t.unit * c.inside * numeric.Log(mixing+(1-mixing)*c.concentration))
		}
	}
	return sum.Total() + t.unit*between*math.Log(mixing)
}

// rate is the mean in (1), over k_i k_j. The strength is that of the cluster which
// the two nodes share, or 0 if they share none.
func rate(mixing, total, strength float64) float64 {
	if strength == 0 {
		return mixing / (2 * total)
	}
	return mixing/(2*total) + (1-mixing)/strength
}

// logCountPrior is the part of (3) that depends on the number of clusters, among so many
// nodes or spells.
func (t *Target) logCountPrior(items, clusters int) float64 {
	if clusters < t.fewest || clusters > t.most {
		return math.Inf(-1)
	}
	f, n, k := t.logFactorial, float64(items), float64(clusters)
	logZ := -float64(t.fewest-1)*math.Ln2 + math.Log1p(-math.Ldexp(1, t.fewest-1-min(t.most, items)))
	return -k*math.Ln2 - logZ + f.At(k) - f.At(n) - (f.At(n-1) - f.At(k-1) - f.At(n-k))
}

// logBirth is what logCountPrior gains by one more than so many clusters, were both
// numbers allowed.
func (t *Target) logBirth(clusters int) float64 { return numeric.Log(birthFactor(t.nodes, clusters)) }

// birthFactor is the exponential of logBirth, among so many nodes or spells.
func birthFactor(items, clusters int) float64 {
	k := float64(clusters)
	return k * (k + 1) / (2 * (float64(items) - k))
}

// spellFactor is what one more than so many spells multiplies the exponential of
// logCountPrior by, but for the change in Z.
func spellFactor(spells, clusters int) float64 {
	m := float64(spells)
	return (m - float64(clusters) + 1) / (m * (m + 1))
}

// logChangesPrior is the log of (4).
func (t *Target) logChangesPrior(layer int32, changes int) float64 {
	f, returns, s := t.logFactorial, float64(t.layers[layer].returns), float64(changes)
	return f.At(s) + f.At(returns-s) - f.At(returns+1)
}

// stepOdds is in proportion to (4) if one node stays and if it changes, when so many others change.
func (t *Target) stepOdds(layer int32, others int) (stay, change float64) {
	return float64(t.layers[layer].returns - others), float64(others + 1)
}

// logSizePrior is a cluster's factor of the product in (3).
func (t *Target) logSizePrior(size int) float64 { return t.logFactorial.At(float64(size)) }

// logGrowth is what logSizePrior gains when a cluster takes in more nodes.
func (t *Target) logGrowth(size, more int) float64 {
	if more == 1 {
		return numeric.Log(float64(size + 1))
	}
	return t.logSizePrior(size+more) - t.logSizePrior(size)
}

// logMixingPrior is the log prior of any one mixing.
func (t *Target) logMixingPrior() float64 {
	if t.fixedMixing > 0 {
		return 0
	}
	return -math.Log(mixingSteps)
}
