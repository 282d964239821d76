// Bench measures Blocklab beside graph-tool, and repeats the experiments of
// McDaid, Murphy, Friel and Hurley (2012). It prints Markdown. From a clone:
//
//	go run ./cmd/bench help
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"

	"github.com/urfave/cli/v2"

	"github.com/blocklab-sbm/blocklab/cmd/bench/internal/lab"
	"github.com/blocklab-sbm/blocklab/cmd/bench/internal/markdown"
	"github.com/blocklab-sbm/blocklab/cmd/internal/render"
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	err := run(ctx, os.Args, os.Stdout)
	stop()
	if errors.Is(err, context.Canceled) {
		os.Exit(130)
	} else if err != nil {
		fmt.Fprintln(os.Stderr, "bench:", render.Escape(err.Error()))
		os.Exit(1)
	}
}

func run(ctx context.Context, args []string, stdout io.Writer) error {
	app := &cli.App{
		Name:           "bench",
		Usage:          "measure Blocklab beside graph-tool, and repeat the paper's experiments",
		UsageText:      "bench COMMAND [flags] [NETWORK...]",
		Description:    "A NETWORK is a file that blocklab can import, or the name of a planted case. Results are Markdown tables.",
		Commands:       append(versusCommands(), calibrationCommand(), communitiesCommand(), dynamicCommand(), degreesCommand(), knownCommand(), layersCommand(), paperCommand(), unseenCommand()),
		Writer:         stdout,
		ExitErrHandler: func(*cli.Context, error) {},
	}
	return app.RunContext(ctx, args)
}

// labFlags are those of every command.
func labFlags() []cli.Flag {
	return []cli.Flag{
		&cli.Uint64Flag{Name: "seed", Usage: "start from the seed `N`", Value: 1},
		&cli.StringFlag{Name: "blocklab", Usage: "measure this `PROGRAM`", DefaultText: "build the clone's"},
		&cli.StringFlag{Name: "keep", Usage: "leave the networks and projects in `FOLDER`"},
	}
}

// inLab gives a command a lab to work in and a page to print on.
func inLab(c *cli.Context, work func(*lab.Lab, *markdown.Page) error) error {
	l, err := lab.New(c.String("blocklab"), c.String("keep"))
	if err != nil {
		return err
	}
	defer l.Close()
	page := markdown.NewPage(c.App.Writer)
	return errors.Join(work(l, page), page.Err())
}

func countFlag(name, usage string, value int) cli.Flag {
	return &cli.IntFlag{Name: name, Usage: usage, Value: value, Action: func(_ *cli.Context, n int) error {
		if n < 1 {
			return fmt.Errorf("--%s must be at least 1, not %d", name, n)
		}
		return nil
	}}
}
