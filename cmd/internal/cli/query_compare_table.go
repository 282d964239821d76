package cli

import (
	"fmt"
	"slices"

	"github.com/blocklab-sbm/blocklab/cmd/internal/render"
	"github.com/blocklab-sbm/blocklab/query"
)

// crossedRuns is the partitions of two runs, crossed.
type crossedRuns struct {
	query.Crossing
	a, b     string
	ofA, ofB *query.Partition
}

// overlapJSON counts the nodes in cluster From of run A and cluster To of run B.
type overlapJSON struct {
	A     string `json:"a"`
	B     string `json:"b"`
	From  int    `json:"from"`
	To    int    `json:"to"`
	Nodes int    `json:"nodes"`
}

func partitionsOf(runs []*openedRun) (partitions []*query.Partition, err error) {
	partitions = make([]*query.Partition, len(runs))
	for at, r := range runs {
		r, err := ofAllNodes(r)
		if err != nil {
			return nil, err
		}
		if partitions[at], err = r.Posterior.Partition(query.VI); err != nil {
			return nil, err
		}
	}
	return partitions, nil
}

// crossAll crosses each two runs, in the order of a Comparison's Contrasts.
func crossAll(runs []*openedRun, partitions []*query.Partition) (all []crossedRuns) {
	for a, first := range runs {
		for b := a + 1; b < len(runs); b++ {
			crossing := query.Cross(first.Network, runs[b].Network, partitions[a], partitions[b])
			all = append(all, crossedRuns{crossing, first.Run.Name, runs[b].Run.Name, partitions[a], partitions[b]})
		}
	}
	return all
}

func overlaps(all []crossedRuns) (rows []overlapJSON) {
	for _, c := range all {
		for _, o := range c.Overlaps {
			rows = append(rows, overlapJSON{c.a, c.b, c.ofA.Number(o.From), c.ofB.Number(o.To), o.Nodes})
		}
	}
	return rows
}

// crossedResult is the table alone, which spares the evidences.
func crossedResult(e *env, runs []*openedRun) (render.Result, error) {
	partitions, err := partitionsOf(runs)
	if err != nil {
		return render.Result{}, err
	}
	var warnings []string
	for at, part := range partitions {
		for _, warning := range part.Warnings {
			warnings = append(warnings, runs[at].Run.Name+": "+warning)
		}
	}
	e.warnAll(warnings)
	rows, table := overlaps(crossAll(runs, partitions)), render.NewTable("a", "b", "from", "to", "nodes")
	if rows == nil {
		e.console.Note("the runs have no node's name in common, so the table is empty")
	}
	for _, o := range rows {
		table.Add(render.Text(o.A), render.Text(o.B), render.Int(o.From), render.Int(o.To), render.Int(o.Nodes))
	}
	return render.Result{Table: table, JSON: struct {
		Table    []overlapJSON `json:"table"`
		Warnings []string      `json:"warnings"`
	}{rows, warnings}}, nil
}

// screen says where the nodes of the first run's largest clusters are in the second.
func (c crossedRuns) screen() *render.Table {
	table := render.NewTable("cluster", "shared", "their clusters (nodes)")
	table.Title = fmt.Sprintf("Where the clusters of %s%s are in %s", render.Escape(c.a), largestText(len(c.ofA.Sizes)), render.Escape(c.b))
	for k := range min(len(c.ofA.Sizes), overviewRows) {
		var places []string
		shared := 0
		for _, o := range slices.DeleteFunc(slices.Clone(c.Overlaps), func(o query.Overlap) bool { return o.From != k }) {
			places, shared = append(places, fmt.Sprintf("%d (%d)", c.ofB.Number(o.To), o.Nodes)), shared+o.Nodes
		}
		table.Add(render.Int(c.ofA.Number(k)), render.Int(shared), render.Text(nameLines(places, screenColumns-len("cluster  shared  "), 1)[0]))
	}
	return table
}
