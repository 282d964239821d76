package simulate

import (
	"errors"
	"math/rand/v2"
	"slices"

	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/engine/network"
)

// FromLayers draws every layer of a model's layered network from the posterior
// predictive distribution at one hierarchy, as FromPartition or FromHierarchy would
// draw it alone. It returns each node's cluster too, numbered from 0.
func FromLayers(m *model.Model, h model.Hierarchy, rng *rand.Rand) (*network.Network, []int32, error) {
	observed := m.Network()
	if !observed.Layered() {
		return nil, nil, errors.New("the network has no layers; use FromPartition or FromHierarchy")
	}
	if err := m.CheckHierarchy(h); err != nil {
		return nil, nil, err
	}
	if m.Description().Engine == model.CommunitiesEngine {
		return FromCommunities(m, h.Labels, rng)
	}
	clusters, _ := compact(h.Labels)
	hierarchical := m.Description().Hierarchical
	if !hierarchical {
		h.Labels = partitionDesign(m, h.Labels).Labels()
	}
	tally := m.TallyOf(h, 0)
	net, err := drawLayers(observed, func(layer int) (*network.Network, error) {
		if hierarchical {
			return drawDescent(m, h, tally, layer, false, rng)
		}
		return drawFlat(m, h.Labels, tally, layer, rng)
	})
	return net, clusters, err
}

// drawFlat draws one layer under a flat model, given a Design's Labels and their tally.
func drawFlat(m *model.Model, labels []int32, tally *model.Tally, layer int, rng *rand.Rand) (*network.Network, error) {
	d := partitionDesign(m, labels)
	if err := d.drawParameters(m, tally, layer, rng); err != nil {
		return nil, err
	}
	return d.Draw(rng)
}

// drawLayers draws a network with the layers that another has, if any.
func drawLayers(observed *network.Network, draw func(layer int) (*network.Network, error)) (*network.Network, error) {
	if !observed.Layered() {
		return draw(0)
	}
	var last *network.Network
	layers := make([]network.Layer, len(observed.Layers))
	for at, layer := range observed.Layers {
		var err error
		if last, err = draw(at); err != nil {
			return nil, err
		}
		layers[at] = network.Layer{Name: layer.Name, Step: layer.Step, Edges: slices.Collect(last.Edges.All())}
	}
	return last.WithLayers(layers, observed.Timed)
}

// errLayered is for the functions that draw a single layer.
var errLayered = errors.New("the network has layers; use FromLayers")
