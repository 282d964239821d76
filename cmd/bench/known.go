package main

import (
	"errors"

	"github.com/urfave/cli/v2"

	"github.com/blocklab-sbm/blocklab/cmd/bench/internal/known"
	"github.com/blocklab-sbm/blocklab/cmd/bench/internal/lab"
	"github.com/blocklab-sbm/blocklab/cmd/bench/internal/markdown"
)

func knownCommand() *cli.Command {
	return &cli.Command{
		Name: "known", Usage: "How well plain fit finds known groups, how soon and how repeatably, beside Leiden", ArgsUsage: "FILE...",
		Description: "Each file is fitted twice. Its known groups lie beside it, in a file whose extension is .truth.",
		Flags: append([]cli.Flag{
			&cli.StringFlag{Name: "model", Usage: "fit the model `NAME`", DefaultText: "fit's own choice"},
			igraphFlag(),
		}, labFlags()...),
		HideHelpCommand: true,
		Action: func(c *cli.Context) error {
			if c.NArg() == 0 {
				return errors.New("known needs at least one FILE")
			}
			return inLab(c, func(l *lab.Lab, page *markdown.Page) error {
				b := known.Bench{Lab: l, Leiden: findLeiden(c, page), Page: page, Seed: c.Uint64("seed")}
				if c.IsSet("model") {
					b.Flags = []string{"--model", c.String("model")}
				}
				return b.Run(c.Context, c.Args().Slice())
			})
		},
	}
}

func communitiesCommand() *cli.Command {
	return &cli.Command{
		Name: "communities", Usage: "How many communities the communities model finds where that is known, and how soon, beside Leiden", ArgsUsage: "[FILE...]",
		Description: "Without a FILE or --nodes, it counts the communities of random and planted networks. Otherwise it times a first answer " +
			"and a plain fit of each network. For known groups, use: known --model communities.",
		Flags: append([]cli.Flag{
			&cli.IntFlag{Name: "nodes", Usage: "also time a planted network of `N` nodes and ten times as many edges, without Leiden"},
			igraphFlag(),
		}, labFlags()...),
		HideHelpCommand: true,
		Action: func(c *cli.Context) error {
			return inLab(c, func(l *lab.Lab, page *markdown.Page) error {
				b := known.Bench{Lab: l, Leiden: findLeiden(c, page), Page: page, Seed: c.Uint64("seed")}
				if c.NArg() == 0 && c.Int("nodes") <= 0 {
					return b.Counts(c.Context)
				}
				return b.Speed(c.Context, c.Args().Slice(), c.Int("nodes"))
			})
		},
	}
}

func igraphFlag() cli.Flag {
	return &cli.StringFlag{Name: "python", Usage: "the `PROGRAM` that has igraph", Value: "/usr/bin/python3"}
}

// findLeiden says which igraph there is, or why there is none.
func findLeiden(c *cli.Context, page *markdown.Page) *lab.Leiden {
	leiden, err := lab.FindLeiden(c.Context, c.String("python"))
	if err != nil {
		page.Say("igraph was not found (%v), so Blocklab runs alone. Install it for Python, or give --python.", err)
		return nil
	}
	page.Say("Leiden is that of igraph %s.", leiden.Version)
	return leiden
}
