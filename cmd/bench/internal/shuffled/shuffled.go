// Package shuffled measures the test of whether clusters explain more than degrees do:
// on real networks, and on copies that were shuffled with their degrees kept.
package shuffled

import (
	"context"
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/blocklab-sbm/blocklab/cmd/bench/internal/lab"
	md "github.com/blocklab-sbm/blocklab/cmd/bench/internal/markdown"
	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/engine/network"
	"github.com/blocklab-sbm/blocklab/engine/runner"
	"github.com/blocklab-sbm/blocklab/query"
	"github.com/blocklab-sbm/blocklab/store"
)

// swapsPerEdge is enough tries for a dense network to forget its edges.
const swapsPerEdge = 100

// Bench holds what all networks share.
type Bench struct {
	Page     *md.Page
	Settings store.Settings
	Shuffles int
}

// Run prints a row for each file.
func (b *Bench) Run(ctx context.Context, files []string) error {
	b.Page.Heading("Beyond degrees")
	b.Page.Say("Each network is fitted as it is, and after shuffles that keep every degree and deal the weights out anew. Each answer has " +
		"in brackets the number of clusters, and their gain beside their cost, in nats. " +
		"The seconds are those of the real network: its fit with the summary, and the test within that.")
	b.Page.Table("Network", "Nodes", "Edges", "Model", "Real", "Shuffled", "Fit", "Test")
	beyond, within := 0, 0
	for _, file := range files {
		net, err := lab.ReadNetwork(file, lab.Reading{})
		if err != nil {
			return err
		}
		net = net.WithoutLayers()
		own, err := b.ask(ctx, net)
		if err != nil {
			return fmt.Errorf("%s: %w", file, err)
		}
		if own.is(true) {
			beyond++
		}
		var answers []string
		for at := range b.Shuffles {
			other, err := Shuffle(net, rand.New(rand.NewPCG(b.Settings.Seed, uint64(at))))
			if err != nil {
				return err
			}
			a, err := b.ask(ctx, other)
			if err != nil {
				return fmt.Errorf("%s, shuffled: %w", file, err)
			}
			if answers = append(answers, a.String()); a.is(false) {
				within++
			}
		}
		b.Page.Row(filepath.Base(file), md.Int(net.Nodes), md.Int(net.Edges.Count()), own.model, own.String(), strings.Join(answers, ", "),
			md.Fixed(own.fit.Seconds(), 2), md.Fixed(own.test.Seconds(), 3))
	}
	b.Page.Say("Beyond degrees: %d of %d real networks. Not beyond: %d of %d shuffles.", beyond, len(files), within, len(files)*b.Shuffles)
	return nil
}

// answer is the test's on one network.
type answer struct {
	query.DegreeTest
	model     string
	clusters  int
	fit, test time.Duration
}

func (a answer) is(beyond bool) bool { return a.Beyond != nil && *a.Beyond == beyond }

func (a answer) String() string {
	word := "unknown"
	if a.is(true) {
		word = "yes"
	} else if a.is(false) {
		word = "no"
	}
	return fmt.Sprintf("%s (%d; %.0f of %.0f)", word, a.clusters, a.Gain, a.Cost)
}

func (b *Bench) ask(ctx context.Context, net *network.Network) (answer, error) {
	start := time.Now()
	run, err := runner.Fit(ctx, net, runner.FitOptions{Settings: b.Settings})
	if err != nil {
		return answer{}, err
	}
	s, err := run.Posterior.Summary()
	if err != nil {
		return answer{}, err
	}
	a := answer{DegreeTest: s.BeyondDegrees, model: run.Posterior.Model.Description().Name, clusters: s.Counts.NonEmpty.Mode(), fit: time.Since(start)}
	// The summary hands the test its partitions, so one state, which costs nothing to read, shows its time.
	best := model.State{Chain: 1, Sweep: 1, Fresh: true, Labels: s.Blocks.Membership.Partition.Labels, NonEmpty: len(s.Blocks.Sizes)}
	single := query.Posterior{Model: run.Posterior.Model, States: func(yield func(*model.State, error) bool) { yield(&best, nil) }}
	start = time.Now()
	_, err = single.BeyondDegrees()
	a.test = time.Since(start)
	return a, err
}

// Shuffle swaps the ends of random pairs of edges, unless that would make a loop or repeat
// a pair, and then deals the weights out anew. It leaves out any loops.
func Shuffle(net *network.Network, rng *rand.Rand) (*network.Network, error) {
	edges := slices.DeleteFunc(slices.Collect(net.Edges.All()), func(e network.Edge) bool { return e.From == e.To })
	symmetric := !net.Directed && !net.Bipartite()
	key := func(from, to int32) [2]int32 {
		if symmetric {
			return [2]int32{min(from, to), max(from, to)}
		}
		return [2]int32{from, to}
	}
	present := map[[2]int32]bool{}
	for _, e := range edges {
		present[key(e.From, e.To)] = true
	}
	for range swapsPerEdge * len(edges) {
		a, b := &edges[rng.IntN(len(edges))], &edges[rng.IntN(len(edges))]
		if symmetric && rng.IntN(2) == 0 {
			a.From, a.To = a.To, a.From
		}
		if a.From == b.To || b.From == a.To || present[key(a.From, b.To)] || present[key(b.From, a.To)] {
			continue
		}
		delete(present, key(a.From, a.To))
		delete(present, key(b.From, b.To))
		a.To, b.To = b.To, a.To
		present[key(a.From, a.To)], present[key(b.From, b.To)] = true, true
	}
	rng.Shuffle(len(edges), func(i, j int) { edges[i].Weight, edges[j].Weight = edges[j].Weight, edges[i].Weight })
	shape := net.Shape
	shape.SelfLoops = false
	shuffled, err := network.New(shape, edges)
	if err == nil {
		shuffled.Categories, shuffled.Weighted, shuffled.Summed = net.Categories, net.Weighted, net.Summed
	}
	return shuffled, err
}
