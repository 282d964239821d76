// Package cli is the blocklab command line.
//
// Each command is one file: an options struct, a function that returns the
// command with its flags, and a run function that calls the library and hands
// its result to an output. What all commands share is done once, here: flags in
// any position, help, signals, and the exit code of each kind of error.
package cli

import (
	"context"
	"io"
	"os"
	"time"

	"github.com/blocklab-sbm/blocklab/cmd/internal/render"
	"github.com/blocklab-sbm/blocklab/engine/parallel"
)

// commands returns the tree of commands, in the order of the help.
func commands() *command {
	return &command{
		name:    "blocklab",
		summary: "Bayesian clustering of networks with the collapsed stochastic block model",
		details: "Blocklab finds how many clusters a network has, who is in each, and how sure that is. " +
			"Networks and sampled states are kept in a project file, from which every question is answered.\n" + modelQuestions,
		examples: []string{"blocklab fit friends.csv", "blocklab fit friends.csv --model communities", "blocklab query membership friends", "blocklab help run"},
		subcommands: []*command{
			// Getting answers.
			fitCommand(),
			importCommand(),
			runCommand(),
			resumeCommand(),
			extendCommand(),

			queryCommand(),

			// Pictures and data for other tools.
			reportCommand(),
			plotCommand(),
			simulateCommand(),

			exportCommand(),

			// The project file.
			listCommand(),
			showCommand(),
			renameCommand(),
			removeCommand(),
			compactCommand(),
			checkCommand(),
			mergeCommand(),

			// The program.
			completionCommand(),
			versionCommand(),
		},
	}
}

func queryCommand() *command {
	return &command{
		name:     "query",
		args:     "WHAT RUN",
		summary:  "Answer a question from a run's stored states",
		details:  "A query never runs a chain, and gives the same answer every time. A dataset's name stands for its newest run.",
		examples: []string{"blocklab query summary friends", "blocklab query k friends --format json"},
		subcommands: []*command{
			// What the clusters are.
			summaryCommand(),
			groupsCommand(),
			kCommand(),
			partitionCommand(),
			hierarchyCommand(),
			attributesCommand(),
			membershipCommand(),
			blocksCommand(),
			coclusteringCommand(),
			changesCommand(),
			modesCommand(),
			scoreCommand(),

			// How far to trust them.
			diagnosticsCommand(),
			evidenceCommand(),
			goodnessCommand(),
			compareCommand(),
			overviewCommand(),

			// Pairs and nodes that were not seen.
			predictCommand(),
			assignCommand(),
		},
	}
}

func exportCommand() *command {
	return &command{
		name:     "export",
		args:     "WHAT NAME",
		summary:  "Hand data to other tools",
		examples: []string{"blocklab export trace friends -o trace.csv", "blocklab export network friends-1 -o friends.graphml"},
		subcommands: []*command{
			// States.
			exportSamplesCommand(),
			exportTraceCommand(),

			// Networks.
			exportNetworkCommand(),
		},
	}
}

// Process is what the program sees of the world, apart from files.
type Process struct {
	// Args leaves out the program's name.
	Args           []string
	Stdin          io.Reader
	Stdout, Stderr io.Writer
	// Signals delivers the requests to stop; it may be nil.
	Signals <-chan os.Signal
	// Stop, once closed, acts as a first signal but never as a second; it may be nil.
	Stop <-chan struct{}
}

// Main runs one command line and returns its exit code. After a signal it may
// return while the command is still at work, so the process must then exit.
func Main(p Process) int { return commands().main(p) }

// signalEcho is how long a second signal is held back. Tools such as timeout
// signal both a process and its group, which must not cost the last checkpoint.
const signalEcho = 300 * time.Millisecond

func (c *command) main(p Process) int {
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	e := &env{args: p.Args, stdin: p.Stdin, stdout: p.Stdout, console: render.NewConsole(p.Stderr), interrupt: ctx}
	defer e.files.Abandon()

	done := make(chan int, 1)
	go func() {
		e.fail(parallel.Guard(func() error { return c.dispatch(e, p.Args) }))
		e.console.EndProgress()
		done <- e.exitCode
	}()
	signalled := false
	select {
	case code := <-done:
		return code
	case <-p.Signals:
		signalled = true
	case <-p.Stop:
	}
	if !e.savesWork.Load() {
		return exitInterrupted
	}
	cancel()
	return awaitSave(done, p.Signals, signalled)
}

// awaitSave gives an interrupted command until a second signal to end.
func awaitSave(done <-chan int, signals <-chan os.Signal, signalled bool) int {
	echo := time.After(signalEcho)
	var impatient <-chan time.Time
	for {
		select {
		case code := <-done:
			return code
		case <-signals:
			if signalled {
				impatient = echo
			}
			signalled = true
		case <-impatient:
			return exitInterrupted
		}
	}
}
