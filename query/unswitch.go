package query

import (
	"cmp"
	"slices"

	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/query/internal/assign"
	"github.com/blocklab-sbm/blocklab/query/internal/labeling"
)

// unswitcher undoes label switching on one side of the network, by the online
// method of Nobile and Fearnside (2007), doi:10.1007/s11222-006-9014-7. A column is a cluster
// whose meaning lasts from state to state. States are taken in order of their
// number of clusters. Each has its clusters assigned to columns so as to agree
// most with the counts of node against column so far, and is added to them.
//
// A node's count in its present column is kept as the time when it arrived, so
// a state costs its changed nodes and one assignment, and not every node. So between two
// states, node i's count in column c is its entry in counts[i], plus now − since[i] if it is in
// c. A live cluster's overlap[c] is the sum of those counts over its members.
type unswitcher struct {
	first   int32 // the side's first node; nodes are counted from it here
	columns int
	groups  *labeling.Groups
	byLabel []*liveCluster
	live    []*liveCluster

	now    int64 // states counted
	since  []int64
	counts [][]columnCount // by node, up to since
	// sizes counts the states by column and by its size in them, if not 0.
	sizes []Distribution

	// stale lists the nodes that may have changed since the last state counted.
	stale   []int32
	isStale []bool

	solver assign.Solver
	gain   [][]int64
}

type columnCount struct {
	column int32
	count  int64
}

// liveCluster is a cluster of the state in hand.
type liveCluster struct {
	label  int32
	key    uint64 // identifies its members
	column int
	// overlap sums its members' counts, by column.
	overlap []int64
}

// Unswitching may take leastUnswitchWork steps, or unswitchStateWork for each
// state, which is little beside the sweep that made it.
const (
	leastUnswitchWork = 1 << 25
	unswitchStateWork = 1 << 12
)

// unswitchable reports whether unswitching every state is affordable. It reads
// them once for each number of clusters, and its assignments are dense.
func (c *census) unswitchable() bool {
	var readings [2]map[int]bool
	most := 0
	for side := range readings {
		readings[side] = map[int]bool{}
		for t := range c.byCount {
			readings[side][t[side]], most = true, max(most, t[side])
		}
	}
	work := (len(readings[0])+len(readings[1]))*(c.changes+c.draws) + most*most*c.draws/4
	return most <= 2*manyClusters && work <= max(leastUnswitchWork, unswitchStateWork*c.draws)
}

// unswitch counts every state for the nodes from first up to end.
func (b *basis) unswitch(side int, first, end int32) (*unswitcher, error) {
	var counts []int
	for t := range b.census.byCount {
		counts = append(counts, t[side])
	}
	slices.Sort(counts)
	counts = slices.Compact(counts)
	u := newUnswitcher(first, end, b.Model.Network().Nodes, slices.Max(counts))
	for _, t := range counts {
		sides := newSideCounter(b.Model.RowsApart())
		err := b.each(func(s *model.State) {
			u.notice(s)
			if sides.count(s)[side] == t {
				u.count(s.Labels[first:end])
			}
		})
		if err != nil {
			return nil, err
		}
	}
	for node := range end - first {
		u.settle(node)
	}
	return u, nil
}

func newUnswitcher(first, end int32, labels, columns int) *unswitcher {
	nodes := end - first
	u := &unswitcher{
		first: first, columns: columns, sizes: make([]Distribution, columns),
		groups: labeling.NewGroups(make([]int32, nodes), labels), byLabel: make([]*liveCluster, labels),
		since: make([]int64, nodes), counts: make([][]columnCount, nodes), isStale: make([]bool, nodes),
	}
	all := u.cluster(0)
	for node := range nodes {
		all.key += labeling.NodeKey(node)
	}
	return u
}

// notice must see every state, counted or not.
func (u *unswitcher) notice(s *model.State) {
	if s.Fresh {
		for node := range u.isStale {
			u.markStale(int32(node))
		}
		return
	}
	for _, node := range s.Changed {
		node -= u.first
		if node >= 0 && int(node) < len(u.isStale) {
			u.markStale(node)
		}
	}
}

func (u *unswitcher) markStale(node int32) {
	if !u.isStale[node] {
		u.isStale[node], u.stale = true, append(u.stale, node)
	}
}

// count relabels a state and adds it to the counts.
func (u *unswitcher) count(labels []int32) {
	// 1. Follow the nodes that have changed their label since the last state counted.
	moved := u.now == 0
	for _, node := range u.stale {
		u.isStale[node] = false
		if labels[node] != u.groups.Label(node) {
			u.move(node, labels[node])
			moved = true
		}
	}
	u.stale = u.stale[:0]
	// 2. Assign the clusters to columns. If no node has moved, the last assignment is still the
	// best, since counting a state only strengthens its own.
	if moved {
		u.reassign()
	}
	// 3. Count the state. Advancing now does so for every node at once.
	for _, c := range u.live {
		size := len(u.groups.Members(c.label))
		c.overlap[c.column] += int64(size)
		u.sizes[c.column].add(size, 1)
	}
	u.now++
}

func (u *unswitcher) move(node, label int32) {
	u.settle(node)
	from, to := u.byLabel[u.groups.Label(node)], u.cluster(label)
	for _, c := range u.counts[node] {
		from.overlap[c.column] -= c.count
		to.overlap[c.column] += c.count
	}
	from.key -= labeling.NodeKey(node)
	to.key += labeling.NodeKey(node)
	u.groups.Move(node, label)
}

func (u *unswitcher) cluster(label int32) *liveCluster {
	if u.byLabel[label] == nil {
		u.byLabel[label] = &liveCluster{label: label, overlap: make([]int64, u.columns)}
		u.live = append(u.live, u.byLabel[label])
	}
	return u.byLabel[label]
}

// settle adds the states since a node arrived to its count in its column.
func (u *unswitcher) settle(node int32) {
	stayed := u.now - u.since[node]
	if stayed == 0 {
		return
	}
	u.since[node] = u.now
	column := int32(u.byLabel[u.groups.Label(node)].column)
	u.counts[node] = addCount(u.counts[node], columnCount{column, stayed})
}

func addCount(counts []columnCount, more columnCount) []columnCount {
	for at := range counts {
		if c := &counts[at]; c.column == more.column {
			c.count += more.count
			return counts
		}
	}
	return append(counts, more)
}

// reassign gives the t clusters of the state in hand the first t columns, which
// are the only ones that earlier states have used.
func (u *unswitcher) reassign() {
	u.live = slices.DeleteFunc(u.live, func(c *liveCluster) bool {
		empty := len(u.groups.Members(c.label)) == 0
		if empty {
			u.byLabel[c.label] = nil
		}
		return empty
	})
	// Ties then fall by the clusters' members, not by their labels.
	slices.SortFunc(u.live, func(a, b *liveCluster) int { return cmp.Compare(a.key, b.key) })
	u.gain = u.gain[:0]
	for _, c := range u.live {
		u.gain = append(u.gain, c.overlap)
	}
	for at, column := range u.solver.Maximize(u.gain, len(u.live)) {
		if c := u.live[at]; c.column != column {
			for _, node := range u.groups.Members(c.label) {
				u.settle(node)
			}
			c.column = column
		}
	}
}
