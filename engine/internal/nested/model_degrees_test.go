package nested

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func TestArrivalGainIsTheChangeInTheClusterTerm(t *testing.T) {
	const shape = 0.7
	p := degreePrior{factorial: &risingTable{base: 1}}
	p.activity[0] = newActivityPrior(6./24, 0)
	for _, c := range []DegreeTotals{{5, 0, 0}, {5, 3, 3}, {9, 9, 400}} {
		for _, degree := range []int32{0, 1, 30} {
			joined := DegreeTotals{c.Nodes + 1, c.Active + min(degree, 1), c.Stubs + degree}
			want := p.clusterTerm(0, joined, shape) - p.clusterTerm(0, c, shape)
			got := ArrivalGain(NodeSet{float64(c.Nodes), float64(c.Active), float64(c.Stubs)}, NodeSet{Nodes: 30, Active: 24}, float64(degree), shape)
			if !(math.Abs(got-want) < 1e-9) {
				t.Errorf("a node of degree %d adds %v to %v, want %v", degree, got, c, want)
			}
		}
	}
}

// Between two hierarchies, the layers' shares change by all that the log joint does,
// apart from the prior of the hierarchy.
func TestLayersShareTheLogJoint(t *testing.T) {
	for _, c := range testCases(24, 3, 0.3, 0.1) {
		if c.config.Attributes != nil {
			continue
		}
		c.config.Fixed = Concentrations{Between: 0.3, Within: 3, DegreeShape: 0.7}
		target := c.target()
		rest := func(h Hierarchy) float64 {
			s := NewState(target, h)
			rest := s.LogJoint() - floats.Sum(s.LogLayers())
			for side := range target.sides() {
				rest -= definedJoint{testCase: c, levels: byNode(s)}.hierarchy(target.span(side))
			}
			return rest
		}
		if whole, apart := rest(Hierarchy{}), rest(Hierarchy{Labels: identity(target.Nodes)}); !(math.Abs(whole-apart) < 1e-9) {
			t.Errorf("%s: the shares leave %v of one cluster's log joint, and %v of single nodes'", c.name, whole, apart)
		}
	}
}
