// Package unseen measures the answers about what a run has not seen: new nodes, and the
// numbers of a later fit.
package unseen

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/blocklab-sbm/blocklab/cmd/bench/internal/lab"
	md "github.com/blocklab-sbm/blocklab/cmd/bench/internal/markdown"
	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/engine/network"
	"github.com/blocklab-sbm/blocklab/query"
)

// Bench holds what all networks share.
type Bench struct {
	Lab  *lab.Lab
	Page *md.Page
	Seed uint64
	// Model is the value of --model, and Flags are given to each fit.
	Model model.Family
	Flags []string
}

// labelled is a network with each node's known group.
type labelled struct {
	name  string
	net   *network.Network
	truth []int32
}

func (b *Bench) load(file string) (labelled, error) {
	in, err := b.Lab.Load(file, lab.Reading{Family: model.Bernoulli})
	if err != nil {
		return labelled{}, err
	}
	defer in.Close()
	if in.Truth == nil {
		return labelled{}, fmt.Errorf("%s has no known groups; put them beside it, in %s.truth", file, in.Name)
	}
	net, err := lab.ReadNetwork(file, lab.Reading{})
	return labelled{in.Name, net, in.Truth}, err
}

// choose marks a share of so many nodes, at random.
func choose(nodes int, share float64, seed uint64) []bool {
	chosen := make([]bool, nodes)
	for _, node := range rand.New(rand.NewPCG(seed, 1)).Perm(nodes)[:int(share*float64(nodes))] {
		chosen[node] = true
	}
	return chosen
}

// fitted is a run on some of a network's nodes.
type fitted struct {
	lab.Sampled
	// known gives each node of the whole network its node in the run, or −1.
	known []int32
}

// fitWithout fits a network without some of its nodes, and any that they leave isolated.
// The run lasts as long as use.
func (b *Bench) fitWithout(ctx context.Context, net *network.Network, hidden []bool, flags []string, use func(fitted) error) error {
	edges := slices.DeleteFunc(slices.Collect(net.Edges.All()), func(e network.Edge) bool { return hidden[e.From] || hidden[e.To] })
	rest, err := network.New(net.Shape, edges) // its nodes are named by their numbers in the whole
	if err != nil {
		return err
	}
	in, err := b.Lab.PlantWeighted("rest", rest, model.Bernoulli)
	if err != nil {
		return err
	}
	defer in.Close()
	in.Family = b.Model
	run, err := b.Lab.FitWith(ctx, in, b.Seed, slices.Concat(b.Flags, flags)...)
	if err != nil {
		return err
	}
	themselves := make([]int32, run.Network.Nodes)
	for node := range themselves {
		themselves[node] = int32(node)
	}
	return use(fitted{run, query.Carry(themselves, run.Network, rest)})
}

// commonestTruth gives each cluster of a run's partition the known group that most of its nodes have.
func (f fitted) commonestTruth(part *query.Partition, truth []int32) []int32 {
	commonest, most, counts := make([]int32, len(part.Sizes)), make([]int, len(part.Sizes)), map[[2]int32]int{}
	for node, old := range f.known {
		if old >= 0 {
			k := part.Labels[old]
			if counts[[2]int32{k, truth[node]}]++; counts[[2]int32{k, truth[node]}] > most[k] {
				commonest[k], most[k] = truth[node], most[k]+1
			}
		}
	}
	return commonest
}

func percent(share float64) string { return md.Fixed(100*share, 1) + "%" }
