package cli

import (
	"time"

	"github.com/dustin/go-humanize"

	"github.com/blocklab-sbm/blocklab/cmd/internal/overview"
	"github.com/blocklab-sbm/blocklab/cmd/internal/render"
	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/store"
)

type listOptions struct{ output output }

func listCommand() *command {
	var o listOptions
	return &command{
		name:    "list",
		summary: "List the project's datasets and runs",
		details: "A run is running while a process has it, finished once it has reached its goal, " +
			"and otherwise interrupted, which `blocklab resume` mends. " +
			"K, the likeliest number of clusters, and the verdict on convergence are noted when a run finishes. " +
			"A bipartite network has one K for its rows and one for its columns. `blocklab query overview` has more of each run's answers.",
		examples: []string{"blocklab list", "blocklab list --format json"},
		flags:    o.output.flags(),
		run:      o.run,
	}
}

type datasetListing struct {
	Name      string    `json:"name"`
	Nodes     int       `json:"nodes"`
	Edges     int       `json:"edges"`
	SelfLoops int       `json:"self_loops"`
	Directed  bool      `json:"directed"`
	Bipartite bool      `json:"bipartite"`
	Weighted  bool      `json:"weighted"`
	Summed    bool      `json:"summed"`
	Layers    int       `json:"layers"`
	Bytes     int64     `json:"bytes"`
	Created   time.Time `json:"created"`
}

func listDataset(d store.Dataset) datasetListing {
	return datasetListing{d.Name, d.Nodes, d.Edges, d.Loops, d.Directed, d.Rows > 0, d.Weighted, d.Summed, d.Layers, d.Bytes, d.Created}
}

func (d datasetListing) shape() string {
	shape := "undirected"
	if d.Directed {
		shape = "directed"
	} else if d.Bipartite {
		shape = "bipartite"
	}
	if d.Weighted {
		shape += ", weighted"
	} else if d.Summed {
		shape += ", repeats counted"
	}
	if d.Layers > 0 {
		shape += ", " + render.Count(d.Layers, "layer")
	}
	return shape
}

type runListing struct {
	Name    string       `json:"name"`
	Dataset string       `json:"dataset"`
	Status  store.Status `json:"status"`
	Model   model.Family `json:"model"`
	Sampler string       `json:"sampler"`
	Chains  int          `json:"chains"`
	// Sweeps is how many every chain has made.
	Sweeps  int64     `json:"sweeps"`
	States  int64     `json:"states"`
	Bytes   int64     `json:"bytes"`
	Created time.Time `json:"created"`
	// NonEmpty and Verdict are null unless the run was judged when it last stopped.
	NonEmpty *int    `json:"k_nonempty"`
	Verdict  *string `json:"verdict"`
	// Values is null where the family itself explains the weights.
	Values *model.Values `json:"values"`
	sidesJSON

	// modelName has the values in it, and clusters is K as the screen has it.
	modelName, clusters string
}

// sidesJSON has the likeliest number of clusters on each side. Both are null unless the
// model keeps rows and columns apart.
type sidesJSON struct {
	Rows    *int `json:"k_rows"`
	Columns *int `json:"k_columns"`
}

func newSidesJSON(f *store.Finding) sidesJSON {
	if f == nil || f.Rows == 0 {
		return sidesJSON{}
	}
	return sidesJSON{&f.Rows, &f.Columns}
}

func listRun(r store.Run) runListing {
	s := r.Settings
	l := runListing{
		Name: r.Name, Dataset: r.Dataset, Status: r.Status, Model: s.Spec.Family, Sampler: s.Sampler, Chains: len(r.Chains), Sweeps: fewestSweeps(r),
		States: r.States(), Bytes: r.Bytes(), Created: r.Created, Values: valuesOrNull(s.Spec), modelName: s.Spec.Describe().Name,
	}
	if f := r.CurrentFinding(); f != nil {
		l.NonEmpty, l.Verdict, l.sidesJSON = &f.NonEmpty, &f.Verdict, newSidesJSON(f)
	}
	return l
}

type listing struct {
	Datasets []datasetListing `json:"datasets"`
	Runs     []runListing     `json:"runs"`
}

func (o *listOptions) run(e *env, _ []string) error {
	project, err := store.Open(e.project)
	if err != nil {
		return err
	}
	catalog, err := project.Catalog()
	if err != nil {
		return err
	}
	var all listing
	datasets := map[uint64]store.Dataset{}
	for _, d := range catalog.Datasets {
		all.Datasets, datasets[d.ID] = append(all.Datasets, listDataset(d)), d
	}
	for _, r := range catalog.Runs {
		listed := listRun(r)
		if f := r.CurrentFinding(); f != nil {
			listed.clusters = overview.Clusters(r, datasets[r.DatasetID], f)
		}
		all.Runs = append(all.Runs, listed)
	}
	return o.output.print(e, render.Result{JSON: all, Table: all.table(), Screen: all.screen()})
}

func (l listing) table() *render.Table {
	t := render.NewTable("kind", "name", "dataset", "status", "nodes", "edges", "model", "sampler", "chains", "sweeps", "states", "bytes",
		"k_nonempty", "verdict", "values", "k_rows", "k_columns")
	var none render.Cell
	for _, d := range l.Datasets {
		t.Add(render.Text("dataset"), render.Text(d.Name), none, none, render.Int(d.Nodes), render.Int(d.Edges),
			none, none, none, none, none, render.Int(d.Bytes), none, none, none, none, none)
	}
	for _, r := range l.Runs {
		t.Add(render.Text("run"), render.Text(r.Name), render.Text(r.Dataset), render.Text(r.Status), none, none,
			render.Text(r.Model), render.Text(r.Sampler), render.Int(r.Chains), render.Int(r.Sweeps), render.Int(r.States), render.Int(r.Bytes),
			optional(r.NonEmpty, render.Int), optional(r.Verdict, render.Text), optional(r.Values, render.Text), optional(r.Rows, render.Int), optional(r.Columns, render.Int))
	}
	return t
}

func (l listing) screen() []render.Block {
	if len(l.Datasets) == 0 {
		return []render.Block{render.Paragraph("The project is empty; `blocklab import FILE` adds a dataset.")}
	}
	datasets := render.NewTable("dataset", "nodes", "edges", "shape", "size")
	for _, d := range l.Datasets {
		datasets.Add(render.Text(d.Name), render.Int(d.Nodes), render.Int(d.Edges), render.Text(d.shape()), render.Text(byteSize(d.Bytes)))
	}
	if len(l.Runs) == 0 {
		return []render.Block{datasets}
	}
	runs := render.NewTable("run", "dataset", "status", "model", "K", "verdict", "states", "size")
	for _, r := range l.Runs {
		runs.Add(render.Text(r.Name), render.Text(r.Dataset), render.Text(r.Status), render.Text(r.modelName), render.Text(r.clusters), optional(r.Verdict, render.Text),
			render.Int(r.States), render.Text(byteSize(r.Bytes)))
	}
	return []render.Block{datasets, runs}
}

func byteSize(bytes int64) string { return humanize.Bytes(uint64(bytes)) }
