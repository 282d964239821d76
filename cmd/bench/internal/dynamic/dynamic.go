// Package dynamic measures how well --dynamic follows planted communities that change,
// beside fixed communities and multislice Leiden.
package dynamic

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/blocklab-sbm/blocklab/cmd/bench/internal/lab"
	md "github.com/blocklab-sbm/blocklab/cmd/bench/internal/markdown"
	"github.com/blocklab-sbm/blocklab/query"
)

// couplings are the weights between a node's copies that multislice Leiden is tried with.
var couplings = []float64{0.1, 0.3, 1, 3}

// Bench holds what all networks share.
type Bench struct {
	Lab *lab.Lab
	// Python is the interpreter that has leidenalg, or empty.
	Python string
	Page   *md.Page
	Seed   uint64
	Nodes  int
	// Flags are given to each fit.
	Flags []string
}

// Run prints a row for each planted history.
func (b *Bench) Run(ctx context.Context) error {
	b.Page.Heading("Who moves")
	b.Page.Say("%d nodes in %d communities, over %d layers with a mixing of %v. ARI is the adjusted Rand index with the truth, as a mean over the layers. "+
		"Fixed is the same model without --dynamic. Multislice Leiden is leidenalg's, on modularity, at its worst and its best of the couplings %v. "+
		"Moves are those that are likelier than not. Began and Ended give the layers in which a cluster is first there, and first gone.",
		b.Nodes, communities, layers, mixing, couplings)
	b.Page.Table("History", "Degree", "Seconds", "CPU", "Verdict", "ARI", "True moves", "Found", "Began", "Ended", "Fixed: ARI", "Leiden: worst", "Best", "Its coupling")
	for _, h := range histories {
		if err := b.row(ctx, h); err != nil {
			return fmt.Errorf("%s: %w", h.name, err)
		}
	}
	return nil
}

func (b *Bench) row(ctx context.Context, h history) error {
	lines, truth, err := h.draw(b.Nodes, b.Seed)
	if err != nil {
		return err
	}
	file, err := b.Lab.Write("history.txt", lines)
	if err != nil {
		return err
	}
	flags := append([]string{"--model", "communities", "--layer", "3", "--undirected"}, b.Flags...)
	run, err := b.Lab.FitFile(ctx, file, b.Seed, append(flags, "--dynamic"))
	if err != nil {
		return err
	}
	s, err := run.Posterior.Summary()
	if err != nil {
		return err
	}
	fixed, err := b.Lab.FitFile(ctx, file, b.Seed, flags)
	if err != nil {
		return err
	}
	fixedPart, err := fixed.Posterior.Partition(query.VI)
	if err != nil {
		return err
	}
	c := s.Changes
	want, unchanging, trueMoves := ofVisits(c, truth), make([]int32, len(c.Visits.Node)), 0
	for visit, node := range c.Visits.Node {
		unchanging[visit] = fixedPart.Labels[node]
		if c.Visits.Follows(int32(visit)) && want[visit] != want[visit-1] {
			trueMoves++
		}
	}
	rivals, err := b.leiden(ctx, file, c, want)
	if err != nil {
		return err
	}
	found, _ := c.Found()
	began, ended := events(c)
	best, coupling := slices.Max(rivals), md.None
	if !math.IsNaN(best) {
		coupling = fmt.Sprint(couplings[slices.Index(rivals, best)])
	}
	b.Page.Row(h.name, fmt.Sprint(h.degree), md.Figure(run.Seconds), md.Figure(run.CPUSeconds), string(s.Diagnostics.Standing),
		md.Fixed(meanARI(c, c.Partition.Labels, want), 3), md.Int(trueMoves), md.Int(found), began, ended,
		md.Fixed(meanARI(c, unchanging, want), 3), md.Fixed(slices.Min(rivals), 3), md.Fixed(best, 3), coupling)
	return nil
}

// leiden returns multislice Leiden's index at each of the couplings, or only NaN.
func (b *Bench) leiden(ctx context.Context, file string, c *query.Changes, want []int32) (indices []float64, err error) {
	if b.Python == "" {
		return []float64{math.NaN()}, nil
	}
	found, err := lab.Multislice(ctx, b.Python, lab.MultisliceJob{File: file, Nodes: b.Nodes, Layers: layers, Couplings: couplings, Seed: b.Seed})
	for _, byLayer := range found {
		indices = append(indices, meanARI(c, ofVisits(c, byLayer), want))
	}
	return indices, err
}

// meanARI compares two partitions of the visits layer by layer. Which half of a split keeps
// its number, and which partner in a merge, is then no matter.
func meanARI(c *query.Changes, labels, want []int32) (mean float64) {
	var found, truth [layers][]int32
	for visit, layer := range c.Visits.Layer {
		found[layer], truth[layer] = append(found[layer], labels[visit]), append(truth[layer], want[visit])
	}
	for layer := range layers {
		mean += query.Agree(found[layer], truth[layer]).ARI / layers
	}
	return mean
}

// ofVisits picks each visit's label from those by layer and by the number that names a node.
func ofVisits(c *query.Changes, byLayer [][]int32) []int32 {
	labels := make([]int32, len(c.Visits.Node))
	for visit, node := range c.Visits.Node {
		number, _ := strconv.Atoi(c.Visits.Source.Names[node])
		labels[visit] = byLayer[c.Visits.Layer[visit]][number]
	}
	return labels
}

// events lists the layers in which a cluster is first there, and first gone.
func events(c *query.Changes) (began, ended string) {
	var lists [2][]string
	for at, l := range c.Layers {
		lists[0] = append(lists[0], slices.Repeat([]string{strconv.Itoa(at)}, len(l.Began))...)
		lists[1] = append(lists[1], slices.Repeat([]string{strconv.Itoa(at + 1)}, len(l.Ended))...)
	}
	return strings.Join(lists[0], ", "), strings.Join(lists[1], ", ")
}
