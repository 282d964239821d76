package nested

import (
	"sync"

	"github.com/blocklab-sbm/blocklab/engine/internal/numeric"
)

// risingTable holds log Γ(base+n) − log Γ(base) for whole n.
type risingTable struct {
	base   float64
	values []float64
}

func newRisingTable(base float64, most int) risingTable {
	t := risingTable{base, make([]float64, most+1)}
	for n := 1; n <= most; n++ {
		t.values[n] = logRising(base, int32(n))
	}
	return t
}

func (t *risingTable) at(n int32) float64 {
	if uint(n) < uint(len(t.values)) {
		return t.values[n]
	}
	return logRising(t.base, n)
}

// step returns at(n+more) − at(n).
func (t *risingTable) step(n, more int32) float64 {
	if end := uint(n + more); end < uint(len(t.values)) {
		return t.values[end] - t.values[n]
	}
	return logRising(t.base+float64(n), more)
}

const (
	// shortProduct factors cost less to multiply than Stirling's series does.
	shortProduct = 8
	// From largeBase on, a difference of two log Γ would lose digits.
	largeBase = 1 << 16
)

// logRising returns log Γ(x+n) − log Γ(x), for x > 0 unless n is 0.
func logRising(x float64, n int32) float64 {
	switch {
	case n == 0:
		return 0
	case n <= shortProduct:
		product := x
		for ; n > 1; n-- {
			x++
			product *= x
		}
		return numeric.Log(product)
	case x >= largeBase:
		return numeric.LogRising(x, float64(n))
	case x >= shortProduct:
		return stirling(x+float64(n)) - stirling(x)
	}
	shifted := x * (x + 1) * (x + 2) * (x + 3) * ((x + 4) * (x + 5) * (x + 6) * (x + 7))
	return stirling(x+float64(n)) - stirling(x+shortProduct) + numeric.Log(shifted)
}

// stirling returns log Γ(x) less a constant, to 2e-13 from x = 8 on.
func stirling(x float64) float64 {
	r := 1 / x
	r2 := r * r
	return (x-0.5)*numeric.Log(x) - x + r*(1./12-r2*(1./360-r2*(1./1260-r2*(1./1680-r2*(1./1188)))))
}

// risingProduct multiplies rising factorials, most of them short, at the price of
// one logarithm for many.
type risingProduct struct{ factor, logged float64 }

func newRisingProduct() risingProduct { return risingProduct{factor: 1} }

// times multiplies by Γ(x+n)/Γ(x).
func (p risingProduct) times(x float64, n int32) risingProduct {
	if n > shortProduct {
		return risingProduct{p.factor, p.logged + logRising(x, n)}
	}
	for ; n > 0; n-- {
		p.factor *= x
		x++
	}
	if p.factor > 1e100 || p.factor < 1e-100 { // the next might overflow
		return risingProduct{1, p.log()}
	}
	return p
}

func (p risingProduct) log() float64 { return p.logged + numeric.Log(p.factor) }

// risingTables makes each table once, for all the chains of a Target.
type risingTables struct {
	// most is the last n that a table holds.
	most   int
	mutex  sync.Mutex
	byBase map[float64]risingTable
}

// from returns the table from a base, or no table for the base 0.
func (t *risingTables) from(base float64) risingTable {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	table, known := t.byBase[base]
	if !known && base > 0 {
		if t.byBase == nil {
			t.byBase = map[float64]risingTable{}
		}
		table = newRisingTable(base, t.most)
		t.byBase[base] = table
	}
	return table
}
