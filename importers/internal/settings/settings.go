// Package settings holds the options of an import, as the readers see them.
package settings

import (
	"cmp"
	"strings"

	"github.com/blocklab-sbm/blocklab/importers/internal/draft"
	"github.com/blocklab-sbm/blocklab/importers/internal/layering"
	"github.com/blocklab-sbm/blocklab/importers/internal/table"
	"github.com/blocklab-sbm/blocklab/importers/internal/text"
	"github.com/blocklab-sbm/blocklab/importers/internal/unpack"
)

// The formats that are tables. anyTable leaves the choice to the content.
const (
	EdgeList      = "edgelist"
	AdjacencyList = "adjlist"
	SIF           = "sif"
	Matrix        = "matrix"
	Workbook      = "xlsx"
	AnyTable      = "table"
)

// Given has the fields of importers.Options, where they are described. That type
// converts to this one, so the compiler keeps the two alike.
type Given struct {
	Format, Encoding, Network, Sheet                        string
	Directed, Undirected, SelfLoops, NoSelfLoops, Bipartite bool
	Duplicates, Nodes, Missing, MissingRows                 string
	Source, Target, Weight                                  string
	Header, NoHeader, NoFooter                              bool
	Delimiter, Decimal, ShortLines                          string
	NoComments                                              bool
	Layer, LayerWidth, DateOrder                            string
	NetworksAsLayers                                        bool
	MinWeight                                               *float64
	MinDegree                                               int
	LargestComponent                                        bool
}

// Options are those of the file being read. Their Format is empty or a format's own name.
type Options struct {
	Given
	Budget *unpack.Budget
	// NamedSIF says that the file's name ends in .sif, which settles a doubt that
	// the content leaves.
	NamedSIF bool
	// Framed says that the table is a data frame, which cannot have been cut short.
	Framed bool
}

// Rules returns the options that apply to a draft of any format.
func (o *Options) Rules() draft.Rules {
	r := draft.Rules{SelfLoops: o.SelfLoops, NoSelfLoops: o.NoSelfLoops, Bipartite: o.Bipartite, Duplicates: cmp.Or(o.Duplicates, "sum")}
	if o.Directed || o.Undirected {
		r.Direction = draft.DirectedIf(o.Directed)
	}
	r.Layers = layering.Rules{DateOrder: o.DateOrder, SkipUndated: o.ShortLines == "skip"}
	r.Layers.Width, _ = layering.ParseWidth(o.LayerWidth) // the options have been validated
	return r
}

// LayerName returns the column or attribute that is to give the layers, or "".
func (o *Options) LayerName() string {
	if strings.EqualFold(o.Layer, "none") {
		return ""
	}
	return o.Layer
}

// MayWantLayers reports whether the user has said nothing of layers.
func (o *Options) MayWantLayers() bool { return o.Layer == "" && !o.NetworksAsLayers }

// NewDraft returns an empty draft that counts against the file's budget.
func (o *Options) NewDraft() *draft.Draft {
	return &draft.Draft{Census: &o.Budget.Census, KeepLines: o.Duplicates == "error", Values: draft.Values{Decimal: o.DecimalMark()}}
}

// MendsShortLines reports whether a line that lacks a cell is no error.
func (o *Options) MendsShortLines() bool {
	return o.ShortLines == "skip" || o.ShortLines == "keep"
}

// Unweighted reports whether the weights are to be left unread.
func (o *Options) Unweighted() bool { return strings.EqualFold(o.Weight, "none") }

// ForTablesOnly reports whether an option is set that a format has no use for.
func (o *Options) ForTablesOnly(format string) bool {
	return o.Header || o.NoHeader || o.NoFooter || o.Delimiter != "" || o.Source+o.Target != "" && format != "json" ||
		o.Weight != "" && !o.Unweighted() && text.Among(format, "pajek dl mtx metis")
}

// DelimiterByte returns the chosen delimiter, or 0.
func (o *Options) DelimiterByte() byte {
	switch d := strings.ToLower(o.Delimiter); {
	case d == "tab" || d == `\t` || d == "\t":
		return '\t'
	case d == "space" || d == " ":
		return table.Spaces
	case d == "comma":
		return ','
	case d == "semicolon":
		return ';'
	case len(d) == 1 && strings.ContainsAny(d, "!$&*+,/:;<=>?@^_`|~-"):
		return d[0]
	}
	return 0
}

// DecimalMark returns the chosen decimal mark, or 0.
func (o *Options) DecimalMark() byte {
	switch o.Decimal {
	case "point", ".":
		return '.'
	case "comma", ",":
		return ','
	}
	return 0
}
