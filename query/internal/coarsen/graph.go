package coarsen

import "github.com/blocklab-sbm/blocklab/query/internal/labeling"

// cell counts the ends of edges under one key. An edge inside a group has both
// its ends in that group's row.
type cell struct{ key, count int32 }

// blockGraph is the sparse matrix of the blocks between some groups.
type blockGraph struct {
	start  []int
	cells  []cell
	totals []totals
	onSide [2]int
}

func (g *blockGraph) row(group int32) []cell { return g.cells[g.start[group]:g.start[group+1]] }

func (g *blockGraph) mostOnSide() int { return max(g.onSide[0], g.onSide[1]) }

func (g *blockGraph) clear() {
	g.start, g.cells, g.totals, g.onSide = append(g.start[:0], 0), g.cells[:0], g.totals[:0], [2]int{}
}

// add appends a group, and empties the row.
func (g *blockGraph) add(t totals, row *rowSum) {
	for _, key := range row.keys {
		g.cells = append(g.cells, cell{key, row.counts[key]})
	}
	row.clear()
	g.start, g.totals = append(g.start, len(g.cells)), append(g.totals, t)
	g.onSide[t.side]++
}

// count sets the graph to that of the clusters of a partition of the nodes.
func (g *blockGraph) count(t *Ties, labels []int32, clusters int, row *rowSum) {
	g.clear()
	g.totals = make([]totals, 0, clusters)
	for _, nodes := range labeling.NewReference(labels).Clusters() {
		sum := totals{nodes: int64(len(nodes))}
		if t.rows > 0 && int(nodes[0]) >= t.rows {
			sum.side = 1
		}
		for direction, list := range t.directions {
			for at := 0; at < len(nodes) && list.start != nil; at++ {
				first, end := list.start[nodes[at]], list.start[nodes[at]+1]
				sum.degree[direction] += int64(end - first)
				for ; first < end; first++ {
					kind := int32(direction)
					if list.kind != nil {
						kind += int32(list.kind[first]) * int32(len(t.directions))
					}
					row.add(t.key(labels[list.to[first]], kind), 1)
				}
			}
		}
		g.add(sum, row)
	}
}

// contract sets the graph to that of another whose groups are merged. None of the
// new groups may be empty.
func (g *blockGraph) contract(finer *blockGraph, groupOf []int32, kindBits uint, row *rowSum) {
	g.clear()
	for _, members := range labeling.NewReference(groupOf).Clusters() {
		var sum totals
		for _, member := range members {
			sum = sum.plus(finer.totals[member], 1)
			row.addGrouped(finer.row(member), groupOf, kindBits)
		}
		g.add(sum, row)
	}
}

// rowSum adds up a sparse row in a dense array, which is zero between uses.
type rowSum struct {
	counts []int32
	keys   []int32
}

func (r *rowSum) reserve(keys int) { r.counts = make([]int32, keys) }

func (r *rowSum) add(key, count int32) {
	if r.counts[key] == 0 {
		r.keys = append(r.keys, key)
	}
	r.counts[key] += count
}

// addGrouped adds cells under the groups that their own are in.
func (r *rowSum) addGrouped(cells []cell, groupOf []int32, kindBits uint) {
	kindBits &= 31
	for _, c := range cells {
		r.add(groupOf[c.key>>kindBits]<<kindBits|c.key&(1<<kindBits-1), c.count)
	}
}

func (r *rowSum) clear() {
	for _, key := range r.keys {
		r.counts[key] = 0
	}
	r.keys = r.keys[:0]
}
