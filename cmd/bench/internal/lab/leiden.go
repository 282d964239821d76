package lab

import (
	"bytes"
	"context"
	_ "embed" // for the driver
	"encoding/json"
	"fmt"
	"math"
	"os/exec"
	"strings"
)

//go:embed leiden.py
var leidenDriver string

// Leiden is igraph's community_leiden, on modularity. A nil Leiden stands for its
// absence, and answers nothing.
type Leiden struct {
	// Version is igraph's.
	Version string
	python  string
}

// FindLeiden returns that of a Python interpreter.
func FindLeiden(ctx context.Context, python string) (*Leiden, error) {
	version, _, err := measure(ctx, exec.CommandContext(ctx, python, "-c", leidenDriver))
	if err != nil {
		return nil, err
	}
	return &Leiden{strings.TrimSpace(string(version)), python}, nil
}

// UsualIterations is igraph's default, and ToConvergence goes on until nothing changes.
const (
	UsualIterations = 2
	ToConvergence   = -1
)

// LeidenOptions say how to run it.
type LeidenOptions struct {
	Iterations int `json:"iterations"`
	// Weights, unless nil, has one for each of the input's pairs.
	Weights []float64 `json:"weights"`
}

// Fit runs it once. The answer's time leaves out starting Python and reading the file.
func (l *Leiden) Fit(ctx context.Context, in *Input, seed uint64, o LeidenOptions) (Answer, error) {
	if l == nil {
		return Answer{Cost: Cost{Seconds: math.NaN(), CPUSeconds: math.NaN(), Megabytes: math.NaN()}}, nil
	}
	request, err := json.Marshal(struct {
		LeidenOptions
		Pairs string `json:"pairs"`
		Nodes int    `json:"nodes"`
		Seed  uint64 `json:"seed"`
	}{o, in.pairs, in.Shape.Nodes, seed})
	if err != nil {
		return Answer{}, err
	}
	cmd := exec.CommandContext(ctx, l.python, "-c", leidenDriver)
	cmd.Stdin = bytes.NewReader(request)
	output, cost, err := measure(ctx, cmd)
	if err != nil {
		return Answer{}, fmt.Errorf("running Leiden: %w", err)
	}
	var reply struct {
		Labels     []int32 `json:"labels"`
		Seconds    float64 `json:"seconds"`
		CPUSeconds float64 `json:"cpu_seconds"`
	}
	if err := json.Unmarshal(output, &reply); err != nil {
		return Answer{}, fmt.Errorf("reading Leiden's result: %w", err)
	}
	cost.Seconds, cost.CPUSeconds = reply.Seconds, reply.CPUSeconds
	return Answer{Cost: cost, Labels: reply.Labels}, nil
}
