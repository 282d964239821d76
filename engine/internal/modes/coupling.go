package modes

import (
	"cmp"
	"math"
	"slices"

	"github.com/blocklab-sbm/blocklab/engine/internal/numeric"
)

// coupling joins two modes, its ends. It involves only the clusters that differ
// between them. Since a chain's labels mean nothing, it calls these roles, and finds
// the cluster in each role by an anchor node.
type coupling struct {
	// nodes are those whose probabilities differ, the most different first.
	nodes []int32
	ends  [2]end
	roles int
}

// end is one of the two modes of a coupling, as far as a jump needs it.
type end struct {
	// anchors holds, for each role, the node whose cluster has it; -1 if this
	// end has no such cluster.
	anchors []int32
	// probabilities has a row for each of the coupling's nodes and a column for each role.
	probabilities []float64
	// rare is the probability at or below which a node's role makes it an outlier.
	rare float64
}

// newCoupling returns nil if the modes cannot be told apart.
func newCoupling(a, b *Mode) *coupling {
	// 1. Number the clusters of both modes alike.
	numbers, total := align(a, b)
	// shares returns a node's probabilities under each mode, in the common numbering.
	rows := [2][]float64{make([]float64, total), make([]float64, total)}
	shares := func(node int32) [2][]float64 {
		clear(rows[0])
		clear(rows[1])
		for _, v := range a.of(int(node)) {
			rows[0][v.cluster] = a.share(v)
		}
		for _, v := range b.of(int(node)) {
			rows[1][numbers[v.cluster]] = b.share(v)
		}
		return rows
	}
	has := [2][]bool{make([]bool, total), make([]bool, total)}
	for k := range a.clusters {
		has[0][k] = true
	}
	for _, k := range numbers {
		has[1][k] = true
	}

	// 2. Find the nodes whose probabilities differ, and how many of them enter or leave each cluster.
	c, differences, flows := &coupling{}, make([]float64, a.nodes()), make([]float64, total)
	for node := range int32(a.nodes()) {
		differences[node] = 1 - overlapAt(a, b, numbers, int(node))
		onlyInA := slices.ContainsFunc(a.of(int(node)), func(v visit) bool { return !has[1][v.cluster] })
		onlyInB := slices.ContainsFunc(b.of(int(node)), func(v visit) bool { return !has[0][numbers[v.cluster]] })
		if differences[node] > noise || onlyInA || onlyInB {
			c.nodes = append(c.nodes, node)
			row := shares(node)
			for k := range flows {
				if d := math.Abs(row[0][k] - row[1][k]); d > noise {
					flows[k] += d
				}
			}
		}
	}
	slices.SortStableFunc(c.nodes, func(i, j int32) int { return cmp.Compare(differences[j], differences[i]) })
	// 3. Give a role to each cluster that changes by enough, or that one mode lacks.
	var involved []int // the cluster behind each role
	for k, flow := range flows {
		if flow > leastFlow || has[0][k] != has[1][k] {
			involved = append(involved, k)
		}
	}
	c.roles = len(involved)
	if c.roles < 2 {
		return nil
	}
	// 4. Describe each end in terms of those roles.
	for e, m := range [2]*Mode{a, b} {
		c.ends[e] = c.newEnd(m, involved, has[e], func(node int32) (here, there []float64) {
			row := shares(node)
			return row[e], row[1-e]
		})
	}
	return c
}

func (c *coupling) newEnd(m *Mode, involved []int, has []bool, shares func(int32) (here, there []float64)) end {
	floor := pseudocount / float64(m.sweeps)
	e := end{anchors: slices.Repeat([]int32{-1}, c.roles), rare: outlierCounts * floor}
	best := make([]float64, c.roles)
	for node := range int32(m.nodes()) {
		here, there := shares(node)
		for role, k := range involved {
			if steadiness := here[k] + there[k]/anchorTieBreak; here[k] > 0 && steadiness > best[role] {
				e.anchors[role], best[role] = node, steadiness
			}
		}
	}
	for _, node := range c.nodes {
		here, _ := shares(node)
		row, total := make([]float64, c.roles), 0.0
		for role, k := range involved {
			if has[k] {
				row[role] = here[k] + floor
				total += row[role]
			}
		}
		for _, probability := range row {
			e.probabilities = append(e.probabilities, probability/total)
		}
	}
	return e
}

// drawRole draws a node's role at the far end, given its role at this one, so that
// it changes as seldom as the two rows of probabilities allow.
func drawRole(random *numeric.Rand, role int, here, there []float64) int {
	if there[role] >= here[role] || random.Float64()*here[role] < there[role] {
		return role
	}
	total := 0.0
	for k := range here {
		total += max(there[k]-here[k], 0)
	}
	left := random.Float64() * total
	for k := range here {
		if surplus := there[k] - here[k]; surplus > 0 {
			role, left = k, left-surplus
			if left < 0 {
				break
			}
		}
	}
	return role
}
