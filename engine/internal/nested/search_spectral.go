package nested

import "github.com/blocklab-sbm/blocklab/engine/internal/numeric"

// spectrum scores nodes by the leading singular vectors of their rows of the
// adjacency matrix, as correspondence analysis does. Nodes with like neighbours
// get like scores, whether or not they are neighbours themselves. It finds weak
// divisions that no greedy move would lead to.
type spectrum struct {
	target *Target
	nodes  []int32
	scores []float32
	// edges and sums are by direction and column: the edges from the nodes in hand, and the
	// sum of those nodes' scores. They are 0 between uses.
	edges, sums [2][]float32
}

// score returns a score for each node, after some power iterations from a random start,
// and their cost.
func (p *spectrum) score(nodes []int32, random *numeric.Rand) (scores []float32, work int64) {
	for dir := range p.target.directions {
		if p.edges[dir] == nil {
			p.edges[dir], p.sums[dir] = make([]float32, p.target.columnCount), make([]float32, p.target.columnCount)
		}
	}

	// Step 1. Draw the start, and count each column's edges.
	p.nodes, p.scores = nodes, p.scores[:0]
	for range nodes {
		p.scores = append(p.scores, float32(random.Normal()))
	}
	stubs := 0
	p.eachRow(func(_, dir int, to []int32) {
		stubs += len(to)
		for _, other := range to {
			p.edges[dir][other]++
		}
	})
	p.centre()

	// Step 2. Multiply by the matrix again and again, without its trivial vector.
	for range spectralIterations {
		p.iterate(float32(stubs+1) / float32(len(nodes)))
		p.centre()
	}
	p.zero(p.edges)
	return p.scores, int64((stubs/4 + len(nodes)) * spectralIterations)
}

func (p *spectrum) eachRow(visit func(at, dir int, to []int32)) {
	for at, node := range p.nodes {
		for dir := range p.target.directions {
			a := &p.target.columns[dir]
			visit(at, dir, a.To[a.Start[node]:a.Start[node+1]])
		}
	}
}

func (p *spectrum) zero(columns [2][]float32) {
	p.eachRow(func(_, dir int, to []int32) {
		column := columns[dir]
		for _, other := range to {
			column[other] = 0
		}
	})
}

// centre takes out the trivial vector, and keeps the scores near 1 in size.
func (p *spectrum) centre() {
	const tiny = 1e-20 // It spares a division by 0.
	sum, stubs, largest := 0.0, tiny, float32(tiny)
	p.eachRow(func(at, _ int, to []int32) {
		sum, stubs = sum+float64(p.scores[at])*float64(len(to)), stubs+float64(len(to))
		largest = max(largest, p.scores[at], -p.scores[at])
	})
	for at := range p.scores {
		p.scores[at] = (p.scores[at] - float32(sum/stubs)) / largest
	}
}

// iterate replaces each score by a mean of those of the other nodes that share a
// neighbour with it. Adding the mean degree to each count keeps the vector from
// settling on a few nodes of low degree (Qin and Rohe 2013, arXiv:1309.4111).
func (p *spectrum) iterate(meanDegree float32) {
	// Step 1. Each column sums the scores of the nodes that have an edge to it.
	p.eachRow(func(at, dir int, to []int32) {
		sums, score := p.sums[dir], p.scores[at]
		for _, other := range to {
			sums[other] += score
		}
	})

	// Step 2. Each node averages its columns' means, from which its own score is left out.
	for at, node := range p.nodes {
		total, degree, own := float32(0), meanDegree, p.scores[at]
		for dir := range p.target.directions {
			to, _ := p.target.columns[dir].Of(node)
			sums, edges := p.sums[dir], p.edges[dir]
			for _, other := range to {
				total += (sums[other] - own) / (edges[other] + meanDegree)
			}
			degree += float32(len(to))
		}
		p.scores[at] = total / degree
	}
	p.zero(p.sums)
}
