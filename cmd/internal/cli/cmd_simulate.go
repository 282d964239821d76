package cli

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/blocklab-sbm/blocklab/cmd/internal/render"
	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/engine/network"
	"github.com/blocklab-sbm/blocklab/engine/simulate"
)

type simulateOptions struct {
	file      networkOutput
	truthPath string
	seed      uint64

	shape     network.Shape
	bipartite bool
	prefix    string
	family    model.Family

	priors     priorOptions
	categories int
	meanDegree float64
	planted    plantedOptions
	selection  selection
}

func simulateCommand() *command {
	o := simulateOptions{family: model.Bernoulli}
	return &command{
		name:    "simulate",
		args:    "[RUN]",
		summary: "Draw a network with known clusters",
		details: "The blocks come from the model's prior; or from --blocks, or --within and --between; " +
			"or, given a RUN, from one of its stored states, which shows what the fitted model takes for a network like yours.\n" +
			"--model communities has no blocks, and plants --k communities with the given --mixing and --mean-degree.\n" +
			"The true clusters are written beside the network, ready for \"query partition --truth\".",
		examples: []string{
			"blocklab simulate --nodes 200 --k 5 -o drawn.csv",
			"blocklab simulate --sizes 10,50 --blocks '0.9,0.4;0.4,0.02' --seed 1 -o core.csv",
			"blocklab simulate --model communities --nodes 5000 --k 20 --mixing 0.3 -o communities.csv",
			"blocklab simulate friends -o replica.graphml",
		},
		flags: slices.Concat(o.fileFlags(), o.networkFlags(), o.planted.flags(), o.priorFlags(), o.selection.stateFlags()),
		run:   o.run,
	}
}

func (o *simulateOptions) fileFlags() []cli.Flag {
	return append(o.file.flags(),
		&cli.StringFlag{
			Name: "truth", Usage: "write the true clusters to `FILE`", DefaultText: "NAME.truth.csv, beside the network",
			TakesFile: true, Destination: &o.truthPath,
		},
		&cli.Uint64Flag{Name: "seed", Usage: "the `SEED` that fixes the draw", DefaultText: "random", Destination: &o.seed},
	)
}

func (o *simulateOptions) networkFlags() []cli.Flag {
	return []cli.Flag{
		choiceFlag("model", "the `MODEL` of the edges", &o.family, model.AllFamilies()...),
		&cli.IntFlag{Name: "nodes", Usage: "draw `N` nodes", Value: 100, Destination: &o.shape.Nodes, Action: atLeast("nodes", 1)},
		&cli.BoolFlag{Name: "directed", Usage: "give the edges a direction", Destination: &o.shape.Directed},
		&cli.BoolFlag{Name: "self-loops", Usage: "let a node link to itself", Destination: &o.shape.SelfLoops},
		&cli.BoolFlag{Name: "bipartite", Usage: "link row nodes to column nodes only", Destination: &o.bipartite},
		&cli.IntFlag{
			Name: "rows", Usage: "make `N` of a bipartite network's nodes rows", DefaultText: "half",
			Destination: &o.shape.Rows, Action: atLeast("rows", 1),
		},
		&cli.StringFlag{Name: "prefix", Usage: "start the nodes' names with `TEXT`", DefaultText: "n, or row and column", Destination: &o.prefix},
		o.degreeFlag(),
	}
}

func (o *simulateOptions) priorFlags() []cli.Flag {
	return append(o.priors.flatFlags(), &cli.IntFlag{
		Name: "categories", Usage: "draw `N` kinds of edge from the categorical prior", Value: 2, Destination: &o.categories,
	})
}

func (o *simulateOptions) run(e *env, args []string) error {
	if err := cmp.Or(o.file.check(), o.chooseTruthPath(e)); err != nil {
		return err
	}
	if !e.isSet("seed") {
		o.seed = uint64(rand.Uint32())
	}
	rng := rand.New(rand.NewPCG(o.seed, 0))
	net, clusters, err := o.draw(e, args, rng)
	if err != nil {
		return err
	}
	if err := o.file.write(e, net); err != nil {
		return err
	}
	e.console.Say("Drew %s and %s in %s, with --seed %d.", render.Count(net.Nodes, "node"),
		render.Count(net.LayerEdgeCount(), "edge"), render.Count(len(slices.Compact(slices.Sorted(slices.Values(clusters)))), "cluster"), o.seed)
	return o.writeTruth(e, net.Names, clusters)
}

func (o *simulateOptions) chooseTruthPath(e *env) error {
	path, toFile := o.file.path, o.file.toFile()
	if toFile && o.truthPath == "" {
		o.truthPath = strings.TrimSuffix(path, filepath.Ext(path)) + ".truth.csv"
	}
	if !toFile && o.truthPath == "-" {
		return usagef("the network and its true clusters cannot both go to standard output; change -o or --truth")
	}
	return cmp.Or(checkExtension(o.truthPath, ".csv or .tsv", otherFormats+" json"), e.checkOutput(o.truthPath))
}

// draw chooses among the three sources, and refuses the flags of the others. It
// returns the network and each node's true cluster.
func (o *simulateOptions) draw(e *env, args []string, rng *rand.Rand) (*network.Network, []int32, error) {
	if len(args) == 0 {
		return o.drawAnew(e, rng)
	}
	if flag := firstSet(e, o.networkFlags(), o.planted.flags(), o.priorFlags()); flag != "" {
		return nil, nil, usagef("--%s does not go with a run, which fixes the nodes and the model; leave one of them out", flag)
	}
	return o.fromRun(e, args[0], rng)
}

func (o *simulateOptions) drawAnew(e *env, rng *rand.Rand) (*network.Network, []int32, error) {
	if err := o.selection.checkUnused(e); err != nil {
		return nil, nil, err
	}
	if err := simulate.CheckSize(o.shape.Nodes, 0); err != nil {
		return nil, nil, usagef("--nodes: %w", err)
	}
	if o.family == model.Communities {
		net, clusters, err := o.plantCommunities(e, rng)
		return net, clusters, badInput(err)
	}
	if e.isSet("mean-degree") {
		return nil, nil, usagef("--mean-degree belongs to --model communities; add that, or leave it out")
	}
	design, err := o.design(e, rng)
	if err != nil {
		return nil, nil, err
	}
	return drawDesign(design, rng)
}

// drawDesign numbers the clusters as the block matrix does, its columns after its rows.
func drawDesign(d *simulate.Design, rng *rand.Rand) (*network.Network, []int32, error) {
	net, err := d.Draw(rng)
	clusters := slices.Clone(d.Clusters)
	for i := d.Shape.Rows; d.Shape.Bipartite() && i < len(clusters); i++ {
		clusters[i] += int32(len(d.Blocks))
	}
	return net, clusters, badInput(err)
}

func (o *simulateOptions) design(e *env, rng *rand.Rand) (*simulate.Design, error) {
	if isHierarchical(o.family) {
		return nil, usagef("--model %s cannot be drawn from its prior or from given blocks; "+
			"name a fitted run, as in blocklab simulate RUN, or plant clusters with --model degree-corrected", o.family)
	}
	if o.bipartite && o.shape.Rows == 0 {
		o.shape.Rows = (o.shape.Nodes + 1) / 2
	}
	draw := o.fromPrior
	if firstSet(e, o.planted.flags()) != "" {
		draw = o.fromMatrix
	}
	design, err := draw(e, rng)
	if err != nil {
		return nil, badInput(err)
	}
	design.Names = nodeNames(design.Shape, o.prefix)
	return design, nil
}

func (o *simulateOptions) fromPrior(e *env, rng *rand.Rand) (*simulate.Design, error) {
	o.priors.reportUnused(e, o.priors.flatFlags(), o.priors.spec(o.family))
	truth, err := simulate.FromPrior(o.shape, o.priors.spec(o.family), o.categories, rng)
	if err != nil {
		return nil, err
	}
	if o.shape.Bipartite() {
		e.console.Say("The prior drew K = %d for the rows and %d for the columns, empty clusters included.", truth.K[0], truth.K[1])
	} else {
		e.console.Say("The prior drew K = %d, empty clusters included.", truth.K[0])
	}
	return &truth.Design, nil
}

func (o *simulateOptions) fromMatrix(e *env, rng *rand.Rand) (*simulate.Design, error) {
	// The priors' flags start with --values, and --k, which also sizes --within.
	if flag := firstSet(e, o.priorFlags()[2:]); flag != "" {
		return nil, fmt.Errorf("--%s belongs to a draw from the prior; leave it out, or do not give the blocks", flag)
	}
	return o.planted.design(e, simulate.Design{Shape: o.shape, Family: o.family, Weights: o.priors.given.Values}, o.priors.given.K, rng)
}

func (o *simulateOptions) fromRun(e *env, name string, rng *rand.Rand) (*network.Network, []int32, error) {
	r, err := o.selection.open(e, name)
	if err != nil {
		return nil, nil, err
	}
	// Reservoir sampling leaves each state equally likely to be the last one kept.
	var kept model.Hierarchy
	var chain, seen int
	var sweep int64
	for s, err := range r.Posterior.States {
		if err != nil {
			return nil, nil, err
		}
		seen++
		if rng.IntN(seen) == 0 {
			kept, chain, sweep = s.Hierarchy().Clone(), s.Chain, s.Sweep
		}
	}
	e.console.Say("The clusters are those of run %q at sweep %d of chain %d.", r.Run.Name, sweep, chain)
	m := r.Posterior.Model
	net, clusters, err := drawEdges(m, kept, rng)
	if err != nil {
		return nil, nil, err
	}
	for _, fitted := range m.Spec().FittedAttributes() {
		attribute, err := m.Attribute(fitted.Name)
		if err != nil {
			return nil, nil, err
		}
		net.Attributes = append(net.Attributes, attribute.Draw(kept.Labels, rng))
	}
	return net, clusters, nil
}

// drawEdges draws a network like a model's, at one of its states.
func drawEdges(m *model.Model, kept model.Hierarchy, rng *rand.Rand) (*network.Network, []int32, error) {
	switch {
	case m.Description().Engine == model.CommunitiesEngine:
		return simulate.FromCommunities(m, kept.Labels, rng)
	case m.Network().Layered():
		return simulate.FromLayers(m, kept, rng)
	case m.Description().Hierarchical:
		return simulate.FromHierarchy(m, kept, rng)
	}
	design, err := simulate.FromPartition(m, kept.Labels, rng)
	if err != nil {
		return nil, nil, err
	}
	return drawDesign(design, rng)
}

// nodeNames numbers the nodes from 1, with zeros in front so that they sort.
func nodeNames(shape network.Shape, prefix string) []string {
	numbered := func(prefix string, count int) []string {
		names, digits := make([]string, count), len(strconv.Itoa(count))
		for i := range names {
			names[i] = fmt.Sprintf("%s%0*d", prefix, digits, i+1)
		}
		return names
	}
	if shape.Bipartite() && shape.Rows < shape.Nodes {
		return append(numbered(prefix+"row", shape.Rows), numbered(prefix+"column", shape.Nodes-shape.Rows)...)
	}
	return numbered(cmp.Or(prefix, "n"), shape.Nodes)
}

func (o *simulateOptions) writeTruth(e *env, names []string, clusters []int32) error {
	if o.truthPath == "" {
		e.console.Note("the true clusters were not written; add --truth FILE or -o FILE")
		return nil
	}
	table := render.NewTable("node", "cluster")
	table.Stream = func(yield func([]render.Cell) bool) {
		for i, cluster := range clusters {
			if !yield([]render.Cell{render.Text(names[i]), render.Int(cluster + 1)}) {
				return
			}
		}
	}
	file := output{path: o.truthPath, fallback: render.FormatCSV, raw: o.file.raw}
	if err := file.print(e, render.Result{Table: table}); err != nil {
		return err
	}
	e.console.Say("The true clusters are in %s.", o.truthPath)
	return nil
}
