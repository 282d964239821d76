package query

import (
	"errors"
	"fmt"
	"slices"

	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/engine/network"
	"github.com/blocklab-sbm/blocklab/query/internal/affinity"
)

// ErrBadEdges is returned for new edges that the run's model cannot take.
var ErrBadEdges = errors.New("cannot place the new nodes")

// arrivals are the new nodes of some further edges, with those edges sorted by their use.
type arrivals struct {
	model *model.Model
	edges *network.Network
	// known gives each node of the edges its node in the run, and place its place among the
	// new nodes. One of the two is −1.
	known, place []int32
	nodes        []int32

	// newcomers has the ties that the model can score, and seen says how they were observed.
	newcomers []model.Newcomer
	seen      model.Observation
	newLinks
	// unscored has the links with old nodes of which the newcomers have no tie.
	unscored [][]affinity.Link
	notes    []string
}

// newLinks has, for each new node, its links with other new nodes, by their place among
// those, and its links with old ones.
type newLinks struct{ among, toOld [][]affinity.Link }

func newArrivals(m *model.Model, edges *network.Network, known []int32) (*arrivals, error) {
	net := m.Network()
	if len(known) != edges.Nodes || edges.Directed != net.Directed || edges.Bipartite() != net.Bipartite() {
		return nil, fmt.Errorf("%w: their edges must be directed or bipartite just if the run's are, and each of their nodes known or not", ErrBadEdges)
	}
	a := &arrivals{model: m, edges: edges, known: known, place: slices.Repeat([]int32{none}, edges.Nodes)}
	for node, old := range known {
		if old < 0 {
			a.place[node], a.nodes = int32(len(a.nodes)), append(a.nodes, int32(node))
		}
	}
	a.newcomers = make([]model.Newcomer, len(a.nodes))
	a.newLinks = sortLinks(affinity.Links(edges), a.nodes, known)
	if err := a.chooseSides(); err != nil {
		return nil, err
	}
	if err := a.tie(); err != nil {
		return nil, err
	}
	a.findUnscored()
	return a, nil
}

// sortLinks sorts those of the new nodes, listed in order, by whether their far end is known.
func sortLinks(links [][]affinity.Link, nodes, known []int32) newLinks {
	a := newLinks{make([][]affinity.Link, len(nodes)), make([][]affinity.Link, len(nodes))}
	for at, node := range nodes {
		for _, link := range links[node] {
			if old := known[link.Other]; old >= 0 {
				a.toOld[at] = append(a.toOld[at], affinity.Link{Other: old, Way: link.Way})
			} else {
				place, _ := slices.BinarySearch(nodes, link.Other)
				a.among[at] = append(a.among[at], affinity.Link{Other: int32(place), Way: link.Way})
			}
		}
	}
	return a
}

// chooseSides puts each new node opposite its neighbours in the run. One without any stays
// on its side of the new edges.
func (a *arrivals) chooseSides() error {
	net := a.model.Network()
	for at := 0; net.Bipartite() && at < len(a.nodes); at++ {
		isRow := func(link affinity.Link) bool { return int(link.Other) < net.Rows }
		withRows := slices.ContainsFunc(a.toOld[at], isRow)
		if withRows && slices.ContainsFunc(a.toOld[at], func(link affinity.Link) bool { return !isRow(link) }) {
			return fmt.Errorf("%w: %q has edges with both rows and columns of the bipartite network; keep those with one side", ErrBadEdges, a.edges.Names[a.nodes[at]])
		}
		if withRows || a.toOld[at] == nil && int(a.nodes[at]) >= a.edges.Rows {
			a.newcomers[at].Side = 1
		}
	}
	return nil
}

// tie gives the newcomers their edges in the layers that the run has.
func (a *arrivals) tie() error {
	net, edges := a.model.Network(), a.edges
	if !net.Layered() {
		edges = edges.WithoutLayers()
	}
	a.seen.Unweighted = !edges.Weighted && !edges.Summed && edges.Categories == nil
	if d := a.model.Description(); a.seen.Unweighted && a.model.UsesWeights() && (d.HasWeightParameters() || d.Engine == model.CommunitiesEngine) {
		a.notes = append(a.notes, "the new edges have no weights, so the nodes are placed only by whom they are tied to")
	}
	strange := 0
	for layer := range edges.LayerCount() {
		own := layerLike(net, edges, layer)
		if own == none {
			strange++
			continue
		}
		a.seen.Layers = append(a.seen.Layers, own)
		for e := range edges.EdgesIn(layer) {
			if err := a.addTie(e, own); err != nil {
				return err
			}
		}
	}
	if strange > 0 && net.Layered() {
		a.notes = append(a.notes, "some new edges are in none of the run's layers; they are judged by how the clusters are tied over all layers, without their weights")
	}
	return nil
}

// layerLike returns the run's layer that has the name of one of the new edges', if the run
// saw any edge there.
func layerLike(net, edges *network.Network, layer int) int {
	own := 0
	if net.Layered() {
		own = slices.IndexFunc(net.Layers, func(l network.Layer) bool { return edges.Layered() && l.Name == edges.Layers[layer].Name })
	}
	if own == none || net.EdgeCountIn(own) == 0 {
		return none
	}
	return own
}

// addTie takes an edge between a new node and an old one, and passes over any other.
func (a *arrivals) addTie(e network.Edge, layer int) error {
	net := a.model.Network()
	fresh, tie := a.place[e.From], model.Tie{Node: a.known[e.To], Layer: layer}
	if fresh < 0 {
		fresh, tie.Node, tie.Inward = a.place[e.To], a.known[e.From], net.Directed
	}
	// The model has no pair from a node that did not answer.
	if _, silent := slices.BinarySearch(net.Silent, tie.Node); fresh < 0 || tie.Node < 0 || silent && (tie.Inward || net.Bipartite()) {
		return nil
	}
	var err error
	if tie.Weight, err = a.weightOf(e); err != nil {
		return fmt.Errorf("%w: the edge from %q to %q has %w", ErrBadEdges, a.edges.Names[e.From], a.edges.Names[e.To], err)
	}
	a.newcomers[fresh].Ties = append(a.newcomers[fresh].Ties, tie)
	return nil
}

// weightOf returns an edge's weight as the run's network would hold it.
func (a *arrivals) weightOf(e network.Edge) (float64, error) {
	own, theirs := a.model.Network().Categories, a.edges.Categories
	switch {
	case !a.model.UsesWeights():
		return 1, nil
	case own == nil && theirs == nil:
		if err := a.model.CheckWeight(e.Weight); err != nil {
			return 0, fmt.Errorf("the weight %v, and %w; correct it", e.Weight, err)
		}
		return e.Weight, nil
	}
	value := fmt.Sprint(e.Weight)
	if theirs != nil {
		value = theirs[int(e.Weight)-1]
	}
	if at := slices.Index(own, value); at >= 0 {
		return float64(at + 1), nil
	}
	return 0, fmt.Errorf("the value %q, which none of the run's edges has; correct it", value)
}

func (a *arrivals) findUnscored() {
	a.unscored = make([][]affinity.Link, len(a.nodes))
	for at, n := range a.newcomers {
		scored := make(map[int32]bool, len(n.Ties))
		for _, tie := range n.Ties {
			scored[tie.Node] = true
		}
		a.unscored[at] = slices.DeleteFunc(slices.Clone(a.toOld[at]), func(link affinity.Link) bool { return scored[link.Other] })
	}
}
