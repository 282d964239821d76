package simulate

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/engine/network"
	"github.com/blocklab-sbm/blocklab/engine/option"
)

// Communities is the communities model with all its parameters set.
type Communities struct {
	Shape network.Shape
	// Clusters gives each node's community, from 0. One may hold both rows and columns.
	Clusters []int32
	// Degrees gives the number of ties that each node may expect.
	Degrees []float64
	// Mixing is the share of the ties that go anywhere. The rest stay in their community.
	Mixing float64
	// Counted makes the number of a pair's ties its weight. Otherwise every weight is 1.
	Counted bool
	// Names are the nodes' names; nil numbers them from 0.
	Names []string
}

// Draw makes one network. Each tie starts at a node drawn in proportion to its degree, and
// ends at another drawn likewise, among all nodes or within the community. Loops are left
// out, and the ties of one pair become one edge.
func (c *Communities) Draw(rng *rand.Rand) (*network.Network, error) {
	if err := c.check(); err != nil {
		return nil, err
	}
	var sources, targets lottery
	inside := make([]lottery, slices.Max(c.Clusters)+1)
	for node, degree := range c.Degrees {
		if node < c.Shape.Rows || !c.Shape.Bipartite() {
			sources.add(int32(node), degree)
		}
		if node >= c.Shape.Rows {
			targets.add(int32(node), degree)
			inside[c.Clusters[node]].add(int32(node), degree)
		}
	}
	var ties []network.Edge
	for range c.drawTieCount(len(sources.nodes) > 0 && len(targets.nodes) > 0, rng) {
		from, among := sources.draw(rng), &targets
		if own := &inside[c.Clusters[from]]; rng.Float64() >= c.Mixing && len(own.nodes) > 0 {
			among = own
		}
		to := among.draw(rng)
		if from > to && !c.Shape.Directed {
			from, to = to, from
		}
		if from != to {
			ties = append(ties, network.Edge{From: from, To: to, Weight: 1})
		}
	}
	net, err := network.New(c.Shape, joinTies(ties, c.Counted))
	if err == nil && c.Names != nil {
		net.Names = c.Names
	}
	return net, err
}

func (c *Communities) check() error {
	if err := checkShape(c.Shape); err != nil {
		return err
	}
	switch n := c.Shape.Nodes; {
	case len(c.Clusters) != n || len(c.Degrees) != n || c.Names != nil && len(c.Names) != n:
		return fmt.Errorf("each of the %d nodes needs one cluster, one degree and, if any has, one name", n)
	case slices.Min(c.Clusters) < 0 || int(slices.Max(c.Clusters)) >= MaxNodes:
		return fmt.Errorf("the clusters must be numbered from 0, and below %d", MaxNodes)
	case !(slices.Min(c.Degrees) >= 0) || math.IsInf(floats.Sum(c.Degrees), 1):
		return errors.New("the degrees must be finite, and none negative")
	case !(c.Mixing >= 0 && c.Mixing <= 1):
		return option.Errorf("{Communities.Mixing} is %v; give a share from 0 to 1", c.Mixing)
	}
	return CheckSize(c.Shape.Nodes, floats.Sum(c.Degrees)/2)
}

func (c *Communities) drawTieCount(possible bool, rng *rand.Rand) int {
	if !possible {
		return 0
	}
	return int(distuv.Poisson{Lambda: floats.Sum(c.Degrees) / 2, Src: rng}.Rand())
}

// joinTies makes one edge of the ties of each pair.
func joinTies(ties []network.Edge, counted bool) []network.Edge {
	slices.SortFunc(ties, func(a, b network.Edge) int { return cmp.Or(cmp.Compare(a.From, b.From), cmp.Compare(a.To, b.To)) })
	edges := ties[:0]
	for _, tie := range ties {
		if last := len(edges) - 1; last < 0 || edges[last].From != tie.From || edges[last].To != tie.To {
			edges = append(edges, tie)
		} else if counted {
			edges[last].Weight++
		}
	}
	return edges
}

// lottery draws nodes in proportion to their weights.
type lottery struct {
	nodes []int32
	// upTo is the sum of the weights so far.
	upTo []float64
}

func (l *lottery) add(node int32, weight float64) {
	if weight > 0 {
		l.nodes, l.upTo = append(l.nodes, node), append(l.upTo, l.total()+weight)
	}
}

func (l *lottery) total() float64 {
	if len(l.upTo) == 0 {
		return 0
	}
	return l.upTo[len(l.upTo)-1]
}

func (l *lottery) draw(rng *rand.Rand) int32 {
	return l.nodes[sort.SearchFloat64s(l.upTo, rng.Float64()*l.total())]
}

// FromCommunities draws a network, with all its layers, from the posterior predictive
// distribution of the communities model at one partition. It keeps the nodes' names and
// their expected strengths. It returns each node's cluster too, numbered from 0.
func FromCommunities(m *model.Model, labels []int32, rng *rand.Rand) (*network.Network, []int32, error) {
	if m.Description().Engine != model.CommunitiesEngine {
		return nil, nil, errors.New("the model is not one of communities; use FromPartition, FromHierarchy or FromLayers")
	}
	if err := m.CheckLabels(labels); err != nil {
		return nil, nil, err
	}
	observed := m.Network()
	mixings, chances := m.Mixing(labels)
	c := Communities{Shape: observed.Shape, Mixing: mixings[pick(chances, rng)], Counted: m.Data() == model.WeightsGivenDegrees, Names: observed.Names}
	c.Shape.SelfLoops = false
	c.Clusters, _ = compact(labels)
	net, err := drawLayers(observed, func(layer int) (*network.Network, error) {
		c.Degrees = m.Strengths(layer)
		return c.Draw(rng)
	})
	return net, c.Clusters, err
}
