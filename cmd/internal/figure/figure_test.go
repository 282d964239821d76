package figure

import (
	"bytes"
	"encoding/xml"
	"errors"
	"flag"
	"image/png"
	"io"
	"log"
	"math"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/plot/vg"
	"pgregory.net/rapid"

	"github.com/blocklab-sbm/blocklab/engine/model"
	"github.com/blocklab-sbm/blocklab/engine/network"
	"github.com/blocklab-sbm/blocklab/query"
)

func TestMain(m *testing.M) {
	if err := flag.Set("rapid.seed", "1"); err != nil {
		log.Fatal(err)
	}
	m.Run()
}

// viewOf orders a network by a partition that is certain.
func viewOf(t rapid.TB, shape network.Shape, labels []int32, edges ...network.Edge) *View {
	t.Helper()
	net, err := network.New(shape, edges)
	if err != nil {
		t.Fatal(err)
	}
	m := &query.Membership{Partition: &query.Partition{Labels: labels, Sizes: make([]int, slices.Max(labels)+1)}, Certainty: slices.Repeat([]float64{1}, len(labels))}
	m.Partition.Sides = make([]query.Side, len(m.Partition.Sizes))
	for node, k := range labels {
		m.Partition.Sizes[k]++
		if node < shape.Rows {
			m.Partition.Sides[k] = query.Rows
		} else if shape.Bipartite() {
			m.Partition.Sides[k] = query.Columns
		}
	}
	return NewScene(net, model.Spec{Family: model.Bernoulli}.Describe(), []*query.Blocks{{Membership: m}}).At(0)
}

func written(t rapid.TB, f *Figure, format Format) []byte {
	t.Helper()
	var file bytes.Buffer
	if err := f.Write(&file, format, 5*vg.Inch, 100); err != nil {
		t.Fatal(err)
	}
	return file.Bytes()
}

// svgTexts parses an SVG file strictly, and returns its texts.
func svgTexts(t rapid.TB, file []byte) (texts []string) {
	t.Helper()
	for decoder := xml.NewDecoder(bytes.NewReader(file)); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return texts
		} else if err != nil {
			t.Fatal(err)
		}
		if start, ok := token.(xml.StartElement); ok && !slices.Contains([]string{"svg", "g", "path", "text", "image"}, start.Name.Local) {
			t.Fatalf("the file has a <%s>", start.Name.Local)
		}
		if data, ok := token.(xml.CharData); ok && len(bytes.TrimSpace(data)) > 0 {
			texts = append(texts, string(data))
		}
	}
}

func TestAdjacencyPutsEachEdgeInItsCell(t *testing.T) {
	o := viewOf(t, network.Shape{Nodes: 4, Directed: true}, []int32{1, 0, 0, 0},
		network.Edge{From: 0, To: 3, Weight: 1}, network.Edge{From: 3, To: 2, Weight: 1})
	o.net.Silent = []int32{1}
	a := o.adjacency()
	if want := []string{"3", "2", "1", "0"}; !slices.Equal(a.rows.names, want) {
		t.Fatalf("the rows are %v, want %v: by cluster, then by degree", a.rows.names, want)
	}
	want := grid{
		{white, o.Palette[0], white, white},
		{white, white, white, white},
		{unobserved, unobserved, unobserved, unobserved},
		{slate, white, white, white},
	}
	if !slices.EqualFunc(a.cells, want, slices.Equal) {
		t.Errorf("the cells are %v, want %v", a.cells, want)
	}
}

func TestWeightsShowTheirSign(t *testing.T) {
	o := viewOf(t, network.Shape{Nodes: 4, Rows: 1}, []int32{1, 0, 0, 0},
		network.Edge{From: 0, To: 1, Weight: 1e6}, network.Edge{From: 0, To: 2, Weight: -1e6}, network.Edge{From: 0, To: 3, Weight: 1e-6})
	o.model = model.Spec{Family: model.Gaussian}.Describe()
	row := o.adjacency().cells[0]
	if len(row) != 3 || row[0] != sequential[4] || row[1] != negative[4] || row[2] == white {
		t.Errorf("the cells are %v, want darkest blue, darkest red, and pale but not white", row)
	}
}

func TestLargeNetworksAreBinned(t *testing.T) {
	const nodes = 3 * maxBins
	var edges []network.Edge
	for j := range int32(3) {
		edges = append(edges, network.Edge{From: 0, To: 3 + j, Weight: 1}, network.Edge{From: 1, To: 3 + j, Weight: 1})
	}
	labels := slices.Repeat([]int32{2}, nodes)
	copy(labels, []int32{0, 0, 0, 1, 1, 1})
	a := viewOf(t, network.Shape{Nodes: nodes, Directed: true}, labels, edges...).adjacency()
	if len(a.cells) != maxBins || math.Abs(a.legend.scale.high-0.8) > 1e-12 || a.cells[0][1] != a.legend.scale.colour(6.0/9) || a.cells[1][0] != white {
		t.Errorf("got %d rows, a top density of %v and the cells %v and %v", len(a.cells), a.legend.scale.high, a.cells[0][1], a.cells[1][0])
	}
}

// The cells must land in the same place whether they are drawn as shapes or as an image.
func TestTheFirstClusterIsAtTheTopLeft(t *testing.T) {
	t.Run("png", func(t *testing.T) { checkQuarters(t, func(f *Figure) []byte { return written(t, f, PNG) }) })
	t.Run("pdf", func(t *testing.T) {
		checkQuarters(t, func(f *Figure) []byte { return readPDF(t, f, "pdftoppm", "-r", "100", "-png", "-") })
	})
}

// readPDF passes a figure's PDF through one of Poppler's programs.
func readPDF(t *testing.T, f *Figure, program string, args ...string) []byte {
	t.Helper()
	if _, err := exec.LookPath(program); err != nil {
		t.Skip(program, "is not on the PATH")
	}
	reader := exec.Command(program, args...)
	reader.Stdin = bytes.NewReader(written(t, f, PDF))
	out, err := reader.Output()
	if err != nil {
		t.Fatal(err)
	}
	return out
}

func checkQuarters(t *testing.T, asPNG func(*Figure) []byte) {
	for _, nodes := range []int32{20, 300} {
		labels := make([]int32, nodes)
		var edges []network.Edge
		for i := range nodes {
			labels[i] = 2 * i / nodes
			for j := i % 2; j < nodes/2 && i < nodes/2; j += 2 {
				edges = append(edges, network.Edge{From: i, To: j, Weight: 1})
			}
		}
		o := viewOf(t, network.Shape{Nodes: int(nodes), Directed: true, SelfLoops: true}, labels, edges...)
		picture, err := png.Decode(bytes.NewReader(asPNG(o.Adjacency())))
		if err != nil {
			t.Fatal(err)
		}
		inked := func(x, y int) (count int) {
			for at := range 40 * 40 {
				if r, _, _, _ := picture.At(x+at%40, y+at/40).RGBA(); r < 0x8000 {
					count++
				}
			}
			return count
		}
		if width := picture.Bounds().Dx(); width != 500 || inked(120, 120) < 400 || inked(120, 380)+inked(380, 120)+inked(380, 380) > 0 {
			t.Errorf("with %d nodes the picture is %d wide, and its quarters have %d, %d, %d and %d dark pixels",
				nodes, width, inked(120, 120), inked(380, 120), inked(120, 380), inked(380, 380))
		}
	}
}

func TestAnyNameLeavesTheSVGWellFormed(t *testing.T) {
	pieces := rapid.SampledFrom([]string{"<text ", "</text>", "<script>", "&", `"`, "\x00", "\xff", "\uffff", "\n", "\u202e", "]]>", "é", "猫", "%s"})
	rapid.Check(t, func(t *rapid.T) {
		o := viewOf(t, network.Shape{Nodes: 2}, []int32{0, 0})
		o.net.Names = []string{strings.Join(rapid.SliceOfN(pieces, 0, 6).Draw(t, "name"), ""), "<b>&"}
		if texts := svgTexts(t, written(t, o.Adjacency(), SVG)); !slices.Contains(texts, "<b>&") {
			t.Errorf("the second name is not among %q", texts)
		}
	})
}

func TestPDFKeepsAccents(t *testing.T) {
	o := viewOf(t, network.Shape{Nodes: 3}, []int32{0, 0, 0})
	o.net.Names = []string{"Zoë", "Łódź", `(a\b`}
	text := readPDF(t, o.Adjacency(), "pdftotext", "-", "-")
	if !bytes.Contains(text, []byte("Zoë")) || !bytes.Contains(text, []byte(`(a\b`)) || bytes.ContainsAny(text, "ÃÅ") {
		t.Errorf("the PDF reads %q", text)
	}
}

func TestAutocorrelation(t *testing.T) {
	// Centred, this is -1.5, -0.5, 0.5, 1.5, whose squares sum to 5.
	c := newCorrelogram([]float64{1, 2, 3, 4})
	for lag, want := range []float64{1, 1.25 / 5, -1.5 / 5} {
		if got := c.at(lag); math.Abs(got-want) > 1e-12 {
			t.Errorf("lag %d has %v, want %v", lag, got, want)
		}
	}
	if c := newCorrelogram([]float64{0.1, 0.1, 0.1}); c != nil {
		t.Errorf("a constant trace has the correlogram %v", c)
	}
}

func TestRoundTicks(t *testing.T) {
	for _, c := range []struct {
		ticker    roundTicks
		low, high float64
		want      string
	}{
		{roundTicks{}, 0, 1, "0.0 0.2 0.4 0.6 0.8 1.0"},
		{roundTicks{}, -62131, -62088, "-62130 -62120 -62110 -62100 -62090"},
		{roundTicks{whole: true}, 5.9, 7.1, "6 7"},
		{roundTicks{}, -0.011, 0.02, "-0.01 0.00 0.01 0.02"},
	} {
		var labels []string
		for _, tick := range c.ticker.between(c.low, c.high) {
			labels = append(labels, tick.label)
		}
		if got := strings.Join(labels, " "); got != c.want {
			t.Errorf("from %v to %v the ticks are %q, want %q", c.low, c.high, got, c.want)
		}
	}
}

func TestNumber(t *testing.T) {
	for x, want := range map[float64]string{0: "0", 0.1: "0.10", 0.999: "1", 0.0123: "0.012", -2.46: "-2.5", 154.2: "154", 4e-5: "4e-5", 2.5e7: "2.5e7"} {
		if got := number(x); got != want {
			t.Errorf("%v reads %q, want %q", x, got, want)
		}
	}
}
