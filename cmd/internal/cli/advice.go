package cli

import (
	"strconv"
	"time"

	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/engine/runner"
	"github.com/blocklab-sbm/blocklab/query"
	"github.com/blocklab-sbm/blocklab/store"
)

const (
	// longerWarmup is how many times longer a warm-up that did not suffice is made.
	longerWarmup = 4
	// leastExtension is the fewest further sweeps that are worth advising.
	leastExtension = 1000
)

// convergenceAdvice returns the command to type for a run that has not converged.
func convergenceAdvice(e *env, r *openedRun, d *query.Diagnostics) string {
	run := r.Run
	// Chains that a short limit stopped have not shown that they cannot meet.
	hurried := (run.Stop == store.StopMaxTime || run.Stop == store.StopTime) && run.Elapsed < runner.DefaultMaxTime/2
	// A nested model's chains mix slowly whatever their warm-up.
	hurried = hurried || run.Stop == store.StopOffCourse && run.Settings.Spec.Describe().Hierarchical
	switch {
	case run.Status == store.Running:
		return e.commandLine("query", "diagnostics", run.Name)
	case run.Status == store.Interrupted:
		return e.commandLine("resume", run.Name)
	case d.Stuck && d.Standing != query.Stable && !hurried:
		return longerWarmupCommand(e, run)
	case len(selectionWords(r.Filter)) > 0:
		// A plain extend judges all the states, and may see no need for more.
		return e.commandLine("extend", run.Name, "--sweeps", strconv.FormatInt(max(fewestSweeps(run), leastExtension), 10))
	default:
		return extendCommandLine(e, run)
	}
}

// extendCommandLine returns the command that gives a run at least as long again, and
// time enough for the states that a verdict needs.
func extendCommandLine(e *env, run store.Run) string {
	more := runner.TimeToJudge(run)
	if run.Elapsed < runner.DefaultMaxTime/2 && more <= runner.DefaultMaxTime {
		return e.commandLine("extend", run.Name)
	}
	return e.commandLine("extend", run.Name, "--max-time", wholeMinutes(max(2*run.Elapsed, more+time.Minute/2)))
}

// longerWarmupCommand returns the command that samples a run's model anew, with
// a longer warm-up and the time for it.
func longerWarmupCommand(e *env, run store.Run) string {
	longest := int64(100)
	for _, c := range run.Chains {
		longest = max(longest, c.WarmupSweeps)
	}
	run.Settings.InitSource = "" // from a given partition, warm-up does not search
	words := append([]string{"run", run.Dataset}, modelWords(run.Settings)...)
	return e.commandLine(append(words,
		"--warmup", strconv.FormatInt(longerWarmup*longest, 10), "--max-time", wholeMinutes(2*longerWarmup*run.Elapsed))...)
}

// correctionWords returns the flags that fit degree correction to the data that
// a model sees, under its prior on the clusters, so that the evidences compare.
func correctionWords(m *model.Model) flagWords {
	spec, ok := m.Counterpart(model.DegreeCorrected)
	if !ok {
		return nil
	}
	return specWords(spec)
}

func wholeMinutes(d time.Duration) string {
	return strconv.Itoa(max(1, int(d.Round(time.Minute).Minutes()))) + "m"
}
