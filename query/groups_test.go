package query_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/engine/network"
	"github.com/blocklab-sbm/blocklab/query"
	"github.com/blocklab-sbm/blocklab/query/internal/querytest"
)

// fourCommunities has 240 nodes in four communities, and chains that each divide those
// into clusters in a way of their own.
func fourCommunities(t *testing.T, spec model.Spec) (m *model.Model, truth []int32, chains []querytest.Chain) {
	const nodes, size = 240, 60
	random := rand.New(rand.NewPCG(1, 1))
	var edges []network.Edge
	for i := range int32(nodes) {
		truth = append(truth, i/size)
		for j := range i {
			if chance := random.Float64(); chance < 0.02 || chance < 0.3 && i/size == j/size {
				edges = append(edges, network.Edge{From: j, To: i, Weight: 1})
			}
		}
	}
	for chain := range uint64(4) {
		fine := make([]int32, nodes)
		for i := range fine {
			fine[i] = 6*truth[i] + random.Int32N(6)
		}
		chains = append(chains, jitter(fine, 30, 4, chain))
	}
	return modelOf(t, network.Shape{Nodes: nodes}, edges, spec), truth, chains
}

// even gives states with noise for log joints, so that only their partitions are judged.
func even(m *model.Model, chains ...querytest.Chain) query.Posterior {
	return query.Posterior{Model: m, States: trending(querytest.States(equalFit, chains...), 0, 0)}
}

func TestGroupsRepeatWhereClustersDoNot(t *testing.T) {
	for _, family := range []model.Family{model.Bernoulli, model.Nested, model.Communities} {
		m, truth, chains := fourCommunities(t, model.Spec{Family: family})
		p := even(m, chains...)
		counts := answer(p.GroupCounts())(t)
		if finest := counts.Counts[len(counts.Counts)-1]; counts.Chosen.K != 4 || counts.Chosen.Agreement != 1 || finest.K != 24 || finest.Agreement > 0.5 {
			t.Errorf("%s: chose %+v, and the finest are %+v", family, counts.Chosen, finest)
		}
		if part := answer(p.Groups(query.AutoGroups))(t); query.Agree(part.Labels, truth).ARI != 1 || part.Warnings != nil {
			t.Errorf("%s: got %v, with %q", family, part.Labels, part.Warnings)
		}
		s := answer(p.Summary())(t)
		if d := s.Diagnostics; d.Standing != query.Stable || d.Groups.K != 4 || len(s.Blocks.Sizes) != 24 {
			t.Errorf("%s: %s", family, d.Gist())
		}
		if shown := s.Grouped != nil && len(s.Grouped.Sizes) == 4; shown == (family == model.Communities) {
			t.Errorf("%s: the summary opens with the groups: %v", family, shown)
		}
		if warnings := answer(p.Groups(12))(t).Warnings; len(warnings) != 1 || !strings.Contains(warnings[0], "less sure than shown") {
			t.Errorf("%s: 12 groups come with %q", family, warnings)
		}
	}
}

func TestGroupsAreAViewOfEachState(t *testing.T) {
	m, _, chains := fourCommunities(t, model.Spec{})
	grouped := answer(even(m, chains...).InGroups(7))(t)
	together, states := make([]float64, 240), slices.Concat(chains...)
	for draw, err := range grouped.Draws(1) {
		groups, clusters := answer(draw.Clusters(), err)(t), states[draw.Number-1]
		groupOf := map[int32]int32{}
		for node, cluster := range clusters {
			if group, seen := groupOf[cluster]; seen && group != groups[node] || draw.K != 7 || slices.Max(groups) != 6 {
				t.Fatalf("draw %d has the groups %v of the clusters %v", draw.Number, groups, clusters)
			}
			if groupOf[cluster] = groups[node]; groups[node] == groups[0] {
				together[node] += 1 / float64(len(states))
			}
		}
	}
	for node, probability := range answer(grouped.Coclustering(nil))(t).Matrix[0] {
		closeTo(t, "a pair's probability", probability, together[node], 1e-12)
	}
	membership := answer(grouped.Membership())(t)
	if len(membership.MeanSizes) > 7 || membership.Strays() > 0 || answer(grouped.K())(t).K.At(7) != 1 {
		t.Errorf("the memberships have %d groups, and %d strays", len(membership.MeanSizes), membership.Strays())
	}
	relabelled := answer(even(m, querytest.Relabel(1, chains...)...).Groups(7))(t)
	if !slices.Equal(relabelled.Labels, membership.Partition.Labels) {
		t.Error("the groups depend on the stored labels")
	}
	for _, loss := range []query.Loss{query.VI, query.Binder, query.MAP} {
		part := answer(grouped.Partition(loss))(t)
		if len(part.Sizes) > 7 || math.Abs(part.LogJoint-m.LogJoint(part.Labels)) > 1e-9 {
			t.Errorf("%s gives %d groups, with the log joint %v", loss, len(part.Sizes), part.LogJoint)
		}
	}
}

func TestEnoughGroupsAreTheClusters(t *testing.T) {
	m, _, chains := fourCommunities(t, model.Spec{})
	p := even(m, chains...)
	if got, want := answer(p.Groups(24))(t), answer(p.Partition(query.VI))(t); !slices.Equal(got.Labels, want.Labels) {
		t.Errorf("got %v, want %v", got.Labels, want.Labels)
	}
	if counts := answer(even(m, chains[0]).GroupCounts())(t); !math.IsNaN(counts.Chosen.Agreement) || counts.Chosen.Repeats {
		t.Errorf("one chain gives %+v", counts.Chosen)
	}
}

func TestARunIsStableOnlyIfItsGroupsRepeat(t *testing.T) {
	m, _, chains := fourCommunities(t, model.Spec{})
	random := rand.New(rand.NewPCG(2, 2))
	shuffled := func() querytest.Chain {
		labels := slices.Clone(chains[0][0])
		random.Shuffle(len(labels), func(i, j int) { labels[i], labels[j] = labels[j], labels[i] })
		return staying(labels, 30)
	}
	late := shuffled()
	for name, others := range map[string][]querytest.Chain{
		"between chains":       {shuffled(), shuffled(), shuffled(), shuffled()},
		"in one chain of four": {chains[0], chains[1], chains[2], shuffled()},
		"over time":            {slices.Concat(chains[0], late), slices.Concat(chains[1], late)},
	} {
		if d := answer(even(m, others...).Diagnostics())(t); d.Standing != query.Unsettled || d.Drifting {
			t.Errorf("groups that differ %s: %s", name, d.Gist())
		}
	}
}

func TestACountThatDriftsIsNoticedEitherWay(t *testing.T) {
	const sweeps = 200
	for name, c := range map[string]struct {
		slopes []float64
		sign   float64
	}{
		"rising":       {[]float64{0.05, 0.04, 0.06, 0.05}, 1},
		"falling":      {[]float64{-0.05, -0.04, -0.06, -0.05}, -1},
		"closing in":   {[]float64{0.5, -0.45, 0.5, -0.45}, 1},
		"noise alone":  {[]float64{0, 0, 0, 0}, 0},
		"one wanderer": {[]float64{0.05, 0, 0, 0}, 0},
	} {
		states := func(yield func(*model.State, error) bool) {
			random := rand.New(rand.NewPCG(3, 3))
			for at := range sweeps * len(c.slopes) {
				chain, sweep := at/sweeps, at%sweeps
				count := 200 + 30*float64(chain) + c.slopes[chain]*float64(sweep) + 3*random.NormFloat64()
				if !yield(&model.State{Chain: chain + 1, Fresh: sweep == 0, NonEmpty: int(count), LogJoint: random.NormFloat64()}, nil) {
					return
				}
			}
		}
		d := answer(query.Posterior{States: states}.Diagnostics())(t)
		if d.Drifting != (c.sign != 0) || d.CountDrift*c.sign < 0 || d.Drifting && d.Standing != query.Unsettled {
			t.Errorf("%s: the drift is %v: %s", name, d.CountDrift, d.Gist())
		}
	}
}

// Each state parts a third of the cliques, which are never the same in two chains. So
// no clique is mostly parted, and a vote alone would give fewer clusters than any state has.
func TestAWidePartitionHasACountThatTheStatesHave(t *testing.T) {
	m, truth := cliques(t, 30, 10)
	for name, parts := range map[string]func(clique, chain int) bool{
		"mostly whole":  func(clique, chain int) bool { return clique%3 == chain },
		"mostly parted": func(clique, chain int) bool { return clique%3 != chain },
	} {
		var chains []querytest.Chain
		for chain := range 3 {
			labels := slices.Clone(truth)
			for node, clique := range truth {
				if parts(int(clique), chain) && node%10 < 3 {
					labels[node] += 30
				}
			}
			chains = append(chains, staying(labels, 30))
		}
		p := even(m, chains...)
		got := answer(p.Membership())(t)
		if least, most := answer(p.K())(t).NonEmpty.Range(); len(got.Partition.Sizes) < least || len(got.Partition.Sizes) > most || slices.Min(got.Certainty) == 0 {
			t.Errorf("%s: %d clusters for %d to %d, and the least certainty is %v", name, len(got.Partition.Sizes), least, most, slices.Min(got.Certainty))
		}
	}
}

// The two camps tell most of who is tied to whom, so a block model's choice is those.
func TestFewCommunitiesThatRepeatAreTheirOwnGroups(t *testing.T) {
	const nodes, size = 120, 20
	random := rand.New(rand.NewPCG(2, 1))
	var edges []network.Edge
	var truth []int32
	for i := range int32(nodes) {
		truth = append(truth, i/size)
		for j := range i {
			if chance := random.Float64(); chance < 0.4 && i/(3*size) == j/(3*size) || chance < 0.8 && i/size == j/size {
				edges = append(edges, network.Edge{From: j, To: i, Weight: 1})
			}
		}
	}
	for family, want := range map[model.Family]int{model.Bernoulli: 2, model.Communities: 6} {
		m := modelOf(t, network.Shape{Nodes: nodes}, edges, model.Spec{Family: family})
		p := even(m, jitter(truth, 30, 1, 1), jitter(truth, 30, 1, 2))
		if chosen := answer(p.GroupCounts())(t).Chosen; chosen.K != want {
			t.Errorf("%s: chose %+v, want %d groups", family, chosen, want)
		}
	}
}
