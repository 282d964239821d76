package sidefile

import (
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"strings"

	"github.com/blocklab-sbm/blocklab/engine/network"
	"github.com/blocklab-sbm/blocklab/importers/internal/directory"
	"github.com/blocklab-sbm/blocklab/importers/internal/guess"
	"github.com/blocklab-sbm/blocklab/importers/internal/table"
	"github.com/blocklab-sbm/blocklab/importers/internal/text"
)

const (
	positionsRemedy               = "write a node's name, its x and its y on each line"
	longitudeWords, latitudeWords = "lon long lng longitude", "lat latitude"
	// farthest keeps the differences of coordinates, and their squares, finite.
	farthest = 1e150
)

// positionTable is a table of nodes, with the columns of x and y.
type positionTable struct {
	*nodeTable
	axes       [2]int
	geographic bool
}

// Positions gives each node x + iy, or NaN.
func (f *File) Positions(net *network.Network, dir *directory.Directory) ([]complex128, error) {
	t, err := f.positionTable(net, dir)
	if err != nil {
		return nil, err
	}
	positions := slices.Repeat([]complex128{cmplx.NaN()}, net.Nodes)
	mark := t.decimalMark(slices.Concat(table.ColumnOf(t.rows, t.axes[0]), table.ColumnOf(t.rows, t.axes[1])))
	var unknown []string
	for _, row := range t.rows {
		name := row.Cell(t.key)
		if !dir.Knows(name) {
			unknown = append(unknown, name)
			continue
		}
		node, err := dir.Need(name, directory.EitherSide)
		if err != nil {
			return nil, text.At(row.Line, err)
		}
		at, err := t.position(row, mark)
		if err != nil {
			return nil, err
		}
		if !cmplx.IsNaN(positions[node]) && positions[node] != at {
			return nil, text.Errorf(row.Line, "the node %s has two positions; list each node once", text.Quote(name))
		}
		positions[node] = at
	}
	if !slices.ContainsFunc(positions, func(at complex128) bool { return !cmplx.IsNaN(at) }) {
		return nil, errors.New("the file gives none of the network's nodes a position; " + positionsRemedy)
	}
	if len(unknown) > 0 {
		f.Notes = append(f.Notes, fmt.Sprintf("%s in the file of positions matched no node: %s", text.Count(len(unknown), "name"), text.List(unknown)))
	}
	if t.geographic {
		project(positions)
	}
	return positions, nil
}

func (t *positionTable) position(row table.Row, mark byte) (complex128, error) {
	var xy [2]float64
	for axis, column := range t.axes {
		cell := []byte(row.Cell(column))
		if len(cell) == 0 || text.Absent(cell) {
			return cmplx.NaN(), nil
		}
		x, err := text.Number(cell, mark)
		if err != nil || math.Abs(x) > farthest {
			return 0, text.Errorf(row.Line, "%s in %s is no coordinate; write a number, or NA to leave the node out", text.Quote(cell), t.columnName(column))
		}
		xy[axis] = x
	}
	return complex(xy[0], xy[1]), nil
}

// project narrows the degrees of longitude to their length at the middle latitude, which
// keeps a region in shape. It leaves alone what cannot be degrees.
func project(positions []complex128) {
	south, north := math.Inf(1), math.Inf(-1)
	for _, at := range positions {
		if !cmplx.IsNaN(at) {
			south, north = min(south, imag(at)), max(north, imag(at))
		}
	}
	if south < -90 || north > 90 {
		return
	}
	for node, at := range positions {
		positions[node] = complex(real(at)*math.Cos((south+north)/2*math.Pi/180), imag(at))
	}
}

func (f *File) positionTable(net *network.Network, dir *directory.Directory) (*positionTable, error) {
	rows, delimiter, err := f.rows(dir)
	if err != nil {
		return nil, err
	}
	if len(rows) == 0 {
		return nil, errors.New("the file is empty; " + positionsRemedy)
	}
	if delimiter == table.Spaces {
		joinSpacedNames(rows, dir)
	}
	t := &positionTable{nodeTable: &nodeTable{rows: rows, delimiter: delimiter}}
	if len(rows) > 1 && headsPositions(rows[0], dir) {
		if len(rows[0].Cells) == table.UsualWidth(rows[1:])-1 { // R's row names have no heading
			rows[0].Cells = append([]string{""}, rows[0].Cells...)
		}
		t.findKey(dir)
		t.header, t.rows = rows[0].Cells, rows[1:]
	}
	if table.Widest(t.rows) == 2 {
		if err := f.nameByOrder(t.nodeTable, net); err != nil {
			return nil, err
		}
	}
	if err := f.findAxes(t); err != nil {
		return nil, err
	}
	return t, t.settleKey(dir)
}

// headsPositions knows a header by its words, or by the 0 and 1 that head a data frame's columns.
func headsPositions(first table.Row, dir *directory.Directory) bool {
	isValue := func(cell string) bool { return text.Numeric(cell) || text.Absent([]byte(cell)) }
	name := first.Cell(0)
	return len(first.Cells) > 1 && !slices.ContainsFunc(first.Cells[1:], isValue) || name == "" || isSideHeading(name) && !dir.Knows(name)
}

// nameByOrder adds the nodes' names to two columns of coordinates.
func (f *File) nameByOrder(t *nodeTable, net *network.Network) error {
	if len(t.rows) != net.Nodes || !table.AllIn(t.rows, 0, text.Numeric) {
		return fmt.Errorf("the file has two columns, and %s for %s; %s", text.Count(len(t.rows), "line"), text.Count(net.Nodes, "node"), positionsRemedy)
	}
	f.Notes = append(f.Notes, "the file of positions names no nodes, so its lines were given to them in their order: "+text.List(net.Names))
	for node, row := range t.rows {
		t.rows[node].Cells = append([]string{net.Names[node]}, row.Cells...)
	}
	if t.key = 0; t.header != nil {
		t.header = append([]string{"node"}, t.header...)
	}
	return nil
}

// findAxes goes by the headings, and otherwise takes the first two columns of numbers.
func (f *File) findAxes(t *positionTable) error {
	keys := guess.KeysOf(t.header)
	headed := [][2]string{{"x posx xpos", "y posy ypos"}, {longitudeWords, latitudeWords}}
	for _, key := range keys { // such as UMAP_1 and UMAP_2
		if stem, numbered := strings.CutSuffix(key, "1"); numbered && stem != "" && !slices.Contains(keys, stem+"0") {
			headed = append(headed, [2]string{key, stem + "2"})
		}
	}
	for _, words := range headed {
		t.axes = [2]int{text.IndexAmong(keys, words[0]), text.IndexAmong(keys, words[1])}
		if t.axes[0] >= 0 && t.axes[1] >= 0 && (words[0] != "v1" || t.key != t.axes[0]) {
			t.geographic = words[0] == longitudeWords
			// Whole coordinates may pass for the names of numbered nodes.
			for column := 0; slices.Contains(t.axes[:], t.key); column++ {
				t.key = column
			}
			return nil
		}
	}
	var numeric []int
	for column := range table.Widest(t.rows) {
		index := column == 0 && t.header != nil && headsIndex(keys[0])
		if column != t.key && !index && slices.ContainsFunc(table.ColumnOf(t.rows, column), text.Numeric) {
			numeric = append(numeric, column)
		}
	}
	if len(numeric) < 2 {
		return errors.New("the file does not have two columns of numbers; " + positionsRemedy)
	}
	if t.axes = [2]int(numeric); len(numeric) > 2 {
		f.Notes = append(f.Notes, fmt.Sprintf("the positions come from %s and %s; to choose others, head them x and y", t.columnName(t.axes[0]), t.columnName(t.axes[1])))
	}
	return nil
}
