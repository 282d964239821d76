package cli

import (
	"fmt"
	"slices"

	"github.com/blocklab-sbm/blocklab/cmd/internal/render"
	"github.com/blocklab-sbm/blocklab/query"
)

type scoreOptions struct {
	partition, truth givenClusters
}

func scoreCommand() *command {
	var o scoreOptions
	c := &command{
		name:    "score",
		summary: "How well a clustering of your own fits, and how far it is from the posterior",
		details: "The file has a node and its cluster on each line; what `query partition` writes as CSV or JSON will do. " +
			"A clustering inside the 95% credible ball is as near to the best estimate as the stored states usually are.",
		examples: []string{"blocklab query score friends --partition classes.csv", "blocklab query score friends --partition-attribute class"},
		flags:    append(o.partition.flags("partition", "score"), o.truth.flags("truth", "compare it with")...),
	}
	return c.answering(o.result)
}

type scoreJSON struct {
	NonEmpty          int     `json:"k_nonempty"`
	LogJoint          float64 `json:"log_joint"`
	BestLogJoint      float64 `json:"best_log_joint"`
	LogPosterior      float64 `json:"log_posterior"`
	LogPosteriorError float64 `json:"log_posterior_error"`
	Visits            int     `json:"visits"`
	Draws             int     `json:"draws"`
	ExpectedVI        float64 `json:"expected_vi"`
	ExpectedBinder    float64 `json:"expected_binder"`
	Distance          float64 `json:"vi_to_estimate"`
	EstimateARI       float64 `json:"ari_to_estimate"`
	EstimateNMI       float64 `json:"nmi_to_estimate"`
	Radius            float64 `json:"credible_ball_radius"`
	InBall            bool    `json:"in_credible_ball"`
	*agreementJSON
	Warnings []string `json:"warnings"`
}

func (o *scoreOptions) result(e *env, r *openedRun) (render.Result, error) {
	labels, err := o.read(e, r)
	if err != nil {
		return render.Result{}, err
	}
	truth, err := o.truth.read(e, r)
	if err != nil {
		return render.Result{}, err
	}
	s, err := r.Posterior.Score(labels)
	if err != nil {
		return render.Result{}, err
	}
	e.warnAll(s.Warnings)
	if r.Posterior.Model.Description().Hierarchical {
		e.console.Note("the log joint and log posterior are those of the best hierarchy found over this clustering")
	}
	document := scoreJSON{
		NonEmpty: s.NonEmpty, LogJoint: s.LogJoint, BestLogJoint: s.BestLogJoint, LogPosterior: s.LogPosterior,
		LogPosteriorError: s.Evidence.StandardError, Visits: s.Visits, Draws: s.Estimate.Draws,
		ExpectedVI: s.ExpectedVI, ExpectedBinder: s.ExpectedBinder, Distance: s.Distance,
		EstimateARI: s.Agreement.ARI, EstimateNMI: s.Agreement.NMI, Radius: s.Estimate.Ball.Radius, InBall: s.InBall, Warnings: s.Warnings,
	}
	fields := scoreFields(s)
	document.agreementJSON = o.truth.agreement(e, r, labels, truth, &fields)
	return render.Result{JSON: document, Table: document.table(), Screen: []render.Block{fields, scoreVerdict(s)}}, nil
}

// read returns the partition to score, if the model can hold it.
func (o *scoreOptions) read(e *env, r *openedRun) ([]int32, error) {
	labels, err := o.partition.read(e, r)
	if err != nil {
		return nil, err
	}
	if labels == nil {
		return nil, usagef("name the clustering to score with --partition FILE or --partition-attribute NAME")
	}
	placeLeftOut(labels, r.Posterior.Model.Unplaced)
	if node := slices.Index(labels, -1); node >= 0 {
		return nil, usagef("%s gives node %q no cluster; give every node one, or compare those that have one by --truth of \"query partition\"",
			o.partition.source(), r.Network.Names[node])
	}
	if err := r.Posterior.Model.CheckLabels(labels); err != nil {
		return nil, usagef("%s: %w", o.partition.source(), err)
	}
	return labels, nil
}

func scoreFields(s *query.Score) render.Fields {
	logPosterior := render.Float(s.LogPosterior, 2).String()
	if s.Evidence.StandardError > 0 {
		logPosterior += fmt.Sprintf(" ± %.2f", max(s.Evidence.StandardError, 0.01))
	}
	if s.Evidence.Bound {
		logPosterior = "at most " + logPosterior
	}
	var fields render.Fields
	fields.Add("clusters", render.Int(s.NonEmpty))
	fields.Add("log joint", render.Text(fmt.Sprintf("%.3f; the best stored state has %.3f", s.LogJoint, s.BestLogJoint)))
	fields.Add("log posterior", render.Text(logPosterior))
	fields.Add("probability", render.Text(visitsText(s.Visits, s.Estimate.Draws)))
	fields.Add("expected loss", render.Text(lossText(query.VI, s.ExpectedVI)+", "+lossText(query.Binder, s.ExpectedBinder)))
	fields.Add("against the estimate", render.Text(agreementText(s.Agreement)+", "+lossText(query.VI, s.Distance)))
	return fields
}

func scoreVerdict(s *query.Score) render.Paragraph {
	if s.InBall {
		return render.Paragraphf("This clustering lies inside the 95%% credible ball (radius %.3f): it is as near to the best "+
			"estimate as the stored states usually are.", s.Estimate.Ball.Radius)
	}
	return render.Paragraphf("This clustering lies outside the 95%% credible ball (radius %.3f): it differs from the best "+
		"estimate by more than the model's uncertainty explains.", s.Estimate.Ball.Radius)
}

func (s scoreJSON) table() *render.Table {
	number := func(x float64) render.Cell { return render.Float(x, 3) }
	var fields render.Fields
	fields.Add("k_nonempty", render.Int(s.NonEmpty))
	fields.Add("log_joint", number(s.LogJoint))
	fields.Add("best_log_joint", number(s.BestLogJoint))
	fields.Add("log_posterior", number(s.LogPosterior))
	fields.Add("log_posterior_error", number(s.LogPosteriorError))
	fields.Add("visits", render.Int(s.Visits))
	fields.Add("draws", render.Int(s.Draws))
	fields.Add("expected_vi", number(s.ExpectedVI))
	fields.Add("expected_binder", number(s.ExpectedBinder))
	fields.Add("vi_to_estimate", number(s.Distance))
	fields.Add("ari_to_estimate", number(s.EstimateARI))
	fields.Add("nmi_to_estimate", number(s.EstimateNMI))
	fields.Add("credible_ball_radius", number(s.Radius))
	fields.Add("in_credible_ball", render.Bool(s.InBall))
	if s.agreementJSON != nil {
		fields.Add("ari", number(s.ARI))
		fields.Add("nmi", number(s.NMI))
	}
	return fields.Table()
}
