package communities

import (
	"math"
	"slices"

	"github.com/blocklab-sbm/blocklab/engine/internal/machine"
	"github.com/blocklab-sbm/blocklab/engine/network"
)

// compression turns a network's weights w into u/log 2 = log₂(1 + w/median). The zero value
// is that of weights that are all equal, which become 1.
type compression struct {
	median float64
	// step is that of a grid on which a float64 holds any sum of strengths exactly.
	step float64
}

// newCompression takes the weights of a graph's rows, which hold each tie twice.
func newCompression(weights []float64) compression {
	if !slices.ContainsFunc(weights, func(w float64) bool { return w != weights[0] }) {
		return compression{}
	}
	low, high := ofRank(weights, len(weights)/2-1), ofRank(weights, len(weights)/2)
	median := low + (high-low)/2
	_, exponent := math.Frexp(float64(len(weights)) * compressed(slices.Max(weights), median))
	return compression{median, math.Ldexp(1, exponent-51)}
}

func compressed(weight, median float64) float64 {
	return math.Log1p(min(weight/median, math.MaxFloat64)) / math.Ln2
}

func (c compression) apply(weight float64) float64 {
	if c.median == 0 {
		return 1
	}
	return max(math.Round(compressed(weight, c.median)/c.step), 1) * c.step
}

// applyToAll returns nil if the results are all 1.
func (c compression) applyToAll(weights []float64, inPlace bool) []float64 {
	if c.median == 0 {
		return nil
	}
	results := weights
	if !inPlace {
		results = machine.Large[float64](len(weights))
	}
	inRanges(len(weights), func(first, end int) {
		for at := first; at < end; at++ {
			results[at] = c.apply(weights[at])
		}
	})
	return results
}

func (c compression) applyTo(layer ties) ties {
	return func(yield func(network.Edge) bool) {
		for e := range layer {
			if e.Weight = c.apply(e.Weight); !yield(e) {
				return
			}
		}
	}
}

// ofRank returns the value that would stand at a place if some positive values were sorted.
// It is a radix selection, which needs no copy of them. Positive floats are ordered as their
// bits are, so each pass counts the next digit of those that begin as the answer does.
func ofRank(values []float64, rank int) float64 {
	const digitBits = 16
	found, counts := uint64(0), make([]int, 1<<digitBits)
	for shift := 64 - digitBits; shift >= 0; shift -= digitBits {
		clear(counts)
		for _, value := range values {
			if leading := math.Float64bits(value) >> shift; leading>>digitBits == found {
				counts[leading%(1<<digitBits)]++
			}
		}
		digit := 0
		for ; rank >= counts[digit]; digit++ {
			rank -= counts[digit]
		}
		found = found<<digitBits | uint64(digit)
	}
	return math.Float64frombits(found)
}
