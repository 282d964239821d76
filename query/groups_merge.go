package query

import (
	"runtime"
	"slices"

	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/engine/parallel"
	"github.com/blocklab-sbm/blocklab/query/internal/coarsen"
	"github.com/blocklab-sbm/blocklab/query/internal/labeling"
)

// merger merges the clusters of states into groups. Once it has climbed, it is safe
// for concurrent use.
type merger struct {
	ties *coarsen.Ties
	// sizes is the ladder of sizes, upwards, and ladders has the groups at each of them
	// for some partitions, by their hash.
	sizes   []int
	ladders map[uint64][]rung
	// cost is about how many nanoseconds the merging of one state takes.
	cost int
}

// rung is a partition's groups at one size: the group of each cluster, and their fit.
type rung struct {
	groupOf []int32
	fit     coarsen.Fit
}

// The cost of merging a state, in nanoseconds, for each of its nodes and edges, for
// each block that may have an edge, and for each cluster.
const edgeCost, blockCost, clusterCost = 6, 200, 12_000

// newMerger takes the usual number of clusters on the side that has more.
func newMerger(m *model.Model, clusters int) *merger {
	net := m.Network()
	return &merger{
		ties:  coarsen.NewTies(net, m.RowsApart(), m.Data() != model.Presence && m.Data() != model.TiesGivenDegrees),
		sizes: append(coarsen.Sizes(clusters), clusters), ladders: map[uint64][]rung{},
		cost: mergingCost(m, clusters),
	}
}

func mergingCost(m *model.Model, clusters int) int {
	net := m.Network()
	edges := net.LayerEdgeCount()
	return edgeCost*(net.Nodes+edges) + blockCost*min(edges, clusters*clusters*net.LayerCount()) + clusterCost*clusters
}

// climb returns the groups of some canonical partitions at every size, and keeps them.
func (m *merger) climb(partitions [][]int32) [][]rung {
	ladders := make([][]rung, len(partitions))
	parallel.For(runtime.GOMAXPROCS(0), len(partitions), func(_, at int) {
		rungs, top := make([]rung, len(m.sizes)), len(m.sizes)-1
		search := m.ties.Begin(partitions[at])
		for step, size := range slices.Backward(m.sizes) {
			own := search
			if step == top { // this size may be none of the search's own, and must not alter its path
				own = search.Clone()
			}
			rungs[step].groupOf = own.Reduce(size)
			rungs[step].fit = own.Fit()
		}
		ladders[at] = rungs
	})
	for at, rungs := range ladders {
		m.ladders[labeling.Hash(partitions[at])] = rungs
	}
	return ladders
}

// merge returns the group of each cluster of a canonical partition, with at most
// so many groups a side. The result must not be changed.
func (m *merger) merge(labels []int32, size int) []int32 {
	if clusters := int(slices.Max(labels)) + 1; clusters <= size {
		return nodeRange(0, clusters)
	}
	if step, listed := slices.BinarySearch(m.sizes, size); listed {
		if rungs := m.ladders[labeling.Hash(labels)]; rungs != nil {
			return rungs[step].groupOf
		}
	}
	return m.ties.Begin(labels).Reduce(size)
}

// mergeAll is merge for several partitions.
func (m *merger) mergeAll(partitions [][]int32, size int) [][]int32 {
	groupOf := make([][]int32, len(partitions))
	parallel.For(runtime.GOMAXPROCS(0), len(partitions), func(_, at int) { groupOf[at] = m.merge(partitions[at], size) })
	return groupOf
}
