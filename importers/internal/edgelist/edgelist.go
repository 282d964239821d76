// Package edgelist reads a table that has an edge on each line.
package edgelist

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"runtime"
	"slices"
	"sync"

	"github.com/blocklab-sbm/blocklab/engine/option"
	"github.com/blocklab-sbm/blocklab/importers/internal/adjlist"
	"github.com/blocklab-sbm/blocklab/importers/internal/draft"
	"github.com/blocklab-sbm/blocklab/importers/internal/guess"
	"github.com/blocklab-sbm/blocklab/importers/internal/settings"
	"github.com/blocklab-sbm/blocklab/importers/internal/table"
	"github.com/blocklab-sbm/blocklab/importers/internal/text"
)

// listReader reads an edge list on every core: each worker takes the next block
// of lines and makes a batch of it.
type listReader struct {
	*guess.Layout
	draft   *draft.Draft
	tokens  *draft.Tokens
	options *settings.Options
	// needed is the number of cells without which a line is short.
	needed int
	// ragged allows further cells, and plain says that lines of bare numbers may
	// skip the general splitter.
	ragged, plain bool
	twoSided      bool
	delimiter     byte
	margin        int
	// lacks says whether NA is a missing source, and a missing target.
	lacks [2]bool
	// quotesTell is set if the header shows that cells are not quoted by habit.
	quotesTell bool

	mu      sync.Mutex
	blocks  *table.Blocks
	results []*blockResult
	pairs   int
	stopped bool
}

// blockResult is what one block of lines held.
type blockResult struct {
	draft.Batch
	// literal is set if quotes insist on a name such as 2.0.
	literal                                           bool
	short, lone, missing, headers, comments, doubtful int
	// between counts the lines that only lead from one layer to another.
	between int
	err     error
}

// Read fills a draft from the table whose first row is top.
func Read(t *table.Table, top int, h guess.Hints, d *draft.Draft, o *settings.Options) error {
	l, err := guess.FindLayout(t, top, h, d, o)
	if err != nil {
		return err
	}
	t.Width = l.Width
	r := &listReader{
		Layout: l, draft: d, tokens: draft.NewTokens(), options: o, blocks: t.Blocks(l.First), delimiter: t.Delimiter,
		needed: max(l.Source, l.Target, l.Weight, l.Layer) + 1, ragged: h.KONECT, twoSided: o.Bipartite || h.Bipartite || l.TwoMode >= 0,
		plain: l.Source == 0 && l.Target == 1 && !d.KeepLines && l.Layer < 0 && l.Dictionary == "" && (l.Width == 2 || l.Width == 3 && l.Weight == 2 && d.Values.Kind == draft.Numbers),
	}
	data := slices.DeleteFunc(slices.Clone(l.Body), func(row table.Row) bool { return slices.Equal(row.Cells, l.Header) })
	both := o.Framed || guess.MayLack(data, l.Source, l.Target)
	r.lacks = [2]bool{both || guess.MayLack(data, l.Source), both || guess.MayLack(data, l.Target)}
	r.margin, r.quotesTell = t.Margin(), o.Framed || l.Header != nil && (l.First == top || t.Rows[top].Quoted == 0)
	if t.Delimiter == table.Spaces && !h.KONECT {
		r.needed = l.Width // a missing cell shifts the others
	}
	draft.Each(runtime.GOMAXPROCS(0), func(int) { r.work() })
	if err := r.gather(t); err != nil {
		return err
	}
	if err := cmp.Or(h.Check(d), d.Resolve(r.tokens, r.twoSided)); err != nil {
		return err
	}
	if err := checkEnds(l, d, o); err != nil {
		return err
	}
	d.NodeColumns = []int{l.Source, l.Target}
	if r.tokens.HasWords() && !slices.ContainsFunc(r.results, func(b *blockResult) bool { return b.literal }) {
		draft.JoinWholeNumbers(d, guess.FloatColumn(l.Body, l.Source) || guess.FloatColumn(l.Body, l.Target))
	}
	if t.Delimiter != table.Spaces {
		draft.UnguardFormulas(d)
	}
	draft.NoteSlips(d)
	noteSizes(l, d)
	return h.AddIsolated(d)
}

func (r *listReader) work() {
	var s table.Scanner
	var buffer []byte
	for {
		result := r.next(&s, &buffer)
		if result == nil {
			return
		}
		result.err = r.readBlock(&s, result)
		r.mu.Lock()
		r.pairs += len(result.From)
		if r.pairs > draft.MaxEdges {
			result.err = draft.ErrTooManyEdges
		}
		r.stopped = r.stopped || result.err != nil
		r.mu.Unlock()
	}
}

// next loads the next block and reserves its place among the results.
func (r *listReader) next(s *table.Scanner, buffer *[]byte) *blockResult {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.stopped {
		return nil
	}
	result := new(blockResult)
	*buffer, result.err = r.blocks.Next(s, *buffer)
	if errors.Is(result.err, io.EOF) {
		return nil
	}
	r.results = append(r.results, result)
	r.stopped = result.err != nil
	if r.stopped {
		return nil
	}
	return result
}

func (r *listReader) readBlock(s *table.Scanner, out *blockResult) error {
	const shortestLine = len("a b\n")
	most := min(bytes.Count(s.Rest, []byte{'\n'}), len(s.Rest)/shortestLine) + 1
	if len(bytes.TrimSpace(s.Rest)) > 0 {
		out.From, out.To = make([]int32, 0, most), make([]int32, 0, most)
	}
	for s.Comments, s.Doubtful = 0, 0; len(s.Rest) > 0; {
		if r.plain {
			r.readPlain(s, &out.List)
		}
		if len(s.Rest) > 0 && s.Step() {
			if err := r.readRow(s, out); err != nil {
				return text.At(s.Line, err)
			}
		}
	}
	out.Close()
	out.comments, out.doubtful = s.Comments, s.Doubtful
	return s.Err()
}

func (r *listReader) readRow(s *table.Scanner, out *blockResult) (err error) {
	switch {
	case len(s.Cells) > r.Width && !r.ragged:
		return r.wideError(len(s.Cells))
	case r.repeatsHeader(s.Cells):
		out.headers++
		return nil
	}
	source, target, missing, err := r.ends(s, out)
	if err != nil {
		return err
	}
	value, weight := table.CellOf(s.Cells, r.Weight), 1.0
	switch lone := len(source) == 0 || len(target) == 0; {
	case missing:
		out.missing++
		return r.addLone(out, source, target)
	case r.EndLayers != nil && !lone && r.joinsLayers(s.Cells, source, target):
		out.between++
		return cmp.Or(r.addLone(out, source, nil), r.addLone(out, nil, target))
	case lone || len(s.Cells) < r.needed || r.Weight >= 0 && len(value) == 0 || r.Layer >= 0 && len(table.CellOf(s.Cells, r.Layer)) == 0:
		if !r.options.MendsShortLines() {
			return r.shortError(s.Cells)
		}
		out.short++
		if r.options.ShortLines == "skip" || len(source)+len(target) == 0 {
			return nil
		}
		if lone {
			out.lone++
			if r.twoSided || r.Layer >= 0 {
				return r.addLone(out, source, target)
			}
			source = append(source[:len(source):len(source)], target...)
			target, value, weight = source, nil, 0
		}
	}
	if r.Dictionary != "" && len(value) > 0 {
		value, err = guess.InDictionary(value, r.Dictionary)
	}
	if err == nil && len(value) > 0 {
		weight, err = r.draft.Values.Read(value)
	}
	if err != nil {
		return &text.Error{Line: s.Line, Column: r.margin + r.Weight + 1, Cause: err}
	}
	from, fromErr := r.tokens.Of(source)
	to, toErr := r.tokens.Of(target)
	out.Add(from, to, weight)
	if r.Direction >= 0 {
		out.Direct(guess.DirectionWord(table.CellOf(s.Cells, r.Direction), true))
	}
	if r.Layer >= 0 {
		err = r.place(s, out)
	}
	if r.draft.KeepLines {
		out.Lines = append(out.Lines, int32(s.Line))
	}
	return cmp.Or(fromErr, toErr, err)
}

// joinsLayers reports whether a line ties a node to itself in another layer, or
// lies between two of the layers that the network is to have.
func (r *listReader) joinsLayers(cells [][]byte, source, target []byte) bool {
	apart := !bytes.Equal(table.CellOf(cells, r.EndLayers[0]), table.CellOf(cells, r.EndLayers[1]))
	return apart && (bytes.Equal(source, target) || slices.Contains(r.EndLayers, r.Layer))
}

// place puts the row's pair in its layer.
func (r *listReader) place(s *table.Scanner, out *blockResult) (err error) {
	value := table.CellOf(s.Cells, r.Layer)
	if r.LayerKey != "" && len(value) > 0 {
		value, err = guess.InDictionary(value, r.LayerKey)
	}
	if r.options.Framed && !s.Quoted().Has(r.Layer) && text.Absent(value) {
		value = nil // a frame's text is in quotes
	}
	if text.SheetError(value) && !text.Absent(value) {
		err = guess.SheetError(string(value), s.Line, r.margin+r.Layer, "")
	}
	out.Place(value, s.Line)
	return err
}

// ends returns a row's two names. One that is marked as missing comes back empty.
func (r *listReader) ends(s *table.Scanner, out *blockResult) (source, target []byte, missing bool, err error) {
	if r.Joined {
		source, target, err = r.JoinedEnds(s.Cells)
		return source, target, false, err
	}
	var names [2][]byte
	for end, column := range [2]int{r.Source, r.Target} {
		switch cell, quoted := table.CellOf(s.Cells, column), s.Quoted().Has(column); {
		case quoted && r.quotesTell:
			names[end] = cell
			out.literal = out.literal || len(cell) > 0 && cell[0] <= '9' && text.IsWholeFloat(string(cell))
		case text.SheetError(cell):
			if !r.options.MendsShortLines() {
				return nil, nil, false, guess.SheetError(string(cell), s.Line, r.margin+column, ", or use {Options.ShortLines} skip to drop such lines")
			}
		case r.lacks[end] && !quoted && text.Absent(cell):
			missing = true
		default:
			names[end] = cell
		}
	}
	return names[0], names[1], missing, nil
}

// addLone makes a node, on its side, of the end that a row has.
func (r *listReader) addLone(out *blockResult, source, target []byte) error {
	for side, name := range [2][]byte{source, target} {
		if len(name) > 0 {
			token, err := r.tokens.Of(name)
			out.Lone[side] = append(out.Lone[side], token)
			return err
		}
	}
	return nil
}

// noteSizes points out a first line that counts the nodes and the other lines.
func noteSizes(l *guess.Layout, d *draft.Draft) {
	if l.Header != nil || d.Len() < 10 {
		return
	}
	first := l.Body[0]
	nodes, _ := text.Digits(first.Cell(0))
	if lines, _ := text.Digits(first.Cell(l.Width - 1)); lines == d.Len()-1 && nodes >= len(d.IDs)-2 {
		d.Notef("line %d was read as an edge, but could be the numbers of nodes and edges; if so, use --header", first.Line)
	}
}

// repeatsHeader finds the header of a second file that was appended to the first.
func (r *listReader) repeatsHeader(cells [][]byte) bool {
	same := func(cell []byte, heading string) bool { return string(cell) == heading }
	return r.First > 0 && slices.EqualFunc(cells, r.Header, same) && !text.Numeric(r.Heading(r.Source))
}

func (r *listReader) wideError(cells int) error {
	remedy := option.Phrase("put quotes around names and numbers that hold the delimiter, or start a remark with #")
	if r.Header == nil && r.Width == 2 && table.Widest(r.Body) == cells && adjlist.OptionalWeights(r.Body) {
		remedy += "; for optional weights use {Options.ShortLines} keep"
	}
	if !guess.NamesColumns(r.Header) {
		remedy += "; for lists of neighbours use {Options.Format} adjlist"
	}
	return option.Errorf("the line has %d cells where %d are expected; %s", cells, r.Width, remedy)
}

func (r *listReader) shortError(cells [][]byte) error {
	column := len(cells)
	for _, needed := range []int{r.Layer, r.Weight, r.Target, r.Source} {
		if needed >= 0 && len(table.CellOf(cells, needed)) == 0 {
			column = needed
		}
	}
	remedy := option.Phrase("complete it (the file may be truncated), or use {Options.ShortLines} skip to drop such lines, or {Options.ShortLines} keep to read a missing weight as 1 and a lone name as a node")
	if r.Header == nil && !r.ragged && !slices.ContainsFunc(table.ColumnOf(r.Body, 2), guess.IsFraction) {
		remedy += "; for lists of neighbours use {Options.Format} adjlist"
	}
	return option.Errorf("the line %s has nothing in column %s; %s", text.Quote(bytes.Join(cells, []byte{r.delimiter})), r.Name(column), remedy)
}

// gather hands the batches to the draft in the file's order.
func (r *listReader) gather(t *table.Table) error {
	var total blockResult
	for _, result := range r.results {
		if result.err != nil {
			return &guess.RowError{Err: result.err, Sure: r.draft.Len()+len(result.From) > guess.ManyRows || r.LooksLikeEdges()}
		}
		r.draft.AddBatch(&result.Batch)
		total.short, total.lone, total.missing = total.short+result.short, total.lone+result.lone, total.missing+result.missing
		total.between += result.between
		total.headers, total.comments, total.doubtful = total.headers+result.headers, total.comments+result.comments, total.doubtful+result.doubtful
	}
	if r.Header == nil {
		total.doubtful += len(slices.DeleteFunc(slices.Clone(t.Comments), func(c string) bool { return !t.CouldBeRow(c) }))
	}
	switch {
	case total.short > 0 && r.options.ShortLines == "skip":
		r.draft.Notef("%s skipped, as --short-lines asks", text.Count(total.short, "short line"))
	case total.short > 0:
		r.draft.Notef("%s kept, as --short-lines asks, %d of them with a lone name", text.Count(total.short, "short line"), total.lone)
	}
	if total.missing > 0 {
		r.draft.Notef("%s with a missing end (NA) gave no edge; the other end was kept as a node", text.Count(total.missing, "line"))
	}
	if total.between > 0 {
		r.draft.Notef("%s from one layer to another left out, since the layers share their nodes", text.Count(total.between, "edge"))
	}
	if total.headers > 0 {
		r.draft.Notef("%s of the header skipped", text.Count(total.headers, "repeat"))
	}
	if total.doubtful > 0 {
		r.draft.Notef("%s had the shape of an edge; if names start with # or %%, use --no-comments", text.Count(total.doubtful, "comment line"))
	} else if total.comments > 0 {
		r.draft.Notef("%s among the edges skipped", text.Count(total.comments, "comment line"))
	}
	return nil
}
