package netfile

import (
	"io"
	"iter"
	"math"
	"slices"
	"strings"

	"github.com/blocklab-sbm/blocklab/cmd/internal/render"
	"github.com/blocklab-sbm/blocklab/engine/network"
	"github.com/blocklab-sbm/blocklab/importers"
)

// listing is a network as lines of an edge list. An unobserved pair has the
// value NA, and a node that no other line names gets a line with the value 0.
type listing struct {
	*writer
	lone []int32
	// hasValues says that the lines have a third cell.
	hasValues bool
}

func (w *writer) listing() *listing {
	l := &listing{writer: w}
	named := make([]bool, w.net.Nodes)
	for _, e := range l.pairs() {
		named[e.From], named[e.To] = true, true
	}
	for i, found := range named {
		if !found {
			l.lone = append(l.lone, int32(i))
		}
	}
	unobserved := int64(w.net.Unobserved())
	if unobserved > 0 {
		w.note("wrote " + render.Count(unobserved, "unobserved pair") + " with the value NA; drop those lines for tools that would take them for edges")
	}
	if len(l.lone) > 0 {
		w.note("wrote " + render.Count(len(l.lone), "node") + " without edges on lines with the value 0; drop those lines for tools that would take them for edges")
	}
	l.hasValues = w.valued() || unobserved > 0 || len(l.lone) > 0 || slices.ContainsFunc(w.net.Layers, isEmpty)
	return l
}

func isEmpty(layer network.Layer) bool { return len(layer.Edges) == 0 }

// pairs yields the lines and their layers, with NaN for NA.
func (l *listing) pairs() iter.Seq2[int, network.Edge] {
	return func(yield func(int, network.Edge) bool) {
		for layer := range l.net.LayerCount() {
			for e := range l.pairsIn(layer) {
				if !yield(layer, e) {
					return
				}
			}
		}
		for _, i := range l.lone {
			if !yield(0, l.placeholder(i)) {
				return
			}
		}
	}
}

// pairsIn yields a layer's edges and unobserved pairs, or a placeholder that names it.
func (l *listing) pairsIn(layer int) iter.Seq[network.Edge] {
	net := l.net
	return func(yield func(network.Edge) bool) {
		for e := range net.EdgesIn(layer) {
			if !yield(e) {
				return
			}
		}
		unobserved := slices.Collect(net.Missing.All())
		if net.Layered() {
			unobserved = append(unobserved, net.Layers[layer].Missing...)
		}
		for _, e := range unobserved {
			e.Weight = math.NaN()
			if !yield(e) {
				return
			}
		}
		for _, i := range net.Silent {
			for j := int32(net.Rows); int(j) < net.Nodes; j++ {
				if (i != j || net.SelfLoops) && !yield(network.Edge{From: i, To: j, Weight: math.NaN()}) {
					return
				}
			}
		}
		if net.Layered() && isEmpty(net.Layers[layer]) && len(unobserved)+len(net.Silent) == 0 {
			yield(l.placeholder(0))
		}
	}
}

// placeholder returns a pair of weight 0 that names a node.
func (l *listing) placeholder(i int32) network.Edge {
	switch rows := int32(l.net.Rows); {
	case rows == 0:
		return network.Edge{From: i, To: i}
	case i < rows:
		return network.Edge{From: i, To: rows}
	}
	return network.Edge{To: i}
}

// rows yields each line's cells, followed by the same last ones.
func (l *listing) rows(spell func(string) string, last ...string) iter.Seq[[]string] {
	names, layers := spellAll(l.net.Names, spell), l.layerNames(spell)
	return func(yield func([]string) bool) {
		var row []string
		for layer, e := range l.pairs() {
			row = append(row[:0], names[e.From], names[e.To])
			switch {
			case math.IsNaN(e.Weight):
				row = append(row, "NA")
			case l.net.Categories != nil:
				row = append(row, spell(l.value(e.Weight)))
			case l.hasValues:
				row = append(row, l.value(e.Weight))
			}
			if layers != nil {
				row = append(row, layers[layer])
			}
			if !yield(append(row, last...)) {
				return
			}
		}
	}
}

// gephi returns the header of Gephi's table of edges, and the cells that end
// every row.
func (l *listing) gephi() (header, last []string) {
	header, last = []string{"Source", "Target"}, []string{"Undirected"}
	if l.net.Categories != nil {
		header = append(header, "Value")
	} else if l.hasValues {
		header = append(header, "Weight")
	}
	if l.net.Layered() {
		header = append(header, "Layer")
	}
	header = append(header, "Type")
	if l.net.Directed {
		last[0] = "Directed"
	}
	if l.net.Bipartite() {
		header, last = append(header, "Bipartite"), append(last, "true")
	}
	return header, last
}

// guard puts an apostrophe before text that a spreadsheet would run, and before
// an apostrophe that the importer would take for such a guard.
func (w *writer) guard(text string) string {
	bare := strings.TrimLeft(text, "'")
	switch {
	case strings.IndexAny(bare, "=+-@") != 0:
		return text
	case bare == text && (w.raw || plainNumber().MatchString(text)):
		return text
	case bare == text:
		w.guarded++
	}
	return "'" + text
}

// cell quotes text that holds a delimiter or starts like a comment or another
// format. It spells out control characters, apart from the allowed ones.
func (w *writer) cell(text, delimiters, allowed string) string {
	bare := strings.Map(func(r rune) rune {
		if strings.ContainsRune(allowed, r) {
			return -1
		}
		return r
	}, text)
	if !w.raw && render.Escape(bare) != bare || !strings.Contains(allowed, "\n") && strings.Contains(text, "\n") {
		text = render.Escape(text)
		w.altered++
	}
	if strings.ContainsAny(text, delimiters+"\",;|\t\r\n") || strings.IndexAny(text, "#%/'{[<*") == 0 {
		return `"` + strings.ReplaceAll(text, `"`, `""`) + `"`
	}
	return text
}

func (w *writer) tableCell(text string) string {
	if w.terminal {
		return w.cell(w.guard(text), "", "")
	}
	return w.cell(w.guard(text), "", "\t\n")
}

// literally quotes what spell leaves bare of a name such as NA or 2.0.
func literally(spell func(string) string) func(string) string {
	return func(name string) string {
		cell := spell(name)
		if importers.NeedsQuotes(cell) {
			return `"` + cell + `"`
		}
		return cell
	}
}

// table writes Gephi's table of edges.
func (w *writer) table(delimiter string) {
	l := w.listing()
	header, last := l.gephi()
	w.put(strings.Join(header, delimiter), "\n")
	for row := range l.rows(literally(w.tableCell), last...) {
		w.put(strings.Join(row, delimiter), "\n")
	}
}

// WriteNodes writes Gephi's table of nodes, to go beside an edge list.
func WriteNodes(out io.Writer, net *network.Network, raw bool) (notes []string, err error) {
	w := newWriter(out, net, raw)
	columns := w.columns(strings.Clone, "id", "label")
	spell := literally(w.tableCell)
	w.put("Id")
	for _, c := range columns {
		w.put(",", w.tableCell(c.name))
	}
	for i, name := range net.Names {
		w.put("\n", spell(name))
		for _, c := range columns {
			w.put(",", spell(c.values[i]))
		}
	}
	w.put("\n")
	return w.finish()
}

// text writes bare lines, as igraph reads them. Comments precede them only where
// they would otherwise be imported as another network.
func (w *writer) text() {
	l := w.listing()
	spell := func(text string) string { return w.cell(text, " ", "") }
	rows := l.rows(spell)
	if !l.speaksForItself(rows) {
		w.altered = 0 // the names are spelled anew
		rows = l.rows(literally(spell))
		shape := w.direction()
		if w.net.Bipartite() {
			shape = "bipartite"
		}
		w.put("# ", shape, "\n# FromNode ToNode")
		if l.hasValues {
			w.put(" ", w.valueColumn().name)
		}
		if w.net.Layered() {
			w.put(" ", layerColumn.name)
		}
		w.put("\n")
	}
	for row := range rows {
		w.put(strings.Join(row, " "), "\n")
	}
}

func (l *listing) speaksForItself(rows iter.Seq[[]string]) bool {
	if l.net.Layered() || l.net.Bipartite() || l.net.Categories != nil || l.net.Directed && !l.partlyMutual() {
		return false
	}
	// The importer decides by the top of a file, by its last line and by names that
	// it doubts, so those are enough to try.
	const sampled = 1000
	var tried, last []string
	for row := range rows {
		last = row
		if len(tried) < sampled || slices.ContainsFunc(row[:2], importers.NeedsQuotes) {
			tried, last = append(tried, strings.Join(row, " ")), nil
		}
	}
	if last != nil {
		tried = append(tried, strings.Join(last, " "))
	}
	file, err := importers.ReadFrom(strings.NewReader(strings.Join(tried, "\n")), "", importers.Options{Directed: true})
	if err != nil {
		return false
	}
	result := file.Networks[0]
	// A name that was kept as it is needs no quotes, which igraph would keep too.
	notes := slices.DeleteFunc(result.Notes, func(note string) bool { return strings.Contains(note, "was read as a node's name") })
	return len(notes) == 0 && result.Format == "edgelist" && result.Network.Edges.Count()+result.Network.Edges.LoopCount() == len(tried)
}

// partlyMutual reports whether some edges are returned and some are not, from
// which a reader can tell that a list is directed.
func (l *listing) partlyMutual() bool {
	var mutual, oneWay bool
	for e := range l.net.Edges.All() {
		if e.From != e.To {
			returned := l.net.Edges.Weight(e.To, e.From) != 0
			mutual, oneWay = mutual || returned, oneWay || !returned
			if mutual && oneWay {
				return true
			}
		}
	}
	return false
}
