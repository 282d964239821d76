package communities

import (
	"slices"

	"github.com/blocklab-sbm/blocklab/engine/internal/numeric"
)

// cells holds what a cluster needs beyond its totals: a cell for each layer, and then
// one for each key of the attributes. Each cell adds its own term to the log joint.
//
// A layer's cell counts ties, and never nodes. So it would serve as well if a node's
// label could differ from layer to layer.
type cells struct {
	target *Target
	// layers is 0 if the network has none.
	layers, keys int
	likelihoods  []likelihood // by layer
	// rows is indexed by label and then by key. A label that was never used has none.
	rows [][]cell
}

// cell is a layer's strength and inside weight, or the statistics of an attribute's key,
// of which the first counts nodes.
type cell [3]float64

const strengthAt, insideAt = 0, 1

func (c cell) plus(more cell, sign float64) cell {
	return cell{c[0] + sign*more[0], c[1] + sign*more[1], c[2] + sign*more[2]}
}

func newCells(t *Target, labels []int32, clusters int) *cells {
	c := &cells{target: t, rows: make([][]cell, clusters)}
	if t.layerOf != nil {
		c.layers, c.likelihoods = len(t.layers), make([]likelihood, len(t.layers))
	}
	c.keys = c.layers
	if t.attributes != nil {
		c.keys += t.attributes.Keys
	}
	for node, label := range labels {
		row := c.row(label)
		c.eachTie(int32(node), func(other, layer int32, weight float64) {
			row[layer][strengthAt] += weight
			if labels[other] == label {
				row[layer][insideAt] += weight / 2
			}
		})
		c.addNode(int32(node), label, +1)
	}
	return c
}

func (c *cells) row(label int32) []cell {
	if more := int(label) + 1 - len(c.rows); more > 0 {
		c.rows = append(c.rows, make([][]cell, more)...)
	}
	if c.rows[label] == nil {
		c.rows[label] = make([]cell, c.keys)
	}
	return c.rows[label]
}

// eachTie visits a node's ties, if the network has layers.
func (c *cells) eachTie(node int32, visit func(other, layer int32, weight float64)) {
	if c.layers == 0 {
		return
	}
	g := c.target.graph
	for at := g.Start[node]; at < g.Start[node+1]; at++ {
		visit(g.To[at], c.target.layerOf[at], weightAt(g.Weight, at))
	}
}

// eachStatistic visits what a node's attributes add to its cluster.
func (c *cells) eachStatistic(node int32, visit func(key int32, stats cell)) {
	a := c.target.attributes
	if a == nil {
		return
	}
	own := a.Of(node)
	for at, key := range own.Keys {
		var stats cell
		copy(stats[:], own.At(at, a.Width))
		visit(int32(c.layers)+key, stats)
	}
}

// addNode adds a node's attributes to a cluster (sign +1), or takes them out (−1).
func (c *cells) addNode(node, label int32, sign float64) {
	row := c.row(label)
	c.eachStatistic(node, func(key int32, stats cell) { row[key] = row[key].plus(stats, sign) })
}

// nodeGain is what addNode would change the cluster's terms by.
func (c *cells) nodeGain(node, label int32, sign float64) (gain float64) {
	row := c.row(label)
	c.eachStatistic(node, func(key int32, stats cell) {
		gain += c.attributeTerm(key, row[key].plus(stats, sign)) - c.attributeTerm(key, row[key])
	})
	return gain
}

// setMixing reports whether there are layers for it to apply to.
func (c *cells) setMixing(mixing float64) bool {
	for l := range c.likelihoods {
		c.likelihoods[l] = c.target.likelihood(mixing, c.target.layers[l].total)
	}
	return c.layers > 0
}

func (c *cells) term(key int32, stats cell) float64 {
	if int(key) < c.layers {
		return c.likelihoods[key].term(stats[strengthAt], stats[insideAt])
	}
	return c.attributeTerm(key, stats)
}

func (c *cells) attributeTerm(key int32, stats cell) float64 {
	if stats[0] == 0 {
		return 0
	}
	term, _ := c.target.attributes.LogValues(key-int32(c.layers), stats[:c.target.attributes.Width])
	return term
}

// addAttributes adds a cluster's terms for its attributes. The cells may be nil.
func (c *cells) addAttributes(sum *numeric.Sum, label int32) {
	if c == nil {
		return
	}
	for key := c.layers; key < c.keys; key++ {
		sum.Add(c.attributeTerm(int32(key), c.rows[label][key]))
	}
}

func (c *cells) appendCohesions(list []cohesion, label int32) []cohesion {
	for l, stats := range c.rows[label][:c.layers] {
		if stats[insideAt] > 0 {
			list = append(list, cohesion{stats[insideAt], 2 * c.target.layers[l].total / stats[strengthAt]})
		}
	}
	return list
}

// load is what a lifted set brings to the cells of a cluster.
type load struct {
	// keys lists those that it has anything under, and cells runs beside it.
	keys  []int32
	cells []cell
	// ties has a line for each of labels: the weight to that cluster, beside keys.
	labels []int32
	ties   []float64
	// placeOfKey and placeOfLabel are one more than a place in keys and labels, or 0.
	placeOfKey, placeOfLabel []int32
}

func (d *load) reset(keys, labels int) {
	for _, key := range d.keys {
		d.placeOfKey[key] = 0
	}
	for _, label := range d.labels {
		d.placeOfLabel[label] = 0
	}
	d.keys, d.cells, d.labels = d.keys[:0], d.cells[:0], d.labels[:0]
	if len(d.placeOfKey) < keys || len(d.placeOfLabel) < labels {
		d.placeOfKey, d.placeOfLabel = make([]int32, keys), make([]int32, 2*labels)
	}
}

func (d *load) cell(key int32) *cell {
	if d.placeOfKey[key] == 0 {
		d.keys, d.cells = append(d.keys, key), append(d.cells, cell{})
		d.placeOfKey[key] = int32(len(d.keys))
	}
	return &d.cells[d.placeOfKey[key]-1]
}

// line returns the weights to a cluster, or nil if there are none.
func (d *load) line(label int32) []float64 {
	if label == newCluster || int(label) >= len(d.placeOfLabel) || d.placeOfLabel[label] == 0 {
		return nil
	}
	return d.ties[int(d.placeOfLabel[label]-1)*len(d.keys):][:len(d.keys)]
}

// lift fills in the load of a lifted set, whose nodes are those that bear the spare label.
func (c *cells) lift(l *lifted, labels []int32, spare int32) {
	d := &l.load
	d.reset(c.keys, len(c.rows))
	for _, node := range l.items {
		c.eachTie(node, func(_, layer int32, weight float64) { d.cell(layer)[strengthAt] += weight })
		c.eachStatistic(node, func(key int32, stats cell) {
			own := d.cell(key)
			*own = own.plus(stats, 1)
		})
	}
	if c.layers == 0 {
		return
	}
	d.labels = append(d.labels, l.from)
	for _, t := range l.ties {
		d.labels = append(d.labels, t.label)
	}
	for at, label := range d.labels {
		d.placeOfLabel[label] = int32(at + 1)
	}
	d.ties = slices.Grow(d.ties[:0], len(d.labels)*len(d.keys))[:len(d.labels)*len(d.keys)]
	clear(d.ties)
	for _, node := range l.items {
		c.eachTie(node, func(other, layer int32, weight float64) {
			if place := int(d.placeOfKey[layer] - 1); labels[other] == spare {
				d.cells[place][insideAt] += weight / 2
			} else {
				d.ties[int(d.placeOfLabel[labels[other]]-1)*len(d.keys)+place] += weight
			}
		})
	}
}

// brings returns what the load adds to a cluster under its key at a place, given its
// line of ties to that cluster.
func (d *load) brings(place int, line []float64) cell {
	more := d.cells[place]
	if line != nil {
		more[insideAt] += line[place]
	}
	return more
}

// gain is the change in a cluster's terms if the load joins it (sign +1) or leaves (−1).
func (c *cells) gain(d *load, label int32, sign float64) (gain float64) {
	line := d.line(label)
	for place, key := range d.keys {
		var before cell
		if label != newCluster {
			before = c.rows[label][key]
		}
		gain += c.term(key, before.plus(d.brings(place, line), sign)) - c.term(key, before)
	}
	return gain
}

func (c *cells) move(d *load, from, to int32) {
	source, sourceLine := c.row(from), d.line(from)
	destination, destinationLine := c.row(to), d.line(to)
	for place, key := range d.keys {
		source[key] = source[key].plus(d.brings(place, sourceLine), -1)
		destination[key] = destination[key].plus(d.brings(place, destinationLine), +1)
	}
}
