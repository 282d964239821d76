package importers_test

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// lattice lists the edges of twelve nodes, each tied to its next three, in lines of
// a pattern. Its {a} and {b} are the ends' numbers, {row} counts the lines, {id}
// is a number of the line's own, and {k} is 1 or 2.
func lattice(pattern string) string {
	var lines strings.Builder
	for row := range 36 {
		a := row / 3
		lines.WriteString(strings.NewReplacer(
			"{a}", strconv.Itoa(a+1), "{b}", strconv.Itoa((a+row%3+1)%12+1), "{row}", strconv.Itoa(row+1),
			"{id}", strconv.Itoa(row*17%37+1), "{k}", strconv.Itoa(row/2%2+1),
		).Replace(pattern) + "\n")
	}
	return lines.String()
}

func TestEndsAmongOtherColumns(t *testing.T) {
	const numbers, words, sides = "{a} {b}", "n{a} n{b}", "n{a} m{b}"
	for name, c := range map[string][4]string{
		"node layer node layer":       {"", "{a} {k} {b} {k} 1", numbers, "from column 1 to column 3"},
		"all in one layer":            {"", "{a} 1 {b} 1 1", numbers, "from column 1 to column 3"},
		"layer node layer node":       {"", "l{k},n{a},l{k},n{b}", words, "from column 2 to column 4"},
		"layers headed like ends":     {"layer_from,node_from,layer_to,node_to\n", "l{k},n{a},l{k},n{b}", words, `"node_from" to column "node_to"`},
		"numbered layers":             {"layer1,node1,layer2,node2\n", "{k},{a},{k},{b}", numbers, `"node1" to column "node2"`},
		"seasons headed like ends":    {"from_season,from_bird,to_season,to_bird\n", "s{k},n{a},s{k},n{b}", words, `"from_bird"`},
		"muxViz's headings":           {"layerID nodeID nodeID weight\n", "{k} {a} {b} 1", numbers, `"nodeID" to column "nodeID"`},
		"an index of two levels":      {",,x,y\n", "w{k},{row},{a},{b}", numbers, `"x" to column "y"`},
		"a layer first":               {"", "l{k} n{a} n{b}", words, "from column 2 to column 3"},
		"a word before numbers":       {"", "l{k} {a} {b}", numbers, "from column 2 to column 3"},
		"an id first":                 {"Post,Author,Answered\n", "p{id},n{a},n{b}", words, `"Author" to column "Answered"`},
		"an id before numbers":        {"call_id,caller,callee\n", "{id},{a},{b}", numbers, `"caller" to column "callee"`},
		"an id before two sides":      {"Order No,Who,What\n", "o{id},n{a},m{b}", sides, `"Who" to column "What"`},
		"a date first":                {"sent,who,what\n", "2024-01-0{k},n{a},m{b}", sides, `"who" to column "what"`},
		"an index saved twice":        {"Unnamed: 0.1,Unnamed: 0,x,y\n", "{row},{row},{a},{b}", numbers, `"x" to column "y"`},
		"an index beside headed ends": {"X,from,to\n", "{id},{a},{b}", numbers, `not used ("X")`},
		"an id and a date first":      {"msg_id,sent,x,y\n", "{id},2024-01-0{k},{a},{b}", numbers, `"x" to column "y"`},
		"a date between":              {"", "n{a},2024-01-0{k},m{b}", sides, "from column 1 to column 3"},
		"a melted matrix":             {",variable,value\n", "n{a},n{b},1", words, `from column 1 to column "variable"`},
		"a kind between":              {"", "{a}\tk{k}\t{b}\tseen", numbers, "from column 1 to column 3"},
		"a title above remarks":       {"Screening\n", "{a}\tk{k}\t{b}\tseen", numbers, "from column 1 to column 3"},
		"a title above a kind":        {"Screening\n", "n{a}\tk{k}\tm{b}\tseen", sides, "from column 1 to column 3"},
		"a kind between two sides":    {"", "n{a}\tk{k}\tm{b}", sides, "from column 1 to column 3"},
		"two rows of headings":        {",,Visual Properties,Do Not Edit\nVertex 1,Vertex 2,Color,ID\n", "n{a},n{b},,{id}", words, `"Vertex 1" to column "Vertex 2"`},
		"names of rows":               {",x,y\n", "w.{row},{a},{b}", numbers, `"x" to column "y"`},
	} {
		t.Run(name, func(t *testing.T) {
			got := mustRead(t, c[0]+lattice(c[1]), options{})
			if spell(got.Network) != spell(mustRead(t, lattice(c[2]), options{}).Network) {
				t.Errorf("read %s, with the notes %q", spell(got.Network), got.Notes)
			}
			if !strings.Contains(fmt.Sprint(got.Notes), c[3]) {
				t.Errorf("the notes lack %s: %q", c[3], got.Notes)
			}
		})
	}
}

func TestColumnsOfWords(t *testing.T) {
	checkReadings(t, []reading{
		{name: "SIF of two sides", content: strings.Repeat("a up p q\nb up r\n", 3) + "c\n", options: options{Duplicates: "first"}, want: "a-p a-q b-r c"},
		{name: "a headed kind", content: "drug,effect,gene\na,up,p\na,down,q\nb,up,r\nb,up,s\n", want: "a-p=up a-q=down b-r=up b-s=up"},
		{name: "remarks with gaps", content: "from,to,seen\na,b,NA\nb,c,twice\n", want: "a-b b-c"},
	})
}

func TestListsWhoseFirstColumnsAreTheEnds(t *testing.T) {
	for name, c := range map[string][2]string{
		"few clubs, and weights": {"", "n{row} club{k} {b}"},
		"few clubs, by heading":  {"person,club,sponsor\n", "n{a},club{k},m{b}"},
		"weights like nodes":     {"a,b,weight\n", "{id},{a},{b}"},
		"few clubs, and remarks": {"", "n{a} club{k} remark{row}"},
		"the towns of two sides": {"person,club,born,seat\n", "n{a},club{k},t{a},t{b}"},
		"a tree":                 {"", "n{row} n{a} k{k}"},
	} {
		content := c[0] + lattice(c[1])
		if got, want := spell(mustRead(t, content, options{}).Network), spell(mustRead(t, content, options{Source: "1", Target: "2"}).Network); got != want {
			t.Errorf("%s: got %s, want %s", name, got, want)
		}
	}
}

func TestDoubtfulEndsAreRefused(t *testing.T) {
	checkRefusals(t, []refusal{
		{name: "layer node node weight", content: lattice("{k} {a} {b} 1"), line: 1, words: "--source 2 --target 3"},
		{name: "an id among the nodes' numbers", content: lattice("{id} {a} {b}"), line: 1, words: "--source 2 --target 3"},
		{name: "a code before two sides", content: lattice("c{id},n{a},m{b}"), line: 1, words: "--source 2 --target 3"},
		{name: "a layer before two sides", content: lattice("l{k},n{a},m{b}"), line: 1, words: "--source 2 --target 3"},
		{name: "a date before two sides of numbers", content: lattice("2024-01-0{k},{a},10{b}"), line: 1, words: "--source 2 --target 3"},
		{name: "names of rows before two sides", content: ",x,y\n" + lattice("w.{row},{a},10{b}"), line: 1, words: "--input-format matrix"},
		{name: "a kind before numbers", content: lattice("n{a} k{k} {b}"), line: 1, words: "--source 1 --target 3"},
		{name: "an id before ends with a gap", content: "Post,Author,Answered\np0,n1,\n" + lattice("p{id},n{a},n{b}"), line: 2, words: `nothing in column "Answered"`},
		{name: "a subject before the ends", content: "id,subject,author,reader\n" + lattice("{id},s{row},n{a},n{b}"), line: 2, words: "--source 3 --target 4"},
		{name: "two other columns first", content: "league,stage,p,q\n" + lattice("l{k},s{k},n{a},n{b}"), line: 2, words: `while "p" and "q" share many`},
		{name: "two other columns before numbers", content: "league,stage,p,q\n" + lattice("l{k},s{k},{a},{b}"), line: 2, words: "--source 3 --target 4"},
		{name: "one author twice", content: "Authors,Title,Year\na1,t,2020\n" + lattice("a{row},t{row},202{k}"), words: "almost no name occurs twice"},
		{name: "no name twice", content: "Authors,Title,Year\n" + lattice("a{row},t{row},202{k}"), words: "no name occurs twice"},
		{name: "two nodes", content: "x x\ny y\n", words: "two nodes and no edge"},
		{name: "equal columns", content: lattice("n{a},n{a}"), words: "equal on every line"},
	})
	if got := mustRead(t, lattice("a{row} b{row}"), options{Format: "edgelist"}).Network.Nodes; got != 72 {
		t.Errorf("the pairs that were insisted on have %d nodes", got)
	}
}

func TestEdgesBetweenLayers(t *testing.T) {
	const content = "from_layer,from_node,to_layer,to_node\nx,a,x,b\nx,a,y,a\nx,b,y,c\ny,c,y,d\n"
	checkReadings(t, []reading{
		{name: "summed", content: content, want: "a-b b-c c-d", note: "1 edge from one layer to another"},
		{name: "in layers", content: content, options: options{Layer: "from_layer"}, want: "x[a-b] y[c-d]", note: "2 edges from one layer to another"},
	})
}

func TestANameSettlesADoubt(t *testing.T) {
	for _, c := range [][3]string{
		{"net.sif", "a up 7\na up 8\nb down 7\n", "7-a 7-b 8-a"},
		{"net.txt", "a up 7\na up 8\nb down 7\n", "a-up=15 b-down=7"},
		{"net.sif", "a 1 x\na 2 y\nb 1 x\n", "a-x a-y=2 b-x"},
		{"net.sif", "a pp x y\nb pp y z\n", "a-x a-y b-y b-z"},
		{"net.mpx", "-- two layers\na,b,1\nb,c,2\n", "1[a-b] 2[b-c]"},
		{"net.mpx", "a,x,b,x\na,x,a,y\nb,y,c,y\n", "x[a-b] y[b-c]"},
	} {
		file, err := readNamed(c[1], c[0])
		if err != nil {
			t.Fatal(err)
		}
		if got := spell(file.Networks[0].Network); got != c[2] {
			t.Errorf("%q in %s: got %s, want %s", c[1], c[0], got, c[2])
		}
	}
}

func TestInfomapAndVOSviewer(t *testing.T) {
	const vertices = "*Vertices 3\n1 a\n2 b\n3 c\n"
	checkReadings(t, []reading{
		{name: "two sides", content: vertices + "*Bipartite 3\n1 3 2\n2 3\n", want: "a~c=2 b~c"},
		{name: "intra", content: vertices + "*Intra\n# layer node node weight\n1 1 2 3\n2 2 3\n*Inter\n1 2 2 0.4\n", want: "1[a-b=3] 2[b-c]", note: "1 edge from one layer"},
		{name: "two sides without vertices", content: "*Bipartite 3\n1 3 2\n2 4\n", want: "1~3=2 2~4"},
		{name: "layers without vertices", content: "*Intra\n1 1 2\n2 2 3\n", want: "1[1-2] 2[2-3]"},
		{name: "multilayer", content: vertices + "*Multilayer\n1 1 1 2 3\n1 2 2 2 1\n2 2 2 3 1\n", want: "1[a-b=3] 2[b-c]", note: "1 edge from one layer"},
		{name: "VOSviewer", want: "a-b=2 c", attributes: "[{cluster [1 1 2]}]", content: `{"network": {"items": [{"id": 5, "label": "a", "cluster": 1},
			{"id": 6, "label": "b", "cluster": 1}, {"id": 7, "label": "c", "cluster": 2}], "links": [{"source_id": 5, "target_id": 6, "strength": 2}]}}`},
	})
	checkRefusals(t, []refusal{
		{name: "no second side", content: vertices + "*Bipartite 4\n", line: 5, words: "from 2 to 3"},
		{name: "a name without vertices", content: "*Intra\n1 a b\n", line: 2, words: "under *Vertices"},
		{name: "cut", content: vertices + "*Intra\n1 1\n", line: 6, words: "truncated"},
		{name: "outside the layers", content: vertices + "*Edges\n1 2\n*Intra\n1 1 2\n", words: "outside any"},
	})
}

func TestRepeatsAreWeightsAlikeWithAndWithoutLayers(t *testing.T) {
	for content, weighted := range map[string]bool{"from,to,day\na,b,1\na,b,1\nb,c,2\n": false, "from,to,day,weight\na,b,1,1\na,b,1,1\nb,c,2,3\n": true} {
		for _, o := range []options{{}, {Layer: "day"}, {Layer: "day", LargestComponent: true, MinDegree: 1}} {
			net := mustRead(t, content, o).Network
			if net.Weighted != weighted || !net.Summed || !slices.Contains(net.Edges.Out.Weight, 2) {
				t.Errorf("%q with %+v: Weighted is %v and Summed %v, in %s", content, o, net.Weighted, net.Summed, spell(net))
			}
		}
	}
}

func TestNodeXLsOwnSheetsAreNoNetworks(t *testing.T) {
	checkReadings(t, []reading{{name: "workbook", want: "a-b b-c d", note: `"Group Vertices" is one of NodeXL's own`, content: workbook(
		"Edges", ",,Visual Properties\nVertex 1,Vertex 2,Color\na,b\nb,c", "Vertices", ",Visual Properties\nVertex,Color\na,red\nd,blue", "Group Vertices", "Group,Vertex\nG1,a\nG1,b",
	)}})
}
