package nested

import (
	"flag"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/blocklab-sbm/blocklab/engine/internal/numeric"
	"github.com/blocklab-sbm/blocklab/engine/network"
)

// This file estimates Z of equation (27), the chance that the edges, shared down a
// hierarchy, leave each cluster a stub for each of its nodes. It takes an undirected
// network in which every node has an edge.

// edgeUrns holds a draw of equation (4) as Pólya urns, one for each block above level 0.
// The edges are exchangeable, so to take one out and draw it again is a Gibbs step.
type edgeUrns struct {
	state  *State
	random *numeric.Rand
	// children is by level and group. The top level has a single group.
	children [][][]int32
	// urns lists the edges of each block, by level and block.
	urns [][][]int32
	// paths has each edge's block at every level.
	paths [][]urnPlace
	// missing is, by cluster, its nodes less its stubs. deficit sums those that are positive.
	missing []int32
	deficit int32
}

// urnPlace is a block, with the place of an edge in its urn.
type urnPlace struct {
	groups [2]int32
	at     int
}

// newEdgeUrns starts from the observed edges.
func newEdgeUrns(s *State, net *network.Network, random *numeric.Rand) *edgeUrns {
	u := &edgeUrns{state: s, random: random}
	for l := range s.depth() + 1 {
		v := &s.levels[l]
		u.children, u.urns = append(u.children, nil), append(u.urns, nil)
		for g := range int32(len(v.groups)) {
			u.children[l] = append(u.children[l], v.members(g, nil))
		}
		if l > 0 {
			u.urns[l] = make([][]int32, len(v.groups)*len(v.groups))
		}
	}
	for _, g := range s.levels[0].groups {
		u.missing, u.deficit = append(u.missing, g.size), u.deficit+g.size
	}
	for e := range net.Edges.All() {
		path, groups := make([]urnPlace, len(u.urns)), [2]int32{e.From, e.To}
		for l := range path {
			groups = [2]int32{s.levels[l].groupOf[groups[0]], s.levels[l].groupOf[groups[1]]}
			path[l].groups = groups
		}
		u.paths = append(u.paths, path)
		u.put(len(u.paths) - 1)
	}
	return u
}

func (u *edgeUrns) urn(l int, groups [2]int32) *[]int32 {
	return &u.urns[l][int(min(groups[0], groups[1]))*len(u.children[l])+int(max(groups[0], groups[1]))]
}

func (u *edgeUrns) addStubs(clusters [2]int32, stubs int32) {
	for _, g := range clusters {
		u.deficit += max(u.missing[g]-stubs, 0) - max(u.missing[g], 0)
		u.missing[g] -= stubs
	}
}

func (u *edgeUrns) put(edge int) {
	path := u.paths[edge]
	u.addStubs(path[0].groups, 1)
	for l := 1; l < len(path); l++ {
		urn := u.urn(l, path[l].groups)
		path[l].at, *urn = len(*urn), append(*urn, int32(edge))
	}
}

func (u *edgeUrns) takeOut(edge int) {
	path := u.paths[edge]
	u.addStubs(path[0].groups, -1)
	for l := 1; l < len(path); l++ {
		urn := u.urn(l, path[l].groups)
		last := (*urn)[len(*urn)-1]
		(*urn)[path[l].at], u.paths[last][l].at = last, path[l].at
		*urn = (*urn)[:len(*urn)-1]
	}
}

// draw sends an edge that is in no urn down from the top.
func (u *edgeUrns) draw(edge int) {
	path, anyOf := u.paths[edge], func(list []int32) int32 { return list[u.random.IntN(len(list))] }
	for l := len(path) - 1; l > 0; l-- {
		block := path[l].groups
		from, to, urn := u.children[l][block[0]], u.children[l][block[1]], *u.urn(l, block)
		within, between := u.state.concentrations.ChildWeights(len(from), len(to), block[0] == block[1], false)
		switch below, x := &path[l-1].groups, u.random.Float64()*(within+between+float64(len(urn))); {
		case x < within:
			own := anyOf(from)
			*below = [2]int32{own, own}
		case x < within+between:
			for *below = [2]int32{}; below[0] == below[1]; {
				*below = [2]int32{anyOf(from), anyOf(to)}
			}
		default:
			*below = u.paths[anyOf(urn)][l-1].groups
		}
	}
}

// redraw replaces all the edges by an exact draw of equation (4).
func (u *edgeUrns) redraw() {
	for edge := range u.paths {
		u.takeOut(edge)
	}
	for edge := range u.paths {
		u.draw(edge)
		u.put(edge)
	}
}

// anneal is annealed importance sampling (Neal 2001) through the distributions that weigh a
// draw by exp(−β · deficit), from β = 0 to a β that forbids any deficit. Forwards, the
// exponential of the result is unbiased for Z, so the result itself errs low. Backwards,
// from the observed edges, it errs high.
func (u *edgeUrns) anneal(sweeps int, forwards bool) (logZ float64) {
	const lastBeta = 12
	steps, former := sweeps*len(u.paths), make([]urnPlace, len(u.urns))
	beta := func(step int) float64 {
		x := float64(step) / float64(steps)
		x = either(forwards, x, 1-x)
		return lastBeta * x * x * x * x
	}
	for step := range steps {
		next := beta(step + 1)
		logZ -= math.Abs(next-beta(step)) * float64(u.deficit)
		edge, before := step%len(u.paths), u.deficit
		copy(former, u.paths[edge])
		u.takeOut(edge)
		u.draw(edge)
		u.put(edge)
		if u.deficit > before && u.random.LogUniform() > next*float64(before-u.deficit) {
			u.takeOut(edge)
			copy(u.paths[edge], former)
			u.put(edge)
		}
	}
	return logZ
}

// multigraphs lists every network of so many edges, with loops and parallel edges, in
// which every node has an edge.
func multigraphs(nodes int32, edges int) (all []*network.Network) {
	var extend func(chosen []network.Edge, pair int32, left int)
	extend = func(chosen []network.Edge, pair int32, left int) {
		if left == 0 {
			if !slices.ContainsFunc(identity(int(nodes)), func(i int32) bool {
				return !slices.ContainsFunc(chosen, func(e network.Edge) bool { return e.From == i || e.To == i })
			}) {
				all = append(all, mustNetwork(network.Shape{Nodes: int(nodes), SelfLoops: true}, slices.Clone(chosen)))
			}
			return
		}
		for ; pair < nodes*nodes; pair++ {
			for count := 1; count <= left && pair/nodes <= pair%nodes; count++ {
				extend(append(chosen, network.Edge{From: pair / nodes, To: pair % nodes, Weight: float64(count)}), pair+1, left-count)
			}
		}
	}
	extend(nil, 0, edges)
	return all
}

// The joint, summed over all networks, is the prior times Z. So nothing else is lost.
func TestTheJointLosesOnlyTheImpossibleDraws(t *testing.T) {
	const nodes, edges, draws = 4, 3, 4000
	config := Config{Levels: 2, Counts: true, Fixed: Concentrations{Between: 0.3, Within: 2, DegreeShape: 0.7}}
	path := mustNetwork(network.Shape{Nodes: nodes}, []network.Edge{{From: 0, To: 1, Weight: 1}, {From: 1, To: 2, Weight: 1}, {From: 2, To: 3, Weight: 1}})
	random := numeric.NewRand(5, 1)
	for _, h := range []Hierarchy{
		{Labels: []int32{0, 0, 0, 0}},
		{Labels: []int32{0, 0, 0, 1}},
		{Labels: []int32{0, 0, 1, 2}, Parents: [][]int32{{0, 1, 1}}},
		{Labels: []int32{0, 1, 2, 3}, Parents: [][]int32{{0, 0, 1, 1}}},
	} {
		s := NewState(NewTarget(path, config), h)
		logPrior := definedJoint{testCase: testCase{config: config}, levels: byNode(s)}.hierarchy(0, nodes) - math.Log((edges+1)*(edges+2)*(nodes+1))
		var want float64
		for _, net := range multigraphs(nodes, edges) {
			want += math.Exp(NewState(NewTarget(net, config), h).LogJoint() - logPrior)
		}
		u, weights := newEdgeUrns(s, path, &random), make([]float64, draws)
		for at := range weights {
			u.redraw()
			weights[at] = math.Exp(u.anneal(4, true))
		}
		if got, deviation := stat.MeanStdDev(weights, nil); math.Abs(got-want) > 4*deviation/math.Sqrt(draws)+1e-9 {
			t.Errorf("%v: the networks have the chance %.4f in all, and Z is %.4f", h, want, got)
		}
	}
}

var annealingSweeps = flag.Int("sweeps", 100, "the sweeps of each annealing in BenchmarkLostMass")

// BenchmarkLostMass measures how far the lost mass tilts the number of clusters:
//
//	go test ./engine/internal/nested -run '^$' -bench LostMass -benchtime 60x -sweeps 500
//
// Each iteration is a state of the posterior. A model without the loss would weigh it by
// 1/Z more, which to first order shifts the mean of K by the covariance of K with −log Z.
// The estimates of log Z from both sides differ by gap, and their mean is used.
func BenchmarkLostMass(b *testing.B) {
	thin, sweeps := 100, *annealingSweeps
	for _, name := range []string{"labelled/polbooks", "labelled/football", "university_email", "yeast", "netscience"} {
		b.Run(name, func(b *testing.B) {
			net, random := benchmarkNetwork(b, name), numeric.NewRand(1, 1)
			c := readyChain(net, &random)
			var clusters, losses, gaps []float64
			for b.Loop() {
				for range thin {
					c.Sweep()
				}
				u := newEdgeUrns(c.State(), net, &random)
				high := u.anneal(sweeps, false)
				u.redraw()
				low := u.anneal(sweeps, true)
				clusters, losses, gaps = append(clusters, float64(c.State().Groups(0))), append(losses, -(high+low)/2), append(gaps, high-low)
			}
			meanK, deviationK := stat.MeanStdDev(clusters, nil)
			loss, products := stat.Mean(losses, nil), make([]float64, len(losses))
			for at := range products {
				products[at] = (clusters[at] - meanK) * (losses[at] - loss)
			}
			shift, deviation := stat.MeanStdDev(products, nil)
			for metric, value := range map[string]float64{
				"ns/op": 0, "K": meanK, "K-sd": deviationK, "lost-nats": loss, "gap": floats.Sum(gaps) / float64(len(gaps)),
				"shift": shift, "shift-error": deviation / math.Sqrt(float64(len(products))),
			} {
				b.ReportMetric(value, metric)
			}
		})
	}
}
