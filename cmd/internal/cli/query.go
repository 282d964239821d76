package cli

import (
	"fmt"
	"slices"
	"strings"

	"github.com/mattn/go-runewidth"

	"github.com/blocklab-sbm/blocklab/cmd/internal/render"
	"github.com/blocklab-sbm/blocklab/query"
)

// credibleLevel is the probability inside every interval and ball.
const credibleLevel = 0.95

// answerFunc turns a run into a query's result.
type answerFunc func(e *env, r *openedRun) (render.Result, error)

// answering completes a command that opens one run and prints one result.
func (c *command) answering(answer answerFunc) *command { return c.answeringFrom(&selection{}, answer) }

// answeringAtLevel is answering for a command that takes --groups and --level.
func (c *command) answeringAtLevel(answer answerFunc) *command {
	selection := &selection{}
	c.flags = append(c.flags, selection.viewFlags()...)
	return c.answeringFrom(selection, answer)
}

func (c *command) answeringFrom(selection *selection, answer answerFunc) *command {
	var output output
	c.args = "RUN"
	c.flags = slices.Concat(c.flags, selection.flags(), output.flags())
	c.run = func(e *env, args []string) error {
		e.console.Busy("reading the states")
		r, err := selection.open(e, args[0])
		if err != nil {
			return err
		}
		result, err := answer(e, r)
		if err != nil {
			return err
		}
		return output.print(e, result)
	}
	return c
}

func (e *env) warnAll(warnings []string) {
	for _, warning := range warnings {
		e.console.Warn("%s", warning)
	}
}

func (e *env) noteAll(notes []string) {
	for _, note := range notes {
		e.console.Note("%s", note)
	}
}

// clusterNumbers maps each node's name to its cluster's number, or to null if its label is negative.
func clusterNumbers(names []string, labels []int32, n query.Numbering) render.Object[*int32] {
	return func(yield func(string, *int32) bool) {
		for node, name := range names {
			var number *int32
			if labels[node] >= 0 {
				number = new(int32(n.Number(int(labels[node]))))
			}
			if !yield(name, number) {
				return
			}
		}
	}
}

// clusterCell is the number of a node's cluster. It is empty if the node has none.
func clusterCell(part *query.Partition, node int) render.Cell {
	if !part.Placed(int32(node)) {
		return render.Cell{}
	}
	return render.Int(part.Number(int(part.Labels[node])))
}

// withoutUnplaced returns labels with −1 for each node that the run's model cannot place.
func withoutUnplaced(r *openedRun, labels []int32) []int32 {
	labels = slices.Clone(labels)
	for node := range labels {
		if r.Posterior.Model.Unplaced(int32(node)) {
			labels[node] = -1
		}
	}
	return labels
}

// noteUnplaced says why some nodes have no cluster, if any has none.
func noteUnplaced(e *env, part *query.Partition) {
	if part.Unplaced != nil {
		e.console.Note("no cluster is given for %s without an edge", render.Count(len(part.Unplaced), "node"))
	}
}

func namesOf(names []string, nodes []int32) []string {
	chosen := make([]string, len(nodes))
	for at, node := range nodes {
		chosen[at] = names[node]
	}
	return chosen
}

// nameLines lists names on at most so many lines of a width, and ends by
// counting those that did not fit.
func nameLines(names []string, width, lines int) []string {
	var listed []string
	line := ""
	for at, name := range names {
		name = runewidth.Truncate(render.Escape(name), width-len(andMore(len(names))), "...")
		// The last line keeps room for the count, unless this name ends the list.
		need := runewidth.StringWidth(line+name) + len(",")
		last := len(listed) == lines-1
		if last && at < len(names)-1 {
			need += len(andMore(len(names) - at - 1))
		}
		if need > width && line != "" {
			if last {
				return append(listed, strings.TrimSuffix(line, ", ")+andMore(len(names)-at))
			}
			listed, line = append(listed, strings.TrimSuffix(line, " ")), ""
		}
		line += name + ", "
	}
	return append(listed, strings.TrimSuffix(line, ", "))
}

func andMore(count int) string { return fmt.Sprintf(" and %d more", count) }

// nodeNoun is what the members of a cluster are called.
func nodeNoun(side query.Side) string {
	if side == "" {
		return "node"
	}
	return strings.TrimSuffix(string(side), "s")
}
