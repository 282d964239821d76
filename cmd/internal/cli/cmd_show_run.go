package cli

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/blocklab-sbm/blocklab/cmd/internal/render"
	"github.com/blocklab-sbm/blocklab/cmd/internal/report"
	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/store"
)

type runDetails struct {
	runListing
	choiceJSON
	Stop           store.Stop     `json:"stop,omitempty"`
	Owner          string         `json:"owner,omitempty"`
	ElapsedSeconds float64        `json:"elapsed_seconds"`
	Seed           uint64         `json:"seed"`
	Version        string         `json:"version"`
	Origin         store.Origin   `json:"origin"`
	Settings       runSettings    `json:"settings"`
	Progress       []chainDetails `json:"progress"`
	Repeat         string         `json:"repeat"`
}

// runSettings has the names of run's flags.
type runSettings struct {
	model.Spec
	Sampler        string   `json:"sampler"`
	Moves          []string `json:"moves,omitempty"`
	Seed           uint64   `json:"seed"`
	Chains         int      `json:"chains"`
	FirstChain     int      `json:"first_chain"`
	Thin           int64    `json:"thin"`
	Warmup         []int64  `json:"warmup,omitempty"`
	Sweeps         int64    `json:"sweeps,omitempty"`
	Time           float64  `json:"time_seconds,omitempty"`
	UntilConverged bool     `json:"until_converged"`
	MaxTime        float64  `json:"max_time_seconds,omitempty"`
	Checkpoint     float64  `json:"checkpoint_seconds"`
	Init           string   `json:"init,omitempty"`
	InitDigest     string   `json:"init_digest,omitempty"`
	Holdout        float64  `json:"holdout,omitempty"`
}

type chainDetails struct {
	Chain int `json:"chain"`
	store.Progress
	States int64 `json:"states"`
}

func showRun(e *env, r store.Run, d store.Dataset) render.Result {
	s := r.Settings
	details := runDetails{
		runListing: listRun(r), choiceJSON: newChoiceJSON(s), Stop: r.Stop, Owner: r.Owner, ElapsedSeconds: r.Elapsed.Seconds(),
		Seed: s.Seed, Version: s.Version, Origin: d.Origin, Repeat: repeatCommand(e, r),
		Settings: runSettings{
			s.Spec, s.Sampler, s.Moves, s.Seed, s.Chains, s.FirstChain, s.Thin, s.Warmup, s.Sweeps, s.Time.Seconds(),
			s.UntilConverged, s.MaxTime.Seconds(), s.Checkpoint.Seconds(), s.InitSource, s.InitDigest, s.Holdout,
		},
	}
	chains := render.NewTable("chain", "warm-up", "sweeps", "states", "warm-up s", "sampling s", "")
	for _, c := range r.Chains {
		details.Progress = append(details.Progress, chainDetails{c.Number, c.Progress, c.States})
		remark := ""
		if c.WarmupCut {
			remark = "warm-up cut short"
		}
		chains.Add(render.Int(c.Number), render.Int(c.WarmupSweeps), render.Int(c.Sweeps), render.Int(c.States),
			render.Float(c.WarmupSeconds, 2), render.Float(c.SamplingSeconds, 2), render.Text(remark))
	}
	fields := runFields(r, d)
	screen := slices.Concat([]render.Block{fields}, choiceBlocks(s), []render.Block{chains, render.Lines{"To repeat it:", "  " + details.Repeat}})
	if r.Status == store.Interrupted {
		screen = append(screen, render.Lines{"To finish it:", "  " + e.commandLine("resume", r.Name)})
	}
	row := append(render.Fields{}, fields...)
	row.Add("repeat", render.Text(details.Repeat))
	return render.Result{JSON: details, Table: row.Table(), Screen: screen}
}

// choiceBlocks shows the candidates of a model that was chosen automatically.
func choiceBlocks(s store.Settings) []render.Block {
	switch {
	case s.ModelChoice == nil && s.ChoiceCut:
		return []render.Block{render.Paragraph(report.ChoiceSentence(s))}
	case s.ModelChoice == nil:
		return nil
	}
	table := render.NewTable("model tried", "log joint", "")
	for _, c := range s.ModelChoice {
		remark := ""
		if c.Dropped {
			remark = "dropped early"
		}
		table.Add(render.Text(c.Name()), render.Float(c.LogJoint, 1), render.Text(remark))
	}
	return []render.Block{render.Paragraph(report.ChoiceSentence(s)), table}
}

func runFields(r store.Run, d store.Dataset) render.Fields {
	s := r.Settings
	var f render.Fields
	f.Add("run", render.Text(r.Name))
	f.Add("status", render.Text(r.Status))
	addText(&f, "owner", r.Owner)
	addText(&f, "stopped", stopReasons[r.Stop])
	f.Add("dataset", render.Text(d.Name))
	addOrigin(&f, d.Origin)
	f.Add("model", render.Text(s.Spec.Family))
	addText(&f, "values", string(s.Spec.Describe().Values))
	addText(&f, "attributes", strings.Join(attributeWords(s.Spec), ", "))
	addText(&f, "priors", priorPhrase(s.Spec))
	f.Add("sampler", render.Text(s.Sampler))
	addText(&f, "moves", strings.Join(s.Moves, ","))
	f.Add("seed", render.Text(fmt.Sprint(s.Seed)))
	f.Add("chains", render.Text(r.ChainNumbers()))
	f.Add("thin", render.Int(s.Thin))
	f.Add("goal", render.Text(goalPhrase(s)))
	f.Add("checkpoint", render.Text(s.Checkpoint.String()))
	addText(&f, "init", s.InitSource)
	addText(&f, "init digest", s.InitDigest)
	if s.Holdout > 0 {
		f.Add("holdout", render.Significant(s.Holdout, -1))
	}
	f.Add("version", render.Text(s.Version))
	addTime(&f, "started", r.Created)
	f.Add("elapsed", render.Text(r.Elapsed.Round(time.Millisecond).String()))
	f.Add("states", render.Int(r.States()))
	f.Add("size", render.Text(byteSize(r.Bytes())))
	return f
}

// priorPhrase lists every prior that applies, by the name of its flag.
func priorPhrase(spec model.Spec) string {
	var parts []string
	switch {
	case spec.Levels > 0:
		parts = append(parts, fmt.Sprint("levels ", spec.Levels))
	case spec.K > 0:
		parts = append(parts, fmt.Sprint("k ", spec.K))
	case spec.KPrior != "": // the communities model has no choice of one
		parts = append(parts, "k-prior "+string(spec.KPrior))
	}
	if spec.MaxK > 0 {
		parts = append(parts, fmt.Sprint("max-k ", spec.MaxK))
	}
	for _, h := range spec.Hyperparameters() {
		if *h.Value != 0 {
			parts = append(parts, fmt.Sprint(h.Flag, " ", *h.Value))
		}
	}
	if spec.Mean != nil {
		parts = append(parts, fmt.Sprint("mean ", *spec.Mean))
	}
	return strings.Join(parts, ", ")
}

var stopReasons = map[store.Stop]string{
	store.StopSweeps:    "after its sweeps",
	store.StopTime:      "after its time",
	store.StopConverged: "when it had converged",
	store.StopStable:    "when it was stable, and would not have converged in its time",
	store.StopMaxTime:   "at --max-time, before it had converged",
	store.StopMerged:    "in separate jobs, which were merged",
}

func goalPhrase(s store.Settings) string {
	switch {
	case s.UntilConverged:
		return "until converged, for at most " + s.MaxTime.String()
	case s.Time > 0:
		return "run for " + s.Time.String()
	case s.Sweeps > 0:
		return render.Count(s.Sweeps, "sweep") + " a chain"
	}
	return "the sweeps that each chain had made"
}
