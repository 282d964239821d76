package cli

import (
	"fmt"
	"slices"

	"github.com/blocklab-sbm/blocklab/cmd/internal/render"
	"github.com/blocklab-sbm/blocklab/query"
)

func groupsCommand() *command {
	c := &command{
		name:    "groups",
		summary: "How well each number of groups repeats, and which to use",
		details: "Groups are a state's clusters, merged so as to keep most of what they say about who is tied to whom. " +
			"agreement is the adjusted Rand index between the groups that two halves of the chains give: 1 is fully, and 0 is by chance. " +
			"explained is the share that the groups keep of what the clusters say. " +
			"The chosen number, which --groups auto takes, is where more groups stop adding much that repeats.",
		examples: []string{"blocklab query groups friends", "blocklab query partition friends --groups auto -o groups.csv"},
	}
	return c.answering(groupsResult)
}

type groupCountJSON struct {
	K         int     `json:"k"`
	Agreement float64 `json:"agreement"`
	Explained float64 `json:"explained"`
}

func newGroupCountJSON(c query.GroupCount) groupCountJSON {
	return groupCountJSON{c.K, c.Agreement, c.Explained}
}

type groupsJSON struct {
	Groups   []groupCountJSON `json:"groups"`
	Chosen   int              `json:"chosen"`
	Draws    int              `json:"draws"`
	Warnings []string         `json:"warnings"`
}

func groupsResult(e *env, r *openedRun) (render.Result, error) {
	counts, err := r.Posterior.GroupCounts()
	if err != nil {
		return render.Result{}, err
	}
	e.warnAll(counts.Warnings)
	document := groupsJSON{Chosen: counts.Chosen.K, Draws: counts.Draws, Warnings: counts.Warnings}
	table, screen := render.NewTable("k", "agreement", "explained", "chosen"), render.NewTable("groups", "agreement", "explained", "")
	for _, c := range counts.Counts {
		document.Groups = append(document.Groups, newGroupCountJSON(c))
		figures, mark := []render.Cell{render.Int(c.K), render.Float(c.Agreement, 2), render.Float(c.Explained, 2)}, ""
		if c.K == counts.Chosen.K {
			mark = "chosen"
		}
		table.Add(slices.Concat(figures, []render.Cell{render.Bool(mark != "")})...)
		screen.Add(append(figures, render.Text(mark))...)
	}
	choice := "The choice is " + render.Count(counts.Chosen.K, "group")
	if r.Posterior.Model.RowsApart() > 0 {
		choice += " on each side"
	}
	verdict := counts.Chosen.Sentence()
	if counts.Chosen.K == 1 {
		verdict = "The network has no clusters to merge."
	}
	return render.Result{JSON: document, Table: table, Screen: []render.Block{render.Paragraph(choice + ". " + verdict), screen}}, nil
}

// groupsSentence is the headline of a summary that shows a partition into groups. Their
// number may have been given.
func groupsSentence(s *query.Summary, part *query.Partition, given bool) string {
	count := render.Count(len(part.Sizes), "group")
	if rows := len(slices.DeleteFunc(slices.Clone(part.Sides), func(side query.Side) bool { return side != query.Rows })); rows > 0 {
		count = render.Count(rows, "group") + " of rows and " + render.Count(len(part.Sizes)-rows, "group") + " of columns"
	}
	switch {
	case given:
		return fmt.Sprintf("The network was divided into %s. %s", count, s.Groups.Sentence())
	case s.NoneRepeats && len(s.Diagnostics.Chains) > 1:
		return fmt.Sprintf("No grouping of the nodes repeats, so take the %s below as one of several. %s", count, s.Groups.Sentence())
	}
	return fmt.Sprintf("The network has %s. %s", count, s.Groups.Sentence())
}
