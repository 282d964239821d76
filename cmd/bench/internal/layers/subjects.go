package layers

import (
	"context"
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	md "github.com/blocklab-sbm/blocklab/cmd/bench/internal/markdown"
	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/engine/network"
	"github.com/blocklab-sbm/blocklab/importers"
)

// HiddenSubjects hides nine tenths of cora's subjects, in so many ways, and scores
// their prediction beside two kinds of label propagation.
func (b *Bench) HiddenSubjects(ctx context.Context, folder string, splits int) error {
	net, err := read(filepath.Join(folder, "cora.tsv"), importers.Options{})
	if err != nil {
		return err
	}
	truth, _, err := importers.ReadPartition(filepath.Join(folder, "cora.truth"), net)
	if err != nil {
		return err
	}
	b.Page.Heading("Hidden attributes")
	b.Page.Say("The share of cora's hidden subjects that each method gets right. Harmonic propagation keeps the known values fixed; "+
		"spreading is normalised by degree, with α = %v.", spreading)
	b.Page.Table("Split", "Model", "predict --attribute", "The same, with the subjects fitted", "Harmonic", "Spreading")
	var scores [4][]float64
	for split := range splits {
		known := slices.Repeat([]int32{-1}, net.Nodes)
		for _, node := range rand.New(rand.NewPCG(b.Seed, uint64(split))).Perm(net.Nodes)[:net.Nodes/10] {
			known[node] = truth[node]
		}
		predicted, name, err := b.predict(ctx, net, known, false)
		if err != nil {
			return err
		}
		fitted, _, err := b.predict(ctx, net, known, true)
		if err != nil {
			return err
		}
		row := []string{md.Int(split + 1), name}
		for at, guess := range [][]int32{predicted, fitted, propagate(net, known, true), propagate(net, known, false)} {
			scores[at] = append(scores[at], accuracy(guess, truth, known))
			row = append(row, md.Fixed(scores[at][split], 3))
		}
		b.Page.Row(row...)
	}
	row := []string{"mean", ""}
	for _, list := range scores {
		row = append(row, md.Fixed(stat.Mean(list, nil), 3))
	}
	b.Page.Row(row...)
	return nil
}

// predict returns the likeliest subject of each node whose own is not known, and the model's name.
// Where the answer is "unknown", the subject is -1.
func (b *Bench) predict(ctx context.Context, net *network.Network, known []int32, fitted bool) (guess []int32, name string, err error) {
	subject := network.Attribute{Name: "subject", Values: make([]string, net.Nodes)}
	for node, label := range known {
		if label >= 0 {
			subject.Values[node] = strconv.Itoa(int(label))
		}
	}
	described := *net
	described.Attributes = []network.Attribute{subject}
	var spec model.Spec
	if fitted {
		spec = spec.WithAttributes(model.Attribute{Name: subject.Name, Kind: model.CategoricalAttribute})
	}
	p, err := b.fit(ctx, &described, spec)
	if err != nil {
		return nil, "", err
	}
	predicted, err := p.PredictAttribute(subject.Name)
	if err != nil {
		return nil, "", err
	}
	guess = slices.Clone(known)
	for _, node := range predicted.Nodes {
		label, err := strconv.Atoi(predicted.Categories[node.Likeliest()])
		if err != nil {
			return nil, "", err
		}
		if !node.Unknown {
			guess[node.Node] = int32(label)
		}
	}
	return guess, p.Model.Description().Name, nil
}

func accuracy(guess, truth, known []int32) float64 {
	var right, hidden float64
	for node, label := range known {
		if label < 0 {
			hidden++
			if guess[node] == truth[node] {
				right++
			}
		}
	}
	return right / hidden
}

const (
	// spreading is the weight of a node's neighbours against its own known value.
	spreading = 0.9
	// propagationRounds is enough for either kind to settle on cora.
	propagationRounds = 1000
)

// propagate is label propagation on an undirected network, harmonic or by spreading.
// A node that no known one reaches gets the commonest value.
func propagate(net *network.Network, known []int32, harmonic bool) []int32 {
	values := int(slices.Max(known)) + 1
	table := func() [][]float64 { return slices.Collect(slices.Chunk(make([]float64, net.Nodes*values), values)) }
	now, next, counts := table(), table(), make([]float64, values)
	degree := func(node int32) float64 { return float64(net.Edges.Out.Start[node+1] - net.Edges.Out.Start[node]) }
	for range propagationRounds {
		for node := range int32(net.Nodes) {
			clear(next[node])
			neighbours, _ := net.Edges.Out.Of(node)
			for _, other := range neighbours {
				switch {
				case !harmonic:
					floats.AddScaled(next[node], spreading/math.Sqrt(degree(node)*degree(other)), now[other])
				case known[node] < 0:
					floats.AddScaled(next[node], 1/degree(node), now[other])
				}
			}
			if known[node] >= 0 {
				next[node][known[node]]++
				counts[known[node]]++
			}
		}
		now, next = next, now
	}
	guess := make([]int32, net.Nodes)
	for node, scores := range now {
		if floats.Sum(scores) == 0 {
			scores = counts
		}
		guess[node] = int32(floats.MaxIdx(scores))
	}
	return guess
}
