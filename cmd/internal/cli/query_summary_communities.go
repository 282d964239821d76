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
	if c.Disconnected > 0 && len(s.members) > 1 {
		sentences = append(sentences, fmt.Sprintf("Not connected inside: %s; query partition --connected splits them.", render.Count(c.Disconnected, s.noun)))
	}
	if g := s.Groups; s.Grouped == nil && !s.Diagnostics.Converged && g.K < s.Finest.K && g.K > 1 && g.Repeats {
		sentences = append(sentences, fmt.Sprintf("They merge into %s that repeat from chain to chain; see --groups auto.", render.Count(g.K, "group")))
	}
	return wrapped(sentences...)
}
