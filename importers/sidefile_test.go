package importers_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/blocklab-sbm/blocklab/importers"
)

func TestNodeFiles(t *testing.T) {
	nodes := func(content string) options { return options{Nodes: write(t, content)} }
	bipartite := nodes("name,type\nann,FALSE\ntea,TRUE\nbo,FALSE\nrum,TRUE\n")
	fromOne := nodes("id,mode\n1,2\n2,2\n1,1\n2,1\n3,1\n")
	bipartite.Bipartite, fromOne.Bipartite = true, true
	checkReadings(t, []reading{
		{name: "one a line", content: "0 1\n", options: nodes("0\n1\n2\n3\n"), want: "0-1 2 3", note: "added 2 nodes"},
		{name: "only the isolated", content: "0 1\n", options: nodes("2\n"), want: "0-1 2"},
		{name: "spaces and commas", content: "Ann Lee;Ng, Bo\n", options: nodes("name\r\nAnn Lee\r\nNg, Bo\r\nOh, Cy\r\n\"Di Wu\"\r\n"), want: "Ann Lee-Ng, Bo Di Wu Oh, Cy"},
		{name: "no edges", content: "", options: nodes("Ann Lee\nBo Ng\n"), want: "Ann Lee Bo Ng"},
		{name: "Gephi", content: "Source,Target\n1,0\n", options: nodes("\ufeffId,Label,team\n0,Ann,red\n1,Bo,\n2,Bo,blue\n"),
			want: "Ann-Bo (1) Bo (2)", attributes: "[{team [red  blue]} {id [0 1 2]}]"},
		{name: "write.csv", content: "1 2\n", options: nodes("\"\",\"id\",\"age\"\n\"1\",3,30\n\"2\",1,40\n\"3\",2,50\n"), want: "1-2 3", attributes: "[{age [30 40 50]}]"},
		{name: "names last", content: "a b\n", options: nodes("People of the study\nteam;person\nred;b\nblue;a\n"), want: "a-b", attributes: "[{team [red blue]}]"},
		{name: "no header", content: "0 1\n", options: nodes("0 1\n1 1\n2 0\n"), want: "0-1 2", attributes: "[{column 2 [1 1 0]}]"},
		{name: "by label", content: sampleGML, options: nodes("name,age\nBo,4\nEd,5\n"), want: sampleNetwork + " Ed", attributes: "[{age [4 5   ]}]"},
		{name: "sides from 1", content: "1 2\n2 1\n", options: fromOne, want: "1 (row)~2 (column) 2 (row)~1 (column) 3"},
		{name: "two sides", content: "ann tea\n", options: bipartite, want: "ann~tea bo rum"},
	})
	checkRefusals(t, []refusal{
		{name: "node twice", content: "a b\n", options: nodes("id,age\na,1\na,2\n"), line: 3, words: "line 2"},
		{name: "no side", content: "a b\n", options: options{Bipartite: true, Nodes: write(t, "a\nc\n")}, line: 2, words: "which side"},
		{name: "no file", content: "a b\n", options: options{Nodes: "absent.txt"}, words: "cannot be read"},
	})
}

func TestUnobservedPairs(t *testing.T) {
	const list = "a b\nb a\nb c\nc d\n"
	checkReadings(t, []reading{
		{name: "pairs", content: list, options: options{Missing: write(t, "to,from\nc,a\nc,a\nd,c\n")}, want: "a>b a>c=? b>a b>c c>d=?", note: "1 edge lay among"},
		{name: "undirected", content: "a b\nb c\n", options: options{Missing: write(t, "c a\na c\nb b\n")}, want: "a-b a-c=? b-c", note: "--self-loops"},
		{name: "bipartite", content: "1 1\n2 2\n", options: options{Bipartite: true, Missing: write(t, "2 1\n")}, want: "1 (row)~1 (column) 2 (row)~1 (column)=? 2 (row)~2 (column)"},
	})
	checkRefusals(t, []refusal{
		{name: "unknown node", content: list, options: options{Missing: write(t, "a c\na z\n")}, line: 2, words: "--nodes"},
		{name: "rows undirected", content: "a b\n", options: options{MissingRows: write(t, "a\n")}, words: "--missing"},
		{name: "a column", content: "a b\n", options: options{Bipartite: true, MissingRows: write(t, "b\n")}, words: "is a column"},
		{name: "pairs as rows", content: list, options: options{MissingRows: write(t, "a c\n")}, line: 1, words: "one a line"},
	})
	net := mustRead(t, list, options{Missing: write(t, "d a\na d\n"), MissingRows: write(t, "d\nc\n")}).Network
	if !slices.Equal(net.Silent, []int32{2, 3}) || spell(net) != "a>b a>d=? b>a b>c" || net.ObservedPairs() != 5 {
		t.Errorf("%s with the silent nodes %v has %d observed pairs", spell(net), net.Silent, net.ObservedPairs())
	}
}

func TestReadPartition(t *testing.T) {
	words, numbers := mustRead(t, "a,Mr Hi\nMr Hi,=c\n", options{}).Network, mustRead(t, "0 1\n1 2\n", options{}).Network
	for content, want := range map[string]string{
		"a x\nMr Hi y\n=c x\n":                                      "[0 1 0]",
		"node,cluster,certainty\n'=c,2,0.5\na,1,1\nMr Hi,1,1\n":     "[1 1 0]",
		"\"\",\"group\",\"name\"\n\"1\",5,\"a\"\n\"2\",NA,\"=c\"\n": "[0 -1 -1]",
		`{"k": 2, "clusters": {"a": 1, "Mr Hi": 2, "z": 1}}`:        "[0 1 -1]",
		"0 2\n1 2\n2 0\n":                    "[0 0 1]",
		"node\tlabel\n2\t0\n1\t1\n0\t1\n":    "[1 1 0]",
		"Id,Label,club\n0,p,x\n1,q,y\n2,r,x": "[0 1 0]",
		"\"\",\"x\"\n\"0\",1\n\"1\",2\n":     "[0 1 -1]",
		"7\n7\n8\n":                          "[0 0 1]",
	} {
		labels, _, err := importers.ReadPartition(write(t, content), words)
		if err != nil || labels[0] < 0 || content == "7\n7\n8\n" {
			labels, _, err = importers.ReadPartition(write(t, content), numbers)
		}
		if err != nil || fmt.Sprint(labels) != want {
			t.Errorf("%q gave %v and %v, want %s", content, labels, err, want)
		}
	}
	_, _, err := importers.ReadPartition(write(t, "0 1\n0 2\n"), numbers)
	wantError(t, err, `line 2: the node "0" is in two clusters`)
	_, _, err = importers.ReadPartition(write(t, "x 1\ny 2\n"), numbers)
	wantError(t, err, "none of the network's nodes")
}

func TestReadPairs(t *testing.T) {
	net := mustRead(t, "a b\nb c\n", options{}).Network
	for _, content := range []string{"c a\nb b\n", "\xff\xfec\x00\t\x00a\x00\n\x00b\x00\t\x00b\x00", ",source,target,p\n0,c,a,0.5\n1,b,b,1\n", "# wanted\nnode1;node2\nc;a\nb;b\n"} {
		if pairs, _, err := importers.ReadPairs(write(t, content), net); err != nil || fmt.Sprint(pairs) != "[{2 0 1} {1 1 1}]" {
			t.Errorf("%q gave %v and %v", content, pairs, err)
		}
	}
	_, _, err := importers.ReadPairs(write(t, "x y\na b\n"), net)
	wantError(t, err, `line 1: the network has no node "x"`)
}

func TestANodeTableMustMatchTheNetwork(t *testing.T) {
	const bare, named = "0 1 0\n1 0 1\n0 1 0\n", "Ann Bo\nBo Cy\nCy Di\n"
	nodes := func(content string) options { return options{Nodes: write(t, content)} }
	checkReadings(t, []reading{
		{name: "labels in order", content: bare, options: nodes("c\nb b\na\n"), want: "a-b b b b-c", note: "in order"},
		{name: "labels in a row", content: bare, options: nodes("c,b,a\n"), want: "a-b b-c", note: "in order"},
		{name: "a table in order", content: bare, options: nodes("name,age\nc,2\nb,3\na,3\n"), want: "a-b b-c", attributes: "[{age [2 3 3]}]"},
		{name: "numbers from 0", content: bare, options: nodes("0\n1\n2\n"), want: "0-1 1-2"},
		{name: "the matrix's own numbers", content: bare, options: nodes("id,team\n2,x\n1,y\n3,z\n"), want: "1-2 2-3", attributes: "[{team [x y z]}]"},
		{name: "only the isolated", content: named, options: nodes("Ed\n"), want: "Ann-Bo Bo-Cy Cy-Di Ed"},
		{name: "one slip", content: named, options: nodes("Ann\nBo\nCY\n"), want: "Ann-Bo Bo-Cy CY Cy-Di", note: `"CY" where the network has "Cy"`},
		{name: "ids beside an index", content: "0 1\n1 2\n", options: nodes(",user_id,team\n0,2,x\n1,0,y\n2,1,z\n"), want: "0-1 1-2", note: `from column "user_id"`},
		{name: "two rows of headings", content: named, options: nodes(",Visual,Edit\nVertex,Color,ID\nAnn,red,3\nBo,,4\n"), want: "Ann-Bo Bo-Cy Cy-Di", attributes: "[{Color [red   ]} {ID [3 4  ]}]"},
	})
	checkRefusals(t, []refusal{
		{name: "letter case", content: named, options: nodes("ANN\n"), words: `"ANN" is nearest to "Ann"`},
		{name: "longer names", content: named, options: nodes("name,team\nAnna,x\nBob,y\n"), words: `"Bob" is nearest to "Bo"`},
		{name: "ages like nodes", content: "1 2\n2 3\n3 4\n", options: nodes("name,age\na,2\nb,2\nc,3\nd,4\n"), words: `none of the 4 names in column "name"`},
		{name: "teams without names", content: named, options: nodes("x\nx\ny\ny\n"), words: "none of the 2 names"},
		{name: "too many labels", content: bare, options: nodes("a\nb\nc\nd\ne\n"), words: "list exactly 3"},
		{name: "index or column", content: "0 1\n1 2\n", options: nodes(",rank,team\n0,2,x\n1,0,y\n2,1,z\n"), words: `both the index and column "rank"`},
	})
}

func TestNumbersInANodeTable(t *testing.T) {
	for _, c := range [][3]string{
		{"name;x\na;1,507\nb;2\n", "", "1.507 2"},
		{"name;x\na;1.234,5\nb;NA\n", "", "1234.5 "},
		{"name;x\na;1.234.567\nb;1.500\n", "", "1234567 1500"},
		{"name;x\na;1.507\nb;2\n", "", "1.507 2"},
		{"name\tx\na\t1,5\nb\t12 000\n", "", "1.5 12000"},
		{"name,x\na,\"12,500\"\nb,007\n", "", "12500 007"},
		{"name,x\na,\"12,500\"\nb,3\n", "comma", "12.5 3"},
		{"name;x\na;1,2\nb;1,2,3\n", "", "1,2 1,2,3"},
	} {
		net := mustRead(t, "a b\n", options{Nodes: write(t, c[0]), Decimal: c[1]}).Network
		if got := strings.Join(net.Attributes[0].Values, " "); got != c[2] {
			t.Errorf("%q: got %s, want %s", c[0], got, c[2])
		}
	}
}
