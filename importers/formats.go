package importers

import (
	"bufio"
	"cmp"
	"errors"
	"io"
	"path"
	"slices"
	"strings"

	"github.com/blocklab-sbm/blocklab/engine/option"
	"github.com/blocklab-sbm/blocklab/importers/internal/delimited"
	"github.com/blocklab-sbm/blocklab/importers/internal/dl"
	"github.com/blocklab-sbm/blocklab/importers/internal/dot"
	"github.com/blocklab-sbm/blocklab/importers/internal/draft"
	"github.com/blocklab-sbm/blocklab/importers/internal/foreign"
	"github.com/blocklab-sbm/blocklab/importers/internal/gexf"
	"github.com/blocklab-sbm/blocklab/importers/internal/gml"
	"github.com/blocklab-sbm/blocklab/importers/internal/graphml"
	"github.com/blocklab-sbm/blocklab/importers/internal/handover"
	"github.com/blocklab-sbm/blocklab/importers/internal/jsonmatrix"
	"github.com/blocklab-sbm/blocklab/importers/internal/metis"
	"github.com/blocklab-sbm/blocklab/importers/internal/mpx"
	"github.com/blocklab-sbm/blocklab/importers/internal/mtx"
	"github.com/blocklab-sbm/blocklab/importers/internal/nodelink"
	"github.com/blocklab-sbm/blocklab/importers/internal/pajek"
	"github.com/blocklab-sbm/blocklab/importers/internal/settings"
	"github.com/blocklab-sbm/blocklab/importers/internal/text"
	"github.com/blocklab-sbm/blocklab/importers/internal/unpack"
)

// syntax is a format that its first characters give away.
type syntax struct {
	name, aliases string
	// opens is shown the text from its first line that is not a comment. It is nil
	// for mpx, whose headings look like comments.
	opens func(head []byte) bool
	read  func(r *bufio.Reader, o *settings.Options) ([]*draft.Draft, error)
}

func syntaxes() []syntax {
	return []syntax{
		{"graphml", "xml", graphml.Opens, graphml.Read},
		{"gexf", "", gexf.Opens, gexf.Read},
		{"json", "nodelink", nodelink.Opens, nodelink.Read},
		{"gml", "", gml.Opens, gml.Read},
		{"dot", "gv graphviz", dot.Opens, dot.Read},
		{"pajek", "net paj", pajek.Opens, pajek.Read},
		{"dl", "ucinet", dl.Opens, dl.Read},
		{"mtx", "matrixmarket mm", mtx.Opens, mtx.Read},
		{"metis", "chaco dimacs10", metis.Opens, metis.Read},
		{"mpx", "multinet", nil, mpx.Read},
	}
}

// Formats lists the formats that can be read.
func Formats() []string {
	names := []string{settings.EdgeList, settings.AdjacencyList, settings.SIF, settings.Matrix, settings.Workbook}
	for _, s := range syntaxes() {
		names = append(names, s.name)
	}
	return names
}

// formatNamed returns the format that a user's word means, or "".
func formatNamed(word string) string {
	word = text.Key(word)
	switch {
	case text.Among(word, "edgelist edges list snap konect ncol gephi"):
		return settings.EdgeList
	case text.Among(word, "adjlist adjacencylist"):
		return settings.AdjacencyList
	case word == settings.SIF:
		return settings.SIF
	case text.Among(word, "matrix adjacency adjacencymatrix incidence"):
		return settings.Matrix
	case text.Among(word, "table csv tsv txt xlsx excel"):
		return settings.AnyTable
	}
	for _, s := range syntaxes() {
		if word == s.name || text.Among(word, s.aliases) {
			return s.name
		}
	}
	return ""
}

// formatPromised returns the format of a file's extension, under any compression's.
func formatPromised(name string) string {
	name = strings.TrimSuffix(name, `"`) // an archive's member is in quotes
	for text.Among(strings.ToLower(path.Ext(name)), ".gz .bz2 .xz .zst") {
		name = strings.TrimSuffix(name, path.Ext(name))
	}
	return formatNamed(path.Ext(name))
}

// readSource reads the networks in a stream, whatever it is packed in.
func readSource(r io.Reader, name string, o *settings.Options, wrappers int) ([]part, error) {
	s, err := unpack.Open(r, o.Budget, wrappers)
	if err != nil {
		return nil, err
	}
	defer s.Close()
	head, _ := s.Peek(512)
	if err := foreign.RefuseBinary(head); err != nil {
		return nil, err
	}
	switch {
	case unpack.HasMagic(head, 0, "PK\x03\x04") || unpack.HasMagic(head, 0, "PK\x05\x06"):
		return readZip(s, name, o)
	case unpack.HasMagic(head, 257, "ustar\x00") || unpack.HasMagic(head, 257, "ustar  \x00"):
		return readTar(s, name, o)
	case unpack.HasMagic(head, 0, handover.Magic):
		return onlyPart(handover.Read(s.Reader, o))
	}
	return readText(s.Reader, name, o)
}

// readText reads a file that is neither compressed nor an archive.
func readText(raw *bufio.Reader, name string, o *settings.Options) ([]part, error) {
	decoded, err := text.NewReader(raw, o.Encoding)
	if err != nil {
		return nil, err
	}
	r := bufio.NewReaderSize(decoded, text.HeadSize)
	parts, err := readDecoded(r, name, o)
	if err == nil {
		_, err = io.Copy(io.Discard, r) // a container's checksum lies at its end
	}
	for _, p := range parts {
		p.Notes = append(decoded.Notes(), p.Notes...)
	}
	return parts, err
}

func readDecoded(r *bufio.Reader, name string, o *settings.Options) ([]part, error) {
	head, err := r.Peek(text.HeadSize)
	if text.Failed(err) {
		return nil, err
	}
	wanted, known := o.Format, syntaxes()
	start := text.SkipRemarks(head)
	if wanted == "" && (mpx.Opens(head) || formatPromised(name) == "mpx" && !o.ForTablesOnly("mpx") && mpx.OpensBare(head)) {
		wanted = "mpx"
	}
	if err := foreign.RefuseDocument(start); err != nil {
		return nil, err
	}
	if jsonmatrix.Opens(start) && text.Among(cmp.Or(wanted, "json"), "json matrix edgelist") {
		switch isMatrix, err := jsonmatrix.IsMatrix(start, o); {
		case err != nil:
			return nil, err
		case isMatrix:
			return onlyPart(jsonmatrix.Read(r, o))
		}
		wanted = "json"
	}
	at := slices.IndexFunc(known, func(s syntax) bool { return s.name == wanted || wanted == "" && s.opens != nil && s.opens(start) })
	if at < 0 && wanted == "" {
		if err := foreign.RefuseText(head, start); err != nil {
			return nil, err
		}
	}
	if at < 0 {
		return readTable(r, name, o)
	}
	drafts, err := known[at].read(r, o)
	if err != nil {
		return nil, err
	}
	if len(drafts) == 0 {
		return nil, option.Errorf("the file holds no network in the format %s; check that it is complete, or name its format with {Options.Format}", known[at].name)
	}
	parts := make([]part, len(drafts))
	for i, d := range drafts {
		d.Format, parts[i] = known[at].name, part{Draft: d}
		if o.ForTablesOnly(known[at].name) {
			d.Notef("the format %s has no columns, so the flags for tables were not used", known[at].name)
		}
	}
	return parts, nil
}

// readTable reads text that no syntax claimed. If that fails where the file's name
// promises one, the likelier fault is in how it begins.
func readTable(r *bufio.Reader, name string, o *settings.Options) ([]part, error) {
	promised, asTable := formatPromised(name), *o
	asTable.NamedSIF = promised == settings.SIF
	parts, err := onlyPart(delimited.Read(r, &asTable))
	fault, placed := errors.AsType[*text.Error](err)
	if placed && o.Format == "" && slices.ContainsFunc(syntaxes(), func(s syntax) bool { return s.name == promised }) {
		return nil, text.Errorf(fault.Line, "the file does not begin as %s does; mend its first lines, or give {Options.Format} %[1]s to see the fault. As a table, %w", promised, fault.Cause)
	}
	return parts, err
}

func onlyPart(d *draft.Draft, err error) ([]part, error) {
	if err != nil {
		return nil, err
	}
	return []part{{Draft: d}}, nil
}
