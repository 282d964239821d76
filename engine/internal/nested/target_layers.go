package nested

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/blocklab-sbm/blocklab/engine/network"
)

// MaxNodeLayers bounds the product of the layers and two more than the nodes, so
// that a group and a layer fit one key.
const MaxNodeLayers = 1 << 30

// layering is what a Target knows of its layers, beyond their sum.
type layering struct {
	// layerOf gives the layer of each edge in the Target's adjacency.
	layerOf [2][]int32
	// loops lists each node's loops, keyed by their layer.
	loops entryLists
	// degrees lists each node's degrees that are not 0, sorted by degreeKey. An entry's
	// first sum is 1, so that a total of entries also counts the active nodes.
	degrees entryLists
	keys    blockKeys
}

// blockKeys packs a group and a layer into one key of a row. Its value is the number
// of bits that the layer takes, so without layers it is 0 and a key is a group.
type blockKeys uint8

func (k blockKeys) join(group, layer int32) int32 { return group<<k | layer }

func (k blockKeys) split(key int32) (group, layer int32) { return key >> k, key & (1<<k - 1) }

// degreeKey names the degrees of one direction in one layer.
func degreeKey(layer int32, dir int) int32 { return 2*layer + int32(dir) }

// eachDegree visits a node's degrees that are not 0, in order of their degreeKey.
func (t *Target) eachDegree(node int32, visit func(key, degree int32)) {
	if t.layers != nil {
		for _, degree := range t.layers.degrees.of(node) {
			visit(degree.key, degree.count)
		}
		return
	}
	for dir := range t.directions {
		if degree := t.degree[dir][node]; degree > 0 {
			visit(int32(dir), degree)
		}
	}
}

// degreeIn returns a node's degree of one direction in one layer.
func (t *Target) degreeIn(layer int32, dir int, node int32) int32 {
	if t.layers == nil {
		return t.degree[dir][node]
	}
	if place, found := t.layers.degrees.find(node, degreeKey(layer, dir)); found {
		return t.layers.degrees.entries[place].count
	}
	return 0
}

// layerAt returns the layer of an edge in adjacency.
func (t *Target) layerAt(dir, at int) int32 {
	if t.layers == nil {
		return 0
	}
	return t.layers.layerOf[dir][at]
}

// readLayers takes in a network with layers, and returns the counts of its loops.
func (t *Target) readLayers() (loops []int32) {
	t.layers = &layering{keys: blockKeys(bits.Len(uint(len(t.Layers) - 1)))}
	t.stackLayers()
	t.readEdges()
	t.listLayerDegrees()
	t.numberColumns()
	for _, loop := range t.layers.loops.entries {
		loops = append(loops, loop.count)
	}
	return loops
}

// stackLayers lists each node's edges and loops, layer after layer. It is a counting
// sort of the edges by node.
func (t *Target) stackLayers() {
	const loopList = 2 // The lists are those of the two directions, and this.
	y, back := t.layers, t.reverse(0)

	// Step 1. Count each node's entries in each list.
	var next [3][]int
	for list := range next {
		next[list] = make([]int, t.Nodes+1)
	}
	t.eachLayerEdge(func(_ int32, e network.Edge) {
		if e.From == e.To {
			next[loopList][e.From+1]++
			return
		}
		next[0][e.From+1]++
		next[back][e.To+1]++
	})

	// Step 2. Turn the counts into the place of each node's next entry, and make room.
	starts := func(list int) (start []int, total int) {
		for node := range t.Nodes {
			next[list][node+1] += next[list][node]
		}
		return slices.Clone(next[list]), next[list][t.Nodes]
	}
	for dir := range t.directions {
		start, total := starts(dir)
		t.adjacency[dir] = network.Adjacency{Start: start, To: make([]int32, total)}
		y.layerOf[dir] = make([]int32, total)
		if t.Counts || t.Values != nil {
			t.adjacency[dir].Weight = make([]float64, total)
		}
	}
	start, loops := starts(loopList)
	y.loops, t.loops = entryLists{start, make([]entry, loops)}, make([]int32, t.Nodes)
	t.layerEdges = make([]int32, len(t.Layers))

	// Step 3. Put each edge in its places.
	put := func(dir int, from, to, layer int32, weight float64) {
		a, at := &t.adjacency[dir], next[dir][from]
		a.To[at], y.layerOf[dir][at] = to, layer
		if a.Weight != nil {
			a.Weight[at] = weight
		}
		next[dir][from]++
	}
	t.eachLayerEdge(func(layer int32, e network.Edge) {
		count, sums := t.edgeOf(e.Weight)
		t.layerEdges[layer] += count
		if e.From == e.To {
			y.loops.entries[next[loopList][e.From]] = entry{layer, count, sums}
			next[loopList][e.From]++
			t.loops[e.From] += count
			return
		}
		put(0, e.From, e.To, layer, e.Weight)
		put(back, e.To, e.From, layer, e.Weight)
	})
}

func (t *Target) eachLayerEdge(visit func(layer int32, e network.Edge)) {
	for layer, edges := range t.Layers {
		for e := range edges {
			visit(int32(layer), e)
		}
	}
}

func (t *Target) listLayerDegrees() {
	y := t.layers
	y.degrees.start = make([]int, t.Nodes+1)
	var degrees tally
	for node := range int32(t.Nodes) {
		degrees.clear()
		for dir := range t.directions {
			a := &t.adjacency[dir]
			for at := a.Start[node]; at < a.Start[node+1]; at++ {
				degrees.add(entry{key: degreeKey(y.layerOf[dir][at], dir), count: int32(weightAt(a, at))})
			}
			for _, loop := range y.loops.of(node) {
				degrees.add(entry{key: degreeKey(loop.key, dir), count: loop.count * t.stubsInside()})
			}
		}
		for _, degree := range degrees.entries {
			y.degrees.entries = append(y.degrees.entries, entry{degree.key, degree.count, Sums{1}})
		}
		y.degrees.start[node+1] = len(y.degrees.entries)
		slices.SortFunc(y.degrees.of(node), func(a, b entry) int { return cmp.Compare(a.key, b.key) })
	}
}

// numberColumns sets the Target's columns. A node, in a layer, gets the number of its
// entry in the list of degrees, so that no column is empty.
func (t *Target) numberColumns() {
	y := t.layers
	t.columnCount = len(y.degrees.entries)
	for dir := range t.directions {
		a := &t.adjacency[dir]
		t.columns[dir] = network.Adjacency{Start: a.Start, To: make([]int32, len(a.To))}
		for at, other := range a.To {
			place, _ := y.degrees.find(other, degreeKey(y.layerOf[dir][at], t.reverse(dir)))
			t.columns[dir].To[at] = int32(place)
		}
	}
}
