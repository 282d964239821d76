package importers_test

import (
	"fmt"
	"strings"
	"testing"

	"golang.org/x/text/encoding/htmlindex"

	"github.com/blocklab-sbm/blocklab/importers"
)

func TestFormatsFollowTheirSpecifications(t *testing.T) {
	const links = `"nodes":[{"id":"a"},{"id":"b"}],"links":[{"source":"a","target":"b"%s}]`
	checkReadings(t, []reading{
		{name: "strict DOT, weighed later", content: "strict graph { a -- b; c -- d [weight=3]; a -- b [weight=5] }", want: "a-b=5 c-d=3"},
		{name: "strict DOT", content: "strict graph { a -- b [weight=2]; b -- a [weight=7]; c -- d [weight=3]; edge [weight=9]; c -- d [color=red] }", want: "a-b=7 c-d=3"},
		{name: "reopened subgraph", content: "graph { subgraph s { edge [weight=2] a } subgraph s { b -- c } x -- subgraph s {} }", want: "a-x b-c=2 b-x c-x"},
		{name: "JSON graph's type", content: `{"directed":false,"type":"directed","graph":{"directed":true},` + fmt.Sprintf(links, "") + "}", want: "a-b"},
		{name: "JSON link's type", content: "{" + fmt.Sprintf(links, `,"type":"undirected"`) + `,"directed":true}`, want: "a>b", note: `"type"`},
		{name: "JSON link's type alone", content: "{" + fmt.Sprintf(links, `,"type":"arc"`) + "}", want: "a>b"},
		{name: "JSON positions", content: `{"nodes":[{"id":10},{"id":1},{"id":30}],"links":[{"source":0,"target":1}]}`, want: "1-10 30", note: "positions"},
		{name: "Pajek escapes", content: "*Vertices 2\n1 \"&#34;Al&#34; &amp; co\"\n2 \"up\\ndown\"\n*Edges\n1 2\n", want: "\"Al\" & co-up\ndown"},
		{name: "Pajek description", content: "*Description a toy\nin two lines\n*Network n\n*Vertices 2\n*Arcs\n1 2\n", want: "1>2"},
		{name: "Pajek remarks", content: "*Made by hand\n*Vertices 2\n*Date 2008\n1 a\n2 b\n*Arcs\n1 2\n", want: "a>b", note: "*Date"},
		{name: "Pajek negatives", content: "*Vertices 3\n*Edgeslist\n1 -2 3\n", want: "1-2 1-3"},
		{name: "DL keywords as labels", content: "dl n=3 format=el1\nlabels:\n\"data:\"\ndata\n\"labels:\"\ndata\n1 2\n", want: "data-data: labels:"},
		{name: "DL letter case", content: "dl n=3 format=nl1 labels embedded data:\nAl BO\nbo AL\n", want: "3 Al-BO", note: "ignores the case"},
		{name: "DL columns a and A", content: "dl n=2 labels embedded data:\na A\na 0 1\nA 0 0\n", want: "a>A"},
		{name: "Fortran", content: "%%MatrixMarket matrix coordinate real general\n2 2 2\n1 2 2.5D+00\n2 1 .5d-1\n", want: "1>2=2.5 2>1=0.05"},
		{name: "every edge returned", content: "digraph { a -> b -> a }", want: "a>b b>a", note: "--undirected"},
	})
	checkRefusals(t, []refusal{
		{name: "Pajek heading misspelled", content: "*Vertices 2\n*Egdes\n1 2\n", line: 3, words: `"*Egdes"`},
		{name: "Pajek heading cut", content: "*Vertices 2\n*Arcs\n1 2\n*Ed", line: 4, words: "truncated"},
	})
}

func TestMETIS(t *testing.T) {
	const square = "1-2 1-4 2-3 3-4"
	checkReadings(t, []reading{
		{name: "regular", content: "4 4\n2 4\n1 3\n2 4\n1 3\n", want: square, note: "--input-format edgelist"},
		{name: "isolated", content: "% a remark\n5 2 0\n\n3 4\n% more\n2\n2\n", want: "1 2-3 2-4 5"},
		{name: "edge weights", content: "3 2 001\n2 5\n1 5 3 2\n2 2\n", want: "1-2=5 2-3=2"},
		{name: "vertex weights", content: "2 1 11 2\n7 0 2 3\n8 1 1 3\n", want: "1-2=3", attributes: "[{weight [7 8]} {weight 2 [0 1]}]"},
		{name: "vertex sizes", content: "2 1 100\n7 2\n8 1\n", want: "1-2", attributes: "[{size [7 8]}]"},
		{name: "DIMACS multigraph", content: "2 5 100\n1 2 2\n1 1\n", want: "1-1 1-2=2"},
		{name: "edges below their count", content: "4 4\n1 2\n2 3\n3 4\n4 1\n", want: square + " 4-4"},
	})
	checkRefusals(t, []refusal{
		{name: "cut", content: "6 6\n2 6\n1 3\n2 4\n3 5\n", line: 5, words: "truncated"},
		{name: "one end only", content: "3 2\n2 3\n1\n2\n", options: options{Format: "metis"}, words: "vertex 1"},
		{name: "outside", content: "2 1\n3\n1\n", options: options{Format: "metis"}, line: 2, words: "1 to 2"},
	})
	// No line within the head of this one names another there.
	const half = 10_000
	var graph strings.Builder
	fmt.Fprintln(&graph, 2*half, 3*half)
	for i := range half {
		fmt.Fprintln(&graph, half+i+1, half+(i+1)%half+1, half+(i+2)%half+1)
	}
	for i := range half {
		fmt.Fprintln(&graph, i+1, (i+half-1)%half+1, (i+half-2)%half+1)
	}
	if r := mustRead(t, graph.String(), options{}); r.Format != "metis" || r.Network.Edges.Count() != 3*half {
		t.Errorf("a large regular graph was read as %s, with %d edges", r.Format, r.Network.Edges.Count())
	}
}

func TestCodePagesAreRecognised(t *testing.T) {
	for _, c := range []struct{ pages, names string }{
		{"windows-1251 koi8-r ibm866 iso-8859-5", "Иванов Петрова Сидоров Кузнецова Анна Дмитрий"},
		{"windows-1251 koi8-r ibm866", "москва казань самара пермь томск"},
		{"windows-1251", "Київ Львів Одеса Харків"},
		{"windows-1251 koi8-r", "ИВАНОВ ПЕТРОВ СИДОРОВ КУЗНЕЦОВ"},
		{"gbk", "张伟 王芳 李娜 刘洋 陈静 杨勇"},
		{"gbk", "北京 上海 广州 深圳"},
		{"big5", "張偉 王芳 李娜 劉洋 陳靜 楊勇"},
		{"shift_jis euc-jp", "佐藤 鈴木 高橋 田中 伊藤 渡辺"},
		{"shift_jis euc-jp", "さくら ひろし タロウ 東京"},
		{"euc-kr", "김민수 이영희 박지훈 최수진"},
		{"windows-1253", "Γιώργος Μαρία Νίκος Ελένη"},
		{"windows-1255", "אברהם שרה יצחק רבקה מרים"},
		{"windows-874", "สมชาย สมศรี มานะ วิชัย อารีย์"},
		{"windows-1252", "Åsa Åke Älva Örjan Conceição Jürgen"},
		{"windows-1252", "José François O’Brien Müller é à"},
	} {
		names := strings.Fields(c.names)
		list := "from,to\n"
		for _, name := range names[1:] {
			list += names[0] + "," + name + "\n"
		}
		for page := range strings.FieldsSeq(c.pages) {
			r := mustRead(t, must(must(htmlindex.Get(page)).NewEncoder().String(list)), options{})
			if got := strings.Join(r.Network.Names, " "); got != c.names || !strings.Contains(r.Notes[0], "--encoding") {
				t.Errorf("%s in %s was read as %s: %q", c.names, page, got, r.Notes)
			}
		}
	}
	checkReadings(t, []reading{
		{name: "late", content: strings.Repeat("a,b\n", 16383) + "\xc0\xed\xed\xe0,\xc8\xe2\xe0\xed\n", options: options{Duplicates: "first"}, want: "a-b Анна-Иван"},
		{name: "UTF-8 with a stray byte", content: "Анна,Иван\nZo\xeb,Иван\n", want: "Zoë-Иван Анна-Иван"},
	})
	checkRefusals(t, []refusal{
		{name: "not that code page", content: "a b\n\x95\x20 \x96\x20\n", options: options{Encoding: "shift_jis"}, line: 2, words: "no character"},
		{name: "half a character", content: "\xff\xfea\x00 \x00b\x00c", line: 1, words: "truncated"},
	})
}

func TestSIF(t *testing.T) {
	const sif = "a pp b c\nb pp c\nc pd a\nlone\n"
	checkReadings(t, []reading{
		{name: "several targets and a lone node", content: sif, options: options{Directed: true}, want: "a>b a>c b>c c>a lone", note: "--layer 2"},
		{name: "as layers", content: sif, options: options{Layer: "2"}, want: "pp[a-b a-c b-c] pd[a-c]"},
	})
	checkRefusals(t, []refusal{{name: "neighbours are no interactions", content: "a b c d\nb c a\nc b d a e\nd\n", line: 1, words: "adjlist"}})
}

func TestGuessesThatWouldMisread(t *testing.T) {
	checkReadings(t, []reading{
		{name: "years weigh nothing", content: "from,to,since\na,b,1999\nb,c,2004\nc,d,2010\n", want: "a-b b-c c-d", note: "--layer since"},
		{name: "NA below a repeated header", content: strings.Repeat("from,to\n1,2\n", 2) + "2,NA\n", want: "1-2=2", note: "missing end"},
		{name: "floats in DOT", content: "graph {1--2.0; 2--3}", want: "1-2 2-3"},
		{name: "Fortran without a point", content: "%%MatrixMarket matrix coordinate real symmetric\n2 2 1\n2 1 2D+01\n", want: "1-2=20"},
		{name: "Type in Italian", content: "Source,Target,Type\na,b,Diretto\n", want: "a>b"},
		{name: "a sheet of names and values", content: workbook("net", "from,to\na,b", "more", "name,value,unit\nheat,20,C\nmode,fast,-"), want: "a-b", note: "--sheet"},
	})
	checkRefusals(t, []refusal{{name: "three symmetric rows", content: "[[5,2,1],[2,7,3],[1,3,4]]", line: 1, words: "--input-format matrix"}})
}

func TestAFileThatBeginsUnlikeItsNameSaysSo(t *testing.T) {
	const content = "Creator \"me\" stray\ngraph\n[\n  node\n  [\n    id 1\n  ]\n  node\n  [\n    id 2\n  ]\n]\n"
	for name, hinted := range map[string]bool{"net.gml": true, "net.txt": false} {
		_, err := importers.ReadFrom(strings.NewReader(content), name, options{})
		if err == nil || strings.Contains(err.Error(), "does not begin as gml does") != hinted || !strings.Contains(err.Error(), "cells") {
			t.Errorf("%s: %v", name, err)
		}
	}
}
