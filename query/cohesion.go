package query

import (
	"math"
	"slices"

	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/query/internal/labeling"
)

// Modularity returns the share of the weight that lies inside the clusters, less the share
// that the nodes' strengths alone would put there (Newman and Girvan 2004). In a directed
// network those are the strengths out and in (Leicht and Newman 2008). Layers are summed,
// and weights count if the model uses them. It is NaN without edges, or with a negative weight.
func (p Posterior) Modularity(labels []int32) float64 {
	net, data := p.Model.Network(), p.Model.Data()
	weighted := data != model.Presence && data != model.TiesGivenDegrees && net.Categories == nil
	out, in := make([]float64, slices.Max(labels)+1), make([]float64, slices.Max(labels)+1)
	var total, inside float64
	for e := range net.LayerEdges() {
		if !weighted {
			e.Weight = 1
		} else if e.Weight < 0 {
			return math.NaN()
		}
		from, to := labels[e.From], labels[e.To]
		total, out[from], in[to] = total+e.Weight, out[from]+e.Weight, in[to]+e.Weight
		if from == to {
			inside += e.Weight
		}
	}
	modularity := inside / total
	for k := range out {
		starting, ending := out[k]/total, in[k]/total
		if !net.Directed {
			starting = (starting + ending) / 2
			ending = starting
		}
		modularity -= starting * ending
	}
	return modularity
}

// Disconnected counts the clusters that their own edges, in either direction, do not hold
// together. Unplaced nodes are left aside.
func (p Posterior) Disconnected(labels []int32) (count int) {
	parts := make([]int, slices.Max(labels)+1)
	for node, lowest := range p.Model.Network().PartsWithin(labels) {
		if k := labels[node]; int(lowest) == node && !p.Model.Unplaced(lowest) {
			if parts[k]++; parts[k] == 2 {
				count++
			}
		}
	}
	return count
}

// ConnectedPartition is Partition with each cluster split into the parts that its own
// edges hold together. Its figures are those of the parts. The LogJoint is NaN if the model
// cannot hold them, and above the lowest level.
func (p Posterior) ConnectedPartition(loss Loss) (*Partition, error) {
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
