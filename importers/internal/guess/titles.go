package guess

import (
	"slices"
	"strings"

	"github.com/blocklab-sbm/blocklab/importers/internal/draft"
	"github.com/blocklab-sbm/blocklab/importers/internal/settings"
	"github.com/blocklab-sbm/blocklab/importers/internal/table"
	"github.com/blocklab-sbm/blocklab/importers/internal/text"
)

// SkipTitles returns the index of the table's first row, below any titles.
func SkipTitles(t *table.Table, d *draft.Draft, o *settings.Options) int {
	mendHeader(t)
	top := t.Titles()
	if o.ShortLines == "keep" && !NamesColumns(t.Rows[top].Cells) {
		top = 0 // a lone name is a node
	}
	const mostTitles = 8
	if groupsHeadings(t.Rows[top:]) {
		d.Notef("line %d was skipped, since it only groups the headings below it", t.Rows[top].Line)
		return top + 1
	}
	for end := top + 1; end < min(len(t.Rows), top+mostTitles) && !NamesColumns(t.Rows[top].Cells); end++ {
		if areTitles(t.Rows[top:end], t.Rows[end:]) {
			top = end
			break
		}
	}
	if top > 0 {
		d.Notef("%s above the table skipped, starting with %s", text.Count(top, "title line"), text.Quote(t.Text(0)))
	}
	return top
}

// groupsHeadings reports whether the first row has a word above some of the
// columns, as in NodeXL, and the second has their headings.
func groupsHeadings(rows []table.Row) bool {
	if len(rows) < 3 || rows[0].Cell(0) != "" && rows[0].Cell(1) != "" || slices.ContainsFunc(rows[1].Cells, IsValue) {
		return false
	}
	_, _, above := EndsIn(rows[0].Cells)
	_, _, below := EndsIn(rows[1].Cells)
	return below && !above && !recurs(rows[1], rows[2:])
}

// mendHeader splits a header that is divided by spaces above rows that are not.
func mendHeader(t *table.Table) {
	if first := &t.Rows[0]; len(first.Cells) == 1 && len(t.Rows) > 1 {
		words := strings.Fields(first.Cells[0])
		if len(words) == table.UsualWidth(t.Rows[1:]) && NamesColumns(words) && !NamesColumns(t.Rows[1].Cells) {
			first.Cells, first.Written = words, len(words)
		}
	}
}

// areTitles reports whether some rows are prose above the table that follows.
func areTitles(above, below []table.Row) bool {
	width := table.UsualWidth(below)
	if width < 2 || len(below[0].Cells) < width-1 || len(below[0].Cells) > width {
		return false
	}
	headed := NamesColumns(below[0].Cells) || width > 3 && !text.Numeric(below[0].Cell(1)) && len(below) > 2 && table.AllIn(below[1:], 1, text.Numeric) && table.AllIn(below[1:], width-1, text.Numeric)
	numbered := len(below[0].Cells) == width && table.AllIn(below, 0, text.Numeric) && table.AllIn(below, 1, text.Numeric)
	regular := len(below) > 2 && !slices.ContainsFunc(below, func(r table.Row) bool { return len(r.Cells) != width })
	for _, row := range above {
		cells := len(row.Cells)
		if text.Numeric(row.Cells[0]) && text.Numeric(row.Cell(1)) || recurs(row, below) {
			return false
		}
		// A header may lack the cell above the rows' names.
		couldHead := cells == width || cells == width-1 && width > 2
		switch {
		case headed && (cells != width || NamesColumns(below[0].Cells) && len(below) > 1 && !recurs(below[0], below[1:])):
		case !couldHead && (numbered || regular && cells > width+1):
		default:
			return false
		}
	}
	return true
}
