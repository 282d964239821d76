package simulate_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/blocklab-sbm/blocklab/engine/internal/enginetest"
	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/engine/simulate"
)

// A replica's edges must be as likely as the model predicts them to be. The mixing is fixed,
// since a prediction goes by its mean.
func TestReplicasOfCommunitiesMatchThePredictions(t *testing.T) {
	const nodes, draws = 12, 1500
	labels := make([]int32, nodes)
	for node := range labels {
		labels[node] = int32(node % 2)
	}
	for _, c := range enginetest.CommunitiesCases(nodes) {
		if c.Net.Bipartite() { // its replicas keep to the rows' strengths, and predictions to both sides'
			continue
		}
		m := enginetest.Must(model.New(c.Net, model.Spec{Family: model.Communities, Values: c.Spec.Values, Mixing: 0.4}))
		pairs, rng, last := enginetest.Pairs(c.Net.Shape), rand.New(rand.NewPCG(1, 2)), c.Net.LayerCount()-1
		seen := make([]float64, len(pairs))
		for range draws {
			net, _, err := simulate.FromCommunities(m, labels, rng)
			if err != nil {
				t.Fatal(c.Name, err)
			}
			for at, pair := range pairs {
				seen[at] += enginetest.Is(net.WeightIn(last, pair.From, pair.To) > 0) / draws
			}
		}
		tally := m.NewTally(labels).Layer(last)
		for at, pair := range pairs {
			want := tally.EdgeProbability(pair.From, pair.To)
			if math.Abs(seen[at]-want) > 4.5*math.Sqrt(want*(1-want)/draws) {
				t.Errorf("%s: pair %v is an edge in %.3f of the replicas, and predicted at %.3f", c.Name, pair, seen[at], want)
			}
		}
	}
}
