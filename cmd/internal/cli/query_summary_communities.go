package cli

import (
	"fmt"

	"github.com/blocklab-sbm/blocklab/cmd/internal/render"
	"github.com/blocklab-sbm/blocklab/cmd/internal/report"
	"github.com/blocklab-sbm/blocklab/query"
)

// communitiesJSON is what a summary adds under the communities model.
type communitiesJSON struct {
	// Exist is null where it is unclear.
	Exist          *bool        `json:"has_communities"`
	LogBayesFactor float64      `json:"log_bayes_factor"`
	Mixing         float64      `json:"mixing"`
	MixingInterval intervalJSON `json:"mixing_interval"`
	Modularity     float64      `json:"modularity"`
	Disconnected   int          `json:"disconnected"`
	Unplaced       []string     `json:"unplaced"`
	// Changes is set for a dynamic run.
	Changes *changeSummaryJSON `json:"changes,omitempty"`
}

type changeSummaryJSON struct {
	Moves int `json:"moves"`
	Nodes int `json:"nodes"`
	// Busiest is null if no move is likely.
	Busiest *string            `json:"most_in"`
	Layers  []layerChangesJSON `json:"layers"`
}

func (s *summaryView) communitiesJSON() *communitiesJSON {
	c := s.Communities
	if c == nil {
		return nil
	}
	document := &communitiesJSON{
		LogBayesFactor: c.LogBayesFactor, Mixing: c.Mixing.Mean, MixingInterval: intervalJSON(c.Mixing),
		Modularity: c.Modularity, Disconnected: c.Disconnected, Unplaced: namesOf(s.run.Network.Names, s.Blocks.Membership.Partition.Unplaced),
	}
	if c.Exist != query.Unclear {
		document.Exist = new(c.Exist == query.Present)
	}
	if changes := s.Changes; changes != nil {
		own := &changeSummaryJSON{Layers: newLayerChangesJSON(changes)}
		if own.Moves, own.Nodes = changes.Found(); own.Moves > 0 {
			own.Busiest = &changes.Layers[changes.Busiest()[0]].Name
		}
		document.Changes = own
	}
	return document
}

// communitiesLines take the place of the grid of blocks, which under this model follows
// from the degrees and the mixing.
func (s *summaryScreen) communitiesLines() render.Lines {
	c := s.Communities
	var sentences []string
	if len(s.members) > 1 {
		sentences = append(sentences, report.MixingSentence(c, s.run.Posterior.Model.Spec()))
	}
	if unplaced := s.partition.Unplaced; unplaced != nil {
		sentences = append(sentences, "In no "+s.noun+": "+render.Count(len(unplaced), "node")+" without an edge.")
	}
	if c.Disconnected > 0 && len(s.members) > 1 && s.Changes == nil {
		sentences = append(sentences, fmt.Sprintf("Not connected inside: %s; query partition --connected splits them.", render.Count(c.Disconnected, s.noun)))
	}
	if g := s.Groups; s.Grouped == nil && !s.Diagnostics.Converged && g.K < s.Finest.K && g.K > 1 && g.Repeats {
		sentences = append(sentences, fmt.Sprintf("They merge into %s that repeat from chain to chain; see --groups auto.", render.Count(g.K, "group")))
	}
	return wrapped(sentences...)
}

// dynamicBlocks is the screen of a dynamic run.
func (s *summaryScreen) dynamicBlocks() []render.Block {
	c := s.Changes
	blocks := []render.Block{s.opening(), s.lifeTable(), wrapped(c.Sentence())}
	if moves, _ := c.Found(); moves > 0 {
		blocks = append(blocks, layerChangesTable(c, shownLayers))
	}
	if lines := s.communitiesLines(); lines != nil {
		blocks = append(blocks, lines)
	}
	return append(blocks, append(wrapped(s.Diagnostics.Gist()), s.nextLines()...))
}

// lifeTable lists the largest clusters of a dynamic run, with how long they last.
func (s *summaryScreen) lifeTable() *render.Table {
	lives, width := s.Changes.Lives(), screenColumns-len(s.noun+"  layers  mean size  ")
	table := render.NewTable(s.noun, "layers", "mean size", "most constant members")
	if len(lives) > shownClusters {
		table.Title, lives = fmt.Sprintf("The %d largest of the %d %ss", shownOfMany, len(lives), s.noun), lives[:shownOfMany]
	}
	for k, life := range lives {
		members := nameLines(namesOf(s.run.Network.Names, life.Members), width, 1)[0]
		table.Add(render.Int(s.Changes.Partition.Number(k)), render.Int(life.Layers), render.Float(life.MeanSize, 0), render.Text(members))
	}
	return table
}
