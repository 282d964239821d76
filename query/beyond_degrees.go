package query

import (
	"math"
	"slices"
	"sync"

	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/query/internal/coarsen"
	"github.com/blocklab-sbm/blocklab/query/internal/degrees"
	"github.com/blocklab-sbm/blocklab/query/internal/labeling"
)

// DegreeTest says whether the clusters explain more of a network than the degrees of its
// nodes do. With weights, each node's usual weight is taken as given too.
type DegreeTest struct {
	// Beyond is nil if that cannot be told.
	Beyond *bool
	// Gain is how many nats better the clusters, or some groups of them, describe the network
	// than the model of maximum entropy given the degrees does. Cost is what it takes to state
	// them, given the degrees. They go beyond the degrees if the gain repays half the cost.
	// Both are 0 if no test was made.
	Gain, Cost float64

	// divided is false if there is only one cluster a side, and weighted if weights played no part.
	divided, weighted bool
}

const (
	// From a margin of decisiveFactor, in nats, there is no need to look further.
	decisiveFactor = 20
	// mostTested bounds the groups on a side, and with them the work.
	mostTested = 48
	// The test is not made where over mostUnobserved of the pairs are listed as
	// unobserved, since it counts them as absent.
	mostUnobserved = 0.25
)

// Sentence words the answer.
func (t DegreeTest) Sentence() string {
	given := "the degrees"
	if t.weighted {
		given = "the degrees and strengths"
	}
	switch {
	case t.Beyond == nil:
		return "Whether the clusters explain more than " + given + " do cannot be told."
	case *t.Beyond:
		return "The clusters explain more than " + given + " do."
	case !t.divided:
		return "No structure was found beyond " + given + "."
	}
	return "The clusters explain no more than " + given + " do: they may only sort the nodes by degree, as they would in a shuffled network."
}

// DegreesSuffice reports whether there are clusters, and they add nothing to the degrees.
func (t DegreeTest) DegreesSuffice() bool { return t.Beyond != nil && !*t.Beyond && t.divided }

// BeyondDegrees tests the stored clusters, whatever groups or level the posterior is in.
// It is the test of a Summary, unless that has a Caution.
func (p Posterior) BeyondDegrees() (DegreeTest, error) {
	if p.Model.Visits() != nil {
		return DegreeTest{}, ErrDynamic
	}
	b, err := p.stored().basis()
	if err != nil {
		return DegreeTest{}, err
	}
	return b.testDegrees(b.census, func() ([]int32, error) { return b.estimate(VI).Labels, nil })
}

// testDegrees tries the best partition known and, unless that is decisive, the one of least
// loss. The posterior must be that of the stored states.
func (p Posterior) testDegrees(c *census, leastLoss func() ([]int32, error)) (DegreeTest, error) {
	net, data := p.Model.Network(), p.Model.Data()
	t := DegreeTest{weighted: data != model.Presence && data != model.TiesGivenDegrees}
	if net.Edges.Count() == 0 || float64(net.Missing.Count()) > mostUnobserved*float64(net.Pairs()) {
		return t, nil
	}
	best := c.best.Labels
	if p.Best != nil && p.Best.LogJoint >= c.best.LogJoint {
		best = p.Best.Labels
	}
	g := groupTester{degrees.New(net, t.weighted), sync.OnceValue(func() *coarsen.Ties { return coarsen.NewTies(net, net.Rows, t.weighted) }), net.Rows, p.communities()}
	factor := g.bestFactor(best)
	t.divided = true
	if factor.Margin() < decisiveFactor {
		labels, err := leastLoss()
		if err != nil {
			return t, err
		}
		t.divided = max(int(slices.Max(labels))+1, c.diagnostics.CommonestCount) > 1+min(p.Model.RowsApart(), 1)
		other := g.bestFactor(labels)
		if other.Margin() > factor.Margin() {
			factor = other
		}
	}
	t.Gain, t.Cost, t.Beyond = factor.Gain, factor.Cost, new(t.divided && factor.Margin() > 0)
	return t, nil
}

// bySide returns canonical labels in which rows and columns share none.
func bySide(labels []int32, rows int) []int32 {
	first, count := labeling.Canonical(labels[:rows])
	rest, _ := labeling.Canonical(labels[rows:])
	for node := range rest {
		rest[node] += int32(count)
	}
	return append(first, rest...)
}

// groupTester tests the partitions of one network.
type groupTester struct {
	test *degrees.Test
	ties func() *coarsen.Ties
	rows int
	// assortative says that the clusters are communities.
	assortative bool
}

// bestFactor returns that of a partition, or of ever fewer groups of its clusters. Groups
// are cheaper to state, and join again what was split only by degree.
//
// Merging thousands of clusters takes seconds. So many are first dealt out to the groups in
// turn, which keeps every edge that lies inside one, and is all that communities need.
func (g groupTester) bestFactor(labels []int32) degrees.Factor {
	labels, clusters := labeling.Canonical(labels)
	best := degrees.Factor{Cost: math.Inf(1)}
	if clusters > mostTested || g.assortative {
		dealt := make([]int32, len(labels))
		for node, cluster := range labels {
			dealt[node] = cluster % mostTested
		}
		if best = g.test.Factor(bySide(dealt, g.rows), decisiveFactor); best.Margin() >= decisiveFactor {
			return best
		} else if g.assortative {
			labels = dealt
		}
	}
	labels = bySide(labels, g.rows)
	search, tested := g.ties().Begin(labels), 0
	for size := min(clusters, mostTested); size >= 1 && best.Margin() < decisiveFactor; size = min(size-1, size*3/4) {
		groups, count := labeling.Canonical(through(labels, search.Reduce(size)))
		if count == tested || size == 1 && tested > 0 {
			continue
		}
		tested = count
		if f := g.test.Factor(groups, decisiveFactor); f.Margin() > best.Margin() {
			best = f
		}
	}
	return best
}
