package query

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"

	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/engine/parallel"
	"github.com/blocklab-sbm/blocklab/query/internal/coarsen"
	"github.com/blocklab-sbm/blocklab/query/internal/labeling"
)

// GroupCounts says how well each number of groups repeats, and chooses one.
type GroupCounts struct {
	// Counts runs from 1 to the usual number of clusters: every number up to 20, and
	// then in steps of a seventh or more.
	Counts []GroupCount
	// Chosen is one of them.
	Chosen GroupCount
	// Draws counts the states that were merged.
	Draws    int
	Warnings []string
}

// GroupCount is one number of groups.
type GroupCount struct {
	// K is the most groups, on each side of a bipartite network.
	K int
	// Agreement is the adjusted Rand index between the partitions that two halves of
	// the chains give. It is NaN for one chain.
	Agreement float64
	// Repeats means that this index is 0.8 or more. For the chosen number, or one that
	// was asked for, so is that between the first and the second half of the run.
	Repeats bool
	// Explained is the share that the groups keep of what the clusters say about who is
	// tied to whom. It is NaN if they say nothing.
	Explained float64

	// overTime is the index between the halves of the run, or NaN if it was not measured.
	overTime float64
	fit      coarsen.Fit
	// early says that the chains may not yet have left their starts, which can be alike.
	early bool
}

// Sentence says how well the chains agree on the groups, and what that means.
func (c GroupCount) Sentence() string {
	switch {
	case math.IsNaN(c.Agreement):
		return "One chain cannot show whether they repeat."
	case c.Repeats && c.early:
		return fmt.Sprintf("The chains are too short to be sure of them. So far two halves of the chains agree to %s, where 1 is fully and 0 is by chance.",
			earlyAgreement(c.Agreement))
	case c.Repeats:
		return fmt.Sprintf("They repeat: two halves of the chains agree on them to %.2f, where 1 is fully and 0 is by chance.", c.Agreement)
	case c.Agreement >= leastAgreement:
		return fmt.Sprintf("They do not repeat: the chains agree on them to %.2f, but the first and second half of the run to only %.2f.", c.Agreement, c.overTime)
	}
	return fmt.Sprintf("They do not repeat: two halves of the chains agree on them to only %.2f, where 1 is fully and 0 is by chance.", c.Agreement)
}

// earlyAgreement words an index without rounding it up to a certainty.
func earlyAgreement(index float64) string {
	if index > 0.99 {
		return "over 0.99"
	}
	return fmt.Sprintf("%.2f", index)
}

// leastAgreement is the index from which groups repeat. Two whole runs agree better
// than two halves of one.
const leastAgreement = 0.8

// GroupCounts merges an evenly spaced sample of the states into each number of groups.
func (p Posterior) GroupCounts() (*GroupCounts, error) {
	b, err := p.stored().basis()
	if err != nil {
		return nil, err
	}
	survey, err := b.surveyAllGroups()
	if err != nil {
		return nil, err
	}
	counts := survey.GroupCounts
	counts.Warnings = counts.Chosen.warnings(b.census.diagnostics)
	return &counts, nil
}

// NoneRepeats reports whether the chains agree on no division of the nodes.
func (c *GroupCounts) NoneRepeats() bool {
	return !c.Chosen.Repeats && !slices.ContainsFunc(c.Counts[1:], func(count GroupCount) bool { return count.Repeats })
}

// groupSurvey is GroupCounts with the work behind it.
type groupSurvey struct {
	GroupCounts
	*merger
	sample *subsample
	early  bool
	// unmerged means that the Counts have only the clusters themselves.
	unmerged bool
	// clusters has, for each of the sample's partitions, the clusters of the nodes on
	// which agreement is measured.
	clusters [][]int32
}

const (
	// A survey merges states for surveyWork nanoseconds, and at most mostSurveyed, beyond
	// which the votes hardly change.
	surveyWork, mostSurveyed = 6e8, 128
	// It goes on for up to mostSurveyWork to have leastSurveyed, and always has two of each chain.
	mostSurveyWork, leastSurveyed = 2e9, 12
	// The communities model is chosen for its speed, and its clusters are the answer. So it
	// has less work, and none unless asked where one state would take mostCommunitiesCost.
	communitiesSurveyWork, mostCommunitiesCost = 1.5e8, 2e7
	// A posterior of groups may take viewWork, for probabilities that are finer.
	viewWork = 8e8
	// Agreement is measured on agreementNodes, which give it to about 0.02, or on
	// nodesPerCluster for each cluster if that is more.
	agreementNodes, nodesPerCluster = 1500, 4
)

// surveyGroups surveys the groups of the stored states, unless the census has done
// so, and completes the verdict. Without a subsample, it reads the states for one.
func (p Posterior) surveyGroups(c *census, d *subsample) (*groupSurvey, error) {
	if c.survey != nil {
		return c.survey, nil
	}
	if d == nil {
		d = &subsample{}
		if err := p.each(d.collect(p.Model.Network().Nodes, c.draws)); err != nil {
			return nil, err
		}
	}
	if p.communities() && mergingCost(p.Model, c.usualClusters()) > mostCommunitiesCost {
		c.survey = surveyUnmerged(c, d)
	} else {
		c.survey = p.surveyMerged(c, d)
	}
	s := c.survey
	switch verdict := c.diagnostics; {
	case verdict.Converged:
	case s.unmerged && !s.Chosen.Repeats:
		// The index counts pairs, and so is decided by the few largest of thousands of
		// communities. They are judged node by node, as clusters are where there are no groups.
		if verdict.Standing == Stable {
			verdict.object(c.pairCensus.disagreement())
		}
	default:
		verdict.Groups = &s.Chosen
		if verdict.Standing == Stable {
			verdict.object(s.disagreement())
		}
	}
	return s, nil
}

// surveyAllGroups is surveyGroups for a caller who asks about groups, and so must have
// them merged whatever that costs. The verdict stays as it is.
func (b *basis) surveyAllGroups() (*groupSurvey, error) {
	s, err := b.surveyGroups(b.census, b.lowest)
	if err == nil && s.unmerged {
		b.census.survey = b.surveyMerged(b.census, b.lowest)
	}
	return b.census.survey, err
}

func (p Posterior) surveyMerged(c *census, d *subsample) *groupSurvey {
	s := &groupSurvey{merger: newMerger(p.Model, c.usualClusters())}
	work := int(surveyWork)
	if p.communities() {
		work = communitiesSurveyWork
	}
	s.take(c, d, max(work/s.cost, min(mostSurveyWork/s.cost, leastSurveyed), 2*len(c.diagnostics.Chains)))
	s.measureAll()
	s.choose()
	// Communities that are few and repeat are the answer that was asked for, even if two
	// halves of the network would tell most of it.
	if clusters := s.finest(); p.communities() && clusters.K <= overviewClusters && clusters.Repeats {
		if full := s.countOf(clusters.K); full.Repeats {
			s.Chosen = full
		}
	}
	return s
}

// surveyUnmerged measures only the clusters themselves, and chooses them.
func surveyUnmerged(c *census, d *subsample) *groupSurvey {
	s := &groupSurvey{merger: &merger{}, unmerged: true}
	s.take(c, d, mostSurveyed)
	_, most := c.lowestRange()
	s.Chosen = s.countOf(most[0])
	s.Counts = []GroupCount{s.Chosen}
	return s
}

// take samples up to so many states.
func (s *groupSurvey) take(c *census, d *subsample, states int) {
	s.sample, s.early = d.thinned(min(states, mostSurveyed)), c.diagnostics.TooFewForCertainty()
	s.Draws, s.clusters = len(s.sample.draws), someNodes(s.sample.partitions, max(agreementNodes, nodesPerCluster*c.usualClusters()))
}

// NoneRepeats is false where no merged groups were tried.
func (s *groupSurvey) NoneRepeats() bool { return !s.unmerged && s.GroupCounts.NoneRepeats() }

// usualClusters is the median number of clusters, on the side that has more.
func (c *census) usualClusters() int {
	larger := func(counts [2]int) int { return max(counts[0], counts[1]) }
	seen := 0
	for _, counts := range slices.SortedFunc(maps.Keys(c.lowest), func(a, b [2]int) int { return larger(a) - larger(b) }) {
		if seen += c.lowest[counts]; 2*seen >= c.draws {
			return larger(counts)
		}
	}
	return 1
}

// wider returns as much of a subsample as a posterior of groups can afford.
func (s *groupSurvey) wider(d *subsample) *subsample {
	switch affordable := viewWork / s.cost; {
	case affordable >= len(d.partitions):
		return d
	case affordable < 2*s.Draws: // the survey's states are merged already
		return s.sample
	default:
		return d.thinned(affordable)
	}
}

// someNodes returns the labels that partitions give to one seeded sample of the nodes.
func someNodes(partitions [][]int32, count int) [][]int32 {
	if len(partitions[0]) <= count {
		return partitions
	}
	nodes, random := make([]int32, count), rand.New(rand.NewPCG(1, 2))
	for at := range nodes { // one from each of so many stretches
		first, end := at*len(partitions[0])/count, (at+1)*len(partitions[0])/count
		nodes[at] = int32(first + random.IntN(end-first))
	}
	some := make([][]int32, len(partitions))
	for at, labels := range partitions {
		some[at] = through(nodes, labels)
	}
	return some
}

// measureAll sets the Counts.
func (s *groupSurvey) measureAll() {
	ladders := s.climb(s.sample.partitions)
	byChain, byTime := s.sample.halves()
	s.Counts = make([]GroupCount, len(s.sizes))
	parallel.For(runtime.GOMAXPROCS(0), len(s.sizes), func(_, step int) {
		groupOf, fit := make([][]int32, len(ladders)), coarsen.Fit{}
		for at, rungs := range ladders {
			groupOf[at] = rungs[step].groupOf
			fit.Information += s.sample.weights[at] * rungs[step].fit.Information
			fit.Entropy += s.sample.weights[at] * rungs[step].fit.Entropy
		}
		s.Counts[step] = GroupCount{K: s.sizes[step], Agreement: s.agreement(byChain, groupOf), overTime: math.NaN(), fit: fit}
		if s.Counts[step].judge(); len(byChain[1]) == 0 { // nothing else can guide the choice
			s.Counts[step].overTime = s.agreement(byTime, groupOf)
		}
	})
	for step := range s.Counts {
		s.Counts[step].Explained = min(s.Counts[step].fit.Information/s.Counts[len(s.Counts)-1].fit.Information, 1)
	}
}

// finest returns the last of the Counts.
func (s *groupSurvey) finest() GroupCount {
	count := s.Counts[len(s.Counts)-1]
	count.early = s.early
	return count
}

// judge sets Repeats.
func (c *GroupCount) judge() {
	c.Repeats = c.Agreement >= leastAgreement && !(c.overTime < leastAgreement)
}

// choose sets the Chosen, and chooses again while that fails to repeat over time.
func (s *groupSurvey) choose() {
	for {
		best := chooseGroups(s.Counts)
		s.Chosen = s.countOf(best.K)
		s.Counts[slices.Index(s.sizes, best.K)] = s.Chosen
		if s.Chosen.Repeats == best.Repeats {
			return
		}
	}
}

// countOf measures any size in full. One that is not listed has no Explained.
func (s *groupSurvey) countOf(size int) GroupCount {
	groupOf := s.mergeAll(s.sample.partitions, size)
	byChain, byTime := s.sample.halves()
	count := GroupCount{K: size, Explained: math.NaN()}
	if step, listed := slices.BinarySearch(s.sizes, size); listed {
		count = s.Counts[step]
	} else {
		count.Agreement = s.agreement(byChain, groupOf)
	}
	count.overTime = s.agreement(byTime, groupOf)
	count.judge()
	count.early = s.early
	return count
}

// agreement holds the votes of two halves of the sample against each other, given the
// groups of each of its partitions. It is NaN if a half is empty.
func (s *groupSurvey) agreement(halves [2][]subsampleDraw, groupOf [][]int32) float64 {
	if len(halves[0]) == 0 || len(halves[1]) == 0 {
		return math.NaN()
	}
	groups := make([][]int32, len(groupOf))
	for at := range groups {
		groups[at] = through(s.clusters[at], groupOf[at])
	}
	var votes [2][]int32
	for half, draws := range halves {
		voters := s.sample.part(draws, groups)
		voters.ofGroups = true
		votes[half] = voters.vote().labels
	}
	return Agree(votes[0], votes[1]).ARI
}

// disagreement says how the chosen groups fail to repeat, if they do.
func (s *groupSurvey) disagreement() string {
	switch c := s.Chosen; {
	case s.NoneRepeats():
		return "no grouping of the nodes repeats between the chains and over time"
	case c.Agreement < leastAgreement:
		return fmt.Sprintf("the %d groups differ between the chains (agreement %.2f)", c.K, c.Agreement)
	case !c.Repeats:
		return fmt.Sprintf("the %d groups differ between the halves of the run (agreement %.2f)", c.K, c.overTime)
	}
	// A vote hides a chain that has found something else.
	groupOf := s.mergeAll(s.sample.partitions, s.Chosen.K)
	read := func(visit func(*model.State)) {
		for at, draw := range s.sample.draws {
			labels, _ := labeling.Canonical(through(s.clusters[draw.partition], groupOf[draw.partition]))
			visit(&model.State{Chain: draw.chain, Labels: labels, Fresh: s.sample.fresh(at)})
		}
	}
	var j judge
	read(j.see)
	read(j.review())
	if len(j.Chains) < 2 {
		return ""
	}
	return j.pairCensus.disagreement()
}

const (
	// Groups are charged for their entropy, at groupPrice of the best ratio of
	// information to entropy that any number of them has. So a further group must
	// tell two thirds as much, for what it costs, as the best ones do.
	groupPrice = 0.65
	// From fullAgreement on, what is left of the index is noise, which must not move the choice.
	fullAgreement = 0.95
	// Groups that repeat are preferred to better ones that do not, as long as they keep
	// repeatingShare of their score.
	repeatingShare = 1. / 3
	// More than mostLoose groups are of use to a person only if they repeat.
	mostLoose = 100
)

// chooseGroups picks the knee of the information that repeats. Coarse groups often
// agree by default and tell little; fine ones always tell more, but of one chain's
// accidents. So the information is discounted by the agreement, and traded against
// the entropy as in the deterministic information bottleneck (Strouse and Schwab 2017,
// arXiv:1604.00268):
//
//	score = min(agreement/fullAgreement, 1) · information − price · entropy
func chooseGroups(counts []GroupCount) GroupCount {
	repeated := func(c GroupCount) float64 {
		for _, agreement := range []float64{c.Agreement, c.overTime} {
			if !math.IsNaN(agreement) {
				return min(max(agreement/fullAgreement, 0), 1) * c.fit.Information
			}
		}
		return c.fit.Information
	}
	// 1. Leave out the numbers that are of no use: a single group, one whose further groups have no
	// edges and so no entropy, and one of very many groups that do not repeat.
	divided := slices.DeleteFunc(slices.Clone(counts[1:]), func(c GroupCount) bool {
		return c.fit.Entropy < rounding || c.K > mostLoose && c.Agreement < leastAgreement
	})
	if len(divided) == 0 {
		return counts[len(counts)-1]
	}
	// 2. Take the price of entropy from the number that tells most for it.
	price := 0.0
	for _, c := range divided {
		price = max(price, groupPrice*repeated(c)/c.fit.Entropy)
	}
	score := func(c GroupCount) float64 { return repeated(c) - price*c.fit.Entropy }
	byScore := func(a, b GroupCount) int { return cmp.Compare(score(a), score(b)) }
	// 3. Choose the highest score, among the numbers that repeat if one of them is good enough.
	best := slices.MaxFunc(divided, byScore)
	repeating := slices.DeleteFunc(divided, func(c GroupCount) bool { return !c.Repeats || score(c) < repeatingShare*score(best) })
	if len(repeating) == 0 {
		return best
	}
	return slices.MaxFunc(repeating, byScore)
}
