// Package directory finds a network's nodes by the names that other files give them.
package directory

import (
	"fmt"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/blocklab-sbm/blocklab/engine/network"
	"github.com/blocklab-sbm/blocklab/engine/option"
	"github.com/blocklab-sbm/blocklab/importers/internal/text"
)

// Side is where to look first for a name that both sides of a bipartite network
// may hold.
type Side int

// The sides.
const (
	RowSide Side = iota
	ColumnSide
	EitherSide
)

// Entries of a directory that are no node.
const (
	Nobody  = -1
	Several = -2
)

// Directory finds nodes by the names that a user's other files give them.
type Directory struct {
	// spellings are tried in order. Each maps a name to a row and a column.
	spellings []map[string][2]int32
	IsColumn  func(node int) bool
}

// Add takes one more spelling of all nodes' names, in node order.
func (dir *Directory) Add(names []string) {
	spelling := make(map[string][2]int32, len(names))
	for i, name := range names {
		if name == "" {
			continue
		}
		nodes, known := spelling[name]
		if !known {
			nodes = [2]int32{Nobody, Nobody}
		}
		s := RowSide
		if dir.IsColumn(i) {
			s = ColumnSide
		}
		if nodes[s] == Nobody {
			nodes[s] = int32(i)
		} else {
			nodes[s] = Several
		}
		spelling[name] = nodes
	}
	dir.spellings = append(dir.spellings, spelling)
}

// Of knows a network's nodes by name, without their side, and by id.
func Of(net *network.Network) *Directory {
	dir := &Directory{IsColumn: func(i int) bool { return net.Bipartite() && i >= net.Rows }}
	dir.Add(net.Names)
	if net.Bipartite() {
		dir.Add(text.Mapped(net.Names, WithoutSide))
	}
	for _, a := range net.Attributes {
		if a.Name == IDAttribute {
			dir.Add(a.Values)
		}
	}
	return dir
}

// WithoutSide takes off a name what tells it from the same one on the other side.
func WithoutSide(name string) string {
	return strings.TrimSuffix(strings.TrimSuffix(name, " (row)"), " (column)")
}

// Prefer moves to the front the spelling that knows the most of a file's names,
// since one node's label may be another's id.
func (dir *Directory) Prefer(names []string) {
	best, most := 0, 0
	for at, spelling := range dir.spellings {
		known := 0
		for _, name := range names {
			if _, found := spelling[name]; found {
				known++
			}
		}
		if known > most {
			best, most = at, known
		}
	}
	dir.spellings[0], dir.spellings[best] = dir.spellings[best], dir.spellings[0]
}

// Find returns a node, nobody or several.
func (dir *Directory) Find(name string, first Side) int32 {
	spellings := []string{name, text.Unguarded(name), norm.NFC.String(name), norm.NFD.String(name), text.Whole(name)}
	if text.IsInteger(name) {
		spellings = append(spellings, name+".0")
	}
	for _, spelled := range spellings {
		for _, spelling := range dir.spellings {
			switch nodes, known := spelling[spelled]; {
			case !known:
			case nodes[RowSide] == Nobody || nodes[ColumnSide] == Nobody:
				return nodes[RowSide] + nodes[ColumnSide] - Nobody
			case first == EitherSide:
				return Several
			default:
				return nodes[first]
			}
		}
	}
	return Nobody
}

// Knows reports whether a name is that of any node.
func (dir *Directory) Knows(name string) bool { return dir.Find(name, RowSide) != Nobody }

// Count counts the known names.
func (dir *Directory) Count(names []string) int {
	known := 0
	for _, name := range names {
		if dir.Knows(name) {
			known++
		}
	}
	return known
}

// Need is find for a name that must be one node's.
func (dir *Directory) Need(name string, first Side) (int32, error) {
	switch node := dir.Find(name, first); node {
	case Nobody:
		return 0, option.Errorf("the network has no node %s; correct the name, or add a node without edges by importing with {Options.Nodes}", text.Quote(name))
	case Several:
		return 0, fmt.Errorf("several nodes are called %s; use the full name, with the id or the side in brackets", text.Quote(name))
	default:
		return node, nil
	}
}

// IDAttribute keeps the ids of nodes that a node table gives labels.
const IDAttribute = "id"

// Pair finds the pair of nodes that two names mean.
func (dir *Directory) Pair(source, target string, net *network.Network) (e network.Edge, err error) {
	if source == "" || target == "" {
		return e, fmt.Errorf("the line names only %s; give two nodes on each line", text.Quote(source+target))
	}
	e.Weight = 1
	if e.From, err = dir.Need(source, RowSide); err != nil {
		return e, err
	}
	if e.To, err = dir.Need(target, ColumnSide); err != nil {
		return e, err
	}
	if net != nil && net.Bipartite() && dir.IsColumn(int(e.From)) == dir.IsColumn(int(e.To)) {
		return e, fmt.Errorf("%s and %s are on one side of the bipartite network, so they are no pair; give a row and a column", text.Quote(source), text.Quote(target))
	}
	return e, nil
}
