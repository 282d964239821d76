// Package known measures how well plain fit finds the groups that a network's
// authors recorded, beside Leiden; and for the communities model, how many it finds
// where that is known, and how soon.
package known

import (
	"context"
	"fmt"
	"math"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/stat"

	"github.com/blocklab-sbm/blocklab/cmd/bench/internal/calibration"
	"github.com/blocklab-sbm/blocklab/cmd/bench/internal/lab"
	md "github.com/blocklab-sbm/blocklab/cmd/bench/internal/markdown"
	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/engine/network"
	"github.com/blocklab-sbm/blocklab/query"
)

// leidenSeeds is how many runs Leiden's figures are the mean of.
const leidenSeeds = 6

// Bench holds what all networks share.
type Bench struct {
	Lab    *lab.Lab
	Leiden *lab.Leiden
	Page   *md.Page
	Seed   uint64
	// Flags are given to each fit.
	Flags []string
}

// The answers that are scored, by their place in a row.
const (
	clusters = iota
	atKnownCount
	chosen
	leiden
	answers
)

// score is an answer's adjusted mutual information with the known groups, and its
// number of groups, as means over some runs.
type score struct{ ami, groups float64 }

func (s score) String() string {
	if math.IsNaN(s.ami) {
		return "-"
	}
	return fmt.Sprintf("%.3f (%.0f)", s.ami, s.groups)
}

// Run prints a row for each file, which must have its known groups beside it.
func (b *Bench) Run(ctx context.Context, files []string) error {
	b.Page.Heading("Known groups")
	b.Page.Say("`%s`, from two seeds. Scores are the mean adjusted mutual information with the known groups, with the number of groups in "+
		"brackets. Seeds is the adjusted Rand index between the two runs' groups. Held is the lesser share of one run's states that keep together "+
		"the pairs that the other is 95%% sure of. Leiden runs on modularity to convergence, from %d seeds.",
		strings.Join(append([]string{"blocklab fit FILE"}, b.Flags...), " "), leidenSeeds)
	b.Page.Table("Network", "Edges", "Model", "Seconds", "Verdicts", "Known", "Clusters", "Groups at the known count", "--groups auto",
		"Seeds: known count", "Seeds: auto", "Held: clusters", "Held: groups", "Leiden")
	var all [answers][]float64
	for _, file := range files {
		scores, err := b.row(ctx, file)
		if err != nil {
			return fmt.Errorf("%s: %w", file, err)
		}
		for answer, s := range scores {
			all[answer] = append(all[answer], s.ami)
		}
	}
	mean := func(answer int) string { return md.Fixed(stat.Mean(all[answer], nil), 3) }
	b.Page.Row("Mean", "", "", "", "", "", mean(clusters), mean(atKnownCount), mean(chosen), "", "", "", "", mean(leiden))
	return nil
}

func (b *Bench) row(ctx context.Context, file string) (scores [answers]score, err error) {
	in, err := b.Lab.Load(file, lab.Reading{Family: model.Bernoulli})
	if err != nil {
		return scores, err
	}
	defer in.Close()
	if in.Truth == nil {
		return scores, fmt.Errorf("it has no known groups; put them beside it, in %s.truth", in.Name)
	}
	known := lab.Clusters(in.Truth)
	err = b.Lab.FitTwice(ctx, file, b.Seed, b.Flags, func(runs [2]lab.Sampled) error {
		var results [2]result
		for at, run := range runs {
			if results[at], err = ask(run.Posterior, runs[1-at].Posterior, known); err != nil {
				return err
			}
		}
		first, second := results[0], results[1]
		for answer := range leiden {
			scores[answer] = scoreOf(runs[0].Posterior, in.Truth, first.labels[answer], second.labels[answer])
		}
		if scores[leiden], err = b.scoreLeiden(ctx, in, runs[0].Posterior); err != nil {
			return err
		}
		seeds := func(answer int) string {
			return md.Fixed(query.Agree(first.labels[answer], second.labels[answer]).ARI, 2)
		}
		verdicts := string(first.verdict)
		if second.verdict != first.verdict {
			verdicts += ", " + string(second.verdict)
		}
		b.Page.Row(in.Name, md.Int(in.Edges), runs[0].Posterior.Model.Description().Name, md.Figure(max(runs[0].Seconds, runs[1].Seconds)), verdicts,
			md.Int(known), scores[clusters].String(), md.Fixed(scores[atKnownCount].ami, 3), scores[chosen].String(), seeds(atKnownCount), seeds(chosen),
			md.Fixed(min(first.held, second.held), 3), md.Fixed(min(first.heldInGroups, second.heldInGroups), 3), scores[leiden].String())
		return nil
	})
	return scores, err
}

// result is what one run answers.
type result struct {
	labels             [leiden][]int32
	verdict            query.Standing
	held, heldInGroups float64
}

func ask(p, other query.Posterior, known int) (r result, err error) {
	for answer, partition := range [leiden]func() (*query.Partition, error){
		clusters:     func() (*query.Partition, error) { return p.Partition(query.VI) },
		atKnownCount: func() (*query.Partition, error) { return p.Groups(known) },
		chosen:       func() (*query.Partition, error) { return p.Groups(query.AutoGroups) },
	} {
		part, err := partition()
		if err != nil {
			return r, err
		}
		r.labels[answer] = part.Labels
	}
	d, err := p.Diagnostics()
	if err != nil {
		return r, err
	}
	if r.held, _, err = calibration.Held(p, other); err != nil {
		return r, err
	}
	r.verdict = d.Standing
	r.heldInGroups, err = calibration.HeldInGroups(p, other)
	return r, err
}

func (b *Bench) scoreLeiden(ctx context.Context, in *lab.Input, p query.Posterior) (score, error) {
	if b.Leiden == nil {
		return score{math.NaN(), math.NaN()}, nil
	}
	options := lab.LeidenOptions{Iterations: lab.ToConvergence, Weights: lab.PairWeights(p.Model.Network())}
	var partitions [][]int32
	for seed := range uint64(leidenSeeds) {
		found, err := b.Leiden.Fit(ctx, in, b.Seed+seed, options)
		if err != nil {
			return score{}, err
		}
		partitions = append(partitions, found.Labels)
	}
	return scoreOf(p, in.Truth, partitions...), nil
}

// scoreOf scores some partitions of a posterior's nodes, whose labels have no gaps.
func scoreOf(p query.Posterior, truth []int32, partitions ...[]int32) (s score) {
	known := network.Attribute{Values: make([]string, len(truth))}
	for node, group := range truth {
		known.Values[node] = strconv.Itoa(int(group))
	}
	for _, labels := range partitions {
		part := &query.Partition{Labels: labels, Sizes: make([]int, lab.Clusters(labels))}
		part.Sides = make([]query.Side, len(part.Sizes))
		for _, k := range labels {
			part.Sizes[k]++
		}
		s.ami += p.Categories(part, known).AMI / float64(len(partitions))
		s.groups += float64(len(part.Sizes)) / float64(len(partitions))
	}
	return s
}
