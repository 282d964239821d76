package query

import (
	"cmp"
	"iter"
	"math"
	"slices"

	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/engine/network"
	"github.com/blocklab-sbm/blocklab/query/internal/netstat"
)

// mostCheckedLayers bounds the layers with statistics of their own; nobody reads more.
const mostCheckedLayers = 50

const (
	// samePrefix starts the name of an attribute's statistic.
	samePrefix = "same:"
	// isolatedName is that of a statistic that is left out if it is 0 throughout, or 0 in
	// the whole network: a list of edges cannot show such nodes.
	isolatedName = "isolated"
)

// ruler takes the same statistics of a model's network and of those drawn like it. It is
// safe for concurrent use.
type ruler struct {
	observed *network.Network
	// masked says that drawn networks have edges where nothing was observed.
	masked, weighted bool
	attributes       []*model.AttributeValues
	layers           []int32
	// degrees are those at which their distribution is read.
	degrees []int
}

func newRuler(m *model.Model) *ruler {
	net := m.Network()
	r := &ruler{
		observed: net, masked: m.Description().Engine == model.FlatEngine && net.Unobserved() > 0,
		weighted: m.Data() != model.Presence && m.Description().Engine != model.CommunitiesEngine && net.Categories == nil,
	}
	for _, column := range net.Attributes {
		// An attribute without any value is an error, and one that never repeats is a name.
		a, err := m.Attribute(column.Name)
		if err == nil && a.Kind == model.CategoricalAttribute && len(a.Categories) > 1 && len(a.Categories) < a.Known {
			r.attributes = append(r.attributes, a.AttributeValues)
		}
	}
	r.layers = nodeRange(0, len(net.Layers))
	slices.SortStableFunc(r.layers, func(k, l int32) int { return cmp.Compare(len(net.Layers[l].Edges), len(net.Layers[k].Edges)) })
	r.layers = slices.Sorted(slices.Values(r.layers[:min(len(r.layers), mostCheckedLayers)]))
	highest := int(slices.Max(r.graph(net, AllLayers).Degrees))
	for degree := 1; degree < highest; degree += 1 + degree/8 {
		r.degrees = append(r.degrees, degree)
	}
	r.degrees = append(r.degrees, max(highest, 1))
	return r
}

func (r *ruler) omittedLayers() int { return len(r.observed.Layers) - len(r.layers) }

// seen yields the edges of a network that the observed one could have shown, in one layer or in each.
func (r *ruler) seen(net *network.Network, layer int) iter.Seq[network.Edge] {
	return func(yield func(network.Edge) bool) {
		for at := max(layer, 0); at < net.LayerCount() && (at == layer || layer == AllLayers); at++ {
			for e := range net.EdgesIn(at) {
				if e.From != e.To && (!r.masked || !r.unobserved(at, e)) && !yield(e) {
					return
				}
			}
		}
	}
}

func (r *ruler) unobserved(layer int, e network.Edge) bool {
	_, silent := slices.BinarySearch(r.observed.Silent, e.From)
	return silent || r.observed.Missing.Weight(e.From, e.To) != 0 || r.observed.Layered() && r.observed.Layers[layer].Misses(e.From, e.To)
}

func (r *ruler) graph(net *network.Network, layer int) *netstat.Graph {
	edges := slices.Collect(r.seen(net, layer))
	if layer == AllLayers && net.Layered() {
		byPair := func(a, b network.Edge) int { return cmp.Or(int(a.From-b.From), int(a.To-b.To)) }
		slices.SortFunc(edges, byPair)
		edges = slices.CompactFunc(edges, func(a, b network.Edge) bool { return byPair(a, b) == 0 })
	}
	return netstat.New(net.Shape, edges)
}

// measure returns a network's shares of nodes with at least each of the degrees, and then its
// statistics. Each has only its Observed figure.
func (r *ruler) measure(net *network.Network) (all []Statistic) {
	whole := r.graph(net, AllLayers)
	for _, share := range whole.AtLeast(r.degrees) {
		all = append(all, Statistic{Layer: AllLayers, Observed: share})
	}
	all = append(all, r.statistics(net, AllLayers, whole)...)
	for _, layer := range r.layers {
		all = append(all, r.statistics(net, int(layer), r.graph(net, int(layer)))...)
	}
	return all
}

func (r *ruler) statistics(net *network.Network, layer int, g *netstat.Graph) (all []Statistic) {
	add := func(name, title string, value, negligible float64) {
		all = append(all, Statistic{Name: name, Title: title, Layer: layer, Observed: value, negligible: negligible})
	}
	var weights []float64
	for e := range r.seen(net, layer) {
		weights = append(weights, e.Weight)
	}
	add("edges", "the number of edges", float64(len(weights)), 0)
	if layer == AllLayers && net.Layered() {
		add("tied_pairs", "the number of pairs that are tied in any layer", float64(len(g.Edges)), 0)
	}
	add(isolatedName, "the number of nodes without an edge", g.Isolated(), math.Max(1, negligibleGap*float64(net.Nodes)))
	add("degree_sd", "the spread of the degrees", netstat.SD(g.Degrees), 0)
	switch {
	case net.Bipartite():
		add("row_degree_sd", "the spread of the rows' degrees", netstat.SD(g.Degrees[:net.Rows]), 0)
		add("column_degree_sd", "the spread of the columns' degrees", netstat.SD(g.Degrees[net.Rows:]), 0)
	case net.Directed:
		add("out_degree_sd", "the spread of the out-degrees", netstat.SD(g.Out), 0)
		add("in_degree_sd", "the spread of the in-degrees", netstat.SD(g.In), 0)
		add("reciprocity", "the reciprocity", g.Reciprocity(), negligibleGap)
	}
	if !net.Bipartite() {
		add("transitivity", "the transitivity", g.Transitivity(), negligibleGap)
	}
	add("degree_assortativity", "the assortativity of the degrees", g.Assortativity(), negligibleGap)
	if r.weighted {
		sd, interquartile := netstat.WeightSpread(weights)
		add("weight_sd", "the spread of the weights", sd, 0)
		add("weight_iqr", "the weights' interquartile range", interquartile, 0)
	}
	for _, a := range r.attributes {
		add(samePrefix+a.Name, "the share of ties within the same "+a.Name, g.Same(a.Values), negligibleGap)
	}
	return all
}
