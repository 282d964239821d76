package handover

import (
	"bufio"
	"slices"

	"github.com/blocklab-sbm/blocklab/importers/internal/directory"
	"github.com/blocklab-sbm/blocklab/importers/internal/draft"
	"github.com/blocklab-sbm/blocklab/importers/internal/settings"
	"github.com/blocklab-sbm/blocklab/importers/internal/text"
)

// inHeading is the row of a node that a column's heading names, and nowhere the
// column of one that is only part of a cell.
const (
	inHeading = -1
	nowhere   = -1
)

// Locations tell a package which of a data frame's objects are the nodes, so that
// it can give its results for those. The lists have an entry for each node, in the
// order of the sources and then of the targets.
type Locations struct {
	Names []string `json:"names"`
	// Columns and Rows count from 0, and the index is among the columns.
	Columns []int `json:"columns"`
	Rows    []int `json:"rows"`
	// FirstSide counts the nodes on that side of a bipartite network, or is 0.
	FirstSide int `json:"first_side"`
	// MissingEnd is the column and the row of the first edge's end without a node.
	MissingEnd []int `json:"missing_end"`

	// order lists the draft's nodes, and entry is 1 more than each one's place in it.
	order []int32
	entry []int
}

// Locate reads a data frame that starts with [Magic], and finds its nodes.
func Locate(r *bufio.Reader, o *settings.Options) (*Locations, error) {
	h, err := readHandoverHeader(r)
	if err != nil {
		return nil, err
	}
	if !h.isFrame {
		return nil, errHandover
	}
	f, d, err := h.readTable(r, o)
	if err != nil {
		return nil, err
	}
	return f.locate(d), nil
}

func (f frame) locate(d *draft.Draft) *Locations {
	l := &Locations{Names: []string{}, Columns: []int{}, Rows: []int{}, entry: make([]int, len(d.IDs))}
	if d.Column != nil {
		l.FirstSide = max(0, slices.Index(d.Column, true))
	}
	dir := &directory.Directory{IsColumn: func(node int) bool { return d.Column != nil && d.Column[node] }}
	if d.Matrix {
		dir.Add(d.Labels())
		f.locateRows(d, l)
	} else {
		dir.Add(d.IDs)
		for end, column := range d.NodeColumns {
			f.locateEnds(d, l, dir, &f.columns[column], directory.Side(end))
		}
	}
	for _, c := range f.columns {
		if node := dir.Find(text.Trim(c.heading), directory.ColumnSide); node >= 0 && l.entry[node] == 0 {
			l.add(d, node, c.place, inHeading)
		}
	}
	for node, entry := range l.entry {
		if entry == 0 {
			l.add(d, int32(node), nowhere, 0)
		}
	}
	return l
}

func (l *Locations) add(d *draft.Draft, node int32, column, row int) {
	l.order, l.Names, l.Columns, l.Rows = append(l.order, node), append(l.Names, d.Label(node)), append(l.Columns, column), append(l.Rows, row)
	l.entry[node] = len(l.order)
}

// locateRows finds a matrix's first nodes. Those that no column and no heading
// names are the entries of the index.
func (f frame) locateRows(d *draft.Draft, l *Locations) {
	column := 0
	if d.NodeColumns != nil {
		column = f.columns[d.NodeColumns[0]].place
	} else if d.Column == nil && d.Labels() != nil {
		return
	}
	for row := range min(f.rows, len(d.IDs)) {
		l.add(d, int32(row), column, row)
	}
}

// locateEnds finds each node's first cell in a column. Where a node has several
// spellings, a cell with the one that it keeps is better.
func (f frame) locateEnds(d *draft.Draft, l *Locations, dir *directory.Directory, c *frameColumn, side directory.Side) {
	seenLevels, seenNumbers := make([]bool, len(c.levels)), map[float64]bool{}
	for row := range f.rows {
		switch {
		case c.lacks(row):
			if l.MissingEnd == nil {
				l.MissingEnd = []int{c.place, row}
			}
			continue
		case c.codes != nil && !seenLevels[c.codes[row]]:
			seenLevels[c.codes[row]] = true
		case c.codes == nil && !seenNumbers[c.numbers[row]]:
			seenNumbers[c.numbers[row]] = true
		default:
			continue
		}
		name := c.text(row)
		switch node := dir.Find(name, side); {
		case node < 0:
		case l.entry[node] == 0:
			l.add(d, node, c.place, row)
		case name == d.IDs[node]:
			at := l.entry[node] - 1
			earlier := slices.IndexFunc(f.columns, func(other frameColumn) bool { return other.place == l.Columns[at] })
			if f.columns[earlier].text(l.Rows[at]) != name {
				l.Columns[at], l.Rows[at] = c.place, row
			}
		}
	}
}
