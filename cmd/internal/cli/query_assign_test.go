package cli_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/blocklab-sbm/blocklab/cmd/internal/clitest"
)

type assignAnswer struct {
	Nodes []struct {
		Node          string
		Cluster       *int
		Probabilities map[string]float64
	}
}

// placed assigns the nodes of some edges, and words where they go.
func placed(t *testing.T, p *clitest.Project, edges string, flags ...string) (string, clitest.Result) {
	t.Helper()
	var a assignAnswer
	result := p.JSON(&a, append([]string{"query", "assign", "net", "--edges", p.Write("more.txt", edges)}, flags...)...)
	var places []string
	for _, node := range a.Nodes {
		sum := 0.0
		for _, probability := range node.Probabilities {
			sum += probability
		}
		if _, listed := node.Probabilities["new"]; !listed || math.Abs(sum-1) > 1e-9 {
			t.Errorf("%s has the probabilities %v", node.Node, node.Probabilities)
		}
		if node.Cluster == nil {
			places = append(places, node.Node+":none")
		} else {
			places = append(places, fmt.Sprint(node.Node, ":", *node.Cluster))
		}
	}
	slices.Sort(places)
	return strings.Join(places, " "), result
}

func fitted(t *testing.T, edges string, flags ...string) *clitest.Project {
	p := clitest.New(t)
	p.OK(append([]string{"fit", p.Write("net.txt", edges), "--seed", "1", "--chains", "2", "--warmup", "30", "--sweeps", "10"}, flags...)...)
	return p
}

// star ties the node x to the first so many of a clique, with some more on each line.
func star(clique rune, count int, more string) (edges string) {
	for i := range count {
		edges += fmt.Sprintf("x %c%d%s\n", clique, i+1, more)
	}
	return edges
}

func TestAssignServesEveryKindOfModel(t *testing.T) {
	for _, family := range []string{"bernoulli", "poisson", "degree-corrected", "nested", "communities"} {
		p := fitted(t, cliques(10, 9, 8), "--model", family)
		// The file is the whole updated network.
		if got, _ := placed(t, p, cliques(11, 9, 9)); got != "a11:1 c9:3" {
			t.Errorf("%s: got %s", family, got)
		}
	}
	p, more := fitted(t, cliques(10, 9, 8)), star('b', 8, "")
	if got, _ := placed(t, p, more, "--match", p.Write("earlier.txt", "a1 3\nb1 7\n")); got != "x:7" {
		t.Errorf("with --match, got %s", got)
	}
	if got, _ := placed(t, p, more, "--groups", "1"); got != "x:1" {
		t.Errorf("in one group, got %s", got)
	}
	if got, result := placed(t, p, more+cliques(0, 0, 0, 6)+"d1 a1\n"); got != "d1:none d2:none d3:none d4:none d5:none d6:none x:2" {
		t.Errorf("with a new clique, got %s", got)
	} else {
		result.Says("a new cluster is likeliest for 6 nodes")
	}
	p.Stdin = more
	p.OK("query", "assign", "net", "--edges", "-", "--format", "csv").Prints("node,cluster,probability,p_1,p_2,p_3,p_new\nx,2,")
	p.OK("query", "assign", "net", "--edges", p.Path("net.txt")).Says("none to place")
	p.Run("query", "assign", "net").Exits(2).Says("--edges")
	p.Run("query", "assign", "net", "--edges", p.Path("absent.txt")).Exits(2).Says("absent.txt")
	p.Run("query", "assign", "net", "--edges", p.Write("other.txt", "A1 x\nA2 x\n")).Exits(2).Says("none of the nodes", `"a1"`)
}

// Everyone is tied to everyone, so only the values tell the two clusters apart.
func TestAssignUsesTheEdgesValues(t *testing.T) {
	network := func(inside, between string) (edges string) {
		for i := range 13 {
			for j := range i {
				edges += fmt.Sprintf("%c%d %c%d %s\n", 'a'+i%2, i/2+1, 'a'+j%2, j/2+1, []string{inside, between}[(i+j)%2])
			}
		}
		return edges
	}
	for _, c := range []struct{ flags, inside, between, bad, says string }{
		{"--model bernoulli --values geometric", "30", "1", "2.5", "needs a count"},
		{"--model bernoulli --values lognormal", "30.5", "0.5", "-1", "above 0"},
		{"--model categorical --weight 3", "like", "dislike", "hate", `"hate"`},
	} {
		p := fitted(t, network(c.inside, c.between), strings.Fields(c.flags)...)
		// The other value comes first here, and so has another number.
		if got, _ := placed(t, p, star('a', 7, " "+c.between)+star('b', 6, " "+c.inside)); got != "x:2" {
			t.Errorf("%s: got %s", c.flags, got)
		}
		p.Run("query", "assign", "net", "--edges", p.Write("bad.txt", star('a', 7, " "+c.bad))).Exits(2).Says("bad.txt", `"a1"`, c.says)
	}
}

func TestAssignKeepsNumberedRowsAndColumnsApart(t *testing.T) {
	var edges string
	for row := range 13 {
		for column := row % 2; column < 15; column += 2 {
			edges += fmt.Sprintln(row, column)
		}
	}
	p := fitted(t, edges, "--bipartite")
	// Row 14 is new, though a column has that name.
	var part numberedAnswer
	p.JSON(&part, "query", "partition", "net")
	more := "14 1\n14 3\n14 5\n14 7\n14 9\n14 11\n0 20\n2 20\n4 20\n6 20\n8 20\n10 20\n"
	if got, _ := placed(t, p, more); got != fmt.Sprintf("14:%d 20:%d", part.Clusters["1 (row)"], part.Clusters["0 (column)"]) {
		t.Errorf("got %s beside %v", got, part.Clusters)
	}
}

func TestAssignReadsLayersAsTheRunDid(t *testing.T) {
	inLayer := func(edges, layer string) string { return strings.ReplaceAll(edges, "\n", " "+layer+"\n") }
	const header = "source target kind\n"
	p := fitted(t, header+inLayer(cliques(9, 8), "work")+inLayer(cliques(9, 8), "play"), "--layer", "kind", "--model", "communities")
	for edges, says := range map[string]string{
		header + star('b', 7, " play"):  "",
		header + star('b', 7, " sleep"): "none of the run's layers",
		star('b', 7, ""):                "so it is read without",
	} {
		got, result := placed(t, p, edges)
		if result.Says(says); got != "x:2" || says == "" && strings.Contains(result.Stderr, "layer") {
			t.Errorf("%q gives %s, and says %s", edges, got, result.Stderr)
		}
	}
}

func TestInitTakesAnEarlierAnswer(t *testing.T) {
	for _, family := range []string{"bernoulli", "nested", "communities"} {
		p := fitted(t, cliques(10, 9, 8), "--model", family)
		p.OK("query", "hierarchy", "net", "-o", p.Path("levels.json"))
		updated := p.Write("updated.txt", cliques(12, 0, 9))
		for _, source := range []string{"net", p.Path("levels.json"), p.Write("seeds.txt", "a1 x\nc1 y\ngone z\n")} {
			p.OK("fit", updated, "--model", family, "--init", source, "--warmup", "0", "--sweeps", "1", "--chains", "1", "--seed", "1").Says("gives no cluster to")
			var a numberedAnswer
			if p.JSON(&a, "query", "partition", "updated"); !slices.Equal(a.Sizes, []int{12, 9}) || a.Clusters["a12"] != 1 || a.Clusters["c9"] != 2 {
				t.Errorf("%s from %s: got %v", family, source, a.Clusters)
			}
		}
		p.OK("show", "updated-1").Prints("--init net-1")
		p.Run("fit", p.Write("other.txt", "x y\ny z\n"), "--init", "net").Exits(2).Says("none of this network's nodes")
	}
}

func TestCompareAndFlowCrossTwoDatasets(t *testing.T) {
	p := grown(t)
	var c struct {
		Table []struct{ From, To, Nodes int }
	}
	if p.JSON(&c, "query", "compare", "old", "new"); fmt.Sprint(c.Table) != "[{1 2 10} {3 1 8}]" {
		t.Errorf("the table is %v", c.Table)
	}
	p.OK("query", "compare", "old", "new").Prints("Where the clusters of old-1 are in new-1", "2 (10)")
	p.OK("query", "compare", "old", "new", "--table", "--match", "old", "--format", "csv").Prints("a,b,from,to,nodes\nold-1,new-1,1,1,10\nold-1,new-1,3,3,8\n")
	if p.JSON(&c, "query", "compare", "old", "new", "--groups", "1"); fmt.Sprint(c.Table) != "[{1 1 18}]" {
		t.Errorf("the table of one group is %v", c.Table)
	}
	p.OK("plot", "flow", "old", "new", "--match", "old", "-o", p.Path("flow.svg")).Says("18 nodes shared")
	for _, label := range []string{">old-1<", ">2 (9)<", ">3 (8)<", ">3 (12)<", ">4 (8)<"} {
		if !strings.Contains(p.Read("flow.svg"), label) {
			t.Errorf("the picture has no %s", label)
		}
	}
	p.Run("plot", "flow", "old", "-o", p.Path("flow.svg")).Exits(2).Says("two runs")
}
