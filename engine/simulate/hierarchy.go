package simulate

import (
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"

	"github.com/blocklab-sbm/blocklab/engine/internal/nested"
	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/engine/network"
)

// maxUrnEdges bounds the edges of FromHierarchy, which holds each at every level.
const maxUrnEdges = 50_000_000

// FromHierarchy draws a network from the nested model's posterior predictive
// distribution at one hierarchy, in time proportional to its edges. It returns
// each node's cluster too, numbered from 0.
//
// As many edges as were observed are shared out from the root down, and then
// among the nodes that had any. The network keeps the nodes' names, and may have
// self-loops. Parallel edges become one, unless the model's weights are counts.
func FromHierarchy(m *model.Model, h model.Hierarchy, rng *rand.Rand) (*network.Network, []int32, error) {
	if !m.Description().Hierarchical {
		return nil, nil, errors.New("the model has no hierarchy; use FromPartition")
	}
	if err := m.CheckHierarchy(h); err != nil {
		return nil, nil, err
	}
	if m.Network().Layered() {
		return nil, nil, errLayered
	}
	net, err := drawDescent(m, h, m.TallyOf(h, 0), 0, false, rng)
	if err != nil {
		return nil, nil, err
	}
	clusters, _ := compact(h.Labels)
	return net, clusters, nil
}

// drawDescent draws one layer, given the hierarchy's tally. A simple one has as many edges
// between distinct nodes as were observed, and no loops.
func drawDescent(m *model.Model, h model.Hierarchy, tally *model.Tally, layer int, simple bool, rng *rand.Rand) (*network.Network, error) {
	observed, err := observedEdges(m, layer)
	if err != nil {
		return nil, err
	}
	if simple {
		observed = slices.DeleteFunc(observed, isLoop)
	}
	shape := m.Network().Shape
	d := &descent{shape: shape, concentrations: nested.Concentrations(tally.Concentrations()), observed: observed, rng: rng}
	upper := m.LabelsAt(h, h.Levels())
	drawn := slices.Repeat([]pair{{upper[0], upper[len(upper)-1]}}, len(observed))
	for level := h.Levels() - 1; level >= 0; level-- {
		lower := m.LabelsAt(h, level)
		d.shareAmongBlocks(drawn, lower, upper)
		upper = lower
	}
	d.shareAmongNodes(drawn, h.Labels)
	if simple {
		drawn = d.separate(drawn, h.Labels)
	}

	shape.SelfLoops = !shape.Bipartite()
	net, err := network.New(shape, d.weigh(drawn, m, tally.Layer(layer), h.Labels))
	if err != nil {
		return nil, err
	}
	net.Names = m.Network().Names
	return net, nil
}

// pair is the two ends of an edge: nodes, or their groups at some level.
type pair [2]int32

// observedEdges lists the edges that the model sees, parallel ones apart.
func observedEdges(m *model.Model, layer int) (edges []pair, err error) {
	counts := m.Description().Values == model.CountValues
	for e := range m.Network().EdgesIn(layer) {
		times := 1
		if counts {
			times = int(e.Weight)
		}
		if len(edges)+times > maxUrnEdges {
			return nil, fmt.Errorf("the network has over %d edges, too many to draw from the nested model", maxUrnEdges)
		}
		for range times {
			edges = append(edges, pair{e.From, e.To})
		}
	}
	return edges, nil
}

// descent takes edges down a hierarchy. Each Dirichlet-multinomial is a Pólya urn
// that starts with the observed edges: a new edge copies one of those in the urn,
// or else goes where the prior's weights send it.
type descent struct {
	shape          network.Shape
	concentrations nested.Concentrations
	observed       []pair
	rng            *rand.Rand
}

// ordered names a block or an edge one way only, unless it has a direction. Rows
// come before columns as they are.
func (d *descent) ordered(p pair) pair {
	if p[0] > p[1] && !d.shape.Directed && !d.shape.Bipartite() {
		return pair{p[1], p[0]}
	}
	return p
}

// shareAmongBlocks moves each edge from its block of upper groups to one of lower groups,
// by equation (4) of docs/nested-derivation.md.
func (d *descent) shareAmongBlocks(edges []pair, lower, upper []int32) {
	// Step 1. List each upper group's children, and put the observed edges in the urns.
	children, seen := map[int32][]int32{}, make([]bool, len(lower))
	for node, group := range lower {
		if !seen[group] {
			seen[group], children[upper[node]] = true, append(children[upper[node]], group)
		}
	}
	urns := map[pair][]pair{}
	for _, e := range d.observed {
		block := d.ordered(pair{upper[e[0]], upper[e[1]]})
		urns[block] = append(urns[block], d.ordered(pair{lower[e[0]], lower[e[1]]}))
	}

	// Step 2. Send each edge to a child's own block, to one between two children, or
	// where an edge in the urn went.
	for i, block := range edges {
		from, to, urn := children[block[0]], children[block[1]], urns[block]
		within, between := d.concentrations.ChildWeights(len(from), len(to), block[0] == block[1], d.shape.Directed)
		switch u := d.rng.Float64() * (within + between + float64(len(urn))); {
		case u < within:
			own := from[d.rng.IntN(len(from))]
			edges[i] = pair{own, own}
		case u < within+between:
			for edges[i] = (pair{}); edges[i][0] == edges[i][1]; {
				edges[i] = d.ordered(pair{from[d.rng.IntN(len(from))], to[d.rng.IntN(len(to))]})
			}
		default:
			edges[i] = urn[d.rng.IntN(len(urn))]
		}
		urns[block] = append(urn, edges[i])
	}
}

// shareAmongNodes moves the ends of each edge from their clusters to nodes.
func (d *descent) shareAmongNodes(edges []pair, labels []int32) {
	// The sources and the targets of directed edges have degrees of their own.
	directions := [][]int{{0, 1}}
	if d.shape.Directed {
		directions = [][]int{{0}, {1}}
	}
	members := map[int32][]int32{}
	for node, cluster := range labels {
		members[cluster] = append(members[cluster], int32(node))
	}
	for _, ends := range directions {
		observed, stubs := map[int32][]int32{}, map[int32][]*int32{}
		for i, e := range d.observed {
			for _, end := range ends {
				observed[labels[e[end]]] = append(observed[labels[e[end]]], e[end])
				stubs[edges[i][end]] = append(stubs[edges[i][end]], &edges[i][end])
			}
		}
		for _, cluster := range slices.Sorted(maps.Keys(stubs)) {
			if observed[cluster] == nil { // No node has shown a degree, so any may get a stub.
				observed[cluster] = members[cluster]
			}
			nested.DrawStubs(stubs[cluster], observed[cluster], d.concentrations.DegreeShape, d.rng)
		}
	}
}

// weigh joins parallel edges, and draws their weights under one draw of each
// block's parameters.
func (d *descent) weigh(drawn []pair, m *model.Model, tally *model.Tally, labels []int32) (edges []network.Edge) {
	described, parameters := m.Description(), make([]float64, len(m.Parameters()))
	places, blocks := map[pair]int{}, map[pair]*Block{}
	for _, e := range drawn {
		e = d.ordered(e)
		if at, again := places[e]; again {
			if described.Values == model.CountValues {
				edges[at].Weight++
			}
			continue
		}
		block := d.ordered(pair{labels[e[0]], labels[e[1]]})
		if blocks[block] == nil {
			tally.Draw(block[0], block[1], d.rng, parameters)
			blocks[block] = new(blockOf(described, parameters))
		}
		places[e] = len(edges)
		edges = append(edges, network.Edge{From: e[0], To: e[1], Weight: drawValue(described.Values, blocks[block], m.WeightAt, d.rng)})
	}
	return edges
}
