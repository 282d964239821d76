package degrees

import (
	"math"

	"github.com/blocklab-sbm/blocklab/engine/network"
	"github.com/blocklab-sbm/blocklab/engine/special"
)

// deepest bounds the halvings of the nodes. Finer bands would not pay for their shares.
const deepest = 8

// partitionPrior is a distribution over partitions that knows the degrees. The nodes of a
// side are halved by degree again and again. At even odds, those of a band draw their
// clusters from shares with a Dirichlet prior, or its two halves are treated alike:
// context-tree weighting (Willems and others 1995, doi:10.1109/18.382012).
type partitionPrior struct{ sides []*band }

// band holds nodes of similar degree.
type band struct {
	nodes []int32
	// halves is nil unless the band can be divided.
	halves []*band
}

func newPartitionPrior(net *network.Network) *partitionPrior {
	nodes := make([]int32, net.Nodes)
	for node := range nodes {
		nodes[node] = int32(node)
	}
	directions := []*network.Adjacency{&net.Edges.Out}
	if net.Directed {
		directions = append(directions, &net.Edges.In)
	}
	prior := &partitionPrior{[]*band{divide(nodes[net.Rows:], directions, deepest)}}
	if net.Bipartite() {
		prior.sides = append(prior.sides, divide(nodes[:net.Rows], directions, deepest))
	}
	return prior
}

// divide reorders some nodes into bands. Out- and in-degrees take turns.
func divide(nodes []int32, directions []*network.Adjacency, depth int) *band {
	b := &band{nodes: nodes}
	for turn := 0; turn < len(directions) && depth > 0 && b.halves == nil; turn++ {
		if cut := halve(nodes, directions[(depth+turn)%len(directions)]); cut > 0 {
			b.halves = []*band{divide(nodes[:cut], directions, depth-1), divide(nodes[cut:], directions, depth-1)}
		}
	}
	return b
}

// halve puts the nodes of lower degree first, and returns how many they are: as near half as
// it can be while equal degrees stay together, or 0 if all are equal.
func halve(nodes []int32, direction *network.Adjacency) (cut int) {
	degree := func(node int32) int {
		to, _ := direction.Of(node)
		return len(to)
	}
	var counts []int
	for _, node := range nodes {
		if more := degree(node) + 1 - len(counts); more > 0 {
			counts = append(counts, make([]int, more)...)
		}
		counts[degree(node)]++
	}
	bound, below, smaller := 0, 0, 0
	for at, count := range counts {
		if below += count; min(below, len(nodes)-below) > smaller {
			bound, smaller = at+1, min(below, len(nodes)-below)
		}
	}
	for at, node := range nodes {
		if degree(node) < bound {
			nodes[at], nodes[cut] = nodes[cut], node
			cut++
		}
	}
	return cut
}

// cost returns minus the log prior of a partition, in which a side has k clusters with the
// chance 1/(k(k+1)).
func (prior *partitionPrior) cost(p partition) (cost float64) {
	for _, side := range prior.sides {
		used, k := make([]bool, p.clusters), 0.0
		for _, node := range side.nodes {
			if !used[p.labels[node]] {
				used[p.labels[node]] = true
				k++
			}
		}
		logChance, _ := side.logChance(p, k)
		cost += math.Log(k*(k+1)) - special.LogGamma(k+1) - logChance
	}
	return cost
}

// logChance returns that of the band's labels, out of k, and how often each occurs.
func (b *band) logChance(p partition, k float64) (float64, []float64) {
	counts, halved := make([]float64, p.clusters), 0.0
	for _, half := range b.halves {
		logChance, own := half.logChance(p, k)
		halved += logChance
		for label, count := range own {
			counts[label] += count
		}
	}
	if b.halves == nil {
		for _, node := range b.nodes {
			counts[p.labels[node]]++
		}
	}
	// A band may hold all clusters in even shares, or only a few.
	whole := logMean(logDirichlet(counts, k, 1), logDirichlet(counts, k, 1/k))
	if b.halves == nil {
		return whole, counts
	}
	return logMean(whole, halved), counts
}

// logDirichlet is the log chance of one sequence of labels with these counts, when the shares
// of its k labels have a symmetric Dirichlet prior.
func logDirichlet(counts []float64, k, alpha float64) (logChance float64) {
	total := 0.0
	for _, count := range counts {
		if count > 0 {
			total += count
			logChance += special.LogGamma(alpha+count) - special.LogGamma(alpha)
		}
	}
	return logChance + special.LogGamma(k*alpha) - special.LogGamma(k*alpha+total)
}
