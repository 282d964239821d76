package block

import (
	"math"

	"github.com/blocklab-sbm/blocklab/engine/internal/numeric"
)

// Line returns the blocks of a cluster: for each cluster l, the block towards l
// and, in a directed network, the block from l. The second copy of the block
// inside is left empty. The line is valid until the state is next used.
func (s *State) Line(k int) Line {
	copy(s.scratch.Stats, s.row(k))
	return s.complete(k, &s.Clusters[k], -1)
}

// complete turns the row of statistics in scratch into a Line, by counting each block's observed
// pairs. The row is that of a cluster c with the number k, which need not be the state's own
// cluster k: Joined and Merged pass the one that a move would make. Unless gone is −1, it names
// a cluster that c has absorbed, whose blocks are left empty.
func (s *State) complete(k int, c *Cluster, gone int) Line {
	t, width, ways := len(s.Clusters), len(s.Channels), s.Ways()
	pairs, stats := s.scratch.Pairs[:t*ways], s.scratch.Stats[:t*s.slot]
	inside := stats[k*s.slot:]
	// 1. Count the pairs with each other cluster. The row has the block inside c twice, once from
	// each end of its edges, so drop one copy.
	if s.Directed {
		for l := range s.Clusters {
			pairs[2*l], pairs[2*l+1] = c.Respondents*s.Clusters[l].Size, c.Size*s.Clusters[l].Respondents
		}
		pairs[2*k+1] = 0
		for place := range width {
			inside[width+place] = 0
		}
	} else {
		for l := range s.Clusters {
			pairs[l] = c.Respondents * s.Clusters[l].Respondents
		}
		for place := range width {
			inside[place] /= 2
		}
	}
	// 2. Correct the blocks that differ: those within one side, inside c, and with the cluster gone.
	if s.Bipartite() {
		for l := range s.Clusters {
			if s.Clusters[l].Side == c.Side {
				pairs[l] = 0
			}
		}
	}
	pairs[k*ways] = s.pairsInside(c)
	if gone >= 0 {
		clear(pairs[gone*ways:][:ways])
		clear(stats[gone*s.slot:][:s.slot])
	}
	// 3. Take off the pairs that are listed as unobserved, which the last channel counts.
	if s.Masked {
		for b := range pairs {
			pairs[b] -= stats[b*width+width-1]
		}
	}
	return Line{pairs, stats, width}
}

// Slice returns the blocks from and up to the given ones.
func (l Line) Slice(from, to int) Line {
	return Line{l.Pairs[from:to], l.Stats[from*l.Width : to*l.Width], l.Width}
}

// Score returns the terms of the log joint that involve a cluster.
func (s *State) Score(k int) float64 {
	if s.Clusters[k].Size == 0 {
		return 0
	}
	if s.sparse() {
		return s.logSparse(k, &s.Clusters[k], s.Line(k), unchanged, alone)
	}
	return s.Family.LogFactor(s.Line(k)) + s.logCluster(&s.Clusters[k])
}

// sparse reports whether some statistics lie outside the rows.
func (s *State) sparse() bool { return s.Layers != nil || s.Attributes != nil }

// logSparse is Score for a model with layers or attributes, whose statistics are not in the line.
// It scores the cluster c, which is cluster k and whatever a move would add to it. The functions
// layers and more give what the move would add to k's layers and to its attributes.
func (s *State) logSparse(k int, c *Cluster, line Line, layers func(l, way int) *Sparse, more func(*covariates) Sparse) float64 {
	total := s.logCluster(c) + s.logCovariates(k, c.Size, more)
	if s.Layers == nil {
		return total + s.Family.LogFactor(line)
	}
	return total + s.logLayers(k, line.Pairs, layers)
}

// Block returns the observed pairs and the statistics from cluster k to l,
// valid until the state is next used.
func (s *State) Block(k, l int) (pairs float64, stats []float64) {
	from, to := &s.Clusters[k], &s.Clusters[l]
	stats = s.rows[s.at(k, l):][:len(s.Channels)]
	switch {
	case k == l:
		pairs = s.pairsInside(from)
		if !s.Directed {
			for c, twice := range stats {
				s.scratch.Stats[c] = twice / 2
			}
			stats = s.scratch.Stats[:len(stats)]
		}
	case s.Directed:
		pairs = from.Respondents * to.Size
	case !s.Bipartite() || from.Side != to.Side:
		pairs = from.Respondents * to.Respondents
	}
	if s.Masked {
		pairs -= stats[len(stats)-1]
	}
	return pairs, stats
}

// Shared returns the terms that the Scores of two clusters have in common.
func (s *State) Shared(a, b int) float64 {
	switch {
	case s.Layers != nil && s.Directed:
		return s.logLayerBlock(a, b) + s.logLayerBlock(b, a)
	case s.Layers != nil:
		return s.logLayerBlock(a, b)
	}
	line := Line{s.scratch.Pairs[:s.Ways()], s.rows[s.at(a, b):][:s.slot], len(s.Channels)}
	line.Pairs[0], _ = s.Block(a, b)
	if s.Directed {
		line.Pairs[1], _ = s.Block(b, a)
	}
	return s.Family.LogFactor(line)
}

// Joined returns what Score(k) would be with the held node in cluster k.
func (s *State) Joined(k int) float64 {
	row := s.row(k)
	stats, profile := s.scratch.Stats[:len(row)], s.held.profile[:len(row)]
	for at, v := range row {
		stats[at] = v + profile[at]
	}
	// The node's edges to cluster k now lie inside it, and so count from their other ends too.
	for c := range s.Channels {
		inside := k*s.slot + c
		stats[inside] += profile[k*s.slot+s.opposite(c)]
		if loop := s.Channels[c].Loop; loop != nil {
			stats[inside] += loop[s.held.node] * s.loopCopies()
		}
	}
	joined := s.Clusters[k]
	joined.Add(&s.held.Cluster, 1)
	if s.sparse() {
		return s.logSparse(k, &joined, s.complete(k, &joined, -1),
			func(l, way int) *Sparse { return s.fromHeld(k, l, way) }, func(c *covariates) Sparse { return c.Of(s.held.node) })
	}
	return s.Family.LogFactor(s.complete(k, &joined, -1)) + s.logCluster(&joined)
}

// Gain returns what Attach(k) would add to the log joint, LogV aside.
func (s *State) Gain(k int) float64 { return s.Joined(k) - s.Score(k) }

// Merged returns what Score(a) would be after Merge(b, a).
func (s *State) Merged(a, b int) float64 {
	rowA := s.row(a)
	rowB, stats := s.row(b)[:len(rowA)], s.scratch.Stats[:len(rowA)]
	for at, v := range rowA {
		stats[at] = v + rowB[at]
	}
	for place := range s.slot {
		stats[a*s.slot+place] += stats[b*s.slot+place]
	}
	merged := s.Clusters[a]
	merged.Add(&s.Clusters[b], 1)
	if s.sparse() {
		return s.logSparse(a, &merged, s.complete(a, &merged, b),
			func(l, way int) *Sparse { return s.fromCluster(b, a, l, way) }, func(c *covariates) Sparse { return c.clusters[b].Sparse })
	}
	return s.Family.LogFactor(s.complete(a, &merged, b)) + s.logCluster(&merged)
}

// MergeGain returns what Merge(b, a) would add to the log joint, LogV aside.
func (s *State) MergeGain(a, b int) float64 {
	return s.Merged(a, b) - s.Score(a) - s.Score(b) + s.Shared(a, b)
}

// OpenGain returns the change in LogV from t non-empty clusters on a side to t+1.
func (s *State) OpenGain(side, t int) float64 { return s.LogV(side, t+1) - s.LogV(side, t) }

// LogJoint returns log P(network, partition). Empty clusters do not count.
func (s *State) LogJoint() float64 { return s.logJoint(false) }

// CanonicalLogJoint is LogJoint with the same bits for any order of the
// clusters. It costs a call for each block.
func (s *State) CanonicalLogJoint() float64 { return s.logJoint(true) }

func (s *State) logJoint(byBlock bool) float64 {
	var sum numeric.Sum
	var filled [2]int
	for k := range s.Clusters {
		if s.Clusters[k].Size == 0 {
			continue
		}
		filled[s.Clusters[k].Side]++
		sum.Add(s.logCluster(&s.Clusters[k]))
		// Each block counts once: with the later of its two clusters.
		line := s.Line(k).Slice(0, k*s.Ways()+1)
		if s.covariates != nil {
			sum.Add(s.logCovariates(k, s.Clusters[k].Size, alone))
		}
		switch {
		case s.Layers != nil:
			for b, pairs := range line.Pairs {
				sum.Add(s.scorer.score(&s.Layers.Product, pairs, s.layerBlock(k, b/s.Ways(), b%s.Ways()), nothing))
			}
		case byBlock:
			for b := range line.Pairs {
				sum.Add(s.Family.LogFactor(line.Slice(b, b+1)))
			}
		default:
			sum.Add(s.Family.LogFactor(line))
		}
	}
	prior := 0.0
	for side := range s.Sides() {
		prior += s.LogV(side, filled[side])
	}
	if math.IsInf(prior, -1) {
		return prior
	}
	return sum.Total() + prior + s.Constant
}
