// Package pajek reads Pajek's networks and projects, with the sections that Infomap adds.
package pajek

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/blocklab-sbm/blocklab/importers/internal/collect"
	"github.com/blocklab-sbm/blocklab/importers/internal/draft"
	"github.com/blocklab-sbm/blocklab/importers/internal/settings"
	"github.com/blocklab-sbm/blocklab/importers/internal/text"
	"github.com/blocklab-sbm/blocklab/importers/internal/unpack"
)

// Opens reports whether a text starts with one of Pajek's sections.
func Opens(head []byte) bool {
	return text.Among(text.FirstWords(head, 1)[0], "*network *vertices *partition *vector *description *bipartite *intra *multilayer *multiplex") ||
		bytes.HasPrefix(head, []byte("*")) && bytes.Contains(bytes.ToLower(head), []byte("\n*vertices"))
}

// pajekReader reads a network file, or a project of several networks with the
// partitions and vectors that describe their nodes.
type pajekReader struct {
	options  *settings.Options
	networks []*pajekNetwork
	columns  []*pajekColumn
	// section is the last heading, and title the name given to what comes next.
	section, title string
	relation       *draft.Draft
	// remark is the keyword of a heading that Pajek lacks, until the next heading.
	// skipped lists those that are worth a note.
	remark  string
	skipped []string
	// negatives is set if a list of neighbours had any.
	negatives bool
	// cells counts the values of the matrix being read.
	cells int
	// relations counts those of all the networks.
	relations int
}

type pajekNetwork struct {
	title      string
	size, rows int
	// base is the first vertex's number: 1, or 0 as some programs write it.
	base      int
	vertices  []pajekVertex
	byLabel   map[string]int32
	relations []*draft.Draft
	numbered  map[string]*draft.Draft
	// between counts the edges from one layer to another.
	between int
	// undeclared says that there is no *Vertices, as Infomap allows, so the links decide the size.
	undeclared bool
}

type pajekVertex struct {
	node       int32
	label      string
	properties []collect.Property
}

// pajekColumn is a partition or a vector: a value for each vertex.
type pajekColumn struct {
	name   string
	size   int
	values []string
	after  int // the number of networks above it
}

// Read returns each network and relation of a file.
func Read(r *bufio.Reader, o *settings.Options) ([]*draft.Draft, error) {
	p := &pajekReader{options: o}
	lines := text.NewLines(r)
	for line := range lines.All() {
		var err error
		switch {
		case line[0] == '%' || line[0] == '#' || strings.HasPrefix(line, "/*"):
		case line[0] == '*':
			err = p.heading(line[1:])
		default:
			err = p.data(line, lines.Number)
		}
		if err != nil {
			return nil, text.At(lines.Number, err)
		}
	}
	if err := cmp.Or(lines.Err(), text.At(lines.Number, p.endFile())); err != nil {
		return nil, err
	}
	var drafts []*draft.Draft
	for at, n := range p.networks {
		if len(n.relations) == 0 && len(n.vertices) > 0 && len(n.vertices) < n.size {
			return nil, text.Errorf(lines.Number, "the network ends after %d of its %d vertices, so the file is truncated; get the whole file", len(n.vertices), n.size)
		}
		if err := p.finish(n, at); err != nil {
			return nil, err
		}
		drafts = append(drafts, n.relations...)
	}
	return drafts, nil
}

func (p *pajekReader) network() *pajekNetwork { return p.networks[len(p.networks)-1] }

const pajekSections = "network partition vector permutation cluster hierarchy vertices arcs edges arcslist edgeslist matrix links bipartite intra inter multilayer multiplex"

func (p *pajekReader) heading(line string) error {
	keyword := line[:len(line)-len(strings.TrimLeftFunc(line, func(r rune) bool { return r >= 'A' }))]
	rest, previous := text.Trim(line[len(keyword):]), p.section
	if len(p.networks)+len(p.columns) > unpack.MaxParts {
		return unpack.ErrTooManyParts
	}
	p.remark = ""
	if !text.Among(strings.ToLower(keyword), pajekSections) {
		p.remark = "*" + keyword
		if !strings.EqualFold(keyword, "description") && len(p.skipped) < unpack.MaxParts {
			p.skipped = append(p.skipped, "*"+line)
		}
		return nil
	}
	if err := p.endSection(); err != nil {
		return err
	}
	p.section = strings.ToLower(keyword)
	switch p.section {
	case "network", "partition", "vector":
		p.title = pajekText(strings.Trim(rest, `"`))
	case "permutation", "cluster", "hierarchy":
		p.section = "other"
	case "vertices":
		return p.vertices(strings.Fields(rest), previous)
	default:
		if len(p.networks) == 0 && text.Among(p.section, infomapSections) {
			p.networks = append(p.networks, &pajekNetwork{title: p.title, base: 1, undeclared: true, numbered: map[string]*draft.Draft{}})
		}
		if len(p.networks) == 0 {
			return errors.New("*" + keyword + " comes before any *Vertices; declare the number of vertices first")
		}
		if text.Among(p.section, infomapSections) {
			return p.infomapHeading(rest)
		}
		number, name := "", ""
		if rest, numbered := strings.CutPrefix(rest, ":"); numbered {
			number, name, _ = strings.Cut(text.Trim(rest), " ")
		} else if p.section == "matrix" && previous == "matrix" {
			number = fmt.Sprint(len(p.network().relations) + 1)
		}
		return p.relate(number, pajekText(strings.Trim(name, `" `)))
	}
	return nil
}

// remarkWords head the lines of text that other programs add to Pajek's files.
const remarkWords = "*description *date *author *title *comment *source *version *creator"

func (p *pajekReader) unknownSection() error {
	return fmt.Errorf("the section %s is not one of Pajek's; correct it (the file may be truncated), or start a remark with %%", text.Quote(p.remark))
}

// endFile refuses a file that ends in the middle of a heading.
func (p *pajekReader) endFile() error {
	for section := range strings.FieldsSeq(pajekSections) {
		if p.remark != "" && strings.HasPrefix("*"+section, strings.ToLower(p.remark)) {
			return p.unknownSection()
		}
	}
	return p.endSection()
}

// pajekText decodes the escapes that Pajek has for quotes and line ends.
func pajekText(s string) string { return text.UnescapeEntities(strings.ReplaceAll(s, `\n`, "\n")) }

func (p *pajekReader) vertices(words []string, previous string) error {
	words = append(words, "", "")
	size, ok := text.Digits(words[0])
	rows, _ := text.Digits(words[1])
	title := p.title
	p.title = ""
	switch {
	case previous == "other":
		p.section = previous
	case !ok || size > draft.MaxNodes || rows > size:
		return fmt.Errorf("*Vertices must be followed by their number, at most the limit of %d, and in a two-mode network by that of the first mode; correct it", draft.MaxNodes)
	case previous == "partition" || previous == "vector":
		p.section = "column"
		p.columns = append(p.columns, &pajekColumn{name: cmp.Or(title, previous), size: size, after: len(p.networks)})
	default:
		p.networks = append(p.networks, &pajekNetwork{title: title, size: size, rows: rows % max(size, 1), base: 1, byLabel: map[string]int32{}, numbered: map[string]*draft.Draft{}})
	}
	return nil
}

// relate makes a numbered relation the one that edges go to.
func (p *pajekReader) relate(number, name string) error {
	n := p.network()
	p.relation = n.numbered[number]
	if p.relation == nil {
		p.relations++
		if p.relations > unpack.MaxParts {
			return unpack.ErrTooManyParts
		}
		p.relation = p.options.NewDraft()
		p.relation.Part, p.relation.Values.Kind = number, draft.Numbers
		n.numbered[number], n.relations = p.relation, append(n.relations, p.relation)
	}
	p.relation.Part = cmp.Or(name, p.relation.Part)
	return nil
}

func (n *pajekNetwork) matrixShape() (rows, columns int) {
	return cmp.Or(n.rows, n.size), n.size - n.rows
}

func (p *pajekReader) endSection() error {
	cells := p.cells
	p.cells = 0
	switch p.section {
	case "matrix":
		if rows, columns := p.network().matrixShape(); cells < rows*columns {
			return fmt.Errorf("the matrix ends after %d of its %d by %d values; complete it (the file may be truncated)", cells, rows, columns)
		}
	case "column":
		if c := p.columns[len(p.columns)-1]; len(c.values) != c.size {
			return fmt.Errorf("%s has %d values for %d vertices; correct it (the file may be truncated)", text.Quote(c.name), len(c.values), c.size)
		}
	}
	return nil
}

// finish gives the network's nodes to each of its relations.
func (p *pajekReader) finish(n *pajekNetwork, index int) error {
	if slices.ContainsFunc(n.relations, func(d *draft.Draft) bool { return d.Len() > 0 }) {
		n.relations = slices.DeleteFunc(n.relations, func(d *draft.Draft) bool { return d.Len() == 0 && d.Part == "" })
	} else if len(n.relations) == 0 {
		n.relations = append(n.relations, p.options.NewDraft())
		n.relations[0].Notef("the network has no section of edges: the file may be truncated")
	}
	nodes, err := p.nodesOf(n, index)
	if err != nil {
		return err
	}
	for _, d := range n.relations {
		d.ShareNodes(nodes)
		if d.Layers != draft.NoLayers && d.Placed() < d.Len() {
			return errors.New("the network has edges in layers and edges outside any; list them all under *Intra")
		}
		if n.between > 0 {
			d.Notef("%s from one layer to another left out, since the layers share their nodes", text.Count(n.between, "edge"))
		}
		if p.negatives {
			d.Notef("negative numbers in the lists of neighbours were read as those vertices, without their sign")
		}
		if len(p.skipped) > 0 {
			d.Notef("%s without data skipped: %s", text.Count(len(p.skipped), "line"), text.List(p.skipped))
		}
		if len(n.relations) == 1 {
			d.Part = n.title
		} else if len(p.networks) > 1 {
			d.Part = n.title + "-" + d.Part
		}
	}
	return nil
}

func (p *pajekReader) nodesOf(n *pajekNetwork, index int) (*draft.Draft, error) {
	nodes, seen := collect.New(p.options), len(n.vertices)
	for _, d := range n.relations {
		seen += d.Len()
	}
	if err := nodes.Number(n.size, n.rows, seen); err != nil {
		return nil, err
	}
	for _, v := range n.vertices {
		nodes.SetLabel(v.node, pajekText(v.label))
		if err := nodes.Describe(v.node, v.properties); err != nil {
			return nil, err
		}
	}
	for _, c := range p.columns {
		// A column describes the networks of its size, unless a nearer one has it.
		if c.size != n.size || c.after > 0 && c.after-1 != index && p.networks[c.after-1].size == c.size && c.after < len(p.networks) {
			continue
		}
		for node, value := range c.values {
			if err := nodes.SetAttribute(int32(node), c.name, value); err != nil {
				return nil, err
			}
		}
	}
	return nodes.Draft, nil
}
