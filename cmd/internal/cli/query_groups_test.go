package cli_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/blocklab-sbm/blocklab/cmd/internal/clitest"
)

// threeTowns has three towns of eight cliques each. The cliques of a town are loosely tied.
func threeTowns(t *testing.T, flags ...string) *clitest.Project {
	const clique, town = 10, 80
	var edges, nodes strings.Builder
	nodes.WriteString("node,town\n")
	for i := range 3 * town {
		fmt.Fprintf(&nodes, "n%d,%s\n", i, []string{fmt.Sprint("t", i/town), ""}[i/clique%2])
		for j := range i {
			if i/clique == j/clique || i/town == j/town && (i*j+i+j)%17 == 0 {
				fmt.Fprintf(&edges, "n%d n%d\n", j, i)
			}
		}
	}
	p := clitest.New(t)
	p.OK(append([]string{"fit", p.Write("net.txt", edges.String()), "--nodes", p.Write("nodes.csv", nodes.String()),
		"--model", "nested", "--seed", "1", "--warmup", "60", "--sweeps", "25"}, flags...)...)
	return p
}

type groupedAnswer struct {
	NonEmpty int `json:"k_nonempty"`
	Groups   struct {
		K         int
		Agreement *float64
	}
	Drifting *bool
}

func TestEveryAnswerComesInGroups(t *testing.T) {
	p := threeTowns(t)
	var counts struct {
		Groups []struct {
			K         int
			Agreement float64
		}
		Chosen int
	}
	if p.JSON(&counts, "query", "groups", "net"); counts.Chosen != 3 || counts.Groups[2].K != 3 || counts.Groups[2].Agreement != 1 {
		t.Fatalf("got %+v", counts)
	}
	var fine, grouped groupedAnswer
	p.JSON(&fine, "query", "summary", "net")
	p.JSON(&grouped, "query", "summary", "net", "--groups", "auto")
	if fine.NonEmpty <= 3 || fine.Groups.K != 3 || fine.Drifting == nil || grouped.NonEmpty != 3 {
		t.Errorf("the summary has %+v, and that of the groups %+v", fine, grouped)
	}
	if screen := p.OK("query", "summary", "net").Prints("In finer detail", "--groups auto -o groups.csv").Stdout; !strings.HasPrefix(screen, "The network has 3 groups. They repeat") {
		t.Errorf("the screen is\n%s", screen)
	}
	if screen := p.OK("query", "summary", "net", "--level", "1").Stdout; strings.Contains(screen, "3 groups") {
		t.Errorf("level 1 shows\n%s", screen)
	}
	groups := p.CSV("query", "partition", "net", "--groups", "3")
	for _, row := range groups[1:] {
		var node int
		if _, err := fmt.Sscanf(row[0], "n%d", &node); err != nil || row[1] != fmt.Sprint(1+node/80) {
			t.Fatalf("%v is outside its town", row)
		}
	}
	for _, row := range p.CSV("query", "predict", "net", "--attribute", "town", "--groups", "3")[1:] {
		var node int
		if _, err := fmt.Sscanf(row[0], "n%d", &node); err != nil || (row[1] == fmt.Sprint("t", node/80)) != strings.HasPrefix(row[2], "0.9") {
			t.Fatalf("%v is not placed in its town", row)
		}
	}
	if header := p.CSV("query", "membership", "net", "--groups", "3")[0]; len(header) != 2+3 {
		t.Errorf("the memberships have the columns %v", header)
	}
	if trace := p.CSV("export", "trace", "net", "--groups", "3"); len(trace) != 1+100 || trace[100][5] != "3" {
		t.Errorf("the trace has %d rows, and ends with %v", len(trace), trace[len(trace)-1])
	}
	for _, command := range []string{
		"query k", "query blocks", "query coclustering", "query attributes", "export samples", "export network --format graphml",
		"plot network", "plot adjacency", "plot membership", "plot coclustering", "plot blocks", "plot hierarchy", "plot k", "plot trace", "plot groups",
	} {
		words := append(strings.Fields(command), "net", "-o", "-")
		if same := p.OK(words...).Stdout == p.OK(append(words, "--groups", "3")...).Stdout; same != (command == "plot groups") {
			t.Errorf("%s gives the same with --groups: %v", command, same)
		}
	}
	p.OK("report", "net", "-o", "-").Prints("<strong>3</strong> groups", "They repeat")
}

func TestFitWritesEachNodesGroup(t *testing.T) {
	p := clitest.New(t)
	rows := p.CSV("fit", p.Write("net.txt", clitest.TwoCliques), "--seed", "1", "--sweeps", "200", "--groups", "1")
	if len(rows) != 1+10 || !slices.Equal(rows[0], []string{"node", "cluster", "certainty"}) || rows[10][1] != "1" {
		t.Errorf("got %v", rows)
	}
	p.OK("query", "partition", "net", "--groups", "50").Says("the groups are the clusters themselves")
	p.Run("query", "k", "net", "--groups", "2", "--level", "1").Exits(2).Says("give one of them")
	p.Run("query", "k", "net", "--groups", "0").Exits(2).Says("whole number from 1, or auto")
	p.Run("query", "predict", "net", "--groups", "2").Exits(2).Says("--attribute")
	p.Run("fit", p.Path("net.txt"), "--model", "bernoulli", "--level", "2").Exits(2).Says("one level")
	var one groupedAnswer
	if p.JSON(&one, "query", "summary", "net", "--chain", "1"); one.Groups.K != 2 || one.Groups.Agreement != nil {
		t.Errorf("one chain gives %+v", one.Groups)
	}
}

func TestShortChainsClaimNothingHoweverMany(t *testing.T) {
	p := clitest.New(t)
	screen := p.OK("fit", p.Write("net.txt", clitest.TwoCliques), "--seed", "1", "--chains", "16", "--sweeps", "4").Prints("nothing can be said").Stdout
	if strings.Contains(screen, "1.00") {
		t.Errorf("it claims certainty:\n%s", screen)
	}
	p.OK("query", "modes", "net", "--chain", "1").Prints("too short to say")
}
