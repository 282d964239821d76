package query

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/blocklab-sbm/blocklab/query/internal/affinity"
)

// leastPassed is the least probability that a node passes on to its neighbours. What it
// leaves out favours no cluster.
const leastPassed = 1e-4

// passAlong weighs in the edges that the model has not scored, by how the partition's clusters
// are tied. It is belief propagation on a graph without cycles, so that no node hears its
// own evidence again. The nodes with an edge to the run are the first wave, and hear what
// those edges alone say of each other. Each further wave hears the one before it.
func (a *arrivals) passAlong(result *Assignment) {
	order, waves := affinity.Waves(a.among, func(node int32) bool { return a.toOld[node] != nil })
	result.Untied = make([]bool, len(a.nodes))
	for node, wave := range waves {
		result.Untied[node] = wave < 0
	}
	some := func(links []affinity.Link) bool { return len(links) > 0 }
	if !slices.ContainsFunc(a.among, some) && !slices.ContainsFunc(a.unscored, some) {
		return
	}
	labels, clusters := result.Partition.PlacedLabels(), len(result.Partition.Sizes)
	ties := affinity.New(a.model.Network(), labels, clusters, a.model.RowsApart() > 0)
	// early has what the first wave's edges with the run say, and final all that a node has heard.
	early, final := make([][]affinity.Chance, len(a.nodes)), make([][]affinity.Chance, len(a.nodes))
	for node := range a.nodes {
		row := result.Row(node)
		for _, link := range a.unscored[node] {
			if k := labels[link.Other]; k >= 0 {
				ties.Update(row, link.Way, []affinity.Chance{{Cluster: k, Probability: 1}})
			}
		}
		result.setRow(node, row)
		early[node] = toPass(row[:clusters])
	}
	for _, node := range order {
		row := result.Row(int(node))
		for _, link := range a.among[node] {
			if own, other := waves[node], waves[link.Other]; other < own {
				ties.Update(row, link.Way, final[link.Other])
			} else if own == 0 && other == 0 {
				ties.Update(row, link.Way, early[link.Other])
			}
		}
		result.setRow(int(node), row)
		final[node] = toPass(row[:clusters])
	}
}

func toPass(row []float64) (chances []affinity.Chance) {
	for k, probability := range row {
		if probability >= leastPassed {
			chances = append(chances, affinity.Chance{Cluster: int32(k), Probability: probability})
		}
	}
	return chances
}

// weighNewClusters finds what one node at a time cannot: that several new nodes make a cluster
// which the run lacks. Each of the closeKnit sets is weighed, as a community of its own,
// against its nodes' likeliest clusters. Its probability by those odds goes to a new cluster.
func (a *arrivals) weighNewClusters(result *Assignment) {
	spec, clusters := a.model.Spec(), len(result.Partition.Sizes)
	sets := a.closeKnit()
	if len(sets) == 0 || spec.K > 0 || spec.MaxK > 0 && clusters >= spec.MaxK {
		return
	}
	likeliest := make([]int32, len(a.nodes))
	for node := range likeliest {
		likeliest[node] = int32(floats.MaxIdx(result.Row(node)[:clusters]))
	}
	totals := a.countCommunities(result.Partition, likeliest)
	for _, set := range sets {
		chance := 1 / (1 + math.Exp(-totals.logOddsApart(set)))
		for _, node := range set {
			row := result.Row(int(node))
			floats.Scale(1-chance, row)
			row[clusters] += chance
			result.setRow(int(node), row)
		}
	}
}

// closeKnit returns the connected parts of the largest set of new nodes in which each has
// most of its edges with the others. Each part is sorted.
func (a *arrivals) closeKnit() (sets [][]int32) {
	inside, out := make([]int, len(a.nodes)), make([]bool, len(a.nodes))
	for node := range inside {
		inside[node] = len(a.among[node])
	}
	for queue := nodeRange(0, len(a.nodes)); len(queue) > 0; queue = queue[1:] {
		if node := queue[0]; !out[node] && 2*inside[node] <= len(a.among[node])+len(a.toOld[node]) {
			out[node] = true
			for _, link := range a.among[node] {
				inside[link.Other]--
				queue = append(queue, link.Other)
			}
		}
	}
	for first := range a.nodes {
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
// without weights: docs/models.md has its likelihood and its prior. Where the clusters are no
// communities the mixing is 1, and the prior alone speaks against a new one.
type communityTotals struct {
	*arrivals
	old, fresh []int32
	clusters   []communityTotal
	// reach is (1 − ξ)/ξ times all the ends of edges, for the mixing ξ.
	reach float64
}

// communityTotal counts a cluster's nodes, their ends of edges, and the edges inside it.
type communityTotal struct{ nodes, ends, inside float64 }

// leastMixing is the least that the communities model allows.
const leastMixing = 1.0 / 128

func (a *arrivals) countCommunities(part *Partition, fresh []int32) *communityTotals {
	t := &communityTotals{arrivals: a, old: part.Labels, fresh: fresh, clusters: make([]communityTotal, len(part.Sizes))}
	var ends, inside, byChance float64
	count := func(k, l int32, edges float64) {
		t.clusters[k].ends += edges
		t.clusters[l].ends += edges
		if ends += 2 * edges; k == l {
			t.clusters[k].inside, inside = t.clusters[k].inside+edges, inside+edges
		}
	}
	for e := range a.model.Network().Edges.All() {
		count(t.old[e.From], t.old[e.To], 1)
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
	for k, size := range part.Sizes {
		t.clusters[k].nodes += float64(size)
		byChance += math.Pow(t.clusters[k].ends/ends, 2)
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
	count, nodes := float64(len(t.clusters)), float64(len(t.old)+len(t.fresh))
	gain := t.logTerm(own) + math.Log(count*(count+1)/(2*(nodes-count)))
	for k, before := range t.clusters {
		if left[k] != before {
			gain += t.logTerm(left[k]) - t.logTerm(before)
		}
	}
	return gain
}

// logTerm is a cluster's part of the log joint.
func (t *communityTotals) logTerm(c communityTotal) float64 {
	term, _ := math.Lgamma(c.nodes + 1)
	if c.inside > 0 {
		term += c.inside * math.Log1p(t.reach/c.ends)
	}
	return term
}
