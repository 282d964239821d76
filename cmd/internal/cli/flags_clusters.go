package cli

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"github.com/urfave/cli/v2"

	"github.com/blocklab-sbm/blocklab/cmd/internal/render"
	"github.com/blocklab-sbm/blocklab/engine/network"
	"github.com/blocklab-sbm/blocklab/importers"
	"github.com/blocklab-sbm/blocklab/query"
)

// givenClusters holds a pair of flags, such as --truth and --truth-attribute,
// that give clusters of the user's own.
type givenClusters struct {
	flag            string
	file, attribute string
	// values is what read found.
	values network.Attribute
}

// flags begins each flag's usage with a verb.
func (g *givenClusters) flags(flag, verb string) []cli.Flag {
	g.flag = flag
	return []cli.Flag{
		&cli.StringFlag{Name: flag, TakesFile: true, Destination: &g.file, Usage: verb + " the clusters in `FILE`, a node and its cluster a line"},
		&cli.StringFlag{Name: flag + "-attribute", Destination: &g.attribute, Usage: verb + " the clusters in the node attribute `NAME`"},
	}
}

// source names where the clusters come from.
func (g *givenClusters) source() string {
	return cmp.Or(g.file, "attribute "+strconv.Quote(g.attribute))
}

// read returns each node's cluster, -1 where it has none. It returns nil if
// neither flag was given.
func (g *givenClusters) read(e *env, r *openedRun) (labels []int32, err error) {
	net := r.Network
	switch fromFile, fromAttribute := e.isSet(g.flag), e.isSet(g.flag+"-attribute"); {
	case fromFile && fromAttribute:
		return nil, usagef("--%s and --%[1]s-attribute both give the clusters; choose one", g.flag)
	case fromFile:
		var notes []string
		g.values, notes, err = importers.ReadAttribute(g.file, net)
		e.noteAll(notes)
	case fromAttribute:
		g.values, err = findAttribute(net, g.attribute)
	default:
		return nil, nil
	}
	if err != nil {
		return nil, badInput(err)
	}
	labels = numberValues(g.values)
	if slices.Max(labels) < 0 {
		return nil, usagef("%s gives no node a cluster; check that it is about this network", g.source())
	}
	if separateSides(labels, r.Posterior.Model.RowsApart()) {
		e.console.Note("%s has clusters with both rows and columns; each counts as two", g.source())
	}
	return labels, nil
}

// agreement compares a partition with the true clusters, and adds a line about
// it to the screen's fields. It is nil if there is no truth.
func (g *givenClusters) agreement(e *env, r *openedRun, labels, truth []int32, fields *render.Fields) *agreementJSON {
	if truth == nil {
		return nil
	}
	a := query.Agree(labels, truth)
	if a.Nodes < len(labels) {
		e.console.Note("the comparison leaves out %s with no known cluster", render.Count(len(labels)-a.Nodes, "node"))
	}
	name := "against the truth"
	if r.Posterior.Fits(g.values) {
		name = "against what was fitted"
		e.console.Warn("%s", fittedText(g.values.Name))
	}
	fields.Add(name, render.Text(agreementText(a)))
	return (*agreementJSON)(&a)
}

type agreementJSON struct {
	ARI   float64 `json:"ari"`
	NMI   float64 `json:"nmi"`
	Nodes int     `json:"nodes_compared"`
}

func agreementText(a query.Agreement) string { return fmt.Sprintf("ARI %.3f, NMI %.3f", a.ARI, a.NMI) }

// numberValues numbers an attribute's values in order of appearance; no value is -1.
func numberValues(a network.Attribute) []int32 {
	labels, number := make([]int32, len(a.Values)), map[string]int32{"": -1}
	for node, value := range a.Values {
		if !a.Known(node) {
			value = ""
		}
		if _, seen := number[value]; !seen {
			number[value] = int32(len(number) - 1)
		}
		labels[node] = number[value]
	}
	return labels
}

// placeLeftOut puts the nodes that have no cluster, and may go without, in the largest.
// That is where the communities model's own partition is scored with them.
func placeLeftOut(labels []int32, mayGoWithout func(node int32) bool) {
	sizes := make([]int, len(labels))
	for _, label := range labels {
		if label >= 0 {
			sizes[label]++
		}
	}
	largest := int32(slices.Index(sizes, slices.Max(sizes)))
	for node, label := range labels {
		if label < 0 && mayGoWithout(int32(node)) {
			labels[node] = largest
		}
	}
}

// separateSides gives a label of its own to the columns of any cluster that
// has rows too, and reports whether there was one.
func separateSides(labels []int32, rows int) bool {
	taken, ofRows := make([]bool, len(labels)), make([]bool, len(labels))
	for node, label := range labels {
		if label >= 0 {
			taken[label], ofRows[label] = true, ofRows[label] || node < rows
		}
	}
	replacement, free := map[int32]int32{}, int32(0)
	for node := rows; node < len(labels); node++ {
		label := labels[node]
		if label < 0 || !ofRows[label] {
			continue
		}
		if _, seen := replacement[label]; !seen {
			for taken[free] {
				free++
			}
			replacement[label], taken[free] = free, true
		}
		labels[node] = replacement[label]
	}
	return len(replacement) > 0
}
