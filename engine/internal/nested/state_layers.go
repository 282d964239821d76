package nested

import (
	"iter"

	"github.com/blocklab-sbm/blocklab/engine/internal/numeric"
)

// Block is the edges from one group to another, at one level.
type Block struct {
	From, To int32
	Layer    int
	Edges    int
	// Sums is set at level 0, where there are Values.
	Sums Sums
}

// Block returns the edges from one group of a level to another, or to itself.
// With layers they are those of all together, and have no sums.
func (s *State) Block(level int, from, to int32) (edges int, sums Sums) {
	block := s.levels[level].block(from, to)
	return int(block.count), block.sums
}

// Blocks yields each block of a level that has edges, once, in each layer.
func (s *State) Blocks(level int) iter.Seq[Block] {
	return func(yield func(Block) bool) {
		rows, keys := s.layers.outRows(level)
		var own []entry
		for g := range int32(len(s.levels[level].groups)) {
			own = s.layers.ownBlocks(level, g, own[:0])
			for _, e := range own {
				if !yield(Block{g, g, int(e.key), int(e.count), e.sums}) {
					return
				}
			}
			for e := range rows[g].entries() {
				other, layer := keys.split(e.key)
				// An undirected block is in the rows of both its groups.
				if (s.target.Directed || other > g) && !yield(Block{g, other, int(layer), int(e.count), e.sums}) {
					return
				}
			}
		}
	}
}

// LogLayers returns each layer's share of the log joint, up to a term that depends on
// the concentrations but not on the hierarchy.
func (s *State) LogLayers() []float64 {
	t, c := s.target, s.concentrations
	sums := make([]*summary, len(t.layerEdges))
	for layer := range sums {
		sums[layer] = newSummary(t)
	}
	for l := range s.levels {
		groups := s.levels[l].groups
		for b := range s.Blocks(l) {
			if block := (entry{count: int32(b.Edges), sums: b.Sums}); b.From == b.To {
				sums[b.Layer].addOwnBlock(l, groups[b.From].size, block)
			} else {
				sums[b.Layer].addBlock(l, groups[b.From].size, groups[b.To].size, block)
			}
		}
	}
	shares, clusters := make([]float64, len(sums)), s.allGroups(0, nil)
	for layer, sum := range sums {
		for _, g := range clusters {
			for dir := range t.directions {
				set := degreeSet(degreeKey(int32(layer), dir), int(s.levels[0].groups[g].side))
				totals := s.layers.degrees(int32(layer), dir, g)
				sum.fixed.Add(numeric.Log(t.degreePrior.inactiveChance(set, totals.Nodes)))
				if totals.Active > 0 {
					sum.degrees.addActive(&sum.fixed, set, totals)
				}
			}
		}
		shares[layer] = sum.fixed.Total() + sum.blockTerms(c) + sum.degrees.clusterShapeTerms(numeric.Sum{}, c.DegreeShape)
	}
	return shares
}

// layerCounts gives a state's blocks and degrees, layer by layer. Its two forms differ
// in how they store the counts. Neither knows how the model scores them.
type layerCounts interface {
	// block returns a layer's edges from one group of level l to another, or to itself.
	block(l int, layer, from, to int32) entry
	// ownBlocks appends a group's own blocks that have edges, keyed by their layers.
	ownBlocks(l int, g int32, blocks []entry) []entry
	// outRows returns, by group, the other blocks of direction 0, and the form of their keys.
	outRows(l int) ([]row, blockKeys)
	degrees(layer int32, dir int, cluster int32) DegreeTotals
	// summarizeGroup enters a group's blocks and, at level 0, its degrees.
	summarizeGroup(sum *summary, l int, g int32)
}

// oneLayer is the layerCounts of a network without layers, which are the levels' own.
type oneLayer struct{ levels []level }

func (y oneLayer) block(l int, _, from, to int32) entry { return y.levels[l].block(from, to) }

func (y oneLayer) ownBlocks(l int, g int32, blocks []entry) []entry {
	if block := y.levels[l].block(g, g); block.count > 0 {
		return append(blocks, block)
	}
	return blocks
}

func (y oneLayer) outRows(l int) ([]row, blockKeys) { return y.levels[l].rows[0], 0 }

func (y oneLayer) degrees(_ int32, dir int, cluster int32) DegreeTotals {
	return y.levels[0].groups[cluster].degrees(dir)
}

func (y oneLayer) summarizeGroup(sum *summary, l int, g int32) {
	v := &y.levels[l]
	own := &v.groups[g]
	sum.addOwnBlock(l, own.size, v.block(g, g))
	summarizeRow(sum, v, l, g, &v.rows[0][g], 0)
	if l > 0 {
		return
	}
	for dir := range sum.target.directions {
		sum.degrees.add(&sum.fixed, degreeSet(int32(dir), int(own.side)), own.degrees(dir))
	}
}

// summarizeRow enters the blocks in a group's row of direction 0.
func summarizeRow(sum *summary, v *level, l int, g int32, r *row, keys blockKeys) {
	// An undirected block is in two rows, and counts in that of its lower group.
	least := keys.join(g+1, 0)
	if sum.target.Directed {
		least = 0
	}
	for at, block := range r.slots {
		if block.key() >= least {
			other, _ := keys.split(block.key())
			sum.addBlock(l, v.groups[g].size, v.groups[other].size, r.entryAt(at))
		}
	}
	sum.work += int64(r.used) / 2
}

// manyLayers is the layerCounts of a network with layers. It holds only the blocks and
// degrees that have edges, so neither its memory nor a move's cost grows with the
// layers as such.
type manyLayers struct {
	levels []level
	keys   blockKeys
	// rows is by level, list and group. The lists of the two directions are keyed by
	// the other group and the layer, and ownList by the layer alone.
	rows [][3][]row
	// degreeRows totals the Target's layering.degrees by cluster.
	degreeRows []row
}

// ownList comes after the lists of the two directions, and holds the groups' own blocks.
const ownList = 2

func (y *manyLayers) block(l int, layer, from, to int32) entry {
	if from == to {
		return y.rows[l][ownList][from].entry(layer)
	}
	return y.rows[l][0][from].entry(y.keys.join(to, layer))
}

func (y *manyLayers) ownBlocks(l int, g int32, blocks []entry) []entry {
	for block := range y.rows[l][ownList][g].entries() {
		blocks = append(blocks, block)
	}
	return blocks
}

func (y *manyLayers) outRows(l int) ([]row, blockKeys) { return y.rows[l][0], y.keys }

func (y *manyLayers) degrees(layer int32, dir int, cluster int32) DegreeTotals {
	return y.degreeRows[cluster].entry(degreeKey(layer, dir)).degrees(y.levels[0].groups[cluster].size)
}

// degrees reads a total of the entries of layering.degrees, for so many nodes.
func (e entry) degrees(nodes int32) DegreeTotals {
	return DegreeTotals{Nodes: nodes, Active: int32(e.sums[0]), Stubs: e.count}
}

func (y *manyLayers) summarizeGroup(sum *summary, l int, g int32) {
	v := &y.levels[l]
	size, side := v.groups[g].size, int(v.groups[g].side)
	for block := range y.rows[l][ownList][g].entries() {
		sum.addOwnBlock(l, size, block)
	}
	summarizeRow(sum, v, l, g, &y.rows[l][0][g], y.keys)
	if l > 0 {
		return
	}
	sum.fixed.Add(sum.target.degreePrior.inactiveTerm(side, size))
	for total := range y.degreeRows[g].entries() {
		sum.degrees.addActive(&sum.fixed, degreeSet(total.key, side), total.degrees(size))
	}
}
