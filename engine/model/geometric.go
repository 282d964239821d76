package model

import (
	"cmp"
	"fmt"
	"math"

	"github.com/blocklab-sbm/blocklab/engine/internal/numeric"
)

var geometricDefinition = valuesDefinition{
	name: GeometricValues, data: WholeValues, flags: []string{"excess"}, build: buildGeometric,
	parameters: []parameter{meanWeight},
	methods: func(s Spec) string {
		return fmt.Sprintf("Edge weights were geometric on 1, 2, … in each block, with a Beta(1, %.4g) prior on the chance of a weight of 1.", s.Excess)
	},
}

// geometric gives an edge the weight w with the chance θ(1−θ)^(w−1), and each
// block's θ a Beta(1, s) prior. With y edges whose weights exceed 1 by x in all,
// its factor is B(1+y, s+x) / B(1, s).
type geometric struct {
	factorial, excess *numeric.Rising // from 1 and from s
	logExcess         float64         // log s
}

func buildGeometric(resolved *Spec, given Spec, w weights) (valueFactor, error) {
	if err := w.requireCounts("{Spec.Values} geometric"); err != nil {
		return nil, err
	}
	s := cmp.Or(given.Excess, (w.sum-float64(w.count))/float64(w.count))
	resolved.Excess = s
	return &geometric{numeric.NewRising(1, float64(w.count)), numeric.NewRising(s, w.sum+1), numeric.Log(s)}, nil
}

func (*geometric) terms() []func(float64) float64 {
	return []func(float64) float64{func(w float64) float64 { return w - 1 }}
}

func (*geometric) constant() float64 { return 0 }

func (f *geometric) addLogFactor(total, y float64, sums [2]float64) float64 {
	x, table := sums[0], f.excess.Table
	total += f.factorial.At(y) + f.logExcess
	if top := int(x + y + 1); top < len(table) {
		return total + table[int(x)] - table[top]
	}
	return total - numeric.LogRising(f.excess.Base+x, y+1)
}

func (f *geometric) natural(r *numeric.Rand, stats, out []float64) {
	_, logStop := r.Gamma(1 + stats[0])
	_, logGo := r.Gamma(f.excess.Base + stats[1])
	// Where weights are in the millions, log(1−θ) must keep the digits of θ.
	out[0] -= logOnePlusExp(logGo - logStop)
	out[1] = -logOnePlusExp(logStop - logGo)
}

// logOnePlusExp returns log(1 + e^x).
func logOnePlusExp(x float64) float64 { return max(x, 0) + math.Log1p(numeric.Exp(-math.Abs(x))) }

// estimate gives the mean weight 1/θ. Without a draw it puts in θ's posterior
// mean, as 1/θ has none in a block without edges.
func (f *geometric) estimate(r *numeric.Rand, stats, out []float64) {
	stop, _ := r.Gamma(1 + stats[0])
	more, _ := r.Gamma(f.excess.Base + stats[1])
	out[0] = 1 + more/stop
}
