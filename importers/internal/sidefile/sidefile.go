// Package sidefile reads the files that go beside a network and name its nodes: node
// tables, lists of pairs, partitions and hierarchies.
package sidefile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/blocklab-sbm/blocklab/importers/internal/directory"
	"github.com/blocklab-sbm/blocklab/importers/internal/foreign"
	"github.com/blocklab-sbm/blocklab/importers/internal/guess"
	"github.com/blocklab-sbm/blocklab/importers/internal/handover"
	"github.com/blocklab-sbm/blocklab/importers/internal/table"
	"github.com/blocklab-sbm/blocklab/importers/internal/text"
	"github.com/blocklab-sbm/blocklab/importers/internal/unpack"
	"github.com/blocklab-sbm/blocklab/importers/internal/xlsx"
)

// maxSideFile bounds a file about a network's nodes, which is held in memory.
const maxSideFile = 1 << 30

// File is a decoded file that speaks of a network's nodes by name.
type File struct {
	// Clusters names those that Label has numbered.
	Clusters []string
	Text     []byte
	Notes    []string
	// delimiter is 0 unless it is known.
	delimiter byte
	// framed says that the file was a data frame, so its first row is a header.
	framed bool
}

// Open reads the file at a path.
func Open(path, encoding string) (*File, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	b, r := unpack.NewBudget(f)
	side, err := Read(r, encoding, b, 0)
	if err == nil {
		side.Notes = text.Mapped(side.Notes, func(note string) string { return path + ": " + note })
	}
	return side, err
}

// Read unpacks and decodes a file; of a workbook it takes the first sheet.
func Read(r io.Reader, encoding string, b *unpack.Budget, wrappers int) (*File, error) {
	s, err := unpack.Open(r, b, wrappers)
	if err != nil {
		return nil, err
	}
	defer s.Close()
	head, _ := s.Peek(len(handover.Magic))
	switch {
	case unpack.HasMagic(head, 0, "PK\x03\x04"):
		return firstSheet(s)
	case unpack.HasMagic(head, 0, handover.Magic):
		data, err := handover.ReadAsText(s.Reader)
		return &File{Text: data, delimiter: ',', framed: true}, err
	case foreign.RefuseBinary(head) != nil:
		return nil, errors.New("this is a binary file of another program; save the table as CSV")
	}
	decoded, err := text.NewReader(s.Reader, encoding)
	if err != nil {
		return nil, err
	}
	data, err := io.ReadAll(io.LimitReader(decoded, maxSideFile+1))
	if len(data) > maxSideFile {
		return nil, fmt.Errorf("the file is larger than the limit of %d GiB; check that it is the right one", maxSideFile>>30)
	}
	return &File{Text: data, Notes: decoded.Notes()}, err
}

func firstSheet(s *unpack.Source) (*File, error) {
	files, err := unpack.OpenZip(s)
	if err != nil {
		return nil, err
	}
	if !xlsx.IsWorkbook(files) {
		return nil, errors.New("this is a zip archive; unpack it, and name the file inside")
	}
	sheets, err := xlsx.ReadSheets(s, files)
	if err != nil || len(sheets) == 0 {
		return &File{}, err
	}
	return FromSheet(sheets[0]), nil
}

// rows returns all rows below any titles. A line that starts with a comment mark
// is a row if it names a known node.
func (f *File) rows(dir *directory.Directory) (rows []table.Row, delimiter byte, err error) {
	t, err := table.Open(bytes.NewReader(f.Text), f.delimiter, false)
	if err != nil {
		return nil, 0, err
	}
	t.MarkedNames = true
	err = t.Each(table.Start, func(s *table.Scanner) error {
		row := s.Row()
		if first := row.Cells[0]; f.framed || strings.IndexAny(first, "#%") != 0 || text.SheetError([]byte(first)) || dir.Knows(first) || len(rows) == 0 && t.Delimiter != table.Spaces && isSideHeading(first) {
			rows = append(rows, row)
		}
		return nil
	})
	width := table.UsualWidth(rows)
	for len(rows) > 1 && !f.framed && isSideTitle(rows[0], rows[1], width, dir) {
		rows = rows[1:]
	}
	return rows, t.Delimiter, err
}

func isSideHeading(cell string) bool {
	return guess.HasWord(cell, guess.NodeWords+" "+guess.GroupWords+" "+guess.TraitWords+" "+guess.ThingWords+" index") || text.Among(text.Key(cell), "x v1")
}

func isSideTitle(row, next table.Row, width int, dir *directory.Directory) bool {
	// NodeXL groups its headings under a row of others.
	first := slices.IndexFunc(next.Cells, func(cell string) bool { return cell != "" })
	if row.Cell(first) == "" && len(next.Cells) >= len(row.Cells) && text.Among(text.Key(next.Cell(first)), guess.NodeWords) && !slices.ContainsFunc(next.Cells, dir.Knows) {
		return true
	}
	if slices.ContainsFunc(row.Cells, dir.Knows) || width < 2 || len(row.Cells) == width {
		return false
	}
	return len(row.Cells) == 1 && !text.Numeric(row.Cells[0]) || isSideHeading(next.Cell(0)) && !dir.Knows(next.Cell(0)) && !isSideHeading(row.Cells[0])
}

// lines returns each line as one cell, for a list of names that may hold spaces
// and commas.
func (f *File) lines(dir *directory.Directory) ([]table.Row, error) {
	var rows []table.Row
	lines := text.NewLines(bytes.NewReader(f.Text))
	for line := range lines.All() {
		if strings.IndexAny(line, "#%") == 0 && !dir.Knows(line) {
			continue
		}
		var quoted table.Quoted
		if line[0] == '"' {
			quoted = 1
		}
		if cells := (table.Dialect{Delimiter: ',', Quote: '"'}).Split(line); !dir.Knows(line) && (len(cells) == 1 || cells[1] == "") {
			line = strings.TrimRight(cells[0], ";")
		}
		if line != "" {
			rows = append(rows, table.Row{Cells: []string{line}, Line: lines.Number, Quoted: quoted})
		}
	}
	return rows, lines.Err()
}

// nodeTable is a list of nodes, with or without further columns.
type nodeTable struct {
	header []string
	rows   []table.Row
	// key is the column of the nodes' names.
	key       int
	delimiter byte
	// framed says that it is a data frame, whose user knows the nodes by their keys
	// and not by their labels.
	framed bool
}

// nodeTable reads a file as one name a line, unless it knows more nodes as a
// table, or has the look of one.
func (f *File) nodeTable(dir *directory.Directory) (*nodeTable, error) {
	if f.framed {
		return f.frame(dir)
	}
	lines, err := f.lines(dir)
	if err != nil {
		return nil, err
	}
	list, byLine := &nodeTable{rows: lines}, dir.Count(table.ColumnOf(lines, 0))
	if byLine < len(lines) {
		rows, delimiter, err := f.rows(dir)
		if err != nil && byLine*2 < len(lines) {
			return nil, err
		}
		if err == nil && table.Widest(rows) > 1 {
			cut := &nodeTable{rows: rows, delimiter: delimiter}
			byCell := cut.findKey(dir)
			if byCell > byLine || byCell == byLine && (delimiter != table.Spaces || isSideHeading(rows[0].Cells[0]) && isSideHeading(rows[0].Cell(1))) {
				list = cut
			}
		}
	}
	list.findHeader(dir)
	return list, list.settleKey(dir)
}

// frame reads a table whose first row is sure to be a header.
func (f *File) frame(dir *directory.Directory) (*nodeTable, error) {
	rows, delimiter, err := f.rows(dir)
	if err != nil || len(rows) == 0 {
		return new(nodeTable), err
	}
	t := &nodeTable{rows: rows, delimiter: delimiter, framed: true}
	t.findKey(dir)
	t.header, t.rows = rows[0].Cells, rows[1:]
	return t, t.settleKey(dir)
}

// mostKeys is how many columns are searched for the nodes' names.
const mostKeys = 50

// findKey chooses the column of names, and counts the known nodes in it.
func (t *nodeTable) findKey(dir *directory.Directory) (known int) {
	first, width := t.rows[0].Cells, table.UsualWidth(t.rows[1:])
	if len(first) == width-1 && len(t.rows) > 1 && slices.ContainsFunc(first, isSideHeading) && !slices.ContainsFunc(first, dir.Knows) {
		first = append([]string{""}, first...) // R's row names have no heading
		t.rows[0].Cells = first
	}
	best, headed := -1, false
	for column, key := range guess.KeysOf(first[:min(len(first), mostKeys)]) {
		headed = headed || key != "label" && text.Among(key, guess.NodeWords) && dir.Count(table.ColumnOf(t.rows, column)) > 0
	}
	for column := range min(table.Widest(t.rows), mostKeys) {
		names := table.ColumnOf(t.rows, column)
		count := dir.Count(text.Distinct(names))
		// Among columns that know nodes, the heading decides: an index, or a column
		// of clusters, has numbers that are nodes' names too.
		score := 2 * count
		switch key := text.Key(t.rows[0].Cell(column)); {
		case text.Among(key, guess.NodeWords) && key != "label" && (count > 0 || column < 2):
			score = 4*count + 1
		case headed && headsIndex(key), key != "label" && text.Among(key, guess.GroupWords+" x 0") && column > 0:
			score = min(count, 1)
		case column > 0 && table.AllIn(t.rows[1:], column, text.Numeric) && text.CountDistinct(names)*10 < len(names)*9 && text.AllDistinct(table.ColumnOf(t.rows, 0)):
			// Ages and degrees repeat, as names do not.
			score = 0
		}
		if score > best {
			best, known, t.key = score, dir.Count(names), column
		}
	}
	return known
}

func (t *nodeTable) findHeader(dir *directory.Directory) {
	if len(t.rows) == 0 {
		return
	}
	first, body := t.rows[0], t.rows[1:]
	key := first.Cell(t.key)
	header := key == "" || text.Among(text.Key(key), guess.NodeWords+" x v1") && len(body) > 0 && (len(key) > 2 || strings.EqualFold(key, "id") || len(first.Cells) > 1) ||
		!text.Numeric(key) && len(body) > 1 && table.AllIn(body, t.key, text.Numeric)
	for column, cell := range first.Cells {
		fits := !text.Numeric(cell) && cell != "" && !text.Absent([]byte(cell)) && !slices.Contains(table.ColumnOf(body, column), cell)
		header = header || column != t.key && fits && (isSideHeading(cell) && len(cell) > 2 || table.AllIn(body, column, text.Numeric))
	}
	// A node may be called "name", but then it is not listed again below.
	if header && (!dir.Knows(key) || slices.Contains(table.ColumnOf(body, t.key), key)) {
		t.header, t.rows = first.Cells, body
	}
}

// FromSheet takes a workbook's sheet for a side file.
func FromSheet(s xlsx.Sheet) *File {
	return &File{Text: s.Text, delimiter: '\t', Notes: s.Notes()}
}
