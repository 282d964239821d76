package draft

import (
	"cmp"
	"maps"
	"slices"

	"github.com/blocklab-sbm/blocklab/engine/network"
	"github.com/blocklab-sbm/blocklab/engine/option"
	"github.com/blocklab-sbm/blocklab/importers/internal/layering"
	"github.com/blocklab-sbm/blocklab/importers/internal/text"
)

// Stack fills an empty draft with a layer for each of a file's networks, and
// uses those up. Nodes of one name are one node.
func (d *Draft) Stack(parts []*Draft) error {
	d.Layers, d.Format, d.Matrix = NamedLayers, parts[0].Format, true
	places, err := d.uniteNodes(parts)
	if err != nil {
		return err
	}
	var directed []string
	for _, part := range parts {
		part.settleDirection()
		if arcs, _ := part.countDirections(); arcs > 0 {
			directed = append(directed, part.Part)
		}
		d.Matrix, d.Triangle = d.Matrix && part.Matrix, d.Triangle || part.Triangle
	}
	d.Declare(Undirected, "none of the layers has a direction")
	if len(directed) > 0 {
		d.Declare(Directed, "the layer "+text.Quote(directed[0])+" has a direction")
	}
	noted := map[string]bool{}
	for _, part := range parts {
		if err := d.addLayer(part, places[part.nodes()]); err != nil {
			return err
		}
		for _, note := range part.Notes {
			if !noted[note] {
				noted[note], d.Notes = true, append(d.Notes, note)
			}
		}
	}
	return nil
}

// nodes returns the draft that holds d's nodes.
func (d *Draft) nodes() *Draft { return cmp.Or(d.shared, d) }

// uniteNodes returns the place in d of the nodes of each draft that has any.
func (d *Draft) uniteNodes(parts []*Draft) (map[*Draft][]int32, error) {
	first := parts[0].nodes()
	if !slices.ContainsFunc(parts, func(part *Draft) bool { return part.nodes() != first }) {
		d.ShareNodes(first)
		return nil, nil
	}
	type key struct {
		name   string
		column bool
	}
	known, places := map[key]int32{}, map[*Draft][]int32{}
	for _, part := range parts {
		from := part.nodes()
		if (from.Column == nil) != (first.Column == nil) {
			return nil, option.Errorf("of the networks %s and %s only one is bipartite, so they cannot be layers of one; leave out {Options.NetworksAsLayers}, or give {Options.Bipartite} if both are", text.Quote(parts[0].Part), text.Quote(part.Part))
		}
		if places[from] != nil {
			continue
		}
		for i, name := range from.namesWithinSides() {
			k := key{name, from.Column != nil && from.Column[i]}
			if _, found := known[k]; !found {
				known[k], d.IDs = int32(len(d.IDs)), append(d.IDs, name)
				if from.Column != nil {
					d.Column = append(d.Column, k.column)
				}
			}
			places[from] = append(places[from], known[k])
		}
		if len(d.IDs) > MaxNodes {
			return nil, ErrTooManyNodes
		}
		if err := d.adoptAttributes(from, places[from]); err != nil {
			return nil, err
		}
	}
	return places, nil
}

func (d *Draft) namesWithinSides() []string {
	names := make([]string, len(d.IDs))
	for i := range names {
		names[i] = d.Label(int32(i))
	}
	qualify(names, d.side, func(i int) string { return text.Trim(d.IDs[i]) })
	return names
}

func (d *Draft) adoptAttributes(from *Draft, place []int32) error {
	for _, a := range from.attributes {
		for i, value := range a.Values {
			if err := d.SetAttribute(place[i], a.Name, value); err != nil {
				return err
			}
		}
	}
	return nil
}

// settleDirection gives a part the direction that it would have alone, unless it
// lists each pair both ways, which serves for either.
func (d *Draft) settleDirection() {
	if d.Direction != Unstated {
		return
	}
	var edges []network.Edge
	var weights []float64
	for _, batch := range d.batches {
		for at, own := range padded(batch.directions, len(batch.From)) {
			if p := batch.pair(at); own == Unstated && p.isEdge() {
				edges, weights = append(edges, network.Edge{From: p.From, To: p.To, Weight: p.Weight}), append(weights, p.Weight)
			}
		}
	}
	slices.SortFunc(edges, comparePairs)
	r, returned := roundingOf(weights), 0
	for _, e := range edges {
		at, found := slices.BinarySearchFunc(edges, network.Edge{From: e.To, To: e.From}, comparePairs)
		if found && (!d.Matrix || r.alike(e.Weight, edges[at].Weight)) {
			returned++
		}
	}
	if returned < len(edges) {
		d.Direction = DirectedIf(d.Matrix && !d.Crosstab || returned > 0)
	}
}

// addLayer takes over a part's pairs. A nil place keeps their nodes.
func (d *Draft) addLayer(part *Draft, place []int32) error {
	if part.Layers != NoLayers {
		return option.Errorf("the network %s has layers of its own; leave out {Options.NetworksAsLayers}", text.Quote(part.Part))
	}
	if place != nil {
		part.Renumber(place, place)
	}
	if err := d.Values.adopt(part); err != nil {
		return err
	}
	if part.Len() == 0 {
		part.batches = []*Batch{new(Batch)} // to carry the name
	}
	for _, batch := range part.batches {
		batch.directions = padded(batch.directions, len(batch.From))
		for at, own := range batch.directions {
			batch.directions[at] = cmp.Or(own, part.Direction)
		}
		batch.placed = placement{of: make([]int32, len(batch.From)), values: []layering.Value{{Text: part.Part}}}
		d.AddBatch(batch)
	}
	if d.edges > MaxEdges {
		return ErrTooManyEdges
	}
	return nil
}

// adopt recodes a part's text values as v's own.
func (v *Values) adopt(part *Draft) error {
	weighted := slices.ContainsFunc(part.batches, func(b *Batch) bool { return !allOnes(b.Weight) })
	if !weighted {
		return nil
	}
	kind := Numbers
	if part.Values.codes != nil {
		kind = Words
	}
	if v.Kind != Unknown && v.Kind != kind {
		return option.Errorf("the values of some layers are text and those of others numbers, as in %s; make them alike, or leave them out with {Options.Weight} none", text.Quote(part.Part))
	}
	v.Kind = kind
	if kind == Numbers {
		return nil
	}
	recode := map[float64]float64{}
	for _, word := range slices.Sorted(maps.Keys(part.Values.codes)) {
		code, err := v.code([]byte(word))
		if err != nil {
			return err
		}
		recode[part.Values.codes[word]] = code
	}
	for _, batch := range part.batches {
		for at, w := range batch.Weight {
			batch.Weight[at] = cmp.Or(recode[w], w) // 0 and NaN stay
		}
	}
	return nil
}
