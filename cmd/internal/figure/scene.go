package figure

import (
	"github.com/blocklab-sbm/blocklab/cmd/internal/arrange"
	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/engine/network"
	"github.com/blocklab-sbm/blocklab/query"
)

// Scene holds what all pictures of a run share: the order of the clusters, and their colours.
type Scene struct {
	// Noun is what a cluster is called in a key: "cluster", unless it is set to "group".
	Noun string

	net   *network.Network
	model model.Description
	tree  *arrange.Tree
	// levels may end with one that divides nothing, which the tree leaves out.
	levels  []*query.Blocks
	colours []Palette
}

// NewScene takes the result of [query.Posterior.BlocksByLevel].
func NewScene(net *network.Network, described model.Description, levels []*query.Blocks) *Scene {
	var partitions []query.Level
	for _, blocks := range levels {
		p := blocks.Membership.Partition
		partitions = append(partitions, query.Level{Labels: p.Labels, Sizes: p.Sizes, Sides: p.Sides})
	}
	tree := arrange.NewTree(net, described, partitions)
	return &Scene{"cluster", net, described, tree, levels, palettes(tree)}
}

// Levels counts those that divide the nodes, and is at least 1.
func (s *Scene) Levels() int { return len(s.tree.Levels) }
