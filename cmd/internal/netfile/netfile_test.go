package netfile_test

import (
	"bytes"
	"encoding/json"
	"flag"
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/blocklab-sbm/blocklab/cmd/internal/netfile"
	"github.com/blocklab-sbm/blocklab/engine/network"
	"github.com/blocklab-sbm/blocklab/importers"
)

func TestMain(m *testing.M) {
	// Flags on the command line are parsed later, and win.
	if err := flag.Set("rapid.seed", "1"); err != nil {
		panic(err)
	}
	os.Exit(m.Run())
}

var awkward = []string{
	"0", "1", "2", "007", "1.0", "-1", "1e3", "NA", "null", "#N/A", "Total", "Source: us", "source", "target", "Source", "id", "Label", "weight", "graph", "dl", "n", "x", "true",
	"a b", "a,b", "a;b", "a|b", "a\tb", "a\nb", `"q"`, `5"`, `a\`, `\"`, "'t", "'t'", "#tag", "# x", "%", "// y", "C#", "{", "[0]", "<b>&amp;", "&#65;", "]]>",
	"=1+1", "'=1", "+x", "@a", "*Vertices", "sep=;", "Zoë", "表", "👩‍🔬", "a (row)",
}

func drawNames(t *rapid.T, count int) []string {
	name := rapid.OneOf(rapid.SampledFrom(awkward), rapid.StringMatching(`[!-~é]([ -~é]{0,3}[!-~é])?`))
	return rapid.SliceOfNDistinct(name, count, count, rapid.ID).Draw(t, "names")
}

func drawNetwork(t *rapid.T, unobserved bool) *network.Network {
	shape := network.Shape{Nodes: rapid.IntRange(1, 7).Draw(t, "nodes")}
	shape.Rows = rapid.IntRange(0, shape.Nodes-1).Draw(t, "rows") * rapid.IntRange(0, 1).Draw(t, "bipartite")
	if !shape.Bipartite() {
		shape.Directed, shape.SelfLoops = rapid.Bool().Draw(t, "directed"), rapid.Bool().Draw(t, "loops")
	}
	weights := rapid.SampledFrom([][]float64{{1}, {1, 2, 3}, {-2.5, 1e-7, 1.234, 1e21, 1082040961}}).Draw(t, "weights")
	var edges, missing []network.Edge
	for i := range int32(shape.Nodes) {
		for j := range int32(shape.Nodes) {
			if i == j && !shape.SelfLoops || i > j && !shape.Directed || shape.Bipartite() && (int(i) >= shape.Rows || int(j) < shape.Rows) {
				continue
			}
			if kind := rapid.IntRange(0, 5).Draw(t, "pair"); kind > 3 {
				edges = append(edges, network.Edge{From: i, To: j, Weight: rapid.SampledFrom(weights).Draw(t, "weight")})
			} else if kind == 3 && unobserved && i != j {
				missing = append(missing, network.Edge{From: i, To: j, Weight: 1})
			}
		}
	}
	net, err := network.New(shape, edges)
	if err == nil {
		net.Missing, err = network.NewPairSet(shape, missing)
	}
	if err != nil {
		t.Fatal(err)
	}
	net.Names, net.Attributes = drawNames(t, shape.Nodes), []network.Attribute{{Name: "team", Values: drawNames(t, shape.Nodes)}}
	if len(weights) == 3 && rapid.Bool().Draw(t, "categories") {
		net.Categories = []string{"dislike", "like, a lot", "no <idea>"}
	}
	if len(edges) < 2 || rapid.IntRange(0, 2).Draw(t, "layered") > 0 {
		return net
	}
	names := rapid.SliceOfNDistinct(rapid.SampledFrom([]string{"work", "2020-01-05", "1", "a, b", `<"q">`, "=1+1", "Zoë", "#tag"}), 2, 2, rapid.ID).Draw(t, "layers")
	layers := []network.Layer{{Name: names[0], Edges: edges}, {Name: names[1], Edges: slices.Clone(edges[1:])}}
	if unobserved {
		layers[1].Missing = slices.Clone(edges[:1])
	}
	if net, err = net.WithLayers(layers, false); err != nil {
		t.Fatal(err)
	}
	return net
}

// facts lists all that a network says, whatever the order of its nodes.
func facts(net *network.Network, attributes bool) map[string]string {
	said := map[string]string{"directed": fmt.Sprint(net.Directed)}
	for i, name := range net.Names {
		said["node "+name] = fmt.Sprint(i < net.Rows)
		if attributes && net.Attributes[0].Known(i) {
			said["team "+name] = net.Attributes[0].Values[i]
		}
	}
	pair := func(e network.Edge) string {
		ends := []string{net.Names[e.From], net.Names[e.To]}
		if !net.Directed {
			slices.Sort(ends)
		}
		return fmt.Sprintf("%q", ends)
	}
	layers := net.Layers
	if layers == nil {
		layers = []network.Layer{{Edges: slices.Collect(net.Edges.All())}}
	}
	for _, layer := range layers {
		for _, e := range layer.Edges {
			said[layer.Name+pair(e)] = fmt.Sprint(e.Weight)
			if net.Categories != nil {
				said[layer.Name+pair(e)] = net.Categories[int(e.Weight)-1]
			}
		}
		for _, e := range slices.AppendSeq(slices.Clone(layer.Missing), net.Missing.All()) {
			said[layer.Name+pair(e)] = "unobserved"
		}
	}
	return said
}

func TestExportThenImportGivesTheSameNetwork(t *testing.T) {
	for _, format := range netfile.Formats() {
		t.Run(string(format), rapid.MakeCheck(func(t *rapid.T) {
			net := drawNetwork(t, format.IsEdgeList())
			if format == netfile.Text && slices.Contains(net.Names, "a\nb") {
				t.Skip("bare lines cannot hold a line break")
			}
			var out bytes.Buffer
			if _, err := netfile.Write(&out, net, format, format == netfile.Text); err != nil {
				t.Fatal(err)
			}
			var options importers.Options
			if net.Layered() {
				options.Layer = "layer"
			}
			file, err := importers.ReadFrom(bytes.NewReader(out.Bytes()), "export", options)
			if err != nil {
				t.Fatalf("%v in\n%s", err, &out)
			}
			if got, want := facts(file.Networks[0].Network, !format.IsEdgeList()), facts(net, !format.IsEdgeList()); !maps.Equal(got, want) {
				t.Fatalf("got  %q\nwant %q\nwith the notes %q from\n%s", got, want, file.Networks[0].Notes, &out)
			}
		}))
	}
}

const peerScript = `
import json, sys, warnings, igraph, networkx
warnings.simplefilter("ignore")
folder, seen = sys.argv[1], []
for read, name in [(networkx.read_graphml, "graphml"), (networkx.read_gexf, "gexf"), (networkx.read_gml, "gml")]:
    g = read(folder + "/net." + name)
    seen.append([sorted(g), g.number_of_edges(), g.is_directed(), g.size("weight"), sum(c for _, c in g.nodes("cluster"))])
for read, name in [(igraph.Graph.Read_GraphML, "graphml"), (igraph.Graph.Read_GML, "gml")]:
    g = read(folder + "/net." + name)
    seen.append([g.vcount(), g.ecount(), g.is_directed(), sum(g.es["weight"]), sum(g.vs["cluster"])])
print(json.dumps(seen))
`

func TestNetworkxAndIgraphReadTheExports(t *testing.T) {
	const python = "/usr/bin/python3"
	if err := exec.Command(python, "-c", "import importlib.util as u; assert u.find_spec('igraph') and u.find_spec('networkx')").Run(); err != nil {
		t.Skip("Debian's python3-networkx and python3-igraph are absent:", err)
	}
	net, err := network.New(network.Shape{Nodes: len(awkward), Directed: true, SelfLoops: true}, []network.Edge{
		{From: 0, To: 1, Weight: 0x1p-30}, {From: 1, To: 0, Weight: 2}, {From: 30, To: 30, Weight: -1}, {From: 41, To: 27, Weight: 1},
	})
	if err != nil {
		t.Fatal(err)
	}
	net.Names = awkward
	net.Attributes = []network.Attribute{{Name: "cluster", Values: slices.Repeat([]string{"2"}, net.Nodes)}, {Name: "1st name", Values: awkward}, {Name: "id", Values: awkward}}
	folder := t.TempDir()
	for _, format := range []netfile.Format{netfile.GraphML, netfile.GEXF, netfile.GML} {
		var out bytes.Buffer
		if _, err := netfile.Write(&out, net, format, false); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(filepath.Join(folder, "net."+string(format)), out.Bytes(), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	printed, err := exec.Command(python, "-c", peerScript, folder).CombinedOutput()
	var got, want [][]any
	if err != nil || json.Unmarshal(printed, &got) != nil {
		t.Fatalf("%v: %s", err, printed)
	}
	var names []any
	for _, name := range slices.Sorted(slices.Values(awkward)) {
		names = append(names, name)
	}
	for _, nodes := range []any{names, names, names, float64(net.Nodes), float64(net.Nodes)} {
		want = append(want, []any{nodes, 4.0, true, 2 + 0x1p-30, float64(2 * net.Nodes)})
	}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("the peers saw\n%v, want\n%v", got, want)
	}
}

func TestNumbersAreExportedAsNumbers(t *testing.T) {
	for values, want := range map[string]string{
		"1 NA 3": "long 1 3", "1 3000000000 -2": "long 1 3000000000 -2", "0.5 1e-05 1E+20": "double 0.5 1.0e-05 1.0e+20", "nan .5 2": "double .5 2",
		"1 007 NA": `string "1" "007" "NA"`, "1 +44 2": `string "1" "+44" "2"`, "NA NA ?": `string "NA" "NA" "?"`, "1 2 12345678901234567890": `string "1" "2" "12345678901234567890"`,
	} {
		net, err := network.New(network.Shape{Nodes: 3}, nil)
		if err != nil {
			t.Fatal(err)
		}
		net.Names, net.Attributes = []string{"a", "b", "c"}, []network.Attribute{{Name: "size", Values: strings.Fields(values)}}
		var out strings.Builder
		for _, format := range []netfile.Format{netfile.GraphML, netfile.GML} {
			if _, err := netfile.Write(&out, net, format, false); err != nil {
				t.Fatal(err)
			}
		}
		var got []string
		for _, match := range regexp.MustCompile(`"size" attr.type="(\w+)"|  size (.*)`).FindAllStringSubmatch(out.String(), -1) {
			got = append(got, match[1]+match[2])
		}
		if strings.Join(got, " ") != want {
			t.Errorf("%s was written as %s, want %s", values, got, want)
		}
	}
}

func TestPlainListsHaveNoCommentsAndFormulasAreGuarded(t *testing.T) {
	net, err := network.New(network.Shape{Nodes: 3}, []network.Edge{{From: 0, To: 1, Weight: 1}, {From: 1, To: 2, Weight: 1}})
	if err != nil {
		t.Fatal(err)
	}
	net.Names = []string{"=A1", "b", "c\x1b"}
	for format, want := range map[netfile.Format]string{
		netfile.Text:    "=A1 b\nb c\\x1b\n",
		netfile.CSV:     "Source,Target,Type\n\"'=A1\",b,Undirected\nb,c\\x1b,Undirected\n",
		netfile.TSV:     "Source\tTarget\tType\n\"'=A1\"\tb\tUndirected\nb\tc\\x1b\tUndirected\n",
		netfile.GraphML: `<edge source="b" target="c\x1b"/>` + "\n  </graph>\n</graphml>\n",
	} {
		var out strings.Builder
		notes, err := netfile.Write(&out, net, format, false)
		if err != nil || !strings.HasSuffix(out.String(), want) || strings.Contains(out.String(), "#") || !strings.Contains(fmt.Sprint(notes), "control characters") {
			t.Errorf("%s gave %q with %q and %v, want %q", format, &out, notes, err, want)
		}
	}
}
