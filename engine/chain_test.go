package engine

import (
	"bytes"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/blocklab-sbm/blocklab/engine/internal/enginetest"
	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/engine/network"
)

// Two triangles with no edge between them.
func Example() {
	var edges []network.Edge
	for _, pair := range [][2]int32{{0, 1}, {1, 2}, {0, 2}, {3, 4}, {4, 5}, {3, 5}} {
		edges = append(edges, network.Edge{From: pair[0], To: pair[1], Weight: 1})
	}
	net, _ := network.New(network.Shape{Nodes: 6}, edges)
	m, _ := model.New(net, model.Spec{})
	chain, _ := New(m, Options{Seed: 1}, 1)
	for !chain.Settled() {
		chain.WarmUp(1)
	}
	together := 0.0
	for range 20_000 {
		chain.Sweep(1)
		if labels := chain.State().Labels; labels[0] == labels[1] {
			together++
		}
	}
	fmt.Printf("nodes 0 and 1 share a cluster with probability %.1f\n", together/20_000)
	// Output: nodes 0 and 1 share a cluster with probability 0.9
}

const extraRounds = 2

// advance takes a chain one call further: through its warm-up, a little beyond
// where it settles, and on into sampling.
func advance(c *Chain, threads int, extra *int) {
	switch {
	case *extra == 0:
		c.Sweep(threads)
		return
	case c.Settled() || *extra < extraRounds:
		*extra--
	}
	c.WarmUp(threads)
}

// checkResume holds an unbroken chain on one thread equal to one that is restored
// from its snapshot after every call, on several.
func checkResume(t *testing.T, m *model.Model, o Options, sweeps int64) *Chain {
	t.Helper()
	whole, broken := enginetest.Must(New(m, o, 2)), enginetest.Must(New(m, o, 2))
	for extra := [2]int{extraRounds, extraRounds}; whole.Sweeps() < sweeps; {
		advance(whole, 1, &extra[0])
		broken = enginetest.Must(Restore(m, o, 2, broken.Snapshot()))
		advance(broken, 3, &extra[1])
		if !bytes.Equal(whole.Snapshot(), broken.Snapshot()) {
			t.Fatalf("the chains differ after %d warm-up sweeps and %d sweeps", whole.WarmupSweeps(), whole.Sweeps())
		}
		if state := whole.State(); state != nil && (m.CheckHierarchy(state.Hierarchy()) != nil || state.LogJoint != m.TallyOf(state.Hierarchy(), 0).LogJoint()) {
			t.Fatalf("sweep %d reports log joint %v for labels %v", state.Sweep, state.LogJoint, state.Labels)
		}
	}
	return whole
}

func TestSnapshotsAndThreadsChangeNothing(t *testing.T) {
	for n, test := range slices.Concat(enginetest.Cases(24), enginetest.CommunitiesCases(24), enginetest.DynamicCases(24)) {
		t.Run(test.Name, func(t *testing.T) {
			t.Parallel()
			m := test.Model(t)
			start := checkResume(t, m, Options{Seed: uint64(n)}, 20).State().Labels
			if n%4 == 0 && m.Description().Engine == model.FlatEngine {
				checkResume(t, m, Options{Seed: uint64(n), Sampler: Classic}, 20)
			}
			if m.Visits() != nil { // its start goes by nodes
				start = start[:test.Net.Nodes]
			}
			if n%4 == 0 || m.Visits() != nil {
				checkResume(t, m, Options{Seed: uint64(n), Init: start}, 20)
			}
		})
	}
}

// planted draws a sparse network whose node i is in cluster i modulo clusters. A
// share of the edges, mix, joins nodes at random.
func planted(nodes, clusters, degree int, mix float64) *network.Network {
	rng, seen := rand.New(rand.NewPCG(1, 2)), map[[2]int]bool{}
	var edges []network.Edge
	for len(edges) < nodes*degree/2 {
		i, j := rng.IntN(nodes), rng.IntN(nodes)
		if rng.Float64() > mix {
			j += i%clusters - j%clusters
		}
		if pair := [2]int{min(i, j), max(i, j)}; i != j && !seen[pair] {
			seen[pair] = true
			edges = append(edges, network.Edge{From: int32(i), To: int32(j), Weight: 1})
		}
	}
	return enginetest.Must(network.New(network.Shape{Nodes: nodes}, edges))
}

// purity returns the share of nodes that are with the most of their planted cluster.
func purity(labels []int32, clusters int) (share float64) {
	for k := range clusters {
		counts := make([]int, slices.Max(labels)+1)
		for i := k; i < len(labels); i += clusters {
			counts[labels[i]]++
		}
		share += float64(slices.Max(counts)) / float64(len(labels))
	}
	return share
}

func TestWarmupFindsPlantedClusters(t *testing.T) {
	dense := enginetest.Kinds(240)
	for _, c := range []struct {
		name     string
		net      *network.Network
		family   model.Family
		clusters int
		purity   float64
	}{
		{"large and sparse", planted(30_000, 30, 20, 0.2), model.Bernoulli, 30, 0.999},
		{"too mixed for label propagation", planted(4000, 10, 20, 0.66), model.DegreeCorrected, 10, 0.8},
		{"near the limit of detection", planted(2000, 2, 10, 0.57), model.Bernoulli, 2, 0.7},
		{"no structure", planted(2000, 1, 10, 1), model.Bernoulli, 1, 0.99},
		{"dense", dense[3].Draw(model.Gaussian, 12, 0.7, 0.2, 1), model.Gaussian, 12, 0.98},
		{"disassortative", dense[0].Draw(model.Categorical, 6, 0.05, 0.5, 1), model.Categorical, 6, 0.98},
	} {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			m := enginetest.Must(model.New(c.net, model.Spec{Family: c.family}))
			state := checkResume(t, m, Options{Seed: 1}, 2).State()
			if got := purity(state.Labels, c.clusters); state.NonEmpty != c.clusters || got < c.purity {
				t.Errorf("found %d clusters with purity %.3f, want %d with %.3f", state.NonEmpty, got, c.clusters, c.purity)
			}
		})
	}
}

// Three cliques, with K fixed at 2, can be divided in three ways. They are equally
// good by symmetry, and no small move leads from one to another.
func TestJumpsWeighSeparateModesRightly(t *testing.T) {
	net := enginetest.Kinds(48)[0].Draw(model.Bernoulli, 3, 1, 0, 1)
	c := warm(enginetest.Must(model.New(net, model.Spec{K: 2})), Options{Seed: 3})
	const sweeps = 4000
	share, switches, was := 0.0, 0.0, false
	for range sweeps {
		c.Sweep(1)
		now := c.State().Labels[0] == c.State().Labels[1]
		share, switches, was = share+enginetest.Is(now)/sweeps, switches+enginetest.Is(now != was), now
	}
	if switches < 200 || math.Abs(share-1./3) > 2.5/math.Sqrt(switches) {
		t.Errorf("one mode has a share of %.3f after %.0f switches, want a third", share, switches)
	}
}

func checkFinite(t *testing.T, name string, m *model.Model) {
	t.Helper()
	for _, sampler := range []Sampler{Fast, Classic} {
		c := enginetest.Must(New(m, Options{Sampler: sampler}, 1))
		for range 8 {
			c.WarmUp(1)
		}
		c.Sweep(1)
		if joint := c.State().LogJoint; math.IsNaN(joint) || math.IsInf(joint, 0) {
			t.Errorf("%s, %s, %+v: log joint %v", name, sampler, m.Spec(), joint)
		}
	}
}

// mustRefuse is the only reason for which a family may refuse a network that was
// drawn for it.
func mustRefuse(family model.Family, net *network.Network) bool {
	return family == model.DegreeCorrected && net.ObservedPairs() < net.Pairs()
}

func TestEmptyAndCompleteNetworks(t *testing.T) {
	for _, nodes := range []int{1, 2, 3, 30} {
		for _, kind := range enginetest.Kinds(nodes) {
			for _, density := range []float64{0, 1} {
				for n, family := range model.Families() {
					name, net := fmt.Sprint(nodes, " nodes, ", kind.Name), kind.Draw(family, 1, density, density, 1)
					m, err := model.New(net, model.Spec{Family: family, MaxK: n % 3})
					if refused := err != nil; refused != mustRefuse(family, net) {
						t.Errorf("%s, %s, density %v: the error is %v", name, family, density, err)
					} else if !refused {
						checkFinite(t, name, m)
					}
				}
			}
		}
	}
}

func TestExtremePriors(t *testing.T) {
	for _, v := range []float64{1e-6, 1e6} {
		for _, test := range enginetest.Cases(12) {
			test.Spec = model.Spec{
				Family: test.Spec.Family, Alpha: v, Beta1: v, Beta2: 1e-6, Shape: v, Scale: 1 / (v * v), Concentration: v,
				Mean: new(1 / v), Kappa: v, VarianceShape: v, VarianceScale: v * v,
			}
			checkFinite(t, test.Name, test.Model(t))
		}
	}
}

func TestOptionsThatCannotWorkAreRefused(t *testing.T) {
	m := enginetest.Cases(5)[0].Model(t)
	for want, o := range map[string]Options{
		"fast or classic":         {Sampler: "quick"},
		"Options.Sampler classic": {Moves: []string{"gs"}},
		`"xx"`:                    {Sampler: Classic, Moves: []string{"xx"}},
		"add mk or ae":            {Sampler: Classic, Moves: []string{"GS", "m3"}},
		"add gs or m3":            {Sampler: Classic, Moves: []string{"mk"}},
		"Options.Init":            {Init: []int32{0}},
	} {
		if err := o.Validate(m); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want a mention of %s", err, want)
		}
	}
}

func FuzzRestore(f *testing.F) {
	m := enginetest.Cases(12)[4].Model(f)
	samplers := map[bool]Options{false: {}, true: {Sampler: Classic}}
	for classic, o := range samplers {
		c := enginetest.Must(New(m, o, 1))
		for range 12 {
			c.WarmUp(1)
		}
		f.Add(classic, c.Snapshot())
		c.Sweep(1)
		f.Add(classic, c.Snapshot())
		f.Add(classic, c.Snapshot()[:50])
	}
	f.Fuzz(func(t *testing.T, classic bool, snapshot []byte) {
		c, err := Restore(m, samplers[classic], 1, snapshot)
		if err != nil {
			return
		}
		if _, err := Restore(m, samplers[classic], 1, c.Snapshot()); err != nil {
			t.Errorf("a restored chain's own snapshot is refused: %v", err)
		}
	})
}

// A ring in which each node meets its six nearest has cliques that come and go.
func TestLocalSplitsAreKeptOnlyWhereTheySucceed(t *testing.T) {
	const nodes = 30
	var ring, cliques []network.Edge
	for i := range int32(nodes) {
		for j := range i {
			if min(i-j, nodes+j-i) <= 3 {
				ring = append(ring, network.Edge{From: j, To: i, Weight: 1})
			}
			if i%2 == j%2 {
				cliques = append(cliques, network.Edge{From: j, To: i, Weight: 1})
			}
		}
	}
	for _, test := range []struct {
		edges []network.Edge
		kept  bool
	}{{ring, true}, {cliques, false}} {
		net := enginetest.Must(network.New(network.Shape{Nodes: nodes}, test.edges))
		f := checkResume(t, enginetest.Must(model.New(net, model.Spec{})), Options{Seed: 1}, 20).sampler.(*fast)
		if len(f.centres) != nodes || f.localSplits > 0 != test.kept {
			t.Errorf("%d centres and %d local splits a sweep, where they should be kept: %v", len(f.centres), f.localSplits, test.kept)
		}
	}
}
