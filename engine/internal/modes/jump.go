package modes

import (
	"slices"

	"github.com/blocklab-sbm/blocklab/engine/internal/block"
	"github.com/blocklab-sbm/blocklab/engine/internal/numeric"
)

// Jumper tries jumps along the couplings of a Set.
type Jumper struct {
	couplings []*coupling
	// clusterOf holds the cluster in each role, and roles the role of each cluster;
	// -1 for none.
	clusterOf, roles []int32
	moves            []move
}

type move struct{ node, from, role int32 }

// Couplings returns the number of couplings.
func (j *Jumper) Couplings() int { return len(j.couplings) }

// Jump picks a coupling and a direction. It reports whether the partition was near
// enough to that end to try, and whether it jumped.
//
// Let p_i and p′_i be node i's probabilities in the mode here and the mode there. Under their maximal
// coupling, the probability of the jump back over that of the jump is ∏ p_i(z_i) / p′_i(z′_i). So
// a jump from z to z′ is accepted with the probability
//
//	min(1, P(x, z′)/P(x, z) · ∏ p_i(z_i) / p′_i(z′_i))
//
// That holds only if the same coupling leads back, so each condition that is put on the start is
// also put on the arrival.
func (j *Jumper) Jump(s *block.State, random *numeric.Rand) (tried, jumped bool) {
	if len(j.couplings) == 0 {
		return false, false
	}
	// 1. Choose a coupling and a direction, uniformly, and find the cluster that plays each role.
	choice := random.IntN(2 * len(j.couplings))
	c := j.couplings[choice/2]
	here, there := &c.ends[choice%2], &c.ends[1-choice%2]
	if !j.assignRoles(s, here) {
		return false, false
	}
	// 2. Draw each node's role at the far end.
	logOdds, ok := j.propose(s, random, c, here, there)
	if !ok {
		return false, false
	}
	// 3. Open the clusters that only the far end has, and move the nodes.
	before := s.LogJoint()
	for role, anchor := range there.anchors {
		if j.clusterOf[role] < 0 && anchor >= 0 {
			j.clusterOf[role] = int32(s.Open(s.SideOf(anchor)))
		}
	}
	done := j.apply(s)
	// 4. Accept, or move them back.
	jumped = done == len(j.moves) && j.arrived(s, there) && random.LogUniform() < s.LogJoint()-before+logOdds
	if !jumped {
		for _, move := range j.moves[:done] {
			s.Move(move.node, int(move.from))
		}
	}
	s.Prune()
	return true, jumped
}

// apply makes the moves, and returns how many it made. It stops at one that would
// take a node to the other side of a two-mode network.
func (j *Jumper) apply(s *block.State) int {
	for done, m := range j.moves {
		to := int(j.clusterOf[m.role])
		if s.Clusters[to].Side != s.SideOf(m.node) {
			return done
		}
		s.Move(m.node, to)
	}
	return len(j.moves)
}

// assignRoles gives each role of an end to its anchor's cluster, if those all differ.
func (j *Jumper) assignRoles(s *block.State, e *end) bool {
	j.clusterOf, j.roles = j.clusterOf[:0], slices.Grow(j.roles[:0], len(s.Clusters))[:len(s.Clusters)]
	for k := range j.roles {
		j.roles[k] = -1
	}
	for role, anchor := range e.anchors {
		cluster := int32(-1)
		if anchor >= 0 {
			cluster = s.Z[anchor]
			if j.roles[cluster] >= 0 {
				return false
			}
			j.roles[cluster] = int32(role)
		}
		j.clusterOf = append(j.clusterOf, cluster)
	}
	return true
}

// propose draws the moves, and returns the log of the probability of the jump back over
// that of the jump. It gives up on a partition with too many outliers at
// either end.
func (j *Jumper) propose(s *block.State, random *numeric.Rand, c *coupling, here, there *end) (logOdds float64, ok bool) {
	j.moves = j.moves[:0]
	allowed := baseOutliers + len(c.nodes)/nodesPerOutlier
	var outliers [2]int
	for at, node := range c.nodes {
		role := int(j.roles[s.Z[node]])
		if role < 0 {
			continue
		}
		from, to := here.probabilities[at*c.roles:][:c.roles], there.probabilities[at*c.roles:][:c.roles]
		next := drawRole(random, role, from, to)
		if from[role] <= here.rare {
			outliers[0]++
		}
		if to[next] <= there.rare {
			outliers[1]++
		}
		if max(outliers[0], outliers[1]) > allowed || to[next] == 0 {
			return 0, false
		}
		logOdds += numeric.Log(from[role] / to[next])
		if next != role {
			j.moves = append(j.moves, move{node, s.Z[node], int32(next)})
		}
	}
	return logOdds, len(j.moves) > 0
}

// arrived reports whether assignRoles at the far end would give the same roles.
func (j *Jumper) arrived(s *block.State, e *end) bool {
	for role, anchor := range e.anchors {
		if cluster := j.clusterOf[role]; anchor >= 0 && s.Z[anchor] != cluster || anchor < 0 && s.Clusters[cluster].Size > 0 {
			return false
		}
	}
	return true
}
