package main

import (
	"fmt"
	"runtime"
	"slices"
	"strings"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/blocklab-sbm/blocklab/cmd/bench/internal/lab"
	"github.com/blocklab-sbm/blocklab/cmd/bench/internal/markdown"
	"github.com/blocklab-sbm/blocklab/cmd/bench/internal/versus"
	"github.com/blocklab-sbm/blocklab/engine/model"
)

// The defaults, which "all" uses too.
const (
	coldRepeats    = 3
	coldSweeps     = 10
	recoverySeeds  = 3
	recoverySweeps = 100
	mixingTime     = 20 * time.Second
	jointSeeds     = 1
	agreementSeeds = 2
	nestedSeeds    = 1
	nestedTime     = 10 * time.Second
)

// benchmark is a command that takes networks.
type benchmark struct {
	name, usage string
	// cases are run if no network is named.
	cases []versus.Case
	// alone means that graph-tool has no part in it.
	alone bool
	flags []cli.Flag
	run   func(c *cli.Context, b *versus.Bench, networks []string) error
}

func versusCommands() []*cli.Command {
	const sweepsUsage, seedsUsage = "make `N` sweeps after warm-up", "use `N` seeds"
	return []*cli.Command{
		benchmark{name: "all", usage: "Every benchmark below, on its planted cases and on any further networks", run: runAll}.command(),
		benchmark{
			name: "cold", usage: "Time, memory and accuracy from a text file to a partition", cases: versus.ColdCases,
			flags: []cli.Flag{countFlag("seeds", seedsUsage, coldRepeats), countFlag("sweeps", sweepsUsage, coldSweeps)},
			run: func(c *cli.Context, b *versus.Bench, networks []string) error {
				return b.Cold(c.Context, networks, c.Int("seeds"), c.Int("sweeps"))
			},
		}.command(),
		benchmark{
			name: "recovery", usage: "Accuracy near the detection limit, with unequal clusters and with heavy tails", cases: versus.RecoveryCases,
			flags: []cli.Flag{countFlag("seeds", seedsUsage, recoverySeeds), countFlag("sweeps", sweepsUsage, recoverySweeps)},
			run: func(c *cli.Context, b *versus.Bench, networks []string) error {
				return b.Recovery(c.Context, networks, c.Int("seeds"), c.Int("sweeps"))
			},
		}.command(),
		benchmark{
			name: "mixing", usage: "Effective samples a second of the number of clusters", cases: versus.SmallCases,
			flags: []cli.Flag{durationFlag("time", "run each program for `D`", mixingTime, "")},
			run: func(c *cli.Context, b *versus.Bench, networks []string) error {
				return b.Mixing(c.Context, networks, c.Duration("time"))
			},
		}.command(),
		benchmark{
			name: "joint", usage: "One chain's log joint against that of graph-tool's partition", cases: versus.SmallCases,
			flags: []cli.Flag{countFlag("seeds", seedsUsage, jointSeeds), durationFlag("time", "run the chain for `D`", 0, "half of graph-tool's time")},
			run: func(c *cli.Context, b *versus.Bench, networks []string) error {
				return b.Joint(c.Context, networks, c.Int("seeds"), c.Duration("time"))
			},
		}.command(),
		benchmark{
			name: "nested", usage: "The nested model's description length and time, beside graph-tool's and Leiden's", cases: versus.NestedCases,
			flags: []cli.Flag{countFlag("seeds", seedsUsage, nestedSeeds), durationFlag("time", "give Blocklab `D`", nestedTime, "")},
			run: func(c *cli.Context, b *versus.Bench, networks []string) error {
				return b.Nested(c.Context, networks, c.Int("seeds"), c.Duration("time"))
			},
		}.command(),
		benchmark{
			name: "holdout", usage: "How well each model predicts hidden edges, beside the Adamic-Adar index", cases: versus.SmallCases, alone: true,
			flags: []cli.Flag{durationFlag("time", "give each model `D`", nestedTime, "")},
			run: func(c *cli.Context, b *versus.Bench, networks []string) error {
				return b.Holdout(c.Context, networks, c.Duration("time"))
			},
		}.command(),
		benchmark{
			name: "agreement", usage: "Time to converge, and how far chains and seeds agree", cases: versus.SmallCases, alone: true,
			flags: []cli.Flag{countFlag("seeds", seedsUsage, agreementSeeds), durationFlag("time", "make each run last `D`", 0, "until converged")},
			run: func(c *cli.Context, b *versus.Bench, networks []string) error {
				return b.Agreement(c.Context, networks, c.Int("seeds"), c.Duration("time"))
			},
		}.command(),
	}
}

// runAll leaves further networks out of recovery, which needs their truth.
func runAll(c *cli.Context, b *versus.Bench, further []string) error {
	small := append(versus.Names(versus.SmallCases), further...)
	if err := b.Cold(c.Context, append(versus.Names(versus.ColdCases), further...), coldRepeats, coldSweeps); err != nil {
		return err
	}
	if err := b.Recovery(c.Context, versus.Names(versus.RecoveryCases), recoverySeeds, recoverySweeps); err != nil {
		return err
	}
	if err := b.Mixing(c.Context, small, mixingTime); err != nil {
		return err
	}
	if err := b.Joint(c.Context, small, jointSeeds, 0); err != nil {
		return err
	}
	if err := b.Nested(c.Context, append(versus.Names(versus.NestedCases), further...), nestedSeeds, nestedTime); err != nil {
		return err
	}
	if err := b.Holdout(c.Context, small, nestedTime); err != nil {
		return err
	}
	return b.Agreement(c.Context, small, agreementSeeds, 0)
}

func (m benchmark) command() *cli.Command {
	flags := slices.Concat(m.flags, []cli.Flag{
		&cli.StringFlag{Name: "model", Usage: "fit this `MODEL`", DefaultText: "bernoulli; degree-corrected for the tail cases"},
		&cli.BoolFlag{Name: "directed", Usage: "read files as directed, whatever they say"},
		&cli.BoolFlag{Name: "no-self-loops", Usage: "drop the loops of files"},
	}, labFlags())
	if !m.alone {
		flags = append(flags,
			durationFlag("limit", "stop a fit by graph-tool after `D`, and report a bound", 2*time.Minute, ""),
			&cli.StringFlag{Name: "python", Usage: "the `PROGRAM` that has graph-tool", Value: "/usr/bin/python3"},
			&cli.BoolFlag{Name: "no-peer", Usage: "leave graph-tool out"})
	}
	command := &cli.Command{Name: m.name, Usage: m.usage, ArgsUsage: "[NETWORK...]", Flags: flags, Action: m.action, HideHelpCommand: true}
	if m.cases != nil {
		command.Description = "With no NETWORK: " + strings.Join(versus.Names(m.cases), ", ") + ".\n" +
			"A file's true clusters are read from beside it, under the extension .truth or .truth.csv."
	}
	return command
}

func (m benchmark) action(c *cli.Context) error {
	networks := c.Args().Slice()
	if len(networks) == 0 {
		networks = versus.Names(m.cases)
	}
	if err := versus.Check(networks); err != nil {
		return err
	}
	how := lab.Reading{Directed: c.Bool("directed"), NoSelfLoops: c.Bool("no-self-loops"), Family: model.Family(c.String("model"))}
	if how.Family != "" && !slices.Contains(model.AllFamilies(), how.Family) {
		return fmt.Errorf("unknown --model %q; choose among %v", how.Family, model.AllFamilies())
	}
	return inLab(c, func(l *lab.Lab, page *markdown.Page) error {
		b := &versus.Bench{Lab: l, Page: page, Reading: how, Seed: c.Uint64("seed")}
		page.Say("%s/%s, %d cores.", runtime.GOOS, runtime.GOARCH, runtime.GOMAXPROCS(0))
		if !m.alone && !c.Bool("no-peer") {
			b.Peer = findPeer(c, page)
		}
		return m.run(c, b, networks)
	})
}

// findPeer says which graph-tool there is, or why there is none.
func findPeer(c *cli.Context, page *markdown.Page) *lab.Peer {
	peer, err := lab.FindPeer(c.Context, c.String("python"), c.Duration("limit"))
	if err != nil {
		page.Say("graph-tool was not found (%v), so Blocklab runs alone. Install conda-forge's graph-tool-base, and give its --python.", err)
		return nil
	}
	page.Say("graph-tool %s. Its priors differ from Blocklab's, so the two posteriors are alike but not the same. "+
		`"Over" marks a fit that was stopped unfinished after %v.`, peer.Version, c.Duration("limit"))
	return peer
}

func durationFlag(name, usage string, value time.Duration, defaultText string) cli.Flag {
	return &cli.DurationFlag{Name: name, Usage: usage, Value: value, DefaultText: defaultText, Action: func(_ *cli.Context, d time.Duration) error {
		if d < time.Millisecond {
			return fmt.Errorf("--%s must be at least 1ms, not %v", name, d)
		}
		return nil
	}}
}
