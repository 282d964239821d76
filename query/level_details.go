package query

import (
	"math/rand/v2"
	"slices"

	"github.com/blocklab-sbm/blocklab/engine/model"
)

// LevelDetails is what a reader may want to see of one level.
type LevelDetails struct {
	Counts *ClusterCounts
	// Blocks are as a Summary has them, and also have those of each layer. Only some have
	// intervals: those with the most edges and, in a layer, those inside a cluster.
	Blocks *Blocks

	model  *model.Model
	lowest *subsample
	level  int
}

// DetailsByLevel describes each level of [Posterior.BlocksByLevel], with intervals for at
// most so many blocks. It costs far less than the separate queries of every level.
func (p Posterior) DetailsByLevel(intervals int) ([]*LevelDetails, error) {
	p.level = 0
	b, err := p.basis()
	if err != nil {
		return nil, err
	}
	e := b.estimate(VI)
	var levels []*LevelDetails
	for level := range b.Levels() {
		own := b.at(level)
		m, err := own.membershipIn(e, own.describe(e))
		if err != nil {
			return nil, err
		}
		levels = append(levels, &LevelDetails{Blocks: own.briefBlocks(e, m, intervals), model: p.Model, lowest: b.lowest, level: level})
		if len(m.Partition.Sizes) <= b.sideCount() {
			break
		}
	}
	return levels, b.countLevels(levels)
}

// briefDraws is how often a parameter is drawn where the blocks are too many for more.
// A hierarchy has many levels to draw, and so affords more for only fewParameters.
const briefDraws, fewParameters = 1000, 64

// briefBlocks gives few enough blocks the same intervals as Blocks does.
func (b *basis) briefBlocks(e *estimate, m *Membership, intervals int) *Blocks {
	blocks, walk := b.blockMeans(e, m, true)
	draw := func(walk blockWalk, chosen []Block) {
		src := rand.NewPCG(1, 2)
		for batch := range slices.Chunk(chosen, max(1, heldDraws/briefDraws/len(blocks.Parameters))) {
			walk.setIntervals(batch, briefDraws, src)
		}
	}
	if all := blocks.Blocks; len(all) <= intervals && (!b.hierarchical() || len(all)*len(blocks.Parameters) <= fewParameters) {
		blocks.setIntervals(walk, all, false)
	} else {
		draw(walk, fullestBlocks(intervals, all))
	}
	if blocks.Layers != nil {
		layerWalk, pairs := b.blockWalk(e, m.Partition)
		inside := slices.DeleteFunc(slices.Clone(b.addLayerBlocks(blocks, layerWalk, pairs)), func(block Block) bool {
			return block.From != block.To || block.From >= leadingClusters
		})
		draw(layerWalk, fullestBlocks(heldDraws/briefDraws, inside))
	}
	return blocks
}

// countLevels sets the Counts of all levels, in one reading.
func (b *basis) countLevels(levels []*LevelDetails) error {
	byLevel, sides := make([]map[[2]int]int, len(levels)), newSideCounter(b.Model.RowsApart())
	byLevel[0] = b.census.lowest
	if len(levels) > 1 {
		for level := 1; level < len(levels); level++ {
			byLevel[level] = map[[2]int]int{}
		}
		err := b.each(func(s *model.State) {
			sides.count(s)
			for level := 1; level < len(levels); level++ {
				byLevel[level][sides.above(s, level)]++
			}
		})
		if err != nil {
			return err
		}
	}
	for level, details := range levels {
		p, c := b.Posterior, *b.census
		p.level, c.byCount = level, byLevel[level]
		details.Counts = p.clusterCounts(&c)
	}
	return nil
}

// Coclustering is that of [Posterior.Coclustering], from an evenly spaced sample of the states.
func (d *LevelDetails) Coclustering(nodes []int32) (*Coclustering, error) {
	counts, labels := make([][]float64, len(nodes)), make([]int32, len(nodes))
	for i := range counts {
		counts[i] = make([]float64, len(nodes))
	}
	for _, draw := range d.lowest.draws {
		h := draw.hierarchy
		for at, node := range nodes {
			labels[at] = h.Labels[node]
			if d.level >= h.Levels() { // one cluster a side
				labels[at] = 0
				if int(node) < d.model.RowsApart() {
					labels[at] = 1
				}
				continue
			}
			for _, parents := range h.Parents[:d.level] {
				labels[at] = parents[labels[at]]
			}
		}
		for i, row := range counts {
			for j, label := range labels[:i+1] {
				if label == labels[i] {
					row[j]++
				}
			}
		}
	}
	for i, row := range counts {
		for j := range row[:i+1] {
			row[j] /= float64(len(d.lowest.draws))
			counts[j][i] = row[j]
		}
	}
	return &Coclustering{Nodes: nodes, Matrix: counts, Warnings: d.Blocks.Warnings}, nil
}
