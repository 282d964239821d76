package cli

import (
	"fmt"
	"math"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/blocklab-sbm/blocklab/cmd/internal/render"
	"github.com/blocklab-sbm/blocklab/query"
)

type partitionOptions struct {
	loss      query.Loss
	connected bool
	truth     givenClusters
}

func partitionCommand() *command {
	var o partitionOptions
	c := &command{
		name:    "partition",
		summary: "One clustering that stands for the posterior",
		details: "vi and binder give the partition that is nearest on average to the stored states, by variation of information " +
			"or by counting pairs; it need not be one of them. map gives the likeliest stored state, or a nested run's best hierarchy. " +
			"The credible ball is the distance from the partition within which 95% of the states lie.",
		examples: []string{
			"blocklab query partition friends -o clusters.csv",
			"blocklab query partition friends --loss map --truth-attribute class",
		},
		flags: append([]cli.Flag{
			lossFlag(&o.loss),
			&cli.BoolFlag{Name: "connected", Usage: "split each cluster into the parts that its own edges hold together", Destination: &o.connected},
		}, o.truth.flags("truth", "compare with")...),
	}
	return c.answeringByLayer(o.result)
}

func lossFlag(loss *query.Loss) cli.Flag {
	*loss = query.VI
	return choiceFlag("loss", "the `LOSS` to make least", loss, query.VI, query.Binder, query.MAP)
}

type partitionJSON struct {
	Loss         query.Loss   `json:"loss"`
	NonEmpty     int          `json:"k_nonempty"`
	Sizes        []int        `json:"sizes"`
	Sides        []query.Side `json:"sides,omitempty"`
	EveryChain   []bool       `json:"every_chain"`
	LogJoint     float64      `json:"log_joint"`
	Modularity   float64      `json:"modularity"`
	Disconnected int          `json:"disconnected"`
	ExpectedLoss float64      `json:"expected_loss"`
	Visits       int          `json:"visits"`
	Probability  float64      `json:"probability"`
	Ball         ballJSON     `json:"credible_ball"`
	*agreementJSON
	Truth    *crosstabJSON                     `json:"truth,omitempty"`
	Clusters render.Object[*int32]             `json:"clusters"`
	ByLayer  render.Object[render.Object[int]] `json:"by_layer,omitzero"`
	Warnings []string                          `json:"warnings"`
}

type ballJSON struct {
	Level    float64    `json:"level"`
	Metric   query.Loss `json:"metric"`
	Radius   float64    `json:"radius"`
	Farthest boundJSON  `json:"farthest"`
	Coarsest boundJSON  `json:"coarsest"`
	Finest   boundJSON  `json:"finest"`
}

type boundJSON struct {
	NonEmpty int     `json:"k_nonempty"`
	Distance float64 `json:"distance"`
}

func newBallJSON(b query.Ball) ballJSON {
	bound := func(b query.Bound) boundJSON { return boundJSON{b.NonEmpty, b.Distance} }
	return ballJSON{credibleLevel, b.Metric, b.Radius, bound(b.Farthest), bound(b.Coarsest), bound(b.Finest)}
}

func (o *partitionOptions) result(e *env, r *openedRun) (render.Result, error) {
	truth, err := o.truth.read(e, r)
	if err != nil {
		return render.Result{}, err
	}
	overTime := isDynamic(r) && !e.isSet("layer")
	if overTime && o.connected {
		return render.Result{}, usagef("in run %q the clusters and the edges change from layer to layer; give --connected a --layer", r.Run.Name)
	}
	find := r.Posterior.Partition
	if o.connected {
		find = r.Posterior.ConnectedPartition
	}
	part, err := find(o.loss)
	if err != nil {
		return render.Result{}, err
	}
	e.warnAll(part.Warnings)
	noteUnplaced(e, part)
	names, labels := r.Network.Names, part.PlacedLabels()
	document := partitionJSON{
		Loss: part.Loss, NonEmpty: len(part.Sizes), Sizes: byNumber(part.Numbering, part.Sizes), Sides: byNumber(part.Numbering, sidesIfAny(part.Sides)), LogJoint: part.LogJoint,
		ExpectedLoss: part.ExpectedLoss, Visits: part.Visits, Probability: float64(part.Visits) / float64(part.Draws),
		Ball: newBallJSON(part.Ball), EveryChain: byNumber(part.Numbering, part.EveryChain),
		Clusters: clusterNumbers(names, labels, part.Numbering), Warnings: part.Warnings,
		Modularity: r.Posterior.Modularity(part.Labels), Disconnected: r.Posterior.Disconnected(part.Labels),
	}
	if overTime {
		visits := r.Posterior.OfVisits()
		document.ByLayer = clustersByLayer(r, part.OfVisits)
		document.Modularity, document.Disconnected = visits.Modularity(part.OfVisits.Labels), visits.Disconnected(part.OfVisits.Labels)
		e.console.Note("each node is given its most frequent cluster; --layer NAME gives those of one layer, and JSON has them all under by_layer")
	}
	fields := partitionFields(part)
	fields.Add("modularity", render.Float(document.Modularity, 3))
	fields.Add("not connected inside", render.Text(render.Count(document.Disconnected, "cluster")))
	document.agreementJSON = o.truth.agreement(e, r, labels, truth, &fields)
	var crosstab []render.Block
	if truth != nil {
		t := r.Posterior.Categories(part, o.truth.values)
		document.Truth, crosstab = new(newCrosstabJSON(t)), []render.Block{crosstabScreen(t)}
		fields.Add("purity", render.Text(purityText(t)))
		if refines(t) {
			crosstab = append(crosstab, render.Paragraph("The clusters mostly divide the given groups further, which lowers ARI and NMI, but not purity."))
		}
	}
	table := nodeTable(names, []string{"cluster"}, func(row []render.Cell, node int) []render.Cell {
		return append(row, clusterCell(part, node))
	})
	return render.Result{JSON: document, Table: table, Screen: slices.Concat([]render.Block{fields}, crosstab, []render.Block{memberLines(names, part)})}, nil
}

func purityText(t *query.Crosstab) string {
	text := fmt.Sprintf("%.3f", t.Purity)
	if t.Isolated > 0 {
		text += ", or " + linkedPurityText(t)
	}
	return fmt.Sprintf("%s; AMI %.3f", text, t.AMI)
}

// refines reports whether ARI is low mainly because the clusters are more than the true ones.
func refines(t *query.Crosstab) bool {
	// Purity must have gone most of the way from that of a single cluster to 1.
	const mostOfTheWay = 0.8
	single := float64(slices.Max(t.Totals)) / float64(t.Known)
	return len(t.Rows) > len(t.Values) && t.LinkedPurity-single > mostOfTheWay*(1-single)
}

func partitionFields(part *query.Partition) render.Fields {
	var fields render.Fields
	fields.Add("clusters", render.Int(len(part.Sizes)))
	fields.Add("log joint", render.Float(part.LogJoint, 3))
	fields.Add("probability", render.Text(visitsText(part.Visits, part.Draws)))
	if part.Loss != query.MAP {
		fields.Add("expected loss", render.Text(lossText(part.Loss, part.ExpectedLoss)))
	}
	ball := part.Ball
	within := render.Count(ball.Finest.NonEmpty, "cluster")
	if ball.Coarsest.NonEmpty < ball.Finest.NonEmpty {
		within = fmt.Sprintf("%d to %s", ball.Coarsest.NonEmpty, within)
	}
	fields.Add("95% credible ball", render.Text(lossText(ball.Metric, ball.Radius)+"; its states have "+within))
	return fields
}

func visitsText(visits, draws int) string {
	if visits == 0 {
		return "too small to count: none of " + render.Count(draws, "state") + " is exactly this"
	}
	return fmt.Sprintf("%.3g (%s in %s)", float64(visits)/float64(draws), render.Count(visits, "visit"), render.Count(draws, "state"))
}

func lossText(loss query.Loss, value float64) string {
	if loss == query.Binder {
		return fmt.Sprintf("%.1f pairs (Binder)", value)
	}
	return fmt.Sprintf("%.3f nats (VI)", value)
}

// memberLines lists every member of every cluster.
func memberLines(names []string, part *query.Partition) render.Lines {
	const indent = "  "
	var lines render.Lines
	all := part.Members()
	for _, k := range inNumberOrder(part.Numbering, len(all)) {
		members := all[k]
		lines = append(lines, fmt.Sprintf("Cluster %d (%s)", part.Number(k), render.Count(len(members), nodeNoun(part.Sides[k]))))
		for _, line := range nameLines(namesOf(names, members), screenColumns-len(indent), math.MaxInt) {
			lines = append(lines, indent+line)
		}
	}
	if part.Unplaced != nil {
		lines = append(lines, fmt.Sprintf("In no cluster (%s without an edge)", render.Count(len(part.Unplaced), "node")))
		for _, line := range nameLines(namesOf(names, part.Unplaced), screenColumns-len(indent), math.MaxInt) {
			lines = append(lines, indent+line)
		}
	}
	return lines
}
