package model_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/blocklab-sbm/blocklab/engine/internal/enginetest"
	"github.com/blocklab-sbm/blocklab/engine/internal/oracle"
	"github.com/blocklab-sbm/blocklab/engine/network"
)

// changingLabels has nodes that stay, that move for good and that move for one layer.
func changingLabels(v *network.Visits) []int32 {
	labels := make([]int32, len(v.Node))
	for visit, node := range v.Node {
		if labels[visit] = node % 2; node%5 == 0 && v.Layer[visit] > 0 || node%7 == 1 && v.Layer[visit] == 1 {
			labels[visit] = 1 + node%2
		}
	}
	return labels
}

func TestDynamicCommunitiesAgreeWithTheOracle(t *testing.T) {
	fixture := oracle.Open(t)
	question := func(c enginetest.Case) oracle.Question {
		q := communitiesQuestion(c)
		q.Flags = append(q.Flags, "--dynamic")
		return q
	}
	check := func(c enginetest.Case, got, want float64) {
		if !(math.Abs(got-want) < 1e-9) {
			t.Errorf("%s: got %v, and the oracle %v", c.Name, got, want)
		}
	}
	for _, c := range enginetest.TinyDynamicCases() {
		var want struct {
			LogEvidence float64 `json:"log_evidence"`
		}
		fixture.Answer(t, c.Name+"/posterior", question(c), &want)
		check(c, enginetest.Enumerate(c.Model(t)).LogEvidence, want.LogEvidence)
	}
	for _, c := range enginetest.DynamicCases(scoredNodes) {
		m, q := c.Model(t), question(c)
		labels := changingLabels(m.Visits())
		var partition strings.Builder
		for visit, label := range labels {
			fmt.Fprintln(&partition, m.Visits().Node[visit], m.Visits().Layer[visit], label)
		}
		var want exactScore
		q.Groups = partition.String()
		fixture.Answer(t, c.Name+"/score", q, &want)
		check(c, m.LogJoint(labels), want.LogJoint)
		check(c, m.NewTally(labels).LogJoint(), want.LogJoint)
	}
}
