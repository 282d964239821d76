package importers_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/blocklab-sbm/blocklab/importers"
)

const publicNetworks = "../../shared/networks"

// TestPublicFiles holds the importer to counts that other readers agreed on.
func TestPublicFiles(t *testing.T) {
	manifest, err := os.ReadFile(filepath.Join(publicNetworks, "MANIFEST.tsv"))
	if err != nil {
		t.Skip("the public network files are absent:", err)
	}
	for _, line := range strings.Split(strings.TrimSpace(string(manifest)), "\n")[1:] {
		row := strings.Split(line, "\t")
		t.Run(row[0], func(t *testing.T) { checkPublicFile(t, row) })
	}
}

func checkPublicFile(t *testing.T, row []string) {
	path, nodes, directed, pairs, loops, weights, bipartite, quirks := filepath.Join(publicNetworks, row[0]), row[4], row[5], row[6], row[7], row[8], row[9], row[10]
	file, err := importers.Read(path, importers.Options{})
	var again importers.Options
	switch {
	case strings.Contains(quirks, "EXPECT AN ERROR"):
		wantError(t, err, "truncated")
		return
	case strings.Contains(quirks, "AMBIGUOUS"):
		wantError(t, err, "--short-lines")
		again.ShortLines = "skip"
	case pairs == "NA":
		checkNodeFile(t, path, quirks, nodes)
		return
	case err != nil:
		t.Fatal(err)
	default:
		net := file.Networks[0].Network
		if directed != "unstated" && net.Directed != (directed == "yes") {
			t.Errorf("directed is %v, but the file says %s", net.Directed, directed)
		}
	}
	// Where the file states no direction, the manifest counts ordered pairs.
	again.Directed = directed == "unstated" && bipartite == "no"
	if file, err = importers.Read(path, again); err != nil {
		t.Fatal(err)
	}
	net := file.Networks[0].Network
	got := []string{strconv.Itoa(net.Nodes), strconv.Itoa(net.Edges.Count()), strconv.Itoa(net.Edges.LoopCount()), strconv.FormatBool(net.Bipartite())}
	if want := []string{nodes, pairs, loops, strconv.FormatBool(bipartite == "yes")}; strings.Join(got, " ") != strings.Join(want, " ") {
		t.Errorf("nodes, pairs, loops and bipartite are %v, want %v", got, want)
	}
	if want := weights != "none" && !strings.Contains(quirks, "all weights 1") && !strings.Contains(quirks, "(all 1)") && !strings.Contains(quirks, "value 0 (non-edges"); net.Weighted != want {
		t.Errorf("Weighted is %v for the weights %q", net.Weighted, weights)
	}
}

// checkNodeFile reads a table of nodes beside the network that it describes.
func checkNodeFile(t *testing.T, path, quirks, nodes string) {
	_, rest, _ := strings.Cut(quirks, " for ")
	edges := strings.TrimRight(strings.Fields(rest)[0], ":")
	if !strings.Contains(edges, "/") {
		edges = filepath.Join(filepath.Base(filepath.Dir(path)), edges)
	}
	file, err := importers.Read(filepath.Join(publicNetworks, edges), importers.Options{Nodes: path})
	if err != nil {
		t.Fatal(err)
	}
	if net := file.Networks[0].Network; strconv.Itoa(net.Nodes) != nodes || len(net.Attributes) == 0 {
		t.Errorf("%d nodes with %d attributes, want %s nodes with some", net.Nodes, len(net.Attributes), nodes)
	}
}

// counted returns a file's nodes, pairs and whether it is directed, or "refuse".
func counted(path string) (string, error) {
	file, err := importers.Read(path, importers.Options{})
	if err != nil {
		return "refuse", err
	}
	net := file.Networks[0].Network
	return fmt.Sprint(net.Nodes, net.Edges.Count(), net.Directed), nil
}

// TestFilesThatAreEasyToMisread opens files by their paths. It takes further ones from the
// reference data, where those are present.
func TestFilesThatAreEasyToMisread(t *testing.T) {
	wants := furtherMisreadFiles(t)
	for _, c := range []struct{ name, content, want string }{
		{"remark.net", "*Vertices 3\n1 \"oak\"\n2 \"elm\"\n3 \"ash\"\n*Description trees of a park\n*Edges\n1 2\n1 3\n", "3 2 false"},
		{"negative.net", "*Vertices 3\n*Arcslist\n1 -2 3\n", "3 2 true"},
		{"absent.csv", "\"from\",\"to\"\n\"oak\",\"elm\"\n\"elm\",NA\n\"ash\",\"oak\"\n", "3 2 false"},
		{"floats.csv", "source,target\n1,2.0\n2,3.0\n3,4.0\n", "4 3 false"},
		{"flags.csv", "source,target,checked\noak,elm,True\nelm,ash,False\nash,oak,False\n", "3 3 false"},
		{"strict.dot", "strict graph { oak -- elm; elm -- oak [weight=4]; elm -- ash }", "3 2 false"},
		{"nan.gml", "graph [ node [ id 1 ] node [ id 2 ] node [ id 3 ] edge [ source 1 target 2 weight NaN ] edge [ source 2 target 3 weight 2 ] ]", "3 1 false"},
		{"positions.json", `{"nodes": [{"id": "oak"}, {"id": "elm"}, {"id": "ash"}], "links": [{"source": 0, "target": 2}, {"source": 1, "target": 2}]}`, "3 2 false"},
		{"cut.txt.gz", "\x1f\x8b\x08\x00\x00\x00\x00\x00\x00\x03\x33", "refuse"},
	} {
		path := filepath.Join(t.TempDir(), c.name)
		if err := os.WriteFile(path, []byte(c.content), 0o600); err != nil {
			t.Fatal(err)
		}
		wants[path] = c.want
	}
	for path, want := range wants {
		if got, err := counted(path); got != want && want != "any" {
			t.Errorf("%s gave %s (%v), want %s", filepath.Base(path), got, err, want)
		}
	}
}

// furtherMisreadFiles returns what each should give, by its path. That may be "any".
func furtherMisreadFiles(t *testing.T) map[string]string {
	const folder = "../../shared/inputs"
	wants := map[string]string{}
	expected, err := os.ReadFile(filepath.Join(folder, "EXPECTED.tsv"))
	if err != nil {
		t.Log("the further files are absent:", err)
		return wants
	}
	for _, line := range strings.Split(strings.TrimSpace(string(expected)), "\n")[1:] {
		row := strings.Split(line, "\t")
		wants[filepath.Join(folder, row[0])] = strings.NewReplacer("yes", "true", "no", "false").Replace(strings.TrimSpace(strings.Join(row[1:4], " ")))
	}
	return wants
}
