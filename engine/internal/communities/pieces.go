package communities

import (
	"math"

	"github.com/blocklab-sbm/blocklab/engine/internal/numeric"
	"github.com/blocklab-sbm/blocklab/engine/internal/vector"
)

// pieces is the scratch space of sweepPieces.
type pieces struct {
	// unclaimed has the label of each node that is in no piece yet, and −1 for the others.
	unclaimed []int32
	nodes     []int32
}

// sweepPieces moves connected pieces of clusters, which single nodes can hardly do: the
// first to leave would have to break its ties to all the others.
//
// It is the method of Swendsen and Wang (1987), with the partial decoupling of Higdon
// (1998), "Auxiliary variable methods for Markov chain Monte Carlo with applications".
// Each tie of weight w inside a cluster becomes a bond with the chance 1 − exp(−βw), and
// the bonds join the nodes into pieces. Given the bonds, a piece must stay whole, and each
// other tie inside a cluster has the factor exp(−βw) for not being one. So the pieces are
// resampled as nodes are, with their ties discounted by β. That holds for any β.
func (m *sampler) sweepPieces() {
	s, p := m.state, &m.pieces
	if s.target.total == 0 {
		return
	}
	beta := m.drawBondStrength()
	p.unclaimed = append(p.unclaimed[:0], s.labels...)
	for seed := range int32(len(s.labels)) {
		if p.unclaimed[seed] < 0 {
			continue
		}
		// A piece may move before the later ones are grown: their bonds depend only on
		// their own labels.
		if piece := m.growPiece(seed, beta); len(piece) > 1 && len(piece) <= largestPiece {
			s.liftSet(&m.lifted, piece)
			m.counts[pieceMove].record(m.resample(beta))
		}
	}
}

// drawBondStrength draws β, so that a tie of mean weight has a chance to be a bond that is
// uniform on a log scale: from about one bond a node, up to likeliestBond.
func (m *sampler) drawBondStrength() float64 {
	t := m.state.target
	entries := float64(len(t.graph.To))
	least := min(float64(t.nodes)/entries, likeliestBond/2)
	chance := least * numeric.Exp(m.random.Float64()*numeric.Log(likeliestBond/least))
	return -math.Log1p(-chance) * entries / (2 * t.total)
}

// growPiece returns the nodes that bonds join to a seed. It draws each bond only when it
// could add a node, and none twice.
func (m *sampler) growPiece(seed int32, beta float64) []int32 {
	g, unclaimed := m.state.graph, m.pieces.unclaimed
	label, piece := unclaimed[seed], m.pieces.nodes[:0]
	piece = append(piece, seed)
	unclaimed[seed] = -1
	// The bonds are the points of a Poisson process of rate β along the candidates' weights,
	// so one random number serves until the next bond.
	gap := -m.random.LogUniform() / beta
	for next := 0; next < len(piece); next++ {
		vector.LookAheadIn(&g.Adjacency, unclaimed, piece[next:])
		to, weights := g.Of(piece[next])
		for at, other := range to {
			candidate := 0 // a factor, and no branch, as it cannot be predicted
			if unclaimed[other] == label {
				candidate = 1
			}
			if gap -= float64(candidate) * weightAt(weights, at); gap < 0 {
				unclaimed[other], piece = -1, append(piece, other)
				gap = -m.random.LogUniform() / beta
			}
		}
	}
	m.pieces.nodes = piece
	return piece
}
