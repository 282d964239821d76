package search

import (
	"math"
	"slices"
	"testing"

	"github.com/blocklab-sbm/blocklab/engine/internal/enginetest"
	"github.com/blocklab-sbm/blocklab/engine/internal/numeric"
	"github.com/blocklab-sbm/blocklab/engine/model"
)

// modulo returns the labels that enginetest plants.
func modulo(nodes int, groups int32) []int32 {
	labels := make([]int32, nodes)
	for i := range labels {
		labels[i] = int32(i) % groups
	}
	return labels
}

func plantedModel(nodes int, groups int32, inside, outside float64, spec model.Spec) *model.Model {
	return enginetest.Must(model.New(enginetest.Kinds(nodes)[0].Draw(model.Bernoulli, groups, inside, outside, 1), spec))
}

func climberAt(m *model.Model, labels []int32) *climber {
	c := New(m.Target()).climber(0, 1, 1)
	c.load(labels)
	return c
}

// samePartition ignores the labels.
func samePartition(a, b []int32) bool {
	for i := range a {
		if slices.Index(a, a[i]) != slices.Index(b, b[i]) {
			return false
		}
	}
	return true
}

// run searches until settled, and lists the stages that it went through.
func run(t *testing.T, m *model.Model) (s *Search, stages []stage) {
	t.Helper()
	s, random, best := New(m.Target()), numeric.NewRand(1, 1), math.Inf(-1)
	for !s.Settled() {
		stages = append(stages, s.stage)
		s.Round(&random, 1)
		labels, logJoint := s.Best()
		if logJoint < best || math.Abs(logJoint-m.LogJoint(labels)) > 1e-6 {
			t.Fatalf("in stage %d the best went from %v to %v, and scores %v", s.stage, best, logJoint, m.LogJoint(labels))
		}
		best = logJoint
	}
	return s, slices.Compact(stages)
}

func TestTheSearchReachesTheEnumeratedOptimum(t *testing.T) {
	for _, test := range enginetest.Cases(6) {
		m := test.Model(t)
		exact := enginetest.Enumerate(m)
		want := m.LogJoint(exact.Partitions[slices.Index(exact.Chances, slices.Max(exact.Chances))])
		// On six nodes an optimum may be a singleton away, which only the sampler's moves make.
		s, _ := run(t, m)
		if _, got := s.Best(); got < want-1 {
			t.Errorf("%s: reached %.2f, want %.2f", test.Name, got, want)
		}
	}
}

func TestClearCutClustersCostOneAscent(t *testing.T) {
	s, stages := run(t, plantedModel(900, 6, 0.4, 0.02, model.Spec{}))
	if labels, _ := s.Best(); !samePartition(labels, modulo(900, 6)) || slices.Max(stages) >= forcingSplits {
		t.Errorf("%d clusters, after the stages %v", s.members[0].clusters(), stages)
	}
}

func TestEveryModeOfThreeCliquesIsFound(t *testing.T) {
	s, _ := run(t, plantedModel(48, 3, 1, 0, model.Spec{K: 2}))
	if _, found := s.Finish(new(numeric.NewRand(2, 1)), 1); len(found) != 3 {
		t.Errorf("%d modes, want 3", len(found))
	}
}

func TestSplitsKeepOnlyRealClustersUnlessForced(t *testing.T) {
	m := plantedModel(120, 2, 0.6, 0.05, model.Spec{})
	c := climberAt(m, modulo(120, 1))
	if cut := c.split(c.all(), byNode, byNodeIterations, false); !cut || !samePartition(c.Z, modulo(120, 2)) {
		t.Fatalf("one cluster was cut into %v", c.Z)
	}
	if cut := c.split(c.all(), byNode, byNodeIterations, false); cut {
		t.Errorf("true clusters were cut into %d", len(c.Clusters))
	}
	c.split(c.all(), byNode, byNodeIterations, true)
	if len(c.Clusters) != 4 {
		t.Errorf("a forced split gave %d clusters, want 4", len(c.Clusters))
	}
}

func TestMergingUndoesFalseSplitsAndObeysThePrior(t *testing.T) {
	// Above allPairsClusters, so that the shortlist of pairs is used too.
	c := climberAt(plantedModel(240, 4, 0.6, 0.05, model.Spec{}), modulo(240, 20))
	c.mergeWhileRising()
	if !samePartition(c.Z, modulo(240, 4)) {
		t.Errorf("20 parts of 4 clusters became %d", len(c.Clusters))
	}
	c = climberAt(plantedModel(240, 4, 0.6, 0.05, model.Spec{MaxK: 3}), modulo(240, 20))
	c.mergeWhileRising()
	if len(c.Clusters) != 3 {
		t.Errorf("%d clusters under a bound of 3", len(c.Clusters))
	}
}

func TestPropagationFindsComponentsAndLumpsTheExcess(t *testing.T) {
	target := plantedModel(200, 5, 0.8, 0, model.Spec{}).Target()
	if labels, _ := propagate(target, new(numeric.NewRand(1, 1)), 10, 2); !samePartition(labels, modulo(200, 5)) {
		t.Errorf("got %v", labels)
	}
	if labels := keepLargest([]int32{5, 5, 5, 2, 2, 0, 1}, 3); !slices.Equal(labels, []int32{0, 0, 0, 1, 1, 2, 2}) {
		t.Errorf("got %v", labels)
	}
}

func TestThePopulationKeepsOneMemberToANiche(t *testing.T) {
	s := New(plantedModel(60, 1, 0.5, 0.5, model.Spec{}).Target())
	s.addClimbers(1)
	near := modulo(60, 2)
	near[0] = 1
	s.members, s.radius = []member{{modulo(60, 2), -10}}, wideRadius
	for _, c := range []struct {
		name   string
		child  member
		scores []float64
	}{
		{"near and worse", member{near, -11}, []float64{-10}},
		{"far and worse", member{modulo(60, 3), -12}, []float64{-10, -12}},
		{"near and better", member{near, -9}, []float64{-9, -12}},
	} {
		s.admit(c.child)
		if !slices.EqualFunc(s.members, c.scores, func(m member, score float64) bool { return m.score == score }) {
			t.Errorf("%s: %d members, the best at %v; want %v", c.name, len(s.members), s.members[0].score, c.scores)
		}
	}
}

func TestACrossoverCombinesWhatEachParentGotRight(t *testing.T) {
	lumped := func(a, b int32) member {
		labels := modulo(80, 4)
		for i, k := range labels {
			if k == a {
				labels[i] = b
			}
		}
		return climberAt(plantedModel(80, 4, 0.8, 0.05, model.Spec{}), labels).result()
	}
	recipient, donor := lumped(1, 0), lumped(3, 2)
	c, whole := climberAt(plantedModel(80, 4, 0.8, 0.05, model.Spec{}), recipient.labels), 0
	for range 40 {
		c.crossover(recipient, donor)
		if samePartition(c.Z, modulo(80, 4)) {
			whole++
		}
	}
	if whole < 5 {
		t.Errorf("%d of 40 offspring have all four clusters", whole)
	}
}
