package cli

import (
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/urfave/cli/v2"
)

// urfave/cli holds the flags: their types, defaults, checks and help. This file does
// only what it cannot. It stops reading flags at the first positional argument, so
// `fit FILE --seed 1` has to be sorted first. It also reads 010 as octal, refuses
// 1e6 and a duration of 90, and says only "parse error" of a bad value.

// invocation is a command line, sorted into its parts.
type invocation struct {
	command *command
	// path names the command, from the program down.
	path          []string
	flags         []givenFlag
	args          []string
	help, version bool
}

type givenFlag struct {
	name, value string
	hasValue    bool
}

func (call *invocation) title() string { return strings.Join(call.path, " ") }

// parse sorts a command line. Flags may stand anywhere before a "--".
func (c *command) parse(args []string) (*invocation, error) {
	call, err := c.split(args)
	if err != nil || call.help || call.version {
		return call, err
	}
	for i := range call.flags {
		if err := call.resolve(&call.flags[i]); err != nil {
			return call, err
		}
	}
	return call, nil
}

func (c *command) split(args []string) (*invocation, error) {
	call := &invocation{command: c, path: []string{c.name}}
	for flagsEnded := false; len(args) > 0; {
		arg := args[0]
		args = args[1:]
		switch {
		case flagsEnded || arg == "-" || !strings.HasPrefix(arg, "-"):
			if err := call.addWord(arg); err != nil {
				return call, err
			}
		case arg == "--":
			flagsEnded = true
		case arg == "-h" || arg == "-help" || arg == "--help":
			call.help = true
		case arg == "-v" || arg == "--version":
			call.version = true
		default:
			var f givenFlag
			f.name, f.value, f.hasValue = strings.Cut(strings.TrimPrefix(arg[1:], "-"), "=")
			if !f.hasValue && len(args) > 0 && call.command.takesValue(f.name) {
				f.value, f.hasValue, args = args[0], true, args[1:]
			}
			call.flags = append(call.flags, f)
		}
	}
	return call, nil
}

// addWord takes the name of a subcommand or, after the last, an argument.
func (call *invocation) addWord(word string) error {
	switch sub := call.command.subcommand(word); {
	case call.command.run != nil:
		call.args = append(call.args, word)
	case sub != nil:
		call.command, call.path = sub, append(call.path, word)
	case word == "help":
		call.help = true
	default:
		return usagef("unknown command %q; %s", call.title()+" "+word, call.suggestCommand(word))
	}
	return nil
}

// suggestCommand knows a command that lacks its parent, such as "summary".
func (call *invocation) suggestCommand(word string) string {
	var whole []string
	for _, parent := range call.command.subcommands {
		if parent.subcommand(word) != nil {
			whole = append(whole, strconv.Quote(call.title()+" "+parent.name+" "+word))
		}
	}
	if whole == nil {
		return suggest(word, call.command.subcommandNames())
	}
	return "did you mean " + orList(whole) + "?"
}

func (c *command) flag(name string) cli.Flag {
	for _, f := range c.allFlags() {
		if slices.Contains(f.Names(), name) {
			return f
		}
	}
	return nil
}

// takesValue reports whether a flag of this command, or of one below it, is
// followed by a value.
func (c *command) takesValue(name string) bool {
	if f, ok := c.flag(name).(cli.DocGenerationFlag); ok {
		return f.TakesValue()
	}
	return slices.ContainsFunc(c.subcommands, func(sub *command) bool { return sub.takesValue(name) })
}

// resolve gives a flag its long name and its value in plain form.
func (call *invocation) resolve(f *givenFlag) error {
	flag := call.command.flag(f.name)
	if flag == nil {
		hint := "see " + call.title() + " --help"
		if near := nearest(dashed(f.name), call.command.flagNames()); len(near) > 0 {
			hint = "did you mean " + orList(near) + "?"
		}
		return usagef("unknown flag %s; %s", dashed(f.name), hint)
	}
	f.name = flag.Names()[0]
	if !f.hasValue {
		if call.command.takesValue(f.name) {
			return usagef("--%s needs a value", f.name)
		}
		f.value = "true"
	}
	value, err := plainValue(flag, f.value)
	if err != nil {
		return usagef("--%s needs %w, not %q", f.name, err, f.value)
	}
	f.value = value
	return nil
}

func (c *command) flagNames() []string {
	var names []string
	for _, f := range c.shownFlags() {
		names = append(names, dashed(f.Names()[0]))
	}
	return names
}

func dashed(name string) string {
	if len(name) == 1 && name != "k" {
		return "-" + name
	}
	return "--" + name
}

// plainValue checks a flag's value, and rewrites it as package flag reads it.
// An error names what was expected.
func plainValue(flag cli.Flag, value string) (string, error) {
	switch flag.(type) {
	case *cli.IntFlag, *cli.Int64Flag:
		n, err := parseWhole(value)
		return strconv.FormatInt(n, 10), err
	case *cli.Uint64Flag:
		n, err := strconv.ParseUint(value, 10, 64)
		return strconv.FormatUint(n, 10), expected(err == nil, "a whole number from 0 to 2^64-1")
	case *cli.Float64Flag:
		x, err := strconv.ParseFloat(value, 64)
		return value, expected(err == nil && !math.IsNaN(x) && !math.IsInf(x, 0), "a finite number")
	case *cli.DurationFlag:
		if _, err := strconv.ParseFloat(value, 64); err == nil {
			value += "s"
		}
		_, err := time.ParseDuration(value)
		return value, expected(err == nil, "a duration such as 30s, 5m or 2h")
	case *cli.BoolFlag:
		_, err := strconv.ParseBool(value)
		return value, expected(err == nil, "no value, or true or false")
	default:
		return value, expected(value != "", "a value")
	}
}

// parseWhole reads a whole number in decimal, such as 010 or 1e6.
func parseWhole(text string) (int64, error) {
	if n, err := strconv.ParseInt(text, 10, 64); err == nil {
		return n, nil
	}
	x, err := strconv.ParseFloat(text, 64)
	return int64(x), expected(err == nil && x == math.Trunc(x) && math.Abs(x) <= 1<<53, "a whole number")
}

func expected(ok bool, what string) error {
	if ok {
		return nil
	}
	return errors.New(what)
}
