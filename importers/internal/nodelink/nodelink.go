// Package nodelink reads JSON that lists nodes and links, as networkx and d3 write it.
package nodelink

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/blocklab-sbm/blocklab/engine/option"
	"github.com/blocklab-sbm/blocklab/importers/internal/collect"
	"github.com/blocklab-sbm/blocklab/importers/internal/directory"
	"github.com/blocklab-sbm/blocklab/importers/internal/draft"
	"github.com/blocklab-sbm/blocklab/importers/internal/jsonstream"
	"github.com/blocklab-sbm/blocklab/importers/internal/settings"
	"github.com/blocklab-sbm/blocklab/importers/internal/text"
	"github.com/blocklab-sbm/blocklab/importers/internal/unpack"
)

// Opens reports whether a text starts as JSON does.
func Opens(head []byte) bool {
	if len(head) < 2 {
		return false
	}
	next := bytes.TrimSpace(head[1:min(len(head), 1024)])
	return len(next) > 0 && (head[0] == '{' && bytes.ContainsAny(next[:1], `"}`) || head[0] == '[' && bytes.ContainsAny(next[:1], "{[]"))
}

// nodeLinkReader reads the node-link JSON of networkx, d3, graphology, sigma,
// vis.js, Cytoscape, VOSviewer, netsJSON and the JSON Graph Format.
type nodeLinkReader struct {
	*jsonstream.Reader
	options *settings.Options
	drafts  []*draft.Draft
}

// jsonGraph is one graph. Its draft's nodes are at first the ends that links
// name, since only the whole list of nodes tells what those mean.
type jsonGraph struct {
	*collect.Collector
	nodes    [][]collect.Property
	hasLinks bool
	// worded is set once a link names an end by anything but a number.
	worded bool
	// authority is that of the key that gave the graph its direction.
	authority authority
	// typed lists the links whose "type" names a direction. That is an attribute
	// of the user's if the graph has the key "directed".
	typed []typedLink
}

// Read returns a network for each graph.
func Read(r *bufio.Reader, o *settings.Options) ([]*draft.Draft, error) {
	j := &nodeLinkReader{Reader: jsonstream.NewReader(r, text.MaxLine), options: o}
	top, err := j.Open()
	if err == nil {
		err = j.graph(top, 0)
	}
	if err != nil {
		return nil, err
	}
	if _, err := j.Decoder.Token(); !errors.Is(err, io.EOF) {
		if _, broken := io.Copy(io.Discard, r); broken != nil {
			return nil, broken
		}
		return nil, text.Errorf(j.Line(), "more follows the end of the JSON document; keep one document in the file")
	}
	if len(j.drafts) == 0 {
		return nil, errors.New(`the JSON has no list of "links" or "edges"; write the network in node-link form`)
	}
	return j.drafts, nil
}

func (j *nodeLinkReader) graph(opened jsonstream.Value, depth int) (err error) {
	g := &jsonGraph{Collector: collect.New(j.options)}
	if opened.Kind == jsonstream.Array {
		err = j.elements(g, "elements", opened, depth)
	} else {
		err = j.fields(g, opened, depth, true)
	}
	if err != nil || !g.hasLinks {
		return err
	}
	if len(j.drafts) == unpack.MaxParts {
		return unpack.ErrTooManyParts
	}
	g.directLinks()
	if err := g.placeNodes(); err != nil {
		return err
	}
	d, err := g.Finish()
	j.drafts = append(j.drafts, d)
	return err
}

func (j *nodeLinkReader) fields(g *jsonGraph, object jsonstream.Value, depth int, top bool) error {
	return j.Members(object, depth, func(name string, v jsonstream.Value) error {
		j.Guard.Taken = 0
		switch key := strings.ToLower(name); {
		case key == "graphs" && v.Kind == jsonstream.Array:
			return j.Members(v, depth+1, func(_ string, inner jsonstream.Value) error { return j.graph(inner, depth+2) })
		case text.Among(key, "graph elements network data") && v.Kind == jsonstream.Object:
			return j.fields(g, v, depth+1, false)
		case key == "items" && !top && v.Kind == jsonstream.Array:
			return j.elements(g, "nodes", v, depth+1)
		case text.Among(key, "nodes vertices links edges arcs elements") && v.Kind >= jsonstream.Object:
			return j.elements(g, key, v, depth+1)
		case text.Among(key, "info options"):
			settings, err := j.Complete(v, depth+1)
			for _, f := range settings.Fields {
				g.setting(strings.ToLower(f.Name), f.Value.Text, false)
			}
			return err
		}
		g.setting(strings.ToLower(name), v.Text, top)
		return j.Skip(v, depth+1)
	})
}

// authority ranks the keys that state a direction. Below the top, and under
// "type", a word may be an attribute of the user's.
type authority int8

const (
	typeKey authority = iota + 1
	innerDirectedKey
	topDirectedKey
)

type typedLink struct {
	at        int32
	direction draft.Direction
}

func (g *jsonGraph) setting(key, value string, top bool) {
	direction, _ := collect.StatedDirection(value) // other values mean other things
	var rank authority
	switch {
	case key == "directed" && top:
		rank = topDirectedKey
	case key == "directed":
		rank = innerDirectedKey
	case key == "type" && strings.HasSuffix(value, "directed"):
		rank = typeKey
	case text.Among(key, "id label name title") && g.Part == "":
		g.Part = value
	}
	if direction != draft.Unstated && rank > g.authority {
		g.authority = rank
		g.Declare(direction, fmt.Sprintf("the file says %q: %s", key, value))
	}
}

// directLinks gives the typed links their directions, unless the graph has one.
func (g *jsonGraph) directLinks() {
	overruled := 0
	for _, link := range g.typed {
		if g.authority < innerDirectedKey {
			g.Redirect(int(link.at), link.direction)
		} else if link.direction != g.Direction {
			overruled++
		}
	}
	if overruled > 0 {
		g.Notef(`the "type" of %s names another direction than the graph's "directed", which decides`, text.Count(overruled, "link"))
	}
}

// elements reads a list of nodes, of links, or of both as Cytoscape has it.
func (j *nodeLinkReader) elements(g *jsonGraph, kind string, list jsonstream.Value, depth int) error {
	onlyNodes := kind == "nodes" || kind == "vertices"
	g.hasLinks = g.hasLinks || !onlyNodes
	return j.Members(list, depth, func(name string, opened jsonstream.Value) error {
		j.Guard.Taken = 0
		v, err := j.Complete(opened, depth+1)
		if err != nil {
			return err
		}
		v.Fields = flatten(v.Fields)
		if source, _ := j.endsOf(v); onlyNodes || kind == "elements" && source.Kind == jsonstream.Null && v.Field("id").Kind != jsonstream.Null {
			err = g.addNode(name, v)
		} else {
			err = j.addLink(g, v, kind == "arcs")
		}
		if err != nil {
			return text.At(j.Line(), err)
		}
		return nil
	})
}

// flatten lifts the fields out of the objects in which some tools keep them.
func flatten(fields []jsonstream.Field) []jsonstream.Field {
	for _, f := range fields {
		if text.Among(f.Name, "attributes data metadata properties") {
			fields = append(fields, f.Value.Fields...)
		}
	}
	return fields
}

// spelled returns the text of a value that serves as an id: networkx writes a
// tuple as an array, and d3 replaces an end by the node itself.
func spelled(v jsonstream.Value) string {
	switch v.Kind {
	case jsonstream.Object:
		return v.Field("id", "key", "name", "index").Text
	case jsonstream.Array:
		parts := make([]string, len(v.Items))
		for at, item := range v.Items {
			parts[at] = spelled(item)
		}
		return "(" + strings.Join(parts, ", ") + ")"
	case jsonstream.Null, jsonstream.Text, jsonstream.Number:
	}
	return v.Text
}

func (g *jsonGraph) addNode(key string, v jsonstream.Value) error {
	if len(g.nodes) == draft.MaxNodes {
		return draft.ErrTooManyNodes
	}
	var properties []collect.Property
	if key != "" {
		properties = append(properties, collect.Property{Name: "id", Value: key})
	}
	if v.Kind != jsonstream.Object {
		properties = append(properties, collect.Property{Name: "id", Value: spelled(v)})
	}
	for _, f := range v.Fields {
		if f.Value.Kind == jsonstream.Text || f.Value.Kind == jsonstream.Number || f.Name == "id" {
			properties = append(properties, collect.Property{Name: f.Name, Value: spelled(f.Value)})
		}
	}
	g.nodes = append(g.nodes, properties)
	return nil
}

const jsonEnds = "source/target from/to n1/n2 src/dst src/dest _from/_to u/v start/end node1/node2 source_id/target_id"

func (j *nodeLinkReader) endsOf(link jsonstream.Value) (source, target jsonstream.Value) {
	if len(link.Items) == 2 || len(link.Items) == 3 {
		return link.Items[0], link.Items[1]
	}
	for pair := range strings.FieldsSeq(jsonEnds) {
		from, to, _ := strings.Cut(pair, "/")
		source = link.Field(cmp.Or(j.options.Source, from))
		if source.Kind != jsonstream.Null {
			return source, link.Field(cmp.Or(j.options.Target, to))
		}
	}
	return source, target
}

func (j *nodeLinkReader) addLink(g *jsonGraph, link jsonstream.Value, arc bool) error {
	source, target := j.endsOf(link)
	if spelled(source) == "" || spelled(target) == "" {
		return option.Errorf(`the link lacks its "source" or its "target"; give it both, or name their keys with {Options.Source} and {Options.Target}`)
	}
	g.worded = g.worded || source.Kind != jsonstream.Number || target.Kind != jsonstream.Number
	var properties []collect.Property
	if len(link.Items) == 3 {
		link.Fields = append([]jsonstream.Field{{Name: "weight", Value: link.Items[2]}}, link.Items[2].Fields...)
	}
	var p draft.Pair
	if arc {
		p.Direction = draft.Directed
	}
	for _, f := range link.Fields {
		switch key, value := strings.ToLower(f.Name), f.Value.Text; {
		case g.IsLayer(f.Name):
			properties = append(properties, collect.Property{Name: f.Name, Value: value})
		case key == "directed" && text.Among(value, "true false"):
			p.Direction = draft.DirectedIf(value == "true")
		case key == "type" && text.Among(strings.ToLower(value), "arc edge directed undirected"):
			g.typed = append(g.typed, typedLink{int32(g.Len()), draft.DirectedIf(text.Among(strings.ToLower(value), "arc directed"))})
		case value == "" && f.Value.Kind < jsonstream.Object && g.Rank(f.Name) > 0:
			properties = append(properties, collect.Property{Name: f.Name, Value: "NaN"}) // null, or Python's NaN
		case key == "strength" && link.Field("source_id").Kind != jsonstream.Null && j.options.Weight == "":
			properties = append(properties, collect.Property{Name: "weight", Value: value}) // VOSviewer's name for it
		case key == "undirected" && value == "true":
			p.Direction = draft.Undirected
		case value != "" && (f.Name == j.options.Weight || !text.Among(key, "id key "+strings.ReplaceAll(jsonEnds, "/", " ")) && f.Name != j.options.Source && f.Name != j.options.Target):
			properties = append(properties, collect.Property{Name: f.Name, Value: value})
		}
	}
	if g.KeepLines || j.options.LayerName() != "" {
		p.Line = j.Line()
	}
	return g.Link(spelled(source), spelled(target), properties, p)
}

// placeNodes replaces the ends that links name by the listed nodes.
func (g *jsonGraph) placeNodes() error {
	clear(g.Awaited)
	if len(g.nodes) == 0 {
		draft.JoinWholeNumbers(g.Draft, !g.worded)
		return nil
	}
	key, ids := "", make([]string, len(g.nodes))
	for _, candidate := range []string{"id", "key", "_id", "name", "label"} {
		if values := g.valuesOf(candidate); values != nil && (len(candidate) < 4 || g.worded) {
			key, ids = candidate, values
			break
		}
	}
	place, err := g.resolve(ids, key)
	if err != nil {
		return err
	}
	if err := g.Number(len(ids), 0, len(ids)); err != nil {
		return err
	}
	g.Renumber(place, place)
	for i, properties := range g.nodes {
		g.IDs[i] = ids[i]
		if key == "" {
			g.IDs[i] = strconv.Itoa(i)
		}
		if err := g.Describe(int32(i), slices.DeleteFunc(properties, func(p collect.Property) bool { return strings.EqualFold(p.Name, key) })); err != nil {
			return err
		}
	}
	g.LabelBy("lab")
	return nil
}

// valuesOf returns a property of every node, or nil if one lacks it.
func (g *jsonGraph) valuesOf(name string) []string {
	values := make([]string, len(g.nodes))
	for i, properties := range g.nodes {
		at := slices.IndexFunc(properties, func(p collect.Property) bool { return strings.EqualFold(p.Name, name) })
		if at < 0 {
			return nil
		}
		values[i] = properties[at].Value
	}
	return values
}

// resolve finds the node of each end: by id, else by name or label, else, as in
// d3 and old networkx, by its position in the list.
func (g *jsonGraph) resolve(ids []string, key string) ([]int32, error) {
	if key != "" && !text.AllDistinct(ids) {
		sorted := slices.Sorted(slices.Values(ids))
		for at := 1; ; at++ {
			if sorted[at] == sorted[at-1] {
				return nil, fmt.Errorf("the node %s is listed twice; give each node an id of its own", text.Quote(sorted[at]))
			}
		}
	}
	candidates, numbered := [][]string{ids}, slices.ContainsFunc(ids, text.Numeric)
	if g.worded {
		candidates = append(candidates, g.valuesOf("name"), g.valuesOf("label"))
	} else {
		positions := make([]string, len(ids))
		for i := range positions {
			positions[i] = strconv.Itoa(i)
		}
		candidates = append(candidates, positions)
		if !numbered {
			candidates = [][]string{positions, g.valuesOf("name")}
		}
	}
	stranger := ""
	for _, names := range candidates {
		dir := directory.Directory{IsColumn: func(int) bool { return false }}
		dir.Add(names)
		place := make([]int32, len(g.IDs))
		for at, end := range g.IDs {
			place[at] = dir.Find(end, directory.RowSide)
		}
		at := slices.IndexFunc(place, func(node int32) bool { return node < 0 })
		if at < 0 && numbered && !g.worded && stranger != "" {
			g.Notef("no node has the id %s, so the links' ends were read as positions in the list of nodes, from 0", stranger)
		}
		if at < 0 {
			return place, nil
		}
		stranger = cmp.Or(stranger, g.IDs[at])
	}
	return nil, fmt.Errorf("a link names the node %s, which is not in the list of nodes; add it, or correct the link", text.Quote(stranger))
}
