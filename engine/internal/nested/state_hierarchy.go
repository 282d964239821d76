package nested

import (
	"slices"

	"github.com/blocklab-sbm/blocklab/engine/internal/wire"
)

// Hierarchy is a point of the posterior.
type Hierarchy struct {
	// Labels gives each node's cluster. Every label, at every level, is below the
	// number of nodes; there may be gaps.
	Labels []int32
	// Parents[0] gives each cluster's group, Parents[1] each of those groups' group,
	// and so on, with −1 for a label that is not in use. The levels at the top that
	// have one group a side are left out.
	Parents        [][]int32
	Concentrations Concentrations
}

// partitions lists the levels, lowest first.
func (h Hierarchy) partitions() [][]int32 { return append([][]int32{h.Labels}, h.Parents...) }

// Hierarchy returns a copy of where the state is.
func (s *State) Hierarchy() Hierarchy {
	var h Hierarchy
	s.CopyTo(&h)
	return h
}

// CopyTo is Hierarchy, but reuses the storage of h.
func (s *State) CopyTo(h *Hierarchy) {
	h.Labels, h.Concentrations = append(h.Labels[:0], s.levels[0].groupOf...), s.concentrations
	above := s.depth() - 1
	h.Parents = slices.Grow(h.Parents[:0], above)[:above]
	for l := range h.Parents {
		h.Parents[l] = append(h.Parents[l][:0], s.levels[l+1].groupOf...)
	}
}

// compact numbers each level's groups from 0, in order of their first items.
func compact(partitions [][]int32) [][]int32 {
	result := make([][]int32, len(partitions))
	var items []int32 // It holds the old label of each item of the level in hand.
	for l, labels := range partitions {
		if l > 0 {
			labels = make([]int32, len(items))
			for at, item := range items {
				labels[at] = partitions[l][item]
			}
		}
		result[l], items = renumber(labels)
	}
	return result
}

// renumber numbers labels from 0 in order of appearance, and says what each was.
func renumber(labels []int32) (numbered, former []int32) {
	numbered = make([]int32, len(labels))
	number := make([]int32, slices.Max(labels)+1) // It holds one more than each label's new number.
	for at, label := range labels {
		if label == none {
			numbered[at] = none
			continue
		}
		if number[label] == 0 {
			former = append(former, label)
			number[label] = int32(len(former))
		}
		numbered[at] = number[label] - 1
	}
	return numbered, former
}

// Admits reports whether NewState can take a hierarchy.
func (t *Target) Admits(h Hierarchy) bool {
	if len(h.Labels) != t.Nodes || len(h.Parents) >= t.Levels || !t.admitsConcentrations(h.Concentrations) {
		return false
	}
	// An item's mark is one more than its side, or 0 if its label is not in use.
	marks := make([]uint8, t.Nodes)
	for node := range marks {
		marks[node] = uint8(t.sideOf(int32(node)) + 1)
	}
	for _, labels := range h.partitions() {
		above := make([]uint8, t.Nodes)
		for item, mark := range marks {
			if mark == 0 {
				continue
			}
			if item >= len(labels) || labels[item] < 0 || int(labels[item]) >= t.Nodes || above[labels[item]] == 3-mark {
				return false
			}
			above[labels[item]] = mark
		}
		marks = above
	}
	return true
}

func (h Hierarchy) save(w *wire.Writer) {
	w.Labels(h.Labels)
	w.Int(int64(len(h.Parents)))
	for _, parents := range h.Parents {
		w.Int(int64(len(parents)))
		for _, parent := range parents {
			w.Int(int64(parent + 1))
		}
	}
	for _, value := range h.Concentrations.all() {
		w.Float(*value)
	}
}

// loadHierarchy reads what save wrote. The result is admitted unless r has failed.
func (t *Target) loadHierarchy(r *wire.Reader) (h Hierarchy) {
	h.Labels = r.Labels(t.Nodes, t.Nodes)
	for range r.Below(t.Levels) {
		parents := r.Labels(r.Count(1), t.Nodes+1)
		for at := range parents {
			parents[at]--
		}
		h.Parents = append(h.Parents, parents)
	}
	for _, value := range h.Concentrations.all() {
		*value = r.Float()
	}
	r.Require(t.Admits(h))
	return h
}

// identity returns the labels that put each of n items in a group of its own.
func identity(n int) []int32 {
	labels := make([]int32, n)
	for item := range labels {
		labels[item] = int32(item)
	}
	return labels
}
