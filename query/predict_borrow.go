package query

import (
	"math"
	"runtime"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/engine/parallel"
	"github.com/blocklab-sbm/blocklab/query/internal/labeling"
)

// A run may have more clusters than known values, and its attribute factor starts each from
// even shares. Borrowing starts a cluster from the shares in its group instead, and that group
// from those in the one above, as a hierarchical Dirichlet prior would:
//
//	shares(cluster) = (counts + α · shares(its group)) / (n + α)
//
// The n values of one cluster are not n independent draws from its group. They count there
// as n(1 + α)/(n + α), their effective number under that prior.

// rows is a matrix with a column for each category, and a last one for the share of a
// prediction that no known value nearby accounts for.
type rows [][]float64

func newRows(count, categories int) rows {
	return slices.Collect(slices.Chunk(make([]float64, count*(categories+1)), categories+1))
}

// concentrations are the α of the clusters, and that of all the groups above them.
type concentrations [2]float64

// borrow returns the shares in each cluster of a canonical hierarchy. Unknown values are negative.
func borrow(h model.Hierarchy, values []int32, categories int, alphas concentrations) rows {
	counts := []rows{newRows(int(slices.Max(h.Labels))+1, categories)}
	for node, value := range values {
		if value >= 0 {
			counts[0][h.Labels[node]][value]++
		}
	}
	for level, parents := range h.Parents {
		counts = append(counts, newRows(int(slices.Max(parents))+1, categories))
		for child, parent := range parents {
			own, alpha := counts[level][child], alphas[min(level, 1)]
			floats.AddScaled(counts[level+1][parent], (1+alpha)/(floats.Sum(own)+alpha), own)
		}
	}
	for level, shares := range slices.Backward(counts) {
		for child, own := range shares {
			if alpha := alphas[min(level, 1)]; level == len(h.Parents) {
				own[categories] = alpha
			} else {
				floats.AddScaled(own, alpha, counts[level+1][h.Parents[level][child]])
			}
			floats.Scale(1/floats.Sum(own), own)
		}
	}
	return counts[0]
}

// mergeRatio is how many times fewer groups each level has than the one below, where the
// levels are made by merging.
const mergeRatio = 2

// addCoarserGroups gives each of some flat states the levels that merging its clusters makes.
func (p Posterior) addCoarserGroups(states []model.Hierarchy) {
	ties := newMerger(p.Model, 1).ties
	parallel.For(runtime.GOMAXPROCS(0), len(states), func(_, at int) {
		h := &states[at]
		search := ties.Begin(h.Labels)
		sizes := labeling.Sizes(h.Labels)
		below := grouping{of: nodeRange(0, len(sizes)), sizes: sizes}
		for size := len(sizes) / p.sideCount() / mergeRatio; size > 1; size /= mergeRatio {
			// Merging may move a cluster between groups, but levels must nest.
			parents := below.vote(search.Reduce(size))
			h.Parents, below.of = append(h.Parents, parents), through(below.of, parents)
		}
	})
}

// smoothingRounds is how often the neighbours' share must be passed on, until no more than
// unheardShare comes from further away.
func smoothingRounds(share float64) int {
	const unheardShare = 0.04
	return int(math.Ceil(math.Log(unheardShare) / math.Log(share)))
}

// smooth lets each node take a share of its prediction from its neighbours, with or without
// direction, and the rest from its own row. A known value stays as it is. As the share nears 1,
// this becomes label propagation (Zhu and Ghahramani 2002).
func smooth(own rows, values []int32, links [][]int32, share float64) rows {
	smoothed, sum := newRows(len(own), len(own[0])-1), make([]float64, len(own[0]))
	for node, value := range values {
		if value >= 0 {
			smoothed[node][value] = 1
		} else {
			copy(smoothed[node], own[node])
		}
	}
	for range smoothingRounds(share) {
		for node, others := range links {
			if values[node] >= 0 || len(others) == 0 {
				continue
			}
			clear(sum)
			for _, other := range others {
				floats.Add(sum, smoothed[other])
			}
			floats.ScaleTo(smoothed[node], 1-share, own[node])
			floats.AddScaled(smoothed[node], share/float64(len(others)), sum)
		}
	}
	return smoothed
}

// probabilities sets out from a row, whose last share goes by the given ones. Averages are
// too timid, so each is raised to a power, and the result scaled to sum to 1.
func probabilities(out, row, otherwise []float64, power float64) {
	floats.AddScaledTo(out, row[:len(out)], row[len(out)], otherwise)
	for c := 0; power != 1 && c < len(out); c++ {
		out[c] = math.Pow(out[c], power)
	}
	floats.Scale(1/floats.Sum(out), out)
}
