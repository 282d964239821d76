package query

import (
	"fmt"
	"maps"
	"math"
	"runtime"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/blocklab-sbm/blocklab/engine/parallel"
)

// Communities is what a Summary adds under the communities model.
type Communities struct {
	// Exist says whether there are communities at all.
	Exist Existence
	// LogBayesFactor is the evidence for communities over none, in nats. Any fitted
	// attributes count towards it.
	LogBayesFactor float64
	// Spurious says that the evidence is strong, but may come from uneven weights alone.
	// Exist is then Unclear, and the summary has a Caution.
	Spurious bool
	// Mixing is the share of a node's ties that go anywhere, its own community included.
	Mixing Interval
	// Modularity and Disconnected are those of the summary's partition.
	Modularity   float64
	Disconnected int

	// single is the probability of one cluster, and reliable is the evidence's. One that
	// is not reliable may be known to be low.
	single        float64
	reliable, low bool
}

// Existence answers whether a network has communities.
type Existence string

// The answers.
const (
	Present Existence = "present"
	Absent  Existence = "absent"
	Unclear Existence = "unclear"
)

// Sentence words whether there are communities, and on what evidence.
func (c *Communities) Sentence() string {
	factor := fmt.Sprintf("%.1f nats", c.LogBayesFactor)
	if !c.reliable && c.low {
		factor = fmt.Sprintf("%.0f nats or more", c.LogBayesFactor)
	} else if !c.reliable {
		factor = fmt.Sprintf("about %.0f nats", c.LogBayesFactor)
	}
	switch {
	case c.Spurious:
		return fmt.Sprintf("It is unclear whether there are communities: the evidence against none is %s, but uneven weights can give as much by chance.", factor)
	case c.Exist == Present:
		return fmt.Sprintf("There are communities: the evidence against none is %s, where %d is strong.", factor, decisiveGain)
	case c.Exist == Unclear:
		return fmt.Sprintf("It is unclear whether there are communities: the evidence against none is %s, where %d is strong.", factor, decisiveGain)
	case c.single > 0:
		return "There is no sign of communities: the degrees alone explain the ties as well."
	}
	return fmt.Sprintf("These communities are not borne out: the evidence against none is %s.", factor)
}

// The mixing is averaged over as many states as take in mixingWork nodes and edges, up to
// mixingStates. A large network needs few, as each of its states all but fixes the mixing.
const mixingWork, mixingStates = 1 << 22, 256

// describeCommunities completes a summary of the communities model. The census is that of
// the stored states.
func (p Posterior) describeCommunities(s *Summary, stored *census) (err error) {
	if s.Evidence, err = p.stored().evidenceAgainstNone(stored); err != nil {
		return err
	}
	labels := s.Blocks.Membership.Partition.Labels
	if s.Changes != nil {
		labels = s.Changes.Partition.Labels
	}
	c := &Communities{
		LogBayesFactor: s.Evidence.LogEvidence - s.Evidence.Baselines.OneCluster,
		single:         s.Stored.NonEmpty.At(1), reliable: s.Evidence.Reliable, low: s.Evidence.Method == Visits,
	}
	if c.judge(s.BeyondDegrees, p.Model.MaxClusters() > 1); c.Spurious {
		s.Caution, s.Warnings = spuriousCaution, append(slices.Clip(s.Warnings), spuriousCaution)
	}
	// Each of these reads every edge.
	passes := []func(){
		func() { c.Disconnected = p.Disconnected(labels) },
		func() { c.Mixing, err = p.stored().mixing(stored.draws) },
		func() { c.Modularity = p.Modularity(labels) },
	}
	parallel.For(runtime.GOMAXPROCS(0), len(passes), func(_, pass int) { passes[pass]() })
	s.Communities = c
	return err
}

const spuriousCaution = "the clusters may only gather the heaviest edges, as they would in a random network with such weights; " +
	"fit again with --values none, to see whether the ties themselves form communities"

// judge decides whether there are communities.
//
// The likelihood counts a heavy edge as several independent ones. In a sparse network with
// uneven weights it therefore finds strong evidence for tiny communities around the heaviest
// edges, even if those lie at random. The test of the degrees goes by the weights' ranks
// and is not misled, so under weights it must not contradict the evidence. If it does, that
// is no proof of absence either, since the tiny communities can hide faint real ones.
func (c *Communities) judge(test DegreeTest, divisible bool) {
	switch {
	case c.single > 0.5 && divisible, c.LogBayesFactor < -decisiveGain:
		c.Exist = Absent
	case c.LogBayesFactor > decisiveGain && test.weighted && test.Beyond != nil && !*test.Beyond:
		c.Exist, c.Spurious = Unclear, true
	case c.LogBayesFactor > decisiveGain:
		c.Exist = Present
	default:
		c.Exist = Unclear
	}
}

// ampleGain, in nats, settles that there are communities, however rough the estimate.
const ampleGain = 100

// evidenceAgainstNone is the evidence of a summary. On all but a small network a bridge
// would take longer than the run, and is left out where one partition is ample proof.
func (p Posterior) evidenceAgainstNone(stored *census) (*Evidence, error) {
	if p.Model.Network().Nodes > manyNodes {
		if e, err := p.evidence(Visits, stored); err != nil || e.LogEvidence-e.Baselines.OneCluster > ampleGain {
			return e, err
		}
	}
	return p.evidence(Auto, stored)
}

// mixing returns the posterior of the mixing: the mean, over some of so many states, of its
// posterior given each.
func (p Posterior) mixing(draws int) (Interval, error) {
	net := p.Model.Network()
	states, err := p.sample(min(max(mixingWork/(net.Nodes+net.LayerEdgeCount()), 1), mixingStates), draws)
	if err != nil {
		return Interval{Mean: math.NaN(), Low: math.NaN(), High: math.NaN()}, err
	}
	chanceOf := map[float64]float64{}
	for _, h := range states {
		values, chances := p.Model.Mixing(h.Labels)
		for at, value := range values {
			chanceOf[value] += chances[at]
		}
	}
	values := slices.Sorted(maps.Keys(chanceOf))
	weights := make([]float64, len(values))
	for at, value := range values {
		weights[at] = chanceOf[value]
	}
	return Interval{
		Mean: stat.Mean(values, weights),
		Low:  stat.Quantile(tail, stat.Empirical, values, weights), High: stat.Quantile(1-tail, stat.Empirical, values, weights),
	}, nil
}
