package cli_test

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/blocklab-sbm/blocklab/cmd/internal/clitest"
	"github.com/blocklab-sbm/blocklab/store"
)

// ring is a network too faint for a chain to stand still on.
const ring = "a b\nb c\nc d\nd e\ne f\nf a\na c\nd f\n"

func projectWithRing(t *testing.T) *clitest.Project {
	p := clitest.New(t)
	p.OK("import", p.Write("ring.txt", ring))
	return p
}

func storedRuns(t *testing.T, p *clitest.Project) store.Catalog {
	t.Helper()
	project, err := store.Open(p.File)
	if err != nil {
		t.Fatal(err)
	}
	catalog, err := project.Catalog()
	if err != nil {
		t.Fatal(err)
	}
	return catalog
}

func sameSamples(t *testing.T, p *clitest.Project, a, b string) {
	t.Helper()
	got, want := p.OK("export", "samples", a).Stdout, p.OK("export", "samples", b).Stdout
	if got != want || strings.Count(want, "\n") < 2 {
		t.Errorf("%s and %s differ, or are empty: %d and %d bytes", a, b, len(got), len(want))
	}
}

func TestRunResumeExtend(t *testing.T) {
	p := projectWithRing(t)
	p.OK("run", "ring", "--sweeps", "30", "--seed", "7").Prints("ring-1", "120").Says("finished")
	p.OK("resume", "ring").Says("already finished")
	p.OK("resume", "--all").Says("nothing to resume")
	p.OK("extend", "--sweeps", "20", "ring-1", "--threads", "3").Prints("200")
	p.OK("run", "ring", "--sweeps", "50", "--seed", "7", "--threads", "1")
	sameSamples(t, p, "ring-1", "ring-2")
}

func TestRunSaysWhetherItConverged(t *testing.T) {
	p := projectWithRing(t)
	var runs []struct {
		Stop      string
		Converged bool
		WarmupCut bool `json:"warmup_cut"`
	}
	p.JSON(&runs, "run", "ring", "--seed", "1", "--max-time", "1ns").Says("not converged", "blocklab extend ring-1", "cut the warm-up short")
	if r := runs[0]; r.Stop != "max-time" || r.Converged || !r.WarmupCut {
		t.Errorf("out of time: %+v", r)
	}
	p.JSON(&runs, "extend", "ring").Says("converged")
	var diagnostics struct{ Converged bool }
	p.JSON(&diagnostics, "query", "diagnostics", "ring")
	if r := runs[0]; r.Stop != "converged" || !r.Converged || !diagnostics.Converged {
		t.Errorf("extended: %+v, and the diagnostics say %+v", r, diagnostics)
	}
}

func TestTheCommandThatShowGivesRepeatsARun(t *testing.T) {
	for _, flags := range []string{
		"--time 20ms --chains 2 --first-chain 5 --model degree-corrected --shape 2 --k-prior geometric --max-k 4",
		"--sweeps 20 --sampler classic --moves gs,ae --thin 2 --holdout 0.2 --k-rate 3 --beta1 0.5",
		"--sweeps 20 --k 2 --warmup 3,auto --chains 2 --init INIT",
	} {
		p := projectWithRing(t)
		start := p.Write("start.csv", "a,1\nb,1\nc,1\nd,2\ne,2\nf,2\n")
		p.OK(slices.Concat([]string{"run", "ring"}, strings.Fields(strings.Replace(flags, "INIT", start, 1)))...)
		_, command, _ := strings.Cut(p.OK("show", "ring-1").Stdout, "blocklab run ")
		command, _, _ = strings.Cut(command, "\n")
		p.OK(strings.Fields("run " + command)...)
		sameSamples(t, p, "ring-1", "ring-2")
	}
}

func TestBadRunFlagsStoreNothing(t *testing.T) {
	p := projectWithRing(t)
	for flags, want := range map[string]string{
		"--alpha 0":              "--alpha must be above 0",
		"--beta1 -1":             "--beta1 must be above 0",
		"--scale NaN":            "--scale needs a finite number",
		"--k 0":                  "--k must be at least 1",
		"--k-prior uniform":      "--max-k",
		"--model poison":         "choose bernoulli",
		"--model poisson,":       "--model cannot be",
		"--sweeps 0":             "--sweeps must be at least 1",
		"--sweeps 5 --time 1s":   "give one of them",
		"--time 0":               "--time must be above 0",
		"--warmup -1":            "--warmup needs a count",
		"--warmup 1,2":           "2 counts for 4 chains",
		"--holdout 0":            "--holdout",
		"--chains 100000":        "--chains",
		"--moves gs":             "classic",
		"--init nowhere.csv":     "nowhere.csv",
		"--all":                  "or give --all",
		"ring --name two":        "only one run",
		"--name ring --sweeps 1": "ring",
	} {
		p.Run(strings.Fields("run ring " + flags)...).Exits(2).Says(want)
	}
	p.Run("run", "rnig").Exits(2).Says("ring")
	if runs := storedRuns(t, p).Runs; len(runs) > 0 {
		t.Errorf("stored %s", runs[0].Name)
	}

	empty := clitest.New(t)
	for _, line := range [][]string{
		{"run", "ring"}, {"resume", "--all"}, {"extend", "ring"},
		{"fit", p.Path("ring.txt"), "--k-prior", "uniform"}, {"fit", p.Path("ring.txt"), "--run-name", "ring"},
	} {
		empty.Run(line...).Exits(2)
		if _, err := os.Stat(empty.File); err == nil {
			t.Fatalf("%v made a project", line)
		}
	}
}

func TestFlagsWithoutEffectAreReported(t *testing.T) {
	projectWithRing(t).OK("run", "ring", "--sweeps", "1", "--shape", "2", "--mean", "0", "--k", "2", "--k-rate", "3", "--max-time", "1m").
		Says("--shape has no effect on the bernoulli model", "--mean has no effect", "--k-rate has no effect", "--max-time has no effect")
}

func TestOneDatasetsFailureDoesNotStopTheRest(t *testing.T) {
	p := clitest.New(t)
	p.OK("import", p.Write("real.txt", "a b 0.5\nb c 1.5\n"), p.Write("ring.txt", ring))
	p.Run("run", "--all", "--model", "poisson", "--sweeps", "5").Exits(2).Says(`dataset "real"`).Prints("ring-1")
}

func TestFit(t *testing.T) {
	p := clitest.New(t)
	file := p.Write("cliques.txt", clitest.TwoCliques)
	p.OK("fit", file, "--seed", "1", "--sweeps", "200").Prints("2 clusters")
	p.OK("fit", file, "--sweeps", "200", "--thin", "2", "--model", "bernoulli,poisson", "--run-name", "both").Prints("both-bernoulli", "both-poisson")
	if catalog := storedRuns(t, p); len(catalog.Datasets) != 1 || len(catalog.Runs) != 3 || catalog.Runs[2].States() != 400 {
		t.Errorf("stored %+v", catalog)
	}
}

func TestFitRefusesASummaryOfNoStates(t *testing.T) {
	p := clitest.New(t)
	// The flags are judged before the file is read.
	p.Run("fit", p.Path("absent.txt"), "--sweeps", "10", "--burn-in", "10").Exits(2).Says("leave no state")
	p.Run("fit", p.Path("absent.txt"), "--sweeps", "10", "--thin", "11").Exits(2).Says("leave no state")
	file := p.Write("cliques.txt", clitest.TwoCliques)
	p.Run("fit", file, "--chains", "2", "--chain", "3").Exits(2).Says("chains are 1 to 2")
	p.OK("fit", file, "--sweeps", "10", "--burn-in", "9", "--chains", "2", "--chain", "2").Prints("1 state")
}

func TestDegenerateNetworksFit(t *testing.T) {
	for name, c := range map[string]struct{ edges, nodes string }{
		"one node":          {"a a\n", "a\n"},
		"one edge":          {"a b\n", "a\nb\n"},
		"no edges":          {"a b 0\n", "a\nb\nc\nd\ne\n"},
		"complete":          {"a b\na c\na d\nb c\nb d\nc d\n", "a\nb\nc\nd\n"},
		"a one-node centre": {"h a\nh b\nh c\nh d\nh e\nh f\nh g\nh i\nh j\n", "h\n"},
	} {
		for _, sampler := range []string{"fast", "classic"} {
			t.Run(name+"/"+sampler, func(t *testing.T) {
				p := clitest.New(t)
				p.OK("fit", p.Write("net.txt", c.edges), "--nodes", p.Write("nodes.txt", c.nodes), "--sampler", sampler, "--seed", "1", "--thin", "5", "--chains", "2").Says("converged")
				var counts clusterCounts
				p.JSON(&counts, "query", "k", "net")
				likeliest := "1"
				if name == "a one-node centre" {
					likeliest = "2"
				}
				if counts.NonEmpty[likeliest] < 0.5 {
					t.Errorf("non-empty clusters: %v, want mostly %s", counts.NonEmpty, likeliest)
				}
			})
		}
	}
}

type clusterCounts struct {
	K        map[string]float64 `json:"p_k"`
	NonEmpty map[string]float64 `json:"p_k_nonempty"`
}

func (want clusterCounts) check(t *testing.T, p *clitest.Project, tolerance float64) {
	t.Helper()
	var got clusterCounts
	p.JSON(&got, "query", "k", "net")
	for _, pair := range [][2]map[string]float64{{got.K, want.K}, {got.NonEmpty, want.NonEmpty}} {
		for k, share := range pair[1] {
			if math.Abs(pair[0][k]-share) > tolerance {
				t.Errorf("P(%s) = %.3f, want %v ± %v", k, pair[0][k], share, tolerance)
			}
		}
	}
}

// The paper's example has two pairs of nodes, each linked within itself, and one linked to the
// other. The third pair, nodes 2 and 3, has no edges.
func TestThePapersSixNodes(t *testing.T) {
	var edges strings.Builder
	for _, block := range [][2]int{{0, 0}, {0, 4}, {4, 4}} {
		for pair := range 4 {
			fmt.Fprintln(&edges, block[0]+pair/2, block[1]+pair%2)
		}
	}
	for _, sampler := range []string{"fast", "classic"} {
		p := clitest.New(t)
		p.OK("fit", p.Write("six.txt", edges.String()), "--nodes", p.Write("nodes.txt", "0\n1\n2\n3\n4\n5\n"),
			"--name", "net", "--directed", "--sampler", sampler, "--seed", "1", "--sweeps", "20000")
		// Four standard errors, at 10,000 effective draws.
		clusterCounts{K: map[string]float64{"2": 0.568, "3": 0.315}}.check(t, p, 0.02)
	}
}

func TestRealNetworksMatchTheirKnownPosteriors(t *testing.T) {
	content, err := os.ReadFile(clitest.Shared(t, "cases/expected.json"))
	var expected struct {
		Cases []struct {
			clusterCounts
			File      string
			Tolerance float64
			Sweeps    int
		}
	}
	if err != nil || json.Unmarshal(content, &expected) != nil || len(expected.Cases) == 0 {
		t.Fatalf("cannot read the cases: %v", err)
	}
	for _, c := range expected.Cases {
		t.Run(c.File, func(t *testing.T) {
			p := clitest.New(t)
			p.OK("import", clitest.Shared(t, "networks/"+c.File), "--name", "net")
			p.OK("run", "net", "--model", "bernoulli", "--seed", "1", "--sweeps", strconv.Itoa(max(c.Sweeps, 20000)/2))
			c.check(t, p, c.Tolerance)
		})
	}
}

func TestExportedStates(t *testing.T) {
	p := clitest.New(t)
	p.OK("import", p.Write("net.txt", ring))
	p.OK("run", "net", "--seed", "1", "--sweeps", "5000", "--chains", "2")
	trace := p.CSV("export", "trace", "net")
	if got := strings.Join(trace[0], ","); got != ".chain,.iteration,.draw,lp__,k,k_nonempty" || fmt.Sprint(trace[5001][:3]) != "[2 1 5001]" {
		t.Errorf("header %s, and the second chain starts with %v", got, trace[5001])
	}
	drawn := clusterCounts{K: map[string]float64{}}
	for _, row := range trace[1:] {
		drawn.K[row[4]] += 1.0 / 10000
	}
	// Given the states, the draws of K are independent: this is four standard errors.
	drawn.check(t, p, 0.02)

	samples := p.CSV("export", "samples", "net", "--chain", "2", "--burn-in", "4000", "--thin", "10")
	if len(samples) != 101 || samples[0][6] != "z[a]" {
		t.Fatalf("%d rows under %v", len(samples), samples[0])
	}
	for i, row := range samples[1:] {
		if want := trace[9000+10*(i+1)]; !slices.Equal(row[3:6], want[3:]) || slices.Max(row[6:]) != row[5] {
			t.Fatalf("sample %v, but the trace has %v", row, want)
		}
	}

	var records []map[string]float64
	p.JSON(&records, "export", "trace", "net", "--thin", "5000")
	if len(records) != 2 || records[1][".chain"] != 2 {
		t.Errorf("JSON: %v", records)
	}
	p.Run("export", "trace", "net", "--burn-in", "5000").Exits(2).Says("leave none")
	p.Run("query", "k", "net", "--chain", "3").Exits(2).Says("no chain 3")
}
