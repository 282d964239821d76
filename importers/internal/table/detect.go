package table

import (
	"bytes"
	"slices"
	"strings"

	"github.com/blocklab-sbm/blocklab/importers/internal/text"
)

// delimiters are those that are detected, the likelier first.
const delimiters = "\t;,|"

// cutting is the top of a table as one dialect cuts it.
type cutting struct {
	Dialect
	rows [][]string
	// split is the share of rows with several cells, and even the share with the
	// commonest number of cells.
	split, even float64
	// unquoted lists the delimiters that occur outside quotes.
	unquoted []byte
	tooWide  bool
}

func try(head []byte, d Dialect) cutting {
	const mostRows, mostCells = 100, 20_000
	t := cutting{Dialect: d}
	s := Scanner{Rest: head, splitter: splitter{Dialect: d}}
	widths, leading, cells := map[int]int{}, 0, 0
	for len(t.rows) < mostRows && (cells < mostCells || len(t.rows) < 4) && s.Scan() {
		row := append(copyCells(s.Cells), make([]string, s.Written()-len(s.Cells))...)
		t.noteUnquoted(&s)
		if len(row) == 1 && leading == len(t.rows) {
			leading++
		}
		t.rows, cells = append(t.rows, row), cells+len(row)
		widths[len(row)]++
	}
	if s.err != nil {
		t.unquoted, t.tooWide = []byte(delimiters), len(s.splitter.cells) > maxColumns
	}
	// A few undivided lines above a divided table are its title.
	if leading <= 4 && len(t.rows)-leading >= max(2, leading) {
		t.rows = t.rows[leading:]
		widths[1] -= leading
	}
	for width, count := range widths {
		if share := float64(count) / float64(max(1, len(t.rows))); width > 1 {
			t.split, t.even = t.split+share, max(t.even, share)
		}
	}
	return t
}

func (t *cutting) noteUnquoted(s *Scanner) {
	line := s.start[:len(s.start)-len(s.Rest)]
	for _, mark := range []byte(delimiters) {
		if !slices.Contains(t.unquoted, mark) && bytes.Count(line, []byte{mark}) > bytes.Count(s.splitter.unquoted, []byte{mark}) {
			t.unquoted = append(t.unquoted, mark)
		}
	}
}

// detect chooses the dialect that cuts the head into the most regular table.
func detect(head []byte, delimiter byte) Dialect {
	d := Dialect{Delimiter: delimiter, Quote: '"'}
	if delimiter == 0 {
		d.Delimiter = likeliest(head)
	}
	if singleQuoted(head, d) {
		d.Quote = '\''
	}
	d.MarkedNames = hasMarkedNames(head, d)
	return d
}

func likeliest(head []byte) byte {
	const slack = 0.05
	spaced := try(head, Dialect{Delimiter: Spaces, Quote: '"', MarkedNames: true})
	var best cutting
	for _, delimiter := range []byte(delimiters) {
		if !slices.Contains(spaced.unquoted, delimiter) {
			continue
		}
		t := try(head, Dialect{Delimiter: delimiter, Quote: '"', MarkedNames: true})
		if t.tooWide {
			return delimiter // so that the reader refuses the row for what it is
		}
		if t.split >= 0.5 && t.score() > best.score()+slack && !spacesExplain(spaced, t) {
			best = t
		}
	}
	if best.Delimiter == 0 {
		return Spaces
	}
	return best.Delimiter
}

func (t cutting) score() float64 { return t.split + t.even - t.most(hasQuote)/2 }

// hasQuote finds the quotes that are left over where a dialect cuts through
// quoted cells.
func hasQuote(row []string) bool {
	return slices.ContainsFunc(row, func(cell string) bool { return strings.Contains(cell, `"`) })
}

// spacesExplain reports whether a table that has some delimiter is in fact divided
// by spaces: the delimiter aligns columns, or lies inside some of the cells.
func spacesExplain(spaced, t cutting) bool {
	if spaced.split < t.split-0.2 {
		return false
	}
	switch {
	case t.Delimiter == '\t':
		return spaced.even > t.even && t.most(hasGap) > 0 && spaced.most(startsWithTwoNames) == 1 && spaced.even > 0.9 ||
			t.most(hasSpacedNumbers) > 0 && spaced.most(allNumbers) > 0.7
	case spaced.most(func(row []string) bool { return onlyInValues(row, t.Delimiter) }) == 1:
		return true
	}
	return t.split < 0.8 && spaced.even == 1 && spaced.most(func(row []string) bool { return !strings.HasSuffix(row[0], string(t.Delimiter)) }) == 1
}

// most returns the share of rows for which a test holds.
func (t cutting) most(test func(row []string) bool) float64 {
	count := 0
	for _, row := range t.rows {
		if test(row) {
			count++
		}
	}
	return float64(count) / float64(max(1, len(t.rows)))
}

// hasGap reports whether one of a row's first two cells is empty.
func hasGap(row []string) bool { return len(row) > 2 && (row[0] == "" || row[1] == "") }

func startsWithTwoNames(row []string) bool { return len(row) >= 2 && len(row) <= 4 }

func allNumbers(row []string) bool {
	return !slices.ContainsFunc(row, func(cell string) bool { return !text.Numeric(cell) })
}

// hasSpacedNumbers finds a cell such as "1 2" in a row of numbers.
func hasSpacedNumbers(row []string) bool {
	return slices.ContainsFunc(row, func(cell string) bool { return strings.Contains(cell, " ") && !text.Numeric(cell) }) || len(row) == 1
}

// onlyInValues reports whether a row cut at spaces holds the delimiter only as a
// decimal mark or in an attribute dictionary.
func onlyInValues(row []string, delimiter byte) bool {
	for at, cell := range row {
		inValue := len(row) > 2 && (delimiter == ',' && text.Numeric(cell) && !strings.HasSuffix(cell, ",") && cell[0] != ',' || at >= 2 && strings.HasPrefix(cell, "{"))
		if !inValue && strings.IndexByte(cell, delimiter) >= 0 {
			return false
		}
	}
	return true
}

// singleQuoted reports whether most rows start with a cell in single quotes.
func singleQuoted(head []byte, d Dialect) bool {
	if bytes.IndexByte(head, '\'') < 0 || bytes.Contains(head, []byte(`"'`)) {
		return false
	}
	opens := func(row []string) bool { return strings.HasPrefix(row[0], "'") }
	before := try(head, d)
	if before.most(opens) < 0.5 {
		return false
	}
	d.Quote = '\''
	after := try(head, d)
	return len(after.rows) >= len(before.rows) && after.most(opens) == 0
}

// hasMarkedNames reports whether names start with comment marks, as hashtags
// do: one does so in a second column, where it cannot open a comment.
func hasMarkedNames(head []byte, d Dialect) bool {
	if !bytes.ContainsAny(head, "#%") {
		return false
	}
	d.MarkedNames = true
	for s := (Scanner{Rest: head, splitter: splitter{Dialect: d}}); s.Scan(); {
		if len(s.Cells) > 1 && len(s.Cells[1]) > 1 && (s.Cells[1][0] == '#' || s.Cells[1][0] == '%') && !isCount(s.Cells[1]) {
			return true
		}
	}
	return false
}

// isCount knows the second word of a remark such as "#nodes #edges".
func isCount(cell []byte) bool { return text.Among(text.Key(string(cell)), "edges links arcs columns") }
