package engine

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"github.com/blocklab-sbm/blocklab/engine/internal/enginetest"
	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/engine/network"
)

// twoGroups is the network of the snapshots in testdata: the even nodes and the odd
// ones, in groups large enough to be tested for weak clusters.
func twoGroups(family model.Family) *model.Model {
	const nodes, within, between = 320, 12, 2 // densities in per cent
	var edges []network.Edge
	random := uint32(1)
	for i := range int32(nodes) {
		for j := range i {
			random = random*1664525 + 1013904223 // fixed for good, unlike a library's generator
			if draw := random >> 16 % 100; draw < between || draw < within && i%2 == j%2 {
				edges = append(edges, network.Edge{From: j, To: i, Weight: 1})
			}
		}
	}
	net := enginetest.Must(network.New(network.Shape{Nodes: nodes}, edges))
	return enginetest.Must(model.New(net, model.Spec{Family: family}))
}

// Version 0.1.0 wrote these snapshots, one in each stage of its search. They are
// never written anew.
func TestAReleasedWarmupResumes(t *testing.T) {
	resumeEach(t, twoGroups(model.Bernoulli), "warmup", 9)
}

// Version 0.2.0 wrote these likewise. Stage 3 is a restart, which the search no longer makes.
func TestAReleasedNestedWarmupResumes(t *testing.T) {
	resumeEach(t, twoGroups(model.Nested), "nested-warmup", 5)
}

func resumeEach(t *testing.T, m *model.Model, prefix string, stages int) {
	t.Helper()
	for stage := range stages {
		snapshot := enginetest.Must(os.ReadFile(filepath.Join("testdata", fmt.Sprintf("%s-%d.snapshot", prefix, stage))))
		c, err := Restore(m, Options{Seed: 1}, 1, snapshot)
		if err != nil || c.Sampling() {
			t.Fatalf("stage %d is no warm-up: %v", stage, err)
		}
		for !c.Settled() {
			c.WarmUp(1)
		}
		c.Sweep(1)
		labels, misplaced := c.State().Labels, 0
		for node, label := range labels {
			if label != labels[node%2] {
				misplaced++
			}
		}
		if labels[0] == labels[1] || misplaced > 5 {
			t.Errorf("from stage %d, the chain misplaces %d nodes", stage, misplaced)
		}
	}
}
