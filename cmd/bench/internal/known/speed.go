package known

import (
	"context"
	"fmt"
	"math"

	"github.com/blocklab-sbm/blocklab/cmd/bench/internal/lab"
	md "github.com/blocklab-sbm/blocklab/cmd/bench/internal/markdown"
	"github.com/blocklab-sbm/blocklab/cmd/bench/internal/planted"
	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/engine/network"
	"github.com/blocklab-sbm/blocklab/query"
)

// The planted network has communities of about plantedSize nodes.
const plantedSize, plantedDegree, plantedMix = 10_000, 20, 0.2

// Speed times the communities model on some files, and on a planted network of so many
// nodes, if any.
func (b *Bench) Speed(ctx context.Context, files []string, nodes int) error {
	b.Page.Heading("How soon")
	b.Page.Say("The first answer is the whole of `blocklab fit FILE --model communities --chains 1 --sweeps 1`, from the text file to the clusters " +
		"in JSON. Leiden makes its usual two iterations on modularity, and is not charged for starting or reading. Both partitions are scored by " +
		"the communities model's log joint. Plain fit has no other flag than the model. CPU is in seconds, summed over the threads.")
	b.Page.Table("Network", "Edges", "First answer: seconds", "CPU", "MB", "K", "Log joint", "ARI", "Leiden: seconds", "CPU", "Log joint",
		"Plain fit: seconds", "CPU", "MB", "Verdict", "ARI")
	for _, file := range files {
		in, err := b.Lab.Load(file, lab.Reading{Family: model.Communities})
		if err == nil {
			err = b.time(ctx, in, b.Leiden)
		}
		if err != nil {
			return fmt.Errorf("%s: %w", file, err)
		}
	}
	if nodes <= 0 {
		return nil
	}
	recipe := planted.Recipe{
		Shape: network.Shape{Nodes: nodes}, Weights: planted.Even(max(nodes/plantedSize, 2)), Density: planted.Communities(plantedDegree, plantedMix),
	}
	net, truth, err := recipe.Draw(b.Seed)
	if err != nil {
		return err
	}
	in, err := b.Lab.Plant("planted", b.Seed, net, truth, model.Communities)
	if err != nil {
		return err
	}
	return b.time(ctx, in, nil)
}

func (b *Bench) time(ctx context.Context, in *lab.Input, leiden *lab.Leiden) error {
	defer in.Close()
	first, err := b.Lab.Fit(ctx, in, b.Seed, 1)
	if err != nil {
		return err
	}
	plain, err := b.Lab.FitWith(ctx, in, b.Seed)
	if err != nil {
		return err
	}
	rival, err := leiden.Fit(ctx, in, b.Seed, lab.LeidenOptions{Iterations: lab.UsualIterations, Weights: lab.PairWeights(plain.Network)})
	if err != nil {
		return err
	}
	logJoints := [2]float64{math.NaN(), math.NaN()}
	for at, labels := range [2][]int32{first.Labels, rival.Labels} {
		if labels == nil {
			continue
		}
		if logJoints[at], err = in.LogJoint(plain.Posterior.Model, labels); err != nil {
			return err
		}
	}
	verdict, ari, err := judge(in, plain.Posterior)
	if err != nil {
		return err
	}
	b.Page.Row(in.Name, md.Int(in.Edges), md.Figure(first.Seconds), md.Figure(first.CPUSeconds), md.Figure(first.Megabytes),
		md.Int(lab.Clusters(first.Labels)), md.Fixed(logJoints[0], 0), md.Fixed(in.ARI(first.Labels), 3),
		md.Figure(rival.Seconds), md.Figure(rival.CPUSeconds), md.Fixed(logJoints[1], 0),
		md.Figure(plain.Seconds), md.Figure(plain.CPUSeconds), md.Figure(plain.Megabytes), string(verdict), md.Fixed(ari, 3))
	return nil
}

// judge returns a run's verdict, and its adjusted Rand index with the truth or NaN.
func judge(in *lab.Input, p query.Posterior) (query.Standing, float64, error) {
	s, err := p.Summary()
	if err != nil {
		return "", 0, err
	}
	if in.Truth == nil {
		return s.Diagnostics.Standing, math.NaN(), nil
	}
	truth, err := in.Reordered(in.Truth, p.Model.Network())
	if err != nil {
		return "", 0, err
	}
	return s.Diagnostics.Standing, query.Agree(truth, s.Blocks.Membership.Partition.Labels).ARI, nil
}
