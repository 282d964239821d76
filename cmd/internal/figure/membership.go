package figure

import (
	"fmt"
	"slices"

	"gonum.org/v1/plot/vg"

	"github.com/blocklab-sbm/blocklab/query"
)

// visible is the least probability for which the clusters beyond the partition's get a row.
const visible = 0.05

// Membership draws each node's probability of being in each cluster. Those that the
// partition lacks share the last row.
func (v *View) Membership() *Figure {
	nodes := v.byCluster()
	bins, columns := v.bin(nodes), v.axis("Node, by cluster", nodes)
	var shown []int
	for _, s := range columns.spans {
		shown = append(shown, s.cluster)
	}
	rowOf, shares := make([]int, len(shown)+1), make([][]float64, min(len(shown), maxBins)+1)
	for at, k := range shown {
		rowOf[k] = at * (len(shares) - 1) / len(shown)
	}
	further := len(shown)
	rowOf[further] = len(shares) - 1
	for row := range shares {
		shares[row] = make([]float64, len(bins.sizes))
	}
	for node, bin := range bins.of {
		for _, c := range v.membership.Chances(node) {
			shares[rowOf[min(c.Cluster, further)]][bin] += c.Probability / bins.sizes[bin]
		}
	}
	caption := "Each column is a node. One dark cell means that its " + v.Noun + " is certain; several paler cells, that it could be in any of them."
	if len(v.nodes) > maxBins {
		caption += fmt.Sprintf(" Here a column is the mean of up to %.0f nodes.", slices.Max(bins.sizes))
	}
	if len(shown) > maxBins {
		caption += " A row is the sum of several " + v.Noun + "s."
	}
	rows := v.clusterAxis(v.title(), shown)
	if slices.Max(shares[rowOf[further]]) >= visible {
		rows.spans = append(rows.spans, span{further, further, further + 1, "+"})
		caption += " The row marked + is the chance of being in none of these " + v.Noun + "s."
	} else {
		shares = shares[:rowOf[further]]
	}
	s := scale{label: "Probability that the node is in the " + v.Noun, high: 1}
	m := &matrix{
		rows:    rows,
		columns: columns,
		cells:   newGrid(len(shares), len(bins.sizes), func(row, bin int) Colour { return s.colour(shares[row][bin]) }),
		legend:  legend{scale: &s},
		height:  func(width vg.Length) vg.Length { return min(max(16*vg.Length(rows.length()), 48), width) },
	}
	return &Figure{Title: "Membership", Caption: caption, layout: v.withNames(m.layout)}
}

// Coclustering draws the probability that each two nodes share a cluster. A
// large network is represented by nodes at even steps along the ordering.
func (v *View) Coclustering(of func(nodes []int32) (*query.Coclustering, error)) (*Figure, error) {
	nodes := evenly(v.byCluster(), maxBins)
	together, err := of(nodes)
	if err != nil {
		return nil, err
	}
	s := scale{label: "Probability that the two nodes share a " + v.Noun, high: 1}
	a := v.axis("Node, by cluster", nodes)
	m := &matrix{
		rows: a, columns: a, height: proportional(a, a), legend: legend{scale: &s},
		cells: newGrid(len(nodes), len(nodes), func(i, j int) Colour { return s.colour(together.Matrix[i][j]) }),
	}
	caption := "Solid dark squares are firm clusters. Shading between two squares shows clusters that sometimes merge or trade nodes."
	if len(nodes) < len(v.nodes) {
		caption += fmt.Sprintf(" It shows %d of the %d nodes, evenly spaced.", len(nodes), len(v.nodes))
	}
	if v.hasSides() {
		caption += " A row node never shares a cluster with a column node."
	}
	return &Figure{Title: "Co-clustering", Caption: v.reword(caption), layout: v.withNames(m.layout)}, nil
}
