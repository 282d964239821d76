package netstat

import (
	"math"
	"testing"

	"github.com/blocklab-sbm/blocklab/engine/network"
)

func TestStatisticsOfATriangleWithATail(t *testing.T) {
	pairs := func(ends ...int32) (edges []network.Edge) {
		for at := 0; at < len(ends); at += 2 {
			edges = append(edges, network.Edge{From: ends[at], To: ends[at+1]})
		}
		return edges
	}
	plain := New(network.Shape{Nodes: 5}, pairs(0, 1, 0, 2, 1, 2, 2, 3))
	directed := New(network.Shape{Nodes: 5, Directed: true}, pairs(0, 1, 1, 0, 1, 2, 2, 0, 2, 3))
	_, interquartile := WeightSpread([]float64{4, 1000, 2, 1, 3})
	for name, c := range map[string][2]float64{
		"transitivity":           {plain.Transitivity(), 0.6},
		"directed transitivity":  {directed.Transitivity(), 0.6},
		"reciprocity":            {directed.Reciprocity(), 0.4},
		"assortativity":          {plain.Assortativity(), -5.0 / 7},
		"directed assortativity": {directed.Assortativity(), 1 / math.Sqrt(6)},
		"isolated":               {plain.Isolated(), 1},
		"spread of degrees":      {SD(plain.Degrees), math.Sqrt(1.04)},
		"degree 2 or more":       {plain.AtLeast([]int{2})[0], 0.6},
		"same value":             {plain.Same([]float64{0, 0, 1, math.NaN(), 1}), 1.0 / 3},
		"interquartile range":    {interquartile, 2},
	} {
		if !(math.Abs(c[0]-c[1]) < 1e-12) {
			t.Errorf("%s is %v, want %v", name, c[0], c[1])
		}
	}
}
