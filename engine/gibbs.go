package engine

import (
	"math"
	"slices"
)

// never is the logarithm of a chance of zero.
var never = math.Inf(-1)

// reassign draws a node's cluster from its collapsed conditional distribution,
// and reports whether the partition changed. The node joins cluster k with a probability
// proportional to exp(Gain(k)). One empty cluster is on offer too, and its log weight is raised by
// alone, which the caller takes from the prior on the number of clusters.
func (w *walker) reassign(node int32, alone float64) bool {
	from, side := int(w.Z[node]), w.SideOf(node)
	// If the node is alone, the cluster that it leaves is the empty one.
	spare := from
	if w.Clusters[from].Size > 1 {
		spare = w.Open(side)
	}
	w.Hold(node)
	w.scores = slices.Grow(w.scores[:0], len(w.Clusters))[:len(w.Clusters)]
	for k := range w.Clusters {
		w.scores[k] = never
		if w.Clusters[k].Side == side {
			w.scores[k] = w.Gain(k)
		}
	}
	w.scores[spare] += alone
	to := w.random.Choose(w.scores)
	w.Attach(to)
	w.Prune()
	return to != from
}
