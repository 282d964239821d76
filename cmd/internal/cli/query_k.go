package cli

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/blocklab-sbm/blocklab/cmd/internal/render"
	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/query"
)

func kCommand() *command {
	c := &command{
		name:    "k",
		summary: "The probability of each number of clusters",
		details: "p_k_nonempty is for the clusters that have members, which is usually the number to report. " +
			"p_k is for the model's K, which also counts clusters that happen to have none. " +
			"In a bipartite network both count rows and columns together, and each side has its own as well.",
		examples: []string{"blocklab query k friends", "blocklab query k friends --format json"},
	}
	return c.answeringAtLevel(kResult)
}

// A probability below negligible is left out of JSON and CSV, and one below
// invisible off the screen.
const (
	negligible = 1e-12
	invisible  = 0.0005
)

type sideCountsJSON struct {
	NonEmpty render.Object[float64] `json:"p_k_nonempty"`
	K        render.Object[float64] `json:"p_k"`
}

type countsJSON struct {
	sideCountsJSON
	Rows    *sideCountsJSON `json:"rows,omitempty"`
	Columns *sideCountsJSON `json:"columns,omitempty"`
	Draws   int             `json:"draws"`
}

func newCountsJSON(c *query.ClusterCounts) countsJSON {
	side := func(s *query.SideCounts) *sideCountsJSON {
		if s == nil {
			return nil
		}
		return &sideCountsJSON{NonEmpty: distributionJSON(s.NonEmpty), K: distributionJSON(s.K)}
	}
	return countsJSON{*side(&c.SideCounts), side(c.Rows), side(c.Columns), c.Draws}
}

func distributionJSON(d query.Distribution) render.Object[float64] {
	return func(yield func(string, float64) bool) {
		for n, probability := range d {
			if probability >= negligible && !yield(strconv.Itoa(n), min(probability, 1)) {
				return
			}
		}
	}
}

func kResult(e *env, r *openedRun) (render.Result, error) {
	counts, err := r.Posterior.K()
	if err != nil {
		return render.Result{}, err
	}
	e.warnAll(counts.Warnings)
	sentence := countsSentence(counts)
	if r.Posterior.Model.Description().Engine == model.FlatEngine && counts.Fixed == 0 && counts.Groups == 0 {
		sentence += " " + kSentence(counts)
	}
	screen := []render.Block{render.Paragraph(sentence), countsTable(counts, invisible)}
	return render.Result{Table: countsTable(counts, negligible), Screen: screen, JSON: struct {
		countsJSON
		Warnings []string `json:"warnings"`
	}{newCountsJSON(counts), counts.Warnings}}, nil
}

// countsTable has a row for each number that some distribution gives at least
// the least probability.
func countsTable(c *query.ClusterCounts, least float64) *render.Table {
	table := render.NewTable("k", "p_k_nonempty", "p_k")
	distributions := []query.Distribution{c.NonEmpty, c.K}
	if c.Rows != nil {
		table.Columns = append(table.Columns, "rows_nonempty", "rows_k", "columns_nonempty", "columns_k")
		distributions = append(distributions, c.Rows.NonEmpty, c.Rows.K, c.Columns.NonEmpty, c.Columns.K)
	}
	for n := range len(c.K) {
		row, greatest := []render.Cell{render.Int(n)}, 0.0
		for _, d := range distributions {
			row, greatest = append(row, render.Float(min(d.At(n), 1), 3)), max(greatest, d.At(n))
		}
		if greatest >= least {
			table.Add(row...)
		}
	}
	return table
}

// countsSentence says how many clusters have members, and whether that is a finding.
func countsSentence(c *query.ClusterCounts) string {
	word := countRange
	if c.Drifting {
		word = func(d query.Distribution, of string) string {
			return "about " + render.Count(int(math.Round(d.Mean())), "cluster") + of
		}
	} else if c.Converged && c.Fixed == 0 && c.Cap == 0 && c.Groups == 0 {
		word = func(d query.Distribution, of string) string { return likeliestCount(d, of, c.Draws) }
	}
	counts := word(c.NonEmpty, "")
	if c.Rows != nil {
		counts = word(c.Rows.NonEmpty, " of rows") + " and " + word(c.Columns.NonEmpty, " of columns")
	}
	switch {
	case c.Groups > 0:
		return fmt.Sprintf("The clusters were merged into at most %s, so their number is no finding. The nodes fill %s.", render.Count(c.Groups, "group"), counts)
	case c.Fixed > 0:
		return fmt.Sprintf("K was fixed at %d, so the number of clusters is no finding. The nodes fill %s.", c.Fixed, counts)
	case c.Cap > 0:
		return fmt.Sprintf("K was capped, fixed at %d or fewer, and the network may have more. The nodes fill %s.", c.Cap, counts)
	case c.Drifting:
		return "The network has " + counts + " so far, and " + c.DriftText() + "."
	case !c.Converged:
		return "The network has " + counts + " in the states sampled."
	}
	return "The network has " + counts + "."
}

func countRange(d query.Distribution, of string) string {
	least, most := d.Range()
	if mode := d.Mode(); least < most && d[mode] >= credibleLevel {
		return fmt.Sprintf("%s%s (at times %d to %d)", render.Count(mode, "cluster"), of, least, most)
	}
	return render.CountRange(least, most, "cluster") + of
}

// likeliestCount gives the likeliest number, and its rivals where it has any.
func likeliestCount(d query.Distribution, of string, draws int) string {
	const rival = 0.05
	mode := d.Mode()
	text := render.Count(mode, "cluster") + of
	if d[mode] > 1-negligible {
		// A few states that agree do not make a certainty.
		return text + " (in 100% of " + render.Count(draws, "state") + ")"
	}
	text += " (probability " + render.Chance(d[mode])
	var rivals []string
	for n, probability := range d {
		if n != mode && probability >= rival {
			rivals = append(rivals, "; "+strconv.Itoa(n)+" has "+render.Chance(probability))
		}
	}
	if interval := d.Interval(); len(rivals) > 2 {
		return fmt.Sprintf("%s; 95%% interval %.0f to %.0f)", text, interval.Low, interval.High)
	}
	return text + strings.Join(rivals, "") + ")"
}

func kSentence(c *query.ClusterCounts) string {
	likeliest := func(d query.Distribution, of string) string {
		return fmt.Sprintf("P(K=%d)%s is %s", d.Mode(), of, render.Chance(d[d.Mode()]))
	}
	text := "K also counts clusters that happen to be empty: "
	if c.Rows == nil {
		return text + likeliest(c.K, "") + "."
	}
	return text + likeliest(c.Rows.K, " for rows") + ", and " + likeliest(c.Columns.K, " for columns") + "."
}
