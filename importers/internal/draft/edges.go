package draft

import (
	"math"
	"slices"

	"github.com/blocklab-sbm/blocklab/engine/network"
	"github.com/blocklab-sbm/blocklab/engine/option"
	"github.com/blocklab-sbm/blocklab/importers/internal/text"
)

// policy is the rule for repeats. Text values cannot be summed: the first
// stands in, and the network is marked so that no model trusts it.
func (b *builder) policy() string {
	if b.Values.codes != nil && b.rules.Duplicates == "sum" {
		return "first"
	}
	return b.rules.Duplicates
}

// joinEdges sorts the pairs, settles the direction and merges the repeats.
func (b *builder) joinEdges() error {
	listed := b.compress()
	if b.policy() == "sum" || b.policy() == "max" {
		b.batches = nil // only the other policies look at the file's order again
	}
	m, repeats := merger{b.policy(), roundingOf(listed.Weight)}, hasRepeats(&listed)
	var cells tally
	if repeats && b.Matrix && !b.Triangle {
		// A cell is complete before it meets the one across the diagonal.
		listed, cells = m.merge(&listed, new(network.Adjacency), true, false)
		repeats = false
	}
	back := listed.Transpose()
	switch {
	case b.Direction != Unstated:
	case b.Matrix && !b.Crosstab:
		b.inferFromSymmetry(&listed, &back, m.rounding)
	default:
		b.inferDirection(&listed, &back)
	}
	b.net.Directed = b.Direction == Directed
	switch {
	case !b.net.Directed:
		b.net.Edges.Out, b.tally = m.merge(&listed, &back, repeats, true)
		if m.policy == "first" && b.tally.repeats > 0 && listed.Weight != nil {
			b.keepFirstEitherWay(m)
		}
	case repeats:
		b.net.Edges.Out, b.tally = m.merge(&listed, new(network.Adjacency), true, false)
		b.net.Edges.In = b.net.Edges.Out.Transpose()
	default:
		b.net.Edges.Out, b.net.Edges.In = listed, back
	}
	b.tally.add(cells)
	b.joinLoops(m)
	if b.tally.overflow {
		return option.Errorf("the weights of a repeated pair sum to more than a number can hold; scale them down, or use {Options.Duplicates} max")
	}
	if b.tally.repeats > 0 && b.rules.Duplicates == "error" {
		return b.repeatError(b.tally.repeated)
	}
	b.net.Summed = b.tally.repeats > 0 && b.rules.Duplicates == "sum"
	return nil
}

func (b *builder) compress() network.Adjacency {
	lists := make([]network.List, len(b.batches))
	for at, batch := range b.batches {
		lists[at] = batch.List
	}
	return network.Compress(len(b.IDs), lists)
}

// keepFirstEitherWay merges again with every pair turned the same way, since
// rows by source have lost the order between a pair's two directions.
func (b *builder) keepFirstEitherWay(m merger) {
	for _, batch := range b.batches {
		for at, i := range batch.From {
			batch.From[at], batch.To[at] = min(i, batch.To[at]), max(i, batch.To[at])
		}
	}
	listed := b.compress()
	back := listed.Transpose()
	b.net.Edges.Out, _ = m.merge(&listed, &back, true, true)
}

func (b *builder) inferFromSymmetry(listed, back *network.Adjacency, r rounding) {
	switch exact := slices.Equal(listed.Start, back.Start) && slices.Equal(listed.To, back.To) && slices.Equal(listed.Weight, back.Weight); {
	case exact && b.unobservedSymmetric():
		b.Declare(Undirected, "the matrix is symmetric")
	case r.symmetric(listed, back) && b.unobservedSymmetric():
		b.Declare(Undirected, "the matrix is symmetric but for rounding")
	default:
		b.Declare(Directed, "the matrix is asymmetric")
	}
}

func (b *builder) inferDirection(listed, back *network.Adjacency) {
	var bothWays, oneWay bool
	for i := int32(0); int(i) < len(b.IDs) && (!bothWays || !oneWay); i++ {
		out, _ := listed.Of(i)
		in, _ := back.Of(i)
		for _, j := range out {
			for len(in) > 0 && in[0] < j {
				in = in[1:]
			}
			returned := len(in) > 0 && in[0] == j
			bothWays, oneWay = bothWays || returned, oneWay || !returned
		}
	}
	switch {
	case bothWays && oneWay:
		b.Declare(Directed, "some pairs are listed both ways and some are not")
	case bothWays:
		b.Declare(Undirected, "every pair is listed both ways")
	default:
		b.Declare(Undirected, "no pair is listed both ways")
	}
}

func hasRepeats(a *network.Adjacency) bool {
	return slices.Contains(eachRange(len(a.Start)-1, func(lo, hi int32) bool {
		for i := lo; i < hi; i++ {
			to, _ := a.Of(i)
			for at := 1; at < len(to); at++ {
				if to[at] == to[at-1] {
					return true
				}
			}
		}
		return false
	}), true)
}

// hasConstantDiagonal reports whether the weights are similarities: each node has
// a loop, all of one weight, which no edge exceeds. The loops must be in order.
func (b *builder) hasConstantDiagonal() bool {
	if !b.net.Weighted || b.Values.codes != nil || len(b.loops) != len(b.IDs) {
		return false
	}
	// Computed correlations of a series with itself miss 1 in their last digits.
	const rounding = 1e-6
	top := b.loops[0].Weight
	for node, p := range b.loops {
		if int(p.From) != node || math.Abs(p.Weight-top) > rounding*top {
			return false
		}
	}
	return !slices.ContainsFunc(b.net.Edges.Out.Weight, func(w float64) bool { return math.Abs(w) > top*(1+rounding) })
}

func (b *builder) joinLoops(m merger) {
	if b.rules.NoSelfLoops && len(b.loops) > 0 {
		b.Notef("%s dropped, as --no-self-loops asks", text.Count(len(b.loops), "self-loop"))
		b.loops = nil
	}
	slices.SortStableFunc(b.loops, func(p, q Pair) int { return int(p.From - q.From) })
	if !b.rules.SelfLoops && b.hasConstantDiagonal() {
		b.Notef("every node is tied to itself with the weight %.6g, as in a matrix of correlations; "+
			"that says nothing about clusters and was left out (--self-loops keeps it)", b.loops[0].Weight)
		b.loops = nil
	}
	b.net.SelfLoops = !b.net.Bipartite() && (b.rules.SelfLoops || len(b.loops) > 0)
	var weights []float64
	for at, p := range b.loops {
		weights = append(weights, p.Weight)
		b.net.Weighted = b.net.Weighted || p.Weight != 1
		if at+1 < len(b.loops) && b.loops[at+1].From == p.From {
			continue
		}
		if w := m.combine(run{len(weights), weights}, run{}, Pair{From: p.From, To: p.To}, &b.tally); w != 0 {
			b.net.Edges.Loop = padded(b.net.Edges.Loop, len(b.IDs))
			b.net.Edges.Loop[p.From] = w
		}
		weights = weights[:0]
	}
}

// repeatError finds the lines on which a pair is listed.
func (b *builder) repeatError(pair Pair) error {
	var lines []int
	consider := func(p Pair) {
		if p.From == pair.From && p.To == pair.To || !b.net.Directed && p.From == pair.To && p.To == pair.From {
			lines = append(lines, p.Line)
		}
	}
	for _, batch := range b.batches {
		for at := range batch.From {
			consider(batch.pair(at))
		}
	}
	for _, p := range b.loops {
		consider(p)
	}
	return text.Errorf(slices.Max(lines), "the pair %s, %s is listed again (first on line %d), which {Options.Duplicates} error forbids; remove the repeat, or use {Options.Duplicates} sum, first or max",
		text.Quote(b.net.Names[pair.From]), text.Quote(b.net.Names[pair.To]), slices.Min(lines))
}

// AddCell records a cell of a matrix, where a 0 is not worth a note.
func (d *Draft) AddCell(p Pair, unweighted bool) error {
	if p.Weight == 0 {
		return nil
	}
	if unweighted && (p.Weight > 0 || p.Weight < 0) {
		p.Weight = 1
	}
	return d.Add(p)
}
