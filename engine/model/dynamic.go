package model

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/blocklab-sbm/blocklab/engine/network"
	"github.com/blocklab-sbm/blocklab/engine/option"
)

// Visits returns what a dynamic model's states label in place of nodes: each node in each
// layer where it has an edge. It is nil under any other model.
func (m *Model) Visits() *network.Visits { return m.visits }

// unfold makes the model one of its network's visits.
func (m *Model) unfold(given Spec) error {
	switch {
	case len(m.net.Layers) < 2:
		return option.Errorf("{Spec.Dynamic} follows the nodes from layer to layer, but the network has only one; " +
			"import it with {Options.Layer} and the column of times, and to join those into stretches {Options.LayerWidth}")
	case m.net.Edges.Count() == 0:
		return option.Errorf("{Spec.Dynamic} follows the nodes that have an edge to another, but none has; check how the file was read")
	case given.Attributes != nil:
		return option.Errorf("{Spec.Attributes} informs the one cluster that a node has, and under {Spec.Dynamic} it may have several; leave one of them out")
	}
	if note := orderNote(m.net); note != "" {
		m.notes = append(m.notes, note)
	}
	m.spec.Dynamic = true
	m.visits, m.net = m.net.Unfold()
	return nil
}

// listedLayers is how many names show an order.
const listedLayers = 12

// orderNote says in which order the layers are taken, unless they are times or rising numbers.
func orderNote(net *network.Network) string {
	var names []string
	rising, last := true, 0.0
	for at, layer := range net.Layers {
		number, err := strconv.ParseFloat(layer.Name, 64)
		rising, last = rising && err == nil && (at == 0 || number > last), number
		names = append(names, strconv.Quote(layer.Name))
	}
	if net.Timed || rising {
		return ""
	}
	if len(names) > listedLayers {
		names = append(names[:listedLayers-2], "...", names[len(names)-1])
	}
	return fmt.Sprintf("the layers have no times, so they are taken in this order: %s; for another, name them by numbers or dates", strings.Join(names, ", "))
}
