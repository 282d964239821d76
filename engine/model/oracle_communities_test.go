package model_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/blocklab-sbm/blocklab/engine/internal/enginetest"
	"github.com/blocklab-sbm/blocklab/engine/internal/oracle"
	"github.com/blocklab-sbm/blocklab/engine/model"
)

const scoredNodes = 40

// scoredLabels is near the planted partition, and has as many clusters as a Spec allows.
func scoredLabels(spec model.Spec) []int32 {
	labels := make([]int32, scoredNodes)
	for node := range labels {
		if labels[node] = int32(node % 2); node%10 == 4 && spec.K != 2 {
			labels[node] = 2
		}
	}
	return labels
}

func communitiesQuestion(c enginetest.Case) oracle.Question {
	flags := []string{
		fmt.Sprint("--nodes=", c.Net.Nodes), fmt.Sprint("--rows=", c.Net.Rows),
		fmt.Sprint("--k=", c.Spec.K), fmt.Sprint("--max-k=", c.Spec.MaxK), fmt.Sprint("--mixing=", c.Spec.Mixing),
	}
	if c.Spec.Values == model.NoValues {
		flags = append(flags, "--values=none")
	}
	return oracle.Question{Program: oracle.Communities, Edges: edgeLines(c.Net), Flags: flags}
}

// The posterior is that of six nodes, and the log joint that of scoredLabels on a larger network.
func TestCommunitiesAgreeWithTheOracle(t *testing.T) {
	fixture := oracle.Open(t)
	small, large := enginetest.CommunitiesCases(6), enginetest.CommunitiesCases(scoredNodes)
	for n, c := range small {
		if c.Spec.Attributes != nil { // the oracle has none
			continue
		}
		var want struct {
			LogEvidence  float64     `json:"log_evidence"`
			Coclustering [][]float64 `json:"coclustering"`
		}
		fixture.Answer(t, c.Name+"/posterior", communitiesQuestion(c), &want)
		var partition strings.Builder
		for node, label := range scoredLabels(c.Spec) {
			fmt.Fprintln(&partition, node, label)
		}
		var score exactScore
		q := communitiesQuestion(large[n])
		q.Groups = partition.String()
		fixture.Answer(t, c.Name+"/score", q, &score)

		check := func(what string, got, want float64) {
			if !(math.Abs(got-want) < 1e-9) {
				t.Errorf("%s: %s is %v, and the oracle's %v", c.Name, what, got, want)
			}
		}
		m := c.Model(t)
		exact := enginetest.Enumerate(m)
		check("the number of partitions", m.PartitionCount(), float64(len(exact.Partitions)))
		check("the log evidence", exact.LogEvidence, want.LogEvidence)
		check("the log joint", large[n].Model(t).LogJoint(scoredLabels(c.Spec)), score.LogJoint)
		for i := range c.Net.Nodes {
			for j := range i {
				check("a co-clustering", exact.Mean(func(z []int32) float64 { return enginetest.Is(z[i] == z[j]) }), want.Coclustering[i][j])
			}
		}
	}
}

func TestAttributesAddTheirFactorToCommunities(t *testing.T) {
	for _, c := range enginetest.CommunitiesCases(scoredNodes) {
		if c.Spec.Attributes == nil {
			continue
		}
		m, labels := c.Model(t), scoredLabels(c.Spec)
		want := enginetest.Must(model.New(c.Net, c.Spec.WithAttributes())).LogJoint(labels)
		for _, fitted := range c.Spec.FittedAttributes() {
			want += enginetest.Must(m.Attribute(fitted.Name)).LogFactor(labels)
		}
		if got := m.LogJoint(labels); math.Abs(got-want) > 1e-9 {
			t.Errorf("%s: the log joint is %v, and its factors give %v", c.Name, got, want)
		}
	}
}
