package cli_test

import (
	"flag"
	"path/filepath"
	"testing"

	"github.com/blocklab-sbm/blocklab/cmd/internal/clitest"
)

var rewriteFixture = flag.Bool("rewrite-fixture", false, "write the fixture of the latest file format anew")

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

func TestFormat3(t *testing.T) {
	fixture := clitest.New(t)
	fixture.Dir = filepath.Join(clitest.Root(), "store", "testdata")
	if *rewriteFixture {
		p := communitiesProject(t, "--name", "learnt", "--chains", "2", "--sweeps", "8")
		importOffice(p)
		p.OK("run", "office", "--name", "fixed", "--model", "communities", "--mixing", "0.4", "--max-k", "5", "--attribute", "team",
			"--seed", "1", "--chains", "1", "--sweeps", "4")
		p.OK("compact")
		fixture.Write("format3.blocklab", p.Read("project.blocklab"))
		fixture.Write("format3.txt", hierarchies(t, p, "learnt")+hierarchies(t, p, "fixed"))
	}
	p := clitest.New(t)
	p.Write("project.blocklab", fixture.Read("format3.blocklab"))
	if got := hierarchies(t, p, "learnt") + hierarchies(t, p, "fixed"); got != fixture.Read("format3.txt") {
		t.Errorf("the fixture's states are read as\n%s", got)
	}
	p.OK("show", "fixed").Prints("--model communities --max-k 5 --mixing 0.4")
	for _, run := range []string{"learnt", "fixed"} {
		p.OK("query", "summary", run)
		p.OK("extend", run, "--sweeps", "2")
	}
	p.OK("check").Prints("2 runs", "26 states")
}
