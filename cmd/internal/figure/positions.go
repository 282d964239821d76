package figure

import (
	"cmp"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"

	"github.com/blocklab-sbm/blocklab/cmd/internal/arrange"
	"github.com/blocklab-sbm/blocklab/cmd/internal/render"
)

const (
	// givenSpread is the longer side of a picture at given positions, in the layout's units,
	// for each square root of a node. It is roomier than a layout, since such nodes lie in clumps.
	givenSpread = 4.5
	// mostAspect is how many times longer than wide the positions may lie. Beyond that, their
	// two coordinates are taken to have different units.
	mostAspect = 20
)

// SetPositions has the Map put each node at x + iy, with y upwards. A node at NaN is left
// out, but at least one must have a place.
func (s *Scene) SetPositions(positions []complex128) { s.positions = positions }

// placeAsGiven gives no room to the nodes that it leaves out.
func (m *Map) placeAsGiven() {
	var placed []int
	for node, at := range m.positions {
		if !cmplx.IsNaN(at) {
			placed = append(placed, node)
		}
	}
	m.placement = "Nodes lie at the positions given, and are larger the more edges they have."
	if missing := m.net.Nodes - len(placed); missing > 0 {
		m.placement += " The picture leaves out " + render.Count(missing, "node") + " without a position."
	}
	if len(placed) > maxDrawnNodes {
		rand.New(rand.NewPCG(1, 1)).Shuffle(len(placed), func(i, j int) { placed[i], placed[j] = placed[j], placed[i] })
		placed = placed[:maxDrawnNodes]
		m.placement += " A random sample of " + render.Count(len(placed), "node") + " is drawn."
	}
	low, high := m.positions[placed[0]], m.positions[placed[0]]
	for _, node := range placed {
		x, y := real(m.positions[node]), imag(m.positions[node])
		low, high = complex(min(real(low), x), min(imag(low), y)), complex(max(real(high), x), max(imag(high), y))
	}
	width, height := real(high-low), imag(high-low)
	if longer := max(width, height); min(width, height) == 0 || longer <= mostAspect*min(width, height) {
		width, height = cmp.Or(longer, 1), cmp.Or(longer, 1)
	} else {
		m.placement += " The two axes have different scales."
	}
	side, radii := givenSpread*math.Sqrt(float64(len(placed))), m.tree.NodeRadii()
	m.discs = make([]arrange.Disc, m.net.Nodes)
	for _, node := range placed {
		at := m.positions[node] - low
		m.discs[node] = arrange.Disc{Centre: complex(real(at)/width*side, imag(at)/height*side), Radius: radii[node]}
	}
}

// drawn reports whether a disc is in the picture.
func (m *Map) drawn(disc int32) bool { return m.discs[disc].Radius > 0 }

// heartOf returns the few of a cluster's discs that lie nearest to its median. On a map
// that was not made for it a cluster may lie in pieces, and its mean between them.
func (m *Map) heartOf(discs []int32) []int32 {
	const most = 30
	discs = slices.DeleteFunc(slices.Clone(discs), func(d int32) bool { return !m.drawn(d) })
	if len(discs) == 0 {
		return nil
	}
	var xs, ys []float64
	for _, d := range discs {
		xs, ys = append(xs, real(m.discs[d].Centre)), append(ys, imag(m.discs[d].Centre))
	}
	slices.Sort(xs)
	slices.Sort(ys)
	sortAround := func(point complex128) {
		slices.SortStableFunc(discs, func(a, b int32) int {
			return cmp.Compare(cmplx.Abs(m.discs[a].Centre-point), cmplx.Abs(m.discs[b].Centre-point))
		})
	}
	sortAround(complex(xs[len(xs)/2], ys[len(ys)/2]))
	sortAround(m.discs[discs[0]].Centre)
	return discs[:min(most, (len(discs)+1)/2)]
}
