package engine

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/engine/network"
)

const (
	// Layers with fewer than leastLayerEdges edges are too thin for any model. From
	// thickLayer edges a node on, which is a mean degree of 4, they are never blamed.
	leastLayerEdges, thickLayer = 3, 2
	// From so many edges for each of its blocks, a layer pays for them with ease.
	ampleBlockEdges = 100
	// A layer with scantBlockEdges for each block cannot have shown clusters that the sum lacks.
	scantBlockEdges = 5
	// Below leastBlockEdges for each block, a flat model merges even plain clusters.
	leastBlockEdges = 2
)

// Caution says why a partition from a model's posterior may be wrong however well the
// chains agree on it, and what to do instead. It is empty if no reason is known. Beyond
// [model.Model.Caution], it holds thin layers against a brief search of their sum.
func Caution(m *model.Model, labels []int32) string {
	if caution := m.Caution(labels); caution != "" || m.Network().LayerCount() == 1 {
		return caution
	}
	net, thickness := m.Network(), layerThickness(m.Network())
	harm := ""
	switch {
	case thickness < leastLayerEdges:
		harm = "they can hide clusters or invent them"
	case thickness < thickLayer*float64(net.Nodes) && m.Description().Engine != model.CommunitiesEngine:
		harm = cmp.Or(harmOfLayers(m, labels, thickness), limitOfLayers(m, labels, thickness))
	}
	if harm == "" {
		return ""
	}
	remedy := "use fewer layers (a wider --layer-width), or their sum (leave out --layer)"
	if thickness >= leastLayerEdges {
		remedy = "use fewer layers (a wider --layer-width), their sum (leave out --layer), or --model communities"
	}
	return fmt.Sprintf("the layers are too thin, with %d edges in %d of them: %s; %s", net.LayerEdgeCount(), len(net.Layers), harm, remedy)
}

// layerThickness returns the number of edges in the layer of a typical edge.
func layerThickness(net *network.Network) float64 {
	squares := 0.0
	for _, layer := range net.Layers {
		squares += float64(len(layer.Edges)) * float64(len(layer.Edges))
	}
	return squares / float64(net.LayerEdgeCount())
}

// harmOfLayers says how the clusters differ from those that the layers' sum clearly
// prefers, if they do. Every layer pays for all its blocks, so thin ones afford few.
func harmOfLayers(m *model.Model, labels []int32, thickness float64) string {
	own, described, clusters := m.Spec(), m.Description(), countClusters(labels)
	if own.K > 0 || own.MaxK > 0 || thickness > ampleBlockEdges*float64((clusters+1)*(clusters+1)) {
		return ""
	}
	spec := model.Spec{Family: model.Bernoulli}
	if described.DegreeCorrected && m.Network().WithoutLayers().Unobserved() == 0 {
		spec = model.Spec{Family: model.DegreeCorrected, Values: model.NoValues}
	}
	sum, err := model.New(m.Network().WithoutLayers(), spec)
	if err != nil || sum.CheckLabels(labels) != nil {
		return ""
	}
	t := newContender(sum)
	t.begin(0)
	for t.flatRound(1); t.work < contenderWork && t.ascending(); {
		t.flatRound(1)
	}
	if t.logJoint < sum.LogJoint(labels)+leastMargin {
		return ""
	}
	inSum, sides := countClusters(t.labels), 1+min(m.RowsApart(), 1)
	// A hierarchy resolves more clusters than the search does, and an attribute may add some.
	mayExceed := own.Attributes != nil || described.Hierarchical && inSum > sides
	switch {
	case inSum > clusters:
		return fmt.Sprintf("they hide clusters, of which their sum shows %d", inSum)
	case inSum < clusters && !mayExceed && thickness < scantBlockEdges*float64(clusters*clusters):
		return fmt.Sprintf("they may invent clusters, of which their sum shows only %d", inSum)
	}
	return ""
}

// limitOfLayers says so if a flat model could not have afforded one more cluster.
func limitOfLayers(m *model.Model, labels []int32, thickness float64) string {
	more, own := float64(countClusters(labels)+1), m.Spec()
	if m.Description().Hierarchical || own.K > 0 || own.MaxK > 0 || thickness >= min(leastBlockEdges*more*more, float64(m.Network().Nodes)) {
		return ""
	}
	return "they afford no more clusters than were found, so some may be hidden"
}

func countClusters(labels []int32) int {
	return len(slices.Compact(slices.Sorted(slices.Values(labels))))
}
