package cli

import (
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/blocklab-sbm/blocklab/engine"
	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/engine/runner"
	"github.com/blocklab-sbm/blocklab/store"
)

// randomSeeds bounds a seed that nobody chose: short to type, and exact in any
// reader of JSON.
const randomSeeds = 1_000_000_000

// modelQuestions is the help's paragraph on the two kinds of model.
const modelQuestions = "The block models ask who has similar ties, and so find cores, hubs and roles as well as tight groups. " +
	"With --model communities the question is who belongs together, as it is for Leiden or Louvain."

// newRunOptions holds the flags of a new run, which run and fit share.
type newRunOptions struct {
	// name is the run's, or the stem of the names of several models' runs.
	name     string
	families []model.Family
	// choose makes autoFamily the default.
	choose     bool
	priors     priorOptions
	attributes attributeNames
	settings   store.Settings
	goal       goalOptions
	work       workOptions
}

// flags returns the flags, with the run's name under nameFlag.
func (o *newRunOptions) flags(nameFlag string) []cli.Flag {
	s := &o.settings
	s.Sampler, s.Seed = string(engine.Fast), rand.Uint64N(randomSeeds)
	families, usual := asStrings(familyChoices()), "poisson for counts, otherwise bernoulli"
	chains := strconv.Itoa(runner.DefaultChains)
	if o.choose {
		chains += "; more if auto chooses nested"
		usual = string(autoFamily) + "; beside a prior, --k, --sampler or --moves, " + usual
	}
	return slices.Concat([]cli.Flag{
		&cli.StringFlag{Name: nameFlag, Usage: "call the run `NAME`", DefaultText: "DATASET-1, DATASET-2, ...", Destination: &o.name},
		&choice{words: families, StringFlag: &cli.StringFlag{
			Name: "model", Usage: "the `MODEL`, or several with commas between: " + orList(families) +
				". communities asks who belongs together, and the others who has similar ties",
			DefaultText: usual, Action: o.setFamilies,
		}},
		o.attributes.flag(),
	}, o.goal.flags("make exactly `N` sweeps a chain after warm-up", "run for `D`, such as 90s or 2h, warm-up included"), []cli.Flag{
		&cli.IntFlag{Name: "chains", Usage: "run `N` chains", DefaultText: chains, Destination: &s.Chains, Action: atLeast("chains", 1)},
		&cli.IntFlag{
			Name: "first-chain", Usage: "number the chains from `N`, so that separate jobs can share a run",
			Destination: &s.FirstChain, Action: atLeast("first-chain", 1),
		},
		&cli.Uint64Flag{Name: "seed", Usage: "fix every chain by the seed `N`", Value: s.Seed, DefaultText: "random, and stored", Destination: &s.Seed},
		&cli.StringFlag{Name: "warmup", Usage: "warm up for `N` sweeps, or N,N,... for each chain", DefaultText: autoWarmup, Action: o.setWarmup},
		&cli.Int64Flag{Name: "thin", Usage: "store every `N`th sweep", Value: 1, Destination: &s.Thin, Action: atLeast[int64]("thin", 1)},
		&cli.StringFlag{Name: "init", Usage: "start from the partition in `FILE`, which may lack some nodes, or from that of the run of that name", TakesFile: true, Destination: &s.InitSource},
		&cli.Float64Flag{Name: "holdout", Usage: "hide this `SHARE` of the edges, and as many non-edges, for query predict", Destination: &s.Holdout},
		choiceFlag("sampler", "the `SAMPLER`", &s.Sampler, string(engine.Fast), string(engine.Classic)),
		&cli.StringFlag{Name: "moves", Usage: "the classic sampler's `MOVES`", DefaultText: "mk,gs,m3,ae", Action: func(_ *cli.Context, list string) error {
			s.Moves = splitList(list)
			return nil
		}},
	}, o.work.flags(), o.priors.flags())
}

func splitList(list string) []string {
	items := strings.Split(strings.ToLower(list), ",")
	for i := range items {
		items[i] = strings.TrimSpace(items[i])
	}
	return items
}

func (o *newRunOptions) setFamilies(_ *cli.Context, list string) error {
	for _, name := range splitList(list) {
		family := model.Family(name)
		if err := checkChoice("model", family, familyChoices()...); err != nil {
			return err
		}
		if slices.Contains(o.families, family) {
			return usagef("--model names %s twice", name)
		}
		o.families = append(o.families, family)
	}
	return nil
}

func (o *newRunOptions) setWarmup(_ *cli.Context, list string) error {
	for _, word := range splitList(list) {
		count, err := parseWhole(word)
		if word == autoWarmup {
			count = store.AutoWarmup
		} else if err != nil || count < 0 {
			return usagef("--warmup needs a count of sweeps from 0 up, or %s, not %q", autoWarmup, word)
		}
		o.settings.Warmup = append(o.settings.Warmup, count)
	}
	return nil
}

// check refuses what is wrong whatever the network, and completes the settings.
func (o *newRunOptions) check(e *env) error {
	goal, err := o.goal.resolve(e)
	if err != nil {
		return err
	}
	s := &o.settings
	s.Sweeps, s.Time, s.MaxTime, s.Checkpoint, s.Version = goal.Sweeps, goal.Time, goal.MaxTime, o.work.checkpoint, version()
	if e.isSet("holdout") {
		s.HoldoutSeed = s.Seed
		if s.Holdout <= 0 || s.Holdout >= 1 {
			return usagef("--holdout is %v; give a share between 0 and 1, such as 0.1", s.Holdout)
		}
	}
	if s.FirstChain > 1 && !e.isSet("seed") {
		e.console.Warn("jobs merge into one run only if all have the same --seed; this one has --seed %d", s.Seed)
	}
	return nil
}

// goalOptions holds the flags that say when to stop.
type goalOptions struct {
	given runner.Goal
}

func (o *goalOptions) flags(sweepsUsage, timeUsage string) []cli.Flag {
	return []cli.Flag{
		&cli.Int64Flag{Name: "sweeps", Usage: sweepsUsage, Destination: &o.given.Sweeps, Action: atLeast[int64]("sweeps", 1)},
		durationFlag("time", timeUsage, "", &o.given.Time),
		durationFlag("max-time", "stop after `D` if the run has not converged by then", runner.DefaultMaxTime.String(), &o.given.MaxTime),
	}
}

func (o *goalOptions) resolve(e *env) (runner.Goal, error) {
	goal := o.given
	if goal.MaxTime > 0 && (goal.Sweeps > 0 || goal.Time > 0) {
		e.console.Warn("--max-time has no effect beside --sweeps or --time")
		goal.MaxTime = 0
	}
	return goal, badInput(goal.Validate())
}

func durationFlag(name, usage, defaultText string, dest *time.Duration) cli.Flag {
	return &cli.DurationFlag{
		Name: name, Usage: usage, DefaultText: defaultText, Destination: dest,
		Action: func(_ *cli.Context, d time.Duration) error {
			if d <= 0 {
				return usagef("--%s must be above 0, not %v", name, d)
			}
			return nil
		},
	}
}
