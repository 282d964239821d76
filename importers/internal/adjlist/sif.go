package adjlist

import (
	"errors"
	"slices"

	"github.com/blocklab-sbm/blocklab/engine/option"
	"github.com/blocklab-sbm/blocklab/importers/internal/draft"
	"github.com/blocklab-sbm/blocklab/importers/internal/guess"
	"github.com/blocklab-sbm/blocklab/importers/internal/settings"
	"github.com/blocklab-sbm/blocklab/importers/internal/table"
	"github.com/blocklab-sbm/blocklab/importers/internal/text"
)

// IsSIF reports whether rows are Cytoscape's: a node, a kind of interaction and
// one or more others, or a node alone. Rows of one length are an edge list, unless
// the file is named like a SIF file and they are longer than triples.
func IsSIF(rows []table.Row, named bool) bool {
	// namesPerKind is how many more names than kinds show which is which, where no
	// source is a target.
	const namesPerKind = 5
	var kinds, names []string
	for _, row := range rows {
		if len(row.Cells) == 2 || slices.Contains(row.Cells, "") {
			return false
		}
		names = append(names, row.Cells[0])
		if len(row.Cells) > 2 {
			kinds, names = append(kinds, row.Cells[1]), append(names, row.Cells[2:]...)
		}
	}
	ragged := slices.ContainsFunc(rows, func(r table.Row) bool { return len(r.Cells) != len(rows[0].Cells) })
	targets := table.ColumnOf(rows, 2)
	few := text.CountDistinct(kinds)*namesPerKind <= min(len(kinds), text.CountDistinct(names)) && !slices.ContainsFunc(names, guess.IsFraction)
	// Lone names above rows of one length are more likely titles, unless the fourth cells are nodes too.
	sources := table.ColumnOf(rows, 0)
	body := rows[max(0, slices.IndexFunc(rows, func(r table.Row) bool { return len(r.Cells) > 1 })):]
	uneven := slices.ContainsFunc(body, func(r table.Row) bool {
		return len(r.Cells) != len(body[0].Cells) && (len(r.Cells) > 1 || len(body[0].Cells) == 3)
	})
	meet := text.Shared(sources, targets) > 0 && (uneven || table.Widest(rows) == 3 || text.Shared(sources, table.ColumnOf(rows, 3)) > 0)
	return (ragged || named && len(rows[0].Cells) > 3) && table.Widest(rows) > 2 && !text.AllDistinct(kinds) && !slices.ContainsFunc(kinds, guess.IsValue) &&
		text.Shared(kinds, names) == 0 && (named || meet || few && uneven && !guess.IsHeader(rows[0], rows[1:]))
}

// ReadSIF reads such rows. The kinds of interaction can be the layers.
func ReadSIF(t *table.Table, d *draft.Draft, o *settings.Options) error {
	switch name := o.LayerName(); {
	case name == "2" || name == "interaction":
		d.Layers = draft.ColumnLayers
	case name != "":
		return option.Errorf("in a SIF file only the interaction can make layers; give {Options.Layer} 2")
	case o.MayWantLayers():
		d.Notef("column 2 names the kinds of interaction; --layer 2 makes a layer of each")
	}
	return t.Each(0, func(row *table.Scanner) error {
		if len(row.Cells) == 2 {
			return errors.New("the interaction has no target; complete the line (the file may be truncated)")
		}
		from, err := d.Node(string(row.Cells[0]))
		for at := 2; err == nil && at < len(row.Cells); at++ {
			pair := draft.Pair{From: from, Weight: 1, Line: row.Line}
			if pair.To, err = d.Node(string(row.Cells[at])); err != nil {
				return err
			}
			err = d.Add(pair)
			if err == nil && d.Layers != draft.NoLayers {
				d.Place(string(row.Cells[1]), row.Line)
			}
		}
		return err
	})
}
