package model_test

import (
	"encoding/json"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/blocklab-sbm/blocklab/engine/internal/enginetest"
	"github.com/blocklab-sbm/blocklab/engine/internal/oracle"
	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/engine/network"
)

type exactPosterior struct {
	LogEvidence float64         `json:"log_evidence"`
	MapLogJoint float64         `json:"map_log_joint"`
	PK          map[int]float64 `json:"p_k"`
	PNonEmpty   map[int]float64 `json:"p_k_nonempty"`
	// Coclustering keeps the first node's row alone.
	Coclustering [1][]float64       `json:"coclustering"`
	Predicted    map[string]float64 `json:"predicted,omitempty"`
}

type exactScore struct {
	LogJoint float64 `json:"log_joint"`
}

// question puts the lines of a model's network to a program, with the model's settings.
func question(m *model.Model, program, edges string) oracle.Question {
	net, spec := m.Network(), m.Spec()
	// The settings' JSON keys are the oracle's flags.
	var settings map[string]json.RawMessage
	if err := json.Unmarshal(enginetest.Must(json.Marshal(spec)), &settings); err != nil {
		panic(err)
	}
	flags := []string{fmt.Sprint("--nodes=", net.Nodes), fmt.Sprint("--rows=", net.Rows)}
	if spec.Values == model.NoValues && program == oracle.Exact {
		delete(settings, "values")
	}
	for key, value := range settings {
		if key == "attributes" {
			flags = append(flags, "--attribute="+strings.Join(net.Attributes[0].Values, ","))
		} else if key != "model" || program == oracle.Exact {
			flags = append(flags, "--"+strings.ReplaceAll(key, "_", "-")+"="+strings.Trim(string(value), `"`))
		}
	}
	if net.Directed {
		flags = append(flags, "--directed")
	}
	if net.SelfLoops && program == oracle.Exact {
		flags = append(flags, "--self-loops")
	}
	return oracle.Question{Program: program, Edges: edges, Flags: flags}
}

func edgeLines(net *network.Network) string {
	var lines strings.Builder
	for layer := range net.LayerCount() {
		for e := range net.EdgesIn(layer) {
			fmt.Fprintln(&lines, e.From, e.To, e.Weight, layer)
		}
	}
	return lines.String()
}

// pairLines lists every pair of a flat model's network, since the oracle must be told which were not observed.
func pairLines(m *model.Model) string {
	net := m.Network()
	var lines strings.Builder
	for layer := range net.LayerCount() {
		for _, e := range enginetest.Pairs(net.Shape) {
			w := net.WeightIn(layer, e.From, e.To)
			switch silent := len(net.Silent) > 0 && e.From == net.Silent[0]; {
			case silent || net.Missing.Weight(e.From, e.To) != 0 || net.Layered() && net.Layers[layer].Misses(e.From, e.To):
				fmt.Fprintln(&lines, e.From, e.To, "NA", layer)
			case m.Spec().Values == model.NoValues:
				fmt.Fprintln(&lines, e.From, e.To, min(w, 1), layer)
			default:
				fmt.Fprintln(&lines, e.From, e.To, w, layer)
			}
		}
	}
	return lines.String()
}

func TestEnumerationMatchesTheOracle(t *testing.T) {
	fixture := oracle.Open(t)
	for _, c := range enginetest.Cases(6) {
		if c.Spec.Attributes != nil { // the oracle takes one, and only categories
			c.Spec = c.Spec.WithAttributes(model.Attribute{Name: "colour"})
		}
		t.Run(c.Name, func(t *testing.T) {
			t.Parallel()
			m := c.Model(t)
			var want exactPosterior
			fixture.Answer(t, c.Name, question(m, oracle.Exact, pairLines(m)), &want)
			got := enginetest.Enumerate(m)
			near(t, "log evidence", got.LogEvidence, want.LogEvidence, 1e-9)
			best := math.Inf(-1)
			for _, labels := range got.Partitions {
				best = max(best, m.LogJoint(labels))
			}
			near(t, "best log joint", best, want.MapLogJoint, 1e-9)
			for k, p := range want.PNonEmpty {
				near(t, "P(non-empty)", got.Mean(func(z []int32) float64 { return enginetest.Is(enginetest.Clusters(z) == k) }), p, 1e-9)
			}
			for k, p := range want.PK {
				near(t, "P(K)", got.Mean(func(z []int32) float64 { return enginetest.ChanceOfK(m, z, k) }), p, 1e-9)
			}
			for j, p := range want.Coclustering[0] {
				near(t, "co-clustering", got.Mean(func(z []int32) float64 { return enginetest.Is(z[0] == z[j]) }), p, 1e-9)
			}
			for pair, p := range want.Predicted {
				i, j := int32(pair[0]-'0'), int32(pair[2]-'0')
				near(t, "prediction", got.Mean(func(z []int32) float64 { return m.NewTally(z).Layer(0).EdgeProbability(i, j) }), p, 1e-9)
			}
		})
	}
}
