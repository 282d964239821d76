package query

import (
	"slices"

	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/query/internal/labeling"
)

// A subsample is drawn from about subsampleLabels labels in all, and from between
// leastSubsample and mostSubsample states if there are so many and memory allows.
const (
	subsampleLabels = 1 << 19
	leastSubsample  = 256
	mostSubsample   = 1 << 14
)

// subsample stands in for all states where a query needs them in memory: an
// evenly spaced sample, with each distinct partition kept once.
type subsample struct {
	// partitions are canonical, in order of their first visit.
	partitions [][]int32
	counts     []int     // their draws
	weights    []float64 // their shares of the sample
	draws      []subsampleDraw
	index      map[uint64]int // of the partitions, by hash
	// ofGroups says that the partitions are the states' groups, or their upper levels.
	ofGroups bool
}

// subsampleDraw is one state of a subsample.
type subsampleDraw struct {
	chain, partition int
	sweep            int64
	logJoint         float64
	// hierarchy is the whole state, canonical, whichever level the subsample is of.
	hierarchy model.Hierarchy
}

// collect returns a function that is to see each of so many states in turn.
func (d *subsample) collect(nodes, total int) func(*model.State) {
	due := evenly(sampleSize(min(max(subsampleLabels/nodes, leastSubsample), mostSubsample), nodes), total)
	return func(s *model.State) {
		if due() {
			h := labeling.CanonicalHierarchy(s.Hierarchy())
			at := d.add(h.Labels, subsampleDraw{chain: s.Chain, sweep: s.Sweep, logJoint: s.LogJoint, hierarchy: h})
			d.draws[len(d.draws)-1].hierarchy.Labels = d.partitions[at]
		}
	}
}

// add takes in a draw and its canonical labels, and returns their place.
func (d *subsample) add(labels []int32, draw subsampleDraw) int {
	if d.index == nil {
		d.index = map[uint64]int{}
	}
	hash := labeling.Hash(labels)
	at, seen := d.index[hash]
	if !seen {
		at, d.index[hash] = len(d.partitions), len(d.partitions)
		d.partitions, d.counts = append(d.partitions, labels), append(d.counts, 0)
	}
	d.counts[at]++
	draw.partition = at
	d.draws = append(d.draws, draw)
	return at
}

// weigh completes a subsample that has all its draws.
func (d *subsample) weigh() {
	d.weights = make([]float64, len(d.counts))
	for at, count := range d.counts {
		d.weights[at] = float64(count) / float64(len(d.draws))
	}
}

// mapped returns a subsample of the same draws, each with other canonical labels.
func (d *subsample) mapped(labelsOf func(draw int) []int32) *subsample {
	other := &subsample{}
	for at, draw := range d.draws {
		other.add(labelsOf(at), draw)
	}
	other.weigh()
	return other
}

// fresh reports whether a draw is the first of its chain.
func (d *subsample) fresh(at int) bool { return at == 0 || d.draws[at].chain != d.draws[at-1].chain }

// thinned returns a subsample of so many of the draws, evenly spaced.
func (d *subsample) thinned(draws int) *subsample {
	due := evenly(draws, len(d.draws))
	return d.part(slices.DeleteFunc(slices.Clone(d.draws), func(subsampleDraw) bool { return !due() }), d.partitions)
}

// part returns a subsample of some of the draws, with given labels for each of the
// partitions. It has no index, so the labels need not be canonical or distinct.
func (d *subsample) part(draws []subsampleDraw, labels [][]int32) *subsample {
	other, place := &subsample{}, slices.Repeat([]int{none}, len(labels))
	for _, draw := range draws {
		if place[draw.partition] == none {
			place[draw.partition] = len(other.partitions)
			other.partitions, other.counts = append(other.partitions, labels[draw.partition]), append(other.counts, 0)
		}
		draw.partition = place[draw.partition]
		other.counts[draw.partition]++
		other.draws = append(other.draws, draw)
	}
	other.weigh()
	return other
}

// halves divides the draws in two ways: into the first half of the chains and the
// rest, and into each chain's earlier and later draws.
func (d *subsample) halves() (byChain, byTime [2][]subsampleDraw) {
	var chains [][]subsampleDraw
	for at, draw := range d.draws {
		if d.fresh(at) {
			chains = append(chains, nil)
		}
		chains[len(chains)-1] = append(chains[len(chains)-1], draw)
	}
	for at, draws := range chains {
		half := 2 * at / len(chains)
		byChain[half] = append(byChain[half], draws...)
		byTime[0], byTime[1] = append(byTime[0], draws[:len(draws)/2]...), append(byTime[1], draws[len(draws)/2:]...)
	}
	return byChain, byTime
}

// atLevel returns the subsample of one level of the draws' hierarchies.
func (d *subsample) atLevel(m *model.Model, level int) *subsample {
	if level == 0 {
		return d
	}
	return d.mapped(func(draw int) []int32 { return m.LabelsAt(d.draws[draw].hierarchy, level) })
}

// compare measures a partition against each of the subsample's.
func (d *subsample) compare(labels []int32) []labeling.Comparison {
	reference, comparisons := labeling.NewReference(labels), make([]labeling.Comparison, len(d.partitions))
	for at, other := range d.partitions {
		comparisons[at] = reference.Cross(other).Compare()
	}
	return comparisons
}

// distances reads one metric off comparisons with the subsample's partitions.
func (d *subsample) distances(metric Loss, comparisons []labeling.Comparison) (distances []float64, mean float64) {
	distances = make([]float64, len(comparisons))
	for at, c := range comparisons {
		distances[at] = metric.of(c)
		mean += d.weights[at] * distances[at]
	}
	return distances, mean
}
