package cli

import (
	"fmt"
	"io"
	"regexp"
	"strings"
	"sync"

	"github.com/urfave/cli/v2"

	"github.com/blocklab-sbm/blocklab/cmd/internal/render"
)

const helpWidth = 96

// helpEntry is a command or a flag, and what it does.
type helpEntry struct{ name, text string }

func (call *invocation) usage() string {
	args := call.command.args
	if args == "" && call.command.run == nil {
		args = "COMMAND"
	}
	return strings.TrimSpace(call.title()+" "+args) + " [flags]"
}

// printHelp lays out urfave/cli's text of each flag. The library's own page has no
// examples, and does not wrap a flag's text within its column.
func (call *invocation) printHelp(w io.Writer) error {
	c := call.command
	var b strings.Builder
	fmt.Fprintf(&b, "%s.\n\nUsage: %s\n", c.summary, call.usage())
	for paragraph := range strings.Lines(c.details) {
		fmt.Fprintf(&b, "\n%s\n", strings.Join(render.Wrap(strings.TrimSpace(paragraph), helpWidth), "\n"))
	}
	var subcommands []helpEntry
	for _, sub := range c.subcommands {
		subcommands = append(subcommands, helpEntry{sub.name, sub.summary})
	}
	writeEntries(&b, "Commands", subcommands)
	help := &cli.BoolFlag{Name: "help", Aliases: []string{"h"}, Usage: "show this help"}
	for _, section := range flagSections(append(c.shownFlags(), help), topicsOf(call.title())) {
		writeEntries(&b, section.heading, section.entries)
	}
	fmt.Fprintf(&b, "\nExamples:\n  %s\n", strings.Join(c.examples, "\n  "))
	_, err := io.WriteString(w, b.String())
	return err
}

// zeroDefault matches what urfave/cli says of a flag that has no default.
var zeroDefault = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(` \(default: (0|0s|false|"")\)`) })

func flagEntry(f cli.Flag) helpEntry {
	forms, text, _ := strings.Cut(f.String(), "\t")
	var names []string
	for _, name := range f.Names() {
		names = append(names, dashed(name))
	}
	entry := helpEntry{strings.Join(names, ", "), zeroDefault().ReplaceAllString(text, "")}
	if words := strings.Fields(forms); len(words) > 1 && !strings.HasPrefix(words[1], "-") {
		entry.name += " " + strings.ToUpper(strings.TrimSuffix(words[1], ","))
	}
	return entry
}

func writeEntries(b *strings.Builder, heading string, entries []helpEntry) {
	if len(entries) == 0 {
		return
	}
	width := 0
	for _, entry := range entries {
		width = max(width, len(entry.name))
	}
	fmt.Fprintf(b, "\n%s:\n", heading)
	for _, entry := range entries {
		name := entry.name
		for _, line := range render.Wrap(entry.text, helpWidth-width-4) {
			fmt.Fprintf(b, "  %-*s  %s\n", width, name, line)
			name = ""
		}
	}
}
