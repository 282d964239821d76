package main

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/blocklab-sbm/blocklab/cmd/bench/internal/layers"
	"github.com/blocklab-sbm/blocklab/cmd/bench/internal/markdown"
	"github.com/blocklab-sbm/blocklab/cmd/internal/clitest"
)

func TestMain(m *testing.M) { clitest.Main(m) }

// bench runs a command, whose words may end in flags, on some networks.
func bench(t *testing.T, command string, networks ...string) string {
	t.Helper()
	var out strings.Builder
	args := slices.Concat([]string{"bench"}, strings.Fields(command), []string{"--blocklab", clitest.Binary(t)}, networks)
	if err := run(t.Context(), args, &out); err != nil {
		t.Fatalf("%s: %v\n%s", command, err, &out)
	}
	return out.String()
}

// wantRow looks for a table row with these cells; * is any figure, and ? anything.
func wantRow(t *testing.T, output string, cells ...string) {
	t.Helper()
	for line := range strings.Lines(output) {
		if slices.EqualFunc(strings.Split(strings.Trim(line, "|\n"), "|"), cells, func(got, want string) bool {
			got = strings.TrimSpace(got)
			return got == want || want == "?" || want == "*" && got != "-"
		}) {
			return
		}
	}
	t.Errorf("no row %q in\n%s", cells, output)
}

func cliques(t *testing.T) string {
	p := clitest.New(t)
	p.Write("cliques.truth", "a1 1\na2 1\na3 1\na4 1\na5 1\nb1 2\nb2 2\nb3 2\nb4 2\nb5 2\n")
	return p.Write("cliques.txt", clitest.TwoCliques)
}

func TestWithoutThePeer(t *testing.T) {
	file := cliques(t)
	out := bench(t, "cold --python no-such-python --seeds 1 --sweeps 200", file)
	if !strings.Contains(out, "graph-tool was not found") {
		t.Errorf("its absence goes unsaid in\n%s", out)
	}
	wantRow(t, out, "cliques", "21", "2", "*", "?", "?", "2", "1.0000", "-", "-", "-", "-", "-")
	wantRow(t, bench(t, "recovery --no-peer --seeds 2", file), "cliques", "bernoulli", "2", "1.000", "2.0", "*", "-", "-", "-", "-", "-")
	wantRow(t, bench(t, "mixing --no-peer --time 100ms", file), "cliques", "10", "*", "*", "?", "?", "-", "-", "-", "-", "-")
	wantRow(t, bench(t, "agreement --time 100ms", "small"), "small", "bernoulli", "2", "*", "*", "*", "*", "*", "*", "*")
}

func TestTheNestedBenchmarks(t *testing.T) {
	wantRow(t, bench(t, "nested --no-peer --time 1s", "ring"), "ring", "150", "*", "?", "*", "?", "1.000", "-", "-", "-", "-", "-", "-", "-", "-")
	wantRow(t, bench(t, "holdout --time 100ms", "ring"), "ring", "33", "*", "*", "*", "*")
}

func TestCalibration(t *testing.T) {
	out := bench(t, "calibration --threads 1", cliques(t), "absent.txt")
	wantRow(t, out, "cliques.txt", "21", "bernoulli", "2", "*", "converged", "20", "*", "*")
	if !strings.Contains(out, "Of 2 runs, 0 ended unsettled, and 0 held under") || !strings.Contains(out, "Left out absent.txt") {
		t.Errorf("the wrong ending:\n%s", out)
	}
}

func TestKnownGroups(t *testing.T) {
	out := bench(t, "known", cliques(t))
	wantRow(t, out, "cliques", "21", "bernoulli", "*", "converged", "2", "1.000 (2)", "1.000", "1.000 (2)", "1.00", "1.00", "*", "*", "?")
	if !strings.Contains(out, "igraph was not found") && !strings.Contains(out, "| 1.000 (2) |\n") {
		t.Errorf("Leiden misses the cliques in\n%s", out)
	}
}

func TestTheSpeedOfCommunities(t *testing.T) {
	out := bench(t, "communities --python no-such-python", cliques(t))
	wantRow(t, out, "cliques", "21", "*", "?", "?", "2", "*", "1.000", "-", "-", "-", "*", "?", "?", "converged", "1.000")
}

// Only the weights show these groups, so they must reach Leiden beside their own pairs.
func TestLeidenIsGivenTheWeights(t *testing.T) {
	var edges, truth strings.Builder
	for i := range 12 {
		fmt.Fprintln(&truth, i, i%2)
		for j := range i {
			fmt.Fprintln(&edges, j, i, 1+20*((i+j+1)%2))
		}
	}
	p := clitest.New(t)
	p.Write("heavy.truth", truth.String())
	out := bench(t, "known --model communities", p.Write("heavy.txt", edges.String()))
	if strings.Contains(out, "igraph was not found") {
		t.Skip("needs igraph")
	}
	wantRow(t, out, "heavy", "66", "communities", "*", "*", "2", "1.000 (2)", "*", "*", "*", "*", "*", "*", "1.000 (2)")
}

func TestWhoMoves(t *testing.T) {
	out := bench(t, "dynamic --nodes 60 --sweeps 5 --python no-such-python")
	wantRow(t, out, "No node moves", "8", "*", "*", "*", "1.000", "0", "0", "", "", "1.000", "-", "-", "-")
}

func TestWithThePeer(t *testing.T) {
	out := bench(t, "joint --time 100ms", "small")
	if strings.Contains(out, "graph-tool was not found") {
		t.Skip("needs graph-tool")
	}
	wantRow(t, out, "small", "1", "*", "*", "*", "*", "*", "*", "*", "*")
	wantRow(t, bench(t, "nested --time 100ms", "small"), "small", "*", "*", "?", "*", "*", "*", "*", "*", "*", "*", "*", "*", "*", "*")
	wantRow(t, bench(t, "cold --seeds 1 --limit 1ms", "k50"), "k50", "*", "50", "*", "?", "?", "50", "1.0000", "over 0.00100", "?", "-", "-", "*")
}

func TestThePapersExperimentsInSmall(t *testing.T) {
	wantRow(t, bench(t, "paper hubs --networks 1 --sweeps 50"), "3", "99 of 100", "1 of 1", "0", "0", "0", "1", "0")
	wantRow(t, bench(t, "paper noise --networks 1 --iterations 20000"), "", "Blocklab", "*", "4 (4–4)", "*", "*", "*")
	wantRow(t, bench(t, "paper burn-in --networks 1 --iterations 400"), "50", "20,000", "over 400 (over 400 to over 400)", "320,000", "*")
	wantRow(t, bench(t, "paper large --nodes 50"), "3", "*", "*", "3,317", "*", "?", "*", "*")
	wantRow(t, bench(t, "paper six --iterations 1000"), "Nodes 1 and 2 together", "0.97", "0.97", "*", "*")
	wantRow(t, bench(t, "paper survey --iterations 1000", cliques(t)), "log₂ P(x), uniform", "-5,402", "-90", "-90", "-110")
}

func TestBadUsage(t *testing.T) {
	for command, want := range map[string]string{
		"cold k5O":             `"k5O" is neither a file nor a case`,
		"cold k50 --seeds 2":   "flags go before the networks",
		"cold --seeds 0":       "--seeds must be at least 1",
		"mixing --time 0s":     "--time must be at least 1ms",
		"joint --model normal": `unknown --model "normal"`,
		"paper survey":         "takes one FILE",
	} {
		err := run(t.Context(), strings.Fields("bench "+command), &strings.Builder{})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want an error with %q", command, err, want)
		}
	}
}

func TestLayersThatCancelAreRecovered(t *testing.T) {
	var out strings.Builder
	b := layers.Bench{Page: markdown.NewPage(&out), Seed: 1, Sweeps: 20, Chains: 1}
	if err := b.Cancelling(t.Context(), 120); err != nil {
		t.Fatal(err)
	}
	for _, family := range []string{"bernoulli", "nested"} {
		wantRow(t, out.String(), "cancelling", "?", "2 layers", family, "4", "1.00", "1.00")
		wantRow(t, out.String(), "cancelling", "?", "their sum", family, "1", "0.00", "0.00")
	}
}

func TestNewNodesAndRefits(t *testing.T) {
	var edges, truth strings.Builder
	for i := range 20 {
		fmt.Fprintln(&truth, i, i%2)
		for j := i % 2; j < i; j += 2 {
			fmt.Fprintln(&edges, j, i)
		}
	}
	p := clitest.New(t)
	p.Write("two.truth", truth.String())
	file, flags := p.Write("two.txt", edges.String()), " --model communities --sweeps 10"
	wantRow(t, bench(t, "unseen assign"+flags, file), "two", "4", "100.0%", "100.0%", "100.0%", "100.0%")
	wantRow(t, bench(t, "unseen refit"+flags, file), "two", "2", "2", "*", "100.0%, 100.0%", "100.0%, 100.0%")
	wantRow(t, bench(t, "unseen planted --nodes 100"+flags), "five even, directed", "*", "*", "*", "*", "*", "*", "*", "*")
}
