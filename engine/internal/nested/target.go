package nested

import (
	"iter"
	"math"

	"github.com/blocklab-sbm/blocklab/engine/internal/vector"
	"github.com/blocklab-sbm/blocklab/engine/network"
)

const (
	// MaxEdges bounds the total count of edges, so that their stubs fit an int32.
	MaxEdges = 1<<30 - 1
	// MaxLevels bounds Config.Levels.
	MaxLevels = 32
)

// Config chooses among the nested models.
type Config struct {
	Levels int
	// Fixed holds the concentrations that are given. A zero one is learnt.
	Fixed Concentrations
	// Counts takes a weight for so many parallel edges.
	Counts bool
	// Values is nil where weights are ignored or are counts.
	Values *Values
	// Layers, unless nil, has each layer's edges in place of the network's own.
	Layers []iter.Seq[network.Edge]
	// Attributes is nil unless some inform the clusters.
	Attributes *Attributes
}

// Target is the posterior over the hierarchies of one network. It is safe for
// concurrent use.
type Target struct {
	network.Shape
	Config

	// directions is 2 in a directed network, and otherwise 1.
	directions int
	// adjacency lists each node's neighbours, by direction. It leaves out loops, and has
	// weights only if they are counts. A pair is listed once for each layer that joins it.
	adjacency [2]network.Adjacency
	// edgeSums has the statistics of each edge in adjacency, if there are Values.
	edgeSums [2][]Sums
	// loops counts each node's loops, and loopSums has their statistics. Either may be nil.
	loops    []int32
	loopSums []Sums
	// degree is by direction and node. Like edges, it is summed over the layers.
	degree [2][]int32
	edges  int32
	// layerEdges counts the edges of each layer, of which there is at least one.
	layerEdges []int32
	// columns is the adjacency matrix as the spectral scores see it, with a column for
	// each neighbour in each layer.
	columns     [2]network.Adjacency
	columnCount int
	// layers is nil without Config.Layers, and attributes without Config.Attributes.
	layers     *layering
	attributes *entryLists

	degreePrior degreePrior
	// logFlips is log 2 if an edge inside a cluster can be matched either way round.
	logFlips float64
	// constant is C in equation (14): the part of the log joint that no state changes.
	constant  float64
	factorial risingTable
	tables    risingTables
}

// NewTarget joins a model to a network. With Counts, the weights must be whole
// and positive, and sum to at most MaxEdges.
func NewTarget(net *network.Network, c Config) *Target {
	t := &Target{Shape: net.Shape, Config: c, directions: 1}
	switch {
	case t.Directed:
		t.directions = 2
	case t.Bipartite():
		t.Fixed.Within = 0 // No edge lies inside a group.
	default:
		t.logFlips = math.Ln2
	}
	var loops []int32
	if c.Layers != nil {
		loops = t.readLayers()
	} else {
		loops = t.readNetwork(net)
	}
	t.factorial = newRisingTable(1, min(2*int(t.edges)+t.Nodes, factorialEntries))
	t.tables.most = min(int(t.edges), tableEntries)
	t.degreePrior = newDegreePrior(t)

	t.constant = t.edgeConstant(loops) + t.degreePrior.constant + t.concentrationConstant()
	if c.Values != nil {
		t.constant += c.Values.Constant
	}
	if c.Attributes != nil {
		t.attributes = c.Attributes.lists(t.Nodes)
		t.constant += c.Attributes.Constant
	}
	return t
}

// readNetwork takes in a network without layers, and returns the counts of its loops.
func (t *Target) readNetwork(net *network.Network) (loops []int32) {
	t.adjacency = [2]network.Adjacency{net.Edges.Out, net.Edges.In}
	t.readLoops(net.Edges.Loop)
	t.readEdges()
	t.layerEdges, t.columns, t.columnCount = []int32{t.edges}, t.adjacency, t.Nodes
	return t.loops
}

// readEdges derives the degrees and the edges' statistics from adjacency and loops.
func (t *Target) readEdges() {
	var stubs int64
	for dir := range t.directions {
		a := &t.adjacency[dir]
		if a.Start == nil {
			a.Start = make([]int, t.Nodes+1)
		}
		if t.Values != nil {
			t.edgeSums[dir] = make([]Sums, len(a.To))
			for at := range a.To {
				t.edgeSums[dir][at] = t.Values.Stats(weightAt(a, at))
			}
		}
		if !t.Counts {
			a.Weight = nil // From here on, a weight is a number of edges.
		}
		t.degree[dir] = make([]int32, t.Nodes)
		for i := range t.degree[dir] {
			degree := t.loopsOf(int32(i)) * t.stubsInside()
			for at := a.Start[i]; at < a.Start[i+1]; at++ {
				degree += int32(weightAt(a, at))
			}
			t.degree[dir][i] = degree
			stubs += int64(degree)
		}
	}
	t.edges = int32(stubs / 2)
}

func (t *Target) readLoops(loops []float64) {
	if loops == nil {
		return
	}
	t.loops = make([]int32, t.Nodes)
	if t.Values != nil {
		t.loopSums = make([]Sums, t.Nodes)
	}
	for i, weight := range loops {
		if weight == 0 {
			continue
		}
		count, sums := t.edgeOf(weight)
		t.loops[i] = count
		if t.Values != nil {
			t.loopSums[i] = sums
		}
	}
}

// edgeOf says how many edges a weight stands for, and gives their statistics.
func (t *Target) edgeOf(weight float64) (count int32, sums Sums) {
	switch {
	case t.Counts:
		return int32(weight), Sums{}
	case t.Values != nil:
		return 1, t.Values.Stats(weight)
	}
	return 1, Sums{}
}

func weightAt(a *network.Adjacency, at int) float64 {
	if a.Weight == nil {
		return 1
	}
	return a.Weight[at]
}

func (t *Target) loopsOf(node int32) int32 {
	if t.loops == nil {
		return 0
	}
	return t.loops[node]
}

// stubsOf counts a node's stubs, in all layers and directions.
func (t *Target) stubsOf(node int32) (stubs float64) {
	for dir := range t.directions {
		stubs += float64(t.degree[dir][node])
	}
	return stubs
}

// stubsInside is how many stubs of one direction an edge gives to a group that holds
// both its ends: 1 in a directed network, and otherwise 2.
func (t *Target) stubsInside() int32 { return int32(3 - t.directions) }

// reverse is the direction of the stub at the other end of an edge.
func (t *Target) reverse(dir int) int { return t.directions - 1 - dir }

func (t *Target) sides() int {
	if t.Bipartite() {
		return 2
	}
	return 1
}

// span returns the range of a side's nodes.
func (t *Target) span(side int) (from, to int) {
	switch {
	case !t.Bipartite():
		return 0, t.Nodes
	case side == 0:
		return 0, t.Rows
	}
	return t.Rows, t.Nodes
}

func (t *Target) sideOf(node int32) int {
	if t.Bipartite() && int(node) >= t.Rows {
		return 1
	}
	return 0
}

// lookAhead prefetches for a pass over the nodes in order, which has reached a node.
func (t *Target) lookAhead(labels []int32, node int32) {
	for dir := range t.directions {
		vector.LookAhead(&t.adjacency[dir], labels, node)
	}
}
