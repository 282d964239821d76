package model

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/blocklab-sbm/blocklab/engine/internal/numeric"
)

var ranksDefinition = valuesDefinition{
	name: RankValues, data: RankedWeights, build: buildRanks,
	parameters: []parameter{
		medianWeight,
		{"score_sd", "The standard deviation of the normal score of a tie's weight"},
		{"score_mean", "The mean normal score of a tie's weight"},
	},
	methods: func(Spec) string {
		return "The normal scores of the edge weights' ranks were Gaussian in each block, with a Normal–inverse-Gamma prior " +
			"(mean 0, κ = 1, shape 1, scale 1). Equal weights were spread over the scores of all their ranks."
	},
}

// scoreGrid is the step to which scores are rounded. It keeps their sums exact, and
// is far coarser than the last digits, in which processors differ.
const scoreGrid = 1.0 / (1 << 16)

// ranks is a Gaussian copula for the weights (Hoff 2007, doi:10.1214/07-AOAS107). Each
// weight stands for a stretch of the standard normal distribution, as wide as its share
// of the edges, and inside a block those scores z are normal. The score of an edge is
// known only to lie in its stretch, so the edge adds the stretch's means of z and z² to
// its block. By Jensen's inequality that bounds the chance of the stretch from below.
// A block of equal weights therefore keeps a spread, and earns no more than they are rare.
//
// The factor is that of normal, over its value for standard normal scores. Where it can
// be, it is multiplied by the weights' probability without blocks, and so compares with the others.
type ranks struct {
	*normal
	// weights are the distinct ones in increasing order, and upTo the score at which each ends.
	weights, upTo []float64
}

func buildRanks(_ *Spec, _ Spec, w weights) (valueFactor, error) {
	if err := w.requireNumbers("{Spec.Values} ranks"); err != nil {
		return nil, err
	}
	sorted := w.sorted()
	f := &ranks{normal: &normal{prior: normalGamma{0, 1, 1, 1}}}
	var means, squares []float64
	// Over a stretch from a to b, z sums to φ(a) − φ(b), and z² − 1 to aφ(a) − bφ(b).
	seen, density, moment := 0, 0.0, 0.0
	for weight, count := range runs(sorted) {
		seen += count
		end, endDensity, endMoment := math.Inf(1), 0.0, 0.0
		if seen < len(sorted) {
			end = distuv.UnitNormal.Quantile(float64(seen) / float64(len(sorted)))
			endDensity = distuv.UnitNormal.Prob(end)
			endMoment = end * endDensity
		}
		share := float64(count) / float64(len(sorted))
		square := onScoreGrid(1 + (moment-endMoment)/share)
		means, squares = append(means, onScoreGrid((density-endDensity)/share)), append(squares, square)
		f.weights, f.upTo = append(f.weights, weight), append(f.upTo, end)
		f.offset += float64(count) * square / 2
		density, moment = endDensity, endMoment
	}
	f.linear, f.square = f.lookUp(means), f.lookUp(squares)
	f.tabulate(w.count)
	if data := rankedData(w); data != RankedWeights {
		f.offset += logHistogram(sorted, data == WholeValues)
	}
	return f, nil
}

func onScoreGrid(x float64) float64 { return math.Round(x/scoreGrid) * scoreGrid }

// lookUp returns a function from a weight to its entry in a table.
func (f *ranks) lookUp(table []float64) func(float64) float64 {
	return func(weight float64) float64 {
		at, _ := slices.BinarySearch(f.weights, weight)
		return table[min(at, len(table)-1)]
	}
}

func (f *ranks) weightAt(score float64) float64 {
	at, _ := slices.BinarySearch(f.upTo, score)
	return f.weights[at]
}

// estimate gives the median weight, which is the one at the mean score.
func (f *ranks) estimate(r *numeric.Rand, stats, out []float64) {
	f.normal.estimate(r, stats, out)
	out[0], out[2] = f.weightAt(out[0]), out[0]
}

// WeightAt returns the weight that a normal score stands for under RankValues. Under
// any other Values it is NaN.
func (m *Model) WeightAt(score float64) float64 {
	if f, ranked := m.factor.(*ranks); ranked {
		return f.weightAt(score)
	}
	return math.NaN()
}

// rankedData says what ranks explain: the weights themselves, if logHistogram can.
func rankedData(w weights) Data {
	switch {
	case w.areCounts():
		return WholeValues
	case w.low >= leastHistogram && w.high <= 1/leastHistogram && w.shape().pile.share == 0:
		return RealWeights
	}
	return RankedWeights
}

const (
	// leastHistogram keeps the octaves of real weights well within the range of a float64.
	leastHistogram = 1e-300
	// octaveBins is the most bins in an octave of real weights. More would reward their rounding.
	octaveBins = 16
)

// logHistogram is the log probability of a sequence of whole numbers, or the log density
// of positive ones, whose distribution is unknown. They are given in increasing order. They
// fall into octaves, whose shares have a Dirichlet prior, and logHalving spreads them inside each.
func logHistogram(sorted []float64, whole bool) float64 {
	_, first := math.Frexp(sorted[0])
	_, last := math.Frexp(sorted[len(sorted)-1])
	octaves, distance := float64(last-first+1), math.Abs(float64(first))+1
	total := -numeric.Log(2*distance*(distance+1)*octaves*(octaves+1)) - numeric.LogRising(octaves/2, float64(len(sorted)))
	for low := math.Ldexp(0.5, first); len(sorted) > 0; low *= 2 {
		finest := low / octaveBins
		if whole {
			finest = 1
		}
		inside, _ := slices.BinarySearch(sorted, 2*low)
		total += numeric.LogRising(0.5, float64(inside)) + logHalving(sorted[:inside], low, low, finest)
		sorted = sorted[inside:]
	}
	return total
}

// logHalving is the log probability of numbers in a range, whose width is a power of two.
// At even odds they are uniform there, or its halves have shares of their own and are
// treated alike: context-tree weighting (Willems and others 1995, doi:10.1109/18.382012).
func logHalving(sorted []float64, low, width, finest float64) float64 {
	count := float64(len(sorted))
	uniform := -count * numeric.Log(width)
	if width == finest || count <= 1 {
		return uniform
	}
	lower, _ := slices.BinarySearch(sorted, low+width/2)
	halved := numeric.LogRising(0.5, float64(lower)) + numeric.LogRising(0.5, count-float64(lower)) - numeric.LogRising(1, count) +
		logHalving(sorted[:lower], low, width/2, finest) + logHalving(sorted[lower:], low+width/2, width/2, finest)
	larger := max(uniform, halved)
	return larger + numeric.Log((1+numeric.Exp(min(uniform, halved)-larger))/2)
}
