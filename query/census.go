package query

import (
	"math"
	"slices"

	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/query/internal/labeling"
)

// census is what the queries need to know of the states before they begin.
type census struct {
	draws int
	// changes counts the nodes that changed their label from state to state.
	changes int
	// byCount counts the states by their number of non-empty clusters on each
	// side, at the posterior's level. The second is 0 unless the network is bipartite.
	// lowest is the same for the lowest level.
	byCount, lowest map[[2]int]int
	// best is the first state with the highest log joint, in canonical labels.
	best model.Optimum
	// seen holds the partitions of the lowest level.
	seen hashFilter
	// recurs is false if no two states have the same log joint.
	recurs      bool
	diagnostics *Diagnostics
	pairCensus  *pairCensus
	// warnings hold for every answer from these states.
	warnings []string
	// survey is nil until the verdict or a query has needed it.
	survey *groupSurvey
}

// lowestRange returns the fewest and the most clusters that a state has on each side,
// at the lowest level.
func (c *census) lowestRange() (fewest, most [2]int) {
	fewest = [2]int{math.MaxInt, math.MaxInt}
	for counts := range c.lowest {
		for side, count := range counts {
			fewest[side], most[side] = min(fewest[side], count), max(most[side], count)
		}
	}
	return fewest, most
}

func (p Posterior) census() (*census, error) { return p.censusWith(nil) }

// censusWith fills a subsample too, if given one, in the same two readings.
func (p Posterior) censusWith(d *subsample) (*census, error) {
	c := &census{byCount: map[[2]int]int{}, lowest: map[[2]int]int{}}
	net := p.Model.Network()
	sides := newSideCounter(p.Model.RowsApart())
	var tracker labeling.Tracker
	var j judge
	err := p.each(j.see, func(s *model.State) {
		if c.draws == 0 || s.LogJoint > c.best.LogJoint {
			c.best = model.Optimum{Hierarchy: s.Hierarchy().Clone(), LogJoint: s.LogJoint}
		}
		if d != nil {
			tracker.Follow(s)
			c.seen.add(tracker.Hash())
		}
		counts := sides.count(s)
		c.lowest[counts]++
		if p.level > 0 {
			c.byCount[sides.above(s, p.level)]++
		}
		c.changes += len(s.Changed)
		c.draws++
	})
	if err != nil {
		return nil, err
	}
	if p.level == 0 {
		c.byCount = c.lowest
	}
	c.best.Hierarchy = labeling.CanonicalHierarchy(c.best.Hierarchy)
	if d == nil {
		err = p.each(j.review())
	} else {
		err = p.each(j.review(), d.collect(net.Nodes, c.draws))
		d.weigh()
	}
	if err != nil {
		return nil, err
	}
	c.recurs = j.logJoint.Distinct() < c.draws
	if p.grouped != nil { // the verdict is on the run, of which these states are a sample
		c.diagnostics, c.warnings = p.grouped.run.diagnostics, p.grouped.warnings
		return c, nil
	}
	if p.nodes != nil { // the verdict is on the whole run
		run, err := p.nodes.ofVisits.census()
		if err == nil {
			c.diagnostics, c.warnings = run.diagnostics, run.warnings
		}
		return c, err
	}
	c.diagnostics, c.pairCensus = j.conclude(), j.pairCensus
	if c.diagnostics.Standing == Stable {
		if _, err := p.surveyGroups(c, d); err != nil {
			return nil, err
		}
	}
	c.warnings = c.diagnostics.warnings()
	return c, nil
}

// hashFilter is a set of fixed size, which may take a new hash for a member.
type hashFilter [1 << 14]uint64

func (f *hashFilter) add(hash uint64)          { f[hash>>6%uint64(len(f))] |= 1 << (hash % 64) }
func (f *hashFilter) mayHold(hash uint64) bool { return f[hash>>6%uint64(len(f))]&(1<<(hash%64)) != 0 }

// sideCounter follows how many clusters each side of the network has.
type sideCounter struct {
	rows   int
	labels []int32 // of the rows
	sizes  []int32 // by label, counting rows only
	inUse  int
	met    []bool // by group; scratch of above
}

func newSideCounter(rows int) *sideCounter { return &sideCounter{rows: rows} }

// count must see every state, in order.
func (c *sideCounter) count(s *model.State) [2]int {
	if c.rows == 0 {
		return [2]int{s.NonEmpty, 0}
	}
	if s.Fresh {
		c.labels, c.sizes, c.inUse = make([]int32, c.rows), make([]int32, len(s.Labels)), 0
		for row, label := range s.Labels[:c.rows] {
			c.join(int32(row), label)
		}
		return [2]int{c.inUse, s.NonEmpty - c.inUse}
	}
	for _, node := range s.Changed {
		if int(node) >= c.rows {
			break
		}
		c.sizes[c.labels[node]]--
		if c.sizes[c.labels[node]] == 0 {
			c.inUse--
		}
		c.join(node, s.Labels[node])
	}
	return [2]int{c.inUse, s.NonEmpty - c.inUse}
}

// above is count for a level above the lowest, of the state that was counted last.
func (c *sideCounter) above(s *model.State, level int) (counts [2]int) {
	if level > len(s.Parents) {
		return [2]int{1, min(c.rows, 1)}
	}
	c.met = append(c.met[:0], make([]bool, slices.Max(s.Parents[level-1])+1)...)
	for label, group := range s.Parents[0] {
		if group < 0 {
			continue
		}
		for _, parents := range s.Parents[1:level] {
			group = parents[group]
		}
		side := 0
		if c.rows > 0 && c.sizes[label] == 0 {
			side = 1
		}
		if !c.met[group] {
			c.met[group] = true
			counts[side]++
		}
	}
	return counts
}

func (c *sideCounter) join(row, label int32) {
	c.labels[row] = label
	c.sizes[label]++
	if c.sizes[label] == 1 {
		c.inUse++
	}
}

// visits counts the states that are the given partition at the basis's level.
func (b *basis) visits(labels []int32) (int, error) {
	hash := labeling.Hash(labels)
	if at, sampled := b.subsample.index[hash]; len(b.subsample.draws) == b.census.draws {
		if !sampled {
			return 0, nil
		}
		return b.subsample.counts[at], nil
	}
	if b.level == 0 && !b.census.seen.mayHold(hash) {
		return 0, nil
	}
	var tracker labeling.Tracker
	lifter, count := b.lifter(), 0
	err := b.each(func(s *model.State) {
		tracker.Follow(lifter.lift(s))
		if tracker.Hash() == hash {
			count++
		}
	})
	return count, err
}
