// Package query answers questions about a posterior from its stored states.
//
// A [Posterior] pairs a model with the states of a run. Each of its methods
// is one query: it reads the states, perhaps several times, and returns a
// typed result. No query runs a chain or prints. An answer depends only on
// which nodes share a cluster, never on the stored labels, and is the same
// every time. A result's Warnings say why it might not be trusted.
//
// Nodes are numbered from 0, as in the network. So are clusters, largest first,
// after the partition of least expected variation of information. Text meant
// for people, like the command line, counts clusters from 1, or as a
// result's [Numbering] says.
package query

import (
	"errors"

	"github.com/blocklab-sbm/blocklab/engine/model"
)

// ErrNoStates is returned by a query of a posterior that holds no state: the
// run is still warming up, or a burn-in has dropped everything.
var ErrNoStates = errors.New("no stored states to answer from")

// Posterior is a model and draws from its posterior over partitions.
type Posterior struct {
	Model  *model.Model
	States model.States
	// Best is the best hierarchy that the chains' searches found, which is none
	// of the States. It is nil under a flat model.
	Best *model.Optimum

	level    int       // see AtLevel
	layers   []int     // see InLayer; nil is all
	grouped  *grouped  // see InGroups
	matching *matching // see Matching
	nodes    *nodeView // see OfNodes
}

// each shows every state to the visitors, in one reading. It returns ErrNoStates
// if there is none.
func (p Posterior) each(visitors ...func(*model.State)) error {
	seen := false
	for s, err := range p.States {
		if err != nil {
			return err
		}
		seen = true
		for _, visit := range visitors {
			visit(s)
		}
	}
	if !seen {
		return ErrNoStates
	}
	return nil
}
