package importers

import (
	"bytes"
	"maps"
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
	f, err := eachLevel(path, net, func(_ *sidefile.File, _ []table.Row, labels []int32) { levels = append(levels, labels) })
	if err != nil {
		return nil, nil, err
	}
	return levels, slices.Compact(f.Notes), nil
}

// ReadNumbers reads what [ReadLevels] reads, and keeps the clusters' own numbers. Those
// count from 1, and a node without a cluster has 0. Numbers from 0 are raised by 1, and
// clusters with other names are numbered largest first. Each level's highest number
// includes those of nodes that the network lacks.
func ReadNumbers(path string, net *network.Network) (levels [][]int32, highest []int, notes []string, err error) {
	f, err := eachLevel(path, net, func(f *sidefile.File, rows []table.Row, labels []int32) {
		numbers := f.ClusterNumbers(rows)
		for node, label := range labels {
			labels[node] = 0
			if label >= 0 {
				labels[node] = int32(numbers[f.Clusters[label]])
			}
		}
		levels, highest = append(levels, labels), append(highest, slices.Max(slices.Collect(maps.Values(numbers))))
	})
	if err != nil {
		return nil, nil, nil, err
	}
	return levels, highest, slices.Compact(f.Notes), nil
}

// eachLevel visits the levels of a file of clusters. The file's Clusters name the labels in hand.
func eachLevel(path string, net *network.Network, visit func(f *sidefile.File, rows []table.Row, labels []int32)) (*sidefile.File, error) {
	f, err := sidefile.Open(path, "")
	if err != nil {
		return nil, inFile(path, err)
	}
	dir, opening := directory.Of(net), len(f.Notes)
	memberships, err := f.Levels(dir)
	if err == nil && (len(memberships) < 2 && !nodelink.Opens(bytes.TrimSpace(f.Text)) || len(memberships) == 0) {
		f.Notes, memberships = f.Notes[:opening], make([][]table.Row, 1)
		memberships[0], err = f.Memberships(net, dir)
	}
	if err != nil {
		return nil, inFile(path, err)
	}
	dir.Prefer(table.ColumnOf(memberships[0], 0))
	for _, rows := range memberships {
		f.Clusters = nil
		labels, err := f.Label(rows, net.Nodes, dir)
		if err != nil {
			return nil, inFile(path, err)
		}
		visit(f, rows, labels)
	}
	return f, nil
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
