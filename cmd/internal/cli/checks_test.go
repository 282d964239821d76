package cli_test

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/blocklab-sbm/blocklab/cmd/internal/clitest"
)

var briefly = []string{"--seed", "1", "--warmup", "30", "--sweeps", "60", "--chains", "2"}

// nestedWeb is a matrix in which each row has the columns of the next and some more: all degree.
func nestedWeb() string {
	text := ""
	for column := range 20 {
		text += fmt.Sprintf(",insect%d", column)
	}
	for row := range 12 {
		text += fmt.Sprintf("\nplant%d%s%s", row, strings.Repeat(",1", 20-row*5/3), strings.Repeat(",0", row*5/3))
	}
	return text + "\n"
}

type overviewRow struct {
	Dataset, Run, Verdict string
	NonEmpty              int     `json:"k_nonempty"`
	Rows                  int     `json:"k_rows"`
	Columns               int     `json:"k_columns"`
	LogEvidence           float64 `json:"log_evidence"`
	Gain                  float64
	Beyond                *bool `json:"beyond_degrees"`
}

func TestSeveralFilesEndWithTheirOverview(t *testing.T) {
	p := clitest.New(t)
	files := []string{p.Write("web.csv", nestedWeb()), p.Write("broken.csv", ""), p.Write("cliques.txt", clitest.TwoCliques)}
	screen := p.Run(slices.Concat([]string{"fit", "--model", "bernoulli", "--threads", "2"}, files, briefly)...).Exits(2).
		Prints("== web ==", "explain no more than the degrees do", "== cliques ==", "beyond degrees").Stdout
	if lines := strings.Count(screen, "\n"); lines > 22 {
		t.Errorf("two files took %d lines", lines)
	}
	var kept, read struct{ Runs []overviewRow }
	p.JSON(&kept, "query", "overview")
	p.JSON(&read, "query", "overview", "web", "cliques-1", "--thin", "1") // a filter makes it read the states
	if !reflect.DeepEqual(kept, read) || len(kept.Runs) != 2 {
		t.Fatalf("the kept rows are %+v, and those from the states %+v", kept, read)
	}
	for at, row := range kept.Runs {
		var summary struct {
			overviewRow
			Evidence struct {
				LogEvidence float64 `json:"log_evidence"`
				Baselines   struct {
					OneCluster float64 `json:"log_one_cluster"`
				}
			}
		}
		p.JSON(&summary, "query", "summary", row.Run)
		if v := summary.Evidence; row.NonEmpty != summary.NonEmpty || row.Verdict != summary.Verdict || row.Gain != v.LogEvidence-v.Baselines.OneCluster ||
			*row.Beyond != (at == 1) || *summary.Beyond != *row.Beyond {
			t.Errorf("the row is %+v, and the summary %+v", row, summary)
		}
	}
	p.OK("query", "summary", "cliques").Prints("The clusters explain more than the degrees do.")
	p.OK("report", "web", "-o", "-").Prints("<b>The clusters explain no more than the degrees do.</b>", "The model misses")
	p.OK("plot", "overview", "-o", "-").Prints("web-1", "no more than the degrees")
	p.OK("plot", "goodness", "cliques", "--draws", "20", "-o", "-").Prints("transitivity")
}

func TestSideBySideRunsAreThoseMadeOneByOne(t *testing.T) {
	answers := func(threads string) (texts []string) {
		p := clitest.New(t)
		for _, name := range []string{"a", "b", "c", "d"} {
			p.OK("import", p.Write(name+".csv", nestedWeb()))
		}
		p.OK(slices.Concat([]string{"run", "--all", "--threads", threads, "--model", "bernoulli"}, briefly)...)
		var listed struct {
			Runs []struct {
				Name    string
				Rows    int `json:"k_rows"`
				Columns int `json:"k_columns"`
			}
		}
		p.JSON(&listed, "list")
		p.OK("list").Prints(fmt.Sprintf("%d and %d", listed.Runs[0].Rows, listed.Runs[0].Columns))
		return []string{fmt.Sprint(listed), p.OK("query", "overview", "--format", "csv").Stdout}
	}
	if alone, together := answers("1"), answers("3"); !slices.Equal(alone, together) {
		t.Errorf("one by one: %s\nside by side: %s", alone, together)
	}
}

func TestGoodnessFollowsItsSeedAndNamesTheLayers(t *testing.T) {
	p := clitest.New(t)
	text := "source,target,layer\n"
	for i := range 14 {
		for j := range i {
			text += fmt.Sprintf("%d,%d,%s\n", i, j, []string{"work", "play"}[(i+j)%2])
		}
	}
	p.OK(slices.Concat([]string{"fit", p.Write("two.csv", text), "--layer", "layer", "--model", "bernoulli"}, briefly)...)
	draw := func(seed string) [][]string {
		return p.CSV("query", "goodness", "two", "--draws", "20", "--seed", seed)
	}
	rows := draw("1")
	if !reflect.DeepEqual(rows, draw("1")) || reflect.DeepEqual(rows, draw("2")) {
		t.Error("the draws do not follow the seed")
	}
	for _, want := range [][]string{{"edges", "", "91"}, {"edges", "work", "42"}, {"transitivity", "work", "1"}, {"transitivity", "play", "0"}} {
		if !slices.ContainsFunc(rows, func(row []string) bool { return slices.Equal(row[:3], want) }) {
			t.Errorf("no row starts %q in %q", want, rows)
		}
	}
	dynamic := []string{"fit", p.Path("two.csv"), p.Write("more.csv", text+"0,14,work\n"), "--layer", "layer", "--model", "communities", "--dynamic", "--threads", "2"}
	p.OK(slices.Concat(dynamic, briefly)...).Prints("== two ==", "== more ==", "beyond degrees")
	p.Run("query", "goodness", "two").Exits(2).Says("--dynamic")
	p.Run("query", "goodness", "two", "--draws", "3").Exits(2).Says("--draws")
}

func TestACautionQualifiesTheHeadline(t *testing.T) {
	p := clitest.New(t)
	file := p.Write("loops.txt", "a a\nb b\nc c\nd d\n")
	if said := p.OK(slices.Concat([]string{"fit", file}, briefly)...).Prints("Do not rely on that").Stderr; strings.Count(said, "no edges between") != 1 {
		t.Errorf("fit said: %s", said)
	}
	p.OK(slices.Concat([]string{"run", "loops"}, briefly)...).Says("no edges between")
	p.OK("query", "summary", "loops", "--format", "json").Prints(`"beyond_degrees": null`)
}
