package importers_test

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/blocklab-sbm/blocklab/engine/network"
	"github.com/blocklab-sbm/blocklab/engine/option"
	"github.com/blocklab-sbm/blocklab/importers"
)

type options = importers.Options

// spell writes a network so that the order of its nodes does not matter: "a>b"
// is an arc, "a-b=2" an edge with its weight, "a~b" a row and a column, "=?"
// an unobserved pair, and a name alone an isolated node.
// Layers are spelled "name[network] name[network]", with "@step" after a time's name.
func spell(net *network.Network) string {
	if !net.Layered() {
		return spellPairs(net, slices.Collect(net.Edges.All()), slices.Collect(net.Missing.All()), true)
	}
	var layers []string
	for _, layer := range net.Layers {
		if net.Timed {
			layer.Name += fmt.Sprint("@", layer.Step)
		}
		layers = append(layers, layer.Name+"["+spellPairs(net, layer.Edges, layer.Missing, false)+"]")
	}
	return strings.Join(layers, " ")
}

func spellPairs(net *network.Network, edges, missing []network.Edge, isolated bool) string {
	var words []string
	named := make([]bool, net.Nodes)
	add := func(e network.Edge, value string) {
		from, mark, to := net.Names[e.From], "-", net.Names[e.To]
		switch {
		case net.Directed:
			mark = ">"
		case net.Bipartite():
			mark = "~"
		default:
			from, to = min(from, to), max(from, to)
		}
		words, named[e.From], named[e.To] = append(words, from+mark+to+value), true, true
	}
	for _, e := range edges {
		switch {
		case net.Categories != nil:
			add(e, "="+net.Categories[int(e.Weight)-1])
		case e.Weight != 1:
			add(e, "="+strconv.FormatFloat(e.Weight, 'g', -1, 64))
		default:
			add(e, "")
		}
	}
	for _, e := range missing {
		add(e, "=?")
	}
	for i, name := range net.Names {
		if isolated && !named[i] {
			words = append(words, name)
		}
	}
	slices.Sort(words)
	return strings.Join(words, " ")
}

func attributes(net *network.Network) string { return fmt.Sprint(net.Attributes) }

func read(content string, o options) (*importers.File, error) {
	return importers.ReadFrom(strings.NewReader(content), "net", o)
}

func readNamed(content, name string) (*importers.File, error) {
	return importers.ReadFrom(strings.NewReader(content), name, options{})
}

func mustRead(t *testing.T, content string, o options) importers.Result {
	t.Helper()
	file, err := read(content, o)
	if err != nil {
		t.Fatal(err)
	}
	return file.Networks[0]
}

func write(t *testing.T, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "side.txt")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// reading is a file and what it means. Several networks are spelled
// "part: network | part: network".
type reading struct {
	name, content, want string
	options             options
	// note is a part of the notes, and attributes all of them, if not empty.
	note, attributes string
}

func checkReadings(t *testing.T, cases []reading) {
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) {
			file, err := read(c.content, c.options)
			if err != nil {
				t.Fatal(err)
			}
			var spelled []string
			for _, r := range file.Networks {
				spelled = append(spelled, strings.TrimPrefix(r.Part+": "+spell(r.Network), ": "))
			}
			first := file.Networks[0]
			if got := strings.Join(spelled, " | "); got != c.want {
				t.Errorf("read %s\nwant %s\nas %s, with the notes %q", got, c.want, first.Format, first.Notes)
			}
			if notes := strings.Join(first.Notes, "\n"); !strings.Contains(notes, c.note) {
				t.Errorf("the notes lack %q:\n%s", c.note, notes)
			}
			if got := attributes(first.Network); c.attributes != "" && got != c.attributes {
				t.Errorf("the attributes are %s, want %s", got, c.attributes)
			}
		})
	}
}

// refusal is a file, and the line and some words of its error.
type refusal struct {
	name, content string
	line          int
	words         string
	options       options
}

func checkRefusals(t *testing.T, cases []refusal) {
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) {
			file, err := read(c.content, c.options)
			var fault *importers.Error
			if !errors.As(err, &fault) {
				t.Fatalf("got %v and the network %s, want an *Error", err, spell(file.Networks[0].Network))
			}
			if flag := regexp.MustCompile(`--[a-z]{2}|\{Options`).FindString(fault.Cause); flag != "" {
				t.Errorf("a Go caller is told of %s: %v", flag, err)
			}
			if fault.Line != c.line || !strings.Contains(option.Reword(fault.Unwrap(), option.Flag), c.words) {
				t.Errorf("got %v\nwant line %d and %q", err, c.line, c.words)
			}
		})
	}
}

func wantError(t *testing.T, err error, words string) {
	t.Helper()
	if err == nil || !strings.Contains(option.Reword(err, option.Flag), words) {
		t.Errorf("got the error %v, want one with %q", err, words)
	}
}
