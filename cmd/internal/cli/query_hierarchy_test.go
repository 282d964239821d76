package cli_test

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/blocklab-sbm/blocklab/cmd/internal/clitest"
	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/importers"
)

type hierarchyAnswer struct {
	LogJoint float64 `json:"log_joint"`
	Levels   []struct {
		NonEmpty int `json:"k_nonempty"`
		Clusters map[string]int
	}
	Concentrations *struct{ Between float64 }
}

// The fixture is what the independent program nested.py makes of these edges, by the command that
// it names. Package engine/internal/oracle describes that program.
func TestEveryLevelMatchesTheOracle(t *testing.T) {
	const chains, sweeps = 4, 5000
	p := clitest.New(t)
	edges := p.Write("net.txt", "0 1 6\n1 2 1\n2 3 5\n3 4 4\n2 4 3\n")
	var want struct {
		LogEvidence float64 `json:"log_evidence"`
		Levels      []struct {
			K            map[string]float64 `json:"p_k_nonempty"`
			Coclustering [][]float64
		}
	}
	fixture, err := os.ReadFile(filepath.Join("testdata", "nested_five_nodes.json"))
	if err != nil || json.Unmarshal(fixture, &want) != nil || len(want.Levels) != 2 {
		t.Fatalf("cannot read the oracle's figures: %v", err)
	}
	p.OK("fit", edges, "--undirected", "--model", "nested", "--values", "counts", "--levels", "2", "--degree-shape", "1",
		"--seed", "1", "--sweeps", strconv.Itoa(sweeps))
	var d struct {
		NonEmpty struct{ Tau float64 } `json:"k_nonempty"`
	}
	p.JSON(&d, "query", "diagnostics", "net")
	// Four standard errors of a probability of a half.
	tolerance := 4 * 0.5 * math.Sqrt(d.NonEmpty.Tau/(chains*sweeps))
	for at, level := range want.Levels {
		var got struct {
			K      map[string]float64 `json:"p_k_nonempty"`
			Nodes  []string
			Matrix [][]float64
		}
		p.JSON(&got, "query", "k", "net", "--level", strconv.Itoa(at+1))
		p.JSON(&got, "query", "coclustering", "net", "--level", strconv.Itoa(at+1))
		for k, probability := range level.K {
			if math.Abs(got.K[k]-probability) > tolerance {
				t.Errorf("level %d: P(%s) is %v, want %v ± %v", at+1, k, got.K[k], probability, tolerance)
			}
		}
		for i, row := range level.Coclustering {
			if !slices.EqualFunc(got.Matrix[i], row, func(a, b float64) bool { return math.Abs(a-b) <= tolerance }) {
				t.Errorf("level %d: node %s has %v, want %v ± %v", at+1, got.Nodes[i], got.Matrix[i], row, tolerance)
			}
		}
	}
	var e struct {
		LogEvidence float64 `json:"log_evidence"`
		Error       float64 `json:"standard_error"`
		Reliable    bool
	}
	p.JSON(&e, "query", "evidence", "net")
	if !e.Reliable || math.Abs(e.LogEvidence-want.LogEvidence) > 4*e.Error {
		t.Errorf("the evidence is %+v, want %v", e, want.LogEvidence)
	}
}

// ringOfCliques has so many cliques of five nodes, each tied to the next.
func ringOfCliques(cliques int) string {
	var text strings.Builder
	for first := 0; first < 5*cliques; first += 5 {
		for j := range 5 {
			for i := range j {
				fmt.Fprintln(&text, first+i, first+j)
			}
		}
		fmt.Fprintln(&text, first+4, (first+5)%(5*cliques))
	}
	return text.String()
}

func sampledRing(t *testing.T) *clitest.Project {
	p := clitest.New(t)
	p.OK("fit", p.Write("net.txt", ringOfCliques(70)), "--undirected", "--model", "nested", "--seed", "1", "--chains", "2", "--warmup", "50", "--sweeps", "20")
	return p
}

// The model's own tests hold its log joint to the oracle's.
func TestAHierarchyHasTheLogJointOfItsTable(t *testing.T) {
	p := sampledRing(t)
	m, err := model.New(storedNetwork(t, p, "net"), model.Spec{Family: model.Nested})
	if err != nil {
		t.Fatal(err)
	}
	for _, loss := range []string{"vi", "map"} {
		var got hierarchyAnswer
		p.JSON(&got, "query", "hierarchy", "net", "--loss", loss)
		p.OK("query", "hierarchy", "net", "--loss", loss, "-o", p.Path("levels.csv"))
		levels, _, err := importers.ReadLevels(p.Path("levels.csv"), m.Network())
		if err != nil {
			t.Fatal(err)
		}
		h := model.Hierarchy{Labels: levels[0]}
		for at, above := range levels[1:] {
			parents := make([]int32, slices.Max(levels[at])+1)
			for node, group := range levels[at] {
				parents[group] = above[node]
			}
			if slices.Max(above) > 0 { // a Hierarchy leaves out a top level of one group
				h.Parents = append(h.Parents, parents)
			}
		}
		if want := m.TallyOf(h, 0).LogJoint(); math.Abs(got.LogJoint-want) > 1e-6 {
			t.Errorf("%s: the log joint of %d levels is %v, want %v", loss, h.Levels(), got.LogJoint, want)
		}
	}
}

func TestEveryCommandServesANestedRun(t *testing.T) {
	p := sampledRing(t)
	var h hierarchyAnswer
	p.JSON(&h, "query", "hierarchy", "net")
	if h.Levels[0].NonEmpty < 65 || h.Levels[len(h.Levels)-1].NonEmpty != 1 || h.Concentrations == nil {
		t.Fatalf("the hierarchy has %d levels, the lowest of %d clusters", len(h.Levels), h.Levels[0].NonEmpty)
	}
	p.OK("export", "network", "net", "-o", p.Path("out.csv"))
	exported := strings.Split(p.Read("out.nodes.csv"), "\n")
	for at, level := range h.Levels {
		number := strconv.Itoa(at + 1)
		var part, membership partitionAnswer
		p.JSON(&part, "query", "partition", "net", "--level", number)
		p.JSON(&membership, "query", "membership", "net", "--level", number, "--sparse")
		column := slices.Index(strings.Split(strings.TrimSpace(exported[0]), ","), "level_"+number)
		for node, line := range exported[1:351] {
			name, carried := strconv.Itoa(node), strings.Split(strings.TrimSpace(line), ",")[column]
			if want := level.Clusters[name]; part.Clusters[name] != want || membership.Clusters[name] != want || carried != strconv.Itoa(want) {
				t.Fatalf("level %s: node %s is in %d, %d, %d and %s", number, name, want, part.Clusters[name], membership.Clusters[name], carried)
			}
		}
	}
	screen := p.OK("query", "summary", "net").Prints("Clusters by level", "Description length").Stdout
	if lines := strings.Split(screen, "\n"); len(lines) > 50 {
		t.Errorf("the summary is no screen:\n%s", screen)
	}
	p.OK("query", "blocks", "net").Says("only those with an edge")
	p.OK("query", "partition", "net", "-o", p.Path("own.csv"))
	p.OK("query", "score", "net", "--partition", p.Path("own.csv")).Prints("inside the 95% credible ball")
	p.OK("query", "compare", "net", "net", "--burn-in", "19").Prints("description lengths")
	p.OK("export", "samples", "net", "--hierarchy", "--level", "2").Prints("k_nonempty,levels,between,within,degree_shape,z[0]")
	p.OK("report", "net", "-o", "-", "--burn-in", "19").Prints("<h2>All levels</h2>", "cannot be estimated")
	for _, what := range []string{"network", "hierarchy", "rank", "adjacency", "membership", "coclustering", "k", "blocks", "trace"} {
		for _, level := range []string{"1", "2"} {
			p.OK("plot", what, "net", "--level", level, "-o", "-").Prints("<svg")
		}
	}
	p.Run("query", "k", "net", "--level", "9").Exits(2).Says("at most 8 levels")
}

func TestAFlatRunHasOneLevel(t *testing.T) {
	p := sampledCliques(t, "200")
	var h hierarchyAnswer
	p.JSON(&h, "query", "hierarchy", "net")
	if len(h.Levels) != 1 || h.Levels[0].NonEmpty != 2 || h.Concentrations != nil {
		t.Errorf("got %+v", h)
	}
	p.OK("query", "k", "net", "--level", "1")
	p.Run("query", "blocks", "net", "--level", "2").Exits(2).Says("has one level", "--model nested")
	p.Run("export", "trace", "net", "--hierarchy").Exits(2).Says("--model nested")
}
