package runner

import (
	"cmp"
	"context"
	"errors"
	"runtime"
	"time"

	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/query"
	"github.com/blocklab-sbm/blocklab/store"
)

// threadsPerCore bounds the threads, as more would only take memory.
const threadsPerCore = 4

func threadCount(asked int) int {
	return cmp.Or(min(max(asked, 0), threadsPerCore*runtime.NumCPU()), runtime.GOMAXPROCS(0))
}

// job is one process's work on a run. It goes in legs, during which the chains
// take turns; between legs all stand still, and are checkpointed and judged.
type job struct {
	project *store.Project
	claim   *store.Claim
	model   *model.Model
	// run is the record as the job found it.
	run     store.Run
	chains  []*chain
	threads int

	now     clock
	started time.Time
	// limit is the time allowed to the run, over all its jobs; it is 0 where
	// every chain has a target.
	limit time.Duration
	// patience is 0 unless the run has the default limit; see patienceFor.
	patience time.Duration
	// horizon is when sampling that goes by the clock must next stop.
	horizon time.Duration
	// due is when the next checkpoint is, in the run's elapsed time.
	due  time.Duration
	pace pace

	saver       saver
	stallAbove  int64
	diagnostics *query.Diagnostics

	reporter *reporter
	status   Status
	monitor  monitor
	// seen is each chain's progress after its last turn.
	seen []store.Progress
}

func newJob(project *store.Project, claim *store.Claim, m *model.Model, o Options) *job {
	run := claim.Run()
	now := o.clock
	if now == nil {
		now = time.Now
	}
	j := &job{
		project: project, claim: claim, model: m, run: run,
		threads: threadCount(o.Threads),
		now:     now, started: now(), due: run.Elapsed + run.Settings.Checkpoint,
		stallAbove: stallAbove, reporter: newReporter(o.Progress), status: Status{Run: run.Name},
	}
	j.monitor.turns = make([][]model.State, len(run.Chains))
	j.saver = saver{commit: claim.Commit, failed: func(err error) {
		j.status.Trouble = err
		j.reporter.report(j.status)
	}}
	for i, record := range run.Chains {
		j.chains, j.seen = append(j.chains, newChain(claim, &run, i, now)), append(j.seen, record.Progress)
		if record.Target == 0 {
			j.limit = cmp.Or(run.Settings.Time, run.Settings.MaxTime, DefaultMaxTime)
		}
	}
	if j.limit == DefaultMaxTime && run.Settings.UntilConverged {
		j.beBrief()
	}
	return j
}

// drive samples the run until it stops, and releases the claim.
func (j *job) drive(ctx context.Context) (Outcome, error) {
	defer j.reporter.close()
	err := j.work(ctx)
	_ = j.saver.wait() // a commit is under way only after an error
	j.claim.Release()
	run := j.claim.Run()
	if err == nil && ctx.Err() == nil {
		_ = conclude(j.project, &run, j.model, j.diagnostics) // the run is safe, and only a listing would miss this
	}
	return Outcome{Run: run, Diagnostics: j.diagnostics}, err
}

func (j *job) work(ctx context.Context) error {
	err := turns{
		wanted:   func(c *chain) bool { return c.sampler == nil },
		take:     func(c *chain, _ int) error { return c.load(j.claim, &j.run, j.model) },
		deadline: j.deadline(),
	}.run(ctx, j.chains, j.threads)
	if err == nil {
		err = j.warmUp(ctx)
	}
	var stop store.Stop
	if err == nil {
		stop, err = j.sample(ctx)
	}
	if errors.Is(err, errOvertime) {
		return j.endInOvertime(ctx)
	}
	if _, broken := errors.AsType[*chainError](err); broken || err != nil && !errors.Is(err, ctx.Err()) {
		return err
	}
	return cmp.Or(j.save(ctx, stop), err)
}

func (j *job) elapsed() time.Duration { return j.run.Elapsed + j.now.since(j.started) }

// checkpoint stages every chain that has moved. One that was left in its turn
// stays at its last checkpoint.
func (j *job) checkpoint(ctx context.Context) error {
	j.due = j.elapsed() + j.run.Settings.Checkpoint
	return turns{
		wanted: func(c *chain) bool { return !c.busy && c.changed },
		take:   func(c *chain, _ int) error { c.checkpoint(); return nil },
	}.run(context.WithoutCancel(ctx), j.chains, j.threads)
}

// save commits all that the chains have done, and waits for it.
func (j *job) save(ctx context.Context, stop store.Stop) error {
	if err := j.checkpoint(ctx); err != nil {
		return err
	}
	return j.saver.save(ctx, j.elapsed(), stop)
}

// saveIfDue starts a commit if it is time for one, and waits for one only if too
// much is held in memory.
func (j *job) saveIfDue(ctx context.Context) error {
	idle, err := j.saver.poll()
	if err != nil {
		return err
	}
	var buffered int64
	for _, c := range j.chains {
		buffered += c.recorder.Buffered()
	}
	switch {
	case buffered > j.stallAbove:
		return j.save(ctx, "")
	case !idle || j.elapsed() < j.due && (buffered < commitAbove || j.saver.faults > 0):
		return nil
	}
	if err := j.checkpoint(ctx); err != nil {
		return err
	}
	j.saver.start(j.elapsed())
	return nil
}

// untilDue returns how long a leg may last before the next checkpoint. While a
// commit holds that up, legs are short, but not so short as to waste time.
func (j *job) untilDue() time.Duration {
	if left := j.due - j.elapsed(); left > 0 {
		return left
	}
	return turnLength
}

// observe reports the run's status after a chain's turn.
func (j *job) observe(c *chain) {
	j.seen[c.index] = c.progress
	var sweeps, warmup, target float64
	for i, p := range j.seen {
		sweeps, warmup, target = sweeps+float64(p.Sweeps), warmup+float64(p.WarmupSweeps), target+float64(j.run.Chains[i].Target)
	}
	if j.limit > 0 {
		j.status.Done = min(float64(j.elapsed())/float64(j.limit), 1)
		j.status.Left = max(j.limit-j.elapsed(), 0)
	} else {
		j.status.Done = sweeps / target
		j.status.Left = j.pace.timeFor((target - sweeps) / float64(len(j.seen)))
	}
	if c.latest.NonEmpty > 0 {
		j.monitor.add(c.index, c.latest)
		j.status.Clusters, j.status.RHat = j.monitor.clusters(), j.monitor.rHatAt(j.elapsed())
	}
	if j.status.Warming {
		sweeps = warmup
	}
	j.status.Sweeps = int64(sweeps) / int64(len(j.seen))
	j.reporter.report(j.status)
}
