package main

import (
	"fmt"

	"github.com/urfave/cli/v2"

	"github.com/blocklab-sbm/blocklab/cmd/bench/internal/lab"
	"github.com/blocklab-sbm/blocklab/cmd/bench/internal/markdown"
	"github.com/blocklab-sbm/blocklab/cmd/bench/internal/unseen"
	"github.com/blocklab-sbm/blocklab/engine/model"
)

func unseenCommand() *cli.Command {
	return &cli.Command{
		Name: "unseen", Usage: "How well a run places new nodes, and a refit keeps its numbers",
		Description:     "A FILE has its known groups beside it, in a file whose extension is .truth.",
		HideHelpCommand: true,
		Subcommands: []*cli.Command{
			unseenKind("planted", "The calibration and the speed of query assign", "", 0.2, func(c *cli.Context, b *unseen.Bench) error {
				return b.Calibration(c.Context, c.Int("nodes"), c.Float64("share"))
			}, countFlag("nodes", "plant `N` nodes", 5000)),
			unseenKind("assign", "The accuracy of query assign, beside a vote of the neighbours", "FILE...", 0.2, func(c *cli.Context, b *unseen.Bench) error {
				return b.Accuracy(c.Context, c.Args().Slice(), c.Float64("share"))
			}),
			unseenKind("refit", "How many nodes keep their number with --match and --init", "FILE...", 1.0/7, func(c *cli.Context, b *unseen.Bench) error {
				return b.Refit(c.Context, c.Args().Slice(), c.Float64("share"))
			}),
		},
	}
}

func unseenKind(name, usage, args string, share float64, run func(*cli.Context, *unseen.Bench) error, own ...cli.Flag) *cli.Command {
	own = append(own,
		&cli.Float64Flag{Name: "share", Usage: "hide a `SHARE` of the nodes", Value: share},
		&cli.StringFlag{Name: "model", Usage: "fit the model `NAME`", Value: "auto"},
		&cli.StringFlag{Name: "sweeps", Usage: "give each chain `N` sweeps", DefaultText: "until fit stops"},
	)
	return &cli.Command{
		Name: name, Usage: usage, ArgsUsage: args, Flags: append(own, labFlags()...), HideHelpCommand: true,
		Action: func(c *cli.Context) error {
			if hidden := c.Float64("share"); !(hidden > 0 && hidden < 1) {
				return fmt.Errorf("--share must lie between 0 and 1, not %v", hidden)
			}
			if args != "" && c.NArg() == 0 {
				return fmt.Errorf("%s needs at least one FILE", name)
			}
			return inLab(c, func(l *lab.Lab, page *markdown.Page) error {
				b := &unseen.Bench{Lab: l, Page: page, Seed: c.Uint64("seed"), Model: model.Family(c.String("model"))}
				if c.IsSet("sweeps") {
					b.Flags = []string{"--sweeps", c.String("sweeps")}
				}
				return run(c, b)
			})
		},
	}
}
