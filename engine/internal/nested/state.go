package nested

// State is a hierarchy with the counts of its blocks. Only an editor changes it.
type State struct {
	target *Target
	// levels has one more entry than Config.Levels: the root, with a group for each side.
	// Their blocks and degrees are those of all layers together, which guide the proposals.
	levels []level
	// layers has the blocks and degrees that the model scores.
	layers layerCounts
	// attributes totals each cluster's attributes. It is empty if there are none.
	attributes     []row
	concentrations Concentrations
}

// NewState counts the blocks of a hierarchy that the target admits. A learnt
// concentration that is zero takes its best value.
func NewState(t *Target, h Hierarchy) *State { return newEditor(t, h).state }

// Groups counts a level's groups, on both sides together.
func (s *State) Groups(level int) int { return s.levels[level].count() }

// LogJoint returns log P(network, hierarchy, concentrations). Equal hierarchies
// have equal values to the last bit, however they are labelled.
func (s *State) LogJoint() float64 { return s.summarize().logJoint(s.concentrations) }

// summarize enters every term of equation (10) in a summary.
func (s *State) summarize() *summary {
	t, sum := s.target, newSummary(s.target)
	for l := range s.levels {
		v, isRoot := &s.levels[l], l == t.Levels
		for side := range t.sides() {
			if !isRoot {
				sum.fixed.Add(t.countsTerm(s.itemCount(l, side), len(v.occupied[side])))
			}
			for _, g := range v.occupied[side] {
				if !isRoot {
					sum.fixed.Add(t.sizeTerm(v.groups[g].size))
				}
				s.layers.summarizeGroup(sum, l, g)
			}
		}
	}
	for g := range s.attributes {
		for total := range s.attributes[g].entries() {
			sum.fixed.Add(t.Attributes.term(total))
		}
	}
	return sum
}

// depth counts the levels that divide a side, and is at least 1.
func (s *State) depth() int {
	depth := 1
	for depth < s.target.Levels && s.levels[depth].count() > s.target.sides() {
		depth++
	}
	return depth
}

// hasChoices reports whether a level is worth a move. Above level 0 that takes more
// than one item on a side, which depends only on the levels below.
func (s *State) hasChoices(l int) bool {
	return l < s.target.Levels && (l == 0 || s.levels[l-1].count() > s.target.sides())
}

// itemCount returns how many items of a side a level divides.
func (s *State) itemCount(l, side int) int {
	if l > 0 {
		return len(s.levels[l-1].occupied[side])
	}
	from, to := s.target.span(side)
	return to - from
}

func (s *State) itemSide(l int, item int32) int {
	if l == 0 {
		return s.target.sideOf(item)
	}
	return int(s.levels[l-1].groups[item].side)
}

// allItems appends a level's items.
func (s *State) allItems(l int, items []int32) []int32 {
	if l > 0 {
		return s.allGroups(l-1, items)
	}
	for node := range int32(s.target.Nodes) {
		items = append(items, node)
	}
	return items
}

// allGroups appends a level's groups.
func (s *State) allGroups(l int, groups []int32) []int32 {
	return append(append(groups, s.levels[l].occupied[0]...), s.levels[l].occupied[1]...)
}

// parent returns the group that holds a group of level l.
func (s *State) parent(l int, g int32) int32 { return s.levels[l+1].groupOf[g] }

// neighbours appends the items of a level that share an edge with one.
func (s *State) neighbours(l int, item int32, items []int32) []int32 {
	for dir := range s.target.directions {
		if l == 0 {
			to, _ := s.target.adjacency[dir].Of(item)
			items = append(items, to...)
			continue
		}
		for _, block := range s.levels[l-1].rows[dir][item].slots {
			if block.used() {
				items = append(items, block.key())
			}
		}
	}
	return items
}

// degreesOf counts some items' stubs and, if they are nodes, the active ones, by direction.
func (s *State) degreesOf(l int, items []int32) (stubs, active [2]int32) {
	t := s.target
	for dir := range t.directions {
		for _, item := range items {
			if l > 0 {
				stubs[dir] += s.levels[l-1].groups[item].stubs[dir]
				continue
			}
			degree := t.degree[dir][item]
			stubs[dir] += degree
			active[dir] += min(degree, 1)
		}
	}
	return stubs, active
}
