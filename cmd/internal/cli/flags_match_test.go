package cli_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/blocklab-sbm/blocklab/cmd/internal/clitest"
)

// cliques is an edge list with a clique of each size, of nodes a1, a2, …, then b1, b2, …
func cliques(sizes ...int) string {
	var edges strings.Builder
	for at, size := range sizes {
		for i := 1; i <= size; i++ {
			for j := 1; j < i; j++ {
				fmt.Fprintf(&edges, "%c%d %[1]c%[3]d\n", 'a'+at, j, i)
			}
		}
	}
	return edges.String()
}

// grown has the datasets "old", with cliques a, b and c numbered 1, 2 and 3, and "new". There
// b is gone, c has overtaken a, and d has come.
func grown(t *testing.T, flags ...string) *clitest.Project {
	p := clitest.New(t)
	flags = append([]string{"--seed", "1", "--warmup", "30", "--sweeps", "30"}, flags...)
	p.OK(append([]string{"fit", p.Write("old.txt", cliques(10, 9, 8))}, flags...)...)
	p.OK(append([]string{"fit", p.Write("new.txt", cliques(10, 0, 12, 8))}, flags...)...)
	return p
}

type numberedAnswer struct {
	Clusters      map[string]int
	Sizes         []int
	Nodes         []string
	Probabilities [][]float64
}

func (a numberedAnswer) firstOfEach() []int {
	return []int{a.Clusters["a1"], a.Clusters["c1"], a.Clusters["d1"]}
}

func TestMatchKeepsNumbersInEveryAnswer(t *testing.T) {
	for _, family := range []string{"bernoulli", "nested", "communities"} {
		p := grown(t, "--model", family)
		p.OK("query", "partition", "old", "-o", p.Path("old.csv"))
		p.OK("query", "hierarchy", "old", "-o", p.Path("old.json"))
		for _, source := range []string{p.Path("old.csv"), p.Path("old.json"), "old", "old-1"} {
			var a numberedAnswer
			if p.JSON(&a, "query", "partition", "new", "--match", source); !slices.Equal(a.firstOfEach(), []int{1, 3, 4}) || !slices.Equal(a.Sizes, []int{10, 0, 12, 8}) {
				t.Errorf("%s, %s: a, c and d are %v, and the sizes %v", family, source, a.firstOfEach(), a.Sizes)
			}
		}
		var m numberedAnswer
		p.JSON(&m, "query", "membership", "new", "--match", "old")
		for node, name := range m.Nodes {
			if row := m.Probabilities[node]; row[m.Clusters[name]-1] < 0.9 || row[1] != 0 {
				t.Errorf("%s: %s is in %d, and has the probabilities %v", family, name, m.Clusters[name], row)
			}
		}
		match := func(args ...string) clitest.Result {
			return p.OK(append(args, "new", "--match", "old", "--format", "csv")...)
		}
		match("query", "membership").Prints("node,cluster,p_1,p_3,p_4", "\nd1,4,")
		match("query", "summary").Prints("\n3,12,nodes", "\n4,8,nodes")
		match("query", "blocks").Prints("\n3,3,", "\n4,4,")
		match("query", "hierarchy").Prints("\nc1,3", "\nd1,4")
		match("export", "samples").Prints(",1,1,3,3,", ",3,3,4,4,")
		p.OK("export", "network", "new", "--match", "old", "-o", p.Path("net.csv"))
		if nodes := p.Read("net.nodes.csv"); !strings.Contains(nodes, "\nd1,4,") {
			t.Errorf("%s: the exported nodes are %s", family, nodes)
		}
	}
}

func TestMatchReadsOtherNumberings(t *testing.T) {
	p := grown(t)
	for content, want := range map[string][]int{
		"a1 0\nc1 1\ngone 6\n":               {1, 2, 8},
		"a1 left\nc1 right\nc2 right\n":      {2, 1, 3},
		"a1 90210\nc1 10001\nc2 10001\n":     {2, 1, 3},
		"a1 2\na2 2\nc1 2\nc2 1\nd1 NA\n":    {2, 1, 3},
		"node,cluster\na1,5.0\nc1,2\nd1,1\n": {5, 2, 1},
	} {
		var a numberedAnswer
		if p.JSON(&a, "query", "partition", "new", "--match", p.Write("earlier.txt", content)); !slices.Equal(a.firstOfEach(), want) {
			t.Errorf("after %q, a, c and d are %v, want %v", content, a.firstOfEach(), want)
		}
	}
	p.Run("query", "partition", "new", "--match", "olde").Exits(2).Says("no file", "old")
	p.Run("query", "partition", "new", "--match", p.Write("other.txt", "x 1\ny 2\n")).Exits(2).Says("none of the network's nodes")
	p.OK("fit", p.Path("new.txt"), "--sweeps", "20", "--groups", "2", "--match", "old", "--format", "csv").Prints("node,cluster,certainty")
	p.Run("fit", p.Path("new.txt"), "--match", p.Path("absent.csv")).Exits(2)
	p.Run("show", "new-3").Exits(2)
}
