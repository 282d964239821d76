package lab

import (
	"bytes"
	"context"
	_ "embed" // for the driver
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os/exec"
	"runtime"
	"strings"
	"syscall"
	"time"

	"github.com/blocklab-sbm/blocklab/engine/model"
)

//go:embed peer.py
var driver string

// sweepsPerDraw spreads the cost of a call from Python over several sweeps.
const sweepsPerDraw = 10

// Peer is graph-tool. A nil Peer stands for its absence, and answers nothing.
type Peer struct {
	Version string
	python  string
	// limit is how long a fit may take.
	limit time.Duration
}

// FindPeer returns the graph-tool of a Python interpreter, whose fits are to be
// stopped at a time limit.
func FindPeer(ctx context.Context, python string, limit time.Duration) (*Peer, error) {
	p := &Peer{python: python, limit: limit}
	version, _, err := p.drive(ctx, nil)
	if err != nil {
		return nil, err
	}
	p.Version = strings.TrimSpace(string(version))
	return p, nil
}

// method names what a peer is to do.
type method string

const (
	flatFit   method = "flat"
	nestedFit method = "nested"
)

type peerJob struct {
	Method          method  `json:"method"`
	Pairs           string  `json:"pairs"`
	Nodes           int     `json:"nodes"`
	Directed        bool    `json:"directed"`
	DegreeCorrected bool    `json:"degree_corrected"`
	Seed            uint64  `json:"seed"`
	Threads         int     `json:"threads"`
	FitLimit        float64 `json:"fit_limit"`
	SampleSeconds   float64 `json:"sample_seconds"`
	SweepsPerDraw   int     `json:"sweeps_per_draw"`
}

// PeerResult is a fit, and the draws that followed it.
type PeerResult struct {
	// Answer's time leaves out starting Python and reading the file.
	Answer
	// Trace is the number of non-empty clusters in each draw.
	Trace         []float64
	SampleSeconds float64
	// Nats is a nested fit's description length, less the log t! that each level
	// spends on naming its t groups; Levels counts them, where they are several.
	Nats   float64
	Levels []int
}

// Fit runs minimize_blockmodel_dl on every core.
func (p *Peer) Fit(ctx context.Context, in *Input, seed uint64) (Answer, error) {
	result, err := p.run(ctx, in, peerJob{Method: flatFit, Seed: seed, Threads: runtime.GOMAXPROCS(0)})
	return result.Answer, err
}

// Sample fits, and then runs merge–split sweeps for some time, on one thread.
func (p *Peer) Sample(ctx context.Context, in *Input, seed uint64, d time.Duration) (PeerResult, error) {
	return p.run(ctx, in, peerJob{Method: flatFit, Seed: seed, Threads: 1, SampleSeconds: d.Seconds(), SweepsPerDraw: sweepsPerDraw})
}

// FitNested runs minimize_nested_blockmodel_dl on one thread.
func (p *Peer) FitNested(ctx context.Context, in *Input, seed uint64) (PeerResult, error) {
	return p.run(ctx, in, peerJob{Method: nestedFit, Seed: seed, Threads: 1})
}

// Leiden returns the Leiden of the same Python.
func (p *Peer) Leiden() *Leiden {
	if p == nil {
		return nil
	}
	return &Leiden{python: p.python}
}

func (p *Peer) run(ctx context.Context, in *Input, job peerJob) (PeerResult, error) {
	if p == nil {
		return PeerResult{Answer: Answer{Cost: Cost{Seconds: math.NaN(), Megabytes: math.NaN()}}, Nats: math.NaN()}, nil
	}
	if in.Shape.Bipartite() || in.Family == model.Categorical || in.Family == model.Gaussian {
		return PeerResult{}, errors.New("graph-tool is compared only on one-mode networks under the bernoulli, poisson, " +
			"degree-corrected or nested model; add --no-peer")
	}
	job.Pairs, job.Nodes, job.Directed = in.pairs, in.Shape.Nodes, in.Shape.Directed
	job.DegreeCorrected, job.FitLimit = in.Family == model.DegreeCorrected || in.Family == model.Nested, p.limit.Seconds()
	request, err := json.Marshal(job)
	if err != nil {
		return PeerResult{}, err
	}
	output, cost, err := p.drive(ctx, request)
	if endedByAlarm(err) {
		cost.Seconds = job.FitLimit
		return PeerResult{Answer: Answer{Cost: cost, Stopped: true}, Nats: math.NaN()}, nil
	} else if err != nil {
		return PeerResult{}, fmt.Errorf("the peer failed: %w", err)
	}
	var reply struct {
		Labels        []int32   `json:"labels"`
		FitSeconds    float64   `json:"fit_seconds"`
		Trace         []float64 `json:"trace"`
		SampleSeconds float64   `json:"sample_seconds"`
		Nats          float64   `json:"nats"`
		Levels        []int     `json:"levels"`
	}
	if err := json.Unmarshal(output, &reply); err != nil {
		return PeerResult{}, fmt.Errorf("reading graph-tool's result: %w", err)
	}
	cost.Seconds = reply.FitSeconds
	return PeerResult{Answer{Cost: cost, Labels: reply.Labels}, reply.Trace, reply.SampleSeconds, reply.Nats, reply.Levels}, nil
}

func (p *Peer) drive(ctx context.Context, request []byte) ([]byte, Cost, error) {
	cmd := exec.CommandContext(ctx, p.python, "-c", driver)
	cmd.Stdin = bytes.NewReader(request)
	return measure(ctx, cmd)
}

// endedByAlarm tells the driver's own time limit from any other failure.
func endedByAlarm(err error) bool {
	exit, exited := errors.AsType[*exec.ExitError](err)
	if !exited {
		return false
	}
	status, known := exit.Sys().(syscall.WaitStatus)
	return known && status.Signal() == syscall.SIGALRM
}
