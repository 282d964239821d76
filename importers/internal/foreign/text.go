package foreign

import (
	"bytes"
	"errors"
	"regexp"
	"strings"

	"github.com/blocklab-sbm/blocklab/engine/option"
	"github.com/blocklab-sbm/blocklab/importers/internal/text"
	"github.com/blocklab-sbm/blocklab/importers/internal/xmlstream"
)

// RefuseText stops at the formats that are not read here, since their lines
// would pass for edges. It is shown the text with and without its first comments.
func RefuseText(head, start []byte) error {
	const (
		enough  = 8 << 10
		convert = "save it as GraphML, GML or an edge list"
		asCSV   = "save it as CSV"
	)
	resemblance := func(what string, remedy option.Phrase) error {
		return option.Errorf("this looks like %s, which is not supported; %s, or give {Options.Format} if it is something else", what, remedy)
	}
	if xmlstream.Opens(start) {
		return errors.New("this is XML or HTML, but neither GraphML nor GEXF; if it was downloaded, check that it is the data and not a web page")
	}
	if isGraph6(head) {
		return resemblance("the graph6 or sparse6 format", `convert it in Python: networkx.write_graphml(networkx.read_graph6("FILE"), "network.graphml"), with read_sparse6 if it starts with a colon`)
	}
	if isLGL(string(head[:min(len(head), enough)])) {
		return resemblance("the LGL format", convert)
	}
	for _, f := range []struct {
		what, pattern string
		remedy        option.Phrase
	}{
		{"an RDS file of R", `\AA\n[23]\n\d{6}\n\d{6}\n`, `in R, use blocklab::fit(readRDS("FILE"))`},
		{"the GDF format", `(?i)\Anodedef>`, convert},
		{"the VNA format", `(?i)\A\*(node|tie) (data|properties)\s`, convert},
		{"the LEDA format", `\ALEDA\.GRAPH\s`, convert},
		{"the DIMACS format of p and e lines", `\A(c( .*)?\n)*p [a-z]+ +\d+ +\d+\s+[acen]\s`, convert},
		{"the Trivial Graph Format", `\A(\d+ +[^\d\s].*\n)+#\n\d+ +\d+\s`, convert},
		{"networkx's multiline adjacency list", `\A\S+ \d+\n\S+ \{.*\}\n`, convert},
		{"lists of neighbours after colons", `\A([^\s:,;"]+:( .*)?\n){2}[^\s:,;]+:\s`, "remove the colons and use {Options.Format} adjlist"},
		{"pairs in brackets, as a program prints them", `\A(\[\(|\([^()\n]*,[^()\n]*\),?\n|\[[^][\n]*,[^][\n]*\],?\n)`, asCSV},
		{"a list whose names are tuples with spaces", `\A\([^()\n]*, [^()\n]*\) \(`, "save it with tabs between the names"},
		{"a matrix as R prints it", `\A\[,1\]`, asCSV},
		{"a table drawn with rules", `\A(.*\n)?[-|+: ]*--[ :]*[|+][ :]*--[-|+: ]*\n`, asCSV},
	} {
		if regexp.MustCompile(f.pattern).Match(start[:min(len(start), enough)]) {
			return resemblance(f.what, f.remedy)
		}
	}
	return nil
}

// RefuseDocument stops at the kinds of XML and JSON that Cytoscape has of its own.
func RefuseDocument(start []byte) error {
	const enough = 2 << 10
	start = start[:min(len(start), enough)]
	switch {
	case bytes.HasPrefix(start, []byte("<")) && regexp.MustCompile(`(?i)<!DOCTYPE graph [^>]*xgmml|<graph\s[^>]*xmlns="[^"]*XGMML|\A(<\?[^>]*>\s*)?<graph[\s>]`).Match(start):
		return refusal("an XGMML file", inCytoscape)
	case bytes.HasPrefix(start, []byte("[")) && regexp.MustCompile(`\A\[\s*\{\s*("(numberVerification|CXVersion|hasFragments|metaData|networkAttributes)"|"(nodes|edges)"\s*:\s*\[\s*\{\s*"@id")`).Match(start):
		return refusal("a CX file, as NDEx and Cytoscape write it", inCytoscape)
	}
	return nil
}

// isGraph6 knows a header, or a first line whose length is what its first
// character promises. A sparse6 line promises none, but starts with a colon.
func isGraph6(head []byte) bool {
	const first, mostInOneByte, bitsPerByte = '?', 62, 6
	line, _, _ := bytes.Cut(head, []byte("\n"))
	if bytes.HasPrefix(line, []byte(">>graph6<<")) || bytes.HasPrefix(line, []byte(">>sparse6<<")) {
		return true
	}
	line, sparse := bytes.CutPrefix(line, []byte(":"))
	if len(line) < 2 || bytes.ContainsFunc(line, func(r rune) bool { return r < first || r > '~' }) {
		return false
	}
	nodes := int(line[0] - first)
	bits := nodes * (nodes - 1) / 2
	// A short word may have such a length, and a title has lines of other things below.
	alone := !bytes.ContainsAny(head, " \t,;")
	return alone && (sparse || nodes > mostInOneByte || len(line)-1 == (bits+bitsPerByte-1)/bitsPerByte)
}

// isLGL looks for lines "# node", each above the node's neighbours, where some
// of those nodes are neighbours of others.
func isLGL(head string) bool {
	var hubs, neighbours []string
	for line := range strings.Lines(head) {
		switch words := strings.Fields(line); {
		case len(words) == 2 && words[0] == "#":
			hubs = append(hubs, words[1])
		case len(words) == 0:
		case len(words) > 2 || len(hubs) == 0 || words[0] == hubs[len(hubs)-1]:
			return false
		default:
			neighbours = append(neighbours, words[0])
		}
	}
	return text.Shared(hubs, neighbours) > 1
}
