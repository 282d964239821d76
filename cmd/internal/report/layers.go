package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/blocklab-sbm/blocklab/cmd/internal/figure"
	"github.com/blocklab-sbm/blocklab/cmd/internal/render"
	"github.com/blocklab-sbm/blocklab/query"
)

// maxLayersListed bounds the table of layers; `query blocks` has them all.
const maxLayersListed = 400

// layersPage is the section on a network's layers, at one level.
type layersPage struct {
	Layers []query.Layer
	noun   string
	// Course is nil unless the layers are stretches of time.
	Networks, Blocks, Course *picture
}

func (p *runPage) newLayers(level *levelPage, m *figure.Map) *layersPage {
	v, blocks := level.view, level.Blocks
	l := &layersPage{Layers: blocks.Layers, noun: level.Noun, Networks: &picture{m.Layers(v)}, Blocks: &picture{v.LayerBlocks(blocks)}}
	if p.Network.Timed {
		l.Course = &picture{v.Course(blocks)}
	}
	return l
}

// Sentence says which layers carry the structure.
func (l *layersPage) Sentence() string {
	var carriers, others []query.Layer
	for _, layer := range byGain(l.Layers) {
		if layer.CarriesStructure() {
			carriers = append(carriers, layer)
		} else {
			others = append(others, layer)
		}
	}
	all := render.Count(len(l.Layers), "layer")
	switch {
	case len(carriers) == 0:
		return "The " + l.noun + "s show in none of the " + all + " by itself."
	case len(others) == 0:
		return fmt.Sprintf("The %ss show in all %s, most in %s.", l.noun, all, layerNames(carriers[:1]))
	}
	return fmt.Sprintf("The %ss show in %d of the %s, most in %s. They do not show in %s.", l.noun, len(carriers), all, layerNames(carriers[:1]), layerNames(others))
}

func byGain(layers []query.Layer) []query.Layer {
	return slices.SortedStableFunc(slices.Values(layers), func(a, b query.Layer) int { return cmp.Compare(b.Gain, a.Gain) })
}

func layerNames(layers []query.Layer) string {
	const most = 4
	var names []string
	for _, layer := range layers[:min(len(layers), most)] {
		names = append(names, "“"+cellText(layer.Name)+"”")
	}
	if len(layers) > most {
		return strings.Join(names, ", ") + " and " + render.Count(len(layers)-most, "other")
	}
	return strings.Join(names, ", ")
}

// layerRow is a line in the table of layers.
type layerRow struct {
	*query.Layer
	// Bar is the gain, in percent of the greatest.
	Bar int
}

// Rows lists the layers in their order or, of very many, those that gain most.
func (l *layersPage) Rows() (rows []layerRow) {
	listed, best := l.Layers, byGain(l.Layers)
	if len(listed) > maxLayersListed {
		listed = best[:maxLayersListed]
	}
	for _, layer := range listed {
		rows = append(rows, layerRow{&layer, rounded(100 * max(layer.Gain, 0) / max(best[0].Gain, 1))})
	}
	return rows
}
