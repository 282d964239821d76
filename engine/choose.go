package engine

import (
	"cmp"
	"context"
	"slices"

	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/engine/network"
)

// Margins are in nats, and so many more for each edge: a description length grows
// with the edges, and so does what a longer search would still gain.
const (
	// leastMargin is a Bayes factor of over 20,000, which no search's luck explains.
	leastMargin = 10
	// decisiveMargin is what it takes to displace a more usual model.
	decisiveMargin = 0.02
	// hopelessMargin, at the same partition, is more than a search makes up.
	hopelessMargin = 0.25
	// valuesMargin, in nats alone, displaces a more usual distribution of weights: odds of 3 to 1.
	valuesMargin = 1.1
)

// largeSize is the count of nodes and edges from which a brief search is too costly to
// throw away. It then takes the run's seed, and so is the start of its first
// chain. Below that a fixed seed makes the choice depend on the network alone.
const largeSize = 100_000

// Choice is a model chosen for a network, and why.
type Choice struct {
	Model *model.Model
	// Candidates are the models that were compared, the most usual first.
	Candidates []model.Candidate
	// FirstChain, if set, is chain 1 under the Options, some way into its warm-up.
	FirstChain *Chain
	// Cut says that the context ended before the searches did.
	Cut bool
}

// Choose searches briefly under each model that suits a network, and returns the
// most usual one whose description of it is not decisively longer than the
// shortest. The Family of spec is ignored. Effort goes by counts, so the choice is
// the same on every machine and for any number of threads. Once ctx has ended it
// searches no further, and goes by the partitions that it has.
func Choose(ctx context.Context, net *network.Network, spec model.Spec, o Options, threads int) (*Choice, error) {
	models, err := spec.Candidates(net)
	if err != nil {
		return nil, err
	}
	err = o.Validate(models[0])
	models = slices.DeleteFunc(models, func(m *model.Model) bool { return o.Validate(m) != nil })
	if len(models) == 0 {
		return nil, err
	}
	c := &comparison{edges: float64(net.LayerEdgeCount()), threads: threads}
	c.large = net.Nodes+net.EdgeCount() >= largeSize
	if c.large {
		c.seed = o.Seed
	}
	for _, m := range models {
		if m.Description().Engine == model.NestedEngine {
			c.nested = append(c.nested, newContender(m))
		} else {
			c.flat = append(c.flat, newContender(m))
		}
	}
	c.run(ctx)
	contenders := slices.Concat(c.flat, c.nested)
	floor := bestOf(contenders).logJoint - c.margin(decisiveMargin)
	chosen := bestValues(contenders, contenders[slices.IndexFunc(contenders, func(t *contender) bool { return t.logJoint >= floor })])
	choice := &Choice{Model: chosen.model, Cut: ctx.Err() != nil}
	if c.large && o.Init == nil && o.Sampler != Classic {
		choice.FirstChain = chosen.chain
	}
	for _, t := range contenders {
		if t.labels == nil {
			continue // cut before its first answer
		}
		s := t.model.Spec()
		choice.Candidates = append(choice.Candidates, model.Candidate{Family: s.Family, Values: s.Values, LogJoint: t.logJoint, Dropped: t.dropped && t != chosen})
	}
	return choice, nil
}

// bestValues chooses among the contenders that differ from one only in the distribution of
// the weights. They have scored each other's partitions, so luck needs no margin. One
// that misfits would spend clusters on the tail of the weights.
func bestValues(contenders []*contender, usual *contender) *contender {
	alike := slices.DeleteFunc(slices.Clone(contenders), func(t *contender) bool { return t.model.Spec().Family != usual.model.Spec().Family })
	floor := bestOf(alike).logJoint - valuesMargin
	return alike[slices.IndexFunc(alike, func(t *contender) bool { return t.logJoint >= floor })]
}

// comparison holds the contenders of one network's candidates.
type comparison struct {
	flat, nested []*contender
	edges        float64
	large        bool
	seed         uint64
	threads      int
}

func (c *comparison) margin(perEdge float64) float64 { return leastMargin + perEdge*c.edges }

func bestOf(contenders []*contender) *contender {
	return slices.MaxFunc(contenders, func(a, b *contender) int { return cmp.Compare(a.logJoint, b.logJoint) })
}

// run searches under each contender for as long as it has a chance. The flat ones go first, since
// their rounds are cheap and their partitions often settle the matter for the nested ones.
func (c *comparison) run(ctx context.Context) {
	if len(c.flat) == 0 {
		best := c.nested[0]
		best.begin(c.seed)
		best.searchNested(ctx, best.logJoint)
		c.nested = c.nested[:1]
		return
	}
	// 1. Give each a round, score the best partition under all of them, and drop those far behind.
	for _, t := range c.flat {
		t.begin(c.seed)
		t.flatRound(c.threads)
		if ctx.Err() != nil {
			break
		}
	}
	c.flat = c.rescore(c.flat, bestOf(c.flat))
	c.dropBehind(c.flat, bestOf(c.flat))
	// 2. Let the others go on with their ascent, and score the best partition under all again.
	for _, t := range c.flat {
		for ctx.Err() == nil && !t.dropped && t.work < contenderWork && t.ascending() {
			t.flatRound(c.threads)
		}
	}
	c.flat = c.rescore(c.flat, bestOf(c.flat))
	// 3. Hold the nested contenders against the best flat one.
	if len(c.nested) > 0 {
		c.compareNested(ctx, bestOf(c.flat))
	}
}

// rescore scores one contender's partition under some candidates. It leaves out those
// whose figures prove to be of other data.
func (c *comparison) rescore(contenders []*contender, found *contender) []*contender {
	for _, t := range contenders {
		t.score(found.labels)
	}
	if c.flat[0].model.Data() == model.WholeValues {
		contenders = slices.DeleteFunc(contenders, func(t *contender) bool { return !t.model.Comparable(t.labels) })
	}
	return contenders
}

// dropBehind drops the contenders that have no hope of catching up with another.
func (c *comparison) dropBehind(contenders []*contender, best *contender) {
	for _, t := range contenders {
		t.dropped = t.logJoint < best.logJoint-c.margin(hopelessMargin)
	}
}

// compareNested holds the nested candidates against the best flat one. What they make
// of its partition often decides, and spares a search that is costly on a large network.
func (c *comparison) compareNested(ctx context.Context, flat *contender) {
	// 1. Score the flat partition under each nested model. Only the best of them stays in the contest.
	c.nested = c.rescore(c.nested, flat)
	if len(c.nested) == 0 {
		return
	}
	best := bestOf(c.nested)
	for _, t := range c.nested {
		t.dropped = true
	}
	// 2. The nested model must beat the flat one decisively. Until it does, the flat ascent goes on,
	// and the nested model scores each partition that is much better than the last.
	goal := func() float64 { return flat.logJoint + c.margin(decisiveMargin) }
	for ctx.Err() == nil && best.logJoint <= goal() && flat.ascending() {
		before := flat.logJoint
		flat.flatRound(c.threads)
		if flat.logJoint > before+c.margin(decisiveMargin) {
			best.score(flat.labels)
		}
	}
	// 3. Search under the nested model, unless it has no hope. On a large network, also spare that
	// search if it has won already, or if the flat clusters are too clear to hide any others.
	c.dropBehind([]*contender{best}, flat)
	ahead := best.logJoint > goal()
	if c.large && flat.clearCut && !ahead {
		best.dropped = true
	}
	if best.dropped || c.large && ahead || ctx.Err() != nil {
		return
	}
	best.begin(c.seed)
	best.searchNested(ctx, goal())
	c.nested = c.rescore(c.nested, best)
}
