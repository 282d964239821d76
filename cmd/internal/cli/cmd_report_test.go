package cli_test

import (
	"fmt"
	"html"
	"regexp"
	"strings"
	"testing"

	"github.com/blocklab-sbm/blocklab/cmd/internal/clitest"
)

// reportText is what a reader sees of a page, on one line.
func reportText(page string) string {
	_, body, _ := strings.Cut(page, "<body>")
	return strings.Join(strings.Fields(html.UnescapeString(regexp.MustCompile(`<[^>]*>`).ReplaceAllString(body, " "))), " ")
}

func inOrder(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		_, rest, found := strings.Cut(text, part)
		if !found {
			t.Fatalf("%q is not in what follows: %.600s", part, text)
		}
		text = rest
	}
}

func TestReportLeadsWithTheAnswerOfTheQueries(t *testing.T) {
	p := fittedCliques(t)
	var k struct {
		NonEmpty map[string]float64 `json:"p_k_nonempty"`
	}
	p.JSON(&k, "query", "k", "cliques")
	var evidence struct {
		Log float64 `json:"log_evidence"`
	}
	p.JSON(&evidence, "query", "evidence", "cliques")
	inOrder(t, reportText(p.OK("report", "cliques", "-o", "-").Stdout),
		"cliques", "10 nodes, 21 undirected edges", fmt.Sprintf("2 clusters with probability %.3f", k.NonEmpty["2"]), "onverged:",
		"Cluster (nodes)", "5 nodes Community, 95% of its edges inside a1 , a2", "b1 , b2", "Blocks", "Adjacency matrix", "Membership", "Co-clustering", "P(K | x)", "chain 2",
		fmt.Sprintf("%.2f", evidence.Log), "Erdős–Rényi", "Certainty", "Beta(1, 1)", "2 chains from seed 1", "McDaid", "blocklab run cliques")
}

func TestReportWarnsOfARunThatHasNotConverged(t *testing.T) {
	p := fittedCliques(t)
	result := p.OK("report", "cliques", "-o", "-", "--burn-in", "299", "--chain", "2").Says("Not converged")
	inOrder(t, reportText(result.Stdout), "provisional", "blocklab extend cliques-1", "Not converged", "Adjacency", "1 state of chain 2", "did not pass")
}

func TestReportsCommandsRepeatTheRun(t *testing.T) {
	p, other := clitest.New(t), clitest.New(t)
	p.OK("fit", p.Write("net.txt", clitest.TwoCliques), "--name", "cliques", "--directed", "--alpha", "0.5", "--sweeps", "50")
	commands := regexp.MustCompile(`(?s)<pre>(.*)\n</pre>`).FindStringSubmatch(p.OK("report", "cliques", "-o", "-").Stdout)[1]
	for line := range strings.Lines(html.UnescapeString(commands)) {
		other.OK(strings.Fields(line)[1:]...)
	}
	if p.OK("export", "samples", "cliques").Stdout != other.OK("export", "samples", "cliques").Stdout {
		t.Errorf("other states came from:\n%s", commands)
	}
}

func TestReportCoversEveryModelAndShape(t *testing.T) {
	for _, family := range []string{"bernoulli", "poisson", "degree-corrected", "categorical", "gaussian"} {
		for shape, want := range map[string]string{"--directed": "From cluster", "--self-loops": "edge", "--bipartite": "column cluster"} {
			p := clitest.New(t)
			p.OK("simulate", "--model", family, shape, "--nodes", "16", "--k", "2", "--seed", "3", "-o", p.Path("net.csv"))
			p.OK("fit", p.Path("net.csv"), "--model", family, "--seed", "1", "--warmup", "20", "--sweeps", "20", "--chains", "2")
			checkWholeReport(t, p.OK("report", "net", "-o", "-").Prints(want).Stdout)
		}
	}
}

func TestReportCoversDegenerateNetworks(t *testing.T) {
	for _, c := range []struct{ edges, nodes string }{{"a a\n", "a\n"}, {"a b\n", "a\n"}, {"a b\nb c\nc a\n", "a\n"}, {"a b 0\n", "a\nb\nc\n"}} {
		p := clitest.New(t)
		p.OK("fit", p.Write("net.txt", c.edges), "--nodes", p.Write("nodes.txt", c.nodes), "--seed", "1", "--sweeps", "1")
		checkWholeReport(t, p.OK("report", "net", "-o", "-").Stdout)
	}
}

func checkWholeReport(t *testing.T, page string) {
	t.Helper()
	// Each comes at two widths, but the network at one and its key at two, and a flat run has no hierarchy.
	page, _, _ = strings.Cut(page, "<script>")
	if count := strings.Count(page, `role="img"`); count != 2*len(plotKinds)-1 {
		t.Errorf("the page has %d pictures", count)
	}
	if slip := regexp.MustCompile(`.{0,60}(NaN|[+-]Inf|%!|ZgotmplZ|https?:).{0,60}`).FindString(page); slip != "" {
		t.Errorf("the page has: %s", slip)
	}
}

func TestReportWithoutARunIsAnOverview(t *testing.T) {
	p := fittedCliques(t)
	p.OK("run", "cliques", "--name", "single", "--k", "1", "--sweeps", "10")
	p.OK("import", p.Write("unused.txt", "a b\n"))
	p.OK("report", "--all", "-o", p.Path("all.html"))
	inOrder(t, reportText(p.Read("all.html")),
		"2 datasets · 2 runs", "Verdict", "cliques-1 2 converged", "single 1 (fixed)", "side by side", "cliques-1", "600 states in 2 chains", "single", "unused", "No run yet")

	p.Run("report", "--all", "cliques", "-o", "-").Exits(2).Says("leave out one")
	p.Run("report", "--chain", "1", "-o", "-").Exits(2).Says("name the run")
	p.Run("report", "-o", p.Path("all.pdf")).Exits(2).Says(".html")
	clitest.New(t).Run("report", "-o", "-").Exits(2)
}

func TestReportsFolderHasAFileForEachRun(t *testing.T) {
	p := clitest.New(t)
	p.OK("import", p.Write("net.txt", clitest.TwoCliques))
	for _, name := range []string{"index", "Run A", "run a", "北京"} {
		p.OK("run", "net", "--name", name, "--sweeps", "2", "--warmup", "2", "--chains", "1")
	}
	p.OK("report", "--all", "-o", p.Path("out")+"/").Says("index.html, and 4 reports")
	links := regexp.MustCompile(`<td><a href="([^"]+)"><bdi>([^<]+)<`).FindAllStringSubmatch(p.Read("out/index.html"), -1)
	for _, link := range links {
		if page := p.Read("out/" + link[1]); !strings.Contains(page, "run <bdi>"+link[2]+"<") || !strings.Contains(page, `href="index.html"`) {
			t.Errorf("%s is not the report of %q, with a link back", link[1], link[2])
		}
	}
	if len(links) != 4 {
		t.Errorf("the links are %q", links)
	}
	p.Run("report", "net", "-o", p.Path("out")).Exits(2).Says("--all")
	p.Run("report", "--all", "-o", p.Path("no/such")+"/").Exits(2).Says("there is no folder")
	p.Run("report", "--all", "-o", p.Path("net.txt")+"/").Exits(2).Says("it is a file")
}

func TestReportGivesOneMessageAndOneNextStep(t *testing.T) {
	p := clitest.New(t)
	p.OK("fit", p.Write("loops.txt", "a a\nb b\nc c\n"), "--sweeps", "5", "--seed", "1")
	p.OK("fit", p.Write("clique.txt", "a b\na c\na d\nb c\nb d\nc d\n"), "--model", "communities", "--sweeps", "2000", "--seed", "1")
	for run, want := range map[string]string{"loops": "Do not rely on these clusters", "clique": "communities."} {
		text, _, _ := strings.Cut(reportText(p.OK("report", run, "-o", "-").Stdout), "The technical reasons")
		if inOrder(t, text, want, "Next: "); strings.Count(text, "Next: ") != 1 || strings.Contains(text, "provisional") || strings.Contains(text, "is settled") {
			t.Errorf("%s opens with: %s", run, text)
		}
	}
}
