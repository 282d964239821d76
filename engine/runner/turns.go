package runner

import (
	"cmp"
	"context"
	"slices"

	"github.com/blocklab-sbm/blocklab/engine/parallel"
)

// turns is work that chains do in turns, so that any number of them advance
// evenly on any number of threads.
type turns struct {
	// wanted says whether a chain wants another turn.
	wanted func(*chain) bool
	// served says how much a chain has had; the least served goes next. It may be nil.
	served func(*chain) float64
	take   func(c *chain, threads int) error
	// after, if set, hears of each turn that has ended, on the caller's goroutine.
	after func(*chain)
	// deadline ends the turns with errOvertime.
	deadline deadline
}

type endedTurn struct {
	chain   *chain
	threads int
	err     error
}

// run gives out turns until no chain wants one, one fails or ctx ends. Threads
// that no waiting chain needs go to those that take a turn. A turn that outlasts
// the end by too long is left to itself, and its chain stays busy.
func (t turns) run(ctx context.Context, chains []*chain, threads int) error {
	var err error
	waiting, free := slices.Clone(chains), threads
	ended := make(chan endedTurn, len(chains))
	watch := newWatch(ctx, t.deadline)
	for {
		waiting = slices.DeleteFunc(waiting, func(c *chain) bool { return !t.wanted(c) })
		if len(waiting) > 0 {
			err = cmp.Or(err, ctx.Err(), t.deadline.err())
		}
		for err == nil && free > 0 && len(waiting) > 0 {
			next, share := t.leastServed(waiting), max(1, free/len(waiting))
			c := waiting[next]
			waiting, free = slices.Delete(waiting, next, next+1), free-share
			c.busy = true
			go func() { ended <- endedTurn{c, share, parallel.Guard(func() error { return t.take(c, share) })} }()
		}
		if free == threads {
			return err
		}
		turn, ok := watch.await(ended)
		if !ok {
			return cmp.Or(err, ctx.Err(), errOvertime)
		}
		turn.chain.busy = false
		waiting, free = append(waiting, turn.chain), free+turn.threads
		if turn.err != nil {
			err = &chainError{turn.err}
		} else if t.after != nil {
			t.after(turn.chain)
		}
	}
}

func (t turns) leastServed(waiting []*chain) int {
	best := 0
	for i := 1; t.served != nil && i < len(waiting); i++ {
		if t.served(waiting[i]) < t.served(waiting[best]) {
			best = i
		}
	}
	return best
}

// chainError is a failure within a turn, which leaves the chain unfit to be saved.
type chainError struct{ error }

func (e *chainError) Unwrap() error { return e.error }
