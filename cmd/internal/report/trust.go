package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/blocklab-sbm/blocklab/query"
	"github.com/blocklab-sbm/blocklab/store"
)

// trust is the page's one message on how far to believe it, and its one next step.
// Both are in plain words; the technical ones are kept for the Reasons and Cautions.
type trust struct {
	// Tone colours the message, as the verdict of that name.
	Tone           query.Standing
	Headline, Text string
	// Next may end in a Command to type.
	Next, Command     string
	Reasons, Cautions []string
}

// Trust speaks of the gravest doubt about the run, since the others do not matter until that is settled.
func (p *runPage) Trust() trust {
	d := p.Diagnostics
	t := trust{Tone: d.Standing, Reasons: []string{d.Gist()}, Cautions: p.cautions()}
	t.Next = "look up a node that you know, and see whether its " + p.Shown.Noun + " makes sense."
	if p.GroupPage != nil {
		t.Reasons = append(t.Reasons, "The clusters were merged into groups. "+p.GroupCount.Sentence())
	}
	switch {
	case p.Caution != "":
		reason, remedy, hasRemedy := strings.Cut(p.Caution, "; ")
		t.Tone, t.Headline, t.Text = query.Unsettled, "Do not rely on these clusters:", reason+"."
		if hasRemedy {
			t.Next = remedy + "."
		}
	case p.BeyondDegrees.DegreesSuffice() && p.Communities == nil:
		t.Tone, t.Headline = query.Unsettled, "The clusters explain no more than the degrees do."
		t.Text = "They may only sort the nodes by how many edges they have: a network shuffled so that each node keeps its number would show such clusters too."
		t.Next = "do not report them as modules. To look for those, run the model of communities."
		if p.Degrees.SuggestCorrection {
			t.Next, t.Command = "fit a model that allows for the degrees, with", p.Correction
		}
	case p.Degrees.SuggestCorrection:
		t.Tone, t.Headline = query.Unsettled, "The clusters may only sort the nodes by how many edges they have."
		t.Text = "Inside a cluster that number varies far more than this model allows."
		t.Next, t.Command = "fit a model that allows for it, with", p.Correction
	case d.Standing == query.Unsettled:
		t.Headline, t.Text = "Take this page as provisional.", "The computation has not settled, so the answer may still change, and it is less sure than shown."
		t.Next, t.Command = "go on with", p.Advice
	case p.Communities != nil && p.Communities.Exist != query.Present:
		t.Tone, t.Headline = query.Unsettled, "It is unclear whether this network has communities."
		if p.Communities.Exist == query.Absent {
			t.Headline = "There is no sign of communities."
		}
		t.Text = "Chance, and how many edges each node has, explain the network about as well."
		t.Next, t.Command = "look for other kinds of structure, with", p.OtherModel
	case d.Standing == query.Converged:
		t.Headline, t.Text = "The result is settled.", "Independent repeats of the computation agree, so the probabilities mean what they say, given the model."
		if len(d.Chains) == 1 {
			t.Text = "The two halves of the computation agree, so the probabilities mean what they say, given the model."
		}
	case p.GroupPage == nil:
		t.Headline = "Trust the broad picture, but not every detail."
		t.Text = "Independent repeats of the computation agree on the broad structure. Single clusters and nodes are less sure than shown."
	case p.GroupCount.Repeats:
		t.Headline = "Trust the groups more than the finer clusters."
		t.Text = "Independent repeats of the computation agree on the groups. The clusters are less sure than shown."
	default:
		t.Tone, t.Headline = query.Unsettled, "These groups are less sure than shown."
		t.Text = fmt.Sprintf("Independent repeats of the computation do not agree on them, though they do on a division into %d.", p.Groups.K)
		t.Next, t.Command = "report on that division, with", p.ChosenGroups
	}
	return t
}

// cautions lists what the reader should know beyond the verdict on convergence.
func (p *runPage) cautions() []string {
	warnings := p.Posterior.Model.Notes()
	if status := p.Run.Run.Status; status != store.Finished {
		warnings = append(warnings, fmt.Sprintf("the run is %s, and this page shows its results so far", status))
	}
	if slices.ContainsFunc(p.Run.Run.Chains, func(c store.Chain) bool { return c.WarmupCut }) && p.Diagnostics.Standing == query.Unsettled {
		warnings = append(warnings, "a time limit cut the warm-up short, so better clusterings may have been missed")
	}
	for _, warning := range p.Warnings {
		if !strings.Contains(warning, p.Diagnostics.Gist()) && warning != p.Caution {
			warnings = append(warnings, warning)
		}
	}
	return warnings
}
