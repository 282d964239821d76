package nested

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/blocklab-sbm/blocklab/engine/internal/numeric"
	"github.com/blocklab-sbm/blocklab/engine/network"
)

// The sampler has three shortcuts: the screen, the cap on a component, and the thinning
// of large splits and merges. At their defaults they hardly act on a network that is
// small enough to enumerate.

// lowerShortcuts makes all three act on a handful of nodes.
func lowerShortcuts(t *tuning) { t.screenSlack, t.largestComponent, t.fullAttemptItems = 0, 2, 2 }

func removeShortcuts(t *tuning) {
	t.screenSlack, t.largestComponent, t.fullAttemptItems = math.Inf(1), math.MaxInt, math.MaxInt32
}

func TestLoweredShortcutsLeaveThePosteriorInvariant(t *testing.T) {
	relocate := func(m *sampler, l int) { m.relocateAll(l) }
	moveComponents := func(m *sampler, _ int) { m.componentRate = 4; m.moveComponents() }
	screen := func(t *tuning) { t.screenSlack = 0 }
	moves := []struct {
		name  string
		level int
		lower func(*tuning)
		step  func(*sampler, int)
	}{
		{"screened nodes", 0, screen, relocate},
		{"screened groups", 1, screen, relocate},
		{"screened components", 0, screen, moveComponents},
		{"capped components", 0, func(t *tuning) { t.largestComponent = 2 }, moveComponents},
	}
	cases := tinyCases()
	for _, c := range []testCase{cases[0], cases[1], cases[3]} {
		c.config.Fixed = Concentrations{Between: 0.3, Within: 3, DegreeShape: 0.7}
		exact := enumerate(c)
		for _, move := range moves {
			t.Run(fmt.Sprint(c.name, "/", move.name), func(t *testing.T) {
				requireInvariant(t, c.target(), exact, move.level, func(m *sampler, l int) {
					move.lower(m.tuning)
					move.step(m, l)
				})
			})
		}
	}
}

// unevenTarget has 48 nodes. Two small cliques stand out, and the other 38 nodes have a
// weak division, so the posterior is spread over several numbers of clusters.
func unevenTarget() *Target {
	net := drawn(network.Shape{Nodes: 48}, func(i, j int32) float64 {
		if j < 38 {
			return either(i/19 == j/19, 0.24, 0.07)
		}
		return either(i >= 38 && (i-38)/5 == (j-38)/5, 1, 0.02)
	})
	return NewTarget(net, Config{Levels: 3, Fixed: Concentrations{Between: 0.5, Within: 4, DegreeShape: 4}})
}

// estimate is a posterior mean with its Monte Carlo error.
type estimate struct{ mean, standardError float64 }

// posteriorMeans runs a sampler, and estimates some means from batches of its sweeps.
// It shows each batch's last state to a visitor.
func posteriorMeans(target *Target, change func(*tuning), visit func(*sampler)) map[string]estimate {
	const batches, sweeps = 40, 200
	random := numeric.NewRand(4, 1)
	m := samplerAt(target, Hierarchy{}, &random)
	change(m.tuning)
	for range sweeps {
		m.tune()
		m.sweep()
	}
	means := map[string][]float64{}
	for range batches {
		sums := map[string]float64{}
		for range sweeps {
			m.sweep()
			clusters := &m.state.levels[0]
			sums["clusters"] += float64(clusters.count())
			sums["groups of level 1"] += float64(m.state.Groups(1))
			sums["log joint"] += m.logJoint
			sums["size of the first node's cluster"] += float64(clusters.groups[clusters.groupOf[0]].size)
		}
		for name, sum := range sums {
			means[name] = append(means[name], sum/sweeps)
		}
		visit(m)
	}
	estimates := map[string]estimate{}
	for name, values := range means {
		mean, deviation := stat.MeanStdDev(values, nil)
		estimates[name] = estimate{mean, deviation / math.Sqrt(batches)}
	}
	return estimates
}

func TestShortcutsKeepThePosteriorOfDozensOfNodes(t *testing.T) {
	target := unevenTarget()
	// The sampler without shortcuts also shows that the default ones have work to do here.
	var screened, capped int
	want := posteriorMeans(target, removeShortcuts, func(m *sampler) {
		e := m.editor
		for node := range int32(target.Nodes) {
			e.liftItem(0, node)
			if e.ownLevelGain(e.randomGroup(0, m.random)) < -screenSlack {
				screened++
			}
			e.putBack()
			if _, lifted := m.picker.liftComponent(math.MaxInt); lifted {
				if e.lifted.totals.size > largestComponent {
					capped++
				}
				e.putBack()
			}
		}
	})
	if screened < 100 || capped < 100 {
		t.Errorf("the screen would act on only %d draws, and the cap on %d", screened, capped)
	}
	for tuning, change := range map[string]func(*tuning){"default": func(*tuning) {}, "lowered": lowerShortcuts} {
		for name, got := range posteriorMeans(target, change, func(*sampler) {}) {
			// Of eight comparisons, one is this far out by chance once in a thousand times.
			if limit := 4 * math.Hypot(got.standardError, want[name].standardError); !(math.Abs(got.mean-want[name].mean) < limit) {
				t.Errorf("with %s shortcuts the mean %s is %.3f, and without any %.3f ± %.3f", tuning, name, got.mean, want[name].mean, limit)
			}
		}
	}
}
