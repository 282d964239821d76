package query

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/blocklab-sbm/blocklab/engine"
	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/engine/network"
)

// Changes says who moved under a dynamic model, when, and how surely.
type Changes struct {
	// Visits lists what the Partition labels, and has the nodes and the layers.
	Visits *network.Visits
	// Partition is that of the visits, with the least expected VI.
	Partition *Partition
	// Moves has each change of cluster in the Partition, by layer and then by node.
	Moves []Move
	// Layers has an entry for each of the network's.
	Layers   []LayerChanges
	Warnings []string
}

// Move is a node's change of cluster since its last visit.
type Move struct {
	Node, Layer int
	From, To    int
	// Probability is that the node changed its cluster at this visit, whichever the two were.
	// Nearby also counts a change at its visit before or after, so it is high where the move
	// is sure and only its time is not.
	Probability, Nearby float64
}

// LayerChanges describes one layer.
type LayerChanges struct {
	Name string
	// Nodes counts those with an edge in it, and Returning those that also had one earlier.
	Nodes, Returning int
	// Moved is the mean number of those that have changed their cluster, over the states.
	Moved float64
	// Clusters lists those of the Partition that have nodes here, in increasing order, and
	// Sizes runs beside it.
	Clusters, Sizes []int
	// Began lists the clusters that no earlier layer has, and Ended those that no later one
	// has. The first and the last layer with any nodes have none of the one or the other.
	Began, Ended []int
}

// Changes answers for a dynamic model, of its clusters or of the groups that the posterior is in.
func (p Posterior) Changes() (*Changes, error) {
	p = p.OfVisits()
	if p.Model.Visits() == nil {
		return nil, errors.New("the model is not dynamic, so no node changes its cluster")
	}
	part, err := p.Partition(VI)
	if err != nil {
		return nil, err
	}
	return p.changesIn(part)
}

func (p Posterior) changesIn(part *Partition) (*Changes, error) {
	v := p.Model.Visits()
	c := &Changes{Visits: v, Partition: part, Layers: describeLayers(v, part), Warnings: part.Warnings}
	changed := func(labels []int32, visit int32) bool { return v.Follows(visit) && labels[visit-1] != labels[visit] }
	var moved []int32 // the visits of the Moves
	for visit := range int32(len(v.Node)) {
		if changed(part.Labels, visit) {
			moved = append(moved, visit)
			c.Moves = append(c.Moves, Move{Node: int(v.Node[visit]), Layer: int(v.Layer[visit]), From: int(part.Labels[visit-1]), To: int(part.Labels[visit])})
		}
	}
	draws := 0.0
	err := p.each(func(s *model.State) {
		draws++
		for visit := range int32(len(v.Node)) {
			if changed(s.Labels, visit) {
				c.Layers[v.Layer[visit]].Moved++
			}
		}
		for at, visit := range moved {
			if changed(s.Labels, visit) {
				c.Moves[at].Probability++
			}
			if changed(s.Labels, visit-1) || changed(s.Labels, visit) || changed(s.Labels, visit+1) {
				c.Moves[at].Nearby++
			}
		}
	})
	for at := range c.Layers {
		c.Layers[at].Moved /= draws
	}
	for at := range c.Moves {
		c.Moves[at].Probability /= draws
		c.Moves[at].Nearby /= draws
	}
	slices.SortStableFunc(c.Moves, func(a, b Move) int { return a.Layer - b.Layer })
	return c, err
}

// describeLayers gives all but the Moved.
func describeLayers(v *network.Visits, part *Partition) []LayerChanges {
	layers := make([]LayerChanges, len(v.Source.Layers))
	for at, layer := range v.Source.Layers {
		layers[at].Name = layer.Name
	}
	first, last := slices.Min(v.Layer), slices.Max(v.Layer)
	for k, visits := range part.Members() {
		born, ended := last, first
		for _, visit := range visits {
			l := &layers[v.Layer[visit]]
			if l.Nodes++; v.Follows(visit) {
				l.Returning++
			}
			if len(l.Clusters) == 0 || l.Clusters[len(l.Clusters)-1] != k {
				l.Clusters, l.Sizes = append(l.Clusters, k), append(l.Sizes, 0)
			}
			l.Sizes[len(l.Sizes)-1]++
			born, ended = min(born, v.Layer[visit]), max(ended, v.Layer[visit])
		}
		if born > first {
			layers[born].Began = append(layers[born].Began, k)
		}
		if ended < last {
			layers[ended].Ended = append(layers[ended].Ended, k)
		}
	}
	return layers
}

// Life describes one cluster over all layers.
type Life struct {
	// It has nodes in so many Layers, from the First to the Last, and in those a MeanSize.
	Layers, First, Last int
	MeanSize            float64
	// Members lists the nodes that are ever in it, those with the most visits there first.
	Members []int32
}

// Lives has an entry for each cluster of the Partition.
func (c *Changes) Lives() []Life {
	lives := make([]Life, len(c.Partition.Sizes))
	for at, layer := range c.Layers {
		for _, k := range layer.Clusters {
			if lives[k].Layers++; lives[k].Layers == 1 {
				lives[k].First = at
			}
			lives[k].Last = at
		}
	}
	for k, visits := range c.Partition.Members() {
		life, counts := &lives[k], map[int32]int{}
		for _, visit := range visits {
			counts[c.Visits.Node[visit]]++
		}
		life.MeanSize, life.Members = float64(len(visits))/float64(life.Layers), slices.Compact(through(visits, c.Visits.Node))
		slices.SortStableFunc(life.Members, func(i, j int32) int { return counts[j] - counts[i] })
	}
	return lives
}

// likely is the probability from which a move counts as found.
const likely = 0.5

// Found counts the Moves that more likely than not took place at about their time, and the
// nodes that made them.
func (c *Changes) Found() (moves, nodes int) {
	movers := map[int]bool{}
	for _, m := range c.Moves {
		if m.Nearby > likely {
			moves, movers[m.Node] = moves+1, true
		}
	}
	return moves, len(movers)
}

// Busiest lists the layers that some node returns to, with those in which most move first.
func (c *Changes) Busiest() []int {
	layers := slices.DeleteFunc(indices(len(c.Layers)), func(at int) bool { return c.Layers[at].Returning == 0 })
	slices.SortStableFunc(layers, func(a, b int) int { return cmp.Compare(c.Layers[b].Moved, c.Layers[a].Moved) })
	return layers
}

// Sentence says when the network changed most, or that nothing changed.
func (c *Changes) Sentence() string {
	moves, nodes := c.Found()
	busiest := c.Busiest()
	if len(busiest) == 0 {
		return "No node has an edge in more than one layer, so none can be followed."
	}
	most := c.Layers[busiest[0]]
	switch {
	case moves == 0 && most.Moved < max(strayMoves, strayShare*float64(most.Returning)):
		return "Nothing changed: no node is likely to have moved to another community."
	case moves == 0:
		return fmt.Sprintf("No one move is likely, though the states have some: most in layer %s, with about %.0f.", most.Name, most.Moved)
	}
	found := fmt.Sprintf("In all, %d moves are likely, by %d of the %d nodes.", moves, nodes, c.Visits.Source.Nodes)
	if moves == 1 {
		found = "In all, one move is likely."
	}
	return fmt.Sprintf("The network changed most in layer %s, where about %.0f of %d nodes moved. %s", most.Name, max(most.Moved, 1), most.Returning, found)
}

// Where nothing changes, the prior still leaves a layer up to about strayMoves, or strayShare
// of its nodes, in the mean.
const strayMoves, strayShare = 3, 0.01

// dynamicSummary is SummaryAtLevel for a dynamic model.
func (b *basis) dynamicSummary() (*Summary, error) {
	ofVisits, err := b.membership(b.estimate(VI))
	if err != nil {
		return nil, err
	}
	m, run := coverOf(b.Model.Visits(), AllLayers).membership(ofVisits), b.census
	s := &Summary{
		Counts: b.clusterCounts(run), Blocks: blocksOf(m), Diagnostics: run.diagnostics, Warnings: m.Warnings,
		Levels: []Level{{m.Partition.Labels, m.Partition.Sizes, m.Partition.Sides, m.Partition.Numbering}},
	}
	s.Overview, s.Degrees.Dispersion = s.Blocks, math.NaN()
	if s.Changes, err = b.changesIn(ofVisits.Partition); err != nil {
		return nil, err
	}
	if g := b.grouped; g != nil {
		run, s.Groups, s.Grouped = g.run, g.count, s.Blocks
	} else if _, err := b.surveyGroups(run, b.lowest); err != nil {
		return nil, err
	} else {
		s.Groups = run.survey.Chosen
	}
	s.Finest, s.NoneRepeats, s.Stored = run.survey.finest(), run.survey.NoneRepeats(), b.stored().clusterCounts(run)
	if s.Caution = engine.Caution(b.Model, run.best.Labels); s.Caution != "" {
		s.Warnings = append(slices.Clip(s.Warnings), s.Caution)
	}
	if err := b.describeCommunities(s, run); err != nil {
		return nil, err
	}
	// Nodes that move have no one partition to test, but the model itself takes each layer's degrees as given.
	if exist := s.Communities.Exist; exist != Unclear && s.Caution == "" {
		s.BeyondDegrees.Beyond = new(exist == Present)
	}
	return s, nil
}
