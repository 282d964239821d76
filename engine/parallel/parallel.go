// Package parallel is the worker pool that Blocklab's packages share.
package parallel

import (
	"sync"
	"sync/atomic"
)

// For calls do for each task in [0, tasks) on up to threads goroutines, which it
// numbers from 0 so that each can keep its own scratch space. A task's panic
// becomes the caller's, where it can be recovered, once the others have ended.
func For(threads, tasks int, do func(worker, task int)) {
	if threads <= 1 || tasks <= 1 {
		for task := range tasks {
			do(0, task)
		}
		return
	}
	var next atomic.Int64
	var failure atomic.Pointer[string]
	work := func(worker int) {
		defer func() {
			if cause := recover(); cause != nil {
				failure.Store(new(withStack(cause)))
			}
		}()
		for task := int(next.Add(1)) - 1; task < tasks; task = int(next.Add(1)) - 1 {
			do(worker, task)
		}
	}
	var group sync.WaitGroup
	for worker := 1; worker < min(threads, tasks); worker++ {
		group.Go(func() { work(worker) })
	}
	work(0)
	group.Wait()
	if p := failure.Load(); p != nil {
		panic(*p)
	}
}
