package query

import (
	"iter"
	"math"
	"slices"

	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/engine/network"
	"github.com/blocklab-sbm/blocklab/query/internal/labeling"
)

// Modularity returns the share of the weight that lies inside the clusters, less the share
// that the nodes' strengths alone would put there (Newman and Girvan 2004). In a directed
// network those are the strengths out and in (Leicht and Newman 2008). Layers are summed,
// and weights count if the model uses them. It is NaN without edges, or with a negative weight.
// Of a dynamic model's visits it is the mean of the layers' own, in proportion to their weight.
func (p Posterior) Modularity(labels []int32) float64 {
	net, clusters := p.Model.Network(), int(slices.Max(labels))+1
	if p.Model.Visits() == nil {
		modularity, _ := p.modularityOn(net.LayerEdges(), labels, clusters)
		return modularity
	}
	var sum, whole float64
	for layer := range net.Layers {
		if modularity, weight := p.modularityOn(net.EdgesIn(layer), labels, clusters); weight > 0 {
			sum, whole = sum+weight*modularity, whole+weight
		}
	}
	return sum / whole
}

// modularityOn is the Modularity on some of the network's edges, and their weight.
func (p Posterior) modularityOn(edges iter.Seq[network.Edge], labels []int32, clusters int) (modularity, total float64) {
	net, data := p.Model.Network(), p.Model.Data()
	weighted := data != model.Presence && data != model.TiesGivenDegrees && net.Categories == nil
	out, in := make([]float64, clusters), make([]float64, clusters)
	var inside float64
	for e := range labeling.BetweenClusters(edges, labels) {
		if !weighted {
			e.Weight = 1
		} else if e.Weight < 0 {
			return math.NaN(), 0
		}
		total, out[e.From], in[e.To] = total+e.Weight, out[e.From]+e.Weight, in[e.To]+e.Weight
		if e.From == e.To {
			inside += e.Weight
		}
	}
	modularity = inside / total
	for k := range out {
		starting, ending := out[k]/total, in[k]/total
		if !net.Directed {
			starting = (starting + ending) / 2
			ending = starting
		}
		modularity -= starting * ending
	}
	return modularity, total
}

// Disconnected counts the clusters that their own edges, in either direction, do not hold
// together. Unplaced nodes are left aside. Of a dynamic model's visits, it counts those that
// are in several parts in some layer.
func (p Posterior) Disconnected(labels []int32) int {
	met, apart := map[[2]int32]bool{}, map[int32]bool{}
	for node, lowest := range p.Model.Network().PartsWithin(labels) {
		if int(lowest) != node || p.Model.Unplaced(lowest) {
			continue
		}
		place := [2]int32{labels[node]}
		if v := p.Model.Visits(); v != nil {
			place[1] = v.Layer[node]
		}
		if met[place] {
			apart[labels[node]] = true
		}
		met[place] = true
	}
	return len(apart)
}

// ConnectedPartition is Partition with each cluster split into the parts that its own
// edges hold together. Its figures are those of the parts. The LogJoint is NaN if the model
// cannot hold them, and above the lowest level.
func (p Posterior) ConnectedPartition(loss Loss) (*Partition, error) {
	if p.nodes != nil {
		return p.connectedNodes(loss)
	}
	if err := loss.check(); err != nil {
		return nil, err
	}
	b, err := p.basis()
	if err != nil {
		return nil, err
	}
	whole := b.estimate(loss)
	labels := b.Model.LabelsAt(whole.Hierarchy, b.level)
	if p.Disconnected(labels) == 0 {
		return b.numbered(whole)
	}
	parts := &estimate{loss: loss, logJoint: math.NaN(), complete: whole.complete}
	parts.Labels, _ = labeling.Canonical(p.Model.Network().PartsWithin(labels))
	b.gatherUnplaced(parts)
	if b.level == 0 && b.Model.CheckLabels(parts.Labels) == nil {
		parts.logJoint = b.Model.LogJoint(parts.Labels)
	}
	part := b.describeLabels(parts, parts.Labels)
	if part.Visits, err = b.visits(part.Labels); loss == MAP {
		part.ExpectedLoss = 1 - float64(part.Visits)/float64(part.Draws)
	}
	return part, err
}
