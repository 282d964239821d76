// Package model is the collapsed stochastic block model of McDaid, Murphy,
// Friel and Hurley (2012): a prior over partitions times one factor for each
// block of the adjacency matrix, with cluster weights and block parameters
// integrated out.
//
// A Spec chooses the family of the edges and the priors, and New joins it to a
// network. The Model then gives the log joint, log P(network, partition), with
// every constant kept and with K and the labels summed out. A Tally follows one
// partition as it changes. A State is one draw from a chain, the form in which
// the sampler, the project file and the queries exchange partitions.
//
// A network's layers share the partition and the priors, and each has its own
// blocks. A node attribute that the Spec names adds a factor for each cluster.
//
// Under Nested a state is a Hierarchy of partitions. The package says all that
// differs between models in a Description, so that other code need not name one.
//
// A partition is a label in [0, nodes) for each node. In a bipartite network
// rows and columns have separate partitions and never share a label, except
// under Communities.
package model

import (
	"fmt"
	"slices"

	"github.com/blocklab-sbm/blocklab/engine/internal/block"
	"github.com/blocklab-sbm/blocklab/engine/internal/communities"
	"github.com/blocklab-sbm/blocklab/engine/internal/nested"
	"github.com/blocklab-sbm/blocklab/engine/internal/numeric"
	"github.com/blocklab-sbm/blocklab/engine/network"
	"github.com/blocklab-sbm/blocklab/engine/option"
)

// Model is the posterior over the partitions of one network. It is safe for
// concurrent use.
type Model struct {
	net   *network.Network
	spec  Spec
	notes []string
	data  Data
	// values is nil where the family itself explains the weights.
	values     *valuesDefinition
	parameters []parameter
	// factor is nil unless the Values have parameters.
	factor valueFactor
	// attributes is nil unless some inform the clusters.
	attributes *attributeFactor

	// A flat model has these. Under the others the target holds only the shape.
	family family
	priors []*partitionPrior // one for each side
	target block.Target

	// Nested has this.
	nested *nested.Target

	// Communities has these. The visits are nil unless it is dynamic.
	communities *communities.Target
	visits      *network.Visits
}

// New validates a Spec against a network and fills in its defaults. Its errors
// are the user's to mend, and name the command-line flag concerned.
func New(net *network.Network, spec Spec) (*Model, error) {
	if net.Nodes == 0 || net.Rows == net.Nodes {
		return nil, option.Errorf("the network has no nodes to cluster; import a file with an edge, or list nodes with {Options.Nodes}")
	}
	if err := spec.validate(); err != nil {
		return nil, err
	}
	w := describeWeights(net)
	resolved, err := spec.resolveKind(w)
	if err != nil {
		return nil, err
	}
	m := &Model{net: net, spec: Spec{Family: resolved.Family, Values: resolved.Values}}
	described := m.spec.Describe()
	m.data, m.values = dataOf(described, w), defineValues(described.Values)
	m.noteUnusedWeights(spec, w)
	if described.Values == NoValues {
		w = w.ignored()
	}
	switch described.Engine {
	case FlatEngine:
		err = m.buildFlat(resolved, w)
	case NestedEngine:
		err = m.buildNested(resolved, w)
	case CommunitiesEngine:
		err = m.buildCommunities(resolved, w)
	}
	if err != nil {
		return nil, err
	}
	return m, nil
}

func (m *Model) buildFlat(given Spec, w weights) (err error) {
	m.spec = given.partitionPart()
	m.target = block.Target{Shape: m.net.Shape}
	if m.net.SelfLoops {
		m.target.Self = 1
	}
	if m.family, err = define(given.Family).build(m, given, w); err != nil {
		return err
	}
	m.target.Family, m.parameters = m.family, m.family.parameters()
	if m.net.Layered() {
		m.setLayers(w)
	} else {
		m.target.Channels = m.family.channels(w)
	}
	if err := m.buildAttributes(given); err != nil {
		return err
	}
	if m.attributes != nil {
		m.target.Attributes = m.attributes.forFlat(m.net.Nodes)
		m.target.Constant += m.attributes.constant()
	}
	m.mask()
	m.setPriors()
	return nil
}

// mask takes the unobserved pairs out of every block.
func (m *Model) mask() {
	if m.net.Missing.Count()+m.net.Missing.LoopCount() > 0 {
		m.target.Masked = true
		m.target.Channels = append(m.target.Channels, presence(m.net.Missing))
	}
	if len(m.net.Silent) > 0 {
		m.target.Silent = make([]bool, m.net.Nodes)
		for _, i := range m.net.Silent {
			m.target.Silent[i] = true
		}
	}
}

func (m *Model) setPriors() {
	for side := range m.target.Sides() {
		from, to := m.target.Span(side)
		prior := newPartitionPrior(m.spec, to-from)
		m.priors = append(m.priors, prior)
		m.target.MaxClusters = max(m.target.MaxClusters, len(prior.cache)-1)
	}
	m.target.Sizes = numeric.NewRising(m.spec.Alpha, float64(m.net.Nodes))
	m.target.LogV = func(side, t int) float64 { return m.priors[side].logV(t) }
	m.target.LogK = func(side, k int) float64 { return m.priors[side].logLabelled(k) }
}

// Network returns the network that the model explains. Under a dynamic model that is the
// unfolded one, whose nodes are the Visits.
func (m *Model) Network() *network.Network { return m.net }

// Spec returns the settings with their defaults filled in. Hyperparameters
// that the model does not use are zero.
func (m *Model) Spec() Spec { return m.spec }

// Notes says what of the network the model leaves unused.
func (m *Model) Notes() []string { return slices.Clone(m.notes) }

// MaxClusters returns the most non-empty clusters that a side may have.
func (m *Model) MaxClusters() int { return m.target.MaxClusters }

// RowsApart returns the number of nodes, from the first on, that never share a cluster
// with the rest. Those are the rows of a bipartite network, except under Communities.
func (m *Model) RowsApart() int { return m.target.Rows }

// flat reports whether the model's engine is FlatEngine.
func (m *Model) flat() bool { return m.family != nil }

// KGiven returns P(K | nonEmpty clusters), indexed by K, up to where the rest
// is negligible. The side is 0, or 1 for the columns of a bipartite network.
func (m *Model) KGiven(side, nonEmpty int) []float64 {
	if !m.flat() { // no cluster is empty
		return append(make([]float64, nonEmpty), 1)
	}
	return m.priors[side].kGiven(nonEmpty)
}

// Target opens the model to package engine. Its type is internal, and it is no
// part of the stable API.
func (m *Model) Target() *block.Target { return &m.target }

// LogJoint returns log P(network, partition), which is -Inf if the prior
// forbids so many clusters. Pass a partition from outside to CheckLabels first.
// Under Nested it is the log joint of the hierarchy that Complete gives. Under Communities
// it is at the likeliest mixing, and over the probability of the network without communities.
func (m *Model) LogJoint(labels []int32) float64 {
	if m.communities != nil {
		return m.communities.ProfileOf(labels).LogJoint
	}
	if !m.flat() {
		return m.NewTally(labels).LogJoint()
	}
	return block.NewState(&m.target, labels, 1).CanonicalLogJoint()
}

// maxStatistics bounds the table of blocks to about a gigabyte.
const maxStatistics = 80 << 20

// CheckLabels says why labels are not a partition that the model can hold.
func (m *Model) CheckLabels(labels []int32) error {
	if len(labels) != m.net.Nodes {
		return fmt.Errorf("the partition has %d nodes and the network %d; give every node one cluster", len(labels), m.net.Nodes)
	}
	first := make([]int32, len(labels)) // one more than the first node with each label
	var count [2]int
	for i, label := range labels {
		if label < 0 || int(label) >= len(labels) {
			return fmt.Errorf("node %q has the label %d; labels run from 0 to %d", m.net.Names[i], label, len(labels)-1)
		}
		side := m.target.SideOf(int32(i))
		if other := first[label] - 1; other < 0 {
			first[label] = int32(i + 1)
			count[side]++
		} else if m.target.SideOf(other) != side {
			return fmt.Errorf("row %q and column %q share a cluster; give rows and columns separate clusters", m.net.Names[other], m.net.Names[i])
		}
	}
	if most := max(count[0], count[1]); most > m.MaxClusters() {
		return option.Errorf("the partition has %d clusters, and {Spec.K} or {Spec.MaxK} allows %d; merge some or raise the limit", most, m.MaxClusters())
	}
	if m.communities != nil && count[0] < m.spec.K {
		return option.Errorf("the partition has %d clusters, but {Spec.K} is %d and no community may be empty; split some, or use {Spec.MaxK}", count[0], m.spec.K)
	}
	if t := count[0] + count[1]; m.flat() && t*t > maxStatistics/m.target.BlockWidth() {
		return fmt.Errorf("the partition has %d clusters, whose blocks would take more than a gigabyte; merge the small ones", t)
	}
	return nil
}
