package main

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

// Go lets the heap double before it collects. A large network is a few arrays without pointers,
// which take no time to scan, so that would only waste gigabytes. The heap may instead grow by
// heapSlack bytes, or by leastPercent of its size if that is more.
const heapSlack, leastPercent = 256 << 20, 10

// boundHeapSlack tunes the collector after each of its cycles, unless the user has done so.
func boundHeapSlack() {
	if os.Getenv("GOGC") != "" {
		return
	}
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	var await func()
	await = func() {
		// Nothing refers to this object, so the next cycle frees it and runs its cleanup.
		runtime.AddCleanup(new(*byte), func(struct{}) {
			metrics.Read(live)
			debug.SetGCPercent(growthPercent(live[0].Value.Uint64()))
			await()
		}, struct{}{})
	}
	await()
}

func growthPercent(liveBytes uint64) int {
	return max(int(100*heapSlack/max(liveBytes, heapSlack)), leastPercent)
}
