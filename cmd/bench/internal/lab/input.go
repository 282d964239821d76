package lab

import (
	"bufio"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/engine/network"
	"github.com/blocklab-sbm/blocklab/importers"
	"github.com/blocklab-sbm/blocklab/query"
)

// Input is a network on disk, in a form for each program.
type Input struct {
	Name string
	// File is what blocklab reads.
	File   string
	Shape  network.Shape
	Edges  int
	Family model.Family
	// Truth is nil if the true clusters are unknown.
	Truth []int32

	dir  string
	keep bool
	// pairs is the peer's file: a line of two node numbers for each edge.
	pairs string
	// numbers is nil where the nodes are named by their numbers.
	numbers map[string]int
}

// Reading says how to take a user's file.
type Reading struct {
	Directed, NoSelfLoops bool
	Family                model.Family
}

func (l *Lab) newInput(name, folder string, net *network.Network, family model.Family) (*Input, error) {
	dir, err := l.folder(folder)
	return &Input{
		Name: name, Shape: net.Shape, Edges: net.Edges.Count() + net.Edges.LoopCount(), Family: family,
		dir: dir, keep: l.keep, pairs: filepath.Join(dir, "network.txt"),
	}, err
}

// Plant writes the network of a seed as an edge list, with its true clusters
// beside it. Nodes without an edge are left out, as a list cannot show them.
func (l *Lab) Plant(name string, seed uint64, net *network.Network, truth []int32, family model.Family) (*Input, error) {
	in, err := l.newInput(name, fmt.Sprintf("%s-seed%d", name, seed), net, family)
	if err != nil {
		return nil, err
	}
	pairs := pairsOf(net, false)
	for _, node := range renumber(pairs, net.Nodes) {
		in.Truth = append(in.Truth, truth[node])
	}
	in.File, in.Shape.Nodes = in.pairs, len(in.Truth)
	clusters := make([][2]int32, len(in.Truth))
	for node, cluster := range in.Truth {
		clusters[node] = [2]int32{int32(node), cluster}
	}
	return in, errors.Join(writePairs(in.pairs, pairs), writePairs(filepath.Join(in.dir, "network.truth"), clusters))
}

// PlantWeighted writes a network as an edge list with weights, and loads that.
func (l *Lab) PlantWeighted(name string, net *network.Network, family model.Family) (*Input, error) {
	var lines []byte
	for e := range net.Edges.All() {
		lines = fmt.Appendln(lines, e.From, e.To, e.Weight)
	}
	path, err := l.Write(name+".txt", lines)
	if err != nil {
		return nil, err
	}
	return l.Load(path, Reading{Family: family})
}

// Write makes a file in a folder of its own, and returns its path.
func (l *Lab) Write(name string, content []byte) (string, error) {
	dir, err := l.folder("written")
	if err != nil {
		return "", err
	}
	path := filepath.Join(dir, name)
	return path, os.WriteFile(path, content, 0o600)
}

// Load takes a user's file. Its true clusters are read from a file beside it,
// if there is one whose extension is .truth or .truth.csv.
func (l *Lab) Load(path string, how Reading) (*Input, error) {
	net, err := ReadNetwork(path, how)
	if err != nil {
		return nil, err
	}
	m, err := model.New(net, model.Spec{Family: how.Family})
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	stem := strings.TrimSuffix(path, filepath.Ext(path))
	in, err := l.newInput(filepath.Base(stem), "file", net, m.Spec().Family)
	if err != nil {
		return nil, err
	}
	in.File, in.numbers = path, make(map[string]int, net.Nodes)
	for node, name := range net.Names {
		in.numbers[name] = node
	}
	if in.Truth, err = truthBeside(stem, net); err != nil {
		return nil, err
	}
	return in, writePairs(in.pairs, pairsOf(net, in.Family == model.Poisson || in.Family == model.DegreeCorrected))
}

func truthBeside(stem string, net *network.Network) ([]int32, error) {
	for _, path := range []string{stem + ".truth", stem + ".truth.csv"} {
		if _, err := os.Stat(path); err != nil {
			continue
		}
		truth, _, err := importers.ReadPartition(path, net)
		if node := slices.Index(truth, -1); err == nil && node >= 0 {
			return nil, fmt.Errorf("%s gives node %q no cluster; give every node one", path, net.Names[node])
		}
		return truth, err
	}
	return nil, nil
}

// ReadNetwork reads a file that holds one network.
func ReadNetwork(path string, how Reading) (*network.Network, error) {
	file, err := importers.Read(path, importers.Options{Directed: how.Directed, NoSelfLoops: how.NoSelfLoops})
	if err != nil {
		return nil, err
	}
	if len(file.Networks) > 1 {
		return nil, fmt.Errorf("%s holds %d networks; write one of them out with blocklab export network", path, len(file.Networks))
	}
	return file.Networks[0].Network, nil
}

// Close removes the input's files and projects, unless the lab keeps them.
func (in *Input) Close() {
	if !in.keep {
		_ = os.RemoveAll(in.dir) // the lab tries again when it closes
	}
}

// ARI is a partition's adjusted Rand index against the truth, or NaN if either
// is unknown.
func (in *Input) ARI(labels []int32) float64 {
	if in.Truth == nil || labels == nil {
		return math.NaN()
	}
	return query.Agree(in.Truth, labels).ARI
}

// Reordered returns the labels of the input's nodes in the order of a network that
// was read from its file.
func (in *Input) Reordered(labels []int32, net *network.Network) ([]int32, error) {
	ordered := make([]int32, len(labels))
	for i, name := range net.Names {
		node, err := in.number(name)
		if err != nil {
			return nil, err
		}
		ordered[i] = labels[node]
	}
	return ordered, nil
}

// LogJoint scores a partition of the input's nodes under a model of it, in
// which the nodes may come in another order.
func (in *Input) LogJoint(m *model.Model, labels []int32) (float64, error) {
	ordered, err := in.Reordered(labels, m.Network())
	if err != nil {
		return 0, err
	}
	if err := m.CheckLabels(ordered); err != nil {
		return 0, err
	}
	return m.LogJoint(ordered), nil
}

func (in *Input) number(name string) (int, error) {
	if in.numbers == nil {
		if node, err := strconv.Atoi(name); err == nil && node >= 0 && node < in.Shape.Nodes {
			return node, nil
		}
	} else if node, known := in.numbers[name]; known {
		return node, nil
	}
	return 0, fmt.Errorf("blocklab names a node %q, which %s does not have", name, in.File)
}

// pairsOf lists the edges, counts as repeats if so asked. They are shuffled, so
// that their order helps neither the reading nor the search.
func pairsOf(net *network.Network, counts bool) [][2]int32 {
	pairs := make([][2]int32, 0, net.Edges.Count()+net.Edges.LoopCount())
	for e := range net.Edges.All() {
		pairs = append(pairs, [2]int32{e.From, e.To})
		for n := 1.0; counts && n < e.Weight; n++ {
			pairs = append(pairs, [2]int32{e.From, e.To})
		}
	}
	shuffle(pairs)
	return pairs
}

// PairWeights returns a network's weights in the order of its input's pairs, or nil if it
// has none.
func PairWeights(net *network.Network) (weights []float64) {
	if !net.Weighted {
		return nil
	}
	for e := range net.Edges.All() {
		weights = append(weights, e.Weight)
	}
	shuffle(weights)
	return weights
}

// shuffle reorders all lists of one length alike.
func shuffle[T any](list []T) {
	rand.New(rand.NewPCG(1, 1)).Shuffle(len(list), func(a, b int) { list[a], list[b] = list[b], list[a] })
}

// renumber closes the gaps that nodes without an edge leave, and returns the
// former numbers of the others.
func renumber(pairs [][2]int32, nodes int) (former []int32) {
	linked := make([]bool, nodes)
	for _, pair := range pairs {
		linked[pair[0]], linked[pair[1]] = true, true
	}
	number := make([]int32, nodes)
	for node := range int32(nodes) {
		if linked[node] {
			number[node], former = int32(len(former)), append(former, node)
		}
	}
	for i, pair := range pairs {
		pairs[i] = [2]int32{number[pair[0]], number[pair[1]]}
	}
	return former
}

func writePairs(path string, pairs [][2]int32) error {
	f, err := os.Create(path)
	if err != nil {
		return err
	}
	w := bufio.NewWriter(f)
	for _, pair := range pairs {
		line := append(strconv.AppendInt(w.AvailableBuffer(), int64(pair[0]), 10), ' ')
		w.Write(append(strconv.AppendInt(line, int64(pair[1]), 10), '\n'))
	}
	// Writing back in the background would slow whatever is measured next.
	return errors.Join(w.Flush(), f.Sync(), f.Close())
}
