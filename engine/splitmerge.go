package engine

import (
	"math"
	"slices"
)

// splitOrMerge is the sequentially allocated split–merge of Dahl and Newcomb (2022),
// doi:10.1080/00949655.2021.1998502.
//
// A split picks one of the t clusters, and an ordered pair of its nodes as anchors. Each anchor
// starts a part, and allocate deals out the other nodes in random order, with a probability q for
// the result. A merge picks an ordered pair of the t+1 clusters, and an anchor in each. With parts
// of m and n nodes, the Metropolis–Hastings ratio of a split is
//
//	  P(x, split)                     (m+n)(m+n−1)
//	──────────────── · mergesPerSplit ────────────
//	q · P(x, merged)                    (t+1)·m·n
//
// and that of a merge is its inverse.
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
	// 1. Draw the threshold of acceptance first, so that a hopeless merge can end early.
	needed := f.random.LogUniform() + f.splitOdds(side, t-1, f.Clusters[a].Size, f.Clusters[b].Size)
	// 2. The ratio has the factor q of the reverse split, which is at most 1. A merge that fails
	// even so is refused without a look at its nodes, and most are.
	if f.MergeGain(a, b) < needed {
		return false
	}
	// 3. Find q by replaying a split that is forced to give the two clusters. That leaves the
	// partition as it was, so a refusal has nothing to undo.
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
