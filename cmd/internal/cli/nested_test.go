package cli_test

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/blocklab-sbm/blocklab/cmd/internal/clitest"
	"github.com/blocklab-sbm/blocklab/engine/runner"
	"github.com/blocklab-sbm/blocklab/store"
)

// islands has three islands, each of four cliques of five that are tied to one
// another, with weights from 1 to 4. Node n13 is in clique 2 of island 0.
func islands() string {
	var lines strings.Builder
	for i := range 60 {
		for j := i - i%20; j < i; j++ {
			if i/5 == j/5 || (i+3*j)%11 == 0 {
				fmt.Fprintf(&lines, "n%d n%d %d\n", j, i, 1+(i+j)%4)
			}
		}
	}
	return lines.String()
}

func nestedProject(t *testing.T, runFlags ...string) *clitest.Project {
	p := clitest.New(t)
	p.OK("import", p.Write("net.txt", islands()))
	p.OK(append([]string{"run", "net", "--model", "nested", "--seed", "5", "--warmup", "20"}, runFlags...)...)
	return p
}

// hierarchies words all that a run stores: its states, and its search's optimum.
func hierarchies(t *testing.T, p *clitest.Project, name string) string {
	t.Helper()
	must := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	project, err := store.Open(p.File)
	must(err)
	run, err := project.Run(name)
	must(err)
	opened, err := runner.Open(project, run, store.Filter{})
	must(err)
	var text strings.Builder
	fmt.Fprintln(&text, "best", opened.Posterior.Best)
	if opened.Hidden != nil {
		fmt.Fprintln(&text, "hidden", opened.HiddenInLayers)
	}
	for s, err := range opened.Posterior.States {
		must(err)
		fmt.Fprintln(&text, s.Chain, s.Sweep, s.NonEmpty, s.LogJoint, s.Hierarchy())
	}
	return text.String()
}

// formatOf finds the format record in a project without old copies of it.
func formatOf(p *clitest.Project) string {
	p.OK("compact")
	_, after, _ := strings.Cut(p.Read("project.blocklab"), `{"blocklab_format":`)
	return after[:1]
}

func TestNestedJobsMergeAndExtendToOneRun(t *testing.T) {
	whole, merged := nestedProject(t, "--chains", "3", "--sweeps", "30"), clitest.New(t)
	merged.OK("merge", nestedProject(t, "--chains", "1", "--first-chain", "3", "--sweeps", "20").File, nestedProject(t, "--chains", "2", "--sweeps", "20").File)
	merged.OK("extend", "net", "--sweeps", "10", "--threads", "2")
	if got := formatOf(merged); got != "2" {
		t.Errorf("the merged project has format %s", got)
	}
	merged.OK("check").Prints("sound", "90 states")
	if want := hierarchies(t, whole, "net"); hierarchies(t, merged, "net") != want || strings.Contains(want, "<nil>") {
		t.Error("the merged run differs from the one made in one process, or has no optimum")
	}
}

func TestSalvagedNestedRunResumesToTheSameStates(t *testing.T) {
	p, rescued := nestedProject(t, "--chains", "2", "--sweeps", "20"), clitest.New(t)
	want, content := hierarchies(t, p, "net"), []byte(p.Read("project.blocklab"))
	content[strings.LastIndex(string(content), "\x19s"+runID(content))+30] ^= 1
	p.Write("project.blocklab", string(content))
	p.Run("check", "--salvage", rescued.File).Exits(4).Prints("resume")
	rescued.OK("resume", "--all")
	if hierarchies(t, rescued, "net") != want || formatOf(rescued) != "2" {
		t.Error("the states or the format differ after salvage and resume")
	}
}

func TestShowRepeatsNestedAndValuedRuns(t *testing.T) {
	for _, flags := range []string{
		"--model nested --time 30ms --chains 2",
		"--model nested --sweeps 5 --values none --levels 1 --between 1 --within 2.5 --holdout 0.1",
		"--model nested --sweeps 5 --values lognormal --degree-shape 1 --thin 2",
		"--values geometric --excess 1 --sweeps 5 --warmup 20",
		"--model auto --sweeps 5 --warmup 20",
	} {
		p := clitest.New(t)
		p.OK("import", p.Write("net.txt", islands()))
		p.OK(append([]string{"run", "net"}, strings.Fields(flags)...)...)
		var run struct{ Repeat string }
		p.JSON(&run, "show", "net-1")
		words := strings.Fields(run.Repeat)
		p.OK(words[1:]...)
		if hierarchies(t, p, "net-1") != hierarchies(t, p, "net-2") || slices.Contains(words, "auto") {
			t.Errorf("%s does not repeat %s", run.Repeat, flags)
		}
	}
}

func TestInitGivesANestedRunItsLevels(t *testing.T) {
	table := func(header, row string) string {
		for i := range 60 {
			header += fmt.Sprintf(row, i, i/5, i/20)
		}
		return header
	}
	start := func(p *clitest.Project, content string) clitest.Result {
		return p.Run("run", "net", "--model", "nested", "--init", p.Write("start", content), "--seed", "1", "--warmup", "0", "--sweeps", "2")
	}
	p := nestedProject(t, "--sweeps", "1")
	start(p, table("", "n%d %d %d\n")).Exits(0)
	start(p, table("node,level_1,certainty,level_2\n", "n%d,c%d,0.5,g%d\n")).Exits(0)
	start(p, `{"levels": [{"clusters": {`+table("", `"n%[1]d": %[2]d,`)+`"x": 1}}, {"clusters": {`+table("", `"n%[1]d": %[3]d,`)+`"x": 1}}]}`).Exits(0)
	want := hierarchies(t, p, "net-2")
	if best, _, _ := strings.Cut(want, "\n"); !strings.Contains(best, "[[0 0 0 0 1 1 1 1 2 2 2 2]]") {
		t.Errorf("the run did not start from the file's levels: %s", best)
	}
	if hierarchies(t, p, "net-3") != want || hierarchies(t, p, "net-4") != want {
		t.Error("the same levels in another layout give another run")
	}
	p.OK("extend", "net-2", "--sweeps", "1")
	start(p, table("node,cluster,certainty\n", "n%d,%d,0.%d\n")).Exits(0)
	start(p, table("", "n%[1]d %[3]d %[2]d\n")).Exits(2).Says(`"n0" and "n5" together at level 1, and apart at level 2`)
}

func TestFlagsThatDoNotSuitAModel(t *testing.T) {
	p := nestedProject(t, "--sweeps", "1")
	run := func(flags string) clitest.Result {
		return p.Run(append([]string{"run", "net", "--sweeps", "1", "--warmup", "1"}, strings.Fields(flags)...)...)
	}
	run("--model nested --k 3").Exits(2).Says("--k", "degree-corrected")
	run("--model nested --sampler classic").Exits(2).Says("--sampler")
	run("--model poisson --values normal").Exits(2).Says("bernoulli or nested")
	run("--model bernoulli --values counts").Exits(2).Says("use --model nested")
	run("--model nested --alpha 2 --kappa 2").Exits(0).Says("--alpha has no effect", "--model gaussian, and to --values normal or lognormal")
	run("--model poisson --levels 2 --excess 2").Exits(0).Says("belongs to --model nested", "belongs to --values geometric")
	run("--model nested --holdout 0.1").Exits(0).Says("held-out pairs as absent")
	run("--model poisson,nested --values counts").Exits(0).Prints("poisson", "nested")
	p.Run("simulate", "--model", "nested").Exits(2).Says("fitted run")
}

func TestSimulateFromANestedRun(t *testing.T) {
	p := nestedProject(t, "--sweeps", "5")
	p.OK("simulate", "net", "--seed", "1", "-o", p.Path("drawn.csv")).Says("60 nodes")
	var found struct{ ARI float64 }
	p.OK("fit", p.Path("drawn.csv"), "--model", "nested", "--seed", "1", "--sweeps", "50")
	p.JSON(&found, "query", "partition", "drawn", "--truth", p.Path("drawn.truth.csv"))
	if found.ARI < 0.3 {
		t.Errorf("the drawn network's clusters are found with ARI %.2f", found.ARI)
	}
}

func TestAProjectHasTheEarliestFormatThatHoldsItsRuns(t *testing.T) {
	p := nestedProject(t, "--sweeps", "1")
	p.OK("run", "net", "--values", "geometric", "--excess", "7", "--sweeps", "1")
	p.OK("remove", "net-1", "--yes")
	// Earlier releases must refuse the run by its model, and keep its prior.
	if got, content := formatOf(p), p.Read("project.blocklab"); got != "1" || !strings.Contains(content, `"model":"bernoulli+geometric"`) || !strings.Contains(content, `"scale":7`) {
		t.Errorf("the project has format %s, or a run that an earlier release would misread", got)
	}
	p.OK("show", "net-2").Prints("--model bernoulli --values geometric --excess 7")
}

func TestFormat2(t *testing.T) {
	fixture := clitest.New(t)
	fixture.Dir = filepath.Join(clitest.Root(), "store", "testdata")
	p, want := clitest.New(t), fixture.Read("format2.txt")
	p.Write("project.blocklab", fixture.Read("format2.blocklab"))
	if got := hierarchies(t, p, "nested") + hierarchies(t, p, "valued") + hierarchies(t, p, "layered"); got != want {
		t.Errorf("the fixture's states are read as\n%s", got)
	}
	for _, run := range []string{"nested", "valued", "layered"} {
		p.OK("query", "summary", run)
		p.OK("extend", run, "--sweeps", "2")
	}
	p.OK("check").Prints("3 runs", "32 states")
}
