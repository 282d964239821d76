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
	totals := a.countCommunities(a.model.Network(), result.Partition.Labels, likeliest, clusters)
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
