package main

import (
	"errors"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/blocklab-sbm/blocklab/cmd/bench/internal/lab"
	"github.com/blocklab-sbm/blocklab/cmd/bench/internal/markdown"
	"github.com/blocklab-sbm/blocklab/cmd/bench/internal/shuffled"
	"github.com/blocklab-sbm/blocklab/engine/model"
)

func degreesCommand() *cli.Command {
	return &cli.Command{
		Name: "degrees", Usage: "Whether real networks are told from their degree-preserving shuffles, and at what cost", ArgsUsage: "FILE...",
		Flags: append([]cli.Flag{
			countFlag("shuffles", "shuffle each network `N` times", 2),
			&cli.StringFlag{Name: "model", Usage: "fit the model `NAME`", DefaultText: "fit's own choice"},
			&cli.Int64Flag{Name: "sweeps", Usage: "make `N` sweeps a chain", DefaultText: "until converged"},
			&cli.DurationFlag{Name: "max-time", Usage: "stop a fit after `D`", Value: time.Minute},
			countFlag("chains", "run `N` chains", 4),
		}, labFlags()...),
		HideHelpCommand: true,
		Action: func(c *cli.Context) error {
			if c.NArg() == 0 {
				return errors.New("degrees needs at least one FILE")
			}
			return inLab(c, func(_ *lab.Lab, page *markdown.Page) error {
				b := shuffled.Bench{Page: page, Shuffles: c.Int("shuffles")}
				s := &b.Settings
				s.Seed, s.Chains, s.Sweeps, s.Spec.Family = c.Uint64("seed"), c.Int("chains"), c.Int64("sweeps"), model.Family(c.String("model"))
				if s.Sweeps == 0 {
					s.MaxTime = c.Duration("max-time")
				}
				return b.Run(c.Context, c.Args().Slice())
			})
		},
	}
}
