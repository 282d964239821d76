// Package sweep updates every node once, given the parameters of the blocks.
//
// Given those, the log likelihood of a node in each cluster is linear in its
// edges: a sum of rows of a table, with no log-gamma, that vector instructions
// add up. Drawing the parameters from their posterior, updating the nodes among
// the clusters that there are, and forgetting the parameters again is a Gibbs
// step that leaves the collapsed posterior invariant. No cluster is opened or
// emptied, so other moves must change their number.
//
// Let the log likelihood of block (k, l) be a_kl for each of its pairs, plus b_kl for each unit of
// its statistic. If the other nodes number n_l in cluster l, node i's score in cluster k is
//
//	log(n_k + α) + Σ_l n_l·a_kl + Σ_j x_ij·b_k,z(j)
//
// where x_ij is the statistic of its pair with the neighbour j. The first two terms are nearly the
// same for all nodes, and are kept in tables.base. The last is a row of tables.perStat for each
// neighbour. Package block defines the terms way, place, slot and respondent.
package sweep

import (
	"github.com/blocklab-sbm/blocklab/engine/internal/block"
	"github.com/blocklab-sbm/blocklab/engine/internal/numeric"
	"github.com/blocklab-sbm/blocklab/engine/network"
)

// Kind chooses between sampling and searching.
type Kind int

const (
	// Exact is the Gibbs step. It alone leaves the posterior invariant.
	Exact Kind = iota
	// Stochastic draws as Exact does, but on a large network it updates a batch of
	// nodes at once, each blind to the others' moves.
	Stochastic
	// Greedy estimates the parameters and gives each node its best cluster, in the
	// same batches.
	Greedy
)

// A network with fewer entries than this is swept by one thread: its sweep is too
// short to repay starting another.
const large = 1 << 19

// It pays to count a node's neighbours by cluster once it has reachPerPlace for each
// count, and to keep the counts once the mean node also has denseReach neighbours.
const reachPerPlace, denseReach = 3, 64

// correctedCost is how much dearer degree correction makes a node: the scores within
// reach of its best are made exact, one by one.
const correctedCost = 4

// Work estimates the cost of a sweep with so many clusters, in units of about a
// nanosecond, as fitted to timings with AVX-512. Tuning goes by it and not by the
// clock, which would not repeat.
func Work(t *block.Target, clusters int) float64 {
	perEntry := 1 + clusters/48     // adding a row of the table
	perNode := 40 + clusters/4      // the exponentials of its scores
	perBlock := 20 * t.BlockWidth() // drawing the parameters
	if len(t.Degrees) > 0 {
		perNode *= correctedCost
	}
	if t.Layers != nil { // its tables outgrow the caches, and a move updates histograms
		perEntry, perBlock = 2*perEntry, 2*perBlock
	}
	return float64(perEntry*t.Entries() + perNode*t.Nodes + perBlock*clusters*clusters)
}

// Sweeper sweeps one State. It keeps memory between sweeps but nothing that
// affects a result.
type Sweeper struct {
	s *block.State
	tables
	links   []*network.Adjacency
	workers []*worker
	kind    Kind
	key     uint64 // of this sweep's random numbers
	moves   []move
	reach   int // of the nodes that moved
	batch   batch
	// profiles is up to date while profiled is set.
	profiles block.Profiles
	profiled bool
}

type move struct{ node, from int32 }

// New returns a Sweeper of a state.
func New(s *block.State) *Sweeper { return &Sweeper{s: s, links: s.Links()} }

// Sweep updates every node and returns how many moved. The result does not
// depend on the number of threads.
func (w *Sweeper) Sweep(r *numeric.Rand, kind Kind, threads int) int {
	isLarge := w.s.Entries() >= large
	if !isLarge {
		threads = 1
	}
	w.begin(r, kind, threads)
	if isLarge && kind != Exact {
		w.inBatches(threads)
		return w.end(threads)
	}
	w.profileIfDense(threads)
	if threads > 1 && !hasLayerDegrees(w.s.Target) { // whose drift has no cheap bound
		w.speculate(threads)
	} else {
		for node := range int32(w.s.Nodes) {
			w.update(node)
		}
	}
	return w.end(threads)
}

func (w *Sweeper) begin(r *numeric.Rand, kind Kind, threads int) {
	w.kind, w.key, w.moves, w.reach, w.profiled = kind, r.Uint64(), w.moves[:0], 0, false
	if kind == Greedy {
		r = nil
	}
	w.fill(w.s, r)
	for len(w.workers) < threads {
		w.workers = append(w.workers, &worker{Sweeper: w})
	}
	for _, worker := range w.workers[:threads] {
		worker.prepare()
	}
}

// profileIfDense has the nodes scored by their profiles, not their edges, if those are far fewer.
func (w *Sweeper) profileIfDense(threads int) {
	s := w.s
	w.profiled = s.Layers == nil && s.Entries() > s.Nodes*max(denseReach, reachPerPlace*len(s.Clusters)*s.Slot())
	if w.profiled {
		w.profiles.Renew(s, threads)
	}
}

func (w *Sweeper) update(node int32) bool { return w.move(node, w.workers[0].choose(node)) }

// move changes a node's label and the tables. The block statistics can wait
// for the end of the sweep.
func (w *Sweeper) move(node int32, to int) bool {
	s := w.s
	from := int(s.Z[node])
	// A cluster's last node must stay: the parameters were drawn for these clusters and no fewer.
	if to == from || w.clusters[from].Size == 1 {
		return false
	}
	s.Z[node] = int32(to)
	if w.profiled {
		w.profiles.Move(s, node, int32(to))
	}
	w.moves = append(w.moves, move{node, int32(from)})
	w.reach += s.Reach(node)
	single := s.Single(node)
	w.clusters[from].Add(&single, -1)
	w.clusters[to].Add(&single, 1)
	w.couple(from, int(single.Respondents), -1)
	w.couple(to, int(single.Respondents), 1)
	w.resize(s, from)
	w.resize(s, to)
	if hasLayerDegrees(s.Target) {
		degrees := s.Layers.Degrees.Of(node)
		w.degrees.add(from, w.clusters[from].Size, &degrees, -1)
		w.degrees.add(to, w.clusters[to].Size, &degrees, 1)
	}
	return true
}

// end brings the block statistics up to date, and returns how many nodes moved. It counts them
// afresh or replays the moves, whichever is quicker.
func (w *Sweeper) end(threads int) int {
	s := w.s
	if 3*w.reach+12*len(w.moves) > s.Entries()/s.Ways()/threads+6*s.Nodes {
		s.Recount(threads)
		return len(w.moves)
	}
	// The statistics are still those of the old labels. So put those back, noting the new ones in
	// their place, and make each move again through the State.
	for at, m := range w.moves {
		s.Z[m.node], w.moves[at].from = m.from, s.Z[m.node]
	}
	for _, m := range w.moves {
		s.Move(m.node, int(m.from))
	}
	return len(w.moves)
}
