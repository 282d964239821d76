// Blocklab clusters networks with the collapsed stochastic block model, and
// says how sure it is. Run "blocklab help" for its commands.
package main

import (
	"io"
	"os"
	"os/signal"
	"runtime/debug"
	"strings"
	"syscall"

	"github.com/blocklab-sbm/blocklab/cmd/internal/cli"
)

func main() {
	// Go's own exit code for a crash is 2, which here means bad input.
	debug.SetTraceback("crash")
	boundHeapSlack()

	signals := make(chan os.Signal, 2)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	if !signal.Ignored(syscall.SIGHUP) { // as it is under nohup
		signal.Notify(signals, syscall.SIGHUP)
	}
	// A run goes on when the reader of its progress has gone.
	signal.Ignore(syscall.SIGPIPE)

	process := cli.Process{
		Args:    os.Args[1:],
		Stdin:   os.Stdin,
		Stdout:  os.Stdout,
		Stderr:  os.Stderr,
		Signals: signals,
	}
	// So the Python and R packages interrupt alike on every system, and no run outlives a killed session.
	if os.Getenv("BLOCKLAB_STOP_AT_EOF") != "" {
		process.Stdin, process.Stop = strings.NewReader(""), endOf(os.Stdin)
	}
	os.Exit(cli.Main(process))
}

// endOf returns a channel that is closed when r ends or fails.
func endOf(r io.Reader) <-chan struct{} {
	ended := make(chan struct{})
	go func() {
		_, _ = io.Copy(io.Discard, r)
		close(ended)
	}()
	return ended
}
