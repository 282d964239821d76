package runner

import (
	"context"
	"time"

	"github.com/blocklab-sbm/blocklab/engine"
	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/engine/network"
	"github.com/blocklab-sbm/blocklab/engine/parallel"
	"github.com/blocklab-sbm/blocklab/store"
)

const (
	// Under a strict limit the choice of a model begins no search after one part
	// in hurryShare of the time, and is given up after one part in choiceShare.
	hurryShare, choiceShare = 3, 2
	// leastChoiceTime lets a small network's choice finish under any limit.
	leastChoiceTime = time.Second
)

// A nested model's small clusters outlast a default run, so each chain is about one
// draw of them, and four may share one by chance. Of a pair that n such draws all
// keep together, another keeps (n+1)/(n+2) or more.
const (
	mostNestedChains = 16
	// Up to convergingNodes the chains do mix, and more of them only converge later.
	convergingNodes = 150
	// nestedSweepWork bounds the sweepWork of all chains together, so that each can warm
	// up and make a few hundred sweeps within a default run's patience, on two cores.
	nestedSweepWork = 160_000
	// From pairSweepWork on, a sweep takes a third of a second. The whole minute then
	// affords only the fewest chains that can be held against each other.
	pairSweepWork = 4_000_000
	// With weights a nested sweep costs valuedCost times as much, and with layers layeredCost.
	valuedCost, layeredCost = 2, 4
)

// ChoosePlan is NewPlan with the model that [engine.Choose] finds, whatever the
// Spec's Family. The settings keep the candidates' figures. Zero threads are all.
// The choice counts against a time limit other than the default, and may be cut
// short by it. Unless the settings bear on their number, a network that takes a nested
// model gets as many chains as the default time affords, from 2 to 16.
func ChoosePlan(net *network.Network, s store.Settings, threads int) (*Plan, error) {
	full, err := withDefaults(s)
	if err != nil {
		return nil, err
	}
	p, err := chooseInTime(net, full, threads)
	if err != nil {
		return nil, err
	}
	free := s.Chains == 0 && s.FirstChain == 0 && len(s.Warmup) <= 1 && full.MaxTime >= DefaultMaxTime
	if free && p.model.Description().Hierarchical && net.Nodes > convergingNodes {
		p.settings.Chains = nestedChains(p.model, full.MaxTime)
	}
	if err := p.checkMemory(); err != nil {
		return nil, err
	}
	return p, nil
}

// nestedChains returns how many chains a time affords. More than DefaultChains come in
// whole multiples of it, so that they share the cores evenly.
func nestedChains(m *model.Model, limit time.Duration) int {
	work := sweepWork(m.Network())
	if m.Description().HasWeightParameters() {
		work *= valuedCost
	}
	if m.Network().Layered() {
		work *= layeredCost
	}
	if work/int64(limit/DefaultMaxTime) >= pairSweepWork {
		return 2
	}
	return DefaultChains * int(min(max(nestedSweepWork/(DefaultChains*work), 1), mostNestedChains/DefaultChains))
}

func chooseInTime(net *network.Network, s store.Settings, threads int) (_ *Plan, err error) {
	start := time.Now()
	ctx, limit := context.Background(), strictLimit(s)
	if limit == 0 {
		chosen, err := choosePlan(ctx, net, s, threads)
		if err == nil {
			chosen.spent = time.Since(start)
		}
		return chosen, err
	}
	hurry := max(limit/hurryShare, leastChoiceTime)
	ctx, cancel := context.WithTimeout(ctx, hurry)
	defer cancel()
	var chosen *Plan
	done := make(chan error, 1)
	go func() {
		done <- parallel.Guard(func() (err error) {
			chosen, err = choosePlan(ctx, net, s, threads)
			return err
		})
	}()
	select {
	case err = <-done:
	case <-time.After(max(limit/choiceShare, hurry+turnGrace)):
		usual := s
		usual.Spec.Family, usual.ChoiceCut = "", true
		if p, err := checkedPlan(net, usual); err == nil {
			p.spent = time.Since(start)
			return p, nil
		}
		err = <-done // the settings suit only another of the candidates
	}
	if err != nil {
		return nil, err
	}
	chosen.spent = time.Since(start)
	return chosen, nil
}

func choosePlan(ctx context.Context, net *network.Network, s store.Settings, threads int) (*Plan, error) {
	p := &Plan{settings: s, network: net}
	seen, err := p.hide()
	if err != nil {
		return nil, err
	}
	choice, err := engine.Choose(ctx, seen, s.Spec, engineOptions(s), threadCount(threads))
	if err != nil {
		return nil, err
	}
	p.model, p.begun = choice.Model, choice.FirstChain
	p.settings.Spec, p.settings.ModelChoice, p.settings.ChoiceCut = choice.Model.Spec(), choice.Candidates, choice.Cut
	return p, nil
}
