package versus

import (
	"context"
	"math"
	"strings"
	"time"

	"github.com/blocklab-sbm/blocklab/cmd/bench/internal/lab"
	md "github.com/blocklab-sbm/blocklab/cmd/bench/internal/markdown"
	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/query"
)

// Nested sets the nested model, with so much time, beside graph-tool's and Leiden.
func (b *Bench) Nested(ctx context.Context, networks []string, seeds int, d time.Duration) error {
	b.Page.Heading("The nested model")
	b.Page.Say("Everything runs on one thread, and ignores weights. Blocklab: the whole of `blocklab fit --model nested --chains 1 --time %v`, "+
		"from the text file to the summary; the nats and levels of its best hierarchy, and the ARI of its default partition. "+
		"graph-tool: one `minimize_nested_blockmodel_dl`, in nats under its own model. Leiden: igraph's, on modularity, "+
		"in nats under Blocklab's model with the best levels above it. Neither peer is charged for starting or reading.", d)
	b.Page.Table("Network", "Nodes", "Seconds", "MB", "Nats", "Levels", "ARI",
		"graph-tool: seconds", "Nats", "Levels", "ARI", "Times faster", "Leiden: seconds", "Nats", "ARI")
	return b.each(networks, func(in *lab.Input) error {
		in.Family = model.Nested
		for seed := b.Seed; seed < b.Seed+uint64(seeds); seed++ {
			if err := b.nestedRow(ctx, in, seed, d); err != nil {
				return err
			}
		}
		return nil
	})
}

func (b *Bench) nestedRow(ctx context.Context, in *lab.Input, seed uint64, d time.Duration) error {
	ours, err := b.Lab.FitWith(ctx, in, seed, "--chains", "1", "--threads", "1", "--time", d.String())
	if err != nil {
		return err
	}
	best, err := ours.Posterior.Hierarchy(query.MAP)
	if err != nil {
		return err
	}
	var levels []int
	for l, level := range best.Levels {
		if groups := len(level.Sizes); l == 0 || groups > 1 {
			levels = append(levels, groups)
		}
	}
	ari, err := defaultARI(in, ours)
	if err != nil {
		return err
	}
	peer, err := b.Peer.FitNested(ctx, in, seed)
	if err != nil {
		return err
	}
	leiden, err := b.Peer.Leiden().Fit(ctx, in, seed, lab.LeidenOptions{Iterations: lab.UsualIterations})
	if err != nil {
		return err
	}
	leidenJoint := math.NaN()
	if leiden.Labels != nil {
		if leidenJoint, err = in.LogJoint(ours.Posterior.Model, leiden.Labels); err != nil {
			return err
		}
	}
	b.Page.Row(in.Name, md.Int(in.Shape.Nodes), md.Figure(ours.Seconds), md.Fixed(ours.Megabytes, 0),
		md.Fixed(-best.LogJoint, 0), levelList(levels), md.Fixed(ari, 3),
		md.Bound(md.Figure(peer.Seconds), peer.Stopped), md.Fixed(peer.Nats, 0), levelList(peer.Levels), md.Fixed(in.ARI(peer.Labels), 3),
		md.Bound(md.Figure(peer.Seconds/ours.Seconds), peer.Stopped),
		md.Bound(md.Figure(leiden.Seconds), leiden.Stopped), md.Fixed(-leidenJoint, 0), md.Fixed(in.ARI(leiden.Labels), 3))
	return nil
}

// defaultARI is that of a run's default partition, or NaN if the truth is unknown.
func defaultARI(in *lab.Input, run lab.Sampled) (float64, error) {
	if in.Truth == nil {
		return math.NaN(), nil
	}
	truth, err := in.Reordered(in.Truth, run.Network)
	if err != nil {
		return 0, err
	}
	partition, err := run.Posterior.Partition(query.VI)
	if err != nil {
		return 0, err
	}
	return query.Agree(truth, partition.Labels).ARI, nil
}

func levelList(levels []int) string {
	if levels == nil {
		return md.None
	}
	words := make([]string, len(levels))
	for l, groups := range levels {
		words[l] = md.Int(groups)
	}
	return strings.Join(words, " / ")
}
