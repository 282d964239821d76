// Package mpx reads the multiplex networks of the multinet library.
package mpx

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
	"github.com/blocklab-sbm/blocklab/importers/internal/guess"
	"github.com/blocklab-sbm/blocklab/importers/internal/settings"
	"github.com/blocklab-sbm/blocklab/importers/internal/table"
	"github.com/blocklab-sbm/blocklab/importers/internal/text"
)

const sections = "version type layers actorattributes nodeattributes vertexattributes edgeattributes actors vertices nodes edges"

// heading returns the section that a line begins, and what follows its name.
func heading(line string) (section, rest string) {
	name, ok := strings.CutPrefix(line, "#")
	if !ok {
		return "", ""
	}
	if first, rest, _ := strings.Cut(name, " "); text.Among(strings.ToLower(first), "version type") {
		return strings.ToLower(first), text.Trim(rest)
	}
	if key := text.Key(name); text.Among(key, sections) {
		return key, ""
	}
	return "", ""
}

// Opens is shown a text from its start. Since a heading could be the comment of
// an edge list, it wants the edges to name layers, or the actors to be listed.
func Opens(head []byte) bool {
	section := ""
	for line := range bytes.Lines(head) {
		line := text.Trim(string(line))
		named, rest := heading(line)
		switch cells := strings.Split(line, ","); {
		case line == "" || strings.HasPrefix(line, "--"):
		case text.Among(named, "layers actors actorattributes nodeattributes vertexattributes edgeattributes") && line[1] != ' ':
			return true
		case named != "" && section == "" && named != "type":
			section = named
		case named != "":
			section, line = named, rest
			fallthrough
		case section == "type":
			if text.Among(strings.ToLower(line), "multiplex multilayer") {
				return true
			}
		case section == "edges":
			return len(cells) == 3 && !text.Numeric(cells[2]) && bytes.Contains(head, []byte("#EDGES"))
		case section == "":
			return false
		}
	}
	return false
}

// OpensBare reports whether a text starts with an edge, as one without sections
// does. Only a file's name tells that from an edge list.
func OpensBare(head []byte) bool {
	for line := range bytes.Lines(head) {
		if line := text.Trim(string(line)); line != "" && !strings.HasPrefix(line, "--") {
			cells := strings.Split(line, ",")
			return (len(cells) == 3 || len(cells) == 4) && !guess.NamesColumns(cells)
		}
	}
	return false
}

type reader struct {
	*collect.Collector
	section string
	// multilayer says that each end of an edge names its layer.
	multilayer bool
	directions map[string]draft.Direction
	// The attributes' names are by layer, or under "" for all layers.
	actorAttributes                []string
	nodeAttributes, edgeAttributes map[string][]string
	declared                       int
	// between counts the edges from one layer to another.
	between int
}

// Read reads a file's actors as the nodes. Layers are undirected unless it says otherwise.
func Read(in *bufio.Reader, o *settings.Options) ([]*draft.Draft, error) {
	r := &reader{
		Collector: collect.New(o), section: "edges", directions: map[string]draft.Direction{},
		nodeAttributes: map[string][]string{}, edgeAttributes: map[string][]string{},
	}
	if o.LayerName() == "" {
		r.Layers = draft.NamedLayers
	}
	r.Declare(draft.Undirected, "the file declares no directed layer")
	lines := text.NewLines(in)
	for line := range lines.All() {
		if err := r.line(line, lines.Number); err != nil {
			return nil, text.At(lines.Number, err)
		}
	}
	if err := lines.Err(); err != nil {
		return nil, err
	}
	if r.Len() == 0 {
		return nil, errors.New("the file lists no edge within a layer; check that it is complete")
	}
	if r.between > 0 {
		r.Notef("%s from one layer to another left out, since the layers share their nodes", text.Count(r.between, "edge"))
	}
	clear(r.Awaited) // an actor needs no declaration
	d, err := r.Finish()
	return []*draft.Draft{d}, err
}

func (r *reader) line(line string, number int) error {
	if strings.HasPrefix(line, "--") {
		return nil
	}
	if section, rest := heading(line); section != "" {
		r.section, line = section, rest
	} else if line[0] == '#' && !strings.Contains(line, ",") {
		return fmt.Errorf("the section %s is not one of multinet's; correct it, or start a remark with --", text.Quote(line))
	}
	if line == "" {
		return nil
	}
	cells := table.Dialect{Delimiter: ',', Quote: '"'}.Split(line)
	if len(cells) == 0 {
		return text.ErrOpenQuote
	}
	if strings.HasSuffix(r.section, "attributes") {
		r.declared++
	}
	if r.declared > draft.MaxAttributes {
		return fmt.Errorf("the file declares more than the limit of %d attributes; remove some", draft.MaxAttributes)
	}
	switch r.section {
	case "type":
		r.multilayer = strings.EqualFold(line, "multilayer")
	case "layers":
		return r.layer(cells)
	case "actorattributes":
		r.actorAttributes = append(r.actorAttributes, cells[0])
	case "nodeattributes", "vertexattributes":
		return declare(r.nodeAttributes, cells)
	case "edgeattributes":
		return declare(r.edgeAttributes, cells)
	case "actors":
		return r.actor(cells[0], r.actorAttributes, cells[1:])
	case "vertices", "nodes":
		return r.vertex(cells)
	case "edges":
		return r.edge(cells, number)
	}
	return nil
}

// layer reads "name,DIRECTED", or "name,name,DIRECTED" from a multilayer file.
func (r *reader) layer(cells []string) error {
	at := 1 + slices.IndexFunc(cells[1:], func(cell string) bool { return text.Among(strings.ToLower(cell), "directed undirected") })
	if at == 0 {
		return errors.New("the layer has no direction; write DIRECTED or UNDIRECTED after its name")
	}
	if cells[at-1] == cells[0] {
		r.directions[cells[0]] = draft.DirectedIf(strings.EqualFold(cells[at], "directed"))
	}
	return nil
}

// declare reads "name,TYPE", after the names of any layers.
func declare(attributes map[string][]string, cells []string) error {
	switch last := len(cells) - 1; {
	case last < 1:
		return errors.New("the attribute has no type; write STRING or NUMERIC after its name")
	case last == 1:
		attributes[""] = append(attributes[""], cells[0])
	case cells[0] == cells[last-2]:
		attributes[cells[0]] = append(attributes[cells[0]], cells[last-1])
	}
	return nil
}

func properties(names, values []string) ([]collect.Property, error) {
	if len(values) != len(names) && len(values) > 0 {
		return nil, fmt.Errorf("the line has %s for %s; correct it, or declare the attributes above", text.Count(len(values), "value"), text.Count(len(names), "attribute"))
	}
	var all []collect.Property
	for at, value := range values {
		all = append(all, collect.Property{Name: names[at], Value: value})
	}
	return all, nil
}

func (r *reader) actor(name string, attributes, values []string) error {
	given, err := properties(attributes, values)
	if err != nil || name == "" {
		return cmp.Or(err, collect.ErrNoID)
	}
	node, err := r.Node(name)
	if err != nil {
		return err
	}
	return r.Describe(node, given)
}

// vertex reads an actor in one layer, whose attributes are named with the layer.
func (r *reader) vertex(cells []string) error {
	if len(cells) < 2 {
		return errors.New("the vertex has no layer; write the layer's name after the actor's")
	}
	if len(cells) == 2 {
		return r.actor(cells[0], nil, nil)
	}
	names := text.Mapped(r.nodeAttributes[cells[1]], func(name string) string { return name + " (" + cells[1] + ")" })
	return r.actor(cells[0], append(names, r.nodeAttributes[""]...), cells[2:])
}

func (r *reader) edge(cells []string, line int) error {
	// Without a section that declares an attribute, a fourth cell can only be a layer.
	if r.Len()+r.between == 0 && len(cells) == 4 && len(r.edgeAttributes) == 0 && (cells[1] == cells[3] || cells[0] == cells[2]) {
		r.multilayer = true
	}
	if r.multilayer && len(cells) >= 4 {
		if cells[1] != cells[3] {
			r.between++
			return cmp.Or(r.actor(cells[0], nil, nil), r.actor(cells[2], nil, nil))
		}
		cells = slices.Delete(cells, 1, 2)
	} else if r.multilayer || len(cells) < 3 {
		return errors.New("the edge lacks an actor or a layer; complete it (the file may be truncated)")
	}
	if slices.Contains(cells[:3], "") {
		return errors.New("the edge has an empty actor or layer; name it")
	}
	layer := cells[2]
	var names []string
	if len(cells) > 3 {
		names = slices.Concat(r.edgeAttributes[layer], r.edgeAttributes[""])
	}
	given, err := properties(names, cells[3:])
	if err != nil {
		return err
	}
	if r.Options.LayerName() != "" {
		given = append(given, collect.Property{Name: "layer", Value: layer})
	}
	if err := r.Link(cells[0], cells[1], given, draft.Pair{Direction: r.directions[layer], Line: line}); err != nil {
		return err
	}
	if r.Layers == draft.NamedLayers {
		r.Place(layer, line)
	}
	return nil
}
