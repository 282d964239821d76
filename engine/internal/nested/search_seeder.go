package nested

import (
	"math"

	"github.com/blocklab-sbm/blocklab/engine/internal/numeric"
)

// seeder finds many small clusters to agglomerate, at a fraction of the cost of
// starting from single nodes. It is the local moving of Blondel and others (2008),
// doi:10.1088/1742-5468/2008/10/P10008, at a resolution so high that it leaves the
// real decisions to the model.
type seeder struct {
	target *Target
	labels []int32
	// volume counts the stubs of each label's nodes.
	volume []float64
	// links has one node's edges, all under direction 0.
	links links
}

func newSeeder(t *Target, labels []int32) *seeder {
	s := &seeder{target: t, labels: labels, volume: make([]float64, t.Nodes)}
	s.links.reset(t.Nodes, 1)
	for node, label := range labels {
		s.volume[label] += t.stubsOf(int32(node))
	}
	return s
}

// pass moves each node to its best label, and counts those that moved. A label's score
// is the node's edges to it, less resolution · degree · volume / 2E.
func (s *seeder) pass(random *numeric.Rand) (moved int) {
	t := s.target
	edges := float64(t.edges)
	penalty := seedResolution * math.Sqrt(edges) / (2 * edges)
	for node := range int32(t.Nodes) {
		t.lookAhead(s.labels, node)
		s.gather(node)
		from, degree := s.labels[node], t.stubsOf(node)
		s.volume[from] -= degree
		best, bestScore := from, float64(s.links.count(0, from))-penalty*degree*s.volume[from]
		for _, to := range s.links.to[0] {
			if float64(to.count) <= bestScore {
				continue // It would lose even with no penalty.
			}
			// The noise only breaks ties.
			if score := float64(to.count) - penalty*degree*(s.volume[to.group]+random.Float64()); score > bestScore {
				best, bestScore = to.group, score
			}
		}
		s.volume[best] += degree
		if best != from {
			s.labels[node] = best
			moved++
		}
	}
	return moved
}

func (s *seeder) gather(node int32) {
	s.links.clear()
	for dir := range s.target.directions {
		a := &s.target.adjacency[dir]
		for at := a.Start[node]; at < a.Start[node+1]; at++ {
			s.links.add(0, s.labels[a.To[at]], int32(weightAt(a, at)))
		}
	}
}

// partition returns the labels as clusters: a side's nodes without neighbours
// together, and the sides apart.
func (s *seeder) partition() []int32 {
	t := s.target
	labels := make([]int32, t.Nodes)
	for node, label := range s.labels {
		if t.stubsOf(int32(node)) == 0 {
			label = int32(t.Nodes)
		}
		labels[node] = 2*label + int32(t.sideOf(int32(node)))
	}
	labels, _ = renumber(labels)
	return labels
}
