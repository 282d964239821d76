package block

import "slices"

// held is the node that was last picked up, ready to be scored or attached.
type held struct {
	Cluster
	node    int32
	profile []float64
}

// Open adds an empty cluster, under the lowest free ID, and returns its
// number. No node may be detached.
func (s *State) Open(side int) int {
	k := len(s.Clusters)
	s.reserve(k + 1)
	s.Clusters = append(s.Clusters, Cluster{Side: side})
	s.perSide[side]++
	s.blank(k)
	s.IDs = append(s.IDs, s.freeID())
	return k
}

func (s *State) freeID() int32 {
	taken := s.scratch.Pairs[:len(s.IDs)+1]
	clear(taken)
	for _, id := range s.IDs {
		if int(id) < len(taken) {
			taken[id] = 1
		}
	}
	return int32(slices.Index(taken, 0))
}

// Prune removes the empty clusters, moving the last ones into their places.
func (s *State) Prune() {
	for k := len(s.Clusters) - 1; k >= 0; k-- {
		if s.Clusters[k].Size > 0 {
			continue
		}
		last := len(s.Clusters) - 1
		s.perSide[s.Clusters[k].Side]--
		if k != last {
			s.Clusters[k].Side, s.IDs[k] = s.Clusters[last].Side, s.IDs[last]
			s.Merge(last, k)
		}
		s.Clusters, s.IDs = s.Clusters[:last], s.IDs[:last]
	}
	for k, id := range s.IDs {
		if int(id) >= s.Nodes { // opened while there were more clusters than nodes
			s.IDs[k] = s.freeID()
		}
	}
}

// blank zeroes the blocks of a cluster.
func (s *State) blank(k int) {
	clear(s.row(k))
	for place := range s.slot {
		for l := range s.Clusters {
			s.rows[s.at(l, k)+place] = 0
		}
	}
	for _, c := range s.covariates {
		c.clusters[k].empty()
	}
	if s.Layers != nil {
		for l := range s.Clusters {
			s.layerBlock(k, l, 0).empty()
			s.layerBlock(l, k, 0).empty()
		}
	}
}

// Merge moves all the nodes of one cluster into another and leaves it empty.
func (s *State) Merge(from, into int) {
	target := s.row(into)
	for at, v := range s.row(from) {
		target[at] += v
	}
	for place := range s.slot {
		for l := range s.Clusters {
			s.rows[s.at(l, into)+place] += s.rows[s.at(l, from)+place]
		}
	}
	for _, c := range s.covariates {
		c.clusters[into].add(&c.Product, &c.clusters[from].Sparse, 1)
	}
	if s.Layers != nil {
		s.addToLayers(into, 1, func(l, way int) *Sparse { return s.fromCluster(from, into, l, way) })
	}
	s.Clusters[into].Add(&s.Clusters[from], 1)
	s.relabel(from, into)
}

// Dissolve detaches all the nodes of a cluster.
func (s *State) Dissolve(k int) { s.relabel(k, len(s.Clusters)) }

func (s *State) relabel(from, to int) {
	if s.Clusters[from].Size == 0 {
		return
	}
	for i, k := range s.Z {
		if int(k) == from {
			k = int32(to)
		}
		s.Z[i] = k
	}
	s.blank(from)
	s.Clusters[from] = Cluster{Side: s.Clusters[from].Side}
}

// Hold picks up a node for Gain and Attach, and detaches it if need be. The
// pairs of a detached node count nowhere.
func (s *State) Hold(node int32) {
	s.held.node, s.held.Cluster = node, s.Single(node)
	s.Profile(node, s.held.profile[:(len(s.Clusters)+1)*s.slot])
	if s.Layers != nil {
		s.holdLayers(node)
	}
	if k := int(s.Z[node]); k < len(s.Clusters) {
		s.enter(k, -1)
		s.Z[node] = int32(len(s.Clusters))
	}
}

// Attach puts the held node into a cluster.
func (s *State) Attach(k int) {
	s.enter(k, 1)
	s.Z[s.held.node] = int32(k)
}

// enter adds the held node to the statistics of cluster k, or with the sign −1 takes it out. Each
// edge is entered twice: in k's row, and in the row of the cluster at its other end.
func (s *State) enter(k int, sign float64) {
	row, profile := s.row(k), s.held.profile
	for place := range s.slot {
		column := s.at(0, k) + s.opposite(place)
		for at := place; at < len(row); at += s.slot {
			v := sign * profile[at]
			row[at] += v
			s.rows[column] += v
			column += s.room * s.slot
		}
	}
	if s.Layers != nil {
		s.addToLayers(k, sign, func(l, way int) *Sparse { return s.fromHeld(k, l, way) })
	}
	s.enterSelf(s.held.node, &s.held.Cluster, k, sign)
}

// enterSelf enters what a node brings to a cluster by itself.
func (s *State) enterSelf(node int32, single *Cluster, k int, sign float64) {
	s.Clusters[k].Add(single, sign)
	if s.covariates != nil {
		s.enterCovariates(node, k, sign)
	}
	for c := range s.Channels {
		if loop := s.Channels[c].Loop; loop != nil {
			s.rows[s.at(k, k)+c] += sign * loop[node]
			s.rows[s.at(k, k)+s.opposite(c)] += sign * loop[node]
		}
	}
}

// Move takes a node from its cluster to another. No node may be detached.
func (s *State) Move(node int32, to int) {
	from := int(s.Z[node])
	if from == to {
		return
	}
	// With more neighbours than a row has places, it is quicker to sum them by cluster first.
	if s.Layers != nil || s.Reach(node) > len(s.Clusters)*s.slot {
		s.Hold(node)
		s.Attach(to)
		return
	}
	// Otherwise each edge goes from its old block to its new one, in the rows of both of its ends.
	rows, z, slot, stride := s.rows, s.Z, s.slot, s.room*s.slot
	for place, link := range s.links {
		neighbours, weights := link.Of(node)
		back := s.opposite(place)
		for at, j := range neighbours {
			w, l := 1.0, int(z[j])
			if weights != nil {
				w = weights[at]
			}
			rows[from*stride+l*slot+place] -= w
			rows[to*stride+l*slot+place] += w
			rows[l*stride+from*slot+back] -= w
			rows[l*stride+to*slot+back] += w
		}
	}
	single := s.Single(node)
	s.enterSelf(node, &single, from, -1)
	s.enterSelf(node, &single, to, 1)
	z[node] = int32(to)
}
