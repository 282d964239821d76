package network

// Visits lists each node of a layered network once for every layer in which it has an
// edge to another. They are numbered by node, and then by layer.
type Visits struct {
	// Source is the network that they are of.
	Source *Network
	// Node and Layer give those of each visit.
	Node, Layer []int32
	// Start has each node's first visit, and then the number of visits. A node without
	// any starts where the next does.
	Start []int32
}

// Follows reports whether a visit is of the same node as the one before it. The number
// of visits may stand for one, and follows none.
func (v *Visits) Follows(visit int32) bool {
	return visit > 0 && int(visit) < len(v.Node) && v.Node[visit-1] == v.Node[visit]
}

// Unfold returns the visits of a layered network, and the network whose nodes they are.
// That has the same layers and edges, without the loops, and calls a visit NODE@LAYER.
func (n *Network) Unfold() (*Visits, *Network) {
	// Step 1: count each node's visits.
	v := &Visits{Source: n, Start: make([]int32, n.Nodes+1)}
	n.eachVisit(func(node, _ int32) { v.Start[node+1]++ }, nil)
	for node := range n.Nodes {
		v.Start[node+1] += v.Start[node]
	}
	count := v.Start[n.Nodes]
	v.Node, v.Layer = make([]int32, count), make([]int32, count)

	// Step 2: number them, and give the edges their new ends. Within a layer the visits are
	// in the order of their nodes, so its edges stay sorted.
	unfolded := &Network{
		Shape: Shape{Nodes: int(count), Rows: int(v.Start[n.Rows]), Directed: n.Directed}, Names: make([]string, count),
		Layers: make([]Layer, len(n.Layers)), Timed: n.Timed, Categories: n.Categories, Summed: n.Summed, Weighted: n.Weighted,
	}
	for at, layer := range n.Layers {
		unfolded.Layers[at] = Layer{Name: layer.Name, Step: layer.Step, Edges: make([]Edge, 0, len(layer.Edges))}
	}
	made := make([]int32, n.Nodes)
	latest := func(node int32) int32 { return v.Start[node] + made[node] - 1 }
	n.eachVisit(func(node, layer int32) {
		made[node]++
		visit := latest(node)
		v.Node[visit], v.Layer[visit], unfolded.Names[visit] = node, layer, n.Names[node]+"@"+n.Layers[layer].Name
	}, func(layer int32, e Edge) {
		own := &unfolded.Layers[layer]
		own.Edges = append(own.Edges, Edge{From: latest(e.From), To: latest(e.To), Weight: e.Weight})
	})
	unfolded.sumLayers()
	return v, unfolded
}

// eachVisit goes through the layers in order. It reports each visit before its first edge,
// and then, if asked, each edge that is no loop.
func (n *Network) eachVisit(visit func(node, layer int32), edge func(layer int32, e Edge)) {
	seenUpTo := make([]int32, n.Nodes)
	for layer := range int32(len(n.Layers)) {
		for _, e := range n.Layers[layer].Edges {
			if e.From == e.To {
				continue
			}
			for _, node := range [2]int32{e.From, e.To} {
				if seenUpTo[node] <= layer {
					seenUpTo[node] = layer + 1
					visit(node, layer)
				}
			}
			if edge != nil {
				edge(layer, e)
			}
		}
	}
}
