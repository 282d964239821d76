package nested

import (
	"bufio"
	"fmt"
	"math"
	"os"
	"path"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/blocklab-sbm/blocklab/engine/internal/numeric"
	"github.com/blocklab-sbm/blocklab/engine/network"
)

// The ablation runs the engine without each heuristic in turn. Every variant gets the
// same work, by the engine's own count, so the results do not depend on the machine:
//
//	go test ./engine/internal/nested -run '^$' -bench AblationOfSearch/oregon -benchtime 3x
//
// Each iteration is another seed. A run of every variant on every network is long.

// variant is the engine without one heuristic, or with all of them.
type variant struct {
	name   string
	change func(*tuning)
}

func without(h heuristic) func(*tuning) { return func(t *tuning) { t.without = h } }

func withoutScreen(t *tuning)   { t.screenSlack = math.Inf(1) }
func withoutThinning(t *tuning) { t.fullAttemptItems = math.MaxInt32 }

var (
	searchVariants = []variant{
		{"all", without(0)}, {"modularityStart", without(modularityStart)}, {"forcedMerges", without(forcedMerges)},
		{"staleMergeCheck", without(staleMergeCheck)}, {"lateRefit", without(lateRefit)}, {"cooling", without(cooling)},
		{"splitMoves", without(splitMoves)},
		{"componentSweeps", without(componentSweeps)}, {"greedyMerges", without(greedyMerges)},
		{"spectralBisection", without(spectralBisection)}, {"earlyAbandon", without(earlyAbandon)}, {"refinement", without(refinement)},
		{"levelChanges", without(levelChanges)}, {"embeddedSkip", without(embeddedSkip)},
		{"upperLevelSkip", without(upperLevelSkip)}, {"longRowSkip", without(longRowSkip)}, {"twoStepCandidates", without(twoStepCandidates)},
	}
	longSearchVariants = []variant{{"all", without(0)}, {"cooling", without(cooling)}}
	samplerVariants    = []variant{
		{"all", without(0)}, {"swendsenWang", without(swendsenWang)},
		{"restrictedLaunch", without(restrictedLaunch)}, {"attemptThinning", withoutThinning},
		{"screening", withoutScreen}, {"secondProposal", without(secondProposal)}, {"twoStepProposals", without(twoStepProposals)},
		{"adaptiveRates", without(adaptiveRates)}, {"longConcentrationSteps", without(longConcentrationSteps)},
		{"jointConcentrationStep", without(jointConcentrationStep)},
	}
	warmUpVariants = []variant{
		{"all", without(0)}, {"burnInBonus", without(burnInBonus)}, {"briefSearch", without(briefSearch)}, {"attemptThinning", withoutThinning},
	}
)

// benchmarkNetwork returns a planted network, or reads a public one as a simple graph.
func benchmarkNetwork(b *testing.B, name string) *network.Network {
	b.Helper()
	switch name {
	case "roles": // Four clusters avoid themselves, so communities are a misleading start.
		return drawn(network.Shape{Nodes: 600}, func(i, j int32) float64 { return either(i/150 == j/150, 0, 0.045) })
	case "planted": // The 100 clusters are plain to see, so most nodes never move.
		return drawn(network.Shape{Nodes: 2000}, func(i, j int32) float64 { return either(i/20 == j/20, 0.5, 0.001) })
	case "large": // Each of 500 clusters has edges to most of the others.
		return drawn(network.Shape{Nodes: 20000}, func(i, j int32) float64 { return either(i/40 == j/40, 0.4, 0.0005) })
	case "weak": // Four communities are barely worth describing.
		return drawn(network.Shape{Nodes: 1000}, func(i, j int32) float64 { return either(i/250 == j/250, 0.04, 0.008) })
	case "random": // The data say little of the concentrations.
		return drawn(network.Shape{Nodes: 100}, func(_, _ int32) float64 { return 0.06 })
	}
	if !strings.Contains(name, "/") {
		name = "benchmarks/" + name
	}
	file, err := os.Open("../../../../shared/" + name + ".txt")
	if err != nil {
		b.Skip("the network is absent:", err)
	}
	defer file.Close()
	var edges []network.Edge
	nodes := 0
	for lines := bufio.NewScanner(file); lines.Scan(); {
		e := network.Edge{Weight: 1}
		if _, err := fmt.Sscan(lines.Text(), &e.From, &e.To); err != nil {
			b.Fatal(err)
		}
		edges, nodes = append(edges, e), max(nodes, int(e.From)+1, int(e.To)+1)
	}
	return mustNetwork(network.Shape{Nodes: nodes}, edges)
}

// readyChain returns a chain that has ended its warm-up as soon as it could.
func readyChain(net *network.Network, random *numeric.Rand) *Chain {
	c := NewChain(NewTarget(net, Config{Levels: 8}), random, nil)
	for !c.Ready() {
		c.WarmUp()
	}
	c.EndWarmup()
	return c
}

// measurements holds the value of each metric, by seed.
type measurements map[string][]float64

func (m measurements) add(metric string, value float64) { m[metric] = append(m[metric], value) }

// ablate measures each variant on a network, once for each seed. It reports the mean of
// each metric, with its standard error.
func ablate(b *testing.B, net *network.Network, start func() *Hierarchy, variants []variant, measure func(*Chain, measurements)) {
	b.Helper()
	for _, v := range variants {
		b.Run(v.name, func(b *testing.B) {
			target, results := NewTarget(net, Config{Levels: 8}), measurements{}
			for seed := uint64(1); b.Loop(); seed++ {
				random := numeric.NewRand(seed, 1)
				chain := NewChain(target, &random, start())
				v.change(chain.tuning)
				measure(chain, results)
			}
			b.ReportMetric(0, "ns/op")
			for metric, values := range results {
				mean, deviation := stat.MeanStdDev(values, nil)
				b.ReportMetric(mean, metric)
				b.ReportMetric(deviation/math.Sqrt(float64(len(values))), metric+"-error")
			}
		})
	}
}

func noStart() *Hierarchy { return nil }

// BenchmarkAblationOfSearch reports the best description length after a quarter of the
// work, and after all of it. The work is that of a short run.
func BenchmarkAblationOfSearch(b *testing.B) {
	for _, c := range []struct {
		name string
		work int64
	}{
		{"netscience", 12e6}, {"university_email", 16e6}, {"oregon", 24e6}, {"roles", 8e6}, {"planted", 2e6},
		{"weak", 12e6}, {"power", 6e7}, {"large", 6e7},
	} {
		b.Run(c.name, func(b *testing.B) {
			ablate(b, benchmarkNetwork(b, c.name), noStart, searchVariants, func(chain *Chain, results measurements) {
				results.add("early-nats", searchUntil(chain, c.work/4))
				results.add("nats", searchUntil(chain, c.work))
			})
		})
	}
}

// BenchmarkAblationOfLongSearch is for the cooling, which needs several cycles to show any gain.
func BenchmarkAblationOfLongSearch(b *testing.B) {
	const work = ampleWork
	for _, name := range []string{"netscience", "university_email", "grqc", "labelled/polblogs"} {
		b.Run(path.Base(name), func(b *testing.B) {
			ablate(b, benchmarkNetwork(b, name), noStart, longSearchVariants, func(chain *Chain, results measurements) {
				results.add("nats", searchUntil(chain, work))
			})
		})
	}
}

// searchUntil returns the best description length that a search has within so much work.
func searchUntil(c *Chain, work int64) (nats float64) {
	for nats = -c.search.bestJoint; c.editor.work <= work; c.search.round() {
		nats = -c.search.bestJoint
	}
	return nats
}

// BenchmarkAblationOfSampler reports how far a chain moves in a stretch of work, from a
// typical state: more is better. The distances are the mean squared change in the number
// of clusters and in the concentrations' places on the grid, and the share of the edges
// that have come to lie inside a cluster or have ceased to. It also counts the sweeps.
func BenchmarkAblationOfSampler(b *testing.B) {
	const stretches = 24
	for _, n := range []struct {
		name    string
		stretch int64
	}{{"netscience", 1e6}, {"university_email", 1e6}, {"yeast", 1e6}, {"power", 2e6}, {"random", 2e4}, {"planted", 5e5}} {
		b.Run(n.name, func(b *testing.B) {
			net, random, stretch := benchmarkNetwork(b, n.name), numeric.NewRand(0, 1), n.stretch
			first := readyChain(net, &random)
			typical := func() *Hierarchy { return new(first.State().Hierarchy()) }
			ablate(b, net, typical, samplerVariants, func(c *Chain, results measurements) {
				for c.editor.work < 3*stretch { // This measures the moves' costs, for their rates.
					c.sampler.tune()
					c.Sweep()
				}
				for range stretches {
					before, clusters, start := c.State().Hierarchy(), c.State().Groups(0), c.editor.work
					sweeps := 0.0
					for ; c.editor.work < start+stretch; sweeps++ {
						c.Sweep()
					}
					after, scale := c.State().Hierarchy(), float64(stretch)/float64(c.editor.work-start)
					results.add("clusters", scale*math.Pow(float64(c.State().Groups(0)-clusters), 2))
					results.add("sweeps", scale*sweeps)
					results.add("places", scale*gridDistance(before.Concentrations, after.Concentrations))
					results.add("%edges", 100*edgesChanged(net, before.Labels, after.Labels))
				}
			})
		})
	}
}

func gridDistance(a, b Concentrations) (squares float64) {
	for kind, value := range a.all() {
		squares += math.Pow(float64(gridPlace(*value)-gridPlace(*b.all()[kind])), 2)
	}
	return squares
}

func edgesChanged(net *network.Network, before, after []int32) (share float64) {
	for e := range net.Edges.All() {
		if (before[e.From] == before[e.To]) != (after[e.From] == after[e.To]) {
			share += 1 / float64(net.EdgeCount())
		}
	}
	return share
}

// BenchmarkAblationOfWarmUp follows a chain that samples as soon as it is ready, as under
// the default time limit. It reports the millions of units of work until then, and the
// mean number of clusters in each quarter of the work, which shows when they stop drifting.
func BenchmarkAblationOfWarmUp(b *testing.B) {
	for _, c := range []struct {
		name string
		work int64
	}{{"university_email", 16e7}, {"oregon", 32e7}} {
		b.Run(c.name, func(b *testing.B) {
			ablate(b, benchmarkNetwork(b, c.name), noStart, warmUpVariants, func(chain *Chain, results measurements) {
				ready := c.work
				for quarter := range int64(4) {
					var clusters []float64
					for chain.editor.work < (quarter+1)*c.work/4 {
						if ready < c.work {
							chain.Sweep()
						} else if chain.WarmUp(); chain.Ready() {
							chain.EndWarmup()
							ready = chain.editor.work
						}
						clusters = append(clusters, float64(chain.State().Groups(0)))
					}
					results.add(fmt.Sprint("K", quarter+1), stat.Mean(clusters[len(clusters)/2:], nil))
				}
				results.add("ready", float64(ready)/1e6)
			})
		})
	}
}
