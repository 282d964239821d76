package sweep

import (
	"slices"

	"github.com/blocklab-sbm/blocklab/engine/internal/numeric"
	"github.com/blocklab-sbm/blocklab/engine/internal/vector"
)

// worker is one thread's scratch space. It only reads the Sweeper.
type worker struct {
	*Sweeper
	memory          []float64
	scores, weights []float64
	profile         []float64
	places          []int32 // 0, 1, 2, …
	rows            []int32
	loops           bool
	_               [64]byte // keeps other workers off this cache line
}

func (w *worker) prepare() {
	places := (len(w.clusters) + 1) * len(w.links)
	free := aligned(&w.memory, 2*w.lanes+places+vector.Lanes)
	w.scores, w.weights, w.profile = free[:w.lanes], free[w.lanes:2*w.lanes], free[2*w.lanes:][:places]
	w.counting(places)
	for c := range w.s.Channels {
		w.loops = w.loops || w.s.Channels[c].Loop != nil
	}
}

// counting returns the numbers below n.
func (w *worker) counting(n int) []int32 {
	for len(w.places) < n {
		w.places = append(w.places, int32(len(w.places)))
	}
	return w.places[:n]
}

// score fills scores for every cluster but the node's own, whose lane it closes
// and whose score it returns. Under degree correction the others are upper bounds.
func (w *worker) score(node int32, own int) float64 {
	s, scores := w.s, w.scores
	// 1. Start from the score of a node without edges. The base counts the node as its own partner,
	// so take that pair off.
	if bases := &w.base[s.SideOf(node)]; s.Silent != nil && s.Silent[node] {
		copy(scores, bases[0])
	} else {
		vector.Axpy(scores, bases[1], -1, w.row(w.coupling[1][1], own))
	}
	// 2. Add its edges and loops.
	w.addEdges(node, own)
	if w.loops {
		for c := range s.Channels {
			if loop := s.Channels[c].Loop; loop != nil && loop[node] != 0 {
				vector.Axpy(scores, scores, loop[node], w.row(w.perStat, len(w.clusters)*len(w.links)+c))
			}
		}
	}
	// 3. Add the linear bound on the degree factor, and the attributes.
	for way, degrees := range s.Degrees {
		vector.Axpy(scores, scores, degrees[node], w.slope[way])
	}
	if s.Attributes != nil {
		values := s.Attributes.Of(node)
		w.addAttributes(&values)
	}
	if hasLayerDegrees(s.Target) {
		w.addLayerDegrees(node, own)
	}
	// 4. The tables count the node among its own cluster's members, so correct that lane.
	score := scores[own] + w.ownFix(s, node, own)
	scores[own] = closed
	return score
}

// A row of more than longRow lanes costs more to add than a neighbour does to count.
const longRow = 32

func (w *worker) addEdges(node int32, own int) {
	if w.s.Layers != nil {
		w.addTies(node)
		if !w.s.Masked { // the rows of the layers' sum are zero
			return
		}
	}
	places := len(w.clusters) * len(w.links)
	if w.profiled {
		vector.Gather(w.scores, w.perStat, w.lanes, w.places, w.places[:places], w.profiles.Of(node))
		return
	}
	// With long rows and many neighbours in each cluster, count them first.
	if w.lanes > longRow && w.s.Reach(node) > reachPerPlace*places {
		w.s.Profile(node, w.profile)
		vector.Gather(w.scores, w.perStat, w.lanes, w.places, w.places[:places], w.profile)
		return
	}
	for place, link := range w.links {
		vector.LookAhead(link, w.s.Z, node)
		neighbours, weights := link.Of(node)
		table, stride := w.perStat[place*w.lanes:], len(w.links)*w.lanes
		if w.lanes <= longRow || weights != nil {
			vector.Gather(w.scores, table, stride, w.s.Z, neighbours, weights)
			continue
		}
		others := w.otherClusters(neighbours, int32(own))
		vector.Gather(w.scores, table, stride, w.places, others, nil)
		vector.Axpy(w.scores, w.scores, float64(len(neighbours)-len(others)), table[own*stride:][:w.lanes])
	}
}

// otherClusters lists the clusters of the neighbours that are not in a node's own.
// Those that are often make up the most, and share one row.
func (w *worker) otherClusters(neighbours []int32, own int32) []int32 {
	w.rows = slices.Grow(w.rows[:0], len(neighbours))[:len(neighbours)]
	z, rows, count := w.s.Z, w.rows, 0
	for _, j := range neighbours {
		k := z[j]
		rows[count] = k
		if k != own {
			count++
		}
	}
	return rows[:count]
}

func (w *Sweeper) uniform(node int32) float64 { return numeric.Unit(numeric.Hash(w.key, uint64(node))) }

// choose returns a node's next cluster, by inverting the distribution at the node's uniform
// number u. Its own cluster comes first, so it stays if u < 1/(1 + others), where others is the
// weight of all other clusters relative to its own.
func (w *worker) choose(node int32) int {
	own := int(w.s.Z[node])
	if w.clusters[own].Size == 1 {
		return own
	}
	score := w.score(node, own)
	if w.kind == Greedy {
		return w.best(node, own, score)
	}
	// 1. Here others may be too high, since scores may be upper bounds. A node that stays even so
	// would stay under the exact scores too, and most nodes end here.
	u, others := w.uniform(node), vector.Exp(w.weights, w.scores, score)
	if u*(1+others) < 1 {
		return own
	}
	// 2. Make the scores exact, and rescale them if their exponentials might overflow.
	stay := 1.0
	if len(w.s.Degrees) > 0 || others > 1e200 {
		top := max(w.tighten(node, score, vector.Floor), score)
		stay, others = numeric.Exp(score-top), vector.Exp(w.weights, w.scores, top)
	}
	// 3. Find the cluster in whose share of the weight u falls.
	left, chosen := u*(stay+others)-stay, own
	for k := 0; left >= 0 && k < len(w.clusters); k++ {
		if w.weights[k] > 0 {
			left, chosen = left-w.weights[k], k
		}
	}
	return chosen
}

// tighten makes exact every score that could come within a margin of the best,
// and returns the highest.
func (w *worker) tighten(node int32, own, margin float64) float64 {
	if len(w.s.Degrees) == 0 {
		return slices.Max(w.scores)
	}
	top := closed
	for k, bound := range w.scores {
		if bound > own+margin && bound > top+margin {
			w.scores[k] -= w.excess(w.s, node, k)
			top = max(top, w.scores[k])
		}
	}
	return top
}

func (w *worker) best(node int32, own int, score float64) int {
	if len(w.s.Degrees) > 0 {
		w.tighten(node, score, 0)
	}
	for k, other := range w.scores[:len(w.clusters)] {
		if other > score {
			own, score = k, other
		}
	}
	return own
}
