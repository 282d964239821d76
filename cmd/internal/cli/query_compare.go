package cli

import (
	"math"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/blocklab-sbm/blocklab/cmd/internal/render"
	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/query"
)

type compareOptions struct {
	method    query.Estimator
	table     bool
	selection selection
	output    output
}

func compareCommand() *command {
	var o compareOptions
	return &command{
		name: "compare", args: "RUN RUN...",
		summary: "Which run's model the data favour, and how far their partitions agree",
		details: "A difference of log evidences is a log Bayes factor, in nats. It is given only where both runs explain the same data: " +
			"one network, with the same pairs observed, seen the same way. Partitions are compared in any case, on the nodes that they share, " +
			"so the runs may be of different datasets. The table says how many of those lie in each cluster of one run and each of the other.",
		examples: []string{"blocklab query compare friends-1 friends-2", "blocklab query compare spring autumn --groups auto --table -o crossed.csv"},
		flags: slices.Concat([]cli.Flag{
			estimatorFlag(&o.method),
			&cli.BoolFlag{Name: "table", Usage: "give only the crossed partitions: a row for each two clusters that share nodes", Destination: &o.table},
		}, o.selection.viewFlags(), o.selection.flags(), o.output.flags()),
		run: o.run,
	}
}

type compareJSON struct {
	Runs        []comparedRunJSON `json:"runs"`
	Comparisons []contrastJSON    `json:"comparisons"`
	Table       []overlapJSON     `json:"table"`
	Notes       []string          `json:"notes"`
	Warnings    []string          `json:"warnings"`
}

type comparedRunJSON struct {
	Run      string       `json:"run"`
	Dataset  string       `json:"dataset"`
	Model    model.Family `json:"model"`
	NonEmpty int          `json:"k_nonempty"`
	evidenceJSON
}

type contrastJSON struct {
	A             string  `json:"a"`
	B             string  `json:"b"`
	Comparable    bool    `json:"comparable"`
	Reason        string  `json:"reason,omitempty"`
	Difference    float64 `json:"log_evidence_difference"`
	StandardError float64 `json:"standard_error"`
	Reliable      bool    `json:"reliable"`
	// LengthDifference is that of the description lengths, where less is better.
	LengthDifference float64 `json:"description_length_difference"`
	SharedNodes      int     `json:"shared_nodes"`
	ARI              float64 `json:"ari"`
	NMI              float64 `json:"nmi"`
	VI               float64 `json:"vi"`
	// byLength means that an evidence could not be estimated.
	byLength bool
}

func (o *compareOptions) run(e *env, args []string) error {
	runs, err := o.selection.openAll(e, args)
	if err != nil {
		return err
	}
	var result render.Result
	if o.table {
		result, err = crossedResult(e, runs)
	} else {
		result, err = compareResult(e, runs, o.method, o.selection.hasView())
	}
	if err != nil {
		return err
	}
	return o.output.print(e, result)
}

// compareResult compares the clusters of some runs or, if they are coarsened, their groups or levels.
func compareResult(e *env, runs []*openedRun, method query.Estimator, coarsened bool) (render.Result, error) {
	posteriors := make([]query.Posterior, len(runs))
	for at, r := range runs {
		posteriors[at] = r.Posterior
	}
	c, err := query.Compare(method, posteriors...)
	if err != nil {
		return render.Result{}, estimatorError(err)
	}
	if coarsened {
		if c.Partitions, err = partitionsOf(runs); err != nil {
			return render.Result{}, err
		}
	}
	result, crossed := compareJSON{Notes: c.Notes}, crossAll(runs, c.Partitions)
	result.Table = overlaps(crossed)
	for at, r := range runs {
		evidence, partition := c.Evidences[at], c.Partitions[at]
		for _, warning := range partition.Warnings {
			result.Warnings = append(result.Warnings, r.Run.Name+": "+warning)
		}
		if !evidence.Reliable {
			result.Warnings = append(result.Warnings, r.Run.Name+": the evidence is not reliable: "+evidence.Reason)
		}
		result.Runs = append(result.Runs,
			comparedRunJSON{r.Run.Name, r.Run.Dataset, r.Posterior.Model.Spec().Family, len(partition.Sizes), newEvidenceJSON(evidence)})
	}
	for at, x := range c.Contrasts {
		a, b, shared := c.Evidences[x.A], c.Evidences[x.B], crossed[at]
		lengths := math.NaN()
		if x.Comparable {
			lengths = a.DescriptionLength - b.DescriptionLength
		}
		result.Comparisons = append(result.Comparisons, contrastJSON{
			LengthDifference: lengths, byLength: a.Bound || b.Bound,
			A: runs[x.A].Run.Name, B: runs[x.B].Run.Name, Comparable: x.Comparable, Reason: x.Reason,
			Difference: x.Difference, StandardError: x.StandardError, Reliable: x.Reliable,
			SharedNodes: shared.SharedNodes, ARI: shared.ARI, NMI: shared.NMI, VI: shared.VI,
		})
	}
	e.warnAll(result.Warnings)
	e.noteAll(c.Notes)
	screen := result.screen()
	if len(crossed) == 1 && crossed[0].SharedNodes > 0 {
		screen = append(screen, crossed[0].screen())
	}
	return render.Result{JSON: result, Table: result.csv(), Screen: screen}, nil
}

func (c compareJSON) csv() *render.Table {
	table := render.NewTable("a", "b", "comparable", "reason", "log_evidence_difference", "standard_error", "reliable", "shared_nodes", "ari", "nmi", "vi")
	for _, x := range c.Comparisons {
		table.Add(render.Text(x.A), render.Text(x.B), render.Bool(x.Comparable), render.Text(x.Reason),
			render.Float(x.Difference, 2), render.Float(x.StandardError, 2), render.Bool(x.Reliable),
			render.Int(x.SharedNodes), render.Float(x.ARI, 3), render.Float(x.NMI, 3), render.Float(x.VI, 3))
	}
	return table
}

func (c compareJSON) screen() []render.Block {
	runs := render.NewTable("run", "model", "clusters", "log evidence", "error", "method", "reliable", "length")
	for _, r := range c.Runs {
		runs.Add(render.Text(r.Run), render.Text(r.Model), render.Int(r.NonEmpty),
			render.Float(r.LogEvidence, 2), render.Float(r.StandardError, 2), render.Text(r.Method), render.Bool(r.Reliable), render.Float(r.DescriptionLength, 1))
	}
	contrasts := render.NewTable("a", "b", "a − b (nats)", "error", "shared nodes", "ARI", "NMI")
	blocks := []render.Block{runs, contrasts}
	for _, x := range c.Comparisons {
		contrasts.Add(render.Text(x.A), render.Text(x.B), render.Float(x.Difference, 2), render.Float(x.StandardError, 2),
			render.Int(x.SharedNodes), render.Float(x.ARI, 3), render.Float(x.NMI, 3))
		blocks = append(blocks, x.reading(c.label(x.A), c.label(x.B)))
	}
	return blocks
}

// The log Bayes factors, in nats, from which a preference is worth a mention,
// and is strong.
const (
	slightPreference = 1
	strongPreference = 3
)

// label names a run, with its model unless all the runs have that one.
func (c compareJSON) label(run string) string {
	own := c.Runs[slices.IndexFunc(c.Runs, func(r comparedRunJSON) bool { return r.Run == run })].Model
	if slices.ContainsFunc(c.Runs, func(r comparedRunJSON) bool { return r.Model != own }) {
		return run + " (" + string(own) + ")"
	}
	return run
}

func (x contrastJSON) reading(a, b string) render.Paragraph {
	better, worse, lead := a, b, math.Abs(x.Difference)
	behind := x.Difference < 0
	if x.byLength {
		lead, behind = math.Abs(x.LengthDifference), x.LengthDifference > 0
	}
	if behind {
		better, worse = worse, better
	}
	switch {
	case !x.Comparable:
		return render.Paragraphf("The evidences of %s and %s cannot be compared: %s.", a, b, x.Reason)
	case x.byLength:
		return render.Paragraphf("An evidence cannot be estimated, so go by the description lengths: that of %s is %.1f nats shorter than that of %s.",
			better, lead, worse)
	case !x.Reliable:
		return render.Paragraphf("%s leads %s by %.1f nats, but an evidence is not reliable, so the lead may be off.", better, worse, lead)
	case lead < max(slightPreference, 2*x.StandardError):
		return render.Paragraphf("The data do not choose between %s and %s.", a, b)
	case lead < strongPreference:
		return render.Paragraphf("The data mildly favour %s over %s, by %.1f nats.", better, worse, lead)
	}
	return render.Paragraphf("The data strongly favour %s over %s, by %.1f nats.", better, worse, lead)
}
