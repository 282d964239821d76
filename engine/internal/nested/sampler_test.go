package nested

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/blocklab-sbm/blocklab/engine/internal/numeric"
)

func samplerAt(t *Target, h Hierarchy, random *numeric.Rand) *sampler {
	return newSampler(newEditor(t, h), random, defaultTuning())
}

// enumeration is the exact posterior of a tiny network at fixed concentrations.
type enumeration struct {
	hierarchies []Hierarchy
	chances     []float64
	places      map[string]int
}

func enumerate(c testCase) *enumeration {
	target := c.target()
	e := &enumeration{hierarchies: allHierarchies(target), places: map[string]int{}}
	for at, h := range e.hierarchies {
		s := NewState(target, h)
		e.places[stateKey(s)], e.chances = at, append(e.chances, definedLogJoint(c, s))
	}
	normalize(e.chances)
	return e
}

// givenItems returns the posterior given that a level has at least so many items.
// Moves at that level leave it invariant, and have something to do.
func (e *enumeration) givenItems(l, least int) []float64 {
	chances := slices.Clone(e.chances)
	for at, h := range e.hierarchies {
		if len(h.partitions()[l]) < least {
			chances[at] = 0
		}
	}
	floats.Scale(1/floats.Sum(chances), chances)
	return chances
}

func normalize(logs []float64) {
	total := floats.LogSumExp(logs)
	for at := range logs {
		logs[at] = math.Exp(logs[at] - total)
	}
}

// requireFit fails unless independent draws pass a χ² test at the level 1e-5.
func requireFit(t *testing.T, counts, chances []float64) {
	t.Helper()
	const leastExpected = 10
	draws := floats.Sum(counts)
	var statistic, cells, seen, expected float64
	for at, chance := range chances { // rare states are pooled
		seen, expected = seen+counts[at], expected+chance*draws
		if expected >= leastExpected {
			statistic, cells = statistic+(seen-expected)*(seen-expected)/expected, cells+1
			seen, expected = 0, 0
		}
	}
	if limit := (distuv.ChiSquared{K: cells}).Quantile(1 - 1e-5); cells < 5 || statistic > limit {
		t.Errorf("χ² is %.1f on %v cells, above %.1f", statistic, cells, limit)
	}
}

// tinyCases has each shape and each treatment of weights, with layers and without.
// Every layer makes a cluster pay, so an attribute pays them back: otherwise one
// state would hold nearly all the posterior, and the tests would have no power.
func tinyCases() []testCase {
	cases := testCases(5, 3, 0.8, 0.4)
	for at := 9; at < 12; at++ {
		cases[at].config.Attributes = &Attributes{
			Of:        func(int32) []Statistic { return []Statistic{{}} },
			LogFactor: func(int32, float64, Sums) float64 { return 4 },
		}
	}
	return append([]testCase{cases[0], cases[4], cases[8]}, cases[9:]...)
}

// loneMoves are the sampler's moves, with the number of levels at which each works.
var loneMoves = []struct {
	name   string
	levels int
	step   func(m *sampler, l int)
}{
	{"relocate", 3, func(m *sampler, l int) { m.relocateAll(l) }},
	{"split-merge", 3, func(m *sampler, l int) { m.splitMerge.attempt(l) }},
	{"split-merge, thinned by size", 2, func(m *sampler, l int) {
		m.tuning.fullAttemptItems = 2
		m.splitMerge.attempt(l)
		m.splitMerge.attempt(l)
	}},
	{"swendsen-wang", 1, func(m *sampler, _ int) { m.componentRate = 4; m.moveComponents() }},
}

// A draw from the posterior is still one after some steps of a move. The draws
// are independent, so the test's error is exactly that of χ².
func TestEachMoveLeavesThePosteriorInvariant(t *testing.T) {
	for _, c := range tinyCases() {
		c.config.Fixed = Concentrations{Between: 0.3, Within: 3, DegreeShape: 0.7}
		exact := enumerate(c)
		for _, move := range loneMoves {
			if move.name == "swendsen-wang" && c.net.Bipartite() {
				continue // no edge lies inside a cluster
			}
			for l := range move.levels {
				t.Run(fmt.Sprint(c.name, "/", move.name, "/", l), func(t *testing.T) {
					requireInvariant(t, c.target(), exact, l, move.step)
				})
			}
		}
	}
}

func requireInvariant(t *testing.T, target *Target, exact *enumeration, l int, step func(*sampler, int)) {
	const draws, steps = 4000, 6
	random, chances := numeric.NewRand(1, 1), exact.givenItems(l, target.Nodes-1)
	posterior := distuv.NewCategorical(chances, &random)
	m := samplerAt(target, exact.hierarchies[0], &random)
	counts, moved := make([]float64, len(chances)), 0
	for range draws {
		start := int(posterior.Rand())
		m.editor.reset(exact.hierarchies[start])
		for range steps {
			step(m, l)
		}
		end := exact.places[stateKey(m.state)]
		counts[end]++
		if end != start {
			moved++
		}
	}
	if moved < draws/50 {
		t.Errorf("only %d of %d draws moved", moved, draws)
	}
	requireFit(t, counts, chances)
}

// One chain, started anywhere, visits every hierarchy as often as it should.
func TestSweepsSampleThePosterior(t *testing.T) {
	const draws, thin = 3000, 10
	for _, c := range tinyCases() {
		t.Run(c.name, func(t *testing.T) {
			c.config.Fixed = Concentrations{Between: 1, Within: 0.5, DegreeShape: 2}
			exact, random := enumerate(c), numeric.NewRand(2, 1)
			m := samplerAt(c.target(), exact.hierarchies[0], &random)
			m.tune()
			counts := make([]float64, len(exact.chances))
			for range draws {
				for range thin {
					m.sweep()
				}
				counts[exact.places[stateKey(m.state)]]++
			}
			requireFit(t, counts, exact.chances)
		})
	}
}

// gridPosterior returns the exact marginal of one learnt concentration. Between may
// be learnt too.
func gridPosterior(c testCase, hierarchies []Hierarchy, kind int) []float64 {
	target, chances, betweens := c.target(), slices.Repeat([]float64{math.Inf(-1)}, len(grid)), grid[:1]
	if len(target.learnt()) > 1 {
		betweens = grid[:]
	}
	for _, h := range hierarchies {
		for place, value := range grid {
			for _, h.Concentrations.Between = range betweens { // of no effect where it is fixed
				*h.Concentrations.all()[kind] = value
				chances[place] = numeric.LogAdd(chances[place], definedLogJoint(c, NewState(target, h)))
			}
		}
	}
	normalize(chances)
	return chances
}

// Each concentration is sampled together with the hierarchy, and so are the two
// that have a step in common. The first of the free ones is counted.
func TestConcentrationsFollowTheirPosterior(t *testing.T) {
	const draws, thin = 1500, 40
	cases := testCases(4, 2, 0.9, 0.6)
	for _, c := range []testCase{cases[1], cases[5], cases[7]} {
		for _, free := range [][]int{{betweenKind}, {withinKind}, {degreeKind}, {withinKind, betweenKind}} {
			c.config.Fixed = Concentrations{Between: 0.5, Within: 2, DegreeShape: 1}
			for _, kind := range free {
				*c.config.Fixed.all()[kind] = 0
			}
			kind, target := free[0], c.target()
			if len(target.learnt()) < len(free) {
				continue
			}
			hierarchies := allHierarchies(target)
			chances := gridPosterior(c, hierarchies, kind)
			random, counts := numeric.NewRand(3, 1), make([]float64, len(grid))
			m := samplerAt(target, hierarchies[0], &random)
			m.tune()
			for range draws {
				for range thin {
					m.sweep()
				}
				counts[gridPlace(*m.state.concentrations.all()[kind])]++
			}
			t.Run(c.name, func(t *testing.T) { requireFit(t, counts, chances) })
		}
	}
}
