package query

import (
	"maps"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/blocklab-sbm/blocklab/engine/model"
)

// Distribution gives the probability of each whole number, by index.
type Distribution []float64

// Mode returns the likeliest number, the smallest of equals.
func (d Distribution) Mode() int { return floats.MaxIdx(d) }

// Mean returns the expected number.
func (d Distribution) Mean() float64 {
	mean := 0.0
	for n, probability := range d {
		mean += float64(n) * probability
	}
	return mean
}

// At returns the probability of n, which may lie beyond the slice.
func (d Distribution) At(n int) float64 {
	if n >= len(d) {
		return 0
	}
	return d[n]
}

// Interval returns the mean and the central 95% interval.
func (d Distribution) Interval() Interval {
	quantile := func(level float64) float64 {
		for n, probability := range d {
			level -= probability
			if level <= 0 {
				return float64(n)
			}
		}
		return float64(len(d) - 1)
	}
	return Interval{Mean: d.Mean(), Low: quantile(tail), High: quantile(1 - tail)}
}

// Range returns the least and the greatest number that has any probability.
func (d Distribution) Range() (least, greatest int) {
	for n, probability := range d {
		if probability > 0 {
			greatest = n
		}
	}
	return slices.IndexFunc(d, func(probability float64) bool { return probability > 0 }), greatest
}

func (d *Distribution) add(n int, probability float64) {
	if n >= len(*d) {
		*d = append(*d, make([]float64, n+1-len(*d))...)
	}
	(*d)[n] += probability
}

// tail is the probability on either side of a credible interval.
const tail = 0.025

// Interval is a posterior mean and a central 95% credible interval.
type Interval struct{ Mean, Low, High float64 }

// SideCounts is the posterior of the number of clusters among some nodes.
type SideCounts struct {
	// K counts the clusters that happen to have drawn no node too.
	K, NonEmpty Distribution
}

// ClusterCounts is the posterior of the number of clusters.
type ClusterCounts struct {
	Draws int
	// SideCounts counts both sides of a bipartite network together.
	SideCounts
	// Rows and Columns are nil unless the network is bipartite.
	Rows, Columns *SideCounts
	// Converged is false where the probabilities only say where the chains sat.
	Converged bool
	// Fixed is the K of a side that the model was given, and Cap the bound on it
	// if the states reach that. Either makes the count no finding; both may be 0.
	Fixed, Cap int
	// Drifting means that the run is still on its way, so that the range of its counts
	// bounds nothing. Drift is then that of [Diagnostics.CountDrift].
	Drifting bool
	Drift    float64
	// Groups is the most groups a side that the clusters were merged into, or 0. Their
	// count is no finding either.
	Groups   int
	Warnings []string
}

// DriftText says how a Drifting run is moving.
func (c *ClusterCounts) DriftText() string {
	switch {
	case c.Drift > 0:
		return "the number is still rising"
	case c.Drift < 0:
		return "the number is still falling"
	}
	return "the run is still drifting"
}

// K returns the posterior of the number of clusters. P(K | x) is the mean over
// the states of P(K | non-empty count), which is less noisy than counting the
// values of K that a sampler drew.
func (p Posterior) K() (*ClusterCounts, error) {
	c, err := p.census()
	if err != nil {
		return nil, err
	}
	return p.clusterCounts(c), nil
}

func (p Posterior) clusterCounts(c *census) *ClusterCounts {
	counts := &ClusterCounts{Draws: c.draws, Converged: c.diagnostics.Converged, Fixed: p.Model.Spec().K, Warnings: c.warnings}
	counts.Drifting, counts.Drift = c.diagnostics.Drifting, c.diagnostics.CountDrift
	kGiven := p.Model.KGiven
	if p.grouped != nil { // no group is empty
		counts.Groups, counts.Fixed = p.grouped.count.K, 0
		kGiven = func(_, nonEmpty int) []float64 { return append(make([]float64, nonEmpty), 1) }
	}
	if p.Model.RowsApart() > 0 {
		counts.Rows, counts.Columns = &SideCounts{}, &SideCounts{}
	}
	for _, t := range slices.SortedFunc(maps.Keys(c.byCount), func(a, b [2]int) int { return slices.Compare(a[:], b[:]) }) {
		share := float64(c.byCount[t]) / float64(c.draws)
		counts.NonEmpty.add(t[0]+t[1], share)
		first, second := kGiven(0, t[0]), []float64{1}
		if counts.Rows != nil {
			second = kGiven(1, t[1])
			counts.Rows.add(t[0], first, share)
			counts.Columns.add(t[1], second, share)
		}
		// Given their non-empty counts, the two sides' K are independent.
		counts.K.add(len(first)+len(second)-2, 0)
		for k, given := range first {
			if given > 0 {
				floats.AddScaled(counts.K[k:k+len(second)], share*given, second)
			}
		}
	}
	if most := p.Model.Spec().MaxK; most > 0 && p.grouped == nil && counts.reach(most) {
		counts.Cap = most
	}
	return counts
}

// CommonestSides returns the likeliest numbers of non-empty clusters of rows and of columns,
// at the lowest level, in one quick reading. Without sides, all clusters count as the rows'.
func (p Posterior) CommonestSides() (rows, columns int, err error) {
	var counts [2]Distribution
	sides := newSideCounter(p.Model.RowsApart())
	err = p.stored().each(func(s *model.State) {
		for side, count := range sides.count(s) {
			counts[side].add(count, 1)
		}
	})
	if err != nil {
		return 0, 0, err
	}
	return counts[0].Mode(), counts[1].Mode(), nil
}

// reach reports whether a side has so many clusters often enough for it to lie in
// their credible interval.
func (c *ClusterCounts) reach(clusters int) bool {
	if c.Rows == nil {
		return c.NonEmpty.At(clusters) >= tail
	}
	return max(c.Rows.NonEmpty.At(clusters), c.Columns.NonEmpty.At(clusters)) >= tail
}

func (s *SideCounts) add(nonEmpty int, kGiven []float64, share float64) {
	s.NonEmpty.add(nonEmpty, share)
	for k, given := range kGiven {
		s.K.add(k, share*given)
	}
}
