package cli

import (
	"context"
	"errors"
	"fmt"
	"syscall"

	"github.com/blocklab-sbm/blocklab/store"
)

// The exit codes. Where several things go wrong, the highest is the command's.
const (
	exitDone        = 0
	exitFailed      = 1
	exitUsage       = 2
	exitBusy        = 3
	exitDamaged     = 4
	exitInterrupted = 130
)

// exitCodeOf is the one place that gives each kind of error its exit code.
func exitCodeOf(err error) int {
	switch {
	case err == nil:
		return exitDone
	case errors.Is(err, context.Canceled):
		return exitInterrupted
	case errors.Is(err, store.ErrDamaged), errors.Is(err, store.ErrNewer):
		return exitDamaged
	case errors.Is(err, store.ErrBusy):
		return exitBusy
	case isA[usageError](err), errors.Is(err, store.ErrNotFound), errors.Is(err, store.ErrExists), errors.Is(err, store.ErrInvalid):
		return exitUsage
	default:
		return exitFailed
	}
}

func isA[E error](err error) bool {
	_, ok := errors.AsType[E](err)
	return ok
}

// usageError is bad usage or bad input, which the user can mend.
type usageError struct{ error }

func (u usageError) Unwrap() error { return u.error }

func usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

// badInput marks an error, if there is one, as the user's to mend. A busy or
// damaged project keeps its own exit code.
func badInput(err error) error {
	if err == nil {
		return nil
	}
	return usageError{err}
}

// interruptionError is the end of a command by a signal, in words of its own.
type interruptionError string

func (i interruptionError) Error() string { return string(i) }
func (interruptionError) Unwrap() error   { return context.Canceled }

// fail reports an error, if there is one, and sets the exit code. A command
// calls it for a failure that should not stop the rest of its work.
func (e *env) fail(err error) {
	// A reader such as head that has seen enough is no failure.
	if err == nil || errors.Is(err, syscall.EPIPE) {
		return
	}
	e.console.Error(errors.New(explain(err) + e.reportPanic(err)))
	e.exitCode = max(e.exitCode, exitCodeOf(err))
}
