package cli_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/blocklab-sbm/blocklab/cmd/internal/clitest"
)

func communitiesProject(t *testing.T, runFlags ...string) *clitest.Project {
	p := clitest.New(t)
	p.OK("import", p.Write("net.txt", islands()))
	p.OK(append([]string{"run", "net", "--model", "communities", "--seed", "5"}, runFlags...)...)
	return p
}

func TestCommunitiesJobsMergeAndExtendToOneRun(t *testing.T) {
	whole, merged := communitiesProject(t, "--chains", "3", "--sweeps", "30"), clitest.New(t)
	merged.OK("merge", communitiesProject(t, "--chains", "1", "--first-chain", "3", "--sweeps", "20").File,
		communitiesProject(t, "--chains", "2", "--sweeps", "20").File)
	merged.OK("extend", "net", "--sweeps", "10", "--threads", "2")
	merged.OK("check").Prints("sound", "90 states")
	if hierarchies(t, merged, "net") != hierarchies(t, whole, "net") {
		t.Error("the merged run differs from the one made in one process")
	}
	if got := formatOf(merged); got != "3" {
		t.Errorf("the merged project has format %s", got)
	}
	merged.OK("remove", "net-1", "--yes")
	if got := formatOf(merged); got != "1" {
		t.Errorf("without its run, the project has format %s", got)
	}
}

// Each kind of network goes through every command that reads a run, as it is and in groups.
func TestEveryCommandServesCommunities(t *testing.T) {
	for name, flags := range map[string][]string{
		"weighted":  {"--holdout", "0.1"},
		"directed":  {"--directed", "--k", "4"},
		"bipartite": {"--bipartite", "--max-k", "6"},
		"layered":   {"--layer", "3", "--values", "none"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			p := clitest.New(t)
			fit := []string{"fit", p.Write("net.txt", islands()), "--model", "communities", "--seed", "1", "--chains", "2", "--warmup", "20", "--sweeps", "12"}
			p.OK(append(fit, flags...)...)
			for _, command := range []string{"query groups", "query diagnostics", "query evidence", "query modes", "query hierarchy", "query predict --top 3"} {
				p.OK(append(strings.Fields(command), "net")...)
			}
			for _, command := range []string{
				"query summary", "query k", "query partition --connected", "query membership", "query coclustering", "query blocks", "export trace", "export samples",
				"export network -o out.gml", "report -o out.html", "plot hierarchy -o out.svg", "plot groups -o out.svg",
			} {
				words := append(strings.Fields(command), "net")
				if at := slices.Index(words, "-o"); at >= 0 {
					words[at+1] = p.Path(words[at+1])
				}
				p.OK(words...)
				p.OK(append(words, "--groups", "2")...)
			}
		})
	}
}

func TestWhatASummaryOfCommunitiesSays(t *testing.T) {
	p := clitest.New(t)
	// The pair x y is too small for a community of its own, and z has no edge.
	p.OK("import", p.Write("net.txt", clitest.TwoCliques+"x y\n"), "--nodes", p.Write("nodes.txt", "z\n"))
	p.OK("run", "net", "--model", "communities", "--k", "2", "--seed", "1", "--sweeps", "200")
	p.OK("query", "summary", "net").Prints("The mixing is 0.", "In no cluster: 1 node without an edge", "Not connected inside: 1 cluster")
	var whole, parts struct {
		Clusters     map[string]*int `json:"clusters"`
		Sizes        []int           `json:"sizes"`
		Modularity   float64         `json:"modularity"`
		Disconnected int             `json:"disconnected"`
	}
	p.JSON(&whole, "query", "partition", "net")
	p.JSON(&parts, "query", "partition", "net", "--connected")
	if !slices.Equal(whole.Sizes, []int{7, 5}) || whole.Disconnected != 1 || whole.Clusters["z"] != nil {
		t.Errorf("the partition is %+v", whole)
	}
	// Of the 22 edges 21 lie inside, and the parts have the degrees 21, 21 and 2.
	if want := 21./22 - (21*21+21*21+2*2)/(44.*44); !slices.Equal(parts.Sizes, []int{5, 5, 2}) || parts.Disconnected != 0 || math.Abs(parts.Modularity-want) > 1e-12 {
		t.Errorf("its parts are %+v, and their modularity should be %v", parts, want)
	}

	p.OK("fit", p.Write("clique.txt", "a b\na c\na d\nb c\nb d\nc d\n"), "--model", "communities", "--seed", "1").Prints("no sign of communities")
	p.OK("fit", p.Write("islands.txt", islands()), "--model", "communities", "--seed", "1", "--sweeps", "50").Prints("There are communities")
}

// The model's evidence favours tiny communities around heavy edges, even in a random network.
func TestUnevenWeightsAloneAreNoCommunities(t *testing.T) {
	t.Parallel()
	const nodes, groups, ties = 1000, 4, 3
	for _, planted := range []bool{false, true} {
		rng, text := rand.New(rand.NewPCG(1, 2)), ""
		for at := range nodes * ties {
			from, to := at%nodes, rng.IntN(nodes)
			if planted && at >= nodes/10 {
				to += from%groups - to%groups
			}
			text += fmt.Sprintln(from, to, math.Exp(2*rng.NormFloat64()))
		}
		p := clitest.New(t)
		var s struct {
			Exist    *bool    `json:"has_communities"`
			Evidence float64  `json:"log_bayes_factor"`
			Next     string   `json:"next"`
			Warnings []string `json:"warnings"`
		}
		p.JSON(&s, "fit", p.Write("net.txt", text), "--undirected", "--model", "communities", "--seed", "1", "--chains", "2", "--sweeps", "300")
		warned := strings.Contains(strings.Join(s.Warnings, " "), "heaviest edges")
		if s.Evidence < 3 || (s.Exist != nil) != planted || planted && !*s.Exist || warned == planted || strings.Contains(s.Next, "--values none") == planted {
			t.Errorf("planted: %v; the summary is %+v", planted, s)
		}
	}
}

// The fixture holds three runs, with a learnt mixing, a fixed one with an attribute, and --dynamic.
func TestFormat3(t *testing.T) {
	fixture := clitest.New(t)
	fixture.Dir = filepath.Join(clitest.Root(), "store", "testdata")
	p := clitest.New(t)
	p.Write("project.blocklab", fixture.Read("format3.blocklab"))
	if got := hierarchies(t, p, "learnt") + hierarchies(t, p, "fixed") + hierarchies(t, p, "dynamic"); got != fixture.Read("format3.txt") {
		t.Errorf("the fixture's states are read as\n%s", got)
	}
	p.OK("show", "fixed").Prints("--model communities --max-k 5 --mixing 0.4")
	if shown := p.OK("show", "learnt").Stdout; strings.Contains(shown, "k-prior") {
		t.Errorf("show names a prior that the model lacks:\n%s", shown)
	}
	for _, run := range []string{"learnt", "fixed", "dynamic"} {
		p.OK("query", "summary", run)
		p.OK("extend", run, "--sweeps", "2")
	}
	p.OK("check").Prints("3 runs", "32 states")
}
