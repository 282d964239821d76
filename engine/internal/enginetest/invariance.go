package enginetest

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"
)

// Invariance tests one move on several networks. The move is applied to independent draws
// from the exact posterior. If it leaves the posterior invariant, the results are such draws
// too, which a chi-squared test can check with no allowance for autocorrelation.
type Invariance struct {
	// Draws is how many each network gets.
	Draws int

	// fisher is Fisher's statistic, which combines the networks' p-values.
	fisher, networks, moved float64
}

// Try tests the move on one network. The starts draw a place among its partitions.
func (v *Invariance) Try(t *testing.T, name string, exact *Posterior, starts distuv.Categorical, move func(labels []int32) []int32) {
	t.Helper()
	counts := make([]float64, len(exact.Chances))
	for range v.Draws {
		from := int(starts.Rand())
		to := exact.Place(move(exact.Partitions[from]))
		if to < 0 {
			t.Fatalf("%s: the move left the partitions that the prior allows", name)
		}
		counts[to]++
		v.moved += Is(to != from)
	}
	p := misfit(counts, exact.Chances, float64(v.Draws))
	if p < 1e-6 {
		t.Errorf("%s: p = %.2g", name, p)
	}
	v.fisher, v.networks = v.fisher-2*math.Log(p), v.networks+1
}

// Conclude tests all the networks together.
func (v *Invariance) Conclude(t *testing.T) {
	t.Helper()
	if p := (distuv.ChiSquared{K: 2 * v.networks}).Survival(v.fisher); p < 1e-4 {
		t.Errorf("all cases together: p = %.2g", p)
	}
	if share := v.moved / v.networks / float64(v.Draws); share < 0.1 {
		t.Errorf("only %.2f of the draws moved, so the test shows little", share)
	}
}

// misfit returns the p-value of counts against chances. Rare cells are pooled.
func misfit(counts, chances []float64, draws float64) float64 {
	var statistic, cells, seen, due float64
	for i, p := range chances {
		seen, due = seen+counts[i], due+p*draws
		if due >= 20 {
			statistic, cells, seen, due = statistic+(seen-due)*(seen-due)/due, cells+1, 0, 0
		}
	}
	return distuv.ChiSquared{K: math.Max(cells, 1)}.Survival(statistic)
}
