package query

import (
	"cmp"
	"math"
	"slices"

	"github.com/blocklab-sbm/blocklab/engine/network"
	"github.com/blocklab-sbm/blocklab/query/internal/labeling"
)

// Crossing sets two partitions against each other, on the nodes whose names they share.
type Crossing struct {
	// Overlaps holds those that are not empty, by their first cluster and then largest first.
	Overlaps []Overlap
	// With no SharedNodes, the other figures are NaN. VI is in nats.
	SharedNodes  int
	ARI, NMI, VI float64
}

// Overlap counts the nodes that lie in one cluster of the first partition and one of the second.
type Overlap struct{ From, To, Nodes int }

// Cross crosses a partition of one network with a partition of another, or of the same.
func Cross(a, b *network.Network, ofA, ofB *Partition) Crossing {
	var x, y []int32
	inB := Carry(ofB.PlacedLabels(), b, a)
	for node, k := range ofA.PlacedLabels() {
		if k >= 0 && inB[node] >= 0 {
			x, y = append(x, k), append(y, inB[node])
		}
	}
	if len(x) == 0 {
		return Crossing{ARI: math.NaN(), NMI: math.NaN(), VI: math.NaN()}
	}
	table := labeling.NewReference(x).Cross(y)
	agreement := table.Compare()
	c := Crossing{SharedNodes: len(x), ARI: agreement.ARI, NMI: agreement.NMI, VI: agreement.VI}
	for _, cell := range table.Cells {
		c.Overlaps = append(c.Overlaps, Overlap{int(cell.A), int(cell.B), cell.Count})
	}
	slices.SortFunc(c.Overlaps, func(p, q Overlap) int { return cmp.Or(p.From-q.From, q.Nodes-p.Nodes, p.To-q.To) })
	return c
}

// Carry gives each node of one network the label of its namesake in another, or −1 if it
// has none.
func Carry(labels []int32, from, to *network.Network) []int32 {
	if slices.Equal(from.Names, to.Names) {
		return slices.Clone(labels)
	}
	labelOf := make(map[string]int32, from.Nodes)
	for node, name := range from.Names {
		labelOf[name] = labels[node]
	}
	carried := slices.Repeat([]int32{none}, to.Nodes)
	for node, name := range to.Names {
		if label, shared := labelOf[name]; shared {
			carried[node] = label
		}
	}
	return carried
}
