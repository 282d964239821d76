package model

import (
	"fmt"
	"slices"
)

const (
	// leastCrowd is the fewest nodes among which many clusters are a sign of misfit.
	leastCrowd = 12
	// Counts misfit a Poisson where geometric weights describe them better by so
	// many nats, and so many more for each edge.
	misfitLead, misfitLeadPerEdge = 10, 0.1
)

// Misfit says how the model plainly misfits its network, and what to use
// instead, judging by a partition from its posterior. It is empty otherwise.
func (m *Model) Misfit(h Hierarchy) string {
	const forCounts = "use --model bernoulli --values geometric, or let --model auto choose"
	edges := m.net.LayerEdgeCount()
	if edges == 0 {
		return "the network has no edges, so no model can find clusters in it; check how the file was read, and --source and --target"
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
