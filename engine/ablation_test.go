package engine

import (
	"flag"
	"math"
	"path/filepath"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/blocklab-sbm/blocklab/engine/internal/enginetest"
	"github.com/blocklab-sbm/blocklab/engine/internal/search"
	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/importers"
)

var (
	ablationFiles  = flag.String("networks", "../examples/campus.csv", "the files of BenchmarkAblation, separated by commas")
	ablationFamily = flag.String("model", string(model.Bernoulli), "the flat model of BenchmarkAblation")
	ablationSweeps = flag.Int("sweeps", 1000, "the sweeps of each chain of BenchmarkAblation")
)

// BenchmarkAblation switches off each heuristic of the flat search in turn. An iteration is a
// chain with a seed of its own, so -benchtime 8x runs eight. It reports these means over
// the chains, and their standard errors:
//
//   - gain, the nats by which the search's best log joint exceeds that of its first ascent,
//     which is the same with and without any of these heuristics;
//   - work, the cost of the search in millions of the units of sweep.Work, which, unlike
//     the time, does not depend on the machine;
//   - to-best, the part of that work until it first reached its best, which is what counts when a time
//     limit cuts the search short;
//   - disagreement, the mean absolute difference between two chains' co-clustering
//     probabilities, in thousandths. It is what a user loses where a mode is missed.
func BenchmarkAblation(b *testing.B) {
	for file := range strings.SplitSeq(*ablationFiles, ",") {
		net := enginetest.Must(importers.Read(file, importers.Options{})).Networks[0].Network
		m := enginetest.Must(model.New(net, model.Spec{Family: model.Family(*ablationFamily)}))
		for _, variant := range []struct {
			name    string
			without search.Heuristics
		}{
			{"whole", search.Heuristics{}},
			{"no-crossover", search.Heuristics{Crossover: true}},
			{"no-further-modes", search.Heuristics{FurtherModes: true}},
			{"no-evolution", search.Heuristics{Evolution: true}},
		} {
			b.Run(filepath.Base(file)+"/"+variant.name, func(b *testing.B) { ablate(b, m, variant.without) })
		}
	}
}

func ablate(b *testing.B, m *model.Model, without search.Heuristics) {
	var gains, work, toBest []float64
	var together [][]float64
	for b.Loop() {
		c := newChain(m, Options{Seed: uint64(len(gains) + 1)}, 1)
		s := c.sampler.(*fast).search
		s.Without = without
		for !s.Ascended() {
			c.WarmUp(1)
		}
		_, ascended := s.Best()
		best, foundAt := ascended, c.WarmupSweeps()
		for !s.Settled() {
			c.WarmUp(1)
			if _, logJoint := s.Best(); logJoint > best+1e-6 {
				best, foundAt = logJoint, c.WarmupSweeps()
			}
		}
		perSweep := s.SweepWork() / 1e6
		gains = append(gains, best-ascended)
		work, toBest = append(work, float64(c.WarmupSweeps())*perSweep), append(toBest, float64(foundAt)*perSweep)
		together = append(together, sampleCoclustering(c, *ablationSweeps))
	}
	chains := float64(len(gains))
	fromOthers := make([]float64, len(together))
	for i, p := range together {
		for _, q := range together {
			fromOthers[i] += 1000 * floats.Distance(p, q, 1) / float64(len(p)) / (chains - 1)
		}
	}
	for unit, values := range map[string][]float64{"gain": gains, "work": work, "to-best": toBest} {
		b.ReportMetric(stat.Mean(values, nil), unit)
		b.ReportMetric(stat.StdDev(values, nil)/math.Sqrt(chains), unit+"-se")
	}
	b.ReportMetric(stat.Mean(fromOthers, nil), "disagreement")
	// A mean over pairs of chains depends on each chain twice over, so its error is doubled.
	b.ReportMetric(2*stat.StdDev(fromOthers, nil)/math.Sqrt(chains), "disagreement-se")
}

// sampleCoclustering returns how often each pair of some evenly spaced nodes shared a cluster.
func sampleCoclustering(c *Chain, sweeps int) (shares []float64) {
	const mostNodes = 120
	for range sweeps {
		c.Sweep(1)
		labels := c.State().Labels
		nodes := min(len(labels), mostNodes)
		if shares == nil {
			shares = make([]float64, nodes*(nodes-1)/2)
		}
		for i := range nodes {
			row, label := shares[i*(i-1)/2:], labels[i*len(labels)/nodes]
			for j := range i {
				if labels[j*len(labels)/nodes] == label {
					row[j] += 1 / float64(sweeps)
				}
			}
		}
	}
	return shares
}
