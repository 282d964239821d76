package engine

import (
	"slices"

	"github.com/blocklab-sbm/blocklab/engine/internal/numeric"
)

// tryLocally makes so many local splits on average, and their share of merges.
func (f *fast) tryLocally(splits int) {
	for range splits * (localMergesPerSplit + 1) {
		f.splitOrMergeLocally()
	}
}

// splitOrMergeLocally founds a cluster among a centre's neighbours, or absorbs one that
// lies among them. Sequential allocation seldom finds such a clique, whose first
// few members gain nothing by leaving. So this split starts with all the neighbours
// gone, and lets them return in one restricted Gibbs scan (Jain and Neal 2004,
// doi:10.1198/1061860043001).
//
// The centres are fixed, and a split and its reverse merge use the same one, so the choice of
// a centre drops out of the ratio. The centre itself always goes to the new cluster. A merge is
// therefore possible only if all the rest of the centre's cluster are its neighbours.
func (f *fast) splitOrMergeLocally() {
	centre := f.centres[f.random.IntN(len(f.centres))]
	switch {
	case f.random.IntN(localMergesPerSplit+1) == 0:
		f.count(moveSplit, f.splitLocally(centre))
	case int(f.Clusters[f.Z[centre]].Size) <= f.Reach(centre)+1:
		f.count(moveMerge, f.mergeLocally(centre))
	}
}

// localCentres lists the nodes whose neighbours are few, and often each other's too.
func (w *walker) localCentres() (centres []int32) {
	if w.Nodes > splitMergeNodes {
		return nil
	}
	around := make([][]int32, w.Nodes)
	for node := range int32(w.Nodes) {
		if w.Reach(node) <= mostAround*len(w.Links()) {
			w.gatherAround(node, func(int) bool { return true })
			around[node] = slices.Clone(w.nodes)
		}
	}
	for node, neighbours := range around {
		if n := len(neighbours); n >= leastAround && n <= mostAround && clustering(neighbours, around) >= leastClustering {
			centres = append(centres, int32(node))
		}
	}
	return centres
}

// clustering returns the share of the pairs of some nodes that are neighbours.
func clustering(nodes []int32, around [][]int32) float64 {
	linked := 0
	for _, i := range nodes {
		for _, j := range around[i] {
			if slices.Contains(nodes, j) {
				linked++
			}
		}
	}
	return float64(linked) / float64(len(nodes)*(len(nodes)-1))
}

// localOdds returns the terms of a local split's log acceptance ratio that come from
// the prior on the count, and from choosing among t clusters to merge back into.
func (f *fast) localOdds(side, t int) float64 {
	return f.OpenGain(side, t) + numeric.Log(localMergesPerSplit/float64(t))
}

func (f *fast) splitLocally(centre int32) bool {
	a, side := int(f.Z[centre]), f.SideOf(centre)
	t := f.Count(side)
	if f.LogV(side, t+1) == never {
		return false
	}
	f.gatherAround(centre, func(k int) bool { return k == a })
	whole := f.Score(a)
	b := f.Open(side)
	f.Move(centre, b)
	ratio := f.scan(a, b, nil) - whole
	return f.endSplit(a, b, f.Clusters[a].Size > 0 && f.random.LogUniform() < ratio+f.localOdds(side, t))
}

func (f *fast) mergeLocally(centre int32) bool {
	b, side := int(f.Z[centre]), f.SideOf(centre)
	t := f.Count(side)
	f.gatherAround(centre, func(k int) bool { return k == b })
	if t < 2 || len(f.nodes)+1 < int(f.Clusters[b].Size) {
		return false
	}
	a := f.Nth(side, f.random.IntN(t-1))
	if a == b {
		a = f.Nth(side, t-1)
	}
	needed := f.random.LogUniform() + f.localOdds(side, t-1)
	// As in merge, the reverse split's probability is at most 1, so most refusals need no scan.
	if f.MergeGain(a, b) < needed {
		return false
	}
	whole := f.Merged(a, b)
	f.gatherAround(centre, func(k int) bool { return k == a || k == b })
	f.remember()
	if whole-f.scan(a, b, f.former) < needed {
		return false
	}
	f.join(a, b)
	return true
}

// gatherAround lists in nodes the neighbours of a centre that are in some clusters.
func (w *walker) gatherAround(centre int32, wanted func(cluster int) bool) {
	w.nodes = w.nodes[:0]
	for _, link := range w.Links() {
		neighbours, _ := link.Of(centre)
		for _, node := range neighbours {
			if wanted(int(w.Z[node])) && !slices.Contains(w.nodes, node) {
				w.nodes = append(w.nodes, node)
			}
		}
	}
}

// scan moves nodes to cluster b, and then lets each in turn choose between a and b, or go
// where forced says. It returns log(P/q), where q is the probability of drawing the result, and
// P is the product of those factors of its joint that involve a or b.
func (w *walker) scan(a, b int, forced []int32) float64 {
	for _, node := range w.nodes {
		w.Move(node, b)
	}
	// Before each node, score is log P with that node and all later ones in b, and chance is the
	// probability of the choices so far.
	score, chance := w.Score(a)+w.Score(b)-w.Shared(a, b), 1.0
	for at, node := range w.nodes {
		w.Hold(node)
		returned := w.Joined(a) + w.Score(b) - w.Shared(a, b)
		odds := numeric.Exp(returned - score)
		if forced == nil && w.random.Float64()*(1+odds) < 1 || forced != nil && int(forced[at]) == b {
			w.Attach(b)
			chance /= 1 + odds
		} else {
			w.Attach(a)
			score, chance = returned, chance/(1+1/odds)
		}
	}
	return score - numeric.Log(chance)
}
