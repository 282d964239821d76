package guess

import (
	"slices"
	"strings"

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

// idWords head a column that tells the rows apart.
const idWords = "id ids key no nr number index uuid"

// headsSavedIndex knows the headings that pandas and readr give a file's index.
func headsSavedIndex(heading string) bool {
	return strings.HasPrefix(text.Key(heading), "unnamed0") || heading == "...1"
}

// numbersRows reports whether a column before the ends gives each row a number of its own.
func (l *Layout) numbersRows(column int) bool {
	return column < min(l.Source, l.Target) && (headsSavedIndex(l.Heading(column)) ||
		len(l.Body) >= fewestLines && table.AllIn(l.Body, column, text.IsInteger) && text.AllDistinct(table.ColumnOf(l.Body, column)))
}

// indexed reports whether the first column numbers or dates the rows.
func (l *Layout) indexed() bool {
	first := table.ColumnOf(l.Body, 0)
	switch key := text.Key(l.Heading(0)); {
	case l.Header != nil && key == "":
		// pandas leaves both ends of a stacked matrix without a heading, and one of a melted one.
		return l.Width != 3 || l.Heading(1) != "" && (text.AllDistinct(first) || !text.Among(text.Key(l.Heading(2)), weightWords))
	case headsSavedIndex(l.Heading(0)):
		return l.Width != 3 || text.Key(l.Heading(1)) != "unnamed1"
	case l.Width == 3 && text.Among(text.Key(l.Heading(2)), weightWords+" "+timeWords):
		return false
	case l.namesFollow() || l.identifiesRows():
		return true
	case l.Width > 3 && text.AllDistinct(first) && (HasWord(l.Heading(0), idWords) || Counting(first)) && l.interposed(1):
		return true
	case l.Header != nil && text.Among(key, indexWords):
		return Counting(first) || text.AllDistinct(first) && (key != "id" && key != "x" || l.endsFollow())
	case len(first) > 2 && Counting(first) && l.holds(1, IsWord) && l.holds(2, IsWord):
		return true
	case l.leadsWithTime() && (l.holds(2, isName) && l.holds(1, isName) || NamesThing(l.Heading(2)) || l.endsFollow()):
		return true
	}
	stamp := func(cell string) bool { return cell != "" && text.Numeric(cell[:1]) }
	return l.Header == nil && l.endsFollow() && table.AllIn(l.Body, 0, stamp) && slices.ContainsFunc(table.ColumnOf(l.Body, 2), IsWord)
}

// interposed reports whether a later column is no end either: an index that was
// saved once more, or dates before a column of names.
func (l *Layout) interposed(column int) bool {
	key, values, next := text.Key(l.Heading(column)), table.ColumnOf(l.Body, column), text.Distinct(table.ColumnOf(l.Body, column+1))
	if headsSavedIndex(l.Heading(column)) || text.Among(key, indexWords) && len(values) >= fewestLines && Counting(values) {
		return true
	}
	if key == "" && l.Heading(column+2) != "" && table.AllIn(l.Body, column, text.IsInteger) && !HoldsValues(l.Heading(column+1), next) {
		return true // the second level of an index
	}
	return table.AllIn(l.Body, column, layering.IsDate) &&
		(l.holds(column+1, isName) || text.Shared(next, slices.Concat(table.ColumnOf(l.Body, 0), table.ColumnOf(l.Body, column+2)))*2 > len(next))
}

// leadsWithTime reports whether the first column holds times, and the second none.
func (l *Layout) leadsWithTime() bool {
	timed := func(column int) bool {
		return timestamps(table.ColumnOf(l.Body, column)) || table.AllIn(l.Body, column, layering.IsDate)
	}
	return len(l.Body) > 0 && timed(0) && !timed(1)
}

// namesFollow reports whether the second and third columns are of one set of
// names, and the first has none of those.
func (l *Layout) namesFollow() bool {
	words := l.holds(1, IsWord) && l.holds(2, isName) || table.AllIn(l.Body, 0, IsWord) && l.nextTwoDiffer()
	return len(l.Body) >= fewestLines && words && text.CountDistinct(table.ColumnOf(l.Body, 2)) >= fewestNames && l.endsFollow()
}

// identifiesRows reports whether the first column is an id that never repeats,
// before two columns of names that do.
func (l *Layout) identifiesRows() bool {
	if !l.leadsUniquely() {
		return false
	}
	if HasWord(l.Heading(0), idWords) || text.Among(text.Key(l.Heading(0)), indexWords) {
		return l.holds(2, isName) || NamesThing(l.Heading(2)) || l.nextTwoMeet()
	}
	return table.AllIn(l.Body, 0, text.Numeric) && l.holds(1, isName) && l.holds(2, isName)
}

// leadsUniquely reports whether the first column never repeats, while the next
// two have several values that do. A tree's first column is such too, but its names
// come again in the second.
func (l *Layout) leadsUniquely() bool {
	first, second, third := table.ColumnOf(l.Body, 0), table.ColumnOf(l.Body, 1), table.ColumnOf(l.Body, 2)
	const fewestOnASide = 3
	fewer, more := min(text.CountDistinct(second), text.CountDistinct(third)), max(text.CountDistinct(second), text.CountDistinct(third))
	return len(first) >= fewestLines && text.AllDistinct(first) && fewer >= fewestOnASide && more >= fewestNames && more*5 <= len(first)*4 &&
		(text.Shared(first, second) == 0 || table.AllIn(l.Body, 0, text.Numeric) && l.nextTwoMeet() && l.nextTwoDiffer())
}

// nextTwoMeet reports whether the second and third columns have half of their
// names in common.
func (l *Layout) nextTwoMeet() bool {
	second, third := text.Distinct(table.ColumnOf(l.Body, 1)), text.Distinct(table.ColumnOf(l.Body, 2))
	return len(third) > 1 && text.Shared(second, third)*2 >= max(len(second), len(third))
}

func (l *Layout) nextTwoAreNumbers() bool {
	return l.holds(1, text.IsInteger) && l.holds(2, text.IsInteger)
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

// firstInDoubt reports whether the first column, which was taken for an end, may
// as well be an index, a time or a layer.
func (l *Layout) firstInDoubt() bool {
	// The ends are likely to be both names or both numbers.
	alike := l.holds(2, isName) || l.nextTwoAreNumbers()
	switch {
	case len(l.Body) < fewestLines || HasWord(l.Heading(2), weightWords+" "+timeWords+" "+labelWords):
		return false
	case alike && (l.leadsUniquely() || l.leadsWithTime()):
		return true
	case text.CountDistinct(table.ColumnOf(l.Body, 2)) < fewestNames:
		return false
	case l.leadsWithLayer():
		return true
	case l.Header != nil:
		return l.endsFollow() && l.nextTwoDiffer()
	}
	return l.endsFollow()
}

// leadsWithLayer knows muxViz's "layer node node weight", where the layers'
// numbers are nodes' too, and a few values before two columns of many names.
// The sample of a long file may lie all in one layer.
func (l *Layout) leadsWithLayer() bool {
	layers, second := text.CountDistinct(table.ColumnOf(l.Body, 0)), table.ColumnOf(l.Body, 1)
	if l.Width == 4 && layers == 1 && !text.AllDistinct(second) {
		return true
	}
	third := table.ColumnOf(l.Body, 2)
	named := l.holds(1, isName) && l.holds(2, isName) || table.AllIn(l.Body, 0, IsWord) && l.nextTwoAreNumbers() && l.countEqual(1, 2) == 0
	named = named && layers*namesPerKind <= text.CountDistinct(third) && !text.AllDistinct(third)
	return layers*namesPerKind <= text.CountDistinct(second) && (named && !NamesThing(l.Heading(0)) || l.nextTwoMeet() && l.nextTwoDiffer())
}

// endsElsewhere returns the first of two later columns that pair the names of one
// set, or -1. It looks for them only if the columns that were taken share no name.
// Beside two kinds of node such columns may describe them, as their towns would.
func (l *Layout) endsElsewhere() int {
	sources, targets := table.ColumnOf(l.Body, l.Source), table.ColumnOf(l.Body, l.Target)
	twoKinds := NamesThing(l.Heading(l.Source)) && NamesThing(l.Heading(l.Target)) && !text.AllDistinct(sources)
	if len(l.Body) < ManyRows || twoKinds || text.Shared(sources, targets) > 0 {
		return -1
	}
	mayBeEnd := func(column int) bool {
		return l.holds(column, isName) || l.Header != nil && l.holds(column, text.IsInteger) && !HoldsValues(l.Heading(column), nil)
	}
	for at := max(2, l.Target); at+1 < l.Width; at++ {
		if mayBeEnd(at) && mayBeEnd(at+1) && PairOneSet(table.ColumnOf(l.Body, at), table.ColumnOf(l.Body, at+1)) {
			return at
		}
	}
	return -1
}

// HoldsValues reports whether a column's heading or its fractions show that it holds
// weights or times.
func HoldsValues(heading string, cells []string) bool {
	return HasWord(heading, weightWords+" "+timeWords+" min max") || slices.ContainsFunc(cells, IsFraction)
}

// PairOneSet reports whether two columns have half of their names in common, and
// are equal more rarely than unrelated columns would be.
func PairOneSet(first, second []string) bool {
	equal := 0
	for row := range first {
		if first[row] == second[row] {
			equal++
		}
	}
	sources, targets := text.Distinct(first), text.Distinct(second)
	names := max(len(sources), len(targets))
	// Unrelated columns of n values are equal in one row of n. Words may have a few loops.
	const rowsPerName, rowsPerLoop = 2, 20
	unequal := equal == 0 && len(first) >= rowsPerName*names || slices.ContainsFunc(targets, IsWord) && equal*rowsPerLoop <= len(first)
	return unequal && len(targets) >= fewestNames && text.Shared(sources, targets)*2 >= names
}
