package figure

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/plot/vg"

	"github.com/blocklab-sbm/blocklab/query"
)

const (
	// maxCourseClusters is the most clusters of a side whose course is drawn, and
	// maxMoments the most stretches of time.
	maxCourseClusters = 12
	maxMoments        = 120
	// courseHeight is that of one cluster's chart.
	courseHeight = 88
)

// course is the blocks of some stretches of time.
type course struct {
	views []*blockView
	// places are along the axis of time. spells are the runs of them, from and to, that no empty stretch interrupts.
	places []float64
	spells [][2]int
	names  []string
}

// Course draws how the blocks change over time. They must be those of the view's level.
func (v *View) Course(blocks *query.Blocks) *Figure {
	chosen, omitted := v.chooseLayers(blocks.Layers, maxMoments)
	c := &course{views: v.layerViews(blocks, chosen, maxCourseClusters)}
	var gains []float64
	for at, layer := range chosen {
		place := float64(at + len(c.spells) - 1)
		if at == 0 || omitted == "" && v.net.Layers[layer].Step > v.net.Layers[layer-1].Step+1 {
			c.spells, place = append(c.spells, [2]int{at, at}), place+1
		}
		c.spells[len(c.spells)-1][1] = at + 1
		c.places, c.names, gains = append(c.places, place), append(c.names, blocks.Layers[layer].Name), append(gains, blocks.Layers[layer].Gain)
	}
	first := c.views[0]
	var panels []layout
	for _, k := range first.sources {
		panels = append(panels, c.clusterChart(k))
	}
	var key legend
	for _, k := range slices.Sorted(slices.Values(first.targets)) {
		key.add(v.Label(k), v.Palette[k])
	}
	key.title = "With " + v.Noun
	measure, _, _ := strings.Cut(first.strengthLabel(), ":")
	caption := "Above: how many nats better the clusters describe each stretch of time than one cluster does. " +
		"Below: a panel for each cluster, with a line for the " + strings.ToLower(measure) + " of its block with each cluster."
	if !v.hasSides() {
		caption += " The thick line is the block inside it, with its 95% credible band where the block has a single parameter."
	}
	if v.net.Directed {
		caption += " The edges are those that leave it."
	}
	if len(c.spells) > 1 {
		caption += " A break is a time without edges, of any length."
	}
	if shown := len(first.shown()); shown < len(blocks.Sizes) {
		omitted += fmt.Sprintf(" It shows the %d largest of the %d clusters.", shown, len(blocks.Sizes))
	}
	body := func(width vg.Length) panel {
		return stack(6, panel{105, c.gainChart(gains).paint}, tiles(150, 3, panels)(width))
	}
	return &Figure{Title: "The blocks over time", Caption: v.reword(caption + omitted), layout: withLegend(body, &key)}
}

func (c *course) chart(title string) *chart {
	ch := newChart("", title)
	ch.X.Min, ch.X.Max, ch.Y.ticks = -0.6, c.places[len(c.places)-1]+0.6, roundTicks{most: 4}
	for at, name := range c.names {
		ch.X.named = append(ch.X.named, tick{c.places[at], shorten(name, tickSize, 90)})
	}
	return ch
}

func (c *course) gainChart(gains []float64) *chart {
	ch := c.chart("Gain, in nats")
	ch.Y.Min, ch.Y.Max = min(0, slices.Min(gains)), max(1, slices.Max(gains))
	ch.add(func(area canvas, at projection) {
		for moment, x := range c.places {
			fill(area, accent.towards(white, 0.25), vg.Rectangle{Min: at(x-0.4, 0), Max: at(x+0.4, gains[moment])})
		}
	})
	return ch
}

// series is one number of a block at each moment.
func (c *course) series(of func(v *blockView) float64) []float64 {
	values := make([]float64, len(c.views))
	for moment, v := range c.views {
		values[moment] = of(v)
	}
	return values
}

func (c *course) addLine(ch *chart, values []float64, colour Colour, width vg.Length) {
	for _, spell := range c.spells {
		ch.add(curve(c.places[spell[0]:spell[1]], values[spell[0]:spell[1]], colour, width))
	}
}

func (c *course) clusterChart(k int) layout {
	first := c.views[0]
	ch := c.chart(shorten(cmp.Or(first.Name(k), first.title()+" "+first.Label(k)), labelSize, courseHeight-lineHeight))
	ch.Y.Min, ch.Y.Max = first.scale.low, first.scale.high
	meanWith := func(l int) []float64 {
		return c.series(func(v *blockView) float64 { return v.strength(v.observed(k, l)) })
	}
	for _, l := range first.targets {
		if l != k {
			c.addLine(ch, meanWith(l), first.Palette[l], 0.7)
		}
	}
	if !first.hasSides() {
		if len(first.Parameters) == 1 {
			ch.add(c.band(k, ch.Y.Max))
		}
		c.addLine(ch, meanWith(k), first.Palette[k], 1.7)
	}
	return func(vg.Length) panel { return panel{courseHeight, ch.paint} }
}

// band shades the credible interval of the block inside a cluster, up to the top of its chart.
func (c *course) band(k int, top float64) layer {
	return func(area canvas, at projection) {
		for _, spell := range c.spells {
			var lower, upper []vg.Point
			for moment := spell[0]; moment < spell[1]; moment++ {
				if b := c.views[moment].observed(k, k); b != nil && !math.IsNaN(b.Values[0].Low) {
					x := c.places[moment]
					lower, upper = append(lower, at(x, min(b.Values[0].Low, top))), append(upper, at(x, min(b.Values[0].High, top)))
				}
			}
			slices.Reverse(upper)
			if len(lower) > 1 {
				fillPath(area, c.views[0].Palette[k].translucent(0.22), line(slices.Concat(lower, upper)...))
			}
		}
	}
}
