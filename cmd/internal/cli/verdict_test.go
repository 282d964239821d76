package cli_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/blocklab-sbm/blocklab/cmd/internal/clitest"
)

type verdictAnswer struct {
	Converged bool
	Verdict   string
	Text      string `json:"verdict_text"`
}

func TestTheVerdictIsAWordBesideItsSentence(t *testing.T) {
	for sweeps, want := range map[string]string{"3": "unsettled", "60": "stable", "2000": "converged"} {
		p := sampledCliques(t, sweeps)
		for _, what := range []string{"summary", "diagnostics"} {
			var got verdictAnswer
			p.JSON(&got, "query", what, "net")
			if got.Verdict != want || got.Converged != (want == "converged") || !strings.Contains(got.Text, "onverged: ") {
				t.Errorf("%s after %s sweeps: %+v", what, sweeps, got)
			}
		}
	}
}

func TestChainsInTwoModesAreUnsettled(t *testing.T) {
	// Nodes are tied along the rows and the columns of a square, so either makes the clusters.
	const side = 10
	var edges strings.Builder
	for i := range side * side {
		for j := range i {
			if i/side == j/side || i%side == j%side {
				fmt.Fprintln(&edges, j, i)
			}
		}
	}
	p := clitest.New(t)
	// The screen leads with groups under this seed. Under some others it shows the clusters.
	p.OK("fit", p.Write("net.txt", edges.String()), "--model", "nested", "--seed", "3", "--chains", "8", "--warmup", "100", "--sweeps", "30")
	var got verdictAnswer
	p.JSON(&got, "query", "diagnostics", "net")
	if got.Verdict != "unsettled" {
		t.Errorf("got %+v", got)
	}
	if screen := p.OK("query", "summary", "net").Prints("No grouping of the nodes repeats", "No group is found by every chain", "If you came for communities").Stdout; strings.Count(screen, "blocklab ") != 1 {
		t.Errorf("it offers not one step:\n%s", screen)
	}
}

func TestAFixedOrCappedKIsNoFinding(t *testing.T) {
	p := clitest.New(t)
	file := p.Write("net.txt", clitest.TwoCliques)
	for flags, fixed := range map[string]bool{"--k 2": true, "--max-k 2": true, "--max-k 9": false} {
		screen := p.OK(append([]string{"fit", file, "--seed", "1", "--sweeps", "2000"}, strings.Fields(flags)...)...).Stdout
		first, _, _ := strings.Cut(screen, "\n")
		headline := strings.Contains(p.OK("report", "net", "-o", "-").Stdout, "clusters (fixed)")
		if strings.Contains(first, "fixed") != fixed || strings.Contains(first, "probability") == fixed || headline != fixed {
			t.Errorf("%s: the first line is %q, and the report's says fixed: %v", flags, first, headline)
		}
	}
}

func TestASparseGridIsScaled(t *testing.T) {
	p := clitest.New(t)
	var truth strings.Builder
	for node := range 400 {
		fmt.Fprintln(&truth, node, node/100)
	}
	screen := p.OK("fit", p.Write("net.txt", ringOfCliques(80)), "--undirected", "--k", "4", "--init", p.Write("start.txt", truth.String()),
		"--seed", "1", "--warmup", "0", "--sweeps", "1").Prints(", times 1,000").Stdout
	if strings.Contains(screen, " 0.00 ") {
		t.Errorf("cells read 0.00:\n%s", screen)
	}
}

func TestAHandfulOfStatesClaimsNoCertainty(t *testing.T) {
	if screen := sampledCliques(t, "2").OK("query", "summary", "net").Prints("From 8 states, nothing").Stdout; strings.Contains(screen, "1.00") {
		t.Errorf("it claims certainty:\n%s", screen)
	}
}
