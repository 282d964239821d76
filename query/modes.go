package query

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/blocklab-sbm/blocklab/query/internal/labeling"
	"github.com/blocklab-sbm/blocklab/query/internal/multimodal"
)

// Modes lists the distinct explanations of the network among the states.
type Modes struct {
	// Chains lists the chains' numbers.
	Chains []int
	// Modes is in order of Share, the greatest first.
	Modes    []Mode
	Warnings []string
	// TooFew means that the chains are too short to show any modes.
	TooFew bool
}

// Mode is a group of states that lie near each other and apart from the rest.
type Mode struct {
	// Share is the mode's part of all states, and ChainShares its part of each
	// chain's. Share is a probability only if the chains move between modes.
	Share       float64
	ChainShares []float64
	// Labels is the partition of least expected VI within the mode, numbered
	// by its own Sizes.
	Labels []int32
	Sizes  []int
	Numbering
	LogJoint     float64
	MeanLogJoint float64
	// Spread is the mean VI of the mode's states from Labels.
	Spread float64
	// Differences turn the first mode's partition into this one, largest first.
	Differences []Difference
	// Agreement is with the first mode's partition.
	Agreement Agreement
}

// Difference is some nodes that lie elsewhere in one mode than in the first.
type Difference struct {
	Nodes []int32
	// From is their cluster in the first mode, and To their cluster in this one.
	From, To int
	// Joins is the first mode's counterpart of To, or -1 if To is new.
	Joins int
}

// Modes groups the states into explanations. Two groups stay apart if their
// typical partitions differ by more than a node or two and hardly any state
// lies between them.
func (p Posterior) Modes() (*Modes, error) {
	p = p.stored()
	b, err := p.basis()
	if err != nil {
		return nil, err
	}
	overall, err := b.partition(VI)
	if err != nil {
		return nil, err
	}
	result := &Modes{Chains: b.census.diagnostics.Chains, Modes: b.distinctModes(), Warnings: b.census.warnings}
	if result.TooFew = b.census.diagnostics.TooFewForCertainty(); result.TooFew {
		result.Warnings = append(slices.Clip(result.Warnings), "the states are too few to tell modes apart, so their number and their shares say little")
	}
	slices.SortStableFunc(result.Modes, func(a, b Mode) int {
		return cmp.Or(cmp.Compare(b.Share, a.Share), cmp.Compare(b.MeanLogJoint, a.MeanLogJoint))
	})
	unvisited := false
	for at := range result.Modes {
		mode, first := &result.Modes[at], result.Modes[0].Labels
		mode.numberLike(overall.Labels)
		mode.Numbering = p.numbering(mode.Labels, 0)
		mode.Differences, mode.Agreement = differences(first, mode.Labels), Agree(first, mode.Labels)
		unvisited = unvisited || mode.splitsChains()
	}
	if unvisited {
		result.Warnings = append(result.Warnings, "some chains hardly visit a mode where others mostly stay, "+
			"so the shares show where the chains settled and are not probabilities")
	}
	return result, nil
}

// numberLike puts equal clusters in the order of their counterparts, so that a
// mode with the overall partition has its numbers too.
func (m *Mode) numberLike(overall []int32) {
	counterpart, _ := labeling.Match(m.Labels, overall)
	order := indices(len(m.Sizes))
	slices.SortStableFunc(order, func(k, l int) int {
		return cmp.Or(cmp.Compare(m.Sizes[l], m.Sizes[k]), cmp.Compare(counterpart[k], counterpart[l]))
	})
	rank := make([]int32, len(order))
	for r, k := range order {
		rank[k] = int32(r)
	}
	for node, k := range m.Labels {
		m.Labels[node] = rank[k]
	}
}

// splitsChains reports whether one chain mostly stays in the mode and another
// hardly visits it.
func (m *Mode) splitsChains() bool {
	const hardly, mostly = 0.05, 0.5
	return slices.ContainsFunc(m.ChainShares, func(share float64) bool { return share < hardly }) &&
		slices.ContainsFunc(m.ChainShares, func(share float64) bool { return share > mostly })
}

// distinctModes describes the groups of states, and joins any whose partitions
// turn out alike.
func (b *basis) distinctModes() []Mode {
	var modes []Mode
	var weights [][]float64
	for _, own := range b.modeWeights() {
		for {
			mode := b.describeMode(slices.Clone(own))
			twin := slices.IndexFunc(modes, func(other Mode) bool { return !multimodal.Differ(mode.Labels, other.Labels) })
			if twin < 0 {
				modes, weights = append(modes, mode), append(weights, own)
				break
			}
			floats.Add(own, weights[twin])
			modes, weights = slices.Delete(modes, twin, twin+1), slices.Delete(weights, twin, twin+1)
		}
	}
	return modes
}

// Grouping compares every two of its states. It takes as many as
// groupingWork comparisons of nodes allow, within these bounds.
const (
	groupingWork  = 1 << 26
	leastGrouping = 16
	mostGrouping  = 400
)

// modeWeights returns, for each mode, the subsample's weights with those of the
// other modes' partitions set to 0.
func (b *basis) modeWeights() [][]float64 {
	d := b.subsample
	size := int(math.Sqrt(groupingWork / float64(b.Model.Network().Nodes)))
	due := evenly(min(max(size, leastGrouping), mostGrouping), len(d.draws))
	var points [][]int32
	for _, draw := range d.draws {
		if due() {
			points = append(points, d.partitions[draw.partition])
		}
	}
	groups := multimodal.Group(points)
	weights := make([][]float64, len(groups))
	for g := range weights {
		weights[g] = make([]float64, len(d.weights))
	}
	for at, labels := range d.partitions {
		weights[multimodal.Nearest(groups, labels)][at] = d.weights[at]
	}
	return slices.DeleteFunc(weights, func(w []float64) bool { return slices.Max(w) == 0 })
}

// describeMode rescales the weights to sum to 1.
func (b *basis) describeMode(weights []float64) Mode {
	d, chains := b.subsample, b.census.diagnostics.Chains
	mode := Mode{ChainShares: make([]float64, len(chains))}
	ofChain, members := make([]float64, len(chains)), 0.0
	var best *subsampleDraw
	for at, draw := range d.draws {
		chain := slices.Index(chains, draw.chain)
		ofChain[chain]++
		if weights[draw.partition] > 0 {
			mode.ChainShares[chain]++
			members++
			mode.MeanLogJoint += draw.logJoint
			if best == nil || draw.logJoint > best.logJoint {
				best = &d.draws[at]
			}
		}
	}
	for chain, count := range ofChain {
		mode.ChainShares[chain] /= count // NaN for a chain too short to be sampled
	}
	mode.Share = members / float64(len(d.draws))
	mode.MeanLogJoint /= members
	for at := range weights {
		weights[at] /= mode.Share
	}
	labels, _ := b.consensus(VI, d.partitions[best.partition], weights)
	mode.Labels, mode.Sizes = labeling.Ranked(labels)
	mode.LogJoint = b.Model.LogJoint(labels)
	reference := labeling.NewReference(labels)
	for at, weight := range weights {
		if weight > 0 {
			mode.Spread += weight * reference.Cross(d.partitions[at]).Compare().VI
		}
	}
	return mode
}

// differences lists the fewest nodes that must move to turn one partition
// into another.
func differences(from, to []int32) []Difference {
	counterpart, _ := labeling.Match(to, from)
	var moves []Difference
	index := map[[2]int32]int{}
	for node, k := range from {
		l := to[node]
		if counterpart[l] == k {
			continue
		}
		at, seen := index[[2]int32{k, l}]
		if !seen {
			at, index[[2]int32{k, l}] = len(moves), len(moves)
			moves = append(moves, Difference{From: int(k), To: int(l), Joins: int(counterpart[l])})
		}
		moves[at].Nodes = append(moves[at].Nodes, int32(node))
	}
	slices.SortStableFunc(moves, func(a, b Difference) int { return cmp.Compare(len(b.Nodes), len(a.Nodes)) })
	return moves
}
