package search

import (
	"cmp"
	"slices"

	"github.com/blocklab-sbm/blocklab/engine/internal/block"
	"github.com/blocklab-sbm/blocklab/engine/internal/numeric"
	"github.com/blocklab-sbm/blocklab/engine/internal/vector"
	"github.com/blocklab-sbm/blocklab/engine/parallel"
)

// propagation is the label propagation of Raghavan, Albert and Kumara (2007),
// doi:10.1103/PhysRevE.76.036106: each node takes the commonest label among its neighbours.
// It finds the communities of a sparse network in time that does not depend on their number.
type propagation struct {
	target *block.Target
	labels []int32
	// blank is the label of a node that no seed has reached, and gets no votes.
	blank int32
	// active marks the nodes that have a neighbour with a new label.
	active []bool
}

// propagate returns labels with at most the given number of clusters, and the
// passes that it made.
func propagate(t *block.Target, r *numeric.Rand, most, threads int) (labels []int32, passes int) {
	const batches, tasks = 16, 32 // the nodes of a batch vote at once, whatever the threads
	p := newPropagation(t, r)
	next, votes := make([]int32, t.Nodes/batches+1), make([]ballot, threads)
	for moved := t.Nodes; moved > t.Nodes/stableNodes && passes < maxPasses; passes++ {
		key, quiet := r.Uint64(), moved < t.Nodes/sparseChanges
		moved = 0
		for batch := range batches {
			from, size := t.Nodes*batch/batches, t.Nodes*(batch+1)/batches-t.Nodes*batch/batches
			parallel.For(threads, tasks, func(worker, task int) {
				for at := size * task / tasks; at < size*(task+1)/tasks; at++ {
					next[at] = p.vote(int32(from+at), key, &votes[worker])
				}
			})
			moved += p.commit(from, next[:size], quiet)
		}
	}
	return keepLargest(p.labels, most), passes
}

// newPropagation gives each node a label of its own or, on a very large network,
// only some seeds. Labels there would take dozens of passes to grow large enough
// for two of a node's neighbours to share one.
func newPropagation(t *block.Target, r *numeric.Rand) *propagation {
	p := &propagation{t, make([]int32, t.Nodes), int32(t.Nodes), make([]bool, t.Nodes)}
	spacing := min(t.Nodes/propagationSeeds, mostSeedSpacing)
	for i := range p.labels {
		p.labels[i], p.active[i] = int32(i), true
		if spacing >= leastSeedSpacing && r.IntN(spacing) > 0 {
			p.labels[i] = p.blank
		}
	}
	return p
}

// commit gives a range of nodes their new labels. Until things are quiet, marking
// the neighbours would cost more than visiting every node.
func (p *propagation) commit(from int, labels []int32, quiet bool) (moved int) {
	for at := range labels {
		p.active[from+at] = !quiet
	}
	set := &p.target.Channels[0]
	for at, label := range labels {
		node := int32(from + at)
		if label == p.labels[node] {
			continue
		}
		p.labels[node] = label
		moved++
		if quiet {
			out, _ := set.Out.Of(node)
			in, _ := set.In.Of(node)
			for _, neighbours := range [2][]int32{out, in} {
				for _, j := range neighbours {
					p.active[j] = true
				}
			}
		}
	}
	return moved
}

// ballot counts labels in a small hash table, which stays in the cache where a
// counter for every label would not.
type ballot struct {
	labels []int32
	cells  []struct{ label, count int32 }
	_      [64]byte // keeps other workers off this cache line
}

func (p *propagation) vote(node int32, key uint64, b *ballot) int32 {
	set := &p.target.Channels[0]
	if ahead := int(node) + vector.NodesAhead; ahead < len(p.active) && p.active[ahead] {
		vector.LookAhead(&set.Out, p.labels, node)
		vector.LookAhead(&set.In, p.labels, node)
	}
	if !p.active[node] {
		return p.labels[node]
	}
	out, _ := set.Out.Of(node)
	in, _ := set.In.Of(node)
	b.labels = slices.Grow(b.labels[:0], len(out)+len(in))[:len(out)+len(in)]
	own := p.labels[node]
	agreeing := p.collect(b.labels, out, own) + p.collect(b.labels[len(out):], in, own)
	if 2*agreeing > len(b.labels) && own != p.blank || agreeing == len(b.labels) {
		return own
	}
	size := 64
	for size < 4*len(b.labels) {
		size *= 2
	}
	b.cells = slices.Grow(b.cells[:0], size)[:size]
	clear(b.cells)
	// Each node ranks tied labels in its own random order.
	salt, best := uint32(numeric.Hash(key, uint64(node)))|1, uint64(own)
	for _, label := range b.labels {
		if label == p.blank {
			continue
		}
		mixed := uint32(label+1) * salt
		at := int(uint64(uint32(label)*0x9e3779b1) * uint64(size) >> 32)
		for b.cells[at].count != 0 && b.cells[at].label != label {
			at = (at + 1) & (size - 1)
		}
		cell := &b.cells[at]
		cell.label, cell.count = label, cell.count+1
		best = max(best, uint64(min(cell.count, 1<<20))<<43|uint64(mixed>>20)<<31|uint64(label))
	}
	return int32(best & (1<<31 - 1))
}

// collect copies the labels of some nodes, and counts those equal to one.
func (p *propagation) collect(labels, nodes []int32, own int32) (equal int) {
	for at, j := range nodes {
		labels[at] = p.labels[j]
		if labels[at] == own {
			equal++
		}
	}
	return equal
}

// keepLargest renumbers labels by size, and lumps all but the largest together.
func keepLargest(labels []int32, most int) []int32 {
	sizes := make([]int32, len(labels)+1)
	var used []int32
	for _, label := range labels {
		sizes[label]++
		if sizes[label] == 1 {
			used = append(used, label)
		}
	}
	slices.SortFunc(used, func(a, b int32) int { return cmp.Or(cmp.Compare(sizes[b], sizes[a]), cmp.Compare(a, b)) })
	for rank, label := range used {
		sizes[label] = int32(min(rank, most-1))
	}
	for i, label := range labels {
		labels[i] = sizes[label]
	}
	return labels
}
