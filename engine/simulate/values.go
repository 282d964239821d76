package simulate

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/blocklab-sbm/blocklab/engine/model"
)

// maxLogWeight keeps a lognormal weight finite and above 0, however vague its prior.
const maxLogWeight = 200

var errRanks = errors.New("ranks take their weights from a network, so they can be drawn only from a fitted run; plant normal or lognormal weights instead")

// priorValues draws the parameters of a block's weights from their prior.
func priorValues(s model.Spec, values model.Values, rng *rand.Rand) (mean, sd float64) {
	switch values {
	case model.GeometricValues:
		mean = 1 + math.Exp(drawLogGamma(s.Excess, rng)-drawLogGamma(1, rng))
	case model.NormalValues, model.LognormalValues:
		sd = math.Sqrt(s.VarianceScale) * math.Exp(-drawLogGamma(s.VarianceShape, rng)/2)
		mean = *s.Mean + sd/math.Sqrt(s.Kappa)*rng.NormFloat64()
		if values == model.LognormalValues {
			mean = boundedExp(mean)
		}
	case model.NoValues, model.CountValues, model.RankValues:
	}
	return mean, sd
}

func boundedExp(x float64) float64 { return math.Exp(max(-maxLogWeight, min(x, maxLogWeight))) }

func checkValues(values model.Values, b Block) error {
	switch {
	case !nonNegative(math.Abs(b.Mean)) || !nonNegative(b.SD):
		return fmt.Errorf("weights need a finite mean and a standard deviation of 0 or more, not %v and %v", b.Mean, b.SD)
	case values == model.GeometricValues && b.Mean < 1:
		return fmt.Errorf("geometric weights need a mean of 1 or more, not %v", b.Mean)
	case values == model.LognormalValues && b.Mean < 0:
		return fmt.Errorf("lognormal weights need a median above 0, not %v", b.Mean)
	}
	return nil
}

// drawValue draws the weight of one edge of a block.
func drawValue(values model.Values, b *Block, weightAt func(score float64) float64, rng *rand.Rand) (weight float64) {
	switch values {
	case model.GeometricValues:
		weight = 1 + math.Floor(min(rng.ExpFloat64()/-math.Log1p(-1/b.Mean), maxRate))
	case model.NormalValues:
		weight = b.Mean + b.SD*rng.NormFloat64()
	case model.LognormalValues:
		weight = boundedExp(math.Log(b.Mean) + b.SD*rng.NormFloat64())
	case model.RankValues:
		weight = weightAt(b.Mean + b.SD*rng.NormFloat64())
	case model.NoValues, model.CountValues:
		weight = 1
	}
	return weight
}
