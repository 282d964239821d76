package lab

import (
	"context"
	"fmt"
	"os/exec"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strings"
	"time"
)

// Cost is what a process took.
type Cost struct {
	// Seconds passed on the clock. CPUSeconds sums over the threads, and depends less on
	// what else the machine is doing.
	Seconds, CPUSeconds float64
	// Megabytes is the peak resident memory, or NaN where it is unknown.
	Megabytes float64
}

// measure runs a command and returns its output. A command that started has
// a cost even if it failed.
func measure(ctx context.Context, cmd *exec.Cmd) ([]byte, Cost, error) {
	var stderr strings.Builder
	cmd.Stderr = &stderr
	debug.FreeOSMemory()
	forgetOwnPeak()

	start := time.Now()
	output, err := cmd.Output()
	cost := Cost{Seconds: time.Since(start).Seconds()}
	if cmd.ProcessState != nil {
		cost.CPUSeconds = (cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()).Seconds()
		cost.Megabytes = peakBytes(cmd.ProcessState) / 1e6
	}
	if ctx.Err() != nil {
		return nil, cost, ctx.Err()
	}
	if err != nil {
		said := strings.TrimSpace(stderr.String())
		if last := said[strings.LastIndexByte(said, '\n')+1:]; last != "" {
			err = fmt.Errorf("%w: %s", err, last)
		}
		return nil, cost, fmt.Errorf("%s: %w", filepath.Base(cmd.Path), err)
	}
	return output, cost, nil
}

// Median returns the middle of at least one value.
func Median(values []float64) float64 {
	sorted := slices.Sorted(slices.Values(values))
	return (sorted[len(sorted)/2] + sorted[(len(sorted)-1)/2]) / 2
}
