package handover

import (
	"bufio"
	"bytes"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/blocklab-sbm/blocklab/importers/internal/text"
)

// frameColumn is a column of a data frame: numbers, or else positions among levels.
type frameColumn struct {
	heading string
	numbers []float64
	codes   []int32
	// levels has the empty text for no value.
	levels []string
	// place counts from 0 among the columns that the package wrote.
	place int
}

// frame is a data frame. It is read by spelling it as CSV, so that the rules for
// a file's table are the only ones.
type frame struct {
	columns []frameColumn
	rows    int
}

func (h *handoverHeader) readFrameColumns(r io.Reader) (f frame, err error) {
	if h.Index < 0 || h.Index > len(h.Columns) || len(h.Columns) == 0 {
		return f, errHandover
	}
	f.rows = h.Edges
	for place, described := range h.Columns {
		c := frameColumn{heading: described.Name, levels: text.Mapped(described.texts(""), text.Trim), place: place}
		if described.Levels == nil {
			c.numbers, err = readArray[float64](r, f.rows)
		} else {
			c.codes, err = readPositions(r, f.rows, len(c.levels))
		}
		if err != nil {
			return f, err
		}
		f.columns = append(f.columns, c)
	}
	return f, nil
}

func (c *frameColumn) lacks(row int) bool {
	if c.codes != nil {
		return c.levels[c.codes[row]] == ""
	}
	return math.IsNaN(c.numbers[row])
}

// text returns a cell, which is empty for no value.
func (c *frameColumn) text(row int) string {
	switch {
	case c.lacks(row):
		return ""
	case c.codes != nil:
		return c.levels[c.codes[row]]
	}
	return string(appendNumber(nil, c.numbers[row]))
}

func (f frame) texts(column int) []string {
	cells := make([]string, f.rows)
	for row := range cells {
		cells[row] = f.columns[column].text(row)
	}
	return cells
}

func (f frame) headings() []string {
	headings := make([]string, len(f.columns))
	for at, c := range f.columns {
		headings[at] = c.heading
	}
	return headings
}

func appendNumber(line []byte, x float64) []byte {
	const exact = 1 << 53
	if x == math.Trunc(x) && math.Abs(x) <= exact {
		return strconv.AppendInt(line, int64(x), 10)
	}
	return strconv.AppendFloat(line, x, 'g', -1, 64)
}

// quoted puts quotes only around the text that needs them, since they would
// insist that 1e+05 is another name than 100000.
func quoted(cell string) string {
	if strings.ContainsAny(cell, ",\"\n") || strings.IndexAny(cell, "#%/'") == 0 || text.Absent([]byte(cell)) {
		return `"` + strings.ReplaceAll(cell, `"`, `""`) + `"`
	}
	return cell
}

// csvReader spells a frame's rows as they are asked for.
type csvReader struct {
	frame
	// cells holds each column's levels as they are written, and gaps its missing value.
	cells   [][]string
	gaps    []string
	next    int
	pending bytes.Buffer
}

// csv returns the frame with a header, and with gap for a missing value. A column
// without any value is left empty.
func (f frame) csv(gap string) io.Reader {
	r := &csvReader{frame: f, gaps: make([]string, len(f.columns))}
	for at, c := range f.columns {
		r.cells = append(r.cells, text.Mapped(c.levels, quoted))
		for row := 0; row < f.rows && r.gaps[at] != gap; row++ {
			if !c.lacks(row) {
				r.gaps[at] = gap
			}
		}
	}
	r.pending.WriteString(strings.Join(text.Mapped(f.headings(), quoted), ",") + "\n")
	return r
}

func (r *csvReader) Read(p []byte) (int, error) {
	for ; r.pending.Len() < len(p) && r.next < r.rows; r.next++ {
		line := r.pending.AvailableBuffer()
		for at := range r.columns {
			switch c := &r.columns[at]; {
			case c.lacks(r.next):
				line = append(line, r.gaps[at]...)
			case c.codes != nil:
				line = append(line, r.cells[at][c.codes[r.next]]...)
			default:
				line = appendNumber(line, c.numbers[r.next])
			}
			line = append(line, ',')
		}
		line[len(line)-1] = '\n'
		r.pending.Write(line)
	}
	return r.pending.Read(p)
}

// ReadAsText returns a data frame that starts with [Magic] as CSV with a header.
func ReadAsText(r *bufio.Reader) ([]byte, error) {
	h, err := readHandoverHeader(r)
	if err != nil {
		return nil, err
	}
	f, err := h.readFrameColumns(r)
	if err != nil || !h.isFrame {
		return nil, errHandover
	}
	return io.ReadAll(f.csv(""))
}

// withoutCorner returns the frame without its first heading, as a matrix is written.
func (f frame) withoutCorner() frame {
	f.columns = slices.Clone(f.columns)
	f.columns[0].heading = ""
	return f
}
