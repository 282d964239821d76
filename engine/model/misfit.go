package model

import (
	"fmt"
	"slices"

	"github.com/blocklab-sbm/blocklab/engine/network"
)

const (
	// leastCrowd is the fewest nodes among which many clusters are a sign of misfit.
	leastCrowd = 12
	// Counts misfit a Poisson where geometric weights describe them better by so
	// many nats, and so many more for each edge.
	misfitLead, misfitLeadPerEdge = 10, 0.1
	// commonLoops is the share of the nodes from which their loops may shape the clusters.
	commonLoops = 0.25
)

// Misfit says how the model plainly misfits its network, and what to use
// instead, judging by a partition from its posterior. It is empty otherwise.
func (m *Model) Misfit(h Hierarchy) string {
	const forCounts = "use --model bernoulli --values geometric, or let --model auto choose"
	edges := m.net.LayerEdgeCount()
	if caution := m.Caution(h.Labels); caution != "" {
		return caution
	}
	if m.communities != nil { // it makes no claim that could fail in these ways
		return ""
	}
	d := m.Description()
	counted := d.Measure == Rate && m.data == WholeValues && !d.HasWeightParameters()
	clusters := len(slices.Compact(slices.Sorted(slices.Values(h.Labels))))
	crowded := m.net.Nodes >= leastCrowd && 2*clusters > m.net.Nodes
	many := fmt.Sprintf("%d clusters among %d nodes are a sign that the %s model misfits", clusters, m.net.Nodes, d.Name)
	switch {
	case crowded && counted:
		return many + ": it takes a weight for so many separate ties; " + forCounts
	case crowded && m.spec.K == 0:
		return many + "; compare the models that --model auto tries"
	case counted && m.geometricLead(h) > misfitLead+misfitLeadPerEdge*float64(edges):
		return fmt.Sprintf("the counts vary far more than the %s model allows, so its clusters may only sort the nodes by their weights; %s", d.Name, forCounts)
	}
	return ""
}

// Caution is the part of Misfit that is known to make false clusters: no edges
// between nodes, self-loops that shape a partition, or a density on equal weights.
func (m *Model) Caution(labels []int32) string {
	switch {
	case m.net.LayerEdgeCount() == 0:
		return "the network has no edges, so no model can find clusters in it; check how the file was read, and --source and --target"
	case m.net.Edges.Count() == 0:
		return "the network has only self-loops, and no edges between nodes, so any clusters say nothing of who is tied to whom; " +
			"check how the file was read, and --source and --target"
	case m.restsOnLoops(labels):
		return "the clusters come from the self-loops, which small clusters explain best, and the edges between nodes do not bear them out; " +
			"import the network with --no-self-loops"
	case m.data != RealWeights:
		return ""
	}
	if p := describeWeights(m.net).shape().pile; p.share > 0 {
		return fmt.Sprintf("%.0f%% of the weights are %v, and the %s model rewards a block of equal weights without limit, so it may invent clusters; "+
			"use --values ranks, or let --model auto choose", 100*p.share, p.weight, m.Description().Name)
	}
	return ""
}

// restsOnLoops reports whether loops are common, and without them a partition describes
// the network decisively worse than one cluster does.
func (m *Model) restsOnLoops(labels []int32) bool {
	if m.communities != nil || m.spec.K > 0 || m.attributes != nil || float64(m.net.Edges.LoopCount()) < commonLoops*float64(m.net.Nodes) {
		return false
	}
	other, err := New(withoutLoops(m.net), m.spec)
	if err != nil {
		return false
	}
	logJoint := func(labels []int32) float64 { return other.TallyOf(Hierarchy{Labels: labels}, 0).LogJoint() }
	return logJoint(labels) < logJoint(make([]int32, len(labels)))-misfitLead
}

func withoutLoops(net *network.Network) *network.Network {
	between := *net
	between.SelfLoops, between.Edges.Loop, between.Missing.Loop, between.Layers = false, nil, nil, slices.Clone(net.Layers)
	isLoop := func(e network.Edge) bool { return e.From == e.To }
	for at := range between.Layers {
		layer := &between.Layers[at]
		layer.Edges, layer.Missing = slices.DeleteFunc(slices.Clone(layer.Edges), isLoop), slices.DeleteFunc(slices.Clone(layer.Missing), isLoop)
	}
	return &between
}

// geometricLead returns how much better geometric weights describe the network
// at the same clusters.
func (m *Model) geometricLead(h Hierarchy) float64 {
	spec := m.spec
	spec.Values = GeometricValues
	if m.nested == nil {
		spec.Family = Bernoulli
	}
	other, err := New(m.net, spec)
	if err != nil || other.data != m.data || other.CheckHierarchy(h) != nil {
		return 0
	}
	return other.TallyOf(h, 0).LogJoint() - m.TallyOf(h, 0).LogJoint()
}
