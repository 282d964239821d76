package matrix

import (
	"math"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/blocklab-sbm/blocklab/engine/option"
	"github.com/blocklab-sbm/blocklab/importers/internal/guess"
	"github.com/blocklab-sbm/blocklab/importers/internal/text"
)

// matchColumns returns the node that each column stands for, or nil if rows and
// columns are different things. The rows are the first nodes.
func (m *matrixReader) matchColumns() ([]int32, error) {
	square := m.rows == m.Width
	if square && (m.names == nil || m.Columns == nil || slices.Equal(m.names, m.Columns)) {
		return sequence(0, m.rows), nil
	}
	if place := MatchNames(m.names, m.Columns, Spellings...); place != nil {
		return place, nil
	}
	// Default headings, such as V1 or 0, say only where a column stands.
	positional := m.Columns != nil && guess.Counting(text.Mapped(m.Columns, asR))
	if square && positional && (guess.Counting(m.names) && !m.shifted() || strings.HasPrefix(m.Columns[0], "V")) {
		m.Columns = nil
		return sequence(0, m.rows), nil
	}
	if place := m.crosstab(); place != nil {
		return place, nil
	}
	numbered := m.framed && !slices.ContainsFunc(m.names, guess.IsWord) || positional && guess.Counting(m.names)
	if common := text.Shared(m.names, m.Columns); common*2 > min(m.rows, m.Width) && !numbered {
		return nil, m.mismatch()
	}
	if m.rows < m.Width && (m.names == nil || m.Columns == nil) && m.BeginsSymmetric() {
		return nil, option.Errorf("the matrix is symmetric as far as it goes, but has %d rows for %d columns, so it looks truncated; get the whole file, or use {Options.Bipartite} if rows and columns are different things", m.rows, m.Width)
	}
	m.draft.Notef("the matrix has %s and %s that are not the same nodes, so the network is bipartite", text.Count(m.rows, "row"), text.Count(m.Width, "column"))
	return nil, nil
}

// shifted knows the crosstab of numbered nodes of which the first is only a source
// and the last only a target, or the reverse. Read by position, it would have loops.
func (m *matrixReader) shifted() bool {
	byName, _ := matchMost(m.names, m.Columns, Spellings)
	if byName == nil || m.rows != m.Width || !guess.Counting(m.names) || !guess.Counting(m.Columns) {
		return false
	}
	loops, _ := m.survey(byName)
	byPosition, _ := m.survey(sequence(0, m.rows))
	return loops == 0 && byPosition > 0 && !m.Mirrors()
}

func (m *matrixReader) mismatch() error {
	const remedy option.Phrase = "give the rows and the columns the same names (the file may be truncated), or use {Options.Bipartite} if they are different things"
	for _, name := range m.Columns {
		if !slices.Contains(m.names, name) {
			return text.Errorf(m.Line, "the column %s has no row of that name; %s", text.Quote(name), remedy)
		}
	}
	for _, name := range m.names {
		if !slices.Contains(m.Columns, name) {
			return text.Errorf(m.Line, "the row %s has no column of that name; %s", text.Quote(name), remedy)
		}
	}
	return text.Errorf(m.Line, "names repeat, so rows and columns cannot be matched; make each name unique")
}

// asR undoes the X or V that R puts before a column's name if it is a number.
func asR(name string) string {
	key := text.Key(name)
	if len(key) > 1 && (key[0] == 'x' || key[0] == 'v') && text.Numeric(key[1:2]) {
		return key[1:]
	}
	return key
}

// Spellings are the ways to compare a row's name with a column's, the strictest first.
var Spellings = []func(string) string{strings.Clone, norm.NFC.String, text.Whole, text.Key, asR}

// MatchNames pairs the columns with the rows one to one, or returns nil.
func MatchNames(rows, columns []string, spellings ...func(string) string) []int32 {
	if len(rows) != len(columns) || rows == nil {
		return nil
	}
	if place, matched := matchMost(rows, columns, spellings); matched == len(rows) {
		return place
	}
	return nil
}

// matchMost gives each column the row of its name, or else a number after the
// rows', under the spelling that matches the most.
func matchMost(rows, columns []string, spellings []func(string) string) (best []int32, most int) {
	for _, spelling := range spellings {
		rowOf := make(map[string]int32, len(rows))
		for row, name := range text.Mapped(rows, spelling) {
			rowOf[name] = int32(row)
		}
		place, matched := make([]int32, len(columns)), 0
		for column, name := range text.Mapped(columns, spelling) {
			if row, found := rowOf[name]; found {
				place[column] = row
				matched++
				delete(rowOf, name)
			} else {
				place[column] = int32(len(rows) + column - matched)
			}
		}
		if matched > most {
			best, most = place, matched
		}
		if most == len(columns) {
			break
		}
	}
	return best, most
}

// crosstab matches the columns of a table that counts a list's sources against
// its targets. A node that is only one of the two is then on only one axis. It
// returns nil for a matrix with a misspelled name or without its last rows.
func (m *matrixReader) crosstab() []int32 {
	place, matched := matchMost(m.names, m.Columns, Spellings)
	if matched*2 <= min(m.rows, m.Width) || matched*3 < max(m.rows, m.Width) || !text.AllDistinct(m.names) || !text.AllDistinct(m.Columns) {
		return nil
	}
	inPlace := 0
	for column, node := range place {
		if int(node) == column && column < m.rows {
			inPlace++
		}
	}
	loops, rowsInUse := m.survey(place)
	switch aligned := inPlace == matched; {
	case aligned && matched == m.rows && !m.framed, aligned && m.rows == m.Width && (!rowsInUse || matched < 3 || m.BeginsSymmetric()):
		return nil
	case !slices.ContainsFunc(m.names, guess.IsWord):
		// Two kinds of node may both be numbered. Then like numbers meet as often as any.
		const fewestExpected = 2
		if loops > 0 || m.edges*matched < fewestExpected*m.rows*m.Width && !m.shifted() {
			return nil
		}
	}
	m.draft.Crosstab, m.draft.CrosstabCells = true, m.rows*m.Width-matched
	m.draft.Notef("the rows and the columns share %s, so they were taken for one kind of node, of which %d are only rows and %d only columns; --bipartite keeps them apart",
		text.Count(matched, "name"), m.rows-matched, m.Width-matched)
	return place
}

// survey counts the edges that would be loops if the columns were so placed, and
// reports whether every row has an edge, as those of a crosstab do.
func (m *matrixReader) survey(place []int32) (loops int, rowsInUse bool) {
	used := make([]bool, m.rows)
	for p := range m.draft.Pairs() {
		if math.IsNaN(p.Weight) {
			continue
		}
		used[p.From] = true
		if place[p.To] == p.From {
			loops++
		}
	}
	return loops, !slices.Contains(used, false)
}
