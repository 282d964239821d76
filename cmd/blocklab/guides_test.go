package main

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/blocklab-sbm/blocklab/cmd/internal/clitest"
)

var (
	runnableBlock = regexp.MustCompile("(?ms)^```(sh|console)\n(.*?)^```$")
	// checkoutCommand needs the source, or would run these tests again.
	checkoutCommand = regexp.MustCompile(`(?m)^(go|git) .*\n`)
	prompt          = regexp.MustCompile(`(?m)^\$ `)
	commandLines    = regexp.MustCompile(`\A(.*\\\n)*.*\n`)
)

// inClone keeps the project of a command that is run in a clone apart from the others'.
const inClone = "BLOCKLAB_PROJECT=clone.blocklab blocklab"

// step is a command of a page. In a console block, shown is the output below it.
type step struct {
	command, shown string
	prompted       bool
}

// steps returns the commands of a page: each sh block whole, and what follows each
// prompt in a console block. Other blocks are only shown.
func steps(page string) (all []step) {
	for _, block := range runnableBlock.FindAllStringSubmatch(page, -1) {
		text := checkoutCommand.ReplaceAllString(strings.ReplaceAll(block[2], "go run ./cmd/blocklab", inClone), "")
		if block[1] == "sh" {
			all = append(all, step{command: text})
			continue
		}
		for _, part := range prompt.Split(text, -1)[1:] {
			command := commandLines.FindString(part)
			all = append(all, step{command: command, shown: part[len(command):], prompted: true})
		}
	}
	return all
}

// shows reports whether a page shows an output as it is. A line of three dots
// stands for any lines.
func shows(shown, printed string) bool {
	pattern := strings.ReplaceAll(regexp.QuoteMeta("\n"+strings.TrimSpace(shown)+"\n"), "\n\\.\\.\\.\n", "\n(?:.*\n)*")
	return regexp.MustCompile(`\A` + pattern + `\z`).MatchString("\n" + strings.TrimSpace(printed) + "\n")
}

func TestStepsOfAPage(t *testing.T) {
	page := "```sh\ngo run ./cmd/blocklab fit a\ngo test ./...\n```\ntext\n```bash\nsbatch\n```\n" +
		"```console\n$ blocklab list \\\n  --raw\noutput\n\n$ true\n```\n"
	want := []step{{inClone + " fit a\n", "", false}, {"blocklab list \\\n  --raw\n", "output\n\n", true}, {"true\n", "", true}}
	if got := steps(page); !slices.Equal(got, want) {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func TestStaleOutputIsSeen(t *testing.T) {
	for shown, want := range map[string]bool{"a\n0.5\nc\n\n": true, "a\n...\n": true, "...\nc": true, "a\n0.6\nc": false, "a\n0.5": false, "": false} {
		if shows(shown, "a\n0.5\nc\n") != want {
			t.Errorf("%q: want %v", shown, want)
		}
	}
}

// followGuide runs a page's commands in a folder that holds only the examples, and
// compares their standard output with what the page shows.
func followGuide(t *testing.T, path string) (p *clitest.Project, page string) {
	t.Helper()
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	p, page = clitest.New(t), string(content)
	if err := os.CopyFS(p.Path("examples"), os.DirFS(filepath.Join(clitest.Root(), "examples"))); err != nil {
		t.Fatal(err)
	}
	all, script := steps(page), "unset BLOCKLAB_PROJECT\n"
	if slices.ContainsFunc(all, func(s step) bool { return strings.Contains(s.command, "python3 ") }) {
		script += "python3() { " + pythonWithNetworkx(t, p) + ` "$@"; }` + "\n"
	}
	for _, s := range all {
		script += s.command + "printf '\\0'\n"
	}
	printed := strings.Split(p.Shell(script).Exits(0).Stdout, "\x00")
	if len(printed) != len(all)+1 {
		t.Fatalf("%d steps printed %d parts", len(all), len(printed)-1)
	}
	if fusesMultiplyAdd() {
		return p, page
	}
	for at, s := range all {
		if s.prompted && !shows(s.shown, printed[at]) {
			t.Errorf("%s shows stale output for %sIt now prints:\n%s", filepath.Base(path), s.command, printed[at])
		}
	}
	return p, page
}

// pythonWithNetworkx finds the interpreter that gives a page its real network, or skips the page.
func pythonWithNetworkx(t *testing.T, p *clitest.Project) string {
	t.Helper()
	for _, python := range []string{"/usr/bin/python3", "command python3"} {
		if p.Shell(python+" -c 'import networkx'").Code == 0 {
			return python
		}
	}
	t.Skip("the page takes its network from Python's networkx, which is not installed")
	return ""
}

// fusesMultiplyAdd reports whether this build rounds otherwise than the one that
// the pages show, so that a seed gives other chains.
func fusesMultiplyAdd() bool { return nearOne*nearOne-(1+0x1p-29) != 0 }

var nearOne = 1 + 0x1p-30

func TestCommandsOfTheGuides(t *testing.T) {
	pages := []string{filepath.Join(clitest.Root(), "README.md")}
	for _, folder := range []string{"docs", filepath.Join("docs", "guides")} {
		found, err := filepath.Glob(filepath.Join(clitest.Root(), folder, "*.md"))
		if err != nil || len(found) == 0 {
			t.Fatalf("found no pages in %s: %v", folder, err)
		}
		pages = append(pages, found...)
	}
	for _, path := range pages {
		t.Run(filepath.Base(path), func(t *testing.T) {
			t.Parallel()
			followGuide(t, path)
		})
	}
}

func TestExportsLoadAsTheGuideSays(t *testing.T) {
	p, page := followGuide(t, filepath.Join(clitest.Root(), "docs", "exports.md"))
	for language, tool := range map[string]struct{ probe, run string }{
		"r":      {"Rscript -e 'library(posterior)'", "Rscript"},
		"python": {"/usr/bin/python3 -c 'import pandas, networkx'", "/usr/bin/python3"},
	} {
		if p.Shell(tool.probe).Code != 0 {
			t.Logf("skipping the %s code, as this fails: %s", language, tool.probe)
			continue
		}
		var code strings.Builder
		for _, block := range regexp.MustCompile("(?ms)^```"+language+"\n(.*?)^```$").FindAllStringSubmatch(page, -1) {
			code.WriteString(block[1])
		}
		p.Write("code", code.String())
		p.Shell(tool.run+" code").Exits(0).Prints("lp__", "k_nonempty")
	}
}
