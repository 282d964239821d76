package simulate

import (
	"errors"
	"fmt"
	"iter"
	"math/rand/v2"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/floats"

	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/engine/network"
)

// FromPartition draws the blocks, and any degree propensities, from their
// posterior given a partition of the model's network. With a stored state for
// the partition, a network drawn from the result follows the posterior
// predictive distribution. It keeps the nodes' names, and has every pair observed.
func FromPartition(m *model.Model, labels []int32, rng *rand.Rand) (*Design, error) {
	if err := m.CheckLabels(labels); err != nil {
		return nil, err
	}
	switch m.Description().Engine {
	case model.NestedEngine:
		return nil, errors.New("a Design holds every block, which is too many for the nested model; use FromHierarchy")
	case model.CommunitiesEngine:
		return nil, errors.New("a Design holds every block, and the communities model has none; use FromCommunities")
	case model.FlatEngine:
	}
	if m.Network().Layered() {
		return nil, errLayered
	}
	d := partitionDesign(m, labels)
	if err := d.drawParameters(m, m.NewTally(d.Labels()), 0, rng); err != nil {
		return nil, err
	}
	return d, nil
}

// partitionDesign returns a Design with as many blocks as a partition has, all empty.
func partitionDesign(m *model.Model, labels []int32) *Design {
	net := m.Network()
	d := &Design{Shape: net.Shape, Family: m.Spec().Family, Weights: m.Spec().Values, Names: net.Names, Categories: net.Categories, weightAt: m.WeightAt}
	rowSide, rows := compact(labels[:net.Rows])
	rest, columns := compact(labels[net.Rows:])
	d.Clusters = slices.Concat(rowSide, rest)
	if !net.Bipartite() {
		rows = columns
	}
	d.setBlocks(rows, columns, func(int, int) Block { return Block{} })
	return d
}

// drawParameters draws those of one layer, from a tally of the Design's Labels.
func (d *Design) drawParameters(m *model.Model, tally *model.Tally, layer int, rng *rand.Rand) error {
	net, described, offset := m.Network(), m.Description(), 0
	if net.Bipartite() {
		offset = len(d.Blocks)
	}
	view, values := tally.Layer(layer), make([]float64, len(m.Parameters()))
	d.setBlocks(len(d.Blocks), len(d.Blocks[0]), func(k, l int) Block {
		view.Draw(int32(k), int32(offset+l), rng, values)
		return blockOf(described, values)
	})
	if described.DegreeCorrected {
		d.drawPropensities(net.EdgesIn(layer), rng)
	}
	if described.Measure == model.Shares && net.Categories == nil {
		for _, name := range m.Parameters() {
			value, err := strconv.ParseFloat(name, 64)
			if err != nil {
				return fmt.Errorf("a numeric category: %w", err)
			}
			d.Values = append(d.Values, value)
		}
	}
	return nil
}

// blockOf reads a block's parameters in the order of model.Model.Parameters.
func blockOf(d model.Description, values []float64) Block {
	if d.Measure == model.Shares {
		return Block{Density: min(floats.Sum(values), 1), Shares: slices.Clone(values)}
	}
	var parts [4]float64
	copy(parts[:], values)
	if d.Values == model.RankValues {
		parts[1] = parts[3]
	}
	return Block{Density: parts[0], Mean: parts[1], SD: parts[2]}
}

// drawPropensities draws the degree-corrected model's θ given some edges: inside
// a cluster, a Dirichlet with one more than each degree. No edges give its prior.
func (d *Design) drawPropensities(edges iter.Seq[network.Edge], rng *rand.Rand) {
	out := make([]float64, d.Shape.Nodes)
	in := out
	if d.Shape.Directed {
		in = make([]float64, d.Shape.Nodes)
	}
	for e := range edges {
		if d.Weights == model.NoValues {
			e.Weight = 1
		}
		out[e.From] += e.Weight
		in[e.To] += e.Weight
	}
	d.Shape.SelfLoops = !d.Shape.Bipartite()
	d.Out = d.propensities(func(i int32) float64 { return drawLogGamma(1+out[i], rng) })
	if d.Shape.Directed {
		d.In = d.propensities(func(i int32) float64 { return drawLogGamma(1+in[i], rng) })
	}
}
