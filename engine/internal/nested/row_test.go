package nested

import (
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// A row holds what a map would, laid out as if it had no history.
func TestRowDependsOnItsContentsAlone(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for _, groups := range []int32{3, 40, 5000} {
		r, want := emptyRow(), map[int32]int32{}
		for step := range 3000 {
			group, count := random.Int32N(groups), 1+random.Int32N(3)
			if keys := slices.Sorted(maps.Keys(want)); len(keys) > 0 && random.IntN(3000) < step {
				group = keys[random.IntN(len(keys))]
				count = -min(want[group], 2*count)
			}
			r.add(group, count, &Sums{float64(count * group)})
			want[group] += count
			maps.DeleteFunc(want, func(_, count int32) bool { return count == 0 })
			if r.count(group) != want[group] || r.sumsOf(group) != (Sums{float64(want[group] * group)}) {
				t.Fatalf("step %d: group %d has %d and %v, want %d", step, group, r.count(group), r.sumsOf(group), want[group])
			}
			if step%20 > 0 {
				continue
			}
			fresh := emptyRow()
			for _, group := range slices.Sorted(maps.Keys(want)) {
				fresh.add(group, want[group], nil)
			}
			r.shrink()
			if !slices.Equal(r.slots, fresh.slots) {
				t.Fatalf("step %d: the slots are %v, and afresh %v", step, r.slots, fresh.slots)
			}
		}
	}
}

func TestLogRising(t *testing.T) {
	for _, x := range []float64{1e-9, 6e-5, 0.5, 1, 7.99, 8, 100, 65535, 65536, 1e9, 1e17} {
		want, product := 0.0, newRisingProduct()
		for n := range int32(3000) {
			if got := logRising(x, n); !(math.Abs(got-want) <= 2e-10+1e-13*math.Abs(want)) {
				t.Fatalf("logRising(%v, %d) is %v, want %v", x, n, got, want)
			}
			if got := product.log(); !(math.Abs(got-want) <= 1e-12*(1+math.Abs(want))) {
				t.Fatalf("the product of %d factors from %v has the log %v, want %v", n, x, got, want)
			}
			want += math.Log(x + float64(n))
			product = product.times(x+float64(n), 1)
		}
	}
}
