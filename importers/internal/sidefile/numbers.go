package sidefile

import (
	"slices"
	"strconv"
	"strings"

	"github.com/blocklab-sbm/blocklab/importers/internal/draft"
	"github.com/blocklab-sbm/blocklab/importers/internal/table"
	"github.com/blocklab-sbm/blocklab/importers/internal/text"
)

// plainNumbers respells a column of numbers that have a decimal comma or marks
// between thousands, which would otherwise be taken for categories. The decimal
// mark is the user's, or 0.
func (t *nodeTable) plainNumbers(d *draft.Draft, column int, mark byte) {
	given := slices.DeleteFunc(slices.Clone(t.rows), func(row table.Row) bool {
		cell := []byte(row.Cell(column))
		return len(cell) == 0 || text.Absent(cell) || text.SheetError(cell)
	})
	values := table.ColumnOf(given, column)
	if mark == 0 {
		mark = t.decimalMark(values)
	}
	respelled, example := make([]string, len(values)), -1
	for at, value := range values {
		x, err := text.Number([]byte(value), mark)
		if err != nil || !strings.ContainsAny(value, "0123456789") {
			return
		}
		respelled[at] = value
		if plain, err := strconv.ParseFloat(value, 64); err != nil || plain != x {
			respelled[at] = strconv.FormatFloat(x, 'f', -1, 64)
			if example < 0 {
				example = at
			}
		}
	}
	if example < 0 {
		return
	}
	for at, row := range given {
		row.Cells[column] = respelled[at]
	}
	d.Notef("in %s of the list of nodes, %s was read as the number %s (see --decimal)", t.columnName(column), text.Quote(values[example]), respelled[example])
}

// decimalMark returns the mark that a column's values prove. Where they prove
// none, a comma is the decimal mark between semicolons, and elsewhere groups thousands.
func (t *nodeTable) decimalMark(values []string) byte {
	for _, value := range values {
		if mark := text.MarkOf([]byte(value)); mark != 0 {
			return mark
		}
	}
	hasComma := func(cell string) bool { return strings.Contains(cell, ",") && text.Numeric(cell) }
	if t.delimiter == ';' && slices.ContainsFunc(t.rows, func(row table.Row) bool { return slices.ContainsFunc(row.Cells, hasComma) }) {
		return ','
	}
	return '.'
}
