package importers_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/blocklab-sbm/blocklab/importers"
)

func TestReadPositions(t *testing.T) {
	words, numbers := mustRead(t, "a,Mr Hi\nMr Hi,c\n", options{}).Network, mustRead(t, "0 1\n1 2\n", options{}).Network
	const all = "[(1+2i) (3+4i) (5+6i)]"
	for content, want := range map[string]string{
		"c 5 6\nMr Hi 3 4\na 1 2\n":                               all,
		"\ufeffy,node,x\r\n2,a,1\r\n4,Mr Hi,3\r\n6,c,5\r\n":       all,
		",size,UMAP_1,UMAP_2\na,9,1,2\nMr Hi,9,3,4\nc,9,5,6\n":    all,
		",0,1\na,1,2\nMr Hi,3,4\nc,5,6\nstranger,0,0\n":           all,
		"\"V1\" \"V2\"\n\"a\" 1 2\n\"Mr Hi\" 3 4\n\"c\" 5 6\n":    all,
		"V1,V2,V3\na,1,2\nMr Hi,3,4\nc,5,6\n":                     all,
		"name,kind,east,north\na,u,1,2\nMr Hi,v,3,4\nc,u,5,6\n":   all,
		"x,y\n1,2\n3,4\n5,6\n":                                    all,
		"1 2\n3 4\n5 6\n":                                         all,
		"node;x;y\na;1,5;-2,25\nc;NA;1\n":                         "[(1.5-2.25i) (NaN+NaNi) (NaN+NaNi)]",
		"id,latitude,longitude\na,50,10\nMr Hi,70,-20\nc,60,40\n": "[(5+50i) (-10+70i) (20+60i)]",
		"a,1,2\nc,east,6\n":                                       `line 2: "east" in column 2 is no coordinate`,
		"a,1,2\nc,inf,6\n":                                        "is no coordinate",
		"a,1,2\na,3,4\n":                                          "two positions",
		"u,1,2\nv,3,4\n":                                          "none of the network's nodes",
		"a,1\nMr Hi,2\nc,3\n":                                     "two columns, and 3 lines",
		"a\nc\n":                                                  "two columns of numbers",
		"":                                                        "empty",
	} {
		positions, _, err := importers.ReadPositions(write(t, content), words)
		if got := fmt.Sprintf("%.4g %v", positions, err); !strings.Contains(got, want) {
			t.Errorf("%q gives %s, want %s", content, got, want)
		}
	}
	// Here the coordinates are names of nodes too.
	for _, content := range []string{"2 0 1\n0 1 2\n1 2 0\n", "x,y,id\n0,1,2\n1,2,0\n2,0,1\n", "x,y,place\n0,1,2\n1,2,0\n2,0,1\n", ",id,x,y\n0,2,0,1\n1,0,1,2\n2,1,2,0\n"} {
		positions, _, err := importers.ReadPositions(write(t, content), numbers)
		if got := fmt.Sprint(positions); got != "[(1+2i) (2+0i) (0+1i)]" {
			t.Errorf("%q gives %s, %v", content, got, err)
		}
	}
}

func TestReadClusterNames(t *testing.T) {
	const both = "map[1:Left wing 3:Right]"
	for content, want := range map[string]string{
		"1,Left wing\n3,Right\n":                                                both,
		"1 Left wing\n3 Right\n":                                                both,
		"group\tname\n1\tLeft wing\n2\t\n3\tRight":                              both,
		"\"\",\"cluster\",\"name\"\n\"1\",3,\"Right\"\n\"2\",1,\"Left wing\"\n": both,
		"name;size;cluster\nLeft wing;20;1\nRight;10;3\n":                       both,
		"1,\"Hubs, mostly\"\n":                                                  "map[1:Hubs, mostly]",
		"1,a\n0,b\n":                                                            "line 2: \"0\" is not the number",
		"Left\nRight\n":                                                         "is not the number",
		"1,a\n1,b\n":                                                            "two names",
		"":                                                                      "names no cluster",
	} {
		names, _, err := importers.ReadClusterNames(write(t, content))
		if got := fmt.Sprint(names, err); !strings.Contains(got, want) {
			t.Errorf("%q gives %s, want %s", content, got, want)
		}
	}
}
