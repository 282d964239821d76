package block

import (
	"slices"

	"github.com/blocklab-sbm/blocklab/engine/internal/vector"
	"github.com/blocklab-sbm/blocklab/engine/network"
	"github.com/blocklab-sbm/blocklab/engine/parallel"
)

// State is a partition with the statistics of its blocks. Its clusters are
// numbered from 0 without gaps; one is empty only in the middle of a move.
//
// Each cluster has a row with a slot for every cluster. An edge is entered from
// both of its ends, so one inside an undirected cluster counts twice there.
type State struct {
	*Target
	// Z is each node's cluster. A detached node has the number len(Clusters).
	Z        []int32
	Clusters []Cluster
	// IDs gives each cluster a name that lasts while others come and go.
	IDs []int32

	perSide [2]int
	links   []*network.Adjacency
	slot    int
	room    int // clusters that the rows have space for, detached nodes included
	rows    []float64

	held    held
	scratch Line

	// The rest serves layers and attributes.
	layered    layerBlocks
	covariates []covariates
	scorer     scorer
	counter    counter
	members    [][]int32 // of each cluster, in the storage of sorted, during a recount
	sorted     []int32
}

// NewState counts the blocks of a partition. The labels lie in [0, nodes) and
// become the clusters' IDs; clusters are numbered in the order of their labels.
func NewState(t *Target, labels []int32, threads int) *State {
	s := Blank(t)
	s.Reset(labels, threads)
	return s
}

// Blank returns a state that must be Reset before any other use.
func Blank(t *Target) *State {
	return &State{Target: t, Z: make([]int32, t.Nodes), links: t.Links(), slot: t.Slot(), covariates: t.newCovariates()}
}

// Reset is NewState in the memory of an old state. The labels may be Z itself.
func (s *State) Reset(labels []int32, threads int) {
	number := make([]int32, slices.Max(labels)+1)
	for _, label := range labels {
		number[label] = 1
	}
	s.IDs = s.IDs[:0]
	for label, used := range number {
		if used == 1 {
			number[label] = int32(len(s.IDs))
			s.IDs = append(s.IDs, int32(label))
		}
	}
	for i, label := range labels {
		s.Z[i] = number[label]
	}
	s.Clusters = s.Clusters[:0]
	s.reserve(len(s.IDs))
	s.Clusters = append(s.Clusters, make([]Cluster, len(s.IDs))...)
	s.Recount(threads)
	s.perSide = [2]int{}
	for k := range s.Clusters {
		s.perSide[s.Clusters[k].Side]++
	}
}

// Recount brings the statistics up to date after Z was written directly.
func (s *State) Recount(threads int) {
	for k := range s.Clusters {
		s.Clusters[k] = Cluster{Side: s.Clusters[k].Side}
	}
	for i, k := range s.Z {
		one := s.Single(int32(i))
		s.Clusters[k].Add(&one, 1)
		s.Clusters[k].Side = one.Side
	}
	s.recountSparse()
	used := s.rows[:len(s.Clusters)*s.room*s.slot]
	clear(used)
	// Each thread needs rows of its own, which pays only if it has far more edges than they have cells.
	threads = min(threads, s.Entries()/max(1<<18, 4*len(used)))
	if threads <= 1 {
		s.countOutwards(used, 0, s.Nodes)
	} else {
		parts := make([][]float64, threads)
		parallel.For(threads, threads, func(_, part int) {
			parts[part] = make([]float64, len(used))
			s.countOutwards(parts[part], s.Nodes*part/threads, s.Nodes*(part+1)/threads)
		})
		for _, part := range parts {
			for at, v := range part {
				used[at] += v
			}
		}
	}
	// Only outgoing edges were counted. What comes into l from k is what goes out of k to l.
	if s.Directed {
		width := len(s.Channels)
		for k := range s.Clusters {
			for l := range s.Clusters {
				for c := range width {
					s.rows[s.at(l, k)+width+c] = s.rows[s.at(k, l)+c]
				}
			}
		}
	}
}

func (s *State) recountSparse() {
	if !s.sparse() {
		return
	}
	s.listMembers()
	s.recountCovariates()
	if s.Layers != nil {
		s.recountLayers()
	}
}

// countOutwards adds the outgoing pairs of a range of nodes to rows.
func (s *State) countOutwards(rows []float64, from, to int) {
	for c := range s.Channels {
		set := &s.Channels[c]
		for i := from; i < to; i++ {
			k := int(s.Z[i])
			vector.LookAhead(&set.Out, s.Z, int32(i))
			neighbours, weights := set.Out.Of(int32(i))
			tally(rows[s.at(k, 0)+c:], s.slot, s.Z, neighbours, weights)
			if set.Loop != nil {
				rows[s.at(k, k)+c] += set.Loop[i] * s.loopCopies()
			}
		}
	}
}

// tally adds each neighbour's weight to the slot of its cluster.
func tally(row []float64, slot int, z, neighbours []int32, weights []float64) {
	if weights == nil {
		for _, j := range neighbours {
			row[int(z[j])*slot]++
		}
		return
	}
	for at, j := range neighbours {
		row[int(z[j])*slot] += weights[at]
	}
}

// Profile sets out, which has a slot for each cluster and one for detached
// nodes, to the statistics between a node and the others.
func (s *State) Profile(node int32, out []float64) {
	clear(out)
	for place, link := range s.links {
		neighbours, weights := link.Of(node)
		tally(out[place:], s.slot, s.Z, neighbours, weights)
	}
}

// LookAhead speeds a pass over a list of nodes, given what is left of it.
func (s *State) LookAhead(rest []int32) {
	for _, link := range s.links {
		vector.LookAheadIn(link, s.Z, rest)
	}
}

// Links is the target's, without making the list again.
func (s *State) Links() []*network.Adjacency { return s.links }

// Reach counts a node's neighbours over all links: the cost of moving it.
func (s *State) Reach(node int32) int {
	reach := 0
	for _, link := range s.links {
		if link.Start != nil {
			reach += link.Start[node+1] - link.Start[node]
		}
	}
	if s.Layers != nil {
		for way := range s.Ways() {
			to, _, _ := s.Layers.Ties[way].Of(node)
			reach += len(to)
		}
	}
	return reach
}

func (s *State) at(k, l int) int { return (k*s.room + l) * s.slot }

func (s *State) row(k int) []float64 { return s.rows[s.at(k, 0):s.at(k, len(s.Clusters))] }

// opposite returns the place in a slot that sees the same pairs from their
// other end.
func (s *State) opposite(place int) int {
	place += len(s.Channels)
	if place >= s.slot {
		place -= s.slot
	}
	return place
}

// reserve makes room for a number of clusters and keeps those that there are.
func (s *State) reserve(clusters int) {
	if clusters < s.room {
		return
	}
	room := clusters + clusters/4 + 4
	rows := make([]float64, room*room*s.slot)
	for k := range s.Clusters {
		copy(rows[k*room*s.slot:], s.row(k))
	}
	if s.Layers != nil {
		s.reserveLayers(room)
	}
	for at := range s.covariates {
		c := &s.covariates[at]
		c.clusters = append(c.clusters, make([]summary, room-len(c.clusters))...)
	}
	s.rows, s.room = rows, room
	s.held.profile = make([]float64, room*s.slot)
	s.scratch = Line{make([]float64, room*s.Ways()), make([]float64, room*s.slot), len(s.Channels)}
}

// Count returns the number of clusters on a side.
func (s *State) Count(side int) int { return s.perSide[side] }

// Members appends the nodes of clusters a and b, which may be the same.
func (s *State) Members(nodes []int32, a, b int) []int32 {
	from, to := s.Span(s.Clusters[a].Side)
	for i, k := range s.Z[from:to] {
		if int(k) == a || int(k) == b {
			nodes = append(nodes, int32(from+i))
		}
	}
	return nodes
}

// Nth returns the cluster that has n others of its side before it.
func (s *State) Nth(side, n int) int {
	if !s.Bipartite() {
		return n
	}
	for k := range s.Clusters {
		if s.Clusters[k].Side == side {
			n--
			if n < 0 {
				return k
			}
		}
	}
	return -1
}
