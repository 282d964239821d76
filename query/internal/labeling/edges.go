package labeling

import (
	"iter"

	"github.com/blocklab-sbm/blocklab/engine/network"
)

// BetweenClusters yields some edges in their order, each with its two nodes replaced by their labels.
//
// On a large network nearly every label comes from main memory. So it looks up a batch of them in a
// loop that does nothing else, which lets the processor wait for many at once.
func BetweenClusters(edges iter.Seq[network.Edge], labels []int32) iter.Seq[network.Edge] {
	const batchEdges = 256
	return func(yield func(network.Edge) bool) {
		batch := make([]network.Edge, 0, batchEdges)
		flush := func() bool {
			for at, e := range batch {
				batch[at].From, batch[at].To = labels[e.From], labels[e.To]
			}
			for _, e := range batch {
				if !yield(e) {
					return false
				}
			}
			batch = batch[:0]
			return true
		}
		for e := range edges {
			if batch = append(batch, e); len(batch) == batchEdges && !flush() {
				return
			}
		}
		flush()
	}
}
