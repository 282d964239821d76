package enginetest

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/blocklab-sbm/blocklab/engine/model"
)

// Posterior is every partition of a tiny network, with its probability.
type Posterior struct {
	Partitions  [][]int32
	Chances     []float64
	LogEvidence float64
	places      map[uint64]int
}

// Enumerate computes a model's posterior exactly.
func Enumerate(m *model.Model) *Posterior {
	p := &Posterior{places: map[uint64]int{}}
	for labels, joint := range m.Enumerate() {
		p.places[key(labels)] = len(p.Partitions)
		p.Partitions, p.Chances = append(p.Partitions, slices.Clone(labels)), append(p.Chances, joint)
	}
	p.LogEvidence = floats.LogSumExp(p.Chances)
	for i, joint := range p.Chances {
		p.Chances[i] = math.Exp(joint - p.LogEvidence)
	}
	return p
}

// key names a partition of up to 16 nodes, however it is labelled.
func key(labels []int32) (key uint64) {
	for _, label := range labels {
		key = key<<4 | uint64(slices.Index(labels, label))
	}
	return key
}

// Place returns a partition's index, or -1 if the prior forbids it.
func (p *Posterior) Place(labels []int32) int {
	if place, ok := p.places[key(labels)]; ok {
		return place
	}
	return -1
}

// Mean returns the posterior mean of a function of the partition.
func (p *Posterior) Mean(f func([]int32) float64) (mean float64) {
	for i, labels := range p.Partitions {
		mean += p.Chances[i] * f(labels)
	}
	return mean
}

// Is returns 1 for true and 0 for false.
func Is(b bool) float64 {
	if b {
		return 1
	}
	return 0
}

// Clusters counts the distinct labels.
func Clusters(labels []int32) (count int) {
	for i, label := range labels {
		if slices.Index(labels, label) == i {
			count++
		}
	}
	return count
}

// ChanceOfK returns P(K = k | partition), with K summed over the sides.
func ChanceOfK(m *model.Model, labels []int32, k int) (chance float64) {
	first, second := m.KGiven(0, Clusters(labels)), []float64{1}
	if rows := m.Network().Rows; rows > 0 {
		first, second = m.KGiven(0, Clusters(labels[:rows])), m.KGiven(1, Clusters(labels[rows:]))
	}
	for a, p := range first {
		if b := k - a; b >= 0 && b < len(second) {
			chance += p * second[b]
		}
	}
	return chance
}
