package model_test

import (
	"encoding/json"
	"flag"
	"fmt"
	"math"
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/blocklab-sbm/blocklab/engine/internal/enginetest"
	"github.com/blocklab-sbm/blocklab/engine/model"
)

// The fixture holds what an independent program, which shares no code with Blocklab, makes
// of the networks of enginetest.CommunitiesCases. With that program in place,
//
//	go test ./engine/model -run TestCommunitiesAgreeWithTheOracle -ask-oracle
//
// writes it anew.
const (
	communitiesOracle  = "../../../shared/tools/communities.py"
	communitiesFixture = "testdata/communities.json"
)

var askAnew = flag.Bool("ask-oracle", false, "write the communities oracle's figures anew")

// communitiesFigures are those of six nodes, but for LogJoint: that is of the partition
// scoredLabels, on scoredNodes.
type communitiesFigures struct {
	LogEvidence  float64     `json:"log_evidence"`
	Coclustering [][]float64 `json:"coclustering"`
	LogJoint     float64     `json:"log_joint"`
}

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

func askCommunitiesOracle(t *testing.T, c enginetest.Case, into *communitiesFigures, flags ...string) {
	t.Helper()
	var lines strings.Builder
	for layer := range c.Net.LayerCount() {
		for e := range c.Net.EdgesIn(layer) {
			fmt.Fprintln(&lines, e.From, e.To, e.Weight, layer)
		}
	}
	args := append([]string{
		communitiesOracle, tempFile(t, lines.String()), fmt.Sprint("--nodes=", c.Net.Nodes), fmt.Sprint("--rows=", c.Net.Rows),
		fmt.Sprint("--k=", c.Spec.K), fmt.Sprint("--max-k=", c.Spec.MaxK), fmt.Sprint("--mixing=", c.Spec.Mixing),
	}, flags...)
	if c.Spec.Values == model.NoValues {
		args = append(args, "--values=none")
	}
	command := exec.Command("python3", append([]string{"-B"}, args...)...)
	command.Stderr = os.Stderr
	if err := json.Unmarshal(enginetest.Must(command.Output()), into); err != nil {
		t.Fatal(err)
	}
}

func writeCommunitiesFixture(t *testing.T, small, large []enginetest.Case) {
	t.Helper()
	needOracle(t, communitiesOracle)
	var entries []string
	for n, c := range small {
		if c.Spec.Attributes != nil { // the oracle has none
			continue
		}
		var figures communitiesFigures
		var partition strings.Builder
		for node, label := range scoredLabels(c.Spec) {
			fmt.Fprintln(&partition, node, label)
		}
		askCommunitiesOracle(t, c, &figures)
		askCommunitiesOracle(t, large[n], &figures, "--score="+tempFile(t, partition.String()))
		entries = append(entries, fmt.Sprintf("%q: %s", c.Name, enginetest.Must(json.Marshal(figures))))
	}
	if err := os.WriteFile(communitiesFixture, []byte("{\n"+strings.Join(entries, ",\n")+"\n}\n"), 0o600); err != nil {
		t.Fatal(err)
	}
}

func TestCommunitiesAgreeWithTheOracle(t *testing.T) {
	small, large := enginetest.CommunitiesCases(6), enginetest.CommunitiesCases(scoredNodes)
	if *askAnew {
		writeCommunitiesFixture(t, small, large)
	}
	var known map[string]communitiesFigures
	if err := json.Unmarshal(enginetest.Must(os.ReadFile(communitiesFixture)), &known); err != nil {
		t.Fatal(err)
	}
	for n, c := range small {
		if c.Spec.Attributes != nil {
			continue
		}
		check := func(what string, got, want float64) {
			if !(math.Abs(got-want) < 1e-9) {
				t.Errorf("%s: %s is %v, and the oracle's %v", c.Name, what, got, want)
			}
		}
		m, want := c.Model(t), known[c.Name]
		exact := enginetest.Enumerate(m)
		check("the number of partitions", m.PartitionCount(), float64(len(exact.Partitions)))
		check("the log evidence", exact.LogEvidence, want.LogEvidence)
		check("the log joint", large[n].Model(t).LogJoint(scoredLabels(c.Spec)), want.LogJoint)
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
