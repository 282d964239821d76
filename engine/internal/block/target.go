// Package block keeps the block statistics of a partition and scores changes
// to it. It knows the collapsed model only through a Target, so neither it nor
// any move depends on the family of the edges.
//
// A block is the set of pairs of nodes from one cluster to another. With t non-empty clusters,
//
//	log P(network, partition) = Constant + LogV(t) + Σ_k logCluster(k) + Σ_blocks LogFactor(block)
//
// These terms occur throughout the flat engine:
//
//   - A channel is one sufficient statistic of the family, such as the number of edges or the sum
//     of their weights.
//   - A way is a direction, as seen from a node or a cluster: way 0 is outwards and way 1 inwards.
//     An undirected network has only way 0.
//   - A slot holds the statistics between one cluster and another. It has a place for each way
//     and channel, and a link is the adjacency list that fills one place.
//   - A node's profile has a slot for each cluster, with the statistics of its own pairs.
//   - A respondent is a node whose outgoing pairs were observed; the others are silent.
//
// Every statistic is a sum of numbers on a grid coarse enough that float64 adds
// them exactly. A State is therefore a function of its labels alone, whatever
// moves led there, and that is what lets a chain resume bit for bit.
package block

import (
	"slices"

	"github.com/blocklab-sbm/blocklab/engine/internal/numeric"
	"github.com/blocklab-sbm/blocklab/engine/network"
)

// Line is a run of blocks. Block b has Pairs[b] observed pairs, and its
// statistics start at Stats[b*Width].
type Line struct {
	Pairs, Stats []float64
	Width        int
}

// Family is an exponential family of edge values with a conjugate prior. Each
// method takes a whole Line, so that no loop makes an interface call per block.
type Family interface {
	// LogFactor returns the summed log marginal likelihood of the blocks, less
	// any term that no partition changes. A block without pairs adds 0.
	LogFactor(l Line) float64
	// Natural draws each block's parameters from their posterior, or estimates
	// them if r is nil. Given them, block b's log likelihood is
	// perPair[b]·pairs + Σ perStat[b*Width+c]·statistic c.
	Natural(r *numeric.Rand, l Line, perPair, perStat []float64)
}

// Target is a posterior over the partitions of one network.
type Target struct {
	network.Shape
	Family Family
	// Channels holds, for each statistic of the family, what each pair adds to
	// it. If Masked, one more channel counts the unobserved pairs.
	Channels []network.PairSet
	Masked   bool
	// Silent marks the nodes whose outgoing pairs are unobserved; nil if none.
	Silent []bool
	// Self is how much of a pair a node makes with itself: 0, 1, or ½ in the
	// undirected degree-corrected model.
	Self float64
	// Degrees is empty without degree correction. Otherwise it holds each
	// node's degree, or its out- and in-degree.
	Degrees [][]float64
	// Factorial tabulates log n!, and Sizes each cluster's share of the prior.
	Factorial, Sizes *numeric.Rising
	// LogV is the rest of the prior, for t non-empty clusters on a side. It is
	// -Inf where t is not allowed.
	LogV func(side, t int) float64
	// LogK stands in for LogV where the partition is labelled with K clusters.
	LogK func(side, k int) float64
	// MaxClusters is the largest t that is allowed on a side.
	MaxClusters int
	// Constant is the part of the log joint that no partition changes.
	Constant float64

	// Layers, if set, holds the statistics of the Family. The first of Channels is
	// then the layers' sum, which guides the search and enters no score.
	Layers *Layers
	// Attributes is nil unless node attributes inform the clusters.
	Attributes *Attributes
}

// LayerCount is 1 without Layers.
func (t *Target) LayerCount() int {
	if t.Layers == nil {
		return 1
	}
	return t.Layers.Keys
}

// BlockWidth is the number of statistics between one cluster and another, were
// they held for every layer.
func (t *Target) BlockWidth() int {
	if t.Layers == nil {
		return t.Slot()
	}
	return t.Slot() + t.Ways()*t.Layers.Keys*t.Layers.Width
}

// DegreeCorrected reports whether the nodes' degrees have a factor.
func (t *Target) DegreeCorrected() bool {
	return len(t.Degrees) > 0 || t.Layers != nil && t.Layers.Degrees != nil
}

// Sides is 2 for a bipartite network, and otherwise 1.
func (t *Target) Sides() int {
	if t.Bipartite() {
		return 2
	}
	return 1
}

// SideOf is 1 for a column of a bipartite network, and otherwise 0.
func (t *Target) SideOf(node int32) int {
	if t.Bipartite() && int(node) >= t.Rows {
		return 1
	}
	return 0
}

// Span returns the range of the nodes on a side.
func (t *Target) Span(side int) (from, to int) {
	switch {
	case !t.Bipartite():
		return 0, t.Nodes
	case side == 0:
		return 0, t.Rows
	}
	return t.Rows, t.Nodes
}

// Ways counts the directions in which a node has edges: 2 in a directed network, and otherwise 1.
func (t *Target) Ways() int {
	if t.Directed {
		return 2
	}
	return 1
}

// Slot is the number of statistics between one cluster and another. That of
// channel c, outwards (way 0) or inwards (way 1), is at way*len(Channels)+c.
func (t *Target) Slot() int { return t.Ways() * len(t.Channels) }

// Links returns the adjacency behind each place in a slot.
func (t *Target) Links() []*network.Adjacency {
	links := make([]*network.Adjacency, t.Slot())
	for c := range t.Channels {
		links[c] = &t.Channels[c].Out
		if t.Directed {
			links[len(t.Channels)+c] = &t.Channels[c].In
		}
	}
	return links
}

// loopCopies is how often a self-loop counts in one place of its cluster's own slot. An edge is
// entered from both of its ends, and in an undirected network those share a place.
func (t *Target) loopCopies() float64 { return float64(3 - t.Ways()) }

// Entries counts the neighbours in all of Links, and the ties in Layers: the cost of one pass.
func (t *Target) Entries() int {
	entries := 0
	for c := range t.Channels {
		entries += len(t.Channels[c].Out.To) + len(t.Channels[c].In.To)
	}
	if t.Layers != nil {
		entries += len(t.Layers.Ties[0].To) + len(t.Layers.Ties[1].To)
	}
	return entries
}

// Cluster is what the log joint needs to know of a cluster besides its blocks.
type Cluster struct {
	// Size counts the nodes, and Respondents those whose edges out were observed.
	Size, Respondents float64
	Degree            [2]float64
	Side              int
}

// Single returns the cluster that holds one node alone.
func (t *Target) Single(node int32) Cluster {
	c := Cluster{Size: 1, Respondents: 1, Side: t.SideOf(node)}
	if t.Silent != nil && t.Silent[node] {
		c.Respondents = 0
	}
	for way, degrees := range t.Degrees {
		c.Degree[way] = degrees[node]
	}
	return c
}

// Add adds sign times the nodes of another cluster.
func (c *Cluster) Add(other *Cluster, sign float64) {
	c.Size += sign * other.Size
	c.Respondents += sign * other.Respondents
	c.Degree[0] += sign * other.Degree[0]
	c.Degree[1] += sign * other.Degree[1]
}

// logCluster returns a cluster's own factor: its size's prior and its degrees.
func (t *Target) logCluster(c *Cluster) float64 {
	total := t.Sizes.At(c.Size)
	for way := range t.Degrees {
		total += t.LogDegrees(c.Size, c.Degree[way])
	}
	return total
}

// LogDegrees returns log(n^D · Γ(n) / Γ(n+D)) for n nodes of total degree D.
func (t *Target) LogDegrees(n, degree float64) float64 {
	if n == 0 {
		return 0
	}
	return degree*numeric.Log(n) + t.Factorial.At(n-1) - t.Factorial.At(n+degree-1)
}

// pairsInside counts the pairs within a cluster, listed unobserved ones too.
func (t *Target) pairsInside(c *Cluster) float64 {
	switch {
	case t.Directed:
		return c.Respondents * (c.Size - 1 + t.Self)
	case t.Bipartite():
		return 0
	}
	return c.Size * ((c.Size-1)/2 + t.Self)
}

// Admits reports whether labels number, without gaps, the clusters of a
// partition that the prior allows.
func (t *Target) Admits(labels []int32) bool {
	// A label's mark is 1 if only rows have it, 2 if only columns do, 3 if both, and 0 if none.
	sides := make([]uint8, slices.Max(labels)+1)
	for i, label := range labels {
		sides[label] |= 1 << t.SideOf(int32(i))
	}
	var count [4]int
	for _, side := range sides {
		count[side]++
	}
	return count[0]+count[3] == 0 && max(count[1], count[2]) <= t.MaxClusters
}
