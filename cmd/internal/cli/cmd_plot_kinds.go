package cli

import (
	"github.com/urfave/cli/v2"

	"github.com/blocklab-sbm/blocklab/cmd/internal/figure"
	"github.com/blocklab-sbm/blocklab/engine/network"
	"github.com/blocklab-sbm/blocklab/query"
)

func viewOf(e *env, r *openedRun, asked *plotOptions) (*figure.View, error) {
	levels, err := r.Posterior.BlocksByLevel()
	if err != nil {
		return nil, err
	}
	e.warnAll(levels[0].Warnings)
	m := r.Posterior.Model
	scene := figure.NewScene(m.Network(), m.Description(), levels)
	if r.Posterior.Merged() {
		scene.Noun = "group"
	}
	v := scene.At(max(asked.selection.level-1, 0))
	return v, asked.customs.apply(v)
}

func viewed(draw func(*figure.View, *openedRun) (*figure.Figure, error)) drawing {
	return func(e *env, r *openedRun, asked *plotOptions) (*figure.Figure, error) {
		v, err := viewOf(e, r, asked)
		if err != nil {
			return nil, err
		}
		return draw(v, r)
	}
}

func plainly(draw func(*figure.View) *figure.Figure) drawing {
	return viewed(func(v *figure.View, _ *openedRun) (*figure.Figure, error) { return draw(v), nil })
}

func traced(draw func(*figure.Traces) *figure.Figure) drawing {
	return func(_ *env, r *openedRun, _ *plotOptions) (*figure.Figure, error) {
		traces, err := figure.ReadTraces(r.Posterior.Counted())
		if err != nil {
			return nil, err
		}
		return draw(traces), nil
	}
}

func drawK(e *env, r *openedRun, _ *plotOptions) (*figure.Figure, error) {
	counts, err := r.Posterior.K()
	if err != nil {
		return nil, err
	}
	e.warnAll(counts.Warnings)
	return figure.K(counts), nil
}

func drawGroups(e *env, r *openedRun, _ *plotOptions) (*figure.Figure, error) {
	counts, err := r.Posterior.GroupCounts()
	if err != nil {
		return nil, err
	}
	e.warnAll(counts.Warnings)
	return figure.Groups(counts), nil
}

func blocksPlot() *command {
	var choice layerChoice
	draw := func(v *figure.View, r *openedRun) (*figure.Figure, error) {
		layer, err := choice.find(r)
		if err != nil {
			return nil, err
		}
		blocks, err := r.Posterior.Blocks()
		switch {
		case err != nil:
			return nil, err
		case layer != query.AllLayers:
			return v.Blocks(blocks.Layers[layer].Blocks), nil
		case r.Network.Layered():
			return v.LayerBlocks(blocks), nil
		}
		return v.Blocks(blocks), nil
	}
	return plotKind("blocks", "How the clusters are linked, as a graph and a matrix, or a matrix for each layer", viewed(draw), choice.flag())
}

func drawLayers(v *figure.View, r *openedRun) (*figure.Figure, error) {
	if !r.Network.Layered() {
		return nil, usagef("dataset %q has no layers; import its file with --layer", r.Run.Dataset)
	}
	return v.Map().Layers(v), nil
}

func drawCourse(v *figure.View, r *openedRun) (*figure.Figure, error) {
	if !r.Network.Timed {
		return nil, usagef("dataset %q is not divided by time; import its file with --layer and --layer-width", r.Run.Dataset)
	}
	blocks, err := r.Posterior.Blocks()
	if err != nil {
		return nil, err
	}
	return v.Course(blocks), nil
}

func networkPlot() *command {
	var colourBy string
	flag := &cli.StringFlag{
		Name: "colour-by", Aliases: []string{"color-by"}, Destination: &colourBy,
		Usage: "colour the nodes by the attribute `NAME`", DefaultText: "their cluster",
	}
	return plotKind("network", "The nodes and edges, with each cluster together", func(e *env, r *openedRun, asked *plotOptions) (*figure.Figure, error) {
		var attribute network.Attribute
		choice := asked.selection.layer
		if isDynamic(r) { // it has only that layer by now
			choice.name = ""
		}
		layer, err := choice.find(r)
		if err == nil && colourBy != "" {
			attribute, err = findAttribute(r.Network, colourBy)
		}
		if err != nil {
			return nil, err
		}
		v, err := viewOf(e, r, asked)
		if err != nil {
			return nil, err
		}
		m := v.Map()
		if layer != query.AllLayers {
			m = m.OfLayer(layer)
		}
		if colourBy == "" {
			return m.Network(m.ByCluster(v)), nil
		}
		return m.Network(m.ByAttribute(r.Posterior.Crosstab(v.Partition(), attribute))), nil
	}, flag)
}

func attributesPlot() *command {
	var o attributesOptions
	return plotKind("attributes", "What each cluster's nodes are, by their attributes", func(e *env, r *openedRun, asked *plotOptions) (*figure.Figure, error) {
		tabulate, err := o.read(e, r)
		if err != nil {
			return nil, err
		}
		v, err := viewOf(e, r, asked)
		if err != nil {
			return nil, err
		}
		tables := tabulate(v.Partition())
		if len(tables) == 0 {
			return nil, usagef("there is no attribute to draw; %s", howToGiveAttributes)
		}
		return v.Attributes(tables), nil
	}, o.flags()...)
}
