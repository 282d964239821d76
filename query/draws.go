package query

import (
	"iter"
	"math/rand/v2"

	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/query/internal/labeling"
)

// Draw is a stored state in the form that other tools take.
type Draw struct {
	Chain int
	// Iteration counts the states of the chain, and Number all states, from 1.
	Iteration, Number int
	LogJoint          float64
	// K counts empty clusters too, on both sides of a bipartite network.
	K, NonEmpty int
	// Levels counts those that divide a side, and is at least 1. Concentrations are
	// zero under a flat model.
	Levels         int
	Concentrations model.Concentrations

	labels []int32
	// grouped, if set, has still to merge the labels, which a trace never needs.
	grouped *grouped
	// of is the posterior that the draw is from.
	of *Posterior
}

// Clusters returns each node's cluster, numbered largest first within this
// draw. Equal partitions are numbered alike; nothing is unswitched.
func (d *Draw) Clusters() []int32 {
	labels := d.labels
	if d.grouped != nil {
		labels = d.grouped.labelsOf(labels)
	}
	ranked, _ := labeling.Ranked(labels)
	return ranked
}

// Numbers returns the number of each node's cluster: its place in Clusters, counted from 1,
// unless the posterior is Matching an earlier partition.
func (d *Draw) Numbers() []int32 {
	numbers := d.Clusters()
	numbering := d.of.numbering(numbers, d.of.level)
	for node, k := range numbers {
		numbers[node] = int32(numbering.Number(int(k)))
	}
	return numbers
}

// Draws yields the states one by one; each is valid until the next. Where the
// sampler has no K of its own, K is drawn given the number of non-empty
// clusters, from nothing but the seed, the chain and the sweep.
func (p Posterior) Draws(seed uint64) iter.Seq2[*Draw, error] {
	return func(yield func(*Draw, error) bool) {
		var d Draw
		lifter := p.lifter()
		drawer := kDrawer{model: p.Model, seed: seed, given: map[[2]int][]float64{}}
		for s, err := range p.stored().States {
			if err != nil {
				yield(nil, err)
				return
			}
			if s.Fresh {
				d.Iteration = 0
			}
			levels := s.Hierarchy().Levels()
			s = lifter.lift(s)
			d = Draw{s.Chain, d.Iteration + 1, d.Number + 1, s.LogJoint, s.K, s.NonEmpty, levels, s.Concentrations, s.Labels, p.grouped, &p}
			if p.grouped != nil {
				counts := p.grouped.counts(lifter.sides.count(s))
				d.K, d.NonEmpty = counts[0]+counts[1], counts[0]+counts[1]
			}
			if d.K == 0 {
				d.K = drawer.draw(s)
			}
			if !yield(&d, nil) {
				return
			}
		}
	}
}

type kDrawer struct {
	model *model.Model
	seed  uint64
	// given holds P(K | t), by side and t.
	given map[[2]int][]float64
}

func (d *kDrawer) draw(s *model.State) int {
	// One step of the generator mixes a seed; two of them mix in chain and sweep.
	source := rand.NewPCG(d.seed, uint64(s.Chain))
	source.Seed(source.Uint64(), rand.NewPCG(uint64(s.Sweep), d.seed).Uint64())
	rng := rand.New(source)
	rows := d.model.RowsApart()
	if rows == 0 {
		return d.side(0, s.NonEmpty, rng.Float64())
	}
	_, ofRows := labeling.Canonical(s.Labels[:rows])
	return d.side(0, ofRows, rng.Float64()) + d.side(1, s.NonEmpty-ofRows, rng.Float64())
}

// side returns the u-quantile of one side's K.
func (d *kDrawer) side(side, nonEmpty int, u float64) int {
	key := [2]int{side, nonEmpty}
	if d.given[key] == nil {
		d.given[key] = d.model.KGiven(side, nonEmpty)
	}
	chances, k := d.given[key], nonEmpty
	for ; k < len(chances)-1 && u >= chances[k]; k++ {
		u -= chances[k]
	}
	return k
}
