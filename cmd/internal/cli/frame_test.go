package cli

import (
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/blocklab-sbm/blocklab/cmd/internal/render"
	"github.com/blocklab-sbm/blocklab/engine/parallel"
)

// program returns a tree whose one command is "say echo".
func program(echo *command) *command {
	echo.name, echo.examples = "echo", []string{"blocklab say echo hello"}
	return &command{name: "blocklab", subcommands: []*command{{name: "say", subcommands: []*command{echo}}}}
}

func echoCommand() *command {
	var (
		out  output
		n    int
		x    float64
		wait time.Duration
	)
	return &command{
		args: "WORD [WORD]",
		flags: append(out.flags(),
			&cli.IntFlag{Name: "count", Destination: &n, Action: atLeast("count", 1)},
			&cli.Float64Flag{Name: "mean", Destination: &x},
			&cli.DurationFlag{Name: "time", Destination: &wait},
			&cli.StringFlag{Name: "from", TakesFile: true},
		),
		run: func(e *env, args []string) error {
			line := fmt.Sprint(args, " ", n, x, wait, " ", e.project)
			return out.print(e, render.Result{JSON: args, Screen: []render.Block{render.Lines{line}}})
		},
	}
}

func runLine(root *command, signals <-chan os.Signal, line string) (code int, printed string) {
	var out strings.Builder
	code = root.main(Process{Args: strings.Fields(line), Stdout: &out, Stderr: &out, Signals: signals})
	return code, out.String()
}

func TestCommandLines(t *testing.T) {
	t.Setenv(projectVariable, "env.db")
	for _, c := range []struct {
		line string
		code int
		want string
	}{
		{"say echo a --count 2 b", 0, "[a b] 2 0 0s env.db"},
		{"-p x --count=010 say --mean -1.5 echo - --project y", 0, "[-] 10 -1.5 0s y"},
		{"say echo --count 1e3 --time 90 -- --count help", 0, "[--count help] 1000 0 1m30s"},
		{"say echo a --format JSON", 0, `["a"]`},
		{"say echo a --help", 0, "blocklab say echo hello"},
		{"help say echo", 0, "Usage: blocklab say echo WORD [WORD] [flags]"},
		{"--version", 0, "blocklab v"},
		{"sya", 2, "did you mean say?"},
		{"say", 2, "needs a command: echo"},
		{"say echo", 2, "needs WORD"},
		{"say echo a b c", 2, `unexpected argument "c"`},
		{"say echo a --cuont 2", 2, "did you mean --count?"},
		{"say echo a --count", 2, "--count needs a value"},
		{"say echo a --count 1.5", 2, `--count needs a whole number, not "1.5"`},
		{"say echo a --count 0", 2, "--count must be at least 1"},
		{"say echo a --mean NaN", 2, "--mean needs a finite number"},
		{"say echo a --time soon", 2, "--time needs a duration"},
		{"say echo a --format xml", 2, "choose table, json or csv"},
		{"say echo a -o ./env.db", 2, "names a project file"},
		{"say echo a --from in.txt -o ./in.txt", 2, "already uses"},
		{"say echo a -o no/such/folder", 2, "there is no folder"},
		{"say echo a --\x1b[2J", 2, `--\x1b[2J`},
		{"__complete s", 0, "say\n"},
		{"__complete say echo --c", 0, "--count\n"},
		{"__complete say echo --format j", 0, "json\n"},
	} {
		code, printed := runLine(program(echoCommand()), nil, c.line)
		if code != c.code || !strings.Contains(printed, c.want) {
			t.Errorf("%q: exit %d with %q, want %d with %q", c.line, code, printed, c.code, c.want)
		}
	}
}

func TestOutputFileChoosesItsFormat(t *testing.T) {
	path := filepath.Join(t.TempDir(), "out.json")
	code, printed := runLine(program(echoCommand()), nil, "say echo a -o "+path)
	if content, _ := os.ReadFile(path); code != 0 || printed != "" || string(content) != "[\"a\"]\n" {
		t.Errorf("exit %d, printed %q, wrote %q", code, printed, content)
	}
}

func breakDown(int, int) { panic("broken") }

func TestAPanicLeavesItsStackTraceInAFile(t *testing.T) {
	folder := t.TempDir()
	for name, run := range map[string]func(*env, []string) error{
		"in the command": func(*env, []string) error { breakDown(0, 0); return nil },
		"in a worker":    func(*env, []string) error { parallel.For(2, 2, breakDown); return nil },
		"in a chain": func(*env, []string) error {
			return fmt.Errorf("the run stopped: %w", parallel.Guard(func() error { parallel.For(2, 2, breakDown); return nil }))
		},
	} {
		setTempDir(t, folder)
		code, printed := runLine(program(&command{run: run}), nil, "say echo")
		message, path, _ := strings.Cut(strings.TrimSpace(printed), "; please report it with the file ")
		if code != exitFailed || strings.Count(printed, "\n") != 1 || !strings.HasSuffix(message, "internal error: broken") {
			t.Errorf("%s: exit %d with %q", name, code, printed)
		}
		report, _ := os.ReadFile(path)
		for _, want := range []string{version(), `["say" "echo"]`, "cli.breakDown"} {
			if !strings.Contains(string(report), want) {
				t.Errorf("%s: the report lacks %s:\n%s", name, want, report)
			}
		}

		setTempDir(t, filepath.Join(folder, "absent"))
		if _, printed := runLine(program(&command{run: run}), nil, "say echo"); !strings.Contains(printed, "cli.breakDown") {
			t.Errorf("%s: without a temporary folder the trace is lost: %q", name, printed)
		}
	}
}

func setTempDir(t *testing.T, folder string) {
	t.Setenv("TMPDIR", folder)
	t.Setenv("TMP", folder) // on Windows
}

// The Python and R packages close the program's input, and the terminal signals it too. That is no
// second signal, so a slow save must be allowed to end. The test's clock is simulated.
func TestASignalAfterTheEndOfInputWaitsForTheSave(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		signals, stop, saved := make(chan os.Signal), make(chan struct{}), make(chan struct{})
		root := program(&command{run: func(e *env, _ []string) error {
			return e.interruptible(func(ctx context.Context) error {
				close(stop)
				<-ctx.Done()
				signals <- os.Interrupt
				time.Sleep(time.Hour)
				close(saved)
				return ctx.Err()
			})
		}})
		code := root.main(Process{Args: []string{"say", "echo"}, Stdout: io.Discard, Stderr: io.Discard, Signals: signals, Stop: stop})
		select {
		case <-saved:
		default:
			t.Error("the command ended before its save")
			<-saved
		}
		if code != exitInterrupted {
			t.Errorf("exit %d", code)
		}
	})
}

func TestSignalsEndACommandThatIsStuck(t *testing.T) {
	for savesWork, count := range map[bool]int{false: 1, true: 2} {
		signals, stuck := make(chan os.Signal), make(chan struct{})
		code, _ := runLine(program(&command{run: func(e *env, _ []string) error {
			work := func(context.Context) error {
				for range count {
					signals <- os.Interrupt
				}
				<-stuck
				return nil
			}
			if savesWork {
				return e.interruptible(work)
			}
			return work(t.Context())
		}}), signals, "say echo")
		close(stuck)
		if code != exitInterrupted {
			t.Errorf("exit %d after %d signals", code, count)
		}
	}
}

// eachCommand calls f with every command of the program, and the words that name it.
func eachCommand(c *command, path []string, f func(*command, []string)) {
	f(c, path)
	for _, sub := range c.subcommands {
		eachCommand(sub, append(slices.Clip(path), sub.name), f)
	}
}

func TestEveryCommandHasHelpWithValidExamples(t *testing.T) {
	eachCommand(commands(), nil, func(c *command, path []string) {
		name := strings.Join(path, " ")
		code, help := runLine(commands(), nil, name+" --help")
		if code != 0 || c.summary == "" || len(c.examples) == 0 || !strings.Contains(help, c.examples[0]) {
			t.Errorf("%q lacks a summary or an example (exit %d):\n%s", name, code, help)
		}
		for _, example := range c.examples {
			line, plain := strings.CutPrefix(example, "blocklab ")
			if !plain || strings.ContainsAny(line, `|<>'"$`) {
				continue
			}
			call, err := commands().parse(strings.Fields(line))
			if err == nil && !call.help && !call.version {
				err = call.checkArgs()
			}
			if err != nil {
				t.Errorf("%s: %v", example, err)
			}
		}
	})
}

func TestSuggestedCommandsCanBePasted(t *testing.T) {
	e := &env{project: "my work.blocklab", given: map[string]bool{"project": true}}
	got := e.commandLine("run", "-net", "--mean", "-1", "-o", "a b")
	if want := "blocklab run --mean -1 -o 'a b' --project 'my work.blocklab' -- -net"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestSuggest(t *testing.T) {
	many := strings.Fields("a b c d e f g h i j k l m n o p q r s t zebra-crossing")
	for _, c := range []struct{ got, want string }{
		{suggest("Karat", []string{"dolphins", "karate", "karate-1"}), "did you mean karate or karate-1?"},
		{suggest("zebra", []string{"dolphins", "karate"}), "choose dolphins or karate"},
		{suggest("level-crossing-2", many), "the nearest is zebra-crossing, c or e"},
		{suggest("zebra", nil), "there are none"},
	} {
		if c.got != c.want {
			t.Errorf("got %q, want %q", c.got, c.want)
		}
	}
}
