package cli

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/urfave/cli/v2"

	"github.com/blocklab-sbm/blocklab/cmd/internal/render"
	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/query"
)

type hierarchyOptions struct {
	loss query.Loss
}

func hierarchyCommand() *command {
	var o hierarchyOptions
	c := &command{
		name:    "hierarchy",
		summary: "The clusters at every level of a nested run",
		details: "Level 1 is the clustering of `query partition`, and each further level groups the clusters of the one below. " +
			"vi and binder give the levels that are nearest on average to the stored states. " +
			"map gives the best hierarchy known: minus its log joint is the description length. A flat model has one level.",
		examples: []string{"blocklab query hierarchy friends", "blocklab query hierarchy friends --loss map -o levels.csv"},
		flags:    []cli.Flag{lossFlag(&o.loss)},
	}
	return c.answering(o.result)
}

type hierarchyJSON struct {
	Loss     query.Loss `json:"loss"`
	LogJoint float64    `json:"log_joint"`
	// Concentrations is null under a flat model.
	Concentrations *model.Concentrations `json:"concentrations"`
	Levels         []levelJSON           `json:"levels"`
	Warnings       []string              `json:"warnings"`
}

type levelJSON struct {
	Level    int          `json:"level"`
	NonEmpty int          `json:"k_nonempty"`
	Sizes    []int        `json:"sizes"`
	Sides    []query.Side `json:"sides,omitempty"`
	// Parents gives each cluster's number at the next level; the top has none.
	Parents  []int32               `json:"parents,omitempty"`
	Clusters render.Object[*int32] `json:"clusters"`
}

func (o *hierarchyOptions) result(e *env, r *openedRun) (render.Result, error) {
	h, err := r.Posterior.Hierarchy(o.loss)
	if err != nil {
		return render.Result{}, err
	}
	e.warnAll(h.Warnings)
	names := r.Network.Names
	document := hierarchyJSON{Loss: h.Loss, LogJoint: h.LogJoint, Warnings: h.Warnings}
	if r.Posterior.Model.Description().Hierarchical {
		document.Concentrations = &h.Concentrations
	}
	var columns []string
	for at, level := range h.Levels {
		own := levelJSON{
			Level: at + 1, NonEmpty: len(level.Sizes), Sizes: byNumber(level.Numbering, level.Sizes), Sides: byNumber(level.Numbering, sidesIfAny(level.Sides)),
			Clusters: clusterNumbers(names, withoutUnplaced(r, level.Labels), level.Numbering),
		}
		if at+1 < len(h.Levels) {
			above := h.Levels[at+1]
			own.Parents = make([]int32, len(own.Sizes))
			for node, k := range level.Labels {
				own.Parents[level.Number(int(k))-1] = int32(above.Number(int(above.Labels[node])))
			}
		}
		document.Levels, columns = append(document.Levels, own), append(columns, "level_"+strconv.Itoa(at+1))
	}
	table := nodeTable(names, columns, func(row []render.Cell, node int) []render.Cell {
		for _, level := range h.Levels {
			cell := render.Int(level.Number(int(level.Labels[node])))
			if r.Posterior.Model.Unplaced(int32(node)) {
				cell = render.Cell{}
			}
			row = append(row, cell)
		}
		return row
	})
	return render.Result{JSON: document, Table: table, Screen: document.screen()}, nil
}

func (h hierarchyJSON) screen() []render.Block {
	var fields render.Fields
	fields.Add("log joint", render.Float(h.LogJoint, 3))
	if c := h.Concentrations; c != nil {
		fields.Add("between", render.Significant(c.Between, 4))
		if c.Within > 0 { // a bipartite network has none
			fields.Add("within", render.Significant(c.Within, 4))
		}
		fields.Add("degree shape", render.Significant(c.DegreeShape, 4))
	}
	sizes := render.NewTable("level", "clusters", "largest", "median", "smallest")
	for _, level := range h.Levels {
		s := slices.DeleteFunc(slices.Sorted(slices.Values(level.Sizes)), func(size int) bool { return size == 0 })
		slices.Reverse(s)
		sizes.Add(render.Int(level.Level), render.Int(len(s)), render.Int(s[0]), render.Int(s[len(s)/2]), render.Int(s[len(s)-1]))
	}
	blocks := []render.Block{fields, sizes}
	for at := len(h.Levels) - 1; at > 0; at-- {
		if h.Levels[at].NonEmpty > 1 {
			blocks = append(blocks, h.Levels[at].groupLines(h.Levels[at-1]))
		}
	}
	return append(blocks, render.Paragraph("--format csv or json gives every node's clusters."))
}

// overviewRows is the most clusters of a level that the screen lists.
const overviewRows = 20

// groupLines lists the clusters of the level below in each of a level's.
func (l levelJSON) groupLines(below levelJSON) render.Lines {
	parts := make([][]string, len(l.Sizes))
	for k, parent := range below.Parents {
		if parent > 0 {
			parts[parent-1] = append(parts[parent-1], strconv.Itoa(k+1))
		}
	}
	lines := render.Lines{fmt.Sprintf("Level %d, by its clusters of level %d", l.Level, below.Level)}
	for k, numbers := range parts {
		if numbers == nil {
			continue
		}
		if len(lines) > overviewRows {
			return append(lines, fmt.Sprintf("  and %d more", l.NonEmpty-overviewRows))
		}
		lead := fmt.Sprintf("  %d (%s): ", k+1, render.Count(l.Sizes[k], "node"))
		lines = append(lines, lead+nameLines(numbers, screenColumns-len(lead), 1)[0])
	}
	return lines
}
