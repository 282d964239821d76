package cli

import (
	"fmt"
	"strconv"

	"github.com/blocklab-sbm/blocklab/cmd/internal/render"
	"github.com/blocklab-sbm/blocklab/query"
)

func modesCommand() *command {
	c := &command{
		name:    "modes",
		summary: "The distinct explanations that the chains found, and what differs",
		details: "A mode is a group of states that lie near each other and apart from the rest. Its share is a probability " +
			"only if every chain moves between the modes. Each mode's clusters are numbered by their own sizes; " +
			"the moves speak of the first mode's, and JSON has every mode's partition.",
		examples: []string{"blocklab query modes friends"},
	}
	return c.answering(modesResult)
}

type modeJSON struct {
	Mode         int                   `json:"mode"`
	Share        float64               `json:"share"`
	ChainShares  []float64             `json:"chain_shares"`
	NonEmpty     int                   `json:"k_nonempty"`
	Sizes        []int                 `json:"sizes"`
	LogJoint     float64               `json:"log_joint"`
	MeanLogJoint float64               `json:"mean_log_joint"`
	Spread       float64               `json:"expected_vi"`
	ARI          float64               `json:"ari_to_first"`
	Moves        []modeMoveJSON        `json:"differences"`
	Clusters     render.Object[*int32] `json:"clusters"`
}

type modeMoveJSON struct {
	From  int      `json:"cluster_in_first"`
	To    int      `json:"cluster"`
	Nodes []string `json:"nodes"`
}

func modesResult(e *env, r *openedRun) (render.Result, error) {
	found, err := r.Posterior.Modes()
	if err != nil {
		return render.Result{}, err
	}
	e.warnAll(found.Warnings)
	names := r.Network.Names
	table := render.NewTable("mode", "share", "clusters", "mean_log_joint", "nodes_moved")
	for _, chain := range found.Chains {
		table.Columns = append(table.Columns, "chain_"+strconv.Itoa(chain))
	}
	screen := []render.Block{modesSentence(found), table}
	var modes []modeJSON
	for at, mode := range found.Modes {
		document := modeJSON{
			Mode: at + 1, Share: mode.Share, ChainShares: mode.ChainShares, NonEmpty: len(mode.Sizes), Sizes: byNumber(mode.Numbering, mode.Sizes),
			LogJoint: mode.LogJoint, MeanLogJoint: mode.MeanLogJoint, Spread: mode.Spread, ARI: mode.Agreement.ARI,
			Clusters: clusterNumbers(names, withoutUnplaced(r, mode.Labels), mode.Numbering),
		}
		moved := 0
		for _, move := range mode.Differences {
			document.Moves = append(document.Moves, modeMoveJSON{found.Modes[0].Number(move.From), mode.Number(move.To), namesOf(names, move.Nodes)})
			moved += len(move.Nodes)
		}
		row := []render.Cell{render.Int(at + 1), render.Float(mode.Share, 3), render.Int(len(mode.Sizes)), render.Float(mode.MeanLogJoint, 1), render.Int(moved)}
		for _, share := range mode.ChainShares {
			row = append(row, render.Float(share, 2))
		}
		table.Add(row...)
		modes = append(modes, document)
		if at > 0 {
			screen = append(screen, moveLines(names, at+1, mode, found.Modes[0]))
		}
	}
	return render.Result{Table: table, Screen: screen, JSON: struct {
		Chains   []int      `json:"chains"`
		Modes    []modeJSON `json:"modes"`
		Warnings []string   `json:"warnings"`
	}{found.Chains, modes, found.Warnings}}, nil
}

func modesSentence(found *query.Modes) render.Paragraph {
	if found.TooFew {
		return "The chains are too short to say how many explanations there are. These are the groups of states so far."
	}
	if len(found.Modes) == 1 {
		return "The states make one explanation: no group of them stands apart from the rest."
	}
	return render.Paragraphf("The states make %d distinct explanations.", len(found.Modes))
}

// moveLines words the largest differences between a mode and the first.
func moveLines(names []string, number int, mode, first query.Mode) render.Lines {
	const shown, indent = 6, "    "
	lines := render.Lines{fmt.Sprintf("Mode %d, against mode 1 (ARI %.2f):", number, mode.Agreement.ARI)}
	for at, move := range mode.Differences {
		if at == shown {
			return append(lines, "  and "+render.Count(len(mode.Differences)-shown, "smaller move")+", which --format json lists")
		}
		who := fmt.Sprintf("%d of the %d in cluster %d", len(move.Nodes), first.Sizes[move.From], first.Number(move.From))
		if len(move.Nodes) == first.Sizes[move.From] {
			who = fmt.Sprintf("all of cluster %d", first.Number(move.From))
		}
		where := fmt.Sprintf("cluster %d", first.Number(move.Joins))
		if move.Joins < 0 {
			where = fmt.Sprintf("a new cluster of %d", mode.Sizes[move.To])
		}
		lines = append(lines, "  "+who+", to "+where+":", indent+nameLines(namesOf(names, move.Nodes), screenColumns-len(indent), 1)[0])
	}
	return lines
}
