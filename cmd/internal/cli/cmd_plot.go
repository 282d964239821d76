package cli

import (
	"cmp"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"
	"gonum.org/v1/plot/vg"

	"github.com/blocklab-sbm/blocklab/cmd/internal/figure"
	"github.com/blocklab-sbm/blocklab/cmd/internal/render"
)

// The resolutions of a PNG, and the most pixels across it.
const (
	minDPI, defaultDPI = 50, 300
	maxPixels          = 8000
)

var pictureFormats = []figure.Format{figure.SVG, figure.PNG, figure.PDF}

// A drawing makes a figure of a run.
type drawing func(e *env, r *openedRun, asked *plotOptions) (*figure.Figure, error)

type plotOptions struct {
	what      string
	draw      drawing
	path      string
	format    figure.Format
	width     string
	dpi       int
	selection selection
	customs   customs
	// further names the runs after the first, for a picture of several.
	further []string
}

func plotCommand() *command {
	return &command{
		name:    "plot",
		args:    "WHAT RUN",
		summary: "Draw one picture of a run, as SVG, PNG or PDF",
		details: "The extension of -o chooses the format. Text keeps its size at any --width, so ask for the width that the picture will have on the page. " +
			"Clusters have the same numbers and colours in every picture and in the report.",
		examples: []string{"blocklab plot network friends -o network.pdf", "blocklab plot k friends --width 8.5cm -o k.png"},
		subcommands: []*command{
			networkPlot(),
			plotKind("hierarchy", "The levels of a nested run as rings, with the edges between clusters", plainly((*figure.View).Hierarchy)),
			attributesPlot(),
			plotKind("adjacency", "The network as a matrix, ordered by cluster", plainly((*figure.View).Adjacency)),
			plotKind("membership", "Each node's probability of each cluster", plainly((*figure.View).Membership)),
			plotKind("coclustering", "The probability that two nodes share a cluster",
				viewed(func(v *figure.View, r *openedRun) (*figure.Figure, error) {
					return v.Coclustering(r.Posterior.Coclustering)
				})),
			plotKind("k", "The posterior of the number of clusters", drawK),
			plotKind("groups", "How well each number of groups repeats, and how much it explains", drawGroups),
			blocksPlot(),
			plotKind("layers", "The network layer by layer, with each layer's gain from the clusters", viewed(drawLayers)),
			plotKind("course", "The blocks over time, where the layers are stretches of it", viewed(drawCourse)),
			flowPlot(),
			goodnessPlot(),
			plotKind("trace", "Each chain's log joint and number of clusters", traced((*figure.Traces).Trace)),
			plotKind("rank", "Where each chain's states fall among those of all chains", traced((*figure.Traces).Rank)),
			plotKind("autocorrelation", "How quickly each chain forgets its past", traced((*figure.Traces).Autocorrelation)),
			overviewPlot(),
		},
	}
}

func plotKind(what, summary string, draw drawing, own ...cli.Flag) *command {
	o := plotOptions{what: what, draw: draw}
	if own = append(own, o.customs.namesFlag()); what == "network" || what == "layers" {
		own = append(own, o.customs.positionsFlag())
	}
	if what == "network" {
		own = append(own, o.selection.layer.flag())
	}
	return &command{
		name:     what,
		args:     "RUN",
		summary:  summary,
		examples: []string{"blocklab plot " + what + " friends -o " + what + ".svg"},
		flags:    slices.Concat(own, o.pictureFlags(), o.selection.viewFlags(), o.selection.flags()),
		run:      o.run,
	}
}

func (o *plotOptions) pictureFlags() []cli.Flag {
	return []cli.Flag{
		outputFlag(&o.path, "write the picture to `FILE`, in .svg, .png or .pdf (default: "+o.what+".svg)"),
		choiceFlag("format", "the `FORMAT`, where -o does not show it", &o.format, pictureFormats...),
		&cli.StringFlag{Name: "width", Usage: "the picture's `WIDTH`, in cm, mm, in or pt", Value: "17cm", Destination: &o.width},
		&cli.IntFlag{Name: "dpi", Usage: "give a PNG `N` pixels an inch", Value: defaultDPI, Destination: &o.dpi, Action: atLeast("dpi", minDPI)},
	}
}

func (o *plotOptions) run(e *env, args []string) error {
	o.further = args[1:]
	return o.write(e, func() (*figure.Figure, error) {
		r, err := o.selection.open(e, args[0])
		if err != nil {
			return nil, err
		}
		if err := o.customs.read(e, r); err != nil {
			return nil, err
		}
		return o.draw(e, r, o)
	})
}

// write checks the flags of the picture before it is drawn.
func (o *plotOptions) write(e *env, draw func() (*figure.Figure, error)) error {
	if err := o.chooseFile(); err != nil {
		return err
	}
	width, err := vg.ParseLength(o.width)
	switch {
	case err != nil || !(width >= figure.MinWidth && width <= figure.MaxWidth):
		return usagef("--width cannot be %q; give %vin to %vin, with its unit, such as 8.5cm or 7in",
			o.width, figure.MinWidth/vg.Inch, figure.MaxWidth/vg.Inch)
	case o.format == figure.PNG && width.Dots(float64(o.dpi)) > maxPixels:
		return usagef("the picture would be over %d pixels wide; lower --dpi or --width, or write SVG or PDF", maxPixels)
	}
	f, err := draw()
	if err != nil {
		return err
	}
	if o.format != figure.SVG {
		if texts := f.Unprintable(width); texts != nil {
			e.console.Warn("the font of PNG and PDF files lacks letters of %s, such as %q, and shows boxes for them; write SVG, which has every script",
				render.Count(len(texts), "label"), texts[0])
		}
	}
	if err := e.writeTo(o.path, func(w io.Writer) error { return f.Write(w, o.format, width, o.dpi) }); err != nil {
		return err
	}
	if o.path != "-" {
		e.console.Say("Wrote %s. %s", o.path, f.Caption)
	}
	return nil
}

// chooseFile completes the path and the format from each other.
func (o *plotOptions) chooseFile() error {
	extension := figure.Format(strings.ToLower(strings.TrimPrefix(filepath.Ext(o.path), ".")))
	switch known := slices.Contains(pictureFormats, extension); {
	case known && o.format != "" && o.format != extension:
		return usagef("--format %s does not match the name %s; leave --format out", o.format, o.path)
	case known:
		o.format = extension
	case o.format == "" && o.path != "" && o.path != "-":
		return usagef("cannot tell a picture format from the name %s; end it in .svg, .png or .pdf", o.path)
	}
	o.format = cmp.Or(o.format, figure.SVG)
	o.path = cmp.Or(o.path, o.what+"."+string(o.format))
	return nil
}
