package query

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
)

// Blocks describes the clusters of Membership.Partition and the ties between
// them.
type Blocks struct {
	Membership *Membership
	// Parameters names the Values of each block.
	Parameters []string
	// Sizes gives each cluster's size over the relabelled states.
	Sizes []Interval
	// Blocks is in order of From and then To. From is a cluster of rows in a
	// bipartite network, and at most To in any other undirected one.
	Blocks []Block
	// Sparse means that Blocks leaves out those between two clusters that share no
	// edge, as it does where a nested or a communities model has many. Omitted counts the further
	// ones, with few edges, that a Summary then leaves out.
	Sparse   bool
	Omitted  int
	Warnings []string
	// Layers is nil unless the network has layers. Blocks then pools them, as if they
	// were repeated observations of one, and counts a pair once in each.
	Layers []Layer

	directed bool
}

// Block is the pairs of nodes from one cluster to another.
type Block struct {
	From, To int
	// Pairs counts those observed and Edges those with an edge, both under the
	// one partition. With no Pairs, Values are the prior's.
	Pairs, Edges float64
	Values       []Interval
	// Layer is 0 in a network without layers, and otherwise a place in them or AllLayers.
	Layer int
}

// At returns the block between two clusters, in either order unless the network
// is directed. It is nil for two on one side of a bipartite network, and for a
// block that is left out.
func (b *Blocks) At(from, to int) *Block {
	sides := b.Membership.Partition.Sides
	if !b.directed && (sides[from] == Columns || sides[from] == "" && from > to) {
		from, to = to, from
	}
	at, found := slices.BinarySearchFunc(b.Blocks, [2]int{from, to}, func(block Block, want [2]int) int {
		return slices.Compare([]int{block.From, block.To}, want[:])
	})
	if !found {
		return nil
	}
	return &b.Blocks[at]
}

// Blocks returns the clusters' sizes and the blocks' parameters, with intervals
// that include the uncertainty of the partition.
//
// In each state of an evenly spaced sample, a cluster is represented by the one
// that holds most of its nodes, so two that the state merges share their
// parameters there. A mean averages the states' posterior means, and an
// interval comes from seeded draws of the parameters given the states. Of very
// many Sparse blocks, those with the fewest edges get no interval, but NaN.
//
// Above the lowest level, parameters are given the one Hierarchy of least VI. Two
// groups that a state merges still differ there, in their clusters.
func (p Posterior) Blocks() (*Blocks, error) {
	b, err := p.basis()
	if err != nil {
		return nil, err
	}
	e := b.estimate(VI)
	m, err := b.membership(e)
	if err != nil {
		return nil, err
	}
	blocks, walk := b.blockMeans(e, m, false)
	blocks.setIntervals(walk, blocks.Blocks, blocks.Sparse)
	if blocks.Layers != nil {
		layerWalk, pairs := b.blockWalk(e, m.Partition)
		all := b.addLayerBlocks(blocks, layerWalk, pairs)
		blocks.setIntervals(layerWalk, all, blocks.Layers[0].Blocks.Sparse)
	}
	return blocks, nil
}

// setIntervals sets those of some blocks or, of very many sparse ones, of the fullest.
func (b *Blocks) setIntervals(walk blockWalk, all []Block, sparse bool) {
	chosen, parameters := all, len(b.Parameters)
	if most := heldDraws / leastDraws / parameters; sparse && len(all) > most {
		chosen = fullestBlocks(most, all)
		b.Warnings = slices.Compact(append(slices.Clip(b.Warnings), fmt.Sprintf("only the %d blocks with the most edges have intervals", most)))
	}
	draws := min(max(heldDraws/max(len(chosen)*parameters, 1), leastDraws), mostDraws)
	src := rand.NewPCG(1, 2)
	for batch := range slices.Chunk(chosen, max(1, heldDraws/draws/parameters)) {
		walk.setIntervals(batch, draws, src)
	}
}

// fullestBlocks returns at most so many, which share their Values with the originals.
func fullestBlocks(most int, all []Block) (chosen []Block) {
	for at, full := range fullest(most, len(all), func(at int) int { return int(all[at].Edges) }) {
		if full {
			chosen = append(chosen, all[at])
		}
	}
	return chosen
}

// Each parameter is drawn between leastDraws and mostDraws times, and at most
// heldDraws values are in memory at once.
const (
	leastDraws = 200
	mostDraws  = 8000
	heldDraws  = 1 << 22
)

// fewBlocks is the most that those two models list whether they have edges or not.
const fewBlocks = 1 << 12

// blockMeans returns the blocks with their parameters' Low and High left NaN. For
// a summary it abridges those that are sparse.
func (b *basis) blockMeans(e *estimate, m *Membership, summary bool) (*Blocks, blockWalk) {
	net, part := b.blockNetwork(), m.Partition
	blocks := &Blocks{Membership: m, Parameters: b.Model.Parameters(), Warnings: m.Warnings, directed: net.Directed}
	for _, sizes := range m.sizes[:len(part.Sizes)] {
		blocks.Sizes = append(blocks.Sizes, sizes.Interval())
	}
	blocks.Sparse = !b.holdsEveryBlock() && len(part.Sizes)*len(part.Sizes) > fewBlocks
	counts := countBlocks(net, part.Labels, !blocks.Sparse)
	if all := len(counts); blocks.Sparse && summary {
		counts = abridge(counts, part.Sides)
		blocks.Omitted = all - len(counts)
	}
	layer := 0
	if net.Layered() {
		layer, blocks.Layers = AllLayers, b.layers(e, part)
	}
	walk, pairs := b.blockWalk(e, part)
	blocks.Blocks = appendBlocks(nil, layer, counts, pairs, len(blocks.Parameters))
	walk.setMeans(blocks.Blocks, len(blocks.Parameters))
	return blocks, walk
}

// appendBlocks adds those of a layer, with the Values still to be set.
func appendBlocks(blocks []Block, layer int, counts []blockCount, pairs func(layer int, from, to int32) float64, parameters int) []Block {
	values := slices.Repeat([]Interval{{Low: math.NaN(), High: math.NaN()}}, len(counts)*parameters)
	blocks = slices.Grow(blocks, len(counts))
	for at, c := range counts {
		own := slices.Clip(values[at*parameters:][:parameters])
		blocks = append(blocks, Block{int(c.from), int(c.to), pairs(layer, c.from, c.to), float64(c.edges), own, layer})
	}
	return blocks
}
