package figure

import (
	"bytes"
	"image/png"
	"math"
	"math/cmplx"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/plot/vg"

	"github.com/blocklab-sbm/blocklab/engine/network"
)

// ringOf is a cycle of nodes, cut into clusters of a size.
func ringOf(t *testing.T, nodes, size int32) *View {
	var labels []int32
	var edges []network.Edge
	for i := range nodes {
		labels, edges = append(labels, i/size), append(edges, network.Edge{From: i, To: (i + 1) % nodes, Weight: 1})
	}
	return viewOf(t, network.Shape{Nodes: int(nodes)}, labels, edges...)
}

func TestANodeIsDrawnAtItsSpotAndShowsItsSplit(t *testing.T) {
	v := ringOf(t, 12, 6)
	m := v.Map()
	colouring := m.ByCluster(v)
	colouring.pies[0] = []slice{{v.Palette[0], 0.5}, {v.Palette[1], 0.5}}
	f := m.Network(colouring)
	for format, file := range map[Format]func() []byte{
		PNG: func() []byte { return written(t, f, PNG) },
		PDF: func() []byte { return readPDF(t, f, "pdftoppm", "-r", "100", "-png", "-") },
	} {
		picture, err := png.Decode(bytes.NewReader(file()))
		if err != nil {
			t.Fatal(err)
		}
		for node, spot := range m.Spots(5 * vg.Inch) {
			// The name takes the middle, so look near the rim: low on the left, then high on the right.
			for half, side := range []float64{-0.55, 0.55} {
				want := colouring.pies[node][half%len(colouring.pies[node])].colour
				r, g, b, _ := picture.At(int((spot.X+side*spot.Radius)*100/72), int((spot.Y-side*spot.Radius)*100/72)).RGBA()
				got, own, other := Colour(r>>8<<16|g>>8<<8|b>>8), want, v.Palette[0]^v.Palette[1]^want
				if colourGap(got, own) >= colourGap(got, other) || colourGap(got, own) >= colourGap(got, white) {
					t.Errorf("%s: half %d of node %d is %v, want %v", format, half, node, got, want)
				}
			}
		}
	}
}

func colourGap(a, b Colour) float64 {
	x, y := a.nrgba(), b.nrgba()
	return math.Abs(float64(x.R)-float64(y.R)) + math.Abs(float64(x.G)-float64(y.G)) + math.Abs(float64(x.B)-float64(y.B))
}

func TestTooManyNodesAreDrawnAsClusters(t *testing.T) {
	v := ringOf(t, maxDrawnNodes+1000, 1000)
	m := v.Map()
	if file := written(t, m.Network(m.ByCluster(v)), SVG); len(m.discs) != 21 || len(m.lines) != 21 || len(file) > 20_000 || !slices.Contains(svgTexts(t, file), "21") {
		t.Errorf("%d discs and %d lines take %d bytes", len(m.discs), len(m.lines), len(file))
	}
}

func TestColoursDoNotRepeatAndFollowTheOrder(t *testing.T) {
	v := ringOf(t, 600, 2)
	if distinct := len(slices.Compact(slices.Sorted(slices.Values(v.Palette)))); distinct < 295 {
		t.Errorf("300 clusters have %d colours", distinct)
	}
	var near, far float64
	for place, k := range v.order[:150] {
		near += colourGap(v.Palette[k], v.Palette[v.order[place+4]])
		far += colourGap(v.Palette[k], v.Palette[v.order[place+148]])
	}
	if 5*near > far {
		t.Errorf("neighbours differ by %v, and strangers by %v", near, far)
	}
}

func TestTheHierarchyOfManyClustersHasAnArcForEach(t *testing.T) {
	w := &wheel{Scene: ringOf(t, 600, 2).Scene}
	w.divide()
	end := 0.0
	for _, k := range w.tree.Levels[0].Order {
		own := w.sectors[0][k]
		if own.from <= end || own.to <= own.from || own.to >= 2*math.Pi {
			t.Fatalf("cluster %d takes %v, after %v", k, own, end)
		}
		end = own.to
	}
	if labels, _ := w.rimLabels(17 * vg.Centimeter / 2); len(labels) < 150 {
		t.Errorf("%d of 300 clusters are numbered", len(labels))
	}
}

func TestRanksOfTiedDrawsAreSharedOut(t *testing.T) {
	// The four 1s take the lower half of the ranks, and the four 2s the upper.
	for chain, row := range rankShares([][]float64{{1, 1, 1, 2}, {1, 2, 2, 2}}) {
		for bin, got := range row {
			want := 0.25 / (rankBins / 2)
			if bin/(rankBins/2) == chain {
				want *= 3
			}
			if math.Abs(got-want) > 1e-12 {
				t.Errorf("chain %d has %v in bin %d, want %v", chain, got, bin, want)
			}
		}
	}
}

func TestNodesLieAtTheirGivenPositions(t *testing.T) {
	v := ringOf(t, 4, 2)
	v.net.Names = []string{"origin", "east", "north", "nowhere"}
	v.SetPositions([]complex128{100 + 7i, 104 + 7i, 100 + 9i, cmplx.NaN()})
	m := v.Map()
	s := m.Spots(5 * vg.Inch)
	if east, north := s[1].X-s[0].X, s[0].Y-s[2].Y; north < 50 || math.Abs(east/north-2) > 1e-9 || s[1].Y != s[0].Y || s[2].X != s[0].X || s[3].Radius != 0 {
		t.Errorf("the spots are %v", s)
	}
	f := m.Network(m.ByCluster(v))
	if texts := svgTexts(t, written(t, f, SVG)); len(m.lines) != 2 || !slices.Contains(texts, "north") || slices.Contains(texts, "nowhere") || !strings.Contains(f.Caption, "leaves out 1 node") {
		t.Errorf("%d edges are drawn, with the texts %q and the caption %q", len(m.lines), texts, f.Caption)
	}
	for _, odd := range [][]complex128{{1, 1, 1, 1}, {1, 2, 3, 4}, {1i, 2i, 3i, 4i}, {1e150, -1e150, 1e-300i, 0}, {0, 5e-324, 0, 0}} {
		v.SetPositions(odd)
		m := v.Map()
		if file := string(written(t, m.Network(m.ByCluster(v)), SVG)); strings.Contains(file, "NaN") || strings.Contains(file, "Inf") {
			t.Errorf("the positions %v give:\n%s", odd, file)
		}
	}
}

func TestOfVeryManyGivenPositionsASampleIsDrawn(t *testing.T) {
	v := ringOf(t, maxDrawnNodes+1000, 7000)
	positions := make([]complex128, v.net.Nodes)
	for node := range positions {
		positions[node] = cmplx.Rect(1, float64(node))
	}
	v.SetPositions(positions)
	m := v.Map()
	if drawn := slices.DeleteFunc(m.Spots(WideWidth), func(s Spot) bool { return s.Radius == 0 }); len(drawn) != maxDrawnNodes || !strings.Contains(m.Caption(), "sample of 20,000 nodes") {
		t.Errorf("%d nodes are drawn: %s", len(drawn), m.Caption())
	}
}

func TestThousandsOfClustersLeaveAMatrixSmall(t *testing.T) {
	if file := written(t, ringOf(t, 10_000, 2).Adjacency(), SVG); len(file) > 200_000 {
		t.Errorf("the file has %d bytes", len(file))
	}
}
