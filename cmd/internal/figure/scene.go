package figure

import (
	"strings"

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
	// names are the user's own, by level and by a cluster's number.
	names map[int]map[int]string
	// positions is nil unless the user gave them.
	positions []complex128
}

// NewScene takes the result of [query.Posterior.BlocksByLevel].
func NewScene(net *network.Network, described model.Description, levels []*query.Blocks) *Scene {
	var partitions []query.Level
	for _, blocks := range levels {
		p := blocks.Membership.Partition
		partitions = append(partitions, query.Level{Labels: p.Labels, Sizes: p.Sizes, Sides: p.Sides, Numbering: p.Numbering})
	}
	tree := arrange.NewTree(net, described, partitions)
	return &Scene{Noun: "cluster", net: net, model: described, tree: tree, levels: levels, colours: palettes(tree), names: map[int]map[int]string{}}
}

// title is the Noun as a heading.
func (s *Scene) title() string { return strings.ToUpper(s.Noun[:1]) + s.Noun[1:] }

// reword has a text about clusters speak of the scene's Noun.
func (s *Scene) reword(text string) string {
	return strings.NewReplacer("clustering", "clustering", "cluster", s.Noun, "Cluster", s.title()).Replace(text)
}

// Levels counts those that divide the nodes, and is at least 1.
func (s *Scene) Levels() int { return len(s.tree.Levels) }
