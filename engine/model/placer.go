package model

import (
	"cmp"
	"fmt"
	"math"
	"slices"
)

// Newcomer is a node that the network lacks.
type Newcomer struct {
	// Side is 1 for a column of a bipartite network, and otherwise 0.
	Side int
	// Ties are all its edges with the network's nodes, each once.
	Ties []Tie
}

// Tie is an edge between a Newcomer and a node of the network.
type Tie struct {
	Node int32
	// Layer is 0 in a network without layers.
	Layer int
	// Inward means that a directed edge ends at the newcomer.
	Inward bool
	Weight float64
}

// Observation says what was looked at when the newcomers' ties were recorded.
type Observation struct {
	// Layers lists those in which a newcomer's other pairs are known to have no edge.
	Layers []int
	// Unweighted means that the ties' weights are not known, and are given as 1.
	Unweighted bool
}

// Placer says in which cluster of one state a newcomer would lie, from the ratios of the
// log joints with the newcomer in each. Its attributes and its loop count as unknown.
//
// Under a flat model the ratios are exact. Under Communities they take the mixing at its
// mean, and under Nested so they do the shares above the lowest level. A Placer is not safe
// for concurrent use.
type Placer interface {
	// LogChances sets out to the log probability of the newcomer's ties and of each cluster,
	// up to a constant that is the same for all states. One more place, the last, is for a
	// cluster of the newcomer's own.
	LogChances(n Newcomer, out []float64)
}

// NewPlacer takes a hierarchy whose labels have no gaps.
func (m *Model) NewPlacer(h Hierarchy, seen Observation) Placer {
	switch {
	case m.nested != nil:
		return m.newNestedPlacer(h, seen)
	case m.communities != nil:
		return m.newCommunitiesPlacer(h.Labels, seen)
	}
	return m.newFlatPlacer(h.Labels, seen)
}

// UsesWeights reports whether the model sees more of a pair than whether it has an edge.
func (m *Model) UsesWeights() bool { return !m.data.binary() }

// CheckWeight says why the model cannot take an edge of some weight.
func (m *Model) CheckWeight(w float64) error {
	d, needs := m.Description(), ""
	counts := d.Values == GeometricValues || d.Values == CountValues || d.Values == "" && m.communities == nil
	switch own, categories := m.family.(*categorical); {
	case !m.UsesWeights():
	case categories:
		if !slices.Contains(own.values, w) {
			needs = "one of the values that the run's edges have"
		}
	case counts && (w < 0 || w != math.Trunc(w) || w >= maxCount):
		needs = "a count"
	case w < 0 && d.Values != NormalValues && d.Values != RankValues:
		needs = "a weight above 0"
	case math.Abs(w) > 1e100 && d.Values == NormalValues:
		needs = "a weight between -1e100 and 1e100"
	}
	if needs != "" {
		return fmt.Errorf("the %s model needs %s", d.Name, needs)
	}
	return nil
}

// bundle is a newcomer's ties with one cluster, in one layer and one direction.
type bundle struct {
	layer, way int
	cluster    int32
	// stats sums their statistics. The first counts the edges under every model that
	// corrects for degrees.
	stats []float64
}

// bundler sorts newcomers' ties into bundles.
type bundler struct {
	labels []int32
	// statistics sets the width numbers that an edge adds. They are 0 before.
	width      int
	statistics func(weight float64, out []float64)

	ties    []Tie
	bundles []bundle
	room    []float64
}

// way is 1 for an edge that comes to the newcomer, and otherwise 0, as in package block.
func (t Tie) way() int {
	if t.Inward {
		return 1
	}
	return 0
}

// bundle returns those of some ties, by layer, cluster and way. They are valid until the next.
func (b *bundler) bundle(ties []Tie) []bundle {
	order := func(s, t Tie) int {
		return cmp.Or(s.Layer-t.Layer, int(b.labels[s.Node]-b.labels[t.Node]), s.way()-t.way())
	}
	b.ties, b.bundles = append(b.ties[:0], ties...), b.bundles[:0]
	slices.SortStableFunc(b.ties, order)
	b.room = append(b.room[:0], make([]float64, (len(ties)+1)*b.width)...)
	one := b.room[len(ties)*b.width:]
	for at, t := range b.ties {
		if at == 0 || order(b.ties[at-1], t) != 0 {
			b.bundles = append(b.bundles, bundle{t.Layer, t.way(), b.labels[t.Node], b.room[at*b.width:][:b.width]})
		}
		clear(one)
		b.statistics(t.Weight, one)
		for c, x := range one {
			b.bundles[len(b.bundles)-1].stats[c] += x
		}
	}
	return b.bundles
}

// gainKey names a term that many newcomers share: that of so many edges in a layer and a
// direction, with one cluster or with all.
type gainKey struct {
	layer, way int
	cluster    int32
	edges      float64
}

const allClusters = -1

// gainCache keeps such terms, each with a value for every cluster.
type gainCache struct {
	known map[gainKey][]float64
	held  int
}

// mostCachedGains bounds a cache to 64 MB.
const mostCachedGains = 1 << 23

// add adds a term to out. Where it has to work the term out, gain gives each cluster's value.
func (c *gainCache) add(out []float64, key gainKey, gain func(k int) float64) {
	gains, known := c.known[key]
	if !known {
		if c.known == nil || c.held > mostCachedGains {
			c.known, c.held = map[gainKey][]float64{}, 0
		}
		gains = make([]float64, len(out))
		for k := range gains {
			gains[k] = gain(k)
		}
		c.known[key], c.held = gains, c.held+len(gains)
	}
	for k, x := range gains {
		out[k] += x
	}
}

// degreeGain is what the factor of cluster k's degrees, in a layer and a direction, gains
// by a newcomer of some degree. The newcomer's ties have already raised the members'
// degrees by so much, wherever it goes.
type degreeGain func(layer, way, k int, degree, raised float64) float64

// addDegrees adds what a newcomer's degrees gain, over those of one without edges.
func (c *gainCache) addDegrees(out []float64, bundles []bundle, ways int, gain degreeGain) {
	for len(bundles) > 0 {
		layer, count := bundles[0].layer, 0
		var degrees [2]float64
		for ; count < len(bundles) && bundles[count].layer == layer; count++ {
			degrees[bundles[count].way] += bundles[count].stats[0]
		}
		for way, degree := range degrees {
			if degree > 0 {
				c.add(out, gainKey{layer, way, allClusters, degree}, func(k int) float64 { return gain(layer, way, k, degree, 0) - gain(layer, way, k, 0, 0) })
			}
		}
		for _, b := range bundles[:count] {
			back, k := ways-1-b.way, int(b.cluster)
			out[k] += gain(layer, back, k, degrees[back], b.stats[0]) - gain(layer, back, k, degrees[back], 0)
		}
		bundles = bundles[count:]
	}
}
