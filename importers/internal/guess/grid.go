package guess

import (
	"slices"
	"strings"

	"github.com/blocklab-sbm/blocklab/importers/internal/settings"
	"github.com/blocklab-sbm/blocklab/importers/internal/table"
	"github.com/blocklab-sbm/blocklab/importers/internal/text"
)

// Grid is the sample of a table, seen as a matrix.
type Grid struct {
	// Header is the first row if it names the columns, and columns those names.
	Header, Columns []string
	// Named says that each row starts with its name.
	Named bool
	// arrangement has been applied to the sample.
	arrangement
	Body []table.Row
	// Width counts the columns of values.
	Width    int
	Complete bool
	Line     int
}

// FindMatrix tells a matrix from an edge list, or says that it cannot.
func FindMatrix(rows []table.Row, complete bool, o *settings.Options) (g *Grid, found bool, err error) {
	g = SurveyGrid(rows, complete, o)
	found, err = g.IsMatrix()
	a := arrange(rows, complete, o)
	// With its names first and a few columns of text, a list of edges would pass
	// for a matrix once those were set aside.
	if a.Order == nil || !found && (NamesColumns(rows[0].Cells) || a.Order[0] == 0 && text.Shared(table.ColumnOf(rows[1:], 0), rows[0].Cells) < len(rows)-1) {
		return g, found, err
	}
	arranged := SurveyGrid(a.apply(rows), complete, o)
	arranged.arrangement = a
	if isMatrix, _ := arranged.IsMatrix(); isMatrix {
		return arranged, true, nil
	}
	return g, found, err
}

// SurveyGrid lays out sampled rows as if they were a matrix.
func SurveyGrid(rows []table.Row, complete bool, o *settings.Options) *Grid {
	g := &Grid{Complete: complete, Line: rows[0].Line, Body: rows}
	if o.Header || !o.NoHeader && headsMatrix(rows[0], rows[1:], complete) {
		g.Header, g.Body = rows[0].Cells, rows[1:]
	}
	g.Width = table.Widest(g.Body)
	first := table.ColumnOf(g.Body, 0)
	worded := len(first) > 0 && !slices.Contains(first, "") && slices.ContainsFunc(first, func(cell string) bool { return !isCell(cell) })
	switch {
	case g.Header == nil:
		g.Named = worded || namesSquare(first, g.Body, 1, complete)
	case g.Header[0] != "" && g.Width == len(g.Header)+1:
		g.Named, g.Columns = true, g.Header
	case g.Header[0] == "" || g.Width > len(g.Header) || text.Shared(first, g.Header[1:])*2 > len(first) && text.AllDistinct(first) ||
		worded && (len(g.Body) != len(g.Header) || text.AllDistinct(first)) ||
		text.AllDistinct(first) && (text.Among(text.Key(g.Header[0]), NodeWords+" "+indexWords) || len(first) == len(g.Header)-1 && len(first) > 2):
		g.Named, g.Columns = true, g.Header[1:]
	default:
		g.Columns = g.Header
	}
	if g.Columns != nil {
		g.Width = len(g.Columns)
	} else if g.Named {
		g.Width--
	}
	return g
}

// namesSquare reports whether whole numbers name the nodes of a matrix that
// starts at a column of the rows: without them it is square and hollow.
func namesSquare(names []string, rows []table.Row, start int, complete bool) bool {
	width := table.Widest(rows) - start
	whole := !slices.ContainsFunc(names, func(name string) bool { return strings.Trim(name, "0123456789") != "" })
	return width > 3 && len(rows) > 3 && (len(rows) == width || !complete && len(rows) < width) && whole && text.AllDistinct(names) && hollow(rows, start)
}

// headsMatrix reports whether a first row names columns. Names may be numbers.
func headsMatrix(first table.Row, body []table.Row, complete bool) bool {
	cells, names := first.Cells, table.ColumnOf(body, 0)
	differ := text.AllDistinct(cells[1:]) && len(cells) > 2
	switch {
	case slices.ContainsFunc(cells[1:], func(cell string) bool { return !isCell(cell) }):
		return true
	case !differ || len(body) == 0:
		return false
	case cells[0] == "" && !slices.Contains(cells[1:], "") && !slices.Contains(names, ""):
		return text.AllDistinct(names)
	case !isCell(cells[0]):
		return table.AllIn(body, 0, text.Numeric) && text.AllDistinct(names) || len(cells) > 3 && Counting(cells[1:])
	case len(cells) == table.Widest(body)-1:
		return text.AllDistinct(names) && text.Shared(names, cells) == min(len(names), len(cells))
	}
	return namesSquare(cells, body, 0, complete) || len(cells) > 3 && (Counting(cells) && (len(body) == len(cells) || !complete && len(cells) > 20 || len(cells) > 5) ||
		Counting(cells[1:]) && Counting(names) && len(names) == len(cells)-1)
}

// Values returns the sampled cells that stand for pairs.
func (g *Grid) Values() []string {
	var values []string
	for _, row := range g.Body {
		if g.Named {
			values = append(values, row.Cells[1:]...)
		} else {
			values = append(values, row.Cells...)
		}
	}
	return values
}

// IsMatrix tells a matrix from an edge list, or says that it cannot.
func (g *Grid) IsMatrix() (bool, error) {
	names, values := table.ColumnOf(g.Body, 0), g.Values()
	square := len(g.Body) == g.Width || !g.Complete && len(g.Body) < g.Width
	switch {
	case g.Width < 2 || len(g.Body) == 0:
		return false, nil
	case g.namesMatch(names, square, g.mostlyNumbers(values)):
		return true, nil
	case NamesColumns(g.Header):
		return false, nil
	case g.Width < 8 && slices.ContainsFunc(KeysOf(g.Columns), func(key string) bool { return len(key) > 1 && text.Among(key, weightWords+" "+timeWords) }):
		return false, nil
	case !g.mostlyNumbers(values):
		// fewKinds of word, with 0 for no edge, fill a matrix of categories.
		const fewKinds = 5
		categories := text.AllDistinct(g.Header) && text.AllDistinct(names) && len(names) > 2 && text.CountDistinct(values) <= fewKinds && slices.ContainsFunc(table.ColumnOf(g.Body, 1), IsZero)
		return g.Named && g.Header != nil && (g.Header[0] == "" || categories) && g.Width > 3 && !slices.ContainsFunc(names, text.Numeric), nil
	}
	binary := !slices.ContainsFunc(values, func(cell string) bool { return text.Numeric(cell) && !spells(cell, 0) && !spells(cell, 1) })
	if !g.Named {
		return g.bareIsMatrix(square, binary)
	}
	found := g.namedIsMatrix(names, square, binary)
	if found && !binary && g.Width == 2 && len(g.Body) >= ManyRows && g.startsWithIDs() {
		return false, text.Errorf(g.Line, "these named rows of two numbers could be a matrix or a list of edges; say which with {Options.Format} matrix or {Options.Format} edgelist")
	}
	return found, nil
}

// namesMatch reports whether most rows are named like columns. An index, or the
// first line of a short list, can match by chance, so those need more evidence.
func (g *Grid) namesMatch(names []string, square, numbers bool) bool {
	switch {
	case !g.Named || text.Shared(names, g.Columns)*2 <= len(names) || text.CountDistinct(names)*2 <= len(names):
		return false
	case NamesColumns(g.Header):
		return square && g.Width > 4
	case Counting(names):
		return square && numbers
	}
	// Columns of attributes beside a matrix must not turn it into a list.
	beside := len(names) > 2 && text.Shared(names, g.Columns) == len(names) && slices.ContainsFunc(g.Values(), IsZero)
	return square || numbers && g.Width > 2 || beside
}

// mostlyNumbers allows a matrix a few faulty cells, which its reader will point
// out, rather than have it pass for a list.
func (g *Grid) mostlyNumbers(values []string) bool {
	share := func(cells []string) float64 {
		return float64(len(slices.DeleteFunc(slices.Clone(cells), func(cell string) bool { return !isCell(cell) }))) / float64(max(1, len(cells)))
	}
	if g.Named && g.Width > 2 {
		return share(values) > 0.7 && share(table.ColumnOf(g.Body, 1)) > 0.6
	}
	return share(values) == 1 || g.Width > 3 && share(values) > 0.9
}

func (g *Grid) namedIsMatrix(names []string, square, binary bool) bool {
	switch {
	case text.CountDistinct(names)*10 < len(names)*9:
		return false
	case g.Header == nil:
		return g.Width > 2 && (square || binary) || g.Width > 4
	case !binary && !square && g.listsEdges():
		return false
	case !slices.ContainsFunc(names, func(name string) bool { return !text.Numeric(name) }):
		// An index beside two or three columns of numbers is a data frame of edges.
		return binary && (len(names) > 2 || square) || square && g.Width > 2 || g.Width > 4
	}
	return g.Header[0] == "" || len(g.Header) == g.Width || g.Width > 2 || binary && len(names) > 2
}

// listsEdges reports whether the two columns after the rows' names are the ends
// of edges, by their headings or because they pair the numbers of one set.
func (g *Grid) listsEdges() bool {
	if !g.startsWithIDs() {
		return false
	}
	l, keys := Layout{Body: g.Body}, KeysOf(g.Columns)
	source, target, stem, numbered := numberedEnds(keys)
	if numbered && source+target == 1 && !numbersMany(keys) && (stem == "" && g.Width <= 3 || text.Among(stem, NodeWords+" user")) {
		return true
	}
	if _, _, found := findEnds(keys, likelyEnds); found || HasWord(g.Columns[0], "id") && HasWord(g.Columns[1], "id") {
		return true
	}
	sources, targets := text.Distinct(table.ColumnOf(g.Body, 1)), text.Distinct(table.ColumnOf(g.Body, 2))
	meet := len(targets) >= fewestNames && text.Shared(sources, targets)*4 >= max(len(sources), len(targets))
	return meet && (l.nextTwoDiffer() || g.Width <= 4 && len(g.Body) >= ManyRows && l.countEqual(1, 2) == 0)
}

// startsWithIDs reports whether a narrow table has whole numbers in its first two
// columns, and fewer zeros than a matrix usually has.
func (g *Grid) startsWithIDs() bool {
	// mostColumns is more than a list has beside its ends, and fewer than most matrices.
	const mostColumns, rowsPerZero = 8, 3
	cells := slices.Concat(table.ColumnOf(g.Body, 1), table.ColumnOf(g.Body, 2))
	zeros := len(cells) - len(slices.DeleteFunc(slices.Clone(cells), IsZero))
	return len(g.Columns) >= 2 && g.Width <= mostColumns && zeros*rowsPerZero <= len(cells) &&
		!slices.ContainsFunc(cells, func(cell string) bool { return !text.IsInteger(text.Whole(cell)) })
}

func (g *Grid) bareIsMatrix(square, binary bool) (bool, error) {
	zeros, fractions := 0, false
	for _, row := range g.Body {
		for column := range 2 {
			x, err := text.Number([]byte(row.Cell(column)), 0)
			fractions = fractions || err == nil && (x < 0 || x != float64(int64(x)))
			if column == 1 && x == 0 {
				zeros++
			}
		}
	}
	switch {
	case g.Width == 2:
		return false, nil
	case square && (g.Width > 4 || binary || fractions), binary && (g.Width > 3 || len(g.Body) > 4):
		return true, nil
	case square && hollow(g.Body, 0):
		if g.Width == 4 || g.Header != nil {
			return true, nil
		}
	case square && g.mirrorsItself(0) && g.Body[1].Cell(1) != g.Body[2].Cell(0): // the edges of a path can mirror by chance
	case square && g.Width == 4, g.Width >= 8 && g.Header == nil && !fractions && zeros*6 <= len(g.Body):
	default:
		return g.Width > 4 && (fractions || zeros*6 > len(g.Body)), nil
	}
	return false, text.Errorf(g.Line, "these rows of %d numbers could be a matrix or a list of edges; say which with {Options.Format} matrix or {Options.Format} edgelist", g.Width)
}

// hollow reports whether the diagonal that begins at a column holds no value, as
// most networks' does.
func hollow(rows []table.Row, start int) bool {
	for at, row := range rows {
		if isTie(row.Cell(start + at)) {
			return false
		}
	}
	return true
}

// BeginsSymmetric reports whether the sample could be the top of an undirected
// network's matrix, which rows of other things would hardly be by chance.
func (g *Grid) BeginsSymmetric() bool {
	start := 0
	if g.Named {
		start = 1
	}
	return len(g.Body) > 3 && g.mirrorsItself(start) && hollow(g.Body, start)
}

// Mirrors reports whether the sampled rows of a matrix with names are symmetric.
func (g *Grid) Mirrors() bool { return g.mirrorsItself(1) }

// mirrorsItself reports whether the rows are symmetric about the diagonal that
// begins at a column, with several ties.
func (g *Grid) mirrorsItself(start int) bool {
	mirrored := 0
	for i, row := range g.Body {
		for j := range i {
			cell := row.Cell(start + j)
			if cell != g.Body[j].Cell(start+i) {
				return false
			}
			if isTie(cell) {
				mirrored++
			}
		}
	}
	return mirrored > 1
}
