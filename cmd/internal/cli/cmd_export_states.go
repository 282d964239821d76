package cli

import (
	"cmp"
	"io"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/blocklab-sbm/blocklab/cmd/internal/render"
)

type exportStatesOptions struct {
	selection selection
	output    output
	// clusters adds a column for each node.
	clusters bool
	// hierarchy adds the number of levels and the concentrations.
	hierarchy bool
}

func (o *exportStatesOptions) flags() []cli.Flag {
	hierarchy := &cli.BoolFlag{Name: "hierarchy", Destination: &o.hierarchy, Usage: "add a nested run's levels, between, within and degree_shape"}
	return slices.Concat(o.selection.viewFlags(), []cli.Flag{hierarchy}, o.selection.flags(), o.output.flags())
}

func exportTraceCommand() *command {
	o := &exportStatesOptions{output: output{fallback: render.FormatCSV}}
	return &command{
		name:    "trace",
		args:    "RUN",
		summary: "Write the log joint and the number of clusters of each state, as CSV",
		details: "The columns are .chain, .iteration, .draw, lp__, k and k_nonempty, as R's posterior package reads them. " +
			"The fast sampler has no K of its own: its k is a seeded draw given k_nonempty, the same at every export.",
		examples: []string{"blocklab export trace friends -o trace.csv"},
		flags:    o.flags(),
		run:      o.run,
	}
}

func exportSamplesCommand() *command {
	o := &exportStatesOptions{output: output{fallback: render.FormatCSV}, clusters: true}
	return &command{
		name:    "samples",
		args:    "RUN",
		summary: "Write the trace with every node's cluster in each state, as CSV",
		details: "Each node has a column z[name]. Clusters are numbered from 1, largest first, within each row; " +
			"for numbers that mean the same in all states, use --match, or query membership.",
		examples: []string{"blocklab export samples friends --thin 10 -o samples.csv"},
		flags:    o.flags(),
		run:      o.run,
	}
}

func (o *exportStatesOptions) run(e *env, args []string) error {
	r, err := o.selection.openEvenIfEmpty(e, args[0])
	if err != nil {
		return err
	}
	if err := o.selection.checkStates(e, r.Run); isA[usageError](err) {
		return err
	} else if err != nil {
		e.console.Warn("%s", explain(err))
	}
	if o.hierarchy && !r.Posterior.Model.Description().Hierarchical {
		return usagef("--hierarchy is for runs of --model nested, and %q is none; leave it out", r.Run.Name)
	}
	var readErr error
	table := o.table(r, &readErr)
	return e.writeTo(o.output.path, func(w io.Writer) error {
		err := o.output.write(e, w, render.Result{JSON: table.Records(), Table: table})
		return cmp.Or(readErr, err)
	})
}

// table streams the states. Should one be unreadable, it ends there and sets readErr.
func (o *exportStatesOptions) table(r *openedRun, readErr *error) *render.Table {
	table := render.NewTable(".chain", ".iteration", ".draw", "lp__", "k", "k_nonempty")
	if o.hierarchy {
		table.Columns = append(table.Columns, "levels", "between", "within", "degree_shape")
	}
	if o.clusters {
		for _, name := range r.Network.Names {
			table.Columns = append(table.Columns, "z["+name+"]")
		}
	}
	table.Stream = func(yield func([]render.Cell) bool) {
		var row []render.Cell
		for d, err := range r.Posterior.Draws(r.Run.Settings.Seed) {
			if err != nil {
				*readErr = err
				return
			}
			row = append(row[:0], render.Int(d.Chain), render.Int(d.Iteration), render.Int(d.Number),
				render.Float(d.LogJoint, 3), render.Int(d.K), render.Int(d.NonEmpty))
			if c := d.Concentrations; o.hierarchy {
				row = append(row, render.Int(d.Levels), render.Significant(c.Between, 3), render.Significant(c.Within, 3), render.Significant(c.DegreeShape, 3))
			}
			if o.clusters {
				for _, number := range d.Numbers() {
					row = append(row, render.Int(number))
				}
			}
			if !yield(row) {
				return
			}
		}
	}
	return table
}
