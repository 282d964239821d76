package query

import (
	"math"
	"slices"

	"github.com/blocklab-sbm/blocklab/engine/network"
	"github.com/blocklab-sbm/blocklab/engine/special"
)

// closeKnit returns the connected parts of the largest set of new nodes in which each has
// most of its edges with the others. Each part is sorted.
func (a newLinks) closeKnit() (sets [][]int32) {
	inside, out := make([]int, len(a.among)), make([]bool, len(a.among))
	for node := range inside {
		inside[node] = len(a.among[node])
	}
	for queue := nodeRange(0, len(a.among)); len(queue) > 0; queue = queue[1:] {
		if node := queue[0]; !out[node] && 2*inside[node] <= len(a.among[node])+len(a.toOld[node]) {
			out[node] = true
			for _, link := range a.among[node] {
				inside[link.Other]--
				queue = append(queue, link.Other)
			}
		}
	}
	for first := range a.among {
		if out[first] {
			continue
		}
		set := []int32{int32(first)}
		out[first] = true
		for at := 0; at < len(set); at++ {
			for _, link := range a.among[set[at]] {
				if !out[link.Other] {
					set, out[link.Other] = append(set, link.Other), true
				}
			}
		}
		slices.Sort(set)
		sets = append(sets, set)
	}
	return sets
}

// communityTotals describes the old and the new nodes together as the communities model would,
// without weights: docs/communities.md has its likelihood and its prior. Where the clusters are no
// communities the mixing is 1, and the prior alone speaks against a new one.
type communityTotals struct {
	newLinks
	old, fresh []int32
	clusters   []communityTotal
	nodes      float64
	// reach is (1 − ξ)/ξ times all the ends of edges, for the mixing ξ.
	reach float64
}

// communityTotal counts a cluster's nodes, their ends of edges, and the edges inside it.
type communityTotal struct{ nodes, ends, inside float64 }

// leastMixing is the least that the communities model allows.
const leastMixing = 1.0 / 128

// countCommunities takes the labels of the old nodes in a network, which are negative for any
// other, and those of the new nodes.
func (a newLinks) countCommunities(net *network.Network, old, fresh []int32, clusters int) *communityTotals {
	t := &communityTotals{newLinks: a, old: old, fresh: fresh, clusters: make([]communityTotal, clusters)}
	var ends, inside, byChance float64
	count := func(k, l int32, edges float64) {
		t.clusters[k].ends += edges
		t.clusters[l].ends += edges
		if ends += 2 * edges; k == l {
			t.clusters[k].inside, inside = t.clusters[k].inside+edges, inside+edges
		}
	}
	for e := range net.Edges.All() {
		if old[e.From] >= 0 && old[e.To] >= 0 {
			count(old[e.From], old[e.To], 1)
		}
	}
	for node, k := range fresh {
		t.clusters[k].nodes++
		for _, link := range a.toOld[node] {
			count(k, t.old[link.Other], 1)
		}
		for _, link := range a.among[node] { // each is met from both ends
			count(k, fresh[link.Other], 0.5)
		}
	}
	for _, k := range old {
		if k >= 0 {
			t.clusters[k].nodes++
		}
	}
	for _, c := range t.clusters {
		t.nodes, byChance = t.nodes+c.nodes, byChance+(c.ends/ends)*(c.ends/ends)
	}
	if byChance < 1 {
		mixing := min(max((1-2*inside/ends)/(1-byChance), leastMixing), 1)
		t.reach = (1 - mixing) / mixing * ends
	}
	return t
}

// logOddsApart is what the log joint gains if a sorted set of new nodes leaves its clusters
// for a new one.
func (t *communityTotals) logOddsApart(set []int32) float64 {
	var own communityTotal
	left := slices.Clone(t.clusters)
	for _, node := range set {
		k, ends := t.fresh[node], float64(len(t.toOld[node])+len(t.among[node]))
		own.nodes, own.ends, left[k].nodes, left[k].ends = own.nodes+1, own.ends+ends, left[k].nodes-1, left[k].ends-ends
		for _, link := range t.toOld[node] {
			if t.old[link.Other] == k {
				left[k].inside--
			}
		}
		for _, link := range t.among[node] {
			share := 1.0
			if _, inSet := slices.BinarySearch(set, link.Other); inSet { // it is met from both ends
				share = 0.5
				own.inside += share
			}
			if t.fresh[link.Other] == k {
				left[k].inside -= share
			}
		}
	}
	count := float64(len(t.clusters))
	gain := t.logTerm(own) + math.Log(count*(count+1)/(2*(t.nodes-count)))
	for k, before := range t.clusters {
		if left[k] != before {
			gain += t.logTerm(left[k]) - t.logTerm(before)
		}
	}
	return gain
}

// logTerm is a cluster's part of the log joint.
func (t *communityTotals) logTerm(c communityTotal) float64 {
	term := special.LogGamma(c.nodes + 1)
	if c.inside > 0 {
		term += c.inside * math.Log1p(t.reach/c.ends)
	}
	return term
}
