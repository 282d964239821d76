package model

import (
	"iter"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
)

// Equal weights are a pile if there are at least leastPile of them, and they hold
// largePile of the edges. From smallPile on they are one if they also outnumber the
// values on either side pileHeight times, which mere rounding does not bring about.
const (
	leastPile            = 10
	smallPile, largePile = 0.04, 0.25
	pileHeight           = 4
)

// heavyKurtosis is well above the 3 of a normal distribution. Blocks of such log weights
// differ in their spread by chance far more than the lognormal model allows.
const heavyKurtosis = 4

// weightShape says in which ways the weights do not suit a density.
type weightShape struct {
	// pile is the largest one. Its share is 0 if there is none.
	pile pile
	// coarse means that some value holds smallPile of the edges.
	coarse bool
	// heavyTail means that the weights are positive, and even their logarithms have outliers.
	heavyTail bool
}

// pile is a value that many weights share, as at the cap of a score.
type pile struct{ weight, share float64 }

func (w weights) shape() (s weightShape) {
	if w.net.Categories != nil || w.allEqual() {
		return s
	}
	var values, logs, counts []float64
	for weight, count := range runs(w.sorted()) {
		values, logs, counts = append(values, weight), append(logs, logWeight(math.Abs(weight))), append(counts, float64(count))
	}
	s.heavyTail = w.low > 0 && 3+stat.ExKurtosis(logs, counts) > heavyKurtosis
	counts = slices.Concat([]float64{0}, counts, []float64{0})
	for at, weight := range values {
		count, beside := counts[at+1], max(counts[at], counts[at+2])
		share := count / float64(w.count)
		if count < leastPile || share < smallPile {
			continue
		}
		s.coarse = true
		if share > s.pile.share && (share >= largePile || count >= pileHeight*beside) {
			s.pile = pile{weight, share}
		}
	}
	return s
}

// sorted returns all the weights, in increasing order.
func (w weights) sorted() []float64 {
	all := make([]float64, 0, w.count)
	for e := range w.all {
		all = append(all, e.Weight)
	}
	slices.Sort(all)
	return all
}

// runs yields each distinct number of a sorted list, and how often it occurs.
func runs(sorted []float64) iter.Seq2[float64, int] {
	return func(yield func(float64, int) bool) {
		for start, end := 0, 0; start < len(sorted); start = end {
			for end < len(sorted) && sorted[end] == sorted[start] {
				end++
			}
			if !yield(sorted[start], end-start) {
				return
			}
		}
	}
}
