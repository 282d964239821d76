package figure

import (
	"math"
	"slices"

	"github.com/blocklab-sbm/blocklab/cmd/internal/arrange"
)

// Palette has a colour for each cluster of a level.
type Palette []Colour

// Of is grey for a cluster that only some states have.
func (p Palette) Of(cluster int) Colour {
	if cluster >= len(p) {
		return rule
	}
	return p[cluster]
}

// safeColours were found by a search for the dozen that lie farthest apart in Oklab, to normal
// sight and under each kind of colour blindness as Machado, Oliveira and Fernandes (2009) model it.
// Any first few are a varied set. safeHues gives their order from violet through green to pink.
var (
	safeColours = Palette{0x006ea5, 0xdca521, 0x4d9a58, 0xb02c63, 0x16c6fd, 0xf26ea5, 0x632121, 0xd1e758, 0x21218f, 0x9a79f2, 0x52fadc, 0x376300}
	safeHues    = []int{9, 8, 0, 4, 10, 2, 11, 7, 1, 6, 3, 5}
)

// palettes colours every level. One of a dozen clusters or fewer has the safeColours.
// As far as that allows, a group and its clusters look related. Clusters that keep
// earlier numbers are coloured by those alone, so that they keep their colours too.
func palettes(tree *arrange.Tree) []Palette {
	all := make([]Palette, len(tree.Levels))
	if len(tree.Levels[0].Order) > len(safeColours) {
		all = wheelPalettes(tree)
	}
	for at, level := range tree.Levels {
		switch count := len(level.Order); {
		case level.Matched():
			all[at] = make(Palette, count)
			for k := range count {
				all[at][k] = numberedColour(level.Number(k))
			}
		case count > len(safeColours):
		case at == 0:
			all[at] = safeColours[:count]
		case len(all[at-1]) <= len(safeColours):
			all[at] = make(Palette, count)
			for k, parent := range slices.Backward(tree.Levels[at-1].Parents) {
				all[at][parent] = all[at-1][k] // the largest has the last word
			}
		default:
			inUse := slices.DeleteFunc(slices.Clone(safeHues), func(colour int) bool { return colour >= count })
			for place, k := range level.Order {
				all[at][k] = safeColours[inUse[place]]
			}
		}
	}
	return all
}

// numberedColour has a colour for every number from 1.
func numberedColour(number int) Colour {
	if number <= len(safeColours) {
		return safeColours[number-1]
	}
	// Steps of the golden angle keep any number of further hues apart.
	const goldenAngle = 137.5
	return wheelColour(goldenAngle*float64(number), number)
}

// The hues run from violet through green and yellow to pink, in degrees of Oklch.
const firstHue, hueRange = 295, -320

// wheelPalettes spreads the clusters round the colour wheel, with a jump where two
// branches of the tree part. A group has the mean hue of its clusters.
func wheelPalettes(tree *arrange.Tree) (all []Palette) {
	order := tree.Levels[0].Order
	hues, along := make([]float64, len(order)), 0.0
	for place, k := range order {
		if place > 0 {
			along += math.Pow(float64(max(tree.Gaps[place], 1)), 0.9)
		}
		hues[k] = along
	}
	for k := range hues {
		hues[k] = firstHue + hueRange*hues[k]/along
	}
	for _, level := range tree.Levels {
		own := make(Palette, len(hues))
		for k, hue := range hues {
			own[k] = wheelColour(hue, level.Rank[k])
		}
		all = append(all, own)
		if level.Parents != nil {
			hues = meansBy(level.Parents, hues)
		}
	}
	return all
}

func meansBy(groups []int32, values []float64) []float64 {
	means := make([]float64, slices.Max(groups)+1)
	counts := make([]float64, len(means))
	for at, group := range groups {
		counts[group]++
		means[group] += (values[at] - means[group]) / counts[group]
	}
	return means
}

// wheelColour varies the lightness from place to place, which tells neighbours
// apart, also for a reader who cannot tell their hues.
func wheelColour(hue float64, place int) Colour {
	lightness := [...]float64{0.60, 0.74, 0.50, 0.68}[place%4]
	// A dark yellow is mud, so yellows are lighter.
	const yellow = 95
	lightness += 0.09 * math.Pow(max(0, math.Cos((hue-yellow)*math.Pi/180)), 4)
	return oklch(lightness, 0.15, hue)
}

// categoryColours tells so many values of an attribute apart. The calmer colours come
// first, since bars have much of each.
func categoryColours(count int) Palette {
	colours, first := make(Palette, count), []int{1, 4, 2, 3, 10, 7, 5, 6, 9, 8, 12, 11}
	for at := range colours {
		if colours[at] = numberedColour(at + 1); at < len(first) {
			colours[at] = numberedColour(first[at])
		}
	}
	return colours
}

// oklch converts from Ottosson's perceptual space, with less chroma if sRGB lacks the colour.
func oklch(lightness, chroma, hue float64) Colour {
	sin, cos := math.Sincos(hue * math.Pi / 180)
	a, b := chroma*cos, chroma*sin
	cube := func(x float64) float64 { return x * x * x }
	l := cube(lightness + 0.3963377774*a + 0.2158037573*b)
	m := cube(lightness - 0.1055613458*a - 0.0638541728*b)
	s := cube(lightness - 0.0894841775*a - 1.2914855480*b)
	var c Colour
	for _, linear := range []float64{
		4.0767416621*l - 3.3077115913*m + 0.2309699292*s,
		-1.2684380046*l + 2.6097574011*m - 0.3413193965*s,
		-0.0041960863*l - 0.7034186147*m + 1.7076147010*s,
	} {
		if linear < 0 || linear > 1 {
			return oklch(lightness, 0.95*chroma, hue)
		}
		encoded := 12.92 * linear
		if linear > 0.0031308 {
			encoded = 1.055*math.Pow(linear, 1/2.4) - 0.055
		}
		c = c<<8 | Colour(math.Round(0xff*encoded))
	}
	return c
}
