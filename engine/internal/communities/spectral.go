package communities

import (
	"math"

	"github.com/blocklab-sbm/blocklab/engine/internal/numeric"
)

// embedding places the nodes of each cluster so that any communities inside it lie in
// different directions. It finds large communities with faint borders, which give local
// moves nothing to start from.
//
// It is power iteration with the non-backtracking operator of Krzakala et al. (2013),
// "Spectral redemption in clustering sparse networks", in the form that needs one value
// for each node:
//
//	x' = (A − k kᵀ/Σk) x − (d − 1) x″
//
// Here A has the ties inside the cluster, scaled to a mean square of 1, k and d sum a node's
// weights and their squares, and x″ is the iterate before x. Noise grows by the root of the
// mean excess degree at each step, and only communities grow faster.
type embedding struct {
	points []point
	// structured marks, by label, the clusters in which something outgrew the noise.
	structured []bool
}

// point has the values of several iterations, from independent starts.
type point [directions]float32

// inner describes the ties inside each cluster.
type inner struct {
	// k and d are by node, and scale turns a weight into an entry of A.
	k, d  []float32
	scale float32
	// strength sums k, and noise is the growth of noise; both are by label.
	strength, noise []float64
}

func newInner(s *State) *inner {
	g := s.graph
	in := &inner{k: make([]float32, g.items()), d: make([]float32, g.items()), scale: 1}
	in.strength, in.noise = make([]float64, len(s.clusters)), make([]float64, len(s.clusters))
	if g.Weight != nil {
		in.scale = float32(math.Sqrt(float64(len(g.Weight)) / sumOfSquares(g.Weight)))
	}
	degrees := make([]float64, len(s.clusters))
	for node, label := range s.labels {
		to, weights := g.Of(int32(node))
		for at, other := range to {
			if w := in.scale * float32(weightAt(weights, at)); s.labels[other] == label {
				in.k[node], in.d[node] = in.k[node]+w, in.d[node]+w*w
			}
		}
		d := float64(in.d[node])
		in.strength[label], degrees[label], in.noise[label] = in.strength[label]+float64(in.k[node]), degrees[label]+d, in.noise[label]+d*(d-1)
	}
	for label, sum := range degrees {
		in.noise[label] = math.Sqrt(max(in.noise[label]/max(sum, 1), 1))
	}
	return in
}

// embed returns the embedding of a state's clusters.
func (q *searcher) embed(s *State) embedding {
	in := newInner(s)
	x, before := make([]point, len(s.labels)), make([]point, len(s.labels))
	for node := range x {
		for c := range directions {
			x[node][c] = float32(q.random.Float64() - 0.5)
		}
	}
	// Each step is divided by the growth of noise, and by whatever else keeps x in range.
	logGrowth := make([]float64, len(s.clusters))
	for step := range powerSteps {
		norms := in.step(s, x, before)
		x, before = before, x
		for node, label := range s.labels {
			for c := range directions {
				x[node][c], before[node][c] = x[node][c]/float32(norms[label]), before[node][c]/float32(norms[label])
			}
		}
		for label, norm := range norms {
			if step >= powerSteps/2 {
				logGrowth[label] += numeric.Log(norm/in.noise[label]) / (powerSteps / 2)
			}
		}
	}
	q.visited += powerSteps * s.target.sweepWork() / 2
	e := embedding{x, make([]bool, len(s.clusters))}
	for label, growth := range logGrowth {
		e.structured[label] = growth > leastLogGrowth
	}
	return e
}

// step overwrites the iterate before x with the one after it, and returns the root mean
// square of that in each cluster.
func (in *inner) step(s *State, x, before []point) (norms []float64) {
	means := make([][directions]float64, len(s.clusters))
	for node, label := range s.labels {
		for c, value := range x[node] {
			means[label][c] += float64(in.k[node] * value)
		}
	}
	norms = make([]float64, len(s.clusters))
	for node, label := range s.labels {
		sum := in.neighbours(s, x, int32(node))
		share := float64(in.k[node]) / max(in.strength[label], 1)
		for c := range directions {
			sum[c] -= float32(share*means[label][c]) + (in.d[node]-1)*before[node][c]
			norms[label] += float64(sum[c] * sum[c])
		}
		before[node] = sum
	}
	for label, sum := range norms {
		const least = 1e-6 // spares a division by zero
		norms[label] = max(math.Sqrt(sum/float64(max(s.clusters[label].size, 1))), least)
	}
	return norms
}

// neighbours returns a node's row of A x. It is written out, and has no branch, so that the
// sums stay in registers and many points can be on their way from memory at once.
func (in *inner) neighbours(s *State, x []point, node int32) point {
	var s0, s1, s2, s3, s4, s5, s6, s7 float32
	to, weights := s.graph.Of(node)
	label := s.labels[node]
	for at, other := range to {
		inside := 0
		if s.labels[other] == label {
			inside = 1
		}
		w, p := float32(inside)*in.scale*float32(weightAt(weights, at)), &x[other]
		s0, s1, s2, s3 = s0+w*p[0], s1+w*p[1], s2+w*p[2], s3+w*p[3]
		s4, s5, s6, s7 = s4+w*p[4], s5+w*p[5], s6+w*p[6], s7+w*p[7]
	}
	return point{s0, s1, s2, s3, s4, s5, s6, s7}
}

// divide returns labels in which each structured cluster is cut in up to so many parts: a
// node goes to the direction, or its opposite, along which it lies furthest.
func (e embedding) divide(labels []int32, parts int) []int32 {
	numbers, divided := map[[2]int32]int32{}, make([]int32, len(labels))
	for node, label := range labels {
		best, furthest := 0, float32(math.Inf(-1))
		for part := 0; part < parts && e.structured[label]; part++ {
			if value := e.points[node][part/2] * float32(1-part%2*2); value > furthest {
				best, furthest = part, value
			}
		}
		divided[node] = numberOf(numbers, [2]int32{label, int32(best)})
	}
	return divided
}
