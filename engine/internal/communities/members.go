package communities

import "slices"

// members lists the nodes of each cluster, for the moves that take whole clusters.
type members struct {
	// live lists the labels in use.
	live []int32
	// of is indexed by label. Each list is in increasing order.
	of      [][]int32
	storage []int32
}

// list makes the lists those of a state.
func (m *members) list(s *State) {
	m.live, m.of = m.live[:0], m.of[:0]
	m.storage = slices.Grow(m.storage[:0], len(s.labels))[:len(s.labels)]
	rest := m.storage
	for label, c := range s.clusters {
		m.of, rest = append(m.of, rest[:0:c.size]), rest[c.size:]
		if c.size > 0 {
			m.live = append(m.live, int32(label))
		}
	}
	for node, label := range s.labels {
		m.of[label] = append(m.of[label], int32(node))
	}
}

// union appends the nodes of two clusters, in increasing order. It must not betray which
// node is in which.
func (m *members) union(list []int32, first, second int32) []int32 {
	a, b := m.of[first], m.of[second]
	for len(a) > 0 && len(b) > 0 {
		if b[0] < a[0] {
			a, b = b, a
		}
		list, a = append(list, a[0]), a[1:]
	}
	return append(append(list, a...), b...)
}

// update follows a move after which some nodes, in increasing order, are all that two
// labels have.
func (m *members) update(s *State, nodes []int32, first, second int32) {
	for _, label := range [2]int32{first, second} {
		for int(label) >= len(m.of) {
			m.of = append(m.of, nil)
		}
		switch had, has := len(m.of[label]) > 0, s.clusters[label].size > 0; {
		case has && !had:
			m.live = append(m.live, label)
		case had && !has:
			at := slices.Index(m.live, label)
			m.live = slices.Delete(m.live, at, at+1)
		}
		m.of[label] = make([]int32, 0, s.clusters[label].size)
	}
	for _, node := range nodes {
		m.of[s.labels[node]] = append(m.of[s.labels[node]], node)
	}
}
