package draft

import (
	"cmp"
	"math"
	"slices"

	"github.com/blocklab-sbm/blocklab/engine/network"
	"github.com/blocklab-sbm/blocklab/engine/option"
	"github.com/blocklab-sbm/blocklab/importers/internal/layering"
	"github.com/blocklab-sbm/blocklab/importers/internal/text"
)

// Rules are the user's choices.
type Rules struct {
	Direction              Direction
	SelfLoops, NoSelfLoops bool
	Bipartite              bool
	// Duplicates is "sum", "first", "max" or "error".
	Duplicates string
	Layers     layering.Rules
}

// builder carries one draft through the steps of Build.
type builder struct {
	*Draft
	rules Rules
	net   *network.Network
	// loops and unobserved are the entries that sift took out of the batches.
	loops, unobserved []Pair
	zeros             int
	tally             tally
}

// Build makes the network, and says why it has its direction. It uses the
// draft's pairs up, and leaves its nodes in the network's order.
func (d *Draft) Build(rules Rules) (net *network.Network, direction string, err error) {
	b := &builder{Draft: d, rules: rules, net: new(network.Network)}
	if err := b.placeNodes(); err != nil {
		return nil, "", err
	}
	if d.Values.codes != nil && rules.Duplicates == "max" {
		return nil, "", option.Errorf("the edges' values are text, so {Options.Duplicates} max has no meaning; use {Options.Duplicates} first")
	}
	b.declareDirection()
	if d.Layers != NoLayers && d.edges > 0 {
		err = b.joinLayers()
	} else {
		err = b.join()
	}
	if err != nil {
		return nil, "", err
	}
	return b.net, d.Reason, nil
}

// join gives the network its edges and unobserved pairs.
func (b *builder) join() error {
	b.sift()
	if err := b.joinEdges(); err != nil {
		return err
	}
	if err := b.placeUnobserved(); err != nil {
		return err
	}
	b.settleWeights()
	b.report()
	return nil
}

func (b *builder) placeNodes() (err error) {
	if len(b.IDs) == 0 {
		return option.Errorf("the network has no nodes; check that this is the right file, or list the nodes with {Options.Nodes}")
	}
	if err := b.checkCells(b.Census.room(len(b.IDs))); err != nil {
		return err
	}
	if b.Column == nil && (b.rules.Bipartite || b.rules.Direction != Directed && !b.hasDirected()) {
		if err := b.findSides(b.rules.Bipartite); err != nil {
			return err
		}
	}
	if b.Column != nil {
		if b.net.Rows, err = b.rowsFirst(); err != nil {
			return err
		}
	}
	b.net.Nodes, b.net.Names = len(b.IDs), b.names()
	for _, a := range b.attributes {
		blankNaN(a.Values)
		b.net.Attributes = append(b.net.Attributes, network.Attribute{Name: a.Name, Values: padded(a.Values, len(b.IDs))})
	}
	return nil
}

// blankNaN empties the values that a data frame lacked. Other marks, such as NA,
// may be words.
func blankNaN(values []string) {
	for at, value := range values {
		if value == "NaN" || value == "nan" || value == "NAN" {
			values[at] = ""
		}
	}
}

func (b *builder) hasDirected() bool {
	directed, _ := b.countDirections()
	return directed > 0
}

// countDirections counts the pairs of either kind, by their own direction or
// else by the file's.
func (d *Draft) countDirections() (directed, undirected int) {
	var counts [3]int
	for _, batch := range d.batches {
		for _, direction := range batch.directions {
			counts[direction]++
		}
	}
	if d.Direction != Unstated {
		counts[d.Direction] += d.edges - counts[Directed] - counts[Undirected]
	}
	return counts[Directed], counts[Undirected]
}

// declareDirection settles the direction as far as flags and declarations do.
func (b *builder) declareDirection() {
	usual := b.Direction
	directed, undirected := b.countDirections()
	switch {
	case b.Column != nil:
		b.Declare(Undirected, "a bipartite network has no direction")
		if b.rules.Direction == Directed || b.rules.SelfLoops {
			b.Notef("the network is bipartite, so --directed and --self-loops do not apply to it")
		}
		return
	case b.rules.Direction == Undirected:
		b.Declare(Undirected, "--undirected was given")
		return
	case b.rules.Direction == Directed:
		b.Declare(Directed, "--directed was given")
		if directed == 0 && undirected > 0 && !b.Matrix {
			b.Notef("the file calls its edges undirected; under --directed each runs only from the end that is written first")
			return
		}
	case directed > 0 && undirected > 0:
		b.Declare(Directed, "the file has both directed and undirected edges")
	case directed > 0 && b.Direction != Directed:
		b.Declare(Directed, "the file marks its edges as directed")
	case undirected > 0 && directed == 0 && b.Direction != Undirected:
		b.Declare(Undirected, "the file marks its edges as undirected")
	}
	if b.Direction == Directed && undirected > 0 {
		b.Notef("%s of the directed network counted both ways", text.Count(undirected, "undirected edge"))
		b.mirrorUndirected(usual)
	}
}

// mirrorUndirected adds each undirected pair the other way round.
func (b *builder) mirrorUndirected(usual Direction) {
	for _, batch := range b.batches {
		for at, direction := range padded(batch.directions, len(batch.From)) {
			if p := batch.pair(at); p.From != p.To && cmp.Or(direction, usual) == Undirected {
				batch.Add(p.To, p.From, p.Weight)
				if batch.Lines != nil {
					batch.Lines = append(batch.Lines, int32(p.Line))
				}
				if batch.placed.of != nil {
					batch.placed.of = append(batch.placed.of, batch.placed.of[at])
				}
			}
		}
	}
}

func (b *Batch) pair(at int) Pair {
	p := Pair{From: b.From[at], To: b.To[at], Weight: 1}
	if b.Weight != nil {
		p.Weight = b.Weight[at]
	}
	if b.Lines != nil {
		p.Line = int(b.Lines[at])
	}
	return p
}

// sift leaves only the edges between different nodes in the batches.
func (b *builder) sift() {
	taken, weighted := make([][]Pair, len(b.batches)), make([]bool, len(b.batches))
	zeros := make([]int, len(b.batches))
	Each(len(b.batches), func(at int) {
		batch := b.batches[at]
		taken[at], zeros[at] = batch.sift()
		weighted[at] = !allOnes(batch.Weight)
		if !weighted[at] {
			batch.Weight = nil
		}
	})
	b.net.Weighted = slices.Contains(weighted, true)
	for at, pairs := range taken {
		b.zeros += zeros[at]
		for _, p := range pairs {
			if math.IsNaN(p.Weight) {
				b.unobserved = append(b.unobserved, p)
			} else {
				b.loops = append(b.loops, p)
			}
		}
	}
}

// sift drops the zeros, and takes out the loops and the unobserved pairs.
func (b *Batch) sift() (taken []Pair, zeros int) {
	kept := 0
	for at, i := range b.From {
		if j := b.To[at]; i != j && b.Weight == nil && b.Lines == nil {
			b.From[kept], b.To[kept] = i, j
			kept++
			continue
		}
		switch p := b.pair(at); {
		case p.Weight == 0:
			zeros++
		case p.From == p.To || math.IsNaN(p.Weight):
			taken = append(taken, p)
		default:
			b.From[kept], b.To[kept] = p.From, p.To
			if b.Weight != nil {
				b.Weight[kept] = p.Weight
			}
			if b.Lines != nil {
				b.Lines[kept] = b.Lines[at]
			}
			kept++
		}
	}
	b.From, b.To = b.From[:kept], b.To[:kept]
	b.Weight, b.Lines = b.Weight[:min(kept, len(b.Weight))], b.Lines[:min(kept, len(b.Lines))]
	return taken, zeros
}

func allOnes(weights []float64) bool {
	return !slices.ContainsFunc(weights, func(w float64) bool { return w != 1 })
}

// settleWeights numbers the categories, and drops weights that are all 1.
func (b *builder) settleWeights() {
	edges := &b.net.Edges
	if b.Values.codes != nil {
		for _, a := range []*network.Adjacency{&edges.Out, &edges.In} {
			if a.Weight == nil {
				a.Weight = slices.Repeat([]float64{1}, len(a.To))
			}
		}
		b.net.Weighted, b.net.Categories = false, b.Values.settle(edges.Out.Weight, edges.In.Weight, edges.Loop)
	}
	if allOnes(edges.Out.Weight) {
		edges.Out.Weight, edges.In.Weight = nil, nil
	}
}

// allReturned reports whether a directed network has edges, and is its own reverse.
func (b *builder) allReturned() bool {
	out, in := &b.net.Edges.Out, &b.net.Edges.In
	return len(out.To) > 0 && slices.Equal(out.Start, in.Start) && slices.Equal(out.To, in.To) &&
		slices.EqualFunc(out.Weight, in.Weight, roundingOf(out.Weight).alike) && b.unobservedSymmetric()
}

func (b *builder) report() {
	if b.net.Categories != nil {
		b.Notef("the edges' values are text (%s), which --model categorical uses", text.List(b.net.Categories))
	}
	if b.zeros > 0 && !b.Matrix {
		b.Notef("%s of weight 0 gave no edge; the nodes were kept", text.Count(b.zeros, "pair"))
	}
	if b.tally.mirrored > 0 && !b.Matrix {
		b.Notef("%s listed once each way with one weight became one edge each", text.Count(b.tally.mirrored, "pair"))
	}
	if b.tally.rounded > 0 {
		b.Notef("%s differed each way only by rounding, and kept one of the two weights", text.Count(b.tally.rounded, "pair"))
	}
	if b.net.Directed && b.rules.Direction == Unstated && b.allReturned() {
		b.Notef("every edge is returned with the same weight, so the direction says nothing and counts each tie twice; --undirected is likely to fit better")
	}
	if b.tally.repeats > 0 {
		how := map[string]string{"sum": "their weights were summed", "first": "the first was kept", "max": "the largest weight was kept"}[b.policy()]
		b.Notef("%s repeated an earlier pair and %s (see --duplicates)", text.Count(b.tally.repeats, "listing"), how)
	}
	if b.tally.cancelled > 0 {
		b.Notef("%s summed to 0 and gave no edge", text.Count(b.tally.cancelled, "repeated pair"))
	}
	if b.tally.unequal > 0 && !b.net.Directed && !b.net.Bipartite() && b.rules.Direction == Unstated {
		b.Notef("%s had unequal weights each way; --directed would keep them apart", text.Count(b.tally.unequal, "pair"))
	}
}
