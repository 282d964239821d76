package importers_test

import (
	"bytes"
	"encoding/binary"
	"math"
	"strings"
	"testing"

	"github.com/blocklab-sbm/blocklab/importers"
)

func handover(header string, arrays ...any) string {
	b := bytes.NewBufferString("blocklab handover 1\n" + header + "\n")
	for _, array := range arrays {
		if err := binary.Write(b, binary.LittleEndian, array); err != nil {
			panic(err)
		}
	}
	return b.String()
}

// twoEdges hands over an edge from "2" to "2.0" and one from there to "NA".
func twoEdges(fields string, columns ...any) string {
	header := `{"nodes": ["2", "2.0", "NA", "Total"], "edges": 2` + fields + "}"
	return handover(header, append([]any{[]int32{0, 1}, []int32{1, 2}}, columns...)...)
}

func TestHandover(t *testing.T) {
	several := twoEdges(`, "columns": [{"name": "kind", "levels": ["like", "hate"]}, {"name": "year"}, {"name": "weight"}]`,
		[]int32{1, 0}, []float64{1990, 1991}, []float64{0.1, math.NaN()})
	for name, c := range map[string]struct {
		content string
		options options
		want    string
	}{
		"names are kept":       {twoEdges(""), options{}, "2-2.0 2.0-NA Total"},
		"declared direction":   {twoEdges(`, "directed": true`), options{}, "2.0>NA 2>2.0 Total"},
		"a flag overrules it":  {twoEdges(`, "directed": true`), options{Undirected: true}, "2-2.0 2.0-NA Total"},
		"the weight by name":   {several, options{}, "2-2.0=0.1 2.0-NA=? Total"},
		"another weight":       {several, options{Weight: "year"}, "2-2.0=1990 2.0-NA=1991 Total"},
		"categories":           {several, options{Weight: "kind"}, "2-2.0=hate 2.0-NA=like Total"},
		"no weight":            {several, options{Weight: "none"}, "2-2.0 2.0-NA Total"},
		"an edge has no value": {twoEdges(`, "columns": [{"name": "w", "levels": ["", "1.500"]}]`, []int32{0, 1}), options{}, "2-2.0 2.0-NA=1.5 Total"},
		"an unknown value":     {twoEdges(`, "columns": [{"name": "w", "levels": [null, "2"]}]`, []int32{0, 1}), options{}, "2-2.0=? 2.0-NA=2 Total"},
		"a matrix without its weights": {
			twoEdges(`, "matrix": true, "columns": [{"name": "weight"}]`, []float64{3, math.NaN()}), options{Weight: "none"}, "2.0>NA=? 2>2.0 Total",
		},
		"two sides": {handover(`{"nodes": ["a", "b", "c"], "rows": 2, "edges": 1}`, []int32{0, 2}), options{}, "a~c b"},
	} {
		if got := spell(mustRead(t, c.content, c.options).Network); got != c.want {
			t.Errorf("%s: got %s, want %s", name, got, c.want)
		}
	}
}

func TestHandoverKeepsEveryAttribute(t *testing.T) {
	r := mustRead(t, twoEdges(`, "attributes": [{"name": "label", "values": ["a", "b", "", "d"]}]`), options{})
	if got, want := attributes(r.Network), "[{label [a b  d]}]"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestFaultyHandover(t *testing.T) {
	whole := twoEdges(`, "columns": [{"name": "weight"}]`, []float64{1, 2})
	for content, want := range map[string]string{
		whole[:len(whole)-1]:                                                     "incomplete",
		strings.Replace(whole, "1\n", "2\n", 1):                                  "upgrade",
		handover(`{"nodes": ["a"], "edges": 1}`, []int32{0, 1}):                  "incomplete",
		handover(`{"nodes": ["a"], "edges": 900000000}`):                         "incomplete",
		twoEdges(`, "columns": [{"name": "weight"}]`, []float64{1, math.Inf(1)}): `from "2.0" to "NA": its value is infinite`,
	} {
		if _, err := read(content, options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gave the error %v, want one with %q", content, err, want)
		}
	}
}

func FuzzHandover(f *testing.F) {
	fuzzFormat(f, "", strings.Replace(twoEdges(`, "index": 1, "columns": [{"name": "", "levels": ["a", "b"]}, {"name": "x", "levels": ["a", "b", "c"]}, {"name": "y"}]`, []float64{1, 2}), "1\n", "frame 1\n", 1),
		twoEdges(`, "rows": 1`), twoEdges(`, "matrix": true, "columns": [{"name": "weight"}]`, []float64{1, 2}),
		twoEdges(`, "attributes": [{"name": "a", "values": ["", "", "x", ""]}], "columns": [{"name": "w", "levels": ["a", ""]}]`, []int32{0, 1}))
}

func TestDataFrames(t *testing.T) {
	frame := func(names string) string {
		const columns = `[{"name": ""}, {"name": "n"}, {"name": "to", "levels": [" b", "1e+05"]}, {"name": "from"}]`
		content := handover(`{"index": 1, "edges": 2, "columns": `+columns+names+"}", []float64{0, 1}, []float64{2, 0.5}, []int32{0, 1}, []float64{1e5, 7})
		return strings.Replace(content, "handover 1", "handover frame 1", 1)
	}
	var located strings.Builder
	if err := importers.LocateFrameNodes(&located, write(t, frame("")), options{}); err != nil {
		t.Fatal(err)
	}
	if want := `{"names":["100000","7","b"],"columns":[3,3,2],"rows":[0,1,0],"first_side":0,"missing_end":null}`; strings.TrimSpace(located.String()) != want {
		t.Errorf("got %s, want %s", &located, want)
	}
	checkReadings(t, []reading{{name: "named", content: frame(`, "nodes": ["p", "q", "r"]`), want: "p-q=0.5 p-r=2"}})
	checkRefusals(t, []refusal{{name: "too few names", content: frame(`, "nodes": ["p"]`), words: "incomplete"}})
}
