// Package delimited reads a text table. It hands the rows to the reader of the shape
// that package guess finds: an edge list, an adjacency list or a matrix.
package delimited

import (
	"cmp"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/blocklab-sbm/blocklab/engine/option"
	"github.com/blocklab-sbm/blocklab/importers/internal/adjlist"
	"github.com/blocklab-sbm/blocklab/importers/internal/draft"
	"github.com/blocklab-sbm/blocklab/importers/internal/edgelist"
	"github.com/blocklab-sbm/blocklab/importers/internal/guess"
	"github.com/blocklab-sbm/blocklab/importers/internal/matrix"
	"github.com/blocklab-sbm/blocklab/importers/internal/settings"
	"github.com/blocklab-sbm/blocklab/importers/internal/table"
	"github.com/blocklab-sbm/blocklab/importers/internal/text"
)

// Read reads delimited text as an edge list, an adjacency list or a matrix.
func Read(r io.Reader, o *settings.Options) (*draft.Draft, error) {
	t, err := table.Open(r, o.DelimiterByte(), o.NoComments)
	if err != nil {
		return nil, err
	}
	d := o.NewDraft()
	d.Format = settings.EdgeList
	hints := guess.ReadComments(t.Comments, d)
	switch {
	case len(t.Rows) == 0 && !t.Complete:
		return nil, errors.New("the file starts with more blank lines and comments than any network does; remove them")
	case len(t.Rows) == 0 && o.Nodes == "":
		return nil, option.Errorf("the file is empty, or holds only comments; check that it is the right one, or list a network's nodes with {Options.Nodes}")
	case len(t.Rows) == 0:
		return d, nil
	case o.Format == settings.AdjacencyList:
		d.Format = settings.AdjacencyList
		return d, adjlist.Read(t, d, o)
	case o.Format == settings.SIF || o.Format == "" && o.Source+o.Target+o.ShortLines == "" && adjlist.IsSIF(t.Rows, o.NamedSIF):
		d.Format = settings.SIF
		return d, adjlist.ReadSIF(t, d, o)
	}
	top, err := readRows(d, t, hints, o)
	if err != nil && !hints.KONECT && !explains(d, err, t.Rows[top:], o) {
		err = cmp.Or(adjlist.RaggedError(t.Rows[top:]), err)
	}
	if len(t.Footer) > 0 {
		d.Notef("%s below the table skipped, starting with %s; --no-footer reads them as rows", text.Count(len(t.Footer), "footer line"), text.Quote(strings.Join(t.Footer[0].Cells, " ")))
	}
	return d, err
}

// explains reports whether an error's own remedies hold, however ragged the rows.
func explains(d *draft.Draft, err error, rows []table.Row, o *settings.Options) bool {
	if d.Format == settings.Matrix {
		return o.Format != "" || slices.ContainsFunc(rows, func(row table.Row) bool { return slices.ContainsFunc(row.Cells[1:], guess.IsZero) })
	}
	_, midway := errors.AsType[*guess.RowError](err)
	return midway && table.Widest(rows) == table.UsualWidth(rows)
}

// readRows reads an edge list or a matrix, and returns the index of its top row.
func readRows(d *draft.Draft, t *table.Table, h guess.Hints, o *settings.Options) (top int, err error) {
	wanted := o.Format
	if guess.NamesColumns(guess.HeaderInComment(t, table.UsualWidth(t.Rows))) && wanted != settings.Matrix {
		return 0, edgelist.Read(t, 0, h, d, o)
	}
	if !o.Framed {
		top = guess.SkipTitles(t, d, o)
	}
	// A lone row of names after an empty corner is what is left of a cut matrix.
	if names := t.Rows[top].Cells[1:]; !o.Framed && (top+1 < len(t.Rows) || len(names) < 3 || slices.ContainsFunc(names, guess.IsValue)) {
		t.DropMargin(top)
	}
	if !o.NoFooter {
		t.DropFooter(top+1, guess.FooterTest(t.Rows[top:]))
	}
	if wanted == settings.Matrix || wanted != settings.EdgeList && !h.KONECT && o.Source+o.Target+o.LayerName() == "" && (o.Weight == "" || o.Unweighted()) {
		g, isMatrix, err := guess.FindMatrix(t.Rows[top:], t.Complete, o)
		if isMatrix || wanted == settings.Matrix {
			d.Format = settings.Matrix
			return top, matrix.Read(t, top, g, d, o)
		}
		if err != nil {
			return top, err
		}
	}
	return top, edgelist.Read(t, top, h, d, o)
}
