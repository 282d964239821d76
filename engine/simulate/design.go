// Package simulate draws networks whose clusters are known.
//
// A [Design] says which cluster each node is in and how each pair of clusters
// is linked. Write one by hand, draw one from the model's prior with
// [FromPrior], or from its posterior with [FromPartition]; then [Design.Draw]
// makes a network from it, in time proportional to the edges drawn. The nested
// model has too many blocks for a Design: [FromHierarchy] draws from it directly.
//
// All randomness comes from the generator passed in, so a seed fixes the result.
package simulate

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/blocklab-sbm/blocklab/engine/internal/machine"
	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/engine/network"
	"github.com/blocklab-sbm/blocklab/engine/option"
)

// Limits on a design, which keep a slip in its settings from filling the memory.
const (
	MaxNodes    = 100_000_000 // CheckSize allows fewer
	MaxClusters = 2_000       // on each side
	maxEdges    = 200_000_000
	maxRate     = 1e15 // counts above 2^53 are no longer whole numbers
)

// Block is the distribution of the pairs between two clusters.
type Block struct {
	// Density is the chance that a pair is an edge or, under the Poisson and
	// degree-corrected families, its mean count.
	Density float64
	// Mean and SD describe an edge's weight under the Gaussian family or Weights.
	// Geometric weights have no SD of their own. Lognormal ones have the median
	// Mean, and their logarithms the standard deviation SD. Under ranks both are of
	// the normal scores.
	Mean, SD float64
	// Shares are the relative chances of an edge's categories under the
	// categorical family.
	Shares []float64
}

// Design is a block model with all its parameters set.
type Design struct {
	Shape network.Shape
	// Family defaults to Bernoulli.
	Family model.Family
	// Weights is the Values of a model.Spec.
	Weights model.Values
	// Clusters gives each node's row of Blocks or, for a column node of a
	// bipartite network, its column of Blocks. A cluster may be empty.
	Clusters []int32
	// Blocks[k][l] describes the pairs from cluster k to cluster l. It is square
	// unless the network is bipartite. An undirected network reads only k ≤ l.
	Blocks [][]Block
	// Out and In are optional degree propensities, one for each node: the
	// density of the pair from i to j is its block's times Out[i]·In[j], with a
	// chance capped at 1. A network that is not directed uses Out at both ends.
	Out, In []float64
	// Names are the nodes' names; nil numbers them from 0.
	Names []string
	// Categories names the categories, and Values gives them numeric weights
	// instead. With neither, they are named type1, type2 and so on.
	Categories []string
	Values     []float64

	// weightAt turns a normal score into a weight. Ranks need it, and only a fitted model has one.
	weightAt func(score float64) float64
}

// Densities makes the blocks of a matrix of densities.
func Densities(matrix [][]float64) [][]Block {
	blocks := make([][]Block, len(matrix))
	for k, row := range matrix {
		blocks[k] = make([]Block, len(row))
		for l, density := range row {
			blocks[k][l].Density = density
		}
	}
	return blocks
}

// Labels returns the true partition as package model takes it: the non-empty
// clusters are numbered from 0, and no row shares a label with a column.
func (d *Design) Labels() []int32 {
	rows, count := compact(d.Clusters[:d.Shape.Rows])
	rest, _ := compact(d.Clusters[d.Shape.Rows:])
	for i := range rest {
		rest[i] += int32(count)
	}
	return append(rows, rest...)
}

// compact renumbers clusters in order of first appearance, and counts them.
func compact(clusters []int32) ([]int32, int) {
	numbers := map[int32]int32{}
	labels := make([]int32, len(clusters))
	for i, k := range clusters {
		number, seen := numbers[k]
		if !seen {
			number = int32(len(numbers))
			numbers[k] = number
		}
		labels[i] = number
	}
	return labels, len(numbers)
}

// Describe describes the design's model.
func (d *Design) Describe() model.Description {
	return model.Spec{Family: cmp.Or(d.Family, model.Bernoulli), Values: d.Weights}.Describe()
}

func (d *Design) categories() int {
	return cmp.Or(len(d.Values), len(d.Categories), len(d.Blocks[0][0].Shares))
}

// triangular reports whether the blocks (k, l) and (l, k) are one.
func (d *Design) triangular() bool { return !d.Shape.Directed && !d.Shape.Bipartite() }

func (d *Design) check() error {
	if err := checkShape(d.Shape); err != nil {
		return err
	}
	if d.Family != "" && !slices.Contains(model.Families(), d.Family) {
		return fmt.Errorf("there is no model %q; the models are %v", d.Family, model.Families())
	}
	if family := cmp.Or(d.Family, model.Bernoulli); d.Weights != "" && !family.Takes(d.Weights) {
		return option.Errorf("{Design.Weights} %s does not go with the %s model; leave it out", d.Weights, family)
	}
	if d.Weights == model.RankValues && d.weightAt == nil {
		return errRanks
	}
	if err := d.checkBlocks(); err != nil {
		return err
	}
	return d.checkNodes()
}

func checkShape(s network.Shape) error {
	switch {
	case s.Nodes < 1 || s.Nodes > MaxNodes:
		return fmt.Errorf("a network needs 1 to %d nodes, not %d", MaxNodes, s.Nodes)
	case s.Rows < 0 || s.Rows >= s.Nodes:
		return fmt.Errorf("a bipartite network needs nodes on both sides, and %d of %d are rows", s.Rows, s.Nodes)
	case s.Bipartite() && (s.Directed || s.SelfLoops):
		return errors.New("a bipartite network has neither direction nor self-loops")
	}
	return CheckSize(s.Nodes, 0)
}

// CheckSize refuses a network that is beyond the limits, or too large for the
// memory of this machine.
func CheckSize(nodes int, edges float64) error {
	// These were measured from the draw to the written file.
	const bytesPerNode, bytesPerEdge = 150, 50
	// A larger network could not be imported again.
	const importable = 50_000_000
	switch {
	case nodes > importable:
		return fmt.Errorf("a network can have at most %d nodes, not %d", importable, nodes)
	case !(edges <= maxEdges):
		return fmt.Errorf("the network would have about %.2g edges, above the limit of %d; use fewer nodes or lower densities", edges, maxEdges)
	}
	if err := machine.Afford(bytesPerNode*float64(nodes) + bytesPerEdge*edges); err != nil {
		return fmt.Errorf("the network %w; use fewer nodes or lower densities", err)
	}
	return nil
}

func (d *Design) checkBlocks() error {
	if len(d.Blocks) == 0 || len(d.Blocks[0]) == 0 {
		return errors.New("the block matrix is empty")
	}
	width, described := len(d.Blocks), d.Describe()
	if d.Shape.Bipartite() {
		width = len(d.Blocks[0])
	}
	for k, row := range d.Blocks {
		if len(row) != width {
			return fmt.Errorf("row %d of the block matrix has %d entries, not %d", k+1, len(row), width)
		}
		for l, b := range row {
			if d.triangular() && l < k {
				continue
			}
			if err := d.checkBlock(described, b); err != nil {
				return fmt.Errorf("block %d,%d: %w", k+1, l+1, err)
			}
		}
	}
	return nil
}

func (d *Design) checkBlock(described model.Description, b Block) error {
	switch counts := described.Measure == model.Rate; {
	case counts && !(b.Density >= 0 && b.Density <= maxRate):
		return fmt.Errorf("the rate %v is not between 0 and %g", b.Density, maxRate)
	case !counts && !(b.Density >= 0 && b.Density <= 1):
		return fmt.Errorf("the density %v is not between 0 and 1; for counts use the poisson model", b.Density)
	case described.HasWeightParameters():
		return checkValues(described.Values, b)
	case described.Measure != model.Shares || b.Density == 0:
		return nil
	case len(b.Shares) != d.categories():
		return fmt.Errorf("there are %d shares for %d categories", len(b.Shares), d.categories())
	}
	return checkWeights("the categories' shares", b.Shares)
}

func (d *Design) checkNodes() error {
	n := d.Shape.Nodes
	if len(d.Clusters) != n || d.Names != nil && len(d.Names) != n {
		return fmt.Errorf("there are %d clusters and %d names for %d nodes", len(d.Clusters), len(d.Names), n)
	}
	for i, k := range d.Clusters {
		limit := len(d.Blocks[0])
		if i < d.Shape.Rows {
			limit = len(d.Blocks)
		}
		if k < 0 || int(k) >= limit {
			return fmt.Errorf("node %d is in cluster %d, but the block matrix has %d", i, k+1, limit)
		}
	}
	for _, theta := range [][]float64{d.Out, d.In} {
		if theta != nil && (len(theta) != n || slices.ContainsFunc(theta, func(x float64) bool { return !nonNegative(x) })) {
			return fmt.Errorf("degree propensities must be %d finite numbers of 0 or more", n)
		}
	}
	return nil
}

// checkWeights accepts relative chances: none negative, and not all zero.
func checkWeights(what string, weights []float64) error {
	total := 0.0
	for _, w := range weights {
		if !nonNegative(w) {
			return fmt.Errorf("%s must be finite and 0 or more, not %v", what, w)
		}
		total += w
	}
	if total == 0 || !nonNegative(total) {
		return fmt.Errorf("%s must have a finite sum above 0", what)
	}
	return nil
}

func nonNegative(x float64) bool { return x >= 0 && !math.IsInf(x, 1) }
