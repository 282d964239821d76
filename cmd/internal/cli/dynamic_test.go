package cli_test

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/blocklab-sbm/blocklab/cmd/internal/clitest"
)

// termsOfSchool has the cliques a, b and c in the layers 1 to 6. From layer 4 on a0 is with b,
// and c is gone. b1 misses layer 2, and the node z has only a loop.
func termsOfSchool() string {
	var lines strings.Builder
	for layer := 1; layer <= 6; layer++ {
		cliques := [][]string{strings.Fields("a0 a1 a2 a3 a4 a5 a6 a7"), strings.Fields("b1 b2 b3 b4 b5 b6 b7"), strings.Fields("c1 c2 c3 c4 c5 c6")}
		if layer == 2 {
			cliques[1] = cliques[1][1:]
		} else if layer >= 4 {
			cliques = [][]string{cliques[0][1:], append(cliques[1], "a0")}
		}
		for _, clique := range cliques {
			for j, second := range clique {
				for _, first := range clique[:j] {
					fmt.Fprintln(&lines, first, second, layer)
				}
			}
		}
	}
	return lines.String() + "z z 1\n"
}

func dynamicProject(t *testing.T, runFlags ...string) *clitest.Project {
	p := clitest.New(t)
	p.OK("import", p.Write("net.txt", termsOfSchool()), "--layer", "3")
	p.OK(append([]string{"run", "net", "--model", "communities", "--dynamic", "--seed", "5", "--warmup", "30"}, runFlags...)...)
	return p
}

func TestADynamicRunSaysWhoMoved(t *testing.T) {
	p := dynamicProject(t, "--sweeps", "60")
	var part struct {
		Clusters map[string]*int           `json:"clusters"`
		ByLayer  map[string]map[string]int `json:"by_layer"`
	}
	p.JSON(&part, "query", "partition", "net")
	a, b, c := part.ByLayer["1"]["a1"], part.ByLayer["1"]["b2"], part.ByLayer["1"]["c1"]
	if _, has := part.ByLayer["2"]["b1"]; has || part.ByLayer["3"]["a0"] != a || part.ByLayer["4"]["a0"] != b || part.Clusters["z"] != nil || *part.Clusters["c1"] != c {
		t.Errorf("the partition is %+v", part)
	}

	var changes struct {
		Changes []struct {
			Node, Layer string
			From, To    int
			Probability float64
		}
		Layers []struct {
			NonEmpty int `json:"k_nonempty"`
			Moved    float64
			Ended    []int
		}
	}
	p.JSON(&changes, "query", "changes", "net")
	if got := changes.Changes; len(got) != 1 || got[0].Node != "a0" || got[0].Layer != "4" || got[0].From != a || got[0].To != b || got[0].Probability < 0.95 {
		t.Errorf("the changes are %+v", got)
	}
	if l := changes.Layers; l[2].NonEmpty != 3 || l[3].NonEmpty != 2 || math.Abs(l[3].Moved-1) > 0.1 || l[4].Moved > 0.1 || !slices.Equal(l[2].Ended, []int{c}) {
		t.Errorf("the layers are %+v", l)
	}
	p.OK("query", "summary", "net").Prints("changed most in layer 4", "one move is likely", "22 nodes")
	p.OK("report", "net", "-o", p.Path("r.html"))
	if page := p.Read("r.html"); !strings.Contains(page, "changed most in layer 4") || !strings.Contains(page, "Each column is a layer") {
		t.Error("the report lacks the change or its diagram")
	}

	// One layer has its own nodes, under the numbers that all layers share.
	for _, what := range []string{"partition", "membership"} {
		var own struct{ Clusters map[string]int }
		if p.JSON(&own, "query", what, "net", "--layer", "5"); !maps.Equal(own.Clusters, part.ByLayer["5"]) {
			t.Errorf("%s gives layer 5 the clusters %v", what, own.Clusters)
		}
	}
	var membership struct {
		Nodes         []string
		Probabilities [][]float64
	}
	p.JSON(&membership, "query", "membership", "net")
	if row := membership.Probabilities[slices.Index(membership.Nodes, "a0")]; math.Abs(row[a-1]-0.5) > 0.02 || math.Abs(row[b-1]-0.5) > 0.02 {
		t.Errorf("a0 spends half of its layers in each of two clusters, but has %v", row)
	}
	for layer, want := range map[string]string{"3": "0", "4": "1"} {
		if got := p.CSV("query", "coclustering", "net", "--layer", layer, "--pairs", p.Write("pairs.txt", "a0 b2\n"))[1][2]; got != want {
			t.Errorf("in layer %s, a0 and b2 share a cluster with the probability %s", layer, got)
		}
	}
	p.JSON(&part, "query", "partition", "net", "--match", p.Write("old.txt", "a1 7\nb2 9\n"))
	if part.ByLayer["1"]["a0"] != 7 || part.ByLayer["6"]["a0"] != 9 {
		t.Errorf("--match gives %v", part.ByLayer)
	}
}

func TestEveryCommandServesADynamicRunOrNamesOneThatDoes(t *testing.T) {
	p := dynamicProject(t, "--sweeps", "10", "--chains", "2")
	for _, command := range []string{
		"query summary", "query k", "query changes", "query partition --layer 2 --connected", "query membership --sparse", "query coclustering --layer 6",
		"query attributes --truth TRUTH", "export trace", "export samples", "export network -o out.gml", "report -o out.html",
		"plot flow -o out.svg", "plot network -o out.svg", "plot network --layer 5 -o out.svg", "plot adjacency -o out.svg", "plot membership -o out.svg",
	} {
		words := append(strings.Fields(command), "net")
		if at := slices.Index(words, "-o"); at >= 0 {
			words[at+1] = p.Path(words[at+1])
		} else if at := slices.Index(words, "TRUTH"); at >= 0 {
			words[at] = p.Write("truth.txt", "a1 x\na2 x\nb2 y\nb3 y\n")
		}
		p.OK(words...)
		p.OK(append(words, "--groups", "2")...)
	}
	for _, what := range []string{"blocks", "predict", "modes", "hierarchy", "coclustering"} {
		p.Run("query", what, "net").Exits(2).Says("from layer to layer", "blocklab query")
	}
	p.Run("simulate", "net", "-o", p.Path("out.txt")).Exits(2)
	p.Run("query", "partition", "net", "--layer", "9").Exits(2).Says(`no layer "9"`)
	p.OK("show", "net-1").Prints("--model communities --dynamic")

	p.OK("run", "net", "--model", "communities", "--name", "fixed", "--sweeps", "10", "--warmup", "10", "--seed", "1")
	var compared struct {
		Comparisons []struct {
			Comparable  bool
			SharedNodes int `json:"shared_nodes"`
		}
	}
	if p.JSON(&compared, "query", "compare", "net-1", "fixed"); !compared.Comparisons[0].Comparable || compared.Comparisons[0].SharedNodes < 21 {
		t.Errorf("against fixed communities: %+v", compared)
	}
	p.OK("query", "compare", "net-1", "fixed", "--groups", "2")
	p.OK("plot", "flow", "net-1", "fixed", "-o", p.Path("two.svg"))
	p.OK("report", "--all", "-o", p.Path("reports")+"/")
	p.Run("query", "changes", "fixed").Exits(2).Says("--dynamic")
	p.Run("query", "partition", "fixed", "--layer", "2").Exits(2).Says("--dynamic")
}

func TestWhatDynamicNeeds(t *testing.T) {
	p := clitest.New(t)
	importOffice(p)
	dynamic := []string{"--model", "communities", "--dynamic", "--sweeps", "2", "--warmup", "2"}
	p.Run(append([]string{"fit", p.Write("flat.txt", clitest.TwoCliques)}, dynamic...)...).Exits(2).Says("--layer")
	p.Run("run", "office", "--dynamic").Exits(2).Says("--model communities")
	p.Run(append([]string{"run", "office", "--attribute", "team"}, dynamic...)...).Exits(2).Says("--attribute")
	p.Run(append([]string{"run", "office", "--holdout", "0.1"}, dynamic...)...).Exits(2).Says("--holdout")
	p.OK(append([]string{"run", "office"}, dynamic...)...).Says(`taken in this order: "lunch", "work"`)
}

func TestDynamicJobsMergeAndExtendToOneRun(t *testing.T) {
	whole, merged := dynamicProject(t, "--chains", "3", "--sweeps", "30"), clitest.New(t)
	merged.OK("merge", dynamicProject(t, "--chains", "1", "--first-chain", "3", "--sweeps", "20").File, dynamicProject(t, "--chains", "2", "--sweeps", "20").File)
	merged.OK("extend", "net", "--sweeps", "10", "--threads", "2")
	merged.OK("check").Prints("sound", "90 states")
	if hierarchies(t, merged, "net") != hierarchies(t, whole, "net") {
		t.Error("the merged run differs from the one made in one process")
	}
}
