//go:build unix

package main

import (
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"os/signal"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/blocklab-sbm/blocklab/cmd/internal/clitest"
	"github.com/blocklab-sbm/blocklab/store"
)

// forever is a number of sweeps that no test waits for.
const forever = "1000000000"

// weakGroups is an edge list on which a chain never stands still.
func weakGroups() string {
	rng := rand.New(rand.NewPCG(1, 2))
	var edges strings.Builder
	for i := range 30 {
		for j := range i {
			if rng.Float64() < [2]float64{0.5, 0.15}[min((i-j)%3, 1)] {
				fmt.Fprintln(&edges, j, i)
			}
		}
	}
	return edges.String()
}

// lab is a project with the dataset "net".
type lab struct {
	*clitest.Project
	t *testing.T
}

func newLab(t *testing.T) lab {
	l := lab{clitest.New(t), t}
	l.OK("import", l.Write("net.txt", weakGroups()))
	return l
}

// await waits until a run is as wanted.
func (l lab) await(name string, wanted func(store.Run) bool) store.Run {
	l.t.Helper()
	var run store.Run
	for deadline := time.Now().Add(time.Minute); time.Now().Before(deadline); time.Sleep(2 * time.Millisecond) {
		project, err := store.Open(l.File)
		if err == nil {
			run, err = project.Run(name)
		}
		if err == nil && wanted(run) {
			return run
		}
	}
	l.t.Fatalf("run %s never got there: %+v", name, run)
	return run
}

func (l lab) stored(name string) store.Run {
	l.t.Helper()
	return l.await(name, func(store.Run) bool { return true })
}

func isRunning(run store.Run) bool { return run.Status == store.Running }
func hasStates(run store.Run) bool { return run.Chains[len(run.Chains)-1].States > 0 }

// sameAsUnbroken compares a run with one made from the flags in one go.
func (l lab) sameAsUnbroken(name, flags string) {
	l.t.Helper()
	whole := newLab(l.t)
	whole.OK(strings.Fields("run net " + flags)...)
	got, want := l.OK("export", "samples", name).Stdout, whole.OK("export", "samples", "net").Stdout
	if got != want || strings.Count(want, "\n") < 2 {
		l.t.Errorf("the export has %d bytes, and differs from the %d of an unbroken run", len(got), len(want))
	}
}

// killRepeatedly kills and resumes the run net-1, until it has finished or has been
// killed several times with states. Timing decides only where the kills fall.
func (l lab) killRepeatedly(flags string) {
	const killsWithStates = 6
	rng := rand.New(rand.NewPCG(3, 4))
	process := l.Start(strings.Fields("run net --checkpoint 2ms " + flags)...)
	for run, kills := l.stored("net-1"), 0; ; {
		l.await("net-1", func(r store.Run) bool { return r.Elapsed > run.Elapsed || r.Stop != "" })
		time.Sleep(time.Duration(rng.Int64N(int64(10 * time.Millisecond))))
		process.Signal(os.Kill)
		process.Wait()
		run = l.stored("net-1")
		if hasStates(run) {
			kills++
		}
		if run.Status != store.Finished && run.Status != store.Interrupted {
			l.t.Fatalf("a killed run is %s", run.Status)
		}
		if run.Status == store.Finished || kills == killsWithStates {
			return
		}
		process = l.Start("resume", "net-1", "--threads", strconv.Itoa(1+rng.IntN(4)))
	}
}

func TestKillsAtRandomMomentsLoseNothing(t *testing.T) {
	for _, flags := range []string{"--seed 1 --chains 3 --warmup 1000 --thin 3", "--seed 2 --chains 2 --warmup 1000 --sampler classic"} {
		t.Run(flags, func(t *testing.T) {
			l := newLab(t)
			l.killRepeatedly(flags + " --sweeps " + forever) // so that no machine finishes before a kill
			l.OK("extend", "net-1", "--time", "1ms")
			l.sameAsUnbroken("net-1", fmt.Sprint(flags, " --sweeps ", l.stored("net-1").Chains[0].Sweeps))
			l.OK("check")
		})
	}
	t.Run("until converged", func(t *testing.T) {
		const flags = "--seed 3 --chains 2 --max-time 1h --k 3 --thin 5"
		l := newLab(t)
		l.killRepeatedly(flags)
		l.OK("resume", "--all")
		l.sameAsUnbroken("net-1", flags)
	})
}

func TestSignalsSaveAndSayHowToResume(t *testing.T) {
	// Under nohup the program would inherit an ignored SIGHUP; a caught one is not inherited.
	caught := make(chan os.Signal, 1)
	signal.Notify(caught, syscall.SIGHUP)
	defer signal.Stop(caught)

	l := newLab(t)
	l.OK("run", "net", "--seed", "1", "--chains", "1", "--sweeps", "1", "--checkpoint", "1h")
	command := []string{"extend", "net", "--sweeps", forever}
	sweeps := int64(1)
	for _, sig := range []os.Signal{os.Interrupt, syscall.SIGTERM, syscall.SIGHUP} {
		// No checkpoint is due, so only a signal can save a sweep. Nothing outside the process shows
		// when the first is done, so each try gives it a little longer.
		for before, tries := sweeps, 0; sweeps == before; tries++ {
			process := l.Start(command...)
			l.await("net", func(r store.Run) bool { return isRunning(r) && r.Stop == "" })
			time.Sleep(time.Duration(tries) * time.Millisecond)
			process.Signal(sig)
			process.Wait().Exits(130).Says("blocklab resume net-1")
			after := l.stored("net")
			if after.Status != store.Interrupted || tries == 200 {
				t.Fatalf("after %d of %v the run is %s at sweep %d", tries+1, sig, after.Status, sweeps)
			}
			sweeps, command = after.Chains[0].Sweeps, []string{"resume", "--all"}
		}
	}
	l.sameAsUnbroken("net", fmt.Sprint("--seed 1 --chains 1 --sweeps ", sweeps))
}

// hold locks the project file, as a long command of another process does.
func (l lab) hold() io.Closer {
	file, err := os.Open(l.File)
	if err == nil {
		err = syscall.Flock(int(file.Fd()), syscall.LOCK_EX)
	}
	if err != nil {
		l.t.Fatal(err)
	}
	return file
}

func TestASecondSignalDoesNotWaitForTheSave(t *testing.T) {
	l := newLab(t)
	process := l.Start("run", "net", "--sweeps", forever, "--checkpoint", "5ms", "--threads", "1")
	l.await("net", hasStates)
	held := l.hold()
	process.Signal(os.Interrupt)
	process.Signal(syscall.SIGTERM)
	process.Wait().Exits(130)
	held.Close()
	l.OK("list").Prints("interrupted")
	l.OK("check")
}

func TestTheEndOfInputStopsARunIfAsked(t *testing.T) {
	l := newLab(t)
	command := l.Command(clitest.Binary(t), "run", "net", "--sweeps", forever, "--checkpoint", "5ms", "--threads", "1")
	command.Env = append(command.Env, "BLOCKLAB_STOP_AT_EOF=1")
	var said strings.Builder
	command.Stderr = &said
	input, err := command.StdinPipe()
	if err != nil {
		t.Fatal(err)
	}
	if err := command.Start(); err != nil {
		t.Fatal(err)
	}
	l.await("net", hasStates)

	input.Close()
	if err := command.Wait(); command.ProcessState.ExitCode() != 130 || !strings.Contains(said.String(), "blocklab resume net-1") {
		t.Errorf("the program ended with %v, and said %q", err, &said)
	}
}

func TestOtherProcessesShareTheFileWithARun(t *testing.T) {
	l := newLab(t)
	process := l.Start("run", "net", "--name", "live", "--chains", "1", "--sweeps", forever, "--checkpoint", "5ms", "--threads", "1")
	l.await("live", func(r store.Run) bool { return r.States() > 2000 })

	l.OK("list").Prints("running")
	l.OK("query", "k", "live").Says("still running")
	l.Start("fit", l.Write("cliques.txt", clitest.TwoCliques), "--sweeps", "10").Wait().Exits(0)
	l.Start("resume", "live").Wait().Exits(3).Says(strconv.Itoa(process.Pid()))
	l.Run("extend", "live", "--sweeps", "1").Exits(3)
	l.OK("resume", "--all").Says("at work on it")

	// A reader that fills its pipe and stops, as one piped into a pager does.
	reader := l.Command(clitest.Binary(t), "export", "samples", "live")
	pipe, err := reader.StdoutPipe()
	if err != nil || reader.Start() != nil {
		t.Fatal("cannot start the reader")
	}
	prefix := make([]byte, 1)
	if _, err := pipe.Read(prefix); err != nil {
		t.Fatal(err)
	}
	before := l.stored("live")
	l.await("live", func(r store.Run) bool { return r.States() > before.States()+1000 })

	process.Signal(os.Interrupt)
	process.Wait().Exits(130)
	rest, _ := io.ReadAll(pipe)
	if err := reader.Wait(); err != nil || !strings.HasPrefix(l.OK("export", "samples", "live").Stdout, string(prefix)+string(rest)) {
		t.Errorf("the reader did not see a prefix of the run: %v", err)
	}
	l.Shell("blocklab export samples live | head -n 1").Exits(0).Prints("lp__")
}

func TestARunResumesOnceThereIsRoom(t *testing.T) {
	l := newLab(t)
	const flags = "--seed 1 --chains 2 --sweeps 10000"
	// A bound on the size of files makes writes fail, as a full disk does.
	l.Shell("ulimit -f 96; blocklab run net --checkpoint 2ms "+flags).Exits(1).Says("cannot write", "blocklab resume net-1")
	l.OK("check")
	l.OK("resume", "net-1", "--checkpoint", "1s")
	l.sameAsUnbroken("net-1", flags)
}

// TestJobArrayScript stands in for Slurm, which .ci/slurm really runs.
func TestJobArrayScript(t *testing.T) {
	l, first := lab{clitest.New(t), t}, lab{clitest.New(t), t}
	first.File = l.Path("chain-1.blocklab")
	l.Write("net.txt", weakGroups())
	task := func(id int, sweeps string) *clitest.Process {
		return l.StartShell(fmt.Sprintf(`scontrol() { echo "scontrol $*"; cat job 2>/dev/null || true; }; export -f scontrol
			SLURM_ARRAY_JOB_ID=7 SLURM_ARRAY_TASK_ID=%d exec bash %q net.txt --seed 1 --checkpoint 5ms --sweeps %s`,
			id, filepath.Join(clitest.Root(), "docs", "job-array.sh"), sweeps))
	}
	var reached int64
	stop := func(signal syscall.Signal, job string) clitest.Result {
		l.Write("job", job)
		process := task(1, forever)
		first.await("chains", func(r store.Run) bool { return r.States() > reached })
		process.Signal(signal)
		result := process.Wait()
		reached = first.stored("chains").Chains[0].Sweeps
		return result
	}
	stop(syscall.SIGUSR1, "JobState=RUNNING").Exits(0).Prints("scontrol requeue 7_1").Says("interrupted")
	stop(syscall.SIGTERM, "JobState=COMPLETING PreemptTime=2025-01-31T12:00:00").Exits(0).Prints("scontrol requeue 7_1").Says("interrupted")
	if cancelled := stop(syscall.SIGTERM, "JobState=COMPLETING PreemptTime=None").Exits(143).Says("interrupted"); strings.Contains(cancelled.Stdout, "requeue") {
		t.Error("a cancelled task requeued itself")
	}
	sweeps := strconv.FormatInt(reached, 10)
	task(2, sweeps).Wait().Exits(0).Says("finished")
	task(2, sweeps).Wait().Exits(0).Says("already finished")
	task(3, "0").Wait().Exits(2)

	task(2, sweeps+"0").Wait().Exits(2).Says("other flags")
	l.Shell("blocklab merge chain-[12].blocklab").Exits(0)
	l.sameAsUnbroken("chains", "--seed 1 --chains 2 --sweeps "+sweeps)

	// As if the task had been stopped between its two models.
	const twoModels = "50 --model bernoulli,poisson"
	task(4, twoModels).Wait().Exits(0)
	l.Shell("blocklab remove chains-poisson --yes -p chain-4.blocklab").Exits(0)
	task(4, twoModels).Wait().Exits(0).Says(`"chains-bernoulli" is already finished`).Prints("chains-poisson")

	for id := 5; id <= 6; id++ {
		task(id, "20 --model auto,nested").Wait().Exits(0)
	}
	l.Shell("export BLOCKLAB_PROJECT=two.blocklab; blocklab merge chain-[56].blocklab; blocklab query k chains-auto --chain 6; blocklab query hierarchy chains-nested --chain 6").Exits(0)

	l.Write("net.txt", clitest.TwoCliques)
	task(2, sweeps).Wait().Exits(2).Says("different network", "new folder")
}
