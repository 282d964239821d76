package query

import (
	"cmp"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/blocklab-sbm/blocklab/query/internal/labeling"
)

// Loss says what it costs to report one partition when another is true.
type Loss string

// The losses.
const (
	// VI is the variation of information, in nats.
	VI Loss = "vi"
	// Binder counts the pairs of nodes wrongly put together or apart.
	Binder Loss = "binder"
	// MAP is 1 for any difference, so that the likeliest partition is best.
	MAP Loss = "map"
)

func (l Loss) check() error {
	if l != VI && l != Binder && l != MAP {
		return fmt.Errorf("unknown loss %q: choose %s, %s or %s", l, VI, Binder, MAP)
	}
	return nil
}

func (l Loss) of(c labeling.Comparison) float64 {
	if l == Binder {
		return c.Binder
	}
	return c.VI
}

// Side says which nodes of a bipartite network a cluster holds. It is "" in
// any other network.
type Side string

// The sides.
const (
	Rows    Side = "rows"
	Columns Side = "columns"
)

// Partition is one clustering that stands for the posterior.
type Partition struct {
	Loss Loss
	// Labels gives each node's cluster. Equal clusters are numbered by their
	// mean sizes after unswitching, to one decimal, and then by first node.
	Labels []int32
	Numbering
	// Sizes and Sides describe each cluster.
	Sizes []int
	Sides []Side
	// Unplaced lists, in increasing order, the nodes that are in no cluster: under the
	// communities model, those without an edge. Sizes and Members leave them out. Their
	// Labels are 0, so that the whole can be scored.
	Unplaced []int32
	// OfVisits is, for the nodes of a dynamic model, the partition of the visits that they
	// are taken from. The figures below are then its own.
	OfVisits *Partition
	// LogJoint is, under a nested model, that of the Hierarchy of the same loss.
	LogJoint float64
	// ExpectedLoss is the mean loss against the states.
	ExpectedLoss float64
	// Visits counts the states, among Draws, that are exactly this partition.
	Visits, Draws int
	Ball          Ball
	// Reconciled means that the posterior is wide, and that after a brief search
	// each node went to its likeliest cluster.
	Reconciled bool
	// EveryChain marks the clusters that every chain finds: on average its states
	// have a cluster that shares three quarters of the nodes in either.
	EveryChain []bool
	Warnings   []string
}

// Members lists each cluster's nodes, in the network's order.
func (p *Partition) Members() [][]int32 {
	members := labeling.Members(p.Labels)
	if p.Unplaced != nil {
		members[0] = slices.DeleteFunc(members[0], func(node int32) bool { return !p.Placed(node) })
	}
	return members
}

// Found counts the clusters that every chain finds, and their nodes.
func (p *Partition) Found() (clusters, nodes int) {
	for k, size := range p.Sizes {
		if p.EveryChain[k] {
			clusters, nodes = clusters+1, nodes+size
		}
	}
	return clusters, nodes
}

// Ball is the smallest ball around a partition that holds 95% of the posterior
// (Wade and Ghahramani 2018).
type Ball struct {
	// Metric is Binder for that loss, and VI for the others.
	Metric Loss
	Radius float64
	// Farthest is a state on the ball's edge. Coarsest and Finest are the
	// farthest among those inside that have the fewest and the most clusters.
	Farthest, Coarsest, Finest Bound
}

// Bound is a partition that marks the extent of a Ball.
type Bound struct {
	Labels   []int32
	NonEmpty int
	Distance float64
}

// Partition returns the clustering with the least expected loss. For VI and
// Binder it is found by a search that is not confined to the stored states,
// though for VI its number of clusters stays within their range. Where the
// posterior is wide that search is brief, and for VI each node then goes to its
// likeliest cluster. For MAP it is the best hierarchy's: see Hierarchy.
func (p Posterior) Partition(loss Loss) (*Partition, error) {
	if p.nodes != nil {
		return p.nodes.answerPartition(loss)
	}
	if err := loss.check(); err != nil {
		return nil, err
	}
	b, err := p.basis()
	if err != nil {
		return nil, err
	}
	return b.partition(loss)
}

func (b *basis) partition(loss Loss) (*Partition, error) { return b.numbered(b.estimate(loss)) }

// numbered returns an estimate's partition with its final numbers.
func (b *basis) numbered(e *estimate) (*Partition, error) {
	part, err := b.counted(e)
	if err == nil && b.level == 0 && len(slices.Compact(slices.Clone(part.Sizes))) < len(part.Sizes) {
		_, err = b.membershipIn(e, part) // numbers the equal clusters
	}
	return part, err
}

// fewVisits is the count below which a partition's probability is a guess.
const fewVisits = 5

// counted is describe with the Visits, which may take a reading of the states.
func (b *basis) counted(e *estimate) (part *Partition, err error) {
	e.score(b.Model)
	part = b.describe(e)
	part.Visits, err = b.visits(part.Labels)
	if err != nil || e.loss != MAP {
		return part, err
	}
	part.ExpectedLoss = 1 - float64(part.Visits)/float64(part.Draws)
	if part.Visits < min(fewVisits, part.Draws) {
		subject := "the likeliest stored partition hardly recurs"
		if b.Best != nil {
			subject = "the best partition known hardly recurs among the states"
		}
		part.Warnings = append(part.Warnings, subject+", so likelier ones probably exist; the vi loss gives a steadier answer")
	}
	return part, nil
}

// describe returns an estimate's partition at the basis's level, with equal
// clusters in order of first node. Its Visits are scaled up from the subsample's.
func (b *basis) describe(e *estimate) *Partition {
	return b.describeLabels(e, b.Model.LabelsAt(e.Hierarchy, b.level))
}

func (b *basis) describeLabels(e *estimate, labels []int32) *Partition {
	part := &Partition{Loss: e.loss, LogJoint: e.logJoint, Reconciled: e.alignment != nil, Draws: b.census.draws, Warnings: slices.Clone(b.census.warnings)}
	part.Labels, part.Sizes = labeling.Ranked(labels)
	part.Unplaced = unplacedNodes(b.Model)
	part.Sizes[0] -= len(part.Unplaced)
	part.Sides = b.sides(part.Labels, len(part.Sizes))
	part.Numbering = b.numbering(part.PlacedLabels(), b.level)
	if at, sampled := b.subsample.index[labeling.Hash(labels)]; sampled {
		part.Visits = b.subsample.counts[at] * part.Draws / len(b.subsample.draws)
	}
	metric := e.loss
	if metric == MAP {
		metric = VI
	}
	comparisons, found := b.subsample.survey(labels)
	if b.level > 0 {
		_, found = b.counterparts(labels).survey(labels)
	}
	distances, mean := b.subsample.distances(metric, comparisons)
	part.Ball, part.ExpectedLoss = b.subsample.ball(metric, distances), mean
	part.EveryChain = make([]bool, len(part.Sizes))
	for node, k := range part.Labels {
		part.EveryChain[k] = found[labels[node]]
	}
	if !e.complete {
		part.Warnings = append(part.Warnings, "the search for the best partition reached its limit of effort, so a better one may exist")
	}
	return part
}

// foundLikeness is the mean Jaccard index from which a chain finds a cluster.
const foundLikeness = 0.75

// survey measures a partition against each of the subsample's, and says which of
// its clusters every chain finds.
func (d *subsample) survey(labels []int32) (comparisons []labeling.Comparison, found []bool) {
	reference := labeling.NewReference(labels)
	chainsOf := make([][]int, len(d.partitions))
	for _, draw := range d.draws {
		chainsOf[draw.partition] = append(chainsOf[draw.partition], draw.chain)
	}
	clusters := int(slices.Max(labels)) + 1
	surplus := map[int][]float64{} // of likeness over foundLikeness, by chain and cluster
	for at, other := range d.partitions {
		table := reference.Cross(other)
		comparisons = append(comparisons, table.Compare())
		likeness := table.Likeness()
		floats.AddConst(-foundLikeness, likeness)
		for _, chain := range chainsOf[at] {
			if surplus[chain] == nil {
				surplus[chain] = make([]float64, clusters)
			}
			floats.Add(surplus[chain], likeness)
		}
	}
	found = slices.Repeat([]bool{true}, clusters)
	for _, ofChain := range surplus {
		for k, sum := range ofChain {
			found[k] = found[k] && sum >= 0
		}
	}
	return comparisons, found
}

// sides gives the side of each of a partition's clusters.
func (p Posterior) sides(labels []int32, clusters int) []Side {
	sides := make([]Side, clusters)
	if rows := p.Model.RowsApart(); rows > 0 {
		for i, k := range labels {
			sides[k] = Rows
			if i >= rows {
				sides[k] = Columns
			}
		}
	}
	return sides
}

// rounding is the most by which sums that are equal in theory may differ.
const rounding = 1e-12

func (d *subsample) ball(metric Loss, distances []float64) Ball {
	order := indices(len(distances))
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(distances[i], distances[j]) })
	ball, mass := Ball{Metric: metric}, 0.0
	for _, at := range order {
		if mass >= 1-2*tail-rounding && distances[at] > ball.Radius+rounding {
			break
		}
		bound := Bound{Labels: d.partitions[at], NonEmpty: int(slices.Max(d.partitions[at])) + 1, Distance: distances[at]}
		if mass == 0 || bound.NonEmpty <= ball.Coarsest.NonEmpty {
			ball.Coarsest = bound
		}
		if bound.NonEmpty >= ball.Finest.NonEmpty {
			ball.Finest = bound
		}
		ball.Farthest, ball.Radius = bound, bound.Distance
		mass += d.weights[at]
	}
	for _, bound := range []*Bound{&ball.Farthest, &ball.Coarsest, &ball.Finest} {
		bound.Labels, _ = labeling.Ranked(bound.Labels)
	}
	return ball
}

// Agreement says how well two partitions agree; 1 is perfectly.
type Agreement struct {
	// ARI is the adjusted Rand index, which is 0 on average by chance.
	ARI float64
	// NMI is the mutual information over the mean of the two entropies.
	NMI float64
	// Nodes counts those compared.
	Nodes int
}

// Agree compares two labellings of the same nodes. A node with a negative
// label in either is left out. With no node left, Nodes is 0 and the indices
// mean nothing.
func Agree(a, b []int32) Agreement {
	var keptA, keptB []int32
	for i := range a {
		if a[i] >= 0 && b[i] >= 0 {
			keptA, keptB = append(keptA, a[i]), append(keptB, b[i])
		}
	}
	keptA, _ = labeling.Canonical(keptA)
	keptB, _ = labeling.Canonical(keptB)
	c := labeling.Compare(keptA, keptB)
	return Agreement{ARI: c.ARI, NMI: c.NMI, Nodes: len(keptA)}
}
