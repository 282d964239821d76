package block

import (
	"slices"

	"github.com/blocklab-sbm/blocklab/engine/parallel"
)

// Profiles keeps every node's Profile. In a dense network that is far less than its
// edges, and changes little from sweep to sweep. Sums of statistics are exact, so
// the way that it came to a partition leaves no trace.
type Profiles struct {
	labels []int32 // that the table holds for
	width  int
	table  []float64
}

const (
	// recountShare of the nodes cost about as much to move as all do to count.
	recountShare = 0.25
	// spareClusters is room for the few that a chain opens and closes as it samples.
	spareClusters = 4
)

// Of returns a node's Profile, followed by some zeros.
func (p *Profiles) Of(node int32) []float64 { return p.table[int(node)*p.width:][:p.width] }

// Renew brings the profiles up to date with a state.
func (p *Profiles) Renew(s *State, threads int) {
	changed := 0
	for node, k := range p.labels {
		if s.Z[node] != k {
			changed++
		}
	}
	if p.width >= len(s.Clusters)*s.slot && float64(changed) <= recountShare*float64(s.Nodes) {
		for node, k := range s.Z {
			p.Move(s, int32(node), k)
		}
		return
	}
	p.labels, p.width = append(p.labels[:0], s.Z...), (len(s.Clusters)+spareClusters)*s.slot
	p.table = slices.Grow(p.table[:0], s.Nodes*p.width)[:s.Nodes*p.width]
	parallel.For(threads, threads, func(_, part int) {
		for node := int32(s.Nodes * part / threads); node < int32(s.Nodes*(part+1)/threads); node++ {
			s.Profile(node, p.Of(node))
		}
	})
}

// Move tells a node's neighbours that it is in a cluster.
func (p *Profiles) Move(s *State, node, to int32) {
	from := p.labels[node]
	if from == to {
		return
	}
	p.labels[node] = to
	for place, link := range s.links {
		left, joined := p.table[int(from)*s.slot+s.opposite(place):], p.table[int(to)*s.slot+s.opposite(place):]
		neighbours, weights := link.Of(node)
		for at, j := range neighbours {
			weight := 1.0
			if weights != nil {
				weight = weights[at]
			}
			left[int(j)*p.width] -= weight
			joined[int(j)*p.width] += weight
		}
	}
}
