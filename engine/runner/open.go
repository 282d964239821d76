package runner

import (
	"fmt"
	"slices"

	"github.com/blocklab-sbm/blocklab/engine"
	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/engine/network"
	"github.com/blocklab-sbm/blocklab/query"
	"github.com/blocklab-sbm/blocklab/store"
)

// Opened is a run that is ready for queries. It needs no closing.
type Opened struct {
	Run store.Run
	// Network is the whole dataset. The posterior's model sees it without the
	// Hidden pairs, which a run with a holdout has; they carry their true weights. Of a
	// dynamic run it is the model's network of visits, whose Source is the dataset.
	Network *network.Network
	Hidden  []network.Edge
	// HiddenInLayers is Hidden with the layer of each, which is 0 if there are none.
	HiddenInLayers []network.LayerEdge
	Posterior      query.Posterior
	// Filter chose the posterior's states among the run's.
	Filter store.Filter
}

// Open loads a run's network and model, and those of its states that pass the filter.
func Open(project *store.Project, run store.Run, filter store.Filter) (*Opened, error) {
	plan, err := planOf(project, run)
	if err != nil {
		return nil, err
	}
	return plan.Open(project, run, filter)
}

// Open opens a run that the plan started, without loading its network again.
func (p *Plan) Open(project *store.Project, run store.Run, filter store.Filter) (*Opened, error) {
	states, err := project.States(run, filter)
	if err != nil {
		return nil, err
	}
	posterior := query.Posterior{Model: p.model, States: states}
	if p.model.Description().Hierarchical {
		if posterior.Best, err = p.optimum(project, run, filter); err != nil {
			return nil, err
		}
	}
	opened := &Opened{Run: run, Network: p.network, HiddenInLayers: p.hidden, Posterior: posterior, Filter: filter}
	if p.model.Visits() != nil {
		opened.Network = p.model.Network()
	}
	for _, e := range p.hidden {
		opened.Hidden = append(opened.Hidden, e.Edge)
	}
	return opened, nil
}

// optimum returns the best that the searches of the filter's chains have found.
func (p *Plan) optimum(project *store.Project, run store.Run, filter store.Filter) (best *model.Optimum, err error) {
	snapshots, err := project.Snapshots(run)
	if err != nil {
		return nil, err
	}
	for _, c := range run.Chains {
		if filter.Chain != 0 && filter.Chain != c.Number {
			continue
		}
		found, err := engine.OptimumOf(p.model, snapshots[c.Number])
		if err != nil {
			return nil, unreadableSnapshot(&run, c, err)
		}
		if found != nil && (best == nil || found.LogJoint > best.LogJoint) {
			best = found
		}
	}
	return best, nil
}

// planOf rebuilds the plan of a stored run.
func planOf(project *store.Project, run store.Run) (*Plan, error) {
	if spec := run.Settings.Spec; !slices.Contains(model.AllFamilies(), spec.Family) || spec.Values != "" && !spec.Family.Takes(spec.Values) {
		return nil, fmt.Errorf("run %q has a model %w of Blocklab, %q; upgrade to use it", run.Name, store.ErrNewer, spec.Describe().Name)
	}
	dataset, err := project.DatasetOf(run)
	if err != nil {
		return nil, err
	}
	net, err := project.Network(dataset)
	if err != nil {
		return nil, err
	}
	return modelPlan(net, run.Settings)
}
