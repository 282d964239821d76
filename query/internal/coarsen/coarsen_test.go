package coarsen

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/blocklab-sbm/blocklab/engine/network"
	"github.com/blocklab-sbm/blocklab/query/internal/labeling"
)

const clusterSize = 12

// design is a network of equal clusters. tie gives the chance of an edge between two
// clusters in a layer, and its weight.
type design struct {
	clusters, rowClusters, layers int
	directed                      bool
	tie                           func(layer, from, to int) (chance, weight float64)
}

func (d design) begin(t *testing.T) *Search {
	t.Helper()
	shape := network.Shape{Nodes: d.clusters * clusterSize, Rows: d.rowClusters * clusterSize, Directed: d.directed}
	random, labels, layers := rand.New(rand.NewPCG(1, 1)), make([]int32, shape.Nodes), make([]network.Layer, max(d.layers, 1))
	for at := range layers {
		layers[at].Name = string(rune('a' + at))
		for i := range shape.Nodes {
			labels[i] = int32(i / clusterSize)
			for j := range shape.Nodes {
				if i == j || j < i && !d.directed || shape.Bipartite() && (i >= shape.Rows || j < shape.Rows) {
					continue
				}
				if chance, weight := d.tie(at, i/clusterSize, j/clusterSize); random.Float64() < chance {
					layers[at].Edges = append(layers[at].Edges, network.Edge{From: int32(i), To: int32(j), Weight: weight * (1 + random.Float64())})
				}
			}
		}
	}
	net, err := network.New(shape, slices.Clone(layers[0].Edges))
	if err == nil && d.layers > 0 {
		net, err = net.WithLayers(layers, false)
	}
	if err != nil {
		t.Fatal(err)
	}
	return NewTies(net, shape.Rows, true).Begin(labels)
}

func either(condition bool, yes, no float64) float64 {
	if condition {
		return yes
	}
	return no
}

// In each design, the clusters of equal remainder by so many groups belong together.
var designs = []struct {
	name   string
	groups int
	design
}{
	{"communities", 5, design{clusters: 60, tie: func(_, k, l int) (float64, float64) { return either(k%5 == l%5, 0.2, 0.02), 1 }}},
	{"roles without ties inside", 4, design{clusters: 40, tie: func(_, k, l int) (float64, float64) { return either(k%4 == l%4^1, 0.3, 0.01), 1 }}},
	{"a core that differs only in degree", 2, design{clusters: 8, tie: func(_, k, l int) (float64, float64) {
		return either(k%2 == 0, 0.95, 0.2) * either(l%2 == 0, 0.95, 0.2), 1
	}}},
	{"a directed cycle", 3, design{clusters: 24, directed: true, tie: func(_, k, l int) (float64, float64) { return either((k+1)%3 == l%3, 0.3, 0.02), 1 }}},
	{"weights alone", 3, design{clusters: 18, tie: func(_, k, l int) (float64, float64) { return 1, either(k%3 == l%3, -1.5, -1) }}},
	{"layers that cancel in the sum", 2, design{clusters: 10, layers: 2, tie: func(layer, k, l int) (float64, float64) {
		return either((k+l+layer)%2 == 0, 0.3, 0.05), 1
	}}},
	{"two sides", 3, design{clusters: 30, rowClusters: 12, tie: func(_, k, l int) (float64, float64) { return either(k%3 == l%3, 0.3, 0.03), 1 }}},
}

func TestPlantedGroupsAreFound(t *testing.T) {
	for _, c := range designs {
		want := make([]int32, c.clusters)
		for k := range want {
			want[k] = int32(k%c.groups) + int32(either(k < c.rowClusters, float64(c.groups), 0))
		}
		want, _ = labeling.Canonical(want)
		if got, _ := labeling.Canonical(c.begin(t).Reduce(c.groups)); !slices.Equal(got, want) {
			t.Errorf("%s: got %v", c.name, got)
		}
	}
}

func (s *Search) scoreOf(groupOf []int32) float64 {
	var g blockGraph
	groupOf, _ = labeling.Canonical(groupOf)
	g.contract(&s.clusters, groupOf, s.kindBits, &s.row)
	return g.score()
}

func TestAMergeGainsWhatTheScoreSays(t *testing.T) {
	for _, c := range designs {
		s := c.begin(t)
		s.picks.add(2)
		_, gain := s.bestPartner(0)
		merged := slices.Clone(s.groupOf)
		merged[2] = 0
		if want := s.scoreOf(merged) - s.scoreOf(s.groupOf); math.Abs(gain-want) > 1e-6 {
			t.Errorf("%s: the gain is %v, and the score changes by %v", c.name, gain, want)
		}
	}
}

// From groups that are all wrong, refining ends where no single move raises the score.
func TestRefiningReachesALocalOptimum(t *testing.T) {
	for _, c := range designs {
		s := c.begin(t)
		for k := range s.groupOf {
			s.groupOf[k] = int32(k / 6 % 2)
			if c.rowClusters > 0 && k >= c.rowClusters {
				s.groupOf[k] += 2
			}
		}
		s.groups.contract(&s.clusters, s.groupOf, s.kindBits, &s.row)
		s.partner = s.partner[:len(s.groups.totals)]
		for before := math.Inf(-1); s.groups.score() > before; {
			before, s.waiting = s.groups.score(), slices.Repeat([]bool{true}, c.clusters)
			s.refine()
		}
		for k, group := range s.groupOf {
			moved := slices.Clone(s.groupOf)
			if moved[k] = group ^ 1; s.scoreOf(moved) > s.groups.score()+1e-6 {
				t.Errorf("%s: cluster %d would gain %v", c.name, k, s.scoreOf(moved)-s.groups.score())
			}
		}
	}
}

func TestGroupsDoNotDependOnTheSizesAskedBefore(t *testing.T) {
	stepwise := designs[0].begin(t)
	stepwise.Clone().Reduce(57)
	for _, size := range slices.Backward(Sizes(60)) {
		got := stepwise.Reduce(size)
		if want := designs[0].begin(t).Reduce(size); !slices.Equal(got, want) || int(slices.Max(got)) != size-1 {
			t.Fatalf("at %d: %v, and at once %v", size, got, want)
		}
	}
}

func TestPiledWeightsLeaveTheOthersTheirClasses(t *testing.T) {
	if got := quantiles([]float64{1, 2, 3, 9, 9, 9, 9, 9, 9, 9, 9, 9, 9, 9, 9, 9}); !slices.Equal(got, []float64{3, 9}) {
		t.Errorf("got %v", got)
	}
	if got := quantiles([]float64{1, 1, 1, 1, 1, 1, 1, 1, 1, 2, 3, 4}); !slices.Equal(got, []float64{1, 2, 3, 4}) {
		t.Errorf("got %v", got)
	}
}
