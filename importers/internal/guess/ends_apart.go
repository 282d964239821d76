package guess

import (
	"slices"
	"strings"

	"github.com/blocklab-sbm/blocklab/importers/internal/table"
	"github.com/blocklab-sbm/blocklab/importers/internal/text"
)

// The layouts in which another column stands between an edge's ends.

// kindWords head a column that says what the tie between two ends is.
const kindWords = layerWords + " rel verb effect action tie link edge sign regulation property"

// namesPerKind is how many more names than kinds of tie, or layers, a network has at least.
const namesPerKind = 3

func isArrow(cell string) bool { return text.Among(cell, "-> --> => > →") }

// kindsBetween reports whether the second column holds words that recur, and
// that name none of the first column's nodes.
func (l *Layout) kindsBetween() bool {
	middle := table.ColumnOf(l.Body, 1)
	return !slices.ContainsFunc(middle, IsValue) && text.Shared(middle, table.ColumnOf(l.Body, 0)) == 0 && !text.AllDistinct(middle)
}

// namesAround reports whether the third column holds names, and the second none
// of the first's.
func (l *Layout) namesAround() bool {
	return l.holds(2, isName) && text.Shared(table.ColumnOf(l.Body, 1), table.ColumnOf(l.Body, 0)) == 0
}

// triples reports whether the lines read "a -> b", or "a likes b" as in
// Cytoscape's SIF.
func (l *Layout) triples() bool {
	if table.AllIn(l.Body, 1, func(cell string) bool { return isArrow(cell) || IsDash(cell) || cell == "<->" }) {
		return true
	}
	first, last := table.ColumnOf(l.Body, 0), text.Distinct(table.ColumnOf(l.Body, 2))
	kinds, meet := text.CountDistinct(table.ColumnOf(l.Body, 1)), text.Shared(last, first)
	switch {
	case !l.kindsBetween() || kinds >= len(last):
		return false
	case l.Width == 3 && meet > 0 && !Counting(first):
		return true
	case HasWord(l.Heading(2), weightWords+" "+timeWords+" "+noteWords):
		return false
	case HasWord(l.Heading(1), kindWords):
		return meet > 0 || kinds*2 <= len(last) && (NamesThing(l.Heading(2)) || l.holds(2, isName))
	case len(last) < fewestNames || kinds*namesPerKind > len(last) || text.AllDistinct(first) || len(last) == len(l.Body):
		return false
	case meet*2 >= len(last):
		return true
	}
	// Where no source is a target, a third column of numbers is more likely the weight.
	return !NamesThing(l.Heading(1)) && (l.holds(2, isName) || kinds == 1 && !slices.ContainsFunc(last, IsFraction))
}

// secondInDoubt reports whether a few words may be kinds of tie before targets that
// are numbers. Taken for the targets, they would make most lines repeat another.
func (l *Layout) secondInDoubt() bool {
	if len(l.Body) < ManyRows || !l.kindsBetween() || NamesThing(l.Heading(1)) || HasWord(l.Heading(2), weightWords+" "+timeWords) || !l.holds(2, text.IsInteger) {
		return false
	}
	pairs, last := map[[2]string]bool{}, table.ColumnOf(l.Body, 2)
	for _, row := range l.Body {
		pairs[[2]string{row.Cell(0), row.Cell(1)}] = true
	}
	return len(pairs)*4 <= len(l.Body)*3 && text.CountDistinct(table.ColumnOf(l.Body, 1))*namesPerKind <= text.CountDistinct(last) && !timestamps(last) && !years(last)
}

// findLayeredEnds knows "node layer node layer", as muxViz writes it, and
// "layer node layer node".
func (l *Layout) findLayeredEnds() bool {
	for _, columns := range [][4]int{{0, 2, 1, 3}, {1, 3, 0, 2}} {
		if source, target := columns[0], columns[1]; l.Width >= len(columns) && l.holdLayers(columns[2], columns[3], source, target) {
			l.Source, l.Target, l.EndLayers = source, target, columns[2:]
			return true
		}
	}
	return false
}

// passLayers tells layer_from and layer_to from node_from and node_to.
func (l *Layout) passLayers() {
	rest := slices.Clone(l.Header)
	rest[l.Source], rest[l.Target] = "", ""
	headsLayer := func(column int) bool {
		return strings.Contains(strings.ReplaceAll(text.Key(l.Heading(column)), "player", ""), "layer")
	}
	switch source, target, found := EndsIn(rest); {
	case !found:
	case headsLayer(source) && !headsLayer(l.Source):
		l.EndLayers = []int{source, target}
	case headsLayer(l.Source) || !headsIDs(l.Heading(l.Source)) && l.holdLayers(l.Source, l.Target, source, target):
		l.Source, l.Target, l.EndLayers = source, target, []int{l.Source, l.Target}
	}
}

// holdLayers reports whether two columns could be the layers of the ends in two
// others: they have far fewer values, and most rows stay in a layer or at a node.
func (l *Layout) holdLayers(from, to, source, target int) bool {
	layers := slices.Concat(table.ColumnOf(l.Body, from), table.ColumnOf(l.Body, to))
	sources, targets := table.ColumnOf(l.Body, source), table.ColumnOf(l.Body, target)
	kinds := text.CountDistinct(layers)
	if len(l.Body) < fewestAbove || slices.Contains(layers, "") || kinds*2 > min(text.CountDistinct(slices.Concat(sources, targets)), len(l.Body)) {
		return false
	}
	within := l.countEqual(from, to)
	evident := kinds > 1 && within*10 >= len(l.Body)*9 || text.Shared(sources, targets) > 0 || IsWord(layers[0])
	return evident && (within+l.countEqual(source, target))*2 > len(l.Body) && !slices.ContainsFunc(targets, IsFraction)
}

// countEqual counts the rows that have the same in two columns.
func (l *Layout) countEqual(a, b int) (count int) {
	for _, row := range l.Body {
		if row.Cell(a) == row.Cell(b) {
			count++
		}
	}
	return count
}
