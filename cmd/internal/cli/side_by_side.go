package cli

import (
	"cmp"
	"context"
	"fmt"
	"runtime"
	"sync"

	"github.com/blocklab-sbm/blocklab/engine/parallel"
)

// batch is the same work on several datasets. Small ones run side by side, each on its share of
// the threads, and large ones alone. Whichever ends first, they enter the project, and their
// messages reach the console, in the order given.
type batch struct {
	count int
	// threads is that of --threads, or 0 for all cores.
	threads int
	small   func(at int) bool
	// do may be called from several goroutines at once. Its threads are as those above.
	do func(e *env, at, threads int) error
}

// run reports each failure, and returns how many were begun before any interruption.
func (b batch) run(e *env) (begun int) {
	for begun < b.count && e.interrupt.Err() == nil {
		end := begun
		for end < b.count && b.small(end) {
			end++
		}
		if cores := cmp.Or(b.threads, runtime.GOMAXPROCS(0)); end-begun > 1 && cores > 1 {
			e.fail(e.interruptible(func(context.Context) error {
				begun = b.sideBySide(e, begun, end, cores)
				return nil
			}))
			continue
		}
		e.fail(b.do(e, begun, b.threads))
		begun++
	}
	if e.interrupt.Err() != nil && begun < b.count && e.exitCode != exitInterrupted {
		e.fail(interruptionError("interrupted"))
	}
	return begun
}

// turn orders the first writes of datasets that run side by side. The zero turn never waits.
type turn struct {
	previous <-chan struct{}
	passOn   func()
}

// wait returns once the dataset before has started its run, or ended.
func (t turn) wait() {
	if t.previous != nil {
		<-t.previous
	}
}

// pass lets the next dataset write. It may be called again and again.
func (t turn) pass() {
	if t.passOn != nil {
		t.wait()
		t.passOn()
	}
}

// sideBySide does the work from one place up to another, and returns where it stopped.
func (b batch) sideBySide(e *env, from, to, cores int) (begun int) {
	workers, own := min(cores, to-from), make([]*env, to-from)
	var previous chan struct{}
	for at := range own {
		next := make(chan struct{})
		own[at] = &env{
			args: e.args, command: e.command, project: e.project, given: e.given, interrupt: e.interrupt, console: e.console.Aside(),
			turn: turn{previous, sync.OnceFunc(func() { close(next) })},
		}
		previous = next
	}
	var mutex sync.Mutex
	ended, told := make([]bool, len(own)), 0
	begun = from
	parallel.For(workers, len(own), func(_, at int) {
		defer own[at].turn.pass()
		started := e.interrupt.Err() == nil
		if started {
			own[at].fail(parallel.Guard(func() error { return b.do(own[at], from+at, cores/workers) }))
		}
		mutex.Lock()
		defer mutex.Unlock()
		if ended[at] = true; started {
			begun = max(begun, from+at+1)
		}
		for ; told < len(own) && ended[told]; told++ {
			e.console.Repeat(own[told].console)
			e.exitCode = max(e.exitCode, own[told].exitCode)
		}
		e.console.Progress(float64(from+told)/float64(b.count), fmt.Sprintf("%d of %d datasets", from+told, b.count))
	})
	e.console.EndProgress()
	return begun
}
