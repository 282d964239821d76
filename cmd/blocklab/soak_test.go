package main

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"runtime"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/blocklab-sbm/blocklab/cmd/internal/clitest"
)

// The soak tests run in CI with these small counts; docs/project-file.md has
// the command for the long form.
var (
	soakKills   = flag.Int("kills", 20, "how many processes TestSoakKills kills")
	soakDamaged = flag.Int("damaged", 40, "how many files TestSoakDamage damages")
	soakSeed    = flag.Uint64("soak-seed", 1, "the seed of the soak tests")
)

func oneOf[T any](rng *rand.Rand, choices ...T) T { return choices[rng.IntN(len(choices))] }

// soakNetwork has three clusters, loose enough for the chains to keep moving.
func soakNetwork(rng *rand.Rand) string {
	var b strings.Builder
	b.WriteString("source target kind minutes\n")
	for i := range 45 {
		for j := range i {
			if rng.IntN(100) < 12 || i%3 == j%3 && rng.IntN(100) < 35 {
				fmt.Fprintf(&b, "n%d n%d %s %d\n", i, j, oneOf(rng, "work", "lunch", "sport"), 1+rng.IntN(90))
			}
		}
	}
	return b.String()
}

// soakProject returns a project with the datasets net, weighted, and layers, which keeps the kinds of tie apart.
func soakProject(t *testing.T, network string) *clitest.Project {
	p := clitest.New(t)
	p.OK("import", p.Write("net.txt", network), "--weight", "none")
	p.OK("import", p.Path("net.txt"), "--name", "layers", "--layer", "kind", "--weight", "none")
	p.OK("import", p.Path("net.txt"), "--name", "weighted", "--weight", "minutes", "--directed")
	return p
}

// killer kills commands at random moments, and counts the kills by command.
type killer struct {
	rng    *rand.Rand
	counts map[string]int
	total  int
}

// attempt reports whether the command ended before the kill, within span.
func (k *killer) attempt(p *clitest.Project, span time.Duration, args ...string) bool {
	process := p.Start(args...)
	time.Sleep(time.Duration(k.rng.Int64N(int64(span))))
	process.Signal(os.Kill)
	result := process.Wait()
	if killed := result.Code == -1 || runtime.GOOS == "windows" && result.Code == 1; !killed {
		result.Exits(0)
		return true
	}
	k.counts[args[0]]++
	k.total++
	return false
}

// A run with random settings is killed at random moments and resumed, with other
// threads and checkpoints, until it is finished. In between, compact, import and a
// merge into a backup are killed too. The run and its backup must then export the
// bytes of an unbroken run.
func TestSoakKills(t *testing.T) {
	k := &killer{rng: rand.New(rand.NewPCG(*soakSeed, 1)), counts: map[string]int{}}
	runs := 0
	for ; k.total < *soakKills && !t.Failed(); runs++ {
		t.Run(strconv.Itoa(runs), k.round)
	}
	t.Logf("%d kills in %d runs: %v", k.total, runs, k.counts)
}

// soakKinds are the datasets and flags of the runs that are killed. ANY is net or layers.
var soakKinds = []string{
	"ANY --sweeps 3000", "ANY --sweeps 400 --sampler classic", "ANY --sweeps 400 --model nested", "ANY --sweeps 2000 --model communities",
	"layers --sweeps 600 --model communities --dynamic", "weighted --sweeps 2000 --model communities", "weighted --sweeps 1000 --model bernoulli --values ranks",
}

// round kills one run until it is finished, and compares it with an unbroken one.
func (k *killer) round(t *testing.T) {
	network := soakNetwork(k.rng)
	p, unbroken, backup := soakProject(t, network), soakProject(t, network), clitest.New(t)
	kind := strings.Fields(strings.Replace(oneOf(k.rng, soakKinds...), "ANY", oneOf(k.rng, "net", "layers"), 1))
	run := append([]string{
		"run", "--name", "run", "--seed", fmt.Sprint(k.rng.Uint32()), "--chains", "2",
		"--thin", oneOf(k.rng, "1", "1", "7"), "--warmup", oneOf(k.rng, "auto", "200"),
	}, kind...)
	start := time.Now()
	unbroken.Start("list").Wait().Exits(0)
	brief := 3 * time.Since(start) // about what the other commands take
	unbroken.Start(run...).Wait().Exits(0)
	span := max(time.Since(start)/3, brief)

	stored := 0
	for finished := false; !finished; span += span / 16 { // so that a slow disk cannot stall the run for ever
		command := run
		if p.Run("show", "run").Code == 0 {
			command = []string{"resume", "run"}
		}
		finished = k.attempt(p, span, append(command, "--checkpoint", oneOf(k.rng, "1ms", "10ms"), "--threads", oneOf(k.rng, "1", "2"))...)
		switch k.rng.IntN(6) {
		case 0:
			k.attempt(p, brief, "compact")
		case 1:
			k.attempt(p, brief, "import", p.Path("net.txt"), "--name", fmt.Sprint("copy-", k.total))
		case 2:
			k.attempt(backup, brief, "merge", p.File)
		}
		stored = expectIntact(t, p, stored)
	}
	backup.OK("merge", p.File)
	want := unbroken.OK("export", "samples", "run").Stdout
	for name, project := range map[string]*clitest.Project{"resumed": p, "merged": backup} {
		project.OK("check")
		if project.OK("export", "samples", "run").Stdout != want {
			t.Errorf("the %s run differs from an unbroken one: %v", name, run)
		}
	}
}

// expectIntact checks a project after a kill, and returns how many states it has.
func expectIntact(t *testing.T, p *clitest.Project, before int) int {
	t.Helper()
	var report struct{ States int }
	p.JSON(&report, "check")
	if report.States < before {
		t.Fatalf("%d of %d states are left", report.States, before)
	}
	if strings.Contains(p.OK("list").Stdout, "running") {
		t.Fatal("a killed run is listed as running")
	}
	return report.States
}

// Each damaged file meets one of the readers, then one of the writers.
var (
	soakReaders = [][]string{
		{"list", "--format", "json"}, {"show", "net"}, {"show", "fast", "--format", "json"}, {"query", "k", "classic", "--format", "json"},
		{"export", "samples", "fast"}, {"export", "trace", "classic"}, {"query", "partition", "fast", "--loss", "map", "--format", "json"},
		{"query", "hierarchy", "nested", "--loss", "map", "--format", "json"}, {"export", "samples", "nested"}, {"query", "blocks", "layered"},
		{"query", "membership", "communities"}, {"query", "changes", "dynamic"}, {"export", "samples", "dynamic"}, {"query", "blocks", "ranks"},
	}
	soakWriters = [][]string{
		{"extend", "fast", "--sweeps", "20"}, {"extend", "classic", "--sweeps", "20"}, {"compact"},
		{"extend", "nested", "--sweeps", "20"}, {"extend", "layered", "--sweeps", "20"},
		{"extend", "communities", "--sweeps", "20"}, {"extend", "dynamic", "--sweeps", "20"}, {"extend", "ranks", "--sweeps", "20"},
		{"import", "net.txt", "--name", "copy"}, {"remove", "classic", "--yes"}, {"rename", "net", "other"},
	}
)

// mangler damages copies of one project, and judges what commands make of them.
type mangler struct {
	t     *testing.T
	p     *clitest.Project
	rng   *rand.Rand
	sound string
	// answers has each reader's output, and the samples after each writer.
	answers map[string]string
	counts  map[string]int
}

// On each damaged copy, a command must give the sound file's answer, or exit 4 with
// the file unchanged and check agreeing.
func TestSoakDamage(t *testing.T) {
	rng := rand.New(rand.NewPCG(*soakSeed, 2))
	p := soakProject(t, soakNetwork(rng))
	for _, run := range [][]string{
		{"removed", "net"}, {"fast", "net"}, {"classic", "net", "--sampler", "classic"}, {"nested", "net", "--model", "nested"}, {"layered", "layers"},
		{"communities", "weighted", "--model", "communities"}, {"dynamic", "layers", "--model", "communities", "--dynamic"},
		{"ranks", "weighted", "--model", "bernoulli", "--values", "ranks"},
	} {
		p.OK(append([]string{"run", "--seed", "1", "--chains", "2", "--warmup", "20", "--sweeps", "150", "--name"}, run...)...)
		p.OK("extend", run[0], "--sweeps", "100")
	}
	p.OK("remove", "removed", "--yes")
	m := &mangler{t: t, p: p, rng: rng, sound: p.Read("project.blocklab"), answers: map[string]string{}, counts: map[string]int{}}
	for _, args := range soakReaders {
		m.answers[fmt.Sprint(args)] = m.run(args...).Exits(0).Stdout
	}
	for _, args := range soakWriters {
		p.Write("project.blocklab", m.sound)
		m.run(args...).Exits(0)
		m.answers[fmt.Sprint(args)] = p.OK("export", "samples", "fast").Stdout
	}
	for done := 1; done <= *soakDamaged; done++ {
		m.judge(m.damage())
		if done%500 == 0 || done == *soakDamaged {
			t.Logf("%d damaged copies of a file of %d bytes: %v", done, len(m.sound), m.counts)
		}
	}
}

// run runs the real program, which must end, and with 0 or 4.
func (m *mangler) run(args ...string) clitest.Result {
	process := m.p.Start(args...)
	hang := time.AfterFunc(time.Minute, func() { process.Signal(os.Kill) })
	defer hang.Stop()
	result := process.Wait()
	if result.Code != 4 {
		result.Exits(0)
	}
	return result
}

// damage cuts the file short, or flips a bit: anywhere, or among the headers,
// pointers and keys at the start of a page.
func (m *mangler) damage() (what, content string) {
	const page = 4096
	at := m.rng.IntN(len(m.sound))
	switch m.rng.IntN(10) {
	case 0:
		at = oneOf(m.rng, at, at, at/page*page)
		m.counts["cut short"]++
		return fmt.Sprint("cut to ", at), m.sound[:at]
	case 1, 2, 3, 4:
		at = at/page*page + m.rng.IntN(oneOf(m.rng, 32, 128, 1024))
	}
	b, bit := []byte(m.sound), m.rng.IntN(8)
	b[at] ^= 1 << bit
	m.counts["flipped"]++
	return fmt.Sprintf("bit %d of byte %d", bit, at), string(b)
}

func (m *mangler) judge(what, content string) {
	p := m.p
	p.Write("project.blocklab", content)
	noticed := m.run("check").Code == 4
	verdict := func(args []string, result clitest.Result, answer string) {
		switch {
		case result.Code == 4 && !noticed:
			m.t.Fatalf("%s: check finds nothing, but %v exits 4", what, args)
		case result.Code != 4 && result.Exits(0).Stdout != answer:
			m.t.Fatalf("%s: a wrong answer with %v", what, args)
		}
	}
	reader, writer := oneOf(m.rng, soakReaders...), oneOf(m.rng, soakWriters...)
	verdict(reader, m.run(reader...), m.answers[fmt.Sprint(reader)])
	if noticed {
		m.counts["noticed by check"]++
		m.salvage(what)
	}
	switch result := m.run(writer...); {
	case result.Code == 0:
		verdict(writer, p.Run("export", "samples", "fast"), m.answers[fmt.Sprint(writer)])
	case !noticed || p.Read("project.blocklab") != content:
		m.t.Fatalf("%s: %v exits 4 on a file that check passes, or changes it", what, writer)
	}
}

// salvage demands a sound copy whose run, once resumed, has no wrong state.
func (m *mangler) salvage(what string) {
	rescued := *m.p
	rescued.File = m.p.Path("rescued.blocklab")
	m.p.Run("check", "--salvage", rescued.File).Exits(4)
	defer os.Remove(rescued.File)
	if _, err := os.Stat(rescued.File); err != nil || rescued.Run("show", "fast").Code != 0 {
		m.counts["run not salvaged"]++
		return
	}
	rescued.OK("check")
	rescued.OK("resume", "--all")
	args := []string{"export", "samples", "fast"}
	if rescued.OK(args...).Stdout == m.answers[fmt.Sprint(args)] {
		m.counts["run salvaged whole"]++
		return
	}
	// An earlier record of the run knows nothing of its extension.
	rescued.OK("extend", "fast", "--sweeps", "100")
	if rescued.OK(args...).Stdout != m.answers[fmt.Sprint(args)] {
		m.t.Fatalf("%s: the salvaged run has other states", what)
	}
	m.counts["run salvaged as before its extension"]++
}

func TestReadOnlyProjectInReadOnlyFolder(t *testing.T) {
	p := soakProject(t, soakNetwork(rand.New(rand.NewPCG(1, 1))))
	p.OK("run", "net", "--sweeps", "20")
	program := "blocklab"
	if os.Geteuid() == 0 { // root may write anywhere, unless it gives that up
		const drop = "setpriv --bounding-set=-dac_override,-dac_read_search --inh-caps=-all "
		if exec.Command("sh", "-c", drop+"true").Run() != nil {
			t.Skip("needs setpriv, or a user other than root")
		}
		program = drop + program
	}
	p.Shell("chmod a-w . project.blocklab").Exits(0)
	defer p.Shell("chmod u+w .")
	for _, reader := range []string{"list", "show net-1", "query k net", "export trace net", "check", "resume net"} {
		p.Shell(program + " " + reader).Exits(0)
	}
	for _, writer := range []string{"extend net --sweeps 5", "run net --sweeps 5", "import net.txt --name b", "rename net b", "compact"} {
		p.Shell(program + " " + writer).Exits(1).Says("read-only")
	}
}
