package cli

import (
	"math"

	"github.com/urfave/cli/v2"

	"github.com/blocklab-sbm/blocklab/cmd/internal/figure"
	"github.com/blocklab-sbm/blocklab/cmd/internal/render"
	"github.com/blocklab-sbm/blocklab/engine/network"
	"github.com/blocklab-sbm/blocklab/query"
)

// Fewer draws than leastGoodnessDraws have no 95% interval, and more than mostGoodnessDraws add nothing.
const leastGoodnessDraws, mostGoodnessDraws = 20, 100_000

type goodnessOptions struct{ query.GoodnessOptions }

func (o *goodnessOptions) flags() []cli.Flag {
	return []cli.Flag{
		&cli.IntFlag{
			Name: "draws", Usage: "draw `N` networks", DefaultText: "400, or fewer if the network is large", Destination: &o.Draws,
			Action: func(_ *cli.Context, n int) error {
				if n < leastGoodnessDraws || n > mostGoodnessDraws {
					return usagef("--draws is %d; give a number from %d to %d", n, leastGoodnessDraws, mostGoodnessDraws)
				}
				return nil
			},
		},
		&cli.Uint64Flag{Name: "seed", Usage: "fix the drawn networks by the seed `N`", Destination: &o.Seed},
	}
}

func goodnessCommand() *command {
	var o goodnessOptions
	c := &command{
		name:    "goodness",
		summary: "Whether networks drawn from the model are like the observed one",
		details: "It draws networks from the stored states, and sets their degrees, transitivity, reciprocity, assortativity and weights beside " +
			"the observed ones, in the whole network and in each layer. For each categorical attribute it gives the share of ties within " +
			"a value, which says whether the attribute matters beyond the clusters.",
		examples: []string{"blocklab query goodness friends", "blocklab query goodness friends --draws 1000 --seed 2 --format json"},
		flags:    o.flags(),
	}
	return c.answering(o.answer)
}

func goodnessPlot() *command {
	var o goodnessOptions
	return plotKind("goodness", "The network's statistics beside those of networks drawn from the model", func(e *env, r *openedRun, _ *plotOptions) (*figure.Figure, error) {
		g, err := o.check(e, r)
		if err != nil {
			return nil, err
		}
		f := figure.Goodness(g, r.Network)
		f.Caption += " " + g.Sentence()
		return f, nil
	}, o.flags()...)
}

func (o *goodnessOptions) check(e *env, r *openedRun) (*query.Goodness, error) {
	e.console.Busy("drawing networks")
	g, err := r.Posterior.Goodness(o.GoodnessOptions)
	if err != nil {
		return nil, err
	}
	e.warnAll(g.Warnings)
	if g.OmittedLayers > 0 {
		e.console.Note("the %s with the fewest edges count only in the whole network", render.Count(g.OmittedLayers, "layer"))
	}
	return g, nil
}

type goodnessJSON struct {
	Draws      int             `json:"draws"`
	Seed       uint64          `json:"seed"`
	Statistics []statisticJSON `json:"statistics"`
	Reading    string          `json:"reading"`
	Warnings   []string        `json:"warnings"`
}

type statisticJSON struct {
	Name string `json:"name"`
	// Layer is null for the whole network.
	Layer    *string `json:"layer"`
	Observed float64 `json:"observed"`
	Mean     float64 `json:"mean"`
	Lower    float64 `json:"lower"`
	Upper    float64 `json:"upper"`
	PValue   float64 `json:"p_value"`
	Missed   bool    `json:"missed"`
}

func (o *goodnessOptions) answer(e *env, r *openedRun) (render.Result, error) {
	g, err := o.check(e, r)
	if err != nil {
		return render.Result{}, err
	}
	document := goodnessJSON{Draws: g.Draws, Seed: o.Seed, Reading: g.Sentence(), Warnings: g.Warnings}
	table := render.NewTable("name", "layer", "observed", "mean", "lower", "upper", "p_value", "missed")
	for _, s := range g.Statistics {
		row, layer := statisticJSON{s.Name, nil, s.Observed, s.Mean, s.Low, s.High, s.PValue, s.Missed}, render.Cell{}
		if s.Layer != query.AllLayers {
			row.Layer = &r.Network.Layers[s.Layer].Name
			layer = render.Text(*row.Layer)
		}
		document.Statistics = append(document.Statistics, row)
		table.Add(render.Text(s.Name), layer, figureCell(s.Observed), figureCell(s.Mean), figureCell(s.Low), figureCell(s.High),
			render.Float(s.PValue, 3), render.Bool(s.Missed))
	}
	return render.Result{JSON: document, Table: table, Screen: goodnessScreen(g, r.Network)}, nil
}

// figureCell shows a number of any size without an exponent, unless it is extreme.
func figureCell(x float64) render.Cell {
	switch size := math.Abs(x); {
	case size >= 1e9 || size > 0 && size < 1e-3:
		return render.Significant(x, 2)
	case size >= 100 || x == math.Trunc(x):
		return render.Float(x, 0)
	case size >= 10:
		return render.Float(x, 1)
	}
	return render.Float(x, 3)
}

// goodnessScreen has all the statistics of the whole network, and those that are missed in a layer.
func goodnessScreen(g *query.Goodness, net *network.Network) []render.Block {
	const shownOfLayers = 20
	whole := render.NewTable("statistic", "observed", "expected", "95% from", "to", "p", "")
	layers, missed := render.NewTable("layer", "statistic", "observed", "expected", "95% from", "to"), 0
	for _, s := range g.Statistics {
		cells := []render.Cell{render.Text(s.Name), figureCell(s.Observed), figureCell(s.Mean), figureCell(s.Low), figureCell(s.High)}
		switch {
		case s.Layer == query.AllLayers && s.Missed:
			whole.Add(append(cells, render.Float(s.PValue, 3), render.Text("missed"))...)
		case s.Layer == query.AllLayers:
			whole.Add(append(cells, render.Float(s.PValue, 3), render.Text(""))...)
		case s.Missed:
			if missed++; missed <= shownOfLayers {
				layers.Add(append([]render.Cell{render.Text(net.Layers[s.Layer].Name)}, cells...)...)
			}
		}
	}
	whole.Title = "The network beside " + render.Count(g.Draws, "network") + " drawn from the model"
	layers.Title = "Missed in a layer; JSON and CSV have every layer's statistics"
	blocks := []render.Block{render.Paragraph(g.Sentence()), whole}
	if missed > 0 {
		blocks = append(blocks, layers)
	}
	if sentences := g.AttributeSentences(); sentences != nil {
		blocks = append(blocks, wrapped(sentences...))
	}
	return blocks
}
