package communities_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/blocklab-sbm/blocklab/engine"
	"github.com/blocklab-sbm/blocklab/engine/internal/enginetest"
	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/engine/network"
	"github.com/blocklab-sbm/blocklab/engine/simulate"
	"github.com/blocklab-sbm/blocklab/query"
)

// known is a network and its true communities.
type known struct {
	net   *network.Network
	truth []int32
}

func planted(nodes, communities int, degree, mixing float64) known {
	c := simulate.Communities{Shape: network.Shape{Nodes: nodes}, Degrees: slices.Repeat([]float64{degree}, nodes), Mixing: mixing}
	for node := range nodes {
		c.Clusters = append(c.Clusters, int32(node%communities))
	}
	return known{enginetest.Must(c.Draw(rand.New(rand.NewPCG(1, 2)))), c.Clusters}
}

// byPairs gives each pair a weight, of which 0 is no edge.
func byPairs(nodes int, community func(node int32) int32, weight func(i, j int32, rng *rand.Rand) float64) (k known) {
	var edges []network.Edge
	shape, rng := network.Shape{Nodes: nodes}, rand.New(rand.NewPCG(3, 4))
	for _, e := range enginetest.Pairs(shape) {
		if e.Weight = weight(e.From, e.To, rng); e.Weight > 0 {
			edges = append(edges, e)
		}
	}
	for node := range int32(nodes) {
		k.truth = append(k.truth, community(node))
	}
	k.net = enginetest.Must(network.New(shape, edges))
	return k
}

// ringOfCliques has 30 cliques of five. Modularity would join them in pairs.
func ringOfCliques() known {
	return byPairs(150, func(node int32) int32 { return node / 5 }, func(i, j int32, _ *rand.Rand) float64 {
		return enginetest.Is(i/5 == j/5 || j == i+1 || j-i == 149)
	})
}

func warmChain(tb testing.TB, net *network.Network, spec model.Spec) *engine.Chain {
	tb.Helper()
	spec.Family = model.Communities
	c := enginetest.Must(engine.New(enginetest.Must(model.New(net, spec)), engine.Options{Seed: 1}, 1))
	for !c.Settled() {
		c.WarmUp(2)
	}
	c.EndWarmup(2)
	return c
}

func TestChainsFindTheCommunitiesThatThereAre(t *testing.T) {
	none := func(int32) int32 { return 0 }
	for _, c := range []struct {
		name string
		known
		leastARI float64
	}{
		{"a ring of cliques", ringOfCliques(), 0.97},
		{"many small ones", planted(3000, 100, 12, 0.3), 0.95},
		{"large ones, where greedy moves stop at pairs", planted(4000, 10, 10, 0.5), 0.6},
		{"so faint that no one partition beats having none", planted(4000, 2, 6, 0.38), 0.4},
		{"a large tree-like network", planted(50_000, 8, 12, 0.2), 0.99},
		{"a complete weighted network", byPairs(60, func(node int32) int32 { return node % 3 }, func(i, j int32, rng *rand.Rand) float64 {
			return math.Exp(0.5*rng.NormFloat64() + 0.7*enginetest.Is(i%3 == j%3))
		}), 0.99},
		{"sparse noise", planted(1000, 1, 8, 1), 0},
		{"dense noise", planted(200, 1, 60, 1), 0},
		{"noise with heavy weights", byPairs(300, none, func(_, _ int32, rng *rand.Rand) float64 {
			return enginetest.Is(rng.Float64() < 0.1) * math.Exp(2*rng.NormFloat64())
		}), 0},
	} {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			const sweeps = 20
			chain, want, right, ari := warmChain(t, c.net, model.Spec{}), int(slices.Max(c.truth))+1, 0.0, 0.0
			for range sweeps {
				chain.Sweep(2)
				right += enginetest.Is(chain.State().NonEmpty == want) / sweeps
				ari += query.Agree(chain.State().Labels, c.truth).ARI / sweeps
			}
			if right < 0.5 || want > 1 && ari < c.leastARI {
				t.Errorf("%.2f of the states have the %d communities, the last %d; their mean ARI is %.2f", right, want, chain.State().NonEmpty, ari)
			}
		})
	}
}

func TestTheSearchKeepsToTheNumberOfCommunitiesAllowed(t *testing.T) {
	ring := ringOfCliques()
	for _, spec := range []model.Spec{{K: 1}, {K: 6}, {MaxK: 10}, {K: 30}, {K: 45}, {K: 150}} {
		state, want := warmChain(t, ring.net, spec).State(), max(spec.K, spec.MaxK)
		if state.NonEmpty != want {
			t.Errorf("with K %d and MaxK %d the chain starts from %d communities", spec.K, spec.MaxK, state.NonEmpty)
		}
		// Equal arcs of the ring are about the best that so few communities can do.
		if arcs := slices.Clone(ring.truth); want <= 30 {
			for node := range arcs {
				arcs[node] /= int32(30 / want)
			}
			spec.Family = model.Communities
			if best := enginetest.Must(model.New(ring.net, spec)).LogJoint(arcs); state.LogJoint < best-0.05*math.Abs(best) {
				t.Errorf("%d communities have the log joint %.1f, and equal arcs %.1f", want, state.LogJoint, best)
			}
		}
	}
}

func BenchmarkWarmUp(b *testing.B) {
	net := planted(20_000, 400, 8, 0.25).net
	for b.Loop() {
		warmChain(b, net, model.Spec{})
	}
}

func BenchmarkSweep(b *testing.B) {
	c := warmChain(b, planted(20_000, 400, 8, 0.25).net, model.Spec{})
	for b.Loop() {
		c.Sweep(1)
	}
}
