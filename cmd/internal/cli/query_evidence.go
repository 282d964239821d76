package cli

import (
	"errors"
	"fmt"
	"math"

	"github.com/urfave/cli/v2"

	"github.com/blocklab-sbm/blocklab/cmd/internal/render"
	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/query"
)

type evidenceOptions struct {
	method query.Estimator
}

func evidenceCommand() *command {
	var o evidenceOptions
	c := &command{
		name:    "evidence",
		summary: "The probability of the network under the model, with its error",
		details: "exact sums over all partitions of a tiny network. visits counts how often the best partition recurs. " +
			"bridge works where none does. auto takes the best that applies. " +
			"A nested run has only visits; where no hierarchy recurs it gives the description length instead.\n" +
			"The standard error is in nats. To choose between models, use query compare.",
		examples: []string{"blocklab query evidence friends", "blocklab query evidence friends --method bridge --format json"},
		flags:    []cli.Flag{estimatorFlag(&o.method)},
	}
	return c.answering(o.answer)
}

func estimatorFlag(method *query.Estimator) cli.Flag {
	*method = query.Auto
	return choiceFlag("method", "estimate the evidence by `METHOD`", method, query.Auto, query.Exact, query.Visits, query.Bridge)
}

// estimatorError blames the user for an estimator that does not apply.
func estimatorError(err error) error {
	if errors.Is(err, query.ErrTooManyPartitions) {
		return badInput(err)
	}
	return err
}

type evidenceJSON struct {
	LogEvidence       float64         `json:"log_evidence"`
	Log2Evidence      float64         `json:"log2_evidence"`
	StandardError     float64         `json:"standard_error"`
	Method            query.Estimator `json:"method"`
	Reliable          bool            `json:"reliable"`
	Reason            string          `json:"reason,omitempty"`
	Bound             bool            `json:"bound"`
	DescriptionLength float64         `json:"description_length"`
	Baselines         baselinesJSON   `json:"baselines"`
}

type baselinesJSON struct {
	Uniform    float64 `json:"log2_uniform"`
	ErdosRenyi float64 `json:"log2_erdos_renyi"`
	OneCluster float64 `json:"log2_one_cluster"`
	// These are in nats, as log_evidence is.
	LogUniform    float64 `json:"log_uniform"`
	LogErdosRenyi float64 `json:"log_erdos_renyi"`
	LogOneCluster float64 `json:"log_one_cluster"`
}

func newEvidenceJSON(v *query.Evidence) evidenceJSON {
	b := v.Baselines
	return evidenceJSON{
		LogEvidence: v.LogEvidence, Log2Evidence: v.LogEvidence / math.Ln2, StandardError: v.StandardError,
		Method: v.Method, Reliable: v.Reliable, Reason: v.Reason, Bound: v.Bound, DescriptionLength: v.DescriptionLength,
		Baselines: baselinesJSON{b.Uniform / math.Ln2, b.ErdosRenyi / math.Ln2, b.OneCluster / math.Ln2, b.Uniform, b.ErdosRenyi, b.OneCluster},
	}
}

func (o *evidenceOptions) answer(e *env, r *openedRun) (render.Result, error) {
	v, err := r.Posterior.Evidence(o.method)
	if err != nil {
		return render.Result{}, estimatorError(err)
	}
	if o.method != query.Auto && o.method != v.Method {
		e.console.Note("the nested model has only --method %s", v.Method)
	}
	if v.Bound {
		e.console.Warn("this evidence is not reliable: %s", v.Reason)
	} else if !v.Reliable {
		e.console.Warn("this evidence is not reliable: %s; see: %s", v.Reason, e.commandLine("query", "diagnostics", r.Run.Name))
	}
	if len(r.Hidden) > 0 {
		e.console.Note("this is the evidence without the %d held-out pairs; it compares only with runs that hid the same ones", len(r.Hidden))
	}
	result := newEvidenceJSON(v)
	return render.Result{JSON: result, Table: result.csv(), Screen: evidenceScreen(v, r.Posterior.Model.Description())}, nil
}

func (v evidenceJSON) csv() *render.Table {
	var f render.Fields
	f.Add("log_evidence", render.Float(v.LogEvidence, 2))
	f.Add("log2_evidence", render.Float(v.Log2Evidence, 2))
	f.Add("standard_error", render.Float(v.StandardError, 3))
	f.Add("method", render.Text(v.Method))
	f.Add("reliable", render.Bool(v.Reliable))
	f.Add("reason", render.Text(v.Reason))
	f.Add("log2_uniform", render.Float(v.Baselines.Uniform, 2))
	f.Add("log2_erdos_renyi", render.Float(v.Baselines.ErdosRenyi, 2))
	f.Add("log2_one_cluster", render.Float(v.Baselines.OneCluster, 2))
	f.Add("description_length", render.Float(v.DescriptionLength, 2))
	f.Add("log_uniform", render.Float(v.Baselines.LogUniform, 2))
	f.Add("log_erdos_renyi", render.Float(v.Baselines.LogErdosRenyi, 2))
	f.Add("log_one_cluster", render.Float(v.Baselines.LogOneCluster, 2))
	f.Add("bound", render.Bool(v.Bound))
	return f.Table()
}

func evidenceScreen(v *query.Evidence, d model.Description) []render.Block {
	table := render.NewTable("model", "log (nats)", "log2 (bits)")
	add := func(name string, log float64) {
		table.Add(render.Text(name), render.Float(log, 2), render.Float(log/math.Ln2, 2))
	}
	opening := wrapped(fmt.Sprintf("Log evidence: %s.", v), fmt.Sprintf("Description length of the best clustering: %.2f nats.", v.DescriptionLength))
	if d.Engine == model.CommunitiesEngine {
		add(d.Name, v.LogEvidence)
		add("no communities", v.Baselines.OneCluster)
		return []render.Block{wrapped(fmt.Sprintf("Log evidence: %s.", v)), table, render.Paragraph("The difference is the log Bayes factor for communities " +
			"against none, given the degrees. It compares only with that of another run of this model on the same network.")}
	}
	name := d.Name + " block model"
	if v.Bound {
		name += ", at least"
		opening = wrapped(fmt.Sprintf("The evidence cannot be estimated, as hierarchies do not recur. "+
			"The best one has a description length of %.2f nats, and minus that is a lower bound.", v.DescriptionLength))
	}
	add(name, v.LogEvidence)
	reading := "A higher value means that the model explains the network better."
	if d.Measure != model.Density || d.Values != model.NoValues {
		add(d.Name+", one cluster", v.Baselines.OneCluster)
		reading += " The last two baselines explain only which pairs have an edge, so hold this model against its own with one cluster."
	}
	add("Erdős–Rényi", v.Baselines.ErdosRenyi)
	add("uniform", v.Baselines.Uniform)
	return []render.Block{opening, table, render.Paragraph(reading)}
}
