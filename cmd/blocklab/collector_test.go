package main

import "testing"

func TestTheHeapGrowsByLessAsItGetsLarge(t *testing.T) {
	for live, want := range map[uint64]int{0: 100, heapSlack: 100, 4 * heapSlack: 25, 1 << 50: leastPercent} {
		if got := growthPercent(live); got != want {
			t.Errorf("%d bytes may grow by %d%%, want %d%%", live, got, want)
		}
	}
}
