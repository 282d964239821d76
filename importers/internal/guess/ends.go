package guess

import (
	"slices"
	"strings"

	"github.com/blocklab-sbm/blocklab/engine/option"
	"github.com/blocklab-sbm/blocklab/importers/internal/settings"
	"github.com/blocklab-sbm/blocklab/importers/internal/table"
	"github.com/blocklab-sbm/blocklab/importers/internal/text"
)

// ErrNodeTable occurs when a table describes nodes where edges were expected.
var ErrNodeTable = option.Errorf("this is a table of nodes, not of edges; give it to {Options.Nodes} beside the edge list, or name the edges' ends with {Options.Source} and {Options.Target}")

// findEnds chooses the columns of the edges' sources and targets.
func (l *Layout) findEnds(h Hints, o *settings.Options) (err error) {
	var named bool
	l.Source, l.Target, named = EndsIn(l.Header)
	if named {
		if o.Source+o.Target == "" && l.listsNeighbours() {
			return option.Errorf("the headings number more than two names on each line; if those are the neighbours of the first, use {Options.Format} adjlist, or else name the edges' ends with {Options.Source} and {Options.Target}")
		}
		l.passLayers()
		l.preferIDs()
	} else {
		if o.Source+o.Target == "" && l.findJoinedEnds() {
			return nil
		}
		if o.Source == "" && o.Target == "" && l.describesNodes() {
			return ErrNodeTable
		}
		if err := l.guessEnds(h, o); err != nil {
			return err
		}
	}
	usual := []int{l.Source, l.Target}
	if o.Source != "" {
		if l.Source, err = l.column("{Options.Source}", o.Source); err != nil {
			return err
		}
	}
	if o.Target != "" {
		if l.Target, err = l.column("{Options.Target}", o.Target); err != nil {
			return err
		}
	}
	switch {
	case l.Source != l.Target:
	case o.Target == "":
		l.Target = usual[0]
	case o.Source == "":
		l.Source = usual[1]
	default:
		return option.Errorf("{Options.Source} and {Options.Target} name the same column; give two different ones")
	}
	if slices.Contains(l.EndLayers, l.Source) || slices.Contains(l.EndLayers, l.Target) {
		l.EndLayers = nil
	}
	return nil
}

// guessEnds goes by the cells, where no heading names the ends.
func (l *Layout) guessEnds(h Hints, o *settings.Options) error {
	l.Source, l.Target = l.FirstEnds()
	switch {
	case h.KONECT || l.findLayeredEnds():
	case o.NamedSIF && l.Header == nil && l.Width > 2 && (l.kindsBetween() || l.namesAround()):
		l.Source, l.Target = 0, 2
	case o.Source+o.Target != "" || o.Bipartite || h.Bipartite || l.Width < 3:
	case l.endsElsewhere() >= 0:
		other := l.endsElsewhere()
		return text.Errorf(l.Body[0].Line, "the columns %s and %s share no name, while %s and %s share many; say which are the edges' ends with {Options.Source} %d {Options.Target} %d, or {Options.Source} %d {Options.Target} %d",
			l.Name(l.Source), l.Name(l.Target), l.Name(other), l.Name(other+1), other+1, other+2, l.Source+1, l.Target+1)
	case o.Weight != "" || l.Layer >= 0 || l.Source != 0 || l.Target != 1:
	case l.firstInDoubt():
		return text.Errorf(l.Body[0].Line, "the first column could be an index, a time or a layer; say which are the edges' ends with {Options.Source} 2 {Options.Target} 3, or {Options.Source} 1 {Options.Target} 2")
	case l.secondInDoubt():
		return text.Errorf(l.Body[0].Line, "the second column could be a kind of tie; say which are the edges' ends with {Options.Source} 1 {Options.Target} 3, or {Options.Source} 1 {Options.Target} 2")
	}
	return nil
}

func (l *Layout) describesNodes() bool {
	keys, ids := KeysOf(l.Header), table.ColumnOf(l.Body, 0)
	if len(keys) > 2 && keys[0] == "" {
		keys, ids = keys[1:], table.ColumnOf(l.Body, 1)
	}
	return len(keys) > 1 && text.Among(keys[0], NodeWords+" index") && keys[0] != "person" && keys[0] != "actor" &&
		text.Among(keys[1], GroupWords+" "+TraitWords) && text.AllDistinct(ids)
}

// FirstEnds returns the first two columns that hold no index, weight or time.
func (l *Layout) FirstEnds() (source, target int) {
	switch {
	case l.Layer >= 0 && l.Layer <= 2:
	case l.Width > 2 && (l.Header == nil || l.Heading(0) != "" && !l.indexed()) && l.triples():
		return 0, 2
	case l.Width > 2 && l.measures(1, 0, 2) && !l.indexed():
		return 0, 2
	case l.Width > 2 && l.measures(0, 1, 2) && slices.ContainsFunc(table.ColumnOf(l.Body, 0), IsFraction):
		return 1, 2
	}
	var ends []int
	for at := range l.Width {
		key, left := text.Key(l.Heading(at)), l.Width-at
		if l.Layer > at {
			left--
		}
		other := at == l.Layer || at == 0 && l.indexed() || at > 0 && l.interposed(at) || len(key) > 1 && text.Among(key, weightWords+" "+timeWords+" layer layerid")
		if spare := left > 2-len(ends); !spare || !other {
			ends = append(ends, at)
		}
		if len(ends) == 2 {
			break
		}
	}
	return ends[0], ends[1]
}

// measures reports whether a column holds numbers that cannot be names like
// those of two others, which then are the ends.
func (l *Layout) measures(column, source, target int) bool {
	values, sources, targets := table.ColumnOf(l.Body, column), table.ColumnOf(l.Body, source), table.ColumnOf(l.Body, target)
	if !table.AllIn(l.Body, column, IsValue) || !slices.ContainsFunc(values, text.Numeric) || HasWord(l.Heading(column), NodeWords) || HasWord(l.Heading(target), weightWords+" "+timeWords+" "+labelWords+" type") {
		return false
	}
	fractions, meet := slices.ContainsFunc(values, IsFraction), text.Shared(sources, targets) > 0
	if table.AllIn(l.Body, source, isName) && table.AllIn(l.Body, target, isName) {
		return meet || fractions && !l.flags(target)
	}
	whole := func(cell string) bool { return text.IsInteger(text.Whole(cell)) }
	return fractions && meet && table.AllIn(l.Body, source, whole) && table.AllIn(l.Body, target, whole) && text.Shared(values, sources)*2 < len(values)
}

// listsNeighbours knows a survey's "name, friend 1, friend 2, friend 3".
func (l *Layout) listsNeighbours() bool {
	return l.Source == 1 && l.Heading(0) != "" && numbersMany(KeysOf(l.Header)) && !l.indexed() && !NamesColumns(l.Header)
}

// preferIDs moves the ends from columns of labels to columns of ids, since two
// nodes may share a label.
func (l *Layout) preferIDs() {
	isLabel := func(column int) bool {
		return slices.ContainsFunc([]string{"label", "name", "title"}, func(word string) bool { return strings.Contains(text.Key(l.Heading(column)), word) })
	}
	isTime := func(column int) bool {
		values := table.ColumnOf(l.Body, column)
		return timestamps(values) || !slices.ContainsFunc(values, func(cell string) bool { return cell != "" && !isDate(cell) })
	}
	rest := slices.Clone(l.Header)
	for source, target, found := l.Source, l.Target, true; found; source, target, found = EndsIn(rest) {
		rest[source], rest[target] = "", ""
		if source == l.Source || isLabel(source) || isTime(source) {
			continue
		}
		ids := headsIDs(l.Heading(source))
		if finer := l.refines(source, target); ids && (finer || isLabel(l.Source)) || finer && isLabel(l.Source) && source < 2 {
			l.Source, l.Target = source, target
			return
		}
	}
}

// headsIDs reports whether the heading of an end is bare, or says id.
func headsIDs(heading string) bool {
	key := strings.Trim(text.Key(heading), "0123456789")
	return text.Among(key, strings.ReplaceAll(sureEnds, "/", " ")+" node vertex") || strings.HasSuffix(key, "id") || HasWord(heading, "id key code")
}

// refines reports whether two columns tell apart nodes that the ends do not,
// while each of their names goes with one of the ends'.
func (l *Layout) refines(source, target int) bool {
	labelOf, labels := map[string]string{}, map[string]bool{}
	for _, row := range l.Body {
		for _, columns := range [][2]int{{source, l.Source}, {target, l.Target}} {
			id, label := row.Cell(columns[0]), row.Cell(columns[1])
			if known, seen := labelOf[id]; seen && known != label || id == "" {
				return false
			}
			labelOf[id], labels[label] = label, true
		}
	}
	return len(labelOf) > len(labels)
}
