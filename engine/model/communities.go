package model

import (
	"fmt"
	"math"

	"github.com/blocklab-sbm/blocklab/engine/internal/block"
	"github.com/blocklab-sbm/blocklab/engine/internal/communities"
	"github.com/blocklab-sbm/blocklab/engine/internal/numeric"
	"github.com/blocklab-sbm/blocklab/engine/network"
	"github.com/blocklab-sbm/blocklab/engine/option"
)

var communitiesDefinition = definition{
	name: Communities, title: "communities", measure: Rate, degreeCorrected: true, engine: CommunitiesEngine,
	others: []Values{NoValues}, flags: []string{"k", "max-k", "mixing", "dynamic"}, methods: communitiesWords,
}

func communitiesWords(s Spec) string {
	mixing, count := "had a uniform prior on 128 values", "had a geometric prior with ratio 1/2"
	if s.Mixing > 0 {
		mixing = fmt.Sprintf("was fixed at %.4g", s.Mixing)
	}
	if s.K > 0 {
		count = fmt.Sprintf("was fixed at %d", s.K)
	} else if s.MaxK > 0 {
		count += fmt.Sprintf(" on 1 to %d", s.MaxK)
	}
	changes := ""
	if s.Dynamic {
		changes = " A node could change its community from layer to layer, at a rate that had a uniform prior in each layer. " +
			"The sizes counted spells, which are runs of a node's layers in one community."
	}
	return "The model was one of communities, with the likelihood of Prokhorenkova and Tikhonov (2019): given the nodes' strengths, a share of " +
		"each node's ties, the mixing, went anywhere, and the rest stayed in its community. Loops and directions were ignored, and any weights " +
		"were compressed by a logarithm and divided by their dispersion. The mixing " + mixing + ". The number of communities " + count +
		", and their sizes were uniform given that number." + changes
}

func (m *Model) buildCommunities(given Spec, w weights) error {
	source := m.net
	if given.Dynamic {
		if err := m.unfold(given); err != nil {
			return err
		}
	}
	if err := m.checkCommunities(given, w); err != nil {
		return err
	}
	s := &m.spec
	s.K, s.MaxK, s.Mixing = given.K, given.MaxK, given.Mixing
	if err := m.buildAttributes(given); err != nil {
		return err
	}
	config := communities.Config{Mixing: s.Mixing, K: s.K, MaxK: s.MaxK, IgnoreWeights: s.Values == NoValues, Visits: m.visits}
	if m.attributes != nil {
		config.Attributes, config.Constant = &m.attributes.forFlat(m.net.Nodes).NodeProduct, m.attributes.constant()
	}
	m.communities, m.parameters = communities.NewTarget(m.net, config), []parameter{correctedRate}
	// The shape has no rows, since rows and columns share one partition.
	m.target = block.Target{Shape: network.Shape{Nodes: m.net.Nodes}}
	_, m.target.MaxClusters = m.communities.Clusters()
	if source.Unobserved() > 0 {
		m.notes = append(m.notes, "the communities model counts unobserved and held-out pairs as absent")
	}
	if source.Edges.LoopCount() > 0 {
		m.notes = append(m.notes, "the communities model leaves out the self-loops")
	}
	return nil
}

func (m *Model) checkCommunities(given Spec, w weights) error {
	if given.K > m.net.Nodes {
		return option.Errorf("{Spec.K} is %d, but no community may be empty, and the network has only %d nodes; ask for fewer", given.K, m.net.Nodes)
	}
	if w.net.Categories != nil {
		return option.Errorf("{Spec.Family} communities needs numbers on the edges, but they hold text such as %q; add {Spec.Values} none to ignore it",
			w.net.Categories[0])
	}
	if w.low > 0 {
		return nil
	}
	for e := range w.all {
		if e.Weight < 0 && e.From != e.To {
			return option.Errorf("{Spec.Family} communities takes a weight for the strength of a tie, but %s; import only the positive edges "+
				"with {Options.MinWeight} 0, or add {Spec.Values} none to ignore the weights", w.describeEdge(e))
		}
	}
	return nil
}

// CommunitiesTarget opens the communities model to package engine, and is nil for any
// other. Its type is internal, and it is no part of the stable API.
func (m *Model) CommunitiesTarget() *communities.Target { return m.communities }

// Unplaced reports whether the model has no ground to put a node in any cluster. That
// holds under Communities for a node with no edge to another. A partition gives such a
// node a label all the same, which is not to be shown as an answer.
func (m *Model) Unplaced(node int32) bool {
	return m.communities != nil && m.communities.Isolated(node)
}

// Strengths returns what Communities takes as given in one layer: each node's share of the
// compressed weights, scaled to sum to twice the edges. It is nil under any other model.
func (m *Model) Strengths(layer int) []float64 {
	if m.communities == nil {
		return nil
	}
	return m.communities.Strengths(layer)
}

// LogMarginal is LogJoint, but under Communities it sums over the mixing where that takes
// the likeliest. The evidence is its sum over all partitions.
func (m *Model) LogMarginal(labels []int32) float64 {
	if m.communities == nil {
		return m.LogJoint(labels)
	}
	return m.communities.ProfileOf(labels).LogMarginal
}

// Mixing returns the values that the mixing may have, in increasing order, and their
// probabilities given a partition. Both are nil unless the model is Communities.
func (m *Model) Mixing(labels []int32) (values, chances []float64) {
	if m.communities == nil {
		return nil, nil
	}
	profile := m.communities.ProfileOf(labels)
	return profile.Mixings, profile.Chances
}

// communitiesTally answers for blocks from the totals of their two clusters.
type communitiesTally struct {
	*communities.Blocks
	layers int
}

func (t communitiesTally) update(labels, changed []int32) { t.Update(labels, changed) }
func (t communitiesTally) size(label int32) int           { return t.Size(label) }
func (t communitiesTally) logJoint() float64              { return t.Profile().LogJoint }
func (t communitiesTally) logLayers() []float64           { return t.LogLayers() }
func (communitiesTally) concentrations() Concentrations   { return Concentrations{} }

func (t communitiesTally) pairs(layer int, k, l int32) float64 {
	if layer == pooled {
		return t.Pairs(k, l) * float64(t.layers)
	}
	return t.Pairs(k, l)
}

func (t communitiesTally) estimate(r *numeric.Rand, layer int, k, l int32, out []float64) {
	pairs, mixing := t.pairs(layer, k, l), t.MeanMixing()
	if r != nil {
		mixing = t.Profile().Draw(r)
	}
	if layer == pooled {
		layer = communities.AllLayers
	}
	out[0] = 0
	if pairs > 0 {
		out[0] = t.Expected(layer, k, l, mixing) / pairs
	}
}

func (t communitiesTally) edgeProbability(layer int, i, j int32) float64 {
	return -math.Expm1(-t.Rate(layer, i, j))
}
