package handover

import (
	"bufio"
	"errors"
	"slices"
	"strings"

	"github.com/blocklab-sbm/blocklab/importers/internal/delimited"
	"github.com/blocklab-sbm/blocklab/importers/internal/draft"
	"github.com/blocklab-sbm/blocklab/importers/internal/guess"
	"github.com/blocklab-sbm/blocklab/importers/internal/matrix"
	"github.com/blocklab-sbm/blocklab/importers/internal/settings"
	"github.com/blocklab-sbm/blocklab/importers/internal/table"
	"github.com/blocklab-sbm/blocklab/importers/internal/text"
)

// readFrame reads a data frame as a file's table is read, and gives its nodes the
// names that the package chose for the objects in their cells.
func readFrame(r *bufio.Reader, h *handoverHeader, o *settings.Options) (*draft.Draft, error) {
	f, d, err := h.readTable(r, o)
	if err != nil {
		return nil, err
	}
	if d.Format == settings.Matrix && o.Format == "" {
		d.Notef("the table was read as a matrix; --input-format edgelist takes each row as an edge")
	}
	d.Format = handoverFormat
	if h.Nodes == nil {
		return d, nil
	}
	if len(h.Nodes) != len(d.IDs) {
		return nil, errHandover
	}
	names := make([]string, len(d.IDs))
	for at, node := range f.locate(d).order {
		names[node] = h.Nodes[at]
	}
	d.Rename(names)
	d.Unnamed = guess.Counting(names)
	return d, nil
}

// readTable returns a data frame's draft, and the columns that were read.
func (h *handoverHeader) readTable(r *bufio.Reader, o *settings.Options) (frame, *draft.Draft, error) {
	f, err := h.readFrameColumns(r)
	if err != nil {
		return f, nil, err
	}
	asFile := *o
	asFile.Framed, asFile.Header, asFile.NoFooter, asFile.NoComments, asFile.Delimiter = true, !o.NoHeader, true, true, ","
	if f.indexIsAside(h.Index, &asFile) {
		f = f.withoutIndex(h.Index, o)
	} else if h.Index == 1 && len(f.columns) > 1 {
		f = f.settleIndex(h.Pivot, &asFile)
	}
	if len(f.columns) < 2 {
		return f, nil, errors.New("a table of edges needs two columns or more, and this has one; add the other end of each edge")
	}
	d, err := delimited.Read(f.csv("NA"), &asFile)
	return f, d, err
}

// indexIsAside reports whether a list of edges lies wholly in the columns after an
// index: its last level numbers the rows of parts, as concat and groupby leave
// it, or it is a wave or a group beside two columns that pair one set of names.
func (f frame) indexIsAside(levels int, o *settings.Options) bool {
	if levels == 0 || len(f.columns) < levels+2 || o.Source+o.Target != "" || o.Format == settings.Matrix || text.Numeric(o.Weight) || text.Numeric(o.LayerName()) {
		return false
	}
	// sampledRows is as many as decide how a file's table is read.
	const sampledRows = 1000
	top, last := frame{f.columns, min(f.rows, sampledRows)}, f.columns[levels-1]
	first, second := top.texts(levels), top.texts(levels+1)
	if guess.HoldsValues(f.columns[levels].heading, first) || guess.HoldsValues(f.columns[levels+1].heading, second) {
		return false
	}
	if levels > 1 {
		return last.codes == nil && strings.HasPrefix(last.heading, "level_")
	}
	source, target, named := guess.EndsIn(f.headings())
	return last.heading != "" && (!named || min(source, target) > 0) && guess.PairOneSet(first, second) && !text.AllDistinct(top.texts(0))
}

// withoutIndex keeps only the levels that an option names, after the other columns.
func (f frame) withoutIndex(levels int, o *settings.Options) frame {
	named := slices.DeleteFunc(slices.Clone(f.columns[:levels]), func(c frameColumn) bool {
		return text.Key(c.heading) != text.Key(o.LayerName()) && text.Key(c.heading) != text.Key(o.Weight)
	})
	return frame{slices.Concat(f.columns[levels:], named), f.rows}
}

// settleIndex decides what a file does not leave open: whether the index is a
// column. One that only numbers the rows is not, unless it names a matrix's.
func (f frame) settleIndex(pivot bool, o *settings.Options) frame {
	rest, index := frame{f.columns[1:], f.rows}, f.columns[0]
	_, _, namesEnds := guess.EndsIn(f.headings())
	numbers := !slices.ContainsFunc(rest.columns, func(c frameColumn) bool { return c.codes != nil })
	switch {
	case f.rows == len(rest.columns) && matrix.MatchNames(f.texts(0), rest.headings(), matrix.Spellings...) != nil && o.Source+o.Target == "":
		return f.withoutCorner()
	case pivot && numbers && !guess.NamesColumns(f.headings()) && o.Format+o.Source+o.Target+o.LayerName() == "":
		o.Format = settings.Matrix
		return f.withoutCorner()
	case index.heading == "" && index.codes == nil:
		melted := len(rest.columns) == 2 && rest.columns[1].heading == "value" && !text.AllDistinct(f.texts(0))
		if !melted && (!f.isMatrix(o) || guess.Counting(f.texts(0))) {
			return rest
		}
	case numbers && !namesEnds && f.withoutCorner().isMatrix(o) && text.AllDistinct(f.texts(0)):
		return f.withoutCorner()
	}
	return f
}

// isMatrix judges a frame by its first rows, as its reader will.
func (f frame) isMatrix(o *settings.Options) bool {
	t, err := table.Open(f.csv("NA"), ',', true)
	if o.Format != "" || o.Source+o.Target != "" || err != nil || len(t.Rows) == 0 {
		return o.Format == settings.Matrix
	}
	_, found, doubt := guess.FindMatrix(t.Rows, t.Complete, o)
	return found || doubt != nil // the reader will raise it
}
