package cli

import (
	"slices"

	"github.com/blocklab-sbm/blocklab/cmd/internal/figure"
	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/engine/network"
	"github.com/blocklab-sbm/blocklab/importers"
)

// readInit reads the file of --init for a model, if there is one. With levels it may also
// give the groups of the clusters, and so on upwards.
func readInit(e *env, path string, net *network.Network, family model.Family, withLevels bool) (model.Hierarchy, error) {
	if !e.isSet("init") {
		return model.Hierarchy{}, nil
	}
	levels, notes, err := readLevels(path, net, withLevels)
	e.noteAll(notes)
	if err != nil {
		return model.Hierarchy{}, badInput(err)
	}
	separated, rows := false, net.Rows
	if family == model.Communities {
		rows = 0
		placeLeftOut(levels[0], func(node int32) bool { return figure.Degree(net, node) == 0 })
	}
	for level, labels := range levels {
		node := slices.Index(labels, -1)
		switch {
		case node >= 0 && level == 0:
			return model.Hierarchy{}, usagef("%s gives node %q no cluster; --init needs one for every node", path, net.Names[node])
		case node >= 0:
			return model.Hierarchy{}, usagef("%s gives node %q no group at level %d; give it one, or leave the level out", path, net.Names[node], level+1)
		}
		separated = separateSides(labels, rows) || separated
	}
	if separated {
		e.console.Note("%s has clusters with both rows and columns; each counts as two", path)
	}
	return nest(levels, path, net)
}

func readLevels(path string, net *network.Network, several bool) ([][]int32, []string, error) {
	if several {
		return importers.ReadLevels(path, net)
	}
	labels, notes, err := importers.ReadPartition(path, net)
	return [][]int32{labels}, notes, err
}

// nest makes a hierarchy of each node's groups at every level, lowest first.
func nest(levels [][]int32, path string, net *network.Network) (model.Hierarchy, error) {
	h := model.Hierarchy{Labels: levels[0]}
	for level, upper := range levels[1:] {
		lower := levels[level]
		parents := slices.Repeat([]int32{-1}, int(slices.Max(lower))+1)
		for node, label := range lower {
			if parents[label] >= 0 && parents[label] != upper[node] {
				return h, usagef("%s puts nodes %q and %q together at level %d, and apart at level %d; each level must group the clusters of the one before it",
					path, net.Names[slices.Index(lower, label)], net.Names[node], level+1, level+2)
			}
			parents[label] = upper[node]
		}
		h.Parents = append(h.Parents, parents)
	}
	return h, nil
}
