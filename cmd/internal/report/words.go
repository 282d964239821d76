package report

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/blocklab-sbm/blocklab/cmd/internal/render"
	"github.com/blocklab-sbm/blocklab/query"
	"github.com/blocklab-sbm/blocklab/store"
)

// answer is the likeliest number of non-empty clusters among some nodes.
type answer struct {
	Count       int
	Noun        string
	Probability float64
	// Range is the 95% credible interval.
	Range query.Interval
	// Least and Most are the Count if that is a Finding, and otherwise the range of
	// the states.
	Least, Most int
	Finding     bool
	// Limit says how the user bounded the count, if that matters.
	// Drift is set for a count that is still moving.
	Limit, Drift string
}

func answers(counts *query.ClusterCounts) []answer {
	limit := ""
	if counts.Fixed > 0 {
		limit = fmt.Sprintf("the number was fixed at %d, so it is no finding", counts.Fixed)
	} else if counts.Cap > 0 {
		limit = fmt.Sprintf("the number was capped at %d, and the network may have more", counts.Cap)
	}
	of := func(noun string, side *query.SideCounts) answer {
		d := side.NonEmpty
		a := answer{
			Count: d.Mode(), Noun: noun, Probability: d[d.Mode()], Range: d.Interval(),
			Finding: counts.Converged && limit == "", Limit: limit,
		}
		a.Least, a.Most = d.Range()
		if a.Finding {
			a.Least, a.Most = a.Count, a.Count
		}
		if counts.Drifting && limit == "" { // the range bounds nothing
			a.Least, a.Most, a.Drift = rounded(d.Mean()), rounded(d.Mean()), "so far, and "+counts.DriftText()
		}
		if a.Most != 1 {
			a.Noun += "s"
		}
		return a
	}
	if counts.Rows != nil {
		return []answer{of("row cluster", counts.Rows), of("column cluster", counts.Columns)}
	}
	return []answer{of("cluster", &counts.SideCounts)}
}

// Headline is the number of clusters, or their range.
func (a answer) Headline() string {
	if a.Drift != "" {
		return "about " + strconv.Itoa(a.Most)
	}
	if a.Least == a.Most {
		return strconv.Itoa(a.Most)
	}
	return fmt.Sprintf("%d to %d", a.Least, a.Most)
}

// Qualifier says how to take a count that is no Finding.
func (a answer) Qualifier() string {
	switch {
	case a.Limit != "":
		return a.Limit
	case a.Drift != "":
		return a.Drift
	case a.Least == a.Most:
		return "so far"
	}
	return "the exact number is uncertain"
}

func about(d store.Dataset) string {
	nodes, kind := render.Count(d.Nodes, "node"), "undirected edge"
	switch {
	case d.Rows > 0:
		nodes, kind = render.Count(d.Rows, "row")+" by "+render.Count(d.Nodes-d.Rows, "column"), "edge"
	case d.Directed:
		kind = "directed edge"
	}
	parts := []string{nodes, render.Count(d.Edges, kind)}
	if d.Layers > 0 {
		parts[1] = render.Count(d.Edges, "pair") + " with " + kind + "s in " + render.Count(d.Layers, "layer")
	}
	if d.Loops > 0 {
		parts = append(parts, render.Count(d.Loops, "self-loop"))
	}
	if d.Unobserved > 0 {
		parts = append(parts, render.Count(d.Unobserved, "unobserved pair"))
	}
	return strings.Join(parts, ", ")
}

// Methods is a paragraph for a paper.
func (p *runPage) Methods() string {
	kind, ownLayers := "the collapsed stochastic block model (McDaid et al.)", "blocks"
	if p.Communities != nil {
		kind, ownLayers = "a Bayesian model of communities", "strengths"
	}
	sentences := []string{
		fmt.Sprintf("The network (%s) was clustered with %s, using Blocklab %s.", p.About(), kind, p.Run.Run.Settings.Version),
		p.Posterior.Model.Spec().Methods(),
	}
	if p.Network.Layered() && p.Changes == nil {
		sentences = append(sentences, "The layers shared the clusters, and each had its own "+ownLayers+".")
	}
	if p.Posterior.Model.RowsApart() > 0 {
		sentences = append(sentences, "Rows and columns were clustered separately, each under these priors.")
	}
	if len(p.Hidden) > 0 {
		sentences = append(sentences, fmt.Sprintf("The sampler did not see %s held out for testing.", render.Count(len(p.Hidden), "pair")))
	}
	shown := "The clustering shown has the least posterior expected variation of information, "
	if p.Partition().Reconciled {
		shown = "The clustering shown was found by lowering the posterior expected variation of information and then moving each node to its likeliest cluster, "
	}
	sentences = append(sentences, p.sampling(), shown+"and membership probabilities were computed after matching the clusters of each state to a common numbering.")
	if len(p.Levels) > 1 {
		sentences = append(sentences, "Each higher level was chosen alike, among the groupings of the level below.")
	}
	if p.GroupPage != nil {
		sentences = append(sentences, fmt.Sprintf("For the groups, the clusters of each of %s were merged into at most %d, by least loss of "+
			"the degree-corrected likelihood, and each node was given its most frequent group.", render.Count(p.GroupPage.Partition().Draws, "state"), p.GroupCount.K))
	}
	return strings.Join(sentences, " ")
}

func (p *runPage) sampling() string {
	run := p.Run.Run
	var warmups, sweeps []int64
	for _, c := range run.Chains {
		warmups, sweeps = append(warmups, c.WarmupSweeps), append(sweeps, c.Sweeps)
	}
	text := fmt.Sprintf("The %s sampler ran %s from seed %d, with %s of warm-up and then %s a chain",
		run.Settings.Sampler, render.Count(len(run.Chains), "chain"), run.Settings.Seed, sweepRange(warmups), sweepRange(sweeps))
	if run.Settings.Thin > 1 {
		text += fmt.Sprintf(", storing one in %d", run.Settings.Thin)
	}
	text += ". The results rest on " + render.Count(p.Diagnostics.Draws, "state")
	if p.Filter.Chain > 0 {
		text += fmt.Sprint(" of chain ", p.Filter.Chain)
	}
	if p.Filter.BurnIn > 0 {
		text += ", after a further burn-in of " + render.Count(p.Filter.BurnIn, "sweep")
	}
	if p.Filter.Thin > 1 {
		text += fmt.Sprintf(", thinned to one in %d", p.Filter.Thin)
	}
	if p.Diagnostics.Standing == query.Stable {
		return text + ", which did not pass the checks of convergence, though the chains had stopped drifting and agreed on the groups."
	} else if !p.Diagnostics.Converged {
		return text + ", which did not pass the checks of convergence."
	}
	return text + ", which passed the checks of convergence on the log joint, the number of clusters and co-clustering."
}

func sweepRange(counts []int64) string {
	return render.CountRange(slices.Min(counts), slices.Max(counts), "sweep")
}
