package edgelist

import (
	"github.com/blocklab-sbm/blocklab/engine/option"
	"github.com/blocklab-sbm/blocklab/importers/internal/draft"
	"github.com/blocklab-sbm/blocklab/importers/internal/guess"
	"github.com/blocklab-sbm/blocklab/importers/internal/settings"
)

// checkEnds refuses what is left when two columns of some other table are taken
// for ends, unless the user chose them or listed the nodes.
func checkEnds(l *guess.Layout, d *draft.Draft, o *settings.Options) error {
	// fewestPairs is more than the smallest examples have.
	const fewestPairs = 6
	// In a table of records, such as papers, one row in ten may repeat an author.
	const rowsPerRepeat = 10
	_, _, headed := guess.EndsIn(l.Header)
	var fault string
	switch nodes := len(d.IDs); {
	case o.Source+o.Target+o.Nodes != "" || o.Format == settings.EdgeList || l.Joined:
		return nil
	case d.Len() >= fewestPairs && nodes == 2*d.Len():
		fault = "no name occurs twice in them"
	case l.Header != nil && !headed && l.Width > 2 && d.Len() >= guess.ManyRows && (2*d.Len()-nodes)*rowsPerRepeat <= d.Len():
		fault = "almost no name occurs twice in them"
	case joinsNodes(d) || d.Len() == 0:
		return nil
	case nodes == 2 && !guess.NamesColumns([]string{l.Heading(l.Source), l.Heading(l.Target)}) && d.Direction == draft.Unstated:
		fault = "they give two nodes and no edge between them"
	case d.Len() > 2*nodes && l.Layer < 0 && onlyLoops(d):
		fault = "they are equal on every line"
	default:
		return nil
	}
	return option.Errorf("the columns %s and %s do not look like the ends of edges, since %s; check that the table lists edges, and name their ends with {Options.Source} and {Options.Target}",
		l.Name(l.Source), l.Name(l.Target), fault)
}

// joinsNodes reports whether any pair of two nodes is an edge or unobserved.
func joinsNodes(d *draft.Draft) bool {
	for p := range d.Pairs() {
		if p.From != p.To && p.Weight != 0 {
			return true
		}
	}
	return false
}

func onlyLoops(d *draft.Draft) bool {
	for p := range d.Pairs() {
		if p.From != p.To {
			return false
		}
	}
	return true
}
