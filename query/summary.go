package query

import (
	"cmp"
	"math"
	"slices"
)

// Summary gathers the main answers, at less cost than asking for each.
type Summary struct {
	Counts *ClusterCounts
	// Blocks leads to the membership and the partition. Its parameters have
	// means only: Low and High are NaN. So is a nested partition's LogJoint.
	Blocks *Blocks
	// Levels are those of the Hierarchy of least VI.
	Levels []Level
	// Overview is as Blocks for the level OverviewLevel: the lowest with few enough
	// clusters to take in, or the one below if that is far too coarse. At level 0 it is
	// Blocks itself. Above it, the partition's Visits are estimated from a sample.
	Overview      *Blocks
	OverviewLevel int
	// Doubtful lists the nodes whose certainty is under 0.95, the least certain
	// first.
	Doubtful    []Doubt
	Evidence    *Evidence
	Diagnostics *Diagnostics
	Degrees     DegreeCheck
	// Attributes has an entry for each that informed the clusters.
	Attributes []AttributeSupport
	// BeyondDegrees is of the stored clusters, whatever the summary is of.
	BeyondDegrees DegreeTest
	// Caution is that of [engine.Caution], or says that the Communities are Spurious. It is
	// the last of the Warnings, unless it is empty.
	Caution  string
	Warnings []string

	// Groups are the chosen ones, or those that the posterior is in.
	// Finest are the most that GroupCounts lists, which are about the clusters themselves.
	Groups, Finest GroupCount
	// NoneRepeats means that the chains agree on no division of the nodes.
	NoneRepeats bool
	// Grouped is as Blocks for the Groups, where a reader should see them first: if they are
	// fewer than the clusters, and those are too many to take in or have not converged.
	// Otherwise it is nil, and so it is under the communities model.
	Grouped *Blocks
	// Stored counts the clusters of the lowest level, whatever the summary is of.
	Stored *ClusterCounts
	// Communities is nil under any other model.
	Communities *Communities
	// Changes is nil unless the model is dynamic. Blocks then has no blocks, and its Membership
	// is that of all nodes, as under [Posterior.OfNodes]. No node is Doubtful.
	Changes *Changes
}

// Summary answers the usual questions at once, of the lowest level or of the groups
// that the posterior is in.
func (p Posterior) Summary() (*Summary, error) {
	p.level = 0
	return p.SummaryAtLevel()
}

// SummaryAtLevel is Summary with the Counts, Blocks, Overview and Doubtful of the
// posterior's level.
func (p Posterior) SummaryAtLevel() (*Summary, error) {
	b, err := p.basis()
	if err != nil {
		return nil, err
	}
	if p.Model.Visits() != nil {
		return b.dynamicSummary()
	}
	e := b.estimate(VI)
	s := &Summary{Counts: p.clusterCounts(b.census), Diagnostics: b.census.diagnostics, OverviewLevel: p.level}
	if s.Blocks, err = b.summaryBlocks(e, true); err != nil {
		return nil, err
	}
	m, lowest := s.Blocks.Membership, s.Blocks
	s.Overview, s.Doubtful, s.Warnings = s.Blocks, m.Doubts(), m.Warnings
	if p.level > 0 {
		if lowest, err = b.at(0).summaryBlocks(e, false); err != nil {
			return nil, err
		}
	}
	s.Levels = b.levels(e, lowest.Membership.Partition)
	if s.Attributes, err = p.attributeSupport(lowest.Membership.Partition.Labels); err != nil {
		return nil, err
	}
	if err := b.qualify(s, lowest.Membership.Partition.Labels); err != nil {
		return nil, err
	}
	if g := p.grouped; g != nil { // groups need not fit the degrees, and have no evidence of their own
		s.Groups, s.NoneRepeats, s.Grouped, s.Stored = g.count, g.run.survey.NoneRepeats(), s.Blocks, g.source.clusterCounts(g.run)
		s.Finest, s.Degrees.Dispersion = g.run.survey.finest(), math.NaN()
		return s, p.addEvidence(s, g.run)
	}
	s.Degrees = checkDegrees(p.Model, lowest)
	if err := b.addCoarser(s, e); err != nil {
		return nil, err
	}
	stored := *b.census
	stored.byCount = stored.lowest
	s.Stored = p.clusterCounts(&stored)
	return s, p.addEvidence(s, &stored)
}

// addEvidence ends a summary, given the census of the stored states.
func (p Posterior) addEvidence(s *Summary, stored *census) (err error) {
	if p.communities() {
		return p.describeCommunities(s, stored)
	}
	s.Evidence, err = p.stored().evidence(Auto, stored)
	return err
}

// summaryBlocks returns the Blocks of an estimate at the basis's level, as a Summary
// has them. Unless the visits are counted, they are scaled up from a sample.
func (b *basis) summaryBlocks(e *estimate, countVisits bool) (*Blocks, error) {
	part := b.describe(e)
	if countVisits {
		var err error
		if part.Visits, err = b.visits(part.Labels); err != nil {
			return nil, err
		}
	}
	m, err := b.membershipIn(e, part)
	if err != nil {
		return nil, err
	}
	blocks, _ := b.blockMeans(e, m, true)
	return blocks, nil
}

// addCoarser adds the groups to a summary, and to one of the lowest level the views
// that are easier to take in.
func (b *basis) addCoarser(s *Summary, e *estimate) error {
	survey, err := b.surveyGroups(b.census, b.lowest)
	if err != nil {
		return err
	}
	s.Groups, s.Finest, s.NoneRepeats = survey.Chosen, survey.finest(), survey.NoneRepeats()
	if b.level > 0 {
		return nil
	}
	if s.OverviewLevel = overviewLevel(s.Levels, b.sideCount()); s.OverviewLevel > 0 {
		if s.Overview, err = b.at(s.OverviewLevel).summaryBlocks(e, false); err != nil {
			return err
		}
	}
	// Communities are what their model was asked for, however many they are.
	if b.communities() || s.Groups.K == s.Finest.K || s.Diagnostics.Converged && s.Finest.K <= overviewClusters {
		return nil
	}
	view, err := b.inGroups(AutoGroups)
	if err != nil {
		return err
	}
	groups, err := view.basis()
	if err == nil {
		s.Grouped, err = groups.summaryBlocks(groups.estimate(VI), false)
	}
	return err
}

// A person takes in up to overviewClusters on each side. A level with fewer than
// one in overviewDrop of those says too little, if the one below has no more than
// overviewDrop times as many.
const (
	overviewClusters = 20
	overviewDrop     = 4
)

func overviewLevel(levels []Level, sides int) (level int) {
	for ; level+1 < len(levels); level++ {
		most, here, above := overviewClusters*sides, len(levels[level].Sizes), len(levels[level+1].Sizes)
		if here <= most || above <= sides || above*overviewDrop < most && here <= most*overviewDrop {
			break
		}
	}
	return level
}

// certain is the probability from which a node's cluster is not in doubt, and
// certainDraws the fewest states that can resolve it.
const (
	certain      = 0.95
	certainDraws = 20
)

// TooFewForCertainty reports whether the states are too few to show any doubt: one
// of them alone would be more than 5% of its chain.
func (s *Summary) TooFewForCertainty() bool {
	if s.Grouped != nil && s.Grouped.Membership.draws < certainDraws {
		return true
	}
	return s.Counts.Draws < certainDraws || s.Diagnostics != nil && s.Diagnostics.TooFewForCertainty()
}

// Doubts lists the nodes whose certainty is under 0.95, the least certain first.
func (m *Membership) Doubts() []Doubt {
	var doubts []Doubt
	for node, probability := range m.Certainty {
		if probability < certain {
			doubts = append(doubts, m.Doubt(node))
		}
	}
	slices.SortFunc(doubts, func(a, b Doubt) int { return cmp.Or(cmp.Compare(a.Probability, b.Probability), a.Node-b.Node) })
	return doubts
}

// BlocksByLevel returns, as a Summary has them, the Blocks of each of its Levels.
func (p Posterior) BlocksByLevel() ([]*Blocks, error) {
	if p.nodes != nil {
		m, err := p.Membership()
		if err != nil {
			return nil, err
		}
		return []*Blocks{blocksOf(m)}, nil
	}
	p.level = 0
	b, err := p.basis()
	if err != nil {
		return nil, err
	}
	e := b.estimate(VI)
	var levels []*Blocks
	for level := range b.Levels() {
		blocks, err := b.at(level).summaryBlocks(e, false)
		if err != nil {
			return nil, err
		}
		levels = append(levels, blocks)
		if len(blocks.Sizes) <= b.sideCount() {
			break
		}
	}
	return levels, nil
}
