package cli_test

import (
	"image/png"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/blocklab-sbm/blocklab/cmd/internal/clitest"
)

var plotKinds = []string{"network", "hierarchy", "rank", "adjacency", "membership", "coclustering", "k", "blocks", "goodness", "trace", "autocorrelation"}

// fittedCliques returns a project with a short run on the dataset "cliques".
func fittedCliques(t *testing.T) *clitest.Project {
	t.Helper()
	p := clitest.New(t)
	p.OK("fit", p.Write("cliques.txt", clitest.TwoCliques), "--seed", "1", "--sweeps", "300", "--chains", "2")
	return p
}

func TestPlotWritesEveryKindInEveryFormat(t *testing.T) {
	p := fittedCliques(t)
	axes := []string{"a1", "1 · a1", "chain 2", "Node, by cluster", "Cluster", "Node, by cluster", "Posterior probability", "Cluster", "Degree", "Log joint", "Lag, in sweeps"}
	for at, kind := range plotKinds {
		for extension, start := range map[string]string{".svg": "<?xml", ".PNG": "\x89PNG", ".pdf": "%PDF"} {
			p.OK("plot", kind, "cliques", "-o", p.Path(kind+extension), "--dpi", "60")
			if !strings.HasPrefix(p.Read(kind+extension), start) {
				t.Errorf("%s%s does not start with %q", kind, extension, start)
			}
		}
		p.OK("plot", kind, "cliques", "-o", "-").Prints(">"+axes[at]+"</text>", p.Read(kind+".svg"))
	}
}

func TestPlotHasTheWidthAskedFor(t *testing.T) {
	p := fittedCliques(t)
	picture := p.OK("plot", "k", "cliques", "-o", "-", "--format", "png", "--width", "10.16cm", "--dpi", "50")
	if config, err := png.DecodeConfig(strings.NewReader(picture.Stdout)); err != nil || config.Width != 200 {
		t.Errorf("four inches at 50 dpi are %d pixels, %v", config.Width, err)
	}
}

func TestPlotRefusesBadUsage(t *testing.T) {
	p := fittedCliques(t)
	out := p.Path("out.png")
	p.Run("plot", "k", "cliques", "-o", p.Path("out.jpg")).Exits(2).Says(".svg, .png or .pdf")
	p.Run("plot", "k", "cliques", "-o", out, "--format", "pdf").Exits(2).Says("does not match")
	p.Run("plot", "k", "cliques", "-o", out, "--width", "8").Exits(2).Says("with its unit")
	p.Run("plot", "k", "cliques", "-o", out, "--dpi", "100000").Exits(2).Says("lower --dpi")
	p.Run("plot", "k", "clique", "-o", out).Exits(2).Says("cliques")
	p.Run("plot", "adjacent", "cliques", "-o", out).Exits(2).Says("adjacency")
	if _, err := os.Stat(out); err == nil {
		t.Error("a refused command left a file")
	}
}

func TestLayersAreDrawnOneByOne(t *testing.T) {
	// The cliques meet in hours 0 and 1. In hour 9 there is one edge, which says nothing.
	edges := "source,target,hour\na1,b2,9\n"
	for line := range strings.Lines(clitest.TwoCliques) {
		ends := strings.Join(strings.Fields(line), ",")
		edges += ends + ",0\n" + ends + ",1\n"
	}
	for _, family := range []string{"bernoulli", "nested", "categorical"} {
		p := clitest.New(t)
		p.OK("fit", p.Write("net.csv", edges), "--layer", "hour", "--layer-width", "1", "--model", family, "--seed", "1", "--warmup", "50", "--sweeps", "50", "--chains", "2")
		for _, kind := range []string{"layers", "blocks"} {
			p.OK("plot", kind, "net", "-o", "-").Prints(">21 edges, ", ">1 edge, no gain<")
		}
		p.OK("plot", "course", "net", "-o", "-").Prints(">Gain, in nats<", ">Cluster 1<")
		p.OK("plot", "blocks", "net", "--layer", "9", "-o", "-").Prints(">Cluster<")
		if all, one := p.OK("plot", "network", "net", "-o", "-"), p.OK("plot", "network", "net", "--layer", "9", "-o", "-"); len(one.Stdout) >= len(all.Stdout) {
			t.Errorf("%s: a layer of one edge is drawn like the whole network", family)
		}
		page, _, _ := strings.Cut(p.OK("report", "net", "-o", "-").Stdout, "<script>")
		inOrder(t, reportText(page), "in 3 layers", "Layer by layer", "Over time", "A break")
		if strings.Contains(page, "NaN") {
			t.Errorf("%s: the report has NaN", family)
		}
		if family == "bernoulli" {
			inOrder(t, reportText(page), "show in 2 of the 3 layers", "do not show in “9”")
		}
	}
	p := fittedCliques(t)
	p.Run("plot", "layers", "cliques", "-o", "-").Exits(2).Says("--layer")
	p.Run("plot", "course", "cliques", "-o", "-").Exits(2).Says("--layer-width")
}

func TestPlotRecordsItsResolution(t *testing.T) {
	file := fittedCliques(t).OK("plot", "k", "cliques", "-o", "-", "--format", "png", "--dpi", "127").Stdout
	// 127 dots an inch are 5,000, or 0x1388, a metre. Decoding checks the chunk's sum.
	head, _, _ := strings.Cut(file, "IDAT")
	if _, err := png.Decode(strings.NewReader(file)); err != nil || !strings.Contains(head, "pHYs\x00\x00\x13\x88\x00\x00\x13\x88\x01") {
		t.Errorf("the file begins %q: %v", file[:60], err)
	}
}

func TestPlotsTakeNamesAndPositions(t *testing.T) {
	p := fittedCliques(t)
	names := p.Write("names.csv", "cluster,name\n1,Left wing\n2,Right\n")
	for _, kind := range []string{"network", "hierarchy", "adjacency", "membership", "coclustering", "blocks"} {
		p.OK("plot", kind, "cliques", "--cluster-names", names, "-o", "-").Prints("Left wing", "Right")
	}
	p.OK("plot", "attributes", "cliques", "--truth", p.Write("truth.csv", "a1,x\na2,x\nb1,y\n"), "--cluster-names", names, "-o", "-").Prints(">Left wing<")
	p.Run("plot", "network", "cliques", "--cluster-names", p.Write("more.csv", "7,Far\n"), "-o", "-").Exits(2).Says("more.csv", "no cluster 7 among the 2")
	p.Run("report", "cliques", "--cluster-names", p.Path("absent.csv"), "-o", "-").Exits(2).Says("absent.csv")

	positions := p.Write("places.csv", "a1,0,0\nb1,1,1\n")
	p.OK("plot", "network", "cliques", "--positions", positions, "-o", p.Path("map.svg")).Says("leaves out 8 nodes", "at the positions given")
	p.Run("plot", "network", "cliques", "--positions", p.Write("bad.csv", "a1,0,0\nb1,1,up\n"), "-o", "-").Exits(2).Says("bad.csv", "line 2")
	p.Run("report", "--all", "--positions", positions, "-o", "-").Exits(2).Says("name the run")
}

func TestMatchedClustersKeepTheirColours(t *testing.T) {
	p := fittedCliques(t)
	// A key's swatch comes just before its label.
	colourOf := func(label string, flags ...string) string {
		file := p.OK(append([]string{"plot", "network", "cliques", "-o", "-"}, flags...)...).Prints(">" + label + "<").Stdout
		return regexp.MustCompile(`<path fill="(#\w+)".*\n<text .*>` + regexp.QuoteMeta(label) + `<`).FindStringSubmatch(file)[1]
	}
	earlier := p.Write("earlier.csv", "node,cluster\na1,2\nb1,30\n")
	if got, want := colourOf("2 Kept (5)", "--match", earlier, "--cluster-names", p.Write("names.csv", "2,Kept\n30,Far\n")), colourOf("2 (5)"); got != want {
		t.Errorf("cluster 2 is %s, and was %s", got, want)
	}
	p.OK("report", "cliques", "--match", earlier, "-o", "-").Prints(">30</button>")
}

func TestPlotWarnsOfLettersThatItsFontLacks(t *testing.T) {
	p := fittedCliques(t)
	plot := func(name, file string) clitest.Result {
		return p.OK("plot", "blocks", "cliques", "--cluster-names", p.Write("names.csv", "1,"+name+"\n"), "--dpi", "50", "-o", p.Path(file))
	}
	plot("北京", "a.png").Says("北京", "write SVG")
	plot("القاهرة", "a.pdf").Says("write SVG")
	for name, file := range map[string]string{"北京": "a.svg", "שלום Łódź Москва": "a.pdf"} {
		if said := plot(name, file).Stderr; strings.Contains(said, "font") {
			t.Errorf("%s in %s: %s", name, file, said)
		}
	}
}
