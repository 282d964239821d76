package guess

import (
	"slices"
	"strconv"
	"strings"

	"github.com/blocklab-sbm/blocklab/engine/option"
	"github.com/blocklab-sbm/blocklab/importers/internal/draft"
	"github.com/blocklab-sbm/blocklab/importers/internal/settings"
	"github.com/blocklab-sbm/blocklab/importers/internal/table"
	"github.com/blocklab-sbm/blocklab/importers/internal/text"
)

// Layout says what the columns of an edge list mean; -1 is no column.
type Layout struct {
	// First is the index of the first sampled row of data, and body those rows.
	First  int
	Body   []table.Row
	Header []string
	Width  int
	// complete says that the body is the whole table.
	complete bool
	// framed says that it is a data frame, whose headings may be numbers.
	framed bool

	Source, Target, Weight int
	// Direction is Gephi's Type column, and twoMode a column that says so.
	Direction, TwoMode int
	// Dictionary is the key of the weight in networkx's {...} column, if any.
	Dictionary string
	// Layer gives the layers: itself, or under LayerKey if it is that column.
	Layer    int
	LayerKey string
	// Joined says that one column holds both ends, around what another has as
	// their interaction.
	Joined      bool
	interaction int
	// EndLayers are the columns in which a multilayer file gives each end's layer.
	EndLayers []int
}

// FindLayout works out an edge list's header and the meaning of its columns.
func FindLayout(t *table.Table, top int, h Hints, d *draft.Draft, o *settings.Options) (*Layout, error) {
	l := &Layout{First: top, complete: t.Complete, framed: o.Framed, Weight: -1, Layer: -1, Direction: -1, TwoMode: -1, interaction: -1}
	l.findHeader(t, d, o)
	if l.Width < 2 {
		return nil, text.Errorf(t.Rows[top].Line, "%s is one cell, where an edge needs two; this is no network in a known format, or it needs {Options.Delimiter} or {Options.Format} (a list of nodes goes to {Options.Nodes})", text.Quote(t.Text(top)))
	}
	if err := l.findLayer(d, o); err != nil {
		return nil, err
	}
	if err := l.findEnds(h, o); err != nil {
		return nil, err
	}
	if l.Target == 2 && d.Direction == draft.Unstated && table.AllIn(l.Body, 1, isArrow) {
		d.Declare(draft.Directed, "arrows join the names")
	}
	for at, key := range KeysOf(l.Header) {
		switch {
		case l.taken(at):
		case key == "bipartite" && table.AllIn(l.Body, at, func(cell string) bool { return strings.EqualFold(cell, "true") }):
			l.TwoMode = at
		case l.Direction < 0 && l.statesDirection(at, key):
			l.Direction = at
		}
	}
	if err := l.findWeight(t, h, d, o); err != nil {
		return nil, err
	}
	if err := l.checkLayer(); err != nil {
		return nil, err
	}
	if l.isProse(t) && o.Source+o.Target+o.Weight+o.LayerName() == "" {
		return nil, text.Errorf(l.Body[0].Line, "nothing tells which of these %d words are an edge's ends; put quotes around names that hold spaces, or choose with {Options.Source} and {Options.Target}", l.Width)
	}
	l.describe(t, h, d, o)
	if o.MayWantLayers() {
		l.suggestLayers(d)
	}
	return l, nil
}

// isProse reports whether the rows are words that may be halves of names.
func (l *Layout) isProse(t *table.Table) bool {
	word := func(cell string) bool { return IsWord(cell) && !IsValue(cell[:1]) && cell[0] != '{' }
	return l.Header == nil && l.Width > 3 && (t.Delimiter == table.Spaces || len(l.Body) == 1) && l.Source == 0 && table.AllIn(l.Body, 2, word) && table.AllIn(l.Body, 3, word)
}

func (l *Layout) findHeader(t *table.Table, d *draft.Draft, o *settings.Options) {
	first, rest := t.Rows[l.First], t.Rows[l.First+1:]
	named := slices.ContainsFunc([]string{o.Source, o.Target, o.Weight, o.LayerName()}, func(flag string) bool {
		return flag != "" && !text.Numeric(flag) && slices.Contains(KeysOf(first.Cells), text.Key(flag))
	})
	// Below headings in a comment, only the same headings again are no data.
	commented := HeaderInComment(t, len(first.Cells))
	switch {
	case o.NoHeader || !o.Header && NamesColumns(commented) && !slices.Equal(KeysOf(commented), KeysOf(first.Cells)):
	case o.Header || named || IsHeader(first, rest):
		l.First, l.Header = l.First+1, first.Cells
	case standsAlone(first, rest):
		d.Notef("line %d (%s) was read as an edge, though its names do not recur; if it is a header, use --header", first.Line, text.Quote(t.Text(l.First)))
	}
	l.Body = t.Rows[l.First:]
	l.Width = table.UsualWidth(l.Body)
	if l.Header == nil {
		l.Header = HeaderInComment(t, l.Width)
		l.Width = max(l.Width, min(2, table.Widest(l.Body)))
		if l.Width == 2 && o.MendsShortLines() {
			l.Width = table.Widest(l.Body)
		}
		return
	}
	// R's write.table gives the column of row names no heading.
	if names := table.ColumnOf(l.Body, 0); l.Width == len(l.Header)+1 && text.AllDistinct(names) && table.AllIn(l.Body, 0, text.Numeric) && (t.Delimiter == table.Spaces || Counting(names)) {
		l.Header = append([]string{""}, l.Header...)
	}
	if l.Width > len(l.Header) && t.Delimiter == table.Spaces && strings.HasPrefix(l.Body[0].Cell(len(l.Header)), "{") {
		return
	}
	l.Width = max(len(l.Header), min(l.Width, first.Written))
}

// standsAlone reports whether the first row's names are the only ones of a
// well-connected sample that occur once.
func standsAlone(first table.Row, body []table.Row) bool {
	numbersColumns := first.Cell(0) == "0" && Counting(first.Cells) // as pandas does
	if len(body) < 3 || text.Numeric(first.Cell(0)) && !numbersColumns || recurs(first, body) {
		return false
	}
	names := append(table.ColumnOf(body, 0), table.ColumnOf(body, 1)...)
	return text.CountDistinct(names)*3 <= len(names)*2
}

// HeaderInComment returns the headings in a line such as "# source target time".
func HeaderInComment(t *table.Table, width int) []string {
	for _, comment := range slices.Backward(t.Comments) {
		line := strings.TrimLeft(comment, "#%/ \t")
		if label, rest, found := strings.Cut(line, ":"); found && text.Among(text.Key(label), "columns format fields") {
			line = rest
		}
		for _, d := range []table.Dialect{t.Dialect, {Delimiter: ',', Quote: '"'}, {Delimiter: table.Spaces, Quote: '"'}} {
			cells := d.Split(line)
			if _, _, found := EndsIn(cells); len(cells) == width && (found || width == 3 && text.Among(text.Key(cells[2]), timeWords)) {
				return cells
			}
		}
	}
	return nil
}

// Heading returns a column's heading, or "".
func (l *Layout) Heading(column int) string {
	if column < len(l.Header) {
		return l.Header[column]
	}
	return ""
}

// Name returns a column's heading in quotes, or else its number, for a message.
func (l *Layout) Name(column int) string {
	if heading := l.Heading(column); heading != "" {
		return text.Quote(heading)
	}
	return strconv.Itoa(column + 1)
}

func (l *Layout) taken(column int) bool {
	return slices.Contains([]int{l.Source, l.Target, l.Weight, l.Layer, l.Direction, l.TwoMode}, column) || slices.Contains(l.EndLayers, column)
}

// column finds the column that an option names or numbers.
func (l *Layout) column(field option.Phrase, value string) (int, error) {
	at := slices.Index(l.Header, value)
	if number, ok := text.Digits(value); ok && number >= 1 && number <= l.Width && (!l.framed || at < 0) {
		return number - 1, nil
	}
	if key := text.Key(value); at < 0 && key != "" {
		at = slices.Index(KeysOf(l.Header), key)
	}
	switch {
	case at >= 0:
		return at, nil
	case l.Header == nil:
		return 0, option.Errorf("%s %s names no column, and the table has no header; give a number from 1 to %d", field, text.Quote(value), l.Width)
	}
	return 0, option.Errorf("%s %s names no column; choose among %s, or give a number from 1 to %d", field, text.Quote(value), text.List(l.Header), l.Width)
}

// describe notes how the columns were read, unless that goes without saying.
func (l *Layout) describe(t *table.Table, h Hints, d *draft.Draft, o *settings.Options) {
	if l.Joined {
		d.Notef("the edges' ends come from column %s, as Cytoscape writes them", l.Name(l.Source))
	}
	var unused []string
	for at := range l.Width {
		if !l.taken(at) && (l.Heading(at) != "" || l.Header == nil || at > 0) && !strings.HasPrefix(l.sampled(at), "{") && !isArrow(l.sampled(at)) {
			unused = append(unused, l.Name(at))
		}
	}
	if guessed := l.Header != nil && !NamesColumns(l.Header); !l.Joined && (o.Source == "" || o.Target == "") && (guessed || l.Width > 2) {
		if l.First > 0 && guessed && !o.Framed {
			d.Notef("line %d is a header (see --no-header); edges run from column %s to column %s", t.Rows[l.First-1].Line, l.Name(l.Source), l.Name(l.Target))
		} else {
			d.Notef("edges run from column %s to column %s (see --source and --target)", l.Name(l.Source), l.Name(l.Target))
		}
	}
	if len(unused) > 0 && !h.KONECT && !o.Unweighted() {
		d.Notef("%s not used (%s); --weight chooses the column of weights", text.Count(len(unused), "column"), strings.Join(unused[:min(len(unused), 8)], ", "))
	}
}

// holds reports whether a column has values, and a test holds for all but its gaps.
func (l *Layout) holds(column int, test func(string) bool) bool {
	given := slices.DeleteFunc(table.ColumnOf(l.Body, column), func(cell string) bool { return cell == "" || text.Absent([]byte(cell)) })
	return len(given) > 0 && !slices.ContainsFunc(given, func(cell string) bool { return !test(cell) })
}

// sampled returns the first value in a column.
func (l *Layout) sampled(column int) string {
	for _, row := range l.Body {
		if cell := row.Cell(column); cell != "" {
			return cell
		}
	}
	return ""
}

// LooksLikeEdges reports whether headings name the ends, or names recur at both.
func (l *Layout) LooksLikeEdges() bool {
	_, _, named := EndsIn(l.Header)
	return named || text.Shared(text.Distinct(table.ColumnOf(l.Body, l.Source)), table.ColumnOf(l.Body, l.Target)) > 1
}
