package cli

import (
	"cmp"
	"slices"

	"github.com/blocklab-sbm/blocklab/cmd/internal/report"
	"github.com/blocklab-sbm/blocklab/engine"
	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/engine/network"
	"github.com/blocklab-sbm/blocklab/engine/runner"
	"github.com/blocklab-sbm/blocklab/store"
)

// autoFamily is the value of --model that has the data choose.
const autoFamily model.Family = "auto"

func familyChoices() []model.Family { return append(model.AllFamilies(), autoFamily) }

// plannedRun is a run that is ready to start.
type plannedRun struct {
	name string
	plan *runner.Plan
}

// familiesToRun returns those asked for, or the default; "" is the network's own.
func (o *newRunOptions) familiesToRun(e *env) []model.Family {
	switch {
	case o.families != nil:
		return o.families
	case o.choose && firstSet(e, o.priors.flags()) == "" && !e.isSet("sampler") && !e.isSet("moves"):
		return []model.Family{autoFamily}
	}
	return []model.Family{""}
}

// plan returns a run of a network for each model asked for.
func (o *newRunOptions) plan(e *env, net *network.Network) ([]plannedRun, error) {
	families := o.familiesToRun(e)
	var start model.Hierarchy
	runs, specs := make([]plannedRun, len(families)), make([]model.Spec, len(families))
	for i, family := range families {
		// The block models all read the start alike, and so say what they make of it once.
		if i == 0 || family == model.Communities || families[i-1] == model.Communities {
			var err error
			if start, err = readInit(e, &o.settings.InitSource, net, family, slices.ContainsFunc(families, isHierarchical)); err != nil {
				return nil, err
			}
		}
		settings := o.settings
		settings.Spec, settings.Init = o.priors.spec(family).WithAttributes(o.attributes.in(net)...), start.Labels
		if isHierarchical(family) {
			settings.InitParents = start.Parents
		}
		if family != model.Communities && slices.Contains(families, model.Communities) {
			settings.Spec.Dynamic = false
		}
		if values := settings.Spec.Values; len(families) > 1 && family != autoFamily && !family.Takes(values) &&
			slices.ContainsFunc(families, func(f model.Family) bool { return f.Takes(values) }) {
			settings.Spec.Values = "" // they are meant for another of the models
		}
		plan, err := o.planOne(e, net, settings)
		if err != nil {
			return nil, badInput(err)
		}
		runs[i], specs[i] = plannedRun{o.name, plan}, plan.Model().Spec()
		if o.name != "" && len(families) > 1 {
			runs[i].name += "-" + string(family)
		}
	}
	o.priors.reportUnused(e, o.priors.flags(), specs...)
	return runs, nil
}

func isHierarchical(f model.Family) bool { return model.Spec{Family: f}.Describe().Hierarchical }

func (o *newRunOptions) planOne(e *env, net *network.Network, s store.Settings) (*runner.Plan, error) {
	if s.Spec.Family != autoFamily {
		return runner.NewPlan(net, s)
	}
	e.console.Busy("choosing the model")
	plan, err := runner.ChoosePlan(net, s, o.work.threads)
	e.console.EndProgress()
	if err == nil {
		e.console.Say("%s", report.ChoiceSentence(plan.Settings()))
	}
	return plan, err
}

// warnOfMisfit judges a run's model by the last state of its first chain. It leaves
// a caution to the summary, if one follows.
func warnOfMisfit(e *env, project *store.Project, plan *runner.Plan, run store.Run, summaryFollows bool) error {
	first := run.Chains[0]
	if first.States == 0 {
		return nil
	}
	states, err := project.States(run, store.Filter{Chain: first.Number, BurnIn: (first.States - 1) * run.Settings.Thin})
	if err != nil {
		return err
	}
	for s, err := range states {
		if err != nil {
			return err
		}
		misfit := plan.Model().Misfit(s.Hierarchy())
		if !summaryFollows {
			misfit = cmp.Or(engine.Caution(plan.Model(), s.Labels), misfit)
		} else if misfit != "" && plan.Model().Caution(s.Labels) != "" {
			continue
		}
		if misfit != "" {
			e.console.Warn("%s", misfit)
		}
	}
	return nil
}
