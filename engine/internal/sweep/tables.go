package sweep

import (
	"math"
	"unsafe"

	"github.com/blocklab-sbm/blocklab/engine/internal/block"
	"github.com/blocklab-sbm/blocklab/engine/internal/numeric"
	"github.com/blocklab-sbm/blocklab/engine/internal/vector"
)

// closed is the score of a lane that a node may not take. It is finite so that
// arithmetic on it makes no NaN.
const closed = -1e300

// tables turns the score of a node in every cluster into a sum of rows. A row
// has a lane for each cluster that the node might join.
type tables struct {
	lanes int
	// perStat has a row for each place in each cluster's slot, and then a row
	// for each channel's loops.
	perStat []float64
	// coupling[v][u] has a row for each cluster: what one of its nodes costs another
	// node. The index u is 1 if the first is a respondent, whose edges out were
	// observed, and v is 1 if the second is. It is nil where the cost is nothing.
	coupling [2][2][]float64
	// base[side][responds] scores a node without edges, counting every node as a
	// partner, itself too. It is nil if no node is of that kind.
	base [2][2][]float64
	// slope has a row for each kind of degree. With base it bounds the degree
	// factor from above.
	slope [2][]float64

	clusters []cluster
	memory   []float64
	perPair  []float64
	natural  []float64

	layers     layerTables
	degrees    layerDegrees
	attributes attributeTables
}

// cluster follows a block.Cluster through a sweep.
type cluster struct {
	block.Cluster
	// intercept is the cluster's own share of base; leave is the change in its
	// size's prior when a member is taken out first.
	intercept, leave float64
	// logSize holds the logarithms of Size−1, Size and Size+1.
	logSize [3]float64
	// atZero is the degree factor's share of intercept.
	atZero float64
}

func (t *tables) row(table []float64, r int) []float64 { return table[r*t.lanes:][:t.lanes] }

// aligned returns n zeros that start on a cache line, reusing memory if it can.
func aligned(memory *[]float64, n int) []float64 {
	if len(*memory) < n+vector.Lanes {
		*memory = make([]float64, n+n/4+vector.Lanes)
	}
	skip := int(-uintptr(unsafe.Pointer(&(*memory)[0])) / 8 % vector.Lanes)
	zeros := (*memory)[skip:][:n]
	clear(zeros)
	return zeros
}

func (t *tables) allocate(s *block.State) {
	n := len(s.Clusters)
	t.lanes = vector.Pad(n)
	free := aligned(&t.memory, t.lanes*(n*(s.Slot()+3)+len(s.Channels)+6))
	take := func(wanted bool, rows int) (taken []float64) {
		if wanted {
			taken, free = free[:rows*t.lanes], free[rows*t.lanes:]
		}
		return taken
	}
	silent := s.Silent != nil
	t.perStat = take(true, n*s.Slot()+len(s.Channels))
	t.coupling = [2][2][]float64{{nil, take(silent && s.Directed, n)}, {take(silent && s.Directed, n), take(true, n)}}
	t.base = [2][2][]float64{{take(silent, 1), take(true, 1)}, {nil, take(s.Bipartite(), 1)}}
	t.slope = [2][]float64{take(len(s.Degrees) > 0, 1), take(len(s.Degrees) > 1, 1)}
	if len(t.natural) < n*s.Slot() {
		t.perPair, t.natural = make([]float64, 2*n*s.Ways()), make([]float64, 2*n*s.Slot())
	}
	if s.Layers != nil {
		t.allocateLayers(s)
	}
}

// fill draws the parameters of every block, or estimates them if r is nil.
func (t *tables) fill(s *block.State, r *numeric.Rand) {
	t.allocate(s)
	ways, width, slot := s.Ways(), len(s.Channels), s.Slot()
	for k := range s.Clusters {
		line := s.Line(k).Slice(0, k*ways+1)
		if s.Layers == nil {
			s.Family.Natural(r, line, t.perPair, t.natural)
		} else {
			t.drawLayers(s, r, k, line.Pairs)
		}
		if s.Directed { // the block inside is seen both ways
			t.perPair[2*k+1] = t.perPair[2*k]
			copy(t.natural[k*slot+width:][:width], t.natural[k*slot:])
		}
		for l := range k + 1 {
			if !s.Bipartite() || s.Clusters[k].Side != s.Clusters[l].Side {
				t.enter(s, k, l, t.perPair[l*ways:][:ways], t.natural[l*slot:][:slot])
			}
		}
		for c := range width {
			t.row(t.perStat, len(s.Clusters)*slot+c)[k] = t.natural[k*slot+c]
		}
	}
	t.fillBases(s)
	if s.Attributes != nil {
		t.drawAttributes(s, r)
	}
	if hasLayerDegrees(s.Target) {
		t.degrees.fill(s)
	}
}

// enter files the blocks from cluster k to l and back, from both of their ends.
func (t *tables) enter(s *block.State, k, l int, perPair, natural []float64) {
	width, both := len(s.Channels), 0.0
	for way, cost := range perPair {
		both += cost
		back := len(perPair) - 1 - way
		if s.Masked {
			natural[way*width+width-1] = -cost
		}
		for c, v := range natural[way*width:][:width] {
			t.perStat[(l*len(natural)+way*width+c)*t.lanes+k] = v
			t.perStat[(k*len(natural)+back*width+c)*t.lanes+l] = v
		}
		if t.coupling[1][0] != nil {
			t.coupling[back][way][l*t.lanes+k], t.coupling[way][back][k*t.lanes+l] = cost, cost
		}
	}
	t.coupling[1][1][l*t.lanes+k], t.coupling[1][1][k*t.lanes+l] = both, both
}

func (t *tables) fillBases(s *block.State) {
	t.clusters = t.clusters[:0]
	for _, c := range s.Clusters {
		t.clusters = append(t.clusters, cluster{Cluster: c})
	}
	for k := range t.clusters {
		c := &t.clusters[k]
		t.couple(k, 1, c.Respondents)
		t.couple(k, 0, c.Size-c.Respondents)
		t.base[c.Side][1][k] += s.Self * t.row(t.coupling[1][1], k)[k] / float64(s.Ways())
		t.resize(s, k)
	}
	for side := range t.base {
		for _, base := range t.base[side] {
			for k := range base {
				if k >= len(t.clusters) || t.clusters[k].Side != side {
					base[k] = closed
				}
			}
		}
	}
}

// couple counts, in every base, a number of further nodes in cluster k.
func (t *tables) couple(k, responds int, nodes float64) {
	for side := range t.base {
		for v, base := range t.base[side] {
			if coupling := t.coupling[v][responds]; base != nil && coupling != nil {
				vector.Axpy(base, base, nodes, t.row(coupling, k))
			}
		}
	}
}

// resize renews the terms that depend on a cluster's own size and degrees.
func (t *tables) resize(s *block.State, k int) {
	c := &t.clusters[k]
	intercept := numeric.Log(c.Size + s.Sizes.Base)
	c.leave = numeric.Log(c.Size-1+s.Sizes.Base) - intercept
	if len(s.Degrees) > 0 {
		c.logSize = [3]float64{numeric.Log(math.Max(c.Size-1, 1)), numeric.Log(c.Size), numeric.Log(c.Size + 1)}
	}
	c.atZero = 0
	for way := range s.Degrees {
		c.atZero += degreeGain(s, c.Size, c.Degree[way], 0, c.logSize[1:])
		t.slope[way][k] = c.logSize[2] - numeric.Log(c.Size+c.Degree[way]+1)
	}
	intercept += c.atZero
	for _, base := range t.base[c.Side] {
		if base != nil {
			base[k] += intercept - c.intercept
		}
	}
	c.intercept = intercept
}

// degreeGain returns the change in the degree factor log(n^D·Γ(n)/Γ(n+D)) when a node of degree d
// joins n nodes of total degree D:
//
//	(D+d)·log(n+1) − (D−1)·log n − log(Γ(n+D+d+1) / Γ(n+D))
//
// The logs are those of n and n+1. The gain is concave in d, so at whole numbers it lies on or below
// the line through its values at d = 0 and 1. That line has the intercept atZero and the slope slope.
func degreeGain(s *block.State, n, total, d float64, logs []float64) float64 {
	var rising float64
	if top, table := int(n+total+d), s.Factorial.Table; top < len(table) {
		rising = table[top] - table[int(n+total)-1]
	} else {
		rising = numeric.LogRising(n+total, d+1)
	}
	return (total+d)*logs[1] - (total-1)*logs[0] - rising
}

// excess returns how far the bound in cluster k's lane lies above the degree
// factor of a node that joins it.
func (t *tables) excess(s *block.State, node int32, k int) float64 {
	c := &t.clusters[k]
	over := c.atZero
	for way, degrees := range s.Degrees {
		d := degrees[node]
		over += d*t.slope[way][k] - degreeGain(s, c.Size, c.Degree[way], d, c.logSize[1:])
	}
	return over
}

// ownFix returns what to add to the score of a node in its own cluster k. The lane scores a newcomer
// to k as it is, whereas this node would join k without itself; and it has only a bound on the
// degree factor.
func (t *tables) ownFix(s *block.State, node int32, k int) float64 {
	c := &t.clusters[k]
	fix := c.leave - c.atZero
	for way, degrees := range s.Degrees {
		d := degrees[node]
		fix += degreeGain(s, c.Size-1, c.Degree[way]-d, d, c.logSize[:2]) - d*t.slope[way][k]
	}
	return fix
}
