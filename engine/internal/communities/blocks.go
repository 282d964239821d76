package communities

import "slices"

// Blocks says what a partition leads one to expect of the network's edges. It follows the
// partition as it changes.
type Blocks struct {
	state *State
	// rows has, by label, the totals of a bipartite network's rows alone. It is nil until
	// needed, and so is the profile's list of mixings.
	rows    map[[2]int32]totals
	profile Profile
	mean    float64
	lifted  lifted
}

// AllLayers stands for the sum over the layers.
const AllLayers = -1

// NewBlocks counts a partition, with labels in [0, nodes).
func NewBlocks(t *Target, labels []int32) *Blocks { return &Blocks{state: NewState(t, labels)} }

// Update moves to another partition, which differs only at the changed nodes.
func (b *Blocks) Update(labels, changed []int32) {
	s := b.state
	for _, node := range changed {
		if label := labels[node]; label != s.labels[node] {
			s.makeRoom(label)
			s.liftItem(&b.lifted, node)
			s.put(&b.lifted, b.lifted.tieTo(label))
		}
	}
	b.rows, b.profile.Mixings = nil, b.profile.Mixings[:0]
}

// Profile returns the partition's log joint as a function of the mixing.
func (b *Blocks) Profile() *Profile {
	if len(b.profile.Mixings) == 0 {
		if t := b.state.target; t.visits != nil { // a State knows nothing of spells
			b.profile = *t.ProfileOf(b.state.labels)
		} else {
			b.profile.Of(b.state)
		}
		b.mean = b.profile.Mean()
	}
	return &b.profile
}

// MeanMixing is the Profile's Mean.
func (b *Blocks) MeanMixing() float64 {
	b.Profile()
	return b.mean
}

// LogLayers returns each layer's log likelihood, at the likeliest mixing.
func (b *Blocks) LogLayers() []float64 {
	s, t := b.state, b.state.target
	shares := make([]float64, len(t.layers))
	for l, layer := range t.layers {
		var clusters []cohesion
		for label := range int32(len(s.clusters)) {
			if own := b.totalsIn(l, label); own.inside > 0 {
				clusters = append(clusters, cohesion{own.inside, 2 * layer.total / own.strength})
			}
		}
		shares[l] = t.logLikelihood(clusters, layer.total, b.Profile().Best)
	}
	return shares
}

// Size returns the number of nodes with a label.
func (b *Blocks) Size(label int32) int { return b.totalsIn(0, label).size }

func (b *Blocks) totalsIn(layer int, label int32) totals {
	s := b.state
	if int(label) >= len(s.clusters) || s.clusters[label].size == 0 {
		return totals{}
	}
	own := s.clusters[label].totals
	if s.target.layerOf != nil {
		own.strength, own.inside = s.cells.rows[label][layer][strengthAt], s.cells.rows[label][layer][insideAt]
	}
	return own
}

// strengthIn returns a node's strength in one layer.
func (t *Target) strengthIn(layer int, node int32) (strength float64) {
	g := t.graph
	if t.layerOf == nil {
		return g.strength[node]
	}
	// A row lists its ties layer by layer.
	at, _ := slices.BinarySearch(t.layerOf[g.Start[node]:g.Start[node+1]], int32(layer))
	for at += g.Start[node]; at < g.Start[node+1] && t.layerOf[at] == int32(layer); at++ {
		strength += weightAt(g.Weight, at)
	}
	return strength
}

// Strengths returns each node's strength in one layer, in edges.
func (t *Target) Strengths(layer int) []float64 {
	strengths := make([]float64, t.nodes)
	for node := range int32(t.nodes) {
		if whole := t.layers[layer]; whole.total > 0 {
			strengths[node] = t.strengthIn(layer, node) * whole.edges / whole.total
		}
	}
	return strengths
}

// sides divides a cluster's size and strength between the rows and the columns.
func (b *Blocks) sides(layer int, label int32) (rows, columns totals) {
	s, t := b.state, b.state.target
	if b.rows == nil {
		b.rows = map[[2]int32]totals{}
		for node := range int32(t.shape.Rows) {
			for l := range t.layers {
				key := [2]int32{int32(l), s.labels[node]}
				b.rows[key] = b.rows[key].with(totals{size: 1, strength: t.strengthIn(l, node)}, 0)
			}
		}
	}
	rows = b.rows[[2]int32{int32(layer), label}]
	return rows, b.totalsIn(layer, label).without(rows, 0)
}

// overPairs sums a product of two nodes' figures over the pairs of a block, given the sum
// of that figure over a set. As under degree correction, a node paired with itself counts,
// and in an undirected network as half a pair.
func (b *Blocks) overPairs(layer int, k, l int32, figure func(totals) float64) (sum float64) {
	shape := b.state.target.shape
	if shape.Bipartite() {
		rowsK, columnsK := b.sides(layer, k)
		rowsL, columnsL := b.sides(layer, l)
		sum = figure(rowsK)*figure(columnsL) + figure(rowsL)*figure(columnsK)
	} else {
		sum = figure(b.totalsIn(layer, k)) * figure(b.totalsIn(layer, l))
	}
	if k == l && !shape.Directed {
		return sum / 2
	}
	return sum
}

// Pairs returns the number of pairs from one cluster to another, in one layer.
func (b *Blocks) Pairs(k, l int32) float64 {
	return b.overPairs(0, k, l, func(t totals) float64 { return float64(t.size) })
}

// Expected returns the number of edges that a block may expect at some mixing.
func (b *Blocks) Expected(layer int, k, l int32, mixing float64) (edges float64) {
	if layer != AllLayers {
		return b.overPairs(layer, k, l, func(t totals) float64 { return t.strength }) * b.edgeRate(layer, k, l, mixing)
	}
	for layer := range b.state.target.layers {
		edges += b.Expected(layer, k, l, mixing)
	}
	return edges
}

// Rate returns the number of edges that a pair may expect, at the mean mixing.
func (b *Blocks) Rate(layer int, i, j int32) float64 {
	s, t := b.state, b.state.target
	if i == j {
		return 0
	}
	return t.strengthIn(layer, i) * t.strengthIn(layer, j) * b.edgeRate(layer, s.labels[i], s.labels[j], b.MeanMixing())
}

// edgeRate is the model's rate for a pair of two clusters, over the product of its nodes'
// strengths, and in edges where the model has weights.
func (b *Blocks) edgeRate(layer int, k, l int32, mixing float64) float64 {
	t := b.state.target
	whole, shared := t.layers[layer], 0.0
	if whole.total == 0 {
		return 0
	}
	if k == l {
		shared = b.totalsIn(layer, k).strength
	}
	edges := rate(mixing, whole.total, shared) * whole.edges / whole.total
	switch {
	case t.shape.Directed: // the two directions share it
		return edges / 2
	case t.shape.Bipartite(): // the model spends half of its rates on pairs within a side
		return edges * 2
	}
	return edges
}
