package cli

import (
	"slices"
	"strings"

	"github.com/blocklab-sbm/blocklab/engine/network"
	"github.com/blocklab-sbm/blocklab/query"
)

// dynamicUse is how a command sees a dynamic run, whose states label visits and not nodes.
type dynamicUse int

const (
	// cannotServe is that of every command that dynamicUses leaves out.
	cannotServe dynamicUse = iota
	// byVisits takes the run as it is stored, with a node for each visit.
	byVisits
	// asWhole has the posterior of the visits, but names the dataset's nodes.
	asWhole
	// byNodes has the posterior of the nodes of --layer, or else of all.
	byNodes
	// inOneLayer is byNodes, and needs --layer.
	inOneLayer
)

var dynamicUses = map[string]dynamicUse{
	"export samples": byVisits, "export trace": byVisits, "query k": byVisits, "query groups": byVisits, "query diagnostics": byVisits,
	"query evidence": byVisits, "plot k": byVisits, "plot groups": byVisits, "plot trace": byVisits, "plot rank": byVisits, "plot autocorrelation": byVisits,

	"fit": asWhole, "query summary": asWhole, "query changes": asWhole, "query compare": asWhole, "plot flow": asWhole, "report": asWhole,

	"query partition": byNodes, "query membership": byNodes, "query attributes": byNodes, "export network": byNodes,
	"plot network": byNodes, "plot adjacency": byNodes, "plot membership": byNodes, "plot attributes": byNodes,

	"query coclustering": inOneLayer,
}

// insteadOfDynamic names what serves a dynamic run in place of a command that cannot.
var insteadOfDynamic = map[string][]string{
	"query hierarchy": {"query", "partition"}, "query score": {"query", "partition"}, "query modes": {"query", "diagnostics"},
	"plot blocks": {"plot", "flow"}, "plot layers": {"plot", "flow"}, "plot course": {"plot", "flow"}, "plot hierarchy": {"plot", "flow"},
	"plot coclustering": {"plot", "flow"},
}

// datasetOf returns the network that a run was made on, which a dynamic one unfolds.
func datasetOf(r *openedRun) *network.Network {
	if v := r.Posterior.OfVisits().Model.Visits(); v != nil {
		return v.Source
	}
	return r.Network
}

func isDynamic(r *openedRun) bool { return r.Run.Settings.Spec.Dynamic }

// checkDynamic refuses a dynamic run if the command cannot serve one.
func checkDynamic(e *env, r *openedRun) error {
	if !isDynamic(r) || dynamicUses[e.command] != cannotServe {
		return nil
	}
	instead := insteadOfDynamic[e.command]
	if instead == nil {
		instead = []string{"query", "changes"}
	}
	return usagef("%s needs each node in one cluster, but in run %q nodes change theirs from layer to layer; use a run without --dynamic, or: %s",
		e.command, r.Run.Name, e.commandLine(append(slices.Clone(instead), r.Run.Name)...))
}

// viewDynamic turns a dynamic run into what the command works on.
func (s *selection) viewDynamic(e *env, r *openedRun) error {
	use := dynamicUses[e.command]
	switch {
	case !isDynamic(r) && s.layer.name != "" && strings.HasPrefix(e.command, "query "):
		return usagef("--layer is for a dynamic run, but in run %q a node has one cluster in all layers; leave it out, or run with --model communities --dynamic", r.Run.Name)
	case !isDynamic(r) || use == byVisits:
		return nil
	case use == asWhole:
		r.Network = datasetOf(r)
		return nil
	}
	layer, err := s.layer.find(r)
	switch {
	case err != nil:
		return err
	case layer == query.AllLayers && use == inOneLayer:
		return usagef("in run %q nodes change their cluster from layer to layer; choose one, as in --layer %s, or see who moved: %s",
			r.Run.Name, r.Network.Layers[0].Name, e.commandLine("query", "changes", r.Run.Name))
	case layer != query.AllLayers && len(r.Network.Layers[layer].Edges) == 0:
		return usagef("layer %q has no edge between two nodes, and so no clusters; choose another", s.layer.name)
	}
	if r.Posterior, err = r.Posterior.OfNodes(layer); err != nil {
		return err
	}
	r.Network = r.Posterior.Model.Network()
	return nil
}

// answeringByLayer is answeringAtLevel for a command that also takes a dynamic run's --layer.
func (c *command) answeringByLayer(answer answerFunc) *command {
	selection := &selection{}
	c.flags = slices.Concat(c.flags, selection.layerFlags(), selection.viewFlags())
	return c.answeringFrom(selection, answer)
}

// ofAllNodes returns a dynamic run with each node in its most frequent cluster, and any other as it is.
func ofAllNodes(r *openedRun) (*openedRun, error) {
	if !isDynamic(r) {
		return r, nil
	}
	view := *r
	var err error
	view.Posterior, err = r.Posterior.OfNodes(query.AllLayers)
	return &view, err
}
