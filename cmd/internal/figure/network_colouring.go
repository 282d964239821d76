package figure

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"

	"github.com/blocklab-sbm/blocklab/query"
)

// Colouring is one way to colour a Map.
type Colouring struct {
	// Caption explains the colours.
	Caption string
	// pies has the slices of each disc. The first is its own colour.
	pies [][]slice
	key  legend
	// badges number the clusters on the map.
	badges []badge
}

type slice struct {
	colour Colour
	share  float64
}

// badge is a cluster's number, set amid some discs.
type badge struct {
	cluster int
	// number is replaced by the name, if there is one.
	number, name string
	colour       Colour
	discs        []int32
	// amid says that further discs of the cluster surround those.
	amid bool
}

const (
	// leastSlice is the smallest share that a disc shows.
	leastSlice = 0.05
	// maxKeyEntries is the most clusters that a legend lists.
	maxKeyEntries = 16
)

// ByCluster colours the map by the clusters of a view, which may be of another scene of the same network.
func (m *Map) ByCluster(v *View) *Colouring {
	c := &Colouring{Caption: "Colours are " + v.Noun + "s."}
	if v.Levels() > 1 {
		c.Caption = fmt.Sprintf("Colours are the clusters of level %d.", v.level+1)
	}
	sizes := v.membership.Partition.Sizes
	for k, size := range sizes {
		if len(sizes) <= maxKeyEntries || v.Name(k) != "" && len(c.key.swatches) < maxNamesInKey {
			c.key.add(fmt.Sprintf("%s (%d)", v.Label(k), size), v.Palette[k])
			c.key.title = v.title() + " (nodes)"
		}
	}
	if unplaced := len(v.Partition().Unplaced); unplaced > 0 && !m.ofClusters {
		c.key.add(fmt.Sprintf("no edge (%d)", unplaced), faint)
	}
	if m.ofClusters || m.net.Nodes > fewNodes || len(sizes) > maxKeyEntries {
		c.badges = m.badges(v)
	}
	if m.ofClusters {
		c.pies = m.mixtures(func(node int) Colour { return v.Palette[v.cluster(int32(node))] })
		return c
	}
	for node := range m.net.Nodes {
		c.pies = append(c.pies, v.split(node))
	}
	if slices.ContainsFunc(c.pies, func(pie []slice) bool { return len(pie) > 1 }) {
		c.Caption += " An uncertain node is split by its probabilities, or is paler if too small for that."
	}
	return c
}

// split gives a node's own cluster, its likeliest others, and grey for the rest.
func (v *View) split(node int) []slice {
	const mostSlices = 4
	if !v.Partition().Placed(int32(node)) {
		return []slice{{faint, 1}}
	}
	own := v.cluster(int32(node))
	pie, rest := []slice{{v.Palette[own], v.membership.Certainty[node]}}, 1-v.membership.Certainty[node]
	if rest < leastSlice {
		return pie
	}
	for _, chance := range v.membership.Chances(node) {
		if chance.Cluster != own && chance.Probability >= leastSlice && len(pie) < mostSlices {
			pie, rest = append(pie, slice{v.Palette.Of(chance.Cluster), chance.Probability}), rest-chance.Probability
		}
	}
	if rest >= leastSlice {
		pie = append(pie, slice{rule, rest})
	}
	return pie
}

// badges puts each cluster's number on the largest of its clusters of the lowest level or,
// at given positions, where most of it lies.
func (m *Map) badges(v *View) []badge {
	if m.ofClusters && v.Scene != m.Scene { // a disc holds many of the view's clusters
		return nil
	}
	badges := make([]badge, len(v.order))
	parts := v.levels[0].Membership.Partition
	if m.positions != nil {
		parts = v.Partition()
	}
	for _, members := range parts.Members() {
		k := v.cluster(members[0])
		if badges[k].discs != nil {
			continue
		}
		all := len(members)
		if m.ofClusters {
			members = []int32{m.discOf(members[0])}
		} else if m.positions != nil || v.Scene != m.Scene {
			members = m.heartOf(members)
		}
		badges[k] = badge{k, strconv.Itoa(v.Number(k)), v.Name(k), v.Palette[k], members, !m.ofClusters && all > 2*len(members)}
	}
	return slices.DeleteFunc(badges, func(b badge) bool { return b.discs == nil })
}

// ByAttribute colours the map by the values of a node attribute.
func (m *Map) ByAttribute(t *query.Crosstab) *Colouring {
	key, colourOf := attributeKey(t)
	c := &Colouring{Caption: "Colours are the values of " + strconv.Quote(t.Name) + ".", key: key, pies: m.mixtures(colourOf)}
	if t.Fitted {
		c.Caption += " It was fitted, so its match with the clusters is no check of them."
	}
	if t.Known < m.net.Nodes {
		c.key.add("no value", faint)
	}
	return c
}

// valueKey lists the values of a categorical attribute, and gives each its colour. Of many,
// those that lead one of the largest clusters have one, and then the commonest. The rest share grey.
func valueKey(t *query.Crosstab) (legend, Palette) {
	// leadingShare is the least of its cluster that a leading value has.
	const leadingShare = 0.2
	coloured := map[int]bool{}
	for k, row := range t.Rows[:min(len(t.Rows), maxAttributeRows)] {
		for _, c := range row {
			if (c.Count == row[0].Count || 3*c.Count >= t.KnownIn(k)) && float64(c.Count) >= leadingShare*float64(t.KnownIn(k)) {
				coloured[c.Value] = true
			}
		}
	}
	for value := 0; value < len(t.Values) && len(coloured) < len(safeColours); value++ {
		coloured[value] = true
	}
	key, colours := legend{title: t.Name}, slices.Repeat(Palette{rule}, len(t.Values))
	inUse := categoryColours(len(coloured))
	for at, value := range slices.Sorted(maps.Keys(coloured)) {
		colours[value] = inUse[at]
		key.add(t.Values[value], inUse[at])
	}
	if rest := len(t.Values) - len(coloured); rest > 0 {
		key.add(fmt.Sprint(rest, " more"), rule)
	}
	return key, colours
}

func attributeKey(t *query.Crosstab) (legend, func(node int) Colour) {
	key, colours := valueKey(t)
	colourOf := func(node int) Colour { return colours.Of(int(t.Labels[node])) }
	if t.Numbers != nil && t.Known > 0 {
		s := rangeScale(t.Name, t.Overall.Min, t.Overall.Max)
		key, colourOf = legend{scale: &s}, func(node int) Colour { return s.colour(t.Numbers[node]) }
	}
	return key, func(node int) Colour {
		if t.Labels[node] < 0 {
			return faint
		}
		return colourOf(node)
	}
}

// mixtures divides each disc among the colours of its nodes.
func (m *Map) mixtures(colourOf func(node int) Colour) [][]slice {
	pies := make([][]slice, len(m.discs))
	for node := range m.net.Nodes {
		pie, colour := &pies[m.discOf(int32(node))], colourOf(node)
		if at := slices.IndexFunc(*pie, func(s slice) bool { return s.colour == colour }); at >= 0 {
			(*pie)[at].share++
		} else {
			*pie = append(*pie, slice{colour, 1})
		}
	}
	for _, pie := range pies {
		slices.SortStableFunc(pie, func(a, b slice) int { return cmp.Compare(b.share, a.share) })
		total := totalShare(pie)
		for at := range pie {
			pie[at].share /= total
		}
	}
	return pies
}

func totalShare(pie []slice) (total float64) {
	for _, s := range pie {
		total += s.share
	}
	return total
}

// faded stands for a pie that is too small to slice: its own colour, paler in steps the less it holds.
func faded(pie []slice) Colour {
	const steps, palest = 2, 0.4
	return pie[0].colour.towards(white, palest*math.Round(steps*(1-pie[0].share))/steps)
}
