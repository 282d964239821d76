package cli

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/blocklab-sbm/blocklab/engine/network"
	"github.com/blocklab-sbm/blocklab/importers"
	"github.com/blocklab-sbm/blocklab/query"
	"github.com/blocklab-sbm/blocklab/store"
)

// earlierNumbers holds --match.
type earlierNumbers struct {
	source string
	// partitions are what the source says of the nodes with these names.
	partitions []query.Earlier
	names      []string
}

func (n *earlierNumbers) flag() cli.Flag {
	return &cli.StringFlag{
		Name: "match", TakesFile: true, Destination: &n.source,
		Usage: "keep the cluster numbers of the earlier partition in `FILE`, or of the run of that name",
	}
}

// readMatch reads --match for a network, unless it has done so. A run is asked for the same
// groups or level as the selection.
func (s *selection) readMatch(e *env, net *network.Network) error {
	n := &s.match
	if !e.isSet("match") || slices.Equal(n.names, net.Names) {
		return nil
	}
	earlier, err := openEarlier(e, "match", n.source)
	if err != nil {
		return err
	}
	if earlier == nil {
		n.partitions, err = readNumbers(e, n.source, net)
	} else {
		n.partitions, err = s.numbersOf(earlier, net)
	}
	if err == nil {
		n.names = net.Names
	}
	return err
}

// openEarlier opens the run that a flag names. It returns nil if there is a file of that name.
func openEarlier(e *env, flag, name string) (*openedRun, error) {
	if info, err := os.Stat(name); err == nil && !info.IsDir() || err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	if _, err := os.Stat(e.project); err != nil {
		return nil, usagef("--%s: there is no file %q, nor a project with a run of that name; check the path", flag, name)
	}
	var all selection
	r, err := all.openStored(e, name)
	if errors.Is(err, store.ErrNotFound) {
		return nil, fmt.Errorf("--%s: there is no file %q, and %w", flag, name, err)
	} else if err != nil {
		return nil, err
	}
	if isDynamic(r) {
		return nil, usagef("--%s: in run %q nodes change their cluster; write one layer's to a file, and give that: %s", flag, r.Run.Name,
			e.commandLine("query", "partition", r.Run.Name, "--layer", r.Network.Layers[len(r.Network.Layers)-1].Name, "-o", "clusters.csv"))
	}
	return r, all.checkStates(e, r.Run)
}

func readNumbers(e *env, path string, net *network.Network) (partitions []query.Earlier, err error) {
	levels, highest, notes, err := importers.ReadNumbers(path, net)
	e.noteAll(notes)
	for at, numbers := range levels {
		partitions = append(partitions, query.Earlier{Numbers: numbers, Highest: highest[at]})
	}
	return partitions, badInput(err)
}

// numbersOf carries an earlier run's numbers over to a network.
func (s *selection) numbersOf(earlier *openedRun, net *network.Network) (partitions []query.Earlier, err error) {
	levels, err := s.earlierViews(earlier)
	if err != nil {
		return nil, err
	}
	for _, labels := range levels {
		numbers, err := carry(earlier, labels, net, "match")
		if err != nil {
			return nil, err
		}
		for node := range numbers {
			numbers[node]++
		}
		partitions = append(partitions, query.Earlier{Numbers: numbers, Highest: int(slices.Max(labels)) + 1})
	}
	return partitions, nil
}

// earlierViews returns a run's partitions for the groups or the level asked for. With neither,
// an answer may show any level and the chosen groups, so it returns all those.
func (s *selection) earlierViews(r *openedRun) (views [][]int32, err error) {
	if !s.grouped {
		if views, err = levelLabels(r); err != nil {
			return nil, err
		}
		if s.level > 0 {
			return views[min(s.level, len(views))-1:][:1], nil
		}
	}
	groups, err := r.Posterior.Groups(s.groups)
	if err != nil {
		return nil, err
	}
	return append(views, groups.PlacedLabels()), nil
}

// levelLabels returns each node's cluster at each level of a run, or −1.
func levelLabels(r *openedRun) (levels [][]int32, err error) {
	h, err := r.Posterior.Hierarchy(query.VI)
	if err != nil {
		return nil, err
	}
	for _, level := range h.Levels {
		levels = append(levels, withoutUnplaced(r, level.Labels))
	}
	return levels, nil
}

// carry is query.Carry for the run of a flag, which must share a node with the network.
func carry(earlier *openedRun, labels []int32, net *network.Network, flag string) ([]int32, error) {
	carried := query.Carry(labels, earlier.Network, net)
	if slices.Max(carried) < 0 {
		return nil, usagef("--%s: run %q has none of this network's nodes, which are known by their names; choose another run", flag, earlier.Run.Name)
	}
	return carried, nil
}

// byNumber lists something of each cluster so that cluster n is at place n−1, as it is
// without --match. A number that no cluster has gets the zero value.
func byNumber[T any](n query.Numbering, values []T) []T {
	if !n.Matched() || values == nil {
		return values
	}
	highest := 0
	for k := range values {
		highest = max(highest, n.Number(k))
	}
	placed := make([]T, highest)
	for k, value := range values {
		placed[n.Number(k)-1] = value
	}
	return placed
}

// inNumberOrder lists so many clusters in the order of their numbers.
func inNumberOrder(n query.Numbering, clusters int) []int {
	order := make([]int, clusters)
	for k := range order {
		order[k] = k
	}
	slices.SortFunc(order, func(k, l int) int { return n.Number(k) - n.Number(l) })
	return order
}
