package figure

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/plot/vg"

	"github.com/blocklab-sbm/blocklab/cmd/internal/render"
	"github.com/blocklab-sbm/blocklab/query"
)

const (
	// maxPanels is the most layers that a figure shows side by side.
	maxPanels = 24
	// panelWidth is the least width of one.
	panelWidth = 78
)

// chooseLayers picks at most so many, in their order: stretches of time at even
// steps, and other layers by their gain. It says so if it leaves any out.
func (s *Scene) chooseLayers(layers []query.Layer, most int) (chosen []int, caption string) {
	for at := range layers {
		chosen = append(chosen, at)
	}
	switch {
	case len(layers) <= most:
		return chosen, ""
	case s.net.Timed:
		return evenly(chosen, most), fmt.Sprintf(" These are %d of the %d stretches of time, at even steps.", most, len(layers))
	}
	slices.SortStableFunc(chosen, func(a, b int) int { return cmp.Compare(layers[b].Gain, layers[a].Gain) })
	return slices.Sorted(slices.Values(chosen[:most])), fmt.Sprintf(" Of the %d layers, these %d gain most by the clusters.", len(layers), most)
}

// multiples sets small pictures in about as many rows as columns.
func multiples(panels []layout) layout {
	return tiles(panelWidth, max(3, int(math.Ceil(math.Sqrt(float64(len(panels)))))), panels)
}

// titled puts a name, and a quieter line, above something.
func titled(name, detail string, body layout) layout {
	return func(width vg.Length) panel {
		head := panel{2 * (tickSize + 2), func(c canvas) {
			write(c, style(labelSize, ink, alignCentre), c.centre().X, c.Max.Y-labelSize/2, shorten(name, labelSize, width))
			write(c, style(tickSize-1, slate, alignCentre), c.centre().X, c.Min.Y+tickSize/2, shorten(detail, tickSize-1, width))
		}}
		return stack(2, head, body(width))
	}
}

const gainCaption = " Under a layer's name is its gain: how many nats better the clusters describe it than one cluster does."

func gainText(l query.Layer) string {
	if !l.CarriesStructure() {
		return render.Count(l.Edges, "edge") + ", no gain"
	}
	return fmt.Sprintf("%s, gain %.0f", render.Count(l.Edges, "edge"), l.Gain)
}

// Layers draws each layer's edges on the one map, coloured by the clusters of a view, which
// may be of another scene. A web page has grey edges, which its levels can share.
func (m *Map) Layers(v *View) *Figure {
	// All panels together have about so many discs.
	const mostDiscs, leastPanels = 30_000, 3
	layers := v.levels[v.level].Layers
	chosen, omitted := m.chooseLayers(layers, min(max(mostDiscs/len(m.discs), leastPanels), maxPanels))
	colouring := m.ByCluster(v)
	for d, pie := range colouring.pies {
		colouring.pies[d] = []slice{{pie[0].colour, 1}}
	}
	grey := &Colouring{pies: slices.Repeat([][]slice{{{slate, 1}}}, len(m.discs))}
	var panels []layout
	for _, at := range chosen {
		own := m.ofLayer(at, maxDrawnEdges/len(chosen))
		if own.sampled && !strings.Contains(omitted, sampledCaption) {
			omitted += sampledCaption
		}
		panels = append(panels, titled(layers[at].Name, gainText(layers[at]), func(width vg.Length) panel {
			return panel{own.size(width).Y, func(c canvas) {
				sheet := own.sheet(c.Rectangle)
				if c.onScreen() {
					c.Repeat(fmt.Sprintf("edges %p %d", m, at), c.Rectangle, func() { sheet.paintLines(c, grey) })
				} else {
					sheet.paintLines(c, colouring)
				}
				c.Repeat(fmt.Sprintf("nodes %p %p %d", m, v.Scene, v.level), c.Rectangle, func() { sheet.paintDiscs(c, colouring) })
			}}
		}))
	}
	caption := "Each panel has one layer's edges, with the nodes in the same places and coloured by cluster." + gainCaption + omitted
	return &Figure{Title: "Layers", Caption: v.reword(caption), layout: withLegend(multiples(panels), &colouring.key)}
}

const sampledCaption = " Of a large layer, a random sample of the edges is drawn."

// maxPanelClusters is the most clusters of a side that a small matrix shows.
const maxPanelClusters = 20

// layerViews returns a view of each chosen layer's blocks, all on one scale.
func (v *View) layerViews(blocks *query.Blocks, chosen []int, clusters int) (views []*blockView) {
	var strengths []float64
	for _, at := range chosen {
		own := v.blockView(blocks.Layers[at].Blocks, clusters)
		views, strengths = append(views, own), append(strengths, own.strengths()...)
	}
	shared := newScale(views[0].strengthLabel(), strengths)
	for _, own := range views {
		own.scale = shared
	}
	return views
}

// LayerBlocks draws a small matrix of each layer's blocks, which must be those of the view's level.
func (v *View) LayerBlocks(blocks *query.Blocks) *Figure {
	chosen, omitted := v.chooseLayers(blocks.Layers, maxPanels)
	views := v.layerViews(blocks, chosen, maxPanelClusters)
	var panels []layout
	for at, own := range views {
		layer := blocks.Layers[chosen[at]]
		panels = append(panels, titled(layer.Name, gainText(layer), own.matrix().bare))
	}
	caption := "Each matrix gives the posterior means of one layer's blocks, all on one scale."
	if v.net.Directed {
		caption += " Edges run from the left to the top."
	}
	if shown := len(views[0].shown()); shown < len(blocks.Sizes) {
		omitted += fmt.Sprintf(" They show the %d largest of the %d clusters.", shown, len(blocks.Sizes))
	}
	return &Figure{Title: "Blocks by layer", Caption: v.reword(caption + gainCaption + omitted),
		layout: v.withNames(withLegend(multiples(panels), &views[0].matrix().legend))}
}
