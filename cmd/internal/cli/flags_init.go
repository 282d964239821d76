package cli

import (
	"slices"

	"github.com/blocklab-sbm/blocklab/cmd/internal/figure"
	"github.com/blocklab-sbm/blocklab/cmd/internal/render"
	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/engine/network"
	"github.com/blocklab-sbm/blocklab/importers"
	"github.com/blocklab-sbm/blocklab/query"
)

// readInit reads the file or the run of --init for a model, if there is one. With levels it
// may also give the groups of the clusters, and so on upwards. Nodes that it lacks go where
// their edges suggest. A dataset's name is replaced by that of its run, which stays true.
func readInit(e *env, source *string, net *network.Network, family model.Family, withLevels bool) (model.Hierarchy, error) {
	if !e.isSet("init") {
		return model.Hierarchy{}, nil
	}
	levels, err := readLevels(e, source, net, withLevels)
	if err != nil {
		return model.Hierarchy{}, err
	}
	separated, rows := false, net.Rows
	if family == model.Communities {
		rows = 0
		placeLeftOut(levels[0], func(node int32) bool { return figure.Degree(net, node) == 0 })
	}
	for level, labels := range levels {
		if level > 0 {
			completeLevel(levels[level-1], labels)
		}
		separated = separateSides(labels, rows) || separated
		if lacking := countLacking(labels); lacking > 0 {
			e.console.Note("%s gives no cluster to %s; each starts in the one that suits its edges", *source, render.Count(lacking, "node"))
			query.CompleteLabels(net, labels, rows, !e.isSet("k") && !e.isSet("max-k"))
		}
	}
	if separated {
		e.console.Note("%s has clusters with both rows and columns; each counts as two", *source)
	}
	return nest(levels, *source, net)
}

func countLacking(labels []int32) (count int) {
	for _, label := range labels {
		if label < 0 {
			count++
		}
	}
	return count
}

// readLevels returns each node's cluster, or −1, at the lowest level or at several.
func readLevels(e *env, source *string, net *network.Network, several bool) (levels [][]int32, err error) {
	earlier, err := openEarlier(e, "init", *source)
	if err != nil {
		return nil, err
	}
	if earlier != nil {
		*source = earlier.Run.Name
		return levelsOf(earlier, net, several)
	}
	var notes []string
	if several {
		levels, notes, err = importers.ReadLevels(*source, net)
	} else {
		levels = make([][]int32, 1)
		levels[0], notes, err = importers.ReadPartition(*source, net)
	}
	e.noteAll(notes)
	return levels, badInput(err)
}

// levelsOf carries a run's levels over to a network.
func levelsOf(earlier *openedRun, net *network.Network, several bool) ([][]int32, error) {
	levels, err := levelLabels(earlier)
	if err != nil {
		return nil, err
	}
	if !several {
		levels = levels[:1]
	}
	for level, labels := range levels {
		if levels[level], err = carry(earlier, labels, net, "init"); err != nil {
			return nil, err
		}
		closeGaps(levels[level])
	}
	return levels, nil
}

// closeGaps numbers the labels that are not negative from 0, in order of appearance.
func closeGaps(labels []int32) {
	numbers := map[int32]int32{}
	for node, label := range labels {
		if label < 0 {
			continue
		}
		if _, seen := numbers[label]; !seen {
			numbers[label] = int32(len(numbers))
		}
		labels[node] = numbers[label]
	}
}

// completeLevel gives a node without a group that of the others in its cluster below. A
// cluster in which none has one is a group by itself.
func completeLevel(lower, upper []int32) {
	groups, next := slices.Repeat([]int32{-1}, int(slices.Max(lower))+1), slices.Max(upper)+1
	for node, label := range lower {
		groups[label] = max(groups[label], upper[node])
	}
	for node, label := range lower {
		if groups[label] < 0 {
			groups[label], next = next, next+1
		}
		if upper[node] < 0 {
			upper[node] = groups[label]
		}
	}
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
