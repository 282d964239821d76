package query

import (
	"math"
	"runtime"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/engine/network"
	"github.com/blocklab-sbm/blocklab/engine/parallel"
	"github.com/blocklab-sbm/blocklab/query/internal/labeling"
)

// Assignment places nodes that the run has not seen.
type Assignment struct {
	// Partition has the clusters that they are placed in: that of least expected VI.
	Partition *Partition
	// Nodes lists the new nodes, by their place in the network of the new edges.
	Nodes []int32
	// Untied marks those that no path joins to a node of the run.
	Untied []bool
	// Draws counts the states used.
	Draws int
	// Notes say what of the new edges went unused, or was used in another way.
	Notes, Warnings []string

	// rows has each new node's probabilities. Half the precision saves half the memory.
	rows [][]float32
}

// Row returns the probabilities of the new node at a place in Nodes, in a new slice. It has one
// for each of the Partition's clusters, and a last one for a cluster that the run lacks.
func (a *Assignment) Row(at int) []float64 {
	row := make([]float64, len(a.rows[at]))
	for k, probability := range a.rows[at] {
		row[k] = float64(probability)
	}
	floats.Scale(1/floats.Sum(row), row)
	return row
}

func (a *Assignment) setRow(at int, row []float64) {
	for k, probability := range row {
		a.rows[at][k] = float32(probability)
	}
}

// Assign places the nodes of some further edges that the run's network lacks. The list known
// gives, for each node of those edges, the same node of the run, or −1 if it is new. The
// edges must be all that the new nodes have. An error in them wraps ErrBadEdges.
//
//  1. In each state of an evenly spaced sample, the model gives a new node's probability of
//     each cluster, from its edges with the run's nodes. The state's clusters, or their
//     groups, are matched with the Partition's, and the probabilities are averaged.
//  2. Edges between new nodes pass on what step 1 found: see passAlong.
//  3. New nodes that keep to themselves may be a cluster of their own: see weighNewClusters.
//
// The states stay as they are, so the new nodes move no old one.
func (p Posterior) Assign(edges *network.Network, known []int32) (*Assignment, error) {
	arrivals, err := newArrivals(p.Model, edges, known)
	if err != nil {
		return nil, err
	}
	b, err := p.basis()
	if err != nil {
		return nil, err
	}
	part, err := b.partition(VI)
	if err != nil {
		return nil, err
	}
	a := &Assignment{Partition: part, Nodes: arrivals.nodes, Notes: arrivals.notes, Warnings: part.Warnings}
	width := len(part.Sizes) + 1
	a.rows = slices.Collect(slices.Chunk(make([]float32, width*len(a.Nodes)), width))
	if len(a.Nodes) == 0 {
		return a, nil
	}
	if err := b.averagePlacers(a, arrivals); err != nil {
		return nil, err
	}
	arrivals.passAlong(a)
	arrivals.weighNewClusters(a)
	return a, nil
}

// Placing takes as many states as assignWork nanoseconds allow, within these bounds. The
// least gives each of the usual chains a say.
const (
	assignWork                        = 4e9
	leastAssignDraws, mostAssignDraws = 4, 200
)

// The cost of placing, in nanoseconds, for each cluster and each node or tie, and of
// preparing a state, for each of its edges and blocks.
const placeCost, prepareCost = 15, 150

// mostPlacers bounds the threads, since each holds a state's blocks for itself.
const mostPlacers = 4

// assignDraws says how many states to place the arrivals in.
func (b *basis) assignDraws(arrivals *arrivals) int {
	run, cost := b.census, 0
	if b.grouped != nil {
		run, cost = b.grouped.run, b.grouped.cost
	}
	_, most := run.lowestRange()
	clusters, items, net := most[0]+most[1], 0, b.Model.Network()
	for _, n := range arrivals.newcomers {
		items += 1 + len(n.Ties)
	}
	blocks := clusters * min(clusters*len(arrivals.seen.Layers), items)
	if b.communities() {
		blocks = 0
	}
	cost += placeCost*clusters*items + prepareCost*(net.Nodes+net.LayerEdgeCount()+blocks)
	return min(max(assignWork/cost, leastAssignDraws), mostAssignDraws)
}

// assignBatches is the number of stretches of the sample in which states are weighed apart.
const assignBatches = 4

// averagePlacers is step 1 of Assign.
//
// A new node's edges are evidence on its neighbours' clusters too, so each state weighs by how
// likely it makes those edges. For a node with many, one state may outweigh all others. So the
// weighing is done within a few stretches of the sample, by default the chains, which count alike.
func (b *basis) averagePlacers(a *Assignment, arrivals *arrivals) error {
	total := b.census.draws
	if b.grouped != nil {
		total = b.grouped.run.draws
	}
	states, err := b.stored().sample(b.assignDraws(arrivals), total)
	if err != nil {
		return err
	}
	a.Draws = len(states)
	columns, threads := b.columnsOf(states, a.Partition), min(runtime.GOMAXPROCS(0), mostPlacers, len(a.Nodes))
	parallel.For(threads, threads, func(_, share int) {
		from, to := share*len(a.Nodes)/threads, (share+1)*len(a.Nodes)/threads
		sums := make([]weighedSum, to-from)
		for batch := range assignBatches {
			first, end := batch*len(states)/assignBatches, (batch+1)*len(states)/assignBatches
			for at := first; at < end; at++ {
				placer, scores := b.Model.NewPlacer(states[at], arrivals.seen), make([]float64, len(columns[at]))
				for node := from; node < to; node++ {
					sum := &sums[node-from]
					if end-first == 1 { // one sum then serves all nodes, which spares much memory
						sum = &sums[0]
					}
					placer.LogChances(arrivals.newcomers[node], scores)
					if sum.add(scores, columns[at], len(a.rows[node])); at == end-1 {
						sum.moveTo(a.rows[node])
					}
				}
			}
		}
	})
	return nil
}

// weighedSum adds up probabilities that are given as logarithms.
type weighedSum struct {
	// sums are in units of exp(logUnit). They are empty before the first.
	sums    []float64
	logUnit float64
}

// negligibleScore is the log of a share too small to change a float32.
const negligibleScore = -25

// add takes in some log probabilities, each in its column of so many.
func (w *weighedSum) add(scores []float64, columns []int32, width int) {
	if best := floats.Max(scores); len(w.sums) == 0 {
		w.sums, w.logUnit = append(w.sums, make([]float64, width)...), best
	} else if best > w.logUnit {
		floats.Scale(math.Exp(w.logUnit-best), w.sums)
		w.logUnit = best
	}
	for k, score := range scores {
		if score-w.logUnit > negligibleScore {
			w.sums[columns[k]] += math.Exp(score - w.logUnit)
		}
	}
}

// moveTo adds the sums' shares to a row, and starts afresh.
func (w *weighedSum) moveTo(row []float32) {
	scale := 1 / floats.Sum(w.sums)
	for k, sum := range w.sums {
		row[k] += float32(sum * scale)
	}
	w.sums = w.sums[:0]
}

// columnsOf matches each state's lowest clusters, and a new one, with a partition of the
// basis's level or groups. A splinter of one of its clusters counts as that.
func (b *basis) columnsOf(states []model.Hierarchy, part *Partition) [][]int32 {
	views := &subsample{ofGroups: true, partitions: make([][]int32, len(states))}
	parallel.For(runtime.GOMAXPROCS(0), len(states), func(_, at int) {
		if b.grouped != nil {
			views.partitions[at] = b.grouped.labelsOf(states[at].Labels)
		} else {
			views.partitions[at] = b.Model.LabelsAt(states[at], b.level)
		}
	})
	aligned, columns := newAlignment(views, part.Labels), make([][]int32, len(states))
	for at, h := range states {
		columns[at] = slices.Repeat([]int32{int32(len(part.Sizes))}, len(labeling.Sizes(h.Labels))+1)
		for node, k := range h.Labels {
			columns[at][k] = aligned.columnOf[at][views.partitions[at][node]]
		}
	}
	return columns
}
