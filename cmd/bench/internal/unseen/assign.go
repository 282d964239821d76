package unseen

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/blocklab-sbm/blocklab/cmd/bench/internal/lab"
	md "github.com/blocklab-sbm/blocklab/cmd/bench/internal/markdown"
	"github.com/blocklab-sbm/blocklab/cmd/bench/internal/planted"
	"github.com/blocklab-sbm/blocklab/engine/network"
	"github.com/blocklab-sbm/blocklab/query"
)

// Accuracy holds a share of each file's nodes out, and prints how many of them are placed
// in a cluster whose commonest known group is their own.
func (b *Bench) Accuracy(ctx context.Context, files []string, share float64) error {
	b.Page.Heading("New nodes, beside a vote of their neighbours")
	b.Page.Say("%s of the nodes are held out of `blocklab fit --model %s`. One is placed rightly if its known group is its cluster's commonest. "+
		"The vote gives it the cluster that most of its neighbours in the run have, and shares ties out. Nodes without such a neighbour are not "+
		"counted, and a new cluster counts as wrong. The groups are as many as are known.", percent(share), b.Model)
	b.Page.Table("Network", "New nodes", "Clusters: assign", "Clusters: vote", "Groups: assign", "Groups: vote")
	var all [4][]float64
	for _, file := range files {
		l, err := b.load(file)
		if err != nil {
			return err
		}
		err = b.fitWithout(ctx, l.net, choose(l.net.Nodes, share, b.Seed), nil, func(f fitted) error {
			groups, err := f.Posterior.InGroups(lab.Clusters(l.truth))
			if err != nil {
				return err
			}
			row := []string{l.name, ""}
			for view, p := range []query.Posterior{f.Posterior, groups} {
				a, err := p.Assign(l.net, f.known)
				if err != nil {
					return err
				}
				counted, right, voted := f.score(a, l)
				row = append(row, percent(right), percent(voted))
				row[1] = md.Int(counted)
				all[2*view], all[2*view+1] = append(all[2*view], right), append(all[2*view+1], voted)
			}
			b.Page.Row(row...)
			return nil
		})
		if err != nil {
			return fmt.Errorf("%s: %w", file, err)
		}
	}
	means := []string{"Mean", ""}
	for _, shares := range all {
		means = append(means, percent(stat.Mean(shares, nil)))
	}
	b.Page.Row(means...)
	return nil
}

// score counts the new nodes with a neighbour in the run, and gives the shares of them that
// an assignment and a vote get right.
func (f fitted) score(a *query.Assignment, l labelled) (counted int, right, voted float64) {
	commonest := f.commonestTruth(a.Partition, l.truth)
	for at, node := range a.Nodes {
		winners := f.vote(l.net, node, a.Partition)
		if winners == nil {
			continue
		}
		counted++
		if k := floats.MaxIdx(a.Row(at)); k < len(commonest) && commonest[k] == l.truth[node] {
			right++
		}
		for _, k := range winners {
			if commonest[k] == l.truth[node] {
				voted += 1 / float64(len(winners))
			}
		}
	}
	return counted, right / float64(counted), voted / float64(counted)
}

// vote returns the clusters that most of a node's neighbours in the run have.
func (f fitted) vote(net *network.Network, node int32, part *query.Partition) []int32 {
	out, _ := net.Edges.Out.Of(node)
	in, _ := net.Edges.In.Of(node)
	votes, most := map[int32]int{}, 0
	for _, other := range slices.Concat(out, in) {
		if old := f.known[other]; old >= 0 {
			votes[part.Labels[old]]++
			most = max(most, votes[part.Labels[old]])
		}
	}
	maps.DeleteFunc(votes, func(_ int32, count int) bool { return count < most })
	return slices.Sorted(maps.Keys(votes))
}

// sureness divides the probabilities of the likeliest cluster, for calibration.
var sureness = []float64{0.5, 0.7, 0.9, 0.99}

// Calibration holds a share of the nodes out of planted networks with so many, and prints
// how often the likeliest cluster is right, beside how sure the answer was.
func (b *Bench) Calibration(ctx context.Context, nodes int, share float64) error {
	b.Page.Heading("New nodes of planted networks")
	b.Page.Say("%s of %s nodes are held out of `blocklab fit --model %s`. Each cell has the mean probability of the likeliest cluster, the share "+
		"of nodes for which that cluster is right, and their number. Seconds are those of placing them.", percent(share), md.Int(nodes), b.Model)
	b.Page.Table("Network", "Clusters", "Seconds", "All", "Under 0.5", "To 0.7", "To 0.9", "To 0.99", "Above")
	shape, directed := network.Shape{Nodes: nodes}, network.Shape{Nodes: nodes, Directed: true}
	for _, c := range []struct {
		name string
		planted.Recipe
	}{
		{"four even, degree 10", planted.Recipe{Shape: shape, Weights: planted.Even(4), Density: planted.Communities(10, 0.35)}},
		{"eight uneven, with hubs", planted.Recipe{Shape: shape, Weights: planted.Geometric(8, 4), Density: planted.Communities(12, 0.3), Exponent: 2.5}},
		{"five even, directed", planted.Recipe{Shape: directed, Weights: planted.Even(5), Density: planted.Communities(5, 0.3)}},
	} {
		net, truth, err := c.Draw(b.Seed)
		if err != nil {
			return err
		}
		err = b.fitWithout(ctx, net, choose(nodes, share, b.Seed), nil, func(f fitted) error {
			start := time.Now()
			a, err := f.Posterior.Assign(net, f.known)
			if err == nil {
				b.Page.Row(append([]string{c.name, md.Int(len(a.Partition.Sizes)), md.Figure(time.Since(start).Seconds())}, f.calibrate(a, truth)...)...)
			}
			return err
		})
		if err != nil {
			return fmt.Errorf("%s: %w", c.name, err)
		}
	}
	return nil
}

// calibrate returns the cells for all new nodes, and for each degree of sureness.
func (f fitted) calibrate(a *query.Assignment, truth []int32) (cells []string) {
	commonest := f.commonestTruth(a.Partition, truth)
	bins := make([]struct{ nodes, sure, right float64 }, len(sureness)+2)
	for at, node := range a.Nodes {
		row := a.Row(at)
		k := floats.MaxIdx(row)
		own, _ := slices.BinarySearch(sureness, row[k])
		for _, bin := range []int{0, own + 1} {
			bins[bin].nodes++
			if bins[bin].sure += row[k]; k < len(commonest) && commonest[k] == truth[node] {
				bins[bin].right++
			}
		}
	}
	for _, bin := range bins {
		cells = append(cells, fmt.Sprintf("%s, %s (%.0f)", md.Fixed(bin.sure/bin.nodes, 3), md.Fixed(bin.right/bin.nodes, 3), bin.nodes))
	}
	return cells
}
