package figure

import (
	"fmt"
	"math"
	"strconv"

	"github.com/blocklab-sbm/blocklab/query"
)

// Groups draws how well each number of groups repeats, and how much it explains. The
// numbers lie on a logarithmic scale, as they are listed.
func Groups(counts *query.GroupCounts) *Figure {
	c := newChart("Number of groups", "Agreement, or share explained")
	most := counts.Counts[len(counts.Counts)-1].K
	c.X.Min, c.X.Max, c.Y.Min, c.Y.Max = 0, math.Log(float64(max(most, 2))), 0, 1.1
	c.X.named, c.Y.ticks = logTicks(max(most, 2)), roundTicks{most: 6}
	chosen := math.Log(float64(counts.Chosen.K))
	c.add(func(area canvas, at projection) {
		stroke(area, slate, 0.5, line(at(chosen, 0), at(chosen, 1.03)))
		label, spot := "chosen: "+strconv.Itoa(counts.Chosen.K), at(chosen, 1.08)
		half := textWidth(tickSize, label) / 2
		write(area, style(tickSize, ink, alignCentre), min(max(spot.X, area.Min.X+half), area.Max.X-half), spot.Y, label)
	})
	var key legend
	series := func(name string, colour Colour, of func(query.GroupCount) float64) {
		var sizes, values []float64
		for _, count := range counts.Counts {
			if value := of(count); !math.IsNaN(value) {
				sizes, values = append(sizes, math.Log(float64(count.K))), append(values, max(value, 0))
			}
		}
		if len(sizes) > 1 {
			c.add(curve(sizes, values, colour, 1.4))
			key.add(name, colour)
		}
	}
	series("agreement between two halves of the chains", seriesColour(0), func(c query.GroupCount) float64 { return c.Agreement })
	series("share explained", seriesColour(1), func(c query.GroupCount) float64 { return c.Explained })
	return &Figure{
		Title: "Number of groups",
		Caption: fmt.Sprintf("Agreement is 1 where the groups repeat exactly, and 0 by chance. The share explained is what they keep of all that "+
			"the clusters say about who is tied to whom. Beyond %d, more groups add little that repeats.", counts.Chosen.K),
		layout: withLegend(c.layout, &key),
	}
}

// logTicks marks 1, 2, 5, 10 and so on, and every number of a few, at their logarithms.
func logTicks(most int) (ticks []tick) {
	multiples := []int{1, 2, 5}
	if most < 10 {
		multiples = []int{1, 2, 3, 4, 5, 6, 7, 8, 9}
	}
	for power := 1; power <= most; power *= 10 {
		for _, multiple := range multiples {
			if n := multiple * power; n <= most {
				ticks = append(ticks, tick{math.Log(float64(n)), strconv.Itoa(n)})
			}
		}
	}
	return ticks
}
