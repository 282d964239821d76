package query

import (
	"cmp"
	"container/heap"
	"iter"
	"maps"
	"slices"

	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/engine/network"
	"github.com/blocklab-sbm/blocklab/engine/option"
	"github.com/blocklab-sbm/blocklab/query/internal/labeling"
)

const (
	// shortlistMargin is how many pairs beyond twice those asked for are ranked
	// on the full set of states.
	shortlistMargin = 5000
	// Up to scanPairs, every pair is scored for the shortlist, on as many states
	// as predictWork allows, up to screenStates. Beyond it, searchStates states
	// each put forward the pairs of their densest blocks.
	scanPairs    = 4_000_000
	screenStates = 256
	searchStates = 8
)

// PredictTop returns the n likeliest edges among the pairs that have none in
// the network, observed or not, likeliest first. With layers, a pair counts in
// each where it has none. Its memory grows with n and the nodes, not with the pairs.
func (p Posterior) PredictTop(n int) (*Predictions, error) {
	p = p.stored()
	return p.predictTop(n, shortlistMargin, p.pairsAsked() <= scanPairs)
}

// pairsAsked counts the pairs, once in each layer that is asked about.
func (p Posterior) pairsAsked() int64 {
	return int64(min(float64(p.Model.Network().Pairs())*float64(len(p.layersAsked())), 1<<62))
}

func (p Posterior) predictTop(n, margin int, scan bool) (*Predictions, error) {
	net := p.Model.Network()
	absent := p.pairsAsked()
	for _, layer := range p.layersAsked() {
		absent -= int64(net.EdgeCountIn(layer))
	}
	if n < 1 || min(int64(n), absent) > maxPredictions {
		return nil, option.Errorf("%w: the number for {Posterior.PredictTop} must be between 1 and %d", ErrBadPairs, maxPredictions)
	}
	n = int(min(int64(n), absent))
	c, err := p.census()
	if err != nil {
		return nil, err
	}
	// 1. Scoring every pair on every state would cost too much, so shortlist them on a few states.
	size := 2*n + margin
	var shortlist []Prediction
	if absent <= int64(size) {
		shortlist = slices.Collect(p.absentPairs())
	} else if shortlist, err = p.shortlist(size, c.draws, scan); err != nil {
		return nil, err
	}
	// 2. Score the shortlist as any given pairs are scored, and keep the best.
	result, err := p.predict(shortlist, c)
	if err != nil {
		return nil, err
	}
	result.Pairs, result.Screened = likeliest(result.Pairs, n), absent > int64(size)
	return result, nil
}

// shortlist returns the size absent pairs that are likeliest on a few states.
func (p Posterior) shortlist(size, total int, scan bool) ([]Prediction, error) {
	wanted := searchStates
	if scan {
		wanted = min(screenStates, p.affordableStates(int(p.pairsAsked())))
	}
	states, err := p.sample(wanted, total)
	if err != nil {
		return nil, err
	}
	var tallies []*model.Tally
	if scan {
		for _, h := range states {
			tallies = append(tallies, p.Model.TallyOf(h, 0))
		}
		return screen(p.absentPairs(), tallies, size), nil
	}
	orders, found := p.nodeOrders(states), map[Prediction]bool{}
	for _, h := range states {
		tally := p.Model.TallyOf(h, 0)
		p.newBlockSearch(tally, h.Labels, orders).collect(size, found)
		if !p.hierarchical() {
			tallies = append(tallies, tally)
		}
	}
	if p.hierarchical() { // its tallies are too large to hold together
		return slices.SortedFunc(maps.Keys(found), byNodes), nil
	}
	return screen(maps.Keys(found), tallies, size), nil
}

// screen keeps the size candidates with the highest mean over the tallies. It gathers up to twice
// as many before each sort, and skips any below the floor: the worst that the last sort kept.
func screen(candidates iter.Seq[Prediction], tallies []*model.Tally, size int) []Prediction {
	var kept []Prediction
	floor := 0.0
	for pair := range candidates {
		for _, tally := range tallies {
			pair.Probability += tally.Layer(pair.Layer).EdgeProbability(pair.From, pair.To)
		}
		if pair.Probability < floor {
			continue
		}
		kept = append(kept, pair)
		if len(kept) == 2*size {
			kept = likeliest(kept, size)
			floor = kept[size-1].Probability
		}
	}
	kept = likeliest(kept, size)
	for at := range kept {
		kept[at].Probability = 0
	}
	return kept
}

func likeliest(pairs []Prediction, n int) []Prediction {
	slices.SortFunc(pairs, func(a, b Prediction) int { return cmp.Or(cmp.Compare(b.Probability, a.Probability), byNodes(a, b)) })
	return pairs[:min(n, len(pairs))]
}

func byNodes(a, b Prediction) int {
	return cmp.Or(cmp.Compare(a.Layer, b.Layer), cmp.Compare(a.From, b.From), cmp.Compare(a.To, b.To))
}

// targetsOf yields the targets of the pairs that start at node i. An
// undirected pair starts at its lower node.
func targetsOf(net *network.Network, i int32) iter.Seq[int32] {
	return func(yield func(int32) bool) {
		first := int32(0)
		if net.Bipartite() && int(i) >= net.Rows {
			return
		} else if !net.Directed {
			first = max(i, int32(net.Rows))
		}
		for j := first; int(j) < net.Nodes; j++ {
			if (i != j || net.SelfLoops) && !yield(j) {
				return
			}
		}
	}
}

func (p Posterior) absentPairs() iter.Seq[Prediction] {
	net := p.Model.Network()
	return func(yield func(Prediction) bool) {
		for _, layer := range p.layersAsked() {
			for i := range int32(net.Nodes) {
				for j := range targetsOf(net, i) {
					if net.WeightIn(layer, i, j) == 0 && !yield(Prediction{From: i, To: j, Layer: layer}) {
						return
					}
				}
			}
		}
	}
}

// nodeOrder lists the nodes as sources and as targets, so that the likeliest pairs of
// a block come first.
type nodeOrder [2][]int32

// nodeOrders has the order of each layer asked about, or one for all. Under degree
// correction it is by degree. Otherwise a block's pairs tie in each state, and those of
// the nodes that stay with their clusters keep the block's probability in the mean.
func (p Posterior) nodeOrders(states []model.Hierarchy) (orders []nodeOrder) {
	net, d := p.Model.Network(), p.Model.Description()
	if !d.DegreeCorrected {
		order := byFallingScore(nodeRange(0, net.Nodes), steadiness(states))
		return []nodeOrder{{order, order}}
	}
	out, in := make([]float64, net.Nodes), make([]float64, net.Nodes)
	if !net.Directed || p.communities() {
		in = out
	}
	for _, layer := range p.layersAsked() {
		var nodes []int32
		for e := range net.EdgesIn(layer) {
			if d.Values != "" && d.Values != model.CountValues {
				e.Weight = 1
			}
			out[e.From] += e.Weight
			in[e.To] += e.Weight
			if net.Layered() {
				nodes = append(nodes, e.From, e.To)
			}
		}
		// A layer leaves out the nodes that it does not touch, whose pairs are its least likely.
		slices.Sort(nodes)
		nodes = slices.Compact(nodes)
		if len(p.layersAsked()) == 1 {
			nodes = nodeRange(0, net.Nodes)
		}
		orders = append(orders, nodeOrder{byFallingScore(nodes, out), byFallingScore(nodes, in)})
		for _, i := range nodes {
			out[i], in[i] = 0, 0
		}
	}
	return orders
}

// steadiness sums the share of its cluster that each node keeps from one state
// to the next.
func steadiness(states []model.Hierarchy) []float64 {
	score, kept := make([]float64, len(states[0].Labels)), make([]float64, len(states[0].Labels))
	for at, next := range states[1:] {
		for _, nodes := range labeling.NewReference(states[at].Labels).Clusters() {
			for _, i := range nodes {
				kept[next.Labels[i]]++
			}
			for _, i := range nodes {
				score[i] += kept[next.Labels[i]] / float64(len(nodes))
			}
			for _, i := range nodes {
				kept[next.Labels[i]] = 0
			}
		}
	}
	return score
}

func byFallingScore(nodes []int32, score []float64) []int32 {
	order := slices.Clone(nodes)
	slices.SortFunc(order, func(i, j int32) int { return cmp.Or(cmp.Compare(score[j], score[i]), cmp.Compare(i, j)) })
	return order
}

func byCluster(order, labels []int32, clusters int) [][]int32 {
	members := make([][]int32, clusters)
	for _, i := range order {
		members[labels[i]] = append(members[labels[i]], i)
	}
	return members
}

// blockSearch walks one state's pairs from the likeliest down. A block is a
// grid of its sources by its targets, and probabilities never rise along either.
type blockSearch struct {
	net      *network.Network
	frontier gridHeap
}

// searchedLayer has a layer's sources and targets, by cluster.
type searchedLayer struct {
	layer            int
	tally            *model.Tally
	sources, targets [][]int32
}

// newBlockSearch starts at the corner of each block; where they are too many to hold, of
// each that has an edge in the layer and of each cluster's own.
func (p Posterior) newBlockSearch(tally *model.Tally, labels []int32, orders []nodeOrder) *blockSearch {
	net, clusters := p.blockNetwork(), int(slices.Max(labels))+1
	b, blocks := &blockSearch{net: p.Model.Network()}, countBlocks(net, labels, p.holdsEveryBlock())
	var sources, targets [][]int32
	for at, layer := range p.layersAsked() {
		if at < len(orders) {
			sources, targets = byCluster(orders[at][0], labels, clusters), byCluster(orders[at][1], labels, clusters)
		}
		if !p.holdsEveryBlock() && net.Layered() {
			counts := countEdges(net, net.EdgesIn(layer), labels)
			for k := range int32(clusters) {
				if len(sources[k]) > 0 && !net.Bipartite() {
					counts[[2]int32{k, k}] += 0
				}
			}
			blocks = sortedCounts(counts)
		}
		in := &searchedLayer{layer, tally.Layer(layer), sources, targets}
		for _, block := range blocks {
			b.reach(gridPoint{in: in, k: block.from, l: block.to})
		}
	}
	return b
}

// collect adds the size likeliest absent pairs to found.
func (b *blockSearch) collect(size int, found map[Prediction]bool) {
	for size > 0 && len(b.frontier) > 0 {
		at := heap.Pop(&b.frontier).(gridPoint)
		b.reach(gridPoint{in: at.in, k: at.k, l: at.l, row: at.row, column: at.column + 1})
		if at.column == 0 {
			b.reach(gridPoint{in: at.in, k: at.k, l: at.l, row: at.row + 1})
		}
		i, j := at.in.sources[at.k][at.row], at.in.targets[at.l][at.column]
		if !b.net.Directed && i > j {
			if at.k == at.l {
				continue // the grid holds it the other way too
			}
			i, j = j, i
		}
		if b.net.Bipartite() && (int(i) < b.net.Rows) == (int(j) < b.net.Rows) {
			continue // a community holds both rows and columns
		}
		if (i != j || b.net.SelfLoops) && b.net.WeightIn(at.in.layer, i, j) == 0 {
			found[Prediction{From: i, To: j, Layer: at.in.layer}] = true
			size--
		}
	}
}

func (b *blockSearch) reach(at gridPoint) {
	if sources, targets := at.in.sources[at.k], at.in.targets[at.l]; int(at.row) < len(sources) && int(at.column) < len(targets) {
		at.probability = at.in.tally.EdgeProbability(sources[at.row], targets[at.column])
		if sources[at.row] == targets[at.column] { // a loop is less likely than the pairs that lie beyond it
			at.probability = 1
		}
		heap.Push(&b.frontier, at)
	}
}

type gridPoint struct {
	in                *searchedLayer
	k, l, row, column int32
	probability       float64
}

// gridHeap has the likeliest point on top and, of equals, that nearest the
// corner of its grid.
type gridHeap []gridPoint

func (h gridHeap) Len() int      { return len(h) }
func (h gridHeap) Swap(i, j int) { h[i], h[j] = h[j], h[i] }
func (h gridHeap) Less(i, j int) bool {
	return cmp.Or(cmp.Compare(h[j].probability, h[i].probability), cmp.Compare(h[i].row+h[i].column, h[j].row+h[j].column)) < 0
}
func (h *gridHeap) Push(x any) { *h = append(*h, x.(gridPoint)) }
func (h *gridHeap) Pop() any {
	last := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return last
}
