// Package oracle gives tests the figures of three Python programs that compute the models'
// posteriors and log joints straight from their formulas, and share no code with Blocklab.
//
// The programs are not part of the project, so their answers are. A test named T keeps them in
// testdata/oracle/T.json, each beside the command that gave it. With the programs in the folder
// shared/tools beside the checkout, a package's fixtures are written anew by
//
//	go test ./engine/model -run Oracle -ask-oracle
//
// That is needed whenever a test's networks or settings change. It never copies an answer of
// Blocklab's own.
package oracle

import (
	"encoding/json"
	"flag"
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
)

// The programs: for the flat models, the nested model and the communities model.
const (
	Exact       = "exact.py"
	Nested      = "nested.py"
	Communities = "communities.py"
)

var askAnew = flag.Bool("ask-oracle", false, "ask the oracles, and write their figures to testdata/oracle")

// Question is one call of a program.
type Question struct {
	Program string
	// Edges has a line "from to weight layer" for each edge, with the nodes numbered from 0.
	Edges string
	// Groups, if set, has a line for each node with its number and its group at each level. The
	// program then scores that partition or hierarchy, and does not sum over all of them.
	Groups string
	Flags  []string
}

// arguments returns those of the program, given the names of its files.
func (q Question) arguments(edges, groups string) []string {
	args := append([]string{edges}, slices.Sorted(slices.Values(q.Flags))...)
	if q.Groups != "" {
		args = append(args, "--score="+groups)
	}
	return args
}

// Ask runs the program and decodes its answer. It skips the test where the program is absent, so
// it is for tests on third-party networks, which need the folder shared in any case.
func (q Question) Ask(t *testing.T, answer any) {
	t.Helper()
	program := findProgram(q.Program)
	if program == "" {
		t.Skipf("there is no shared/tools/%s beside the checkout", q.Program)
	}
	edges, groups := filepath.Join(t.TempDir(), "edges"), filepath.Join(t.TempDir(), "groups")
	check(t, os.WriteFile(edges, []byte(q.Edges), 0o600))
	check(t, os.WriteFile(groups, []byte(q.Groups), 0o600))
	command := exec.CommandContext(t.Context(), "python3", append([]string{"-B", program}, q.arguments(edges, groups)...)...)
	command.Stderr = os.Stderr
	output, err := command.Output()
	check(t, err)
	check(t, json.Unmarshal(output, answer))
}

// findProgram looks in shared/tools beside each folder above the package under test.
func findProgram(name string) string {
	folder, _ := os.Getwd() // without one, nothing is found
	for ; filepath.Dir(folder) != folder; folder = filepath.Dir(folder) {
		path := filepath.Join(filepath.Dir(folder), "shared", "tools", name)
		if _, err := os.Stat(path); err == nil {
			return path
		}
	}
	return ""
}

// Fixture holds the answers to one test's questions. Parallel subtests may share it.
type Fixture struct {
	path    string
	mutex   sync.Mutex
	entries map[string]entry
}

type entry struct {
	Command string          `json:"command"`
	Answer  json.RawMessage `json:"answer"`
}

// Open reads a test's fixture. Under -ask-oracle it starts an empty one, which is written when the
// test ends.
func Open(t *testing.T) *Fixture {
	t.Helper()
	f := &Fixture{path: filepath.Join("testdata", "oracle", t.Name()+".json"), entries: map[string]entry{}}
	if *askAnew {
		if findProgram(Exact) == "" {
			t.Fatal("-ask-oracle needs the folder shared/tools beside the checkout")
		}
		t.Cleanup(func() { f.write(t) })
		return f
	}
	content, err := os.ReadFile(f.path)
	check(t, err)
	check(t, json.Unmarshal(content, &f.entries))
	return f
}

// Answer decodes the answer to the question of this name. The fixture keeps only the keys that
// the answer's type has.
func (f *Fixture) Answer(t *testing.T, name string, q Question, answer any) {
	t.Helper()
	command := q.Program + " " + strings.Join(q.arguments("EDGES", "GROUPS"), " ")
	if *askAnew {
		q.Ask(t, answer)
		kept, err := json.Marshal(answer)
		check(t, err)
		f.mutex.Lock()
		defer f.mutex.Unlock()
		f.entries[name] = entry{command, kept}
		return
	}
	if f.entries[name].Command != command {
		t.Fatalf("%s has no answer for %s to %q; write it anew with -ask-oracle", f.path, name, command)
	}
	check(t, json.Unmarshal(f.entries[name].Answer, answer))
}

// write gives each entry a line, so that a diff shows which answers changed.
func (f *Fixture) write(t *testing.T) {
	var lines []string
	for _, name := range slices.Sorted(maps.Keys(f.entries)) {
		line, err := json.Marshal(f.entries[name])
		check(t, err)
		lines = append(lines, fmt.Sprintf("%q: %s", name, line))
	}
	check(t, os.MkdirAll(filepath.Dir(f.path), 0o750))
	check(t, os.WriteFile(f.path, []byte("{\n"+strings.Join(lines, ",\n")+"\n}\n"), 0o600))
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
