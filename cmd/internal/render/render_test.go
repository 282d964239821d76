package render

import (
	"encoding/csv"
	"encoding/json"
	"flag"
	"math"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func TestMain(m *testing.M) {
	if err := flag.Set("rapid.seed", "1"); err != nil {
		panic(err)
	}
	m.Run()
}

func written(t rapid.TB, r Result, o Options) (string, []string) {
	t.Helper()
	var out strings.Builder
	notes, err := r.Write(&out, o)
	if err != nil {
		t.Fatal(err)
	}
	return out.String(), notes
}

func TestScreenAlignsByDisplayWidth(t *testing.T) {
	table := NewTable("node", "share")
	table.Title = "Nodes"
	table.Add(Text("東京"), Float(0.256, 2))
	table.Add(Text("a\x1b[2J"), Float(math.NaN(), 2))
	fields := Fields{{"k", Int(7)}, {"converged", Bool(true)}}

	got, _ := written(t, Result{Screen: []Block{fields, table}}, Options{})
	want := `k          7
converged  true

Nodes
node      share
東京       0.26
a\x1b[2J      -
`
	if got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func TestCSVGuardsFormulas(t *testing.T) {
	for text, want := range map[string]string{
		"=1+1": "'=1+1", "@cmd": "'@cmd", "+a": "'+a", "-2+3": "'-2+3", " =A1": "' =A1", "\tx": "'\tx",
		"-1": "-1", "+1.5e3": "+1.5e3", "a=b": "a=b", `say "hi", all`: `say "hi", all`, "two\nlines": "two\nlines",
		"\x1b[0m": `\x1b[0m`,
	} {
		table := NewTable(text, "x")
		table.Add(Text(text), Float(-1.0/3, 2))
		for raw, want := range map[bool]string{false: want, true: text} {
			out, notes := written(t, Result{Table: table}, Options{Format: FormatCSV, Raw: raw})
			rows, err := csv.NewReader(strings.NewReader(out)).ReadAll()
			if err != nil || rows[0][0] != want || !slices.Equal(rows[1], []string{want, "-0.3333333333333333"}) {
				t.Errorf("%q, raw %v: got %q (%v), want %q", text, raw, rows, err, want)
			}
			if (len(notes) > 0) != (want != text) {
				t.Errorf("%q, raw %v: notes %q", text, raw, notes)
			}
		}
	}
}

func TestJSONLayoutAndNulls(t *testing.T) {
	type point struct {
		X float64 `json:"x"`
	}
	value := struct {
		Matrix  [][]float64 `json:"matrix"`
		Points  []point     `json:"points"`
		None    []string    `json:"none"`
		Empty   struct{}    `json:"empty"`
		Skipped int         `json:"skipped,omitempty"`
	}{Matrix: [][]float64{{1, math.NaN()}, {math.Inf(-1), 0.5}}, Points: []point{{math.Inf(1)}}}

	got, _ := written(t, Result{JSON: value}, Options{Format: FormatJSON})
	want := `{
  "matrix": [
    [1, null],
    [null, 0.5]
  ],
  "points": [
    {
      "x": null
    }
  ],
  "none": [],
  "empty": {}
}
`
	if got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func TestAnyTextSurvivesJSONAndReachesNoTerminal(t *testing.T) {
	runes := rapid.SampledFrom([]rune("a東 ,:\"\\{}[]\x00\x1b\r\n\x7f\u009b\u202e\u2028"))
	rapid.Check(t, func(t *rapid.T) {
		text := rapid.StringOf(runes).Draw(t, "text")
		// Long enough to cross the encoder's buffer.
		texts := slices.Repeat([]string{text}, 1000)
		table := NewTable(text)
		table.Add(Text(text))
		result := Result{JSON: texts, Table: table, Screen: []Block{table, Paragraph(text), Lines{text}, Fields{{text, Text(text)}}}}
		for _, format := range []Format{FormatTable, FormatCSV, FormatJSON} {
			out, _ := written(t, result, Options{Format: format})
			if strings.ContainsAny(out, "\x00\x1b\r\x7f\u009b\u202e\u2028") {
				t.Fatalf("%s holds a control character: %q", format, out)
			}
			var back []string
			if format == FormatJSON && (json.Unmarshal([]byte(out), &back) != nil || !slices.Equal(back, texts)) {
				t.Fatalf("JSON changed the text: %.200q", out)
			}
		}
	})
}

func TestText(t *testing.T) {
	for _, c := range []struct{ got, want string }{
		{Escape("a\xffb\n"), `a\xffb\n`},
		{Count(1, "node"), "1 node"},
		{Count(12000, "node"), "12,000 nodes"},
		{ShellWord("café-1.txt"), "café-1.txt"},
		{ShellWord("it's $HOME"), `'it'\''s $HOME'`},
		{ShellWord(""), "''"},
		{ShellWord("it's\n\x1b1"), `$'it\047s\n\0331'`},
		{strings.Join(Wrap("one two three four", 7), "|"), "one two|three|four"},
	} {
		if c.got != c.want {
			t.Errorf("got %q, want %q", c.got, c.want)
		}
	}
}

func TestWhatRoundsToZeroHasNoSign(t *testing.T) {
	for x, want := range map[float64]string{-0.004: "0.00", -0.006: "-0.01", -100: "-100.00", 0: "0.00"} {
		if got := Float(x, 2).String(); got != want {
			t.Errorf("%v is shown as %s, want %s", x, got, want)
		}
	}
}

func TestAVeryLongNamePadsNoOtherRow(t *testing.T) {
	long := strings.Repeat("x", 5000)
	table := NewTable("node", "cluster")
	table.Add(Text(long), Int(1))
	table.Add(Text("Ann"), Int(2))
	got, _ := written(t, Result{Table: table}, Options{})
	if want := "node  cluster\n" + long + "        1\nAnn         2\n"; got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}
