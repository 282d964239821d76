package query

import (
	"fmt"
	"iter"
	"slices"

	"github.com/blocklab-sbm/blocklab/query/internal/labeling"
)

// PairStream is a part of the co-clustering matrix that may not fit in memory.
type PairStream struct {
	// Pairs reads the states as it goes. An error ends it.
	Pairs    iter.Seq2[Pair, error]
	Warnings []string
}

const (
	// bandCells is the most counts that PairsAbove holds at once (128 MB).
	bandCells = 1 << 25
	// mostBands bounds the readings of the states where a sample is quicker.
	mostBands = 8
	// sampledStates is the most states of that sample.
	sampledStates = 1024
)

// PairsAbove returns every pair whose probability is at least least, in order
// of A and then B, with A < B. It works on one band of the matrix at a time.
// Where the bands are many and the clusters small, it looks only at the pairs
// that share a cluster in an evenly spaced sample, and a warning says so.
func (p Posterior) PairsAbove(least float64) (*PairStream, error) {
	return p.pairsAbove(least, bandCells)
}

func (p Posterior) pairsAbove(least float64, cells int) (*PairStream, error) {
	c, err := p.census()
	if err != nil {
		return nil, err
	}
	stream := &PairStream{Pairs: p.pairsByBand(least, cells, c.draws), Warnings: c.warnings}
	nodes := p.Model.Network().Nodes
	if least == 0 || nodes*nodes/2 <= mostBands*cells {
		return stream, nil
	}
	states, err := p.sample(sampledStates, c.draws)
	if err != nil {
		return nil, err
	}
	partitions, steps := make([][]int32, len(states)), 0
	for at, h := range states {
		partitions[at] = p.Model.LabelsAt(h, p.level)
		for _, size := range labeling.Sizes(partitions[at]) {
			steps += size * size
		}
	}
	// Going through the sample's clusters pays if that takes fewer steps than the matrix has cells.
	if steps < nodes*nodes {
		stream.Pairs = pairsWithinClusters(partitions, least)
		if len(states) < c.draws {
			stream.Warnings = append(stream.Warnings, fmt.Sprintf(
				"the network is large, so these probabilities are from %d of the %d states; --pairs and --node use them all", len(states), c.draws))
		}
	}
	return stream, nil
}

// enoughOf returns the fewest of so many draws that are a share of at least least.
func enoughOf(least float64, draws int) uint32 {
	enough := uint32(max(0, least*float64(draws)-1))
	for float64(enough)/float64(draws) < least {
		enough++
	}
	return enough
}

func (p Posterior) pairsByBand(least float64, cells, draws int) iter.Seq2[Pair, error] {
	nodes, enough := p.Model.Network().Nodes, enoughOf(least, draws)
	return func(yield func(Pair, error) bool) {
		counts := make([]uint32, max(nodes, min(cells, nodes*nodes)))
		for first := 0; first < nodes; {
			columns := nodeRange(first, nodes)
			rows := columns[:min(len(counts)/len(columns), len(columns))]
			if err := p.countTogether(rows, columns, counts); err != nil {
				yield(Pair{}, err)
				return
			}
			for i, a := range rows {
				for j, count := range counts[i*len(columns)+i+1 : (i+1)*len(columns)] {
					if count >= enough && !yield(Pair{a, a + 1 + int32(j), float64(count) / float64(draws)}, nil) {
						return
					}
				}
			}
			first += len(rows)
		}
	}
}

// pairsWithinClusters finds the pairs above a probability by counting, for one node at a time, the later
// nodes that share its cluster in each partition. Pairs that never share one cost nothing.
func pairsWithinClusters(partitions [][]int32, least float64) iter.Seq2[Pair, error] {
	nodes, enough := len(partitions[0]), enoughOf(least, len(partitions))
	return func(yield func(Pair, error) bool) {
		later := make([][][]int32, len(partitions)) // each cluster's nodes from the one in hand on
		for at, labels := range partitions {
			later[at] = labeling.Members(labels)
		}
		counts := make([]uint32, nodes)
		var met []int32
		for a := range int32(nodes) {
			for at, labels := range partitions {
				others := later[at][labels[a]][1:]
				later[at][labels[a]] = others
				for _, b := range others {
					counts[b]++
					if counts[b] == 1 {
						met = append(met, b)
					}
				}
			}
			slices.Sort(met)
			for _, b := range met {
				if counts[b] >= enough && !yield(Pair{a, b, float64(counts[b]) / float64(len(partitions))}, nil) {
					return
				}
				counts[b] = 0
			}
			met = met[:0]
		}
	}
}
