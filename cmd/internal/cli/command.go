package cli

import (
	"io"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"
)

// command is one command, or a parent of others.
type command struct {
	name string
	// args names the positional arguments, and so fixes their number: "RUN" is
	// one, "[RUN]" at most one, "FILE..." one or more, "[RUN...]" any number.
	args string
	// summary is one line; details is prose, with a newline between paragraphs.
	summary, details string
	// examples are whole command lines. Every command has at least one.
	examples []string
	flags    []cli.Flag
	// fillsFolder says that -o may name a folder, which the command then checks itself.
	fillsFolder bool

	// A command has one of these two.
	run         func(e *env, args []string) error
	subcommands []*command
}

func (c *command) subcommand(name string) *command {
	if i := slices.IndexFunc(c.subcommands, func(sub *command) bool { return sub.name == name }); i >= 0 {
		return c.subcommands[i]
	}
	return nil
}

func (c *command) subcommandNames() []string {
	names := make([]string, len(c.subcommands))
	for i, sub := range c.subcommands {
		names[i] = sub.name
	}
	return names
}

// allFlags returns the command's own flags and those that every command has.
func (c *command) allFlags() []cli.Flag {
	return append(slices.Clip(c.flags), &cli.StringFlag{
		Name: "project", Aliases: []string{"p"}, TakesFile: true,
		Usage: "the project `FILE`", DefaultText: "$" + projectVariable + ", or " + defaultProject,
	})
}

// shownFlags leaves out those that only the Python and R packages give.
func (c *command) shownFlags() []cli.Flag {
	return slices.DeleteFunc(c.allFlags(), func(f cli.Flag) bool {
		toggle, ok := f.(*cli.BoolFlag)
		return ok && toggle.Hidden
	})
}

// dispatch finds the command that a command line names, and runs it.
func (c *command) dispatch(e *env, args []string) error {
	if len(args) > 0 && args[0] == completeWord {
		return c.complete(e.stdout, args[1:])
	}
	call, err := c.parse(args)
	switch {
	case err != nil:
		return err
	case call.version:
		return runVersion(e, nil)
	case call.help || len(args) == 0:
		return call.printHelp(e.stdout)
	case call.command.run == nil:
		return usagef("%q needs a command: %s", call.title(), orList(call.command.subcommandNames()))
	}
	if err := call.checkArgs(); err != nil {
		return err
	}
	return call.run(e)
}

// run has urfave/cli set and check the options from the flags, and runs the command.
func (call *invocation) run(e *env) error {
	e.given, e.command = map[string]bool{}, strings.TrimPrefix(call.title(), "blocklab ")
	line := []string{call.title()}
	for _, f := range call.flags {
		e.given[f.name] = true
		line = append(line, "--"+f.name+"="+f.value)
	}
	var parsed *cli.Context
	app := &cli.App{
		Flags:          call.command.allFlags(),
		HideHelp:       true,
		Writer:         io.Discard,
		ErrWriter:      io.Discard,
		ExitErrHandler: func(*cli.Context, error) {},
		Action: func(c *cli.Context) error {
			parsed = c
			return nil
		},
	}
	if err := app.Run(line); err != nil {
		return badInput(err)
	}
	e.project = projectPath(parsed.String("project"))
	output := parsed.String("output")
	if call.command.fillsFolder && namesFolder(output) {
		output = ""
	}
	if err := e.checkOutput(output); err != nil {
		return err
	}
	if output != "" && output != "-" && slices.ContainsFunc(call.files(), func(path string) bool { return sameFile(path, output) }) {
		return usagef("will not write to %s, which the command already uses; choose another name", output)
	}
	return call.command.run(e, call.args)
}

// files returns the files that the command line names, other than its output.
func (call *invocation) files() (paths []string) {
	if strings.HasPrefix(call.command.args, "FILE") {
		paths = slices.Clone(call.args)
	}
	for _, given := range call.flags {
		if f, ok := call.command.flag(given.name).(*cli.StringFlag); ok && f.TakesFile && given.name != "output" {
			paths = append(paths, given.value)
		}
	}
	return paths
}

func (call *invocation) checkArgs() error {
	names := strings.Fields(call.command.args)
	if n := len(call.args); n < len(names) && !strings.HasPrefix(names[n], "[") {
		return usagef("%q needs %s, as in: %s", call.title(), call.command.args, call.command.examples[0])
	}
	if len(call.args) > len(names) && !strings.Contains(call.command.args, "...") {
		return usagef("unexpected argument %q; the usage is: %s", call.args[len(names)], call.usage())
	}
	return nil
}
