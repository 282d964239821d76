package nested

// Statistic is what a node adds to its cluster under a key: itself, and some sums,
// which must add up exactly.
type Statistic struct {
	Key  int32
	Sums Sums
}

// Attributes is a factor for the nodes' attributes: a product over the clusters,
// and over the keys under which each has nodes. Its log is A in equation (10).
type Attributes struct {
	// Of lists a node's statistics, whose keys differ.
	Of func(node int32) []Statistic
	// LogFactor is never called without nodes.
	LogFactor func(key int32, nodes float64, sums Sums) float64
	Constant  float64
}

func (a *Attributes) lists(nodes int) *entryLists {
	lists := &entryLists{start: make([]int, nodes+1)}
	for node := range nodes {
		for _, s := range a.Of(int32(node)) {
			lists.entries = append(lists.entries, entry{s.Key, 1, s.Sums})
		}
		lists.start[node+1] = len(lists.entries)
	}
	return lists
}

// term is the term of a cluster's total under one key.
func (a *Attributes) term(total entry) float64 {
	if total.count == 0 {
		return 0
	}
	return a.LogFactor(total.key, float64(total.count), total.sums)
}
