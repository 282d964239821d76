package known

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/blocklab-sbm/blocklab/cmd/bench/internal/lab"
	md "github.com/blocklab-sbm/blocklab/cmd/bench/internal/markdown"
	"github.com/blocklab-sbm/blocklab/cmd/bench/internal/planted"
	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/engine/network"
)

// countCase is a network whose number of communities is beyond doubt.
type countCase struct {
	name        string
	communities int
	draw        func(seed uint64) (*network.Network, error)
}

var countCases = []countCase{
	{"Random, sparse", 1, byPairs(2000, func(_, _ int32, rng *rand.Rand) float64 { return oneIf(rng.Float64() < 0.004) })},
	{"Random, dense", 1, byPairs(300, func(_, _ int32, rng *rand.Rand) float64 { return oneIf(rng.Float64() < 0.3) })},
	{"Random, with log-normal weights", 1, byPairs(500, func(_, _ int32, rng *rand.Rand) float64 {
		return oneIf(rng.Float64() < 0.05) * math.Exp(2*rng.NormFloat64())
	})},
	{"A ring of cliques", 30, func(seed uint64) (*network.Network, error) {
		net, _, err := planted.Ring{Cliques: 30, Size: 5}.Draw(seed)
		return net, err
	}},
	{"Complete, with three groups in its weights", 3, byPairs(90, func(i, j int32, rng *rand.Rand) float64 {
		return math.Exp(0.5*rng.NormFloat64() + 0.7*oneIf(i%3 == j%3))
	})},
}

func oneIf(condition bool) float64 {
	if condition {
		return 1
	}
	return 0
}

// byPairs draws a weight for each pair, of which 0 is no edge.
func byPairs(nodes int32, weight func(i, j int32, rng *rand.Rand) float64) func(uint64) (*network.Network, error) {
	return func(seed uint64) (*network.Network, error) {
		rng := rand.New(rand.NewPCG(seed, 1))
		var edges []network.Edge
		for j := range nodes {
			for i := range j {
				if w := weight(i, j, rng); w > 0 {
					edges = append(edges, network.Edge{From: i, To: j, Weight: w})
				}
			}
		}
		return network.New(network.Shape{Nodes: int(nodes)}, edges)
	}
}

// Counts prints how many communities are found in networks that have a known number, or none.
func (b *Bench) Counts(ctx context.Context) error {
	b.Page.Heading("How many communities")
	b.Page.Say("`blocklab fit FILE --model communities`, and Leiden on modularity to convergence.")
	b.Page.Table("Network", "Nodes", "Edges", "True", "Any communities?", "Found", "Its probability", "Leiden")
	for _, c := range countCases {
		if err := b.count(ctx, c); err != nil {
			return fmt.Errorf("%s: %w", c.name, err)
		}
	}
	return nil
}

func (b *Bench) count(ctx context.Context, c countCase) error {
	net, err := c.draw(b.Seed)
	if err != nil {
		return err
	}
	in, err := b.Lab.PlantWeighted("count", net, model.Communities)
	if err != nil {
		return err
	}
	defer in.Close()
	run, err := b.Lab.FitWith(ctx, in, b.Seed)
	if err != nil {
		return err
	}
	summary, err := run.Posterior.Summary()
	if err != nil {
		return err
	}
	rival, err := b.Leiden.Fit(ctx, in, b.Seed, lab.LeidenOptions{Iterations: lab.ToConvergence, Weights: lab.PairWeights(run.Network)})
	if err != nil {
		return err
	}
	found, rivals := len(summary.Blocks.Membership.Partition.Sizes), md.None
	if rival.Labels != nil {
		rivals = md.Int(lab.Clusters(rival.Labels))
	}
	b.Page.Row(c.name, md.Int(in.Shape.Nodes), md.Int(in.Edges), md.Int(c.communities),
		string(summary.Communities.Exist), md.Int(found), md.Fixed(summary.Counts.NonEmpty.At(found), 2), rivals)
	return nil
}
