package cli_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/blocklab-sbm/blocklab/cmd/internal/clitest"
)

// cliqueSides writes a table of the two cliques' nodes, with the given names for their sides.
func cliqueSides(a, b string) string {
	table := "node,side\n"
	for i := 1; i <= 5; i++ {
		table += fmt.Sprintf("a%d,%s\nb%[1]d,%[3]s\n", i, a, b)
	}
	return table
}

func fittedSides(t *testing.T, flags ...string) *clitest.Project {
	t.Helper()
	p := clitest.New(t)
	p.OK(append([]string{"fit", p.Write("cliques.txt", clitest.TwoCliques), "--nodes", p.Write("nodes.csv", cliqueSides("left", "right")),
		"--model", "bernoulli", "--seed", "1", "--sweeps", "100", "--chains", "2"}, flags...)...)
	return p
}

func TestAttributesAreSetAgainstTheClusters(t *testing.T) {
	p := fittedSides(t)
	truth := p.Write("truth.csv", cliqueSides("=p", "q"))
	for want, flags := range map[string][]string{"side [left right]": nil, "truth.csv [=p q]": {"--truth", truth}} {
		var got struct {
			Attributes []struct {
				Name        string
				Values      []string
				Counts      [][]int
				Purity, AMI float64
				Fitted      bool
			}
			Clusters []struct{ Role string }
		}
		p.JSON(&got, append([]string{"query", "attributes", "cliques"}, flags...)...)
		want = "{[{" + want + " [[5 0] [0 5]] 1 1 false}] [{community} {community}]}"
		if fmt.Sprint(got) != want {
			t.Errorf("got %v, want %s", got, want)
		}
	}
	p.OK("query", "attributes", "cliques", "--truth", truth, "--format", "csv").Prints("truth.csv,1,'=p,5,1,false")
	p.OK("query", "partition", "cliques", "--truth-attribute", "side").Prints("against the truth", "purity", "cluster  left  right")
	p.OK("plot", "attributes", "cliques", "-o", "-").Prints(">purity 1.00, AMI 1.00<", ">right<")
	p.OK("plot", "network", "cliques", "--colour-by", "side", "-o", "-").Prints(">side:<", ">left<")
	inOrder(t, reportText(p.OK("report", "cliques", "-o", "-").Stdout), "closely match the attribute “side”", "side = left: 100% (all: 50%)")

	p.Run("query", "attributes", "cliques", "--attribute", "sid").Exits(2).Says("side")
	p.Run("plot", "network", "cliques", "--colour-by", "sid", "-o", "-").Exits(2).Says("side")
	p.Run("query", "attributes", "cliques", "--attribute", "side", "--truth", truth).Exits(2).Says("choose one")
	bare := fittedCliques(t)
	bare.OK("query", "attributes", "cliques").Prints("community", "--nodes")
	bare.Run("plot", "attributes", "cliques", "-o", "-").Exits(2).Says("--truth FILE")
}

func TestAFittedAttributeIsNeverShownAsACheck(t *testing.T) {
	p := fittedSides(t, "--attribute", "side")
	renamed := p.Write("truth.csv", cliqueSides("p", "q"))
	p.OK("query", "attributes", "cliques").Prints("fitted, so no check").Says("no check")
	p.OK("query", "attributes", "cliques", "--truth", renamed, "--format", "json").Prints(`"fitted": true`)
	for _, truth := range [][]string{{"--truth-attribute", "side"}, {"--truth", renamed}} {
		if screen := p.OK("query", "partition", "cliques", truth[0], truth[1]).Says("no check").Stdout; strings.Contains(screen, "the truth") {
			t.Errorf("the screen has:\n%s", screen)
		}
	}
	p.OK("plot", "attributes", "cliques", "-o", "-").Prints(">fitted; purity")
	text := reportText(p.OK("report", "cliques", "-o", "-").Stdout)
	inOrder(t, text, "fitted to side", "no check", "side (fitted, so no check)")
	if strings.Contains(text, "most telling") {
		t.Error("the report calls the fitted attribute telling")
	}
}

func TestOddAttributesAreDrawnOrRefused(t *testing.T) {
	p := clitest.New(t)
	nodes := p.Write("nodes.csv", "node,empty,constant,close,huge\na,,2.5,100000000000000.5,1e308\nb,NA,2.5,100000000000000.5,-1e308\nc,,2.5,,0.5\n")
	p.OK("fit", p.Write("net.txt", "a b\nb c\n"), "--nodes", nodes, "--model", "bernoulli", "--seed", "1", "--sweeps", "5")
	for _, command := range [][]string{{"query", "attributes", "--attribute"}, {"plot", "attributes", "--attribute"}, {"plot", "network", "--colour-by"}} {
		p.Run(append(command, "empty", "net", "-o", "-")...).Exits(2).Says("no node has a value")
		for _, name := range []string{"constant", "close", "huge"} {
			if out := p.OK(append(command, name, "net", "-o", "-")...).Stdout; strings.Contains(out, "NaN") || strings.Contains(out, "Inf") {
				t.Errorf("%v %s prints:\n%s", command, name, out)
			}
		}
	}
}
