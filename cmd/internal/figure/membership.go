package figure

import (
	"fmt"
	"slices"

	"gonum.org/v1/plot/vg"

	"github.com/blocklab-sbm/blocklab/query"
)

// visible is the least probability for which a cluster beyond the partition's gets a row.
const visible = 0.05

// Membership draws each node's probability of being in each cluster.
func (v *View) Membership() *Figure {
	nodes := v.byCluster()
	bins, columns := v.bin(nodes), v.axis("Node, by cluster", nodes)
	shown := v.membershipRows(columns, bins)
	rowOf := slices.Repeat([]int{-1}, len(v.membership.MeanSizes))
	shares := make([][]float64, min(len(shown), maxBins))
	for at, k := range shown {
		rowOf[k] = at * len(shares) / len(shown)
	}
	for row := range shares {
		shares[row] = make([]float64, len(bins.sizes))
	}
	for node, bin := range bins.of {
		for _, c := range v.membership.Chances(node) {
			if row := rowOf[c.Cluster]; row >= 0 {
				shares[row][bin] += c.Probability / bins.sizes[bin]
			}
		}
	}
	s := scale{label: "Probability that the node is in the cluster", high: 1}
	m := &matrix{
		rows:    v.clusterAxis("Cluster", shown),
		columns: columns,
		cells:   newGrid(len(shares), len(bins.sizes), func(row, bin int) Colour { return s.colour(shares[row][bin]) }),
		legend:  legend{scale: &s},
		height:  func(width vg.Length) vg.Length { return min(max(16*vg.Length(len(shown)), 48), width) },
	}
	caption := "Each column is a node. One dark cell means that its cluster is certain; several paler cells, that it could be in any of them."
	if len(v.nodes) > maxBins {
		caption += fmt.Sprintf(" Here a column is the mean of up to %.0f nodes.", slices.Max(bins.sizes))
	}
	if len(shown) > maxBins {
		caption += " A row is the sum of several clusters."
	}
	if clusters := len(v.membership.Partition.Sizes); len(shown) > clusters {
		caption += fmt.Sprintf(" Clusters above %d occur in only some of the sampled states.", clusters)
	}
	return &Figure{Title: "Membership", Caption: caption, layout: m.layout}
}

// membershipRows lists the partition's clusters as the columns have them, and then
// the further ones that are visible in some bin.
func (v *View) membershipRows(columns axis, bins binning) []int {
	var rows, further []int
	for _, s := range columns.spans {
		rows = append(rows, s.cluster)
	}
	shares := map[[2]int]float64{} // by cluster and bin
	for node, bin := range bins.of {
		for _, c := range v.membership.Chances(node) {
			if cell := [2]int{c.Cluster, int(bin)}; c.Cluster >= len(rows) {
				shares[cell] += c.Probability / bins.sizes[bin]
				if shares[cell] >= visible {
					further = append(further, c.Cluster)
				}
			}
		}
	}
	slices.Sort(further)
	return append(rows, slices.Compact(further)...)
}

// Coclustering draws the probability that each two nodes share a cluster. A
// large network is represented by nodes at even steps along the ordering.
func (v *View) Coclustering(p query.Posterior) (*Figure, error) {
	nodes := evenly(v.byCluster(), maxBins)
	together, err := p.Coclustering(nodes)
	if err != nil {
		return nil, err
	}
	s := scale{label: "Probability that the two nodes share a cluster", high: 1}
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
	return &Figure{Title: "Co-clustering", Caption: caption, layout: m.layout}, nil
}
