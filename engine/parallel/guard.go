package parallel

import (
	"fmt"
	"runtime/debug"
	"strings"
)

// PanicError is a panic that Guard recovered.
type PanicError struct {
	// Report is what the panic said, and the stack of each goroutine that it passed through.
	Report string
}

// Error gives the first line of the report.
func (e *PanicError) Error() string {
	cause, _, _ := strings.Cut(e.Report, "\n")
	return "internal error: " + cause
}

// Guard calls f, and returns a panic in it as a *PanicError. A goroutine needs that, since no
// other can recover its panic.
func Guard(f func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = &PanicError{withStack(cause)}
		}
	}()
	return f()
}

// withStack must be called while a panic is being recovered, when its frames are still on the stack.
func withStack(cause any) string { return fmt.Sprintf("%v\n\n%s", cause, debug.Stack()) }
