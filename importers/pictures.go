package importers

import (
	"github.com/blocklab-sbm/blocklab/engine/network"
	"github.com/blocklab-sbm/blocklab/importers/internal/directory"
	"github.com/blocklab-sbm/blocklab/importers/internal/sidefile"
)

// ReadPositions reads where a network's nodes are to be drawn, each as x + iy, from a
// table with a node and two coordinates on each line. Longitudes and latitudes, known
// by their headings, are projected. A node that the file leaves out, or gives NA, is at
// NaN; at least one is not. Every error is an [*Error].
func ReadPositions(path string, net *network.Network) (positions []complex128, notes []string, err error) {
	f, err := sidefile.Open(path, "")
	if err != nil {
		return nil, nil, inFile(path, err)
	}
	positions, err = f.Positions(net, directory.Of(net))
	return positions, f.Notes, inFile(path, err)
}

// ReadClusterNames reads a table with a cluster's number, from 1, and its name on each
// line. Every error is an [*Error].
func ReadClusterNames(path string) (names map[int]string, notes []string, err error) {
	f, err := sidefile.Open(path, "")
	if err != nil {
		return nil, nil, inFile(path, err)
	}
	names, err = f.ClusterNames()
	return names, f.Notes, inFile(path, err)
}
