package query

import (
	"slices"

	"github.com/blocklab-sbm/blocklab/engine/network"
	"github.com/blocklab-sbm/blocklab/query/internal/labeling"
)

// blockCount is a block and its number of edges.
type blockCount struct{ from, to, edges int32 }

// countBlocks lists a partition's blocks in the order of Blocks.Blocks: all of
// them, or those with an edge and each cluster's own.
func countBlocks(net *network.Network, labels []int32, all bool) []blockCount {
	members := labeling.Members(labels)
	isRow := func(k int32) bool { return int(members[k][0]) < net.Rows }
	var blocks []blockCount
	row := blockRow{edges: make([]int32, len(members))}
	if len(members)*len(members) <= max(smallTable, len(net.Edges.Out.To)/entriesPerCell) {
		row.table = tabulate(net, labels, len(members))
	}
	for from := range int32(len(members)) {
		if net.Bipartite() && !isRow(from) {
			continue
		}
		row.count(net, labels, members[from])
		if all {
			row.met = nodeRange(0, len(members))
		}
		for _, to := range row.met {
			if net.Bipartite() && !isRow(to) || !net.Bipartite() && (net.Directed || from <= to) {
				blocks = append(blocks, blockCount{from, to, row.edges[to]})
			}
			row.edges[to] = 0
		}
	}
	if net.Layered() { // the sum has the same blocks, but counts a pair once
		counts := countEdges(net, net.LayerEdges(), labels)
		for at, block := range blocks {
			blocks[at].edges = counts[[2]int32{block.from, block.to}]
		}
	}
	return blocks
}

// blockRow holds the edges from one cluster to each.
type blockRow struct {
	edges []int32
	// met lists the cluster itself and those that it has an edge to, in order.
	met []int32
	// table, unless nil, has every cluster's row of neighbours already.
	table []int32
}

// A table of all blocks lets the edges be read in their order, which on a large network is
// several times as quick. It is used if it is a smallTable, or small beside the network's rows.
const smallTable, entriesPerCell = 1 << 16, 16

func tabulate(net *network.Network, labels []int32, clusters int) []int32 {
	table := make([]int32, clusters*clusters)
	var reached []int32
	for node, from := range labels {
		neighbours, _ := net.Edges.Out.Of(int32(node))
		// With nothing else in their loop, the reads of far-off labels overlap.
		reached = reached[:0]
		for _, other := range neighbours {
			reached = append(reached, labels[other])
		}
		row := table[int(from)*clusters:]
		for _, to := range reached {
			row[to]++
		}
	}
	return table
}

func (r *blockRow) add(to, edges int32) {
	if r.edges[to] == 0 && edges > 0 && to != r.met[0] {
		r.met = append(r.met, to)
	}
	r.edges[to] += edges
}

// count takes in the members of a cluster. The edges must all be zero.
func (r *blockRow) count(net *network.Network, labels, members []int32) {
	from, loops := labels[members[0]], int32(0)
	r.met = append(r.met[:0], from)
	if r.table != nil {
		for to, edges := range r.table[int(from)*len(r.edges):][:len(r.edges)] {
			r.add(int32(to), edges)
		}
	}
	for _, node := range members {
		if r.table == nil {
			neighbours, _ := net.Edges.Out.Of(node)
			for _, other := range neighbours {
				r.add(labels[other], 1)
			}
		}
		if net.Edges.Loop != nil && net.Edges.Loop[node] != 0 {
			loops++
		}
	}
	if !net.Directed { // an edge inside was met from both its ends
		r.edges[from] /= 2
	}
	r.edges[from] += loops
	slices.Sort(r.met)
}

// fullest marks the n of so many blocks that have the most edges, the first of equals.
func fullest(n, blocks int, edgesOf func(at int) int) []bool {
	var withEdges []int // counts the blocks by their edges
	for at := range blocks {
		edges := edgesOf(at)
		withEdges = append(withEdges, make([]int, max(0, edges+1-len(withEdges)))...)
		withEdges[edges]++
	}
	for edges := len(withEdges) - 1; edges >= 0; edges-- {
		withEdges[edges] = min(withEdges[edges], n) // now those to mark
		n -= withEdges[edges]
	}
	marked := make([]bool, blocks)
	for at := range marked {
		if left := &withEdges[edgesOf(at)]; *left > 0 {
			marked[at] = true
			*left--
		}
	}
	return marked
}

// A summary of many blocks keeps those among each side's leadingClusters, which
// a screen can show, and the fewBlocks with the most edges.
const leadingClusters = 32

// abridge leaves out the blocks that a summary does not keep.
func abridge(blocks []blockCount, sides []Side) []blockCount {
	leads, count := make([]bool, len(sides)), map[Side]int{}
	for k, side := range sides {
		count[side]++
		leads[k] = count[side] <= leadingClusters
	}
	var kept []blockCount
	for at, full := range fullest(fewBlocks, len(blocks), func(at int) int { return int(blocks[at].edges) }) {
		if block := blocks[at]; full || leads[block.from] && leads[block.to] {
			kept = append(kept, block)
		}
	}
	return kept
}
