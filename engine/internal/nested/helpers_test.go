package nested

import (
	"fmt"
	"iter"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/blocklab-sbm/blocklab/engine/network"
)

// testCase is a small network with a model for it.
type testCase struct {
	name   string
	net    *network.Network
	config Config
}

func (c testCase) target() *Target { return NewTarget(c.net, c.config) }

// geometric is the factor of --values geometric, with an excess of 1.
var geometric = &Values{
	Stats: func(weight float64) Sums { return Sums{weight - 1} },
	LogFactor: func(edges float64, sums Sums) float64 {
		return logGamma(1+edges) + logGamma(1+sums[0]) - logGamma(2+edges+sums[0])
	},
}

func logGamma(x float64) float64 {
	value, _ := math.Lgamma(x)
	return value
}

// randomNetwork has two planted groups, weights from 1 to 3, and a last node
// without edges.
func randomNetwork(shape network.Shape, inside, outside float64, seed uint64) *network.Network {
	random := rand.New(rand.NewPCG(seed, 1))
	var edges []network.Edge
	for i := range int32(shape.Nodes - 1) {
		for j := range int32(shape.Nodes - 1) {
			possible := i < j || i > j && shape.Directed || i == j && shape.SelfLoops
			if shape.Bipartite() {
				possible = int(i) < shape.Rows && int(j) >= shape.Rows
			}
			chance := outside
			if i%2 == j%2 {
				chance = inside
			}
			if possible && random.Float64() < chance {
				edges = append(edges, network.Edge{From: i, To: j, Weight: float64(1 + random.IntN(3))})
			}
		}
	}
	return mustNetwork(shape, edges)
}

func mustNetwork(shape network.Shape, edges []network.Edge) *network.Network {
	net, err := network.New(shape, edges)
	if err != nil {
		panic(err)
	}
	return net
}

// testCases has each shape of network with each treatment of weights.
func testCases(nodes, levels int, inside, outside float64) (cases []testCase) {
	shapes := []struct {
		name string
		network.Shape
	}{
		{"undirected", network.Shape{Nodes: nodes, SelfLoops: true}},
		{"directed", network.Shape{Nodes: nodes, Directed: true, SelfLoops: true}},
		{"bipartite", network.Shape{Nodes: nodes + 1, Rows: (nodes + 1) / 2}},
	}
	values := []struct {
		name string
		Config
	}{{"none", Config{}}, {"counts", Config{Counts: true}}, {"geometric", Config{Values: geometric}}}
	for _, shape := range shapes {
		for _, v := range values {
			v.Levels = levels
			net := randomNetwork(shape.Shape, inside, outside, uint64(len(cases)))
			cases = append(cases, testCase{shape.name + "/" + v.name, net, v.Config})
		}
	}
	// Each shape has layers too, with another treatment of weights, and one has attributes.
	for at, shape := range shapes {
		c := cases[at*len(values)+(at+2)%len(values)]
		c.name = "layers/" + c.name
		for layer, chances := range [][2]float64{{inside, outside}, {outside / 2, inside / 2}, {outside / 8, outside / 8}} {
			net := randomNetwork(shape.Shape, chances[0], chances[1], uint64(len(cases)+100*layer))
			c.config.Layers = append(c.config.Layers, net.Edges.All())
		}
		if at == 1 {
			c.config.Attributes = categories
		}
		cases = append(cases, c)
	}
	c := cases[0]
	c.name, c.config.Attributes = "attribute/"+c.name, categories
	return append(cases, c)
}

// category gives a node one of two values, or −1 for an unknown one.
func category(node int32) int32 { return node%3 - 1 }

// categories is the factor of category. Key 2 counts the known values.
var categories = &Attributes{
	Of: func(node int32) []Statistic {
		if category(node) < 0 {
			return nil
		}
		return []Statistic{{Key: category(node)}, {Key: 2}}
	},
	LogFactor: func(key int32, nodes float64, _ Sums) float64 {
		if key == 2 {
			return -logGamma(1 + nodes)
		}
		return logGamma(nodes+0.5) - logGamma(0.5)
	},
}

// layers lists the edges of each layer, of which there is at least one.
func (c testCase) layers() []iter.Seq[network.Edge] {
	if c.config.Layers == nil {
		return []iter.Seq[network.Edge]{c.net.Edges.All()}
	}
	return c.config.Layers
}

// randomHierarchy has about a third as many groups at each level as at the one below.
func randomHierarchy(t *Target, random *rand.Rand) Hierarchy {
	var partitions [][]int32
	sides := make([]int, t.Nodes)
	for node := range sides {
		sides[node] = t.sideOf(int32(node))
	}
	for range t.Levels {
		labels, groups := make([]int32, len(sides)), len(sides)/3/t.sides()+1
		for item, side := range sides {
			labels[item] = int32(side*groups + random.IntN(groups))
		}
		labels, former := renumber(labels)
		partitions, sides = append(partitions, labels), make([]int, len(former))
		for g, label := range former {
			sides[g] = int(label) / groups
		}
	}
	c := Concentrations{grid[20+random.IntN(12)], grid[20+random.IntN(12)], grid[20+random.IntN(12)]}
	return Hierarchy{partitions[0], partitions[1:], c}
}

// byNode gives each node's group at every level, numbered in order of appearance.
func byNode(s *State) [][]int32 {
	labels, levels := slices.Clone(s.levels[0].groupOf), make([][]int32, s.target.Levels)
	for l := range levels {
		levels[l], _ = renumber(labels)
		for node, g := range labels {
			labels[node] = s.parent(l, g)
		}
	}
	return levels
}

// stateKey names a hierarchy, however it is labelled.
func stateKey(s *State) string { return fmt.Sprint(byNode(s)) }

// setPartitions lists the partitions of items that keep their sides apart.
func setPartitions(sides []int) [][]int32 {
	found := [][]int32{{0}}
	for item := 1; item < len(sides); item++ {
		var longer [][]int32
		for _, labels := range found {
			for g := range slices.Max(labels) + 2 {
				if other := slices.Index(labels, g); other < 0 || sides[other] == sides[item] {
					longer = append(longer, append(slices.Clone(labels), g))
				}
			}
		}
		found = longer
	}
	return found
}

// allHierarchies lists every hierarchy of a tiny network.
func allHierarchies(t *Target) (all []Hierarchy) {
	var extend func(partitions [][]int32, sides []int)
	extend = func(partitions [][]int32, sides []int) {
		if len(partitions) == t.Levels {
			all = append(all, Hierarchy{partitions[0], partitions[1:], t.resolve(Concentrations{})})
			return
		}
		for _, labels := range setPartitions(sides) {
			above := make([]int, slices.Max(labels)+1)
			for item, g := range labels {
				above[g] = sides[item]
			}
			extend(append(slices.Clone(partitions), labels), above)
		}
	}
	sides := make([]int, t.Nodes)
	for node := range sides {
		sides[node] = t.sideOf(int32(node))
	}
	extend(nil, sides)
	return all
}
