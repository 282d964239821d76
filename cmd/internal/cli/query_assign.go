package cli

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/floats"

	"github.com/blocklab-sbm/blocklab/cmd/internal/render"
	"github.com/blocklab-sbm/blocklab/query"
)

func assignCommand() *command {
	var edges newEdges
	c := &command{
		name:    "assign",
		summary: "Place new nodes in the run's clusters, without sampling again",
		details: "The file has all the edges of the new nodes, with the run's nodes and with each other, in any format that import reads. " +
			"Edges between two of the run's nodes are passed over, so it may be the whole updated network. " +
			"It is read like the run's own file, unless flags say otherwise.\n" +
			"Each new node gets a probability for each cluster of `query partition`, and for a new one. " +
			"The old nodes stay where they are; to let them move too, fit the updated network with --init and --match.",
		examples: []string{"blocklab query assign friends --edges newcomers.csv", "blocklab query assign friends --edges newcomers.csv --groups auto -o placed.csv"},
		flags:    edges.flags(),
	}
	return c.answeringAtLevel(func(e *env, r *openedRun) (render.Result, error) {
		net, known, err := edges.read(e, r)
		if err != nil {
			return render.Result{}, err
		}
		e.console.Busy("placing the new nodes")
		a, err := r.Posterior.Assign(net, known)
		if errors.Is(err, query.ErrBadEdges) {
			return render.Result{}, badInput(fmt.Errorf("%s: %w", edges.path, err))
		} else if err != nil {
			return render.Result{}, err
		}
		return assigned{a, namesOf(net.Names, a.Nodes)}.result(e), nil
	})
}

// assigned is an assignment with the names of its nodes.
type assigned struct {
	*query.Assignment
	names []string
}

type assignJSON struct {
	Draws    int                           `json:"draws"`
	Nodes    render.List[assignedNodeJSON] `json:"nodes"`
	Warnings []string                      `json:"warnings"`
}

type assignedNodeJSON struct {
	Node string `json:"node"`
	// Cluster is null where a new one is likeliest, or nothing ties the node to the run.
	Cluster       *int                   `json:"cluster"`
	Probability   float64                `json:"probability"`
	Probabilities render.Object[float64] `json:"probabilities"`
}

// Of more than allListed clusters, JSON lists those with a probability of leastListed,
// and CSV has no column for each.
const allListed, leastListed = 200, 1e-4

// newCluster is the key of a cluster that the run lacks.
const newCluster = "new"

func (a assigned) clusters() int { return len(a.Partition.Sizes) }

func (a assigned) result(e *env) render.Result {
	e.warnAll(a.Warnings)
	e.noteAll(a.Notes)
	a.noteUnplaced(e)
	order := inNumberOrder(a.Partition.Numbering, a.clusters())
	document := assignJSON{Draws: a.Draws, Warnings: a.Warnings, Nodes: func(yield func(assignedNodeJSON) bool) {
		for at, name := range a.names {
			row := a.Row(at)
			number, probability := a.choose(at, row)
			if !yield(assignedNodeJSON{name, number, probability, a.byKey(row, order)}) {
				return
			}
		}
	}}
	return render.Result{JSON: document, Table: a.table(order), Screen: []render.Block{a.screen()}}
}

// noteUnplaced says why some nodes get no cluster.
func (a assigned) noteUnplaced(e *env) {
	apart, untied := 0, 0
	for at := range a.names {
		if floats.MaxIdx(a.Row(at)) == a.clusters() {
			apart++
		} else if a.Untied[at] {
			untied++
		}
	}
	if len(a.names) == 0 {
		e.console.Note("the run has every node of the file, so there is none to place")
	}
	if apart > 0 {
		e.console.Note("a new cluster is likeliest for %s; to find it, fit the updated network with --init", render.Count(apart, "node"))
	}
	if untied > 0 {
		e.console.Note("no cluster is given for %s that no path joins to the run's nodes", render.Count(untied, "node"))
	}
}

// choose returns the number of a node's likeliest cluster and its probability. They are nil
// and NaN if it gets none.
func (a assigned) choose(at int, row []float64) (number *int, probability float64) {
	if k := floats.MaxIdx(row); k < a.clusters() && !a.Untied[at] {
		return new(a.Partition.Number(k)), row[k]
	}
	return nil, math.NaN()
}

func (a assigned) key(k int) string {
	if k == a.clusters() {
		return newCluster
	}
	return strconv.Itoa(a.Partition.Number(k))
}

func (a assigned) byKey(row []float64, order []int) render.Object[float64] {
	return func(yield func(string, float64) bool) {
		for _, k := range order {
			if (len(order) <= allListed || row[k] >= leastListed) && !yield(a.key(k), row[k]) {
				return
			}
		}
		yield(newCluster, row[a.clusters()])
	}
}

func (a assigned) table(order []int) *render.Table {
	if len(order) > allListed {
		order = nil
	}
	order = append(slices.Clip(order), a.clusters())
	columns := []string{"cluster", "probability"}
	for _, k := range order {
		columns = append(columns, "p_"+a.key(k))
	}
	return nodeTable(a.names, columns, func(cells []render.Cell, at int) []render.Cell {
		row := a.Row(at)
		if number, probability := a.choose(at, row); number != nil {
			cells = append(cells, render.Int(*number), render.Float(probability, 3))
		} else {
			cells = append(cells, render.Cell{}, render.Cell{})
		}
		for _, k := range order {
			cells = append(cells, render.Float(row[k], 3))
		}
		return cells
	})
}

// shownChance is the least probability that does not read 0.000.
const shownChance = 0.0005

// screen has each node's two likeliest clusters.
func (a assigned) screen() *render.Table {
	return nodeTable(a.names, doubtColumns, func(cells []render.Cell, at int) []render.Cell {
		row := a.Row(at)
		if a.Untied[at] && floats.MaxIdx(row) < a.clusters() {
			clear(row)
		}
		for range 2 {
			if k := floats.MaxIdx(row); row[k] >= shownChance {
				cells, row[k] = append(cells, render.Text(a.key(k)), render.Float(row[k], 3)), 0
			} else {
				cells = append(cells, render.Cell{}, render.Cell{})
			}
		}
		return cells
	})
}
