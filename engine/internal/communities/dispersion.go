package communities

// scale sets the totals, and the unit 1/φ. Here φ is the quasi-Poisson dispersion of
// the weights about the means μ_ij that the strengths alone give:
//
//	φ = max(Σ (u_ij − μ_ij)², Σ u_ij²/N) / Σ u_ij
//
// The sums run over all pairs and layers. Expanding the square leaves sums over the ties
// and over the nodes. The ties of each layer are needed only if there are several.
func (t *Target) scale(layers []ties) {
	var residual, squares float64
	strength := t.graph.strength
	if len(layers) > 1 {
		strength = make([]float64, t.nodes)
	}
	for at := range t.layers {
		var total, own, cross, rows, rest float64
		if len(layers) > 1 {
			total, own, cross, rows, rest = layerSums(layers[at], strength, t.shape.Rows)
		} else {
			total, own, cross = t.graph.sums()
			rows, rest = sumOfSquares(strength[:t.shape.Rows]), sumOfSquares(strength[t.shape.Rows:])
		}
		if total == 0 {
			continue
		}
		rows, rest = rows/total, rest/total
		if t.shape.Bipartite() { // μ_ij = k_i k_j/W, for rows by columns
			residual += own - 2*cross/total + rows*rest
		} else { // μ_ij = k_i k_j/2W, for half of the whole matrix
			residual += own - cross/total + rest*rest/8
		}
		t.layers[at].total, t.total, squares = total, t.total+total, squares+own
	}
	nodes := t.nodes
	if t.visits != nil {
		nodes = t.visits.Source.Nodes
	}
	if t.total > 0 {
		t.unit = t.total / max(residual, squares/float64(nodes))
	}
}

// layerSums returns Σ u, Σ u² and Σ u k_i k_j over a layer's ties, and Σ k² over its rows and
// over its other nodes. It looks at no node that the layer lacks, and leaves the strengths zero.
func layerSums(layer ties, strength []float64, rowCount int) (total, own, cross, rows, rest float64) {
	for e := range layer {
		strength[e.From] += e.Weight
		strength[e.To] += e.Weight
	}
	for e := range layer {
		total, own, cross = total+e.Weight, own+e.Weight*e.Weight, cross+e.Weight*strength[e.From]*strength[e.To]
	}
	for e := range layer {
		for _, node := range [2]int32{e.From, e.To} {
			if square := strength[node] * strength[node]; int(node) < rowCount {
				rows += square
			} else {
				rest += square
			}
			strength[node] = 0
		}
	}
	return total, own, cross, rows, rest
}

// sums is the first three of layerSums for a graph's rows, and on a large one many times as quick.
func (g *graph) sums() (total, own, cross float64) {
	for node, strength := range g.strength {
		to, weights := g.Of(int32(node))
		beyond := 0.0
		for at, other := range to {
			w := weightAt(weights, at)
			own, beyond = own+w*w, beyond+w*g.strength[other]
		}
		total, cross = total+strength, cross+strength*beyond
	}
	return total / 2, own / 2, cross / 2 // each tie is in two rows
}

func sumOfSquares(values []float64) (sum float64) {
	for _, x := range values {
		sum += x * x
	}
	return sum
}
