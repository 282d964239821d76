package query_test

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/query"
	"github.com/blocklab-sbm/blocklab/query/internal/querytest"
)

// withMerges returns 40 clusters of 10 nodes, in which each of the given ones has
// joined the next.
func withMerges(merged ...int32) []int32 {
	labels := inGroups(400, 10, 0)
	for node, k := range labels {
		if slices.Contains(merged, k) {
			labels[node]++
		}
	}
	return labels
}

// trending adds noise to the log joints, with a rise for each sweep and a gap from
// each chain to the next.
func trending(states model.States, rise, gap float64) model.States {
	return func(yield func(*model.State, error) bool) {
		rng := rand.New(rand.NewPCG(1, 1))
		for s, err := range states {
			own := *s
			own.LogJoint = -1000 + rng.NormFloat64() + rise*float64(s.Sweep) + gap*float64(s.Chain)
			if !yield(&own, err) {
				return
			}
		}
	}
}

func TestStandings(t *testing.T) {
	type states = [][]int32
	details := states{withMerges(0), withMerges(2), withMerges(4), withMerges(6)}
	rows, columns := inGroups(400, 200, 0), inGroups(400, 200, 100)
	// Two of three equal groups are one cluster, which keeps two thirds of the mates.
	left, right := inGroups(390, 260, 0), inGroups(390, 260, 130)
	for _, c := range []struct {
		name      string
		modes     states
		rise, gap float64
		want      query.Standing
		says      string
	}{
		{"alike", states{rows, rows}, 0, 0, query.Converged, "Converged"},
		{"different details", details, 0, 0.5, query.Stable, "stopped drifting"},
		{"still improving", details, 0.05, 0, query.Unsettled, "log joint is still rising"},
		{"falling from an optimum", details, -0.05, 0, query.Unsettled, "log joint is still falling"},
		{"one far better", details, 0, 10, query.Unsettled, "how well they fit"},
		{"crossing modes", states{rows, columns, rows, columns}, 0, 0, query.Unsettled, "agree to only"},
		{"two camps", states{left, right, left, right}, 0, 0, query.Unsettled, "agree to only"},
		{"two camps of many", slices.Repeat(states{left, right}, 8), 0, 0, query.Unsettled, "agree to only"},
		{"one of many in another mode", append(slices.Repeat(states{left}, 15), right), 0, 0, query.Unsettled, "agree to only"},
		{"many, far apart in fit", slices.Repeat(details, 4), 0, 1, query.Unsettled, "how well they fit"},
		{"sure of what another parts", states{withMerges(0, 2, 4, 6, 8, 10, 12, 14, 16), withMerges(20, 22, 24, 26, 28, 30, 32, 34, 36)}, 0, 0, query.Unsettled, "a chain parts"},
		{"alone", states{rows}, 0.01, 0, query.Unsettled, "one chain"},
	} {
		var chains []querytest.Chain
		for _, labels := range c.modes {
			chains = append(chains, staying(labels, 300))
		}
		d := answer(query.Posterior{States: trending(querytest.States(equalFit, chains...), c.rise, c.gap)}.Diagnostics())(t)
		if d.Standing != c.want || d.Converged != (c.want == query.Converged) || !strings.Contains(d.Gist(), c.says) {
			t.Errorf("%s: %s: %s", c.name, d.Standing, d.Gist())
		}
	}
}

// The range of 16 normal draws is 1.7 times that of 4.
func TestManyChainsMaySpreadFurtherThanFour(t *testing.T) {
	const spread, shift = 8, 900 // so near 0, no share of the log joint covers the spread
	for chains, want := range map[int]query.Standing{4: query.Unsettled, 16: query.Stable} {
		same := slices.Repeat([]querytest.Chain{staying(withMerges(), 300)}, chains)
		states := func(yield func(*model.State, error) bool) {
			for s, err := range trending(querytest.States(equalFit, same...), 0, spread/float64(chains-1)) {
				if s.LogJoint += shift; !yield(s, err) {
					return
				}
			}
		}
		if d := answer(query.Posterior{States: states}.Diagnostics())(t); d.Standing != want {
			t.Errorf("%d chains: %s", chains, d.Gist())
		}
	}
}

func TestTheClustersThatEveryChainFindsAreMarked(t *testing.T) {
	m, truth := cliques(t, 40, 10)
	p := stored(m, jitter(truth, 30, 5, 1), jitter(truth, 30, 5, 2), jitter(withMerges(0), 30, 5, 3))
	part := answer(p.Partition(query.VI))(t)
	for node, k := range part.Labels {
		if part.EveryChain[k] != (node >= 20) {
			t.Fatalf("the cluster of node %d is marked %v", node, part.EveryChain[k])
		}
	}
	if clusters, nodes := part.Found(); clusters != 38 || nodes != 380 {
		t.Errorf("%d clusters with %d nodes are found", clusters, nodes)
	}
}

func TestAWidePartitionAgreesWithItsMemberships(t *testing.T) {
	m, _ := cliques(t, 10, 30)
	var chains []querytest.Chain
	for chain := range 4 {
		chains = append(chains, jitter(inGroups(300, 30+10*(chain%3), 7*chain), 40, 100, uint64(chain)))
	}
	p := stored(m, chains...)
	got := answer(p.Membership())(t)
	for node, certainty := range got.Certainty {
		row, sum := got.Row(node), 0.0
		for _, c := range got.Chances(node) {
			closeTo(t, "a chance", c.Probability, row[c.Cluster], 0)
			sum += c.Probability
		}
		closeTo(t, "a node's chances", sum, 1, 1e-12)
		if certainty != slices.Max(row) {
			t.Errorf("node %d is listed with %v of %v", node, certainty, row)
		}
	}
	if part := answer(p.Partition(query.VI))(t); !part.Reconciled || !slices.Equal(part.Labels, got.Partition.Labels) || got.Strays() > 0 {
		t.Errorf("the partition is %v, and the memberships' %v", part.Labels, got.Partition.Labels)
	}
}
