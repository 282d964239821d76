package guess

import (
	"bytes"
	"cmp"
	"errors"
	"slices"
	"strings"
	"time"

	"github.com/blocklab-sbm/blocklab/engine/option"
	"github.com/blocklab-sbm/blocklab/importers/internal/draft"
	"github.com/blocklab-sbm/blocklab/importers/internal/settings"
	"github.com/blocklab-sbm/blocklab/importers/internal/table"
	"github.com/blocklab-sbm/blocklab/importers/internal/text"
)

// findWeight chooses the column of an edge list's values, and learns their kind.
func (l *Layout) findWeight(t *table.Table, h Hints, d *draft.Draft, o *settings.Options) (err error) {
	d.Values.Kind = draft.Numbers
	switch last := l.Width - 1; {
	case o.Unweighted():
		return nil
	case last >= 2 && (!l.taken(last) || l.LayerKey != "") && strings.HasPrefix(l.sampled(last), "{") && !slices.Contains(l.Header, o.Weight):
		l.Weight = last
		return l.findKey(d, o)
	case o.Weight != "":
		column, err := l.column("{Options.Weight}", o.Weight)
		if err != nil {
			return err
		}
		if column == l.Source || column == l.Target {
			return option.Errorf("{Options.Weight} names a column that holds the edges' ends; choose another, or move them with {Options.Source} and {Options.Target}")
		}
		l.Weight = column
	case h.unweighted:
		return nil
	default:
		l.guessWeight(d)
	}
	if l.Weight >= 0 {
		LearnValues(d, table.ColumnOf(l.Body, l.Weight), t.Delimiter)
	}
	return nil
}

// findKey chooses the weight among the keys of networkx's {...} column.
func (l *Layout) findKey(d *draft.Draft, o *settings.Options) error {
	dictionaries := table.ColumnOf(l.Body, l.Weight)
	occurs := func(key string) bool { return key != l.LayerKey && l.hasKey(l.Weight, key) }
	l.Dictionary = cmp.Or(o.Weight, draft.WeightAttributes[max(0, slices.IndexFunc(draft.WeightAttributes, occurs))])
	switch found := occurs(l.Dictionary); {
	case !found && o.Weight != "" && l.complete:
		return option.Errorf("{Options.Weight} %s names no key of the edges' dictionaries, such as %s; choose one of those", text.Quote(o.Weight), text.Quote(l.sampled(l.Weight)))
	case !found && l.LayerKey == "" && slices.ContainsFunc(dictionaries, func(dictionary string) bool { return len(dictionary) > len("{}") }):
		d.Notef("the first edges' dictionaries have no key %s; --weight chooses another for the weights", text.Quote(l.Dictionary))
	case o.Weight == "" && l.Dictionary != draft.WeightAttributes[0]:
		d.Notef("the edges' values come from %s; --weight chooses another key, or none", text.Quote(l.Dictionary))
	}
	return nil
}

// hasKey reports whether any sampled dictionary in a column has a key.
func (l *Layout) hasKey(column int, key string) bool {
	return slices.ContainsFunc(l.Body, func(row table.Row) bool {
		value, _ := InDictionary([]byte(row.Cell(column)), key) // a faulty one is met again at its line
		return value != nil
	})
}

func (l *Layout) guessWeight(d *draft.Draft) {
	keys := KeysOf(l.Header)
	for word := range strings.FieldsSeq(weightWords) {
		if at := slices.Index(keys, word); at >= 0 && !l.taken(at) && l.sampled(at) != "" {
			l.Weight = at
			return
		}
	}
	var named, numbers, words, flags []int
	for at := range l.Width {
		heading, values := l.Heading(at), table.ColumnOf(l.Body, at)
		switch {
		case l.taken(at) || l.sampled(at) == "" || heading == "" && at < min(l.Source, l.Target):
		case l.Joined && text.Among(text.Key(heading), "selected interaction sharedinteraction"):
		case heading == "" && at < max(l.Source, l.Target) && !table.AllIn(l.Body, at, IsValue):
		case HasWord(heading, "weight weights count strength"):
			named = append(named, at)
		case l.numbersRows(at) || HasWord(heading, timeWords+" "+labelWords) || timestamps(values) || serialDays(values) || years(values):
		case l.flags(at) && !namesTie(heading) && !l.listsAllPairs():
			flags = append(flags, at)
		case l.Header != nil && remarks(values):
		case slices.ContainsFunc(values, IsValue) && (heading == "" || !text.Among(text.Key(heading), "type kind category class group relation")):
			numbers = append(numbers, at)
		case categorical(values):
			words = append(words, at)
		}
	}
	switch {
	case len(named) > 0:
		l.Weight = named[0]
	case len(numbers) == 1 || len(numbers) > 1 && l.Header == nil:
		l.Weight = numbers[0]
	case len(numbers) == 0 && len(words) == 1 && (l.Header != nil || l.Width == 3):
		l.Weight = words[0]
	case len(flags) > 0:
		d.Notef("column %s says only yes or no, and every line was taken for an edge; if it says which pairs are edges, use --weight %d", l.Name(flags[0]), flags[0]+1)
		return
	default:
		return
	}
	if l.Header != nil || l.Weight != 2 {
		d.Notef("the edges' values come from column %s; --weight chooses another, or none", l.Name(l.Weight))
	}
}

// remarks reports whether values are words with gaps. As the edges' values they
// would make every edge without a word unobserved.
func remarks(values []string) bool {
	return slices.ContainsFunc(values, func(v string) bool { return text.Absent([]byte(v)) }) && kindOf(values) == draft.Words
}

// flags reports whether a column says yes or no. As a weight it would drop the
// edges that say no. Without a heading, 0 and 1 are plain weights.
func (l *Layout) flags(column int) bool {
	given := slices.DeleteFunc(text.Distinct(table.ColumnOf(l.Body, column)), func(cell string) bool { return cell == "" || text.Absent([]byte(cell)) })
	binary := func(cell string) bool {
		return l.Heading(column) != "" && !text.Numeric(l.Heading(column)) && (IsZero(cell) || spells(cell, 1))
	}
	return !slices.ContainsFunc(given, func(cell string) bool { return !isFlag(cell) && !binary(cell) }) &&
		slices.ContainsFunc(given, func(cell string) bool { return !spells(cell, 1) })
}

// namesTie knows headings such as "tie", "is_linked" and "edge exists".
func namesTie(heading string) bool {
	key := strings.TrimPrefix(strings.TrimPrefix(text.Key(heading), "is"), "has")
	key = cmp.Or(strings.TrimSuffix(strings.TrimSuffix(key, "exists"), "present"), key)
	return text.Among(key, tieWords) || HasWord(heading, weightWords)
}

// listsAllPairs reports whether the rows go through every pair of nodes, as a
// matrix in long form does. Then only a further column can tell the edges.
func (l *Layout) listsAllPairs() bool {
	// fewestPairs is more than a small network would fill by chance.
	const fewestPairs = 10
	body := l.withoutStrayNames()
	sources, targets := table.ColumnOf(body, l.Source), table.ColumnOf(body, l.Target)
	nodes, pairs := text.CountDistinct(slices.Concat(sources, targets)), map[[2]string]bool{}
	for at, source := range sources {
		if source != targets[at] {
			pairs[[2]string{min(source, targets[at]), max(source, targets[at])}] = true
		}
	}
	rows, columns := text.CountDistinct(sources), text.CountDistinct(targets)
	rows, columns = min(rows, columns), max(rows, columns)
	if !l.complete {
		rows-- // the sample ends within the last of them
	}
	oneMode := rows*(nodes-1) - rows*(rows-1)/2
	listed := len(pairs) + len(l.Body) - len(body)
	return listed >= fewestPairs && (listed >= oneMode || text.Shared(sources, targets) == 0 && listed >= rows*columns)
}

// withoutStrayNames returns the body without the rows in which a name occurs that no other
// row has, if those are few. Such a name is then likely a slip of the pen.
func (l *Layout) withoutStrayNames() []table.Row {
	const rowsPerStray = 20
	counts := map[string]int{}
	for _, row := range l.Body {
		counts[row.Cell(l.Source)]++
		counts[row.Cell(l.Target)]++
	}
	kept := slices.DeleteFunc(slices.Clone(l.Body), func(row table.Row) bool {
		return counts[row.Cell(l.Source)] == 1 || counts[row.Cell(l.Target)] == 1
	})
	if (len(l.Body)-len(kept))*rowsPerStray > len(l.Body) {
		return l.Body
	}
	return kept
}

// timestamps reports whether all values are Unix times from 1990 to 2040, in
// seconds or milliseconds, or times of those years written as 20200131 or 202001311430.
func timestamps(values []string) bool {
	return !slices.ContainsFunc(values, func(value string) bool {
		x, err := text.Number([]byte(value), '.')
		const layout = "20060102150405"
		if day, notDay := time.Parse(layout[:min(len(value), len(layout))], value); notDay == nil && len(value) >= len("20060102") && day.Year() >= 1990 {
			x = float64(day.Unix())
		} else if x > 1e11 {
			x /= 1000
		}
		return err != nil || x < 6.3e8 || x > 2.2e9
	})
}

// serialDays reports whether several values are all days from 2000 to 2035 as a
// spreadsheet counts them, which is how a date looks that has lost its format.
func serialDays(values []string) bool {
	const first, last = 36526, 49674
	return text.CountDistinct(values) > 2 && !slices.ContainsFunc(values, func(value string) bool {
		x, err := text.Number([]byte(value), '.')
		return err != nil || x < first || x > last
	})
}

// years reports whether several values are all years from 1900 to 2040.
func years(values []string) bool {
	return text.CountDistinct(values) > 2 && !slices.ContainsFunc(values, func(value string) bool {
		year, _ := text.Digits(text.Whole(value))
		return (year < 1900 || year > 2040) && !text.Absent([]byte(value))
	})
}

// categorical reports whether text values are a few words that recur, rather
// than dates, labels or remarks.
func categorical(values []string) bool {
	const few = 20
	odd := func(value string) bool { return value == "" || text.Numeric(value[:1]) }
	kinds := text.CountDistinct(values)
	return !slices.ContainsFunc(values, odd) && kinds > 1 && kinds <= min(few, max(3, len(values)/2))
}

// LearnValues tells the draft how to read values like the sampled ones.
func LearnValues(d *draft.Draft, values []string, delimiter byte) {
	d.Values.Kind = kindOf(values)
	if d.Values.Kind == draft.Numbers {
		learnDecimal(d, values, delimiter)
		return
	}
	given := slices.DeleteFunc(text.Distinct(values), func(value string) bool { return value == "" || text.Absent([]byte(value)) })
	if letters := text.Distinct(text.Mapped(given, strings.ToUpper)); text.Among(strings.Join(letters, "/"), "F/T N/Y") {
		d.Values.Kind = draft.Initials
		d.Notef("%s and %s were read as 1 and 0", letters[1], letters[0])
	}
}

// learnDecimal takes the decimal mark from sampled values, unless it was given.
func learnDecimal(d *draft.Draft, values []string, delimiter byte) {
	if d.Values.Decimal != 0 {
		return
	}
	commas, points := false, ""
	for _, value := range values {
		d.Values.Decimal = text.MarkOf([]byte(value))
		if d.Values.Decimal != 0 {
			break
		}
		if text.Numeric(value) {
			commas = commas || strings.Contains(value, ",")
			if strings.Contains(value, ".") {
				points = value
			}
		}
	}
	switch {
	case d.Values.Decimal != 0 || delimiter != ';':
	case commas && points == "":
		d.Values.Decimal = ',' // semicolons divide cells where commas are decimal marks
	case points != "":
		d.Notef("the point in %s was read as a decimal mark; if it groups thousands, use --decimal comma", text.Quote(points))
	}
	if d.Values.Decimal == ',' {
		d.Notef("numbers were read with a decimal comma")
	}
}

// kindOf takes values for numbers unless they are words. A single number among
// words, or words that all start with digits, such as "3 kg", are then errors.
func kindOf(values []string) draft.Kind {
	kind := draft.Numbers
	for _, value := range values {
		quantity := strings.IndexAny(strings.TrimLeft(value, "$€£<>~[ "), "0123456789") == 0 || text.Among(strings.ToLower(value), "inf -inf infinity")
		switch {
		case text.Numeric(value) && strings.Trim(value, "0.,") != "":
			return draft.Numbers
		case value != "" && !IsValue(value) && !quantity && !text.SheetError([]byte(value)):
			kind = draft.Words
		}
	}
	return kind
}

// InDictionary returns a key's value in a Python or JSON dictionary, or nil.
func InDictionary(dictionary []byte, key string) ([]byte, error) {
	if !bytes.HasPrefix(dictionary, []byte("{")) || !bytes.HasSuffix(dictionary, []byte("}")) {
		return nil, errors.New(text.Quote(dictionary) + " is not a whole {...} dictionary like those of the other lines; complete it")
	}
	for rest := dictionary; ; {
		before, after, found := bytes.Cut(rest, []byte(key))
		rest = after
		if !found {
			return nil, nil
		}
		if len(before) == 0 || len(after) < 2 || after[0] != before[len(before)-1] || after[0] != '\'' && after[0] != '"' || after[1] != ':' {
			continue
		}
		value := after[2 : 2+bytes.IndexAny(after[2:], ",}")]
		if _, inner, wrapped := bytes.Cut(value, []byte("(")); wrapped { // np.float64(1.5)
			value = bytes.TrimSuffix(inner, []byte(")"))
		}
		return bytes.Trim(value, ` '"`), nil
	}
}
