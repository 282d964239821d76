package query

import (
	"fmt"
	"math"
	"slices"

	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/engine/network"
)

// Comparison holds several posteriors against each other.
type Comparison struct {
	// Evidences and Partitions (of least expected VI) have one entry for each
	// posterior. A dynamic model's partition gives each node its most frequent cluster.
	Evidences  []*Evidence
	Partitions []*Partition
	// Contrasts has one entry for each two posteriors.
	Contrasts []Contrast
	// Notes are to be read beside the differences of evidence.
	Notes []string
}

// Contrast compares the posteriors at positions A < B.
type Contrast struct {
	A, B int
	// Comparable means that both evidences are probabilities of the same data.
	// If they are not, Reason says why and the difference is NaN.
	Comparable bool
	Reason     string
	// Difference is A's log evidence less B's, the log Bayes factor, in nats.
	Difference, StandardError float64
	// Reliable means that the evidences are comparable and both reliable.
	Reliable bool

	// The two partitions are compared on the nodes whose names they share. With
	// none, the figures are NaN. VI is in nats.
	SharedNodes  int
	ARI, NMI, VI float64
}

// Compare estimates each posterior's evidence by the given method, and compares
// evidences and partitions two by two.
func Compare(method Estimator, posteriors ...Posterior) (*Comparison, error) {
	c := &Comparison{}
	for _, p := range posteriors {
		p = p.stored()
		b, err := p.basis()
		if err != nil {
			return nil, err
		}
		evidence, err := p.evidence(method, b.census)
		if err != nil {
			return nil, err
		}
		partition, err := b.partition(VI)
		if err != nil {
			return nil, err
		}
		if v := p.Model.Visits(); v != nil {
			partition, _ = coverOf(v, AllLayers).partition(partition)
		}
		c.Evidences, c.Partitions = append(c.Evidences, evidence), append(c.Partitions, partition)
	}
	for a := range posteriors {
		for b := a + 1; b < len(posteriors); b++ {
			c.add(Contrast{A: a, B: b}, posteriors[a].Model, posteriors[b].Model)
		}
	}
	return c, nil
}

func (c *Comparison) add(contrast Contrast, a, b *model.Model) {
	contrast.Reason = incomparable(a, b)
	contrast.Difference, contrast.StandardError = math.NaN(), math.NaN()
	contrast.Comparable = contrast.Reason == ""
	if contrast.Comparable {
		x, y := c.Evidences[contrast.A], c.Evidences[contrast.B]
		contrast.Difference, contrast.StandardError = x.LogEvidence-y.LogEvidence, math.Hypot(x.StandardError, y.StandardError)
		contrast.Reliable = x.Reliable && y.Reliable
		for _, m := range []*model.Model{a, b} {
			if note := m.Caveat(); note != "" && !slices.Contains(c.Notes, note) {
				c.Notes = append(c.Notes, note)
			}
		}
	}
	x := Cross(source(a), source(b), c.Partitions[contrast.A], c.Partitions[contrast.B])
	contrast.SharedNodes, contrast.ARI, contrast.NMI, contrast.VI = x.SharedNodes, x.ARI, x.NMI, x.VI
	c.Contrasts = append(c.Contrasts, contrast)
}

// incomparable says why two models' evidences are of different data, if so.
func incomparable(a, b *model.Model) string {
	x, y := source(a), source(b)
	sameEdges, sameMissing := sameLayers(x, y)
	switch {
	case x.Shape != y.Shape || !slices.Equal(x.Names, y.Names):
		return "they are of different networks"
	case len(x.Layers) != len(y.Layers):
		return "they divide the edges into different layers"
	case !sameMissing || !samePairs(&x.Missing, &y.Missing) || !slices.Equal(x.Silent, y.Silent):
		return "they did not observe the same pairs (a holdout hides the same ones only with the same share and seed)"
	case !sameEdges || !samePairs(&x.Edges, &y.Edges) || !slices.Equal(x.Categories, y.Categories):
		return "they are of different networks"
	case !sameAttributes(a, b):
		return "they do not explain the same node attributes; give both the same --attribute, or neither"
	case a.Data() != b.Data():
		return fmt.Sprintf("%s explains %s, but %s explains %s; %s",
			a.Description().Name, a.Data(), b.Description().Name, b.Data(), sameDataAdvice(a, b))
	}
	return ""
}

func samePairs(a, b *network.PairSet) bool {
	if a.Count() != b.Count() || a.LoopCount() != b.LoopCount() {
		return false
	}
	for e := range a.All() {
		if b.Weight(e.From, e.To) != e.Weight {
			return false
		}
	}
	return true
}

// sameDataAdvice says how to fit one of two models anew, so that it sees the
// network as the other does.
func sameDataAdvice(a, b *model.Model) string {
	if a.Data() == model.Presence { // better to use the weights in both than in neither
		a, b = b, a
	}
	for _, pair := range [][2]*model.Model{{b, a}, {a, b}} {
		if spec, ok := pair[1].Counterpart(pair[0].Spec().Family); ok {
			flags := "--model " + string(spec.Family)
			if spec.Values != "" {
				flags += " --values " + string(spec.Values)
			}
			return "a run with " + flags + " compares with " + pair[1].Description().Name
		}
	}
	return "runs of one model, with different priors, do compare"
}
