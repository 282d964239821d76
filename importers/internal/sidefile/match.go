package sidefile

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/xrash/smetrics"
	"golang.org/x/text/unicode/norm"

	"github.com/blocklab-sbm/blocklab/importers/internal/directory"
	"github.com/blocklab-sbm/blocklab/importers/internal/draft"
	"github.com/blocklab-sbm/blocklab/importers/internal/guess"
	"github.com/blocklab-sbm/blocklab/importers/internal/table"
	"github.com/blocklab-sbm/blocklab/importers/internal/text"
)

// headsIndex knows the headings that a data frame's index gets in a file.
func headsIndex(key string) bool { return key == "" || key == "unnamed0" }

// columnName returns a column's heading in quotes, or else its number.
func (t *nodeTable) columnName(column int) string {
	switch heading := (table.Row{Cells: t.header}).Cell(column); {
	case heading != "":
		return "column " + text.Quote(heading)
	case t.header != nil && column == 0:
		return "the index"
	}
	return "column " + strconv.Itoa(column+1)
}

// settleKey chooses between an index and a column of ids, where nodes are numbers
// and so both name some. A wrong choice would give each node another's attributes.
func (t *nodeTable) settleKey(dir *directory.Directory) error {
	defer func() { dir.Prefer(table.ColumnOf(t.rows, t.key)) }()
	if t.header == nil || !headsIndex(text.Key(t.header[0])) || !table.AllIn(t.rows, 0, text.Numeric) {
		return nil
	}
	index := table.ColumnOf(t.rows, 0)
	byIndex := dir.Count(index)
	for column := 1; column < min(len(t.header), mostKeys); column++ {
		ids := table.ColumnOf(t.rows, column)
		byID := dir.Count(ids)
		switch headed := guess.NamesThing(t.header[column]); {
		case t.key != 0 && t.key != column, byID == 0, !text.AllDistinct(ids), slices.Equal(text.Mapped(ids, text.Whole), index):
		case headed && (byID >= byIndex || byID*2 > len(ids) && byIndex < len(index)):
			t.key = column
			return nil
		case t.key == 0 && byID >= byIndex, headed && byIndex > byID:
			return fmt.Errorf("both the index and %s could name the nodes, and they disagree; head the right one \"node\", and remove the other or rename it", t.columnName(column))
		}
	}
	return nil
}

// nameInOrder gives the nodes of a matrix without names those of as many rows,
// unless the rows have the nodes' numbers. It returns nil if it does not.
func (f *File) nameInOrder(d *draft.Draft, dir *directory.Directory) *nodeTable {
	if !d.Matrix || !d.Unnamed {
		return nil
	}
	t, err := f.nodeTable(dir)
	if err != nil {
		return nil // the caller meets the fault again
	}
	t.turnRow(len(d.IDs))
	if numbers := table.ColumnOf(t.rows, t.key); dir.Count(numbers) == len(numbers) && (text.AllDistinct(numbers) || d.Column != nil && t.key == 0) {
		return nil
	}
	nobody := &directory.Directory{IsColumn: dir.IsColumn}
	nobody.Add(nil)
	if t, err = f.nodeTable(nobody); err != nil {
		return nil
	}
	t.turnRow(len(d.IDs))
	if t.header == nil && len(t.rows) == len(d.IDs)+1 && isSideHeading(t.rows[0].Cell(t.key)) {
		t.header, t.rows = t.rows[0].Cells, t.rows[1:]
	}
	names := text.Mapped(table.ColumnOf(t.rows, t.key), text.Unguarded)
	if len(names) != len(d.IDs) || slices.Contains(names, "") {
		return nil
	}
	if text.AllDistinct(names) {
		d.Rename(names)
	} else {
		for node, name := range names {
			d.SetLabel(int32(node), name)
		}
	}
	d.Notef("the matrix has no names, so its %s took those of the list of nodes, in order", text.Count(len(names), "node"))
	return t
}

// turnRow makes a list of a lone row that has a cell for each node.
func (t *nodeTable) turnRow(nodes int) {
	if t.header != nil || len(t.rows) != 1 || len(t.rows[0].Cells) != nodes {
		return
	}
	row := t.rows[0]
	t.rows, t.key = nil, 0
	for _, name := range row.Cells {
		t.rows = append(t.rows, table.Row{Cells: []string{name}, Line: row.Line})
	}
}

// likeness is equal for words that differ in letter case or punctuation, and for
// numbers that differ in their leading zeros.
func likeness(name string) string {
	if !strings.ContainsFunc(name, unicode.IsLetter) {
		return strings.TrimLeft(name, "0")
	}
	return text.Key(norm.NFKC.String(name))
}

// checkMatches refuses a table that names the nodes in another way than the
// network does, and so would add them all again.
func (t *nodeTable) checkMatches(d *draft.Draft, dir *directory.Directory) error {
	names := text.Distinct(table.ColumnOf(t.rows, t.key))
	strangers := slices.DeleteFunc(slices.Clone(names), dir.Knows)
	if len(strangers) == 0 || len(d.IDs) == 0 {
		return nil
	}
	known := len(names) - len(strangers)
	twins, twinOf := t.twins(d, dir, strangers)
	// A short list may hold just the isolated nodes. One with attributes is less
	// likely to, and one match in ten may be chance.
	const nodesPerIsolated, nodesPerDescribed, namesPerMatch = 2, 10, 10
	short := len(t.rows)*nodesPerIsolated <= len(d.IDs)+1
	if table.Widest(t.rows) > 1 {
		short = len(names) == 1 || len(names)*nodesPerDescribed <= len(d.IDs)
	}
	if len(twins) <= known && (short || known*namesPerMatch >= min(len(names), len(d.IDs))) {
		if len(twins) > 0 {
			d.Notef("the list of nodes has %s where the network has %s, and those are different nodes; if they are one, spell them alike", text.Quote(twins[0]), text.Quote(twinOf[twins[0]]))
		}
		return nil
	}
	if len(twins) > 0 {
		strangers = twins
	}
	const mostShown = 3
	var pairs []string
	for _, name := range strangers[:min(len(strangers), mostShown)] {
		pairs = append(pairs, text.Quote(name)+" is nearest to "+text.Quote(cmp.Or(twinOf[name], nearest(name, d))))
	}
	count, remedy := "none", "spell the names as the network does, or to add isolated nodes list its other nodes too"
	if known > 0 {
		count = "only " + strconv.Itoa(known)
	}
	if d.Matrix && d.Unnamed {
		remedy = fmt.Sprintf("the matrix has no names, so list exactly %d in its order, or use its numbers", len(d.IDs))
	}
	return fmt.Errorf("the network has %s of the %s in %s: %s; %s", count, text.Count(len(names), "name"), t.columnName(t.key), strings.Join(pairs, ", "), remedy)
}

// twins returns the strangers that look like nodes which the table leaves out.
func (t *nodeTable) twins(d *draft.Draft, dir *directory.Directory, strangers []string) (twins []string, twinOf map[string]string) {
	listed, unlisted := make([]bool, len(d.IDs)), map[string]string{}
	for _, row := range t.rows {
		if node := dir.Find(row.Cell(t.key), directory.RowSide); node >= 0 {
			listed[node] = true
		}
	}
	for node, found := range listed {
		if name := d.Label(int32(node)); !found && likeness(name) != "" {
			unlisted[likeness(name)] = name
		}
	}
	twinOf = map[string]string{}
	for _, name := range strangers {
		if twin, found := unlisted[likeness(name)]; found {
			twins, twinOf[name] = append(twins, name), twin
		}
	}
	return twins, twinOf
}

// nearest returns the node's name that the fewest edits make of a name.
func nearest(name string, d *draft.Draft) (best string) {
	// These bounds keep a message about a huge network quick.
	const mostNodes, mostBytes = 100_000, 40
	start := func(s string) string { return strings.ToLower(s[:min(len(s), mostBytes)]) }
	least := -1
	for node := range int32(min(len(d.IDs), mostNodes)) {
		if edits := smetrics.WagnerFischer(start(name), start(d.Label(node)), 1, 1, 1); least < 0 || edits < least {
			best, least = d.Label(node), edits
		}
	}
	return best
}
