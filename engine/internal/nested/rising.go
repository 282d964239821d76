package nested

import (
	"sync"

	"github.com/blocklab-sbm/blocklab/engine/internal/numeric"
)

// logRising is R(x, n) of the derivation: log Γ(x+n) − log Γ(x).
func logRising(x float64, n int32) float64 { return numeric.LogRisingWhole(x, n) }

// risingTable holds logRising from one base. It is a numeric.Rising for a base that
// may change at every sweep, and so is short and has no cache shared between targets.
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
	return numeric.LogRisingWhole(t.base, n)
}

// step returns at(n+more) − at(n).
func (t *risingTable) step(n, more int32) float64 {
	if end := uint(n + more); end < uint(len(t.values)) {
		return t.values[end] - t.values[n]
	}
	return numeric.LogRisingWhole(t.base+float64(n), more)
}

// risingProduct multiplies rising factorials, most of them short, at the price of
// one logarithm for many.
type risingProduct struct{ factor, logged float64 }

func newRisingProduct() risingProduct { return risingProduct{factor: 1} }

// times multiplies by Γ(x+n)/Γ(x).
func (p risingProduct) times(x float64, n int32) risingProduct {
	if n > numeric.ShortProduct {
		return risingProduct{p.factor, p.logged + logRising(x, n)}
	}
	for ; n > 0; n-- {
		p.factor *= x
		x++
	}
	if p.factor > 1e100 || p.factor < 1e-100 { // The next might overflow.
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
