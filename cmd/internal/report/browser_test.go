package report_test

import (
	"context"
	"encoding/csv"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"

	"github.com/blocklab-sbm/blocklab/cmd/internal/clitest"
)

// tab is a page in headless Chromium. The test fails if the page writes to the
// console, throws, or asks for anything but itself.
type tab struct {
	*testing.T
	ctx context.Context
}

func openTab(t *testing.T) tab {
	t.Helper()
	names := []string{"chromium", "chromium-browser", "google-chrome"}
	found := slices.IndexFunc(names, func(name string) bool { _, err := exec.LookPath(name); return err == nil })
	if found < 0 {
		t.Skip("chromium is not on the PATH")
	}
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(names[found]), chromedp.DisableGPU,
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true), chromedp.Flag("no-sandbox", os.Geteuid() == 0))
	ctx, stop := context.WithTimeout(context.WithoutCancel(t.Context()), 2*time.Minute)
	t.Cleanup(stop)
	ctx, stop = chromedp.NewExecAllocator(ctx, options...)
	t.Cleanup(stop)
	ctx, stop = chromedp.NewContext(ctx)
	t.Cleanup(stop)

	var mu sync.Mutex
	var faults, requests []string
	err := chromedp.Listen(ctx, func(event any) {
		mu.Lock()
		defer mu.Unlock()
		switch e := event.(type) {
		case *runtime.EventConsoleAPICalled, *runtime.EventExceptionThrown:
			faults = append(faults, fmt.Sprintf("%+v", e))
		case *log.EventEntryAdded:
			faults = append(faults, e.Entry.Text)
		case *network.EventRequestWillBeSent:
			if !strings.HasPrefix(e.Request.URL, "data:") {
				requests = append(requests, e.Request.URL)
			}
		}
	})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		mu.Lock()
		defer mu.Unlock()
		if len(faults) > 0 || len(requests) == 0 || slices.ContainsFunc(requests, func(url string) bool { return !strings.HasSuffix(url, "-page.html") }) {
			t.Errorf("the console has %q, and the requests were %q", faults, requests)
		}
	})
	return tab{t, ctx}
}

func (b tab) do(steps ...chromedp.Action[chromedp.Void]) {
	b.Helper()
	if err := chromedp.Do(b.ctx, steps...); err != nil {
		b.Fatal(err)
	}
}

// expect waits for a script's value to be the text wanted.
func (b tab) expect(script, want string) {
	b.Helper()
	script = "String(" + script + ")"
	if _, err := chromedp.Run(b.ctx, chromedp.Poll[bool](fmt.Sprintf("%s === %q", script, want))); err != nil {
		got, _ := chromedp.Run(b.ctx, chromedp.Evaluate[string](script))
		b.Fatalf("%s is %q, want %q (%v)", script, got, want, err)
	}
}

// enter types over what an input holds.
func (b tab) enter(field chromedp.CSS, text string) {
	b.Helper()
	b.do(chromedp.Evaluate[chromedp.Void](fmt.Sprintf(`document.querySelector(%q).value = ""`, field)), chromedp.SendKeys(field, text))
}

func (b tab) search(text string) {
	b.Helper()
	b.enter("#search", text)
}

// textOf is a script for the visible text of the elements that match a selector.
func textOf(selector string) string {
	return fmt.Sprintf(`Array.from(document.querySelectorAll(%q)).filter(e => e.checkVisibility()).map(e => e.textContent.trim()).join("|")`, selector)
}

const listedNames = `Array.from(document.querySelectorAll("#node-table td:first-child"), td => td.textContent).join("|")`

func table(t *testing.T, rows ...[]string) string {
	t.Helper()
	var file strings.Builder
	if err := csv.NewWriter(&file).WriteAll(rows); err != nil {
		t.Fatal(err)
	}
	return file.String()
}

func TestPagesInABrowser(t *testing.T) {
	const (
		script  = `</script><script>window.ran=1</script>`
		image   = `"><img src=x onerror="window.ran=1">`
		svg     = `</text></svg><svg onload=window.ran=1>`
		dataset = `<img src=y onerror=window.ran=1>&amp;`
	)
	b, p := openTab(t), clitest.New(t)
	long := strings.Repeat("w", 200)
	edges := table(t, []string{"source", "target"}, []string{script, image}, []string{image, svg}, []string{svg, "Zoë"}, []string{"Zoë", long}, []string{svg, script})
	nodes := table(t, []string{"id", "<b>role</b>", "<u>camp"}, []string{"Zoë", "<i>chair</i>", "<u>a"}, []string{"{{.}}", "", "<u>a"},
		[]string{svg, "", "</text><u>b"}, []string{long, "", "</text><u>b"})
	p.OK("fit", p.Write("net.csv", edges), "--nodes", p.Write("nodes.csv", nodes), "--name", dataset, "--k", "1", "--sweeps", "50")
	p.OK("report", dataset, "-o", p.Path("run-page.html"))
	p.OK("report", "-o", p.Path("project-page.html"))

	for _, page := range []string{"project-page.html", "run-page.html"} {
		b.do(chromedp.Navigate("file://" + p.Path(page)))
		b.expect(`document.body.innerText.includes(`+fmt.Sprintf("%q", dataset)+`)`, "true")
		b.expect(`[window.ran, document.querySelectorAll("img, u, [onload], th b, td i, script ~ script").length]`, ",0")
		for _, width := range []int64{360, 1200} {
			b.do(chromedp.EmulateViewport(width, 800))
			b.expect(`document.documentElement.scrollWidth <= innerWidth`, "true")
		}
	}
	b.expect(`Array.from(document.querySelectorAll("svg")).filter(s => s.getBoundingClientRect().height > 50).length`, "10")
	for text, want := range map[string]string{"</script>": script, "ONERROR": image, "zoe": "Zoë", "<i>chair": "Zoë", "{{": "{{.}}", "nobody": ""} {
		b.search(text)
		b.expect(listedNames, want)
	}
	b.enter("#find", "onerror")
	b.expect(textOf("#chosen b"), image)
	b.expect(`[window.ran, document.querySelectorAll("img, u").length]`, ",0")
	exploreAHierarchy(b, p)

	// Most rows of a large network are packed, and must be found all the same.
	p.OK("simulate", "--sizes", "2000,1000", "--within", "0.02", "--between", "0", "--seed", "1", "-o", p.Path("large.csv"))
	p.OK("fit", p.Path("large.csv"), "--init", p.Path("large.truth.csv"), "--warmup", "0", "--sweeps", "2", "--chains", "1", "--seed", "1")
	p.OK("report", "large", "-o", p.Path("large-page.html"))
	b.do(chromedp.Navigate("file://" + p.Path("large-page.html")))
	b.search("n299")
	b.do(chromedp.Click(chromedp.CSS("#node-table th:first-child button")), chromedp.Click(chromedp.CSS("#node-table th:first-child button")))
	b.expect(listedNames, "n2999|n2998|n2997|n2996|n2995|n2994|n2993|n2992|n2991|n2990")
	b.search("n")
	b.do(chromedp.SetValue(chromedp.CSS("#cluster"), "2"))
	b.expect(`document.getElementById("shown").textContent`, "1,000 of 3,000 nodes.")
}

// exploreAHierarchy uses six cliques of eight, in two groups of three.
func exploreAHierarchy(b tab, p *clitest.Project) {
	var edges, levels strings.Builder
	levels.WriteString("node,level_1,level_2\n")
	for i := range 48 {
		fmt.Fprintf(&levels, "v%d,%d,%d\n", i, i/8, i/24)
		for j := range i {
			if i/8 == j/8 || i/24 == j/24 && (i+j)%8 == 0 {
				fmt.Fprintf(&edges, "v%d v%d\n", j, i)
			}
		}
	}
	p.OK("fit", p.Write("groups.txt", edges.String()), "--model", "nested", "--init", p.Write("levels.csv", levels.String()),
		"--warmup", "0", "--sweeps", "30", "--chains", "1", "--seed", "1")
	p.OK("report", "groups", "--groups", "2", "-o", p.Path("merged-page.html"))
	b.do(chromedp.Navigate("file://" + p.Path("merged-page.html")))
	b.expect(textOf(".answer")+`.split("|")[0]`, "2 groups")
	b.enter("#find", "v4")
	b.expect(`document.querySelectorAll("#chosen .name").length`, "24")

	p.OK("report", "groups", "--level", "1", "-o", p.Path("groups-page.html"))
	b.do(chromedp.Navigate("file://" + p.Path("groups-page.html")))

	b.enter("#find", "v4")
	b.expect(textOf("#chosen b"), "v4")
	b.expect(textOf("#chosen .name")+`.split("|").sort()`, "v0,v1,v2,v3,v4,v5,v6,v7")

	// The ring round the node that was found must lie on that node's disc, as the pointer shows.
	centre, err := chromedp.Run(b.ctx, chromedp.Evaluate[[2]float64](`(ring => {
		ring.scrollIntoView({block: "center"});
		const r = ring.getBoundingClientRect();
		return [r.x + r.width / 2, r.y + r.height / 2];
	})(document.querySelector(".ring"))`))
	if err != nil {
		b.Fatal(err)
	}
	b.expect(fmt.Sprintf(`document.elementsFromPoint(%v, %v).some(e => e.matches(".colouring path"))`, centre[0], centre[1]), "true")
	b.do(chromedp.MouseEvent(input.DispatchMouseEventTypeMouseMoved, centre[0], centre[1]))
	b.expect(textOf("#tip p:first-child")+`.replace(/ \d /, " ")`, "v4 100%")

	b.do(chromedp.SetValue(chromedp.CSS("#level"), "2"))
	b.expect(textOf(".colours")+`.split(".")[0]`, "Colours are the clusters of level 2")
	b.expect(textOf("#clusters h2"), "Clusters at level 2")
	b.do(chromedp.Click(chromedp.CSS(`#clusters [data-level="2"] li:last-child button`)))
	b.expect(`[document.querySelectorAll("#chosen .name").length, document.querySelectorAll("#chosen b").length]`, "24,0")

	// Without the script the page has one colouring, its table, and no dead controls.
	setScripts := func(disabled bool) {
		if _, err := chromedp.Call(b.ctx, emulation.SetScriptExecutionDisabled, emulation.SetScriptExecutionDisabledParams{Value: disabled}); err != nil {
			b.Fatal(err)
		}
	}
	setScripts(true)
	b.do(chromedp.Navigate("file://" + p.Path("groups-page.html")))
	setScripts(false)
	b.expect(`[".colouring", "input", "select", "#node-table tbody tr"].map(s => Array.from(document.querySelectorAll(s)).filter(e => e.getClientRects().length).length)`, "1,0,0,48")
}
