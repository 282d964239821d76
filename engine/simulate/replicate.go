package simulate

import (
	"math/rand/v2"
	"slices"

	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/engine/network"
)

// Replicate draws a network, with any layers, that is to be held against a model's own. It
// is the posterior predictive draw at one state, as FromPartition, FromHierarchy, FromLayers
// and FromCommunities make it, with two differences that keep the comparison fair.
//
// The nested and communities models may put two edges on one pair, or a loop on a node.
// Those draws lose such edges, and this one moves them within their block. And since the
// communities model takes the degrees as given, every node keeps its own; there are no weights.
func Replicate(m *model.Model, h model.Hierarchy, rng *rand.Rand) (*network.Network, error) {
	if err := m.CheckHierarchy(h); err != nil {
		return nil, err
	}
	described := m.Description()
	if described.Engine == model.CommunitiesEngine {
		mixings, chances := m.Mixing(h.Labels)
		mixing := mixings[pick(chances, rng)]
		return drawLayers(m.Network(), func(layer int) (*network.Network, error) { return rematch(m, h.Labels, mixing, layer, rng) })
	}
	if described.Engine == model.FlatEngine {
		h.Labels = partitionDesign(m, h.Labels).Labels()
	}
	tally := m.TallyOf(h, 0)
	return drawLayers(m.Network(), func(layer int) (*network.Network, error) {
		if described.Hierarchical {
			return drawDescent(m, h, tally, layer, described.Values != model.CountValues, rng)
		}
		return drawFlat(m, h.Labels, tally, layer, rng)
	})
}

func isLoop(e pair) bool { return e[0] == e[1] }

// role tells sources from targets, and rows from columns, by the end of an edge that they are at.
func role(shape network.Shape, end int) int {
	if shape.Directed || shape.Bipartite() {
		return end
	}
	return 0
}

// rematch pairs the ends of one layer's edges anew. Each is paired among all the ends with
// the chance of the mixing, and otherwise among those of its community.
func rematch(m *model.Model, labels []int32, mixing float64, layer int, rng *rand.Rand) (*network.Network, error) {
	observed, err := observedEdges(m, layer)
	if err != nil {
		return nil, err
	}
	observed = slices.DeleteFunc(observed, isLoop)
	shape, anywhere := m.Network().Shape, slices.Max(labels)+1
	if m.Data() == model.WeightsGivenDegrees {
		mixing = mixingOfEdges(observed, labels)
	}
	pools := make([][2][]int32, anywhere+1)
	for _, e := range observed {
		for end, node := range e {
			pool := &pools[labels[node]][role(shape, end)]
			if rng.Float64() < mixing {
				pool = &pools[anywhere][role(shape, end)]
			}
			*pool = append(*pool, node)
		}
	}
	d, drawn := &descent{shape: shape, rng: rng}, observed[:0]
	for at := range pools {
		sources, targets := pools[at][0], pools[at][1]
		for _, ends := range pools[at] {
			rng.Shuffle(len(ends), func(i, j int) { ends[i], ends[j] = ends[j], ends[i] })
		}
		if role(shape, 1) == 0 {
			sources, targets = sources[len(sources)/2:], sources[:len(sources)/2]
		}
		paired := min(len(sources), len(targets))
		for i := range paired {
			drawn = append(drawn, pair{sources[i], targets[i]})
		}
		left := &pools[anywhere]
		left[0], left[1] = append(left[0], sources[paired:]...), append(left[1], targets[paired:]...)
	}
	var edges []network.Edge
	for _, e := range d.separate(drawn, labels) {
		edges = append(edges, network.Edge{From: e[0], To: e[1], Weight: 1})
	}
	return network.New(shape, edges)
}

// mixingOfEdges returns the mixing under which as many edges would join two communities as do.
// A model that has seen weights has learnt the mixing of those, and strong ties tend to stay inside.
func mixingOfEdges(edges []pair, labels []int32) float64 {
	shares, between, chance := make([]float64, slices.Max(labels)+1), 0.0, 1.0
	for _, e := range edges {
		shares[labels[e[0]]] += 0.5 / float64(len(edges))
		shares[labels[e[1]]] += 0.5 / float64(len(edges))
		if labels[e[0]] != labels[e[1]] {
			between += 1 / float64(len(edges))
		}
	}
	if between == 0 {
		return 0
	}
	for _, share := range shares {
		chance -= share * share
	}
	return between / chance
}

// An edge on a pair that is taken tries swapTries times to swap an end with another edge,
// which keeps all degrees, and then moveTries times to move one.
const swapTries, moveTries = 24, 24

// separate mends loops and repeated pairs, and leaves out the few that it cannot. An end goes
// only to another node of its cluster, so every block keeps its edges.
func (d *descent) separate(edges []pair, labels []int32) []pair {
	taken, mended := make(map[pair]bool, len(edges)), make([]pair, 0, len(edges))
	// ends lists those of the mended edges by cluster and role, each as twice its edge plus its end.
	ends := make([][2][]int32, slices.Max(labels)+1)
	free := func(e pair) bool { return !isLoop(e) && !taken[d.ordered(e)] }
	keep := func(e pair) {
		for end, node := range e {
			own := &ends[labels[node]][role(d.shape, end)]
			*own = append(*own, int32(2*len(mended)+end))
		}
		taken[d.ordered(e)], mended = true, append(mended, e)
	}
	var faulty []pair
	for _, e := range edges {
		if free(e) {
			keep(e)
		} else {
			faulty = append(faulty, e)
		}
	}
	for _, e := range faulty {
		for try := range swapTries + moveTries {
			end := d.rng.IntN(2)
			others := ends[labels[e[end]]][role(d.shape, end)]
			if len(others) == 0 {
				continue
			}
			at := others[d.rng.IntN(len(others))]
			moved, other := e, mended[at/2]
			moved[end], other[at%2] = other[at%2], e[end]
			if !free(moved) || try < swapTries && (!free(other) || d.ordered(moved) == d.ordered(other)) {
				continue
			}
			if try < swapTries {
				delete(taken, d.ordered(mended[at/2]))
				taken[d.ordered(other)], mended[at/2] = true, other
			}
			keep(moved)
			break
		}
	}
	return mended
}
