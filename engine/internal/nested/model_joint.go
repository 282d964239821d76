package nested

import "github.com/blocklab-sbm/blocklab/engine/internal/numeric"

// summary is the log joint of a hierarchy, equation (10), as a function of the
// concentrations. It is given each group and each block once, and keeps only what it
// needs to try other concentrations without another look at them.
//
// It adds with a numeric.Sum, so the result does not depend on the order of the terms.
type summary struct {
	target *Target
	// fixed holds the terms that no concentration changes.
	fixed numeric.Sum
	// between and within count the blocks that are children, by their numbers of edges.
	between, within histogram
	// parents lists the blocks above level 0 between two groups, and ownParents those inside one.
	parents, ownParents []parentBlock
	degrees             degreeSummary
	// work is what the summary cost to make, in the units of editor.work.
	work int64
}

// parentBlock is a block above level 0. Its size is that of its one group, or the
// product of those of its two, which is the same whichever of them comes first.
type parentBlock struct {
	size  float64
	edges int32
}

func newSummary(t *Target) *summary {
	return &summary{target: t, degrees: degreeSummary{prior: &t.degreePrior}}
}

// addOwnBlock enters the block inside a group of level l that has so many children.
func (s *summary) addOwnBlock(l int, size int32, block entry) {
	t := s.target
	if l < t.Levels {
		s.within.add(block.count)
	}
	if l > 0 {
		s.ownParents = append(s.ownParents, parentBlock{float64(size), block.count})
		return
	}
	s.fixed.Add(t.flipsTerm(block.count))
	if t.Values != nil && block.count > 0 {
		s.fixed.Add(t.Values.term(block))
	}
}

// addBlock enters a block with edges between two groups of level l, of m and n children.
func (s *summary) addBlock(l int, m, n int32, block entry) {
	t := s.target
	if l < t.Levels {
		s.between.add(block.count)
	}
	if l > 0 {
		s.parents = append(s.parents, parentBlock{float64(m) * float64(n), block.count})
	} else if t.Values != nil {
		s.fixed.Add(t.Values.term(block))
	}
}

// logJoint is the whole of equation (10).
func (s *summary) logJoint(c Concentrations) float64 {
	return s.target.constant + s.fixed.Total() + s.blockTerms(c) + s.degrees.shapeTerms(c.DegreeShape)
}

// termsWith is a part of the log joint that has every term with one kind of concentration.
func (s *summary) termsWith(kind int, c Concentrations) float64 {
	switch kind {
	case betweenKind: // An own block has children of both kinds.
		return s.blockTerms(c)
	case withinKind:
		return s.ownTerms(c)
	default:
		return s.degrees.shapeTerms(c.DegreeShape)
	}
}

// blockTerms sums the terms of all blocks as children and as parents.
func (s *summary) blockTerms(c Concentrations) float64 { return s.betweenTerms(c) + s.ownTerms(c) }

// betweenTerms is blockTerms for the blocks between two groups. It depends on Between alone.
func (s *summary) betweenTerms(c Concentrations) float64 {
	var sum numeric.Sum
	s.between.addChildTerms(&sum, c.Between)
	for _, block := range s.parents {
		sum.Add(parentTerm(c.weightBetween(block.size, 1), block.edges))
	}
	return sum.Total()
}

// ownTerms is blockTerms for the groups' own blocks.
func (s *summary) ownTerms(c Concentrations) float64 {
	var sum numeric.Sum
	s.within.addChildTerms(&sum, c.Within)
	for _, block := range s.ownParents {
		sum.Add(s.ownParentTerm(block, c))
	}
	return sum.Total()
}

func (s *summary) ownParentTerm(block parentBlock, c Concentrations) float64 {
	return parentTerm(c.weightInside(block.size, s.target.directions), block.edges)
}

// histogram counts small numbers of edges by value, and lists the large ones.
type histogram struct {
	small [128]int32
	large []int32
}

func (h *histogram) add(edges int32) {
	if int(edges) < len(h.small) {
		h.small[edges]++
	} else {
		h.large = append(h.large, edges)
	}
}

// addChildTerms adds the terms of the blocks, as children of one weight.
func (h *histogram) addChildTerms(sum *numeric.Sum, weight float64) {
	for edges, times := range h.small {
		if times > 0 {
			sum.Add(float64(times) * childTerm(weight, int32(edges)))
		}
	}
	for _, edges := range h.large {
		sum.Add(childTerm(weight, edges))
	}
}
