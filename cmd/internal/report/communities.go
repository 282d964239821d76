package report

import (
	"fmt"

	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/query"
)

// MixingSentence gives the mixing and the modularity of a run of the communities model.
func MixingSentence(c *query.Communities, spec model.Spec) string {
	mixing := "The mixing is " + fixed(2, c.Mixing.Mean)
	if low, high := fixed(2, c.Mixing.Low), fixed(2, c.Mixing.High); spec.Mixing > 0 {
		mixing = fmt.Sprintf("The mixing was fixed at %.4g", spec.Mixing)
	} else if low != high {
		mixing += fmt.Sprintf(" (%s to %s)", low, high)
	}
	return mixing + ": that share of a node's ties goes anywhere, and the rest stays in its community. The modularity is " + fixed(3, c.Modularity) + "."
}

// Mixing is the page's MixingSentence.
func (p *runPage) Mixing() string { return MixingSentence(p.Communities, p.Posterior.Model.Spec()) }
