package query

import (
	"slices"
	"strings"

	"github.com/blocklab-sbm/blocklab/engine"
)

// qualify gives a summary its Caution and its test of the degrees. The labels are those of
// least loss at the lowest level, unless the basis is of groups.
func (b *basis) qualify(s *Summary, labels []int32) (err error) {
	run, leastLoss := b.census, func() ([]int32, error) { return labels, nil }
	if b.grouped != nil {
		run, labels = b.grouped.run, b.grouped.run.best.Labels
		leastLoss = func() ([]int32, error) {
			stored, err := b.stored().basis()
			if err != nil {
				return nil, err
			}
			return stored.estimate(VI).Labels, nil
		}
	}
	if s.Caution = engine.Caution(b.Model, labels); s.Caution != "" {
		s.Warnings = append(slices.Clip(s.Warnings), s.Caution)
		return nil
	}
	s.BeyondDegrees, err = b.stored().testDegrees(run, leastLoss)
	return err
}

// Qualification is to be read right after the number of clusters. It says why they may
// not mean what they seem to, and is empty if there is no such reason.
func (s *Summary) Qualification() string {
	switch {
	case s.Caution != "":
		reason, _, _ := strings.Cut(s.Caution, "; ") // the rest is the remedy
		return "Do not rely on that: " + reason + "."
	case s.BeyondDegrees.DegreesSuffice():
		return s.BeyondDegrees.Sentence()
	}
	return ""
}
