package runner

import (
	"fmt"
	"slices"
	"strings"

	"github.com/blocklab-sbm/blocklab/engine"
	"github.com/blocklab-sbm/blocklab/engine/internal/machine"
	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/engine/option"
)

// What a chain takes, in bytes, as measured on networks of 100,000 nodes.
const (
	flatPerNode        = 64
	communitiesPerNode = 32
	// nestedPerItem is for each node and each edge.
	nestedPerItem = 100
	// A flat chain has statistics for every pair of clusters, with room to grow.
	// The fast sampler adds a table of scores, with three more numbers a pair.
	perStatistic = 8 * 1.25 * 1.25
	perScore     = 8 * 1.25
)

// checkMemory refuses a plan whose chains would not fit in memory together.
func (p *Plan) checkMemory() error {
	s, net := p.settings, p.model.Network()
	perChain := flatPerNode * float64(net.Nodes)
	var remedies []string
	switch clusters, field := p.startingClusters(); {
	case p.model.Description().Engine == model.CommunitiesEngine:
		perChain = communitiesPerNode * float64(net.Nodes)
	case p.model.Description().Engine == model.NestedEngine:
		perChain = nestedPerItem * float64(net.Nodes+net.EdgeCount())
	case clusters > 0:
		pairs, slot := float64(clusters)*float64(clusters), float64(p.model.Target().BlockWidth())
		tables := pairs * slot * perStatistic
		if s.Sampler != string(engine.Classic) {
			tables += pairs * (slot + 3) * perScore
		}
		if tables > perChain {
			remedies = append(remedies, fmt.Sprintf("start from fewer than the %d clusters of %s", clusters, field))
		}
		perChain += tables
	}
	if s.Chains > 1 {
		remedies = append(remedies, "run fewer chains")
	}
	// Where no setting could ask for less, the run is worth a try.
	if err := machine.Afford(perChain * float64(s.Chains)); err != nil && remedies != nil {
		return option.Errorf("with {Settings.Chains} %d the run %w; %s", s.Chains, err, option.Phrase(strings.Join(remedies, ", or ")))
	}
	return nil
}

// startingClusters returns how many a setting makes the chains start with, or 0.
func (p *Plan) startingClusters() (clusters int, field string) {
	switch s, net := p.settings, p.model.Network(); {
	case s.Init != nil:
		return len(slices.Compact(slices.Sorted(slices.Values(s.Init)))), "{Settings.Init}"
	case s.Sampler == string(engine.Classic):
		return min(s.Spec.K, net.Rows) + min(s.Spec.K, net.Nodes-net.Rows), "{Spec.K}"
	}
	return 0, ""
}
