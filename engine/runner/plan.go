package runner

import (
	"cmp"
	"context"
	"math"
	"slices"
	"time"

	"github.com/blocklab-sbm/blocklab/engine"
	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/engine/network"
	"github.com/blocklab-sbm/blocklab/engine/option"
	"github.com/blocklab-sbm/blocklab/store"
)

// Plan is a run that has been checked and not yet started.
type Plan struct {
	settings store.Settings
	network  *network.Network
	// model sees the network without the hidden pairs.
	model  *model.Model
	hidden []network.LayerEdge
	// begun, if set, is chain 1 as the choice of the model left it.
	begun *engine.Chain
	// spent is the time that the choice took.
	spent time.Duration
}

// NewPlan checks settings against a network and fills in their defaults, for
// which zero stands. With neither Sweeps nor Time the run goes on until it has
// converged. Every error is a fault in the settings, and names its flag.
func NewPlan(net *network.Network, s store.Settings) (*Plan, error) {
	s, err := withDefaults(s)
	if err != nil {
		return nil, err
	}
	return checkedPlan(net, s)
}

// checkedPlan is NewPlan for settings that have their defaults.
func checkedPlan(net *network.Network, s store.Settings) (*Plan, error) {
	s.Spec = s.Spec.For(net)
	p, err := modelPlan(net, s)
	if err != nil {
		return nil, err
	}
	if err := engineOptions(s).Validate(p.model); err != nil {
		return nil, err
	}
	if err := p.checkMemory(); err != nil {
		return nil, err
	}
	return p, nil
}

func withDefaults(s store.Settings) (store.Settings, error) {
	s.Sampler = cmp.Or(s.Sampler, string(engine.Fast))
	s.Chains, s.FirstChain, s.Thin = cmp.Or(s.Chains, DefaultChains), cmp.Or(s.FirstChain, 1), cmp.Or(s.Thin, 1)
	s.Checkpoint = cmp.Or(s.Checkpoint, DefaultCheckpoint)
	goal := Goal{Sweeps: s.Sweeps, Time: s.Time, MaxTime: s.MaxTime}
	if err := cmp.Or(goal.Validate(), checkCounts(s)); err != nil {
		return s, err
	}
	goal.set(&s, 0)
	return s, nil
}

// modelPlan returns a plan with the model that the settings give.
func modelPlan(net *network.Network, s store.Settings) (*Plan, error) {
	p := &Plan{settings: s, network: net}
	seen, err := p.hide()
	if err != nil {
		return nil, err
	}
	if p.model, err = model.New(seen, s.Spec); err != nil {
		return nil, err
	}
	p.settings.Spec, p.settings.Visits = p.model.Spec(), 0
	if v := p.model.Visits(); v != nil {
		p.settings.Visits = len(v.Node)
	}
	return p, nil
}

// hide sets the pairs of any holdout aside, and returns the network without them.
func (p *Plan) hide() (seen *network.Network, err error) {
	if p.settings.Holdout == 0 {
		return p.network, nil
	}
	if p.settings.Spec.Dynamic {
		return nil, option.Errorf("{Settings.Holdout} is for predicting edges, which {Spec.Dynamic} does not do; leave one of them out")
	}
	seen, p.hidden, err = p.network.HoldoutInLayers(p.settings.Holdout, p.settings.HoldoutSeed)
	return seen, err
}

func checkCounts(s store.Settings) error {
	switch {
	case s.Chains < 1 || s.Chains > maxChains:
		return option.Errorf("{Settings.Chains} is %d; give a number from 1 to %d", s.Chains, maxChains)
	case s.FirstChain < 1 || s.FirstChain > math.MaxInt32-maxChains:
		return option.Errorf("{Settings.FirstChain} is %d; give a number from 1 to %d", s.FirstChain, math.MaxInt32-maxChains)
	case s.Thin < 1 || s.Thin > maxSweeps:
		return option.Errorf("{Settings.Thin} is %d; give a number from 1 to %g", s.Thin, maxSweeps)
	case len(s.Warmup) > 1 && len(s.Warmup) != s.Chains:
		return option.Errorf("{Settings.Warmup} has %d counts for %d chains; give one count, or one for each chain", len(s.Warmup), s.Chains)
	case slices.ContainsFunc(s.Warmup, func(n int64) bool { return n < 0 && n != store.AutoWarmup }):
		return option.Errorf("{Settings.Warmup} is %d; a count of sweeps cannot be negative", slices.Min(s.Warmup))
	case s.Checkpoint < 0:
		return option.Errorf("{Settings.Checkpoint} is %v; give a time above 0", s.Checkpoint)
	}
	return nil
}

func engineOptions(s store.Settings) engine.Options {
	return engine.Options{Sampler: engine.Sampler(s.Sampler), Moves: s.Moves, Seed: s.Seed, Init: s.Init, InitParents: s.InitParents}
}

// Model returns the model that the chains will sample, with its defaults resolved.
func (p *Plan) Model() *model.Model { return p.model }

// Settings returns the settings with their defaults filled in.
func (p *Plan) Settings() store.Settings { return p.settings }

// Start adds the run to a project and samples it to its end. The dataset must
// be the plan's network. An empty name takes the next of DATASET-1, DATASET-2, …
// A run whose time limit leaves a chain without a sweep ends interrupted, with no error.
func (p *Plan) Start(ctx context.Context, project *store.Project, dataset store.Dataset, name string, o Options) (Outcome, error) {
	claim, err := project.NewRun(dataset, name, p.settings)
	if err != nil {
		return Outcome{}, err
	}
	defer claim.Release()
	j := newJob(project, claim, p.model, o)
	if j.patience > 0 {
		j.hurry(p.spent)
	} else {
		j.started = j.started.Add(-min(p.spent, j.limit/choiceShare+overtime))
	}
	if p.settings.FirstChain == 1 {
		j.chains[0].takeOver(p.begun)
	}
	p.begun = nil
	return j.drive(ctx)
}
