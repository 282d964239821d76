package numeric

import (
	"math"
	"sync"
)

const (
	// Below stirlingFrom, Stirling's series is not accurate to the last digits.
	stirlingFrom = 64
	// ShortProduct factors cost less to multiply than Stirling's series does.
	ShortProduct = 8
	// From largeBase on, a difference of two log Γ would lose digits.
	largeBase = 1 << 16
)

// LogGamma returns log Γ(x) for x > 0.
func LogGamma(x float64) float64 {
	if x < stirlingFrom {
		v, _ := math.Lgamma(x)
		return v
	}
	const halfLog2Pi = 0.91893853320467274178
	return (x-0.5)*Log(x) - x + halfLog2Pi + stirlingTail(x)
}

// stirlingTail is the part of Stirling's series in powers of 1/x. Below stirlingFrom it
// takes two more terms, which leave an error under 2e-13 from x = 8 on.
func stirlingTail(x float64) float64 {
	r := 1 / x
	r2 := r * r
	rest := 1. / 1260
	if x < stirlingFrom {
		rest -= r2 * (1./1680 - r2*(1./1188))
	}
	return r * (1./12 - r2*(1./360-r2*rest))
}

// LogRisingWhole is LogRising for a whole n, and x > 0 unless n is 0. It is faster, above
// all for a small x or n, at the price of an absolute error of up to 2e-10.
func LogRisingWhole(x float64, n int32) float64 {
	switch {
	case n == 0:
		return 0
	case n <= ShortProduct:
		product := x
		for ; n > 1; n-- {
			x++
			product *= x
		}
		return Log(product)
	case x >= largeBase:
		return LogRising(x, float64(n))
	case x >= ShortProduct:
		return stirling(x+float64(n)) - stirling(x)
	}
	// The first eight factors take x to where the series holds.
	first := x * (x + 1) * (x + 2) * (x + 3) * ((x + 4) * (x + 5) * (x + 6) * (x + 7))
	return stirling(x+float64(n)) - stirling(x+ShortProduct) + Log(first)
}

// stirling is log Γ(x) without the constant of the series, which cancels in a difference.
func stirling(x float64) float64 { return (x-0.5)*Log(x) - x + stirlingTail(x) }

// LogRising returns log Γ(x+d) − log Γ(x) for d ≥ 0, without the loss of
// digits that the subtraction suffers when x is large.
func LogRising(x, d float64) float64 {
	if x < stirlingFrom {
		return LogGamma(x+d) - LogGamma(x)
	}
	return (x-0.5)*math.Log1p(d/x) + d*(Log(x+d)-1) + (stirlingTail(x+d) - stirlingTail(x))
}

// Rising tabulates log Γ(Base+n) − log Γ(Base) for whole n.
type Rising struct {
	Base  float64
	Table []float64
}

// NewRising returns a table that reaches to n = most, or as far as fits in a
// processor's second-level cache.
func NewRising(base, most float64) *Rising {
	length := int(min(most, 1<<16)) + 1
	recent.Lock()
	defer recent.Unlock()
	for _, known := range recent.tables {
		if known.Base == base && len(known.Table) >= length {
			return &Rising{Base: base, Table: known.Table[:length:length]}
		}
	}
	r := Rising{Base: base, Table: make([]float64, length)}
	origin := LogGamma(base)
	for n := 1; n < length; n++ {
		if base < stirlingFrom {
			r.Table[n] = LogGamma(base+float64(n)) - origin
		} else {
			r.Table[n] = LogRising(base, float64(n))
		}
	}
	copy(recent.tables[1:], recent.tables[:])
	recent.tables[0] = r
	return &r
}

// recent holds the latest tables, which are never written again. One takes over a
// millisecond to fill, and the models of a single fit ask for the same few.
var recent struct {
	sync.Mutex
	tables [8]Rising
}

// At returns the value for a whole n ≥ 0, in the table or beyond it.
func (r *Rising) At(n float64) float64 {
	if i := uint(int(n)); i < uint(len(r.Table)) {
		return r.Table[i]
	}
	return r.beyond(n)
}

//go:noinline
func (r *Rising) beyond(n float64) float64 { return LogRising(r.Base, n) }
