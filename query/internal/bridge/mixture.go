package bridge

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/blocklab-sbm/blocklab/engine/special"
)

const (
	drawsPerGroup = 80
	groupingSteps = 6
)

// strengths are the candidates for how many draws the pooled frequencies of a
// node count as, beside a group's own.
var strengths = []float64{1, 4, 16, 64, 256, 1e4}

// mixture sorts aligned draws into groups, inside which nodes are nearly
// independent. Groups capture modes, and nodes that move together.
type mixture struct {
	*cells
	draws float64
	// loose lists the nodes seen in several slots; visited, their cells in each
	// draw.
	loose   []int
	visited [][]int32
	// size and counts (by cell) are those of each group.
	size   []float64
	counts [][]float64
}

// group runs classification EM from evenly spaced draws.
func group(draws [][]int32, c *cells, maxGroups int) *mixture {
	m := &mixture{cells: c, draws: float64(len(draws))}
	for i := range draws[0] {
		if c.start[i+1]-c.start[i] > 1 {
			m.loose = append(m.loose, i)
		}
	}
	groups := min(maxGroups, len(draws)/drawsPerGroup)
	if groups < 2 || len(m.loose) == 0 {
		m.size, m.counts = []float64{m.draws}, [][]float64{c.count}
		return m
	}
	for _, labels := range draws {
		visited := make([]int32, len(m.loose))
		for at, i := range m.loose {
			visited[at] = int32(c.find(i, labels[i]))
		}
		m.visited = append(m.visited, visited)
	}
	member := slices.Repeat([]int{none}, len(draws))
	for g := range groups {
		member[(2*g+1)*len(draws)/(2*groups)] = g
	}
	m.recount(member, groups)
	for step := range groupingSteps {
		m.assign(member, m.probabilities(step > 0))
		m.recount(member, groups)
	}
	return m
}

func (m *mixture) recount(member []int, groups int) {
	m.size, m.counts = make([]float64, groups), make([][]float64, groups)
	for g := range m.counts {
		m.counts[g] = make([]float64, len(m.slot))
	}
	for d, g := range member {
		if g != none {
			m.size[g]++
			for _, cell := range m.visited[d] {
				m.counts[g][cell]++
			}
		}
	}
}

// assign puts each draw into its likeliest group.
func (m *mixture) assign(member []int, probabilities [][]float64) {
	groups := len(m.size)
	logs := make([]float64, len(m.slot)*groups)
	for g, ofGroup := range probabilities {
		for cell, p := range ofGroup {
			logs[cell*groups+g] = math.Log(p)
		}
	}
	prior, score := mapped(m.size, math.Log), make([]float64, groups)
	for d, visited := range m.visited {
		copy(score, prior)
		for _, cell := range visited {
			floats.Add(score, logs[int(cell)*groups:][:groups])
		}
		member[d] = floats.MaxIdx(score)
	}
}

// probabilities returns each group's frequencies by cell, drawn towards the
// pooled ones: weakly or, with adapt, by as much as suits each node.
func (m *mixture) probabilities(adapt bool) [][]float64 {
	all := make([][]float64, len(m.size))
	for g := range all {
		all[g] = slices.Repeat([]float64{1}, len(m.slot))
	}
	for _, i := range m.loose {
		strength := strengths[0]
		if adapt && len(m.size) > 1 {
			strength = strengths[floats.MaxIdx(mapped(strengths, func(s float64) float64 { return m.support(i, s) }))]
		}
		for g, size := range m.size {
			for cell := m.start[i]; cell < m.start[i+1]; cell++ {
				all[g][cell] = (m.counts[g][cell] + strength*m.count[cell]/m.draws) / (size + strength)
			}
		}
	}
	return all
}

// support is the Dirichlet–multinomial log likelihood of a node's counts in
// the groups. It favours a great strength where the groups do not differ.
func (m *mixture) support(node int, strength float64) float64 {
	sum := 0.0
	for g, size := range m.size {
		sum -= logRising(strength, size)
		for cell := m.start[node]; cell < m.start[node+1]; cell++ {
			sum += logRising(strength*m.count[cell]/m.draws, m.counts[g][cell])
		}
	}
	return sum
}

func logRising(x, n float64) float64 {
	if n == 0 {
		return 0
	}
	return special.LogGamma(x+n) - special.LogGamma(x)
}
