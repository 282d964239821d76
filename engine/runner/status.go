package runner

import (
	"sync"
	"time"

	"github.com/blocklab-sbm/blocklab/query"
	"github.com/blocklab-sbm/blocklab/store"
)

// Options say how to work on a run. None of them changes a chain.
type Options struct {
	// Threads is how many the chains share; 0 is all that the process may use.
	Threads int
	// Checkpoint replaces the stored time between commits, in Resume and Extend.
	Checkpoint time.Duration
	// Progress, if set, is called with the latest status several times a second,
	// on a goroutine of its own. If it is slow it misses some, and delays no chain.
	Progress func(Status)

	clock clock // nil is the real one
}

// Status is how far a run has got.
type Status struct {
	// Run is the run's name.
	Run string
	// Warming is true until every chain has ended its warm-up.
	Warming bool
	// Sweeps is the mean over the chains: of warm-up while Warming, and then after it.
	Sweeps int64
	// Done is the share of the sweeps asked for, or of the time allowed.
	Done float64
	// Left is the time to the limit, or an estimate of what the sweeps will take.
	Left time.Duration
	// Clusters is the chains' present mean number, and RHat a rough one of their log
	// joints in this job. Like Left, each is 0 while it is unknown.
	Clusters int
	RHat     float64
	// Trouble is why a commit last failed, if one has. The run goes on, and tries again.
	Trouble error
}

// Outcome is how work on a run ended. After an error, Run is what the project
// holds of it, or zero if the work never began.
type Outcome struct {
	Run store.Run
	// Diagnostics is the last judgement of a run that was to stop when
	// converged. It is nil for other runs, and if there was no state to judge.
	Diagnostics *query.Diagnostics
	// SetAside names the run that keeps the earlier states, if Extend took a cut
	// warm-up up again.
	SetAside string
}

// reporter hands statuses to a listener that may be slow.
type reporter struct {
	latest   chan Status
	listener sync.WaitGroup
}

func newReporter(listen func(Status)) *reporter {
	r := &reporter{latest: make(chan Status, 1)}
	if listen != nil {
		r.listener.Go(func() {
			for status := range r.latest {
				listen(status)
			}
		})
	}
	return r
}

// report replaces any status that has not been heard yet.
func (r *reporter) report(status Status) {
	select {
	case <-r.latest:
	default:
	}
	r.latest <- status
}

// close returns once the listener has been called for the last time.
func (r *reporter) close() {
	close(r.latest)
	r.listener.Wait()
}
