package importers

import (
	"bytes"
	"path/filepath"
	"slices"

	"github.com/blocklab-sbm/blocklab/engine/network"
	"github.com/blocklab-sbm/blocklab/importers/internal/directory"
	"github.com/blocklab-sbm/blocklab/importers/internal/draft"
	"github.com/blocklab-sbm/blocklab/importers/internal/nodelink"
	"github.com/blocklab-sbm/blocklab/importers/internal/settings"
	"github.com/blocklab-sbm/blocklab/importers/internal/sidefile"
	"github.com/blocklab-sbm/blocklab/importers/internal/table"
)

// ReadLevels reads clusterings of a network's nodes at one or more levels, each
// as [ReadPartition] gives it, in the file's order. A table has a level in each
// column after the node's or, if it has a header, in each headed "level", "cluster"
// or "group", with any number. JSON has a clustering for each of its "levels".
// Any other file that ReadPartition reads has one level.
func ReadLevels(path string, net *network.Network) (levels [][]int32, notes []string, err error) {
	f, err := sidefile.Open(path, "")
	if err != nil {
		return nil, nil, inFile(path, err)
	}
	dir := directory.Of(net)
	memberships, err := f.Levels(dir)
	if err != nil {
		return nil, nil, inFile(path, err)
	}
	if len(memberships) < 2 && !nodelink.Opens(bytes.TrimSpace(f.Text)) || len(memberships) == 0 {
		labels, notes, err := ReadPartition(path, net)
		return [][]int32{labels}, notes, err
	}
	dir.Prefer(table.ColumnOf(memberships[0], 0))
	for _, rows := range memberships {
		labels, err := f.Label(rows, net.Nodes, dir)
		if err != nil {
			return nil, nil, inFile(path, err)
		}
		levels = append(levels, labels)
	}
	return levels, slices.Compact(f.Notes), nil
}

func addNodeFile(d *draft.Draft, o *settings.Options) error {
	f, err := sidefile.Open(o.Nodes, o.Encoding)
	if err == nil {
		err = sidefile.AddNodes(d, f, o.DecimalMark())
	}
	return inFile(o.Nodes, err)
}

// hideUnobserved applies the files of unobserved pairs and rows.
func hideUnobserved(d *draft.Draft, net *network.Network, o *settings.Options) error {
	dir := directory.Of(net)
	dir.Add(d.IDs)
	var pairs []network.Edge
	var silent []int32
	var notes []string
	var err error
	if o.Missing != "" {
		if pairs, notes, err = sidefile.ReadPairs(o.Missing, o.Encoding, net, dir); err != nil {
			return inFile(o.Missing, err)
		}
		d.Notes = append(d.Notes, notes...)
	}
	if o.MissingRows != "" {
		if silent, err = sidefile.ReadSilent(o.MissingRows, o.Encoding, dir); err != nil {
			return inFile(o.MissingRows, err)
		}
	}
	notes, err = draft.Hide(net, pairs, silent)
	d.Notes = append(d.Notes, notes...)
	return err
}

// ReadPairs reads a list of pairs of a network's nodes, written like an edge
// list. The pairs keep the file's order and have the weight 1; in a bipartite
// network they may lie on one side. Every error is an [*Error].
func ReadPairs(path string, net *network.Network) (pairs []network.Edge, notes []string, err error) {
	pairs, notes, err = sidefile.ReadPairs(path, "", nil, directory.Of(net))
	return pairs, notes, inFile(path, err)
}

// ReadPartition reads a clustering of a network's nodes: a table with a node
// and its cluster on each line, or a JSON object from names to clusters, alone
// or under "clusters". Clusters may be any text; they are numbered from 0 in
// order of appearance. A node that the file leaves out, or gives no cluster or
// NA, has the label -1. Every error is an [*Error].
func ReadPartition(path string, net *network.Network) (labels []int32, notes []string, err error) {
	labels, f, err := readPartition(path, net)
	if err != nil {
		return nil, nil, err
	}
	return labels, f.Notes, nil
}

// ReadAttribute reads what [ReadPartition] reads, and keeps the clusters' names as
// the values of an attribute, which is named after the file.
func ReadAttribute(path string, net *network.Network) (a network.Attribute, notes []string, err error) {
	labels, f, err := readPartition(path, net)
	if err != nil {
		return a, nil, err
	}
	a = network.Attribute{Name: filepath.Base(path), Values: make([]string, net.Nodes)}
	for node, label := range labels {
		if label >= 0 {
			a.Values[node] = f.Clusters[label]
		}
	}
	return a, f.Notes, nil
}

func readPartition(path string, net *network.Network) ([]int32, *sidefile.File, error) {
	var labels []int32
	f, err := sidefile.Open(path, "")
	if err != nil {
		return nil, nil, inFile(path, err)
	}
	dir := directory.Of(net)
	rows, err := f.Memberships(net, dir)
	if err == nil {
		dir.Prefer(table.ColumnOf(rows, 0))
		labels, err = f.Label(rows, net.Nodes, dir)
	}
	if err != nil {
		return nil, nil, inFile(path, err)
	}
	return labels, f, nil
}
