package draft

import (
	"slices"

	"github.com/blocklab-sbm/blocklab/engine/network"
	"github.com/blocklab-sbm/blocklab/importers/internal/layering"
	"github.com/blocklab-sbm/blocklab/importers/internal/text"
)

// LayerSource says what the values are that put a draft's pairs in layers.
type LayerSource int8

// The sources of layers.
const (
	NoLayers LayerSource = iota
	// ColumnLayers are names, numbers or dates, and TimeLayers have a heading that
	// makes times of numbers.
	ColumnLayers
	TimeLayers
	// NamedLayers are the file's own.
	NamedLayers
)

// placement says in which layer each pair of a batch lies. A batch has its own
// values, so that workers share nothing.
type placement struct {
	// of runs beside the pairs. It indexes values, and once those have been
	// assigned it holds the layers.
	of     []int32
	values []layering.Value
	index  map[string]int32
}

// Place gives the last pair its layer's value.
func (b *Batch) Place(value []byte, line int) {
	p := &b.placed
	at, known := p.index[string(value)]
	if !known {
		if p.index == nil {
			p.index = map[string]int32{}
		}
		at, p.values = int32(len(p.values)), append(p.values, layering.Value{Text: string(value), Line: line})
		p.index[p.values[at].Text] = at
	}
	p.of = append(p.of, at)
}

// Close frees what only further pairs would need.
func (b *Batch) Close() { b.placed.index = nil }

// Place gives the pair that Add recorded last its layer's value.
func (d *Draft) Place(value string, line int) {
	d.batches[len(d.batches)-1].Place([]byte(text.Trim(value)), line)
}

// Placed counts the pairs that have been given a layer's value.
func (d *Draft) Placed() (count int) {
	for _, batch := range d.batches {
		count += len(batch.placed.of)
	}
	return count
}

// nodeInLayer is a node's copy in one layer.
type nodeInLayer struct{ node, layer int32 }

// joinLayers applies the rules for pairs to each layer. It lays the layers side by
// side as one network, which has a node only where a layer mentions it, and so
// takes time and memory by the edges.
func (b *builder) joinLayers() error {
	s, err := b.assignLayers()
	if err != nil {
		return err
	}
	if s.Timed && b.Direction == Unstated && !b.Matrix {
		b.inferDirectionOverTime()
	}
	whole, ids := b.net, b.IDs
	copies := b.separateLayers()
	b.net = &network.Network{Shape: network.Shape{Nodes: len(copies)}, Names: make([]string, len(copies))}
	for at, c := range copies {
		b.net.Names[at] = whole.Names[c.node]
		if int(c.node) < whole.Rows {
			b.net.Rows++
		}
	}
	b.IDs = b.net.Names
	err = b.join()
	apart := b.net
	b.net, b.IDs = whole, ids
	if err != nil {
		return err
	}
	whole.Directed, whole.SelfLoops, whole.Categories = apart.Directed, apart.SelfLoops, apart.Categories
	whole.Weighted, whole.Summed = apart.Weighted, apart.Summed
	restored := func(e network.Edge) (*network.Layer, network.Edge) {
		return &s.Layers[copies[e.From].layer], network.Edge{From: copies[e.From].node, To: copies[e.To].node, Weight: e.Weight}
	}
	for e := range apart.Edges.All() {
		layer, e := restored(e)
		layer.Edges = append(layer.Edges, e)
	}
	for e := range apart.Missing.All() {
		layer, e := restored(e)
		layer.Missing = append(layer.Missing, e)
	}
	b.net, err = whole.WithLayers(s.Layers, s.Timed)
	return err
}

// assignLayers replaces the pairs' values by layers, and drops the pairs that
// have none.
func (b *builder) assignLayers() (layering.Assignment, error) {
	lists := make([][]layering.Value, len(b.batches))
	if err := b.spreadTimesets(); err != nil {
		return layering.Assignment{}, err
	}
	for at, batch := range b.batches {
		lists[at] = batch.placed.values
	}
	rules := b.rules.Layers
	rules.Decimal, rules.Temporal, rules.Named = b.Values.Decimal, b.Layers == TimeLayers, b.Layers == NamedLayers
	s, err := layering.Assign(slices.Concat(lists...), rules)
	if err != nil {
		return s, err
	}
	b.Notes = append(b.Notes, s.Notes...)
	b.noteTwinLayers(s.Layers)
	rest, dropped := s.Of, 0
	for _, batch := range b.batches {
		layerOf := batch.placed.of
		for at, value := range layerOf {
			layerOf[at] = rest[value]
		}
		rest = rest[len(batch.placed.values):]
		batch.placed.values = nil
		dropped += batch.dropUnplaced()
	}
	if dropped > 0 {
		b.Notef("%s without a time skipped, as --short-lines asks", text.Count(dropped, "edge"))
	}
	return s, nil
}

func (b *Batch) dropUnplaced() (dropped int) {
	layerOf := b.placed.of
	if !slices.Contains(layerOf, -1) {
		return 0
	}
	var kept Batch
	for at, layer := range layerOf {
		if p := b.pair(at); layer >= 0 {
			kept.Add(p.From, p.To, p.Weight)
			kept.placed.of = append(kept.placed.of, layer)
			if b.Lines != nil {
				kept.Lines = append(kept.Lines, int32(p.Line))
			}
		}
	}
	*b = kept
	return len(layerOf) - len(kept.From)
}

// inferDirectionOverTime judges all stretches together, since an answer may come
// in a later one, and the direction should not depend on their width.
func (b *builder) inferDirectionOverTime() {
	var pairs network.List
	for _, batch := range b.batches {
		for at := range batch.From {
			if p := batch.pair(at); p.isEdge() {
				pairs.Add(p.From, p.To, 1)
			}
		}
	}
	listed := network.Compress(len(b.IDs), []network.List{pairs})
	back := listed.Transpose()
	b.inferDirection(&listed, &back)
}

// isEdge reports whether a pair is an observed edge between two nodes.
func (p Pair) isEdge() bool { return p.From != p.To && (p.Weight > 0 || p.Weight < 0) }

// separateLayers makes the pairs' ends positions in the list that it returns,
// which is in the order of the nodes.
func (b *builder) separateLayers() (copies []nodeInLayer) {
	var mentions []network.List
	for _, batch := range b.batches {
		mentions = append(mentions, network.List{From: batch.From, To: batch.placed.of}, network.List{From: batch.To, To: batch.placed.of})
	}
	layersOf := network.Compress(max(len(b.IDs), network.MaxLayers), mentions)
	start := make([]int, len(b.IDs)+1)
	for node := range int32(len(b.IDs)) {
		layers, _ := layersOf.Of(node)
		for _, layer := range slices.Compact(layers) {
			copies = append(copies, nodeInLayer{node, layer})
		}
		start[node+1] = len(copies)
	}
	Each(len(mentions), func(at int) {
		ends, layerOf := mentions[at].From, mentions[at].To
		for at, node := range ends {
			own := copies[start[node]:start[node+1]]
			place, _ := slices.BinarySearchFunc(own, layerOf[at], func(c nodeInLayer, layer int32) int { return int(c.layer - layer) })
			ends[at] = int32(start[node] + place)
		}
	})
	for _, batch := range b.batches {
		batch.placed = placement{}
	}
	return copies
}
