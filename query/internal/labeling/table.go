package labeling

import (
	"iter"
	"slices"
)

// Cell counts the nodes that one partition labels A and another labels B.
type Cell struct {
	A, B  int32
	Count int
}

// Table is the contingency table of two partitions.
type Table struct {
	// Cells holds the non-zero cells, in order of A and then of first node.
	Cells []Cell
	// SizesA and SizesB count the nodes of each label.
	SizesA, SizesB []int
}

// Reference is a partition that is ready to be crossed with many others, each
// in time linear in the nodes.
type Reference struct {
	nodes  []int32 // by label, and then in order
	table  Table
	cellOf []int // by the other's label, from 1
}

// NewReference prepares a partition.
func NewReference(labels []int32) *Reference {
	r := &Reference{nodes: make([]int32, len(labels)), table: Table{SizesA: Sizes(labels)}}
	sizes := r.table.SizesA
	next := make([]int, len(sizes))
	for k := 1; k < len(sizes); k++ {
		next[k] = next[k-1] + sizes[k-1]
	}
	for node, k := range labels {
		r.nodes[next[k]] = int32(node)
		next[k]++
	}
	return r
}

// Clusters yields each label with its nodes, in order.
func (r *Reference) Clusters() iter.Seq2[int32, []int32] {
	return func(yield func(int32, []int32) bool) {
		rest := r.nodes
		for k, size := range r.table.SizesA {
			if !yield(int32(k), rest[:size]) {
				return
			}
			rest = rest[size:]
		}
	}
}

// Cross returns the table with the reference as A. It is valid until the next.
func (r *Reference) Cross(b []int32) *Table {
	t, labels := &r.table, 0
	if len(b) > 0 {
		labels = int(slices.Max(b)) + 1
	}
	t.SizesB, r.cellOf = zeroed(t.SizesB, labels), zeroed(r.cellOf, labels)
	cells, cellOf := t.Cells[:0], r.cellOf
	for k, nodes := range r.Clusters() {
		first := len(cells)
		for _, node := range nodes {
			l := b[node]
			if cellOf[l] <= first {
				cells = append(cells, Cell{A: k, B: l})
				cellOf[l] = len(cells)
			}
			cells[cellOf[l]-1].Count++
		}
	}
	for _, cell := range cells {
		t.SizesB[cell.B] += cell.Count
	}
	t.Cells = cells
	return t
}

func zeroed(buffer []int, length int) []int {
	buffer = slices.Grow(buffer[:0], length)[:length]
	clear(buffer)
	return buffer
}

// Cross returns the non-zero cells of two partitions' contingency table.
func Cross(a, b []int32) []Cell { return NewReference(a).Cross(b).Cells }

// Merged returns the table in which each label of B is replaced by its group.
func (t *Table) Merged(groupOf []int32) *Table {
	merged := &Table{SizesA: t.SizesA, SizesB: make([]int, slices.Max(groupOf)+1)}
	place := slices.Repeat([]int{-1}, len(merged.SizesB)) // of a group's latest cell
	for _, cell := range t.Cells {
		group := groupOf[cell.B]
		if at := place[group]; at < 0 || merged.Cells[at].A != cell.A {
			place[group], merged.Cells = len(merged.Cells), append(merged.Cells, Cell{A: cell.A, B: group})
		}
		merged.Cells[place[group]].Count += cell.Count
		merged.SizesB[group] += cell.Count
	}
	return merged
}

// Hosts returns, for each label of A, the label of B that holds most of its nodes.
func (t *Table) Hosts() []int32 {
	host, most := make([]int32, len(t.SizesA)), make([]int, len(t.SizesA))
	for _, cell := range t.Cells {
		if cell.Count > most[cell.A] {
			most[cell.A], host[cell.A] = cell.Count, cell.B
		}
	}
	return host
}

// Likeness returns, for each label of A, its greatest Jaccard index with a label
// of B: the nodes in both over those in either.
func (t *Table) Likeness() []float64 {
	likeness := make([]float64, len(t.SizesA))
	for _, cell := range t.Cells {
		either := t.SizesA[cell.A] + t.SizesB[cell.B] - cell.Count
		likeness[cell.A] = max(likeness[cell.A], float64(cell.Count)/float64(either))
	}
	return likeness
}

// Nodes counts those in the table.
func (t *Table) Nodes() (n int) {
	for _, size := range t.SizesA {
		n += size
	}
	return n
}

// Purity is the share of the nodes whose label of B is the commonest in their label of A.
func (t *Table) Purity() float64 {
	most, pure := make([]int, len(t.SizesA)), 0
	for _, cell := range t.Cells {
		pure += max(cell.Count-most[cell.A], 0)
		most[cell.A] = max(most[cell.A], cell.Count)
	}
	return float64(pure) / float64(t.Nodes())
}
