// Package matrix reads a table that is an adjacency or an incidence matrix.
package matrix

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/blocklab-sbm/blocklab/importers/internal/draft"
	"github.com/blocklab-sbm/blocklab/importers/internal/guess"
	"github.com/blocklab-sbm/blocklab/importers/internal/settings"
	"github.com/blocklab-sbm/blocklab/importers/internal/table"
	"github.com/blocklab-sbm/blocklab/importers/internal/text"
)

// matrixReader reads the cells by position, and matches the names afterwards.
type matrixReader struct {
	*guess.Grid
	draft      *draft.Draft
	unweighted bool
	framed     bool
	names      []string
	rows       int
	margin     int
	// picked is the current row as the arrangement has it.
	picked [][]byte
	// blanks are the empty cells, kept only where other cells say 0 outright.
	blanks      []draft.Pair
	spellsZeros bool
	blankCount  int
	edges       int
	// filled says whether any cell lies below and above the diagonal.
	filled [2]bool
	// ragged is the fault of the first short row, unless rows form a triangle.
	ragged error
	// The sums of all cells, of the last row and of the last column.
	sum, lastRow, lastColumn float64
}

// Read fills a draft from the table whose first row is top.
func Read(t *table.Table, top int, g *guess.Grid, d *draft.Draft, o *settings.Options) error {
	if g.Header != nil {
		top++
	}
	if namesAxes(g) {
		top, g.Body = top+1, g.Body[1:]
	}
	values := slices.DeleteFunc(g.Values(), func(cell string) bool { return guess.IsDash(cell) || guess.IsTick(cell) })
	guess.LearnValues(d, values, t.Delimiter)
	// A row called "#tag" is no comment if a column has such a name.
	t.MarkedNames = t.MarkedNames || slices.ContainsFunc(g.Columns, func(name string) bool { return strings.IndexAny(name, "#%") == 0 })
	m := &matrixReader{Grid: g, draft: d, unweighted: o.Unweighted(), framed: o.Framed, margin: t.Margin()}
	if at := slices.IndexFunc(g.Columns, func(name string) bool { return text.SheetError([]byte(name)) }); at >= 0 {
		return guess.SheetError(g.Columns[at], g.Line, m.source(m.firstCell()+at), "")
	}
	m.spellsZeros = slices.ContainsFunc(values, guess.IsZero)
	if err := t.Each(top, m.readRow); err != nil {
		return &guess.RowError{Err: err, Sure: m.rows > guess.ManyRows || m.Width > 2 && m.spellsZeros || text.Shared(m.names, m.Columns) > 1}
	}
	if m.rows == 0 || m.Width == 0 {
		return errors.New("the matrix has no cells; check that the file is complete")
	}
	if err := m.checkTotals(); err != nil {
		return err
	}
	d.Matrix = true
	if m.Named {
		d.NodeColumns = []int{m.source(0)}
	}
	m.noteArrangement()
	return m.placeNodes(o.Bipartite || text.Key(o.Format) == "incidence")
}

// namesAxes knows how pandas shows a crosstab: the corner says what the columns
// are, and a row without cells what the rows are.
func namesAxes(g *guess.Grid) bool {
	if !g.Named || g.Header == nil || len(g.Body) < 2 || len(g.Body[0].Cells) != 1 {
		return false
	}
	_, _, ends := guess.EndsIn([]string{g.Body[0].Cells[0], g.Header[0]})
	return ends && !slices.Contains(g.Columns, g.Body[0].Cells[0])
}

func (m *matrixReader) readRow(s *table.Scanner) error {
	cells, written, row := s.Cells, s.Written(), int32(m.rows)
	if m.Order != nil {
		var err error
		if cells, err = m.arranged(cells); err != nil {
			return err
		}
		written = m.Written(written)
	}
	if m.Named {
		if len(table.CellOf(cells, 0)) == 0 {
			return errors.New("the row has no name, though others have; name it, or delete it")
		}
		if text.SheetError(cells[0]) {
			return guess.SheetError(string(cells[0]), s.Line, m.source(0), "")
		}
		m.names = append(m.names, string(cells[0]))
		cells, written = cells[1:], written-1
	}
	m.rows++
	if m.rows+m.Width > draft.MaxNodes {
		return draft.ErrTooManyNodes
	}
	if len(cells) > m.Width || written < m.Width {
		err := text.Errorf(s.Line, "the row has %s where the matrix has %s; correct it (the file may be truncated), or use {Options.Format} adjlist if the lines are lists of neighbours",
			text.Count(min(written, len(cells)), "value"), text.Count(m.Width, "column"))
		if len(cells) > m.Width || written != m.rows && written != m.rows-1 {
			return err
		}
		if m.ragged == nil {
			m.ragged = err
		}
	}
	m.lastRow = 0
	for column := range int32(min(written, m.Width)) {
		if err := m.readCell(table.CellOf(cells, int(column)), draft.Pair{From: row, To: column, Weight: 1, Line: s.Line}); err != nil {
			return &text.Error{Line: s.Line, Column: m.source(m.firstCell()+int(column)) + 1, Cause: fmt.Errorf("in column %d, %w", column+1, err)}
		}
	}
	return nil
}

// firstCell is the place of a row's first cell, after any name.
func (m *matrixReader) firstCell() int {
	if m.Named {
		return 1
	}
	return 0
}

// source returns the file's column for a place in an arranged row.
func (m *matrixReader) source(place int) int {
	if place < len(m.Order) {
		place = m.Order[place]
	}
	return m.margin + place
}

// arranged picks the name and the cells out of a row, and stores its notes.
func (m *matrixReader) arranged(row [][]byte) ([][]byte, error) {
	if len(row) > m.Span {
		return row, fmt.Errorf("the row has %d cells where others have %d; put quotes around text that holds the delimiter", len(row), m.Span)
	}
	for _, aside := range m.Aside {
		if err := m.draft.SetAttribute(int32(m.rows), aside.Name, string(table.CellOf(row, aside.Column))); err != nil {
			return nil, err
		}
	}
	m.picked = m.picked[:0]
	for _, column := range m.Order {
		m.picked = append(m.picked, table.CellOf(row, column))
	}
	cells := m.picked
	for len(cells) > 0 && len(cells[len(cells)-1]) == 0 {
		cells = cells[:len(cells)-1]
	}
	return cells, nil
}

// noteArrangement tells of the columns that are not the matrix's own.
func (m *matrixReader) noteArrangement() {
	var names []string
	for _, aside := range m.Aside {
		names = append(names, aside.Name)
	}
	if names != nil {
		m.draft.Notef("%s of text beside the matrix became attributes of the nodes: %s", text.Count(len(names), "column"), text.List(names))
	}
	if m.Order != nil && m.Order[0] > 1 {
		m.draft.Notef("the rows' names come from column %d", m.source(0)+1)
	}
}

func (m *matrixReader) readCell(cell []byte, p draft.Pair) (err error) {
	if len(cell) == 0 || guess.IsDash(string(cell)) || guess.IsTick(string(cell)) && m.onDiagonal(p) {
		m.blankCount++
		if m.spellsZeros {
			m.blanks = append(m.blanks, p)
		}
		return nil
	}
	m.filled[0], m.filled[1] = m.filled[0] || p.From > p.To, m.filled[1] || p.From < p.To
	if len(cell) == 1 && cell[0] == '0' {
		return nil
	}
	if !guess.IsTick(string(cell)) {
		p.Weight, err = m.draft.Values.Read(cell)
	}
	if err != nil {
		return err
	}
	if !math.IsNaN(p.Weight) {
		m.sum, m.lastRow = m.sum+p.Weight, m.lastRow+p.Weight
		if p.Weight != 0 {
			m.edges++
		}
		if int(p.To) == m.Width-1 {
			m.lastColumn += p.Weight
		}
	}
	return m.draft.AddCell(p, m.unweighted)
}

// onDiagonal reports whether a cell pairs a node with itself, where an x strikes
// the cell out rather than ticks it.
func (m *matrixReader) onDiagonal(p draft.Pair) bool {
	if m.Named && m.Columns != nil {
		return m.names[p.From] == m.Columns[p.To]
	}
	return p.From == p.To && (!m.Complete || len(m.Body) == m.Width)
}

// checkTotals refuses a spreadsheet's marginal sums, which would pass for a node.
func (m *matrixReader) checkTotals() error {
	isTotal := func(names []string, sum float64) bool {
		return len(names) > 0 && text.Among(text.Key(names[len(names)-1]), guess.TotalWords+" all") && math.Abs(sum-m.sum/2) < 1e-6*math.Abs(sum)
	}
	if isTotal(m.names, m.lastRow) || isTotal(m.Columns, m.lastColumn) {
		return errors.New("the last row or column holds the totals of the others; delete it")
	}
	return nil
}

func (m *matrixReader) placeNodes(bipartite bool) error {
	d := m.draft
	var place []int32 // the row of each column's node
	if !bipartite {
		var err error
		if place, err = m.matchColumns(); err != nil {
			return err
		}
	}
	oneMode := place != nil
	d.Triangle = oneMode && !d.Crosstab && slices.IsSorted(place) && m.filled[0] != m.filled[1] && (m.spellsZeros || m.ragged != nil || m.rows > 3)
	if m.ragged != nil && (!d.Triangle || m.filled[1]) {
		return m.ragged
	}
	if d.Triangle {
		d.Declare(draft.Undirected, "only one triangle of the matrix is filled in")
	}
	if err := m.addBlanks(place); err != nil {
		return err
	}
	columns := 0
	if !oneMode {
		columns, place = m.Width, sequence(m.rows, m.Width)
	}
	rows := m.rows
	if d.Crosstab {
		rows = max(rows, int(slices.Max(place))+1)
	}
	if err := d.NumberSides(rows, columns, rows+columns); err != nil {
		return err
	}
	d.Renumber(sequence(0, m.rows), place)
	for column, name := range m.Columns {
		d.SetLabel(place[column], text.Unguarded(name))
	}
	for row, name := range m.names {
		d.SetLabel(int32(row), text.Unguarded(name))
	}
	return nil
}

func sequence(start, count int) []int32 {
	numbers := make([]int32, count)
	for at := range numbers {
		numbers[at] = int32(start + at)
	}
	return numbers
}

// addBlanks reads empty cells as unobserved where zeros are spelled out, which
// is how pandas and spreadsheets write a missing value.
func (m *matrixReader) addBlanks(place []int32) error {
	if !m.spellsZeros {
		if m.blankCount > m.rows {
			m.draft.Notef("%s read as no edge", text.Count(m.blankCount, "empty cell"))
		}
		return nil
	}
	count := 0
	for _, p := range m.blanks {
		if place != nil && place[p.To] == p.From || m.draft.Triangle && (p.From > p.To) != m.filled[0] {
			continue
		}
		p.Weight, count = draft.Unobserved, count+1
		if err := m.draft.Add(p); err != nil {
			return err
		}
	}
	if count > 0 {
		m.draft.Notef("%s read as NA, since other cells spell out 0; write 0 where there is no edge", text.Count(count, "empty cell"))
	}
	return nil
}
