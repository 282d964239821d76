package report

import (
	"github.com/blocklab-sbm/blocklab/cmd/internal/figure"
	"github.com/blocklab-sbm/blocklab/query"
)

// largestChecked is the count of nodes and edges up to which drawing networks takes no
// longer than the rest of the page.
const largestChecked = 250_000

// goodnessSection sets the network beside networks drawn from the model.
type goodnessSection struct {
	*query.Goodness
	Picture picture
}

// Goodness returns the section on the fit, or nil if the network is too large for it.
func (p *runPage) Goodness() (*goodnessSection, error) {
	net := p.Posterior.Model.Network()
	if net.LayerCount()*net.Nodes+net.LayerEdgeCount() > largestChecked {
		return nil, nil
	}
	g, err := p.Posterior.Goodness(query.GoodnessOptions{})
	if err != nil {
		return nil, err
	}
	return &goodnessSection{g, picture{figure.Goodness(g, net)}}, nil
}
