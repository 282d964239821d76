// Package netfile writes networks for Gephi, Cytoscape, igraph and networkx, in
// such a way that importing the file gives the same network again.
package netfile

import (
	"bufio"
	"io"
	"iter"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/blocklab-sbm/blocklab/cmd/internal/render"
	"github.com/blocklab-sbm/blocklab/engine/network"
)

// Format is a file format, named by its extension.
type Format string

// The formats. The last three are edge lists.
const (
	GraphML Format = "graphml"
	GEXF    Format = "gexf"
	GML     Format = "gml"
	CSV     Format = "csv"
	TSV     Format = "tsv"
	Text    Format = "txt"
)

// Formats lists the formats.
func Formats() []Format { return []Format{GraphML, GEXF, GML, CSV, TSV, Text} }

// FormatOf returns the format that a path's extension names, or "".
func FormatOf(path string) Format {
	switch f := Format(strings.ToLower(strings.TrimPrefix(filepath.Ext(path), "."))); {
	case slices.Contains(Formats(), f):
		return f
	case f == "edges" || f == "edgelist" || f == "ncol":
		return Text
	case f == "xml":
		return GraphML
	}
	return ""
}

// IsEdgeList reports whether the format has no room for nodes' attributes.
func (f Format) IsEdgeList() bool { return f == CSV || f == TSV || f == Text }

// writer is one network on its way to a file.
type writer struct {
	*bufio.Writer
	net           *network.Network
	notes         []string
	raw, terminal bool
	// altered counts the texts whose control characters were spelled out, and
	// guarded those that were kept from running as formulas.
	altered, guarded int
}

func newWriter(out io.Writer, net *network.Network, raw bool) *writer {
	terminal := render.IsTerminal(out)
	return &writer{Writer: bufio.NewWriterSize(out, 1<<16), net: net, raw: raw && !terminal, terminal: terminal}
}

// Write writes a network, and returns notes on what the format cannot hold.
// With raw, an edge list leaves text as it is that a spreadsheet would run.
func Write(out io.Writer, net *network.Network, format Format, raw bool) (notes []string, err error) {
	w := newWriter(out, net, raw)
	switch format {
	case GraphML:
		w.graphML()
	case GEXF:
		w.gexf()
	case GML:
		w.gml()
	case CSV:
		w.table(",")
	case TSV:
		w.table("\t")
	case Text:
		w.text()
	}
	if unobserved := int64(net.Unobserved()); unobserved > 0 && !format.IsEdgeList() {
		w.note(render.Count(unobserved, "unobserved pair") + " will look like absent edges, since this format cannot mark them; an edge list can")
	}
	if net.SelfLoops && net.Edges.LoopCount() == 0 {
		w.note("the network models self-loops but has none, which no file can say; import it with --self-loops")
	}
	if net.Layered() {
		w.note("each edge names its layer, so a pair may be listed several times; import the file with --layer " + layerColumn.name)
	}
	return w.finish()
}

func (w *writer) finish() (notes []string, err error) {
	if w.altered > 0 {
		w.note("spelled out the control characters in " + render.Count(w.altered, "text"))
	}
	if w.guarded > 0 {
		w.note("put an apostrophe before " + render.Count(w.guarded, "text") + " that a spreadsheet would run as a formula; --raw turns this off")
	}
	return w.notes, w.Flush()
}

func (w *writer) note(note string) { w.notes = append(w.notes, note) }

func (w *writer) put(pieces ...string) {
	for _, piece := range pieces {
		w.WriteString(piece)
	}
}

func (w *writer) direction() string {
	if w.net.Directed {
		return "directed"
	}
	return "undirected"
}

// valued reports whether the edges have values other than 1.
func (w *writer) valued() bool {
	if w.net.Layered() {
		return w.net.Categories != nil || w.net.Weighted || w.net.Summed
	}
	edges := &w.net.Edges
	return w.net.Categories != nil || edges.Out.Weight != nil || slices.ContainsFunc(edges.Loop, func(x float64) bool { return x != 0 && x != 1 })
}

// edges yields those of each layer in turn, with its place; 0 if there are no layers.
func (w *writer) edges() iter.Seq2[int, network.Edge] {
	return func(yield func(int, network.Edge) bool) {
		for layer := range w.net.LayerCount() {
			for e := range w.net.EdgesIn(layer) {
				if !yield(layer, e) {
					return
				}
			}
		}
	}
}

var layerColumn = column{name: "layer", kind: textKind}

// layerNames spells the names of the layers, of which there may be none.
func (w *writer) layerNames(spell func(string) string) (names []string) {
	for _, layer := range w.net.Layers {
		names = append(names, spell(layer.Name))
	}
	return names
}

// valueColumn describes the edges' values. Other tools take a "weight" for a
// number, so text goes under "value".
func (w *writer) valueColumn() column {
	if w.net.Categories != nil {
		return column{name: "value", kind: textKind}
	}
	return column{name: "weight", kind: realKind}
}

func (w *writer) value(weight float64) string {
	switch {
	case w.net.Categories != nil && weight > 0:
		return w.net.Categories[int(weight)-1]
	case weight == float64(int32(weight)):
		return strconv.Itoa(int(weight))
	}
	return strconv.FormatFloat(weight, 'g', -1, 64)
}

// The kinds of attribute, by the names that GraphML and GEXF share.
const (
	wholeKind = "long"
	realKind  = "double"
	textKind  = "string"
)

// column is an attribute under a name that the format allows.
type column struct {
	name, kind string
	values     []string
}

// columns returns the nodes' attributes, with networkx's mark for the sides.
// Names that are taken or reserved get a suffix.
func (w *writer) columns(spell func(string) string, reserved ...string) []column {
	var columns []column
	if w.net.Bipartite() {
		sides := append(slices.Repeat([]string{"0"}, w.net.Rows), slices.Repeat([]string{"1"}, w.net.Nodes-w.net.Rows)...)
		columns, reserved = append(columns, column{"bipartite", wholeKind, sides}), append(reserved, "bipartite")
	}
	for _, a := range w.net.Attributes {
		name := spell(a.Name)
		for n := 2; slices.Contains(reserved, strings.ToLower(name)); n++ {
			name = spell(a.Name) + "_" + strconv.Itoa(n)
		}
		if name != a.Name {
			w.note("the attribute " + strconv.Quote(a.Name) + " is written as " + strconv.Quote(name))
		}
		columns, reserved = append(columns, typedColumn(name, a)), append(reserved, strings.ToLower(name))
	}
	return columns
}

// plainNumber matches the numbers that no reader will respell much, which 007
// and +44 are not.
var plainNumber = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^-?((0|[1-9]\d*)(\.\d+)?|\.\d+)([eE][-+]?\d+)?$`)
})

// typedColumn gives an attribute the narrowest kind that holds its known values.
// Among numbers a word such as NA is no value. An id too long for 64 bits is text.
func typedColumn(name string, a network.Attribute) column {
	asText := column{name, textKind, a.Values}
	numbers, known := column{name, wholeKind, make([]string, len(a.Values))}, false
	for node, value := range a.Values {
		if !a.Known(node) {
			continue
		}
		_, err := strconv.ParseInt(value, 10, 64)
		if strings.ContainsAny(value, ".eE") {
			numbers.kind = realKind
			_, err = strconv.ParseFloat(value, 64)
		}
		if err != nil || !plainNumber().MatchString(value) {
			return asText
		}
		numbers.values[node], known = value, true
	}
	if !known {
		return asText
	}
	return numbers
}

func spellAll(texts []string, spell func(string) string) []string {
	spelled := make([]string, len(texts))
	for i, text := range texts {
		spelled[i] = spell(text)
	}
	return spelled
}
