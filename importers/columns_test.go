package importers_test

import (
	"fmt"
	"strings"
	"testing"
)

// ring lists the edges of a ring of six in a format for two numbers, and
// ringOf spells the network that they make.
func ring(line string) string {
	var list strings.Builder
	for i := 1; i <= 6; i++ {
		fmt.Fprintf(&list, line+"\n", i, i%6+1)
	}
	return list.String()
}

func ringOf(prefix string) string {
	return strings.ReplaceAll("@1-@2 @1-@6 @2-@3 @3-@4 @4-@5 @5-@6", "@", prefix)
}

func TestMissingValuesAreNoData(t *testing.T) {
	const gml = "graph [ node [ id 1 age NAN ] node [ id 2 age 5 ] node [ id 3 ] edge [ source 1 target 2 weight %s ] edge [ source 2 target 3 weight %s ] ]"
	checkReadings(t, []reading{
		{name: "among quoted names", content: "\"from\",\"to\"\n\"a\",\"NA\"\n\"b\",NA\nNA,\"c\"\nNA,NA\n", want: "NA-a b c", note: "3 lines with a missing end"},
		{name: "write.table", content: "\"from\" \"to\" \"weight\"\n\"1\" \"a\" \"b\" 2\n\"2\" \"c\" NA NA\n", want: "a-b=2 c"},
		{name: "among numbers", content: "1\t2\n3\tNA\nNULL\t4\n2\tnan\n", want: "1-2 3 4"},
		{name: "on its side", content: "1,2\n3,NA\nNA,4\n", options: options{Bipartite: true}, want: "1~2 3 4"},
		{name: "a country", content: "from,to\nZA,NA\nNA,BW\n", want: "BW-NA NA-ZA", note: "NA was read as a node"},
		{name: "a country beside numbers", content: "firm,country\n1,NA\n2,ZA\n", want: "1-NA 2-ZA"},
		{name: "padded neighbours", content: "1,2,3\n2,3,NA\n4,NA,NA\n", options: options{Format: "adjlist"}, want: "1-2 1-3 2-3 4"},
		{name: "errors skipped", content: "a,b\n#N/A,c\nb,#REF!\n", options: options{ShortLines: "skip"}, want: "a-b"},
		{name: "GML", content: fmt.Sprintf(gml, "2", "NAN"), want: "1-2=2 2-3=?", attributes: "[{age [ 5 ]}]"},
		{name: "no weight at all", content: fmt.Sprintf(gml, "NaN", "NaN"), want: "1-2 2-3", note: "no edge has a value"},
		{name: "GraphML", content: strings.Replace(sampleGraphML, "2.5", "nan", 1), want: "Ann>Bo=? Bo>Cy Di"},
		{name: "GEXF", content: strings.Replace(sampleGEXF, "2.5", "NaN", 1), want: "Ann>Bo=? Bo>Cy Di"},
		{name: "JSON", content: strings.Replace(sampleJSON, "2.5", "NaN", 1), want: "Ann>Bo=? Bo>Cy Di"},
		{name: "JSON's null", content: strings.Replace(sampleJSON, "2.5", "null", 1), want: "Ann>Bo=? Bo>Cy Di"},
		{name: "DOT", content: strings.Replace(sampleDOT, "2.5", "nan", 1), want: "Ann>Bo=? Bo>Cy Di"},
		{name: "DL list", content: "dl nr=2 nc=1 format=el2 data:\n1 1 1.0E+0038\n2 1 3\n", want: "1 (row)~1 (column)=? 2~1 (column)=3"},
		{name: "table of nodes", content: "a b\n", options: options{Nodes: write(t, "\"name\",\"land\"\n\"a\",\"NA\"\n\"b\",NA\nNA,\"ZA\"\n\"c\",#N/A\n")}, want: "a-b c", attributes: "[{land [NA  ]}]"},
	})
	checkRefusals(t, []refusal{
		{name: "error for a target", content: "from,to\na,b\nb,#N/A\n", line: 3, words: "#N/A"},
		{name: "error like a comment", content: "1,2\n#REF!,3\n2,3\n", line: 2, words: "#REF!"},
		{name: "error among words", content: "from,to,value\na,b,like\nb,c,#VALUE!\n", line: 3, words: "spreadsheet's error"},
		{name: "JSON end", content: `[{"source":"a","target":NaN}]`, line: 1, words: "lacks"},
	})
}

func TestEndsAreFound(t *testing.T) {
	checkReadings(t, []reading{
		{name: "bare ids", content: "Source Label,Target Label,From,To\nLee,Kim,a,b\nLee,Kim,c,b\n", want: "a-b b-c"},
		{name: "ids by name", content: "source_name,target_name,source_id,target_id\nLee,Kim,1,2\n", want: "1-2"},
		{name: "numbered ids", content: "name1,name2,id1,id2\nLee,Kim,1,2\n", want: "1-2"},
		{name: "ids that tell namesakes apart", content: "from,to,from_id,to_id\nLee,Kim,1,2\nLee,Kim,3,2\n", want: "1-2 2-3"},
		{name: "names as good as ids", content: "from,to,from_id,to_id\nLee,Kim,1,2\n", want: "Kim-Lee"},
		{name: "kinds are no ids", content: "source_name,target_name,source_type,target_type\nLee,Kim,x,y\n", want: "Kim-Lee"},
		{name: "dates are no ids", content: "source_name,target_name,from,to\nLee,Kim,2020-01-02,2021-03-04\n", want: "Kim-Lee"},
		{name: "fractions between", content: "a\t-0.5\tb\nc\t1.25\td\n", want: "a-b=-0.5 c-d=1.25"},
		{name: "counts between", content: "a 2 b\nb 3 c\n", want: "a-b=2 b-c=3"},
		{name: "between numbers", content: "1 0.5 2\n2 0.25 3\n3 0.5 4\n4 1 5\n", want: "1-2=0.5 2-3=0.25 3-4=0.5 4-5"},
		{name: "between, with a header", content: "factor,rho,locus\na,0.5,b\nc,0.1,d\n", want: "a-b=0.5 c-d=0.1"},
		{name: "before, with a header", content: "rho,factor,locus\n0.5,a,b\n0.1,c,d\n", want: "a-b=0.5 c-d=0.1"},
		{name: "a number as the target", content: "ann 7 like\nbo 7 dislike\nann 8 like\n", want: "7-ann=like 7-bo=dislike 8-ann=like"},
		{name: "Cytoscape", content: "SUID,interaction,name,selected\n71,binds,IL2 (human) (binds) b,false\n72,cuts up,b (cuts up) c,true\n", want: "IL2 (human)-b b-c", note: "Cytoscape"},
		{name: "Cytoscape's weight", content: "name,interaction,weight\na (pp) b,pp,2\n", want: "a-b=2"},
		{name: "triples", content: "subject,predicate,object\nann,knows,bo\n", want: "ann-bo"},
		{name: "knowledge graph", content: "head,relation,tail\na,r,b\nb,r,a\nb,r,c\n", want: "a>b b>a b>c"},
		{name: "two things", content: "bird,fruit\nwren,fig\n", want: "fig-wren"},
		{name: "one thing", content: "wasp,flower\na,b\nb,c\nc,a\n", want: "a-b a-c b-c"},
		{name: "the only strangers", content: "Giver,Taker\n" + strings.Repeat("Ann,Bo\nBo,Cy\n", 10), want: "Ann-Bo=10 Bo-Cy=10"},
		{name: "ids under any pair of headings", content: "citing,cited,source_title,target_title\n1,2,Notes,Life\n3,2,Notes,Life\n", want: "1-2 2-3"},
		{name: "words above codes", content: "lhs,rhs\n" + ring("g%d,g%d"), want: ringOf("g"), note: "--no-header"},
		{name: "small letters above capitals", content: "kto,komu\nA,B\nC,D\nE,F\nG,H\nI,J\n", want: "A-B C-D E-F G-H I-J"},
	})
}

func TestAFirstEdgeWithoutItsSourceIsNoHeader(t *testing.T) {
	checkRefusals(t, []refusal{
		{name: "numbers", content: ",2,1,1\n" + strings.Repeat(ring("%d,%d,1,1"), 2), line: 1, words: "nothing in column 1"},
		{name: "names", content: ",n2,4\n" + strings.Repeat(ring("n%d,n%d,3"), 2), line: 1, words: "nothing in column 1"},
	})
}

func TestOnlyWeightsWeigh(t *testing.T) {
	var dyads strings.Builder
	for pair := range 25 {
		fmt.Fprintf(&dyads, "%c,%c,%v\n", 'a'+pair/5, 'a'+pair%5, pair == 1)
	}
	checkReadings(t, []reading{
		{name: "truth", content: "from,to,same_town\na,b,TRUE\nb,c,FALSE\n", want: "a-b b-c", note: "--weight 3"},
		{name: "0 and 1", content: "from,to,is_internal\na,b,1\nb,c,0\n", want: "a-b b-c"},
		{name: "initials", content: "from,to,kin\na,b,Y\nb,c,N\n", want: "a-b b-c"},
		{name: "no header", content: "a,b,yes\nb,c,no\n", want: "a-b b-c"},
		{name: "beside a number", content: "from,to,kin,calls\na,b,True,4\nb,c,False,2\n", want: "a-b=4 b-c=2"},
		{name: "dates without their format", content: "from,to,met\na,b,43831\nb,c,43900\nc,d,45001\n", want: "a-b b-c c-d", note: "--weight"},
		{name: "a kind of tie", content: "from,to,strong_tie\na,b,TRUE\nb,c,FALSE\n", want: "a-b b-c"},
		{name: "named as the tie", content: "from,to,is_linked\na,b,TRUE\nb,c,FALSE\n", want: "a-b c"},
		{name: "every pair listed", content: "from,to,advice\n" + dyads.String(), want: "a-b c d e"},
		{name: "every pair, and a slip", content: "from,to,advice\n" + strings.Replace(dyads.String(), "c,d", "x,d", 1), want: "a-b c d e x"},
		{name: "Type in German", content: "Quelle;Ziel;Typ\na;b;Gerichtet\nb;c;Ungerichtet\n", want: "a>b b>c c>b"},
		{name: "Type in Spanish", content: "Origen,Destino,Tipo\na,b,No dirigida\nb,a,No dirigida\nb,c,No dirigida\n", want: "a-b b-c"},
		{name: "only the heading translated", content: "Source,Target,类型\na,b,Directed\n", want: "a>b"},
		{name: "Type in Russian", content: "Источник,Цель,Тип\na,b,Ориентированное\n", want: "a>b"},
		{name: "a director", content: "person,film,role\na,b,directed\n", want: "a-b"},
	})
}

func TestOneNumberIsOneNode(t *testing.T) {
	checkReadings(t, []reading{
		{name: "a column of floats", content: "from,to\n1,2.0\n2,3.0\nx,1.0\n4,NaN\n", want: "1-2 1-x 2-3 4", note: "with or without decimals"},
		{name: "whole numbers throughout", content: "1 2\n2.00 3\n1e+05 3\n100000 1\n", want: "1-100000 1-2 100000-3 2-3"},
		{name: "versions", content: "1.0 1.1\n1 2.0\n", want: "1-2.0 1.0-1.1"},
		{name: "quoted on purpose", content: "from,to\n1,\"1.0\"\n", want: "1-1.0"},
		{name: "quoted by habit", content: "\"from\",\"to\"\n\"1\",\"2.0\"\n\"2\",\"3.0\"\n", want: "1-2 2-3"},
		{name: "floats only", content: "1.0 2.0\n", want: "1.0-2.0"},
		{name: "neighbours", content: "1,2,3.0\n3,4,\n", options: options{Format: "adjlist"}, want: "1-2 1-3 3-4"},
		{name: "GraphML", content: `<graphml><graph><edge source="1" target="2.0"/><node id="1"/><node id="2"><data key="name">b</data></node></graph></graphml>`, want: "1-b"},
		{name: "JSON", content: `{"nodes":[{"id":1},{"id":2}],"links":[{"source":1,"target":2.0}]}`, want: "1-2"},
		{name: "JSON without nodes", content: `[{"source":1,"target":2.0},{"source":2,"target":3.0}]`, want: "1-2 2-3"},
		{name: "table of nodes", content: "1 2\n", options: options{Nodes: write(t, "id,team\n1.0,x\n2.0,y\n")}, want: "1-2", attributes: "[{team [x y]}]"},
	})
}

func TestFooters(t *testing.T) {
	var cases []reading
	for name, footer := range map[string]string{
		"total":   "Total,6\n",
		"credit":  "\nSource: our survey,May 2020\n",
		"padded":  "Note: ties are mutual,\nExported on 3 May,by Ann\n",
		"colon":   "Ties: 6,People: 6\n",
		"count":   "(6 rows)\n",
		"prose":   "These ties were all reported twice,see above\n",
		"numbers": "edges,nodes\n",
	} {
		prefix := "n"
		if name == "numbers" || name == "total" {
			prefix = ""
		}
		content := "from,to\n" + ring(prefix+"%d,"+prefix+"%d") + footer
		cases = append(cases, reading{name: name, content: content, want: ringOf(prefix), note: "--no-footer"})
	}
	long := strings.Repeat("a,b,1\nb,c,1\n", 50_000)
	checkReadings(t, append(cases,
		reading{name: "beyond the sample", content: long + "Total,all,100000\n", want: "a-b=50000 b-c=50000"},
		reading{name: "sums", content: strings.Repeat("a,b,2\nb,c,1\n", 8) + "All,pairs,24\n", want: "a-b=16 b-c=8"},
		reading{name: "set apart", content: strings.Repeat("a,b\nb,c\n", 8) + "\nCompiled,today\n", want: "a-b=8 b-c=8"},
		reading{name: "beside an index", content: ",from,to\n0,a,b\n1,b,c\n2,c,a\n3,Total,3\n", want: "a-b a-c b-c"},
		reading{name: "a firm", content: "BP,Shell\nShell,Eni\nEni,BP\nTotal,Shell\n", want: "BP-Eni BP-Shell Eni-Shell Shell-Total"},
		reading{name: "a pair apart", content: ring("n%d,n%d") + "x,y\n", want: ringOf("n") + " x-y"},
		reading{name: "kept", content: ring("%d,%d") + "sum,up\n", options: options{NoFooter: true}, want: ringOf("") + " sum-up"},
	))
}
