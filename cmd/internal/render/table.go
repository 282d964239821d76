package render

import (
	"bufio"
	"iter"
	"slices"
	"strings"

	"github.com/mattn/go-runewidth"
)

// Table is rows of cells under named columns.
type Table struct {
	// Title stands above the table on the screen; CSV leaves it out.
	Title   string
	Columns []string
	Rows    [][]Cell
	// Stream stands in for Rows where they are too many to hold. It may reuse
	// its slice. The screen ranges over it twice, to measure and to print.
	Stream iter.Seq[[]Cell]
}

// NewTable returns a table with no rows yet.
func NewTable(columns ...string) *Table { return &Table{Columns: columns} }

// Add appends a row.
func (t *Table) Add(cells ...Cell) { t.Rows = append(t.Rows, cells) }

func (t *Table) rows() iter.Seq[[]Cell] {
	if t.Stream != nil {
		return t.Stream
	}
	return slices.Values(t.Rows)
}

func (t *Table) header() []Cell {
	cells := make([]Cell, len(t.Columns))
	for i, name := range t.Columns {
		cells[i] = Text(name)
	}
	return cells
}

// column is how one column is laid out on the screen.
type column struct {
	width int
	right bool
}

func (t *Table) print(w *bufio.Writer) {
	if t.Title != "" {
		Lines{t.Title}.print(w)
	}
	layout := measure(nil, t.header())
	for row := range t.rows() {
		layout = measure(layout, row)
	}
	printRow(w, layout, t.header())
	for row := range t.rows() {
		printRow(w, layout, row)
	}
}

// measure widens the layout to fit a row. A cell wider than the screen is left
// to push its own row aside, since it would spoil all the others.
func measure(layout []column, row []Cell) []column {
	for i, cell := range row {
		if i == len(layout) {
			layout = append(layout, column{})
		}
		if width := runewidth.StringWidth(cell.String()); width <= screenWidth {
			layout[i].width = max(layout[i].width, width)
		}
		layout[i].right = layout[i].right || cell.isNumber()
	}
	return layout
}

func printRow(w *bufio.Writer, layout []column, row []Cell) {
	var line strings.Builder
	for i, cell := range row {
		if layout[i].right {
			line.WriteString(runewidth.FillLeft(cell.String(), layout[i].width))
		} else {
			line.WriteString(runewidth.FillRight(cell.String(), layout[i].width))
		}
		line.WriteString("  ")
	}
	w.WriteString(strings.TrimRight(line.String(), " "))
	w.WriteByte('\n')
}

// Field is one named value.
type Field struct {
	Name  string
	Value Cell
}

// Fields is a list of named values, one a line.
type Fields []Field

// Add appends a field.
func (f *Fields) Add(name string, value Cell) { *f = append(*f, Field{name, value}) }

// Table returns the fields as one row with a column each, their form in CSV.
func (f Fields) Table() *Table {
	t := &Table{Rows: make([][]Cell, 1)}
	for _, field := range f {
		t.Columns = append(t.Columns, field.Name)
		t.Rows[0] = append(t.Rows[0], field.Value)
	}
	return t
}

func (f Fields) print(w *bufio.Writer) {
	var layout []column
	for _, field := range f {
		layout = measure(layout, []Cell{Text(field.Name)})
	}
	layout = append(layout, column{})
	for _, field := range f {
		printRow(w, layout, []Cell{Text(field.Name), field.Value})
	}
}
