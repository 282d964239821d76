package cli

import (
	"cmp"
	"context"
	"io"
	"os"
	"strings"
	"sync/atomic"

	"github.com/blocklab-sbm/blocklab/cmd/internal/render"
)

const (
	defaultProject  = "project.blocklab"
	projectVariable = "BLOCKLAB_PROJECT"
)

func projectPath(flag string) string { return cmp.Or(flag, os.Getenv(projectVariable), defaultProject) }

// env is what every command is given.
type env struct {
	// args is the command line, for the report of a panic.
	args []string

	// project is the path of the project file.
	project string
	stdin   io.Reader
	stdout  io.Writer
	console *render.Console

	// command is the one at work, as in "query summary".
	command string
	// given holds the flags on the command line, by their long names.
	given     map[string]bool
	files     render.Files
	exitCode  int
	interrupt context.Context
	savesWork atomic.Bool
	// turn is set for one of several datasets that run side by side.
	turn turn
}

// isSet reports whether the user gave the flag of that long name.
func (e *env) isSet(flag string) bool { return e.given[flag] }

// interruptible runs work that has something to save, with a context that a
// signal cancels. At any other time a signal ends the program at once.
func (e *env) interruptible(work func(context.Context) error) error {
	e.savesWork.Store(true)
	defer e.savesWork.Store(false)
	if e.interrupt.Err() != nil {
		return interruptionError("interrupted")
	}
	return work(e.interrupt)
}

// commandLine returns a command for the user to paste, on the same project.
func (e *env) commandLine(words ...string) string {
	isFlag := func(word string) bool { return word == "-o" || strings.HasPrefix(word, "--") }
	line, dashedNames := []string{"blocklab"}, []string{"--"}
	for i, word := range words {
		if i > 0 && strings.HasPrefix(word, "-") && word != "-" && !isFlag(word) && !isFlag(words[i-1]) {
			dashedNames = append(dashedNames, render.ShellWord(word))
		} else {
			line = append(line, render.ShellWord(word))
		}
	}
	if e.isSet("project") {
		line = append(line, "--project", render.ShellWord(e.project))
	}
	if len(dashedNames) > 1 {
		line = append(line, dashedNames...)
	}
	return strings.Join(line, " ")
}
