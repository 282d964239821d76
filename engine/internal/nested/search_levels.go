package nested

import (
	"math"
	"slices"

	"github.com/blocklab-sbm/blocklab/engine/internal/numeric"
)

// checkpoint is enough to restore the levels from one up.
type checkpoint struct {
	level          int
	partitions     [][]int32
	concentrations Concentrations
	logJoint       float64
}

// checkpoint refits the concentrations, and notes the state.
func (o *optimizer) checkpoint(l int) checkpoint {
	c := checkpoint{level: l, logJoint: o.editor.refit()}
	c.concentrations = o.state.concentrations
	for ; l < o.state.depth(); l++ {
		c.partitions = append(c.partitions, slices.Clone(o.state.levels[l].groupOf))
	}
	return c
}

func (o *optimizer) restore(c checkpoint) {
	o.editor.setConcentrations(c.concentrations)
	o.editor.build(c.level, c.partitions)
}

// restructure tries taking out each level above the lowest, and putting in
// another below it or on top.
func (o *optimizer) restructure() {
	if !o.tuning.uses(levelChanges) {
		return
	}
	s, t := o.state, o.target
	for l := 1; l <= s.depth() && l < t.Levels; l++ {
		if l < s.depth() {
			o.deleteLevel(l)
		}
		// It takes three items to make a level that is neither all of them apart nor all together.
		if s.levels[l-1].count() > 2*t.sides() && s.depth() < t.Levels {
			o.insertLevel(l)
		}
	}
}

// deleteLevel hands a level's items to their groups' parents, if that gains.
func (o *optimizer) deleteLevel(l int) {
	before := o.checkpoint(l)
	var shorter [][]int32
	if len(before.partitions) > 1 {
		joined := slices.Clone(before.partitions[0])
		for item, g := range joined {
			if g != none {
				joined[item] = o.state.parent(l, g)
			}
		}
		shorter = append([][]int32{joined}, before.partitions[2:]...)
	}
	o.editor.build(l, shorter)
	o.sweep(l, 0)
	if o.editor.refit() <= before.logJoint {
		o.restore(before)
	}
}

// insertLevel tries a new level l, below the present one.
func (o *optimizer) insertLevel(l int) {
	// Step 1. Put in a level at which each item is alone.
	levels, best := o.state.levels, o.checkpoint(l)
	o.editor.build(l, append([][]int32{identity(len(levels[l-1].groups))}, best.partitions...))

	// Step 2. Merge its groups in stages, until the log joint is past its peak.
	peak, fewest := math.Inf(-1), levels[l+1].count()
	for falls := 0; falls < fallsToStop && levels[l].count() > fewest; {
		if o.mergeBest(l, true) == 0 {
			break
		}
		o.sweep(l, 0)
		stage := o.checkpoint(l)
		if stage.logJoint > best.logJoint {
			best = stage
		}
		falls++
		if stage.logJoint > peak {
			peak, falls = stage.logJoint, 0
		}
	}

	// Step 3. Keep the best stage, which may be the hierarchy without the new level.
	o.restore(best)
}

// Complete returns the best upper levels and concentrations that a short search
// finds above a partition of the nodes. It is the same for equal partitions.
func (t *Target) Complete(labels []int32) Hierarchy {
	// The search sees canonical labels and a fixed seed.
	numbered, former := renumber(labels)
	random := numeric.NewRand(0, 0)
	e := newEditor(t, Hierarchy{Labels: numbered, Concentrations: initialConcentrations})
	newOptimizer(e, &random, defaultTuning()).restructure()
	e.normalize()
	e.refit()

	// The caller gets its own labels back.
	h := e.state.Hierarchy()
	copy(h.Labels, labels)
	if len(h.Parents) > 0 {
		parents := slices.Repeat([]int32{none}, int(slices.Max(former))+1)
		for number, label := range former {
			parents[label] = h.Parents[0][number]
		}
		h.Parents[0] = parents
	}
	return h
}
