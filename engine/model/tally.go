package model

import (
	"math/rand/v2"

	"github.com/blocklab-sbm/blocklab/engine/internal/communities"
	"github.com/blocklab-sbm/blocklab/engine/internal/numeric"
)

// Tally holds the block statistics of one partition and follows it as it
// changes. Clusters go by their labels, and a label that no node has is an
// empty cluster. A Tally is not safe for concurrent use.
//
// Of a layered network it pools the layers, as if they were repeated observations
// of one; Layer answers for each.
type Tally struct {
	blocks blockCounts
	// layer is the one in view, out of so many.
	layer, layers int
	random        numeric.Rand
}

// pooled stands for all the layers together, or for a network without any.
const pooled = -1

// blockCounts is what differs between the engines' Tallies.
type blockCounts interface {
	update(labels, changed []int32)
	size(label int32) int
	logJoint() float64
	concentrations() Concentrations
	// logLayers returns each layer's share of the log joint, up to a constant.
	logLayers() []float64
	pairs(layer int, k, l int32) float64
	// estimate draws a block's parameters, or gives their posterior means if r is nil.
	estimate(r *numeric.Rand, layer int, k, l int32, out []float64)
	edgeProbability(layer int, i, j int32) float64
}

// NewTally counts the blocks of a partition. Under Nested, it first has to
// search for the levels above: where a hierarchy is at hand, use TallyOf.
func (m *Model) NewTally(labels []int32) *Tally { return m.TallyOf(m.Complete(labels), 0) }

// TallyOf counts the blocks of a hierarchy, in time proportional to the edges.
// Its clusters are the groups at one level, labelled as LabelsAt has them. A
// learnt concentration that is zero takes its best value.
func (m *Model) TallyOf(h Hierarchy, level int) *Tally {
	if m.nested != nil {
		return &Tally{blocks: m.newNestedTally(h, level), layer: pooled, layers: len(m.net.Layers)}
	}
	if m.communities != nil {
		blocks := communitiesTally{communities.NewBlocks(m.communities, m.LabelsAt(h, level)), m.net.LayerCount()}
		return &Tally{blocks: blocks, layer: pooled, layers: len(m.net.Layers)}
	}
	return &Tally{blocks: m.newFlatTally(m.LabelsAt(h, level)), layer: pooled, layers: len(m.net.Layers)}
}

// Layer returns a view of one layer's blocks, which follows the Tally as it changes.
// A network without layers is layer 0, and the layer −1 pools them all.
func (t *Tally) Layer(layer int) *Tally {
	if t.layers == 0 {
		return t
	}
	return &Tally{blocks: t.blocks, layer: layer, layers: t.layers}
}

// Update moves to another partition, whose labels differ from the present ones
// only at the changed nodes. Under Nested it costs as much as NewTally.
func (t *Tally) Update(labels, changed []int32) { t.blocks.update(labels, changed) }

// Size returns the number of nodes with a label.
func (t *Tally) Size(label int32) int { return t.blocks.size(label) }

// LogJoint returns log P(network, partition), or under Nested that of the whole
// hierarchy and its Concentrations.
func (t *Tally) LogJoint() float64 { return t.blocks.logJoint() }

// Concentrations returns those in force, which are zero unless the model is Nested.
func (t *Tally) Concentrations() Concentrations { return t.blocks.concentrations() }

// Pairs returns the number of observed pairs from cluster k to cluster l.
func (t *Tally) Pairs(k, l int32) float64 { return t.blocks.pairs(t.layer, k, l) }

// Mean sets out to the posterior means, given this partition, of the Parameters
// of the block from cluster k to cluster l. The mean of geometric weights and the
// median of lognormal ones have none, and are taken at the means of θ and μ.
func (t *Tally) Mean(k, l int32, out []float64) { t.blocks.estimate(nil, t.layer, k, l, out) }

// Draw is Mean with one draw from the posterior in place of its mean.
func (t *Tally) Draw(k, l int32, src rand.Source, out []float64) {
	t.random = numeric.NewRand(src.Uint64(), 0)
	t.blocks.estimate(&t.random, t.layer, k, l, out)
}

// EdgeProbability returns the chance, given this partition, that a further
// observation of the pair from node i to node j finds an edge. It depends on
// their block alone, except under degree correction, where it plugs in the
// posterior means of the two nodes' shares. Under Nested it goes by the lowest
// level, whichever the Tally's is. Over several layers it is their mean.
func (t *Tally) EdgeProbability(i, j int32) float64 {
	if t.layer != pooled || t.layers == 0 {
		return t.blocks.edgeProbability(max(t.layer, 0), i, j)
	}
	total := 0.0
	for layer := range t.layers {
		total += t.blocks.edgeProbability(layer, i, j)
	}
	return total / float64(t.layers)
}
