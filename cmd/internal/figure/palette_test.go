package figure

import (
	"math"
	"slices"
	"strconv"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/blocklab-sbm/blocklab/query"
)

// sights are the matrices of Machado, Oliveira and Fernandes (2009), on linear RGB, at full severity.
var sights = map[string][9]float64{
	"normal":       {1, 0, 0, 0, 1, 0, 0, 0, 1},
	"protanopia":   {0.152286, 1.052583, -0.204868, 0.114503, 0.786281, 0.099216, -0.003882, -0.048116, 1.051998},
	"deuteranopia": {0.367322, 0.860646, -0.227968, 0.280085, 0.672501, 0.047413, -0.011820, 0.042940, 0.968881},
	"tritanopia":   {1.255528, -0.076749, -0.178779, -0.078411, 0.930809, 0.147602, 0.004733, 0.691367, 0.303900},
}

// seen returns a colour in Oklab, as it looks to some sight.
func seen(c Colour, sight [9]float64) []float64 {
	apply := func(m [9]float64, v []float64, then func(float64) float64) []float64 {
		return []float64{then(floats.Dot(m[:3], v)), then(floats.Dot(m[3:6], v)), then(floats.Dot(m[6:], v))}
	}
	r, g, b := c.channels()
	rgb := []float64{float64(r) / 255, float64(g) / 255, float64(b) / 255}
	for at, x := range rgb {
		if rgb[at] = x / 12.92; x > 0.04045 {
			rgb[at] = math.Pow((x+0.055)/1.055, 2.4)
		}
	}
	rgb = apply(sight, rgb, func(x float64) float64 { return min(max(x, 0), 1) })
	cones := apply([9]float64{0.41222, 0.53633, 0.05145, 0.21190, 0.68070, 0.10740, 0.08830, 0.28172, 0.62998}, rgb, math.Cbrt)
	return apply([9]float64{0.21045, 0.79362, -0.00407, 1.97800, -2.42859, 0.45059, 0.02590, 0.78277, -0.80868}, cones, func(x float64) float64 { return x })
}

func leastGap(colours Palette, sight [9]float64) float64 {
	least := math.Inf(1)
	for at, a := range colours {
		for _, b := range colours[:at] {
			least = min(least, floats.Distance(seen(a, sight), seen(b, sight), 2))
		}
	}
	return least
}

func TestADozenColoursAreAsDistinctAsOkabeAndItosSeven(t *testing.T) {
	standard := Palette{0xe69f00, 0x56b4e9, 0x009e73, 0xf0e442, 0x0072b2, 0xd55e00, 0xcc79a7}
	// The upper level groups 24 clusters, which are too many for these colours, in twos.
	lower, upper := ringOf(t, 96, 4), ringOf(t, 96, 8)
	nested := NewScene(lower.net, lower.model, slices.Concat(lower.levels, upper.levels)).At(1)
	for name, sight := range sights {
		for _, colours := range []Palette{ringOf(t, 96, 12).Palette, upper.Palette, nested.Palette, categoryColours(12)} {
			if got, want := leastGap(colours, sight), leastGap(standard, sight); got < want {
				t.Errorf("under %s, two of %v are %.3f apart, against %.3f", name, colours, got, want)
			}
		}
	}
}

func TestAValueThatLeadsAClusterHasAColourOfItsOwn(t *testing.T) {
	// Each of twenty clusters is led by one of the rarer values, and all share twenty commoner ones.
	table := &query.Crosstab{}
	for value := range 41 {
		table.Values = append(table.Values, strconv.Itoa(value))
	}
	for k := range 20 {
		table.Rows = append(table.Rows, []query.ValueCount{{Value: 20 + k, Count: 9}, {Value: k, Count: 1}, {Value: 40, Count: 1}})
	}
	_, colours := valueKey(table)
	if leading := slices.Compact(slices.Sorted(slices.Values(colours[20:40]))); len(leading) != 20 || slices.Contains(leading, rule) || colours[40] != rule {
		t.Errorf("the colours are %v", colours)
	}
}
