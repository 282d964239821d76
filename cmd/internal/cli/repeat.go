package cli

import (
	"slices"
	"strconv"
	"strings"

	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/store"
)

// repeatCommand returns the command that makes a run's states again: by its
// stored counts once it is finished, and otherwise as it was asked for. Merged
// chains that no one command gives have one each, joined by "&&".
func repeatCommand(e *env, run store.Run) string {
	var lines []string
	for from := 0; from < len(run.Chains); {
		to := from + 1
		for to < len(run.Chains) && run.Chains[to].Number == run.Chains[to-1].Number+1 &&
			slices.Equal(goalWords(run, run.Chains[to]), goalWords(run, run.Chains[from])) {
			to++
		}
		lines = append(lines, e.commandLine(repeatWords(run, from, to)...))
		from = to
	}
	return strings.Join(lines, " && ")
}

// repeatWords repeats run.Chains[from:to].
func repeatWords(run store.Run, from, to int) []string {
	s, first := run.Settings, run.Chains[from]
	words := append([]string{"run", run.Dataset}, modelWords(s)...)
	if s.Holdout == 0 {
		words = append(words, "--seed", strconv.FormatUint(s.Seed, 10))
	}
	words = append(words, "--chains", strconv.Itoa(to-from))
	if first.Number != 1 {
		words = append(words, "--first-chain", strconv.Itoa(first.Number))
	}
	var warmup []string
	for i := from; i < to; i++ {
		count := s.WarmupOf(i)
		if run.Chains[i].Sweeps > 0 {
			count = run.Chains[i].WarmupSweeps
		}
		warmup = append(warmup, warmupWord(count))
	}
	if distinct := slices.Compact(slices.Clone(warmup)); len(distinct) == 1 {
		warmup = distinct
	}
	if list := strings.Join(warmup, ","); list != autoWarmup {
		words = append(words, "--warmup", list)
	}
	return append(words, goalWords(run, first)...)
}

// autoWarmup is the value of --warmup that lets a chain choose.
const autoWarmup = "auto"

func warmupWord(count int64) string {
	if count == store.AutoWarmup {
		return autoWarmup
	}
	return strconv.FormatInt(count, 10)
}

func goalWords(run store.Run, c store.Chain) []string {
	switch s := run.Settings; {
	case c.Target > 0:
		return []string{"--sweeps", strconv.FormatInt(c.Target, 10)}
	case run.Stop != "":
		return []string{"--sweeps", strconv.FormatInt(c.Sweeps, 10)}
	case s.UntilConverged:
		return []string{"--max-time", s.MaxTime.String()}
	default:
		return []string{"--time", s.Time.String()}
	}
}

// flagWords is the flags of a command line, and their values.
type flagWords []string

func (w *flagWords) addIf(differs bool, flag, value string) {
	if differs {
		*w = append(*w, "--"+flag, value)
	}
}

func numberWord(x float64) string { return strconv.FormatFloat(x, 'g', -1, 64) }

// specWords returns the flags that give a model and its priors.
func specWords(s model.Spec) flagWords {
	words := flagWords{"--model", string(s.Family)}
	if s.Dynamic {
		words = append(words, "--dynamic")
	}
	words.addIf(s.K > 0, "k", strconv.Itoa(s.K))
	words.addIf(s.MaxK > 0, "max-k", strconv.Itoa(s.MaxK))
	words.addIf(s.K == 0 && s.KPrior != "" && s.KPrior != model.PoissonK, "k-prior", string(s.KPrior))
	words.addIf(s.Values != "", "values", string(s.Values))
	words.addIf(s.Levels > 0, "levels", strconv.Itoa(s.Levels))
	for _, h := range s.Hyperparameters() {
		words.addIf(*h.Value != 0 && *h.Value != h.Default, h.Flag, numberWord(*h.Value))
	}
	if s.Mean != nil {
		words = append(words, "--mean", numberWord(*s.Mean))
	}
	for _, attribute := range attributeWords(s) {
		words = append(words, "--attribute", attribute)
	}
	return words
}

// modelWords returns the flags that give a run's posterior, sampler and thinning.
func modelWords(s store.Settings) flagWords {
	words := specWords(s.Spec)
	words.addIf(s.Sampler != "fast", "sampler", s.Sampler)
	words.addIf(len(s.Moves) > 0, "moves", strings.Join(s.Moves, ","))
	words.addIf(s.InitSource != "", "init", s.InitSource)
	words.addIf(s.Thin > 1, "thin", strconv.FormatInt(s.Thin, 10))
	// The seed chooses the hidden pairs, and so the posterior.
	words.addIf(s.Holdout > 0, "holdout", numberWord(s.Holdout))
	words.addIf(s.Holdout > 0, "seed", strconv.FormatUint(s.Seed, 10))
	return words
}

// selectionWords returns the flags that choose the same states again.
func selectionWords(f store.Filter) flagWords {
	var words flagWords
	words.addIf(f.BurnIn > 0, "burn-in", strconv.FormatInt(f.BurnIn, 10))
	words.addIf(f.Thin > 1, "thin", strconv.FormatInt(f.Thin, 10))
	words.addIf(f.Chain > 0, "chain", strconv.Itoa(f.Chain))
	return words
}
