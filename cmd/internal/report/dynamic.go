package report

import (
	"cmp"
	"io"
	"slices"
	"strings"

	"github.com/blocklab-sbm/blocklab/cmd/internal/figure"
	"github.com/blocklab-sbm/blocklab/cmd/internal/render"
	"github.com/blocklab-sbm/blocklab/query"
)

// These bound the tables of a dynamic run; query changes gives them in full.
const maxMovesListed, maxStepsListed, maxMembersListed = 500, 400, 20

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
	p.Shown, p.Flow, p.K = &levelPage{Noun: p.Noun}, picture{figure.Changes(r.Changes, p.Noun, r.Names)}, picture{figure.K(r.Counts)}
	p.Trace, p.Rank, p.Autocorrelation = picture{traces.Trace()}, picture{traces.Rank()}, picture{traces.Autocorrelation()}
	return writePage(w, "dynamic.html", p)
}

// Chip is that of a cluster of the visits.
func (p *dynamicPage) Chip(cluster int) chip {
	number := p.Changes.Partition.Number(cluster)
	return chip{Number: number, Name: p.Names[number], colour: figure.NumberedColour(number)}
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

// MemberText names the first of some nodes.
func (p *dynamicPage) MemberText(nodes []int32) string {
	var names []string
	for _, node := range nodes[:min(len(nodes), maxMembersListed)] {
		// The isolates keep a name that runs from right to left from turning its neighbours round.
		names = append(names, "\u2068"+render.Escape(p.Network.Names[node])+"\u2069")
	}
	if more := len(nodes) - len(names); more > 0 {
		return strings.Join(names, ", ") + " and " + render.Count(more, "other")
	}
	return strings.Join(names, ", ")
}

// Moves lists them in order of time or, of very many, the surest.
func (p *dynamicPage) Moves() []query.Move {
	moves := slices.SortedStableFunc(slices.Values(p.Changes.Moves), func(a, b query.Move) int { return cmp.Compare(b.Probability, a.Probability) })
	moves = moves[:min(len(moves), maxMovesListed)]
	slices.SortFunc(moves, func(a, b query.Move) int { return cmp.Or(a.Layer-b.Layer, a.Node-b.Node) })
	return moves
}
