package report

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/blocklab-sbm/blocklab/cmd/internal/figure"
	"github.com/blocklab-sbm/blocklab/engine/network"
	"github.com/blocklab-sbm/blocklab/query"
)

// These bound the tables of a dynamic run; query changes gives them in full.
const maxMovesListed, maxStepsListed, maxVisitorsListed = 500, 400, 500

// dynamicPage is what the template shows of a run whose nodes change their cluster.
type dynamicPage struct {
	*runPage
	Noun    string
	Flow, K picture
}

func (r Run) writeDynamic(w io.Writer) error {
	traces, err := figure.ReadTraces(r.Posterior.Counted())
	if err != nil {
		return err
	}
	p := &dynamicPage{runPage: &runPage{Run: r}, Noun: "cluster"}
	if r.Merged != nil {
		p.Noun = "group"
	}
	if err := p.addUsualClusters(); err != nil {
		return err
	}
	p.Flow, p.K = picture{figure.Changes(r.Changes, p.Noun, r.Names)}, picture{figure.K(r.Counts)}
	p.Trace, p.Rank, p.Autocorrelation = picture{traces.Trace()}, picture{traces.Rank()}, picture{traces.Autocorrelation()}
	return writePage(w, "dynamic.html", p)
}

// addUsualClusters lets the reader explore the network, with each node in its most frequent cluster.
func (p *dynamicPage) addUsualClusters() error {
	nodes, err := p.Posterior.OfNodes(query.AllLayers)
	if err != nil {
		return err
	}
	levels, err := nodes.BlocksByLevel()
	if err != nil {
		return err
	}
	scene := figure.NewScene(p.Network, nodes.Model.Description(), levels)
	scene.Noun = p.Noun
	p.Shown = &levelPage{LevelDetails: &query.LevelDetails{Blocks: levels[0]}, Number: 1, Noun: p.Noun, view: scene.At(0)}
	p.LevelPages = []*levelPage{p.Shown}
	if err := p.Customise(p.Shown.view); err != nil {
		return err
	}
	p.describe(p.Shown, nodes)
	m := scene.Map()
	p.Explorer = p.newExplorer(m)
	listed := *p.Network
	listed.Attributes = append(slices.Clip(listed.Attributes), p.movesByNode())
	p.Nodes, err = newNodeTable(&listed, p.LevelPages, p.Shown, m.Spots(figure.WideWidth))
	return err
}

// movesByNode words each node's moves, for the reader who looks it up.
func (p *dynamicPage) movesByNode() network.Attribute {
	const most = 4
	texts, counts := make([]string, p.Network.Nodes), make([]int, p.Network.Nodes)
	for _, m := range p.Changes.Moves {
		switch counts[m.Node]++; {
		case counts[m.Node] == 1:
			texts[m.Node] = fmt.Sprintf("from %d to %d in %s", p.Chip(m.From).Number, p.Chip(m.To).Number, p.LayerName(m.Layer))
		case counts[m.Node] <= most:
			texts[m.Node] += fmt.Sprintf(", to %d in %s", p.Chip(m.To).Number, p.LayerName(m.Layer))
		}
	}
	for node, count := range counts {
		if count > most {
			texts[node] += fmt.Sprintf(", and %d more", count-most)
		}
	}
	return network.Attribute{Name: "Moves", Values: texts}
}

// Chip is that of a cluster of the visits.
func (p *dynamicPage) Chip(cluster int) chip {
	number := p.Changes.Partition.Number(cluster)
	return chip{Number: number, Name: cellText(p.Names[number]), colour: figure.NumberedColour(number)}
}

// LayerName and NodeName take their places in the network.
func (p *dynamicPage) LayerName(layer int) string { return p.Changes.Layers[layer].Name }
func (p *dynamicPage) NodeName(node int) string   { return p.Network.Names[node] }

// LayerRows lists the layers in order or, of very many, those in which most nodes move.
func (p *dynamicPage) LayerRows() (rows []query.LayerChanges) {
	if len(p.Changes.Layers) <= maxStepsListed {
		return p.Changes.Layers
	}
	busiest := p.Changes.Busiest()
	for _, at := range slices.Sorted(slices.Values(busiest[:min(len(busiest), maxStepsListed)])) {
		rows = append(rows, p.Changes.Layers[at])
	}
	return rows
}

// Lives lists the largest clusters.
func (p *dynamicPage) Lives() []query.Life {
	lives := p.Changes.Lives()
	return lives[:min(len(lives), maxClustersListed)]
}

// visitors are the nodes that are in a cluster at times, but usually in another.
type visitors struct {
	Count int
	Names string
}

// Visitors picks them from all who are ever in a cluster. It is nil if there are none.
func (p *dynamicPage) Visitors(cluster int, members []int32) *visitors {
	var names []string
	v, usual := &visitors{}, p.Shown.Partition()
	for _, node := range members {
		if usual.Number(int(usual.Labels[node])) == p.Changes.Partition.Number(cluster) {
			continue
		}
		if v.Count++; v.Count <= maxVisitorsListed {
			// The isolates keep a name that runs from right to left from turning its neighbours round.
			names = append(names, "\u2068"+cellText(p.Network.Names[node])+"\u2069")
		}
	}
	if v.Names = strings.Join(names, ", "); v.Count > len(names) {
		v.Names += fmt.Sprintf(". These %d stay longest.", len(names))
	}
	if v.Count == 0 {
		return nil
	}
	return v
}

// Moves lists them in order of time or, of very many, the surest.
func (p *dynamicPage) Moves() []query.Move {
	moves := slices.SortedStableFunc(slices.Values(p.Changes.Moves), func(a, b query.Move) int { return cmp.Compare(b.Probability, a.Probability) })
	moves = moves[:min(len(moves), maxMovesListed)]
	slices.SortFunc(moves, func(a, b query.Move) int { return cmp.Or(a.Layer-b.Layer, a.Node-b.Node) })
	return moves
}
