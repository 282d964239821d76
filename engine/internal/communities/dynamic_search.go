package communities

import (
	"cmp"
	"maps"
	"slices"

	"github.com/blocklab-sbm/blocklab/engine/internal/numeric"
)

// byWindows returns labels for the visits to start from. It cuts the layers into windows of
// some width, searches the sum of each for fixed communities, and gives those the labels of
// the earlier ones that they continue. Wide windows see faint communities, and narrow ones
// those that change quickly.
func (q *searcher) byWindows(t *Target, width int) []int32 {
	windows := t.visitsByWindow(width)
	labels, itemOf := make([]int32, t.nodes), make([]int32, t.nodes)
	links := linker{most: t.most, recent: slices.Repeat([][2]int32{{newCluster, newCluster}}, t.visits.Source.Nodes)}
	for _, visits := range windows {
		if len(visits) == 0 {
			continue
		}
		sum, nodes := t.summed(visits, itemOf)
		linked := links.link(nodes, q.searchWindow(sum, len(windows) == 1))
		for _, visit := range visits {
			labels[visit] = linked[itemOf[visit]]
		}
	}
	// A fixed number of clusters may be more than any window has nodes.
	sizes := make([]int, t.nodes)
	for _, label := range labels {
		sizes[label]++
	}
	for visit := 0; links.count < t.fewest; visit++ {
		if sizes[labels[visit]] > 1 {
			sizes[labels[visit]]--
			labels[visit], links.count = int32(links.count), links.count+1
		}
	}
	return labels
}

func (t *Target) visitsByWindow(width int) [][]int32 {
	windows := make([][]int32, (len(t.layers)+width-1)/width)
	for visit, layer := range t.visits.Layer {
		windows[int(layer)/width] = append(windows[int(layer)/width], int32(visit))
	}
	return windows
}

// summed returns the model of fixed communities on the sum of some whole layers, given their
// visits in increasing order. It lists its nodes, and sets which of those each visit is of.
func (t *Target) summed(visits, itemOf []int32) (sum *Target, nodes []int32) {
	for _, visit := range visits {
		if node := t.visits.Node[visit]; len(nodes) == 0 || nodes[len(nodes)-1] != node {
			nodes = append(nodes, node)
		}
		itemOf[visit] = int32(len(nodes) - 1)
	}
	g := &graph{strength: make([]float64, len(nodes))}
	g.Start = make([]int, len(nodes)+1)
	sum = &Target{
		nodes: len(nodes), graph: g, unit: t.unit, fixedMixing: t.fixedMixing, fewest: min(t.fewest, len(nodes)), most: min(t.most, len(nodes)),
		logFactorial: t.logFactorial, logNodes: numeric.Log(float64(len(nodes))),
	}
	for _, visit := range visits {
		to, weights := t.graph.Of(visit)
		for _, other := range to {
			g.To = append(g.To, itemOf[other])
		}
		g.Weight, g.Start[itemOf[visit]+1] = append(g.Weight, weights...), len(g.To)
		g.strength[itemOf[visit]] += t.graph.strength[visit]
		sum.total += t.graph.strength[visit] / 2
	}
	sum.treeLike = sum.isTreeLike()
	return sum, nodes
}

// searchWindow returns the communities of a window, numbered from 0. Only the window of all
// layers gets a whole search.
func (q *searcher) searchWindow(t *Target, whole bool) []int32 {
	var p progress
	for p.best == nil || !p.over() && (whole || p.rounds < windowRounds) {
		before := q.visited
		q.visited = 0 // a round counts its own work
		p.round(q, t)
		q.visited += before
	}
	if whole {
		labels, _ := renumbered(p.result(q, t).labels, t.nodes)
		return labels
	}
	if !p.beatsNone(t) && t.fewest == 1 {
		clear(p.best)
	}
	return p.best
}

// linker hands labels on from window to window.
type linker struct {
	// count is the number of labels so far, and most bounds it.
	count, most int
	// recent has each node's last label and the other one before that, or newCluster.
	recent [][2]int32
}

// link returns the labels for some nodes, given their communities in the next window. The
// community and the label that share most nodes are paired first. A node's label before
// last counts for half, so that a cluster that has been merged for a time can come back.
func (l *linker) link(nodes, communities []int32) []int32 {
	type pair struct{ community, label int32 }
	shared := map[pair]int{}
	for at, node := range nodes {
		for age, label := range l.recent[node] {
			if label != newCluster {
				shared[pair{communities[at], label}] += 2 - age
			}
		}
	}
	pairs := slices.SortedFunc(maps.Keys(shared), func(a, b pair) int {
		return cmp.Or(shared[b]-shared[a], int(a.community-b.community), int(a.label-b.label))
	})
	labelOf, taken := slices.Repeat([]int32{newCluster}, int(slices.Max(communities))+1), map[int32]bool{}
	for _, p := range pairs {
		if labelOf[p.community] == newCluster && !taken[p.label] {
			labelOf[p.community], taken[p.label] = p.label, true
		}
	}
	spare := int32(0)
	for community, label := range labelOf {
		switch {
		case label != newCluster:
		case l.count < l.most:
			labelOf[community], taken[int32(l.count)] = int32(l.count), true
			l.count++
		default: // a window has no more communities than there may be labels
			for taken[spare] {
				spare++
			}
			labelOf[community], taken[spare] = spare, true
		}
	}
	labels := make([]int32, len(nodes))
	for at, node := range nodes {
		if labels[at] = labelOf[communities[at]]; labels[at] != l.recent[node][0] {
			l.recent[node] = [2]int32{labels[at], l.recent[node][0]}
		}
	}
	return labels
}

// mergeGreedily joins two clusters for a few layers wherever that gains. The sampler seldom
// finds such merges: there are many to try, and it must also be able to reverse each. It
// reports whether it made any.
func (s *dynamicState) mergeGreedily() (merged bool) {
	byLayer := s.target.visitsByWindow(1)
	members := make([]map[int32][]int32, len(byLayer)) // by layer and label
	for layer, visits := range byLayer {
		members[layer] = map[int32][]int32{}
		for _, visit := range visits {
			members[layer][s.labels[visit]] = append(members[layer][s.labels[visit]], visit)
		}
	}
	for layer, visits := range byLayer {
		next := members[layer:min(layer+longestGreedyMerge, len(members))]
		for _, pair := range s.closestPairs(visits) {
			merged = s.mergeInto(pair[0], pair[1], next) || s.mergeInto(pair[1], pair[0], next) || merged
		}
	}
	return merged
}

// closestPairs pairs each cluster among a layer's visits with the few that it has the most weight to.
func (s *dynamicState) closestPairs(visits []int32) (pairs [][2]int32) {
	between := map[[2]int32]float64{}
	for _, visit := range visits {
		to, weights := s.target.graph.Of(visit)
		for at, other := range to {
			if a, b := s.labels[visit], s.labels[other]; a < b {
				between[[2]int32{a, b}] += weightAt(weights, at)
			}
		}
	}
	paired := map[int32]int{}
	for _, pair := range slices.SortedFunc(maps.Keys(between), func(a, b [2]int32) int {
		return cmp.Or(cmp.Compare(between[b], between[a]), slices.Compare(a[:], b[:]))
	}) {
		if min(paired[pair[0]], paired[pair[1]]) < greedyPartners {
			pairs = append(pairs, pair)
			paired[pair[0]]++
			paired[pair[1]]++
		}
	}
	return pairs
}

// mergeInto gives one cluster to another, in as many of the first of some layers as gains most.
// It takes and updates their members, and reports whether that was any layer.
func (s *dynamicState) mergeInto(kept, lost int32, layers []map[int32][]int32) bool {
	gain, best, count := -s.logCountPrior(), 0.0, 0
	for at, members := range layers {
		gain += s.gather(members[lost], kept)
		if whole := gain + s.logCountPrior(); whole > best+leastGain {
			best, count = whole, at+1
		}
	}
	for _, members := range layers[count:] {
		s.gather(members[lost], lost)
	}
	for _, members := range layers[:count] {
		members[kept], members[lost] = append(members[kept], members[lost]...), nil
	}
	return count > 0
}
