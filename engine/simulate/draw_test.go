package simulate

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/engine/network"
)

func seeded(seed uint64) *rand.Rand { return rand.New(rand.NewPCG(seed, 0)) }

// shapes returns every kind of network with n nodes.
func shapes(n int) []network.Shape {
	return []network.Shape{
		{Nodes: n},
		{Nodes: n, SelfLoops: true},
		{Nodes: n, Directed: true},
		{Nodes: n, Directed: true, SelfLoops: true},
		{Nodes: n, Rows: n / 2},
	}
}

func mustDraw(t testing.TB, d *Design, rng *rand.Rand) *network.Network {
	t.Helper()
	net, err := d.Draw(rng)
	if err != nil {
		t.Fatal(err)
	}
	return net
}

// checkMean allows 4.5 standard errors, for the some thousand means that these tests take.
func checkMean(t *testing.T, what string, draws []float64, want float64) {
	t.Helper()
	mean, sd := stat.MeanStdDev(draws, nil)
	if math.Abs(mean-want) > 4.5*sd/math.Sqrt(float64(len(draws)))+1e-12 {
		t.Errorf("%s has mean %.4f, want %.4f", what, mean, want)
	}
}

// pairMoments gives the chance that a pair is an edge, and its mean weight.
func pairMoments(d *Design, i, j int32) (chance, mean float64) {
	k, l, in := d.Clusters[i], d.Clusters[j], d.In
	if !d.Shape.Directed {
		in = d.Out
	}
	switch {
	case i == j && !d.Shape.SelfLoops:
		return 0, 0
	case d.Shape.Bipartite() && (int(i) < d.Shape.Rows) == (int(j) < d.Shape.Rows):
		return 0, 0
	case d.Shape.Bipartite() && i > j, d.triangular() && k > l:
		k, l = l, k
	}
	b := d.Blocks[k][l]
	density := b.Density * d.Out[i] * in[j]
	if d.Family == model.DegreeCorrected && i == j && !d.Shape.Directed {
		density /= 2
	}
	chance = min(density, 1)
	switch d.Family {
	case model.Poisson, model.DegreeCorrected:
		return 1 - math.Exp(-density), density
	case model.Gaussian:
		return chance, chance * b.Mean
	case model.Categorical:
		return chance, chance * (b.Shares[0] + 2*b.Shares[1]) / (b.Shares[0] + b.Shares[1])
	case model.Bernoulli, model.Nested, model.Communities:
	}
	return chance, chance
}

func TestEachPairFollowsItsBlock(t *testing.T) {
	blocks := [][]Block{
		{{0.9, 3, 1, []float64{1, 3}}, {0.2, -2, 2, []float64{2, 0}}},
		{{0.5, 1, 0.5, []float64{0, 1}}, {0.35, 0.5, 1, []float64{5, 1}}},
	}
	for _, family := range []model.Family{model.Bernoulli, model.Poisson, model.DegreeCorrected, model.Categorical, model.Gaussian} {
		for _, shape := range shapes(5) {
			t.Run(fmt.Sprint(family, shape), func(t *testing.T) {
				d := &Design{
					Shape: shape, Family: family, Blocks: blocks, Clusters: []int32{1, 0, 0, 1, 0},
					Out: []float64{1, 0.6, 0.9, 1.7, 2.5}, In: []float64{0.5, 1.1, 1.9, 0.7, 0},
				}
				rng := seeded(1)
				var present, weights [25][]float64
				for range 2000 {
					net := mustDraw(t, d, rng)
					for pair := range int32(25) {
						w := net.Edges.Weight(pair/5, pair%5)
						weights[pair] = append(weights[pair], w)
						present[pair] = append(present[pair], math.Ceil(min(math.Abs(w), 1)))
					}
				}
				for pair := range int32(25) {
					chance, mean := pairMoments(d, pair/5, pair%5)
					checkMean(t, fmt.Sprint("the presence of pair ", pair/5, pair%5), present[pair], chance)
					checkMean(t, fmt.Sprint("the weight of pair ", pair/5, pair%5), weights[pair], mean)
				}
			})
		}
	}
}

func TestDensitiesOfZeroAndOneAreExact(t *testing.T) {
	for _, shape := range shapes(9) {
		for _, density := range []float64{0, 1} {
			d := &Design{Shape: shape, Clusters: make([]int32, 9), Blocks: Densities([][]float64{{density}})}
			net := mustDraw(t, d, seeded(1))
			if got, want := net.Edges.Count()+net.Edges.LoopCount(), int(density)*int(shape.Pairs()); got != want {
				t.Errorf("%+v at density %v has %d edges, want %d", shape, density, got, want)
			}
		}
	}
}

func TestLabelsKeepTheSidesApart(t *testing.T) {
	d := Design{Shape: network.Shape{Nodes: 5, Rows: 3}, Clusters: []int32{7, 0, 7, 0, 7}}
	if got, want := d.Labels(), []int32{0, 1, 0, 2, 3}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestSizedAndWeighted(t *testing.T) {
	sized := Sized([]int{30, 0, 20}, seeded(1))
	if slices.IsSorted(sized) {
		t.Error("the nodes' order gives their clusters away")
	}
	slices.Sort(sized)
	if len(sized) != 50 || sized[29] != 0 || sized[30] != 2 {
		t.Errorf("sizes 30, 0 and 20 gave %v", sized)
	}
	weighted, err := Weighted(4000, []float64{1, 0, 3}, seeded(1))
	if err != nil || slices.Contains(weighted, 1) {
		t.Fatalf("a cluster of weight 0 has members, or: %v", err)
	}
	var numbers []float64
	for _, k := range weighted {
		numbers = append(numbers, float64(k))
	}
	checkMean(t, "the cluster number", numbers, 1.5)
}

func TestPowerLawHasItsExponentAndMeanOne(t *testing.T) {
	d := Design{Clusters: make([]int32, 5000)}
	theta, err := d.PowerLaw(2.5, seeded(1))
	if err != nil {
		t.Fatal(err)
	}
	if mean := stat.Mean(theta, nil); math.Abs(mean-1) > 1e-9 {
		t.Errorf("the mean is %v", mean)
	}
	least := slices.Min(theta)
	for i := range theta {
		theta[i] = math.Log(theta[i] / least)
	}
	checkMean(t, "the log propensity", theta, 1/1.5)
}

func TestBadDesignsAreRefused(t *testing.T) {
	for want, spoil := range map[string]func(*Design){
		"not between 0 and 1":    func(d *Design) { d.Blocks[0][1].Density = 1.5 },
		"the rate NaN":           func(d *Design) { d.Family, d.Blocks[0][0].Density = model.Poisson, math.NaN() },
		"row 2":                  func(d *Design) { d.Blocks[1] = nil },
		"in cluster 3":           func(d *Design) { d.Clusters[0] = 2 },
		"propensities":           func(d *Design) { d.Out = []float64{1, -1} },
		"shares":                 func(d *Design) { d.Family = model.Categorical },
		"standard deviation":     func(d *Design) { d.Family, d.Blocks[1][1].SD = model.Gaussian, -1 },
		"no model":               func(d *Design) { d.Family = "normal" },
		"neither direction":      func(d *Design) { d.Shape.Rows, d.Shape.Directed = 1, true },
		"above the limit of 200": func(d *Design) { d.Shape.Nodes, d.Clusters = 100_000, make([]int32, 100_000) },
	} {
		d := &Design{Shape: network.Shape{Nodes: 2}, Clusters: []int32{0, 1}, Blocks: Densities([][]float64{{0.5, 0.5}, {0.5, 0.5}})}
		spoil(d)
		if _, err := d.Draw(seeded(1)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

func BenchmarkDrawTenMillionEdges(b *testing.B) {
	rng := seeded(1)
	d := &Design{Shape: network.Shape{Nodes: 10_000, Directed: true, SelfLoops: true}, Clusters: Sized(slices.Repeat([]int{200}, 50), rng)}
	d.setBlocks(50, 50, func(int, int) Block { return Block{Density: 0.2 * rng.Float64()} })
	for b.Loop() {
		mustDraw(b, d, rng)
	}
}
