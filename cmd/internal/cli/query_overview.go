package cli

import (
	"fmt"
	"slices"
	"strings"

	"github.com/blocklab-sbm/blocklab/cmd/internal/figure"
	"github.com/blocklab-sbm/blocklab/cmd/internal/overview"
	"github.com/blocklab-sbm/blocklab/cmd/internal/render"
	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/store"
)

func overviewCommand() *command {
	var choice selection
	var output output
	return &command{
		name:    "overview",
		args:    "[RUN...]",
		summary: "One table of many runs: by default each dataset's newest",
		details: "A row has what the run's summary says: the number of clusters and of groups, the verdict, the log evidence, " +
			"its gain over one cluster, and whether the clusters explain more than the degrees do. Both figures are in nats.",
		examples: []string{"blocklab query overview", "blocklab query overview -o overview.csv", "blocklab query overview friends-1 friends-2"},
		flags:    slices.Concat(choice.stateFlags(), output.flags()),
		run: func(e *env, names []string) error {
			rows, err := readOverview(e, names, choice.filter)
			if err != nil {
				return err
			}
			return output.print(e, overviewResult(rows))
		},
	}
}

func overviewPlot() *command {
	o := plotOptions{what: "overview"}
	return &command{
		name:     o.what,
		args:     "[RUN...]",
		summary:  "Many runs in one picture: by default each dataset's newest",
		examples: []string{"blocklab plot overview -o overview.svg"},
		flags:    slices.Concat(o.pictureFlags(), o.selection.stateFlags()),
		run: func(e *env, names []string) error {
			return o.write(e, func() (*figure.Figure, error) {
				rows, err := readOverview(e, names, o.selection.filter)
				if err == nil && len(rows) == 0 {
					err = usagef("there is no run to draw; start some with: %s", e.commandLine("run", "--all"))
				}
				return figure.Overview(rows), err
			})
		},
	}
}

// readOverview returns the rows of some runs, or of each dataset's newest. A run that cannot
// be read fails the command, and leaves its row without figures.
func readOverview(e *env, names []string, filter store.Filter) ([]overview.Row, error) {
	project, err := store.Open(e.project)
	if err != nil {
		return nil, err
	}
	runs := make([]store.Run, len(names))
	for at, name := range names {
		if runs[at], err = project.Run(name); err != nil {
			return nil, err
		}
	}
	catalog, err := project.Catalog()
	if err != nil {
		return nil, err
	}
	if len(names) == 0 {
		runs = overview.Newest(catalog)
		if idle := len(catalog.Datasets) - len(runs); idle > 0 {
			e.console.Note("left out: %s without a run; %s shows which", render.Count(idle, "dataset"), e.commandLine("list"))
		}
	}
	rows := overview.Read(project, catalog, runs, filter, func(done float64) { e.console.Progress(done, "reading the runs") })
	e.console.EndProgress()
	for _, row := range rows {
		switch {
		case row.Err != nil:
			e.fail(fmt.Errorf("run %q: %w", row.Run.Name, row.Err))
		case row.Finding == nil:
			e.console.Note("run %q has no state to answer from", row.Run.Name)
		case row.Summary.Caution != "":
			e.console.Warn("run %q: %s", row.Run.Name, row.Summary.Caution)
		}
	}
	return rows, nil
}

type overviewJSON struct {
	Runs []overviewRowJSON `json:"runs"`
}

// overviewRowJSON has null for every answer of a run without states.
type overviewRowJSON struct {
	Dataset       string        `json:"dataset"`
	Run           string        `json:"run"`
	Nodes         int           `json:"nodes"`
	Edges         int           `json:"edges"`
	Model         model.Family  `json:"model"`
	Values        *model.Values `json:"values"`
	NonEmpty      *int          `json:"k_nonempty"`
	Groups        *int          `json:"groups"`
	Verdict       *string       `json:"verdict"`
	LogEvidence   *float64      `json:"log_evidence"`
	Gain          *float64      `json:"gain"`
	BeyondDegrees *bool         `json:"beyond_degrees"`
	Reliable      *bool         `json:"evidence_reliable"`
	sidesJSON
}

func newOverviewRowJSON(row overview.Row) overviewRowJSON {
	spec := row.Run.Settings.Spec
	j := overviewRowJSON{
		Dataset: row.Dataset.Name, Run: row.Run.Name, Nodes: row.Dataset.Nodes, Edges: row.Dataset.Edges,
		Model: spec.Family, Values: valuesOrNull(spec), sidesJSON: newSidesJSON(row.Finding),
	}
	if f := row.Finding; f != nil {
		j.NonEmpty, j.Groups, j.Verdict, j.BeyondDegrees = &f.NonEmpty, &f.Summary.Groups, &f.Verdict, f.Summary.BeyondDegrees
		j.LogEvidence, j.Gain, j.Reliable = &f.Summary.LogEvidence, new(row.Gain()), &f.Summary.Reliable
	}
	return j
}

// optional is the cell of a value, or an empty one.
func optional[T any](value *T, cell func(T) render.Cell) render.Cell {
	if value == nil {
		return render.Cell{}
	}
	return cell(*value)
}

func overviewResult(rows []overview.Row) render.Result {
	var document overviewJSON
	table := render.NewTable("dataset", "run", "nodes", "edges", "model", "values", "k_nonempty", "groups", "verdict", "log_evidence", "gain",
		"beyond_degrees", "evidence_reliable", "k_rows", "k_columns")
	nats := func(x float64) render.Cell { return render.Float(x, 2) }
	for _, row := range rows {
		j := newOverviewRowJSON(row)
		document.Runs = append(document.Runs, j)
		table.Add(render.Text(j.Dataset), render.Text(j.Run), render.Int(j.Nodes), render.Int(j.Edges), render.Text(j.Model), optional(j.Values, render.Text),
			optional(j.NonEmpty, render.Int), optional(j.Groups, render.Int), optional(j.Verdict, render.Text), optional(j.LogEvidence, nats), optional(j.Gain, nats),
			optional(j.BeyondDegrees, render.Bool), optional(j.Reliable, render.Bool), optional(j.Rows, render.Int), optional(j.Columns, render.Int))
	}
	return render.Result{JSON: document, Table: table, Screen: overviewScreen(rows)}
}

func overviewScreen(rows []overview.Row) []render.Block {
	if len(rows) == 0 {
		return []render.Block{render.Paragraph("The project has no run; `blocklab run --all` starts one on each dataset.")}
	}
	table := render.NewTable("run", "nodes", "edges", "model", "K", "groups", "verdict", "gain", "", "beyond degrees")
	var bipartite, rough, bound bool
	for _, row := range rows {
		cells := []render.Cell{render.Text(row.Run.Name), render.Int(row.Dataset.Nodes), render.Int(row.Dataset.Edges), render.Text(row.Model())}
		if row.Finding == nil {
			table.Add(append(cells, make([]render.Cell, len(table.Columns)-len(cells))...)...)
			continue
		}
		mark := ""
		switch s := row.Summary; {
		case s.Bound:
			mark, bound = "+", true
		case !s.Reliable:
			mark, rough = "~", true
		}
		bipartite = bipartite || row.Rows > 0
		table.Add(append(cells, render.Text(overview.Clusters(row.Run, row.Dataset, row.Finding)), render.Int(row.Summary.Groups),
			render.Text(row.Verdict), render.Float(row.Gain(), 1), render.Text(mark), render.Text(row.BeyondDegrees()))...)
	}
	key := []string{"K is the likeliest number of clusters."}
	if bipartite {
		key[0] = "K is the likeliest number of clusters: in a bipartite network, of rows and of columns."
	}
	key = append(key, "The gain is the log evidence less that of one cluster, in nats.")
	if rough {
		key = append(key, "One marked ~ is a rough estimate.")
	}
	if bound {
		key = append(key, "One marked + is a lower bound.")
	}
	key = append(key, "Clusters that only sort the nodes by degree gain too, so read it with the last column.")
	return []render.Block{table, render.Paragraph(strings.Join(key, " "))}
}
