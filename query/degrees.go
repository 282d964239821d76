package query

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/engine/network"
)

// DegreeCheck asks whether the nodes of a cluster have degrees as alike as the
// model expects.
type DegreeCheck struct {
	// Dispersion is the variance of degrees inside clusters over the variance
	// that the model allows. It is NaN where degree correction is no
	// alternative, or no cluster has two nodes and an edge.
	Dispersion float64
	// SuggestCorrection means that the degrees vary far more than even Poisson
	// counts would, and not by chance. Degree correction is a model of counts,
	// so in dense blocks of a binary network a high Dispersion is not enough.
	SuggestCorrection bool
}

// Degree correction is suggested from a variance of so many times the mean. The
// bar is low because a fit has already spent clusters on sorting nodes by degree.
const (
	highDispersion = 1.5
	// denseDispersion is the bar for binary blocks that are over half full, where
	// a model of counts starts far behind.
	denseDispersion = 3
	dispersionLevel = 1e-4
)

// checkDegrees sums Pearson's statistic Σ (degree − mean)² / variance over the clusters, for
// out-degrees and for in-degrees. The variance is the one that the model allows: the mean under
// a model of counts, and the mean times 1 − crowding under one of densities. Loops are left out.
func checkDegrees(m *model.Model, blocks *Blocks) DegreeCheck {
	net, d := m.Network(), m.Description()
	if d.DegreeCorrected || d.Measure == model.Shares || d.HasWeightParameters() || net.Unobserved() > 0 || net.Layered() {
		return DegreeCheck{Dispersion: math.NaN()}
	}
	part := blocks.Membership.Partition
	var statistic, asCounts, freedom float64
	for direction, adjacency := range []*network.Adjacency{&net.Edges.Out, &net.Edges.In} {
		sums, squares := degreeSums(adjacency, part, m.Data() != model.Presence)
		crowding := blocks.crowding(direction == 1)
		for k, size := range part.Sizes {
			mean := sums[k] / float64(size)
			allowed := mean
			if d.Measure == model.Density {
				allowed *= 1 - crowding[k]
			}
			if allowed > 0 {
				spread := squares[k] - sums[k]*mean
				statistic += spread / allowed
				asCounts += spread / mean
				freedom += float64(size - 1)
			}
		}
	}
	check, bar := DegreeCheck{Dispersion: statistic / freedom}, highDispersion
	if asCounts < statistic/2 {
		bar = denseDispersion
	}
	if asCounts/freedom >= bar && (distuv.ChiSquared{K: freedom}).Survival(asCounts) < dispersionLevel {
		check.SuggestCorrection = true
	}
	return check
}

// degreeSums adds up the degrees of each cluster's nodes, and their squares.
func degreeSums(adjacency *network.Adjacency, part *Partition, weighted bool) (sums, squares []float64) {
	sums, squares = make([]float64, len(part.Sizes)), make([]float64, len(part.Sizes))
	for node, k := range part.Labels {
		neighbours, weights := adjacency.Of(int32(node))
		degree := float64(len(neighbours))
		if weighted {
			for _, weight := range weights {
				degree += weight - 1
			}
		}
		sums[k] += degree
		squares[k] += degree * degree
	}
	return sums, squares
}

// crowding gives the density of the block that each cluster's typical edge lies
// in. A sum of coin flips varies less than a Poisson count does by this share.
func (b *Blocks) crowding(incoming bool) []float64 {
	degrees, densities := make([]float64, len(b.Sizes)), make([]float64, len(b.Sizes))
	add := func(cluster int, block Block) {
		degrees[cluster] += block.Edges
		densities[cluster] += block.Edges * block.Edges / block.Pairs
	}
	for _, block := range b.Blocks {
		if block.Edges > 0 && (!b.directed || !incoming) {
			add(block.From, block)
		}
		if block.Edges > 0 && (!b.directed || incoming) {
			add(block.To, block)
		}
	}
	for k := range densities {
		densities[k] /= max(degrees[k], 1)
	}
	return densities
}
