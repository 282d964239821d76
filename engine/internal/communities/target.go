// Package communities is the engine of the communities model, which asks which nodes
// are tied to each other more than their degrees explain. terms.go states the model.
//
// A cluster is described by three totals, and there is no matrix of blocks, so moving
// a node costs its degree however many clusters there are.
//
// A Target is the model on one network, a State is a partition with its totals, and a
// Chain searches for a good State and then samples. Every move takes the same three
// steps: it lifts a set of nodes that share a cluster, scores the places where the set
// could go, and puts it in one.
//
// The files named dynamic have the state, the moves and the chain of the model in which a
// node may change its cluster from layer to layer.
//
// The weights lie on a grid on which all their sums are exact. A State's totals thus
// depend on its labels alone and not on its history, and a chain can be restored from
// its labels bit for bit.
package communities

import (
	"cmp"

	"github.com/blocklab-sbm/blocklab/engine/internal/block"
	"github.com/blocklab-sbm/blocklab/engine/internal/numeric"
	"github.com/blocklab-sbm/blocklab/engine/network"
)

// Config is what a Target needs beyond the network.
type Config struct {
	// Mixing fixes ξ; 0 learns it.
	Mixing float64
	// K fixes the number of clusters, and MaxK bounds it; 0 does neither.
	K, MaxK int
	// IgnoreWeights counts every edge as 1. Otherwise the weights must be positive.
	IgnoreWeights bool
	// Attributes, if set, is a further factor of each cluster, and Constant is the part
	// of its logarithm that no partition changes.
	Attributes *block.NodeProduct
	Constant   float64
	// Visits, if set, says that the network's nodes are these, and makes the model dynamic.
	// It then takes no Attributes.
	Visits *network.Visits
}

// Target is the posterior of one network. It is safe for concurrent use.
type Target struct {
	nodes int
	shape network.Shape
	// graph has an entry for each tie in each layer, from both ends.
	graph *graph
	// layerOf runs beside graph.To, and is nil without layers.
	layerOf []int32
	layers  []layer
	// visits is nil unless the model is dynamic. Its nodes are then the visits.
	visits *network.Visits
	// treeLike says how the search had best begin.
	treeLike bool
	// total is the weight of all layers, and unit turns any weight into the model's x.
	total, unit float64
	// median is that of the network's weights, or 0 if they are all equal.
	median float64

	fixedMixing  float64
	fewest, most int // clusters
	attributes   *block.NodeProduct
	constant     float64
	logFactorial *numeric.Rising
	logNodes     float64
}

// layer has a layer's whole weight W, and the number of edges that it came from.
type layer struct {
	total, edges float64
	// returns is the dynamic model's T.
	returns int
}

// NewTarget prepares a network for the model. K must not exceed its nodes.
func NewTarget(net *network.Network, c Config) *Target {
	t := &Target{
		nodes: net.Nodes, shape: net.Shape, fixedMixing: c.Mixing,
		fewest: cmp.Or(c.K, 1), most: min(cmp.Or(c.K, c.MaxK, net.Nodes), net.Nodes),
		attributes: c.Attributes, constant: c.Constant, logFactorial: numeric.NewRising(1, float64(net.Nodes)),
		logNodes: numeric.Log(float64(net.Nodes)), visits: c.Visits,
	}
	t.setTies(net, c.IgnoreWeights)
	if t.visits != nil {
		for visit, layer := range t.visits.Layer {
			t.layers[layer].returns += oneIf(t.visits.Follows(int32(visit)))
		}
	}
	t.treeLike = t.isTreeLike()
	return t
}

// Clusters returns the fewest and the most clusters that a partition may have.
func (t *Target) Clusters() (fewest, most int) { return t.fewest, t.most }

// Isolated reports whether a node has no tie to another in any layer.
func (t *Target) Isolated(node int32) bool { return t.graph.strength[node] == 0 }

// graph is an undirected network of items. An item is a node or, in the coarser graphs
// of the search, a set of nodes.
type graph struct {
	network.Adjacency
	strength []float64
	// size and inside are nil where the items are nodes.
	size   []int32
	inside []float64
}

func (g *graph) items() int { return len(g.strength) }

func (g *graph) totalsOf(item int32) totals {
	if g.size == nil {
		return totals{size: 1, strength: g.strength[item]}
	}
	return totals{int(g.size[item]), g.strength[item], g.inside[item]}
}

// weightAt returns one of the weights of a row, which are nil if all are 1.
func weightAt(weights []float64, at int) float64 {
	if weights == nil {
		return 1
	}
	return weights[at]
}
