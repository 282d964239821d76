// Package calibration checks the confidence of a run against an independent one.
package calibration

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"strings"

	"github.com/blocklab-sbm/blocklab/cmd/bench/internal/lab"
	md "github.com/blocklab-sbm/blocklab/cmd/bench/internal/markdown"
	"github.com/blocklab-sbm/blocklab/query"
)

const (
	// Pairs over sure in one run should be together in a share held of another's states.
	sure = 0.95
	held = 0.93
	// checkedPairs leaves the share an error of about 0.001.
	checkedPairs = 20_000
)

// Run fits each file from two seeds, with any further flags, and prints a row for
// each fit.
func Run(ctx context.Context, l *lab.Lab, page *md.Page, files []string, seed uint64, flags []string) error {
	page.Heading("Calibration")
	page.Say("`%s`, twice. Sure pairs share a cluster with probability over %v in one run; held is the share of the other run's states "+
		"in which they do, on up to %s of them. Groups are those that the first run chooses.", strings.Join(append([]string{"blocklab fit FILE"}, flags...), " "), sure, md.Int(checkedPairs))
	page.Table("Network", "Edges", "Model", "Seed", "Seconds", "Verdict", "Sure pairs", "Held", "Held in groups")
	var t tally
	for _, file := range files {
		err := l.FitTwice(ctx, file, seed, flags, func(runs [2]lab.Sampled) error {
			for at, run := range runs {
				if err := t.check(page, filepath.Base(file), run, runs[1-at].Posterior); err != nil {
					return err
				}
			}
			return nil
		})
		if ctx.Err() != nil {
			return ctx.Err()
		} else if err != nil {
			t.leftOut = append(t.leftOut, fmt.Errorf("%s: %w", file, err))
		}
	}
	page.Say("Of %d runs, %d ended unsettled, and %d held under %v.", t.runs, t.unsettled, t.overconfident, held)
	for _, err := range t.leftOut {
		page.Say("Left out %v", err)
	}
	return nil
}

type tally struct {
	runs, unsettled, overconfident int
	leftOut                        []error
}

// check prints the row of one run.
func (t *tally) check(page *md.Page, name string, run lab.Sampled, other query.Posterior) error {
	d, err := run.Posterior.Diagnostics()
	if err != nil {
		return err
	}
	share, count, err := Held(run.Posterior, other)
	if err != nil {
		return err
	}
	ofGroups, err := HeldInGroups(run.Posterior, other)
	if err != nil {
		return err
	}
	t.runs++
	if d.Standing == query.Unsettled {
		t.unsettled++
	}
	if share < held {
		t.overconfident++
	}
	page.Row(name, md.Int(run.Network.Edges.Count()), run.Posterior.Model.Description().Name, md.Int(int64(run.Run.Settings.Seed)),
		md.Figure(run.Seconds), string(d.Standing), md.Int(count), md.Fixed(share, 3), md.Fixed(ofGroups, 3))
	return nil
}

// Held returns the share of another run's states that keep together the pairs that one
// is sure of, and how many those are. With none the share is NaN.
func Held(one, other query.Posterior) (share float64, count int, err error) {
	pairs, count, err := surePairs(one)
	if err != nil {
		return 0, 0, err
	}
	together, err := other.Together(pairs)
	if err != nil {
		return 0, 0, err
	}
	for _, pair := range together.Pairs {
		share += pair.Probability
	}
	return share / float64(len(pairs)), count, nil
}

// HeldInGroups is Held for the number of groups that the first run chooses.
func HeldInGroups(one, other query.Posterior) (share float64, err error) {
	counts, err := one.GroupCounts()
	if err != nil {
		return 0, err
	}
	if one, err = one.InGroups(counts.Chosen.K); err != nil {
		return 0, err
	}
	if other, err = other.InGroups(counts.Chosen.K); err != nil {
		return 0, err
	}
	share, _, err = Held(one, other)
	return share, err
}

// surePairs returns a uniform sample of the pairs that a run is sure of, and their number.
func surePairs(p query.Posterior) (sample []query.Pair, count int, err error) {
	stream, err := p.PairsAbove(math.Nextafter(sure, 1))
	if err != nil {
		return nil, 0, err
	}
	rng := rand.New(rand.NewPCG(1, 1))
	for pair, err := range stream.Pairs {
		if err != nil {
			return nil, 0, err
		}
		count++
		if len(sample) < checkedPairs {
			sample = append(sample, pair)
		} else if at := rng.IntN(count); at < checkedPairs {
			sample[at] = pair
		}
	}
	return sample, count, nil
}
