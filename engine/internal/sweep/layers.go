package sweep

import (
	"github.com/blocklab-sbm/blocklab/engine/internal/block"
	"github.com/blocklab-sbm/blocklab/engine/internal/numeric"
	"github.com/blocklab-sbm/blocklab/engine/internal/vector"
)

// layerTables holds the parameters of every block in every layer.
type layerTables struct {
	// perTie has a row for each cluster and then one for loops, and in each of
	// those for each way and each place of a tie.
	perTie           []float64
	places           int
	memory           []float64
	perPair, natural []float64
}

func (t *tables) tieRow(s *block.State, l, way int) int { return (l*s.Ways() + way) * t.layers.places }

func (t *tables) allocateLayers(s *block.State) {
	y := &t.layers
	y.places = s.Layers.Keys * s.Layers.Width
	y.perTie = aligned(&y.memory, t.lanes*t.tieRow(s, len(s.Clusters), 1))
	if y.perPair == nil {
		y.perPair, y.natural = make([]float64, s.Layers.Keys), make([]float64, y.places)
	}
}

// drawLayers stands in for the family's Natural on the first blocks of cluster k.
// A pair costs the sum of what it does in each layer, and the layers' sum nothing.
func (t *tables) drawLayers(s *block.State, r *numeric.Rand, k int, pairs []float64) {
	y, ways, width := &t.layers, s.Ways(), s.Layers.Width
	clear(t.natural)
	for b, exposure := range pairs {
		l, way := b/ways, b%ways
		t.perPair[b] = 0
		if s.Bipartite() && s.Clusters[k].Side == s.Clusters[l].Side {
			continue
		}
		s.Family.Natural(r, s.LayerLine(k, l, way, exposure), y.perPair, y.natural)
		for layer, cost := range y.perPair {
			t.perPair[b] += cost
			if s.Layers.Masked {
				y.natural[(layer+1)*width-1] = -cost
			}
		}
		t.setLane(y.perTie, t.tieRow(s, l, way), k, y.natural)
		t.setLane(y.perTie, t.tieRow(s, k, ways-1-way), l, y.natural)
		if l == k {
			t.setLane(y.perTie, t.tieRow(s, len(s.Clusters), 0), k, y.natural)
		}
	}
}

// setLane writes one lane of the rows of a table, from a first one on.
func (t *tables) setLane(table []float64, first, lane int, values []float64) {
	table = table[first*t.lanes+lane:]
	for row, v := range values {
		table[row*t.lanes] = v
	}
}

// addTies adds a node's ties in every layer to its scores.
func (w *worker) addTies(node int32) {
	s := w.s
	for way := range s.Ways() {
		to, places, values := s.Layers.Ties[way].Of(node)
		w.rows = w.rows[:0]
		for at, j := range to {
			l := int(s.Z[j])
			if j == node {
				l = len(w.clusters)
			}
			w.rows = append(w.rows, int32(w.tieRow(s, l, way))+places[at])
		}
		if len(to) > 0 {
			vector.Gather(w.scores, w.layers.perTie, w.lanes, w.rows, w.counting(len(to)), values)
		}
	}
}

// addSparse adds to the scores, for each statistic, so many times its row of a
// table. Key 0 starts at the first row.
func (w *worker) addSparse(table []float64, first int, v *block.Sparse, width int, times float64) {
	for position, key := range v.Keys {
		for c, x := range v.At(position, width) {
			if x != 0 {
				vector.Axpy(w.scores, w.scores, times*x, w.row(table, first+int(key)*width+c))
			}
		}
	}
}

// addClusterTies adds the ties of all the nodes of cluster k to the scores.
func (w *worker) addClusterTies(k int) {
	s := w.s
	for l := range s.Clusters {
		for way := range s.Ways() {
			copies := 1.0
			if l == k && !s.Directed {
				copies = 2
			}
			w.addSparse(w.layers.perTie, w.tieRow(s, l, way), s.LayersOf(k, l, way), s.Layers.Width, copies)
		}
	}
}
