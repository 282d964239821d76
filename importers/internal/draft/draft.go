// Package draft collects what a reader finds in a file, and applies the rules
// that all formats share to make a network of it: names, sides, direction,
// loops, repeats and unobserved pairs.
package draft

import (
	"cmp"
	"fmt"
	"iter"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/blocklab-sbm/blocklab/engine/network"
	"github.com/blocklab-sbm/blocklab/importers/internal/text"
)

// Direction is what a file or a flag says of the edges.
type Direction int8

// The directions.
const (
	Unstated Direction = iota
	Directed
	Undirected
)

// DirectedIf returns Directed or Undirected.
func DirectedIf(directed bool) Direction {
	if directed {
		return Directed
	}
	return Undirected
}

// Draft is a network as its file lists it.
type Draft struct {
	// Part names the network among several in one file.
	Part string
	// Format is the one that it was read as.
	Format string
	// IDs are how the file refers to the nodes.
	IDs []string
	// Column marks the nodes on the second side; nil unless it is bipartite.
	Column []bool
	// Direction is what the file declares, and Reason says where. Edges that
	// have a direction of their own overrule it.
	Direction Direction
	Reason    string
	// Matrix is set when every pair was given, so that symmetry tells direction.
	Matrix bool
	// Triangle is set when a matrix gave each pair on one side of its diagonal.
	Triangle bool
	// Crosstab is set when a matrix's rows and columns are partly the same nodes.
	// Like a list it may then give an undirected pair either way. CrosstabCells
	// counts its cells for pairs of different nodes.
	Crosstab      bool
	CrosstabCells int
	// Unnamed is set when the IDs only count the nodes, and none has a label.
	Unnamed bool
	// NodeColumns are the columns of a table that hold the nodes' names.
	NodeColumns []int
	// Layers is set if each pair is given a layer with Place.
	Layers LayerSource
	// KeepLines makes Add record lines, for an error about a repeat.
	KeepLines bool
	Values    Values
	Notes     []string
	// Census is that of the draft's file.
	Census *Census

	shared        *Draft
	labels        []string
	attributes    []network.Attribute
	index         map[string]int32
	batches       []*Batch
	edges         int
	lastAttribute int
}

// Notef records something that the user should know.
func (d *Draft) Notef(format string, args ...any) {
	d.Notes = append(d.Notes, fmt.Sprintf(format, args...))
}

// Declare records the direction that the file states, and where.
func (d *Draft) Declare(direction Direction, reason string) {
	d.Direction, d.Reason = direction, reason
}

// Find returns the node with an id.
func (d *Draft) Find(id string) (int32, bool) {
	if d.index == nil {
		d.index = make(map[string]int32, len(d.IDs))
		for i, known := range d.IDs {
			d.index[known] = int32(i)
		}
	}
	i, found := d.index[id]
	return i, found
}

// Node returns the node with an id, which it adds if it is new.
func (d *Draft) Node(id string) (int32, error) {
	if i, found := d.Find(id); found {
		return i, nil
	}
	if len(d.IDs) >= MaxNodes {
		return 0, ErrTooManyNodes
	}
	id = strings.Clone(id)
	d.index[id] = int32(len(d.IDs))
	d.IDs = append(d.IDs, id)
	return int32(len(d.IDs) - 1), nil
}

// Number gives a draft the nodes 1 to n, of which the first are the rows if it
// is bipartite. It is called once the file's seen entries have been read.
func (d *Draft) Number(n, rows, seen int) error {
	if err := d.Census.declare(n, seen); err != nil {
		return err
	}
	d.IDs, d.index, d.Unnamed = make([]string, n), nil, true
	for i := range d.IDs {
		d.IDs[i] = strconv.Itoa(i + 1)
	}
	if rows > 0 && rows < n {
		d.divide(rows)
	}
	return nil
}

// NumberSides is like Number for two sides that each count from 1. Without
// columns the draft has one mode.
func (d *Draft) NumberSides(rows, columns, seen int) error {
	if err := d.Number(rows+columns, rows, seen); err != nil {
		return err
	}
	for column := range columns {
		d.IDs[rows+column] = strconv.Itoa(column + 1)
	}
	return nil
}

// divide makes the draft bipartite, with its first nodes as the rows.
func (d *Draft) divide(rows int) {
	d.Column = make([]bool, len(d.IDs))
	for i := rows; i < len(d.IDs); i++ {
		d.Column[i] = true
	}
}

// Rename gives the nodes other ids, in place of their labels too.
func (d *Draft) Rename(ids []string) { d.IDs, d.labels, d.index, d.Unnamed = ids, nil, nil, false }

// SetLabel gives a node the name to show instead of its id.
func (d *Draft) SetLabel(node int32, label string) {
	d.labels, d.Unnamed = put(d.labels, node, label), d.Unnamed && label == ""
}

// SetAttribute records a fact about a node.
func (d *Draft) SetAttribute(node int32, name, value string) error {
	d.Census.written++
	return d.SetDefault(node, name, value)
}

// SetDefault is SetAttribute for a value that the file gives once for many nodes.
func (d *Draft) SetDefault(node int32, name, value string) error {
	name = text.Trim(name)
	if name == "" || text.Trim(value) == "" {
		return nil
	}
	at := d.attribute(name)
	if at < 0 {
		at = len(d.attributes)
		if at == MaxAttributes {
			return fmt.Errorf("the nodes have more than the limit of %d attributes; remove some", MaxAttributes)
		}
		d.attributes = append(d.attributes, network.Attribute{Name: strings.Clone(name)})
	}
	a := &d.attributes[at]
	if err := cmp.Or(d.checkCells(maxCells), d.Census.hold(int(node)+1-len(a.Values), len(d.IDs))); err != nil {
		return err
	}
	a.Values, d.lastAttribute = put(a.Values, node, value), at
	return nil
}

// attribute returns an attribute's index, or -1. Nodes tend to list theirs in
// one order, so the search starts after the last that was set.
func (d *Draft) attribute(name string) int {
	for step := range d.attributes {
		if at := (d.lastAttribute + 1 + step) % len(d.attributes); d.attributes[at].Name == name {
			return at
		}
	}
	return -1
}

func (d *Draft) checkCells(limit int) error {
	if len(d.attributes)*len(d.IDs) > limit {
		return fmt.Errorf("%d nodes with %d attributes come to more than the limit of %d values; remove some attributes", len(d.IDs), len(d.attributes), limit)
	}
	return nil
}

// LabelBy turns the first attribute found under one of the names, in any letter
// case, into the nodes' labels.
func (d *Draft) LabelBy(names ...string) {
	for _, name := range names {
		at := slices.IndexFunc(d.attributes, func(a network.Attribute) bool { return strings.EqualFold(a.Name, name) })
		if at < 0 {
			continue
		}
		values := d.attributes[at].Values
		if classes(values) {
			d.Notef("the attribute %s has too few different values to name the nodes, so it stays an attribute", text.Quote(name))
			continue
		}
		for i, label := range values {
			if label != "" {
				d.SetLabel(int32(i), label)
			}
		}
		d.attributes = slices.Delete(d.attributes, at, at+1)
		return
	}
}

// classes reports whether values sort many nodes into few kinds.
func classes(values []string) bool {
	distinct, given := map[string]bool{}, 0
	for _, value := range values {
		if value != "" {
			distinct[value] = true
			given++
		}
	}
	return given >= 12 && len(distinct)*4 <= given
}

// ShareNodes says that d has the nodes of another draft of the same file. They
// are copied only when d is to be built, since a file may hold thousands of
// networks of which one is wanted.
func (d *Draft) ShareNodes(from *Draft) { d.shared = from }

// CopyNodes gives d its own copy of the nodes that it shares, if any.
func (d *Draft) CopyNodes() {
	from := d.shared
	if from == nil {
		return
	}
	d.IDs, d.Column, d.labels = slices.Clone(from.IDs), slices.Clone(from.Column), slices.Clone(from.labels)
	for _, a := range from.attributes {
		d.attributes = append(d.attributes, network.Attribute{Name: a.Name, Values: slices.Clone(a.Values)})
	}
	d.shared, d.index, d.Unnamed = nil, nil, from.Unnamed
}

func put(values []string, node int32, value string) []string {
	values, value = padded(values, int(node)+1), text.Trim(value)
	if node > 0 && values[node-1] == value {
		values[node] = values[node-1] // a default is stored once
	} else {
		values[node] = strings.Clone(value)
	}
	return values
}

func padded[T any](values []T, length int) []T {
	return append(values, make([]T, max(0, length-len(values)))...)
}

// Batch is a stretch of a file's pairs. A weight may be 0, or NaN for a pair
// that was not observed.
type Batch struct {
	network.List
	// Lines runs beside the pairs if the draft keeps lines.
	Lines []int32
	// Lone holds the tokens of sources and of targets that are in no pair.
	Lone [2][]int32
	// directions runs beside the pairs, as far as any has one of its own.
	directions []Direction
	placed     placement
}

// Direct gives the last pair a direction of its own.
func (b *Batch) Direct(direction Direction) {
	if direction != Unstated {
		b.directions = append(padded(b.directions, len(b.From)-1), direction)
	}
}

// Pair is one entry of a file.
type Pair struct {
	From, To  int32
	Weight    float64
	Direction Direction
	Line      int
}

// Unobserved is the weight of a pair about which nothing is known.
var Unobserved = math.NaN()

// batchSize is the number of pairs in each batch that Add fills.
const batchSize = 1 << 16

// Add records a pair.
func (d *Draft) Add(p Pair) error {
	d.edges++
	if d.edges > MaxEdges {
		return ErrTooManyEdges
	}
	if last := len(d.batches) - 1; last < 0 || len(d.batches[last].From) >= batchSize {
		if last >= 0 {
			d.batches[last].Close()
		}
		d.batches = append(d.batches, new(Batch))
	}
	b := d.batches[len(d.batches)-1]
	b.Add(p.From, p.To, p.Weight)
	b.Direct(p.Direction)
	if d.KeepLines {
		b.Lines = append(b.Lines, int32(p.Line))
	}
	return nil
}

// Reweigh changes the weight of a pair that Add recorded, counting from 0.
func (d *Draft) Reweigh(pair int, weight float64) {
	b := d.batches[pair/batchSize]
	if b.Weight == nil {
		b.Weight = slices.Repeat([]float64{1}, len(b.From))
	}
	b.Weight[pair%batchSize] = weight
}

// Redirect gives a pair that Add recorded a direction of its own.
func (d *Draft) Redirect(pair int, direction Direction) {
	b := d.batches[pair/batchSize]
	b.directions = padded(b.directions, pair%batchSize+1)
	b.directions[pair%batchSize] = direction
}

// AddBatch records pairs in bulk.
func (d *Draft) AddBatch(b *Batch) {
	d.batches = append(d.batches, b)
	d.edges += len(b.From)
}

// Len counts the pairs recorded.
func (d *Draft) Len() int { return d.edges }

// Pairs yields the pairs recorded.
func (d *Draft) Pairs() iter.Seq[Pair] {
	return func(yield func(Pair) bool) {
		for _, batch := range d.batches {
			for at := range batch.From {
				if !yield(batch.pair(at)) {
					return
				}
			}
		}
	}
}

// Renumber rewrites the sources and the targets of all pairs.
func (d *Draft) Renumber(sources, targets []int32) {
	Each(len(d.batches), func(at int) {
		b := d.batches[at]
		for at := range b.From {
			b.From[at], b.To[at] = sources[b.From[at]], targets[b.To[at]]
		}
	})
}

// Reorder moves the nodes into a new order, which lists each of them once.
func (d *Draft) Reorder(order []int32) {
	if slices.IsSorted(order) {
		return
	}
	place := make([]int32, len(order))
	for to, from := range order {
		place[from] = int32(to)
	}
	d.Renumber(place, place)
	d.keep(order)
}

// Respell gives each node the id that spelling returns, and makes one node of
// those on a side that then share an id. Of these the one that was so spelled
// keeps its label and attributes. It returns one old id, if any changed.
func (d *Draft) Respell(spelling func(id string) string) (example string) {
	type key struct {
		id     string
		column bool
	}
	merged, place := make(map[key]int32, len(d.IDs)), make([]int32, len(d.IDs))
	var kept []int32
	for i, id := range d.IDs {
		k := key{spelling(id), d.Column != nil && d.Column[i]}
		node, known := merged[k]
		if !known {
			node = int32(len(kept))
			merged[k], kept = node, append(kept, int32(i))
		}
		d.IDs[i], place[i] = k.id, node
		if k.id == id {
			kept[node] = int32(i)
		} else if example == "" {
			example = id
		}
	}
	d.Renumber(place, place)
	d.keep(kept)
	return example
}

// keep leaves the listed nodes, in that order.
func (d *Draft) keep(order []int32) {
	for at, a := range d.attributes {
		d.attributes[at].Values = gather(a.Values, order, len(d.IDs))
	}
	d.labels, d.Column = gather(d.labels, order, len(d.IDs)), gather(d.Column, order, len(d.IDs))
	d.IDs, d.index = gather(d.IDs, order, len(d.IDs)), nil
}

func gather[T any](values []T, order []int32, nodes int) []T {
	if values == nil {
		return nil
	}
	values = padded(values, nodes)
	gathered := make([]T, len(order))
	for to, from := range order {
		gathered[to] = values[from]
	}
	return gathered
}
