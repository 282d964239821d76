package simulate

import (
	"fmt"
	"iter"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/engine/network"
)

// Draw makes one network from the design.
//
// It jumps from one edge to the next with geometric skips (Batagelj and
// Brandes, 2005). Where nodes have propensities, each cluster is cut into bands
// whose propensities differ by at most a factor of two; the skips then use a
// band's highest chance, and each pair reached is kept with the ratio of its own.
func (d *Design) Draw(rng *rand.Rand) (*network.Network, error) {
	if err := d.check(); err != nil {
		return nil, err
	}
	s := d.newSampler(rng)
	expected := s.expectedEdges()
	if err := CheckSize(d.Shape.Nodes, expected); err != nil {
		return nil, err
	}
	s.edges = make([]network.Edge, 0, int(expected+4*math.Sqrt(expected)))
	for t := range s.tiles() {
		s.fill(t)
	}
	net, err := network.New(d.Shape, s.edges)
	if err != nil {
		return nil, err
	}
	if d.Names != nil {
		net.Names = d.Names
	}
	if s.model.Measure == model.Shares && d.Values == nil {
		net.Categories, net.Weighted = slices.Clone(d.Categories), false
		for c := len(net.Categories); c < d.categories(); c++ {
			net.Categories = append(net.Categories, fmt.Sprint("type", c+1))
		}
	}
	return net, nil
}

// band holds nodes of one cluster with similar propensities.
type band struct {
	cluster   int32
	nodes     []int32
	top, mean float64 // of the nodes' propensities
}

// tile is the pairs from one band to another.
type tile struct {
	from, to *band
	block    *Block
	// folded marks a tile that meets each undirected pair twice, with its mirror.
	folded bool
}

type sampler struct {
	*Design
	model            model.Description
	rng              *rand.Rand
	out, in          []float64
	sources, targets []band
	edges            []network.Edge
}

func (d *Design) newSampler(rng *rand.Rand) *sampler {
	s := &sampler{Design: d, model: d.Describe(), rng: rng, out: d.Out, in: d.Out}
	if d.Shape.Directed {
		s.in = d.In
	}
	sources := d.Shape.Nodes
	if d.Shape.Bipartite() {
		sources = d.Shape.Rows
	}
	s.sources = d.bands(0, sources, s.out)
	s.targets = d.bands(d.Shape.Rows, d.Shape.Nodes, s.in)
	return s
}

// bands groups the nodes from lo up to hi by cluster and by the binary exponent
// of their propensity. Propensities below a quarter share one band.
func (d *Design) bands(lo, hi int, theta []float64) []band {
	type key struct {
		cluster  int32
		exponent int
	}
	var bands []band
	index := map[key]int{}
	for i := int32(lo); int(i) < hi; i++ {
		x := propensity(theta, i)
		k := key{d.Clusters[i], math.Ilogb(max(x, 0.125))}
		at, seen := index[k]
		if !seen {
			at, index[k] = len(bands), len(bands)
			bands = append(bands, band{cluster: k.cluster})
		}
		b := &bands[at]
		b.nodes = append(b.nodes, i)
		b.top = max(b.top, x)
		b.mean += (x - b.mean) / float64(len(b.nodes))
	}
	return bands
}

func propensity(theta []float64, i int32) float64 {
	if theta == nil {
		return 1
	}
	return theta[i]
}

func (s *sampler) tiles() iter.Seq[tile] {
	return func(yield func(tile) bool) {
		triangular := s.triangular()
		for a := range s.sources {
			for b := range s.targets {
				from, to := &s.sources[a], &s.targets[b]
				if triangular && from.cluster > to.cluster {
					continue
				}
				if !yield(tile{from, to, &s.Blocks[from.cluster][to.cluster], triangular && from.cluster == to.cluster}) {
					return
				}
			}
		}
	}
}

func (t tile) pairs() int64 { return int64(len(t.from.nodes)) * int64(len(t.to.nodes)) }

func (s *sampler) expectedEdges() float64 {
	total := 0.0
	for t := range s.tiles() {
		edges := float64(t.pairs()) * s.chance(t.block.Density*t.from.mean*t.to.mean)
		if t.folded {
			edges /= 2
		}
		total += edges
	}
	return total
}

// chance is the probability that a pair of this density is an edge.
func (s *sampler) chance(density float64) float64 {
	if s.model.Measure == model.Rate {
		return -math.Expm1(-density)
	}
	return min(density, 1)
}

func (s *sampler) fill(t tile) {
	highest := t.block.Density * t.from.top * t.to.top
	bound := s.chance(highest)
	if bound == 0 {
		return
	}
	hazard, pairs, width := -math.Log1p(-bound), t.pairs(), int64(len(t.to.nodes))
	for at := int64(0); ; at++ {
		skip := s.rng.ExpFloat64() / hazard
		if skip >= float64(pairs-at) {
			return
		}
		at += int64(skip)
		i, j := t.from.nodes[at/width], t.to.nodes[at%width]
		if t.folded && i > j || i == j && !s.Shape.SelfLoops {
			continue
		}
		density := t.block.Density * propensity(s.out, i) * propensity(s.in, j)
		if i == j && t.folded && s.model.DegreeCorrected {
			density /= 2 // both ends of an undirected loop fall on one node
		}
		if density == highest || s.rng.Float64()*bound < s.chance(density) {
			s.edges = append(s.edges, network.Edge{From: i, To: j, Weight: s.weight(t.block, density)})
		}
	}
}

// weight draws the value of a pair that is known to be an edge.
func (s *sampler) weight(b *Block, density float64) float64 {
	if s.model.Values != "" {
		return drawValue(s.model.Values, b, s.weightAt, s.rng)
	}
	if s.model.Measure == model.Shares {
		category := pick(b.Shares, s.rng)
		if s.Values != nil {
			return s.Values[category]
		}
		return float64(category + 1)
	}
	// The first event of a Poisson process, given that there is one; then the rest.
	rest := density + math.Log1p(s.rng.Float64()*math.Expm1(-density))
	if rest <= 0 {
		return 1
	}
	return 1 + distuv.Poisson{Lambda: rest, Src: s.rng}.Rand()
}

// pick draws an index with a chance in proportion to its weight.
func pick(weights []float64, rng *rand.Rand) int {
	u := rng.Float64() * floats.Sum(weights)
	for at, w := range weights {
		u -= w
		if u < 0 {
			return at
		}
	}
	return slices.Index(weights, slices.Max(weights)) // reached only by rounding
}
