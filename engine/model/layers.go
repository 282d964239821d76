package model

import (
	"math"
	"slices"

	"github.com/blocklab-sbm/blocklab/engine/internal/block"
	"github.com/blocklab-sbm/blocklab/engine/network"
)

// setLayers gives the flat target a family's statistics in every layer.
func (m *Model) setLayers(w weights) {
	net, width := m.net, m.family.width()
	layers := &block.Layers{Product: block.Product{Factor: m.family, Keys: len(net.Layers), Width: width}}
	layers.Masked = slices.ContainsFunc(net.Layers, func(l network.Layer) bool { return len(l.Missing) > 0 })
	if layers.Masked {
		layers.Width++
	}
	stats := make([]float64, width)
	layers.Ties = listTies(net.Shape, func(add func(e network.Edge, place int, value float64)) {
		for at, layer := range net.Layers {
			for _, e := range layer.Edges {
				clear(stats)
				m.family.statistics(w.seen(e.Weight), stats)
				for c, value := range stats {
					if value != 0 {
						add(e, at*layers.Width+c, value)
					}
				}
			}
			for _, e := range layer.Missing {
				add(e, at*layers.Width+width, 1)
			}
		}
	})
	layers.Units = tieUnits(&layers.Ties[0], layers.Width, width)
	// Where the weights are all 1, their sum counts the layers, and that guides well.
	sum := net.Edges
	if net.Weighted || net.Summed || net.Categories != nil {
		sum = presence(sum)
	}
	m.target.Layers, m.target.Channels = layers, []network.PairSet{sum}
	if m.Description().DegreeCorrected {
		m.setLayerDegrees()
	}
}

// listTies sorts by node what each, called twice, gives to add. The result has a list for each way,
// as package block calls the directions: outwards, and in a directed network also inwards.
func listTies(shape network.Shape, each func(add func(e network.Edge, place int, value float64))) (ties [2]block.Ties) {
	back := 0
	if shape.Directed {
		back = 1
	}
	fromBothEnds := func(enter func(t *block.Ties, node, other int32, place int, value float64)) {
		each(func(e network.Edge, place int, value float64) {
			enter(&ties[0], e.From, e.To, place, value)
			if e.From != e.To {
				enter(&ties[back], e.To, e.From, place, value)
			}
		})
	}
	// A counting sort, in which Start[i+1] is the cursor of row i and ends as the start of the next.
	for way := range back + 1 {
		ties[way].Start = make([]int, shape.Nodes+2)
	}
	fromBothEnds(func(t *block.Ties, node, _ int32, _ int, _ float64) { t.Start[node+2]++ })
	for way := range back + 1 {
		t := &ties[way]
		for i := 1; i < len(t.Start); i++ {
			t.Start[i] += t.Start[i-1]
		}
		total := t.Start[shape.Nodes+1]
		t.To, t.Place, t.Value = make([]int32, total), make([]int32, total), make([]float64, total)
	}
	fromBothEnds(func(t *block.Ties, node, other int32, place int, value float64) {
		at := t.Start[node+1]
		t.To[at], t.Place[at], t.Value[at] = other, int32(place), value
		t.Start[node+1]++
	})
	return ties
}

// tieUnits scales each of the first so many statistics to about 1 an edge.
func tieUnits(ties *block.Ties, width, scaled int) []float64 {
	sums, squares, units := make([]float64, width), make([]float64, width), make([]float64, width)
	for at, value := range ties.Value {
		c := int(ties.Place[at]) % width
		sums[c], squares[c] = sums[c]+math.Abs(value), squares[c]+value*value
	}
	for c := range scaled {
		if squares[c] > 0 && !math.IsInf(squares[c], 1) {
			units[c] = sums[c] / squares[c]
		}
	}
	return units
}

// degreeFactor is the factor of a cluster's degrees in each layer.
type degreeFactor struct{ target *block.Target }

func (degreeFactor) LogValues(_ int32, stats []float64) (logFactor, count float64) {
	return 0, stats[0]
}

func (f degreeFactor) LogExposure(nodes float64, bins []block.Bin) (total float64) {
	for _, bin := range bins {
		total += bin.Keys * f.target.LogDegrees(nodes, bin.Count)
	}
	return total
}

// setLayerDegrees sums each node's ties, whose one statistic is a count, by layer.
func (m *Model) setLayerDegrees() {
	t := &m.target
	ways := int32(t.Ways())
	degrees := &block.NodeProduct{
		Product: block.Product{Factor: degreeFactor{t}, Keys: t.Layers.Keys * t.Ways(), Width: 1},
		Start:   make([]int, t.Nodes+1),
	}
	sums := make([]float64, degrees.Keys)
	for node := range int32(t.Nodes) {
		var keys []int32
		add := func(key int32, count float64) {
			if sums[key] == 0 {
				keys = append(keys, key)
			}
			sums[key] += count
		}
		for way := range ways {
			to, layers, counts := t.Layers.Ties[way].Of(node)
			for at, other := range to {
				add(layers[at]*ways+way, counts[at])
				if other == node {
					add(layers[at]*ways+ways-1, counts[at])
				}
			}
		}
		slices.Sort(keys)
		for _, key := range keys {
			degrees.All.Keys, degrees.All.Stats = append(degrees.All.Keys, key), append(degrees.All.Stats, sums[key])
			t.Constant += t.Factorial.At(sums[key])
			sums[key] = 0
		}
		degrees.Start[node+1] = len(degrees.All.Keys)
	}
	t.Layers.Degrees = degrees
}

// LayerGains returns, for each layer, how many nats better a hierarchy describes it
// than one cluster does. The cost of stating the hierarchy, which the layers share,
// is left out. It is nil without layers.
func (m *Model) LayerGains(h Hierarchy) []float64 {
	if !m.net.Layered() {
		return nil
	}
	tally := m.TallyOf(h, 0)
	gains := tally.blocks.logLayers()
	whole := Hierarchy{Labels: m.LabelsAt(h, h.Levels()), Concentrations: tally.Concentrations()}
	for layer, share := range m.TallyOf(whole, 0).blocks.logLayers() {
		gains[layer] -= share
	}
	return gains
}
