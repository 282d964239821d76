package engine

import (
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/blocklab-sbm/blocklab/engine/internal/enginetest"
	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/engine/network"
)

// bestUnder returns the partition that a brief search finds under a flat model.
func bestUnder(m *model.Model) []int32 {
	t := newContender(m)
	t.begin(1)
	for t.flatRound(1); t.ascending(); {
		t.flatRound(1)
	}
	return t.labels
}

func TestWeightsThatSayNothingMakeNoClusters(t *testing.T) {
	for name, c := range map[string]struct {
		want   model.Values
		weight func(*rand.Rand) float64
	}{
		"capped":        {model.RankValues, func(r *rand.Rand) float64 { return min(3*r.Float64(), 1) }},
		"capped counts": {model.RankValues, func(r *rand.Rand) float64 { return float64(min(1+r.IntN(300), 100)) }},
		"Zipf":          {model.RankValues, func(r *rand.Rand) float64 { return math.Floor(1 / r.Float64()) }},
		"Pareto":        {model.RankValues, func(r *rand.Rand) float64 { return 1 / r.Float64() }},
		"lognormal":     {model.LognormalValues, func(r *rand.Rand) float64 { return math.Ceil(math.Exp(7 + 1.2*r.NormFloat64())) }},
	} {
		net := weightedGroups(0.7, 0.05, func(r *rand.Rand, _ bool) float64 { return c.weight(r) })
		m := enginetest.Must(Choose(t.Context(), net, model.Spec{}, Options{}, 1)).Model
		if clusters := countClusters(bestUnder(m)); m.Spec().Values != c.want || clusters != 3 {
			t.Errorf("%s: %d clusters under %s", name, clusters, m.Description().Name)
		}
	}
}

func TestThinLayersAreBlamedAndThickOnesAreNot(t *testing.T) {
	ones := func(*rand.Rand, bool) float64 { return 1 }
	groups, random := weightedGroups(0.7, 0.05, ones), weightedGroups(0.3, 0.3, ones)
	for _, c := range []struct {
		net       *network.Network
		thickness int
		want      string
	}{{groups, 4, "their sum shows 3"}, {groups, 80, ""}, {random, 1, "hide clusters or invent them"}, {random, 80, ""}} {
		edges := slices.Collect(c.net.Edges.All())
		rand.New(rand.NewPCG(1, 1)).Shuffle(len(edges), func(i, j int) { edges[i], edges[j] = edges[j], edges[i] })
		var layers []network.Layer
		for some := range slices.Chunk(edges, c.thickness) {
			layers = append(layers, network.Layer{Name: strconv.Itoa(len(layers)), Edges: some})
		}
		m := enginetest.Must(model.New(enginetest.Must(c.net.WithLayers(layers, false)), model.Spec{Family: model.Bernoulli}))
		if got := Caution(m, bestUnder(m)); !strings.Contains(got, c.want) || strings.Contains(got, "too thin") != (c.want != "") {
			t.Errorf("layers of %d edges: %q, want %q", c.thickness, got, c.want)
		}
	}
}

func TestClustersOfSelfLoopsDrawACaution(t *testing.T) {
	for _, c := range []struct {
		inside, outside float64
		want            string
	}{{0, 0, "no edges between"}, {0.05, 0.05, "--no-self-loops"}, {0.7, 0.05, ""}} {
		edges := slices.Collect(weightedGroups(c.inside, c.outside, func(*rand.Rand, bool) float64 { return 1 }).Edges.All())
		labels := make([]int32, 45)
		for i := range int32(45) {
			edges, labels[i] = append(edges, network.Edge{From: i, To: i, Weight: 1}), i%3
		}
		m := enginetest.Must(model.New(enginetest.Must(network.New(network.Shape{Nodes: 45, SelfLoops: true}, edges)), model.Spec{}))
		if got := Caution(m, labels); !strings.Contains(got, c.want) || (got == "") != (c.want == "") {
			t.Errorf("densities %v and %v: %q, want %q", c.inside, c.outside, got, c.want)
		}
	}
}
