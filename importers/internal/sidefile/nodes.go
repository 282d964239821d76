package sidefile

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/blocklab-sbm/blocklab/importers/internal/directory"
	"github.com/blocklab-sbm/blocklab/importers/internal/draft"
	"github.com/blocklab-sbm/blocklab/importers/internal/guess"
	"github.com/blocklab-sbm/blocklab/importers/internal/table"
	"github.com/blocklab-sbm/blocklab/importers/internal/text"
)

// AddNodes adds the listed nodes and their attributes, and puts them first, in
// the order of the list. The decimal mark is the user's, or 0.
func AddNodes(d *draft.Draft, f *File, decimal byte) error {
	d.Census.Expect(len(f.Text))
	d.Notes = append(d.Notes, f.Notes...)
	dir := &directory.Directory{IsColumn: func(i int) bool { return d.Column != nil && d.Column[i] }}
	dir.Add(d.IDs)
	dir.Add(d.Labels())
	if t := f.nameInOrder(d, dir); t != nil {
		order, listed := make([]int32, len(t.rows)), map[int32]table.Row{}
		for node, row := range t.rows {
			order[node], listed[int32(node)] = int32(node), row
		}
		return t.describe(d, order, listed, decimal)
	}
	t, err := f.nodeTable(dir)
	if err != nil {
		return err
	}
	if len(t.rows) == 0 {
		return errors.New("the file lists no nodes; give one name a line, or a table with the names in a column")
	}
	before, sides := len(d.IDs), t.sides(d, dir)
	var order []int32
	listed := map[int32]table.Row{}
	t.dropNonNodes(d, dir)
	if err := t.checkMatches(d, dir); err != nil {
		return err
	}
	for _, row := range t.rows {
		node, err := t.place(d, dir, row, sides)
		if err != nil {
			return text.At(row.Line, err)
		}
		if earlier, again := listed[node]; again && !slices.Equal(earlier.Cells, row.Cells) {
			return text.Errorf(row.Line, "the node %s is on line %d too, with other values; keep one of the lines", text.Quote(row.Cell(t.key)), earlier.Line)
		} else if !again {
			listed[node], order = row, append(order, node)
		}
	}
	if err := t.describe(d, order, listed, decimal); err != nil {
		return err
	}
	if added := len(d.IDs) - before; added > 0 {
		d.Notef("the list of nodes added %s without edges", text.Count(added, "node"))
	}
	if len(order) < len(d.IDs) {
		d.Notef("%s missing from the list of nodes kept all the same", text.Count(len(d.IDs)-len(order), "node"))
	}
	for node := range int32(len(d.IDs)) {
		if _, found := listed[node]; !found {
			order = append(order, node)
		}
	}
	d.Reorder(order)
	return nil
}

// dropNonNodes leaves out a footer, and the rows whose name is missing.
func (t *nodeTable) dropNonNodes(d *draft.Draft, dir *directory.Directory) {
	for last := len(t.rows) - 1; last > 0; last-- {
		row := t.rows[last]
		if dir.Knows(row.Cell(t.key)) || !guess.OpensFooter(row.Cell(0)) && !guess.CountsRows(row) {
			break
		}
		d.Notef("the footer %s of the list of nodes was skipped", text.Quote(strings.Join(row.Cells, " ")))
		t.rows = t.rows[:last]
	}
	listed, lacks := len(t.rows), guess.MayLack(t.rows, t.key)
	t.rows = slices.DeleteFunc(t.rows, func(row table.Row) bool {
		return lacks && guess.BareMark(row, t.key) && !dir.Knows(row.Cell(t.key))
	})
	if len(t.rows) < listed {
		d.Notef("%s with a missing name (NA) in the list of nodes skipped", text.Count(listed-len(t.rows), "row"))
	}
}

// sideColumn tells a node's side from a column of a node table.
type sideColumn struct {
	column int
	sideOf map[string]directory.Side
}

// sides finds a column whose values go with the sides of the known nodes.
func (t *nodeTable) sides(d *draft.Draft, dir *directory.Directory) sideColumn {
	for column := range table.Widest(t.rows) {
		if d.Column == nil || column == t.key {
			continue
		}
		values := text.Distinct(table.ColumnOf(t.rows, column))
		if len(values) != 2 {
			continue
		}
		found, consistent := sideColumn{column, map[string]directory.Side{}}, true
		for _, row := range t.rows {
			value, s := row.Cell(column), directory.RowSide
			if node := dir.Find(row.Cell(t.key), directory.EitherSide); node >= 0 {
				if d.Column[node] {
					s = directory.ColumnSide
				}
				earlier, seen := found.sideOf[value]
				found.sideOf[value], consistent = s, consistent && (!seen || earlier == s)
			} else if marked, ok := draft.SideOf(value); node == directory.Several && ok {
				if values[1] == "2" { // the sides count from 1
					marked = max(0, marked-1)
				}
				found.sideOf[value] = directory.Side(marked)
			}
		}
		if consistent && len(found.sideOf) == 2 {
			return found
		}
	}
	return sideColumn{column: -1}
}

// place returns the node of a row, which it adds if it is new.
func (t *nodeTable) place(d *draft.Draft, dir *directory.Directory, row table.Row, sides sideColumn) (int32, error) {
	name := row.Cell(t.key)
	s, sided := sides.sideOf[row.Cell(sides.column)]
	if !sided {
		s = directory.EitherSide
	}
	node := dir.Find(name, s)
	switch {
	case node == directory.Nobody && text.SheetError([]byte(name)):
		return 0, guess.SheetError(name, row.Line, t.key, "")
	case name == "":
		return 0, errors.New("the row has no node's name; fill it in, or delete the row")
	case t.header != nil && len(row.Cells) > len(t.header):
		return 0, fmt.Errorf("the row has %d cells where the header has %d; put quotes around values that hold the delimiter", len(row.Cells), len(t.header))
	case node == directory.Several && d.Column == nil:
		return dir.Need(name, s)
	case node >= 0 && (!sided || d.Column[node] == (s == directory.ColumnSide)):
		return node, nil
	case d.Column == nil:
		return d.Node(text.Unguarded(name))
	case !sided:
		return 0, fmt.Errorf("the network is bipartite, and nothing tells on which side %s is; add a column \"bipartite\" with 0 for the rows and 1 for the columns", text.Quote(name))
	}
	d.IDs, d.Column = append(d.IDs, text.Unguarded(name)), append(d.Column, s == directory.ColumnSide)
	return int32(len(d.IDs) - 1), nil
}

// describe stores the other columns as attributes, and Gephi's Label as labels.
func (t *nodeTable) describe(d *draft.Draft, nodes []int32, rows map[int32]table.Row, decimal byte) error {
	var names []string
	for column := range table.Widest(t.rows) {
		name := "column " + strconv.Itoa(column+1)
		switch heading := (table.Row{Cells: t.header}).Cell(column); {
		case column == t.key || t.header != nil && heading == "":
			continue
		case heading != "" && !slices.Contains(names, heading):
			name = heading
		}
		names = append(names, name)
		t.plainNumbers(d, column, decimal)
		lacks := guess.MayLack(t.rows, column)
		for _, node := range nodes {
			value := rows[node].Cell(column)
			if text.SheetError([]byte(value)) || lacks && guess.BareMark(rows[node], column) {
				continue
			}
			if err := d.SetAttribute(node, name, text.Unguarded(value)); err != nil {
				return err
			}
		}
	}
	if len(names) > 0 {
		d.Notef("the list of nodes gave the attributes %s", text.List(names))
	}
	if t.key > 0 || t.header != nil && t.header[0] == "" && len(names) > 0 {
		d.Notef("the nodes' names come from %s of that list", t.columnName(t.key))
	}
	if t.framed || !slices.ContainsFunc(names, func(name string) bool { return strings.EqualFold(name, "label") }) || !text.Among(text.Key(t.header[t.key]), "id nodeid key") {
		return nil
	}
	d.LabelBy("label")
	for _, node := range nodes {
		if d.Label(node) == d.IDs[node] {
			continue
		}
		if err := d.SetAttribute(node, directory.IDAttribute, d.IDs[node]); err != nil {
			return err
		}
	}
	return nil
}

// ReadSilent reads a list of the nodes whose outgoing pairs are all unobserved.
func ReadSilent(path, encoding string, dir *directory.Directory) ([]int32, error) {
	f, err := Open(path, encoding)
	if err != nil {
		return nil, err
	}
	t, err := f.nodeTable(dir)
	if err != nil {
		return nil, err
	}
	if len(t.rows) > 0 && t.header == nil && len(t.rows[0].Cells) > 1 && dir.Count(t.rows[0].Cells) > 1 {
		return nil, text.Errorf(t.rows[0].Line, "the line names several nodes; {Options.MissingRows} takes one a line, and pairs go to {Options.Missing}")
	}
	silent := make([]int32, len(t.rows))
	for at, row := range t.rows {
		if silent[at], err = dir.Need(row.Cell(t.key), directory.RowSide); err != nil {
			return nil, text.At(row.Line, err)
		}
	}
	return silent, nil
}
