package figure

import (
	"maps"
	"slices"
	"strconv"

	"github.com/blocklab-sbm/blocklab/cmd/internal/arrange"
	"github.com/blocklab-sbm/blocklab/query"
)

// NumberedColour is the colour of a cluster that keeps its number from one picture to the next.
func NumberedColour(number int) Colour { return numberedColour(number) }

// Changes draws the clusters of a dynamic run, layer by layer. Names gives the user's own for
// some of them, by number.
func Changes(c *query.Changes, noun string, names map[int]string) *Figure {
	part, v := c.Partition, c.Visits
	flow := Flow{Shared: true}
	columnOf := make([]int, len(c.Layers))
	for at, layer := range c.Layers {
		if layer.Nodes == 0 {
			continue
		}
		column := FlowColumn{Name: layer.Name, Bars: make([]FlowBar, len(part.Sizes))}
		for place, k := range layer.Clusters {
			label := strconv.Itoa(part.Number(k))
			if name := names[part.Number(k)]; name != "" {
				label += " " + name
			}
			column.Bars[k] = FlowBar{label, float64(layer.Sizes[place]), numberedColour(part.Number(k))}
		}
		columnOf[at], flow.Columns = len(flow.Columns), append(flow.Columns, column)
	}
	counts, skipping := make([]map[[2]int]float64, len(flow.Columns)-1), false
	for visit := range int32(len(v.Node)) {
		if !v.Follows(visit) {
			continue
		}
		from := columnOf[v.Layer[visit-1]]
		if from+1 != columnOf[v.Layer[visit]] {
			skipping = true
			continue
		}
		if counts[from] == nil {
			counts[from] = map[[2]int]float64{}
		}
		counts[from][[2]int{int(part.Labels[visit-1]), int(part.Labels[visit])}]++
	}
	flow.Bands = make([][]arrange.Band, len(counts))
	for column, own := range counts {
		for _, pair := range slices.SortedFunc(maps.Keys(own), func(a, b [2]int) int { return slices.Compare(a[:], b[:]) }) {
			flow.Bands[column] = append(flow.Bands[column], arrange.Band{From: pair[0], To: pair[1], Nodes: own[pair]})
		}
	}
	caption := "Each column is a layer, and each bar a " + noun + ", as tall as its number of nodes. A band carries the nodes from one layer to the next, " +
		"and is stronger where they move to another " + noun + "."
	if skipping {
		caption += " A node without an edge in a layer is in none of its bars or bands."
	}
	return flow.Figure("The "+noun+"s over time", caption)
}
