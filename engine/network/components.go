package network

import "slices"

// Components is how a network falls apart, with the edges' direction ignored.
type Components struct {
	// Count includes the Isolated nodes, which have no edge to another.
	Count, Isolated int
	// Largest counts the nodes of the largest component.
	Largest int
}

// Components counts the network's connected components.
func (n *Network) Components() Components {
	var c Components
	_, sizes := n.componentRoots()
	for _, size := range sizes {
		if size > 0 {
			c.Count++
		}
		if size == 1 {
			c.Isolated++
		}
		c.Largest = max(c.Largest, int(size))
	}
	return c
}

// PartsWithin returns, for each node, the lowest that it is connected to by the edges
// among nodes of its own label. The edges' direction is ignored.
func (n *Network) PartsWithin(labels []int32) []int32 {
	sets := newDisjointSets(n.Nodes)
	for i := range int32(n.Nodes) {
		to, _ := n.Edges.Out.Of(i)
		for at, j := range to {
			if (n.Directed || j < i) && labels[j] == labels[i] {
				sets.join(i, to[at:at+1])
			}
		}
	}
	sets.flatten()
	return sets
}

// componentRoots returns each node's lowest connected node, and at each such root
// the size of its component. It is Afforest (Sutton, Ben-Nun and Barak, 2018):
// a few edges of each node join most of the largest component, whose other edges
// then need no look.
func (n *Network) componentRoots() (roots, sizes []int32) {
	const sampledEdges = 2
	sets := newDisjointSets(n.Nodes)
	for i := range int32(n.Nodes) {
		to, _ := n.Edges.Out.Of(i)
		sets.join(i, to[:min(len(to), sampledEdges)])
	}
	giant := largestRoot(sets.flatten())
	sampled := slices.Clone(sets)
	for i := range int32(n.Nodes) {
		if sampled[i] == giant {
			continue
		}
		out, _ := n.Edges.Out.Of(i)
		in, _ := n.Edges.In.Of(i)
		sets.join(i, out)
		sets.join(i, in)
	}
	return sets, sets.flatten()
}

// largestRoot returns the first root of the greatest size.
func largestRoot(sizes []int32) int32 {
	root := int32(0)
	for i, size := range sizes {
		if size > sizes[root] {
			root = int32(i)
		}
	}
	return root
}

// disjointSets holds each node's parent, which is never above it.
type disjointSets []int32

func newDisjointSets(nodes int) disjointSets {
	sets := make(disjointSets, nodes)
	for i := range sets {
		sets[i] = int32(i)
	}
	return sets
}

func (s disjointSets) find(i int32) int32 {
	for s[i] != i {
		s[i] = s[s[i]]
		i = s[i]
	}
	return i
}

func (s disjointSets) join(i int32, others []int32) {
	for _, j := range others {
		a, b := s.find(i), s.find(j)
		s[max(a, b)] = min(a, b)
	}
}

// flatten points every node at its root, and returns the sizes by root.
func (s disjointSets) flatten() (sizes []int32) {
	sizes = make([]int32, len(s))
	for i := range s {
		s[i] = s[s[i]]
		sizes[s[i]]++
	}
	return sizes
}
