// Package degrees asks whether a partition explains more of a network than the
// degrees of its nodes do.
//
// The null model is that of maximum entropy given the degrees (Park and Newman 2004,
// doi:10.1103/PhysRevE.70.066117): a pair is an edge with the odds x_i·y_j. Unlike a
// Poisson model it never expects more than one edge of a pair, so it suits dense and
// bipartite networks. The alternative lets each block of the partition depart from it.
// The log Bayes factor between the two is
//
//	gain of the edges + gain of the weights − cost of the partition.
//
// The cost is minus the log of a prior on partitions that knows the degrees, so bands of
// degree cost little and gain nothing. Since the partition is paid for, no network has to
// be shuffled and fitted again.
package degrees

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/blocklab-sbm/blocklab/engine/network"
)

// mostLayers is how many layers, the largest first, are looked at apart from their sum.
const mostLayers = 12

// Test holds what all the partitions of one network share. It fits each part when that
// is first needed, and is not safe for concurrent use.
type Test struct {
	net      *network.Network
	weighted bool
	sum      *view
	layers   []*view
	prior    *partitionPrior
}

// New prepares a network. Unless weighted, it ignores the weights. Loops never count.
func New(net *network.Network, weighted bool) *Test {
	return &Test{net: net, weighted: weighted, sum: viewOfSum(net), prior: newPartitionPrior(net)}
}

// Factor is a log Bayes factor against the degrees alone, in two parts. Both are in nats.
type Factor struct{ Gain, Cost float64 }

// costShare is how much of its cost a partition has to repay. The whole would be too much:
// the evidence for clusters is a sum over the many partitions that are nearly as good, and
// this is one term. Clusters of shuffled networks repay under a tenth, and those of faint
// but real structure over a half.
const costShare = 0.5

// Margin is above 0 if the partition explains more than the degrees do.
func (f Factor) Margin() float64 { return f.Gain - costShare*f.Cost }

// Factor judges a partition with canonical labels, in which no row shares a cluster with a
// column. Its time grows with the square of the clusters. It looks no further once the
// margin has reached enough.
func (t *Test) Factor(labels []int32, enough float64) Factor {
	p := partition{labels, int(slices.Max(labels)) + 1}
	f := Factor{Cost: t.prior.cost(p)}
	f.Gain = t.gain([]*view{t.sum}, p, enough+costShare*f.Cost)
	if t.net.Layered() && f.Margin() < enough {
		f.Gain = logMean(f.Gain, t.gain(t.largestLayers(), p, enough+costShare*f.Cost))
	}
	return f
}

type partition struct {
	labels   []int32
	clusters int
}

// gain adds up that of some views. The blocks may show in the edges, in either measure of
// the weights, or in several of these, so each has even odds of counting.
func (t *Test) gain(views []*view, p partition, enough float64) float64 {
	edges := 0.0
	for _, v := range views {
		edges += v.edgeGain(p)
	}
	if !t.weighted || edges >= enough {
		return edges
	}
	gain := logMean(edges, 0)
	for measure := range weightMeasures {
		weights := 0.0
		for _, v := range views {
			weights += v.weightGain(p, measure)
		}
		gain += logMean(weights, 0)
	}
	return gain
}

func (t *Test) largestLayers() []*view {
	if t.layers == nil {
		layers := slices.Clone(t.net.Layers)
		slices.SortStableFunc(layers, func(a, b network.Layer) int { return cmp.Compare(len(b.Edges), len(a.Edges)) })
		for _, layer := range layers[:min(len(layers), mostLayers)] {
			t.layers = append(t.layers, viewOfLayer(t.net.Shape, layer.Edges))
		}
	}
	return t.layers
}

// logMean returns the log of the mean of some numbers, given their logs.
func logMean(logs ...float64) float64 { return floats.LogSumExp(logs) - math.Log(float64(len(logs))) }
