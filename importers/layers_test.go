package importers_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/blocklab-sbm/blocklab/engine/network"
)

const sampleMPX = `-- two layers
#VERSION
3.0
#TYPE
multiplex
#LAYERS
work,UNDIRECTED
advice,DIRECTED
#ACTOR ATTRIBUTES
role,STRING
#EDGE ATTRIBUTES
advice,since,NUMERIC
weight,NUMERIC
#ACTORS
a,boss
d,"guest, unpaid"
#EDGES
a,b,work,2
b,c,advice,1990,3
`

func TestLayersOfATable(t *testing.T) {
	by := func(column string) options { return options{Layer: column} }
	checkReadings(t, []reading{
		{name: "by heading", content: "from,to,kind,n\na,b,work,2\na,b,play,3\nb,c,work,1\n", options: by("Kind"), want: "work[a-b=2 b-c] play[a-b=3]"},
		{name: "numbers in their order", content: "a b 10\nb c 9\nc d 9.0\n", options: by("3"), want: "9[b-c c-d] 10[a-b]"},
		{name: "two spellings", content: "a b Work\nb c work.\n", options: by("3"), want: "Work[a-b] work.[b-c]", note: "spell them alike"},
		{name: "the layer comes first", content: "1 1 2 5\n2 1 2 7\n2 2 3 1\n", options: by("1"), want: "1[1-2=5] 2[1-2=7 2-3]"},
		{name: "the layer lies between", content: "a\tpp\tb\na\tpd\tb\n", options: by("2"), want: "pp[a-b] pd[a-b]"},
		{name: "its name makes a header", content: "p,q,circle\na,b,x\n", options: by("circle"), want: "x[a-b]"},
		{name: "a square table is no matrix", content: "0 1 0\n1 0 1\n0 2 0\n", options: by("3"), want: "0[0-1 0-2] 1[0-1]"},
		{name: "networkx", content: "a b {'weight': 2, 'kind': 'x'}\nb c {}\n", options: by("kind"), want: "x[a-b=2] (no value)[b-c]"},
		{name: "repeats and returns within a layer", content: "a b x\na b x\nb a y\na b y\nc c y\n", options: options{Layer: "3", Undirected: true}, want: "x[a-b=2] y[a-b c-c]"},
		{name: "another layer returns no edge", content: "a b x\nb a y\nb c y\n", options: by("3"), want: "x[a-b] y[a-b b-c]"},
		{name: "a later time does", content: "from,to,year\na,b,1990\nb,a,1994\nb,c,1992\n", options: by("year"), want: "1990@0[a>b] 1992@1[b>c] 1994@2[b>a]"},
		{name: "dates in their order", content: "a,b,3 Feb 2024\nb,c,1 Feb 2024\n", options: by("3"), want: "1 Feb 2024@0[b-c] 3 Feb 2024@1[a-b]"},
		{name: "unobserved in one layer", content: "a b x NA\na b y 1\nb c x 2\n", options: by("3"), want: "x[a-b=? b-c=2] y[a-b]"},
		{name: "text values", content: "from,to,l,sign\na,b,x,like\na,b,y,hate\n", options: by("l"), want: "x[a-b=like] y[a-b=hate]"},
		{name: "two sides", content: "a b x\nb a y\n", options: options{Layer: "3", Bipartite: true}, want: "x[a (row)~b (column)] y[b (row)~a (column)]"},
		{name: "mixed directions", content: "Source,Target,Type,l\na,b,Directed,x\nb,c,Undirected,y\n", options: by("l"), want: "x[a>b] y[b>c c>b]"},
		{name: "a short line is kept", content: "a,b,x\nb,c,\nd,,\n", options: options{Layer: "3", ShortLines: "keep"}, want: "x[a-b] (no value)[b-c]"},
		{name: "a pair missing in all", content: "a b x\na b y\nb c y\n", options: options{Layer: "3", Missing: write(t, "a b\n")}, want: "x[] y[b-c]", note: "2 edges lay among"},
		{name: "weights are filtered in each layer", content: "a b x 2\na b y 2\nb c y 3\n", options: options{Layer: "3", MinWeight: new(3.0)}, want: "x[] y[b-c=3]", note: "dropped 2 edges"},
		{name: "components span the layers", content: "a b x\nb c y\nd e x\n", options: options{Layer: "3", LargestComponent: true}, want: "x[a-b] y[b-c]"},
		{name: "degrees span the layers", content: "a b x\nb c y\nc a z\nc d z\n", options: options{Layer: "3", MinDegree: 2}, want: "x[a-b] y[b-c] z[a-c]"},
	})
}

// dated lists an edge at each time.
func dated(times string) string {
	list := "from\tto\twhen\n"
	for at, time := range strings.Split(times, "|") {
		list += fmt.Sprintf("a\tn%d\t%s\n", at, time)
	}
	return list
}

func TestStretches(t *testing.T) {
	for _, c := range [][3]string{
		{"1995|1989|2014", "10", "1980@0 1990@1 2010@3"},
		{"0.3|0.29|-0.05", "0.1", "-0.1@0 0.2@3 0.3@4"},
		{"1995|1989", "10y", "1980@0 1990@1"},
		{"1254386420|1254389999|1254394800", "1h", "2009-10-01 08:00@0 2009-10-01 09:00@1 2009-10-01 11:00@3"},
		{"1254386420000|1254486420000", "day", "2009-10-01@0 2009-10-02@1"},
		{"31220|32400", "15 min", "30600@0 32400@2"},
		{"20240131|20240201", "1mo", "2024-01@0 2024-02@1"},
		{"45322|45323.5", "1d", "2024-01-31@0 2024-02-01@1"},
		{"2024-01-03|2024-01-09|2024-01-10", "7d", "2024-01-03@0 2024-01-10@1"},
		{"2024-01-03|2024-01-07|2024-01-08", "1w", "2024-01-01@0 2024-01-08@1"},
		{"2024-03-31|2024Q3|2024-W01|Nov 2023", "quarter", "2023-10@0 2024-01@1 2024-07@3"},
		{"01/02/2024|13/02/2024", "1mo", "2024-02@0"},
		{"01/02/2024|2/13/24", "1mo", "2024-01@0 2024-02@1"},
		{"01.02.2024|2.2.2024", "1M", "2024-02@0"},
		{"Jan 31st, 2024|31-Jan-24|31 janvier 2024|2024/1/31|2024年1月31日|Wed, 31 Jan 2024 23:59:59 GMT|20240131", "1d", "2024-01-31@0"},
		{"1/31/2024 12:05 AM|1/31/2024 12:05 PM|2024-01-31T12:59:59.9|Wed Jan 31 12:00:00 +0000 2024", "1h", "2024-01-31 00:00@0 2024-01-31 12:00@12"},
		{"2024-01-31T23:30:00-05:00|2024-01-31 01:00:00-05:00", "1d", "2024-01-31@0"},
		{"2024-01-31T23:30:00-05:00|2024-02-01T04:00:00Z", "1d", "2024-02-01@0"},
		{"2024-03-30T23:30:00+01:00|2024-04-01T00:30:00+02:00|2024-10-28T23:30:00+01:00", "1d", "2024-03-30@0 2024-04-01@2 2024-10-28@212"},
		{"2024-10-27T02:30:00+02:00|2024-10-27T02:30:00+01:00", "1h", "2024-10-27 00:00@0 2024-10-27 01:00@1"},
		{"2024-04-01T00:30:00+02:00|2024-04-02T00:30:00+01:00|2024-04-03T00:30:00+02:00", "1d", "2024-03-31@0 2024-04-01@1 2024-04-02@2"},
		{"2024-03-09 23:00 PST|Mon Mar 11 23:00:00 PDT 2024", "1d", "2024-03-09@0 2024-03-11@2"},
		{"2024-07-01 20:00 PDT|2024-07-01 23:00 EDT|2024-07-02 03:00 GMT|2024-07-02 05:00 GMT+2|Jul 01 2024 20:00:00 GMT-0700 (PDT)", "1h", "2024-07-02 03:00@0"},
		{"Mon Jun 03 2024 23:00:00 GMT-0700 (Pacific Daylight Time)|Tue Jun 04 2024 08:00:00 GMT+0200 (CEST)", "1h", "2024-06-04 06:00@0"},
		{"20240131T1430|20240131T153000Z", "1h", "2024-01-31 14:00@0 2024-01-31 15:00@1"},
		{"20240131143000123|20240201143000123", "1d", "2024-01-31@0 2024-02-01@1"},
		{"2024-W05-3|2024-W05-7", "1d", "2024-01-31@0 2024-02-04@4"},
		{"19753|19754", "1d", "2024-01-31@0 2024-02-01@1"},
		{"202401311430|202402010000", "1d", "2024-01-31@0 2024-02-01@1"},
		{"2024013114|2024020100", "1d", "2024-01-31@0 2024-02-01@1"},
		{"2024-002|2024-032", "1d", "2024-01-02@0 2024-02-01@30"},
		{"12/25/45|12/25/05", "1y", "1945@0 2005@60"},
		{"01.02.2024|01.13.2024", "1mo", "2024-01@0"},
		{"1/31/2024 2:30\u202fPM|1/31/2024\u00a02:45\u00a0PM", "1h", "2024-01-31 14:00@0"},
		{"8:45|09:10:05", "30m", "08:30@0 09:00@1"},
	} {
		var names []string
		for _, layer := range mustRead(t, dated(c[0]), options{Layer: "when", LayerWidth: c[1]}).Network.Layers {
			names = append(names, fmt.Sprint(layer.Name, "@", layer.Step))
		}
		if got := strings.Join(names, " "); got != c[2] {
			t.Errorf("%s by %s: got %s, want %s", c[0], c[1], got, c[2])
		}
	}
	checkReadings(t, []reading{
		{name: "the order is given", content: dated("01/02/2024"), options: options{Layer: "when", LayerWidth: "1d", DateOrder: "mdy"}, want: "2024-01-02@0[a-n0]"},
		{name: "and with points", content: dated("01.02.2024"), options: options{Layer: "when", LayerWidth: "1d", DateOrder: "mdy"}, want: "2024-01-02@0[a-n0]"},
		{name: "Gephi's timesets", content: dated("<[2019.0, 2021.0]>|<[2020.0]>"), options: options{Layer: "when"}, want: "2019@0[a-n0] 2020@1[a-n1] 2021@2[a-n0]", note: "1 more"},
		{name: "no time", content: dated("NA|5"), options: options{Layer: "when", LayerWidth: "2", ShortLines: "skip"}, want: "4@0[a-n1]", note: "1 edge without a time"},
	})
}

func TestLayersFromAttributes(t *testing.T) {
	const want = "x[a-b=2] y[a-b]"
	kind := options{Layer: "kind"}
	checkReadings(t, []reading{
		{name: "GraphML", options: kind, want: want, content: `<graphml><key id="k" for="edge" attr.name="kind"><default>y</default></key>
			<graph edgedefault="undirected"><node id="a"/><node id="b"/><edge source="a" target="b" weight="2"><data key="k">x</data></edge><edge source="a" target="b"/></graph></graphml>`},
		{name: "GEXF", options: kind, want: want, content: `<gexf><graph><nodes><node id="a"/><node id="b"/></nodes>
			<edges><edge source="a" target="b" kind="x" weight="2"/><edge source="a" target="b" kind="y"/></edges></graph></gexf>`},
		{name: "GEXF's spells", options: options{Layer: "start", LayerWidth: "1y"}, want: "2001@0[a-b] 2003@2[a-b=2]", content: `<gexf><graph mode="dynamic"><nodes><node id="a"/><node id="b"/></nodes><edges>
			<edge source="a" target="b" start="2003-05-01"/><edge source="a" target="b"><spells><spell start="2001-01-01"/><spell start="2003-01-01"/></spells></edge></edges></graph></gexf>`},
		{name: "a multigraph's key", options: options{Layer: "key"}, want: want, content: `{"links": [{"source": "a", "target": "b", "key": "x", "value": 2}, {"source": "a", "target": "b", "key": "y"}]}`},
		{name: "GML", options: kind, want: want, content: `graph [node [id a] node [id b] edge [source a target b kind "x" weight 2] edge [source a target b kind "y"]]`},
		{name: "DOT", options: kind, want: want, content: `graph {edge [kind=y]; a--b [kind=x, weight=2]; a--b}`},
		{name: "handover", options: options{Layer: "year"}, want: "1990@0[2.0-NA=5] 1991@1[2-2.0=4]",
			content: twoEdges(`, "columns": [{"name": "weight"}, {"name": "year"}]`, []float64{4, 5}, []float64{1991, 1990})},
		{name: "mpx", content: sampleMPX, want: "work[a>b=2 b>a=2] advice[b>c=3]", attributes: "[{role [boss guest, unpaid  ]}]"},
		{name: "mpx summed", content: "#EDGES\na,b,x\nb,a,x\na,b,y\n", options: options{Layer: "none"}, want: "a-b=2"},
		{name: "mpx between layers", content: "#TYPE multilayer\n#EDGES\na,x,b,x\na,x,a,y\nb,y,c,y\n", want: "x[a-b] y[b-c]", note: "1 edge from one layer to another"},
		{name: "a comment is no mpx", content: "#EDGES\na,b,2\n", want: "a-b=2"},
		{name: "nor is a list of actors", content: "# actors\na,b\n", want: "a-b"},
	})
}

func TestNetworksAsLayers(t *testing.T) {
	o := options{NetworksAsLayers: true}
	checkReadings(t, []reading{
		{name: "Pajek", options: o, content: "*Vertices 3\n1 a\n2 b\n3 c\n*Arcs :1 \"x\"\n1 2 2\n*Edges :2 \"y\"\n2 3\n*Arcs :3 \"z\"\n", want: "x[a>b=2] y[b>c c>b] z[]"},
		{name: "symmetric matrices", options: o, content: "dl n=2 nm=2 labels: a b matrix labels: x y data:\n0 2 2 0\n0 1 1 0\n", want: "x[a-b=2] y[a-b]"},
		{name: "one is not", options: o, content: "dl n=2 nm=2 labels: a b data:\n0 2 2 0\n0 1 3 0\n", want: "1[a>b=2 b>a=2] 2[a>b b>a=3]"},
		{name: "sheets meet by name", options: o, content: workbook("x", ",a,b\na,0,2\nb,2,0", "y", "from,to\nc,b", "nodes", "id,age\nc,3"),
			want: "x[a-b=2] y[b-c]", attributes: "[{age [3  ]}]"},
		{name: "text values", options: o, content: zipped("x.csv", "from,to,sign\na,b,like\nb,c,hate\n", "y.csv", "from,to,sign\na,b,hate\n"), want: "x[a-b=like b-c=hate] y[a-b=hate]"},
		{name: "years are times", options: o, content: workbook("2010", "from,to\na,b", "2000", "from,to\nb,c", "2005", "from,to\na,c"), want: "2000@0[b-c] 2005@1[a-c] 2010@2[a-b]"},
		{name: "one network", options: o, content: "a b\n", want: "a-b", note: "changed nothing"},
	})
}

func TestUnusedLayersAreNoted(t *testing.T) {
	for content, want := range map[string]string{
		"from,to,layer\na,b,x\nb,c,y\n":                                          "--layer layer makes",
		"from,to,tie type\na,b,x\nb,c,y\n":                                       "--layer 3 makes",
		"from,to,year,weight\na,b,1990,1\nb,c,1991,2\n":                          "--layer year makes a layer of each value, and --layer-width",
		"a,b,2024-01-01\nb,c,2024-01-02\n":                                       "--layer 3 makes a layer of each value",
		"1 2 1\n1 3 1\n1 4 1\n1 5 1\n1 6 1\n1 2 2\n1 3 2\n1 4 2\n1 5 2\n1 6 2\n": "--layer 3 makes",
		`{"links": [{"source": "a", "target": "b", "relation": "x"}]}`:           "--layer relation",
		"a b {'time': 3}\n":                                                      "--layer time",
		"from,to,weight\na,b,1\na,b,2\n":                                         "",
		"from,to,type\na,b,Directed\nb,c,Undirected\n":                           "",
	} {
		notes := strings.Join(mustRead(t, content, options{}).Notes, "\n")
		if !strings.Contains(notes, want) || want == "" && strings.Contains(notes, "--layer") {
			t.Errorf("%q has the notes %q, want %q", content, notes, want)
		}
		if words := strings.Fields(want); want != "" && !mustRead(t, content, options{Layer: words[1]}).Network.Layered() {
			t.Errorf("%q has no layers with %s", content, want)
		}
	}
}

func TestRefusedLayers(t *testing.T) {
	for _, intervals := range []string{"<[1.0, 3.0]>|<[2.0, 4.0]>", "<[1.0, 2.0]; [5.0, 6.0]>"} {
		checkRefusals(t, []refusal{{name: "intervals", content: dated(intervals), options: options{Layer: "when"}, line: 2, words: "intervals"}})
	}
	var many strings.Builder
	for layer := range network.MaxLayers + 1 {
		fmt.Fprintln(&many, "a b", layer)
	}
	by := func(width string) options { return options{Layer: "3", LayerWidth: width} }
	checkRefusals(t, []refusal{
		{"too many", many.String(), 0, "10001 layers, above the limit of 10000; join the values into stretches with --layer-width", by("")},
		{"too many stretches", many.String(), 0, "a greater --layer-width", by("1")},
		{"day or month", dated("01/01/2024|01/02/2024"), 3, "--date-order dmy", by("1d")},
		{"both orders", dated("13/01/2024|01/13/2024"), 3, `"01/13/2024" is no number, and no date`, by("1d")},
		{"no such day", dated("2024-02-28|2024-02-30"), 3, "no date", by("1d")},
		{"a word among numbers", dated("1|soon"), 3, `"soon" is not a number`, by("2")},
		{"no time", dated("1|NA"), 3, "--short-lines skip", by("2")},
		{"no unit", dated("2024-02-28"), 0, "as in 7h, 7d", by("7")},
		{"no width", dated("1"), 0, "is no width", by("-1d")},
		{"months of what", dated("1"), 0, "as a number", by("1mo")},
		{"no layer", "a,b,x\nb,c,\n", 2, "nothing in column 3", by("")},
		{"no column", "a b\n", 0, "--layer \"3\" names no column", by("")},
		{"an end", "from,to,n\na,b,1\n", 0, "holds the edges' ends", options{Layer: "to"}},
		{"the weight", "a b 1\n", 0, "the same column", options{Layer: "3", Weight: "3"}},
		{"a repeat in one layer", "a b x\na b y\na b x\n", 3, "first on line 1", options{Layer: "3", Duplicates: "error"}},
		{"no attribute", `graph {a--b [kind=x]}`, 0, `choose among "kind"`, by("")},
		{"no columns", "*Vertices 2\n*Edges\n1 2\n", 0, "--networks-as-layers", by("")},
		{"a width alone", "a b\n", 0, "name it with --layer", options{LayerWidth: "1"}},
		{"a cut mpx", sampleMPX[:len(sampleMPX)-3], 19, "1 value for 2 attributes", options{}},
	})
}

// Each layer must come out as its own lines would alone.
func TestLayersFollowTheRulesOfOneNetwork(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 200 {
		o := options{Directed: rng.IntN(2) == 0, SelfLoops: true, Format: "edgelist", Duplicates: []string{"sum", "first", "max"}[rng.IntN(3)]}
		o.Undirected = !o.Directed
		all, alone := "from,to,weight,l\n", [3]string{}
		for at := range 30 {
			line := fmt.Sprintf("n%d,n%d,%s", rng.IntN(5), rng.IntN(5), []string{"1", "1", "2", "-2", "0", "NA"}[rng.IntN(6)])
			all, alone[at%3] = all+fmt.Sprintf("%s,%d\n", line, at%3), alone[at%3]+line+"\n"
		}
		layered := o
		layered.Layer = "l"
		net := mustRead(t, all, layered).Network
		for at, layer := range net.Layers {
			own := mustRead(t, "from,to,weight\n"+alone[at], o).Network
			want := spellPairs(own, slices.Collect(own.Edges.All()), slices.Collect(own.Missing.All()), false)
			if got := spellPairs(net, layer.Edges, layer.Missing, false); got != want {
				t.Fatalf("layer %d of\n%s\nis %s, and alone %s", at, all, got, want)
			}
		}
	}
}
