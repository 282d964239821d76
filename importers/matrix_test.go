package importers_test

import "testing"

func TestOneMatrixHoweverItWasSaved(t *testing.T) {
	var cases []reading
	for name, content := range map[string]string{
		"clean":                 ",a,b,c\na,0,2,0\nb,1,0,0\nc,0,1.5,0\n",
		"named corner":          "name,a,b,c\na,0,2,0\nb,1,0,0\nc,0,1.5,0\n",
		"no corner":             "\"a\" \"b\" \"c\"\n\"a\" 0 2 0\n\"b\" 1 0 0\n\"c\" 0 1.5 0\n",
		"only columns":          "a,b,c\n0,2,0\n1,0,0\n0,1.5,0\n",
		"only rows":             "a 0 2 0\nb 1 0 0\nc 0 1.5 0\n",
		"columns shuffled":      ",c,A,b\na,0,0,2\nb,0,1,0\nc,0,0,1.5\n",
		"R's headings":          "\"\",\"V1\",\"V2\",\"V3\"\n\"a\",0,2,0\n\"b\",1,0,0\n\"c\",0,1.5,0\n",
		"index and names":       ",name,a,b,c\n0,a,0,2,0\n1,b,1,0,0\n2,c,0,1.5,0\n",
		"semicolons":            ";a;b;c;\na;0;2;0;\nb;1;0;0;\nc;0;1,5;0;\n",
		"title":                 "Who likes whom\n\n\ta\tb\tc\na\t0\t2\t0\nb\t1\t0\t0\nc\t0\t1.5\t0\n",
		"empty cells":           ",a,b,c\na,,2,\nb,1,,\nc,,1.5,\n",
		"notes after":           ",a,b,c,notes\na,0,2,0,moved away\nb,1,0,0,\nc,0,1.5,0,2019\n",
		"notes unheaded":        ",a,b,c\na,0,2,0\nb,1,0,0,\"new, in May\"\nc,0,1.5,0\n",
		"notes empty":           ",a,b,c,comment\na,0,2,0,\nb,1,0,0,\nc,0,1.5,0,\n",
		"notes between":         "person,sex,a,b,c\na,F,0,2,0\nb,M,1,0,0\nc,F,0,1.5,0\n",
		"notes before":          "team,person,a,b,c\nred,a,0,2,0\nred,b,1,0,0\nblue,c,0,1.5,0\n",
		"notes, no corner":      "a,b,c,notes\na,0,2,0,left\nb,1,0,0,\nc,0,1.5,0,\n",
		"ages beside":           ",a,b,c,,age\na,0,2,0,,30\nb,1,0,0,,41\nc,0,1.5,0,,25\n",
		"names last":            "a,b,c,name\n0,2,0,a\n1,0,0,b\n0,1.5,0,c\n",
		"names last, unheaded":  "a,b,c\n0,2,0,a\n1,0,0,b\n0,1.5,0,c\n",
		"names last, no header": "0 2 0 a\n1 0 0 b\n0 1.5 0 c\n",
		"names and notes last":  "a,b,c,name,note\n0,2,0,a,left\n1,0,0,b,\n0,1.5,0,c,\n",
		"footer":                ",a,b,c\na,0,2,0\nb,1,0,0\nc,0,1.5,0\nTotal,1,3.5,0\nSource: our survey,,,\n",
		"dashed diagonal":       ",a,b,c\na,-,2,0\nb,1,x,0\nc,0,1.5,NA\n",
	} {
		cases = append(cases, reading{name: name, content: content, want: "a>b=2 b>a c>b=1.5"})
	}
	checkReadings(t, cases)
}

func TestMatrices(t *testing.T) {
	checkReadings(t, []reading{
		{name: "bare", content: "0 1 0\n1 0 1\n0 1 0\n", want: "1-2 2-3"},
		{name: "numpy", content: "0.0e+00 1.0e+00 0.0e+00 0.0e+00\n1.0e+00 0.0e+00 0.0e+00 0.0e+00\n0.0e+00 0.0e+00 0.0e+00 2.0e+00\n0.0e+00 0.0e+00 2.0e+00 0.0e+00\n", want: "1-2 3-4=2"},
		{name: "pandas", content: ",0,1,2\n0,0,1,0\n1,0,0,1\n2,0,0,0\n", want: "0>1 1>2"},
		{name: "pandas without index", content: "0,1,2,3\n0,1,0,0\n0,0,1,0\n0,0,0,0\n0,0,0,0\n", want: "0>1 1>2 3"},
		{name: "R's X", content: "\"\",\"X20\",\"X10\"\n\"10\",1,0\n\"20\",0,0\n", want: "10>20"},
		{name: "numbers as names", content: "id,10,20,30\n10,0,1,0\n20,1,0,0\n30,0,0,0\n", want: "10-20 30"},
		{name: "numbers above only", content: "10,30,20,40\n0,1,0,0\n1,0,0,0\n0,0,0,2\n0,0,2,0\n", want: "10-30 20-40=2"},
		{name: "numbers beside only", content: "10,0,1,0,0\n30,1,0,0,0\n20,0,0,0,2\n40,0,0,2,0\n", want: "10-30 20-40=2"},
		{name: "numbers with points above", content: ",2.0,1.0,3.0\n1,1,0,0\n2,0,0,1\n3,0,0,0\n", want: "1>2 2>3"},
		{name: "NA", content: ",a,b,c\na,0,1,0\nb,NA,NA,NA\nc,0,0,0\n", want: "a>b b>a=? b>c=?", note: "2 pairs"},
		{name: "NA one way", content: ",a,b,c\na,0,1,NA\nb,NA,0,NA\nc,0,NA,0\n", options: options{Undirected: true}, want: "a-b b-c=?"},
		{name: "blank among zeros", content: ",a,b,c\na,0,1,\nb,1,0,0\nc,,0,0\n", want: "a-b a-c=?", note: "write 0"},
		{name: "blank among long zeros", content: ",a,b,c\na,0.00,1.00,\nb,1.00,0.00,0.00\nc,,0.00,0.00\n", want: "a-b a-c=?"},
		{name: "initials", content: ",a,b,c\na,N,Y,N\nb,y,N,N\nc,N,N,N\n", want: "a-b c", note: "Y and N"},
		{name: "correlations", content: ",a,b,c\na,1,0.5,-0.25\nb,0.5,1,0\nc,-0.25,0,0.9999999999\n", want: "a-b=0.5 a-c=-0.25", note: "--self-loops keeps it"},
		{name: "correlations with loops", content: ",a,b\na,1,0.5\nb,0.5,1\n", options: options{SelfLoops: true}, want: "a-a a-b=0.5 b-b"},
		{name: "equal loops among counts", content: ",a,b\na,1,3\nb,3,1\n", want: "a-a a-b=3 b-b"},
		{name: "upper triangle", content: ",a,b,c\na,0,1,0\nb,,0,2\nc,,,0\n", want: "a-b b-c=2"},
		{name: "lower triangle", content: "0\n1 0\n0 1 0\n1 0 0 0\n", want: "1-2 1-4 2-3"},
		{name: "words", content: ",a,b,c\na,0,like,0\nb,dislike,0,0\nc,0,0,0\n", want: "a>b=like b>a=dislike c"},
		{name: "incidence", content: "insect,rose,lily,iris\nbee,2,0,1\nfly,0,x,0\n", want: "bee~iris bee~rose=2 fly~lily", note: "bipartite"},
		{name: "incidence with notes", content: "insect,rose,lily,iris,habit\nbee,2,0,1,social\nfly,0,1,0,lone\n", want: "bee~iris bee~rose=2 fly~lily", note: `"habit"`, attributes: "[{habit [social lone   ]}]"},
		{name: "incidence with names last", content: "rose,lily,iris,insect\n2,0,0,bee\n0,1,3,fly\n", want: "bee~rose=2 fly~iris=3 fly~lily", note: "column 4"},
		{name: "numbers as names, last", content: "10,20,30,id\n0,1,0,10\n1,0,0,20\n0,0,0,30\n", want: "10-20 30"},
		{name: "JSON", content: "[[0, 1, 0],\n [1, 0, 1],\n [0, 1, 0]]", want: "1-2 2-3"},
		{name: "wide JSON", content: "[[0,2,0,0],[0,0,null,0],[0,0,0,0.5],[0,0,0,0]]", want: "1>2=2 2>3=? 3>4=0.5"},
		{name: "JSON links", content: "[[1,2,3],[2,3,1],[3,1,2]]", want: "1-2=3 1-3=2 2-3"},
		{name: "incidence of words", content: "who,p,q,r,s\na,0,up,up,0\nb,up,0,down,0\nc,0,0,up,0\n", want: "a~q=up a~r=up b~p=up b~r=down c~r=up s"},
		{name: "square incidence", content: ",p,q\na,1,0\nb,1,1\n", want: "a~p b~p b~q"},
		{name: "chosen sides", content: ",a,b\na,1,0\nb,0,0\n", options: options{Bipartite: true}, want: "a (row)~a (column) b (column) b (row)"},
		{name: "three weighted edges", content: "1 2 3\n2 3 1\n3 1 2\n", want: "1-2=3 1-3=2 2-3"},
		{name: "two edges", content: "0 1\n1 2\n", want: "0-1 1-2"},
		{name: "indexed list", content: ",0,1\n0,5,6\n1,6,7\n2,7,5\n", want: "5-6 5-7 6-7"},
		{name: "chosen matrix", content: "0 2 3\n2 0 1\n3 1 0\n", options: options{Format: "matrix"}, want: "1-2=2 1-3=3 2-3"},
	})
}

func TestBadMatricesAreRefused(t *testing.T) {
	checkRefusals(t, []refusal{
		{name: "list or matrix", content: "0 2 3\n2 0 1\n3 1 0\n", line: 1, words: "--input-format"},
		{name: "JSON cut", content: "[[0,1,0,0],[1,0,0,0],[0,0,0,1],[0,0,1,0]", words: "truncated"},
		{name: "error for a name", content: ",a,b,c\na,0,1,0\n#REF!,1,0,1\nc,0,1,0\n", line: 3, words: "#REF!"},
		{name: "row cut", content: ",a,b,c,d\na,0,1,0,1\nb,1,0,1,1\nc,0,1,0,1\nd,1,1", line: 5, words: "2 values"},
		{name: "row lost", content: ",a,b,c\na,0,1,0\nb,1,0,1\n", line: 1, words: `"c" has no row`},
		{name: "bare row lost", content: "0 1 0 1 0\n1 0 1 0 1\n0 1 0 0 0\n1 0 0 0 1\n", words: "truncated"},
		{name: "all rows lost", content: ",a,b,c\n", words: "no nodes"},
		{name: "misspelled", content: ",a,b,c\na,0,1,0\nb,1,0,1\nk,0,1,0\n", line: 1, words: "--bipartite"},
		{name: "bad cell", content: "insect,rose,lily,iris\nbee,2,0,1\nfly,0,#DIV/0!,0\nant,1,0,0\n", line: 3, words: "column 2"},
		{name: "totals", content: "insect,rose,lily,iris,Total\nbee,2,0,1,3\nfly,0,1,0,1\nTotal,2,1,1,4\n", words: "totals"},
	})
}

func TestRoundingIsNoDirection(t *testing.T) {
	const rounded = ",a,b,c\na,0,0.30000000000000004,1e-17\nb,0.3,0,0.5\nc,0,0.5,0\n"
	checkReadings(t, []reading{
		{name: "table", content: rounded, want: "a-b=0.30000000000000004 a-c=1e-17 b-c=0.5", note: "rounding"},
		{name: "told undirected", content: rounded, options: options{Undirected: true, Duplicates: "error"}, want: "a-b=0.30000000000000004 a-c=1e-17 b-c=0.5"},
		{name: "single precision", content: ",a,b\na,0,0.39634812\nb,0.3963481,0\n", want: "a-b=0.39634812"},
		{name: "long form", content: "a b 0.1\nb a 0.10000000000000002\n", want: "a-b=0.1"},
		{name: "Matrix Market", content: "%%MatrixMarket matrix array real general\n2 2\n0\n0.10000000000000002\n0.1\n0\n", want: "1-2=0.1"},
		{name: "a real difference", content: ",a,b\na,0,0.30001\nb,0.3,0\n", want: "a>b=0.30001 b>a=0.3"},
		{name: "large counts", content: ",a,b\na,0,100000001\nb,100000000,0\n", want: "a>b=1.00000001e+08 b>a=1e+08"},
		{name: "small values", content: ",a,b\na,0,1e-20\nb,3e-20,0\n", want: "a>b=1e-20 b>a=3e-20"},
	})
}

func TestPaddingIsNoData(t *testing.T) {
	const upper, path = "0 1 0 1\n0 0 1 0\n0 0 0 0\n0 0 0 0\n", "1-2 1-4 2-3"
	checkReadings(t, []reading{
		{name: "zeros below", content: upper, want: path, note: "--directed"},
		{name: "told directed", content: upper, options: options{Directed: true}, want: "1>2 1>4 2>3"},
		{name: "reordered by a list", content: upper, options: options{Nodes: write(t, "2\n1\n4\n3\n")}, want: path},
		{name: "NA above", content: "0 NA NA NA\n1 0 NA NA\n0 1 0 NA\n1 NA 0 0\n", want: path + " 2-4=?"},
		{name: "Matrix Market", content: "%%MatrixMarket matrix coordinate pattern general\n4 4 3\n2 1\n3 2\n4 1\n", want: path},
		{name: "beside a directed layer", options: options{NetworksAsLayers: true}, want: "1[1>2 1>3 2>3] 2[1>2 3>1]",
			content: "dl n=3 nm=2\ndata:\n0 1 1\n0 0 1\n0 0 0\n0 1 0\n0 0 0\n1 0 0\n"},
		{name: "NA and no 0", content: ",a,b,c\na,NA,2,NA\nb,2,NA,1\nc,NA,1,NA\n", want: "a-b=2 b-c", note: "has no 0"},
		{name: "0 only on the diagonal", content: ",a,b,c\na,0,1,NaN\nb,1,0,1\nc,NaN,1,0\n", want: "a-b b-c"},
		{name: "NA and no 0, two sides", content: ",p,q,r\na,1,NA,NA\nb,NA,1,1\n", want: "a~p b~q b~r"},
		{name: "a gap among correlations", content: ",a,b,c,d\na,1,.1,.2,NA\nb,.1,1,.3,.4\nc,.2,.3,1,.5\nd,NA,.4,.5,1\n", want: "a-b=0.1 a-c=0.2 a-d=? b-c=0.3 b-d=0.4 c-d=0.5"},
		{name: "repeated cells", content: "%%MatrixMarket matrix coordinate real general\n2 2 3\n1 2 1\n1 2 2\n2 1 3\n", want: "1-2=3", note: "1 listing repeated"},
	})
}

func TestCrosstabs(t *testing.T) {
	const oneKind = "from,b,c,d\na,1,2,0\nb,0,1,0\nc,0,0,1\n"
	checkReadings(t, []reading{
		{name: "one kind of node", content: oneKind, want: "a-b a-c=2 b-c c-d", note: "share 2 names"},
		{name: "directed", content: "from,b,c,d\na,1,0,0\nb,0,1,0\nc,1,0,1\n", want: "a>b b>c c>b c>d"},
		{name: "the axes' names", content: "target,b,c,d\nsource,,,\na,1,2,0\nb,0,1,0\nc,0,0,1\n", want: "a-b a-c=2 b-c c-d"},
		{name: "numbers from 0 and from 1", content: "from,1,2,3,4,5\n0,1,1,1,0,1\n1,0,1,1,1,1\n2,0,0,1,1,1\n3,0,0,0,1,1\n4,0,0,0,0,1\n", want: "0-1 0-2 0-3 0-5 1-2 1-3 1-4 1-5 2-3 2-4 2-5 3-4 3-5 4-5"},
		{name: "no crosstab", content: ",1,2,3,4\n0,1,0,1,1\n1,0,1,0,1\n2,1,0,1,0\n3,1,1,0,0\n", options: options{NoSelfLoops: true}, want: "0-2 0-3 1-3"},
		{name: "with NA", content: "from,b,c,d\na,1,2,NA\nb,NA,1,NA\nc,NA,NA,1\n", want: "a-b a-c=2 b-c c-d"},
		{name: "numbers", content: ",2,3,4,5\n1,1,1,1,0\n2,0,1,1,1\n3,0,0,1,1\n4,1,1,0,1\n", want: "1>2 1>3 1>4 2>3 2>4 2>5 3>4 3>5 4>2 4>3 4>5"},
	})
	checkRefusals(t, []refusal{{name: "two kinds with numbers", content: ",2,3,4,5\n1,1,1,1,0\n2,1,1,1,1\n3,0,1,1,1\n4,1,1,0,1\n", line: 1, words: "--bipartite"}})
}
