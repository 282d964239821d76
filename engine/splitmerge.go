package engine

import (
	"math"
	"slices"
)

// splitOrMerge is the sequentially allocated split–merge of Dahl (2003). Two
// anchor nodes found the parts of a split, and the rest follow in random order.
func (f *fast) splitOrMerge() {
	side := f.SideOf(int32(f.random.IntN(f.Nodes)))
	if f.random.IntN(mergesPerSplit+1) == 0 {
		f.count(moveSplit, f.split(side))
	} else {
		f.count(moveMerge, f.merge(side))
	}
}

// splitOdds returns the terms of a split's log acceptance ratio that come from
// the prior on the count and from choosing clusters and anchors. There are t
// clusters before it, and parts of sizes m and n after it.
func (f *fast) splitOdds(side, t int, m, n float64) float64 {
	return f.OpenGain(side, t) + math.Log(mergesPerSplit*(m+n)*(m+n-1)/(float64(t+1)*m*n))
}

func (f *fast) split(side int) bool {
	t := f.Count(side)
	a := f.Nth(side, f.random.IntN(t))
	if f.Clusters[a].Size < 2 || f.LogV(side, t+1) == never {
		return false
	}
	whole := f.Score(a)
	f.gather(a, a)
	f.random.Shuffle(f.nodes)
	b := f.Open(side)
	ratio := f.allocate(a, b, 2, nil) - whole
	return f.endSplit(a, b, f.random.LogUniform() < ratio+f.splitOdds(side, t, f.Clusters[a].Size, f.Clusters[b].Size))
}

// endSplit keeps a split if it is accepted, and otherwise undoes it.
func (w *walker) endSplit(a, b int, accepted bool) bool {
	if accepted {
		w.keepName(a, b)
	} else {
		w.Merge(b, a)
		w.Prune()
	}
	return accepted
}

func (f *fast) merge(side int) bool {
	t := f.Count(side)
	if t < 2 {
		return false
	}
	a, b := f.random.Pair(t)
	a, b = f.Nth(side, a), f.Nth(side, b)
	needed := f.random.LogUniform() + f.splitOdds(side, t-1, f.Clusters[a].Size, f.Clusters[b].Size)
	// The chance of proposing the split back is at most 1.
	if f.MergeGain(a, b) < needed {
		return false
	}
	whole := f.Merged(a, b)
	f.gather(a, b)
	f.anchor(0, a)
	f.anchor(1, b)
	f.random.Shuffle(f.nodes[2:])
	f.remember()
	if whole-f.allocate(a, b, 2, f.former) < needed {
		return false
	}
	f.join(a, b)
	return true
}

// join carries out an accepted merge.
func (w *walker) join(a, b int) {
	w.keepName(a, b)
	w.Merge(b, a)
	w.Prune()
}

// anchor brings a random member of cluster k to a given place in nodes.
func (w *walker) anchor(place, k int) {
	skip := w.random.IntN(int(w.Clusters[k].Size))
	at := slices.IndexFunc(w.nodes, func(node int32) bool {
		if int(w.Z[node]) == k {
			skip--
		}
		return skip < 0
	})
	w.nodes[place], w.nodes[at] = w.nodes[at], w.nodes[place]
}

// keepName gives cluster a's ID to the larger of two parts after a split, and
// the larger's ID to a before a merge, so that few stored labels change.
func (w *walker) keepName(a, b int) {
	if w.Clusters[b].Size > w.Clusters[a].Size {
		w.IDs[a], w.IDs[b] = w.IDs[b], w.IDs[a]
	}
}
