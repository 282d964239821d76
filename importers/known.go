package importers

import (
	"fmt"
	"slices"

	"github.com/blocklab-sbm/blocklab/engine/network"
	"github.com/blocklab-sbm/blocklab/importers/internal/directory"
	"github.com/blocklab-sbm/blocklab/importers/internal/text"
)

// KnownNodes gives each node of one network the node of another that its name means, as a
// file of pairs or clusters would mean it, or −1 if there is none.
//
// Where a bipartite network has a name on both sides, or only numbers for names, a name
// is looked for only on its own side.
func KnownNodes(further, net *network.Network) ([]int32, error) {
	dir, known, names := directory.Of(net), make([]int32, further.Nodes), further.Names
	if net.Bipartite() {
		names = text.Mapped(names, directory.WithoutSide)
	}
	hasSide := func(name string) bool { return directory.WithoutSide(name) != name }
	bySide := net.Bipartite() && (slices.ContainsFunc(net.Names, hasSide) || !slices.ContainsFunc(net.Names, notNumeric))
	dir.Prefer(names)
	for node, name := range names {
		side := directory.RowSide
		if further.Bipartite() && node >= further.Rows {
			side = directory.ColumnSide
		}
		switch known[node] = dir.Find(name, side); {
		case known[node] == directory.Several:
			return nil, fmt.Errorf("several nodes are called %s; use the full name, with the id in brackets", text.Quote(name))
		case known[node] >= 0 && bySide && dir.IsColumn(int(known[node])) != (side == directory.ColumnSide):
			known[node] = directory.Nobody
		}
	}
	return known, nil
}

func notNumeric(name string) bool { return !text.Numeric(name) }
