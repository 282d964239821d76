package main

import (
	"github.com/urfave/cli/v2"

	"github.com/blocklab-sbm/blocklab/cmd/bench/internal/dynamic"
	"github.com/blocklab-sbm/blocklab/cmd/bench/internal/lab"
	"github.com/blocklab-sbm/blocklab/cmd/bench/internal/markdown"
)

func dynamicCommand() *cli.Command {
	return &cli.Command{
		Name: "dynamic", Usage: "How well --dynamic follows planted communities that change, beside multislice Leiden",
		Flags: append([]cli.Flag{
			countFlag("nodes", "plant `N` nodes", 500),
			&cli.StringFlag{Name: "sweeps", Usage: "fit two chains of `N` sweeps", DefaultText: "fit's own choice"},
			&cli.StringFlag{Name: "python", Usage: "the `PROGRAM` that has leidenalg", Value: "/usr/bin/python3"},
		}, labFlags()...),
		HideHelpCommand: true,
		Action: func(c *cli.Context) error {
			return inLab(c, func(l *lab.Lab, page *markdown.Page) error {
				b := dynamic.Bench{Lab: l, Python: c.String("python"), Page: page, Seed: c.Uint64("seed"), Nodes: c.Int("nodes")}
				if c.IsSet("sweeps") {
					b.Flags = []string{"--chains", "2", "--sweeps", c.String("sweeps")}
				}
				if err := lab.FindMultislice(c.Context, b.Python); err != nil {
					page.Say("leidenalg was not found (%v), so Blocklab runs alone. Install it for Python, or give --python.", err)
					b.Python = ""
				}
				return b.Run(c.Context)
			})
		},
	}
}
