package labeling

import (
	"maps"
	"math"
	"slices"

	"github.com/blocklab-sbm/blocklab/engine/special"
)

// AMI is the adjusted mutual information (Vinh, Epps and Bailey 2010,
// https://jmlr.org/papers/v11/vinh10a.html):
//
//	(I − E[I]) / ((H_A + H_B)/2 − E[I])
//
// where I is the mutual information, H an entropy, and E the mean over all partitions with the
// same sizes of clusters. It is 1 for equal partitions, and 0 on average by chance.
// It is 0 where chance leaves no other table, as when one partition is a single cluster.
func (t *Table) AMI() float64 {
	n := t.Nodes()
	information := func(both, a, b int) float64 {
		return float64(both) / float64(n) * math.Log(float64(n)*float64(both)/(float64(a)*float64(b)))
	}
	logFactorials := make([]float64, n+1)
	for k := range logFactorials {
		logFactorials[k] = special.LogGamma(float64(k + 1))
	}
	logChoose := func(n, k int) float64 { return logFactorials[n] - logFactorials[k] - logFactorials[n-k] }

	var mutual, expected, entropies float64
	for _, cell := range t.Cells {
		mutual += information(cell.Count, t.SizesA[cell.A], t.SizesB[cell.B])
	}
	tallyA, tallyB := tallySizes(t.SizesA), tallySizes(t.SizesB)
	for _, own := range slices.Concat(tallyA, tallyB) {
		entropies += own.clusters * information(own.size, own.size, own.size)
	}
	// By chance, the overlap of two clusters is hypergeometric.
	for _, a := range tallyA {
		for _, b := range tallyB {
			for both := max(1, a.size+b.size-n); both <= min(a.size, b.size); both++ {
				chance := math.Exp(logChoose(a.size, both) + logChoose(n-a.size, b.size-both) - logChoose(n, b.size))
				expected += a.clusters * b.clusters * chance * information(both, a.size, b.size)
			}
		}
	}
	const rounding = 1e-12
	if room := entropies/2 - expected; room > rounding {
		return min((mutual-expected)/room, 1)
	}
	return 0
}

// sizeTally counts the clusters of one size.
type sizeTally struct {
	size     int
	clusters float64
}

func tallySizes(sizes []int) (tallies []sizeTally) {
	counts := map[int]float64{}
	for _, size := range sizes {
		counts[size]++
	}
	delete(counts, 0)
	for _, size := range slices.Sorted(maps.Keys(counts)) {
		tallies = append(tallies, sizeTally{size, counts[size]})
	}
	return tallies
}
