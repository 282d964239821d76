package engine

import (
	"cmp"

	"github.com/blocklab-sbm/blocklab/engine/internal/numeric"
	"github.com/blocklab-sbm/blocklab/engine/internal/search"
	"github.com/blocklab-sbm/blocklab/engine/internal/wire"
	"github.com/blocklab-sbm/blocklab/engine/model"
)

// The paper's moves, by their place in classicMoves and in the counts.
const (
	moveMK = iota
	moveGS
	moveM3
	moveAE
)

var classicMoves = [...]string{"mk", "gs", "m3", "ae"}

// classic is the allocation sampler of Nobile and Fearnside (2007),
// doi:10.1007/s11222-006-9014-7, as McDaid et al. (2012), arXiv:1203.3083, apply it.
//
// Its moves pick clusters uniformly, so the order of the K labels
// never matters: it keeps the non-empty clusters and only counts the others.
type classic struct {
	*walker
	moves []int
	// total is K on each side.
	total [2]int
	// best is the highest log joint of the warm-up, and bestAt the sweep that
	// reached it.
	best           float64
	bestAt, warmed int64
}

func newClassic(w *walker, fixedK int, o Options) *classic {
	c := &classic{walker: w}
	for move, name := range classicMoves {
		w.counts = append(w.counts, model.MoveCount{Name: name})
		if o.uses(move) {
			c.moves = append(c.moves, move)
		}
	}
	start, labels := cmp.Or(fixedK, 2), o.Init
	if w.LogK(0, start) == never {
		start = 1
	}
	if labels == nil {
		labels = search.RandomLabels(w.Target, &w.random, start)
	}
	w.Reset(labels, 1)
	for side := range w.Sides() {
		c.total[side] = max(start, w.Count(side))
	}
	c.best = w.LogJoint()
	return c
}

func (c *classic) report(s *model.State) {
	c.walker.report(s)
	s.K = c.total[0] + c.total[1]
}

func (c *classic) sweep(int) {
	for range c.Nodes {
		move, node := c.moves[c.random.IntN(len(c.moves))], int32(c.random.IntN(c.Nodes))
		switch side := c.SideOf(node); move {
		case moveMK:
			c.count(move, c.changeK(side))
		case moveGS:
			c.count(move, c.gibbs(node, float64(c.total[side]-c.Count(side))))
		case moveM3:
			c.count(move, c.reallocate(side))
		default:
			c.count(move, c.absorbOrEject(side))
		}
	}
}

// gibbs is GS: a node chooses among all K clusters, so many of them empty.
func (c *classic) gibbs(node int32, empty float64) bool {
	if c.Clusters[c.Z[node]].Size == 1 {
		empty++
	}
	if empty == 0 {
		return c.reassign(node, never)
	}
	return c.reassign(node, numeric.Log(empty))
}

// changeK is MK: it adds an empty cluster, or removes a random one if that is
// empty. The two proposals are equally likely.
func (c *classic) changeK(side int) bool {
	k, next := c.total[side], c.total[side]+1
	if c.random.IntN(2) == 0 {
		next = k - 1
		if c.random.IntN(k) < c.Count(side) {
			return false
		}
	}
	return c.acceptK(side, next, 0)
}

// acceptK decides on a move to another K, given the rest of its log ratio.
func (c *classic) acceptK(side, next int, rest float64) bool {
	accepted := c.random.LogUniform() < rest+c.LogK(side, next)-c.LogK(side, c.total[side])
	if accepted {
		c.total[side] = next
	}
	return accepted
}

// pickTwo returns two different clusters out of K. It opens those that are
// empty, so the caller must Prune.
func (c *classic) pickTwo(side int) (a, b int) {
	filled := c.Count(side)
	a, b = c.random.Pair(c.total[side])
	return c.pick(side, a, filled), c.pick(side, b, filled)
}

func (c *classic) pick(side, n, filled int) int {
	if n < filled {
		return c.Nth(side, n)
	}
	return c.Open(side)
}

func (c *classic) warmUp(threads int) int {
	c.sweep(threads)
	c.warmed++
	if joint := c.LogJoint(); joint > c.best+1 {
		c.best, c.bestAt = joint, c.warmed
	}
	return 1
}

// settled waits until the chain has gone without a gain for as long as it took
// to make the last, and for a least number of sweeps and of iterations.
func (c *classic) settled(sweeps int64) bool {
	// The padding keeps a tiny network from waiting for thousands of sweeps.
	const leastSweeps, leastIterations, padding = 20, 50_000, 50
	return sweeps-c.bestAt > max(c.bestAt, leastSweeps, int64(leastIterations/(c.Nodes+padding)))
}

func (c *classic) endWarmup(int) { c.resetCounts() }

func (c *classic) save(w *wire.Writer) {
	c.saveProgress(w)
	c.savePartition(w)
	w.Int(int64(c.total[0]))
	w.Int(int64(c.total[1]))
	w.Float(c.best)
	w.Int(c.bestAt)
	w.Int(c.warmed)
}

func (c *classic) load(r *wire.Reader, _ bool) {
	c.loadProgress(r)
	c.loadPartition(r)
	for side := range c.total {
		c.total[side] = r.Below(1 << 30)
		r.Require(side >= c.Sides() || c.total[side] >= c.Count(side) && c.LogK(side, c.total[side]) > never)
	}
	c.best, c.bestAt, c.warmed = r.Float(), r.Int(), r.Int()
}
