package guess

import (
	"slices"

	"github.com/blocklab-sbm/blocklab/importers/internal/layering"
	"github.com/blocklab-sbm/blocklab/importers/internal/table"
	"github.com/blocklab-sbm/blocklab/importers/internal/text"
)

// The layouts in which an index, a time or a layer stands before an edge's ends.

// A table with fewer lines, or a column with fewer names, can take any shape by chance.
const (
	fewestLines = 10
	fewestNames = 6
)

// indexed reports whether the first column numbers or dates the rows.
func (l *Layout) indexed() bool {
	first := table.ColumnOf(l.Body, 0)
	switch key := text.Key(l.Heading(0)); {
	case l.Header != nil && key == "":
		// pandas leaves both ends of a stacked matrix without a heading.
		return l.Width != 3 || l.Heading(1) != ""
	case key == "unnamed0":
		return l.Width != 3 || text.Key(l.Heading(1)) != "unnamed1"
	case l.Width == 3 && text.Among(text.Key(l.Heading(2)), weightWords+" "+timeWords):
		return false
	case l.namesFollow() || l.identifiesRows():
		return true
	case l.Header != nil && text.Among(key, indexWords):
		return Counting(first) || text.AllDistinct(first) && (key != "id" && key != "x" || l.endsFollow())
	case len(first) > 2 && Counting(first) && table.AllIn(l.Body, 1, IsWord) && table.AllIn(l.Body, 2, IsWord):
		return true
	case l.Header != nil && (timestamps(first) || table.AllIn(l.Body, 0, layering.IsDate)):
		return l.endsFollow() || table.AllIn(l.Body, 2, isName) || NamesThing(l.Heading(2))
	}
	stamp := func(cell string) bool { return cell != "" && text.Numeric(cell[:1]) }
	return l.Header == nil && l.endsFollow() && (timestamps(first) || table.AllIn(l.Body, 0, layering.IsDate) ||
		table.AllIn(l.Body, 0, stamp) && slices.ContainsFunc(table.ColumnOf(l.Body, 2), IsWord))
}

// namesFollow reports whether the second and third columns are of one set of
// names, and the first has none of those.
func (l *Layout) namesFollow() bool {
	words := table.AllIn(l.Body, 1, IsWord) && table.AllIn(l.Body, 2, isName) || table.AllIn(l.Body, 0, IsWord) && l.nextTwoDiffer()
	return len(l.Body) >= fewestLines && words && text.CountDistinct(table.ColumnOf(l.Body, 2)) >= fewestNames && l.endsFollow()
}

// identifiesRows reports whether the first column is an id that never repeats,
// before two columns of names that do.
func (l *Layout) identifiesRows() bool {
	if !l.leadsUniquely() {
		return false
	}
	if HasWord(l.Heading(0), "id ids key no nr number index uuid") {
		return table.AllIn(l.Body, 2, isName) || NamesThing(l.Heading(2)) || l.nextTwoMeet()
	}
	return table.AllIn(l.Body, 0, text.Numeric) && table.AllIn(l.Body, 1, isName) && table.AllIn(l.Body, 2, isName)
}

// leadsUniquely reports whether the first column never repeats, while the next
// two have many values that do. A tree's first column is such too, but its names
// come again in the second.
func (l *Layout) leadsUniquely() bool {
	first, second, third := table.ColumnOf(l.Body, 0), table.ColumnOf(l.Body, 1), table.ColumnOf(l.Body, 2)
	repeats := func(cells []string) bool {
		names := text.CountDistinct(cells)
		return names >= fewestNames && names*5 <= len(cells)*4
	}
	return len(first) >= fewestLines && text.AllDistinct(first) && repeats(second) && repeats(third) &&
		(text.Shared(first, second) == 0 || table.AllIn(l.Body, 0, text.Numeric) && l.nextTwoMeet())
}

// nextTwoMeet reports whether the second and third columns have half of their
// names in common.
func (l *Layout) nextTwoMeet() bool {
	second, third := text.Distinct(table.ColumnOf(l.Body, 1)), text.Distinct(table.ColumnOf(l.Body, 2))
	return len(third) > 1 && text.Shared(second, third)*2 >= max(len(second), len(third))
}

// nextTwoDiffer reports whether those columns are never equal, though so many
// rows draw on so few values that unrelated numbers would have been.
func (l *Layout) nextTwoDiffer() bool {
	const rowsPerName = 2
	names := text.CountDistinct(slices.Concat(table.ColumnOf(l.Body, 1), table.ColumnOf(l.Body, 2)))
	return len(l.Body) >= rowsPerName*names && l.countEqual(1, 2) == 0
}

// endsFollow reports whether the second and third columns share most of their
// names, while the first counts the rows or holds other things.
func (l *Layout) endsFollow() bool {
	first, second := table.ColumnOf(l.Body, 0), text.Distinct(table.ColumnOf(l.Body, 1))
	apart := text.Shared(first, second) == 0 || Counting(first) && len(second)*5 <= len(first)*4
	return l.Width > 2 && apart && l.nextTwoMeet()
}

// endsInDoubt reports whether the first column, which was taken for an end, may
// as well be an index, a time or a layer.
func (l *Layout) endsInDoubt() bool {
	first := table.ColumnOf(l.Body, 0)
	switch {
	case l.Width < 3 || l.Source != 0 || l.Target != 1 || len(l.Body) < fewestLines || text.CountDistinct(table.ColumnOf(l.Body, 2)) < fewestNames:
		return false
	case HasWord(l.Heading(2), weightWords+" "+timeWords+" "+labelWords):
		return false
	case l.leadsUniquely() && (l.nextTwoMeet() || table.AllIn(l.Body, 2, isName)), l.leadsWithLayer():
		return true
	case l.Header != nil:
		return l.endsFollow() && l.nextTwoDiffer()
	}
	return timestamps(first) && !timestamps(table.ColumnOf(l.Body, 1)) || l.endsFollow()
}

// leadsWithLayer knows muxViz's "layer node node weight", where the layers'
// numbers are nodes' too. The sample of a long file may lie all in one layer.
func (l *Layout) leadsWithLayer() bool {
	const namesPerLayer = 3
	layers, second := text.CountDistinct(table.ColumnOf(l.Body, 0)), table.ColumnOf(l.Body, 1)
	if l.Width == 4 && layers == 1 && !text.AllDistinct(second) {
		return true
	}
	return layers*namesPerLayer <= text.CountDistinct(second) && l.nextTwoMeet() && l.nextTwoDiffer()
}
