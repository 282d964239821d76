package query

import (
	"fmt"
	"slices"

	"github.com/blocklab-sbm/blocklab/query/internal/labeling"
)

// Score says how well a given partition fits, and how far it lies from the
// posterior.
type Score struct {
	NonEmpty int
	// LogJoint is, under a nested model, that of the best hierarchy found over the
	// partition.
	LogJoint float64
	// BestLogJoint is the highest among the states.
	BestLogJoint float64
	// LogPosterior is log P(partition | network): LogJoint less the Evidence,
	// whose error it shares, and at most 0.
	LogPosterior float64
	Evidence     *Evidence
	// Visits counts the states that are exactly this partition.
	Visits int
	// ExpectedVI and ExpectedBinder are its mean losses against the states.
	ExpectedVI, ExpectedBinder float64

	// Estimate has the least expected VI. Distance is the VI from it, and
	// InBall says whether that lies within its credible ball.
	Estimate  *Partition
	Distance  float64
	InBall    bool
	Agreement Agreement
	Warnings  []string
}

// Score judges a partition from elsewhere. It fails, before reading any state,
// on labels that the model's CheckLabels refuses.
func (p Posterior) Score(labels []int32) (*Score, error) {
	if err := p.Model.CheckLabels(labels); err != nil {
		return nil, err
	}
	p = p.stored()
	b, err := p.basis()
	if err != nil {
		return nil, err
	}
	s := &Score{BestLogJoint: b.census.best.LogJoint}
	labels, s.NonEmpty = labeling.Canonical(labels)
	if s.Estimate, err = b.partition(VI); err != nil {
		return nil, err
	}
	if s.Evidence, err = p.evidence(Auto, b.census); err != nil {
		return nil, err
	}
	if s.Visits, err = b.visits(labels); err != nil {
		return nil, err
	}
	s.LogJoint = p.Model.LogJoint(labels)
	s.LogPosterior = min(0, p.logMarginal(labels, s.LogJoint)-s.Evidence.LogEvidence)
	comparisons := b.subsample.compare(labels)
	_, s.ExpectedVI = b.subsample.distances(VI, comparisons)
	_, s.ExpectedBinder = b.subsample.distances(Binder, comparisons)
	s.Distance, s.Agreement = labeling.Compare(s.Estimate.Labels, labels).VI, Agree(s.Estimate.Labels, labels)
	s.InBall = s.Distance <= s.Estimate.Ball.Radius+rounding

	s.Warnings = slices.Clone(s.Estimate.Warnings)
	if !s.Evidence.Reliable {
		s.Warnings = append(s.Warnings, "the log posterior rests on an evidence that is not reliable: "+s.Evidence.Reason)
	}
	if s.LogJoint > -s.Evidence.DescriptionLength && !s.InBall {
		s.Warnings = append(s.Warnings, fmt.Sprintf("this partition fits better than any stored state, by %.1f nats, and lies "+
			"far from them: the chains may have missed a mode", s.LogJoint-s.BestLogJoint))
	}
	return s, nil
}
