package cli

import (
	"github.com/blocklab-sbm/blocklab/cmd/internal/figure"
	"github.com/blocklab-sbm/blocklab/query"
)

func flowPlot() *command {
	c := plotKind("flow", "How the nodes move between clusters, over the layers of a dynamic run or from one run to the next", drawFlow)
	c.args = "RUN [RUN...]"
	c.details = "One dynamic run has a column for each layer. Several runs have a column each, in which a dynamic one gives a node its most frequent cluster. " +
		"The runs may be of different datasets, whose nodes are known by their names. Each keeps its own numbers, unless --match gives them all the same."
	c.examples = []string{
		"blocklab plot flow contacts -o flow.svg",
		"blocklab plot flow spring autumn -o flow.svg",
		"blocklab plot flow spring autumn --groups auto --match spring -o flow.pdf",
	}
	return c
}

func drawFlow(e *env, first *openedRun, asked *plotOptions) (*figure.Figure, error) {
	switch {
	case len(asked.further) > 0:
	case isDynamic(first):
		return drawChanges(e, first, asked)
	default:
		return nil, usagef("a flow needs a run of --model communities --dynamic, or two runs or more, as in: %s", e.commandLine("plot", "flow", first.Run.Name, "OTHER"))
	}
	further, err := asked.selection.openAll(e, asked.further)
	if err != nil {
		return nil, err
	}
	var stages []figure.Stage
	before, options := first, *asked
	for at, r := range append([]*openedRun{first}, further...) {
		r, err := ofAllNodes(r)
		if err != nil {
			return nil, err
		}
		v, err := viewOf(e, r, &options)
		if err != nil {
			return nil, err
		}
		stage := figure.Stage{Name: r.Run.Name, View: v}
		if at > 0 {
			stage.FromBefore = query.Cross(before.Network, r.Network, stages[at-1].View.Partition(), v.Partition())
			if stage.FromBefore.SharedNodes == 0 {
				return nil, usagef("runs %q and %q have no node's name in common, so nothing flows between them; choose others", before.Run.Name, r.Run.Name)
			}
		}
		// The user's names are for the first run's numbers.
		stages, before, options.customs = append(stages, stage), r, customs{}
	}
	return figure.BetweenRuns(stages), nil
}
