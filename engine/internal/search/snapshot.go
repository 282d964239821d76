package search

import (
	"github.com/blocklab-sbm/blocklab/engine/internal/block"
	"github.com/blocklab-sbm/blocklab/engine/internal/modes"
	"github.com/blocklab-sbm/blocklab/engine/internal/wire"
)

// Save writes all that lasts from one round to the next.
func (s *Search) Save(w *wire.Writer) {
	w.Int(int64(s.stage))
	w.Int(int64(s.lastMoved))
	w.Float(s.progress)
	w.Float(s.radius)
	w.Int(s.spent)
	w.Int(s.offspring)
	w.Int(s.lastGain)
	s.modes.Save(w)
	for _, labels := range [][]int32{s.weak, s.latest, s.midway} {
		w.Bool(labels != nil)
		w.Labels(labels)
	}
	w.Int(int64(len(s.members)))
	for _, m := range s.members {
		w.Float(m.score)
		w.Labels(m.labels)
	}
}

// Load reads what Save wrote.
func Load(t *block.Target, r *wire.Reader) *Search {
	s := &Search{target: t, stage: stage(r.Below(int(settled) + 1)), lastMoved: r.Below(t.Nodes + 1)}
	s.progress, s.radius = r.Float(), r.Float()
	s.spent, s.offspring, s.lastGain = r.Int(), r.Int(), r.Int()
	s.modes = modes.Load(r, t.Nodes)
	for _, labels := range []*[]int32{&s.weak, &s.latest, &s.midway} {
		if r.Bool() {
			*labels = r.Labels(t.Nodes, t.Nodes)
		}
	}
	r.Require(s.weak == nil || t.Admits(s.weak))
	if s.stage == testingWeak {
		r.Require(s.offspring < 2*weakSweeps)
		r.Require(s.offspring == 0 || s.latest != nil)
		r.Require(s.offspring < weakSweeps || s.midway != nil)
	}
	for range r.Count(t.Nodes) {
		m := member{score: r.Float(), labels: r.Labels(t.Nodes, t.Nodes)}
		r.Require(t.Admits(m.labels))
		s.members = append(s.members, m)
	}
	r.Require((s.stage == starting) == (len(s.members) == 0))
	return s
}
