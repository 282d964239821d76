package search

import (
	"cmp"
	"math"
	"slices"

	"github.com/blocklab-sbm/blocklab/engine/internal/numeric"
)

// evolve makes a round of offspring and admits the good ones. An epoch begins by
// filling the population with restarts.
func (s *Search) evolve(r *numeric.Rand, threads int) int {
	if s.Without.Evolution {
		return s.endEpoch(r, threads)
	}
	if s.offspring == 0 {
		s.members, s.radius, s.progress = s.members[:1], wideRadius, 0
	}
	offspring, sweeps := s.runTasks(r, threads, s.offspringPerRound(), func(c *climber, n int) {
		if s.work() <= costlySweep && s.offspring+int64(n) < population {
			c.restart()
			return
		}
		s.reproduce(c, s.members, crossoverRate)
		c.optimize(offspringSweeps)
	})
	for _, child := range offspring {
		s.admit(child)
	}
	s.offspring += int64(len(offspring))

	// The epoch ends with its offspring or its budget of work, whichever goes faster. Meanwhile the
	// niche radius falls geometrically from wideRadius to narrowRadius.
	t := float64(s.members[0].clusters())
	epoch := offspringPerBlock*t*t + offspringPerMember*population
	step := max(float64(len(offspring))/epoch, float64(sweeps)*s.work()/evolutionBudget)
	s.progress += step
	s.radius *= numeric.Exp(step * numeric.Log(narrowRadius/wideRadius))
	s.radius = max(s.radius, narrowRadius)
	if s.progress >= 1 {
		sweeps += s.endEpoch(r, threads)
	}
	return sweeps
}

// endEpoch estimates the modes of the population, and returns the cost in sweeps.
func (s *Search) endEpoch(r *numeric.Rand, threads int) int {
	s.stage = findingModes
	if s.Without.FurtherModes {
		s.stage = testingWeak
	}
	return s.addMembersModes(r, threads, modesBudget)
}

// reproduce is climber.reproduce, unless crossover is switched off.
func (s *Search) reproduce(c *climber, parents []member, crossoverRate float64) {
	if s.Without.Crossover {
		crossoverRate = 0
	}
	c.reproduce(parents, crossoverRate)
}

// admit is niching by crowding. It drops a child that has a near and better member.
// Otherwise the child replaces the nearest member that it beats, unless that is far
// and there is room.
func (s *Search) admit(child member) {
	full := len(s.members) >= population
	if full && child.score <= s.members[len(s.members)-1].score {
		return
	}
	s.reviewWeak(child)
	nearest, least := -1, math.Inf(1)
	for i, m := range s.members {
		switch d := s.distance(child, m); {
		case m.score >= child.score && d < s.radius:
			return
		case m.score < child.score && d < least:
			nearest, least = i, d
		}
	}
	if full || least < s.radius {
		s.members[nearest] = child
	} else {
		s.members = append(s.members, child)
	}
	slices.SortStableFunc(s.members, byScore)
}

func byScore(a, b member) int { return cmp.Compare(b.score, a.score) }

// distance compares the pairs of nodes that share a cluster under a, the set A, with those that do
// under b, the set B. It is one minus their Dice coefficient: 1 − 2|A ∩ B| / (|A| + |B|).
//
// Nodes count by their degree: the many nodes of low degree drift within a mode,
// and would otherwise hide the hubs that tell modes apart.
func (s *Search) distance(a, b member) float64 {
	width := b.clusters()
	inA, inB := make([]float64, a.clusters()), make([]float64, width)
	inBoth := make([]float64, len(inA)*width)
	var both, either float64
	for i, k := range a.labels {
		l, weight := b.labels[i], float64(s.climbers[0].Reach(int32(i)))
		cell := int(k)*width + int(l)
		both += weight * inBoth[cell]
		either += weight * (inA[k] + inB[l])
		inBoth[cell] += weight
		inA[k] += weight
		inB[l] += weight
	}
	if either == 0 {
		return 0
	}
	return 1 - 2*both/either
}
