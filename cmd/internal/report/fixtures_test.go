package report_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/blocklab-sbm/blocklab/cmd/internal/clitest"
)

// study is a project with a run of each kind, and their reports.
type study struct{ *clitest.Project }

// teams name the first nodes of the league.
var teams = []string{"FloridaState", "Florida", "Texas", "TexasTech", "TexasA&M", "NorthTexas", "TexasElPaso", "TexasChristian"}

func team(i int) string {
	if i < len(teams) {
		return teams[i]
	}
	return fmt.Sprint("v", i)
}

func newStudy(t *testing.T) study {
	s := study{clitest.New(t)}
	s.addLeague()
	s.addCliques()
	s.OK("report", "--all", "-o", s.Path("all")+"/")
	s.OK("report", "league", "--level", "1", "--cluster-names", s.Write("names.csv", "2,<i>Second</i>\n"), "-o", s.Path("levels.html"))
	s.OK("report", "league", "--groups", "2", "-o", s.Path("groups.html"))
	s.addLarge()
	return s
}

// addLeague has twelve cliques of six, in four divisions and two camps, in two layers.
func (s study) addLeague() {
	var edges, levels, nodes strings.Builder
	edges.WriteString("source,target,season\n")
	levels.WriteString("node,level_1,level_2,level_3\n")
	nodes.WriteString("node,camp\n")
	for i := range 72 {
		fmt.Fprintf(&levels, "%s,%d,%d,%d\n", team(i), i/6, i/18, i/36)
		fmt.Fprintf(&nodes, "%s,%s\n", team(i), []string{"east", "west"}[i/36])
		for j := range i {
			if i/6 == j/6 || i/18 == j/18 && (i+j)%6 == 0 || i/36 == j/36 && (i+j)%18 == 1 {
				fmt.Fprintf(&edges, "%s,%s,spring\n%[1]s,%[2]s,autumn\n", team(j), team(i))
			}
		}
	}
	s.OK("fit", s.Write("league.csv", edges.String()), "--layer", "season", "--nodes", s.Write("camps.csv", nodes.String()), "--model", "nested",
		"--init", s.Write("levels.csv", levels.String()), "--warmup", "0", "--sweeps", "60", "--chains", "2", "--seed", "1")
}

// addCliques has two cliques, and a node with one edge that often is a cluster by itself.
func (s study) addCliques() {
	s.OK("fit", s.Write("cliques.txt", clitest.TwoCliques+"a2 stray\n"), "--model", "bernoulli", "--sweeps", "1000", "--seed", "1")
}

// addLarge has clusters of 2,100 and 1,500 nodes, on a grid that is 60 wide.
func (s study) addLarge() {
	s.OK("simulate", "--sizes", "2100,1500", "--blocks", "0.002,0; 0,0.003", "--seed", "1", "-o", s.Path("large.csv"))
	s.OK("fit", s.Path("large.csv"), "--nodes", s.Path("large.truth.csv"), "--attribute", "cluster", "--init", s.Path("large.truth.csv"), "--k", "2",
		"--warmup", "0", "--sweeps", "2", "--chains", "1", "--seed", "1")
	var grid strings.Builder
	for i := range 3600 {
		fmt.Fprintf(&grid, "n%04d,%d,%d\n", i+1, i%60, i/60)
	}
	s.OK("report", "large", "--positions", s.Write("grid.csv", grid.String()), "-o", s.Path("large.html"))
}
