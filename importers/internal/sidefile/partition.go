package sidefile

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/blocklab-sbm/blocklab/engine/network"
	"github.com/blocklab-sbm/blocklab/importers/internal/directory"
	"github.com/blocklab-sbm/blocklab/importers/internal/guess"
	"github.com/blocklab-sbm/blocklab/importers/internal/jsonstream"
	"github.com/blocklab-sbm/blocklab/importers/internal/nodelink"
	"github.com/blocklab-sbm/blocklab/importers/internal/table"
	"github.com/blocklab-sbm/blocklab/importers/internal/text"
)

// Memberships returns rows of a node's name and its cluster.
func (f *File) Memberships(net *network.Network, dir *directory.Directory) ([]table.Row, error) {
	if nodelink.Opens(bytes.TrimSpace(f.Text)) {
		return jsonMemberships(f.Text)
	}
	rows, delimiter, err := f.rows(dir)
	if err != nil || len(rows) == 0 {
		return nil, err
	}
	if table.Widest(rows) == 1 {
		return f.inNodeOrder(rows, net)
	}
	t := &nodeTable{rows: rows}
	if delimiter == table.Spaces {
		joinSpacedNames(rows, dir)
	}
	// Without a header the node comes first, though clusters be nodes' names too.
	if first := rows[0].Cells; !slices.ContainsFunc(first, dir.Knows) && slices.ContainsFunc(first, isSideHeading) {
		t.findKey(dir)
	}
	t.findHeader(dir)
	cluster := t.clusterColumn()
	if len(t.header) > 2 {
		f.Notes = append(f.Notes, "the clusters come from the column "+text.Quote(table.Row{Cells: t.header}.Cell(cluster)))
	}
	for at, row := range t.rows {
		if delimiter == table.Spaces && len(row.Cells) <= cluster {
			return nil, text.Errorf(row.Line, "the line gives %s no cluster; add it, or write NA", text.Quote(row.Cell(t.key)))
		}
		t.rows[at].Cells = []string{row.Cell(t.key), row.Cell(cluster)}
	}
	return t.rows, nil
}

func (t *nodeTable) clusterColumn() int {
	keys := guess.KeysOf(t.header)
	if t.key < len(keys) {
		keys[t.key] = ""
	}
	if at := text.IndexAmong(keys, strings.Replace(guess.GroupWords, "label", "", 1)); at >= 0 {
		return at
	}
	for at, key := range keys {
		if at > t.key && (key != "label" && key != "name" || at == len(keys)-1) {
			return at
		}
	}
	if t.key+1 < table.Widest(t.rows) {
		return t.key + 1
	}
	return t.key - 1
}

// joinSpacedNames mends lines such as "Mr Hi 1", where the name has no quotes.
func joinSpacedNames(rows []table.Row, dir *directory.Directory) {
	for at, row := range rows {
		for end := len(row.Cells) - 1; end > 1; end-- {
			if name := strings.Join(row.Cells[:end], " "); dir.Knows(name) {
				rows[at].Cells = append([]string{name}, row.Cells[end:]...)
				break
			}
		}
	}
}

func (f *File) inNodeOrder(rows []table.Row, net *network.Network) ([]table.Row, error) {
	if len(rows) == net.Nodes+1 && isSideHeading(rows[0].Cells[0]) {
		rows = rows[1:]
	}
	if len(rows) != net.Nodes {
		return nil, fmt.Errorf("the file has one column of %s for %s; give a node's name and its cluster on each line", text.Count(len(rows), "line"), text.Count(net.Nodes, "node"))
	}
	f.Notes = append(f.Notes, "the file of clusters names no nodes, so its lines were given to them in their order: "+text.List(net.Names))
	for i, row := range rows {
		rows[i].Cells = []string{net.Names[i], row.Cells[0]}
	}
	return rows, nil
}

func jsonMemberships(data []byte) ([]table.Row, error) {
	top, err := jsonstream.NewReader(bytes.NewReader(data), maxSideFile).Value(0)
	if err != nil {
		return nil, err
	}
	if levels := top.Field("levels").Items; len(levels) > 0 && levels[0].Kind == jsonstream.Object { // a hierarchy's lowest
		top = levels[0]
	}
	return membershipsIn(top)
}

// membershipsIn reads an object from names to clusters, alone or under "clusters".
func membershipsIn(v jsonstream.Value) ([]table.Row, error) {
	if inner := v.Field("clusters"); inner.Kind == jsonstream.Object {
		v = inner
	}
	var rows []table.Row
	for _, field := range v.Fields {
		if field.Value.Kind == jsonstream.Object || field.Value.Kind == jsonstream.Array {
			return nil, errors.New(`the JSON must be an object from the nodes' names to their clusters, alone or under "clusters"`)
		}
		rows = append(rows, table.Row{Cells: []string{field.Name, field.Value.Text}})
	}
	return rows, nil
}

// Label numbers the clusters that rows of a name and a cluster give the nodes.
func (f *File) Label(rows []table.Row, nodes int, dir *directory.Directory) ([]int32, error) {
	labels, numbers := slices.Repeat([]int32{-1}, nodes), map[string]int32{}
	var unknown []string
	for _, row := range rows {
		name, cluster := row.Cells[0], row.Cells[1]
		if !dir.Knows(name) {
			unknown = append(unknown, name)
			continue
		}
		node, err := dir.Need(name, directory.EitherSide)
		if err != nil {
			return nil, text.At(row.Line, err)
		}
		if isNoCluster(cluster) {
			continue
		}
		if _, known := numbers[cluster]; !known {
			numbers[cluster] = int32(len(numbers))
			f.Clusters = append(f.Clusters, cluster)
		}
		if labels[node] >= 0 && labels[node] != numbers[cluster] {
			return nil, text.Errorf(row.Line, "the node %s is in two clusters; list each node once", text.Quote(name))
		}
		labels[node] = numbers[cluster]
	}
	if len(unknown) > 0 && len(unknown) == len(rows) {
		return nil, fmt.Errorf("the network has no node %s, so the file gives none of the network's nodes a cluster; write a node's name and its cluster on each line", text.List(unknown))
	}
	if len(numbers) == 0 {
		return nil, errors.New("the file gives none of the network's nodes a cluster; write a node's name and its cluster on each line")
	}
	if len(unknown) > 0 {
		f.Notes = append(f.Notes, fmt.Sprintf("%s in the file of clusters matched no node: %s", text.Count(len(unknown), "name"), text.List(unknown)))
	}
	return labels, nil
}
